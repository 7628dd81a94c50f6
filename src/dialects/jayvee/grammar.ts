// Jayvee binds no names of its own, so the grammar builds the intermediate form directly.

import type { Source, Span } from "../../diagnostics/source";
import { CALL } from "../../engine/call";
import { apply, bind, conditional, literal, type Node } from "../../engine/ir";
import type { Operation } from "../../engine/operation";
import { describeType, type Type } from "../../engine/types";
import { Decimal } from "../../values/decimal";
import { compilePattern } from "../../values/pattern";
import type { Value } from "../../values/value";
import { P, type Parser } from "../parsimmon";
import { operators } from "../precedence";
import { called, choice, committed, keyword, located, parseSource, symbol, token } from "../syntax";
import { adviseOnSpacedName, backQuotedName, commaList, enclosed, numeral, quotedText, readToken } from "../tokens";
import {
  areAlike,
  EQUALITIES,
  NOT,
  NUMBER_PREFIXES,
  ORDERINGS,
  POWERS,
  PRODUCTS,
  presence,
  SUMS,
  truth,
  XOR,
} from "./operators";
import { CELL, COLLECTION, IN, MEMBER, matching, replacing, TEXT_PREFIXES } from "./text-operators";

type Unary = (operand: Node, span: Span) => Node;
type Binary = (left: Node, right: Node, span: Span) => Node;

const PREFIXES = [NOT, ...NUMBER_PREFIXES, ...TEXT_PREFIXES];
const RESERVED = "and|or|xor|pow|root|in|matches|replace|with|if|else";

function signOf(operations: readonly Operation[]): Parser<Operation> {
  return choice(...operations.map((each) => (/\w/.test(each.name) ? keyword : symbol)(each.name).result(each)));
}

function binary(operations: readonly Operation[]): Parser<Binary> {
  return signOf(operations).map((operation) => (left, right, span) => apply(operation, [left, right], span));
}

function unary(operation: Operation): Unary {
  return (value, span) => apply(operation, [value], span);
}

/** Three-valued, but the left side is read first, so that an error in it always counts. */
function logical(operator: "and" | "or"): Parser<Binary> {
  const checked = truth(operator);
  return keyword(operator).result((left, right, span) => {
    const combine = (first: Node): Node => {
      const decides = operator === "or" ? first : apply(NOT, [first], span);
      const both: Node = { kind: "logic", operator, operands: [first, apply(checked, [right], right.span)], span };
      return conditional(decides, literal(operator === "or", span), both, span);
    };
    return bind(apply(checked, [left], left.span), combine, span);
  });
}

function isMissing(node: Node): boolean {
  return node.kind === "literal" && node.value === null;
}

const equality = signOf(EQUALITIES).map<Binary>((operation) => (left, right, span) => {
  if (!isMissing(left) && !isMissing(right)) return apply(operation, [left, right], span);
  return apply(presence(operation.name), [isMissing(left) ? right : left], span);
});

function checkBranches(whenTrue: Type, otherwise: Type): string | undefined {
  if (areAlike([whenTrue, otherwise])) return undefined;
  return `The branches must be of one type, not ${describeType(whenTrue)} and ${describeType(otherwise)}`;
}

const expression: Parser<Node> = P.lazy(() =>
  operators(operand, [
    { left: ifElse },
    { left: logical("or") },
    { left: binary([XOR]) },
    { left: logical("and") },
    { left: equality },
    { postfix: keyword("matches").then(committed(pattern)).map(matching).map(unary) },
    { left: binary([IN]) },
    { left: binary(ORDERINGS) },
    { left: binary(SUMS) },
    { left: binary(PRODUCTS) },
    { left: binary(POWERS) },
    { left: replaceWith },
    { prefix: signOf(PREFIXES).map(unary) },
    { postfix: member },
  ]),
);

const pattern = readToken(
  token(/\/(?:[^\\/[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//, "a pattern such as `/^[A-Z]+$/`"),
  (text) => compilePattern(text.slice(1, -1), "", "javascript"),
);

const replaceWith = keyword("replace")
  .then(committed(pattern.skip(keyword("with"))))
  .map(replacing)
  .map<Binary>((operation) => (text, replacement, span) => apply(operation, [text, replacement], span));

const ifElse = keyword("if")
  .then(committed(expression.skip(keyword("else"))))
  .map<Binary>((condition) => (whenTrue, otherwise, span) => {
    const test = apply(truth("if"), [condition], condition.span);
    return { kind: "if", test, whenTrue, otherwise, check: checkBranches, span };
  });

const index = readToken(token(/\d+/), (digits) => Decimal.parse(digits) as Decimal);
const writtenKey = located(choice<Value>(quotedText, index), literal);
const computedKey = enclosed("(", expression, ")");

/** After a dot a bare word is the key itself, while after `cellInColumn` it is a name that holds the key. */
const member = choice(
  symbol(".").then(
    committed(
      choice(
        located(choice(token(/[\p{L}_][\p{L}\p{N}_]*/u, "a name"), backQuotedName), literal),
        writtenKey,
        computedKey,
      ),
    ),
  ),
  keyword("cellInColumn").then(
    committed(
      choice(
        writtenKey,
        computedKey,
        P.lazy(() => name),
      ),
    ),
  ),
).map<Unary>((key) => (owner, span) => {
  const isKey = key.kind === "literal" && typeof key.value === "string";
  return apply(isKey ? MEMBER : CELL, [owner, key], span);
});

const name = located(
  choice(token(new RegExp(`(?!(?:${RESERVED})(?![\\p{L}\\p{N}_]))[\\p{L}_][\\p{L}\\p{N}_]*`, "u")), backQuotedName),
  (text, span): Node => ({ kind: "name", name: text, span }),
);
const nameOrCall = located(
  P.seq(name, choice<Node[] | undefined>(called(undefined, commaList("(", expression, ")")), P.of(undefined))),
  ([callee, args], span) => (args ? apply(CALL, [callee, ...args], span) : callee),
);

const constant = choice<Value>(
  numeral,
  quotedText,
  keyword("true").result(true),
  keyword("false").result(false),
  keyword("missing").result(null),
);

const operand = called(
  "a value",
  choice(
    located(constant, literal),
    nameOrCall,
    enclosed("(", expression, ")"),
    located(commaList("[", expression, "]"), (items, span) => apply(COLLECTION, items, span)),
  ),
);

function advise(before: string, after: string, expected: readonly string[]): string | undefined {
  const [word] = new RegExp(`^(?:${RESERVED})\\b`).exec(after) ?? [];
  if (word && expected.includes("a value"))
    return `\`${word}\` stands between its operands. For a column of that name, use back quotes`;
  if (after.startsWith("=")) return "Compare with `==`";
  if (/^[&|!]/.test(after)) return "Jayvee's logical operators are `and`, `or`, `xor` and `not`";
  return adviseOnSpacedName(before, after);
}

export function parseExpression(source: Source): Node {
  return parseSource(expression, source, { space: /(?:\s+|\/\/[^\n\r]*|\/\*[\s\S]*?\*\/)*/y, advise });
}
