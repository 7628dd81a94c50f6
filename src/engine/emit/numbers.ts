import { Decimal, MAX_SCALE, POWERS_OF_TEN } from "../../values/decimal";
import { type Rounding, roundQuotient } from "../../values/decimal/rounding";
import { evaluation } from "../../values/evaluation";
import type { Primitive } from "../operation";
import type { Type } from "../types";
import type { Code, Js } from "./code";
import { emitEstimate, endingUnits, estimatedGap, roundEstimate } from "./estimates";
import { constantSlot, type DecimalView, decimalOf, decimalSlot, type EstimateView, isNaNJs, type Slot } from "./slot";

const SAFE = Number.MAX_SAFE_INTEGER;

/** Also true for NaN, which stands for null and for every number that is too wide. */
function unsafe(units: Js): Js {
  return `!(Math.abs(${units}) <= ${SAFE})`;
}

/** `units` at a larger scale. The product may be inexact, but only where it is unsafe too. */
function unitsAt(code: Code, { units, scale }: DecimalView, target: Js | number): Js {
  if (scale === target) return units;
  if (typeof scale === "number" && typeof target === "number") return `${units} * ${POWERS_OF_TEN[target - scale]}`;
  return `${units} * ${code.constant(POWERS_OF_TEN, "tens")}[${scale === 0 ? target : `${target} - ${scale}`}]`;
}

/** The operands at one scale, and the condition under which one of them is not exact there. */
function align(code: Code, args: readonly Slot[]): { units: Js[]; scale: Js | number; inexact: Js[] } {
  const views = args.map((arg) => decimalOf(code, arg));
  const fixed = Math.max(0, ...views.map(({ scale }) => (typeof scale === "number" ? scale : 0)));
  const open = [...new Set(views.map(({ scale }) => scale).filter((scale) => typeof scale === "string"))];
  const all = fixed > 0 ? [...open, fixed] : open;
  const scale =
    open.length === 0 ? fixed : all.length === 1 ? open[0] : code.variable("scale", `Math.max(${all.join(", ")})`);
  const units = views.map((view) => code.settled(unitsAt(code, view, scale), "aligned"));
  return { units, scale, inexact: units.filter((_, index) => views[index].scale !== scale).map(unsafe) };
}

function emitAligned(code: Code, args: readonly Slot[], type: Type, generic: Js, combine: (units: Js[]) => Js): Slot {
  const { units, scale, inexact } = align(code, args);
  const fails = (result: Js): Js => [unsafe(result), ...inexact].join(" || ");
  return decimalSlot(code, type, { units: combine(units), scale }, fails, generic);
}

function emitProduct(code: Code, args: readonly Slot[], type: Type, generic: Js): Slot | undefined {
  const [a, b] = args.map((arg) => decimalOf(code, arg));
  const units = `${a.units} * ${b.units}`;
  if (typeof a.scale === "number" && typeof b.scale === "number") {
    const scale = a.scale + b.scale;
    return scale > MAX_SCALE ? undefined : decimalSlot(code, type, { units, scale }, unsafe, generic);
  }
  const scale = `${a.scale} + ${b.scale}`;
  return decimalSlot(code, type, { units, scale }, (result) => `${unsafe(result)} || ${scale} > ${MAX_SCALE}`, generic);
}

export function roundUnits(units: number, scale: number, places: number, mode: Rounding): number {
  if (scale > places) return roundQuotient(units, POWERS_OF_TEN[scale - places], mode);
  const padded = units * POWERS_OF_TEN[places - scale];
  return Math.abs(padded) <= SAFE ? padded : Number.NaN;
}

function roundedEstimate(code: Code, { value, error, ratio }: EstimateView, places: number, mode: Rounding): Js {
  const rounded = code.call(roundEstimate, "roundEstimate", value, error, POWERS_OF_TEN[places], `"${mode}"`);
  if (!ratio || places === MAX_SCALE) return rounded;
  const units = code.variable("units", rounded);
  // A quotient that lies just where the rounding changes has at most one more decimal.
  code.block(`if (${isNaNJs(units)})`, () => {
    const exact = endingUnits(code, value, ratio, places + 1);
    code.line(`${units} = ${code.call(roundUnits, "roundUnits", exact, places + 1, places, `"${mode}"`)};`);
  });
  return units;
}

