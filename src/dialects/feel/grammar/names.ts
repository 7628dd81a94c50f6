// Where a name ends. Words run together until a keyword or a sign; a name that is known to exist may go further.
import { P, type Parser } from "../../parsimmon";
import { attempt, choice, matched, missed, skipSpace, token } from "../../syntax";
import type { TypeName } from "./tree";
import { NAME_PART, NAME_START, type Spelling, Vocabulary, vocabularyOf } from "./vocabulary";

/** What a DMN model declares for all its expressions. */
export interface Declarations {
  /** The keys of its contexts and structures, which a path or a filter may reach. */
  readonly keys: readonly string[];
  readonly typeNames: readonly string[];
  type(name: string): TypeName | undefined;
}

/** What the parse under way knows of names. */
class Knowledge {
  /** Entries, parameters and loop variables in scope, and the order in which they came. */
  readonly inScope = new Vocabulary();
  readonly declared: string[] = [];
  /** Every key so far: a path or a filter may reach any of them. */
  readonly keys = new Vocabulary();
  openFilters = 0;
  openLoops = 0;

  constructor(
    readonly outside: readonly string[],
    readonly model?: Declarations,
  ) {}
}

let knowledge = new Knowledge([]);

export function knowing<T>(names: readonly string[], parse: () => T, model?: Declarations): T {
  const outer = knowledge;
  knowledge = new Knowledge(names, model);
  try {
    return parse();
  } finally {
    knowledge = outer;
  }
}

/** Puts a name in scope until the innermost `scoped` ends. */
export function declare(name: string): void {
  knowledge.inScope.add(name);
  knowledge.declared.push(name);
  knowledge.keys.add(name);
}

export function scoped<T>(parser: Parser<T>): Parser<T> {
  return P((text, offset) => {
    const outer = knowledge.declared.length;
    const reply = attempt(parser, text, offset);
    for (const name of knowledge.declared.splice(outer)) knowledge.inScope.remove(name);
    return reply;
  });
}

/** Only before its body is `return` a keyword, so that `tax return` is a name elsewhere. */
export function loopHead<T>(parser: Parser<T>): Parser<T> {
  return P((text, offset) => {
    knowledge.openLoops++;
    const reply = attempt(parser, text, offset);
    knowledge.openLoops--;
    return reply;
  });
}

/** Inside a filter, a name may be a key of the item. */
export function filterBody<T>(parser: Parser<T>): Parser<T> {
  return P((text, offset) => {
    knowledge.openFilters++;
    const reply = attempt(parser, text, offset);
    knowledge.openFilters--;
    return reply;
  });
}

