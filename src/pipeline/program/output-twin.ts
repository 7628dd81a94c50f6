import { type Computed, constantOf, giveUp, type Operand, type Twin } from "../../engine/wasm/operand";
import type { WasmCode } from "../../engine/wasm/wasm-code";
import type { CellTwins } from "../../formats/twins/cell-twins";
import { MOST_WRITE_BYTES, TwinWriter } from "../../formats/twins/writer-twin";
import type { OutputBuffer } from "./output-buffer";

/** A record gives up where this much has been written before it in its batch. Pages that are never touched cost nothing. */
const BATCH_BYTES = 4 << 20;

/** An OutputBuffer in translated code. Its bytes move into WebAssembly's memory, where both kinds of code write to them. */
export class OutputTwin implements Twin {
  /** Those of the format's writer and its helpers. */
  readonly writerTwins: ReadonlyMap<unknown, Twin>;
  private readonly writer: TwinWriter;
  /** The addresses of three numbers: where the records end, how many they are, and the limit for that end. */
  private readonly endAt: number;
  private readonly countAt: number;
  private readonly limitAt: number;
  /** The buffer's place in memory. */
  private start = 0;
  private size = 0;
  private region: Buffer | undefined;
  private readonly added: { readonly end: Computed; readonly count: Computed };

  constructor(
    private readonly code: WasmCode,
    cells: CellTwins,
    readonly buffer: OutputBuffer,
  ) {
    this.writer = new TwinWriter(code, cells);
    this.writerTwins = buffer.writer.twins(this.writer);
    this.endAt = code.memory.reserve(12);
    [this.countAt, this.limitAt] = [this.endAt + 4, this.endAt + 8];
    const [end, count] = [code.variable("small"), code.variable("small")];
    this.added = { end, count };
    code.set(end, code.compute("small", "i32.load", this.endAt));
    code.giveUpIf(code.compute("boolean", ["i32.load", "i32.gt_u"], end, this.limitAt));
    code.atFinish(() => {
      code.perform("i32.store", this.endAt, end);
      code.perform(["i32.load", "i32.add", "i32.store"], this.countAt, count, this.countAt);
    });
  }

  readonly read = (key: Operand): Operand =>
    constantOf(key) === "length" ? this.code.compute("small", [], this.added.end) : giveUp();

  readonly write = (key: Operand, value: Operand): void =>
    constantOf(key) === "length" ? this.code.set(this.added.end, value) : giveUp();

  readonly add = (key: Operand, amount: Operand): void =>
    constantOf(key) === "count"
      ? this.code.set(this.added.count, this.code.address(this.added.count, amount))
      : giveUp();

  /** Call once all writes are known. */
  reserve(): void {
    this.size = BATCH_BYTES + (this.writer.writes + 1) * MOST_WRITE_BYTES;
    this.start = this.code.memory.reserve(this.size);
  }

  /** Call before translated code runs. Returns false where the buffer is too full for it. */
  enter(): boolean {
    const { buffer, start } = this;
    const { bytes, words } = this.code.memory;
    if (buffer.length > BATCH_BYTES) return false;
    this.region ??= bytes.subarray(start, start + this.size);
    // It may have outgrown the region, or another program may have moved it.
    if (buffer.writer.buffer.bytes !== this.region) buffer.writer.buffer.moveTo(this.region, buffer.length);
    words.setInt32(this.endAt, start + buffer.length, true);
    words.setInt32(this.countAt, buffer.count, true);
    words.setInt32(this.limitAt, start + BATCH_BYTES, true);
    return true;
  }

  /** Call once it has stopped. */
  leave(): void {
    const { words } = this.code.memory;
    this.buffer.length = words.getInt32(this.endAt, true) - this.start;
    this.buffer.count = words.getInt32(this.countAt, true);
  }
}
