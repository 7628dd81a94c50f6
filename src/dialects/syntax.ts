// What all grammars share. Tokens skip the space before them, and record what was expected here, not in Parsimmon's
// replies: it sorts those lists at every alternative, and its `index` counts lines. So build on `token`, `symbol`,
// `keyword`, `choice` and `located`, and use Parsimmon's own `seq`, `map`, `then`, `many` and `sepBy` freely.

import { RuleError } from "../diagnostics/errors";
import type { Source, Span } from "../diagnostics/source";
import { RULE_LIMITS } from "../values/evaluation";
import { P, type Parser, type Reply } from "./parsimmon";

export interface Notation {
  /** Sticky. Matches white space and comments, or nothing. */
  readonly space: RegExp;
  /** Characters that no operator begins with. Looking for none there makes long lists much quicker to read. */
  readonly closers?: string;
  /** Advice on a syntax error, given the text on each side of it and what was expected there. */
  readonly advise?: (before: string, after: string, expected: readonly string[]) => string | undefined;
}

export const AN_OPERATOR = "an operator";
const NOTHING: string[] = [];
const WORD_PART = /[\p{L}\p{N}_]/uy;
const NEXT_TOKEN = /[\p{L}\p{N}_]{1,30}|"[^"\n]{0,30}"|[=<>!&|]+|./suy;

/** The parse under way. `height` is that of the tallest tree made so far in the operand being read. */
class Progress {
  furthest = -1;
  expected: string[] = [];
  readonly deadEnds = new Map<number, unknown[]>();
  descents = 0;
  depth = 0;
  height = 0;
  spaceFrom = -1;
  spaceTo = -1;

  constructor(
    readonly source: Source,
    readonly notation: Notation,
  ) {}
}

let progress = new Progress({ text: "" }, { space: /\s*/y });

export function currentProgress(): Progress {
  return progress;
}

/** Runs a parser from inside a custom one. */
export function attempt<T>(parser: Parser<T>, text: string, offset: number): Reply<T> {
  return (parser as unknown as { _(text: string, offset: number): Reply<T> })._(text, offset);
}

export function matched<T>(end: number, value: T): Reply<T> {
  return { status: true, index: end, value, furthest: end, expected: NOTHING } as unknown as Reply<T>;
}

/** A failure. `expected` is in a user's words; without it, the failure adds nothing to a message. */
export function missed<T>(offset: number, expected?: string): Reply<T> {
  if (expected !== undefined && offset >= progress.furthest) {
    if (offset > progress.furthest) progress.expected = [];
    progress.furthest = offset;
    progress.expected.push(expected);
  }
  return { status: false, index: -1, value: null, furthest: offset, expected: NOTHING } as unknown as Reply<T>;
}

/** Where the next token starts. */
export function skipSpace(text: string, offset: number): number {
  if (offset !== progress.spaceFrom) {
    const { space } = progress.notation;
    space.lastIndex = offset;
    progress.spaceFrom = offset;
    progress.spaceTo = space.test(text) ? space.lastIndex : offset;
  }
  return progress.spaceTo;
}

export function spanOf(start: number, end: number): Span {
  return { source: progress.source, start, end };
}

/** Ends the parse, for a mistake that no other reading can mend. */
export function refuse(span: Span, message: string, suggestion?: string): never {
  throw new RuleError("syntax", message, span, suggestion);
}

/** The text that `pattern` matches. */
export function token(pattern: RegExp, description?: string): Parser<string> {
  const sticky = new RegExp(pattern.source, `${pattern.flags.replace(/[gy]/g, "")}y`);
  return P((text, offset) => {
    const start = skipSpace(text, offset);
    sticky.lastIndex = start;
    if (!sticky.test(text)) return missed(start, description);
    return matched(sticky.lastIndex, text.slice(start, sticky.lastIndex));
  });
}

export function symbol<S extends string>(sign: S): Parser<S> {
  const description = `\`${sign}\``;
  return P((text, offset) => {
    const start = skipSpace(text, offset);
    return text.startsWith(sign, start) ? matched(start + sign.length, sign) : missed(start, description);
  });
}

/** Whole words, with any space between them. */
export function keyword<S extends string>(phrase: S): Parser<S> {
  const words = phrase.split(" ");
  const description = `\`${phrase}\``;
  return P((text, offset) => {
    const start = skipSpace(text, offset);
    let end = offset;
    for (const word of words) {
      const at = skipSpace(text, end);
      end = WORD_PART.lastIndex = at + word.length;
      if (!text.startsWith(word, at) || WORD_PART.test(text)) return missed(start, description);
    }
    return matched(end, phrase);
  });
}

