import type { ByteSource } from "../source";

/** Zero bytes follow the data. No token holds one, so every scan stops there, and this far may be read ahead. */
export const PADDING = 256;
export const USUAL_SIZE = 512 << 10;

/** Over thousands of files, a new buffer for each costs more than their records do. */
let spareBytes: Buffer | undefined;

/** The part of an input that is being read. */
export class Window {
  /** What stands before this has been dealt with. */
  at = 0;
  length = 0;
  /** How many bytes of the input came before `bytes`. */
  offset = 0;
  ended = false;
  bytes: Buffer = spareBytes ?? Buffer.alloc(USUAL_SIZE + PADDING);

  constructor(private readonly source: ByteSource) {
    spareBytes = undefined;
    this.bytes.fill(0, 0, PADDING);
  }

  /** Call once nothing will read its bytes again. They then serve the next window. */
  release(): void {
    if (this.bytes.length === USUAL_SIZE + PADDING) spareBytes = this.bytes;
  }

  /** Makes it hold a whole input, of less than USUAL_SIZE, in place of what it had. Its source is then never read. */
  hold(input: Buffer): void {
    this.at = 0;
    this.length = input.length;
    this.ended = true;
    this.bytes.set(input);
    this.bytes.fill(0, input.length, input.length + PADDING);
  }

  /** Moves what is left to the front. Positions that were taken before no longer hold. */
  compact(): void {
    this.bytes.copyWithin(0, this.at, this.length + PADDING);
    this.offset += this.at;
    this.length -= this.at;
    this.at = 0;
  }

  /** Reads until `wanted` bytes are left. By default that is twice as many, so a long record is rescanned seldom. */
  async refill(wanted: number = 2 * (this.length - this.at) + 1): Promise<void> {
    this.compact();
    if (wanted + PADDING > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], wanted + PADDING);
    }
    const end = Math.max(wanted, USUAL_SIZE);
    while (this.length < wanted && !this.ended) {
      const count = await this.source.read(this.bytes, this.length, end - this.length);
      this.length += count;
      this.ended = count === 0;
    }
    this.bytes.fill(0, this.length, this.length + PADDING);
  }
}
