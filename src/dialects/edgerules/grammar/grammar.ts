// EdgeRules's grammar: FEEL's operands and operators, with its own beside them.

import { affix, comparator, infix, operand } from "../../feel/grammar/forms";
import {
  arithmetic,
  comparison,
  dash,
  type Grammar,
  grammarOf,
  logic,
  NOTATION,
  negation,
  predicates,
  suffixes,
} from "../../feel/grammar/grammar";
import { bracketed, operandGrammar, type Rules } from "../../feel/grammar/operands";
import type { Expression, Form } from "../../feel/grammar/tree";
import { typeGrammar } from "../../feel/grammar/types";
import { P, type Parser } from "../../parsimmon";
import { type Level, operators } from "../../precedence";
import { attempt, called, choice, committed, located, missed, skipSpace, symbol, token } from "../../syntax";
import { ahead, separated } from "../../tokens";
import { advise } from "./advice";
import { contextBody } from "./members";
import { breaksLine, lineBreak, names, operatorWord, text } from "./tokens";
import type { OwnForm } from "./tree";
import { type } from "./types";

/** Whether the expression being read is an item of a list, where a line break can stand for the comma. */
let isListItem = false;

function asListItem<T>(isItem: boolean, parser: Parser<T>): Parser<T> {
  return P((source, offset) => {
    const outer = isListItem;
    isListItem = isItem;
    try {
      return attempt(parser, source, offset);
    } finally {
      isListItem = outer;
    }
  });
}

/** In a list, a line that opens a bracket after one that closed a bracket is the next item, not a filter or a call. */
function withinItem<T>(suffix: Parser<T>): Parser<T> {
  return P((source, offset) => {
    const isNextItem =
      isListItem &&
      /[\])}][[(]/.test(source[offset - 1] + source[skipSpace(source, offset)]) &&
      breaksLine(source, offset);
    return isNextItem ? missed(offset) : attempt(suffix, source, offset);
  });
}

const power = infix(token(/\^/), (_, left, right) => ({ kind: "arithmetic", operator: "**", left, right }));

const xor = infix(
  operatorWord("xor"),
  (_, left, right): OwnForm => ({ kind: "extension", form: "xor", parts: [left, right] }),
);

const cast = affix(
  operatorWord("as").then(type),
  (target, value): OwnForm => ({ kind: "extension", form: "cast", type: target, parts: [value] }),
);

/** It makes the tree of `not(…)`, since FEEL's tests know that one. `not(negand: x)` stays a call. */
const not = affix(
  located(operatorWord("not").skip(ahead(token(/(?!\(\s*negand\s*:)[^,;)\]}]/))), (name, span) => ({ name, span })),
  (callee, inner): Form => ({
    kind: "call",
    callee: { kind: "name", ...callee },
    args: (inner.kind === "group" ? inner.items : [inner]).map((value) => ({ value })),
  }),
);

/** `18 <=` at the end of an entry or item is `18 <= ...`. */
const endOfValue = choice<unknown>(token(/[,;}\]]/), lineBreak.then(token(/(?:"[^"\n]*"|[^\n:"'()[\]{}]+):/)));
const unfinishedComparison = affix(
  P.seq(comparator, operand(ahead(endOfValue).map((): Form => ({ kind: "placeholder", sign: "..." })))),
  ([operator, right], left) => ({ kind: "comparison", operator, left, right }),
);

/** Text that begins with a member is a context without its braces. */
const BARE_MEMBER = /(?:func\s+[\p{L}_][\p{L}\p{N}_]*\s*\(|(?:type[ \t]+)?[\p{L}_][\p{L}\p{N}_]*\s*:)/u;

export function edgeRulesGrammar(): Grammar {
  const rules: Rules = {
    names,
    type: typeGrammar(names),
    expression: P.lazy(() => asListItem(false, expression)),
    sum: P.lazy(() => sum),
    item: P.lazy(() => asListItem(true, choice(dash, expression))),
  };
  const upperEnd = token(/\.\.(?!\.)/).then(rules.expression);
  const value = located(
    P.seq(rules.expression, upperEnd.atMost(1)),
    ([from, [to]], span): Expression =>
      to ? { ...({ kind: "extension", form: "sequence", parts: [from, to] } satisfies OwnForm), span } : from,
  );

  const itemSeparator = choice<unknown>(symbol(","), lineBreak);
  const laterItems = choice(
    itemSeparator.then(committed(separated(rules.item, itemSeparator, called(undefined, symbol("]"))))),
    P.succeed<Expression[]>([]),
  );
  const ownOperand = choice<Form>(
    text.map((literal) => ({ kind: "literal", value: literal })),
    symbol("{").then(committed(contextBody(value, symbol("}")))),
    ahead(symbol("[")).then(committed(bracketed(rules, laterItems))),
  );
  const primary = called("a value", choice(operand(ownOperand), operandGrammar(rules)));

  // Loosest first.
  const tight: Level<Expression>[] = [
    { left: arithmetic(/[+-]/) },
    { left: arithmetic(/[*/](?!\*)/) },
    { left: choice(arithmetic(/\*\*/), power) },
    { prefix: negation },
    { postfix: choice(withinItem(suffixes({ ...rules, expression: value })), cast) },
  ];
  const sum = operators(primary, tight);
  const expression = operators(primary, [
    logic("or", operatorWord("or")),
    { left: xor },
    logic("and", operatorWord("and")),
    { prefix: not },
    { left: comparison },
    { postfix: choice(predicates(rules), unfinishedComparison) },
    ...tight,
  ]);
  const bareContext = ahead(token(BARE_MEMBER)).then(committed(operand(contextBody(value, token(/$/, "the end")))));
  return grammarOf(choice(bareContext, value), rules.item, { ...NOTATION, closers: ",;)]}", advise });
}
