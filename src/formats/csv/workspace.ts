import { instantiate } from "../../values/bytes/web-assembly";
import { BATCH_MEMORY, type BatchMemory } from "../batch";
import { BACKSLASH, HASH, LOWER_CASE, QUOTE } from "../bytes/ascii";
import { EDGES, edgesOf } from "../cells/text-guesses";
import type { RecordShape } from "./dialect";
import binary from "./regular-rows.wat";

const MOST_CELLS = 131_072;
/** Whole blocks and words are loaded past the last byte. */
const SLACK = 256;
/** Equals no byte and no length. */
const NEVER = -1;

interface RegularRows {
  readonly at: { value: number };
  readonly line: { value: number };
  readonly edges: { value: number };
  configure(...parameters: (number | bigint)[]): void;
  mark(from: number, to: number, delimiter: number, marks: number): void;
  scan(...parameters: number[]): number;
}

/** A place in a batch: the next row's first byte, its line after the batch's first, and its record's number. */
export interface Cursor {
  at: number;
  line: number;
  count: number;
}

const aligned = (size: number): number => Math.ceil(size / 64) * 64;

/** The memory of a batch, which JavaScript and WebAssembly share. */
export class Workspace {
  /** `capacity` bytes of the file, and then room for their cells in UTF-8. */
  readonly bytes: Buffer;
  readonly bounds: Int32Array;
  readonly tags: Uint8Array;
  readonly lines: Int32Array;
  /** Where each record begins. */
  readonly starts: Int32Array;
  /** How many records fit. */
  readonly room: number;
  private readonly regular: RegularRows | undefined;
  private readonly marks: number;
  private edges = 0;

  constructor(
    readonly capacity: number,
    private readonly shape: RecordShape,
    accelerate: boolean,
    /** Only for a capacity and shape that `fitsBatchMemory`. */
    readonly offered?: BatchMemory,
  ) {
    this.room = Math.ceil(Math.min(MOST_CELLS, capacity) / shape.width);
    const cells = this.room * shape.width;
    let size = offered?.spare ?? 0;
    const place = (length: number): number => {
      size += aligned(length);
      return size - aligned(length);
    };
    const byteCount = 4 * capacity + SLACK;
    const [, bounds, tags] = offered
      ? [0, offered.bounds, offered.tags]
      : [byteCount, 8 * cells, cells + SLACK].map(place);
    this.marks = place(capacity / 8 + SLACK);
    const [lines, starts] = [4 * this.room, 4 * this.room].map(place);

    const { stringFields = [] } = shape;
    const [edgeTable, strings] = [EDGES.length, 4 * stringFields.length].map(place);

    // Only the first of a run of bytes above 127 is marked, so such a delimiter could be missed.
    const hasAsciiDelimiter = shape.delimiter.length === 1 && shape.delimiter.charCodeAt(0) < 0x80;
    const isPlain = hasAsciiDelimiter && shape.spaces === "none" && !shape.hasBrackets;
    const shared = accelerate && isPlain ? instantiate(binary, offered?.memory ?? size) : undefined;
    const buffer = shared?.buffer ?? offered?.memory.buffer ?? new ArrayBuffer(size);
    this.regular = shared?.exports as RegularRows | undefined;
    new Uint8Array(buffer).set(EDGES, edgeTable);
    new Int32Array(buffer, strings, stringFields.length).set(stringFields.map((field) => 8 * field));
    this.configure(edgeTable, strings, strings + 4 * stringFields.length);
    this.bytes = Buffer.from(buffer, 0, byteCount);
    this.bounds = new Int32Array(buffer, bounds, 2 * cells);
    this.tags = new Uint8Array(buffer, tags, cells);
    this.lines = new Int32Array(buffer, lines, this.room);
    this.starts = new Int32Array(buffer, starts, this.room);
  }

  /** Whether a BatchMemory has room for a workspace like this one. Its spare stretch then has enough too. */
  get fitsBatchMemory(): boolean {
    return this.bytes.length <= BATCH_MEMORY.bytes && this.tags.length + SLACK <= BATCH_MEMORY.cells;
  }

  /** Tells the scanner which rows to leave to JavaScript, and which cells' edges to look at. */
  private configure(edgeTable: number, strings: number, stringsEnd: number): void {
    const { quote, escape: escapes, quoting, width, header, rule, logFields } = this.shape;
    const heading = header?.cells[0];
    const [start, mask] = [Buffer.alloc(8), Buffer.alloc(8)];
    mask.fill(~LOWER_CASE & 0xff, 0, start.write(heading ?? "", "latin1"));
    // biome-ignore format: grouped as in regular-rows.wat
    this.regular?.configure(
      quote === "none" ? NEVER : QUOTE, escapes === "backslash" ? BACKSLASH : NEVER, quoting ? width - 1 : 2 ** 31 - 1,
      logFields ? HASH : (rule ?? NEVER), header?.text.length ?? NEVER, Buffer.from(header?.text ?? "", "latin1").reduce((sum, byte) => sum + byte, 0),
      heading?.length ?? NEVER, start.readBigInt64LE(), mask.readBigInt64LE(),
      edgeTable, strings, stringsEnd,
    );
  }

  get isAccelerated(): boolean {
    return this.regular !== undefined;
  }

  /** Does for a record that JavaScript has split what the WebAssembly scanner does for its own. */
  lookAtEdges(record: number): void {
    const { bytes, bounds, shape } = this;
    for (const field of shape.stringFields ?? []) {
      const cell = record * shape.width + field;
      this.edges |= edgesOf(bytes, bounds[2 * cell], bounds[2 * cell + 1]);
    }
  }

  /** Whether the declared strings since the last call had none of EDGES' bytes at their edges. */
  takePlainEdges(): boolean {
    const edges = this.edges | (this.regular?.edges.value ?? 0);
    this.edges = 0;
    if (this.regular) this.regular.edges.value = 0;
    return edges === 0 && this.shape.stringFields !== undefined;
  }

  /** Call whenever the first `length` bytes have changed. */
  prepare(length: number): void {
    this.regular?.mark(0, aligned(length), this.shape.delimiter.charCodeAt(0), this.marks);
  }

  /** Moves the cursor over the regular rows that begin before `stop`, end before `limit` and are at most `longest`. */
  scanRegular(cursor: Cursor, stop: number, limit: number, longest: number): void {
    const { regular, shape } = this;
    if (!regular) return;
    regular.at.value = cursor.at;
    regular.line.value = cursor.line;
    // biome-ignore format: grouped as in regular-rows.wat
    cursor.count = regular.scan(
      stop, limit, cursor.count, this.room,
      shape.delimiter.charCodeAt(0), shape.width, shape.widest, Math.min(longest, limit),
      this.marks, this.bounds.byteOffset, this.tags.byteOffset, this.lines.byteOffset, this.starts.byteOffset,
    );
    cursor.at = regular.at.value;
    cursor.line = regular.line.value;
  }
}
