// What can follow an operand and binds tighter than any operator: paths, list operators and conversions.

import type { Span } from "../../diagnostics/source";
import type { Operation } from "../../engine/operation";
import type { Value } from "../../values/value";
import { P, type Parser } from "../parsimmon";
import { choice, committed, keyword, located, refuse, symbol, token } from "../syntax";
import { commaList, enclosed, numeral, quotedText } from "../tokens";
import { CONVERSIONS } from "./conversions";
import { LIST_LITERAL, LIST_OPERATORS } from "./list-operators";
import { DEEP_PATH } from "./paths";
import type { Case, Expression, Lambda } from "./tree";
import { anyName, anyOf, freeName, named, optional, plainName } from "./words";

export type Suffix = (operand: Expression, span: Span) => Expression;

export interface Grammar {
  readonly expression: Parser<Expression>;
  /** An expression without `then` at its top. */
  readonly disjunction: Parser<Expression>;
}

export function operator(operation: Operation, operands: readonly Expression[], span: Span): Expression {
  return { kind: "operator", operation, operands, span };
}

export function listOperator(name: string): Operation {
  return LIST_OPERATORS.get(name) ?? (CONVERSIONS.get(name) as Operation);
}

export function plainSuffix(name: string): Suffix {
  return (operand, span) => operator(listOperator(name), [operand], span);
}

export const literal: Parser<Expression> = located(
  choice<Value>(
    numeral,
    quotedText,
    anyOf("True|true").result(true),
    anyOf("False|false").result(false),
    anyOf("empty").result(null),
  ),
  (value, span) => ({ kind: "literal", value, span }),
);

/** The owner and the key of a path; a bare name belongs to the item in hand. */
function splitPath(path: Expression): readonly [Expression, string] {
  if (path.kind === "path") return [path.owner, path.key.name];
  if (path.kind === "name") return [{ kind: "item", span: path.span }, path.name];
  return refuse(path.span, "`only exists` needs the path of an attribute before it");
}

function isSamePath(left: Expression, right: Expression): boolean {
  if (left.kind === "path" && right.kind === "path") {
    return left.key.name === right.key.name && isSamePath(left.owner, right.owner);
  }
  return left.kind === "name" && right.kind === "name" ? left.name === right.name : left.kind === right.kind;
}

export function onlyExists(paths: readonly Expression[], span: Span): Expression {
  const parts = paths.map(splitPath);
  const [[owner]] = parts;
  const stranger = parts.findIndex(([other]) => !isSamePath(owner, other));
  if (stranger >= 0) refuse(paths[stranger].span, "The attributes before `only exists` must have the same parent");
  return { kind: "only exists", owner, keys: parts.map(([, key]) => key), span };
}

function isPathTree(expression: Expression): boolean {
  if (expression.kind === "logic") return expression.operands.every(isPathTree);
  return expression.kind === "path" || expression.kind === "name";
}

/** Older models write `(a or b) exists` for `a exists or b exists`. */
export function distributed(test: Suffix): Suffix {
  const onEach: Suffix = (operand, span) =>
    operand.kind === "logic"
      ? { ...operand, operands: operand.operands.map((each) => onEach(each, each.span)), span }
      : test(operand, span);
  return (operand, span) => (isPathTree(operand) ? onEach : test)(operand, span);
}

const only = choice(
  keyword("only exists").result(distributed((path, span) => onlyExists([path], span))),
  choice(keyword("only single exists"), keyword("only multiple exists")).map<Suffix>((phrase) => (path, span) => {
    const counted = plainSuffix(phrase.slice("only ".length))(path, span);
    return { kind: "logic", operator: "and", operands: [onlyExists([path], span), counted], span };
  }),
);

const path = P.seq(token(/->>?/), committed(named(anyName))).map<Suffix>(([arrow, key]) => (owner, span) => {
  if (arrow === "->") return { kind: "path", owner, key, span };
  return operator(DEEP_PATH, [owner, { kind: "literal", value: key.name, span: key.span }], span);
});

