import { ESCAPED, FALSE, NESTED, NON_ASCII, NULL, NUMBER, SPECIAL, TEXT, TRUE } from "../batch";
import {
  BACKSLASH,
  CAPITAL_I,
  CAPITAL_N,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  LETTER_E,
  LETTER_F,
  LETTER_N,
  LETTER_T,
  LETTER_U,
  LINE_FEED,
  LOWER_CASE,
  MINUS,
  NINE,
  OPEN_ARRAY,
  OPEN_OBJECT,
  PLUS,
  POINT,
  QUOTE,
  RETURN,
  SPACE,
  TAB,
  ZERO,
} from "../bytes/ascii";

/** What a scan gives in place of a position where the JSON is wrong, or is not all there yet. */
export const BROKEN = -1;

export type Expected =
  | "value"
  | "key"
  | "colon"
  | "digit"
  | "word"
  | "escape"
  | "closing quote"
  | "more of the array"
  | "more of the object"
  | "record"
  | "line end"
  | "less nesting";

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of Buffer.from(characters)) set[byte] = 1;
  return set;
}

const NO_BYTES = Buffer.alloc(0);
const NO_VIEW = new DataView(NO_BYTES.buffer);

const SHORT_ESCAPES = byteSet('"\\/bfnrt');
const HEX_DIGITS = byteSet("0123456789abcdefABCDEF");

/**
 * The first byte from `start` on that ends a string or changes its tag: a quote, comma, backslash, or one below 32
 * or above 127. Flipping bit 1 of each byte puts the quote just above the control characters.
 */
