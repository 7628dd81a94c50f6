// Loops over a list that is still the input's JSON, as in `sum(for i in items[qty > 1] return i.qty * i.price)`. The
// filters and the function's body become one loop over the items' bytes, and no list is made.
import { Decimal } from "../../values/decimal";
import { setAside } from "../../values/fault";
import type { Value } from "../../values/value";
import { local, type Node, type NodeOf, type Variable } from "../ir";
import type { Sample } from "../sample";
import { ANY, BOOLEAN, INTEGER, NUMBER, orNull } from "../types";
import { forEachNode, freeVariables } from "../walk";
import type { Code, Js } from "./code";
import type { Emitter } from "./emitter";
import { emitArithmetic } from "./numbers";
import { decimalIn, decimalOf, isNaNJs, type JsonView, type Slot, unknownKind } from "./slot";
import { emitText } from "./texts";

/** What a loop does with each item: it keeps those for which `body` is true, or goes on with what that gives. */
interface ItemStep {
  readonly kind: "filter" | "map";
  readonly item: Variable;
  readonly body: Node;
}

interface ItemLoop {
  /** A column, or a path into one. Emitting it twice does no harm. */
  readonly list: Node;
  readonly steps: readonly ItemStep[];
}

/** Makes one value of a loop's items. `decline` is a statement that leaves the list to the rule itself. */
interface Gathering {
  start(): void;
  add(item: Slot, decline: Js): void;
  /** Takes the value from the rule's own code. */
  assign(slot: Slot): void;
  result(): Slot;
}

const COMBINATIONS = { sum: "add", least: "min", greatest: "max" } as const;

function keyOf(node: Node): string | undefined {
  const key = node.kind === "apply" && node.operation.primitive === "member" ? node.args[1] : undefined;
  return key?.kind === "literal" && typeof key.value === "string" ? key.value : undefined;
}

function isPath(node: Node): boolean {
  return node.kind === "local" || (node.kind === "apply" && keyOf(node) !== undefined && isPath(node.args[0]));
}

function sampleAt(path: Node): Sample | undefined {
  if (path.kind === "local") return path.variable.type?.sample;
  return path.kind === "apply" ? sampleAt(path.args[0])?.at(keyOf(path) ?? "") : undefined;
}

/** Whether it can be evaluated again with no trace of the first time. One with a loop of its own would be written out too often. */
function isRepeatable(body: Node): boolean {
  let repeatable = true;
  forEachNode(body, (node) => {
    const { primitive, volatile, draws } = node.kind === "apply" ? node.operation : ({} as Record<string, undefined>);
    if (node.kind === "function" || node.kind === "table" || primitive === "call" || volatile || draws)
      repeatable = false;
  });
  return repeatable;
}

/** For an operation that takes a list and a function of the item. */
function stepOf(
  { operation: { itemParameter = 0 }, args }: NodeOf<"apply">,
  kind: ItemStep["kind"],
): ItemStep | undefined {
  const [, each] = args;
  if (args.length !== 2 || each.kind !== "function" || !isRepeatable(each.body)) return undefined;
  const [item, read] = [each.parameters[itemParameter], freeVariables(each.body)];
  if (!item || each.parameters.some((parameter) => parameter !== item && read.has(parameter))) return undefined;
  return { kind, item, body: each.body };
}

/** The loop that gives this node's items. In `order.items.price` either key may follow the list, so the sample is asked. */
function loopOf(node: Node): ItemLoop | undefined {
  if (node.kind !== "apply") return isPath(node) ? { list: node, steps: [] } : undefined;
  const { primitive, mapsLists } = node.operation;
  const [owner, key] = node.args;
  let step: ItemStep | undefined;
  if (primitive === "filter" || primitive === "map") step = stepOf(node, primitive);
  else if (isPath(node) && (!mapsLists || sampleAt(owner)?.isSingle)) return { list: node, steps: [] };
  else if (mapsLists && keyOf(node) !== undefined) {
    const item = { name: "item" };
    step = { kind: "map", item, body: { ...node, args: [local(item, owner.span), key] } };
  }
  if (!step) return undefined;
  // With no sample to go by, the owner is taken to be the list.
  const before = isPath(owner) && !sampleAt(owner) ? { list: owner, steps: [] } : loopOf(owner);
  return before && { list: before.list, steps: [...before.steps, step] };
}

