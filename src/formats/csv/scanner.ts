import { DataError } from "../../diagnostics/errors";
import { ABSENT, type Batch, type BatchMemory, ESCAPED, type LateMember, type Malformed } from "../batch";
import { endsLine, LINE_FEED, QUOTE } from "../bytes/ascii";
import { WINDOWS_1252 } from "../bytes/code-page";
import { type Encoding, UTF_8 } from "../bytes/encoding";
import { sourceOf } from "../bytes/memory-source";
import { type ByteSource, INPUT_LIMITS, type InputOptions, optionName } from "../input";
import type { ReadLog } from "../read-log";
import { BACKSLASHED, removeEscapes } from "./backslashes";
import { CellEncoding } from "./cell-encoding";
import type { RecordShape } from "./dialect";
import { doubtfulLastText, findFooter, startOfLastLines } from "./footer";
import { recordTooLong, unclosedQuote } from "./refusals";
import { RowJudge } from "./row-judge";
import { type Reach, RowReader } from "./row-reader";
import type { RowSplitter } from "./row-splitter";
import { CSV_TRAITS } from "./traits";
import { type Cursor, Workspace } from "./workspace";

const BATCH_BYTES = 512 << 10;
const FOOTER_BYTES = 8 << 10;
const NO_BYTES = sourceOf(Buffer.alloc(0));
const NO_MEMBERS: ReadonlyMap<number, readonly LateMember[]> = new Map();

export interface ScanSetting {
  readonly shape: RecordShape;
  /** UTF-8 or a code page. */
  readonly encoding: Encoding;
  /** The line on which the source begins. */
  readonly line: number;
  /** Only rows that begin within this many bytes are read. */
  readonly length?: number;
  readonly batchBytes?: number;
  /** Notes are looked for this close to the end of the input. */
  readonly footerBytes?: number;
  /** False leaves out WebAssembly, which a small input does not repay. */
  readonly accelerate?: boolean;
  /** One that was made for the same shape, to be used again. */
  readonly workspace?: Workspace;
}

/** Why a batch ended: it has no room, it needs more bytes, or there are no more rows. */
type Pause = "full" | "hungry" | "done";

function isSimple({ count, weight, innerLines, hasStrayQuote }: RowSplitter, { width }: RecordShape): boolean {
  return count === width && weight > 0 && innerLines === 0 && !hasStrayQuote;
}

/** Such a row is no whole record, whatever the first rows have shown of quotes and of delimiters at their ends. */
function isPlainlyRagged(
  { count, filled, end }: RowSplitter,
  { width }: RecordShape,
  bytes: Buffer,
  start: number,
): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === QUOTE) return false;
  return count < width || filled > width;
}

/** Cuts the rows below a header into batches. The buffer is always filled, so they do not depend on the chunking. */
export class Scanner {
  private readonly cells: CellEncoding;
  private madeReader: RowReader | undefined;
  private readonly judge: RowJudge;
  private readonly longest: number;
  private readonly cursor: Cursor = { at: 0, line: 0, count: 0 };
  private malformed = new Map<number, Malformed>();
  /** The cells of this batch that hold backslash escapes. */
  private readonly backslashed: number[] = [];
  private space: Workspace;
  private offered: BatchMemory | undefined;
  /** The offset in the source of the buffer's first byte, and the line from which the cursor counts. */
  private base = 0;
  private firstLine: number;
  private filled = 0;
  private ended = false;
  /** Some row was neither an empty line, nor simply a record, nor plainly ragged, so what became of it may depend on what detection has found. */
  private metOddRow = false;

  constructor(
    private readonly source: ByteSource,
    private readonly setting: ScanSetting,
    private readonly log: ReadLog,
    private readonly options: InputOptions,
  ) {
    this.cells = new CellEncoding(setting.encoding, options);
    this.judge = new RowJudge(setting.shape, log, options, (bytes, start, end) => this.cells.decode(bytes, start, end));
    this.longest = options.limits?.recordBytes ?? INPUT_LIMITS.recordBytes;
    this.firstLine = setting.line;
    this.space =
      setting.workspace ?? new Workspace(setting.batchBytes ?? BATCH_BYTES, setting.shape, setting.accelerate ?? true);
  }

  /** All of `rows`, which must fit the workspace, as one batch. Undefined where some row is odd. */
  static plainBatch(rows: Buffer, setting: ScanSetting, log: ReadLog, options: InputOptions): Batch | undefined {
    const scanner = new Scanner(NO_BYTES, setting, log, options);
    const { space } = scanner;
    space.bytes.set(rows);
    scanner.filled = rows.length;
    if (rows[rows.length - 1] !== LINE_FEED) space.bytes[scanner.filled++] = LINE_FEED;
    scanner.ended = true;
    // WebAssembly takes a row only if it may see a byte after its line end.
    space.bytes[scanner.filled] = 0;
    space.prepare(scanner.filled + 1);
    const isPlain = scanner.scan(scanner.filled + 1) === "done" && !scanner.metOddRow && scanner.cursor.count > 0;
    const ragged = scanner.malformed.size;
    const batch = isPlain ? scanner.batch() : undefined;
    if (!batch) space.takePlainEdges();
    return batch?.malformed.size === ragged ? batch : undefined;
  }

