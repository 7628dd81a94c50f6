import type { Doubt } from "../../../engine/operation";
import { BOOLEAN, listOf, STRING } from "../../../engine/types";
import { spend } from "../../../values/evaluation";
import { compilePattern, type Pattern } from "../../../values/pattern";
import type { Value } from "../../../values/value";
import type { BuiltIn } from "../../dialect";
import { define } from "./define";
import { setting, text } from "./parameters";

/** The second argument compiled, where it and the flags are constants. Flags that are left out are constant too. */
function constantPattern(literals: readonly (Value | undefined)[], flagsAt: number): Pattern | undefined {
  const flags = flagsAt < literals.length && literals[flagsAt] !== null ? literals[flagsAt] : "";
  return typeof literals[1] === "string" && typeof flags === "string" ? compilePattern(literals[1], flags) : undefined;
}

/** Compiling is charged whether or not the pattern is remembered, so that earlier records never decide a limit. */
function computedPattern(source: string, flags?: string | null): Pattern {
  spend(50 + 10 * source.length);
  return compilePattern(source, flags ?? "");
}

/** For a pattern of one sign that was surely meant as plain text. */
function doubtSign(pattern: Value | undefined): Doubt | undefined {
  if (pattern !== "|" && pattern !== "." && pattern !== "$") return undefined;
  return {
    code: "pattern-sign",
    message: `This is a pattern, in which "${pattern}" has a meaning of its own`,
    suggestion: `For the character itself, write "[${pattern}]"`,
  };
}

export const PATTERN_FUNCTIONS: readonly BuiltIn[] = [
  define({
    name: "matches",
    parameters: [text("input"), text("pattern"), setting("flags")],
    type: BOOLEAN,
    primitive: "matches",
    summary: "Whether the pattern matches anywhere in the text.",
    examples: [
      ['matches("inv-204", "^INV-[0-9]+$", "i")', "true"],
      ['matches("e", "[a-z-[aeiou]]")', "false"],
    ],
    run: (input, pattern, flags) => computedPattern(pattern, flags).test(input),
    prepare(literals) {
      const pattern = constantPattern(literals, 2);
      return pattern && ((input) => pattern.test(input));
    },
  }),
  define({
    name: "replace",
    parameters: [text("input"), text("pattern"), text("replacement"), setting("flags")],
    type: STRING,
    primitive: "replace",
    // With any other replacement it may be meant, as where "." and "*" mask a text.
    doubt: (_, [, pattern, replacement]) =>
      replacement === "" || replacement === "," ? doubtSign(pattern) : undefined,
    summary: "Replaces every match. `$1` is the first group, `$0` the whole match, and `\\$` a dollar sign.",
    examples: [['replace("Lee, Ann", "(.+), (.+)", "$2 $1")', '"Ann Lee"']],
    run: (input, pattern, replacement, flags) => computedPattern(pattern, flags).replace(input, replacement),
    prepare(literals) {
      const pattern = constantPattern(literals, 3);
      if (typeof literals[2] === "string") pattern?.readReplacement(literals[2]);
      return pattern && ((input, _, replacement) => pattern.replace(input, replacement));
    },
  }),
  define({
    name: "split",
    parameters: [text("string"), text("delimiter")],
    type: listOf(STRING),
    primitive: "split",
    summary: "The texts between matches of the pattern `delimiter`.",
    examples: [['split("red, green,,blue", ", *")', '["red","green","","blue"]']],
    doubt: (_, [, delimiter]) => doubtSign(delimiter),
    run: (string, delimiter) => computedPattern(delimiter).split(string),
    prepare(literals) {
      const pattern = constantPattern(literals, 2);
      return pattern && ((string) => pattern.split(string));
    },
  }),
  define({
    name: "extract",
    parameters: [text("string"), text("pattern")],
    type: listOf(STRING),
    primitive: "extract",
    summary: "The text of every match.",
    examples: [['extract("2 boxes of 48", "[0-9]+")', '["2","48"]']],
    run: (string, pattern) => computedPattern(pattern).findAll(string),
    prepare(literals) {
      const pattern = constantPattern(literals, 2);
      return pattern && ((string) => pattern.findAll(string));
    },
  }),
];
