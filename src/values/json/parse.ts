import { Context } from "../context";
import { Decimal } from "../decimal";
import { allowNesting } from "../evaluation";
import type { Value } from "../value";
import { KeyPath } from "./key-path";

const SPACE = 0x20;
const QUOTE = 0x22;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const OPEN_ARRAY = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_ARRAY = 0x5d;
const LETTER_E = 0x65;
const LETTER_F = 0x66;
const LETTER_N = 0x6e;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const LETTER_T = 0x74;
/** Set in a letter's byte, it gives the lower case. */
const LOWER_CASE = 0x20;
/** Any 15 digits are a safe integer. */
const SAFE_DIGITS = 15;

/** Bytes that hold JSON. */
export interface JsonBytes {
  readonly bytes: Buffer;
  readonly words: DataView;
  /** The text of a stretch that is all ASCII. Cutting it from a longer string costs far less than decoding it. */
  ascii(start: number, end: number): string;
}

/** For one value alone, which is decoded whole when its first text is wanted. */
class OneValue implements JsonBytes {
  readonly words: DataView;
  private latin1: string | undefined = undefined;

  constructor(readonly bytes: Buffer) {
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  ascii(start: number, end: number): string {
    this.latin1 ??= this.bytes.toString("latin1");
    return this.latin1.slice(start, end);
  }
}

/** Builds values from JSON that is known to be valid. */
class ValueParser {
  private source: JsonBytes = new OneValue(Buffer.alloc(0));
  private bytes: Buffer = this.source.bytes;
  private end = 0;
  private at = 0;

  parse(source: JsonBytes, start: number, end: number): Value {
    this.source = source;
    this.bytes = source.bytes;
    this.end = end;
    this.at = start;
    return this.value(0);
  }

  /** Moves to the next token, and gives its first byte. */
  private peek(): number {
    let byte = this.bytes[this.at];
    while (byte <= SPACE) byte = this.bytes[++this.at];
    return byte;
  }

  private value(depth: number): Value {
    const byte = this.peek();
    if (byte === QUOTE) return this.string();
    if (byte <= NINE) return this.number();
    if (byte === OPEN_OBJECT) return this.object(depth);
    if (byte === OPEN_ARRAY) return this.array(depth);
    this.at += byte === LETTER_F ? 5 : 4;
    return byte === LETTER_N ? null : byte === LETTER_T;
  }

  private string(): string {
    const { bytes } = this;
    const start = this.at + 1;
    let at = start;
    let bits = 0;
    let escaped = false;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[++at]) {
      bits |= byte;
      if (byte === BACKSLASH) {
        escaped = true;
        at++;
      }
    }
    this.at = at + 1;
    if (escaped) return JSON.parse(bytes.toString("utf8", start - 1, at + 1)) as string;
    return bits < 128 ? this.source.ascii(start, at) : bytes.toString("utf8", start, at);
  }

  private number(): Decimal {
    const { bytes, end } = this;
    const start = this.at;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let at = first;
    let units = 0;
    let point = -1;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= NINE) units = units * 10 + (byte - ZERO);
      else if (byte === POINT) point = at;
      else break;
    }
    const exponent = at < end && (bytes[at] | LOWER_CASE) === LETTER_E;
    if (exponent) {
      at += bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? 2 : 1;
      while (at < end && bytes[at] >= ZERO && bytes[at] <= NINE) at++;
    }
    this.at = at;
    if (exponent || at - first > SAFE_DIGITS) return Decimal.parse(this.source.ascii(start, at)) as Decimal;
    return Decimal.scaled(first > start ? 0 - units : units, point < 0 ? 0 : at - point - 1);
  }

  /** Passes a comma or a closing bracket, and says whether it was a comma. */
  private continues(): boolean {
    const byte = this.peek();
    this.at++;
    return byte === COMMA;
  }

  /** Passes an opening bracket, and also the closing one where nothing stands between them. */
  private isEmpty(close: number, depth: number): boolean {
    allowNesting(depth);
    this.at++;
    if (this.peek() !== close) return false;
    this.at++;
    return true;
  }

  private array(depth: number): Value[] {
    if (this.isEmpty(CLOSE_ARRAY, depth)) return [];
    const items = [this.value(depth + 1)];
    while (this.continues()) items.push(this.value(depth + 1));
    return items;
  }

  /** Reads a key, and passes the colon after it. */
  private key(): string {
    const key = this.string();
    this.peek();
    this.at++;
    return key;
  }

  /** Passes a key. Gives nothing, and stays before the key, where no path is kept for it. */
  private follow(path: KeyPath): KeyPath | undefined {
    this.peek();
    const { words } = this.source;
    const start = this.at;
    const usual = path.follow(words, start, this.end);
    if (usual) {
      this.at = start + usual.length;
      return usual;
    }
    const longer = path.extend(this.key(), words, start, this.at);
    if (!longer) this.at = start;
    return longer;
  }

  private object(depth: number): Context {
    if (this.isEmpty(CLOSE_OBJECT, depth)) return new Context(KeyPath.empty().shape, []);
    const first = this.follow(KeyPath.empty());
    if (!first) return this.restOfObject([], depth);
    const values = new Array<Value>(first.expectedSize);
    let path = first;
    let size = 0;
    for (values[size++] = this.value(depth + 1); this.continues(); values[size++] = this.value(depth + 1)) {
      const longer = this.follow(path);
      if (!longer) return this.restOfObject(new Context(path.shape, values).entries(), depth);
      path = longer;
    }
    if (values.length > size) values.length = size;
    first.expectedSize = size;
    return new Context(path.shape, values);
  }

  private restOfObject(entries: [string, Value][], depth: number): Context {
    do {
      this.peek();
      entries.push([this.key(), this.value(depth + 1)]);
    } while (this.continues());
    return Context.from(entries);
  }
}

const parser = new ValueParser();

/**
 * The value of bytes that a reader has found to be valid JSON. Numbers keep their digits, and of two members with one
 * key the later counts. Throws a Fault for a number or a nesting that rules cannot hold.
 */
export function parseJsonValue(bytes: Buffer, start: number, end: number): Value {
  return parser.parse(new OneValue(bytes.subarray(start, end)), 0, end - start);
}

/** The same, for one of many values in the same bytes. */
export function parseJsonIn(source: JsonBytes, start: number, end: number): Value {
  return parser.parse(source, start, end);
}

/** Like `parseJsonValue`, for any text: one that is not JSON throws the SyntaxError of `JSON.parse`. */
export function parseJsonText(text: string): Value {
  JSON.parse(text);
  const bytes = Buffer.from(text);
  return parseJsonValue(bytes, 0, bytes.length);
}
