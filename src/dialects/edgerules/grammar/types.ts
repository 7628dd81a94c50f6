import type { Value } from "../../../values/value";
import { P, type Parser } from "../../parsimmon";
import { called, choice, committed, keyword, located, nested, symbol, token } from "../../syntax";
import { commaList, numeral, separated } from "../../tokens";
import { lineBreak, names, text, word } from "./tokens";
import type { TypedName, TypeExpression } from "./tree";

/** Between the members of a context, and between the fields of a type. */
export const memberSeparator: Parser<unknown> = choice<unknown>(symbol(","), symbol(";"), lineBreak);

const plainValue: Parser<Value> = nested(() =>
  called(
    "a plain value",
    choice<Value>(
      numeral,
      symbol("-").then(numeral.map((number) => number.negated())),
      text,
      keyword("true").result(true),
      keyword("false").result(false),
      commaList("[", plainValue, "]"),
    ),
  ),
);

/** `Customer`, `number[]` and `number[][]`. */
const named: Parser<TypeExpression> = located(P.seq(word, token(/\[\s*\]/).atMost(100)), ([name, brackets], span) =>
  brackets.reduce<TypeExpression>((item) => ({ kind: "list", item, span }), { kind: "named", name, span }),
);

/** `<number>` and `<number, 0>`. */
export const angledType: Parser<TypeExpression> = located(
  P.seq(symbol("<").then(named), symbol(",").then(plainValue).atMost(1)).skip(token(/>(?!=)/, "`>`")),
  ([type, [fallback]], span) => ({ ...type, fallback, span }),
);

export const type: Parser<TypeExpression> = nested(() => called("a type", choice(angledType, record, named)));

const field: Parser<TypedName> = P.seqMap(
  located(choice(names.key, text), (name, span) => ({ name, span })).skip(symbol(":")),
  type,
  (key, fieldType) => ({ ...key, type: fieldType }),
);

const record: Parser<TypeExpression> = located(
  symbol("{").then(committed(separated(field, memberSeparator, symbol("}")).skip(symbol("}")))),
  (fields, span) => ({ kind: "record", fields, span }),
);