export function plainEnd(view: DataView, start: number): number {
  for (let at = start; ; at = (at + 4) | 0) {
    const word = view.getInt32(at, true);
    // A subtraction sets the top bit of a byte that is too small. Its borrow can only mark bytes after that one.
    const low = (word ^ 0x02020202) - 0x21212121;
    const marks = (word | low | ((word ^ 0x2c2c2c2c) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & 0x80808080;
    if (marks !== 0) return (at + ((31 - Math.clz32(marks & -marks)) >> 3)) | 0;
  }
}

/**
 * Checks JSON as strictly as `JSON.parse` does, but for NaN and Infinity, and builds nothing. Each scan takes the position of a token's first
 * byte and gives the one after its last, or BROKEN. The bytes must end in a Window's padding.
 */
export class Tokens {
  bytes: Buffer = NO_BYTES;
  view: DataView = NO_VIEW;
  /** The cell tag of the last value. */
  tag = 0;
  /** Set where a scan met NaN or Infinity, which Python writes. They are tagged NULL. The caller clears it. */
  metNonFinite = false;
  /** Set where a string within an array or object has a space at one end. The caller clears it. */
  metPadding = false;
  /** Line ends passed since the caller last cleared this. */
  lines = 0;
  /** Where and why the last scan that was BROKEN stopped. */
  brokenAt = 0;
  expected: Expected = "value";
  /** For each open bracket, the byte that closes it. */
  private readonly closers: number[] = [];

  constructor(readonly nesting: number) {}

  attach(bytes: Buffer): void {
    if (bytes === this.bytes) return;
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  broken(at: number, expected: Expected): number {
    this.brokenAt = at;
    this.expected = expected;
    return BROKEN;
  }

  /** Passes white space, if there is any. */
  space(start: number): number {
    const { bytes } = this;
    for (let at = start; ; at++) {
      const byte = bytes[at];
      if (byte > SPACE) return at;
      if (byte === LINE_FEED) this.lines++;
      else if (byte === RETURN) this.lines += bytes[at + 1] === LINE_FEED ? 0 : 1;
      else if (byte !== SPACE && byte !== TAB) return at;
    }
  }

  string(start: number): number {
    const { bytes, view } = this;
    let tag = TEXT;
    let at = start + 1;
    for (;;) {
      at = plainEnd(view, at);
      const byte = bytes[at++];
      if (byte === QUOTE) break;
      if (byte > 127) tag |= NON_ASCII;
      else if (byte === COMMA) tag |= SPECIAL;
      else if (byte < SPACE) return this.broken(at - 1, "closing quote");
      else if (byte === BACKSLASH) {
        tag |= ESCAPED | SPECIAL;
        at = this.escape(at);
        if (at === BROKEN) return BROKEN;
      }
    }
    this.tag = tag;
    return at;
  }

  private escape(start: number): number {
    const { bytes } = this;
    if (bytes[start] !== LETTER_U) return SHORT_ESCAPES[bytes[start]] ? start + 1 : this.broken(start, "escape");
    for (let at = start + 1; at < start + 5; at++) if (!HEX_DIGITS[bytes[at]]) return this.broken(at, "escape");
    return start + 5;
  }

  private digits(start: number): number {
    const { bytes } = this;
    let at = start;
    while ((bytes[at] - ZERO) >>> 0 <= 9) at++;
    return at > start ? at : this.broken(at, "digit");
  }

  private number(start: number): number {
    const { bytes } = this;
    this.tag = NUMBER;
    let at = bytes[start] === MINUS ? start + 1 : start;
    if (bytes[at] === CAPITAL_I) return this.nonFinite(at, "Infinity");
    at = bytes[at] === ZERO ? at + 1 : this.digits(at);
    if (at !== BROKEN && bytes[at] === POINT) at = this.digits(at + 1);
    if (at === BROKEN || (bytes[at] | LOWER_CASE) !== LETTER_E) return at;
    return this.digits(bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
  }

  private word(start: number, word: string, tag: number): number {
    for (let index = 1; index < word.length; index++) {
      if (this.bytes[start + index] !== word.charCodeAt(index)) return this.broken(start + index, "word");
    }
    this.tag = tag;
    return start + word.length;
  }

  /** Any value but an array or an object. */
  scalar(at: number): number {
    const byte = this.bytes[at];
    if (byte === QUOTE) return this.string(at);
    if ((byte >= ZERO && byte <= NINE) || byte === MINUS) return this.number(at);
    if (byte === LETTER_N) return this.word(at, "null", NULL);
    if (byte === LETTER_T) return this.word(at, "true", TRUE);
    if (byte === LETTER_F) return this.word(at, "false", FALSE);
    if (byte === CAPITAL_N) return this.nonFinite(at, "NaN");
    return byte === CAPITAL_I ? this.nonFinite(at, "Infinity") : this.broken(at, "value");
  }

  private nonFinite(start: number, word: string): number {
    if (this.bytes[start + 1] !== word.charCodeAt(1)) return this.broken(start, "value");
    this.metNonFinite = true;
    return this.word(start, word, NULL);
  }

  /** Any value, inside `depth` brackets that count towards the limit. */
  value(at: number, depth: number): number {
    const byte = this.bytes[at];
    return byte === OPEN_OBJECT || byte === OPEN_ARRAY ? this.nested(at, this.nesting - depth) : this.scalar(at);
  }

  /** A loop and a stack, so that no nesting can overflow the call stack. */
  private nested(start: number, levels: number): number {
    const { bytes, closers } = this;
    let at = start;
    let open = 0;
    let closer = 0;
    let wantsKey = false;
    let textTags = 0;
    let spaced = false;
    for (;;) {
      let byte = bytes[at];
      if (byte <= SPACE) {
        spaced = true;
        at = this.space(at);
        byte = bytes[at];
      }
      if (wantsKey && byte !== QUOTE) return this.broken(at, "key");
      if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        if (open >= levels) return this.broken(at, "less nesting");
        closers[open++] = closer;
        wantsKey = byte === OPEN_OBJECT;
        closer = wantsKey ? CLOSE_OBJECT : CLOSE_ARRAY;
        if (bytes[++at] <= SPACE) {
          spaced = true;
          at = this.space(at);
        }
        if (bytes[at] !== closer) continue;
        wantsKey = false;
      } else {
        const first = bytes[at + 1];
        at = byte === QUOTE ? this.string(at) : this.scalar(at);
        if (at === BROKEN) return BROKEN;
        if (byte === QUOTE && !wantsKey && (first === SPACE || bytes[at - 2] === SPACE)) this.metPadding = true;
        textTags |= this.tag;
      }
      // What follows a key or a value: a colon, or closing brackets and then a comma.
      for (;;) {
        if (bytes[at] <= SPACE) {
          spaced = true;
          at = this.space(at);
        }
        byte = bytes[at++];
        if (byte !== closer || wantsKey) break;
        closer = closers[--open];
        if (open > 0) continue;
        this.tag = NESTED | (textTags & NON_ASCII) | (spaced ? SPECIAL : 0);
        return at;
      }
      if (wantsKey && byte !== COLON) return this.broken(at - 1, "colon");
      if (!wantsKey && byte !== COMMA) {
        return this.broken(at - 1, closer === CLOSE_ARRAY ? "more of the array" : "more of the object");
      }
      wantsKey = !wantsKey && closer === CLOSE_OBJECT;
    }
  }

  /** The text of the string token between two positions. */
  text(start: number, end: number): string {
    const raw = this.bytes.toString("utf8", start + 1, end - 1);
    return raw.includes("\\") ? (JSON.parse(`"${raw}"`) as string) : raw;
  }
}
