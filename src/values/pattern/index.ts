// Regular expressions that cannot hang. JavaScript's engine gets the texts on which it is proven quick, RE2 the others,
// and what RE2 cannot express runs under the rule's limit on work.
import { allowText, RULE_LIMITS, spend } from "../evaluation";
import type { PatternSyntax } from "./classes";
import { harmlessLength } from "./cost";
import { linearFinders } from "./linear";
import { meteredFinder } from "./metered";
import { parsePattern } from "./parse";
import { parseReplacement, type Replacement } from "./replacement";
import { descendants, type Finder, type Match, type PatternTree, spell, widthAt } from "./tree";

const REMEMBERED = 500;
/** V8 refuses to compile much larger expressions. */
const MOST_NATIVE_NODES = 5000;
/** Below this, the greatest size that a result could have is not worth counting. */
const SMALL = 1 << 16;
/** In characters. */
const MOST_REREAD = 2_000_000;
/** Steps for each character of a group that a replacement uses. RE2 is slowest where it has to track groups. */
const GROUP_COST = 4;

function literalOf({ root, ignoreCase }: PatternTree): string | undefined {
  if (ignoreCase || root.kind !== "sequence") return undefined;
  const characters = root.parts.map((part) => (part.kind === "set" ? part.character : undefined));
  return characters.includes(undefined) ? undefined : characters.join("") || undefined;
}

function fitsOneExpression({ root, ignoreCase }: PatternTree): boolean {
  const nodes = descendants(root);
  return (
    nodes.length <= MOST_NATIVE_NODES && nodes.every((node) => node.kind !== "set" || node.ignoreCase === ignoreCase)
  );
}

export class Pattern {
  /** The text that the pattern spells, if it is no more than that. */
  readonly literal: string | undefined;
  /** The length of text up to which backtracking is proven quick; -1 if there is none. */
  private readonly nativeUpTo: number;
  private readonly native: RegExp;
  private readonly linear: (text: string) => Finder | undefined;
  private metered: Finder | undefined = undefined;
  /** One place in a rule nearly always has one replacement. */
  private lastReplacement = "";
  private pieces: Replacement = [];

  constructor(
    readonly tree: PatternTree,
    /** Undefined where a replacement is plain text. */
    private readonly replacementSyntax: PatternSyntax | undefined,
  ) {
    this.literal = literalOf(tree);
    this.nativeUpTo = fitsOneExpression(tree) ? harmlessLength(tree) : -1;
    const source = this.nativeUpTo < 0 ? "" : spell(tree.root, (node) => node.source);
    this.native = new RegExp(source, tree.ignoreCase ? "giu" : "gu");
    this.linear = linearFinders(tree);
  }

  /** Whether it matches anywhere in the text. */
  test(text: string): boolean {
    if (text.length > this.nativeUpTo) return this.finderFor(text)(text, 0) !== null;
    this.native.lastIndex = 0;
    return this.native.test(text);
  }

  replace(text: string, replacement: string, which: "all" | "first" = "all"): string {
    const pieces = this.readReplacement(replacement);
    let result = "";
    let done = 0;
    if (this.literal !== undefined && text.length * replacement.length < SMALL && !replacement.includes("$")) {
      const plain = pieces.length === 1 ? pieces[0] : pieces.join("");
      for (let at = text.indexOf(this.literal); at >= 0; at = text.indexOf(this.literal, done)) {
        result += text.slice(done, at) + plain;
        done = at + this.literal.length;
        if (which === "first") break;
      }
    } else {
      const find = this.finderFor(text);
      for (let match = find(text, 0); match; match = following(find, text, match)) {
        spend(pieces.length);
        result += text.slice(done, match.index);
        for (const piece of pieces) {
          const part = typeof piece === "string" ? piece : (match[piece] ?? "");
          if (typeof piece !== "string") spend(part.length * GROUP_COST);
          result += part;
          if (result.length > RULE_LIMITS.text) allowText(result.length);
        }
        done = endOf(match);
        if (which === "first") break;
      }
    }
    allowText(result.length + text.length - done);
    return result + text.slice(done);
  }

  /** The texts between matches. An empty match splits only between two characters. */
  split(text: string): string[] {
    const parts: string[] = [];
    let done = 0;
    if (this.literal !== undefined && text.length < SMALL) {
      // String's own `split` leaves optimised code, which costs more than a short text does.
      for (let at = text.indexOf(this.literal); at >= 0; at = text.indexOf(this.literal, done)) {
        parts.push(text.slice(done, at));
        done = at + this.literal.length;
      }
      spend(parts.push(text.slice(done)));
      return parts;
    }
    const find = this.finderFor(text);
    for (let match = find(text, 0); match; match = following(find, text, match)) {
      if (match[0] === "" && (match.index === done || match.index === text.length)) continue;
      parts.push(text.slice(done, match.index));
      done = endOf(match);
    }
    parts.push(text.slice(done));
    return parts;
  }

  /** The text of every match. */
  findAll(text: string): string[] {
    const found: string[] = [];
    const find = this.finderFor(text);
    for (let match = find(text, 0); match; match = following(find, text, match)) found.push(match[0] ?? "");
    return found;
  }

  /** Fails on a replacement that is not well formed. */
  readReplacement(replacement: string): Replacement {
    if (replacement !== this.lastReplacement) {
      const syntax = this.replacementSyntax;
      this.pieces = syntax ? parseReplacement(replacement, syntax, this.tree.captures) : [replacement];
      this.lastReplacement = replacement;
    }
    return this.pieces;
  }

  private readonly findNatively: Finder = (text, from) => {
    this.native.lastIndex = from;
    return this.native.exec(text);
  };

  private readonly findMetered: Finder = (text, from) => {
    this.metered ??= meteredFinder(this.tree);
    return this.metered(text, from);
  };

  private finderFor(text: string): Finder {
    if (text.length <= this.nativeUpTo) return this.findNatively;
    const linear = this.linear(text);
    if (!linear) return this.findMetered;
    // Each search by RE2 may read to the end and is charged for that. After many, counting real steps is cheaper.
    let charged = 0;
    return (_, from) => {
      const find = charged < MOST_REREAD ? linear : this.findMetered;
      charged += text.length - from;
      return find(text, from);
    };
  }
}

function endOf(match: Match): number {
  return match.index + (match[0] ?? "").length;
}

function following(find: Finder, text: string, match: Match): Match | null {
  spend(1);
  if (match[0] !== "") return find(text, endOf(match));
  return match.index < text.length ? find(text, match.index + widthAt(text, match.index)) : null;
}

const compiled = new Map<string, Pattern>();

/** Fails on a pattern or flag that is not well formed. */
export function compilePattern(source: string, flags: string = "", syntax: PatternSyntax = "xpath"): Pattern {
  const key = `${syntax} ${flags.length} ${flags}${source}`;
  let pattern = compiled.get(key);
  if (pattern === undefined) {
    pattern = new Pattern(parsePattern(source, flags, syntax), flags.includes("q") ? undefined : syntax);
    if (compiled.size >= REMEMBERED) compiled.clear();
    compiled.set(key, pattern);
  }
  return pattern;
}
