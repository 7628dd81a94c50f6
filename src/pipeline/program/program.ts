import { indent, type Js } from "../../engine/emit/code";
import { Emitter } from "../../engine/emit/emitter";
import type { Variable } from "../../engine/ir";
import { reasonWithoutValues } from "../../formats/batch";
import type { Input } from "../../formats/input";
import type { OutputColumn } from "../../formats/output-format";
import { evaluation } from "../../values/evaluation";
import { Fault } from "../../values/fault";
import { emitHeldRecord, emitReleasedColumns, type HeldColumns, heldColumns } from "./emit-held";
import { emitOutput } from "./emit-output";
import { Endings, WHOLE_RECORD } from "./endings";
import type { HeldLayout } from "./held-records";
import type { RecordTracer } from "./observers";
import type { Plan, PlanStep } from "./planned-step";
import { emitInputColumn } from "./read-columns";
import { FETCHED_RECORDS, RecordCode, type StepPlace } from "./record-code";
import type { Runtime } from "./runtime";
import { emitSupplied } from "./supplied-values";
import { TranslationOnDemand } from "./translation-on-demand";

export interface ProgramOptions {
  /** False gives generic code only. */
  readonly specialise?: boolean;
  /** It turns specialisation off. */
  readonly tracer?: RecordTracer;
  /** How much input must have come before records run in WebAssembly. */
  readonly translatedFromBytes?: number;
}

/** The records that one step holds back for one program, and where they go on. */
export interface Resumption extends HeldLayout, HeldColumns {
  readonly program: Program;
  readonly step: PlanStep;
}

/** One generated function, in a loop over the records of the runtime's batch. */
export interface BatchLoop {
  /** The generated JavaScript, for debugging. */
  readonly source: string;
  /** For each output, its columns in the order that this code writes them. */
  readonly columns: readonly (readonly OutputColumn[])[];
  /** The variables that it reads. */
  readonly used: ReadonlySet<Variable>;
  /** How many records WebAssembly has taken. */
  readonly translatedRecords: number;
  /** Runs the records from `from` up to `to`. Returns where it stopped, which is earlier if the buffers are full. */
  run(from: number, to: number): number;
}

type RecordFunction = (record: number, firstCell: number, input: number) => void;

function isSameOrder(left: readonly OutputColumn[], right: readonly OutputColumn[]): boolean {
  return left.every((column, index) => column === right[index]);
}

/**
 * A plan as generated code. One function takes a record from its cells through the steps to the outputs. Where a step
 * holds records back, another function takes them on from there. Each is compiled when it is first needed.
 */
export class Program {
  private fieldsRead: readonly number[] | undefined;
  private readonly endings: Endings;
  private readonly resumptions = new Map<PlanStep, Resumption>();
  private readonly loops = new Map<PlanStep | undefined, { loop: BatchLoop; fixed: readonly unknown[] }>();

  constructor(
    readonly plan: Plan,
    readonly input: Pick<Input, "traits" | "fields" | "blank">,
    private readonly runtime: Runtime,
    /** All the run's resumptions, by their `id`. The program adds its own. */
    private readonly registry: Resumption[],
    private readonly options: ProgramOptions,
  ) {
    this.endings = new Endings(runtime, [...input.fields, ...plan.moreFields], plan, options.tracer);
  }

  /** The code for an input's records, or for those that the step `after` releases. */
  loop(after?: PlanStep): BatchLoop {
    const { outputs } = this.runtime;
    const known = this.loops.get(after);
    if (known?.fixed.every((columns, index) => columns === outputs[index].fixedColumns)) return known.loop;
    const columns = outputs.map((output, index) => output.arrange(this.plan.outputs[index].columns));
    const fits = known?.loop.columns.every((each, index) => isSameOrder(each, columns[index]));
    const loop = known && fits ? known.loop : this.compile(after, columns);
    this.loops.set(after, { loop, fixed: outputs.map(({ fixedColumns }) => fixedColumns) });
    return loop;
  }

