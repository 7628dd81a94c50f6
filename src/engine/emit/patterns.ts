// `matches`, `replace`, `split` and `extract` with a constant pattern, on a text's bytes.
import { Fault } from "../../values/fault";
import { compilePattern, type Pattern } from "../../values/pattern";
import { type PartFinder, PartsAtByte, PartsByPattern } from "../byte-parts";
import { ByteReplacer, UNDECIDED } from "../byte-patterns";
import type { Primitive } from "../operation";
import type { Type } from "../types";
import { rangeOf, shortText } from "./byte-recipes";
import type { Code, Js } from "./code";
import { bytePattern, LONGEST_TEXT } from "./pattern-matcher";
import { type ByteRecipe, type BytesView, boxedUnless, type Slot } from "./slot";

/** Undefined for what fails, which the operation itself then reports. */
function unlessFault<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

function constantPattern({ constant: source }: Slot, flagsSlot: Slot | undefined): Pattern | undefined {
  const flags = flagsSlot ? flagsSlot.constant : "";
  if (typeof source !== "string" || typeof flags !== "string") return undefined;
  return unlessFault(() => compilePattern(source, flags));
}

function emitMatches(code: Code, text: ByteRecipe, args: readonly Slot[], type: Type, generic: Js): Slot | undefined {
  const pattern = constantPattern(args[1], args[2]);
  const quick = pattern && bytePattern(pattern);
  if (!quick) return undefined;
  const { words, start, end } = text.emit();
  const found = code.variable("found", code.call(quick.find, "find", words, start, start, end));
  return { type, boxed: code.variable("test", `${found} === ${UNDECIDED} ? ${generic} : ${found} >= 0`) };
}

function emitReplace(code: Code, text: ByteRecipe, args: readonly Slot[], type: Type, generic: Js): Slot | undefined {
  const [pattern, written] = [constantPattern(args[1], args[3]), shortText(args[2])];
  if (!pattern || written === undefined) return undefined;
  const replacement = unlessFault(() => pattern.readReplacement(written));
  const quick = replacement && bytePattern(pattern, new Set(replacement.filter((piece) => typeof piece === "number")));
  if (!quick) return undefined;
  const replacer = new ByteReplacer(quick, replacement);
  const length = code.variable("length", `${code.constant(replacer, "replacer")}.replace(${rangeOf(text.emit())})`);
  const uses = `${code.constant(replacer, "replacer")}.uses`;
  const holds = `${uses} === ${code.variable("uses", uses)}`;
  const words = code.constant(replacer.room, "room");
  const emit = (): BytesView => ({ words, start: "0", end: code.variable("end", `${holds} ? ${length} : -1`) });
  const unsure = `(${length} < 0)`;
  return { type, bytes: { size: 1, unsure, emit }, boxed: boxedUnless(code, unsure, generic) };
}

function partFinder(pattern: Pattern, wantsMatches: boolean): PartFinder | undefined {
  const { literal = "" } = pattern;
  if (!wantsMatches && Buffer.byteLength(literal) === 1) return new PartsAtByte(literal.charCodeAt(0));
  const quick = bytePattern(pattern);
  return quick && new PartsByPattern(quick, wantsMatches);
}

function emitParts(code: Code, text: ByteRecipe, finder: PartFinder, type: Type, generic: Js): Slot {
  const list = code.constant(finder, "parts");
  const [count, uses] = [code.variable("count"), code.variable("uses")];
  const emit = (): Js => {
    code.block(`if (${uses} !== ${list}.uses)`, () => {
      code.line(`${count} = ${list}.find(${rangeOf(text.emit())});`);
      code.line(`${uses} = ${list}.uses;`);
    });
    return count;
  };
  const { start, end } = text.emit();
  const boxed = boxedUnless(code, `${end} < 0 || ${end} - ${start} > ${LONGEST_TEXT}`, generic);
  return { type, parts: { text, list, emit }, boxed };
}

export function emitPattern(
  code: Code,
  primitive: Primitive,
  args: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  const [{ bytes }] = args;
  if (!bytes) return undefined;
  if (primitive === "matches") return emitMatches(code, bytes, args, type, generic);
  if (primitive === "replace") return emitReplace(code, bytes, args, type, generic);
  const pattern = primitive === "split" || primitive === "extract" ? constantPattern(args[1], undefined) : undefined;
  const finder = pattern && partFinder(pattern, primitive === "extract");
  return finder && emitParts(code, bytes, finder, type, generic);
}
