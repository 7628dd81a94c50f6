import type { Node } from "../../engine/ir";
import { fail } from "../../values/fault";
import { describeKind, type Value } from "../../values/value";
import type { Expression } from "../load/expression";
import type { RecordCode } from "../program/record-code";

/** Null fails a test quietly. Anything else that is no boolean is a mistake that must not empty the output unseen. */
function refuseNonBoolean(value: Value): never {
  const message = `The condition gives ${describeKind(value)}, not true or false`;
  return fail("not-a-boolean", message, message);
}

/** Emits a condition, and what `otherwise` emits for a record for which it is false or null. */
export function emitUnless({ emitter, code }: RecordCode, test: Node, otherwise: () => void): void {
  const result = code.settled(emitter.expression(test).boxed);
  code.block(`if (${result} !== true)`, () => {
    code.line(`if (${result} !== false && ${result} !== null) ${code.rareCall(refuseNonBoolean, "refuse", result)};`);
    otherwise();
  });
}

/** The reason for a failed condition whose step has no `message`. */
export function notTrue(test: Expression | undefined): string {
  return `Not true: ${test?.source.text.trim().replace(/\s*\n\s*/g, " ")}`;
}