  /** The input's fields that are checked, read, held back or written. Gives nothing where whole records are wanted. */
  neededFields(): readonly number[] | undefined {
    // A random value is drawn from all of a record's cells.
    if (this.runtime.keepsRejects || this.endings.isObserved || this.plan.draws) return undefined;
    const { used } = this.loop();
    this.fieldsRead ??= this.plan.inputs
      .filter(({ declared, field, variable }) => field >= 0 && (declared || used.has(variable)))
      .map(({ field }) => field);
    if (this.resumptions.size === 0) return this.fieldsRead;
    const held = [...this.resumptions.values()].flatMap(({ fields }) => [...fields]);
    return [...this.fieldsRead, ...held];
  }

  resumption(step: PlanStep): Resumption {
    const known = this.resumptions.get(step);
    if (known) return known;
    const { plan, input } = this;
    const { group, itemDepth } = step.after;
    const columns = heldColumns(plan, step, input.fields.length);
    const width = group ? 0 : input.fields.length + plan.moreFields.length;
    const read = new Set(columns.fromCells.map(({ field }) => field));
    const fields = Int32Array.from({ length: width }, (_, field) => field);
    const resumption = {
      ...columns,
      id: this.registry.length,
      program: this,
      step,
      traits: input.traits,
      width,
      fields: fields.filter((field) => this.runtime.keepsRejects || read.has(field)),
      itemDepth,
      hasLateMembers: !group && input.traits.openKeys,
    };
    this.registry.push(resumption);
    this.resumptions.set(step, resumption);
    return resumption;
  }

  private placeOf(record: RecordCode, step: PlanStep, emitRest: () => void): StepPlace {
    return {
      info: step.info,
      emitRest,
      layoutId: () => this.resumption(step).id,
      emitHeldRecord: () => emitHeldRecord(record, this.resumption(step), this.resumption(step)),
    };
  }

  /** Emits the steps, and then `emitEnd` unless no record gets that far in this function. */
  private emitSteps(record: RecordCode, steps: readonly PlanStep[], emitEnd: () => void): void {
    for (const [index, step] of steps.entries()) {
      const place = this.placeOf(record, step, () => {
        record.reportPassed(step.info.index, step.after);
        this.emitSteps(record, steps.slice(index + 1), emitEnd);
      });
      if (!record.emitStep(place, "entered", () => step.emit(record))) return;
      if (step.info.flow === "blocking") return void record.leave();
      record.reportPassed(step.info.index, step.after);
    }
    emitEnd();
  }

  /** Emits all that follows a step, or all of the plan. */
  private emitAfter(record: RecordCode, after: PlanStep | undefined, columns: BatchLoop["columns"]): void {
    const { steps, outputs } = this.plan;
    const following = (list: readonly PlanStep[]): PlanStep[] => list.slice(after ? list.indexOf(after) + 1 : 0);
    const emitBranch = (output: number): void =>
      this.emitSteps(record, following(outputs[output].steps), () =>
        emitOutput(record, output, columns[output], outputs[output].lateKeys),
      );
    if (after?.info.output !== undefined) emitBranch(after.info.output);
    else if (!this.runtime.namesOutputs) this.emitSteps(record, following(steps), () => emitBranch(0));
    else this.emitSteps(record, following(steps), () => this.emitFork(record, emitBranch));
  }

  /** Emits the way to each of the named outputs. A replayed record that one of them rejected takes only that one. */
  private emitFork(record: RecordCode, emitBranch: (output: number) => void): void {
    const { code, replay } = record;
    const { outputs } = this.plan;
    const only = replay && code.variable("only", `${replay}.output(${record.index})`);
    record.countAtInput("added", only ? `${only} < 0 ? ${outputs.length - 1} : 0` : String(outputs.length - 1));
    for (const output of outputs.keys()) {
      const emit = (): void => record.inScope({ ...record.scope, output }, () => emitBranch(output));
      if (!only) emit();
      else {
        code.block(`if (${only} < 0 || ${only} === ${output})`, () => code.forgetting(emit));
        code.block("else", () => record.countAtStep(this.runtime.counters.stepOfOutput(output), "filtered"));
      }
    }
  }

  private emitFromInput(record: RecordCode, columns: BatchLoop["columns"]): void {
    record.inScope({ items: [] }, () => {
      record.enterSite({ label: "input" });
      if (record.replay) record.code.line(`${record.replay}.admit(${record.index});`);
      for (const column of this.plan.inputs) emitInputColumn(record, column);
      const read = this.plan.inputs.map(({ variable }) => variable);
      record.reportPassed("input", { columns: read, names: read.map(({ name }) => name) });
      this.emitAfter(record, undefined, columns);
    });
  }

