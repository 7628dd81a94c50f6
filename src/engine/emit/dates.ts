// Arithmetic on dates, datetimes and day durations, and their parts.
import { POWERS_OF_TEN } from "../../values/decimal";
import { LOCAL, MonthDuration, NANOS_PER_SECOND, SECONDS_PER_DAY } from "../../values/temporal";
import { addMonths } from "../../values/temporal/arithmetic";
import { civilDate } from "../../values/temporal/calendar";
import { weekday } from "../../values/temporal/properties";
import type { Primitive } from "../operation";
import type { Type } from "../types";
import { clockGap, clockOf, clockSlot, dayOfClock, wallClockOf, whereKnown, zonedSlot } from "./clocks";
import type { Code, Js } from "./code";
import { emitRatio } from "./estimates";
import { type ClockView, daysIn, daysSlot, decimalOf, decimalSlot, isNaNJs, MAX_DAYS, type Slot } from "./slot";

/** An operation whose operands are of the kinds that its emitter is listed under. */
interface Site {
  readonly code: Code;
  readonly left: Slot;
  readonly right: Slot;
  readonly sign: "+" | "-";
  readonly type: Type;
  readonly generic: Js;
}

type SiteEmitter = (site: Site) => Slot | undefined;

/** So few that a date stays far inside its range. */
const MAX_SHIFT_MONTHS = 120_000;

function swapped(emit: SiteEmitter): SiteEmitter {
  return (site) => emit({ ...site, left: site.right, right: site.left });
}

function sumOfNanos(left: ClockView, sign: string, right: ClockView): Js {
  return right.nanos === "0" ? left.nanos : `${left.nanos} ${sign} ${right.nanos}`;
}

/** The result is the day in which the shifted midnight falls. */
function shiftDate({ code, left, right, sign, type, generic }: Site): Slot {
  const { seconds, nanos } = clockOf(code, right);
  const shift = sign === "+" ? seconds : `(0 - ${seconds} - Math.sign(${nanos}))`;
  return daysSlot(code, type, `${daysIn(code, left)} + Math.floor(${shift} / ${SECONDS_PER_DAY})`, generic);
}

function shiftClock({ code, left, right, sign, type, generic }: Site): Slot {
  const [a, b] = [clockOf(code, left), clockOf(code, right)];
  const view = { seconds: `${a.seconds} ${sign} ${b.seconds}`, nanos: sumOfNanos(a, sign, b), offset: a.offset };
  return clockSlot(code, type, view, generic);
}

function shiftByMonths({ code, left, right, sign, type, generic }: Site): Slot | undefined {
  // A dialect's own kind of duration may hold more than months.
  const months = right.constant?.constructor === MonthDuration ? (right.constant as MonthDuration).months : Infinity;
  if (Math.abs(months) > MAX_SHIFT_MONTHS) return undefined;
  const clock = type.kind === "datetime" ? clockOf(code, left) : undefined;
  const days = clock ? code.variable("days", dayOfClock(clock)) : daysIn(code, left);
  const moved = code.call(addMonths, "addMonths", days, sign === "+" ? months : -months);
  const shifted = `Math.abs(${days}) <= ${MAX_DAYS} ? ${moved} : NaN`;
  if (!clock) return daysSlot(code, type, shifted, generic);
  const seconds = `${clock.seconds} + ((${shifted}) - ${days}) * ${SECONDS_PER_DAY}`;
  return clockSlot(code, type, { ...clock, seconds }, generic);
}

function gapOfDates({ code, left, right, type, generic }: Site): Slot {
  const seconds = `(${daysIn(code, left)} - ${daysIn(code, right)}) * ${SECONDS_PER_DAY}`;
  return clockSlot(code, type, { seconds, nanos: "0", offset: "0", isWholeDays: true }, generic);
}

function gapOfDateTimes({ code, left, right, type, generic }: Site): Slot {
  const [a, b] = [clockOf(code, left), clockOf(code, right)];
  const areAlike = `(${a.offset} === ${LOCAL}) === (${b.offset} === ${LOCAL})`;
  const seconds = `${areAlike} ? ${a.seconds} - ${b.seconds} - (${a.offset} - ${b.offset}) : NaN`;
  return clockSlot(code, type, { seconds, nanos: sumOfNanos(a, "-", b), offset: "0" }, generic);
}

