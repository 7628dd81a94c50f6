// Compiles a regular expression to functions on bytes. They backtrack in the order that JavaScript's engine does, and
// give up after too many steps. Each function matches the rest of the pattern from one point.
//
// Backtracking and searching go by bytes, so a function may be tried inside a character. No set, assertion or look
// matches there, and what matches without those has already matched at the place that was tried before.
import type { Pattern } from "../../values/pattern";
import { type CharacterSet, descendants, type PatternNode, type Repeat } from "../../values/pattern/tree";
import { type BytePattern, ByteSet, IN_SET, NO_MATCH, UNDECIDED, wordEdge } from "../byte-patterns";
import { continuesCharacter, startOfPosition } from "../byte-texts";
import { Code, type Js } from "./code";

/** In nodes, with repeated groups written out. */
const LARGEST_PATTERN = 200;
/** In bytes. A repeated group takes some of the stack for each round. */
export const LONGEST_TEXT = 1000;
const LONGEST_TEXT_FOR_GROUPS = 200;
/** For all the searches in one text. */
const MOST_STEPS = 20_000;

const PARAMETERS = ["words", "at", "start", "end"];
const ARGUMENTS = PARAMETERS.join(", ");

/** A node, or the start or end of a capture. */
type Step = PatternNode | { readonly kind: "mark"; readonly place: number };

function mayBeEmpty(node: PatternNode): boolean {
  if (node.kind === "sequence") return node.parts.every(mayBeEmpty);
  if (node.kind === "choice") return node.options.some(mayBeEmpty);
  if (node.kind === "repeat") return node.min === 0 || mayBeEmpty(node.body);
  return node.kind === "capture" ? mayBeEmpty(node.body) : node.kind !== "set";
}

/** The sets that can take a match's first character. */
function openingSets(node: PatternNode): CharacterSet[] {
  if (node.kind === "choice") return node.options.flatMap(openingSets);
  if (node.kind === "sequence") {
    const firstFilled = node.parts.findIndex((part) => !mayBeEmpty(part));
    return node.parts.slice(0, firstFilled < 0 ? undefined : firstFilled + 1).flatMap(openingSets);
  }
  if (node.kind === "set") return [node];
  return "body" in node ? openingSets(node.body) : [];
}

function firstNode(node: PatternNode): PatternNode {
  if (node.kind === "capture") return firstNode(node.body);
  return node.kind === "sequence" && node.parts.length > 0 ? firstNode(node.parts[0]) : node;
}

/** The set, where a node is no more than that. */
function onlySet(node: PatternNode): CharacterSet | undefined {
  if (node.kind === "sequence" && node.parts.length === 1) return onlySet(node.parts[0]);
  return node.kind === "set" ? node : undefined;
}

function hasCaptures(node: PatternNode, captures: ReadonlySet<number>): boolean {
  return descendants(node).some((each) => each.kind === "capture" && captures.has(each.number));
}

/** Infinite for what is left to the pattern on strings. */
function sizeOf(node: PatternNode, captures: ReadonlySet<number>): number {
  const total = (nodes: readonly PatternNode[]): number => nodes.reduce((sum, each) => sum + sizeOf(each, captures), 1);
  switch (node.kind) {
    case "set":
      return 1;
    case "assertion":
      return ["^", "$", "\\b"].includes(node.source) ? 1 : Infinity;
    case "sequence":
      return total(node.parts);
    case "choice":
      return total(node.options);
    case "capture":
      return total([node.body]);
    case "look":
      return hasCaptures(node, captures) || (node.behind && !onlySet(node.body)) ? Infinity : total([node.body]);
    case "repeat": {
      if (node.body.kind === "set") return 1;
      // JavaScript has rules of its own for an empty round, and forgets captures at each round.
      if ((node.max > 1 && hasCaptures(node, captures)) || mayBeEmpty(node.body)) return Infinity;
      return total([node.body]) * Math.max(1, Number.isFinite(node.max) ? node.max : node.min + 1);
    }
    default:
      return Infinity;
  }
}

class MatcherWriter {
  private readonly sets = new Map<string, ByteSet>();

  constructor(
    private readonly code: Code,
    private readonly captures: ReadonlySet<number>,
    private readonly places: Js,
    private readonly ignoreCase: boolean,
    /** The count of the steps that are left. */
    private readonly steps: Js,
  ) {}

