import type { Code, Js } from "../../engine/emit/code";
import type { Emitter } from "../../engine/emit/emitter";
import type { Slot } from "../../engine/emit/slot";
import type { Variable } from "../../engine/ir";
import type { Batch } from "../../formats/batch";
import type { CellBytes } from "../../formats/cell-bytes";
import type { RecordToWrite, UntouchedCell } from "../../formats/output-format";
import { uniqueKeys } from "../../formats/write/unique-keys";
import { Context, Shape } from "../../values/context";
import { evaluation } from "../../values/evaluation";
import { INPUT_TERMS, type InputTerm, type StepTerm, stepCounter } from "./counters";
import { withheld } from "./disclosure";
import { type Endings, WHOLE_RECORD } from "./endings";
import type { RecordTracer } from "./observers";
import type { FaultSite, GroupColumns, LateKeys, RecordParts, StepInfo } from "./plan";
import type { Runtime } from "./runtime";

/** Warms the processor's cache for the FETCHED_RECORDS records from `first` on. */
export type FetchAhead = (cells: CellBytes, first: number) => void;
export const FETCHED_RECORDS = 128;

/** Which part of a record the code in a scope works on. */
export interface Scope {
  readonly items: readonly Js[];
  readonly output?: number;
  readonly group?: GroupColumns;
}

/** What only the compiler can do for the step whose code is being emitted. */
export interface StepPlace {
  readonly info: StepInfo;
  /** Emits all the steps after it, and the outputs. */
  emitRest(): void;
  /** The number of the layout in which it holds records back. */
  layoutId(): number;
  /** Emits code that puts the record together in `runtime.heldRecord`, and returns its length. */
  emitHeldRecord(): Js;
}

/**
 * The generated function for one record, while it is being written. Steps emit their code through this.
 *
 * The code is a nest of scopes: one for the record, one for each item of it, and one for each output. To end a record
 * is to leave its scope, and an error rejects only what the innermost scope works on.
 */
export class RecordCode {
  /** The function's parameters: the record's place in the batch, its first cell, and the number of its input. */
  readonly index: Js = "record";
  readonly firstCell: Js = "first";
  readonly input: Js = "input";
  readonly code: Code;
  /** The CellBytes. */
  readonly cells: Js;
  readonly fetchers: FetchAhead[] = [];
  readonly untouched = new Map<Slot, UntouchedCell>();
  /** A record can be passed on many times, so one record may fill the buffers. */
  multiplies = false;
  /** A step draws random values, so each must say what it works on. */
  draws = false;
  readonly sites: FaultSite[] = [];
  private site: FaultSite = { label: "input" };
  private current: Scope & { readonly label: Js } = { items: [], label: "" };
  private place!: StepPlace;
  private goesOn = true;

  constructor(
    readonly emitter: Emitter,
    readonly runtime: Runtime,
    readonly endings: Endings,
    readonly traits: Batch["traits"],
    readonly tracer: RecordTracer | undefined,
  ) {
    this.code = emitter.code;
    this.cells = this.code.constant(runtime.cells, "cells");
  }

  // What a step may ask for.

  cell(field: number): Js {
    return `${this.firstCell} + ${field}`;
  }

  /** The line on which the record begins in its input. */
  get line(): Js {
    return `${this.code.constant(this.runtime, "runtime")}.origins.line(${this.index})`;
  }

  /** The record's place in its input, from 1. */
  get number(): Js {
    return `${this.code.constant(this.runtime, "runtime")}.origins.number(${this.index})`;
  }

  get scope(): Scope {
    return this.current;
  }

  /** The state that the step's kind has started for this run. */
  get state(): Js {
    return `${this.code.constant(this.runtime.states, "states")}[${this.place.info.index}]`;
  }

  /** For a released record: the `mark` that the state gave it. */
  get mark(): Js {
    return `${this.code.constant(this.runtime.released.marks, "marks")}[${this.index}]`;
  }

  /** A counter of the step's own, which its `remarks` are given. It is an array of one number. */
  detail(name: string): Float64Array {
    return this.runtime.counters.detail(this.place.info.index, name);
  }

  /** Adds one to a counter of the step's own whose name is known only as the records run. */
  detailCounter(): (name: string) => void {
    const [{ counters }, step] = [this.runtime, this.place.info.index];
    return (name) => counters.detail(step, name)[0]++;
  }