/** These also stand alone, as conditions on the record. */
export const attributeChoice: Parser<Suffix> = choice(
  keyword("one-of").result<Suffix>((owner, span) => ({ kind: "one-of", owner, span })),
  P.seq(
    choice(keyword("required choice"), keyword("optional choice")),
    committed(anyName.sepBy1(symbol(","))),
  ).map<Suffix>(([phrase, keys]) => (owner, span) => {
    return { kind: "choice", owner, required: phrase === "required choice", keys, span };
  }),
);

const simple = anyOf(["only-element|count|flatten|distinct|reverse|first|last|sum", ...CONVERSIONS.keys()].join("|"));

const toEnum = keyword("to-enum")
  .then(committed(anyName))
  .map<Suffix>((enumeration) => (subject, span) => ({ kind: "to-enum", subject, enumeration, span }));

/** Before text, `as` names a reporting rule's field instead. */
const narrowing = token(/as(?=\s+[\p{L}_^])/u)
  .then(committed(anyName))
  .map<Suffix>((type) => (subject, span) => ({ kind: "as", subject, type, span }));

/** `[ … ]` with an optional name before it. Several items between the brackets are a list that the lambda gives. */
export function bracketedLambda(outer: Grammar, inner: Grammar, count: number = 1): Parser<Lambda> {
  const body = ({ expression }: Grammar): Parser<Expression> =>
    located(commaList("[", expression, "]"), (items, span) =>
      items.length === 1 ? items[0] : operator(LIST_LITERAL, items, span),
    );
  const names: Parser<string[]> = count === 1 ? P.seq(plainName) : P.seq(freeName.skip(symbol(",")), freeName);
  const explicit = P.seqMap(names, body(outer), (parameters, result) => ({ parameters, body: result }));
  return count === 1 ? choice(explicit, body(inner).map(implicitLambda)) : explicit;
}

export function implicitLambda(body: Expression): Lambda {
  return { parameters: [], body };
}

function loop(name: string, lambda: Lambda | undefined): Suffix {
  if (!lambda) return plainSuffix(name);
  return (subject, span) => ({ kind: "loop", operation: listOperator(name), subject, lambda, span });
}

function switchCases({ expression }: Grammar): Parser<Case[]> {
  const negative = located(symbol("-").then(numeral), (value, span): Expression => {
    return { kind: "literal", value: value.negated(), span };
  });
  const option = named(choice(freeName.then(symbol("->")).then(anyName), freeName));
  const guard = choice(
    literal,
    negative,
    option.map((name): Expression => ({ kind: "name", ...name })),
  );
  const start = choice<Expression | undefined>(keyword("default").result(undefined), guard.skip(keyword("then")));
  const oneCase = P.seqMap(start, committed(expression), (test, result) => ({ guard: test, result }));
  return oneCase.sepBy1(symbol(","));
}

/** `outer` is the grammar that the operand is in, and `inner` the one with an item in hand. */
export function suffix(outer: Grammar, inner: Grammar): Parser<Suffix> {
  const bracketed = bracketedLambda(outer, inner);
  const separator = choice(
    literal,
    enclosed("(", outer.expression, ")"),
    named(plainName).map((name): Expression => ({ kind: "name", ...name })),
  );
  const metadata = commaList("{", anyName.then(symbol(":")).then(outer.expression), "}");
  return choice<Suffix>(
    path,
    simple.map(plainSuffix),
    only,
    attributeChoice,
    toEnum,
    narrowing,
    P.seqMap(anyOf("filter|extract"), committed(choice(bracketed, inner.disjunction.map(implicitLambda))), loop),
    P.seqMap(keyword("map").result("extract"), committed(bracketed), loop),
    P.seqMap(anyOf("sort|min|max"), optional(bracketed), loop),
    P.seqMap(keyword("reduce"), committed(bracketedLambda(outer, inner, 2)), loop),
    keyword("join")
      .then(optional(separator))
      .map((between) => (list, span) => operator(listOperator("join"), between ? [list, between] : [list], span)),
    keyword("switch")
      .then(committed(switchCases(inner)))
      .map((cases) => (subject, span) => ({ kind: "switch", subject, cases, span })),
    // Records carry no metadata of their own, so these two leave the value as it is.
    choice<unknown>(keyword("with-meta").then(optional(metadata)), keyword("as-key")).result((value) => value),
  );
}
