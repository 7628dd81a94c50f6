const [PLUS, MINUS, POINT, ZERO, COLON] = Buffer.from("+-.0:");
const [LETTER_D, LETTER_H, LETTER_M, LETTER_P, LETTER_S, LETTER_T, LETTER_Z] = Buffer.from("DHMPSTZ");

import { POWERS_OF_TEN } from "../decimal";
import { CalendarDate, DateTime, LOCAL, NANOS_PER_SECOND, SECONDS_PER_DAY, type TimeOfDay } from "../temporal";
import { civilDate } from "../temporal/calendar";
import { offsetText } from "../temporal/format";
import { ByteBuffer } from "./byte-buffer";

/** Dates from 1970 to 2149 are spelled once, and then copied. */
export const CACHED_DAYS = 1 << 16;
const dates = new Int32Array(3 * CACHED_DAYS);

const ZEROS = 0x30303030;
const SMALL_POWERS = Int32Array.of(1, 10, 100, 1000, 10_000);

/** The digits of 0 to 9999, one in each byte with the first lowest. Both halves are divided by ten in one product. */
function fourDigits(number: number): number {
  const hundreds = Math.imul(number, 5243) >> 19;
  const halves = hundreds | ((number - hundreds * 100) << 16);
  const tens = (Math.imul(halves, 103) >> 10) & 0x000f000f;
  return tens | ((halves - tens * 10) << 8);
}

/** A buffer that also spells booleans, numbers, and temporal values as text. */
export class OutputBytes extends ByteBuffer {
  constructor(size: number = 1 << 20) {
    super(size);
  }

  boolean(at: number, value: boolean): number {
    this.reserve(at, 5);
    this.words.setInt32(at, value ? 0x65757274 : 0x736c6166, true);
    this.bytes[at + 4] = 0x65;
    return at + (value ? 4 : 5);
  }

  /** 0 to 9999. Lengths vary at random, so the leading zeros are counted and not branched on. */
  private leadingDigits(at: number, number: number): number {
    const digits = fourDigits(number);
    const marked = digits | 0x01000000;
    const skipped = (31 - Math.clz32(marked & -marked)) >> 3;
    this.words.setInt32(at, (digits | ZEROS) >> (8 * skipped), true);
    return at + 4 - skipped;
  }

  private whole(at: number, number: number): number {
    if (number < 10_000) return this.leadingDigits(at, number);
    const above = (number / 10_000) | 0;
    const end = above < 10_000 ? this.leadingDigits(at, above) : this.whole(at, above);
    this.words.setInt32(end, fourDigits(number - above * 10_000) | ZEROS, true);
    return end + 4;
  }

  /** `decimal` for the two commonest scales, with no division by a variable. */
  integer(at: number, units: number): number {
    if (!(units >= 0 && units <= 0x7fffffff)) return this.decimal(at, units, 0, true);
    this.reserve(at, 0);
    return this.whole(at, units | 0);
  }

  cents(start: number, units: number): number {
    if (!(units >= 0 && units <= 0x7fffffff)) return this.decimal(start, units, 2, true);
    this.reserve(start, 0);
    const whole = ((units | 0) / 100) | 0;
    const cents = ((units | 0) - Math.imul(whole, 100)) | 0;
    const tens = Math.imul(cents, 103) >> 10;
    const at = this.whole(start, whole);
    this.words.setInt32(at, POINT | ((ZERO + tens) << 8) | ((ZERO + cents - tens * 10) << 16), true);
    return at + 3;
  }

  /** A safe integer at a scale: with exactly that many decimals, or without the trailing zeros. */
  decimal(start: number, units: number, scale: number, padded: boolean): number {
    if (scale > 4 || !(Math.abs(units) <= 0x7fffffff)) return this.longDecimal(start, units, scale, padded);
    this.reserve(start, 0);
    this.bytes[start] = 0x2d;
    const size = Math.abs(units) | 0;
    const whole = (size / SMALL_POWERS[scale]) | 0;
    const at = this.whole(units < 0 ? start + 1 : start, whole);
    const digits = fourDigits(Math.imul(size - Math.imul(whole, SMALL_POWERS[scale]), SMALL_POWERS[4 - scale]));
    const places = padded ? scale : 4 - (Math.clz32(digits) >> 3);
    this.bytes[at] = POINT;
    this.words.setInt32(at + 1, digits | ZEROS, true);
    return places === 0 ? at : at + 1 + places;
  }

  private longDecimal(start: number, units: number, scale: number, padded: boolean): number {
    this.reserve(start, 0);
    const { bytes } = this;
    bytes[start] = 0x2d;
    const first = units < 0 ? start + 1 : start;
    let size = Math.abs(units);
    let wholeDigits = 1;
    while (size >= POWERS_OF_TEN[scale + wholeDigits]) wholeDigits++;
    const point = first + wholeDigits;
    for (let at = point + scale; at >= first; at--) {
      if (at === point) continue;
      const rest = Math.floor(size / 10);
      bytes[at] = ZERO + (size - rest * 10);
      size = rest;
    }
    bytes[point] = POINT;
    let end = point + 1 + scale;
    while (!padded && bytes[end - 1] === ZERO) end--;
    return end === point + 1 ? point : end;
  }

