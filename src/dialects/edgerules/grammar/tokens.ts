import { beginsLongerName, nameParsers } from "../../feel/grammar/names";
import { unescaped } from "../../feel/grammar/text-literal";
import { P, type Parser } from "../../parsimmon";
import { attempt, keyword, matched, missed, skipSpace, token } from "../../syntax";

/** `as` ends a name only before a type, so that `same as before` is still a name. */
const OWN_KEYWORD = /xor\b|as\s+(?:[{<\p{Lu}]|(?:number|string|boolean|date|time|datetime|duration|period)\b)/uy;

/** A line break can end an entry, so a name does not span lines. */
export const names = nameParsers("[ \\t]", OWN_KEYWORD);

export const word: Parser<string> = token(/[\p{L}_][\p{L}\p{N}_]*/u, "a name");

export const text: Parser<string> = token(/"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'/s, "text in quotes").map(
  unescaped,
);

export function breaksLine(source: string, offset: number): boolean {
  return /[\r\n]/.test(source.slice(offset, skipSpace(source, offset)));
}

/** Matches nothing, where a line ends before the next token. */
export const lineBreak: Parser<null> = P((source, offset) =>
  breaksLine(source, offset) ? matched(offset, null) : missed(skipSpace(source, offset), "a new line"),
);

/** A word as an operator. It is none where it is the key of the next entry, or begins a known name such as `not done`. */
export function operatorWord(spelling: string): Parser<string> {
  const sign = keyword(spelling);
  return P((source, offset) => {
    const reply = attempt(sign, source, offset);
    if (!reply.status) return reply;
    const isName =
      beginsLongerName(source, skipSpace(source, offset)) || source[skipSpace(source, reply.index)] === ":";
    return isName ? missed(offset) : reply;
  });
}