  /** Whether the record may have members that are no field, and those members. Nothing where it never has. */
  lateMembers(lateKeys: LateKeys | undefined): RecordToWrite["late"] {
    if (!lateKeys || !this.traits.openKeys) return undefined;
    const [endings, keys] = [this.code.constant(this.endings, "endings"), this.code.constant(lateKeys, "lateKeys")];
    return { present: `${this.cells}.batch.late.size > 0`, members: `${endings}.lateMembers(${this.index}, ${keys})` };
  }

  /** Gives what follows the whole allowance of steps again. */
  renewAllowance(): void {
    this.code.line(`${this.code.constant(evaluation, "evaluation")}.work = 0;`);
  }

  /** An expression after which an error is put down to this column of the step. */
  enterColumn(column: string | undefined): Js {
    return `site = ${this.sites.push({ ...this.site, column }) - 1}`;
  }

  /** Ends the record as filtered out. `reason` gives text, and is evaluated only for observers. */
  filter(reason?: Js): void {
    this.count("filtered");
    this.reportPassedOver("filtered", reason);
    this.leave();
  }

  /** Ends the record as bad. `fault` is a Fault. An error that the step's code throws does the same. */
  reject(fault: Js): void {
    this.code.line(`${this.rejection(fault)};`);
    this.leave();
  }

  /** Ends the record here for now: the step's state has taken it, and releases it once the input has ended. */
  leave(): void {
    this.traceLeaving();
    this.code.line(`break ${this.current.label};`);
  }

  /** Emits code that packs the record into `runtime.heldRecord`, for a state to copy. Returns its length. */
  held(): Js {
    return this.place.emitHeldRecord();
  }

  /** The number that the header of a record must have, if the step's state makes that record itself. */
  get layoutId(): number {
    return this.place.layoutId();
  }

  /** Says that no record gets past the code so far, so the later steps need none in this function. */
  stop(): void {
    this.goesOn = false;
  }

  /**
   * Passes the record on `count` times, which must be at least once. `bindItem` emits the code that binds one item's
   * columns, from its position. The first is 1.
   */
  repeat(count: Js, bindItem: (position: Js) => void): void {
    const { code, place } = this;
    const position = code.variable("position");
    this.multiplies = true;
    const only =
      this.replay &&
      code.variable("only", `${this.replay}.item(${this.index}, ${this.current.items.length}, ${count})`);
    const [first, last] = only ? [`(${only} || 1)`, `(${only} || ${count})`] : ["1", count];
    this.count("added", `${last} - ${first}`);
    code.block(`for (${position} = ${first}; ${position} <= ${last}; ${position}++)`, () =>
      code.forgetting(() =>
        this.inScope({ ...this.current, items: [...this.current.items, position] }, () => {
          this.arrive(place, "item");
          bindItem(position);
          place.emitRest();
        }),
      ),
    );
    this.stop();
  }

  /** In a replay, a number that sets a record apart where the whole of it has passed this step before. */
  passMark(): Js | undefined {
    const { items, output } = this.current;
    return this.replay && `${this.replay}.passMark(${this.index}, ${items.length}, ${output !== undefined})`;
  }

  /** Counts for the step and for the record's input. */
  count(term: StepTerm & InputTerm, amount: Js = "1"): void {
    this.countAtStep(this.place.info.index, term, amount);
    this.countAtInput(term, amount);
  }

  /** Tells the observers that the record has ended at this step. */
  reportPassedOver(kind: "filtered" | "merged", reason: Js = "undefined"): void {
    if (!this.endings.isObserved) return;
    const { code } = this;
    const [endings, label] = [code.constant(this.endings, "endings"), code.constant(this.site.label, "label")];
    code.line(`${endings}.passedOver(${this.index}, "${kind}", ${label}, ${this.part()}, ${reason});`);
  }

  // What the compiler uses.

  /** The run's Replay, if it is one. A group is made anew, so all of it goes on. */
  get replay(): Js | undefined {
    const { replay } = this.runtime;
    return replay && !this.current.group ? this.code.constant(replay, "replay") : undefined;
  }

  /** Emits a step's code with `emit`. Returns whether a record can get past it. */
  emitStep(place: StepPlace, how: "entered" | "released", emit: () => void): boolean {
    if (how === "entered") this.countAtStep(place.info.index, "entered");
    this.arrive(place, how);
    this.goesOn = true;
    emit();
    return this.goesOn;
  }

