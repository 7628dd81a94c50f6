import { OutputBytes } from "../../values/bytes/output-bytes";
import { Context } from "../../values/context";
import { Decimal } from "../../values/decimal";
import { jsonText } from "../../values/json";
import { CalendarDate, DateTime, TimeOfDay } from "../../values/temporal";
import type { Value } from "../../values/value";
import { ABSENT, ESCAPED, FALSE, FORM, NESTED, NON_ASCII, NULL, NUMBER, TEMPORAL, TEXT, TRUE } from "../batch";
import { COMMA, QUOTE, TAB } from "../bytes/ascii";
import type { CellBytes } from "../cell-bytes";
import type { OutputOptions } from "../output-format";
import { compact, compacted } from "../write/cell-json";
import { writable } from "../write/writable";
import { isSignedNumber, looksLikeFormula, MAY_START_FORMULA } from "./formulas";

const EACH_BYTE = 0x01010101;
const QUOTES = QUOTE * EACH_BYTE;

/** The top bit of each of the word's bytes that is below `limit`. A byte after such a one may be marked needlessly. */
function bytesBelow(word: number, limit: number): number {
  return (word - Math.imul(limit, EACH_BYTE)) & ~word & 0x80808080;
}

/** Writes CSV or TSV fields. A field is quoted where it holds the delimiter, a quote or a line break. */
export class CsvWriter extends OutputBytes {
  escapedFormulas = 0;
  /** These count only once the record is whole, since a later field may yet make it bad. */
  escapedInRecord = 0;
  readonly quotesAll: boolean;
  private readonly hasBom: boolean;
  readonly endsInCrlf: boolean;
  private readonly needsQuotes = new Uint8Array(256);
  /** For each byte, whether a text that begins with it may have to be kept from running as a formula. */
  readonly suspect: Uint8Array;
  /**
   * Tag bits with which a cell cannot be copied unseen. Tags vouch only for commas and tabs, so else none is spared.
   */
  readonly wary: number;

  constructor(
    private readonly cells: CellBytes,
    readonly delimiter: number,
    { escapeFormulas, bom, lineEnding, quote }: OutputOptions,
  ) {
    super();
    this.quotesAll = quote === "all";
    this.hasBom = bom === true;
    this.endsInCrlf = lineEnding === "crlf";
    for (const byte of [delimiter, QUOTE, 0x0a, 0x0d]) this.needsQuotes[byte] = 1;
    this.suspect = escapeFormulas ? MAY_START_FORMULA : new Uint8Array(256);
    this.wary =
      delimiter === COMMA || delimiter === TAB ? 0xff & ~(NON_ASCII | TEMPORAL | NUMBER | TRUE | FALSE) : 0x100;
  }

  cell(at: number, cell: number): number {
    const { words, bounds, tags } = this.cells;
    const from = bounds[2 * cell];
    const awkward = ((tags[cell] | 0x100) & this.wary) | this.suspect[words.getUint8(from)];
    return awkward === 0 ? this.copy(at, words, from, bounds[2 * cell + 1]) : this.awkwardCell(at, cell);
  }

  /** `count` cells that follow one another, with delimiters between them. Plain neighbours are copied in one go. */
  copyCells(start: number, first: number, count: number): number {
    const { bytes, words, bounds, tags } = this.cells;
    const { suspect, wary, delimiter } = this;
    let at = start;
    for (let cell = first, last = first + count - 1; ; cell++) {
      const from = bounds[2 * cell];
      if (((tags[cell] | 0x100) & wary) !== 0 || suspect[bytes[from]] !== 0) at = this.awkwardCell(at, cell);
      else {
        let end = bounds[2 * cell + 1];
        while (
          cell < last &&
          bounds[2 * cell + 2] === end + 1 &&
          bytes[end] === delimiter &&
          (tags[cell + 1] & wary) === 0 &&
          suspect[bytes[end + 1]] === 0
        ) {
          end = bounds[2 * ++cell + 1];
        }
        at = this.copy(at, words, from, end);
      }
      if (cell === last) return at;
      this.bytes[at++] = delimiter;
    }
  }

  private awkwardCell(at: number, cell: number): number {
    const { bytes, words, bounds, tags, batch } = this.cells;
    const start = bounds[2 * cell];
    const end = bounds[2 * cell + 1];
    const form = tags[cell] & FORM;
    this.reserve(at, 2 * (end - start));
    if (start === end || form === NULL || form === ABSENT) return at;
    if (form === NESTED) {
      const length = compact(bytes, start, end);
      return this.fieldOfBytes(at, compacted.words, 0, length);
    }
    if (form !== TEXT) return this.copy(at, words, start, end);
    const escaped = (tags[cell] & ESCAPED) !== 0;
    if (
      (escaped && batch.traits.escapes === "json") ||
      (this.suspect[bytes[start]] !== 0 && !isSignedNumber(bytes, start, end))
    ) {
      return this.string(at, this.cells.text(cell));
    }
    return escaped ? this.quotedIfNeeded(at, words, start, end, true) : this.fieldOfBytes(at, words, start, end);
  }

