import { characterCount, NumeralReader } from "../byte-texts";
import type { Primitive } from "../operation";
import { mayBe, type Type } from "../types";
import { byteRecipe, rangeOf, searchIn, shortText, trimmed } from "./byte-recipes";
import type { Code, Js } from "./code";
import { emitOnParts } from "./parts";
import { emitPattern } from "./patterns";
import { type ByteRecipe, type BytesView, boxedUnless, decimalSlot, isNaNJs, type Slot } from "./slot";

const TESTS: ReadonlySet<Primitive> = new Set(["equal", "not-equal", "starts-with", "ends-with", "contains"]);

function testBytes(code: Code, primitive: Primitive, view: BytesView, text: string): Js {
  if (primitive === "contains") return text === "" ? "true" : `${searchIn(code, view, text)} >= 0`;
  const wanted = Buffer.from(text);
  const from = primitive === "ends-with" ? `${view.end} - ${wanted.length}` : view.start;
  const tests = [`${view.end} - ${view.start} ${primitive.endsWith("equal") ? "===" : ">="} ${wanted.length}`];
  for (let at = 0; at < wanted.length; ) {
    const size = wanted.length - at >= 4 ? 4 : 1;
    const read = size === 4 ? `getInt32(${from} + ${at}, true)` : `getInt8(${from} + ${at})`;
    tests.push(`${view.words}.${read} === ${wanted.readIntLE(at, size)}`);
    at += size;
  }
  return `${primitive === "not-equal" ? "!" : ""}(${tests.join(" && ")})`;
}

/** Equality of a text with a value that has no bytes, such as a member of the library's context. */
function emitEquality(code: Code, primitive: Primitive, args: readonly Slot[], generic: Js): Js | undefined {
  const hasText = args.some(({ type }) => type.kind === "string") && args.every(({ type }) => mayBe(type, "string"));
  if (!hasText || (primitive !== "equal" && primitive !== "not-equal")) return undefined;
  const [a, b] = args.map((arg) => code.settled(arg.boxed, "text"));
  const unsure = [a, b].filter((_, index) => typeof args[index].constant !== "string");
  const guard = unsure.map((text) => `typeof ${text} === "string"`).join(" && ") || "true";
  return `${guard} ? ${a} ${primitive === "equal" ? "===" : "!=="} ${b} : ${generic}`;
}

/** An operation that gives a number or a boolean for one text. */
function emitMeasure(code: Code, primitive: Primitive, text: ByteRecipe, type: Type, generic: Js): Slot | undefined {
  switch (primitive) {
    case "length": {
      const count = code.variable("count", code.call(characterCount, "characterCount", rangeOf(text.emit())));
      return decimalSlot(code, type, { units: `${count} < 0 ? NaN : ${count}`, scale: 0 }, isNaNJs, generic);
    }
    case "number-of": {
      const reader = code.constant(new NumeralReader(), "numeral");
      const view = { units: `${reader}.read(${rangeOf(text.emit())})`, scale: `${reader}.scale` };
      return decimalSlot(code, type, view, isNaNJs, generic);
    }
    case "is-blank": {
      const { start, end } = trimmed(code, text.emit());
      return { type, boxed: code.variable("test", `${end} < 0 ? ${generic} : ${start} === ${end}`) };
    }
    default:
      return undefined;
  }
}

/** An operation on operands that are, or may turn out to be, text. */
export function emitText(
  code: Code,
  primitive: Primitive,
  args: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  const [left, right] = primitive.endsWith("equal") && args[0].constant !== undefined ? [args[1], args[0]] : args;
  const wanted = shortText(right);
  if (left.bytes && wanted !== undefined && TESTS.has(primitive)) {
    const view = left.bytes.emit();
    return {
      type,
      boxed: code.variable("test", `${view.end} < 0 ? ${generic} : ${testBytes(code, primitive, view, wanted)}`),
    };
  }
  const measure = left.bytes && args.length === 1 ? emitMeasure(code, primitive, left.bytes, type, generic) : undefined;
  if (measure) return measure;
  const bytes = byteRecipe(code, primitive, args);
  if (bytes) {
    // Where all operands are text the operation cannot fail, and its string is made only if something reads it.
    const unsure = code.variable("unsure", bytes.unsure);
    return { type, bytes: { ...bytes, unsure }, boxed: boxedUnless(code, unsure, generic) };
  }
  const boxed = emitEquality(code, primitive, args, generic);
  return boxed === undefined
    ? (emitPattern(code, primitive, args, type, generic) ?? emitOnParts(code, primitive, args, type, generic))
    : { type, boxed: code.variable("text", boxed) };
}
