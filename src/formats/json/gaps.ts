import { CLOSE_OBJECT, COLON, COMMA, QUOTE, SPACE } from "../bytes/ascii";
import { BROKEN, type Tokens } from "./tokens";
import { PADDING } from "./window";

/** The `field` of a key that has no cell, and of the gap that ends a record. */
export const NO_FIELD = -1;
export const CLOSING = -2;

const MAX_GAPS = 1 << 15;
/** Records that serve as maps have keys without end. */
const MAX_FIELDLESS_GAPS = 1 << 12;
const MAX_ALTERNATIVES = 8;

/**
 * The bytes between two values of a record, such as `,"country": `, or from its `{` to its first value, or from its
 * last value to its `}`. Files repeat these exactly, so comparing a few words takes the place of reading a key.
 */
export class Gap {
  /** The gap that followed last time, and those that followed before. */
  next: Gap = this;
  readonly alternatives: Gap[] = [];
  isLearnt = false;
  /** The first and last word, and those between. NaN equals nothing, so until it is learnt a gap stands nowhere. */
  private first = Number.NaN;
  private last = Number.NaN;
  private readonly middle: number[] = [];

  constructor(
    readonly length: number,
    readonly key: string,
    readonly field: number,
    readonly lines: number,
  ) {}

  learn(view: DataView, at: number): void {
    const { length } = this;
    this.isLearnt = true;
    // Eight bytes are compared as one double. Should they spell NaN they never match, which costs only time.
    if (length >= 8) [this.first, this.last] = [view.getFloat64(at, true), view.getFloat64(at + length - 8, true)];
    else if (length >= 4) [this.first, this.last] = [view.getInt32(at, true), view.getInt32(at + length - 4, true)];
    else this.first = view.getInt32(at, true) & ((1 << (8 * length)) - 1);
    for (let word = 8; word < length - 8; word += 8) this.middle.push(view.getFloat64(at + word, true));
  }

  standsAt(view: DataView, at: number): boolean {
    const { length } = this;
    if (length < 8) {
      const word = view.getInt32(at, true);
      if (length < 4) return (word & ((1 << (8 * length)) - 1)) === this.first;
      return word === this.first && view.getInt32(at + length - 4, true) === this.last;
    }
    if (view.getFloat64(at, true) !== this.first || view.getFloat64(at + length - 8, true) !== this.last) return false;
    for (let word = 8; word < length - 8; word += 8) {
      if (view.getFloat64(at + word, true) !== this.middle[(word >> 3) - 1]) return false;
    }
    return true;
  }
}

/** Reads the gap at `start` in full, or gives nothing where the JSON is broken. One that ends a record has no key. */
export function readGap(
  tokens: Tokens,
  start: number,
  opens: boolean,
): { length: number; key: string | undefined; lines: number } | undefined {
  const { bytes, lines } = tokens;
  const first = tokens.space(opens ? start + 1 : start);
  let key: string | undefined;
  let end = first + 1;
  if (bytes[first] !== CLOSE_OBJECT) {
    if (!opens && bytes[first] !== COMMA) return void tokens.broken(first, "more of the object");
    const keyStart = opens ? first : tokens.space(first + 1);
    const keyEnd = bytes[keyStart] === QUOTE ? tokens.string(keyStart) : tokens.broken(keyStart, "key");
    if (keyEnd === BROKEN) return undefined;
    const colon = tokens.space(keyEnd);
    if (bytes[colon] !== COLON) return void tokens.broken(colon, "colon");
    key = tokens.text(keyStart, keyEnd);
    // A line end is left to the reader of the value, so that no gap ends between a CR and its LF.
    end = bytes[colon + 1] === SPACE ? colon + 2 : colon + 1;
  }
  const passed = tokens.lines - lines;
  tokens.lines = lines;
  return { length: end - start, key, lines: passed };
}

/** Stands nowhere. */
const NOTHING = new Gap(0, "", NO_FIELD, 0);

/** Learns which gap follows which. It only ever saves time: a gap that was not foreseen is read in full. */
export class Gaps {
  /** Precedes the first gap of a record. */
  readonly opening = new Gap(0, "", NO_FIELD, 0);
  private readonly known = new Map<string, Gap>();

  constructor(private readonly fieldOf: (key: string) => number) {}

  /** The gap at `at`, or nothing where the JSON is broken. */
  after(previous: Gap, tokens: Tokens, at: number): Gap | undefined {
    return previous.next.standsAt(tokens.view, at) ? previous.next : this.unforeseen(previous, tokens, at);
  }

  private unforeseen(previous: Gap, tokens: Tokens, at: number): Gap | undefined {
    const { alternatives } = previous;
    for (let index = 0; index < alternatives.length; index++) {
      const gap = alternatives[index];
      if (!gap.standsAt(tokens.view, at)) continue;
      alternatives[index] = previous.next;
      previous.next = gap;
      return gap;
    }
    const gap = this.read(tokens, at, previous === this.opening);
    if (gap === undefined || !gap.isLearnt) return gap;
    if (alternatives.unshift(previous.next) > MAX_ALTERNATIVES) alternatives.pop();
    previous.next = gap;
    return gap;
  }

  private read(tokens: Tokens, start: number, opens: boolean): Gap | undefined {
    const found = readGap(tokens, start, opens);
    if (!found) return undefined;
    const { length, key, lines } = found;
    const spelling = tokens.bytes.toString("latin1", start, start + length);
    const known = this.known.get(spelling);
    if (known) return known;
    const gap = new Gap(length, key ?? "", key === undefined ? CLOSING : this.fieldOf(key), lines);
    if (gap.length <= PADDING && this.known.size < (gap.field === NO_FIELD ? MAX_FIELDLESS_GAPS : MAX_GAPS)) {
      gap.learn(tokens.view, start);
      // Its own first guess would let the `{` of a record follow a value.
      gap.next = NOTHING;
      this.known.set(spelling, gap);
    }
    return gap;
  }
}
