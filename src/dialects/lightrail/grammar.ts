import type { Source, Span } from "../../diagnostics/source";
import type { Operation } from "../../engine/operation";
import { Decimal } from "../../values/decimal";
import type { Value } from "../../values/value";
import { P, type Parser } from "../parsimmon";
import { operators } from "../precedence";
import { called, choice, committed, located, parseSource, refuse, symbol, token } from "../syntax";
import { adviseOnSpacedName, ahead, backQuotedName, commaList, enclosed, numeral, quotedText } from "../tokens";
import { EQUALITIES, ORDERINGS } from "./comparison";
import { ADD, ELEMENT, MEMBER, PREFIXES, PRODUCTS, SUBTRACT } from "./operators";

export type Expression = { readonly span: Span } & (
  | { readonly kind: "literal"; readonly value: Value }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "map"; readonly entries: ReadonlyMap<string, Expression> }
  | { readonly kind: "operator"; readonly operation: Operation; readonly operands: readonly Expression[] }
  | { readonly kind: "&&" | "||"; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "?"; readonly test: Expression; readonly whenTrue: Expression; readonly otherwise: Expression }
  | { readonly kind: "call"; readonly callee: Name; readonly args: readonly Expression[] }
  | { readonly kind: "lambda"; readonly parameters: readonly string[]; readonly body: Expression }
);

export interface Name {
  readonly name: string;
  readonly span: Span;
}

type Unary = (operand: Expression, span: Span) => Expression;
type Binary = (left: Expression, right: Expression, span: Span) => Expression;

const CONSTANTS = new Map<string, Value>([
  ["true", true],
  ["false", false],
  ["null", null],
  ["Inf", Decimal.of(Number.POSITIVE_INFINITY)],
]);

function literal(value: Value, span: Span): Expression {
  return { kind: "literal", value, span };
}

function operator(operation: Operation, operands: Expression[], span: Span): Expression {
  return { kind: "operator", operation, operands, span };
}

function signOf(operations: readonly Operation[]): Parser<Operation> {
  return choice(...operations.map((operation) => symbol(operation.name).result(operation)));
}

function binary(operations: readonly Operation[]): Parser<Binary> {
  return signOf(operations).map((operation) => (left, right, span) => operator(operation, [left, right], span));
}

function logical(kind: "&&" | "||"): Parser<Binary> {
  return symbol(kind).result((left, right, span) => ({ kind, left, right, span }));
}

const expression: Parser<Expression> = P.lazy(() =>
  operators(operand, [
    { right: ternary },
    { left: logical("||") },
    { left: logical("&&") },
    { left: binary(EQUALITIES) },
    { left: binary(ORDERINGS) },
    { left: binary([ADD, SUBTRACT]) },
    { left: binary(PRODUCTS) },
    { prefix: signOf(PREFIXES).map<Unary>((operation) => (value, span) => operator(operation, [value], span)) },
    { postfix: choice(dotted, indexed) },
  ]),
);

const word = token(/[\p{L}_$][\p{L}\p{N}_$]*/u, "a name");
const identifier = choice(word, backQuotedName);
const name = located(identifier, (text, span): Name => ({ name: text, span }));

const lambdaParameters = called(
  undefined,
  ahead(token(/(?:[\p{L}\p{N}_$]+|\([\p{L}\p{N}_$,\s]*\))\s*=>/u)).then(
    choice(commaList("(", word, ")"), P.seq(word)).skip(symbol("=>")),
  ),
);
const lambda = located(
  P.seq(lambdaParameters, committed(expression)),
  ([parameters, body], span): Expression => ({ kind: "lambda", parameters, body, span }),
);
const strayLambda = located(lambdaParameters, (_, span) =>
  refuse(span, "A lambda can only be the argument of a function", "Write it as in `items.map(item => item.price)`"),
);
const callArguments = called(undefined, commaList("(", choice(lambda, expression), ")"));
const optionalArguments = choice<Expression[] | undefined>(callArguments, P.of(undefined));

const constant = located(
  token(/(?:true|false|null|Inf)(?![\p{L}\p{N}_$])/u).map((text) => CONSTANTS.get(text) as Value),
  literal,
);
const nameOrCall = located(
  P.seq(name, optionalArguments),
  ([callee, args], span): Expression => (args ? { kind: "call", callee, args, span } : { kind: "name", ...callee }),
);
const list = located(commaList("[", expression, "]"), (items, span): Expression => ({ kind: "list", items, span }));
const mapKey = called("a key", choice(identifier, quotedText, numeral.map(String)));
const map = located(
  commaList("{", P.seq(mapKey.skip(symbol(":")), expression), "}"),
  (entries, span): Expression => ({ kind: "map", entries: new Map(entries), span }),
);

const operand = called(
  "a value",
  choice(
    strayLambda,
    constant,
    nameOrCall,
    located(choice<Value>(numeral, quotedText), literal),
    enclosed("(", expression, ")"),
    list,
    map,
  ),
);

const dotted = symbol(".")
  .then(committed(P.seq(name, optionalArguments)))
  .map<Unary>(([key, args]) => (owner, span) => {
    if (args) return { kind: "call", callee: key, args: [owner, ...args], span };
    return operator(MEMBER, [owner, literal(key.name, key.span)], span);
  });

const indexed = enclosed("[", expression, "]").map<Unary>(
  (key) => (owner, span) => operator(ELEMENT, [owner, key], span),
);

const ternary = enclosed("?", expression, ":").map<Binary>((whenTrue) => (test, otherwise, span) => ({
  kind: "?",
  test,
  whenTrue,
  otherwise,
  span,
}));

function advise(before: string, after: string): string | undefined {
  if (after.startsWith("="))
    return /[=!]=$/.test(before.slice(-2)) ? "Lightrail has only `==` and `!=`" : "Compare with `==`";
  if (/^(?:and\b|&)/.test(after)) return "Lightrail's `and` is `&&`";
  if (/^(?:or\b|\|)/.test(after)) return "Lightrail's `or` is `||`";
  return adviseOnSpacedName(before, after);
}

export function parseExpression(source: Source): Expression {
  return parseSource(expression, source, { space: /\s*/y, advise });
}
