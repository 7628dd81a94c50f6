import type { Span } from "../../diagnostics/source";
import type { Operation } from "../../engine/operation";
import { P, type Parser } from "../parsimmon";
import { type Level, operators } from "../precedence";
import { called, choice, committed, keyword, located, symbol, token } from "../syntax";
import { ahead, commaList, enclosed } from "../tokens";
import { ADD, DIVIDE, MULTIPLY, NEGATE, SUBTRACT } from "./arithmetic";
import { CONTAINS, DISJOINT, type Quantifier, type Sign } from "./comparison";
import { DEFAULT, LIST_LITERAL } from "./list-operators";
import {
  attributeChoice,
  bracketedLambda,
  distributed,
  type Grammar,
  implicitLambda,
  literal,
  onlyExists,
  operator,
  plainSuffix,
  type Suffix,
  suffix,
} from "./suffix-grammar";
import type { Expression, Name } from "./tree";
import { anyName, anyOf, freeName, named, OPERATOR_WORDS, optional } from "./words";

type Infix = (left: Expression, right: Expression, span: Span) => Expression;

function infix(sign: Parser<unknown>, operation: Operation): Parser<Infix> {
  return sign.result((left, right, span) => operator(operation, [left, right], span));
}

function comparing(signs: RegExp): Level<Expression> {
  const left = P.seqMap(optional(anyOf("all|any")), token(signs), (quantifier, sign): Infix => {
    const how = { sign: sign as Sign, quantifier: quantifier as Quantifier | undefined };
    return (first, right, span) => ({ kind: "comparison", ...how, left: first, right, span });
  });
  return { left };
}

function logic(word: "and" | "or"): Level<Expression> {
  return { joined: keyword(word), build: (operands, span) => ({ kind: "logic", operator: word, operands, span }) };
}

/** Loosest first. */
function levels(own: Grammar): Level<Expression>[] {
  const existence = choice(
    keyword("exists"),
    keyword("single exists"),
    keyword("multiple exists"),
    keyword("is absent"),
  );
  return [
    logic("or"),
    logic("and"),
    comparing(/=|<>/),
    { postfix: existence.map(plainSuffix).map(distributed) },
    { left: choice(infix(anyOf("contains|includes"), CONTAINS), infix(keyword("disjoint"), DISJOINT)) },
    comparing(/<=|>=|<(?!>)|>/),
    { left: choice(infix(symbol("+"), ADD), infix(token(/-(?!>)/), SUBTRACT)) },
    { left: choice(infix(symbol("*"), MULTIPLY), infix(symbol("/"), DIVIDE)) },
    { left: infix(keyword("default"), DEFAULT) },
    { prefix: symbol("-").result<Suffix>((value, span) => operator(NEGATE, [value], span)) },
    { prefix: symbol("+").result<Suffix>((value) => value) },
    { postfix: suffix(own, withItem) },
  ];
}

function conditional({ disjunction }: Grammar): Parser<Expression> {
  const branches = P.seq(
    disjunction.skip(keyword("then")),
    disjunction,
    optional(keyword("else").then(committed(disjunction))),
  );
  return located(keyword("if").then(committed(branches)), ([test, whenTrue, otherwise], span) => {
    return { kind: "if", test, whenTrue, otherwise, span };
  });
}

/** A name, a call or a constructor. */
function reference({ expression }: Grammar): Parser<Expression> {
  type Rest = (name: Name, span: Span) => Expression;
  const entry = choice<[Name, Expression][]>(
    symbol("...").result([]),
    P.seq(P.seq(named(anyName).skip(symbol(":")), expression)),
  );
  const rest = choice<Rest>(
    commaList("(", expression, ")").map((args) => (callee, span) => ({ kind: "call", callee, args, span })),
    commaList("{", entry, "}").map((entries) => ({ name }, span) => {
      return { kind: "constructor", type: name, entries: entries.flat(), span };
    }),
  );
  return located(P.seq(named(freeName), optional(rest)), ([name, build], span) =>
    build ? build(name, span) : { kind: "name", ...name },
  );
}

function parenthesised({ expression }: Grammar): Parser<Expression> {
  const group = enclosed("(", expression.sepBy1(called(undefined, symbol(","))), ")").chain((items) =>
    items.length === 1 ? P.of(items) : committed(keyword("only exists")).result(items),
  );
  return located(group, (items, span) => (items.length === 1 ? items[0] : onlyExists(items, span)));
}

function operand(own: Grammar): Parser<Expression> {
  // With an item in hand, an operator needs no left operand: `then flatten all = True`.
  const operatorAhead = ahead(choice(anyOf(OPERATOR_WORDS), token(/[=<>*/]|map\s*\[|as\s+\p{Lu}/u)));
  const item = own === withItem ? choice<unknown>(keyword("item"), operatorAhead) : ahead(attributeChoice);
  return called(
    "a value",
    choice<Expression>(
      literal,
      conditional(own),
      located(item, (_, span) => ({ kind: "item", span })),
      reference(own),
      parenthesised(own),
      located(commaList("[", own.expression, "]"), (items, span) => operator(LIST_LITERAL, items, span)),
    ),
  );
}

function then(own: Grammar): Level<Expression> {
  const lambda = committed(choice(bracketedLambda(own, withItem), withItem.disjunction.map(implicitLambda)));
  const postfix = keyword("then")
    .then(lambda)
    .map<Suffix>((next) => (subject, span) => ({ kind: "then", subject, lambda: next, span }));
  return { postfix };
}

function grammar(): Grammar {
  const own: Grammar = {
    expression: P.lazy(() => operators(operand(own), [then(own), ...levels(own)])),
    disjunction: P.lazy(() => operators(operand(own), levels(own))),
  };
  return own;
}

/** At the top, where `count`, `first` and `item` are ordinary names. */
export const onRecord: Grammar = grammar();
/** Inside a lambda without parameters. */
export const withItem: Grammar = grammar();
