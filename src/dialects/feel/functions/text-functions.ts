import { BOOLEAN, INTEGER, STRING } from "../../../engine/types";
import { Decimal } from "../../../values/decimal";
import { allowText, spend } from "../../../values/evaluation";
import { fail } from "../../../values/fault";
import { describeKind, type Value } from "../../../values/value";
import type { BuiltIn } from "../../dialect";
import { define } from "./define";
import { list, number, optional, setting, text } from "./parameters";
import { advance, codePointCount, extent, indexAt } from "./positions";

function substring(string: string, position: Decimal, length: Decimal | undefined): string {
  const index = indexAt(position, position.isNegative() ? codePointCount(string) : 0);
  const start = advance(string, 0, index);
  const count = extent(length) + Math.min(index, 0);
  return length === undefined ? string.slice(start) : string.slice(start, advance(string, start, count));
}

function join(items: Value[], delimiter: string, prefix: string, suffix: string): string {
  spend(items.length);
  const texts: string[] = [];
  let length = prefix.length + suffix.length;
  for (const item of items) {
    if (item === null) continue;
    if (typeof item !== "string")
      fail("wrong-type", `string join() needs a list of texts, and found ${describeKind(item)}`);
    length += item.length + delimiter.length;
    texts.push(item);
  }
  allowText(length);
  return prefix + texts.join(delimiter) + suffix;
}

/** For the imicros profile; standard FEEL refuses a third argument. */
export const STRING_JOIN_WITH_AFFIXES: BuiltIn = define({
  name: "string join",
  parameters: [list("list"), setting("delimiter"), setting("prefix"), setting("suffix")],
  type: STRING,
  summary: "Joins texts, leaving out nulls, between a prefix and a suffix.",
  examples: [['string join(["x", "y"], "|", "<", ">")', '"<x|y>"']],
  run: (items, delimiter, prefix, suffix) => join(items, delimiter ?? "", prefix ?? "", suffix ?? ""),
});

export const TEXT_FUNCTIONS: readonly BuiltIn[] = [
  define({
    name: "substring",
    parameters: [text("string"), number("start position", "start"), optional(number("length"))],
    type: STRING,
    primitive: "substring",
    summary: "The characters from a position on, or as many of them as there are up to `length`.",
    examples: [
      ['substring("DE-10115", 4)', '"10115"'],
      ['substring("DE-10115", -5, 2)', '"10"'],
    ],
    run: substring,
  }),
  define({
    name: "string length",
    parameters: [text("string")],
    type: INTEGER,
    primitive: "length",
    summary: "The number of characters (Unicode code points).",
    examples: [['string length("Zoë 🙂")', "5"]],
    run: (string) => Decimal.scaled(codePointCount(string), 0),
  }),
  define({
    name: "upper case",
    parameters: [text("string")],
    type: STRING,
    primitive: "upper-case",
    summary: "The text in capitals.",
    examples: [['upper case("Straße")', '"STRASSE"']],
    run: (string) => string.toUpperCase(),
  }),
  define({
    name: "lower case",
    parameters: [text("string")],
    type: STRING,
    primitive: "lower-case",
    summary: "The text in small letters.",
    examples: [['lower case("ÉCOLE")', '"école"']],
    run: (string) => string.toLowerCase(),
  }),
  define({
    name: "trim",
    parameters: [text("string")],
    type: STRING,
    primitive: "trim",
    summary: "The text without white space at either end. Not in DMN.",
    examples: [['trim("  two words ")', '"two words"']],
    run: (string) => string.trim(),
  }),
  define({
    name: "is blank",
    parameters: [text("string")],
    type: BOOLEAN,
    primitive: "is-blank",
    summary: "Whether the text is empty or only white space. Not in DMN.",
    examples: [['is blank("  ")', "true"]],
    run: (string) => string.trim() === "",
  }),
  define({
    name: "substring before",
    parameters: [text("string"), text("match")],
    type: STRING,
    primitive: "text-before",
    summary: "What precedes the first `match`; empty if there is none.",
    examples: [['substring before("ann@example.org", "@")', '"ann"']],
    run: (string, match) => string.slice(0, Math.max(string.indexOf(match), 0)),
  }),
  define({
    name: "substring after",
    parameters: [text("string"), text("match")],
    type: STRING,
    primitive: "text-after",
    summary: "What follows the first `match`; empty if there is none.",
    examples: [['substring after("ann@example.org", "@")', '"example.org"']],
    run(string, match) {
      const at = string.indexOf(match);
      return at < 0 ? "" : string.slice(at + match.length);
    },
  }),
  define({
    name: "starts with",
    parameters: [text("string"), text("match")],
    type: BOOLEAN,
    primitive: "starts-with",
    summary: "Whether the text starts with `match`.",
    examples: [['starts with("INV-204", "INV")', "true"]],
    run: (string, match) => string.startsWith(match),
  }),
  define({
    name: "ends with",
    parameters: [text("string"), text("match")],
    type: BOOLEAN,
    primitive: "ends-with",
    summary: "Whether the text ends with `match`.",
    examples: [['ends with("orders.csv", ".json")', "false"]],
    run: (string, match) => string.endsWith(match),
  }),
  define({
    name: "string join",
    parameters: [list("list"), setting("delimiter")],
    type: STRING,
    primitive: "join",
    summary: "Joins texts, leaving out nulls.",
    examples: [['string join(["Ann", null, "Lee"], " ")', '"Ann Lee"']],
    run: (items, delimiter) => join(items, delimiter ?? "", "", ""),
  }),
  // The standard makes an error of exactly three arguments, so here both affixes are needed.
  {
    ...STRING_JOIN_WITH_AFFIXES,
    parameters: STRING_JOIN_WITH_AFFIXES.parameters.map((parameter) => ({ ...parameter, optional: false })),
    summary: "The same, between a prefix and a suffix. Not in DMN.",
  },
];
