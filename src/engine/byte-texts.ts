// Text functions on UTF-8, for generated code. Each gives a position, or -1 where the function on strings must do it.

/** A result longer than this is made as a string. */
const ROOM = 1024;

/** Where one place in a rule puts its result, from position 0. */
export function resultRoom(): DataView {
  return new DataView(new ArrayBuffer(ROOM + 16));
}

export function append(into: DataView, at: number, source: DataView, start: number, end: number): number {
  if (at < 0 || end < 0 || at + end - start > ROOM) return -1;
  // Most pieces take one round, so the processor foresees where the loop ends.
  let from = start;
  do {
    into.setInt32(at + from - start, source.getInt32(from, true), true);
    into.setInt32(at + from - start + 4, source.getInt32(from + 4, true), true);
    from += 8;
  } while (from < end);
  return at + end - start;
}

export function textAt(source: DataView, start: number, end: number): string {
  return Buffer.from(source.buffer, source.byteOffset + start, end - start).toString();
}

/** Reads `-?digits` or `-?digits.digits`, of at most 15 digits. */
export class NumeralReader {
  /** Of the number that was last read. */
  scale = 0;

  /** The number's units, or NaN for any other text. */
  read(source: DataView, start: number, end: number): number {
    const first = source.getUint8(start) === 0x2d ? start + 1 : start;
    if (first >= end || end - first > 15) return Number.NaN;
    let units = 0;
    this.scale = 0;
    for (let at = first; at < end; at++) {
      const byte = source.getUint8(at);
      if (byte >= 0x30 && byte <= 0x39) units = units * 10 + byte - 0x30;
      else if (byte === 0x2e && this.scale === 0 && at > first && at < end - 1) this.scale = end - at - 1;
      else return Number.NaN;
    }
    return first > start ? 0 - units : units;
  }
}

/** Writes a string that is all ASCII from position 0. */
export function putAscii(into: DataView, text: string): number {
  if (text.length > ROOM) return -1;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127) return -1;
    into.setUint8(at, code);
  }
  return text.length;
}

/** Of a character that is not ASCII. */
export function codePointAt(source: DataView, at: number): number {
  const bytes = source.getInt32(at, true);
  const two = ((bytes & 0x1f) << 6) | ((bytes >> 8) & 0x3f);
  if ((bytes & 0x20) === 0) return two;
  const three = (two << 6) | ((bytes >> 16) & 0x3f);
  return (bytes & 0x10) === 0 ? three : ((three & 0x7fff) << 6) | ((bytes >> 24) & 0x3f);
}

/** How letters change to one case. */
export class CaseTable {
  /** By code point, its bytes in that case with the first lowest; -1 where that takes a string; 0 until it is met. */
  private readonly changed = new Int32Array(0x10000);

  /** `first` is the ASCII letter from which 26 change. */
  constructor(
    readonly first: number,
    private readonly change: (text: string) => string,
  ) {}

  bytesOf(point: number): number {
    if (this.changed[point] === 0) {
      const character = String.fromCharCode(point);
      const bytes = Buffer.from(this.change(character));
      // The small form of a sigma depends on its place in the word.
      const fits = bytes.length === Buffer.byteLength(character) && character !== "Σ";
      this.changed[point] = fits ? bytes.readUIntLE(0, bytes.length) : -1;
    }
    return this.changed[point];
  }
}

export const UPPER_CASE = new CaseTable(0x61, (text) => text.toUpperCase());
export const LOWER_CASE = new CaseTable(0x41, (text) => text.toLowerCase());

/** ASCII is changed four letters at a time, and any other character by the table. */
export function changeCase(into: DataView, source: DataView, start: number, end: number, table: CaseTable): number {
  if (end < 0 || end - start > ROOM) return -1;
  const reachesFirst = Math.imul(0x80 - table.first, 0x01010101);
  const passesLast = Math.imul(0x80 - table.first - 26, 0x01010101);
  for (let from = start; from < end; ) {
    const word = source.getInt32(from, true);
    const low = word & 0x7f7f7f7f;
    const letters = (low + reachesFirst) & ~(low + passesLast) & 0x80808080;
    into.setInt32(from - start, word ^ (letters >>> 2), true);
    const high = word & 0x80808080;
    from += high === 0 ? 4 : (31 - Math.clz32(high & -high)) >> 3;
    if (high === 0 || from >= end) continue;
    const point = codePointAt(source, from);
    const changed = point > 0xffff ? -1 : table.bytesOf(point);
    if (changed < 0) return -1;
    into.setInt32(from - start, changed, true);
    from += point < 0x800 ? 2 : 3;
  }
  return end - start;
}

