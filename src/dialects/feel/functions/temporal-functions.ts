import { excerpt } from "../../../diagnostics/wording";
import { INTEGER, STRING, type Type } from "../../../engine/types";
import { Decimal } from "../../../values/decimal";
import { currentInstant, currentTimezone } from "../../../values/evaluation";
import { fail } from "../../../values/fault";
import {
  CalendarDate,
  DateTime,
  type DayDuration,
  MAX_OFFSET,
  MAX_YEAR,
  MonthDuration,
  NANOS_PER_SECOND,
  TimeOfDay,
  type Zone,
} from "../../../values/temporal";
import { monthsBetween } from "../../../values/temporal/arithmetic";
import { civilDate, dayNumber, daysInMonth, MONTH_NAMES, WEEKDAY_NAMES } from "../../../values/temporal/calendar";
import { parseDate } from "../../../values/temporal/parse";
import { weekday } from "../../../values/temporal/properties";
import { dateTimeAt, offsetOf, wallClock } from "../../../values/temporal/zone";
import type { Value } from "../../../values/value";
import type { BuiltIn } from "../../dialect";
import { define } from "./define";
import { number, oneOf, optional, text } from "./parameters";
import { readDateTime, readDuration, readTime, readZone } from "./temporal-spellings";

const DATE: Type = { kind: "date" };
const TIME: Type = { kind: "time" };
const DATE_TIME: Type = { kind: "datetime" };
const DATED = ["date", "datetime"] as const;
const BILLION = Decimal.of(NANOS_PER_SECOND);

function unreadable(from: string, what: string): never {
  return fail("invalid-argument", `${excerpt(from)} is not ${what}`);
}