  /** It is made for the first row that WebAssembly leaves. */
  private get reader(): RowReader {
    this.madeReader ??= new RowReader(this.setting.shape);
    return this.madeReader;
  }

  /** The offset in the source of the next row. */
  get position(): number {
    return this.base + this.cursor.at;
  }

  get line(): number {
    return this.firstLine + this.cursor.line;
  }

  get encoding(): Encoding {
    return this.cells.encoding;
  }

  private get isAtEnd(): boolean {
    return this.ended && this.cursor.at === this.filled;
  }

  async *batches(): AsyncGenerator<Batch> {
    for (let pause: Pause = "hungry"; pause !== "done"; ) {
      if (pause === "hungry") await this.refill();
      pause = this.scan();
      if (this.cursor.count > 0) yield this.batch();
    }
  }

  private async refill(): Promise<void> {
    const { cursor, setting, space } = this;
    const kept = this.filled - cursor.at;
    // Doubling keeps the work on a long record linear.
    const wanted = Math.max(setting.batchBytes ?? BATCH_BYTES, Math.min(2 * kept, Math.max(kept, this.longest) + 64));
    if (wanted > space.capacity) this.space = new Workspace(2 * wanted, setting.shape, space.isAccelerated);
    else if (this.offered !== space.offered && space.fitsBatchMemory)
      this.space = new Workspace(space.capacity, setting.shape, space.isAccelerated, this.offered);
    space.bytes.copy(this.space.bytes, 0, cursor.at, this.filled);
    this.base += cursor.at;
    cursor.at = 0;
    for (this.filled = kept; this.filled < wanted && !this.ended; ) {
      const count = await this.source.read(this.space.bytes, this.filled, wanted - this.filled);
      this.filled += count;
      this.ended = count === 0;
    }
    this.space.prepare(this.filled);
  }

  private scan(visible: number = this.filled): Pause {
    const { cursor, space, filled } = this;
    this.firstLine += cursor.line;
    cursor.line = cursor.count = 0;
    // A map that is cleared links its old entries to its new ones, so V8 keeps them all until a full collection.
    if (this.malformed.size > 0) this.malformed = new Map();
    const last = (this.setting.length ?? Number.POSITIVE_INFINITY) - this.base;
    const stop = Math.max(0, Math.min(filled, last));
    // From here on a row may begin the notes, which is only known once the input has ended.
    const tail = Math.max(0, filled - (this.setting.footerBytes ?? FOOTER_BYTES));
    const footer = this.statedFooter(tail);
    for (;;) {
      space.scanRegular(cursor, Math.min(stop, tail), visible, this.longest);
      if (cursor.at >= last || this.isAtEnd) return "done";
      if (cursor.at >= tail && !this.ended) return "hungry";
      if (cursor.at >= footer) return this.passStatedFooter();
      const pause = cursor.count === space.room ? "full" : this.scanRow(cursor.at >= tail);
      if (pause) return pause;
    }
  }

  /** Where the lines of `skipFooter` begin, once the input has ended. */
  private statedFooter(tail: number): number {
    const { skipFooter, name } = this.options;
    if (!skipFooter || !this.ended) return Number.POSITIVE_INFINITY;
    const start = startOfLastLines(this.space.bytes, this.cursor.at, this.filled, skipFooter);
    if (start >= tail && (start > this.cursor.at || this.filled - start < FOOTER_BYTES)) return start;
    const message = `The lines of ${optionName(this.options, "skipFooter")} must lie within the last ${FOOTER_BYTES >> 10} KiB of the file.`;
    throw new DataError("limit", message, { file: name });
  }

  private passStatedFooter(): Pause {
    const { cursor, filled } = this;
    const lines = this.space.bytes.toString("latin1", cursor.at, filled).split(/\r\n?|\n/);
    this.log.skip(this.line, lines.at(-1) === "" ? lines.length - 1 : lines.length, "skip");
    cursor.at = filled;
    cursor.line += lines.length - 1;
    return "done";
  }

  /** The reader sees no further than the longest row and its line end, however much the buffer happens to hold. */
  private reachFrom(start: number): Reach {
    const { filled, ended } = this;
    const furthest = start + this.longest + 2;
    return { limit: Math.min(filled, furthest), isLast: ended && filled < furthest, isCapped: filled >= furthest };
  }

