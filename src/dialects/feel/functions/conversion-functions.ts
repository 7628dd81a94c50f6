import { excerpt } from "../../../diagnostics/wording";
import { NUMBER, STRING } from "../../../engine/types";
import { Decimal } from "../../../values/decimal";
import { fail } from "../../../values/fault";
import { plainText } from "../../../values/text";
import type { BuiltIn } from "../../dialect";
import { define } from "./define";
import { anything, oneOf, setting, text } from "./parameters";
import { parseRange } from "./range-text";

const [MINUS, POINT, ZERO] = ["-", ".", "0"].map((character) => character.charCodeAt(0));
/** So few digits always make a safe integer. */
const SHORT = 15;

/** Short plain numerals, which are nearly all, are read without a regular expression. */
function readNumber(numeral: string): Decimal | undefined {
  const start = numeral.charCodeAt(0) === MINUS ? 1 : 0;
  if (numeral.length > SHORT || numeral.length === start) return Decimal.parse(numeral.trim());
  let units = 0;
  let scale = 0;
  for (let at = start; at < numeral.length; at++) {
    const code = numeral.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) units = units * 10 + code - ZERO;
    else if (code === POINT && scale === 0 && at < numeral.length - 1) scale = numeral.length - at - 1;
    else return Decimal.parse(numeral.trim());
  }
  return Decimal.scaled(start === 1 ? -units : units, scale);
}

function notANumber(from: string): never {
  return fail("invalid-argument", `${excerpt(from)} is not a number`);
}

function readSeparated(from: string, grouping: string | null, decimal: string | null): Decimal {
  if (grouping !== null && grouping !== " " && grouping !== "," && grouping !== ".") {
    fail("invalid-argument", 'The grouping separator must be " ", ",", "." or null');
  }
  if (decimal !== null && ((decimal !== "," && decimal !== ".") || decimal === grouping)) {
    fail("invalid-argument", 'The decimal separator must be ",", "." or null, and differ from the grouping separator');
  }
  const plain = grouping === null ? from : from.replaceAll(grouping, "");
  if (decimal !== ",") return readNumber(plain) ?? notANumber(from);
  return (plain.includes(".") ? undefined : readNumber(plain.replace(",", "."))) ?? notANumber(from);
}

export const CONVERSION_FUNCTIONS: readonly BuiltIn[] = [
  define({
    name: "string",
    parameters: [anything("from")],
    type: STRING,
    primitive: "text-of",
    summary: "Any value as text. Lists, contexts and ranges are written as FEEL; null stays null.",
    examples: [
      ["string(12.50)", '"12.5"'],
      ['string({id: 7, tags: ["new"]})', String.raw`"{id: 7, tags: [\"new\"]}"`],
    ],
    run: (from) => (from === null ? null : plainText(from)),
  }),
  define({
    name: "number",
    parameters: [oneOf(["string", "number"], "from")],
    type: NUMBER,
    primitive: "number-of",
    summary: "Reads a number that has a decimal point and no grouping.",
    examples: [['number("-0042.50")', "-42.5"]],
    run: (from) => (typeof from === "string" ? (readNumber(from) ?? notANumber(from)) : from),
  }),
  define({
    name: "number",
    parameters: [
      text("from"),
      oneOf(["string", "null"], "grouping separator", "grouping"),
      setting("decimal separator", "decimal"),
    ],
    type: NUMBER,
    summary: "Reads a number that is grouped by a space, comma or point. Either separator may be null.",
    examples: [
      ['number("12 345,60", " ", ",")', "12345.6"],
      ['number("2,500.5", ",")', "2500.5"],
    ],
    run: (from, grouping, decimal) => readSeparated(from, grouping, decimal ?? null),
  }),
  define({
    name: "range",
    parameters: [text("from")],
    type: { kind: "range" },
    summary: "Reads a range whose ends are literals.",
    examples: [['65 in range("[18..65)")', "false"]],
    run: (from) => parseRange(from) ?? fail("invalid-argument", `${excerpt(from)} is not a range such as [1..10)`),
  }),
];