  date(at: number, days: number): number {
    if (!(days >= 0 && days < CACHED_DAYS)) return this.text(at, new CalendarDate(days).toString());
    this.reserve(at, 12);
    const { words } = this;
    const entry = 3 * (days | 0);
    if (dates[entry] === 0) this.spell(days);
    words.setInt32(at, dates[entry], true);
    words.setInt32(at + 4, dates[entry + 1], true);
    words.setInt32(at + 8, dates[entry + 2], true);
    return at + 10;
  }

  /** A wall clock's seconds since 1970, their fraction, and an offset in seconds or LOCAL. */
  dateTime(start: number, seconds: number, nanos: number, offset: number): number {
    const days = Math.floor(seconds / SECONDS_PER_DAY);
    const at = this.date(start, days);
    this.bytes[at] = LETTER_T;
    return this.time(at + 1, (seconds - days * SECONDS_PER_DAY) | 0, nanos, offset);
  }

  /** A boxed datetime or time. */
  clockValue(start: number, value: DateTime | TimeOfDay): number {
    const { nanos, zone } = value;
    if (typeof zone === "string") return this.text(start, value.toString());
    const seconds = Math.floor(nanos / NANOS_PER_SECOND) | 0;
    const fraction = (nanos - seconds * NANOS_PER_SECOND) | 0;
    this.reserve(start, 0);
    let at = start;
    if (value instanceof DateTime) {
      at = this.date(start, value.days);
      this.bytes[at++] = LETTER_T;
    }
    return this.time(at, seconds, fraction, zone ?? LOCAL);
  }

  private time(start: number, secondOfDay: number, nanos: number, offset: number): number {
    const minutes = (secondOfDay / 60) | 0;
    let at = this.hoursAndMinutes(start, minutes);
    this.words.setInt32(at, COLON | (((fourDigits(secondOfDay - minutes * 60) | ZEROS) >> 16) << 8), true);
    at = nanos === 0 ? at + 3 : this.fraction(at + 3, nanos);
    if (offset === LOCAL) return at;
    if (offset % 60 !== 0) return this.text(at, offsetText(offset));
    this.bytes[at] = offset === 0 ? LETTER_Z : offset < 0 ? MINUS : PLUS;
    return offset === 0 ? at + 1 : this.hoursAndMinutes(at + 1, (Math.abs(offset) / 60) | 0);
  }

  private hoursAndMinutes(at: number, minutes: number): number {
    const digits = fourDigits(minutes + 40 * ((minutes / 60) | 0)) | ZEROS;
    this.words.setInt32(at, (digits & 0xffff) | (COLON << 16), true);
    this.words.setUint16(at + 3, digits >> 16, true);
    return at + 5;
  }

  /** A day duration of whole seconds, rounded down, and the nanoseconds above them. Its days must fit 31 bits. */
  duration(start: number, seconds: number, nanos: number): number {
    this.reserve(start, 0);
    const borrows = seconds < 0 && nanos > 0;
    const size = Math.abs(seconds) - (borrows ? 1 : 0);
    const fraction = borrows ? NANOS_PER_SECOND - nanos : nanos;
    const days = Math.floor(size / SECONDS_PER_DAY) | 0;
    const ofDay = (size - days * SECONDS_PER_DAY) | 0;
    let at = start;
    if (seconds < 0) this.bytes[at++] = MINUS;
    this.bytes[at++] = LETTER_P;
    at = this.amount(at, days, LETTER_D);
    if (days > 0 && ofDay === 0 && fraction === 0) return at;
    this.bytes[at++] = LETTER_T;
    at = this.amount(this.amount(at, (ofDay / 3600) | 0, LETTER_H), ((ofDay / 60) | 0) % 60, LETTER_M);
    if (ofDay > 0 && ofDay % 60 === 0 && fraction === 0) return at;
    at = this.whole(at, ofDay % 60);
    if (fraction > 0) at = this.fraction(at, fraction);
    this.bytes[at] = LETTER_S;
    return at + 1;
  }

  /** Writes nothing for 0. */
  private amount(at: number, number: number, unit: number): number {
    if (number === 0) return at;
    const end = this.whole(at, number);
    this.bytes[end] = unit;
    return end + 1;
  }

  /** A point and nine digits, less the zeros at their end. `nanos` is not 0. */
  private fraction(at: number, nanos: number): number {
    const { bytes, words } = this;
    const first = (nanos / 100_000) | 0;
    const rest = nanos - first * 100_000;
    const middle = (rest / 10) | 0;
    bytes[at] = POINT;
    words.setInt32(at + 1, fourDigits(first) | ZEROS, true);
    words.setInt32(at + 5, fourDigits(middle) | ZEROS, true);
    bytes[at + 9] = ZERO + rest - middle * 10;
    let end = rest === 0 ? at + 5 : at + 10;
    while (bytes[end - 1] === ZERO) end--;
    return end;
  }

  private spell(days: number): void {
    const { year, month, day } = civilDate(days);
    const text = Buffer.from(`${year}-${String(month).padStart(2, "0")}-${String(day).padStart(2, "0")}  `);
    for (let word = 0; word < 3; word++) dates[3 * days + word] = text.readInt32LE(4 * word);
  }
}
