// Lists of texts that are only places in bytes: what `split` and `extract` give, and a loop over such a list.
import { Decimal } from "../../values/decimal";
import { MappedParts } from "../byte-parts";
import { resultRoom, textAt } from "../byte-texts";
import type { Node, NodeOf } from "../ir";
import type { Primitive } from "../operation";
import { wordsOf } from "../text-index";
import { orNull, STRING, type Type } from "../types";
import { children, freeVariables } from "../walk";
import { MAX_RECIPE_SIZE, rangeOf, recipeOf, shortText } from "./byte-recipes";
import type { Code, Js } from "./code";
import type { Emitter } from "./emitter";
import { type ByteRecipe, type BytesView, boxedUnless, decimalSlot, isNaNJs, type PartsView, type Slot } from "./slot";

function emitItem(code: Code, parts: PartsView, { constant: position }: Slot, generic: Js): Slot | undefined {
  if (!(position instanceof Decimal) || position.scale !== 0 || !position.units) return undefined;
  const { text, list } = parts;
  const count = parts.emit();
  const index = position.units > 0 ? String(position.units - 1) : `(${count} - ${-position.units})`;
  const unsure = code.variable("unsure", `${count} < ${Math.abs(position.units)}`);
  const start = code.variable("start", `${unsure} ? 0 : ${list}.bounds[2 * ${index}]`);
  const end = code.variable("end", `${unsure} ? -1 : ${list}.bounds[2 * ${index} + 1]`);
  const emit = (): BytesView => {
    const whole = text.emit();
    return { words: whole.words, start, end: code.variable("end", `${whole.end} < 0 ? -1 : ${end}`) };
  };
  const boxed = boxedUnless(code, unsure, `(${unsure} && ${count} >= 0 ? null : ${generic})`);
  return { type: orNull(STRING), bytes: { size: text.size, unsure, emit }, boxed };
}

/** A call of one of the list's methods that take its text's bytes, its count and a constant text. It may give -1. */
function withText(code: Code, parts: PartsView, method: string, text: string, ...more: Js[]): Js {
  const [count, whole] = [parts.emit(), parts.text.emit()];
  const args = [whole.words, count, code.constant(wordsOf(text), "bytes"), Buffer.byteLength(text), ...more];
  return `${count} < 0 || ${whole.end} < 0 ? -1 : ${parts.list}.${method}(${args.join(", ")})`;
}

function emitJoin(code: Code, parts: PartsView, between: string, type: Type, generic: Js): Slot | undefined {
  const size = 2 * parts.text.size + 1;
  if (size > MAX_RECIPE_SIZE) return undefined;
  const unsure = code.variable("unsure", `${parts.emit()} < 0`);
  const emit = (): BytesView => {
    const room = code.constant(resultRoom(), "room");
    return { words: room, start: "0", end: code.variable("end", withText(code, parts, "join", between, room)) };
  };
  return { type, bytes: { size, unsure, emit }, boxed: boxedUnless(code, unsure, generic) };
}

/** An operation whose first operand has `parts`. */
export function emitOnParts(
  code: Code,
  primitive: Primitive,
  [{ parts }, second]: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  if (!parts) return undefined;
  if (primitive === "item") return emitItem(code, parts, second, generic);
  if (primitive === "count" && !second) {
    const count = parts.emit();
    return decimalSlot(code, type, { units: `${count} < 0 ? NaN : ${count}`, scale: 0 }, isNaNJs, generic);
  }
  const text = second ? shortText(second) : "";
  if (text === undefined) return undefined;
  if (primitive === "join") return emitJoin(code, parts, text, type, generic);
  if (primitive !== "has-item" || !second) return undefined;
  const found = code.variable("found", withText(code, parts, "occurrences", text));
  return { type, boxed: code.variable("test", `${found} < 0 ? ${generic} : ${found} > 0`) };
}

/** Whether the expression may be written out, and run, a second time. */
function isRepeatable(node: Node): boolean {
  if (node.kind === "function" || node.kind === "table") return false;
  if (node.kind === "apply" && (node.operation.volatile || node.operation.primitive === "call")) return false;
  return children(node).every(isRepeatable);
}

/** Writes a loop that adds each part's result to `list`, and sets `count`. Says whether the results can be bytes. */
function emitLoop(emitter: Emitter, parts: PartsView, node: NodeOf<"apply">, list: Js, count: Js): boolean {
  const { code } = emitter;
  const each = node.args[1];
  if (each.kind !== "function" || node.args.length !== 2 || !isRepeatable(each.body)) return false;
  const [item, read] = [each.parameters[node.operation.itemParameter ?? 0], freeVariables(each.body)];
  if (each.parameters.some((parameter) => parameter !== item && read.has(parameter))) return false;
  const [total, whole, index] = [parts.emit(), parts.text.emit(), code.variable("index")];
  code.line(`${count} = ${whole.end} < 0 ? -1 : ${total}; ${list}.begin();`);
  const emitRound = (): boolean => {
    const [start, end] = [0, 1].map((side) => code.variable("bound", `${parts.list}.bounds[2 * ${index} + ${side}]`));
    const view = { words: whole.words, start, end };
    const bytes: ByteRecipe = { size: 1, unsure: "false", emit: () => view };
    emitter.bind(item, { type: STRING, bytes, boxed: code.lazy(code.call(textAt, "textAt", rangeOf(view))) });
    const slot = emitter.emit(each.body);
    const result = slot.type.kind === "string" ? recipeOf(code, slot)?.emit() : undefined;
    if (result) code.line(`if (!${list}.put(${index}, ${rangeOf(result)})) ${count} = -1;`);
    return result !== undefined;
  };
  return code.block(`for (${index} = 0; ${index} < ${count}; ${index}++)`, () => code.forgetting(emitRound));
}

/** A loop over parts that gives a text for each, as in `for tag in split(tags, ";") return trim(tag)`. */
export function emitOverParts(
  emitter: Emitter,
  node: NodeOf<"apply">,
  parts: PartsView,
  type: Type,
  generic: Js,
): Slot | undefined {
  const { code } = emitter;
  const results = new MappedParts();
  const [list, count] = [code.constant(results, "parts"), code.variable("count")];
  const { lines, result: hasBytes } = code.capture(() => emitLoop(emitter, parts, node, list, count));
  if (!hasBytes) return undefined;
  code.insert(lines);
  const holds = `${list}.uses === ${code.variable("uses", `${list}.uses`)}`;
  const words = code.constant(results.room, "room");
  const text: ByteRecipe = {
    size: 1,
    unsure: `(${count} < 0)`,
    emit: () => ({ words, start: "0", end: code.variable("end", `${holds} ? 0 : -1`) }),
  };
  const emit = (): Js => code.variable("count", `${holds} ? ${count} : -1`);
  return { type, parts: { text, list, emit }, boxed: boxedUnless(code, text.unsure, generic) };
}