/** The number of characters, or -1 where one lies beyond U+FFFF, since dialects count those differently. */
export function characterCount(source: DataView, start: number, end: number): number {
  if (end < 0) return -1;
  let count = end - start;
  for (let at = start; at < end; at += 4) {
    const word = source.getInt32(at, true) << (8 * Math.max(0, at + 4 - end));
    if ((word & (word << 1) & (word << 2) & (word << 3) & 0x80808080) !== 0) return -1;
    count -= Math.imul((word & ~(word << 1) & 0x80808080) >>> 7, 0x01010101) >>> 24;
  }
  return count;
}

export function continuesCharacter(source: DataView, at: number): boolean {
  return (source.getUint8(at) & 0xc0) === 0x80;
}

/** The position after `count` code points, or `end`. */
export function afterCharacters(source: DataView, start: number, end: number, count: number): number {
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    do at++;
    while (at < end && continuesCharacter(source, at));
  }
  return at;
}

/** Where the code point begins that is counted from 1, or backwards from -1; -1 where that lies before the text. */
export function startOfPosition(source: DataView, start: number, end: number, position: number): number {
  if (position > 0) return afterCharacters(source, start, end, position - 1);
  let at = end;
  for (let left = -position; left > 0; left--) {
    if (at === start) return -1;
    do at--;
    while (at > start && continuesCharacter(source, at));
  }
  return at;
}

export function pad(
  into: DataView,
  source: DataView,
  start: number,
  end: number,
  length: number,
  fill: number,
  isLeft: boolean,
): number {
  const count = characterCount(source, start, end);
  if (count < 0) return -1;
  const missing = Math.max(0, length - count) | 0;
  const size = end - start + missing;
  if (size > ROOM) return -1;
  append(into, isLeft ? missing : 0, source, start, end);
  const first = isLeft ? 0 : end - start;
  for (let at = 0; at < missing; at++) into.setUint8(first + at, fill);
  return size;
}

/** Where the byte first stands, or `end`. It is looked for four bytes at a time. */
export function nextByte(source: DataView, start: number, end: number, byte: number): number {
  const wanted = Math.imul(byte, 0x01010101);
  for (let at = start; at < end; at += 4) {
    const others = source.getInt32(at, true) ^ wanted;
    const zeros = (others - 0x01010101) & ~others & 0x80808080;
    if (zeros !== 0) return Math.min(end, at + ((31 - Math.clz32(zeros & -zeros)) >> 3));
  }
  return end;
}

/** Where the first `length` bytes of `wanted` first stand, or -1. `length` is at least 1. */
export function search(source: DataView, start: number, end: number, wanted: DataView, length: number): number {
  const first = wanted.getUint8(0);
  const last = end - length + 1;
  for (let at = nextByte(source, start, last, first); at < last; at = nextByte(source, at + 1, last, first)) {
    let same = 1;
    while (same < length && source.getUint8(at + same) === wanted.getUint8(same)) same++;
    if (same === length) return at;
  }
  return -1;
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
}

export function afterSpace(source: DataView, start: number, end: number): number {
  let at = start;
  while (at < end && isSpace(source.getUint8(at))) at++;
  return at;
}

/** Whether a character that begins with this byte may be one of Unicode's further spaces. */
function mayBeWideSpace(lead: number): boolean {
  return lead === 0xc2 || (lead >= 0xe1 && lead <= 0xe3) || lead === 0xef;
}

/** `start` is past any ASCII space already. Gives -1 where another kind of space may be left at either end. */
export function beforeSpace(source: DataView, start: number, end: number): number {
  let at = end;
  while (at > start && isSpace(source.getUint8(at - 1))) at--;
  if (at <= start || (source.getUint8(start) | source.getUint8(at - 1)) < 0x80) return at;
  const last = startOfPosition(source, start, at, -1);
  return mayBeWideSpace(source.getUint8(start)) || mayBeWideSpace(source.getUint8(last)) ? -1 : at;
}
