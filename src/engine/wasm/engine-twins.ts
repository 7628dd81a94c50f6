// The twins of what the emitters of expressions and tables call.
import { POWERS_OF_TEN } from "../../values/decimal";
import { type Rounding, roundQuotient } from "../../values/decimal/rounding";
import { evaluation, spend } from "../../values/evaluation";
import { addMonths } from "../../values/temporal/arithmetic";
import { weekday } from "../../values/temporal/properties";
import { boxDateTime, boxDuration, offsetInRun, offsetInZone } from "../emit/clocks";
import { scaledSeconds } from "../emit/dates";
import { roundEstimate } from "../emit/estimates";
import { roundUnits } from "../emit/numbers";
import { boxDate, boxDecimal, daysOf, scaleOf, unitsOf } from "../emit/slot";
import { ColumnIndex } from "../table/column-index";
import type { Instruction } from "./assembler";
import { tableTwin } from "./data-twins";
import module from "./engine-twins.wat";
import {
  constant,
  constantOf,
  giveUp,
  kindOf,
  type Method,
  type Operand,
  objectTwin,
  SMALL,
  sizeOf,
  type Twin,
} from "./operand";
import { binary, lowBitsOf } from "./operators";
import { MOST_STEPS, numberOfKnown, ofNumbers, rememberedByValue } from "./pure-calls";
import { rememberedByText } from "./remembered-texts";
import type { Argument, Routine, WasmCode } from "./wasm-code";

const ROUND: Routine = { module, name: "roundUnits", takes: ["number", "int", "int", "int"], gives: ["number"] };
const NEAREST: Routine = { module, name: "nearest", takes: ["number", "number", "number"], gives: ["number"] };
const FEW_POINTS = 6;
const SEGMENT: Routine = { module, name: "segmentOf", takes: ["number", "int", "int"], gives: ["small"] };

function mathTwin(code: WasmCode): Twin {
  const onDouble =
    (instruction: Instruction, keepsInts: boolean): Method =>
    (operand) =>
      keepsInts && kindOf(operand) === "int"
        ? operand
        : code.compute("number", instruction, code.convert(operand, "number"));
  const extreme =
    (instruction: Instruction, isBefore: Instruction): Method =>
    (...args) =>
      args.reduce((left, right) => {
        if (kindOf(left) !== "int" || kindOf(right) !== "int")
          return code.compute("number", instruction, code.convert(left, "number"), code.convert(right, "number"));
        const chosen = code.compute("int", "select", left, right, code.compute("boolean", isBefore, left, right));
        return { ...chosen, size: Math.max(sizeOf(left), sizeOf(right)) };
      });
  const methods: Record<string, Method> = {
    abs: onDouble("f64.abs", false),
    sqrt: onDouble("f64.sqrt", false),
    floor: onDouble("f64.floor", true),
    ceil: onDouble("f64.ceil", true),
    trunc: onDouble("f64.trunc", true),
    min: extreme("f64.min", "i32.lt_s"),
    max: extreme("f64.max", "i32.gt_s"),
    clz32: (operand) => ({ ...code.compute("int", "i32.clz", lowBitsOf(code, operand)), size: 32 }),
  };
  for (const name of ["pow", "log", "exp", "sign"] as const)
    methods[name] = (...args) => ofNumbers(code, Math[name], args);
  // What has only constant arguments is worked out now.
  for (const [name, method] of Object.entries(methods)) {
    const original = Math[name as "max"];
    methods[name] = (...args) =>
      args.every(({ kind }) => kind === "constant")
        ? constant(original(...args.map(constantOf<number>)))
        : method(...args);
  }
  return objectTwin({ methods });
}

/** `Math` and `Number`. */
export function globalTwin(code: WasmCode, name: string): Twin | undefined {
  if (name === "Math") return mathTwin(code);
  // Infinity less itself is NaN.
  const isInteger: Method = (number) => {
    const fraction = binary(code, "-", number, code.compute("number", "f64.trunc", code.convert(number, "number")));
    return binary(code, "===", fraction, constant(0));
  };
  return name === "Number" ? objectTwin({ methods: { isInteger } }) : undefined;
}

/** One bit for each sign, parity and size of the rest, in the order of engine-twins.wat: whether the mode rounds away from zero. */
function roundingBits(mode: Rounding): number {
  let bits = 0;
  for (let quarters = 0; quarters < 16; quarters++) {
    const rounded = roundQuotient(quarters < 8 ? quarters : 8 - quarters, 4, mode);
    if (Math.abs(rounded) > (quarters % 8) >> 2) bits |= 1 << quarters;
  }
  return bits;
}

/** Rounding to the nearest is done by a routine, and any other by the original. */
function roundedEstimate(code: WasmCode, value: Operand, error: Operand, factor: Operand, mode: Rounding): Operand {
  return mode.startsWith("half-")
    ? code.callRoutine(NEAREST, value, error, factor)[0]
    : ofNumbers(code, roundEstimate, [value, error, factor, constant(mode)]);
}

