// Matching and replacing on UTF-8, for generated code.
import type { Replacement } from "../values/pattern/replacement";
import { type CharacterSet, setExpression } from "../values/pattern/tree";
import { append, codePointAt, resultRoom } from "./byte-texts";
import { wordsOf } from "./text-index";

export const NO_MATCH = -1;
/** The pattern on strings must decide. */
export const UNDECIDED = -2;

/** A pattern that has been compiled for bytes. */
export interface BytePattern {
  /** The end of the first match from `from` on, in the text from `start` to `end`; or NO_MATCH, or UNDECIDED. */
  readonly find: (words: DataView, from: number, start: number, end: number) => number;
  /** Where the last match began, at 0, and where each capture began and ended, at twice its number; or -1. */
  readonly places: Int32Array;
}

export const IN_SET = 1;
const MAY_BE_IN_SET = 2;
const NOT_IN_SET = 3;
const FIRST_LEAD_BYTE = 0xc2;

/** One character of a pattern, for UTF-8. */
export class ByteSet {
  /** IN_SET for each of its ASCII characters, and MAY_BE_IN_SET for a byte with which a longer one may begin. */
  readonly byByte = new Uint8Array(256);
  readonly isAscii: boolean;
  private readonly expression: RegExp;
  /** For the code points up to U+FFFF that have been met. */
  private byPoint: Uint8Array | undefined = undefined;

  constructor(set: CharacterSet) {
    this.expression = setExpression(set, "");
    for (let byte = 0; byte < 128; byte++)
      if (this.expression.test(String.fromCharCode(byte))) this.byByte[byte] = IN_SET;
    // The Kelvin sign is a capital k, and the long s a small one.
    this.isAscii = !set.wide && !this.expression.test("\u212a\u017f");
    if (this.isAscii) return;
    if (set.character !== undefined && !set.ignoreCase) this.byByte[Buffer.from(set.character)[0]] = MAY_BE_IN_SET;
    else this.byByte.fill(MAY_BE_IN_SET, FIRST_LEAD_BYTE);
  }

  /** The bytes of the character at `at`, which is not ASCII; or 0 where it is not in the set. */
  widthAt(words: DataView, at: number): number {
    const point = codePointAt(words, at);
    if (point > 0xffff) return this.expression.test(String.fromCodePoint(point)) ? 4 : 0;
    this.byPoint ??= new Uint8Array(0x10000);
    if (this.byPoint[point] === 0)
      this.byPoint[point] = this.expression.test(String.fromCharCode(point)) ? IN_SET : NOT_IN_SET;
    if (this.byPoint[point] !== IN_SET) return 0;
    return point < 0x800 ? 2 : 3;
  }
}

const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));

/** `at` where `\b` matches there, and otherwise NO_MATCH. With `ignoreCase`, a byte of the Kelvin sign or the long s leaves it UNDECIDED. */
export function wordEdge(words: DataView, at: number, start: number, end: number, ignoreCase: boolean): number {
  const before = at > start ? words.getUint8(at - 1) : 0;
  const after = at < end ? words.getUint8(at) : 0;
  if (ignoreCase && (before === 0xaa || before === 0xbf || after === 0xe2 || after === 0xc5)) return UNDECIDED;
  return WORD_BYTES[before] === WORD_BYTES[after] ? NO_MATCH : at;
}

/**
 * One place in a rule that keeps its last result. A recursive function can come back to that place before the result
 * is read, so a reader first sees that `uses` is what it was.
 */
export interface Reused {
  readonly uses: number;
}

export class ByteReplacer implements Reused {
  uses = 0;
  readonly room = resultRoom();
  /** The replacement's plain texts, one after another. */
  private readonly texts: DataView;
  /** For each piece of the replacement, a capture's number or -1, and then the end of its text. */
  private readonly pieces: Int32Array;

  constructor(
    private readonly pattern: BytePattern,
    replacement: Replacement,
  ) {
    this.texts = wordsOf(replacement.filter((piece) => typeof piece === "string").join(""));
    let end = 0;
    this.pieces = Int32Array.from(
      replacement.flatMap((piece) => {
        if (typeof piece === "string") end += Buffer.byteLength(piece);
        return [typeof piece === "string" ? -1 : piece, end];
      }),
    );
  }

  /** Writes the result into `room`, and returns its length or -1. */
  replace(words: DataView, start: number, end: number): number {
    const { room, texts, pieces } = this;
    const { find, places } = this.pattern;
    this.uses = (this.uses + 1) | 0;
    let to = 0;
    for (let from = start; ; ) {
      const after = find(words, from, start, end);
      if (after === NO_MATCH) return append(room, to, words, from, end);
      if (after === UNDECIDED || after === places[0]) return -1;
      places[1] = after;
      to = append(room, to, words, from, places[0]);
      for (let piece = 0, text = 0; piece < pieces.length; text = pieces[piece + 1], piece += 2) {
        const place = 2 * pieces[piece];
        if (place < 0) to = append(room, to, texts, text, pieces[piece + 1]);
        else if (places[place] >= 0) to = append(room, to, words, places[place], places[place + 1]);
      }
      from = after;
    }
  }
}
