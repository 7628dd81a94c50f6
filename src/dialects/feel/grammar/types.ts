import { P, type Parser } from "../../parsimmon";
import { called, choice, keyword, nested, symbol } from "../../syntax";
import { definedType, type NameParsers } from "./names";
import type { TypeName } from "./tree";

export const TYPE_NAMES: ReadonlyMap<string, TypeName> = new Map<string, TypeName>([
  ["Any", { kind: "any" }],
  ["Null", { kind: "null" }],
  ["null", { kind: "null" }],
  ["number", { kind: "number" }],
  ["string", { kind: "string" }],
  ["boolean", { kind: "boolean" }],
  ["date", { kind: "date" }],
  ["time", { kind: "time" }],
  ["date and time", { kind: "datetime" }],
  ["days and time duration", { kind: "day-duration" }],
  ["years and months duration", { kind: "month-duration" }],
  // Camunda's earlier names.
  ["date time", { kind: "datetime" }],
  ["day-time-duration", { kind: "day-duration" }],
  ["year-month-duration", { kind: "month-duration" }],
  ["list", { kind: "list" }],
  ["range", { kind: "range" }],
  ["context", { kind: "context", entries: [] }],
  ["function", { kind: "function" }],
]);

function angled<T>(word: string, inside: Parser<T>): Parser<T> {
  return keyword(word).then(symbol("<")).then(inside).skip(symbol(">"));
}

export function typeGrammar(names: NameParsers): Parser<TypeName> {
  const type: Parser<TypeName> = nested(() =>
    called("a type", choice(list, range, context, signature, definedType(named), named)),
  );
  const list = angled("list", type).map((item): TypeName => ({ kind: "list", item }));
  const range = angled("range", type).map((item): TypeName => ({ kind: "range", item }));
  const entry = P.seq(names.key.skip(symbol(":")), type);
  const context = angled("context", entry.sepBy(symbol(","))).map(
    (entries): TypeName => ({ kind: "context", entries }),
  );
  // A function value does not carry the types of its parameters, so only their number counts.
  const signature = angled("function", type.sepBy(symbol(",")))
    .skip(symbol("->").then(type))
    .map((parameters): TypeName => ({ kind: "function", arity: parameters.length }));
  const withKeyword = [...TYPE_NAMES.keys()].filter((name) => / and |-/.test(name)).map(keyword);
  const named = choice(...withKeyword, names.words).map(
    (name): TypeName => TYPE_NAMES.get(name) ?? { kind: "unknown", name },
  );
  return type;
}
