import { PipelineError } from "../../diagnostics/errors";
import { excerpt } from "../../diagnostics/wording";
import { ByteBuffer } from "../../values/bytes/byte-buffer";
import { Fault } from "../../values/fault";
import { CalendarDate, DateTime, TimeOfDay } from "../../values/temporal";
import { patternSlip } from "../../values/temporal/date-pattern";
import { parseDate, parseDateTime } from "../../values/temporal/parse";
import { dateTimeOfSeconds } from "../../values/temporal/seconds";
import { KIND_NAMES } from "../../values/value";
import type { CellReader, DateTimeBytes, DeclaredColumn } from "../input";
import type { DateOrder, Spelling } from "../spelling";
import { DATE_ORDERS, type DateText, dayOf, noteShortYear, splitDate } from "./date-text";
import { AnyOfBytes, EpochBytes, IsoBytes } from "./datetime-bytes";
import { epochPlaces, epochUnit, likelyEpochUnit, noteEpochUnit, parseEpoch } from "./epoch";
import { patternBytes } from "./pattern-bytes";
import { patternParser } from "./pattern-text";
import { parseClock, standardTime } from "./time-text";

type TemporalType = "date" | "time" | "datetime";
type Read = (text: string) => CalendarDate | TimeOfDay | DateTime | Fault;

export const ORDER_NAMES: Readonly<Record<DateOrder, string>> = {
  dmy: "day first",
  mdy: "month first",
  ymd: "year first",
};

/** A column has few different days, and most spellings are slow to read. */
const REMEMBERED_DATES = 20_000;

function wrong(text: string, type: TemporalType, detail: string = ""): Fault {
  return new Fault("type", `${excerpt(text)} is not ${KIND_NAMES[type]}${detail}`);
}

function adviceOn(text: string): string {
  // Spreadsheets count days from 1900 or from 1904, and the file does not say which.
  if (/^[2-7]\d{4}(?:[.,]\d+)?$/.test(text))
    return ": it may be a spreadsheet's day number, so format it as a date there";
  const unit = likelyEpochUnit(text);
  if (unit) return `: if it counts ${unit} since 1970, give the column \`format: epoch ${unit}\``;
  return /\d/.test(text) ? " in a known spelling (`format` gives one)" : "";
}

function readDay(text: string, date: DateText, type: TemporalType, order: DateOrder | undefined): number | Fault {
  const day = order && dayOf(date, order);
  if (day !== undefined) return day;
  const readings = new Set(DATE_ORDERS.map((other) => dayOf(date, other)).filter((days) => days !== undefined));
  if (readings.size === 0) return wrong(text, type);
  if (order)
    return wrong(text, type, ` with the ${ORDER_NAMES[order]}, as in the rest of this column (\`format\` sets it)`);
  if (readings.size > 1)
    return new Fault("ambiguous", `${excerpt(text)} could be day or month first: give the column a \`format\``);
  return [...readings][0];
}

function readDateTime(text: string, type: TemporalType, order: DateOrder | undefined): DateTime | Fault {
  const date = splitDate(text);
  if (!date) return wrong(text, type, adviceOn(text));
  const days = readDay(text, date, type, order);
  if (days instanceof Fault) return days;
  if (date.rest === "") return new DateTime(days, 0, null);
  // Read on the first day of the day numbers, so that 24:00 carries over.
  const time = parseDateTime(`1970-01-01T${standardTime(date.rest)}`);
  return time ? new DateTime(days + time.days, time.nanos, time.zone) : wrong(text, type);
}

function freeReader(type: TemporalType, { order }: Spelling): Read {
  if (type === "time") return (text) => parseClock(text) ?? wrong(text, type);
  if (type === "datetime") {
    // Databases put a space where ISO 8601 has its T.
    return (text) => parseDateTime(text, text[10] === " " ? 10 : undefined) ?? readDateTime(text, type, order);
  }
  return (text) => {
    const iso = parseDate(text);
    if (iso) return iso;
    const read = readDateTime(text, type, order);
    if (read instanceof Fault) return read;
    const { days, nanos } = read;
    return nanos === 0 ? new CalendarDate(days) : wrong(text, type, ": it has a time of day, so declare a `datetime`");
  };
}

