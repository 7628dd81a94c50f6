import { Decimal, POWERS_OF_TEN } from "../../values/decimal";
import { CalendarDate } from "../../values/temporal";
import type { Value } from "../../values/value";
import { TextIndex } from "../text-index";
import { belongsTo, type Segments, segmentOf } from "./segments";

/** Two decimals whose coefficients are below this never share a double. */
export const DISTINCT_AS_DOUBLE = 1e15;

/** 32 MiB for one column. A table too large for that is evaluated rule by rule. */
const MAX_WORDS = 8 << 20;

export function wordsFor(rules: number): number {
  return Math.max(1, Math.ceil(rules / 32));
}

/** After a row's words stand the first of them that has a bit, and the one past the last. */
function markExtent(bits: Int32Array, row: number, words: number): void {
  let [first, end] = [0, words];
  while (first < end && bits[row + first] === 0) first++;
  while (end > first && bits[row + end - 1] === 0) end--;
  bits[row + words] = first;
  bits[row + words + 1] = end;
}

/**
 * For each segment of one input, the rules whose cell may match it, as a row of bits. Each `row…` method gives the
 * row's offset in `bits`; those that work without a boxed value give -1 where they cannot be sure.
 */
export class ColumnIndex {
  readonly bits: Int32Array;
  /** The row for a value of another kind than the cells': every rule, and each cell is then evaluated. */
  readonly foreignRow: number;
  private readonly nullRow: number;
  /** From one row to the next: its words, and the two of its extent. */
  readonly stride: number;
  private readonly texts: TextIndex;
  /** The points between the segments. */
  readonly doubles: Float64Array;
  /** A decimal whose units are below this in size can be compared with the points as a double. */
  readonly exactBelow: number;

  static fits(segments: Segments): boolean {
    return segments.count * wordsFor(segments.cells.length) <= MAX_WORDS;
  }

  constructor(readonly segments: Segments) {
    const { count, cells, points } = segments;
    const words = wordsFor(cells.length);
    const stride = words + 2;
    this.stride = stride;
    this.nullRow = (count + 1) * stride;
    this.foreignRow = (count + 2) * stride;
    const bits = new Int32Array((count + 3) * stride);
    // Each cut flips its rule's bit from there on.
    for (const [rule, cell] of cells.entries()) {
      const [word, bit] = [rule >> 5, 1 << (rule & 31)];
      for (const cut of cell?.runs ?? [0]) bits[cut * stride + word] ^= bit;
      if (cell?.matchesNull ?? true) bits[this.nullRow + word] |= bit;
      bits[this.foreignRow + word] |= bit;
    }
    for (let at = stride; at < count * stride; at++) bits[at] ^= bits[at - stride];
    for (let row = 0; row < bits.length; row += stride) markExtent(bits, row, words);
    this.bits = bits;
    this.texts = new TextIndex(points);
    this.doubles = Float64Array.from(points, (point) => (point instanceof CalendarDate ? point.days : Number(point)));
    const areExact = points.every((point) => !(point instanceof Decimal) || Math.abs(point.units) < DISTINCT_AS_DOUBLE);
    this.exactBelow = areExact ? DISTINCT_AS_DOUBLE : 0;
  }

  row(value: Value): number {
    if (value === null) return this.nullRow;
    if (!belongsTo(this.segments.domain, value)) return this.foreignRow;
    if (typeof value === "string") return this.rowOfPoint(this.texts.find(value));
    const row = value instanceof Decimal ? this.rowOfDecimal(value.units, value.scale) : -1;
    return row >= 0 ? row : segmentOf(this.segments, value) * this.stride;
  }

  private rowOfPoint(point: number): number {
    return point < 0 ? 0 : (2 * point + 1) * this.stride;
  }

  rowOfBytes(words: DataView, start: number, end: number): number {
    return this.rowOfPoint(this.texts.findBytes(words, start, end));
  }

  private segmentOfDouble(value: number): number {
    const { doubles } = this;
    // The step is arithmetic, not a branch: with unordered data a branch is mispredicted half the time.
    let low = 0;
    for (let size = doubles.length; size > 1; size -= size >> 1) {
      low += (size >> 1) & -Number(doubles[low + (size >> 1)] <= value);
    }
    if (doubles.length === 0) return 0;
    return 2 * low + Number(doubles[low] <= value) + Number(doubles[low] < value);
  }

  rowOfDecimal(units: number, scale: number): number {
    if (!(Math.abs(units) < this.exactBelow)) return -1;
    return this.segmentOfDouble(units / POWERS_OF_TEN[scale]) * this.stride;
  }

  rowOfDays(days: number): number {
    return Number.isNaN(days) ? -1 : this.segmentOfDouble(days) * this.stride;
  }

  rowOfEstimate(value: number, error: number): number {
    const segment = this.segmentOfDouble(value - 2 * error);
    const sure = error >= 0 && segment % 2 === 0 && segment === this.segmentOfDouble(value + 2 * error);
    return sure && !Number.isNaN(value) ? segment * this.stride : -1;
  }
}
