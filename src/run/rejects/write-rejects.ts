import { wordsOf } from "../../engine/text-index";
import type { BadRecord } from "../../pipeline";
import { ByteBuffer } from "../../values/bytes/byte-buffer";
import { copyWords } from "../../values/bytes/copy-words";
import { itemJson, type Names } from "./reject-line";

/** What stands between a reject's line number and its record. */
interface Middle extends Pick<BadRecord, "step" | "column"> {
  readonly words: DataView;
  readonly length: number;
  /** The one for the same reason at another step or column. */
  readonly other: Middle | undefined;
}

const OPENING = '{"line":';
const OPENING_WORDS = wordsOf(OPENING);
/** For the opening, the digits of a line's number, and a last word that is copied whole. */
const SPARE_BYTES = 64;
/** A file's bad records mostly share a few reasons. Those that quote a value may all differ. */
const KEPT_MIDDLES = 2048;

function writeDigits(bytes: Buffer, start: number, number: number): number {
  let end = start + 1;
  for (let power = 10; power <= number; power *= 10) end++;
  for (let at = end - 1, rest = number; at >= start; at--) {
    const tens = Math.floor(rest / 10);
    bytes[at] = 48 + rest - 10 * tens;
    rest = tens;
  }
  return end;
}

function middleText({ step, reason, column }: BadRecord): string {
  const why = column === undefined || reason.includes(`\`${column}\``) ? reason : `${column}: ${reason}`;
  return `,"step":${JSON.stringify(step)},"reason":${JSON.stringify(why)},"record":`;
}

function endsAlike(left: BadRecord, right: BadRecord): boolean {
  return (
    left.input === right.input &&
    left.source === right.source &&
    left.items === right.items &&
    left.output === right.output &&
    left.lostOutput === right.lostOutput &&
    left.group === right.group
  );
}

/** Spells bad records as JSON Lines. */
export class RejectsWriter {
  private readonly lines = new ByteBuffer();
  /** By their reason. */
  private readonly middles = new Map<string, Middle>();
  private kept = 0;
  /** Holds a middle that is not kept. */
  private readonly otherMiddle = new ByteBuffer();
  /** What follows the record, as it was last spelt, and the bad record that it was spelt for. */
  private readonly ending = new ByteBuffer();
  private endingLength = 0;
  private endingOf: BadRecord | undefined;

  /** `namesFile` says that several inputs share the rejects file. */
  constructor(private readonly namesFile: boolean) {}

  /** The bytes hold until the next call. */
  spell(records: readonly BadRecord[], names: Names): Buffer {
    let at = 0;
    for (let index = 0; index < records.length; index++) at = this.line(at, records[index], names);
    return this.lines.bytes.subarray(0, at);
  }

  private line(start: number, bad: BadRecord, names: Names): number {
    const { lines, ending } = this;
    const { record } = bad;
    const middle = this.middleOf(bad);
    if (!this.endingOf || !endsAlike(this.endingOf, bad)) {
      this.endingLength = ending.text(0, this.endingText(bad, names));
      this.endingOf = bad;
    }
    const most = middle.length + record.end - record.start + this.endingLength + SPARE_BYTES;
    if (start + most > lines.bytes.length) lines.reserve(start, most);
    const { bytes, words } = lines;
    let at = writeDigits(bytes, copyWords(words, start, OPENING_WORDS, 0, OPENING.length), bad.line);
    at = copyWords(words, at, middle.words, 0, middle.length);
    at = copyWords(words, at, record.words, record.start, record.end);
    return copyWords(words, at, ending.words, 0, this.endingLength);
  }

  private middleOf(bad: BadRecord): Middle {
    let middle = this.middles.get(bad.reason);
    while (middle && (middle.step !== bad.step || middle.column !== bad.column)) middle = middle.other;
    return middle ?? this.spellMiddle(bad);
  }

  private spellMiddle(bad: BadRecord): Middle {
    const { middles, otherMiddle } = this;
    const { step, column, reason } = bad;
    const text = middleText(bad);
    const length = otherMiddle.text(0, text);
    if (this.kept === KEPT_MIDDLES) return { step, column, words: otherMiddle.words, length, other: undefined };
    const middle = { step, column, words: wordsOf(text), length, other: middles.get(reason) };
    middles.set(reason, middle);
    this.kept++;
    return middle;
  }

  private endingText({ input, items, output, lostOutput, group, source }: BadRecord, names: Names): string {
    const { name, replayed } = names.inputs[input];
    const file = replayed ? replayed.file : this.namesFile ? name : undefined;
    const outputName = output === undefined ? lostOutput : names.pipeline.outputs[output].name;
    const more =
      (items.length === 0 ? "" : `,"item":${itemJson(items)}`) +
      (outputName === undefined ? "" : `,"output":${JSON.stringify(outputName)}`) +
      (group ? ',"group":true' : "") +
      (file === undefined ? "" : `,"file":${JSON.stringify(file)}`) +
      (source ? `,"source":${JSON.stringify(source)}` : "");
    return `${more}}\n`;
  }
}
