// Values as bytes that read back as the same values: for records that wait in memory or on disk, and for values that
// pass to another thread. The layout is not a stored format, and may change in any release.

import { Context, Shape } from "../context";
import { Decimal } from "../decimal";
import { allowNesting, spend } from "../evaluation";
import { fail } from "../fault";
import { Range } from "../range";
import { CalendarDate, DateTime, DayDuration, MonthDuration, TimeOfDay, type Zone } from "../temporal";
import { Period } from "../temporal/period";
import { describeKind, RuleFunction, type Value } from "../value";
import { ByteBuffer } from "./byte-buffer";

// Each value begins with one of these tags. The first five have a fixed size.
const NULL = 0;
const FALSE = 1;
const TRUE = 2;
/** A date's day number, as a double. */
const PACKED_DATE = 3;
/** A decimal's units as a double, then its scale as a byte. */
export const PACKED_DECIMAL = 4;
// The others go on with the length of their content, as 32 bits.
export const PACKED_TEXT = 5;
/** Text that UTF-8 cannot hold, because it has half of a surrogate pair. */
const UTF_16 = 6;
const WIDE_DECIMAL = 7;
const CLOCK = 8;
const LIST = 9;
const CONTEXT = 10;
/** A list of the class's name and the value's parts. */
const COMPOSITE = 11;

/** The bytes of a tag and a length. */
export const PACKED_HEAD = 5;
const FIXED_SIZES = [1, 1, 1, 9, 10];

interface Composite {
  readonly name: string;
  takeApart(value: Value): Value[];
  rebuild(parts: Value[]): Value;
}

const compositesByClass = new Map<unknown, Composite>();
const compositesByName = new Map<Value, Composite>();

/** Says how the values of a class are packed. A dialect that refines a kind of value calls this for its class. */
export function packAsParts<T extends Value>(
  name: string,
  valueClass: abstract new (...args: never[]) => T,
  takeApart: (value: T) => Value[],
  rebuild: (parts: Value[]) => T,
): void {
  const composite = { name, takeApart: takeApart as Composite["takeApart"], rebuild };
  compositesByClass.set(valueClass, composite);
  compositesByName.set(name, composite);
}

packAsParts(
  "days",
  DayDuration,
  ({ nanos }) => [String(nanos)],
  ([nanos]) => new DayDuration(BigInt(nanos as string)),
);
packAsParts(
  "months",
  MonthDuration,
  ({ months }) => [String(months)],
  ([months]) => new MonthDuration(Number(months)),
);
packAsParts(
  "period",
  Period,
  ({ months, days }) => [months, days].map(String),
  ([months, days]) => new Period(Number(months), Number(days)),
);
packAsParts(
  "range",
  Range,
  ({ start, end, startIncluded, endIncluded }) => [
    start === undefined ? [] : [start],
    end === undefined ? [] : [end],
    startIncluded,
    endIncluded,
  ],
  ([start, end, startIncluded, endIncluded]) =>
    new Range((start as Value[])[0], (end as Value[])[0], startIncluded === true, endIncluded === true),
);
// A function inside a context is left out of every output, so it may wait with its record. Its code cannot.
packAsParts(
  "function",
  RuleFunction,
  ({ parameters }) => [...parameters],
  (parameters) =>
    new RuleFunction(parameters as string[], () =>
      fail("not-a-value", "A function in a column does not last past a step that holds records back"),
    ),
);

export function packDecimal(into: ByteBuffer, at: number, units: number, scale: number): number {
  into.reserve(at, 10);
  into.bytes[at] = PACKED_DECIMAL;
  into.words.setFloat64(at + 1, units, true);
  into.bytes[at + 9] = scale;
  return at + 10;
}

export function packDate(into: ByteBuffer, at: number, days: number): number {
  into.reserve(at, 9);
  into.bytes[at] = PACKED_DATE;
  into.words.setFloat64(at + 1, days, true);
  return at + 9;
}

/** Fills in the head of a value whose content ends at `end`. */
function close(into: ByteBuffer, at: number, tag: number, end: number): number {
  into.bytes[at] = tag;
  into.words.setUint32(at + 1, end - at - PACKED_HEAD, true);
  return end;
}

/** Packs a text from its UTF-8. */
export function packBytes(into: ByteBuffer, at: number, source: DataView, start: number, end: number): number {
  return close(into, at, PACKED_TEXT, into.copy(at + PACKED_HEAD, source, start, end));
}

/** Packs a list from its items, which are packed already. */
export function packList(into: ByteBuffer, at: number, source: DataView, start: number, end: number): number {
  return close(into, at, LIST, into.copy(at + PACKED_HEAD, source, start, end));
}

function packText(into: ByteBuffer, at: number, text: string): number {
  const start = at + PACKED_HEAD;
  const end = into.text(start, text);
  if (end - start === text.length || !/\p{Surrogate}/u.test(text)) return close(into, at, PACKED_TEXT, end);
  return close(into, at, UTF_16, start + into.bytes.write(text, start, "utf16le"));
}