  private emitFromStep(record: RecordCode, step: PlanStep, columns: BatchLoop["columns"]): void {
    const { code } = record;
    const { group, itemDepth } = step.after;
    const released = code.constant(this.runtime.released, "batch");
    const items = Array.from(
      { length: itemDepth },
      (_, depth): Js => code.variable("item", `${released}.item(${record.index}, ${depth})`),
    );
    const emitRest = (): void => {
      record.reportPassed(step.info.index, step.after);
      this.emitAfter(record, step, columns);
    };
    emitReleasedColumns(record, this.resumption(step));
    // Until the step's own code has run, a group has only its keys.
    const bare = step.groups ? { keys: step.groups.keys, columns: step.groups.keys } : group;
    record.inScope({ items, output: step.info.output, group: bare }, () => {
      record.emitStep(this.placeOf(record, step, emitRest), "released", () => step.emitReleased?.(record));
      if (step.groups) record.inScope({ ...record.scope, group }, emitRest);
      else emitRest();
    });
  }

  /** WebAssembly tells no observer, keeps no state and takes a record only once. */
  private mayTranslate({ emitter, multiplies }: RecordCode): boolean {
    const { steps, outputs } = this.plan;
    if (!emitter.specialise || multiplies || this.endings.isObserved || this.runtime.watcher) return false;
    return [...steps, ...outputs.flatMap((output) => output.steps)].every(({ info }) => info.flow === "per record");
  }

  private compile(after: PlanStep | undefined, columns: BatchLoop["columns"]): BatchLoop {
    const { runtime, endings } = this;
    const { specialise, tracer, translatedFromBytes } = this.options;
    const emitter = new Emitter({
      specialise,
      observer: tracer,
      omitsSpans: !tracer && !endings.disclosure.isActive,
      tableHits: (tracer ?? runtime.counters).tableHits,
    });
    const { code } = emitter;
    const record = new RecordCode(emitter, runtime, endings, this.input.traits, tracer);
    record.draws = this.plan.draws;
    const main = code.function([record.index, record.firstCell, record.input], () => {
      code.line("var at = 0, start = 0, site = 0;");
      emitSupplied(record, this.plan.supplied);
      if (after) this.emitFromStep(record, after, columns);
      else this.emitFromInput(record, columns);
    });
    const runRecord = code.build<RecordFunction>(main);
    const { fetchers, multiplies } = record;

    function runRecords(from: number, to: number): number {
      const { cells, origins } = runtime;
      const { width, malformed } = cells.batch;
      const allWellFormed = malformed.size === 0;
      const onlyInput = after ? -1 : origins.input(from);
      let index = from;
      while (index < to) {
        if (index % FETCHED_RECORDS === 0) for (const fetch of fetchers) fetch(cells, index);
        const broken = allWellFormed ? undefined : malformed.get(index);
        if (broken)
          endings.reject(
            index,
            { label: "input" },
            new Fault("malformed", broken.reason, reasonWithoutValues(broken)),
            WHOLE_RECORD,
          );
        else runRecord(index, index * width, onlyInput < 0 ? origins.input(index) : onlyInput);
        index++;
        if (multiplies && runtime.isFull) break;
      }
      return index;
    }

    const declared = this.plan.inputs.flatMap((column) => column.declared ?? []);
    const source = { code, source: main, input: record.input, columns: declared, endings, sites: record.sites };
    const translation =
      !after && this.mayTranslate(record)
        ? new TranslationOnDemand(runtime, source, runRecords, translatedFromBytes)
        : undefined;

    // Apart from the loop, which V8 compiles before the code after it has ever run, and would then leave at each batch.
    function run(from: number, to: number): number {
      const reached = runRecords(translation?.run(from, to) ?? from, to);
      // Whoever takes the records does not inherit the last one's steps.
      evaluation.work = 0;
      return reached;
    }

    return {
      get source(): string {
        return indent(code.source(main));
      },
      get translatedRecords(): number {
        return translation?.finishedRecords ?? 0;
      },
      columns,
      used: emitter.used,
      run,
    };
  }
}
