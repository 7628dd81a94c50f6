import type { BadRecord, Outcome, OutcomeObserver, Pipeline, Plan, RecordOrigin, StepWatcher } from "../../pipeline";
import { textOfRange, withholding } from "../../pipeline";
import { Context } from "../../values/context";
import { jsonText } from "../../values/json";
import { parseJsonText } from "../../values/json/parse";
import { type FlowStage, PAGE_RECORDS, type RecordsView, type Selection } from "../protocol";
import { type ClearedRecord, type ListedRecord, RecordList } from "./record-list";
import type { RowDisclosures } from "./row-disclosures";
import { columnsAt, marksBetween, type Point, type StageColumns } from "./stage-columns";

/** A step can make millions of items of a few records. Past this many, a record is shown without what it was before. */
const MOST_REMEMBERED = 200_000;

/** By kind, for the steps that give no reason themselves. */
const FILTER_REASONS: Readonly<Record<string, string>> = {
  filter: "The condition is not true",
  explode: "It has no items",
  unpivot: "It has no values to unpivot",
};

/** Tells a record, an item or a group from the others at one stage. */
function keyOf({ number, groupValues }: RecordOrigin, items: readonly number[]): string | number {
  if (items.length === 0 && !groupValues) return number;
  return `${number} ${items.join(".")} ${groupValues ? jsonText([...groupValues]) : ""}`;
}

function recordOf({ record }: BadRecord): Context {
  const value = parseJsonText(textOfRange(record));
  return value instanceof Context ? value : Context.from([["text", value]]);
}

/** Watches a run, and gathers the page of records that the selection asks for. */
export class StageRecords implements StepWatcher {
  readonly steps: readonly Point[];
  /** Absent where the outcomes are not needed, since reporting them takes time. */
  readonly observer: OutcomeObserver | undefined;
  private readonly output: number | undefined;
  /** Where the records come to the stage from, and where they leave it. */
  private readonly before: Point | undefined;
  private readonly after: Point | undefined;
  private readonly arrived = new Map<string | number, Context>();
  private readonly list: RecordList;

  constructor(
    { definition, outputs }: Pipeline,
    private readonly stage: FlowStage,
    private readonly selection: Selection,
  ) {
    const { role, step } = stage;
    const { fate, offset } = selection;
    const place = outputs.findIndex(({ name }) => name === stage.output);
    this.output = place < 0 ? undefined : place;
    const earlier = definition.steps.slice(0, step).findLast(({ output }) => output === undefined || output === place);
    this.before = role === "input" ? undefined : (earlier?.index ?? "input");
    this.after = role === "input" ? "input" : step;
    const isWritten = role === "output" && fate === "passed";
    const watched = fate !== "passed" ? [this.before] : isWritten ? [] : [this.before, this.after];
    this.steps = watched.filter((point) => point !== undefined);
    this.observer = isWritten || fate === "filtered" ? (outcome) => this.ended(outcome) : undefined;
    this.list = new RecordList(offset, PAGE_RECORDS, fate === "passed");
  }

  passed(point: Point, origin: RecordOrigin, record: Context): void {
    if (point === this.after) this.list.add(record, () => ({ origin, record, before: this.arrivedAs(origin) }));
    else if (this.arrived.size < MOST_REMEMBERED) this.arrived.set(keyOf(origin, origin.items), record);
  }

  rejected(records: readonly BadRecord[]): void {
    const { role, label } = this.stage;
    if (this.selection.fate !== "rejected") return;
    for (const bad of records) {
      if (role === "step" ? bad.step !== label : bad.step !== role || !this.isForOutput(bad)) continue;
      this.list.add(undefined, () => {
        const reason = bad.column === undefined ? bad.reason : `${bad.column}: ${bad.reason}`;
        // Of a row whose cells may be out of place, only the reject's own text is known to hide enough.
        const record = bad.isShifted ? undefined : this.arrivedAs(bad);
        return { origin: bad, reason, record: record ?? recordOf(bad), isCleared: !record };
      });
    }
  }

  /** Every value goes through the plan's disclosure on its way to the page. */
  view(plan: Plan, disclosures: RowDisclosures): RecordsView {
    const { fate } = this.selection;
    const [before, after] = [columnsAt(plan, this.before), columnsAt(plan, this.after, this.output)];
    const shown = fate === "passed" ? after : before;
    // The output marks all that the steps have made.
    const marked = this.stage.role === "output" ? columnsAt(plan, "input") : before;
    const hides = ({ names, variables }: StageColumns, name: string, origin?: RecordOrigin): boolean => {
      const variable = variables[names.indexOf(name)];
      return variable ? disclosures.hides(variable, origin) : plan.disclosure.hidesKey(name);
    };
    const withheld = (record: Context, columns: StageColumns, origin: RecordOrigin): Context =>
      withholding(
        record,
        record.keys.filter((name) => hides(columns, name, origin)),
      );
    const cleared = ({ origin, record, before: was, reason, isCleared }: ListedRecord): ClearedRecord => ({
      number: origin.number,
      line: origin.line,
      item: origin.items.join("."),
      reason,
      record: isCleared ? record : withheld(record, shown, origin),
      before: was && withheld(was, before, origin),
    });
    return {
      fate,
      ...this.list.view(cleared, {
        names: fate === "passed" ? after.names : [],
        marks: fate === "passed" && this.stage.role !== "input" ? marksBetween(marked, after) : new Map(),
        decimals: shown.decimals,
        isHidden: (name) => hides(shown, name),
      }),
    };
  }

  private ended(outcome: Outcome): void {
    const { role, label, kind = "" } = this.stage;
    if (outcome.kind === "written" && role === "output" && this.selection.fate === "passed") {
      const { record } = outcome;
      if (this.isForOutput(outcome)) this.list.add(record, () => ({ origin: outcome, record }));
    } else if (outcome.kind === "filtered" && role === "step" && outcome.step === label) {
      const reason = outcome.reason ?? FILTER_REASONS[kind] ?? "The step leaves it out";
      this.list.add(undefined, () => ({
        origin: outcome,
        reason,
        record: this.arrivedAs(outcome) ?? Context.from([]),
      }));
    }
  }

  private isForOutput({ output }: RecordOrigin): boolean {
    return output === undefined || output === this.output;
  }

  /** The record as it came to the stage. An item that the stage has made came as its whole record. */
  private arrivedAs(origin: RecordOrigin): Context | undefined {
    const { items } = origin;
    return this.arrived.get(keyOf(origin, items)) ?? this.arrived.get(keyOf(origin, items.slice(0, -1)));
  }
}