  /** A function that matches the steps and then calls `next`. It gives the end of the whole match, NO_MATCH or UNDECIDED. */
  matcher(steps: readonly Step[], next: Js | undefined): Js {
    if (steps.length === 0 && next) return next;
    return this.code.declare(
      "match",
      this.code.function(PARAMETERS, () => this.emit(steps, next)),
    );
  }

  /** Moves `at` to the next byte with which a match can begin. */
  emitSkip(root: PatternNode): void {
    const { code } = this;
    const sets = openingSets(root).map((set) => this.setOf(set));
    const opens = Uint8Array.from({ length: 256 }, (_, byte) => Number(sets.some(({ byByte }) => byByte[byte] !== 0)));
    code.line(`while (at < end && ${code.constant(opens, "opens")}[words.getUint8(at)] === 0) at++;`);
    code.line(`if (at === end) return ${NO_MATCH};`);
  }

  /** Moves `at` past the character there if it is in the set, and otherwise runs the statement `otherwise`. */
  emitCharacter(node: CharacterSet, otherwise: string): void {
    const { code } = this;
    const set = this.setOf(node);
    const table = code.constant(set.byByte, "set");
    if (set.isAscii) {
      code.line(`if (at < end && ${table}[words.getUint8(at)] !== 0) at++; else ${otherwise}`);
      return;
    }
    const width = code.variable("width", `at < end ? ${table}[words.getUint8(at)] : 0`);
    const isWide = `${width} !== 0 && (${width} = ${code.constant(set, "wide")}.widthAt(words, at)) !== 0`;
    code.line(`if (${width} === ${IN_SET}) at++; else if (${isWide}) at += ${width}; else ${otherwise}`);
  }

  private setOf(node: CharacterSet): ByteSet {
    const key = `${node.ignoreCase} ${node.source}`;
    const set = this.sets.get(key) ?? new ByteSet(node);
    this.sets.set(key, set);
    return set;
  }

  private attempt(matcher: Js): void {
    this.code.line(`if (--${this.steps} < 0) return ${UNDECIDED};`);
    this.code.line(`{ const found = ${matcher}(${ARGUMENTS}); if (found !== ${NO_MATCH}) return found; }`);
  }

  private firstOf(matchers: readonly Js[]): void {
    for (const matcher of matchers) this.attempt(matcher);
    this.code.line("return -1;");
  }

  private emit([step, ...rest]: readonly Step[], next: Js | undefined): void {
    const { code, places } = this;
    const goOn = (...steps: Step[]): void => this.emit([...steps, ...rest], next);
    switch (step?.kind) {
      case undefined:
        code.line(next ? `return ${next}(${ARGUMENTS});` : "return at;");
        break;
      case "set":
        this.emitCharacter(step, "return -1;");
        goOn();
        break;
      case "assertion":
        this.emitAssertion(step.source);
        goOn();
        break;
      case "look":
        this.emitLook(step);
        goOn();
        break;
      case "sequence":
        goOn(...step.parts);
        break;
      case "capture":
        if (!this.captures.has(step.number)) goOn(step.body);
        else goOn({ kind: "mark", place: 2 * step.number }, step.body, { kind: "mark", place: 2 * step.number + 1 });
        break;
      case "mark":
        code.line(`${places}[${step.place}] = at;`);
        this.attempt(this.matcher(rest, next));
        code.line(`return ${places}[${step.place}] = -1;`);
        break;
      case "choice": {
        const after = this.matcher(rest, next);
        this.firstOf(step.options.map((option) => this.matcher([option], after)));
        break;
      }
      case "repeat":
        if (step.body.kind === "set") this.emitRun(step, step.body, this.matcher(rest, next));
        else if (step.min > 0) goOn(step.body, { ...step, min: step.min - 1, max: step.max - 1 });
        else if (step.max === 0) goOn();
        else this.emitRounds(step, this.matcher(rest, next));
        break;
      default:
        throw new Error("The pattern cannot be compiled for bytes");
    }
  }

  private emitAssertion(source: string): void {
    const { code } = this;
    if (source === "^" || source === "$") code.line(`if (at !== ${source === "^" ? "start" : "end"}) return -1;`);
    else {
      const edge = code.variable("edge", code.call(wordEdge, "wordEdge", ARGUMENTS, String(this.ignoreCase)));
      code.line(`if (${edge} < 0) return ${edge};`);
    }
  }

