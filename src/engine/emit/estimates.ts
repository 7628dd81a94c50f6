// A quotient has 34 digits, which are dear to work out, and is nearly always rounded or compared next. So it travels
// as a double with a bound on its error, and its digits are worked out only where that cannot settle the answer.
import { Decimal, POWERS_OF_TEN } from "../../values/decimal";
import type { Rounding } from "../../values/decimal/rounding";
import type { Value } from "../../values/value";
import type { Primitive } from "../operation";
import type { Type } from "../types";
import { type Code, type Js, MAX_LAZY_LENGTH } from "./code";
import { type DecimalView, decimalOf, type EstimateView, isNaNJs, numberJs, type Ratio, type Slot } from "./slot";

/** Twice a double's relative rounding error, which also covers the rounding to 34 digits. */
const EPSILON = 2 ** -52;
/** Covers a result too small for a double's full precision. */
const TINY = 1e-290;

/** Of any double. */
const LARGEST_LOGARITHM = 745;
/** The most relative error that a power may have. Each factor adds a rounding, so its exponent then fits 31 bits. */
const MOST_DRIFT = 1e-7;

function doubleOf(value: Value): number {
  return value instanceof Decimal && value.isFinite() ? value.toNumber() : Number.NaN;
}

function roundingError(value: Js): Js {
  return `Math.abs(${value}) * ${EPSILON}`;
}

/** The decimal view of a number that needs no code to get one. */
function readyDecimal(code: Code, slot: Slot): DecimalView | undefined {
  return slot.constant === undefined ? slot.decimal : decimalOf(code, slot);
}

function timesPowerOfTen(code: Code, units: Js, exponent: Js | number): Js {
  if (exponent === 0) return units;
  return `${units} * ${typeof exponent === "number" ? POWERS_OF_TEN[exponent] : `${code.constant(POWERS_OF_TEN, "tens")}[${exponent}]`}`;
}

function ratioOf(code: Code, args: readonly Slot[]): Ratio | undefined {
  const [above, below] = args.map((arg) => readyDecimal(code, arg));
  if (!above || !below) return undefined;
  return {
    dividend: timesPowerOfTen(code, above.units, below.scale),
    divisor: timesPowerOfTen(code, below.units, above.scale),
  };
}

/** The estimate of a zero has no error, so that a test such as `rate = 0` needs no digits. */
export function estimateOf(code: Code, slot: Slot): EstimateView {
  if (slot.estimate) return slot.estimate;
  if (slot.constant !== undefined) {
    const value = doubleOf(slot.constant);
    const isZero = slot.constant instanceof Decimal && slot.constant.isZero();
    return { value: numberJs(value), error: isZero ? "0" : numberJs(Math.abs(value) * EPSILON + TINY) };
  }
  if (slot.decimal?.scale === 0) return { value: code.settled(slot.decimal.units, "whole"), error: "0" };
  const powers = code.constant(POWERS_OF_TEN, "tens");
  const double = slot.decimal
    ? `${slot.decimal.units} / ${powers}[${slot.decimal.scale}]`
    : code.rareCall(doubleOf, "doubleOf", slot.boxed);
  const value = code.variable("estimate", double);
  return {
    value,
    error: code.variable("error", slot.decimal ? roundingError(value) : `${roundingError(value)} + ${TINY}`),
  };
}

/** `exact` must not fail. */
export function lazyNumber(code: Code, type: Type, estimate: EstimateView, exact: Js): Slot {
  return { type, estimate, boxed: exact.length > MAX_LAZY_LENGTH ? code.variable("exact", exact) : exact };
}

export type Estimated = Extract<
  Primitive,
  "add" | "subtract" | "multiply" | "divide" | "power" | "negate" | "abs" | "sqrt" | "log" | "exp" | "min" | "max"
>;

/** A result, and the error that it inherits from its operands. */
type Propagated = [value: Js, error: Js];

