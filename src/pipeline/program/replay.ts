// What generated code asks about a record that is being replayed from a rejects file.
import { Context } from "../../values/context";
import { Fault, fail } from "../../values/fault";
import type { NamedInput, ReplayedPart } from "./named-input";
import type { BadRecord } from "./observers";
import type { BatchOrigins } from "./origins";
import { type RecordJson, textOfRange } from "./record-json";

const WHOLE: ReplayedPart = { items: [] };

/** A replayed part may fail before it is told from the rest. Its new reject must still bring back only that part. */
export function rejectedAgain(
  bad: BadRecord,
  { items, output, lostOutput, isGroup, refusal }: ReplayedPart,
  json: RecordJson,
): BadRecord {
  // A group comes back as a line that cannot be split, whose text is the JSON of its columns.
  const text: string = isGroup ? JSON.parse(textOfRange(bad.record)) : "";
  return {
    ...bad,
    items: items.length > bad.items.length ? items : bad.items,
    output: bad.output ?? output,
    lostOutput,
    step: refusal?.step ?? bad.step,
    code: refusal?.code ?? bad.code,
    ...(isGroup && {
      group: Context.from([]),
      record: text.startsWith("{") ? json.ofText(text) : bad.record,
      source: undefined,
    }),
  };
}

/**
 * The other parts of a rejected record have been written already, so only the rejected one may go on. A record is known by
 * its input and its number, which it keeps while a step holds it back. Each method takes its place in the batch.
 */
export class Replay {
  constructor(private readonly run: { readonly inputs: readonly NamedInput[]; readonly origins: BatchOrigins }) {}

  partOf(record: number): ReplayedPart {
    const { inputs, origins } = this.run;
    return inputs[origins.input(record)].replayed?.parts[origins.number(record) - 1] ?? WHOLE;
  }

  /** Throws a Fault for a record that must stay rejected. */
  admit(record: number): void {
    const { refusal } = this.partOf(record);
    if (refusal) throw new Fault(refusal.code, refusal.reason, refusal.reason);
  }

  /** The position of the one item that goes on at this depth, or 0 where all do. */
  item(record: number, depth: number, count: number): number {
    const position = this.partOf(record).items[depth] ?? 0;
    const reason = `Item ${position} was rejected, and the record now has only ${count}. Keep each item in its place`;
    return position > count ? fail("no-item", reason, reason) : position;
  }

  /** The place of the one output that it goes to, or -1 where it goes to all. */
  output(record: number): number {
    return this.partOf(record).output ?? -1;
  }

  /**
   * Two rejected parts of one record come back as two records, and a `dedupe` that the whole had passed must not take
   * them for duplicates. This is 0 for a record that has yet to pass, and otherwise a number that no other has.
   */
  passMark(record: number, depth: number, isInOutput: boolean): number {
    const { items, output } = this.partOf(record);
    const hasPassed = items.length > depth || (output !== undefined && !isInOutput);
    const { origins } = this.run;
    return hasPassed ? origins.input(record) * 2 ** 32 + origins.number(record) : 0;
  }
}
