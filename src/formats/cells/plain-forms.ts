// Sums up a column whose cells all have one plain form, from their bytes. It follows number-evidence.ts and
// date-evidence.ts, and test/formats/alike-inputs.test.ts holds them equal.
import { type Batch, cellText, FORM, NON_ASCII, SPECIAL, TEXT } from "../batch";
import { COMMA, MINUS, POINT, SPACE, ZERO } from "../bytes/ascii";
import type { ColumnType } from "../input";
import { isMissing } from "./missing";

const SLASH = 47;
/** Far below the lengths at which a number is rounded, or text is too long for a date. */
const [LONGEST_GROUPED, LONGEST_DATE] = [24, 48];

// What a cell shows the detector, as bits. A cell that shows nothing, such as a whole number, has none.
const NOTHING = 0;
const DECIMAL_POINT = 1;
const DECIMAL_COMMA = 2;
const ISO_DATE = 4;
/** Dates with the year last, by their separator. */
const [DASHED, DOTTED, SLASHED] = [8, 16, 32];
/** That part is above 12, so the date has no other order. */
const [DAY_FIRST, MONTH_FIRST] = [64, 128];
/** It is also a day that every month has, so the date does have that order. */
const PROVES_ORDER = 256;
const OTHER = 512;

const PLAIN_DATES = new Set([
  NOTHING,
  ISO_DATE,
  ...[DASHED, DOTTED, SLASHED].flatMap((mark) => [DAY_FIRST, MONTH_FIRST].map((order) => mark | order | PROVES_ORDER)),
]);

function afterDigits(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && (bytes[at] - ZERO) >>> 0 < 10) at++;
  return at;
}

/** 12, 12.5, 12,5 or 1.234,5. With three decimals, the mark could separate thousands. */
function numberForm(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let mark = afterDigits(bytes, first, end);
  if (mark === first) return OTHER;
  if (mark === end) return NOTHING;
  const firstMark = bytes[mark];
  if (firstMark !== POINT && firstMark !== COMMA) return OTHER;
  let next = afterDigits(bytes, mark + 1, end);
  if (next < end) {
    if (mark - first > 3 || bytes[first] === ZERO || end - start > LONGEST_GROUPED) return OTHER;
    for (; next === mark + 4 && next < end && bytes[mark] === firstMark; next = afterDigits(bytes, mark + 1, end))
      mark = next;
    if (next < end || bytes[mark] !== POINT + COMMA - firstMark) return OTHER;
  }
  const decimals = end - mark - 1;
  if (decimals === 0 || decimals === 3) return OTHER;
  return bytes[mark] === POINT ? DECIMAL_POINT : DECIMAL_COMMA;
}

/** Of one or two digits. */
function partValue(bytes: Buffer, start: number, end: number): number {
  return end - start === 1 ? bytes[start] - ZERO : 10 * (bytes[start] - ZERO) + bytes[start + 1] - ZERO;
}

/** 2026-01-31, 31.01.2026 or 1/31/2026, with any time after it. */
function dateForm(bytes: Buffer, start: number, end: number, tag: number): number {
  const firstEnd = afterDigits(bytes, start, end);
  const secondEnd = afterDigits(bytes, firstEnd + 1, end);
  const thirdEnd = afterDigits(bytes, secondEnd + 1, end);
  const mark = bytes[firstEnd];
  if (secondEnd >= end || bytes[secondEnd] !== mark) return OTHER;
  const firstDigits = firstEnd - start;
  const secondDigits = secondEnd - firstEnd - 1;
  const thirdDigits = thirdEnd - secondEnd - 1;
  if (firstDigits === 4) return mark === MINUS && secondDigits === 2 && thirdDigits >= 2 ? ISO_DATE : OTHER;
  if (firstDigits < 1 || firstDigits > 2 || secondDigits < 1 || secondDigits > 2 || thirdDigits !== 4) return OTHER;
  const hasTime = bytes[thirdEnd] === SPACE && afterDigits(bytes, thirdEnd + 1, end) > thirdEnd + 1;
  if (bytes[secondEnd + 1] === ZERO || (tag & (SPECIAL | NON_ASCII)) !== 0 || (thirdEnd < end && !hasTime))
    return OTHER;
  if (end - start > LONGEST_DATE) return OTHER;
  const separator = mark === MINUS ? DASHED : mark === POINT ? DOTTED : mark === SLASH ? SLASHED : OTHER;
  const first = partValue(bytes, start, firstEnd);
  const second = partValue(bytes, firstEnd + 1, secondEnd);
  const order = (first > 12 ? DAY_FIRST : 0) | (second > 12 ? MONTH_FIRST : 0);
  const proves = order !== 0 && Math.max(first, second) <= 28 && Math.min(first, second) >= 1;
  return separator | order | (proves ? PROVES_ORDER : 0);
}

/** ASCII without a digit or a decimal separator is wrong in every spelling. */
function isWords(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte > 127 || byte === POINT || byte === COMMA || (byte - ZERO) >>> 0 < 10) return false;
  }
  return true;
}

/** Columns of one type with the same number show the detector the same. Undefined where it must see the cells. */
export function plainFormOf(
  batch: Batch,
  field: number,
  type: ColumnType,
  nulls: readonly string[] | undefined,
): number | undefined {
  const { bytes, bounds, tags, count, width } = batch;
  const isDate = type === "date" || type === "datetime";
  let forms = NOTHING;
  for (let cell = field, cells = count * width; cell < cells && forms < OTHER; cell += width) {
    const start = bounds[2 * cell];
    const end = bounds[2 * cell + 1];
    if (start === end || (tags[cell] & FORM) !== TEXT) continue;
    const form = isDate ? dateForm(bytes, start, end, tags[cell]) : numberForm(bytes, start, end);
    if (form >= OTHER && (isWords(bytes, start, end) || isMissing(cellText(batch, cell).trim(), nulls))) continue;
    forms |= form;
  }
  const isPlain = isDate ? PLAIN_DATES.has(forms) : forms <= (type === "number" ? DECIMAL_COMMA : NOTHING);
  return isPlain ? forms : undefined;
}