/** Squares and multiplies, which takes a fraction of Math.pow's time. No branch depends on the exponent's bits. */
function emitWholePower(code: Code, base: Js, exponent: Js): Js {
  const [product, square, bits] = [code.variable("product", "1"), code.variable("square", base), code.variable("bits")];
  code.block(`for (${bits} = Math.abs(${exponent}) | 0; ${bits} > 0; ${bits} = ${bits} >> 1)`, () => {
    code.line(`${product} = ${product} * ((${bits} & 1) * ${square} + (1 - (${bits} & 1)));`);
    code.line(`${square} = ${square} * ${square};`);
  });
  return `(${exponent} < 0 ? 1 / ${product} : ${product})`;
}

function propagatePower(code: Code, a: EstimateView, b: EstimateView, exponent: Slot, result: Js): Propagated {
  // While this relative error is small, twice it bounds the true one. The second term needs only a bound on the size of
  // the base's logarithm.
  const logarithm = `Math.min(${LARGEST_LOGARITHM}, ${a.value} + 1 / ${a.value} - 1)`;
  const ofBase = `Math.abs(${b.value}) * (${a.error} / ${a.value} + ${EPSILON / 2})`;
  const drift = code.variable("drift", b.error === "0" ? ofBase : `${ofBase} + ${logarithm} * ${b.error}`);
  const scale = exponent.estimate ? undefined : readyDecimal(code, exponent)?.scale;
  let power = `Math.pow(${a.value}, ${b.value})`;
  if (scale === 0) power = emitWholePower(code, a.value, b.value);
  else if (typeof scale === "string") power = `${scale} === 0 ? ${emitWholePower(code, a.value, b.value)} : ${power}`;
  const holds = `${a.value} > 1e6 * ${a.error} && ${b.error} < 1e-6 && ${drift} < ${MOST_DRIFT}`;
  return [`${holds} ? (${power}) : NaN`, `Math.abs(${result}) * (2 * ${drift} + ${16 * EPSILON})`];
}

function propagate(operation: Exclude<Estimated, "power">, a: EstimateView, b: EstimateView, result: Js): Propagated {
  switch (operation) {
    case "add":
    case "subtract":
      return [`${a.value} ${operation === "add" ? "+" : "-"} ${b.value}`, `${a.error} + ${b.error}`];
    case "multiply":
      return [
        `${a.value} * ${b.value}`,
        `Math.abs(${a.value}) * ${b.error} + (Math.abs(${b.value}) + ${b.error}) * ${a.error}`,
      ];
    case "divide":
      return [
        `Math.abs(${b.value}) > 2 * ${b.error} ? ${a.value} / ${b.value} : NaN`,
        `(${a.error} + Math.abs(${result}) * ${b.error}) / (Math.abs(${b.value}) - ${b.error})`,
      ];
    case "sqrt":
      return [`${a.value} > 2 * ${a.error} ? Math.sqrt(${a.value}) : NaN`, `${a.error} / ${result}`];
    case "log":
      return [
        `${a.value} > 2 * ${a.error} ? Math.log(${a.value}) : NaN`,
        `2 * ${a.error} / ${a.value} + Math.abs(${result}) * ${4 * EPSILON}`,
      ];
    case "exp":
      return [`${a.error} < 1e-6 ? Math.exp(${a.value}) : NaN`, `${result} * (2 * ${a.error} + ${4 * EPSILON})`];
    case "negate":
      return [`-${a.value}`, a.error];
    case "abs":
      return [`Math.abs(${a.value})`, a.error];
    case "min":
    case "max":
      return [`Math.${operation}(${a.value}, ${b.value})`, `Math.max(${a.error}, ${b.error})`];
  }
}

/** What a result may lose by being too small for a double. Sums lose nothing so, and nor does a multiple of zero. */
function underflow(operation: Estimated, left: EstimateView): Js {
  if (operation === "multiply" || operation === "divide")
    return ` + (Math.abs(${left.value}) + ${left.error} === 0 ? 0 : ${TINY})`;
  return operation === "add" || operation === "subtract" ? "" : ` + ${TINY}`;
}

