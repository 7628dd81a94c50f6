// Rosetta's tokens. Few words are reserved, because columns are often called `count`, `type` or `item`.
import { P, type Parser } from "../parsimmon";
import { called, choice, located, type Notation, token } from "../syntax";
import { adviseOnSpacedName, backQuotedName } from "../tokens";
import type { Name } from "./tree";

const WORD = "[\\p{L}_][\\p{L}\\p{N}_]*";
const RESERVED = "if|then|else|and|or|True|False|true|false|empty";

export const DECLARATION_WORDS =
  "func|type|choice|enum|typeAlias|annotation|body|corpus|segment|basicType|recordType|metaType|library|synonym|" +
  "reporting|eligibility|report|rule|namespace|import|isEvent|isProduct|qualifiedType|calculationType";
const STATEMENT_WORDS = "alias|condition|post-condition|set|add|assign-output";
/** The words that begin an operator after its operand. */
export const OPERATOR_WORDS =
  "exists|single|multiple|is|only|only-element|count|flatten|distinct|reverse|first|last|sum|one-of|required|optional|" +
  "to-[a-z-]+|switch|with-meta|sort|min|max|reduce|filter|extract|contains|includes|disjoint|default|join|all|any";

/** One of some whole words, given as the alternatives of a pattern. */
export function anyOf(words: string): Parser<string> {
  const longestFirst = words.split("|").sort((left, right) => right.length - left.length);
  return token(new RegExp(`(?:${longestFirst.join("|")})(?![\\p{L}\\p{N}_])`, "u"));
}

function nameExcept(words: string | undefined): Parser<string> {
  const except = words ? `(?!(?:${words})(?![\\p{L}\\p{N}_]))` : "";
  // A namespace before the name of a type, enumeration or function is dropped.
  const qualified = token(new RegExp(`(?:${WORD}\\.)+\\p{Lu}[\\p{L}\\p{N}_]*`, "u")).map((text) =>
    text.slice(text.lastIndexOf(".") + 1),
  );
  const escaped = token(new RegExp(`\\^${WORD}`, "u")).map((text) => text.slice(1));
  return called("a name", choice(qualified, token(new RegExp(except + WORD, "u")), escaped, backQuotedName));
}

export function named(parser: Parser<string>): Parser<Name> {
  return located(parser, (name, span) => ({ name, span }));
}

/** After `->` and in declarations, any word is a name. */
export const anyName: Parser<string> = P.lazy(() => nameExcept(undefined));
export const freeName: Parser<string> = P.lazy(() => nameExcept(RESERVED));
/** A name where an operator or the next statement could stand instead. */
export const plainName: Parser<string> = P.lazy(() =>
  nameExcept(
    `${RESERVED}|item|map|as-key|${OPERATOR_WORDS}|${STATEMENT_WORDS}|func|type|enum|choice|reporting|eligibility`,
  ),
);

export function optional<T>(parser: Parser<T>): Parser<T | undefined> {
  return choice<T | undefined>(called(undefined, parser), P.of(undefined));
}

function advise(before: string, after: string): string | undefined {
  if (after.startsWith("=") && before.endsWith("=")) return "Compare with a single `=`";
  if (after.startsWith("!=")) return "Rosetta's `!=` is `<>`";
  if (/^\.\p{L}/u.test(after)) return "Read an attribute with `->`, as in `trade -> price`";
  if (/\bnot\s+$/.test(before.slice(-12))) return "Rosetta has no `not`: write `(…) = False`";
  if (/^is\b/.test(after)) return "Test for a value with `exists` or `is absent`";
  if (/^mul?t?iple\b/.test(after)) return "Did you mean `multiple exists`?";
  return adviseOnSpacedName(before, after);
}

/** Comments and `<"documentation">` count as space. */
export const NOTATION: Notation = {
  space: /(?:\s+|\/\/[^\n\r]*|\/\*[\s\S]*?\*\/|<\s*"(?:[^"\\]|\\[\s\S])*"\s*>|<\s*'(?:[^'\\]|\\[\s\S])*'\s*>)*/y,
  advise,
};
