// Between wall clocks and instants. Instants here are whole seconds since 1970.

import { tzOffset } from "@date-fns/tz/tzOffset";
import { currentInstant, currentTimezone, evaluation, spend } from "../evaluation";
import { DateTime, NANOS_PER_DAY, NANOS_PER_SECOND, SECONDS_PER_DAY, TimeOfDay, type Zone } from ".";
import { DAYS_IN_400_YEARS } from "./calendar";

const ZONE_NAME = /^[A-Za-z][\w+/-]{0,63}$/;
const REMEMBERED = 50_000;
/** What a question to Intl counts against the limit of steps. */
const OFFSET_COST = 40;
const NAME_COST = 1000;

/** A day of UTC in one zone: the offset is `before` until the second `change` of that day, and then `after`. */
interface ZoneDay {
  readonly before: number;
  readonly after: number;
  readonly change: number;
}

// Asking Intl costs microseconds, so its answers are kept.
const knownNames = new Map<string, boolean>([["UTC", true]]);
const zoneDays = new Map<string, Map<number, ZoneDay>>();
let daysRemembered = 0;

function intlKnows(name: string): boolean {
  // Settings and samples ask too, outside any rule, so it is left to a rule's next step to fail.
  evaluation.work += NAME_COST;
  try {
    return Boolean(new Intl.DateTimeFormat("en-US", { timeZone: name }));
  } catch {
    return false;
  }
}

/** Whether this names a zone of the IANA database, such as `Europe/Paris`. */
export function isZoneName(name: string): boolean {
  let known = knownNames.get(name);
  if (known === undefined) {
    if (!ZONE_NAME.test(name)) return false;
    if (knownNames.size >= REMEMBERED) knownNames.clear();
    known = intlKnows(name);
    knownNames.set(name, known);
  }
  return known;
}

function askOffset(name: string, second: number): number {
  spend(OFFSET_COST);
  // tzOffset keeps a formatter for each spelling, and Intl takes a name in any letter case.
  const timeZone = name.toLowerCase();
  const date = new Date(second * 1000);
  const offset = Math.round(tzOffset(timeZone, date) * 60);
  if (offset <= 0 || offset >= 3600) return offset;
  // It loses the sign of an offset under one hour, such as Monrovia's -00:44:30.
  return date.toLocaleString("en-US", { timeZone, timeZoneName: "longOffset" }).includes("GMT+") ? offset : -offset;
}

function surveyDay(name: string, day: number): ZoneDay {
  const at = (second: number): number => askOffset(name, day * SECONDS_PER_DAY + second);
  const [before, after] = [at(0), at(SECONDS_PER_DAY)];
  let [unchanged, change] = [0, SECONDS_PER_DAY];
  while (before !== after && change - unchanged > 1) {
    const middle = (unchanged + change) >> 1;
    if (at(middle) === before) unchanged = middle;
    else change = middle;
  }
  return { before, after, change };
}

/** Zones had no rules 400 years before 1970, and far ahead their rules repeat with the calendar. */
function dayWithSameRules(day: number): number {
  if (day < -DAYS_IN_400_YEARS) return -DAYS_IN_400_YEARS;
  return day < 2 * DAYS_IN_400_YEARS ? day : DAYS_IN_400_YEARS + (day % DAYS_IN_400_YEARS);
}

/** The offset at `seconds`, of any size or sign, after the UTC midnight that starts day `days`. */
function offsetAt(name: string, days: number, seconds: number): number {
  if (name === "UTC") return 0;
  const carry = Math.floor(seconds / SECONDS_PER_DAY);
  const day = dayWithSameRules(days + carry) | 0;
  let found = zoneDays.get(name)?.get(day);
  if (found === undefined) {
    if (++daysRemembered % REMEMBERED === 0) zoneDays.clear();
    found = surveyDay(name, day);
    zoneDays.set(name, (zoneDays.get(name) ?? new Map<number, ZoneDay>()).set(day, found));
  }
  return seconds - carry * SECONDS_PER_DAY < found.change ? found.before : found.after;
}

/** The offset of a named zone at an instant. */
export function offsetAtInstant(name: string, instant: number): number {
  return offsetAt(name, 0, instant);
}

/** The offset of a local time, from its wall clock's seconds since 1970. */
export function localOffset(seconds: number): number {
  const zone = currentTimezone();
  return zone === "UTC" ? 0 : offsetOnWall(zone, 0, seconds, false);
}

/** A time that the clocks skip, or show twice, takes the offset from before the change, unless it is `repeated`. */
function offsetOnWall(name: string, days: number, seconds: number, repeated: boolean): number {
  const before = offsetAt(name, days - 1, seconds);
  const after = offsetAt(name, days + 1, seconds);
  if (before === after || offsetAt(name, days, seconds - after) !== after) return before;
  return repeated || offsetAt(name, days, seconds - before) !== before ? after : before;
}

/** Seconds east of UTC. A local value is read in the evaluation's zone, and a time in a named zone as of now. */
export function offsetOf(value: DateTime | TimeOfDay): number {
  const zone = value.zone ?? currentTimezone();
  if (typeof zone === "number") return zone;
  if (value instanceof DateTime)
    return offsetOnWall(zone, value.days, Math.floor(value.nanos / NANOS_PER_SECOND), value.repeated);
  return zone === "UTC" ? 0 : offsetAt(zone, 0, Math.floor(currentInstant() / 1000));
}

/** What the clocks of `zone` show at `nanos`, within some days either way, after the UTC midnight of day `days`. */
export function wallClock(days: number, nanos: number, zone: Zone): DateTime {
  const offset = typeof zone === "string" ? offsetAt(zone, days, Math.floor(nanos / NANOS_PER_SECOND)) : (zone ?? 0);
  const shifted = nanos + offset * NANOS_PER_SECOND;
  const carry = Math.floor(shifted / NANOS_PER_DAY);
  const nanosOfDay = shifted - carry * NANOS_PER_DAY;
  const repeated =
    typeof zone === "string" &&
    offsetOnWall(zone, days + carry, Math.floor(nanosOfDay / NANOS_PER_SECOND), false) !== offset;
  return new DateTime(days + carry, nanosOfDay, zone, repeated);
}

/** What the clocks of `zone` show at this many milliseconds since 1970. */
export function dateTimeAt(milliseconds: number, zone: Zone): DateTime {
  const days = Math.floor(milliseconds / 86_400_000);
  return wallClock(days, (milliseconds - days * 86_400_000) * 1_000_000, zone);
}

/** Nanoseconds from `right` to `left`, leaving their days aside. */
export function clockGap(left: DateTime | TimeOfDay, right: DateTime | TimeOfDay): number {
  const gap = left.nanos - right.nanos;
  if (left.zone === right.zone && (typeof left.zone !== "string" || left instanceof TimeOfDay)) return gap;
  return gap - (offsetOf(left) - offsetOf(right)) * NANOS_PER_SECOND;
}
