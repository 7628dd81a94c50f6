// The tokens and forms that several dialects spell alike.

import { Decimal } from "../values/decimal";
import { Fault } from "../values/fault";
import { P, type Parser } from "./parsimmon";
import { attempt, committed, located, matched, missed, refuse, skipSpace, spanOf, symbol, token } from "./syntax";

const ESCAPED_LETTERS = new Map(Object.entries({ n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", 0: "\0" }));
const ESCAPE = /\\(?:u([\da-fA-F]{4})|u\{(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\}|x([\da-fA-F]{2})|(.))/gs;

function withoutEscapes(text: string): string {
  return text.replace(ESCAPE, (_, unit?: string, point?: string, byte?: string, letter: string = "") => {
    const digits = unit ?? point ?? byte;
    return digits ? String.fromCodePoint(Number.parseInt(digits, 16)) : (ESCAPED_LETTERS.get(letter) ?? letter);
  });
}

/** What stands between two equal `marks`, as written. A backslash keeps the next character from closing it. */
function between(marks: string, what: string): Parser<string> {
  return P((text, offset) => {
    const start = skipSpace(text, offset);
    if (start === text.length || !marks.includes(text[start])) return missed(start, what);
    let end = start + 1;
    while (end < text.length && text[end] !== text[start]) end += text[end] === "\\" ? 2 : 1;
    if (end >= text.length) refuse(spanOf(start, start + 1), `This ${text[start]} is never closed`);
    return matched(end + 1, text.slice(start + 1, end));
  });
}

export const quotedText: Parser<string> = between(`"'`, "text in quotes").map(withoutEscapes);

/** How a column with spaces in its name is written. */
export const backQuotedName: Parser<string> = between("`", "a name").map((name) => name.replace(/\\([`\\])/g, "$1"));

/** A token whose value `read` may refuse with `fail`, as for a number that is too large. */
export function readToken<T>(parser: Parser<string>, read: (text: string) => T): Parser<T> {
  return located(parser, (text, span) => {
    try {
      return read(text);
    } catch (error) {
      if (error instanceof Fault) refuse(span, error.message);
      throw error;
    }
  });
}

export const numeral: Parser<Decimal> = readToken(
  token(/(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/, "a number"),
  (digits) => Decimal.parse(digits) as Decimal,
);

/** Succeeds where `parser` would, and reads nothing. */
export function ahead(parser: Parser<unknown>): Parser<undefined> {
  return P((text, offset) => (attempt(parser, text, offset).status ? matched(offset, undefined) : missed(offset)));
}

/** One `item` between two signs. */
export function enclosed<T>(open: string, item: Parser<T>, close: string): Parser<T> {
  return symbol(open).then(committed(item.skip(symbol(close))));
}

/** Items up to `end`, which is not read. A separator may follow the last. */
export function separated<T>(item: Parser<T>, separator: Parser<unknown>, end: Parser<unknown>): Parser<T[]> {
  return P((text, offset) => {
    const items: T[] = [];
    let at = offset;
    while (!attempt(end, text, at).status) {
      const next = attempt(item, text, at);
      if (!next.status) return missed(at);
      items.push(next.value);
      const gap = attempt(separator, text, next.index);
      if (!gap.status) return matched(next.index, items);
      at = gap.index;
    }
    return matched(at, items);
  });
}

/** Items between two signs, with commas between them and optionally after the last. */
export function commaList<T>(open: string, item: Parser<T>, close: string): Parser<T[]> {
  return enclosed(open, separated(item, symbol(","), symbol(close)), close);
}

/** Advice for a name with spaces, where `before` ends in one word and `after` begins with another. */
export function adviseOnSpacedName(before: string, after: string): string | undefined {
  const spaced = /[\p{L}\p{N}_] $/u.test(before.slice(-3)) && /^\p{L}/u.test(after);
  return spaced ? "Put a name with spaces between back quotes, as in `unit price`" : undefined;
}
