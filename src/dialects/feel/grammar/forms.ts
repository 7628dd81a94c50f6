// Parsers that give a form, turned into ones that give a tree with its span.

import type { Span } from "../../../diagnostics/source";
import type { Parser } from "../../parsimmon";
import { located, token } from "../../syntax";
import type { ComparisonOperator, Expression, Form } from "./tree";

export type Infix = (left: Expression, right: Expression, span: Span) => Expression;
export type Affix = (operand: Expression, span: Span) => Expression;

function at(form: Form, span: Span): Expression {
  const expression = form as Form & { span: Span };
  expression.span = span;
  return expression;
}

export function operand(parser: Parser<Form>): Parser<Expression> {
  return located(parser, at);
}

export function infix<T>(
  parser: Parser<T>,
  build: (sign: T, left: Expression, right: Expression) => Form,
): Parser<Infix> {
  return parser.map((sign) => (left, right, span) => at(build(sign, left, right), span));
}

export function affix<T>(parser: Parser<T>, build: (read: T, operand: Expression) => Form): Parser<Affix> {
  return parser.map((read) => (inner, span) => at(build(read, inner), span));
}

/** `==`, `!==` and `=>` are no operators, so that an error points at the whole of them. */
export const comparator: Parser<ComparisonOperator> = token(/(?:<>|[<>!]=|[=<>])(?![=<>])/).map((sign) =>
  sign === "<>" ? "!=" : (sign as ComparisonOperator),
);
