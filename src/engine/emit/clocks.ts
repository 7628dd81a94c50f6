// Datetimes and day durations in generated code, as whole seconds and a fraction.
import { DateTime, DayDuration, LOCAL, NANOS_PER_SECOND, SECONDS_PER_DAY } from "../../values/temporal";
import { dateTimeOfSeconds } from "../../values/temporal/seconds";
import { isZoneName, localOffset, offsetAtInstant } from "../../values/temporal/zone";
import type { Value } from "../../values/value";
import type { Type } from "../types";
import type { Code, Js } from "./code";
import { boxedUnless, type ClockView, daysIn, isNaNJs, MAX_DAYS, numberJs, type Slot } from "./slot";

const MAX_SECONDS = MAX_DAYS * SECONDS_PER_DAY;
const BILLION = BigInt(NANOS_PER_SECOND);

export function hasClock({ kind }: Type): boolean {
  return kind === "datetime" || kind === "day-duration";
}

function nanosOf(value: Value): number {
  if (value instanceof DateTime) return (value.nanos % NANOS_PER_SECOND) | 0;
  return value instanceof DayDuration ? Number(((value.nanos % BILLION) + BILLION) % BILLION) : 0;
}

/** NaN in a named zone, whose offset changes with the time. */
function secondsOf(value: Value): number {
  let seconds = Number.NaN;
  if (value instanceof DayDuration) seconds = Number((value.nanos - BigInt(nanosOf(value))) / BILLION);
  else if (value instanceof DateTime && typeof value.zone !== "string")
    seconds = value.days * SECONDS_PER_DAY + Math.floor(value.nanos / NANOS_PER_SECOND);
  return Math.abs(seconds) <= MAX_SECONDS ? seconds : Number.NaN;
}

function offsetOf(value: Value): number {
  return value instanceof DateTime && typeof value.zone === "number" ? value.zone : LOCAL;
}

export function boxDateTime(seconds: number, nanos: number, offset: number, otherwise: Value): Value {
  return Number.isNaN(seconds) ? otherwise : dateTimeOfSeconds(seconds, nanos, offset);
}

export function boxDuration(seconds: number, nanos: number, _offset: number, otherwise: Value): Value {
  return Number.isNaN(seconds) ? otherwise : new DayDuration(BigInt(seconds) * BILLION + BigInt(nanos));
}

export function clockOf(code: Code, { clock, constant, boxed }: Slot): ClockView {
  if (clock) return clock;
  if (constant !== undefined) {
    const [seconds, nanos, offset] = [secondsOf, nanosOf, offsetOf].map((part) => numberJs(part(constant)));
    return { seconds, nanos, offset };
  }
  const value = code.settled(boxed);
  return {
    seconds: code.variable("seconds", code.rareCall(secondsOf, "secondsOf", value)),
    nanos: code.variable("nanos", code.rareCall(nanosOf, "nanosOf", value)),
    offset: code.variable("offset", code.rareCall(offsetOf, "offsetOf", value)),
  };
}

export function clockIn(code: Code, type: Type, clock: ClockView, rest: Js): Slot {
  const box = type.kind === "datetime" ? boxDateTime : boxDuration;
  return { type, clock, boxed: code.call(box, "boxClock", clock.seconds, clock.nanos, clock.offset, rest) };
}

/**
 * A datetime or duration in variables. `nanos` may lie up to a second outside its range. Where `seconds` is NaN or
 * huge, `otherwise` is evaluated, and the slot has only that boxed value.
 */
