import type { ReadLog } from "./read-log";
import type { FormatTraits } from "./traits";

/** The low bits of a cell's tag: what its bytes are. Every CSV cell is TEXT, or ABSENT where a short row was padded. */
export const TEXT = 0;
export const NUMBER = 1;
export const TRUE = 2;
export const FALSE = 3;
export const NULL = 4;
/** A JSON array or object. */
export const NESTED = 5;
/** The record lacks the field. Its start and end are equal. */
export const ABSENT = 6;
/** In a declared column only: a spreadsheet's error, such as `#DIV/0!`, or `=` for a formula with no stored value. */
export const FAULTY = 7;
export const FORM = 7;

// The high bits. A reader may set one needlessly, at some cost in speed, but never leaves one out.
/** There are bytes above 127. */
export const NON_ASCII = 8;
/** TEXT: it holds a comma, quote, backslash or byte below 32. NESTED: there is white space between its tokens. */
export const SPECIAL = 16;
/** The bytes are not yet the text: they hold the escapes that the format's traits name. Implies SPECIAL. */
export const ESCAPED = 32;
/** TEXT that the file itself types as a date, a time or a duration, spelt as in ISO 8601. It is never set needlessly. */
export const TEMPORAL = 64;

/** A record that could not be split into cells. Its cells hold nothing of use. */
export interface Malformed {
  /** It never names a line, so that a shard's lines can be renumbered afterwards. */
  readonly reason: string;
  /** The reason again, where it quotes nothing of the record. */
  readonly withoutValues?: string;
  /** The record as it stood in the file. */
  readonly text: string;
  /** What the text would have to be split at. */
  readonly delimiter?: string;
  /** Its encoding is at fault, so `text` may not be what was meant. */
  readonly isGarbled?: true;
}

export function reasonWithoutValues({ withoutValues }: Malformed): string {
  return withoutValues ?? "The record cannot be split into fields. The details are withheld, as they may be sensitive";
}

/** A JSON member whose key is not among the fields. */
export interface LateMember {
  readonly key: string;
  /** Its value, as compact JSON with the digits that it had. */
  readonly json: string;
}

/**
 * The memory of translated code, which begins with room for a batch's bytes and has these addresses for the rest. The
 * spare stretch is for what else a reader needs.
 */
export interface BatchMemory {
  readonly memory: WebAssembly.Memory;
  readonly bounds: number;
  readonly tags: number;
  readonly spare: number;
}

/** What a BatchMemory has room for. */
export const BATCH_MEMORY = { bytes: (2 << 20) + 1024, cells: 256 << 10, spareBytes: 2 << 20 } as const;

/** Whole records, as positions in valid UTF-8. All of it is reused: it holds until the next batch is asked for. */
export interface Batch {
  readonly traits: FormatTraits;
  /** That of its input. A compiled program may serve many inputs, so a guess about a cell is noted here. */
  readonly log: ReadLog;
  /** At least 8 readable bytes follow `length`, so that whole words can be read. */
  readonly bytes: Buffer;
  /** Every cell lies before this. Aim at 512 KiB or less, which stays in the processor's cache. */
  readonly length: number;
  readonly count: number;
  /** Cells in each record. Cell `record * width + field` spans `bounds[2 * cell]` to `bounds[2 * cell + 1]`. */
  readonly width: number;
  /** Text is without its surrounding quotes. */
  readonly bounds: Int32Array;
  readonly tags: Uint8Array;
  /** A record begins on line `firstLine + lines[record]` of the file. */
  readonly firstLine: number;
  readonly lines: Int32Array;
  /** Set where the reader has seen that no declared text begins or ends with a byte that `checkText` looks for. */
  readonly hasPlainEdges?: boolean;
  /** Set where the reader has seen that no cell has anything at all that `checkText` looks for. */
  readonly hasPlainText?: boolean;
  /** Where the JSON reader has noted the values within NESTED cells. That holds only while its `bytes` are the batch's. */
  readonly workspace?: { readonly bytes: Buffer };
  /** Set where the reader has seen text with a space at one end within a NESTED cell. */
  readonly hasNestedPadding?: boolean;
  /** Asks the reader to make its later batches there, which saves copying them. Nothing else may write there until it ends. */
  readonly offerMemory?: (memory: BatchMemory) => void;
  /** By record; nearly always empty. */
  readonly malformed: ReadonlyMap<number, Malformed>;
  readonly late: ReadonlyMap<number, readonly LateMember[]>;
  /** Present where the file's cells have names, such as `Rates!C7`. */
  readonly cellName?: (line: number, field: number) => string;
}

export function lineOfCell({ firstLine, lines, width }: Batch, cell: number): number {
  return firstLine + lines[Math.floor(cell / width)];
}

/** The text of a TEXT cell, or the JSON of any other. */
export function cellText({ traits, bytes, bounds, tags }: Batch, cell: number): string {
  const text = bytes.toString("utf8", bounds[2 * cell], bounds[2 * cell + 1]);
  if ((tags[cell] & (FORM | ESCAPED)) !== ESCAPED) return text;
  return traits.escapes === "doubled-quotes" ? text.replaceAll('""', '"') : (JSON.parse(`"${text}"`) as string);
}
