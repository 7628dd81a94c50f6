import { ByteBuffer } from "../../values/bytes/byte-buffer";
import { ABSENT, type Batch, cellText, FAULTY, FORM, NESTED, SPECIAL, TEXT } from "../batch";
import { BACKSLASH, QUOTE, SPACE } from "../bytes/ascii";

/** Holds what `compact` last wrote. */
export const compacted = new ByteBuffer(256);

/** Writes valid JSON to `compacted` without the white space between its tokens, and returns its length. */
export function compact(bytes: Buffer, start: number, end: number): number {
  compacted.reserve(0, end - start);
  const into = compacted.bytes;
  let length = 0;
  let isInText = false;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte <= SPACE && !isInText) continue;
    into[length++] = byte;
    if (byte === QUOTE) isInText = !isInText;
    else if (byte === BACKSLASH) into[length++] = bytes[++at];
  }
  return length;
}

/** A cell as compact JSON, with the digits that it had. */
export function cellJson(batch: Batch, cell: number): string {
  const tag = batch.tags[cell];
  if ((tag & FORM) === ABSENT) return "null";
  if ((tag & (FORM | SPECIAL)) === (NESTED | SPECIAL)) {
    const length = compact(batch.bytes, batch.bounds[2 * cell], batch.bounds[2 * cell + 1]);
    return compacted.bytes.toString("utf8", 0, length);
  }
  const text = cellText(batch, cell);
  return (tag & FORM) === TEXT || (tag & FORM) === FAULTY ? JSON.stringify(text) : text;
}