const WORD = new RegExp(`[${NAME_START}][${NAME_PART}]*`, "uy");
const WORD_END = `(?![${NAME_PART}])`;
const KEYWORD = new RegExp(`(?:and|or|in|between|then|else|instance\\s+of|not\\s+(?:in|between))${WORD_END}`, "uy");
const LOOP_KEYWORD = new RegExp(`(?:return|satisfies)${WORD_END}`, "uy");
/** Other languages' operators. After a name that is known, they are a slip and not the rest of a longer name. */
const FOREIGN_OPERATOR = /\s+(?:AND|OR|IN|NOT|BETWEEN|THEN|ELSE|is\s+(?:not\s+)?null|like|mod|xor)(?!\w)/iy;
const NEVER_FIRST = new Set(["and", "or", "then", "else", "if"]);
const CONSTANTS = new Set(["true", "false", "null"]);
/** The built-in functions whose names hold a keyword. */
const KEYWORD_FUNCTION = /(?:date\s+and\s+time|years\s+and\s+months\s+duration|get\s+or\s+else|and|or)(?=\s*\()/y;

function endOfMatch(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

function spelled(text: string, start: number, end: number): Spelling {
  return { name: text.slice(start, end).replace(/\s+/g, " "), end };
}

function longestKnown(word: string, text: string, start: number, anyKey: boolean): Spelling | undefined {
  const { outside, model, keys, inScope, openFilters } = knowledge;
  const outer = vocabularyOf(outside).longest(word, text, start, undefined);
  if (!anyKey && openFilters === 0) return inScope.longest(word, text, start, outer);
  return keys.longest(word, text, start, model ? vocabularyOf(model.keys).longest(word, text, start, outer) : outer);
}

/** A type that the model defines, unless `shortest`, the end of the words there, lies beyond its name. */
export function definedType(shortest: Parser<unknown>): Parser<TypeName> {
  return P((text, offset) => {
    const { model } = knowledge;
    const start = skipSpace(text, offset);
    const word = text.slice(start, Math.max(start, endOfMatch(WORD, text, start)));
    const found = model && vocabularyOf(model.typeNames).longest(word, text, start, undefined);
    const type = found && found.end >= attempt(shortest, text, offset).index ? model.type(found.name) : undefined;
    return found && type ? matched(found.end, type) : missed(start, "a type");
  });
}

/** A name as the parsers below give it. Only one in back quotes can be `true`, `false` or `null`. */
export interface Name {
  readonly name: string;
  readonly isConstant?: boolean;
}

export interface NameParsers {
  /** A name that stands for a value. */
  readonly reference: Parser<Name>;
  /** A name after a dot. */
  readonly member: Parser<string>;
  /** A loop variable or a type: words alone. */
  readonly words: Parser<string>;
  /** A context's key or a parameter, which ends only at a `:`, a comma or a bracket. */
  readonly key: Parser<string>;
}

/** A name without back quotes has its white space folded, so one with them may mean such a name. */
const backQuoted = token(/`[^`]+`/).map((text) => {
  const exact = text.slice(1, -1);
  const folded = exact.replace(/\s+/g, " ");
  const { keys, outside } = knowledge;
  return keys.has(folded) && !keys.has(exact) && !vocabularyOf(outside).has(exact) ? folded : exact;
});

/**
 * `gap` is the class of the characters that may stand between the words of a name. `ownKeyword` is sticky, and matches
 * the further words at which a name ends in a language that is built on FEEL.
 */
export function nameParsers(gap: string, ownKeyword?: RegExp): NameParsers {
  const GAP = new RegExp(`${gap}+`, "y");
  const LATER_WORD = new RegExp(`[${NAME_START}0-9][${NAME_PART}]*`, "uy");
  const KEY = new RegExp(`[${NAME_START}](?:[${NAME_PART}.+*-]|${gap}|/(?![/*]))*`, "u");

  function endOfWords(text: string, firstEnd: number): number {
    for (let end = firstEnd; ; ) {
      const next = endOfMatch(GAP, text, end);
      if (next < 0 || endOfMatch(KEYWORD, text, next) >= 0) return end;
      if (ownKeyword && endOfMatch(ownKeyword, text, next) >= 0) return end;
      if (knowledge.openLoops > 0 && endOfMatch(LOOP_KEYWORD, text, next) >= 0) return end;
      const further = endOfMatch(LATER_WORD, text, next);
      if (further < 0) return end;
      end = further;
    }
  }

  function read(text: string, start: number, isMember: boolean): Spelling | undefined {
    const firstEnd = endOfMatch(WORD, text, start);
    if (firstEnd < 0) return undefined;
    const word = text.slice(start, firstEnd);
    const known = longestKnown(word, text, start, isMember);
    const callEnd = isMember ? -1 : endOfMatch(KEYWORD_FUNCTION, text, start);
    if (callEnd > (known?.end ?? 0)) return spelled(text, start, callEnd);
    if (!isMember && NEVER_FIRST.has(word)) return known && known.end > firstEnd ? known : undefined;
    const end = endOfWords(text, firstEnd);
    if (known && (known.end >= end || endOfMatch(FOREIGN_OPERATOR, text, known.end) >= 0)) return known;
    if (end === firstEnd) return { name: word, end };
    const words = spelled(text, start, end);
    // `not done`, where `done` exists, lacks its brackets.
    const negated = word === "not" && !isMember ? words.name.slice(word.length + 1) : "";
    const isSlip = knowledge.inScope.has(negated) || vocabularyOf(knowledge.outside).has(negated);
    return negated !== "" && isSlip ? { name: word, end: firstEnd } : words;
  }

  function name(isMember: boolean): Parser<string> {
    return P((text, offset) => {
      const start = skipSpace(text, offset);
      const found = read(text, start, isMember);
      return found ? matched(found.end, found.name) : missed(start, "a name");
    });
  }

  const words = P<string>((text, offset) => {
    const start = skipSpace(text, offset);
    const firstEnd = endOfMatch(WORD, text, start);
    if (firstEnd < 0) return missed(start, "a name");
    const found = spelled(text, start, endOfWords(text, firstEnd));
    return matched(found.end, found.name);
  });

  return {
    reference: choice<Name>(
      name(false).map((found) => ({ name: found, isConstant: CONSTANTS.has(found) })),
      backQuoted.map((found) => ({ name: found })),
    ),
    member: choice(name(true), backQuoted),
    words: choice(words, backQuoted),
    key: choice(
      token(KEY, "a name").map((text) => text.trimEnd().replace(/\s+/g, " ")),
      backQuoted,
    ),
  };
}

const LOOP_VARIABLE = `(?:\`[^\`]+\`|[${NAME_PART}]+(?:\\s+[${NAME_PART}]+){0,8}?)`;
const OPENING = new RegExp(
  `if${WORD_END}|function\\s*\\(|(?:for|some|every)\\s+${LOOP_VARIABLE}\\s+in${WORD_END}`,
  "uy",
);

/** Whether a known name of several words begins at `start`. */
export function beginsLongerName(text: string, start: number): boolean {
  const end = endOfMatch(WORD, text, start);
  const known = longestKnown(text.slice(start, end), text, start, false);
  return known !== undefined && known.end > end;
}

/** A word that opens a construct may begin a name too, as in `some value`, or in `if needed` where that is known. */
export function constructOrName<T>(construct: Parser<T>, name: Parser<T>): Parser<T> {
  return P((text, offset) => {
    const start = skipSpace(text, offset);
    if (endOfMatch(OPENING, text, start) < 0) return attempt(name, text, offset);
    return attempt(beginsLongerName(text, start) ? name : construct, text, offset);
  });
}
