import { type Computed, constantOf, giveUp, type Operand, type Twin } from "../../engine/wasm/operand";
import type { WasmCode } from "../../engine/wasm/wasm-code";
import type { CellTwins } from "../../formats/twins/cell-twins";
import { MOST_WRITE_BYTES, TwinWriter } from "../../formats/twins/writer-twin";
import type { OutputBuffer } from "./output-buffer";

/** A record gives up where this much waits before it. */
const WAITING_BYTES = 1 << 20;

/**
 * An OutputBuffer in translated code. Records are written to WebAssembly's memory, and wait there to be copied to the
 * place in the buffer that is kept free for them. That is put off until JavaScript writes a record after them.
 */
export class OutputTwin implements Twin {
  /** Those of the format's writer and its helpers. */
  readonly writerTwins: ReadonlyMap<unknown, Twin>;
  private readonly writer: TwinWriter;
  /** The addresses of three numbers: where the waiting records end, how many they are, and the limit for that end. */
  private readonly endAt: number;
  private readonly countAt: number;
  private readonly limitAt: number;
  /** The address of the waiting records, and their place in the buffer. */
  private start = 0;
  private place = 0;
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
    this.start = this.code.memory.reserve(WAITING_BYTES + this.writer.writes * MOST_WRITE_BYTES);
  }

  private get waiting(): number {
    return this.code.memory.words.getInt32(this.endAt, true) - this.start;
  }

  /** Call before translated code runs, with no records waiting. */
  begin(): void {
    const { words } = this.code.memory;
    this.place = this.buffer.length;
    words.setInt32(this.endAt, this.start, true);
    words.setInt32(this.limitAt, this.start + WAITING_BYTES, true);
  }

  /** Call whenever translated code has stopped. It leaves room for the waiting ones. */
  pause(): void {
    const { buffer, place, waiting } = this;
    buffer.writer.buffer.reserve(buffer.length, place + waiting - buffer.length);
    buffer.length = place + waiting;
  }

  /** Call after JavaScript has taken a record. */
  resume(): void {
    const { waiting } = this;
    if (this.buffer.length === this.place + waiting && waiting <= WAITING_BYTES) return;
    this.copyWaiting();
    this.begin();
  }

  end(): void {
    const { words } = this.code.memory;
    this.copyWaiting();
    this.buffer.count += words.getInt32(this.countAt, true);
    words.setInt32(this.countAt, 0, true);
  }

  private copyWaiting(): void {
    const { start, waiting } = this;
    if (waiting > 0) this.code.memory.bytes.copy(this.buffer.writer.buffer.bytes, this.place, start, start + waiting);
  }
}
