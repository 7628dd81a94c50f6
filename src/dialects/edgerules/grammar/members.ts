// The inside of a context: entries, inputs, `func` and `type`.

import { scoped } from "../../feel/grammar/names";
import { declared, entryHead } from "../../feel/grammar/operands";
import type { Expression } from "../../feel/grammar/tree";
import { P, type Parser } from "../../parsimmon";
import { called, choice, committed, located, symbol, token } from "../../syntax";
import { ahead, separated } from "../../tokens";
import { lineBreak, names, text, word } from "./tokens";
import type { FuncParameter, Member, OwnForm } from "./tree";
import { angledType, memberSeparator, type } from "./types";

const colon = symbol(":");

function nameAt(parser: Parser<string>): Parser<Pick<Member, "name" | "span">> {
  return located(parser, (name, span) => ({ name, span }));
}

function func(value: Parser<Expression>): Parser<Member> {
  const parameter = P.seqMap(
    names.key,
    colon.then(type).fallback(undefined),
    (name, parameterType): FuncParameter => declared({ name, type: parameterType }),
  );
  const parameters = parameter.sepBy(symbol(",")).wrap(symbol("("), symbol(")"));
  const rest = scoped(P.seq(parameters.skip(colon), value));
  return token(/func(?=\s+[\p{L}_][\p{L}\p{N}_]*\s*\()/u).then(
    committed(
      P.seqMap(
        nameAt(word),
        rest,
        (head, [list, body]): Member => ({ role: "func", ...head, parameters: list, value: body }),
      ),
    ),
  );
}

/** `type code: 7` is an entry. A type's name begins with a capital, or else a `<` shows that a type follows. */
const typeKeyword = token(/type(?=[ \t]+(?:\p{Lu}[\p{L}\p{N}_]*\s*:|\w+\s*:\s*(?:\{\s*\w+\s*:\s*)?<\w+[>[,]))/u);

const typeDefinition: Parser<Member> = typeKeyword.then(
  committed(P.seqMap(nameAt(word).skip(colon), type, (head, body): Member => ({ role: "type", ...head, type: body }))),
);

function entry(value: Parser<Expression>): Parser<Member> {
  const key = nameAt(called("a key", choice(names.key, text))).skip(colon);
  const input = angledType.skip(ahead(choice<unknown>(token(/[,;}]|$/), lineBreak)));
  const body = choice<(head: Pick<Member, "name" | "span">) => Member>(
    called(undefined, input).map((inputType) => (head) => ({ role: "input", ...head, type: inputType })),
    value.map((expression) => (head) => ({ role: "entry", ...head, value: expression })),
  );
  return P.seqMap(entryHead(key), body, (head, complete) => complete(declared(head)));
}

/** The members of a context up to `end`, which is read too. */
export function contextBody(value: Parser<Expression>, end: Parser<unknown>): Parser<OwnForm> {
  const member = choice(func(value), typeDefinition, entry(value));
  const close = called(undefined, end);
  return scoped(separated(member, memberSeparator, close))
    .skip(end)
    .map((members) => ({
      kind: "extension",
      form: "context",
      members,
      parts: members.flatMap((each) => ("value" in each ? [each.value] : [])),
    }));
}
