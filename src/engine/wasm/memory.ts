import { memoryOf } from "../../values/bytes/web-assembly";
import { SMALL } from "./operand";

/** Whole words are read and written past the end of what is placed. */
const SPARE_BYTES = 16;
/** For what is placed once the records are running. */
const LATER_BYTES = 4 << 20;

/** The memory of one translated function. It is laid out during the translation, and made after it. */
export class Memory {
  shared!: WebAssembly.Memory;
  bytes!: Buffer;
  words!: DataView;
  private size = 0;
  private readonly placed = new Map<ArrayBufferView, number>();

  /** The address of so many zeros. Pages that are never touched cost nothing. */
  reserve(length: number): number {
    const address = this.size;
    this.size += Math.ceil((length + SPARE_BYTES) / SPARE_BYTES) * SPARE_BYTES;
    return address;
  }

  /** As `reserve`, once the memory has been made. Gives -1 where it is full. */
  reserveLater(length: number): number {
    return this.size + length + 2 * SPARE_BYTES > this.bytes.length ? -1 : this.reserve(length);
  }

  /** The address of a copy of data that never changes. */
  place(data: ArrayBufferView): number {
    const address = this.placed.get(data) ?? this.reserve(data.byteLength);
    this.placed.set(data, address);
    return address;
  }

  /** Gives nothing where it would be too large, or the process has no WebAssembly or no address space for it. */
  make(): WebAssembly.Memory | undefined {
    if (this.size + LATER_BYTES > SMALL) return undefined;
    let memory: WebAssembly.Memory;
    try {
      memory = memoryOf(this.size + LATER_BYTES);
    } catch {
      return undefined;
    }
    this.shared = memory;
    this.bytes = Buffer.from(memory.buffer);
    this.words = new DataView(memory.buffer);
    for (const [{ buffer, byteOffset, byteLength }, address] of this.placed)
      this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return memory;
  }
}
