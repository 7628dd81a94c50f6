import { resultType } from "../constants";
import type { NodeOf } from "../ir";
import type { Assertion, CheckResult, Operation } from "../operation";
import { ANY, type Type } from "../types";
import { chosenEntry } from "../walk";
import type { Js } from "./code";
import type { Emitter } from "./emitter";
import { emitCall } from "./functions";
import { emitOnJson } from "./json-paths";
import { emitOverItems } from "./object-lists";
import { emitOverParts } from "./parts";
import { emitPrimitive } from "./primitives";
import { constantSlot, type Slot } from "./slot";

/** A context may hold another many times over, so what is known of its entries is followed only this deep. */
const CERTAIN_DEPTH = 3;

/** The part of a slot's type that generated code can rely on. */
function certainType({ type: { kind }, entries }: Slot, depth: number = 0): Type {
  if (!entries || depth === CERTAIN_DEPTH) return { kind };
  return { kind, entries: new Map([...entries].map(([key, entry]) => [key, certainType(entry, depth + 1)])) };
}

/** The result of a check where what is known of the value leaves no doubt. */
function settledCheck({ shortcut, asserts }: Operation, value: Slot): CheckResult | undefined {
  if (asserts?.subject && value.passed?.includes(asserts.subject)) return asserts.gives;
  return shortcut?.(certainType(value));
}

/** Where a failure is thrown, the code after the check can go on with the value's own views. */
function emitAssertion({ code }: Emitter, { gives, subject }: Assertion, [value, passes]: Slot[], generic: Js): Slot {
  code.line(passes ? `if (${passes.boxed} !== true) ${generic};` : `${generic};`);
  if (gives === true) return constantSlot(code, true);
  return subject ? { ...value, passed: [...(value.passed ?? []), subject] } : value;
}

export function emitApply(emitter: Emitter, node: NodeOf<"apply">): Slot {
  const entry = chosenEntry(node);
  if (entry) return emitter.emit(entry);
  if (node.operation.primitive === "call") return emitCall(emitter, node);
  const emitPlainly = (): Slot => emitOperation(emitter, node);
  return (emitter.specialise && emitOverItems(emitter, node, emitPlainly)) || emitPlainly();
}

function emitOperation(emitter: Emitter, node: NodeOf<"apply">): Slot {
  const { operation, span } = node;
  const args = node.args.slice(0, 1).map((arg) => emitter.emit(arg));
  const settled = emitter.specialise ? settledCheck(operation, args[0]) : undefined;
  if (settled) return settled === true ? constantSlot(emitter.code, true) : args[0];
  for (const arg of node.args.slice(1)) args.push(emitter.emit(arg));
  const literals = args.map((arg) => arg.constant);
  const plain = (emitter.options.errorsAreNull && operation.runWithNulls) || operation.run;
  const run = (emitter.specialise && operation.prepare?.(literals)) || plain;
  const generic = emitter.call(
    run,
    args.map((arg) => arg.boxed),
    span,
    !operation.volatile,
  );
  if (!emitter.specialise) return { type: ANY, boxed: emitter.code.variable("value", generic) };
  if (operation.asserts && !emitter.options.errorsAreNull)
    return emitAssertion(emitter, operation.asserts, args, generic);
  const type = resultType(
    operation,
    args.map((arg) => arg.type),
    literals,
  );
  const { primitive } = operation;
  const special =
    primitive === "map" && args[0].parts
      ? emitOverParts(emitter, node, args[0].parts, type, generic)
      : primitive &&
        (emitOnJson(emitter.code, operation, args, type, generic) ??
          emitPrimitive(emitter.code, primitive, args, type, generic));
  return special ?? { type, boxed: emitter.code.variable("value", generic) };
}
