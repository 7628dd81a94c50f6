// Reads datetimes from bytes. Each reader takes only what is plainly right, and leaves all else to the column's reader.
import { LOCAL, SECONDS_PER_DAY } from "../../values/temporal";
import { COLON, MINUS, PLUS, POINT, SPACE, ZERO } from "../bytes/ascii";
import type { DateTimeBytes } from "../input";

const CAPITAL_T = 84;
const CAPITAL_Z = 90;
const SPACED_UTC = Buffer.from(" UTC").readInt32LE();

const FIRST_YEAR = 1900;
const YEARS = 300;
/** The day number on which each month from 1900 on begins. */
export const MONTH_STARTS = new Int32Array(YEARS * 12 + 1);
for (let months = 0; months < MONTH_STARTS.length; months++)
  MONTH_STARTS[months] = Date.UTC(FIRST_YEAR, months) / (1000 * SECONDS_PER_DAY);

/** The day number of a date from 1900 to 2199, and NaN for any other parts. */
export function nearDay(year: number, month: number, day: number): number {
  const years = year - FIRST_YEAR;
  if ((years | (month - 1) | (day - 1)) < 0 || years >= YEARS || month > 12) return Number.NaN;
  const days = MONTH_STARTS[years * 12 + month - 1] + day - 1;
  return days < MONTH_STARTS[years * 12 + month] ? days : Number.NaN;
}

/** Four ASCII digits, the first lowest, as two numbers of two digits in the halves; negative where one is no digit. */
function digitPairs(word: number): number {
  const digits = word ^ 0x30303030;
  if (((digits | (digits + 0x76767676)) & 0x80808080) !== 0) return -1;
  return (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
}

function pairsAt(words: DataView, first: number, second: number): number {
  return digitPairs(words.getUint16(first, true) | (words.getUint16(second, true) << 16));
}

/** The day number of ten characters at `start`, whose year, month and day stand at these offsets; or NaN. */
export function dayAt(
  words: DataView,
  start: number,
  yearAt: number,
  monthAt: number,
  dayOffset: number,
  separator: number,
): number {
  const between = words.getInt32(start + (yearAt === 0 ? 4 : 2), true) & 0xff0000ff;
  const years = digitPairs(words.getInt32(start + yearAt, true));
  if (between !== (separator | (separator << 24)) || years < 0) return Number.NaN;
  const rest = pairsAt(words, start + monthAt, start + dayOffset);
  return nearDay((years & 0xff) * 100 + (years >> 16), rest & 0xff, rest >> 16);
}

/** What `offsetAt` gives for bytes that are no offset. */
export const NO_OFFSET = LOCAL + 1;

/** The seconds east of UTC that the bytes up to `end` spell, as `Z`, `+01`, `+0100` or `+01:00`. */
export function offsetAt(words: DataView, at: number, end: number): number {
  const length = end - at;
  const sign = words.getUint8(at);
  if (length === 1) return sign === CAPITAL_Z ? 0 : NO_OFFSET;
  const fits = length === 6 ? words.getUint8(at + 3) === COLON : length === 5 || length === 3;
  const pairs = fits && (sign === PLUS || sign === MINUS) ? pairsAt(words, at + 1, end - 2) : -1;
  const minutes = length === 3 ? 0 : pairs >> 16;
  if (pairs < 0 || (pairs & 0xff) > 17 || minutes > 59) return NO_OFFSET;
  const seconds = (pairs & 0xff) * 3600 + minutes * 60;
  return sign === PLUS ? seconds : 0 - seconds;
}

/** What a fraction's last digit is worth in nanoseconds, by the number of its digits. */
export const NANOS_OF_DIGIT = Int32Array.from({ length: 10 }, (_, digits) => 10 ** (9 - digits));

/** `2026-01-31T08:30`, or with a space for the T, and then optionally seconds, their fraction and an offset or ` UTC`. */
export class IsoBytes implements DateTimeBytes {
  nanos = 0;
  offset = LOCAL;

  read(words: DataView, start: number, end: number): number {
    if (end - start < 16) return Number.NaN;
    const between = words.getUint8(start + 10);
    if ((between !== CAPITAL_T && between !== SPACE) || words.getUint8(start + 13) !== COLON) return Number.NaN;
    const clock = pairsAt(words, start + 11, start + 14);
    if (clock < 0 || (clock & 0xff) > 23 || clock >> 16 > 59) return Number.NaN;
    let seconds = (clock & 0xff) * 3600 + (clock >> 16) * 60;
    let at = start + 16;
    this.nanos = 0;
    if (at + 3 <= end && words.getUint8(at) === COLON) {
      const second = pairsAt(words, at + 1, at + 1) >> 16;
      if (second < 0 || second > 59) return Number.NaN;
      seconds += second;
      at += 3;
      if (at < end && words.getUint8(at) === POINT) at = this.readFraction(words, at, end);
    }
    if (at === end) this.offset = LOCAL;
    else this.offset = end - at === 4 && words.getInt32(at, true) === SPACED_UTC ? 0 : offsetAt(words, at, end);
    if (this.offset === NO_OFFSET) return Number.NaN;
    return dayAt(words, start, 0, 5, 8, MINUS) * SECONDS_PER_DAY + seconds;
  }

  /** Returns the position after up to nine digits, or that of the point where there are none. */
  private readFraction(words: DataView, point: number, end: number): number {
    let fraction = 0;
    let at = point + 1;
    for (const last = Math.min(end, at + 9); at < last; at++) {
      const digit = words.getUint8(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      fraction = fraction * 10 + digit;
    }
    this.nanos = Math.imul(fraction, NANOS_OF_DIGIT[at - point - 1]);
    return at === point + 1 ? point : at;
  }
}

/** Tries several spellings, beginning with the one that fitted last. No text may fit two of them. */
export class AnyOfBytes implements DateTimeBytes {
  nanos = 0;
  offset = LOCAL;
  private last = 0;

  constructor(private readonly spellings: readonly DateTimeBytes[]) {}

  read(words: DataView, start: number, end: number): number {
    const { spellings } = this;
    for (let tries = 0; tries < spellings.length; tries++) {
      const spelling = spellings[this.last];
      const seconds = spelling.read(words, start, end);
      this.nanos = spelling.nanos;
      this.offset = spelling.offset;
      if (!Number.isNaN(seconds)) return seconds;
      this.last = (this.last + 1) % spellings.length;
    }
    return Number.NaN;
  }
}

/** A count since 1970 with the digits that it has in our own age: ten for the seconds, and then the fraction's. */
export class EpochBytes implements DateTimeBytes {
  nanos = 0;
  readonly offset = 0;

  constructor(private readonly places: number) {}

  read(words: DataView, start: number, end: number): number {
    if (end - start !== 10 + this.places) return Number.NaN;
    let seconds = 0;
    let fraction = 0;
    for (let at = start; at < end; at++) {
      const digit = words.getUint8(at) - ZERO;
      if (digit < 0 || digit > 9) return Number.NaN;
      if (at < start + 10) seconds = seconds * 10 + digit;
      else fraction = fraction * 10 + digit;
    }
    this.nanos = Math.imul(fraction, NANOS_OF_DIGIT[this.places]);
    return seconds;
  }
}
