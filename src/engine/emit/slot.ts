import { Decimal } from "../../values/decimal";
import { CalendarDate } from "../../values/temporal";
import type { Value } from "../../values/value";
import { typeOfValue } from "../constants";
import type { Type } from "../types";
import type { Code, Js } from "./code";

/** A safe integer and a scale of 0 to 22. `units` is NaN where that cannot hold the value. */
export interface DecimalView {
  readonly units: Js;
  readonly scale: Js | number;
}

/** A double within `error` of a number whose digits have not been worked out. `value` is NaN where there is none. */
export interface EstimateView {
  readonly value: Js;
  readonly error: Js;
  /** Where the number is a plain quotient. It settles the ties that no estimate can. */
  readonly ratio?: Ratio;
}

/** Whole numbers, as expressions that are evaluated only where they are wanted. Either may be NaN or unsafe. */
export interface Ratio {
  readonly dividend: Js;
  readonly divisor: Js;
}

/**
 * A datetime's wall clock since 1970, or a day duration. `seconds` is whole, or NaN where the view does not hold, and
 * `nanos` is 0 to 999,999,999 even for a negative duration. `offset` is a datetime's, in seconds, or LOCAL.
 */
export interface ClockView {
  readonly seconds: Js;
  readonly nanos: Js;
  readonly offset: Js;
  /** Known of the gap between two dates. */
  readonly isWholeDays?: true;
}

/** The UTF-8 of a text, in a DataView with 8 bytes to spare. `end` is negative where there is none. */
export interface BytesView {
  readonly words: Js;
  readonly start: Js;
  readonly end: Js;
}

/** Writes the code for a BytesView where one is wanted. `size` counts its operations. */
export interface ByteRecipe {
  readonly size: number;
  /** True where the value may be no text at all. */
  readonly unsure: Js;
  /** Of a joined text. */
  readonly pieces?: readonly ByteRecipe[];
  /** What it spells, where that is a constant text or a number. */
  readonly spells?: string | DecimalView;
  emit(): BytesView;
}

/** A list of texts that all lie in the bytes of `text`. */
export interface PartsView {
  readonly text: ByteRecipe;
  /** The PartList that has them. */
  readonly list: Js;
  /** Writes the code that finds them, unless that has been done. Returns their count, which may be -1. */
  emit(): Js;
}

/** A value that may still be the input's JSON. Its methods write code where they are called. Each `generic` is the operation itself, for where the bytes do not settle it. */
export interface JsonView {
  /** For the reader's own code: where the value is among the input's. */
  node(): Js;
  /** True where it surely differs from null. */
  isPresent(): Js;
  /** The number of its items. It is negative where the value is not known to be a list. */
  count(): Js;
  member(key: string, generic: Js, missingIsNull: boolean): Slot | undefined;
  /** Whether it has the key. */
  has(key: string, generic: Js): Js | undefined;
  /** The value itself, unless it is a context with the key. */
  unlessItHas(key: string, generic: Js): Slot | undefined;
  /** The item at a position from 1 on or from -1 back. */
  item(position: number, generic: Js): Slot;
  /** Writes code that runs only where the value is known to be a list. `forEach` writes a loop over its items. */
  ifList(write: (forEach: (writeRound: (item: Slot) => void) => void) => void): void;
}

/**
 * A value in generated code. `boxed` always gives the Value, cannot fail, and may be read any number of times. The
 * views are cheaper ways to it, each of which says at run time whether it holds.
 */
export interface Slot {
  readonly type: Type;
  readonly boxed: Js;
  readonly constant?: Value;
  readonly decimal?: DecimalView;
  readonly estimate?: EstimateView;
  /** A date's day number; NaN where it is null. */
  readonly days?: Js;
  readonly clock?: ClockView;
  /** Of a datetime in a named zone. It gives only its parts, since its offset changes with the time. */
  readonly wallClock?: ClockView;
  readonly bytes?: ByteRecipe;
  readonly parts?: PartsView;
  /** A written list's items, which can be read without making the list. */
  readonly items?: readonly Slot[];
  /** The subjects of the assertions that the value has passed. */
  readonly passed?: readonly object[];
  /** A context's entries, which can be read without making the context. */
  readonly entries?: ReadonlyMap<string, Slot>;
  readonly json?: JsonView;
  /** Where the kind is not known: writes the code for the views of a number, which hold only where the value is one. */
  readonly asNumber?: () => Slot;
  /** With `entries`: true where the value is null, and then each of them is null too. */
  readonly isNull?: Js;
}

