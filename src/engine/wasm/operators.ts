// JavaScript's operators on operands. A number is held as an int only where the result is certain to be the same.
import type { Instruction } from "./assembler";
import { ANY_SIZE, type Computed, constant, giveUp, isNumeric, kindOf, type Operand, sizeOf } from "./operand";
import type { Argument, WasmCode } from "./wasm-code";

interface Operator {
  readonly fold: (left: number, right: number) => number | boolean;
  readonly onInts?: Instruction;
  readonly onDoubles?: Instruction;
}

const ARITHMETIC: Readonly<Record<string, Operator>> = {
  "+": { fold: (a, b) => a + b, onInts: "i32.add", onDoubles: "f64.add" },
  "-": { fold: (a, b) => a - b, onInts: "i32.sub", onDoubles: "f64.sub" },
  "*": { fold: (a, b) => a * b, onInts: "i32.mul", onDoubles: "f64.mul" },
  "/": { fold: (a, b) => a / b, onDoubles: "f64.div" },
  "%": { fold: (a, b) => a % b },
};

const BITWISE: Readonly<Record<string, Operator>> = {
  "&": { fold: (a, b) => a & b, onInts: "i32.and" },
  "|": { fold: (a, b) => a | b, onInts: "i32.or" },
  "^": { fold: (a, b) => a ^ b, onInts: "i32.xor" },
  "<<": { fold: (a, b) => a << b, onInts: "i32.shl" },
  ">>": { fold: (a, b) => a >> b, onInts: "i32.shr_s" },
};

const COMPARISONS: Readonly<Record<string, Operator>> = {
  "===": { fold: (a, b) => a === b, onInts: "i32.eq", onDoubles: "f64.eq" },
  "!==": { fold: (a, b) => a !== b, onInts: "i32.ne", onDoubles: "f64.ne" },
  "<": { fold: (a, b) => a < b, onInts: "i32.lt_s", onDoubles: "f64.lt" },
  "<=": { fold: (a, b) => a <= b, onInts: "i32.le_s", onDoubles: "f64.le" },
  ">": { fold: (a, b) => a > b, onInts: "i32.gt_s", onDoubles: "f64.gt" },
  ">=": { fold: (a, b) => a >= b, onInts: "i32.ge_s", onDoubles: "f64.ge" },
};

const isInt = (operand: Operand): boolean => kindOf(operand) === "int";
const isPositive = (operand: Operand): boolean => operand.kind === "constant" && (operand.value as number) > 0;

function onDoubles(
  code: WasmCode,
  result: "number" | "boolean",
  instruction: Instruction,
  ...args: Operand[]
): Computed {
  return code.compute(result, instruction, ...args.map((operand) => code.convert(operand, "number")));
}

/** The low 32 bits of a number, as a bitwise operator takes them. */
export function lowBitsOf(code: WasmCode, operand: Operand): Argument {
  if (!isNumeric(operand)) giveUp();
  if (operand.kind === "constant") return (operand.value as number) | 0;
  if (operand.kind === "int") return operand;
  if (operand.lowBits) return operand.lowBits;
  code.giveUpIf(onDoubles(code, "boolean", "f64.ge", onDoubles(code, "number", "f64.abs", operand), constant(2 ** 63)));
  return code.compute("int", ["i64.trunc_sat_f64_s", "i32.wrap_i64"], operand);
}

/** Only of whole numbers, and only of positive ones, which saves minding the sign of zero. */
function remainder(code: WasmCode, left: Operand, right: Operand): Operand {
  const [dividend, divisor] = [code.convert(left, "int"), code.convert(right, "int")];
  code.giveUpIf(code.compute("boolean", "i32.le_s", divisor, 0));
  code.giveUpIf(code.compute("boolean", "i32.lt_s", dividend, 0));
  const rest = code.compute("int", "i32.rem_u", dividend, divisor);
  if (isInt(left)) return isInt(right) ? { ...rest, size: sizeOf(right) } : rest;
  // A dividend of minus zero is its own remainder.
  return code.compute("number", "select", code.convert(rest, "number"), code.convert(left, "number"), dividend);
}

function arithmetic(code: WasmCode, operator: string, left: Operand, right: Operand): Operand {
  const { onInts, onDoubles: instruction } = ARITHMETIC[operator];
  if (!instruction) return remainder(code, left, right);
  // Any other product may be minus zero.
  const staysWhole = operator !== "*" || isPositive(left) || isPositive(right);
  if (!onInts || !isInt(left) || !isInt(right) || !staysWhole)
    return onDoubles(code, "number", instruction, left, right);
  const size = operator === "*" ? sizeOf(left) * sizeOf(right) : sizeOf(left) + sizeOf(right);
  const lowBits = code.compute("int", onInts, left, right);
  if (size < ANY_SIZE) return { ...lowBits, size };
  const double = onDoubles(code, "number", instruction, left, right);
  return Number.isSafeInteger(size) ? { ...double, lowBits } : double;
}

function bitwise(code: WasmCode, operator: string, left: Operand, right: Operand): Operand {
  const [bits, other] = [lowBitsOf(code, left), lowBitsOf(code, right)];
  const result = code.compute("int", BITWISE[operator].onInts ?? giveUp(), bits, other);
  return operator === "&" && typeof other === "number" && other >= 0 ? { ...result, size: other } : result;
}

/** Compares two operands of which at least one is no number. */
function identity(code: WasmCode, operator: string, left: Operand, right: Operand): Operand {
  if (operator !== "===" && operator !== "!==") giveUp();
  if (left.kind === "constant") return identity(code, operator, right, left);
  // Only a known value can tell whether its variable has been set.
  if (right.kind === "constant" && right.value === undefined && left.kind !== "known") giveUp();
  if (isNumeric(left) && right.kind === "constant") return constant(operator === "!==");
  const [first, second] = [code.convert(left, "known"), code.convert(right, "known")];
  return code.compute("boolean", operator === "===" ? "i32.eq" : "i32.ne", first, second);
}

export function binary(code: WasmCode, operator: string, left: Operand, right: Operand): Operand {
  const {
    fold,
    onInts,
    onDoubles: instruction,
  } = ARITHMETIC[operator] ?? BITWISE[operator] ?? COMPARISONS[operator] ?? giveUp();
  const areNumbers = isNumeric(left) && isNumeric(right);
  if (left.kind === "constant" && right.kind === "constant")
    return areNumbers || operator.endsWith("==")
      ? constant(fold(left.value as number, right.value as number))
      : giveUp();
  if (!areNumbers) return identity(code, operator, left, right);
  if (operator in ARITHMETIC) return arithmetic(code, operator, left, right);
  if (operator in BITWISE) return bitwise(code, operator, left, right);
  return isInt(left) && isInt(right)
    ? code.compute("boolean", onInts ?? giveUp(), left, right)
    : onDoubles(code, "boolean", instruction ?? giveUp(), left, right);
}

export function negative(code: WasmCode, operand: Operand): Operand {
  if (!isNumeric(operand)) giveUp();
  if (operand.kind === "constant") return constant(-(operand.value as number));
  const double = onDoubles(code, "number", "f64.neg", operand);
  return operand.kind === "int" ? { ...double, lowBits: code.compute("int", "i32.sub", 0, operand) } : double;
}
