import { WITHHELD } from "../../diagnostics/wording";
import { asFault } from "../../engine/emit/faults";
import type { LateMember } from "../../formats/batch";
import { MemberKey } from "../../formats/json/json-writer";
import { uniqueKeys } from "../../formats/write/unique-keys";
import type { ByteRange } from "../../values/bytes/byte-buffer";
import { Context } from "../../values/context";
import { evaluation } from "../../values/evaluation";
import { Fault, fail } from "../../values/fault";
import { jsonText } from "../../values/json";
import { parseJsonText } from "../../values/json/parse";
import type { Disclosure } from "./disclosure";
import type { BadRecord, Outcome, RecordOrigin, RecordPart, RecordTracer } from "./observers";
import type { FaultSite, LateKeys, PlanOf } from "./plan";
import { rejectedAgain } from "./replay";
import type { Runtime } from "./runtime";
import { SourceNoteTaker } from "./source-notes";

export const WHOLE_RECORD: RecordPart = { items: [] };

/** What generated code calls where a record of one program ends. `record` is its place in the batch. */
export class Endings {
  readonly disclosure: Disclosure;
  private readonly notes: SourceNoteTaker;
  private readonly keys: readonly MemberKey[];

  constructor(
    private readonly runtime: Runtime,
    fields: readonly string[],
    plan: PlanOf<unknown> & { readonly disclosure: Disclosure },
    private readonly tracer: RecordTracer | undefined,
  ) {
    this.disclosure = plan.disclosure;
    this.notes = new SourceNoteTaker(runtime.settings, plan, uniqueKeys(fields));
    this.keys = uniqueKeys(fields).map((key) => new MemberKey(key));
  }

  /** Whether anyone wants to hear of records that are not bad. */
  get isObserved(): boolean {
    return this.tracer !== undefined || this.runtime.observer !== undefined;
  }

  /** The record's members that are no field, and that no step has dropped or replaced. */
  lateMembers(record: number, { taken, except }: LateKeys): readonly LateMember[] {
    const members = this.runtime.cells.batch.late.get(record) ?? [];
    const clash = members.find(({ key }) => taken.has(key));
    if (clash) {
      const message = `The record has ${JSON.stringify(clash.key)}, and \`rename\` gives that name to another column`;
      fail("late-key", message, message);
    }
    return members.filter(({ key }) => !except.has(key));
  }

  /** `group` holds the columns of a record that stands for a group. */
  reject(record: number, site: FaultSite, error: unknown, part: RecordPart, group?: Context): void {
    const { label, step, column } = site;
    const fault = error instanceof Fault ? error : asFault(error);
    const { runtime } = this;
    const { counters, cells, origins, replay } = runtime;
    const input = origins.input(record);
    counters.addRejected(input, step);
    // The record may have been rejected for using up its steps, and describing it takes some more.
    evaluation.work = 0;
    const isRow = this.disclosure.isActive && !group && !cells.batch.malformed.has(record);
    const unread = step === undefined ? column : undefined;
    const disclosure = isRow ? this.disclosure.forRow(cells.batch, record, unread) : this.disclosure;
    const { code } = fault;
    const reason = disclosure.reason(fault, site);
    const rejected: BadRecord = {
      input,
      line: origins.line(record),
      number: origins.number(record),
      items: part.items,
      output: part.output,
      group: part.group,
      step: label,
      code,
      reason,
      column,
      record: group ? runtime.badJson.ofText(jsonText(group)) : this.recordJson(record, disclosure),
      source: group || !runtime.keepsRejects ? undefined : this.notes.of(cells, record, runtime.inputs[input]),
    };
    runtime.bad.push(replay && !group ? rejectedAgain(rejected, replay.partOf(record), runtime.badJson) : rejected);
    if (!this.isObserved) return;
    const isShifted = disclosure === this.disclosure ? undefined : true;
    this.report({ ...this.originOf(record, part), kind: "rejected", step: label, code, reason, column, isShifted });
  }

  passedOver(record: number, kind: "filtered" | "merged", step: string, part: RecordPart, reason?: string): void {
    this.report(
      Object.assign(this.originOf(record, part), reason === undefined ? { kind, step } : { kind, step, reason }),
    );
  }

  passed(record: number, step: number | "input", columns: Context, part: RecordPart): void {
    this.runtime.watcher?.passed(step, this.originOf(record, part), columns);
  }

  written(
    record: number,
    columns: Context,
    hidden: readonly string[],
    late: readonly LateMember[],
    bytes: Buffer,
    part: RecordPart,
  ): void {
    const more = late.map(({ key, json }) => [key, parseJsonText(json)] as const);
    const whole = more.length > 0 ? Context.from([...columns.entries(), ...more]) : columns;
    const lateKeys = late.map(({ key }) => key).filter((key) => this.disclosure.hidesKey(key));
    const hiddenKeys = lateKeys.length > 0 ? [...hidden, ...lateKeys] : hidden;
    // Spreading the origin into a new object would take longer than all of a record's steps.
    this.report(
      Object.assign(this.originOf(record, part), { kind: "written" as const, record: whole, hiddenKeys, bytes }),
    );
  }

  private report(outcome: Outcome): void {
    this.tracer?.ended(outcome);
    this.runtime.observer?.(outcome);
  }

  private originOf(record: number, { items, output, group, groupValues }: RecordPart): RecordOrigin {
    const { origins } = this.runtime;
    return {
      input: origins.input(record),
      line: origins.line(record),
      number: origins.number(record),
      items,
      output,
      group,
      groupValues,
    };
  }

  private recordJson(record: number, disclosure: Disclosure): ByteRange {
    const { cells, badJson } = this.runtime;
    const malformed = cells.batch.malformed.size > 0 ? cells.batch.malformed.get(record) : undefined;
    if (malformed) return badJson.ofText(JSON.stringify(disclosure.hidesRawText ? WITHHELD : malformed.text));
    return badJson.ofRecord(record, this.keys, disclosure);
  }
}
