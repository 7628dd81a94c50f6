// Paths into a value that is still the input's JSON.
import { Decimal } from "../../values/decimal";
import type { Operation } from "../operation";
import type { Type } from "../types";
import type { Code, Js } from "./code";
import type { Slot } from "./slot";

/** Specialised code for an operation that looks into such a value. `generic` is the operation itself. */
export function emitOnJson(
  code: Code,
  { primitive, missingIsNull = false }: Operation,
  args: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  const [first, second] = args;
  const constant = second?.constant;
  const settled = (value: Js | undefined): Slot | undefined =>
    value ? { type, boxed: code.variable("test", value) } : undefined;
  if (primitive === "has-key" && args.length === 2) {
    const [owner, key] = first.json ? [first, constant] : [second, first.constant];
    return typeof key === "string" ? settled(owner.json?.has(key, generic)) : undefined;
  }
  const json = first?.json;
  if (!json) return undefined;
  if (primitive === "member" && typeof constant === "string") return json.member(constant, generic, missingIsNull);
  if (primitive === "filtered-item") return json.unlessItHas("item", generic);
  if (primitive === "item" && constant instanceof Decimal && constant.scale === 0 && Number.isInteger(constant.units))
    return json.item(constant.units, generic);
  if ((primitive === "equal" || primitive === "not-equal") && constant === null) {
    const isPresent = `${json.isPresent()}${first.bytes ? ` || !${first.bytes.unsure}` : ""}`;
    return settled(`${isPresent} ? ${primitive === "not-equal"} : ${generic}`);
  }
  return undefined;
}