/** Whatever could fail or be null has no estimate, and is worked out at once. */
export function emitEstimate(code: Code, operation: Estimated, args: readonly Slot[], type: Type, generic: Js): Slot {
  const [left, right = left] = args.map((arg) => estimateOf(code, arg));
  const [value, error, digits] = [code.variable("estimate"), code.variable("error"), code.variable("exact")];
  const [result, inherited] =
    operation === "power"
      ? propagatePower(code, left, right, args[1], value)
      : propagate(operation, left, right, value);
  code.line(`${value} = ${result};`);
  code.line(`${error} = ${inherited} + ${roundingError(value)}${underflow(operation, left)};`);
  code.line(`if (!(${error} < 1e30)) { ${value} = NaN; ${digits} = ${generic}; }`);
  const ratio = operation === "divide" ? ratioOf(code, args) : undefined;
  return lazyNumber(code, type, { value, error, ratio }, code.lazy(generic, digits));
}

function boxRatio(dividend: number, divisor: number): Decimal {
  return Decimal.scaled(dividend, 0).dividedBy(Decimal.scaled(divisor, 0));
}

/**
 * The quotient of two whole numbers. It is often whole itself, which no estimate can round down, so it has a decimal
 * view too. Where one of them is NaN or unsafe, or the divisor is 0, `generic` is evaluated.
 */
export function emitRatio(code: Code, type: Type, above: Js, below: Js, generic: Js): Slot {
  const [dividend, divisor] = [code.variable("dividend", above), code.variable("divisor", below)];
  const isSafe = `Math.abs(${dividend}) < ${2 ** 52} && Math.abs(${divisor}) < ${2 ** 52} && ${divisor} !== 0`;
  const value = code.variable("estimate", `${isSafe} ? ${dividend} / ${divisor} + 0 : NaN`);
  const error = code.variable("error", roundingError(value));
  const units = code.variable("units", `Number.isInteger(${value}) ? ${value} : NaN`);
  const digits = code.variable("exact");
  code.line(`if (${isNaNJs(value)}) ${digits} = ${generic};`);
  const boxed = code.lazy(code.rareCall(boxRatio, "boxRatio", dividend, divisor), digits);
  return { type, estimate: { value, error, ratio: { dividend, divisor } }, decimal: { units, scale: 0 }, boxed };
}

/** The whole number that `value × factor` rounds to, or NaN where it is too near the point at which that changes. */
export function roundEstimate(value: number, error: number, factor: number, mode: Rounding): number {
  const toNearest = mode !== "up" && mode !== "down" && mode !== "floor" && mode !== "ceiling";
  const shifted = value * factor + (toNearest ? 0.5 : 0);
  const doubt = 2 * error * factor + (Math.abs(shifted) + 1) * 4 * EPSILON;
  const below = Math.floor(shifted - doubt);
  if (below !== Math.floor(shifted + doubt)) return Number.NaN;
  if (toNearest || mode === "floor") return below;
  return mode === "ceiling" || (mode === "up") === below >= 0 ? below + 1 : below;
}

/** A quotient's units at `places`, where it has no more decimals than that; otherwise NaN. */
export function endingUnits(code: Code, value: Js, { dividend, divisor }: Ratio, places: number): Js {
  const units = code.variable("units", `Math.floor(${value} * ${POWERS_OF_TEN[places]} + 0.5)`);
  const shifted = code.variable("dividend", `(${dividend}) * ${POWERS_OF_TEN[places]}`);
  const ends = `Math.abs(${shifted}) <= ${Number.MAX_SAFE_INTEGER} && ${units} * (${divisor}) === ${shifted}`;
  return `${ends} ? ${units} : NaN`;
}

/** The difference of two numbers where its sign is certain, and otherwise NaN. */
export function estimatedGap(code: Code, left: Slot, right: Slot): Js {
  const [a, b] = [estimateOf(code, left), estimateOf(code, right)];
  const gap = code.variable("gap", `${a.value} - ${b.value}`);
  code.line(`if (!(Math.abs(${gap}) >= 2 * (${a.error} + ${b.error}))) ${gap} = NaN;`);
  return gap;
}
