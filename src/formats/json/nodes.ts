// What generated code needs of NestedCells before that is loaded.
import { wordsOf } from "../../engine/text-index";

/** In place of a node, where only the parsed value can say what is there. Its tag is FAULTY. */
export const UNKNOWN = 0;
/** In place of a node, for a key that an object lacks or a position that a list lacks. Its tag is ABSENT. */
export const MISSING = 1;

/** A key and its closing quote, as words that are compared with the bytes. */
export class NestedKey {
  readonly first: number;
  readonly firstMask: number;
  /** Each further word, and a mask for its bytes that count. */
  readonly rest: Int32Array;

  constructor(key: string) {
    const [spelling, length] = [wordsOf(`${key}"`), Buffer.byteLength(key) + 1];
    const words = Array.from({ length: Math.ceil(length / 4) }, (_, word) => [
      spelling.getInt32(4 * word, true),
      (-1 >>> (8 * Math.max(0, 4 * word + 4 - length))) | 0,
    ]);
    [this.first, this.firstMask] = words[0];
    this.rest = Int32Array.from(words.slice(1).flat());
  }

  /** Nothing for a key that JSON must write with escapes. */
  static of(key: string): NestedKey | undefined {
    return JSON.stringify(key) === `"${key}"` ? new NestedKey(key) : undefined;
  }
}