function countGathering(code: Code): Gathering {
  const [units, rest] = [code.variable("units"), code.variable("boxed")];
  return {
    start: () => code.line(`${units} = 0;`),
    add: () => code.line(`${units}++;`),
    assign: (slot: Slot) => code.line(`${rest} = ${slot.boxed}; ${units} = ${decimalOf(code, slot).units};`),
    result: () => decimalIn(code, orNull(INTEGER), { units, scale: 0 }, rest),
  };
}

/** A sum, the least or the greatest. `count` is then that of the items, or 1 where the rule has given the value. */
function numberGathering(code: Code, combine: "add" | "min" | "max"): Gathering & { readonly count: Js } {
  const [units, scale, rest, count, hasNull] = ["units", "scale", "boxed", "count", "hasNull"].map((hint) =>
    code.variable(hint),
  );
  const total = decimalIn(code, orNull(NUMBER), { units, scale }, rest);
  return {
    count,
    start: () => code.line(`${units} = NaN; ${scale} = 0; ${rest} = null; ${count} = 0; ${hasNull} = false;`),
    add(item: Slot, decline: Js): void {
      const number = decimalOf(code, item);
      code.block(`if (${isNaNJs(number.units)})`, () => {
        code.line(`if (${item.boxed} !== null) ${decline};`);
        code.line(`${hasNull} = true; ${units} = NaN;`);
      });
      code.line(`if (${hasNull}) continue;`);
      code.line(`if (${count}++ === 0) { ${units} = ${number.units}; ${scale} = ${number.scale}; }`);
      code.block("else", () => {
        const operands = [total, { type: NUMBER, decimal: number, boxed: "null" }];
        const combined = decimalOf(code, emitArithmetic(code, combine, operands, NUMBER, "null") as Slot);
        code.line(`${units} = ${combined.units}; ${scale} = ${combined.scale};`);
        code.line(`if (${isNaNJs(units)}) ${decline};`);
      });
    },
    assign(slot: Slot): void {
      const plain = decimalOf(code, slot);
      code.line(`${rest} = ${slot.boxed}; ${units} = ${plain.units}; ${scale} = ${plain.scale}; ${count} = 1;`);
    },
    result: () => (combine === "add" ? total : unknownKind(total, ANY)),
  };
}

function meanOf(total: Value, count: number): Value {
  return total instanceof Decimal && count > 1 ? total.dividedBy(Decimal.of(count)) : total;
}

function meanGathering(code: Code): Gathering {
  const sum = numberGathering(code, "add");
  const result = (): Slot => {
    const [total, count] = [sum.result(), decimalIn(code, INTEGER, { units: sum.count, scale: 0 }, "null")];
    const generic = `(${isNaNJs(decimalOf(code, total).units)} ? ${total.boxed} : ${code.call(meanOf, "meanOf", total.boxed, sum.count)})`;
    return emitArithmetic(code, "divide", [total, count], orNull(NUMBER), generic) as Slot;
  };
  return { ...sum, result };
}

/** Three-valued: one `decisive` result of `test` settles it. The loop goes on even so, as a later item may fail a step before. */
function truthGathering(code: Code, decisive: boolean, test: (item: Slot) => Js): Gathering {
  const truth = code.variable("truth");
  return {
    start: () => code.line(`${truth} = ${!decisive};`),
    add(item: Slot, decline: Js): void {
      const said = code.settled(test(item));
      code.line(`if (${said} === ${decisive}) ${truth} = ${decisive};`);
      code.line(`else if (${said} === null) { if (${truth} !== ${decisive}) ${truth} = null; }`);
      code.line(`else if (${said} !== ${!decisive}) ${decline};`);
    },
    assign: (slot: Slot) => code.line(`${truth} = ${slot.boxed};`),
    result: () => ({ type: orNull(BOOLEAN), boxed: truth }),
  };
}