  /** A look behind is at one character. */
  private emitLook({ behind, negated, body }: Extract<PatternNode, { kind: "look" }>): void {
    const { code } = this;
    const look = this.matcher([body], undefined);
    code.line(`if (at < end && ${code.call(continuesCharacter, "continuesCharacter", "words, at")}) return -1;`);
    const before = code.call(startOfPosition, "startOfPosition", "words, start, at, -1");
    const ofBehind = `at === start ? ${NO_MATCH} : ${look}(words, ${before}, start, end)`;
    const seen = code.variable("seen", behind ? ofBehind : `${look}(${ARGUMENTS})`);
    code.line(`if (${seen} === ${UNDECIDED}) return ${seen};`);
    code.line(`if (${seen} ${negated ? "!==" : "==="} ${NO_MATCH}) return -1;`);
  }

  /** A repeated set. */
  private emitRun({ min, max, lazy }: Repeat, set: CharacterSet, after: Js): void {
    const { code, steps } = this;
    const repeat = (times: number, write: () => void): void =>
      code.block(Number.isFinite(times) ? `for (let left = ${times}; left > 0; left--)` : "for (;;)", write);
    if (min > 0) repeat(min, () => this.emitCharacter(set, "return -1;"));
    if (lazy) {
      repeat(max - min + 1, () => {
        this.attempt(after);
        this.emitCharacter(set, "break;");
      });
    } else {
      const least = code.variable("least", "at");
      if (max > min) repeat(max - min, () => this.emitCharacter(set, "break;"));
      code.line(`${steps} -= ${min} + at - ${least};`);
      code.block(`for (; at >= ${least}; at--)`, () => this.attempt(after));
    }
    code.line("return -1;");
  }

  /** The optional rounds of a repeated group. */
  private emitRounds(repeat: Repeat, after: Js): void {
    const { code } = this;
    const choose = (round: Js): void => this.firstOf(repeat.lazy ? [after, round] : [round, after]);
    if (Number.isFinite(repeat.max)) choose(this.matcher([repeat.body, { ...repeat, max: repeat.max - 1 }], after));
    else {
      const loop = (self: Js): Js => code.function(PARAMETERS, () => choose(this.matcher([repeat.body], self)));
      this.firstOf([code.declare("rounds", loop)]);
    }
  }
}

/** Undefined where the pattern has what only the one on strings can do. Only `captures` have their places kept. */
export function bytePattern({ tree }: Pattern, captures: ReadonlySet<number> = new Set()): BytePattern | undefined {
  const { root } = tree;
  if (sizeOf(root, captures) > LARGEST_PATTERN) return undefined;
  const repeatsGroup = descendants(root).some(
    (node) => node.kind === "repeat" && node.max > 1 && node.body.kind !== "set",
  );
  const longest = repeatsGroup ? LONGEST_TEXT_FOR_GROUPS : LONGEST_TEXT;
  const opening = firstNode(root);
  const isAnchored = opening.kind === "assertion" && opening.source === "^";

  const code = new Code();
  const places = new Int32Array(2 * Math.max(0, ...captures) + 2);
  const kept = code.constant(places, "places");
  const steps = `${code.constant(new Int32Array(1), "steps")}[0]`;
  const writer = new MatcherWriter(code, captures, kept, tree.ignoreCase, steps);
  const match = writer.matcher([root], undefined);
  const find = code.function(PARAMETERS, () => {
    code.line(`if (end < 0 || end - start > ${longest}) return ${UNDECIDED};`);
    code.line(`if (at === start) ${steps} = ${MOST_STEPS};`);
    for (const number of captures) code.line(`${kept}[${2 * number}] = -1;`);
    code.block(`for (; at <= ${isAnchored ? "start" : "end"}; at++)`, () => {
      if (!isAnchored && !mayBeEmpty(root)) writer.emitSkip(root);
      code.line(`const found = ${match}(${ARGUMENTS});`);
      code.line(`if (found !== ${NO_MATCH}) { ${kept}[0] = at; return found; }`);
      // A pattern that begins with a run such as `.*` has already been tried from every later place in that run.
      const run = opening.kind === "repeat" && opening.max === Infinity ? opening.body : undefined;
      if (run?.kind === "set") code.block("for (;;)", () => writer.emitCharacter(run, "break;"));
    });
    code.line(`return ${NO_MATCH};`);
  });
  return { find: code.build(find), places };
}
