import { KeyedHash, sha256 } from "../byte-hashes";
import {
  afterCharacters,
  afterSpace,
  append,
  beforeSpace,
  type CaseTable,
  changeCase,
  LOWER_CASE,
  pad,
  putAscii,
  resultRoom,
  search,
  startOfPosition,
  UPPER_CASE,
} from "../byte-texts";
import type { Primitive } from "../operation";
import { isEncodable, wordsOf } from "../text-index";
import { mayBe } from "../types";
import type { Code, Js } from "./code";
import { type ByteRecipe, type BytesView, decimalOf, type Slot } from "./slot";
import { patternSpelling, plainSpelling } from "./spelling-recipes";

/** A recipe is written out at each use, so a text that is built from itself again and again stops having one. */
export const MAX_RECIPE_SIZE = 40;
/** A longer constant is handled as a string. */
const MAX_CONSTANT = 64;
/** The operation itself takes a larger position or length. */
const MAX_POSITION = 1000;

export function shortText(slot: Slot | undefined): string | undefined {
  const text = slot?.constant;
  return typeof text === "string" && text.length <= MAX_CONSTANT && isEncodable(text) ? text : undefined;
}

function constantRecipe(code: Code, text: string): ByteRecipe {
  return {
    size: 1,
    unsure: "false",
    spells: text,
    emit: () => ({
      words: code.constant(wordsOf(text), "bytes", "table"),
      start: "0",
      end: String(Buffer.byteLength(text)),
    }),
  };
}

export function recipeOf(code: Code, slot: Slot): ByteRecipe | undefined {
  const text = shortText(slot);
  return text === undefined ? slot.bytes : constantRecipe(code, text);
}

export function rangeOf({ words, start, end }: BytesView): Js {
  return `${words}, ${start}, ${end}`;
}

/** Where `text`, which is not empty, first stands in the view; or -1. */
export function searchIn(code: Code, view: BytesView, text: string): Js {
  return code.call(search, "search", rangeOf(view), code.constant(wordsOf(text), "bytes"), Buffer.byteLength(text));
}

/** A result that `write` puts in a room of its own. */
function inRoom(code: Code, write: (room: Js) => Js): BytesView {
  const words = code.constant(resultRoom(), "room");
  return { words, start: "0", end: code.variable("end", write(words)) };
}

/** How a result is made from the bytes of an operation's first operand. */
interface Step {
  /** True where the other operands may make the operation fail, or give null. */
  readonly unsure?: Js;
  readonly make: (view: BytesView) => BytesView;
}

/** A variable that holds the number where it is whole and from `least` to MAX_POSITION, and otherwise NaN. */
function smallWhole(code: Code, slot: Slot, least: number): Js {
  const { units, scale } = decimalOf(code, slot);
  return code.variable(
    "whole",
    `${scale} === 0 && ${units} >= ${least} && ${units} <= ${MAX_POSITION} ? ${units} : NaN`,
  );
}

function substringStep(code: Code, from: Slot, count: Slot | undefined): Step {
  const position = smallWhole(code, from, -MAX_POSITION);
  const length = count && smallWhole(code, count, 0);
  const unsure = `!${position}${length ? ` || !(${length} >= 0)` : ""}`;
  const make = (view: BytesView): BytesView => {
    const found = code.call(startOfPosition, "startOfPosition", rangeOf(view), position);
    const at = code.variable("found", `${unsure} || ${view.end} < 0 ? -1 : ${found}`);
    const end = length ? code.call(afterCharacters, "afterCharacters", view.words, at, view.end, length) : view.end;
    const start = code.variable("start", `Math.max(0, ${at})`);
    return { words: view.words, start, end: code.variable("end", `${at} < 0 ? -1 : ${end}`) };
  };
  return { unsure, make };
}

function caseStep(code: Code, table: CaseTable): Step {
  const cases = code.constant(table, "cases");
  return { make: (view) => inRoom(code, (room) => code.call(changeCase, "changeCase", room, rangeOf(view), cases)) };
}

export function trimmed(code: Code, view: BytesView): BytesView {
  const start = code.variable("start", code.call(afterSpace, "afterSpace", rangeOf(view)));
  const end = code.variable("end", code.call(beforeSpace, "beforeSpace", rangeOf({ ...view, start })));
  return { words: view.words, start, end };
}

function besideMatch(code: Code, view: BytesView, match: string, isBefore: boolean): BytesView {
  const at = code.variable("found", searchIn(code, view, match));
  if (isBefore)
    return { ...view, end: code.variable("end", `${at} < 0 ? Math.min(${view.start}, ${view.end}) : ${at}`) };
  const start = `${at} < 0 ? Math.max(0, ${view.end}) : ${at} + ${Buffer.byteLength(match)}`;
  return { ...view, start: code.variable("start", start) };
}

