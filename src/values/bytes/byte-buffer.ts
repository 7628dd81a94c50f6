/** Each write leaves this much room after itself, for separators and for a last word that is copied whole. */
const SLACK = 64;

/** Bytes that can be read in whole words: at least 8 readable bytes follow `end`. */
export interface ByteRange {
  readonly words: DataView;
  readonly start: number;
  readonly end: number;
}

/** A growing buffer. Each method writes at a position and returns the position after what it wrote. */
export class ByteBuffer {
  bytes: Buffer;
  words: DataView;

  /** It grows to `expected` bytes in few and large steps, since memory that has not been written to costs nothing. */
  constructor(
    size: number = 4096,
    private readonly expected: number = 0,
  ) {
    this.bytes = Buffer.allocUnsafeSlow(size);
    this.words = new DataView(this.bytes.buffer);
  }

  reserve(at: number, length: number): void {
    if (at + length + SLACK > this.bytes.length) this.grow(at, at + length + SLACK);
  }

  /** Goes on in this memory, for as long as that has room. Keeps the bytes before `at`. */
  moveTo(memory: Buffer, at: number): void {
    this.bytes.copy(memory, 0, 0, at);
    this.bytes = memory;
    this.words = new DataView(memory.buffer, memory.byteOffset, memory.length);
  }

  private grow(at: number, needed: number): void {
    const { length } = this.bytes;
    const ample =
      length >= this.expected ? 2 * length : 32 * length > this.expected ? 1.1 * this.expected : 16 * length;
    this.moveTo(Buffer.allocUnsafeSlow(Math.max(Math.ceil(ample), needed)), at);
  }

  /** Reads up to 7 bytes past `end`. */
  copy(at: number, source: DataView, start: number, end: number): number {
    this.reserve(at, end - start);
    const { words } = this;
    for (let from = start, to = at; from < end; from += 8, to += 8) {
      words.setInt32(to, source.getInt32(from, true), true);
      words.setInt32(to + 4, source.getInt32(from + 4, true), true);
    }
    return at + end - start;
  }

  /** Writes the text as UTF-8. */
  text(at: number, text: string): number {
    const { length } = text;
    this.reserve(at, 3 * length);
    const { bytes } = this;
    if (length > 48) return at + bytes.write(text, at);
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return at + bytes.write(text, at);
      bytes[at + index] = code;
    }
    return at + length;
  }
}
