// Values as text of a given form.
import { STRING } from "../../../engine/types";
import type { Decimal } from "../../../values/decimal";
import { allowText, spend } from "../../../values/evaluation";
import { fail } from "../../../values/fault";
import { type Moment, patternWriter } from "../../../values/temporal/date-pattern";
import type { BuiltIn } from "../../dialect";
import { define } from "./define";
import { number, oneOf, optional, text } from "./parameters";
import { advance, codePointCount, extent } from "./positions";

const PATTERNS_REMEMBERED = 100;
/** What one character of a date pattern counts against the limit of steps. */
const PATTERN_COST = 4;

const writers = new Map<string, (value: Moment) => string>();

function formatDate(value: Moment, pattern: string): string {
  spend(PATTERN_COST * pattern.length);
  return writerFor(pattern)(value);
}

function writerFor(pattern: string): (value: Moment) => string {
  let writer = writers.get(pattern);
  if (!writer) {
    if (writers.size === PATTERNS_REMEMBERED) writers.clear();
    writer = patternWriter(pattern);
    writers.set(pattern, writer);
  }
  return writer;
}

/** What brings a text to this many characters. */
function padding(string: string, length: Decimal, fill: string = " "): string {
  if (fill === "") fail("invalid-argument", "The text to pad with cannot be empty");
  const missing = extent(length) - codePointCount(string);
  if (missing <= 0) return "";
  allowText(string.length + missing);
  const repeated = fill.repeat(Math.ceil(missing / codePointCount(fill)));
  return fill.length === 1 ? repeated : repeated.slice(0, advance(repeated, 0, missing));
}

export const FORMAT_FUNCTIONS: readonly BuiltIn[] = [
  define({
    name: "format date",
    parameters: [oneOf(["date", "datetime", "time"], "value"), text("pattern")],
    type: STRING,
    calledOnly: true,
    primitive: "format-date",
    summary: "A date or time as text, by a [pattern](dates-and-times.md#writing-by-a-pattern). Not in DMN.",
    examples: [
      ['format date(@"2024-07-01", "dd/MM/yyyy")', '"01/07/2024"'],
      ['format date(@"2024-07-01T15:30:00", "EEE d MMM, h:mm a")', '"Mon 1 Jul, 3:30 PM"'],
    ],
    run: formatDate,
    prepare([, pattern]) {
      // This finds a wrong pattern before any record is read.
      if (typeof pattern === "string") writerFor(pattern);
      return undefined;
    },
  }),
  define({
    name: "pad left",
    parameters: [text("text"), number("length"), optional(text("fill"))],
    type: STRING,
    calledOnly: true,
    primitive: "pad-left",
    summary:
      "Puts `fill` (by default a space) before the text until it has `length` characters. It never cuts. Not in DMN.",
    examples: [['pad left(string(42), 5, "0")', '"00042"']],
    run: (string, length, fill) => padding(string, length, fill) + string,
  }),
  define({
    name: "pad right",
    parameters: [text("text"), number("length"), optional(text("fill"))],
    type: STRING,
    calledOnly: true,
    primitive: "pad-right",
    summary: "The same, after the text. Not in DMN.",
    examples: [['pad right("Zoë", 6, ". ")', '"Zoë. ."']],
    run: (string, length, fill) => string + padding(string, length, fill),
  }),
];