export function clockSlot(code: Code, type: Type, view: ClockView, otherwise: Js): Slot {
  const seconds = code.variable("seconds", view.seconds);
  const isSettled = /^\w+$/.test(view.nanos);
  const nanos = isSettled ? view.nanos : code.variable("nanos", view.nanos);
  const offset = code.settled(view.offset, "offset");
  if (!isSettled) {
    code.line(`if (${nanos} < 0) { ${nanos} += ${NANOS_PER_SECOND}; ${seconds}--; }`);
    code.line(`else if (${nanos} >= ${NANOS_PER_SECOND}) { ${nanos} -= ${NANOS_PER_SECOND}; ${seconds}++; }`);
  }
  const rest = code.variable("boxed");
  code.line(`if (!(Math.abs(${seconds}) <= ${MAX_SECONDS})) { ${seconds} = NaN; ${rest} = ${otherwise}; }`);
  return clockIn(code, type, { ...view, seconds, nanos, offset }, rest);
}

/** A local time is read in the run's zone. */
export function offsetInRun(seconds: number): number {
  return Number.isNaN(seconds) ? 0 : localOffset(seconds);
}

function knownOffset(code: Code, { seconds, offset }: ClockView): Js {
  return `(${offset} === ${LOCAL} ? ${code.call(offsetInRun, "offsetInRun", seconds)} : ${offset})`;
}

export function offsetInZone(instant: number, zone: string): number {
  return Number.isNaN(instant) ? 0 : offsetAtInstant(zone, instant);
}

/** A datetime in a named zone, whose parts can be read without making it. */
export function zonedSlot(code: Code, type: Type, moment: Slot, zone: Slot, generic: Js): Slot | undefined {
  // A name without a slash may stand for an offset.
  if (typeof zone.constant !== "string" || !zone.constant.includes("/") || !isZoneName(zone.constant)) return undefined;
  const own = clockOf(code, moment);
  const instant = code.variable("instant", `${own.seconds} - ${knownOffset(code, own)}`);
  const offset = code.variable("offset", code.call(offsetInZone, "offsetInZone", instant, zone.boxed));
  const seconds = code.variable("seconds", `${instant} + ${offset}`);
  const wallClock = { seconds, nanos: own.nanos, offset };
  return { type, wallClock, boxed: boxedUnless(code, isNaNJs(seconds), generic) };
}

/** For the parts of a datetime or a duration. */
export function wallClockOf(code: Code, slot: Slot): ClockView {
  return slot.wallClock ?? clockOf(code, slot);
}

/** A number with the sign of `left - right`, where one is a date and the other a datetime; or NaN. */
export function midnightGap(code: Code, left: Slot, right: Slot): Js {
  // Only the sign counts, so any fraction stands for half a second.
  const [a, b] = [left, right].map((slot) => {
    if (slot.type.kind === "date") return `${daysIn(code, slot)} * ${SECONDS_PER_DAY}`;
    const { seconds, nanos } = wallClockOf(code, slot);
    return `(${seconds} + (${nanos} > 0 ? 0.5 : 0))`;
  });
  return code.variable("gap", `${a} - ${b}`);
}

/** A number with the sign of `left - right`, or NaN where only the boxed values can tell. */
export function clockGap(code: Code, left: Slot, right: Slot, isEquality: boolean): Js {
  const [a, b] = [clockOf(code, left), clockOf(code, right)];
  const zones = `${a.offset} === ${b.offset} ? 0 : ${knownOffset(code, a)} - ${knownOffset(code, b)}`;
  const gap = code.variable("gap", `${a.seconds} - ${b.seconds} - (${left.type.kind === "datetime" ? zones : 0})`);
  // Datetimes within one millisecond may count as equal.
  const fraction = isEquality ? `${a.nanos} === ${b.nanos} ? 0 : NaN` : `${a.nanos} - ${b.nanos}`;
  code.line(`if (${gap} === 0) ${gap} = ${fraction};`);
  return gap;
}

/** The day number on the wall clock. */
export function dayOfClock({ seconds }: ClockView): Js {
  return `Math.floor(${seconds} / ${SECONDS_PER_DAY})`;
}

/** `value` where the clock holds, and otherwise NaN. */
export function whereKnown({ seconds }: ClockView, value: Js): Js {
  return `${isNaNJs(seconds)} ? NaN : ${value}`;
}