/** The first that matches. */
export function choice<T>(...parsers: Parser<T>[]): Parser<T> {
  return P((text, offset) => {
    for (const parser of parsers) {
      const reply = attempt(parser, text, offset);
      if (reply.status) return reply;
    }
    return missed(offset);
  });
}

export function attemptAs<T>(
  description: string | undefined,
  parser: Parser<T>,
  text: string,
  offset: number,
): Reply<T> {
  const start = skipSpace(text, offset);
  const earlier = progress.furthest === start ? progress.expected.length : 0;
  const reply = attempt(parser, text, offset);
  if (reply.status || progress.furthest > start) return reply;
  if (progress.furthest === start) progress.expected.length = earlier;
  return missed(start, description);
}

/** Where `parser` fails at its first token, a message names it as `description`, or leaves it out. */
export function called<T>(description: string | undefined, parser: Parser<T>): Parser<T> {
  return P((text, offset) => attemptAs(description, parser, text, offset));
}

export function located<T, U>(parser: Parser<T>, build: (value: T, span: Span) => U): Parser<U> {
  return P((text, offset) => {
    const start = skipSpace(text, offset);
    const reply = attempt(parser, text, offset);
    if (!reply.status) return missed(offset);
    return matched(reply.index, build(reply.value, spanOf(Math.min(start, reply.index), reply.index)));
  });
}

export function tooDeep(offset: number, message: string): never {
  throw new RuleError("limit", message, spanOf(offset, offset + 1), "Give some of its parts a name of their own");
}

/** Runs a parser one level further in. */
export function attemptDeeper<T>(
  read: (text: string, offset: number) => Reply<T>,
  text: string,
  offset: number,
): Reply<T> {
  if (++progress.depth > RULE_LIMITS.nesting) {
    tooDeep(skipSpace(text, offset), `The expression is nested more than ${RULE_LIMITS.nesting} levels deep`);
  }
  progress.descents++;
  const reply = read(text, offset);
  progress.depth--;
  return reply;
}

/** A recursive reference, which counts against the nesting limit. `operators` counts by itself. */
export function nested<T>(define: () => Parser<T>): Parser<T> {
  const parser = P.lazy(define);
  const read = (text: string, offset: number): Reply<T> => attempt(parser, text, offset);
  return P((text, offset) => attemptDeeper(read, text, offset));
}

function syntaxError({ source, notation, furthest, expected }: Progress): RuleError {
  const { text } = source;
  const start = Math.max(furthest, 0);
  NEXT_TOKEN.lastIndex = start;
  const found = NEXT_TOKEN.exec(text)?.[0] ?? "";
  const all = [...new Set(expected)];
  // An operator may follow any value, so it is named only where nothing else could.
  const wanted = all.length > 1 ? all.filter((each) => each !== AN_OPERATOR) : all;
  const listed = wanted.length > 1 ? `${wanted.slice(0, -1).join(", ")} or ${wanted.at(-1)}` : wanted[0];
  const message = `Expected ${listed ?? "something else"}, but ${found ? `found \`${found}\`` : "the expression ends"}`;
  const advice = notation.advise?.(text.slice(0, start), text.slice(start), all);
  return new RuleError("syntax", message, { source, start, end: start + found.length }, advice);
}

/** Where `parser` fails, so does the parse. Without this, each enclosing level of `operators` would try it again. */
export function committed<T>(parser: Parser<T>): Parser<T> {
  return P((text, offset) => {
    const reply = attempt(parser, text, offset);
    if (!reply.status) throw syntaxError(progress);
    return reply;
  });
}

/** Reads the whole of `source`, or throws a RuleError. */
export function parseSource<T>(parser: Parser<T>, source: Source, notation: Notation): T {
  const outer = progress;
  progress = new Progress(source, notation);
  try {
    const reply = attempt(parser, source.text, 0);
    if (reply.status) {
      const end = skipSpace(source.text, reply.index);
      if (end === source.text.length) return reply.value;
      missed(end, AN_OPERATOR);
    }
    throw syntaxError(progress);
  } catch (error) {
    // The limits keep well inside a fresh stack, but the caller may have used most of it.
    if ((error as Error).name === "RangeError") tooDeep(0, "The expression is nested too deeply");
    throw error;
  } finally {
    progress = outer;
  }
}