/** Each step of a search waits for the one before, so a few points are all compared at once. */
function segmentOf(code: WasmCode, value: Operand, points: Float64Array): Argument {
  if (points.length > FEW_POINTS) return code.callRoutine(SEGMENT, value, code.memory.place(points), points.length)[0];
  const double = code.convert(value, "number");
  return points.reduce<Argument>((segment, point) => {
    const at = code.convert(constant(point), "number");
    const passed = code.compute(
      "small",
      "i32.add",
      code.compute("boolean", "f64.le", at, double),
      code.compute("boolean", "f64.lt", at, double),
    );
    return code.compute("small", "i32.add", segment, passed);
  }, 0);
}

function indexTwin(code: WasmCode, index: ColumnIndex): Twin {
  // Rows are taken for small numbers.
  if (index.bits.length > SMALL) giveUp();
  const rowOfDouble = (value: Operand, isSure: Operand): Operand => {
    const row = code.compute("small", "i32.mul", segmentOf(code, value, index.doubles), index.stride);
    return code.compute("small", "select", row, -1, code.convert(isSure, "boolean"));
  };
  const rowOfEstimate = index.rowOfEstimate.bind(index);
  const methods: Record<string, Method> = {
    row: (value) => rememberedByValue(code, (known) => index.row(known), [value]),
    rowOfBytes: (view, start, end) => rememberedByText(code, index.rowOfBytes.bind(index))(view, start, end),
    rowOfDays: (days) => rowOfDouble(days, binary(code, "===", days, days)),
    rowOfEstimate: (value, error) => code.callBack(rowOfEstimate, ["number", "number"], "small", value, error),
    rowOfDecimal(units, scale) {
      const power = tableTwin(code, POWERS_OF_TEN)?.read?.(scale) ?? giveUp();
      const size = code.compute("number", "f64.abs", code.convert(units, "number"));
      return rowOfDouble(binary(code, "/", units, power), binary(code, "<", size, constant(index.exactBelow)));
    },
  };
  return objectTwin({ methods });
}

/** Where a view's number is NaN, its value is the last argument, which may be null. Any other needs an object. */
function unboxed(code: WasmCode): Method {
  return (number, ...rest) => {
    const isNumber = binary(code, "===", number, number);
    if (isNumber.kind !== "constant") code.giveUpIf(isNumber);
    else if (isNumber.value) giveUp();
    return rest[rest.length - 1];
  };
}

/** An error must not leave translated code. NaN leads to the rule's own operation, which meets it again in JavaScript. */
function orNaN(run: (...args: never[]) => number): (...args: never[]) => number {
  return (...args) => {
    // Learning a zone's offsets counts as steps, which translated code does not reset for each record.
    evaluation.work = 0;
    try {
      return run(...args);
    } catch {
      return Number.NaN;
    }
  };
}

export function engineTwin(code: WasmCode, value: unknown): Twin | undefined {
  if (value instanceof ColumnIndex) return indexTwin(code, value);
  switch (value) {
    case POWERS_OF_TEN:
      return tableTwin(code, value);
    case evaluation:
      return objectTwin({ ignored: ["work"] });
    case spend:
      return {
        call: (steps) => (code.loops === 0 && constantOf<number>(steps) <= MOST_STEPS ? constant(undefined) : giveUp()),
      };
    case boxDecimal:
    case boxDate:
    case boxDateTime:
    case boxDuration:
      return { call: unboxed(code) };
    case unitsOf:
    case daysOf:
      return { call: (known) => numberOfKnown(code, value as typeof unitsOf, "number", known) };
    case scaleOf:
      return { call: (known) => numberOfKnown(code, (each) => scaleOf(each), "small", known) };
    case roundUnits:
      return {
        call(units, scale, places, mode) {
          const excess = binary(code, "-", scale, places);
          return code.callRoutine(
            ROUND,
            units,
            excess,
            code.memory.place(POWERS_OF_TEN),
            roundingBits(constantOf(mode)),
          )[0];
        },
      };
    case roundEstimate:
      return {
        call: (estimate, error, factor, mode) => roundedEstimate(code, estimate, error, factor, constantOf(mode)),
      };
    case scaledSeconds:
      return {
        call: (seconds, units, scale) =>
          scale.kind === "constant" && scale.value === 0
            ? binary(code, "+", binary(code, "*", seconds, units), constant(0))
            : ofNumbers(code, scaledSeconds, [seconds, units, scale]),
      };
    case addMonths:
    case offsetInRun:
    case offsetInZone:
    case weekday:
      return { call: (...args) => ofNumbers(code, orNaN(value as typeof weekday), args) };
    default:
      return undefined;
  }
}