/** Far inside the range of dates and durations, so that sums of days need no check of their own. */
export const MAX_DAYS = 1e8;

export function unitsOf(value: Value): number {
  return value instanceof Decimal ? value.units : Number.NaN;
}

export function scaleOf(value: Value): number {
  return value instanceof Decimal ? value.scale : 0;
}

export function daysOf(value: Value): number {
  return value instanceof CalendarDate ? value.days : Number.NaN;
}

export function boxDecimal(units: number, scale: number, otherwise: Value): Value {
  return Number.isNaN(units) ? otherwise : Decimal.scaled(units, scale);
}

export function boxDate(days: number, otherwise: Value): Value {
  return Number.isNaN(days) ? otherwise : new CalendarDate(days);
}

export function numberJs(value: number): Js {
  return value < 0 ? `(${value})` : String(value);
}

export function constantSlot(code: Code, value: Value): Slot {
  const boxed = value === null || typeof value === "boolean" ? String(value) : code.constant(value, "literal");
  return { type: typeOfValue(value), boxed, constant: value };
}

export function decimalOf(code: Code, slot: Slot): DecimalView {
  if (slot.decimal) return slot.decimal;
  if (slot.asNumber) return decimalOf(code, slot.asNumber());
  if (slot.constant !== undefined) return { units: numberJs(unitsOf(slot.constant)), scale: scaleOf(slot.constant) };
  const value = code.settled(slot.boxed);
  return {
    units: code.variable("units", code.call(unitsOf, "unitsOf", value)),
    scale: code.variable("scale", code.call(scaleOf, "scaleOf", value)),
  };
}

export function daysIn(code: Code, slot: Slot): Js {
  if (slot.days) return slot.days;
  if (slot.constant !== undefined) return numberJs(daysOf(slot.constant));
  return code.variable("days", code.call(daysOf, "daysOf", slot.boxed));
}

/** A number in variables that hold `units` and `scale`; where `fails` is then true, `otherwise` is evaluated. */
export function decimalSlot(code: Code, type: Type, view: DecimalView, fails: (units: Js) => Js, otherwise: Js): Slot {
  const units = code.variable("units", view.units);
  const rest = code.variable("boxed");
  const fixed = typeof view.scale === "number";
  const scale = fixed ? view.scale : code.variable("scale", String(view.scale));
  const [unitsOfRest, scaleOfRest] = [code.call(unitsOf, "unitsOf", rest), code.call(scaleOf, "scaleOf", rest)];
  code.block(`if (${fails(units)})`, () => {
    code.line(`${rest} = ${otherwise};`);
    if (fixed) code.line(`${units} = ${scaleOfRest} === ${scale} ? ${unitsOfRest} : NaN;`);
    else code.line(`${units} = ${unitsOfRest}; ${scale} = ${scaleOfRest};`);
  });
  return decimalIn(code, type, { units, scale }, rest);
}

export function decimalIn(code: Code, type: Type, decimal: DecimalView, rest: Js): Slot {
  return {
    type,
    decimal,
    boxed: code.call(boxDecimal, "boxDecimal", decimal.units, decimal.scale, rest),
  };
}

/** For a slot with a number's views whose value may, where those do not hold, be of another kind. */
export function unknownKind(number: Slot, type: Type): Slot {
  return { type, boxed: number.boxed, asNumber: () => number };
}

/** A date of `value` days; where that is NaN or huge, `otherwise` is evaluated. */
export function daysSlot(code: Code, type: Type, value: Js, otherwise: Js): Slot {
  const days = code.variable("days", value);
  const rest = code.variable("boxed");
  code.line(
    `if (!(Math.abs(${days}) <= ${MAX_DAYS})) ${days} = ${code.constant(daysOf, "daysOf")}(${rest} = ${otherwise});`,
  );
  return daysInVariable(code, type, days, rest);
}

export function daysInVariable(code: Code, type: Type, days: Js, rest: Js): Slot {
  return { type, days, boxed: code.call(boxDate, "boxDate", days, rest) };
}

/** The operation is evaluated at once where `declined`, since it may fail there, and otherwise only if it is read. */
export function boxedUnless(code: Code, declined: Js, generic: Js): Js {
  const memo = code.variable("value");
  code.line(`if (${declined}) ${memo} = ${generic};`);
  return code.lazy(generic, memo);
}

export function isNaNJs(value: Js): Js {
  return `${value} !== ${value}`;
}