/** The number's units at exactly `places` (0 to 22), or NaN where only the boxed value can give them. */
export function roundedUnits(code: Code, slot: Slot, places: number, mode: Rounding): Js {
  if (slot.estimate) return roundedEstimate(code, slot.estimate, places, mode);
  const { units, scale } = decimalOf(code, slot);
  if (scale === places) return units;
  const rounded = `${code.constant(roundUnits, "roundUnits")}(${units}, ${scale}, ${places}, "${mode}")`;
  return typeof scale === "number" ? rounded : `(${scale} === ${places} ? ${units} : ${rounded})`;
}

function emitRounding(
  code: Code,
  mode: Rounding,
  [number, digits]: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  const given = digits ? digits.constant : Decimal.ZERO;
  if (!(given instanceof Decimal) || given.scale !== 0 || !(given.units >= 0 && given.units <= MAX_SCALE))
    return undefined;
  const view = { units: roundedUnits(code, number, given.units, mode), scale: given.units };
  return decimalSlot(code, type, view, isNaNJs, generic);
}

/** Dividing by a constant such as 100 or 4 is multiplying by a short decimal. */
function reciprocalOf(code: Code, { constant }: Slot): Slot | undefined {
  if (!(constant instanceof Decimal) || constant.isZero() || !constant.isFinite()) return undefined;
  // Dividing counts as work, and folding a constant may have used all of that.
  evaluation.work = 0;
  const reciprocal = Decimal.ONE.dividedBy(constant);
  return Math.abs(reciprocal.units) < 1000 ? constantSlot(code, reciprocal) : undefined;
}

function isEstimated(slot: Slot): boolean {
  return slot.estimate !== undefined || (slot.constant instanceof Decimal && Number.isNaN(slot.constant.units));
}

/** Arithmetic on operands that are all numbers. `generic` gives the result wherever the fast form cannot. */
export function emitArithmetic(
  code: Code,
  primitive: Primitive,
  args: readonly Slot[],
  type: Type,
  generic: Js,
): Slot | undefined {
  const estimated = args.some(isEstimated);
  switch (primitive) {
    case "divide": {
      const factor = reciprocalOf(code, args[1]);
      const product = factor && !estimated ? emitProduct(code, [args[0], factor], type, generic) : undefined;
      return product ?? emitEstimate(code, primitive, args, type, generic);
    }
    case "power":
    case "sqrt":
    case "log":
    case "exp":
      return emitEstimate(code, primitive, args, type, generic);
    case "multiply":
      return estimated ? emitEstimate(code, primitive, args, type, generic) : emitProduct(code, args, type, generic);
    case "add":
    case "subtract":
      if (estimated) return emitEstimate(code, primitive, args, type, generic);
      return emitAligned(code, args, type, generic, ([a, b]) => `${a} ${primitive === "add" ? "+" : "-"} ${b}`);
    case "negate":
    case "abs":
      if (estimated) return emitEstimate(code, primitive, args, type, generic);
      return emitAligned(code, args, type, generic, ([a]) => (primitive === "abs" ? `Math.abs(${a})` : `0 - ${a}`));
    case "min":
    case "max":
      if (estimated && args.length === 2) return emitEstimate(code, primitive, args, type, generic);
      return emitAligned(code, args, type, generic, (units) => `Math.${primitive}(${units.join(", ")})`);
    case "remainder":
      return emitAligned(code, args, type, generic, ([a, b]) => `${a} % ${b}`);
    case "modulo":
      return emitAligned(code, args, type, generic, ([a, b]) => `${a} >= 0 && ${b} > 0 ? ${a} % ${b} : NaN`);
    default:
      return primitive.startsWith("round-")
        ? emitRounding(code, primitive.slice(6) as Rounding, args, type, generic)
        : undefined;
  }
}

/** A number with the sign of `left - right`, or NaN where only the boxed values can tell. */
export function numberGap(code: Code, left: Slot, right: Slot): Js {
  if (isEstimated(left) || isEstimated(right)) return estimatedGap(code, left, right);
  // One side keeps its scale and so stays safe. If the other is inexact it is unsafe, and so still the larger.
  const { units } = align(code, [left, right]);
  return code.variable("gap", units.join(" - "));
}
