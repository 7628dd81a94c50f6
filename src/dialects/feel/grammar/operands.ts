import { P, type Parser } from "../../parsimmon";
import { called, choice, keyword, located, refuse, symbol, token } from "../../syntax";
import { numeral } from "../../tokens";
import { comparator, operand } from "./forms";
import { constructOrName, declare, loopHead, type NameParsers, scoped } from "./names";
import { text } from "./text-literal";
import type { Entry, Expression, Form, Iteration, TypeName } from "./tree";

/** The rest of the grammar, as operands refer to it. */
export interface Rules {
  readonly names: NameParsers;
  readonly type: Parser<TypeName>;
  readonly expression: Parser<Expression>;
  /** An expression without comparisons, `and` or `or`. */
  readonly sum: Parser<Expression>;
  /** An expression, or the `-` of a table's cell. */
  readonly item: Parser<Expression>;
}

const comma = symbol(",");
const colon = symbol(":");
const dots = token(/\.\./);

export function declared<T extends { readonly name: string }>(binding: T): T {
  declare(binding.name);
  return binding;
}

/**
 * A bracket opens a range, a list or a group. Which one shows after the first expression, which is read only once.
 * `laterItems` reads the items of a list that follow its first.
 */
export function bracketed(
  { expression, item }: Rules,
  laterItems: Parser<Expression[]> = comma.then(item).many(),
): Parser<Form> {
  const rangeEnd = P.seq(dots.then(expression), token(/[\])[]/, "`]` or `)`"));
  const range = (start: Expression, [end, close]: [Expression, string], startIncluded: boolean): Form => ({
    kind: "range",
    start,
    end,
    startIncluded,
    endIncluded: close === "]",
  });
  function inside(kind: "list" | "group", close: string): Parser<Form> {
    const others = (kind === "list" ? laterItems : comma.then(item).many()).skip(symbol(close));
    const rest = choice<(first: Expression) => Form>(
      rangeEnd.map((end) => (first) => range(first, end, kind === "list")),
      others.map((items) => (first) => ({ kind, items: [first, ...items] })),
    );
    return P.seqMap(item, rest, (first, complete) => complete(first));
  }
  const empty = symbol("]").map((): Form => ({ kind: "list", items: [] }));
  // `]1..5]` is `(1..5]`. Only a `..` that comes before any other bracket tells it from the end of a list.
  const reversed = token(/\](?=\s*(?:[^\s[\],)=<>!+*/.]|\.\d)[^[\]]{0,200}?\.\.)/);
  return choice(
    symbol("[").then(choice(inside("list", "]"), empty)),
    symbol("(").then(inside("group", ")")),
    P.seqMap(reversed.then(expression), rangeEnd, (start, end) => range(start, end, false)),
  );
}

/** A function may call itself, while any other entry's value does not see its own key. */
export function entryHead<T extends { readonly name: string }>(keyAndColon: Parser<T>): Parser<T> {
  const beforeFunction = P.lookahead(token(/function\s*\(/))
    .result(true)
    .fallback(false);
  return P.seqMap(keyAndColon, beforeFunction, (found, isFunction) => (isFunction ? declared(found) : found));
}

function context({ names, expression }: Rules): Parser<Form> {
  const key = located(called("a key", choice(names.key, text)), (name, span) => ({ name, span }));
  const head = entryHead(key.skip(colon));
  const entry = P.seqMap(
    head,
    expression,
    (found, value): Entry => ({ key: declared(found).name, value, span: found.span }),
  );
  return symbol("{")
    .then(scoped(entry.sepBy(comma)))
    .skip(symbol("}"))
    .map((entries) => ({ kind: "context", entries }));
}

function conditional({ expression }: Rules): Parser<Form> {
  return P.seqMap(
    keyword("if").then(expression),
    keyword("then").then(expression),
    keyword("else").then(expression),
    (test, whenTrue, otherwise) => ({ kind: "if", test, whenTrue, otherwise }),
  );
}

function loop({ names, expression }: Rules, kind: "for" | "some" | "every", word: string): Parser<Form> {
  const iteration = P.seqMap(
    names.words.skip(keyword("in")),
    expression,
    dots.then(expression).fallback(undefined),
    (name, from, to): Iteration => declared({ name, from, to }),
  );
  const head = keyword(kind).then(loopHead(iteration.sepBy1(comma)));
  return scoped(P.seqMap(head, keyword(word).then(expression), (iterations, body) => ({ kind, iterations, body })));
}

function definition({ names, type, expression }: Rules): Parser<Form> {
  const parameter = P.seqMap(names.key, colon.then(type).fallback(undefined), (name, type) => declared({ name, type }));
  const head = keyword("function").then(symbol("(")).then(parameter.sepBy(comma)).skip(symbol(")"));
  const external = located(token(/external(?=\s*\{)/), (_, span) =>
    refuse(span, "External functions are not supported"),
  );
  return scoped(
    P.seqMap(head, choice(external, expression), (parameters, body) => ({ kind: "function", parameters, body })),
  );
}

export function operandGrammar(rules: Rules): Parser<Expression> {
  const literal = choice<Form>(
    numeral.map((value) => ({ kind: "literal", value })),
    text.map((value) => ({ kind: "literal", value })),
  );
  const temporal = P.seqMap(token(/@(?=\s*")/), text, (_, spelled): Form => ({ kind: "temporal", text: spelled }));
  const name = rules.names.reference.map(
    ({ name, isConstant }): Form =>
      isConstant ? { kind: "literal", value: name === "null" ? null : name === "true" } : { kind: "name", name },
  );
  const placeholder = token(/\.\.\.|\?/).map((sign): Form => ({ kind: "placeholder", sign: sign as "..." | "?" }));
  const bound = P.seqMap(comparator, rules.sum, (operator, endpoint): Form => ({ kind: "bound", operator, endpoint }));
  const construct = choice(
    conditional(rules),
    loop(rules, "for", "return"),
    loop(rules, "some", "satisfies"),
    loop(rules, "every", "satisfies"),
    definition(rules),
  );
  const word = constructOrName(construct, name);
  return called(
    "a value",
    operand(choice(literal, bracketed(rules), bound, word, context(rules), temporal, placeholder)),
  );
}