/** Reads text by a column's `format`. Throws a RangeError for one that cannot be used. */
export function formatParser(format: string): (text: string) => DateTime | undefined {
  const unit = epochUnit(format);
  if (unit) return (text) => parseEpoch(text, unit);
  if (/^(?:epoch|unix)/i.test(format))
    throw new RangeError("Write `epoch seconds`, or milliseconds, microseconds or nanoseconds");
  const quick = patternSlip(format) ? undefined : patternBytes(format);
  if (!quick) return patternParser(format);
  // date-fns is loaded only for a cell that needs it.
  let thorough: ReturnType<typeof patternParser> | undefined;
  const buffer = new ByteBuffer(256);
  return (text) => {
    const end = buffer.text(0, text);
    const seconds = quick.read(buffer.words, 0, end);
    if (!Number.isNaN(seconds)) return dateTimeOfSeconds(seconds, quick.nanos, quick.offset);
    thorough ??= patternParser(format);
    return thorough(text);
  };
}

function formatReader(type: TemporalType, name: string, format: string): Read {
  let parse: ReturnType<typeof formatParser>;
  try {
    parse = formatParser(format);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const message = `The \`format\` of the column \`${name}\` is not a date-fns pattern. ${error.message}`;
    throw new PipelineError([{ severity: "error", code: "format", message }]);
  }
  const advice = (text: string): string => (epochUnit(format) && likelyEpochUnit(text) ? adviceOn(text) : "");
  return (text) => {
    const value = parse(text);
    if (!value) return wrong(text, type, ` in the format ${format}${advice(text)}`);
    if (type === "datetime") return value;
    return type === "date" ? new CalendarDate(value.days) : new TimeOfDay(value.nanos, value.zone);
  };
}

/** What a column's reader may have to guess about a cell. */
export function temporalGuesses({ type, format }: DeclaredColumn): CellReader["noteGuesses"] {
  if (format === undefined) return type === "time" ? undefined : noteShortYear;
  const unit = epochUnit(format);
  return unit && ((text, note) => noteEpochUnit(text, unit, note));
}

/** Reads trimmed text that is not a missing value. */
export function temporalReader(type: TemporalType, { name, format }: DeclaredColumn, spelling: Spelling): Read {
  const read = format === undefined ? freeReader(type, spelling) : formatReader(type, name, format);
  if (type !== "date") return read;
  const known = new Map<string, ReturnType<Read>>();
  return (text) => {
    const remembered = known.get(text);
    if (remembered) return remembered;
    const date = read(text);
    // The text is copied, as it may be a slice that keeps a much longer string alive.
    if (known.size < REMEMBERED_DATES && !(date instanceof Fault)) known.set(Buffer.from(text).toString(), date);
    return date;
  };
}

const DAY_PATTERNS: Readonly<Record<DateOrder, string>> = { dmy: "d M yyyy", mdy: "M d yyyy", ymd: "yyyy M d" };
const CLOCK_PATTERNS = ["H:mm:ss", "H:mm", "h:mm:ss a", "h:mm a"];

/** For a column without a `format`: ISO 8601, unless its cells have shown another order or separator. */
function detectedBytes({ order, separator }: Spelling): DateTimeBytes {
  if (!order || !separator || (order === "ymd" && separator === "-")) return new IsoBytes();
  const day = DAY_PATTERNS[order].replaceAll(" ", separator);
  const spellings = CLOCK_PATTERNS.flatMap((clock) => patternBytes(`${day} ${clock}`, true) ?? []);
  return new AnyOfBytes([...spellings, new IsoBytes()]);
}

/** The reader of a column's usual spelling, which generated code may call by itself. */
export function dateTimeBytes({ format }: DeclaredColumn, spelling: Spelling): DateTimeBytes | undefined {
  if (format === undefined) return detectedBytes(spelling);
  const unit = epochUnit(format);
  return unit ? new EpochBytes(epochPlaces(unit)) : patternBytes(format);
}

/** The ten-character form that generated code may read by itself. */
export function datePattern({ format }: DeclaredColumn, spelling: Spelling): CellReader["datePattern"] {
  if (format === undefined) {
    return { order: spelling.order ?? "ymd", separator: (spelling.separator ?? "-").charCodeAt(0) };
  }
  const separator = /[-/.]/.exec(format)?.[0];
  const orders: Record<string, DateOrder> = { "yyyy MM dd": "ymd", "dd MM yyyy": "dmy", "MM dd yyyy": "mdy" };
  const order = separator && !format.includes(" ") && orders[format.replaceAll(separator, " ")];
  return order ? { order, separator: separator.charCodeAt(0) } : undefined;
}
