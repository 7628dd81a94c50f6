import type { Primitive } from "../operation";
import { NUMBER, orNull, type Type } from "../types";
import { clockGap, hasClock, midnightGap } from "./clocks";
import type { Code, Js } from "./code";
import { emitTemporal } from "./dates";
import { emitArithmetic, numberGap } from "./numbers";
import { daysIn, isNaNJs, type Slot, unknownKind } from "./slot";
import { emitText } from "./texts";

const COMPARISONS: Partial<Record<Primitive, string>> = {
  equal: "===",
  "not-equal": "!==",
  less: "<",
  "less-or-equal": "<=",
  greater: ">",
  "greater-or-equal": ">=",
};

function emitComparison(code: Code, sign: string, [left, right]: readonly Slot[], generic: Js): Js | undefined {
  const kinds = [left.type.kind, right.type.kind];
  let gap: Js;
  if (kinds.includes("date") && kinds.includes("datetime") && !sign.endsWith("=="))
    gap = midnightGap(code, left, right);
  else if (left.type.kind !== right.type.kind) return undefined;
  else if (left.type.kind === "number") gap = numberGap(code, left, right);
  else if (hasClock(left.type)) gap = clockGap(code, left, right, sign.endsWith("=="));
  else if (left.type.kind === "date") gap = code.variable("gap", `${daysIn(code, left)} - ${daysIn(code, right)}`);
  else return undefined;
  return `${isNaNJs(gap)} ? ${generic} : ${gap} ${sign} 0`;
}

/** A condition under which the slot is not null, where a view gives one. */
function surelyPresent({ decimal, estimate, days, clock, bytes }: Slot): Js | undefined {
  const number = decimal?.units ?? estimate?.value ?? days ?? clock?.seconds;
  return number ? `${number} === ${number}` : bytes && `!${bytes.unsure}`;
}

function emitBoxed(code: Code, primitive: Primitive, args: readonly Slot[], generic: Js): Js | undefined {
  if ((primitive === "equal" || primitive === "not-equal") && args[1].constant === null) {
    const present = surelyPresent(args[0]);
    return present && `${present} ? ${primitive === "not-equal"} : ${generic}`;
  }
  const sign = COMPARISONS[primitive];
  const comparison = sign && emitComparison(code, sign, args, generic);
  if (comparison) return comparison;
  if (primitive === "not" || primitive === "truth") {
    const value = code.settled(args[0].boxed);
    return `typeof ${value} === "boolean" ? ${primitive === "not" ? "!" : ""}${value} : ${generic}`;
  }
  return undefined;
}

const ARITHMETIC = /^(?:add|subtract|multiply|divide|power|remainder|modulo|negate|abs|sqrt|min|max|round-.*)$/;

/** Where operands of unknown kind, such as those from JSON, may turn out to be numbers. */
function emitAsNumbers(
  code: Code,
  primitive: Primitive,
  args: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  const isNumber = (arg: Slot): boolean => arg.type.kind === "number";
  if (args.every(isNumber) || !args.every((arg) => isNumber(arg) || arg.asNumber)) return undefined;
  const numbers = (): Slot[] => args.map((arg) => arg.asNumber?.() ?? arg);
  const sign = COMPARISONS[primitive];
  if (sign) {
    const test = emitComparison(code, sign, numbers(), generic) as Js;
    return { type, boxed: code.variable("value", test) };
  }
  const takesList = args.length === 1 && (primitive === "min" || primitive === "max");
  if (!ARITHMETIC.test(primitive) || takesList || (type.kind !== "number" && type.kind !== "any")) return undefined;
  const result = emitArithmetic(code, primitive, numbers(), type.kind === "number" ? type : orNull(NUMBER), generic);
  return result && type.kind === "any" ? unknownKind(result, type) : result;
}

/** Specialised code for an operation, where its operands' types allow it. `generic` is the operation itself. */
export function emitPrimitive(
  code: Code,
  primitive: Primitive,
  args: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  if (args.length === 0) return undefined;
  const key = primitive === "member" ? args[1].constant : undefined;
  const entry = typeof key === "string" && args[0].entries?.get(key);
  if (entry) {
    if (args[0].isNull) code.line(`if (${args[0].isNull}) ${generic};`);
    return entry;
  }
  const numeric = type.kind === "number" && args.every((arg) => arg.type.kind === "number");
  if (numeric && (args.length > 1 || (primitive !== "min" && primitive !== "max"))) {
    return emitArithmetic(code, primitive, args, type, generic);
  }
  const guessed = emitAsNumbers(code, primitive, args, type, generic);
  if (guessed) return guessed;
  const temporal = emitTemporal(code, primitive, args, type, generic);
  if (temporal) return temporal;
  const boxed = emitBoxed(code, primitive, args, generic);
  return boxed === undefined
    ? emitText(code, primitive, args, type, generic)
    : { type, boxed: code.variable("value", boxed) };
}
