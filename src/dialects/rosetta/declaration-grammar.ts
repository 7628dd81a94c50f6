// A `.rosetta` file. What has no bearing on a value (annotations, synonyms, reports) is read and left aside.

import type { Source } from "../../diagnostics/source";
import { P, type Parser } from "../parsimmon";
import { called, choice, committed, keyword, nested, parseSource, symbol, token } from "../syntax";
import { ahead, enclosed, quotedText } from "../tokens";
import { onRecord, withItem } from "./grammar";
import type { Attribute, Declaration, Expression, Statement } from "./tree";
import { anyName, anyOf, DECLARATION_WORDS, NOTATION, named, optional } from "./words";

const colon = symbol(":");

/** Anything, as long as its brackets match. */
const bracketed: Parser<unknown> = nested(() => {
  const inside = choice(bracketed, quotedText, token(/[^\s[\](){}"']+/)).many();
  return choice(enclosed("[", inside, "]"), enclosed("(", inside, ")"), enclosed("{", inside, "}"));
});
const annotations = called(undefined, ahead(symbol("[")).then(bracketed)).many();
/** Before an expression, any other bracket opens a list. */
const references = ahead(token(/\[\s*(?:docReference|regulatoryReference|deprecated)\b/))
  .then(bracketed)
  .many();

const typeArguments = optional(ahead(token(/\(\s*\p{L}/u)).then(bracketed));
const typeName = called("a type", anyName).skip(typeArguments);
const cardinality = token(/\(\s*\d+\s*\.\.\s*(?:\d+|\*)\s*\)/, "a cardinality such as `(1..1)`").map((text) => ({
  many: !/\.\.\s*[01]\s*\)/.test(text),
  required: !/^\(\s*0\s*\./.test(text),
}));
const attribute: Parser<Attribute> = P.seqMap(
  optional(keyword("override")).then(named(anyName)),
  typeName,
  cardinality.skip(annotations),
  (name, type, counts) => ({ ...name, type, ...counts }),
);

function condition(kind: "condition" | "post-condition"): Parser<Statement> {
  const heading = keyword(kind).then(optional(anyName)).skip(colon).skip(references);
  return P.seqMap(heading, committed(onRecord.expression), (name, value) => ({ kind, name, value }));
}

const alias = keyword("alias").then(
  committed(
    P.seqMap(anyName.skip(colon), onRecord.expression, (name, value): Statement => ({ kind: "alias", name, value })),
  ),
);
const assignment = P.seqMap(
  choice(keyword("set"), keyword("add"), keyword("assign-output")),
  committed(P.seq(named(anyName), symbol("->").then(named(anyName)).many().skip(colon), onRecord.expression)),
  (verb, [target, path, value]): Statement => ({ kind: verb === "add" ? "add" : "set", target, path, value }),
);
const statement = choice(alias, condition("condition"), assignment, condition("post-condition"));

const parent = optional(keyword("extends").then(anyName));
const dispatch = P.seqMap(named(anyName).skip(colon), anyName.then(symbol("->")).then(anyName), (input, value) => ({
  input,
  value,
}));

const func = P.seqMap(
  named(anyName),
  optional(enclosed("(", dispatch, ")"))
    .skip(parent)
    .skip(colon)
    .skip(annotations),
  optional(
    keyword("inputs")
      .then(colon)
      .then(committed(attribute.atLeast(1))),
  ),
  optional(keyword("output").then(colon).then(committed(attribute))),
  statement.many(),
  (name, onValue, inputs, output, statements): Declaration => {
    return { kind: "func", ...name, dispatch: onValue, inputs: inputs ?? [], output, statements };
  },
);

const type = P.seqMap(
  named(anyName),
  parent.skip(colon).skip(annotations),
  attribute.many().skip(condition("condition").many()),
  (name, base, attributes): Declaration => ({ kind: "type", ...name, parent: base, attributes }),
);

const nextDeclaration = ahead(anyOf(DECLARATION_WORDS));
/** `parser`, unless the next declaration begins here. */
function inside<T>(parser: Parser<T>): Parser<T> {
  return P.notFollowedBy(nextDeclaration).then(parser);
}

const choiceType = P.seqMap(
  named(anyName).skip(colon).skip(annotations),
  inside(named(typeName)).skip(annotations).many(),
  (name, options): Declaration => {
    return {
      kind: "type",
      ...name,
      attributes: options.map((each) => ({ ...each, type: each.name, many: false, required: false })),
    };
  },
);

const enumeration = P.seqMap(
  named(anyName),
  parent.skip(colon).skip(annotations),
  P.seq(inside(anyName), optional(keyword("displayName").then(quotedText)).skip(annotations)).many(),
  (name, base, values): Declaration => ({ kind: "enum", ...name, parent: base, values }),
);

const rule = P.seqMap(
  named(anyName)
    .skip(optional(keyword("from").then(typeName)))
    .skip(colon)
    .skip(references),
  withItem.expression.skip(optional(keyword("as").then(quotedText))),
  (name, body): Declaration => ({ kind: "rule", ...name, body }),
);

/** Any other declaration reaches to the next line that begins with a declaration's first word. */
const ignored = P.seq(
  choice(anyOf(DECLARATION_WORDS), anyOf("version|scope|override")),
  choice<unknown>(
    bracketed,
    quotedText,
    P.notFollowedBy(token(new RegExp(`(?<=^[ \\t]{0,40})(?:${DECLARATION_WORDS})\\s`, "m"))).then(
      token(/[^\s[\](){}"']+/),
    ),
  ).many(),
);
const header = choice<unknown>(
  keyword("namespace")
    .then(choice(token(/[\w.^]+/), quotedText))
    .then(optional(colon)),
  keyword("version").then(quotedText),
  keyword("import")
    .then(token(/[\w.^*]+/))
    .then(optional(keyword("as").then(anyName))),
);

const declaration = called(
  "a declaration such as `func`",
  choice<Declaration | undefined>(
    keyword("func").then(committed(func)),
    keyword("type").then(committed(type)),
    keyword("choice").then(committed(choiceType)),
    keyword("enum").then(committed(enumeration)),
    choice(keyword("reporting rule"), keyword("eligibility rule")).then(committed(rule)),
    choice(header, ignored).result(undefined),
  ),
);

export function parseDeclarations(source: Source): Declaration[] {
  return parseSource(declaration.many(), source, NOTATION).filter((each) => each !== undefined);
}

/** A condition may be pasted with its heading. */
const standalone = choice(
  called(undefined, condition("condition")).map(({ value }) => value),
  called(undefined, references).then(onRecord.expression),
);

export function parseExpression(source: Source): Expression {
  return parseSource(standalone, source, NOTATION);
}