/** A time of day has NaN for its days. The zone is NaN where it is local, or where its name follows. */
function packClock(into: ByteBuffer, at: number, value: DateTime | TimeOfDay): number {
  const start = at + PACKED_HEAD;
  const { nanos, zone } = value;
  into.reserve(start, 25);
  into.words.setFloat64(start, value instanceof DateTime ? value.days : Number.NaN, true);
  into.words.setFloat64(start + 8, nanos, true);
  into.words.setFloat64(start + 16, typeof zone === "number" ? zone : Number.NaN, true);
  into.bytes[start + 24] = value instanceof DateTime && value.repeated ? 1 : 0;
  return close(into, at, CLOCK, typeof zone === "string" ? into.text(start + 25, zone) : start + 25);
}

function packItems(into: ByteBuffer, at: number, tag: number, items: readonly Value[], depth: number): number {
  allowNesting(depth);
  spend(items.length);
  let end = at + PACKED_HEAD;
  into.reserve(end, 0);
  for (const item of items) {
    // A list can hold one long text many times.
    if (typeof item === "string") spend(item.length >> 4);
    end = packValue(into, end, item, depth + 1);
  }
  return close(into, at, tag, end);
}

/** Writes any value, and returns the position after it. Fails where the value passes the limits on rules. */
export function packValue(into: ByteBuffer, at: number, value: Value, depth: number = 0): number {
  if (typeof value === "string") return packText(into, at, value);
  if (value === null || typeof value === "boolean") {
    into.reserve(at, 1);
    into.bytes[at] = value === null ? NULL : value ? TRUE : FALSE;
    return at + 1;
  }
  if (value instanceof Decimal) {
    if (!Number.isNaN(value.units)) return packDecimal(into, at, value.units, value.scale);
    const digits = value.isFinite() ? `${value.coefficient}e${-value.scale}` : value.toString();
    return close(into, at, WIDE_DECIMAL, into.text(at + PACKED_HEAD, digits));
  }
  if (value instanceof CalendarDate) return packDate(into, at, value.days);
  if (value instanceof DateTime || value instanceof TimeOfDay) return packClock(into, at, value);
  if (Array.isArray(value)) return packItems(into, at, LIST, value, depth);
  if (value.constructor === Context) return packItems(into, at, CONTEXT, [...value.keys, ...value.values], depth);
  const composite = compositesByClass.get(value instanceof RuleFunction ? RuleFunction : value.constructor);
  if (!composite) return fail("not-a-value", `This form of ${describeKind(value)} cannot be held for a later step`);
  return packItems(into, at, COMPOSITE, [composite.name, ...composite.takeApart(value)], depth);
}

/** Where the value that begins at `at` ends. */
export function packedEnd(words: DataView, at: number): number {
  const tag = words.getUint8(at);
  return at + (tag < PACKED_TEXT ? FIXED_SIZES[tag] : PACKED_HEAD + words.getUint32(at + 1, true));
}

/** Packed bytes, with both ways of reading them. */
export type Packed = Pick<ByteBuffer, "bytes" | "words">;

/** All the values that lie between two positions. */
export function unpackValues(from: Packed, start: number, end: number): Value[] {
  const values: Value[] = [];
  for (let at = start; at < end; at = packedEnd(from.words, at)) values.push(unpackValue(from, at));
  return values;
}

function unpackClock({ bytes, words }: Packed, start: number, end: number): DateTime | TimeOfDay {
  const days = words.getFloat64(start, true);
  const nanos = words.getFloat64(start + 8, true);
  const offset = words.getFloat64(start + 16, true);
  const zone: Zone = end > start + 25 ? bytes.toString("utf8", start + 25, end) : Number.isNaN(offset) ? null : offset;
  return Number.isNaN(days) ? new TimeOfDay(nanos, zone) : new DateTime(days, nanos, zone, bytes[start + 24] === 1);
}

export function unpackValue(from: Packed, at: number): Value {
  const { bytes, words } = from;
  const tag = bytes[at];
  if (tag <= TRUE) return tag === NULL ? null : tag === TRUE;
  if (tag === PACKED_DATE) return new CalendarDate(words.getFloat64(at + 1, true));
  if (tag === PACKED_DECIMAL) return Decimal.scaled(words.getFloat64(at + 1, true), bytes[at + 9]);
  const start = at + PACKED_HEAD;
  const end = packedEnd(words, at);
  if (tag === PACKED_TEXT || tag === UTF_16) return bytes.toString(tag === UTF_16 ? "utf16le" : "utf8", start, end);
  if (tag === CLOCK) return unpackClock(from, start, end);
  if (tag === WIDE_DECIMAL) {
    const digits = bytes.toString("latin1", start, end);
    return Decimal.parse(digits) ?? Decimal.of(Number(digits));
  }
  const items = unpackValues(from, start, end);
  if (tag === LIST) return items;
  if (tag === CONTEXT) return new Context(new Shape(items.splice(0, items.length / 2) as string[]), items);
  return (compositesByName.get(items[0]) as Composite).rebuild(items.slice(1));
}

export function packedIn({ buffer, byteOffset, byteLength: length }: ArrayBufferView): Packed {
  return { bytes: Buffer.from(buffer, byteOffset, length), words: new DataView(buffer, byteOffset, length) };
}

/** One value in a buffer of its own. */
export function toPacked(value: Value): Buffer {
  const into = new ByteBuffer();
  const end = packValue(into, 0, value);
  return into.bytes.subarray(0, end);
}