  /** Shows the record to the run's watcher, if that watches this step. It costs the record none of its allowance. */
  reportPassed(step: number | "input", { columns, names }: Pick<RecordParts, "columns" | "names">): void {
    if (!this.runtime.watcher?.steps.includes(step)) return;
    const { code } = this;
    const work = `${code.constant(evaluation, "evaluation")}.work`;
    const used = code.variable("used", work);
    const values = this.shownContext(columns, names);
    const endings = code.constant(this.endings, "endings");
    code.line(
      `${endings}.passed(${this.index}, ${JSON.stringify(step)}, ${values}, ${this.part()}); ${work} = ${used};`,
    );
  }

  /** Puts later errors down to this part of the work. */
  enterSite(site: FaultSite): void {
    this.site = site;
    this.code.line(`${this.enterColumn(undefined)};`);
  }

  /** Emits a scope. Each has the whole allowance of steps, whatever its record's other parts have used. */
  inScope(scope: Scope, write: () => void): void {
    const { code } = this;
    const outer = this.current;
    const own = { ...scope, label: code.name("scope") };
    this.current = own;
    this.renewAllowance();
    code.block(`${own.label}: try`, write);
    this.current = own;
    code.block("catch (error)", () => code.line(`${this.rejection("error")};`));
    this.current = outer;
  }

  countAtStep(step: number, term: StepTerm, amount: Js = "1"): void {
    this.code.line(
      `${this.code.constant(this.runtime.counters.steps, "counts", "counters")}[${stepCounter(step, term)}] += ${amount};`,
    );
  }

  countAtInput(term: InputTerm, amount: Js = "1"): void {
    const counters = this.code.constant(this.runtime.counters, "counters");
    this.code.line(
      `${counters}.inputs[${INPUT_TERMS.length} * ${this.input} + ${INPUT_TERMS.indexOf(term)}] += ${amount};`,
    );
  }

  traceLeaving(): void {
    if (this.tracer) this.code.line(`${this.code.constant(this.tracer, "tracer")}.leave();`);
  }

  /** The RecordPart that the scope works on. */
  part(): Js {
    const { items, output, group } = this.current;
    if (items.length === 0 && output === undefined && !group) return this.code.constant(WHOLE_RECORD, "whole");
    const values = group?.keys.map((variable) => this.emitter.slotOf(variable).boxed).join(", ");
    const keys = group ? `, group: ${this.shownContext(group.keys)}, groupValues: [${values}]` : "";
    return `{ items: [${items.join(", ")}], output: ${output}${keys} }`;
  }

  /** A Context of these values, under these names. */
  context(names: readonly string[], values: readonly Js[]): Js {
    const { code } = this;
    const shape = code.constant(new Shape(uniqueKeys(names)), "shape");
    return `new ${code.constant(Context, "Context")}(${shape}, [${values.join(", ")}])`;
  }

  private shownContext(
    variables: readonly Variable[],
    names: readonly string[] = variables.map(({ name }) => name),
  ): Js {
    return this.context(
      names,
      variables.map((variable) => {
        const { boxed } = this.emitter.slotOf(variable);
        return this.endings.disclosure.hides(variable) ? this.code.call(withheld, "withheld", boxed) : boxed;
      }),
    );
  }

  private arrive(place: StepPlace, how: "entered" | "item" | "released"): void {
    const { code, tracer } = this;
    const { info } = place;
    this.place = place;
    this.enterSite({ label: info.label, step: info.index });
    if (this.draws) this.tellDraws(`${info.label} ${how}`);
    if (tracer)
      code.line(`${code.constant(tracer, "tracer")}.arrive(${code.constant(info, "step")}, "${how}", ${this.part()});`);
  }

  private tellDraws(step: string): void {
    const { code, emitter } = this;
    const { items, group } = this.current;
    const columns = group && `[${group.columns.map((variable) => emitter.slotOf(variable).boxed).join(", ")}]`;
    const draws = code.constant(this.runtime.draws, "draws");
    code.line(`${draws}.arrive(${this.index}, ${code.constant(step, "label")}, [${items.join(", ")}], ${columns});`);
  }

  private rejection(fault: Js): Js {
    const { code } = this;
    const { group } = this.current;
    const [endings, sites] = [code.constant(this.endings, "endings"), code.constant(this.sites, "sites")];
    return `${endings}.reject(${this.index}, ${sites}[site], ${fault}, ${this.part()}, ${group && this.shownContext(group.columns)})`;
  }
}
