import type { Operation, Primitive } from "../../engine/operation";
import { ANY, BOOLEAN, describeType, mayBe, NUMBER, STRING, type Type } from "../../engine/types";
import { Context } from "../../values/context";
import { Decimal } from "../../values/decimal";
import { allowText, spend } from "../../values/evaluation";
import { addTemporal, subtractTemporal } from "../../values/temporal/arithmetic";
import { TEMPORAL_PROPERTIES, temporalProperty } from "../../values/temporal/properties";
import { kindOf, type Value } from "../../values/value";
import { doubtKey } from "../doubts";
import { numberType } from "../number-types";
import { OWN_KINDS, toBoolean, toNumber, toText } from "./coercion";

export function checkNumbers(args: readonly Type[]): string | undefined {
  const foreign = args.find((type) => !mayBe(type, ...OWN_KINDS));
  return foreign && `Cannot use ${describeType(foreign)} as a number`;
}

/** A missing date plus a duration is a missing date. */
function missingTemporal(left: Value, right: Value): boolean {
  return (left === null || right === null) && TEMPORAL_PROPERTIES.has(kindOf(left ?? right));
}

function join(left: Value, right: Value): string {
  const [first, second] = [toText(left), toText(right)];
  allowText(first.length + second.length);
  return first + second;
}

function add(left: Value, right: Value): Value {
  if (left instanceof Decimal && right instanceof Decimal) return left.plus(right);
  if (typeof left === "string" || typeof right === "string") return join(left, right);
  if (Array.isArray(left) && Array.isArray(right)) {
    spend(left.length + right.length);
    return left.concat(right);
  }
  if (missingTemporal(left, right)) return null;
  return addTemporal(left, right) ?? toNumber(left).plus(toNumber(right));
}

function subtract(left: Value, right: Value): Value {
  if (left instanceof Decimal && right instanceof Decimal) return left.minus(right);
  if (missingTemporal(left, right)) return null;
  return subtractTemporal(left, right) ?? toNumber(left).minus(toNumber(right));
}

/** Two nulls make the number 0, so a date is certain only where the duration is a constant. */
function shiftedType([left]: readonly Type[], [, by]: readonly (Value | undefined)[]): Type {
  const isShift = by !== undefined && kindOf(by).endsWith("-duration");
  return isShift && (left.kind === "date" || left.kind === "datetime") ? { kind: left.kind, nullable: true } : ANY;
}

function isNumeric({ kind }: Type): boolean {
  return kind === "number" || kind === "boolean";
}

function checkSum(args: readonly Type[]): string | undefined {
  return args.some(isNumeric) ? checkNumbers(args) : undefined;
}

export const ADD: Operation = {
  name: "+",
  primitive: "add",
  run: add,
  type: (args, literals) => (args.every(isNumeric) ? numberType(args) : shiftedType(args, literals)),
  check: checkSum,
  neverNull: true,
};

/** `+` where one side is sure to be text. */
export const JOIN: Operation = { name: "+", primitive: "add", run: join, type: STRING, neverNull: true };

export const SUBTRACT: Operation = {
  name: "-",
  primitive: "subtract",
  run: subtract,
  type: (args, literals) => (args.some(isNumeric) ? numberType(args) : shiftedType(args, literals)),
  check: checkSum,
  neverNull: true,
};

function numeric(name: string, primitive: Primitive | undefined, run: Operation["run"]): Operation {
  return {
    name,
    primitive,
    run,
    type: primitive === "divide" ? NUMBER : numberType,
    check: checkNumbers,
    neverNull: true,
  };
}

function divide(left: Decimal, right: Decimal): Decimal {
  if (!right.isZero()) return left.dividedBy(right);
  return Decimal.of(Math.sign(left.compare(Decimal.ZERO)) / 0);
}

function remainder(left: Decimal, right: Decimal): Decimal {
  return right.isZero() ? Decimal.of(Number.NaN) : left.remainder(right);
}

export const PRODUCTS: readonly Operation[] = [
  numeric("*", "multiply", (left, right) => toNumber(left).times(toNumber(right))),
  numeric("/", "divide", (left, right) => divide(toNumber(left), toNumber(right))),
  numeric("%", "remainder", (left, right) => remainder(toNumber(left), toNumber(right))),
];

export const PREFIXES: readonly Operation[] = [
  numeric("-", "negate", (value) => toNumber(value).negated()),
  numeric("+", undefined, toNumber),
  { name: "!", primitive: "not", run: (value) => !toBoolean(value), type: BOOLEAN, neverNull: true },
];

export const TRUTH: Operation = { name: "truth", primitive: "truth", run: toBoolean, type: BOOLEAN, neverNull: true };

function member(owner: Value, key: Value): Value {
  return (owner instanceof Context ? owner.get(key as string) : temporalProperty(owner, key as string)) ?? null;
}

/** `owner.key`; the key is a literal. */
export const MEMBER: Operation = {
  name: ".",
  primitive: "member",
  missingIsNull: true,
  run: member,
  type: ANY,
  doubt: ([owner], [, key]) => (key === "length" ? undefined : doubtKey([owner], key)),
};

/** `owner[key]` */
export const ELEMENT: Operation = {
  name: "[]",
  doubt: MEMBER.doubt,
  type: ANY,
  expects: ([{ item, entries }], [, key]) => item ?? ((typeof key === "string" && entries?.get(key)) || ANY),
  run(owner, key) {
    if (!Array.isArray(owner)) return member(owner, toText(key));
    return owner[toNumber(key).round(0, "floor").toNumber()] ?? null;
  },
};
