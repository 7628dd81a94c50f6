import { wordsOf } from "../text-index";
import { either, NUMBER, orNull, type Type } from "../types";
import { MAX_RECIPE_SIZE, recipeOf } from "./byte-recipes";
import { clockIn, clockOf, hasClock } from "./clocks";
import { type Code, type Js, MAX_LAZY_LENGTH } from "./code";
import { estimateOf, lazyNumber } from "./estimates";
import { type BytesView, daysIn, daysInVariable, decimalIn, decimalOf, isNaNJs, type Ratio, type Slot } from "./slot";

/** One slot for the results of several branches. `assign` is called at the end of each, with that branch's slot. */
export interface Merge {
  assign(slot: Slot): void;
  /** Called after the branches have met. */
  finish(): Slot;
}

const NO_BYTES = wordsOf("");

function chosen(taken: Js, values: readonly Js[]): Js {
  return `(${values.reduceRight((later, value, index) => `${taken} === ${index} ? ${value} : ${later}`)})`;
}

function mergeEstimates(code: Code, type: Type): Merge {
  const [value, error, taken] = [code.variable("estimate"), code.variable("error"), code.variable("taken")];
  const exact: Js[] = [];
  const ratios: (Ratio | undefined)[] = [];
  return {
    assign(slot: Slot): void {
      const estimate = estimateOf(code, slot);
      code.line(`${value} = ${estimate.value}; ${error} = ${estimate.error}; ${taken} = ${exact.length};`);
      exact.push(slot.boxed);
      ratios.push(estimate.ratio);
    },
    finish(): Slot {
      const partOf = (part: keyof Ratio): Js =>
        chosen(
          taken,
          ratios.map((ratio) => ratio?.[part] ?? "NaN"),
        );
      const [dividend, divisor] = [partOf("dividend"), partOf("divisor")];
      const hasRatio = ratios.some(Boolean) && dividend.length + divisor.length <= MAX_LAZY_LENGTH;
      const ratio = hasRatio ? { dividend, divisor } : undefined;
      return lazyNumber(code, type, { value, error, ratio }, chosen(taken, exact));
    },
  };
}

/** The scale of all branches that are not null, where they have one and it is known. */
function commonScale(code: Code, branches: readonly Slot[]): number | undefined {
  const scaleOf = (slot: Slot): unknown => (slot.constant === undefined ? slot.decimal : decimalOf(code, slot))?.scale;
  const [scale, ...others] = new Set(branches.filter((slot) => slot.constant !== null).map(scaleOf));
  return typeof scale === "number" && others.length === 0 ? scale : undefined;
}

function mergeDecimals(code: Code, type: Type, fixed: number | undefined): Merge {
  const [units, rest] = [code.variable("units"), code.variable("boxed")];
  const scale = fixed ?? code.variable("scale");
  return {
    assign(slot: Slot): void {
      const decimal = decimalOf(code, slot);
      code.line(`${units} = ${decimal.units};`);
      if (fixed === undefined) code.line(`${scale} = ${decimal.scale};`);
      code.line(`if (${isNaNJs(units)}) ${rest} = ${slot.boxed};`);
    },
    finish: (): Slot => decimalIn(code, type, { units, scale }, rest),
  };
}

function mergeDays(code: Code, type: Type): Merge {
  const [days, rest] = [code.variable("days"), code.variable("boxed")];
  return {
    assign(slot: Slot): void {
      code.line(`${days} = ${daysIn(code, slot)};`);
      code.line(`if (${isNaNJs(days)}) ${rest} = ${slot.boxed};`);
    },
    finish: (): Slot => daysInVariable(code, type, days, rest),
  };
}

function mergeClocks(code: Code, type: Type): Merge {
  const [seconds, nanos, offset, rest] = ["seconds", "nanos", "offset", "boxed"].map((hint) => code.variable(hint));
  return {
    assign(slot: Slot): void {
      const clock = clockOf(code, slot);
      code.line(`${seconds} = ${clock.seconds}; ${nanos} = ${clock.nanos}; ${offset} = ${clock.offset};`);
      code.line(`if (${isNaNJs(seconds)}) ${rest} = ${slot.boxed};`);
    },
    finish: (): Slot => clockIn(code, type, { seconds, nanos, offset }, rest),
  };
}

/** Remembers which branch was taken, and makes that one's bytes or string where they are wanted. */
function mergeTexts(code: Code, type: Type, size: number): Merge {
  const [taken, unsure] = [code.variable("taken"), code.variable("unsure")];
  const branches: Slot[] = [];
  const emit = (): BytesView => {
    const words = code.variable("words", code.constant(NO_BYTES, "bytes", "table"));
    const [start, end] = [code.variable("start", "0"), code.variable("end", "-1")];
    for (const [index, branch] of branches.entries()) {
      code.block(`if (${taken} === ${index})`, () => {
        const view = recipeOf(code, branch)?.emit();
        if (view) code.line(`${words} = ${view.words}; ${start} = ${view.start}; ${end} = ${view.end};`);
      });
    }
    return { words, start, end };
  };
  return {
    assign(slot: Slot): void {
      code.line(`${taken} = ${branches.length}; ${unsure} = ${recipeOf(code, slot)?.unsure ?? true};`);
      branches.push(slot);
    },
    finish: (): Slot => ({
      type,
      bytes: { size, unsure, emit },
      boxed: code.lazy(
        chosen(
          taken,
          branches.map(({ boxed }) => boxed),
        ),
      ),
    }),
  };
}

/** For values of unknown kind, such as those from JSON. It keeps the views of a text and of a number. */
function mergeUnknown(code: Code, type: Type, size: number): Merge {
  const texts = mergeTexts(code, type, size);
  const [units, scale] = [code.variable("units"), code.variable("scale")];
  return {
    assign(slot: Slot): void {
      texts.assign(slot);
      const number = slot.type.kind === "number" ? slot : slot.asNumber?.();
      const decimal = number && !number.estimate ? decimalOf(code, number) : { units: "NaN", scale: 0 };
      code.line(`${units} = ${decimal.units}; ${scale} = ${decimal.scale};`);
    },
    finish(): Slot {
      const slot = texts.finish();
      return { ...slot, asNumber: () => ({ type: orNull(NUMBER), decimal: { units, scale }, boxed: slot.boxed }) };
    },
  };
}

/** Keeps the cheapest form that the branches have. */
export function mergeOf(code: Code, branches: readonly Slot[]): Merge {
  const type = branches.map((slot) => slot.type).reduce(either);
  if (type.kind === "number" && branches.some((slot) => slot.estimate)) return mergeEstimates(code, type);
  if (type.kind === "number" && branches.some((slot) => slot.decimal))
    return mergeDecimals(code, type, commonScale(code, branches));
  if (hasClock(type) && branches.some((slot) => slot.clock)) return mergeClocks(code, type);
  if (type.kind === "date" && branches.some((slot) => slot.days)) return mergeDays(code, type);
  const size = branches.reduce((sum, slot) => sum + (slot.bytes?.size ?? 1), 0);
  if (type.kind === "string" && size <= MAX_RECIPE_SIZE && branches.some((slot) => slot.bytes))
    return mergeTexts(code, type, size);
  if (type.kind === "any" && size <= MAX_RECIPE_SIZE && branches.some((slot) => slot.asNumber))
    return mergeUnknown(code, type, size);
  const boxed = code.variable("value");
  return {
    assign: (slot: Slot): void => code.line(`${boxed} = ${slot.boxed};`),
    finish: (): Slot => ({ type, boxed }),
  };
}