function absoluteDuration({ code, left, type, generic }: Site): Slot {
  const { seconds, nanos } = clockOf(code, left);
  const view = { seconds: `Math.abs(${seconds})`, nanos: `${seconds} < 0 ? 0 - ${nanos} : ${nanos}`, offset: "0" };
  return clockSlot(code, type, view, generic);
}

/** NaN unless the product is whole. */
export function scaledSeconds(seconds: number, units: number, scale: number): number {
  const product = seconds * units + 0;
  if (scale === 0) return product;
  const isWhole = Number.isSafeInteger(product) && product % POWERS_OF_TEN[scale] === 0;
  return isWhole ? product / POWERS_OF_TEN[scale] : Number.NaN;
}

function scaleDuration({ code, left, right, type, generic }: Site): Slot {
  const [{ seconds, nanos }, { units, scale }] = [clockOf(code, left), decimalOf(code, right)];
  const product = `${nanos} === 0 ? ${code.call(scaledSeconds, "scaledSeconds", seconds, units, scale)} : NaN`;
  return clockSlot(code, type, { seconds: product, nanos: "0", offset: "0" }, generic);
}

function divideDurations({ code, left, right, type, generic }: Site): Slot {
  const [a, b] = [clockOf(code, left), clockOf(code, right)];
  if (a.isWholeDays && b.nanos === "0" && SECONDS_PER_DAY % Number(b.seconds) === 0)
    return decimalSlot(code, type, { units: `${a.seconds} / ${b.seconds}`, scale: 0 }, isNaNJs, generic);
  // Both are counted in seconds where that is exact, and else in nanoseconds, which are safe up to 104 days.
  const unit = code.variable("unit", `${a.nanos} === 0 && ${b.nanos} === 0 ? 1 : ${NANOS_PER_SECOND}`);
  const [dividend, divisor] = [a, b].map(({ seconds, nanos }) => `${seconds} * ${unit} + ${nanos}`);
  return emitRatio(code, type, dividend, divisor, generic);
}

const SECONDS_IN: Readonly<Record<string, number>> = { "P D": SECONDS_PER_DAY, "PT H": 3600, "PT M": 60, "PT S": 1 };

/** `duration("PT" + string(n) + "H")`, with no text made. */
function countedDuration({ code, left, generic }: Site): Slot | undefined {
  const [before, count, after, ...more] = left.bytes?.pieces?.map(({ spells }) => spells) ?? [];
  const unit = SECONDS_IN[`${before} ${after}`];
  if (!unit || typeof count !== "object" || more.length > 0) return undefined;
  const seconds = `${count.scale} === 0 && ${count.units} >= 0 ? ${count.units} * ${unit} : NaN`;
  return clockSlot(code, { kind: "day-duration", nullable: true }, { seconds, nanos: "0", offset: "0" }, generic);
}

function extreme(end: "min" | "max"): SiteEmitter {
  return ({ code, left, right, type, generic }) => {
    if (type.kind === "date")
      return daysSlot(code, type, `Math.${end}(${daysIn(code, left)}, ${daysIn(code, right)})`, generic);
    const [a, b] = [clockOf(code, left), clockOf(code, right)];
    const gap = clockGap(code, { ...left, clock: a }, { ...right, clock: b }, false);
    const chosen = (part: keyof ClockView): Js => `${gap} ${end === "min" ? ">" : "<"} 0 ? ${b[part]} : ${a[part]}`;
    const seconds = `${isNaNJs(gap)} ? NaN : ${chosen("seconds")}`;
    return clockSlot(
      code,
      type,
      { seconds, nanos: code.variable("nanos", chosen("nanos")), offset: chosen("offset") },
      generic,
    );
  };
}

function partOfDay(code: Code, days: Js, name: unknown): Js | undefined {
  if (name === "weekday") return code.call(weekday, "weekday", days);
  const isCivil = name === "year" || name === "month" || name === "day";
  return isCivil ? `${code.call(civilDate, "civilDate", days)}.${name}` : undefined;
}