function padStep(code: Code, width: Slot, fillSlot: Slot | undefined, isLeft: boolean): Step | undefined {
  const fill = fillSlot ? shortText(fillSlot) : " ";
  if (fill === undefined || Buffer.byteLength(fill) !== 1) return undefined;
  const length = smallWhole(code, width, 0);
  const unsure = `!(${length} >= 0)`;
  const padded = (room: Js, view: BytesView): Js =>
    code.call(pad, "pad", room, rangeOf(view), length, fill.charCodeAt(0), String(isLeft));
  return { unsure, make: (view) => inRoom(code, (room) => `${unsure} ? -1 : ${padded(room, view)}`) };
}

function stepOf(code: Code, primitive: Primitive, [, second, third]: readonly Slot[]): Step | undefined {
  switch (primitive) {
    case "upper-case":
      return caseStep(code, UPPER_CASE);
    case "lower-case":
      return caseStep(code, LOWER_CASE);
    case "trim":
      return { make: (view) => trimmed(code, view) };
    case "substring":
      return substringStep(code, second, third);
    case "pad-left":
    case "pad-right":
      return padStep(code, second, third, primitive === "pad-left");
    case "text-before":
    case "text-after": {
      const match = shortText(second);
      return match ? { make: (view) => besideMatch(code, view, match, primitive === "text-before") } : undefined;
    }
    case "sha256":
      return { make: (view) => inRoom(code, (room) => code.call(sha256, "sha256", room, rangeOf(view))) };
    case "hmac-sha256": {
      if (!mayBe(second.type, "string")) return undefined;
      const hash = code.constant(new KeyedHash(), "hmac");
      return {
        unsure: second.bytes?.unsure ?? `typeof (${second.boxed}) !== "string"`,
        make: (view) => inRoom(code, (room) => `${hash}.write(${room}, ${rangeOf(view)}, ${second.boxed})`),
      };
    }
    default:
      return undefined;
  }
}

/** For a string that is joined to bytes, such as a table's result. */
function stringRecipe(code: Code, { boxed }: Slot): ByteRecipe {
  const text = code.settled(boxed, "text");
  const unsure = `(typeof ${text} !== "string" || ${text}.length > ${MAX_POSITION})`;
  const write = (room: Js): Js => `${unsure} ? -1 : ${code.call(putAscii, "putAscii", room, text)}`;
  return { size: 1, unsure, emit: () => inRoom(code, write) };
}

/** Operands that are only strings are joined as strings. */
function recipesToJoin(code: Code, operands: readonly Slot[]): (ByteRecipe | undefined)[] {
  const hasBytes = operands.some(({ bytes }) => bytes);
  return operands.map(
    (slot) => recipeOf(code, slot) ?? (hasBytes && slot.type.kind === "string" ? stringRecipe(code, slot) : undefined),
  );
}

/** A text that is itself joined is written from its pieces, so that nothing is copied twice. */
function joined(code: Code, operands: readonly (ByteRecipe | undefined)[]): ByteRecipe | undefined {
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  const pieces = operands.flatMap((operand) => operand.pieces ?? operand);
  return {
    pieces,
    size: pieces.reduce((sum, piece) => sum + piece.size, 1),
    unsure: operands.map(({ unsure }) => unsure).join(" || "),
    emit(): BytesView {
      const views = pieces.map((piece) => piece.emit());
      return inRoom(code, (room) =>
        views.reduce((at, view) => code.call(append, "append", room, at, rangeOf(view)), "0"),
      );
    },
  };
}

function joinedItems(code: Code, [{ items }, between]: readonly Slot[]): ByteRecipe | undefined {
  if (!items?.length) return undefined;
  const separator = between ? recipeOf(code, between) : constantRecipe(code, "");
  return (
    separator &&
    joined(
      code,
      recipesToJoin(code, items)
        .flatMap((item) => [separator, item])
        .slice(1),
    )
  );
}

function anyRecipe(code: Code, primitive: Primitive, args: readonly Slot[]): ByteRecipe | undefined {
  if (primitive === "add") return joined(code, recipesToJoin(code, args));
  if (primitive === "join") return joinedItems(code, args);
  if (primitive === "text-of") return plainSpelling(code, args[0]);
  if (primitive === "weekday-name") return patternSpelling(code, args[0], "EEEE");
  const pattern = primitive === "format-date" ? shortText(args[1]) : undefined;
  if (pattern) return patternSpelling(code, args[0], pattern);
  const source = args[0].bytes;
  const step = source && stepOf(code, primitive, args);
  if (!step) return undefined;
  const unsure = step.unsure ? `${source.unsure} || ${step.unsure}` : source.unsure;
  return { size: source.size + 1, unsure, emit: () => step.make(source.emit()) };
}

/** How to make a text operation's result from bytes, with no string made. */
export function byteRecipe(code: Code, primitive: Primitive, args: readonly Slot[]): ByteRecipe | undefined {
  const recipe = anyRecipe(code, primitive, args);
  return recipe && recipe.size <= MAX_RECIPE_SIZE ? recipe : undefined;
}