function within(part: Decimal, name: string, least: number, most: number): number {
  const value = part.toNumber();
  if (value >= least && value <= most && part.isInteger()) return value;
  return fail("invalid-argument", `The ${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

function dateOfParts(year: Decimal, month: Decimal, day: Decimal): CalendarDate {
  const wholeYear = within(year, "year", -MAX_YEAR, MAX_YEAR);
  const wholeMonth = within(month, "month", 1, 12);
  return new CalendarDate(dayNumber(wholeYear, wholeMonth, within(day, "day", 1, daysInMonth(wholeYear, wholeMonth))));
}

function offsetSeconds(offset: DayDuration): number {
  const seconds = Number(offset.nanos) / NANOS_PER_SECOND;
  if (Number.isInteger(seconds) && Math.abs(seconds) <= MAX_OFFSET) return seconds;
  return fail("invalid-argument", `An offset must be whole seconds and at most 18 hours, not ${offset}`);
}

function timeOfParts(hour: Decimal, minute: Decimal, second: Decimal, offset?: DayDuration | null): TimeOfDay {
  const nanos = second.times(BILLION).round(0, "floor").toNumber();
  if (!(nanos >= 0 && nanos < 60e9))
    fail("invalid-argument", `The second must be from 0 to under 60, not ${second.toNumber()}`);
  const minutes = within(hour, "hour", 0, 23) * 60 + within(minute, "minute", 0, 59);
  return new TimeOfDay(minutes * 60e9 + nanos, offset ? offsetSeconds(offset) : null);
}

function zoneOf(name: string): Zone {
  return readZone(name) ?? unreadable(name, "a zone such as Europe/Oslo, +01:00 or Z");
}

function inZone(moment: DateTime, zone: Zone): DateTime {
  return wallClock(moment.days, moment.nanos - offsetOf(moment) * NANOS_PER_SECOND, zone);
}

function lastOfMonth(days: number): CalendarDate {
  const { year, month, day } = civilDate(days);
  return new CalendarDate(days - day + daysInMonth(year, month));
}

function dayOfYear(days: number): number {
  return days - dayNumber(civilDate(days).year, 1, 1) + 1;
}

/** A week belongs to the year of its Thursday. */
function weekOfYear(days: number): number {
  return Math.ceil(dayOfYear(days - weekday(days) + 4) / 7);
}

/** A run asks for the same moment again and again. */
let lastNow: { readonly instant: number; readonly timezone: string; readonly value: DateTime } | undefined;

function now(): DateTime {
  const instant = currentInstant();
  const timezone = currentTimezone();
  if (lastNow?.instant !== instant || lastNow.timezone !== timezone)
    lastNow = { instant, timezone, value: dateTimeAt(instant, timezone === "UTC" ? 0 : timezone) };
  return lastNow.value;
}

function ofDay(name: string, type: Type, summary: string, json: string, run: (days: number) => Value): BuiltIn {
  const examples = [[`${name}(@"2024-12-30")`, json]] as const;
  return define({ name, parameters: [oneOf(DATED, "date")], type, summary, examples, run: (date) => run(date.days) });
}

export const TEMPORAL_FUNCTIONS: readonly BuiltIn[] = [
  define({
    name: "date",
    parameters: [oneOf(["string", ...DATED], "from")],
    type: DATE,
    primitive: "date-of",
    summary: "Reads an ISO date, or takes the date of a date and time.",
    examples: [
      ['date("2024-02-29")', '"2024-02-29"'],
      ['date(@"2024-02-29T23:30:00-05:00")', '"2024-02-29"'],
    ],
    run(from) {
      if (typeof from !== "string") return new CalendarDate(from.days);
      return parseDate(from) ?? unreadable(from, "a date such as 2024-12-31");
    },
  }),
  define({
    name: "date",
    parameters: [number("year"), number("month"), number("day")],
    type: DATE,
    summary: "The date with these parts.",
    examples: [["date(2024, 2, 29)", '"2024-02-29"']],
    run: dateOfParts,
  }),
  define({
    name: "time",
    parameters: [oneOf(["string", "time", ...DATED], "from")],
    type: TIME,
    summary: "Reads an ISO time, or takes the time of a date and time. That of a date is midnight in UTC.",
    examples: [['time("08:30:00.250+01:00")', '"08:30:00.25+01:00"']],
    run(from) {
      if (typeof from === "string") return readTime(from) ?? unreadable(from, "a time such as 23:59:00");
      return from instanceof CalendarDate ? new TimeOfDay(0, 0) : new TimeOfDay(from.nanos, from.zone);
    },
  }),
  define({
    name: "time",
    parameters: [
      number("hour"),
      number("minute"),
      number("second"),
      optional(oneOf(["day-duration", "null"], "offset")),
    ],
    type: TIME,
    summary: "The time with these parts; a local one without `offset`.",
    examples: [['time(8, 30, 1.5, @"-PT5H")', '"08:30:01.5-05:00"']],
    run: timeOfParts,
  }),
  define({
    name: "date and time",
    parameters: [oneOf(["string", ...DATED], "from")],
    type: DATE_TIME,
    summary:
      "Reads an ISO date and time. Text with a date alone gives its local midnight, and a date its midnight in UTC.",
    examples: [['date and time("2024-07-01T09:00:00@Europe/Oslo").time offset', '"PT2H"']],
    run(from) {
      if (typeof from !== "string") return from instanceof DateTime ? from : new DateTime(from.days, 0, 0);
      return readDateTime(from) ?? unreadable(from, "a date and time such as 2024-12-31T23:59:00");
    },
  }),
  define({
    name: "date and time",
    parameters: [oneOf(DATED, "date"), oneOf(["time", "string"], "time", "timezone")],
    type: DATE_TIME,
    summary:
      "That time on that date, in the zone of the time. Given a zone for the time, the same instant in that zone.",
    examples: [
      ['date and time(@"2024-07-01", @"09:00:00Z")', '"2024-07-01T09:00:00Z"'],
      ['date and time(@"2024-07-01T23:00:00Z", "Europe/Oslo")', '"2024-07-02T01:00:00@Europe/Oslo"'],
    ],
    run(date, time) {
      if (typeof time !== "string") return new DateTime(date.days, time.nanos, time.zone);
      if (date instanceof CalendarDate) fail("wrong-type", "date and time() needs a time after a date, not text");
      return inZone(date, zoneOf(time));
    },
  }),
  define({
    name: "date and time",
    parameters: [oneOf(DATED, "date"), oneOf(["time"], "time"), text("timezone")],
    type: DATE_TIME,
    summary: "That date and time on the clocks of this zone. Not in DMN 1.5.",
    examples: [['date and time(@"2024-07-01", @"09:00:00", "+02:00")', '"2024-07-01T09:00:00+02:00"']],
    run: (date, time, zone) => new DateTime(date.days, time.nanos, zoneOf(zone)),
  }),
  define({
    name: "duration",
    parameters: [text("from")],
    type: (_, [from]) => ({ kind: (typeof from === "string" && readDuration(from)?.kind) || "any" }),
    primitive: "duration-of",
    summary: "Reads an ISO duration of years and months, or of days and time.",
    examples: [
      ['duration("P18M")', '"P1Y6M"'],
      ['duration("PT36H")', '"P1DT12H"'],
    ],
    run: (from) => readDuration(from) ?? unreadable(from, "a duration such as P1Y6M or P2DT12H"),
  }),
  define({
    name: "years and months duration",
    parameters: [oneOf(DATED, "from"), oneOf(DATED, "to")],
    type: { kind: "month-duration" },
    summary: "The whole months from one date to another. Times of day do not count.",
    examples: [['years and months duration(@"1990-06-15", @"2024-06-14")', '"P33Y11M"']],
    run: (from, to) => new MonthDuration(monthsBetween(from.days, to.days)),
  }),
  define({
    name: "in zone",
    parameters: [oneOf(["datetime"], "value"), text("zone")],
    type: DATE_TIME,
    calledOnly: true,
    primitive: "in-zone",
    summary:
      "The same instant on the clocks of this zone. A local value is read in the pipeline's `timezone`. Not in DMN.",
    examples: [['in zone(@"2024-07-01T23:00:00Z", "Europe/Oslo")', '"2024-07-02T01:00:00@Europe/Oslo"']],
    run: (moment, zone) => inZone(moment, zoneOf(zone)),
    prepare([, name]) {
      const zone = typeof name === "string" ? zoneOf(name) : undefined;
      return zone === undefined ? undefined : (moment) => inZone(moment, zone);
    },
  }),
  {
    ...ofDay(
      "day of week",
      STRING,
      "The English name of the day.",
      '"Monday"',
      (days) => WEEKDAY_NAMES[weekday(days) - 1],
    ),
    primitive: "weekday-name",
  },
  ofDay("last day of month", DATE, "The last date of that month. Not in DMN.", '"2024-12-31"', lastOfMonth),
  ofDay("day of year", INTEGER, "From 1 to 366.", "365", (days) => Decimal.scaled(dayOfYear(days), 0)),
  ofDay("week of year", INTEGER, "The ISO 8601 week, from 1 to 53.", "1", (days) =>
    Decimal.scaled(weekOfYear(days), 0),
  ),
  ofDay(
    "month of year",
    STRING,
    "The English name of the month.",
    '"December"',
    (days) => MONTH_NAMES[civilDate(days).month - 1],
  ),
  define({
    name: "now",
    parameters: [],
    type: DATE_TIME,
    volatile: true,
    summary: "The date and time in the pipeline's `timezone`. It is fixed for a run.",
    examples: [['now() > @"2020-01-01T00:00:00Z"', "true"]],
    run: now,
  }),
  define({
    name: "today",
    parameters: [],
    type: DATE,
    volatile: true,
    summary: "The date of `now()`.",
    examples: [["today() = date(now())", "true"]],
    run: () => new CalendarDate(now().days),
  }),
];
