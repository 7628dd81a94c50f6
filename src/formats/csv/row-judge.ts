import { HASH } from "../bytes/ascii";
import { type InputOptions, optionName } from "../input";
import type { ReadLog, SkipReason } from "../read-log";
import { BARS, type RecordShape } from "./dialect";
import { statedFields } from "./log-files";
import { otherFields } from "./refusals";
import type { RowSplitter } from "./row-splitter";
import { isRule } from "./ruled-lines";

/** In UTF-8, as Latin-1 text. A file that was joined from several may have one before each header. */
const BYTE_ORDER_MARK = "\xef\xbb\xbf";

export function asciiLowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
}

/** What a row below the header is. With a `reason`, it is a malformed record. */
export type RowKind = "record" | "skipped" | { readonly reason: string };

/**
 * Tells records from the other rows among them, and logs those that it skips. regular-rows.wat leaves to it every row
 * that it might not call a record, so the two change together.
 */
export class RowJudge {
  /** The latest wrong number of fields. */
  private miscount: { readonly count: number; readonly reason: string } | undefined;

  constructor(
    private readonly shape: RecordShape,
    private readonly log: ReadLog,
    private readonly options: InputOptions,
    private readonly decode: (bytes: Buffer, start: number, end: number) => string,
  ) {}

  /** `row` has just split the row that begins at `start`, on `line`. */
  judge(bytes: Buffer, start: number, row: RowSplitter, line: number): RowKind {
    const { shape, log } = this;
    const reason =
      row.filled === 0 ? this.emptyRow(row.end - start, row, line) : this.otherThanRecord(bytes, start, row, line);
    if (reason) {
      log.skip(line, row.innerLines + 1, reason);
      return "skipped";
    }
    const repeat = this.repeatOfHeader(bytes, start, row);
    if (repeat === "other capitals") log.note({ kind: "header-in-other-capitals", line });
    if (repeat === "other capitals" || (repeat === "same" && shape.width > 1)) {
      log.skip(line, row.innerLines + 1, "repeated header");
      return "skipped";
    }
    // In a file of one column, the heading may well be a value too.
    if (repeat) log.note({ kind: repeat === "same" ? "header-as-record" : "moved-header", line });
    const fault =
      repeat === "moved" ? "The row has the header's names in another order" : (row.fault ?? this.wrongCount(row));
    return fault ? { reason: fault } : "record";
  }

  private fits({ count, filled }: RowSplitter): boolean {
    return count >= this.shape.width && filled <= this.shape.width && count <= this.shape.widest;
  }

  /** A row with all its fields may be a record of nulls. */
  private emptyRow(length: number, row: RowSplitter, line: number): SkipReason | undefined {
    const { emptyRows } = this.options;
    const mayBeRecord = length > 0 && (this.fits(row) || this.shape.width === 1);
    if (!mayBeRecord || emptyRows === "skip") return "empty";
    if (emptyRows === "keep") return this.fits(row) ? undefined : "empty";
    this.log.note({ kind: "empty-row", line });
    return "empty";
  }

  private otherThanRecord(bytes: Buffer, start: number, row: RowSplitter, line: number): SkipReason | undefined {
    const { shape, log } = this;
    if (shape.logFields && bytes[start] === HASH) {
      const names = statedFields(bytes.toString("latin1", start, row.end));
      if (names && names.join() !== shape.logFields.join()) throw otherFields(this.options, line);
      return "comment";
    }
    const isDrawn =
      BARS.includes(shape.delimiter) && shape.spaces === "around" && (shape.isFramed || shape.rule !== undefined);
    const isOutsideFrame = shape.isFramed && row.count === 1;
    const mayBeRecord = (this.fits(row) || (this.options.pad === true && row.count < shape.width)) && !isOutsideFrame;
    // Dashes in every field may be values, unless the header too had a line under it.
    if ((!mayBeRecord || isDrawn || bytes[start] === shape.rule) && isRule(bytes, start, row.end)) {
      if ((mayBeRecord || shape.width === 1) && !isDrawn) log.note({ kind: "ruled-line", line });
      return "ruled line";
    }
    // A printed list has its title again on every page.
    if (!isOutsideFrame || this.decode(bytes, start, row.end).trimStart()[0] === this.frame()) return undefined;
    log.note({ kind: "outside-frame", line, text: this.decode(bytes, start, row.end).trim() });
    return "note";
  }

  private frame(): string {
    return Buffer.from(this.shape.delimiter, "latin1").toString();
  }

  /** The same headings may have other capitals or quotes. In another order, they are only found with the same bytes. */
  private repeatOfHeader(
    bytes: Buffer,
    start: number,
    row: RowSplitter,
  ): "same" | "other capitals" | "moved" | undefined {
    const { header, delimiter } = this.shape;
    if (header === undefined) return undefined;
    const { bounds } = row;
    const textOf = (cell: number): string => bytes.toString("latin1", bounds[2 * cell], bounds[2 * cell + 1]);
    const isHeading = (heading: string, cell: number): boolean =>
      bounds[2 * cell + 1] - bounds[2 * cell] === heading.length && asciiLowerCase(textOf(cell)) === heading;
    if (this.shape.width > 1 && !row.fault && this.fits(row) && header.cells.every(isHeading)) {
      return header.cells.every((_, cell) => header.text.includes(textOf(cell))) ? "same" : "other capitals";
    }
    const from = row.end - header.text.length;
    if (from !== start && (from !== start + 3 || bytes.toString("latin1", start, from) !== BYTE_ORDER_MARK))
      return undefined;
    const text = bytes.toString("latin1", from, row.end);
    if (text === header.text) return "same";
    const names = (line: string): string => line.split(delimiter).sort().join(delimiter);
    return names(text) === names(header.text) ? "moved" : undefined;
  }

  private wrongCount(row: RowSplitter): string | undefined {
    const { count } = row;
    const { width } = this.shape;
    if (this.fits(row) || (count < width && this.options.pad)) return undefined;
    // Rejects are grouped by their reason, which is quicker where they share the very string.
    if (this.miscount?.count !== count) this.miscount = { count, reason: this.miscountReason(count) };
    return this.miscount.reason;
  }

  private miscountReason(count: number): string {
    const { width } = this.shape;
    if (count > width)
      return `The record has ${count} fields, not ${width} (a value that holds the delimiter needs quotes)`;
    return `The record has ${count} of ${width} fields (with ${optionName(this.options, "pad: true")} the rest are null)`;
  }
}