function partOfClock(clock: ClockView, name: unknown): Js | undefined {
  const ofDay = `((${clock.seconds} - ${dayOfClock(clock)} * ${SECONDS_PER_DAY}) | 0)`;
  if (name === "hour") return `(${ofDay} / 3600) | 0`;
  if (name === "minute") return `((${ofDay} / 60) | 0) % 60`;
  return name === "second" ? `${clock.nanos} === 0 ? ${ofDay} % 60 : NaN` : undefined;
}

/** Each part of a negative duration is negative. */
function partOfDuration({ seconds, nanos }: ClockView, name: unknown): Js | undefined {
  const whole = nanos === "0" ? seconds : `(${seconds} < 0 && ${nanos} > 0 ? ${seconds} + 1 : ${seconds})`;
  if (name === "days") return `Math.trunc(${whole} / ${SECONDS_PER_DAY}) + 0`;
  if (name === "hours") return `Math.trunc(${whole} / 3600) % 24 + 0`;
  if (name === "minutes") return `Math.trunc(${whole} / 60) % 60 + 0`;
  return name === "seconds" ? `${nanos} === 0 ? ${seconds} % 60 + 0 : NaN` : undefined;
}

function partOf(code: Code, slot: Slot, name: unknown): Js | undefined {
  if (slot.type.kind === "date") {
    const days = daysIn(code, slot);
    const part = partOfDay(code, days, name);
    return part && `${isNaNJs(days)} ? NaN : ${part}`;
  }
  const clock = wallClockOf(code, slot);
  if (slot.type.kind === "day-duration") return partOfDuration(clock, name);
  const part = partOfDay(code, dayOfClock(clock), name) ?? partOfClock(clock, name);
  return part && whereKnown(clock, part);
}

function emitPart({ code, left, right, type, generic }: Site): Slot | undefined {
  const units = partOf(code, left, right.constant);
  return units === undefined ? undefined : decimalSlot(code, type, { units, scale: 0 }, isNaNJs, generic);
}

/** By the primitive, the kinds of its operands and that of its result. */
const EMITTERS: ReadonlyMap<string, SiteEmitter> = new Map<string, SiteEmitter>([
  ...["add", "subtract"].flatMap((sum): [string, SiteEmitter][] => [
    [`${sum} date day-duration date`, shiftDate],
    [`${sum} datetime day-duration datetime`, shiftClock],
    [`${sum} day-duration day-duration day-duration`, shiftClock],
    [`${sum} date month-duration date`, shiftByMonths],
    [`${sum} datetime month-duration datetime`, shiftByMonths],
  ]),
  ["add day-duration date date", swapped(shiftDate)],
  ["add day-duration datetime datetime", swapped(shiftClock)],
  ["subtract date date day-duration", gapOfDates],
  ["subtract datetime datetime day-duration", gapOfDateTimes],
  ["multiply day-duration number day-duration", scaleDuration],
  ["multiply number day-duration day-duration", swapped(scaleDuration)],
  ["abs day-duration day-duration", absoluteDuration],
  ["divide day-duration day-duration number", divideDurations],
  ["member date string number", emitPart],
  ["member datetime string number", emitPart],
  ["member day-duration string number", emitPart],
  [
    "date-of datetime date",
    ({ code, left, type, generic }) => daysSlot(code, type, dayOfClock(wallClockOf(code, left)), generic),
  ],
  [
    "in-zone datetime string datetime",
    ({ code, left, right, type, generic }) => zonedSlot(code, type, left, right, generic),
  ],
  ["duration-of string any", countedDuration],
  ...(["min", "max"] as const).flatMap((end) =>
    ["date", "datetime", "day-duration"].map((kind): [string, SiteEmitter] => [
      `${end} ${kind} ${kind} ${kind}`,
      extreme(end),
    ]),
  ),
]);

export function emitTemporal(
  code: Code,
  primitive: Primitive,
  args: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  const emit = EMITTERS.get([primitive, ...args.map((arg) => arg.type.kind), type.kind].join(" "));
  return emit?.({ code, left: args[0], right: args[1], sign: primitive === "subtract" ? "-" : "+", type, generic });
}