  /** Text from its bytes, or -1 where it may be a formula. */
  plainText(at: number, source: DataView, start: number, end: number): number {
    if (start < end && this.suspect[source.getUint8(start)] !== 0) return -1;
    return this.fieldOfBytes(at, source, start, end);
  }

  /** The text is looked at four bytes at a time as it is copied. */
  private fieldOfBytes(at: number, source: DataView, start: number, end: number): number {
    this.reserve(at, 2 * (end - start));
    const { words } = this;
    const delimiters = Math.imul(this.delimiter, EACH_BYTE);
    let delimited = 0;
    let others = 0;
    for (let from = start; from < end; from += 4) {
      const word = source.getInt32(from, true);
      words.setInt32(at + from - start, word, true);
      const beyond = 8 * Math.max(0, from + 4 - end);
      delimited |= bytesBelow(word ^ delimiters, 1) << beyond;
      others |= (bytesBelow(word ^ QUOTES, 1) | bytesBelow(word, 0x0e)) << beyond;
    }
    if (others !== 0) return this.quotedIfNeeded(at, source, start, end, false);
    if (delimited === 0) return at + end - start;
    this.bytes[at] = QUOTE;
    const after = this.copy(at + 1, source, start, end);
    this.bytes[after] = QUOTE;
    return after + 1;
  }

  /** There must be room for twice the text. `isEscaped` says that its quotes are doubled already. */
  private quotedIfNeeded(at: number, source: DataView, start: number, end: number, isEscaped: boolean): number {
    const { bytes, needsQuotes } = this;
    let quoted = 0;
    let to = at + 1;
    for (let from = start; from < end; from++) {
      const byte = source.getUint8(from);
      quoted |= needsQuotes[byte];
      bytes[to++] = byte;
      if (byte === QUOTE && !isEscaped) bytes[to++] = QUOTE;
    }
    if (quoted === 0) return this.copy(at, source, start, end);
    bytes[at] = QUOTE;
    bytes[to] = QUOTE;
    return to + 1;
  }

  string(at: number, text: string): number {
    if (text.length > 0 && this.suspect[text.charCodeAt(0) & 0xff] !== 0 && looksLikeFormula(text)) {
      this.escapedInRecord++;
      return this.field(at, `'${text}`);
    }
    return this.field(at, text);
  }

  private field(at: number, text: string): number {
    const end = this.text(at, text);
    const { bytes, needsQuotes } = this;
    for (let from = at; from < end; from++) {
      if (needsQuotes[bytes[from]] !== 0) return this.text(at, `"${text.replaceAll('"', '""')}"`);
    }
    return end;
  }

  value(at: number, value: Value): number {
    if (typeof value === "string") return this.string(at, value);
    if (value === null) return this.text(at, "");
    if (typeof value === "boolean") return this.boolean(at, value);
    if (value instanceof Decimal && !Number.isNaN(value.units))
      return this.decimal(at, value.units, value.scale, false);
    if (value instanceof CalendarDate) return this.date(at, value.days);
    if (value instanceof DateTime || value instanceof TimeOfDay) return this.clockValue(at, value);
    writable(value);
    return this.field(at, Array.isArray(value) || value instanceof Context ? jsonText(value) : String(value));
  }

  fixedValue(at: number, value: Value, places: number): number {
    return this.text(at, (writable(value, places) as Decimal | null)?.toFixed(places) ?? "");
  }

  /** Puts the field that was just written in quotes, unless it has them already. */
  quoted(start: number, end: number): number {
    if (end > start && this.bytes[start] === QUOTE) return end;
    this.reserve(end, 2);
    const { bytes } = this;
    for (let at = end; at > start; at--) bytes[at] = bytes[at - 1];
    bytes[start] = QUOTE;
    bytes[end + 1] = QUOTE;
    return end + 2;
  }

  /** Ends a line. A lone empty field is quoted, as an empty line would be no record. */
  endRecord(start: number, end: number): number {
    let at = end === start ? this.text(end, '""') : end;
    if (this.endsInCrlf) this.bytes[at++] = 0x0d;
    this.escapedFormulas += this.escapedInRecord;
    this.bytes[at] = 0x0a;
    return at + 1;
  }

  header(names: readonly string[]): Buffer {
    const start = this.hasBom ? this.text(0, "\ufeff") : 0;
    if (names.length === 0) return Buffer.from(this.bytes.subarray(0, start));
    let at = start;
    for (const [index, name] of names.entries()) {
      if (index > 0) this.bytes[at++] = this.delimiter;
      // Readers trim a heading, unless it is quoted.
      const isSpaced = /^ | $/.test(name) && !looksLikeFormula(name);
      const end = isSpaced ? this.text(at, `"${name.replaceAll('"', '""')}"`) : this.string(at, name);
      at = this.quotesAll ? this.quoted(at, end) : end;
    }
    const end = this.endRecord(start, at);
    return Buffer.from(this.bytes.subarray(0, end));
  }
}
