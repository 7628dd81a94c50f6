import { WITHHELD } from "../../diagnostics/wording";
import { ABSENT, ESCAPED, FORM, NULL, SPECIAL, TEXT } from "../../formats/batch";
import { BACKSLASH, QUOTE, SPACE } from "../../formats/bytes/ascii";
import type { CellBytes } from "../../formats/cell-bytes";
import { lateMembersText } from "../../formats/json/json-output";
import { JsonWriter, type MemberKey } from "../../formats/json/json-writer";
import type { ByteRange } from "../../values/bytes/byte-buffer";
import { copyWords } from "../../values/bytes/copy-words";
import type { Disclosure } from "./disclosure";

const [OPENING_BRACE, CLOSING_BRACE] = Buffer.from("{}");
/** For a cell's quotes, the closing brace and a last word that is copied whole. */
const SPARE_BYTES = 32;

/** For a byte that JSON writes as a backslash and one character, that character. */
const ESCAPES = new Uint8Array(256);
for (const character of '"\\\n\r\t') ESCAPES[character.charCodeAt(0)] = JSON.stringify(character).charCodeAt(2);

export function textOfRange({ words, start, end }: ByteRange): string {
  return Buffer.from(words.buffer, words.byteOffset + start, end - start).toString();
}

/** Writes text that is not from JSON as a JSON string. Returns -1 where it has a rare control character. */
function escapeText(target: Buffer, start: number, { bytes, bounds, tags }: CellBytes, cell: number): number {
  const hasDoubledQuotes = (tags[cell] & ESCAPED) !== 0;
  let at = start;
  target[at++] = QUOTE;
  for (let from = bounds[2 * cell], end = bounds[2 * cell + 1]; from < end; from++) {
    const byte = bytes[from];
    const escaped = ESCAPES[byte];
    if (escaped !== 0) target[at++] = BACKSLASH;
    else if (byte < SPACE) return -1;
    if (byte === QUOTE && hasDoubledQuotes && bytes[from + 1] === QUOTE) from++;
    target[at++] = escaped || byte;
  }
  target[at++] = QUOTE;
  return at;
}

/** Spells bad records as JSON, one after another in one buffer. No string is made of an ordinary record. */
export class RecordJson {
  private readonly writer: JsonWriter;
  private length = 0;

  constructor(private readonly cells: CellBytes) {
    this.writer = new JsonWriter(cells);
  }

  /** Reuses the buffer, so the ranges given so far no longer hold. */
  clear(): void {
    this.length = 0;
  }

  ofText(json: string): ByteRange {
    return this.rangeTo(this.writer.text(this.length, json));
  }

  /** A well-formed record of the batch, without what is sensitive. `keys` has one for each field. */
  ofRecord(record: number, keys: readonly MemberKey[], disclosure: Disclosure): ByteRange {
    const { batch } = this.cells;
    const isOrdinary = !disclosure.isActive && (batch.late.size === 0 || !batch.late.has(record));
    const end = isOrdinary ? this.copyRecord(record, keys) : -1;
    return this.rangeTo(end < 0 ? this.spellRecord(record, keys, disclosure) : end);
  }

  private rangeTo(end: number): ByteRange {
    const range = { words: this.writer.words, start: this.length, end };
    this.length = end;
    return range;
  }

  /** Gives what `spellRecord` does, or -1 where a cell is unusual or the buffer must grow. */
  private copyRecord(record: number, keys: readonly MemberKey[]): number {
    const { cells, length: opening } = this;
    const { bounds, tags, words: source } = cells;
    const { width, traits } = cells.batch;
    const { bytes, words } = this.writer;
    const room = bytes.length - SPARE_BYTES;
    let at = opening;
    for (let field = 0, cell = record * width; field < width; field++, cell++) {
      const tag = tags[cell];
      if (tag === ABSENT) continue;
      const key = keys[field];
      const start = bounds[2 * cell];
      const end = bounds[2 * cell + 1];
      if (at + key.length + 2 * (end - start) > room) return -1;
      at = copyWords(words, at, key.words, 0, key.length);
      const isText = (tag & FORM) === TEXT;
      if ((tag & SPECIAL) === 0 || (isText && traits.escapes === "json")) {
        if ((tag & FORM) >= ABSENT) return -1;
        if (isText) bytes[at++] = QUOTE;
        at = copyWords(words, at, source, start, end);
        if (isText) bytes[at++] = QUOTE;
      } else {
        at = isText ? escapeText(bytes, at, cells, cell) : -1;
        if (at < 0) return -1;
      }
    }
    if (at === opening) return -1;
    // It takes the place of the first key's comma.
    bytes[opening] = OPENING_BRACE;
    bytes[at] = CLOSING_BRACE;
    return at + 1;
  }

  private spellRecord(record: number, keys: readonly MemberKey[], disclosure: Disclosure): number {
    const { writer } = this;
    const { batch } = this.cells;
    let at = this.length;
    for (let field = 0, cell = record * batch.width; field < batch.width; field++, cell++) {
      if (batch.tags[cell] === ABSENT) continue;
      at = writer.key(at, keys[field]);
      const isEmpty = batch.tags[cell] === NULL || batch.bounds[2 * cell] === batch.bounds[2 * cell + 1];
      at = !isEmpty && disclosure.hidesField(field) ? writer.string(at, WITHHELD) : writer.cell(at, cell);
    }
    const late = (batch.late.get(record) ?? []).map((member) =>
      disclosure.hidesKey(member.key) ? { ...member, json: JSON.stringify(WITHHELD) } : member,
    );
    return writer.close(this.length, writer.text(at, lateMembersText(late)), OPENING_BRACE);
  }
}
