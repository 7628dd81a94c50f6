// Compiles the usual date-fns patterns to readers of bytes, since date-fns takes many microseconds for a cell.
import { Code, type Js } from "../../engine/emit/code";
import { LOCAL, SECONDS_PER_DAY } from "../../values/temporal";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../../values/temporal/calendar";
import { patternTokens, plainTextOf } from "../../values/temporal/date-pattern";
import { LOWER_CASE, ZERO } from "../bytes/ascii";
import type { DateTimeBytes } from "../input";
import { CENTURY_PIVOT } from "./date-text";
import { NANOS_OF_DIGIT, NO_OFFSET, nearDay, offsetAt } from "./datetime-bytes";

const PARTS = ["year", "month", "day", "hour", "minute", "second", "fraction", "half", "offset", "weekday"] as const;
/** Each is a variable of the compiled reader. `half` is 1 before noon and 2 after it. As in date-fns, the `weekday` has no say. */
type Part = (typeof PARTS)[number];

const SHORT_NUMBERS: Readonly<Record<string, Part>> = {
  M: "month",
  d: "day",
  H: "hour",
  h: "hour",
  m: "minute",
  s: "second",
};

/** One token of a pattern. It takes one of `names` where there are any, and otherwise digits, or an offset. */
interface Field {
  readonly part: Part;
  /** In bytes. */
  readonly least: number;
  readonly most: number;
  /** In lower case. The part is the name's place among them, from 1. */
  readonly names: readonly string[] | undefined;
  /** The plain text that follows it. */
  after: string;
}

function field(part: Part, least: number, most: number, names?: readonly string[]): Field {
  return { part, least, most, names, after: "" };
}

/** A name in full for four letters, and otherwise its first three. */
function nameField(part: Part, token: string, names: readonly string[]): Field {
  return field(
    part,
    0,
    0,
    names.map((name) => name.slice(0, token.length < 4 ? 3 : undefined).toLowerCase()),
  );
}

function fieldOf(token: string, isStrict: boolean): Field | undefined {
  if (/^(?:yy|yyyy|S{1,9})$/.test(token))
    return field(token[0] === "y" ? "year" : "fraction", token.length, token.length);
  // date-fns takes one digit even where the pattern has two letters.
  if (/^([MdHhms])\1?$/.test(token)) return field(SHORT_NUMBERS[token[0]], isStrict ? token.length : 1, 2);
  if (/^M{3,4}$/.test(token)) return nameField("month", token, MONTH_NAMES);
  if (/^E{1,4}$/.test(token)) return nameField("weekday", token, WEEKDAY_NAMES);
  if (/^a{1,3}$/.test(token)) return field("half", 2, 2, ["am", "pm"]);
  if (/^(?:XXX?|xxx?)$/.test(token)) return field("offset", token.length + 3, token.length + 3);
  return undefined;
}

const DIGIT: Js = `at < end && (digit = words.getUint8(at) - ${ZERO}) >>> 0 <= 9`;

function emitNames(code: Code, part: Part, names: readonly string[]): void {
  for (const [index, name] of names.entries()) {
    const letters = [...name].map((_, at) => `(words.getUint8(at + ${at}) | ${LOWER_CASE}) === ${name.charCodeAt(at)}`);
    code.line(
      `if (at + ${name.length} <= end && ${letters.join(" && ")}) { ${part} = ${index + 1}; at += ${name.length}; } else`,
    );
  }
  code.line("return NaN;");
}

function emitField(code: Code, { part, least, most, names, after }: Field): void {
  if (names) emitNames(code, part, names);
  else if (part === "offset") {
    code.line(`if (end - at !== ${most} && end - at !== 1) return NaN;`);
    code.line(`offset = ${code.call(offsetAt, "offsetAt", "words, at, end")}; at = end;`);
    code.line(`if (offset === ${NO_OFFSET}) return NaN;`);
  } else {
    for (let digits = 0; digits < most; digits++)
      code.line(`if (${DIGIT}) { ${part} = ${part} * 10 + digit; at++; }${digits < least ? " else return NaN;" : ""}`);
  }
  for (const byte of Buffer.from(after)) code.line(`if (at >= end || words.getUint8(at++) !== ${byte}) return NaN;`);
}

function compile(fields: readonly Field[]): DateTimeBytes {
  const code = new Code();
  const widthOf = (wanted: Part): number => fields.find(({ part }) => part === wanted)?.most ?? 0;
  const read = code.function(["words", "at", "end"], () => {
    code.line(`let digit = 0, ${PARTS.map((part) => `${part} = 0`).join(", ")};`);
    for (const each of fields) emitField(code, each);
    if (widthOf("half") > 0) code.line("hour = hour >= 1 && hour <= 12 ? (hour % 12) + 12 * (half - 1) : 24;");
    if (widthOf("year") === 2) code.line(`year += year < ${CENTURY_PIVOT} ? 2000 : 1900;`);
    code.line("if (at !== end || hour > 23 || minute > 59 || second > 59) return NaN;");
    if (widthOf("fraction") > 0) code.line(`this.nanos = fraction * ${NANOS_OF_DIGIT[widthOf("fraction")]};`);
    if (widthOf("offset") > 0) code.line("this.offset = offset;");
    const days = code.call(nearDay, "nearDay", "year, month, day");
    code.line(`return ${days} * ${SECONDS_PER_DAY} + hour * 3600 + minute * 60 + second;`);
  });
  return code.build(`{ nanos: 0, offset: ${LOCAL}, read: ${read} }`);
}

/** Whether the fields mean to date-fns what they mean here. */
function arePlain(fields: readonly Field[], pattern: string, tokens: readonly string[]): boolean {
  const parts = new Set(fields.map(({ part }) => part));
  const hasTwelveHours = tokens.some((token) => token[0] === "h");
  return (
    parts.size === fields.length &&
    (["year", "month", "day"] as const).every((part) => parts.has(part)) &&
    hasTwelveHours === parts.has("half") &&
    (!parts.has("fraction") || /:ss[.,]S/.test(pattern)) &&
    // A cell is trimmed before date-fns sees it.
    !fields.at(-1)?.after.endsWith(" ") &&
    fields.every(({ part, after }, index) => {
      const isLast = index === fields.length - 1;
      if (part === "offset") return isLast && after === "";
      // date-fns tries shorter names too, so only a mark shows where a weekday's ends.
      if (part === "weekday") return /^[^A-Za-z]/.test(after);
      // date-fns would take a full stop for a part of `p.m.`.
      return part !== "half" || !after.startsWith(".");
    })
  );
}

/**
 * A reader for a pattern with a whole date, such as `M/d/yyyy h:mm a`. Undefined where only date-fns can read it. With
 * `isStrict`, two letters need two digits.
 */
export function patternBytes(pattern: string, isStrict: boolean = false): DateTimeBytes | undefined {
  const fields: Field[] = [];
  const tokens = patternTokens(pattern);
  for (const token of tokens) {
    const [text, last] = [plainTextOf(token), fields.at(-1)];
    const next = text === undefined ? fieldOf(token, isStrict) : undefined;
    if (next) fields.push(next);
    else if (last && text && /^[-/.,:_ A-Za-z]+$/.test(text)) last.after += text;
    else return undefined;
  }
  return arePlain(fields, pattern, tokens) ? compile(fields) : undefined;
}
