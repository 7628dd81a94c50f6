import type { Source } from "../../../diagnostics/source";
import { P, type Parser } from "../../parsimmon";
import { type Level, operators } from "../../precedence";
import { called, choice, keyword, type Notation, parseSource, refuse, symbol, token } from "../../syntax";
import { advise } from "./advice";
import { type Affix, affix, comparator, type Infix, infix, operand } from "./forms";
import { type Declarations, filterBody, knowing, nameParsers } from "./names";
import { operandGrammar, type Rules } from "./operands";
import { plainCell } from "./plain-cells";
import type { Argument, ArithmeticOperator, Expression } from "./tree";
import { typeGrammar } from "./types";

export interface Grammar {
  expression(source: Source, names: readonly string[], model?: Declarations): Expression;
  /** Tests with commas between them, as in a table's cell. There are none in an empty one. */
  tests(source: Source, names: readonly string[], model?: Declarations): Expression[];
}

export const NOTATION: Notation = {
  space: /(?:[\s\u0085\u180e\u200b]+|\/\/[^\r\n]*|\/\*[\s\S]*?\*\/)*/y,
  closers: ",)]}",
  advise,
};

/** `a > > 1` would otherwise hold `a` against the test `> 1`. */
function rightSide(expression: Expression): Expression {
  if (expression.kind !== "bound") return expression;
  return refuse(
    expression.span,
    `Expected a value, but found \`${expression.operator}\``,
    "Write one operator, such as `>=`",
  );
}

export function arithmetic(signs: RegExp): Parser<Infix> {
  return infix(token(signs) as Parser<ArithmeticOperator>, (operator, left, right) => ({
    kind: "arithmetic",
    operator,
    left,
    right: rightSide(right),
  }));
}

export const comparison: Parser<Infix> = infix(comparator, (operator, left, right) => ({
  kind: "comparison",
  operator,
  left,
  right: rightSide(right),
}));

export const negation: Parser<Affix> = affix(symbol("-"), (_, operand) => ({ kind: "negation", operand }));

export const dash: Parser<Expression> = operand(token(/-/).map(() => ({ kind: "dash" }))).lookahead(token(/[,)\]]|$/));

export function logic(operator: "and" | "or", sign: Parser<unknown> = keyword(operator)): Level<Expression> {
  return { joined: sign, build: (operands, span) => ({ kind: "logic", operator, operands, span }) };
}

export function suffixes({ names, expression }: Rules): Parser<Affix> {
  const label = called(undefined, names.key.skip(token(/:/))).fallback(undefined);
  const argument = P.seqMap(label, expression, (name, value): Argument => ({ name, value }));
  const member = token(/\.(?!\.)/).then(called("a name", names.member));
  const selector = symbol("[").then(filterBody(expression.skip(symbol("]"))));
  const args = argument.sepBy(symbol(",")).wrap(symbol("("), symbol(")"));
  return choice(
    affix(member, (key, target) => ({ kind: "path", target, key })),
    affix(selector, (selector, target) => ({ kind: "filter", target, selector })),
    affix(args, (args, callee) => ({ kind: "call", callee, args })),
  );
}

export function predicates({ sum, type }: Rules): Parser<Affix> {
  const ends = P.seq(keyword("between").then(sum), keyword("and").then(sum));
  return choice(
    affix(keyword("in").then(sum), (test, value) => ({ kind: "in", value, test })),
    affix(ends, ([low, high], value) => ({ kind: "between", value, low, high })),
    affix(keyword("instance of").then(type), (type, value) => ({ kind: "instance", value, type })),
  );
}

/** `item` is an expression, or the `-` of a table's cell. */
export function grammarOf(expression: Parser<Expression>, item: Parser<Expression>, notation: Notation): Grammar {
  const tests = item.sepBy(symbol(","));
  return {
    expression: (source, known, model) =>
      plainCell(source) ?? knowing(known, () => parseSource(expression, source, notation), model),
    tests(source, known, model) {
      const plain = plainCell(source);
      return plain ? [plain] : knowing(known, () => parseSource(tests, source, notation), model);
    },
  };
}

export function feelGrammar(): Grammar {
  const names = nameParsers("\\s");
  const rules: Rules = {
    names,
    type: typeGrammar(names),
    expression: P.lazy(() => expression),
    sum: P.lazy(() => sum),
    item: P.lazy(() => choice(dash, expression)),
  };
  const primary = operandGrammar(rules);

  // Loosest first.
  const tight: Level<Expression>[] = [
    { left: arithmetic(/[+-]/) },
    { left: arithmetic(/[*/](?!\*)/) },
    { left: arithmetic(/\*\*/) },
    { prefix: negation },
    { postfix: suffixes(rules) },
  ];
  const sum = operators(primary, tight);
  const expression = operators(primary, [
    logic("or"),
    logic("and"),
    { left: comparison },
    { postfix: predicates(rules) },
    ...tight,
  ]);
  return grammarOf(expression, rules.item, NOTATION);
}