/** Whether an item is this text. */
function membershipGathering(emitter: Emitter, text: Node): Gathering {
  const { code } = emitter;
  const isEqual = (item: Slot): Js =>
    emitText(code, "equal", [item, emitter.emit(text)], BOOLEAN, "undefined")?.boxed ?? "undefined";
  return truthGathering(code, true, isEqual);
}

/** How this node makes one value of its first argument's items, if it does, and any step that it takes with each. */
function gathererOf(node: NodeOf<"apply">): { make: (emitter: Emitter) => Gathering; step?: ItemStep } | undefined {
  const { primitive } = node.operation;
  const [, second] = node.args;
  switch (primitive) {
    case "count":
      return { make: ({ code }) => countGathering(code) };
    case "sum":
    case "least":
    case "greatest":
      return { make: ({ code }) => numberGathering(code, COMBINATIONS[primitive]) };
    case "mean":
      return { make: ({ code }) => meanGathering(code) };
    case "some":
    case "every": {
      const step = stepOf(node, "map");
      return step && { make: ({ code }) => truthGathering(code, primitive === "some", ({ boxed }) => boxed), step };
    }
    case "has-item": {
      const isText = second?.kind === "literal" && typeof second.value === "string";
      return isText ? { make: (emitter) => membershipGathering(emitter, second) } : undefined;
    }
    default:
      return undefined;
  }
}

/** Returns a variable that is true where the loop has settled the value. The rule itself raises any error, in its own order. */
function emitLoop(emitter: Emitter, list: JsonView, steps: readonly ItemStep[], gathering: Gathering): Js {
  const { code } = emitter;
  const [isSettled, label] = [code.variable("settled", "false"), code.name("items")];
  const decline = `break ${label}`;
  const emitRound = (first: Slot): void => {
    let value = first;
    for (const { kind, item, body } of steps) {
      emitter.bind(item, value);
      const result = emitter.emit(body);
      if (kind === "map") value = result;
      else {
        const said = code.settled(result.boxed);
        code.line(`if (${said} === false || ${said} === null) continue; else if (${said} !== true) ${decline};`);
      }
    }
    gathering.add(value, decline);
  };
  list.ifList((forEach) => {
    code.block(`${label}: try`, () => {
      gathering.start();
      forEach(emitRound);
      code.line(`${isSettled} = true;`);
    });
    code.line(`catch (error) { ${code.call(setAside, "setAside", "error")}; }`);
  });
  return isSettled;
}

function emitLength(code: Code, list: JsonView, emitPlainly: () => Slot): Slot {
  const [units, rest] = [code.variable("units", list.count()), code.variable("boxed")];
  code.block(`if (${units} < 0)`, () => {
    const slot = emitPlainly();
    code.line(`${rest} = ${slot.boxed}; ${units} = ${decimalOf(code, slot).units};`);
  });
  return decimalIn(code, orNull(INTEGER), { units, scale: 0 }, rest);
}

/** `emitPlainly` writes the code for the whole node, which runs wherever the bytes do not settle it. */
export function emitOverItems(emitter: Emitter, node: NodeOf<"apply">, emitPlainly: () => Slot): Slot | undefined {
  const { code } = emitter;
  const gatherer = gathererOf(node);
  if (!gatherer) return undefined;
  const [items] = node.args;
  const isLength = node.operation.primitive === "count" && isPath(items);
  const loop = isLength ? { list: items, steps: [] } : loopOf(items);
  if (!loop) return undefined;
  const { lines, result: list } = code.capture(() => emitter.emit(loop.list).json);
  if (!list) return undefined;
  code.insert(lines);
  if (isLength) return emitLength(code, list, emitPlainly);
  const gathering = gatherer.make(emitter);
  const isSettled = emitLoop(emitter, list, loop.steps.concat(gatherer.step ?? []), gathering);
  code.block(`if (!${isSettled})`, () => gathering.assign(emitPlainly()));
  return gathering.result();
}