  private scanRow(isNearEnd: boolean): Pause | undefined {
    const { cursor, reader, options } = this;
    const { bytes } = this.space;
    const reach = this.reachFrom(cursor.at);
    const outcome = reader.split(bytes, cursor.at, reach);
    const { row } = reader;
    const isTooLong = outcome === "row" ? row.end - cursor.at > this.longest : reach.isCapped;
    if (outcome === "unclosed" || isTooLong) {
      // The records before it come first, as one of them may be the first to fail.
      if (cursor.count > 0) return "full";
      const line = this.line + (row.inQuotes ? row.lines : 0);
      if (outcome === "unclosed") throw unclosedQuote(options, line);
      throw recordTooLong(options.name, line, this.longest, row.inQuotes);
    }
    if (outcome === "more") return "hungry";

    // `pad` says that records are ragged, so any of these may be one.
    const looksForNotes = isNearEnd && !options.pad && options.skipFooter === undefined;
    if (looksForNotes && (row.weight <= 1 || row.count < this.setting.shape.width) && this.passNotes())
      return undefined;
    if (reader.guess) this.log.note({ kind: reader.guess, line: this.line });
    const kind = this.judge.judge(bytes, cursor.at, row, this.line);
    const isSimpleRecord = kind === "record" && !reader.guess && isSimple(row, this.setting.shape);
    this.metOddRow ||=
      !isSimpleRecord &&
      row.end > cursor.at &&
      (kind === "skipped" || !isPlainlyRagged(row, this.setting.shape, bytes, cursor.at));
    if (kind !== "skipped") this.keepRow(kind === "record" ? undefined : kind.reason);
    cursor.at = row.next;
    cursor.line += row.lines;
    return undefined;
  }

  private passNotes(): boolean {
    const { cursor, space, filled, log } = this;
    const decode = (start: number, end: number): string => this.cells.decode(space.bytes, start, end);
    const footer = findFooter(space.bytes, [cursor.at, filled], this.setting.shape, decode);
    if (!footer) return false;
    const { rows, doubt } = footer;
    if (doubt) log.note({ kind: "notes-skipped", line: this.line + doubt.linesAbove, text: doubt.text });
    for (const { lines, reason } of rows) {
      log.skip(this.line, lines, reason);
      cursor.line += lines;
    }
    if (!endsLine(space.bytes.subarray(0, filled), filled - 1)) cursor.line--;
    cursor.at = filled;
    return true;
  }

  /** With a `reason`, it is a malformed record. */
  private keepRow(reason: string | undefined): void {
    const { cursor } = this;
    const { row } = this.reader;
    const { bytes, bounds, tags, lines, starts } = this.space;
    const { width, delimiter } = this.setting.shape;
    const record = cursor.count++;
    lines[record] = cursor.line;
    starts[record] = cursor.at;
    if (reason)
      this.malformed.set(record, {
        reason,
        withoutValues: reason,
        text: this.cells.decode(bytes, cursor.at, row.end),
        delimiter,
      });
    const present = reason ? 0 : row.count;
    for (let field = 0, cell = record * width; field < width; field++, cell++) {
      bounds[2 * cell] = field < present ? row.bounds[2 * field] : row.end;
      bounds[2 * cell + 1] = field < present ? row.bounds[2 * field + 1] : row.end;
      tags[cell] = field < present ? row.tags[field] : ABSENT;
      if (tags[cell] & BACKSLASHED) this.backslashed.push(cell);
    }
    this.space.lookAtEdges(record);
  }

  private batch(): Batch {
    const { cursor, space, malformed, firstLine, log } = this;
    const { bytes, bounds, tags, lines, starts } = space;
    const { count } = cursor;
    const { shape } = this.setting;
    const length = this.cells.apply(space, [count, cursor.at, this.filled], {
      reject: (record, reason) => {
        const { reader } = this;
        reader.split(bytes, starts[record], this.reachFrom(starts[record]));
        const text = this.cells.decode(bytes, starts[record], reader.row.end);
        if (!malformed.has(record)) malformed.set(record, { reason, withoutValues: reason, text, isGarbled: true });
      },
      guess: (record, kind, mark) => log.note({ kind, line: firstLine + lines[record], mark }),
    });
    // A no-break space has other bytes in other code pages, and an escape may stand for a tab.
    const isAsScanned = this.backslashed.length === 0 && [UTF_8, WINDOWS_1252].includes(this.encoding.name);
    const hasPlainEdges = space.takePlainEdges() && isAsScanned;
    for (const cell of this.backslashed.splice(0)) {
      bounds[2 * cell + 1] = removeEscapes(
        bytes,
        bounds[2 * cell],
        bounds[2 * cell + 1],
        shape,
        (tags[cell] & ESCAPED) !== 0,
      );
      tags[cell] &= ~(BACKSLASHED | ESCAPED);
    }
    const { width } = shape;
    const batch: Batch = {
      traits: CSV_TRAITS,
      log,
      bytes,
      length,
      count,
      width,
      bounds,
      tags,
      firstLine,
      lines,
      hasPlainEdges,
      offerMemory: (memory) => {
        this.offered = memory;
      },
      malformed,
      late: NO_MEMBERS,
    };
    const doubt = this.options.skipFooter === undefined ? doubtfulLastText(batch) : undefined;
    log.lastRecord = { line: firstLine + lines[count - 1], doubt };
    return batch;
  }
}
