import { KNOWN_UNDEFINED } from "./known-values";
import { ANY_SIZE, type Computed, giveUp, kindOf, type Operand, SMALL, sizeOf } from "./operand";
import type { Result, WasmCode } from "./wasm-code";

/** A variable's name, or the expression whose branches give it a value. */
export type VariableKey = string | object;

/** Each can hold all values of those before it. */
const NUMERIC: readonly Result[] = ["small", "int", "number"];

function typeOf(operand: Operand): Result {
  const kind = kindOf(operand);
  // Most variables that hold a boolean may be null too.
  if (kind !== "int") return kind === "boolean" ? "known" : kind;
  // What is worked out from small numbers is nearly always small too, and is checked where that is not certain.
  return (operand.kind === "constant" ? sizeOf(operand) <= SMALL : sizeOf(operand) < ANY_SIZE) ? "small" : "int";
}

/**
 * The variables of a function. Each has one type, which is the narrowest that holds all that is assigned to it. That is
 * known only afterwards, so where a type has had to widen, the function is translated again with the same `types`.
 *
 * Only a known value can be undefined. In its place a double is NaN, with which arithmetic is the same. Generated code
 * reads no int before it has set it.
 */
export class Variables {
  hasWidened = false;
  private readonly locals = new Map<VariableKey, Computed>();
  private readonly resets: [VariableKey, (write: () => void) => void][] = [];
  private readonly atStart: (write: () => void) => void;

  constructor(
    private readonly code: WasmCode,
    private readonly types: Map<VariableKey, Result>,
  ) {
    this.atStart = code.assembler.gap();
  }

  private localOf(key: VariableKey, firstType: Result): Computed {
    let local = this.locals.get(key);
    if (!local) {
      this.types.set(key, this.types.get(key) ?? firstType);
      local = this.code.variable(this.types.get(key) ?? firstType);
      this.locals.set(key, local);
    }
    return local;
  }

  /** A copy, since the variable may change while the value is still needed. */
  read(key: VariableKey): Computed {
    const variable = this.localOf(key, "known");
    return { ...this.code.compute(variable.kind, [], variable), size: variable.size };
  }

  write(key: VariableKey, value: Operand): void {
    const { code, types } = this;
    if (value.kind === "constant" && value.value === undefined)
      return void this.resets.push([key, code.assembler.gap()]);
    const wanted = typeOf(value);
    let variable = this.localOf(key, wanted);
    const type = types.get(key) ?? wanted;
    if (wanted !== type && !(NUMERIC.includes(wanted) && NUMERIC.includes(type))) giveUp();
    if (NUMERIC.indexOf(wanted) > NUMERIC.indexOf(type)) {
      this.hasWidened = true;
      types.set(key, wanted);
      this.locals.delete(key);
      variable = this.localOf(key, wanted);
    }
    if (variable.size !== undefined && sizeOf(value) > SMALL)
      code.giveUpIf(code.compute("boolean", ["i32.add", "i32.lt_u"], 2 * SMALL, value, SMALL));
    code.set(variable, value);
  }

  /** Call at the function's end. It writes the code that makes variables undefined, now that their types are known. */
  finish(): void {
    const { assembler } = this.code;
    const reset = (variable: Computed | undefined): void => {
      if (variable?.kind === "known") assembler.int(KNOWN_UNDEFINED);
      else if (variable?.kind === "number") assembler.double(Number.NaN);
      else return;
      assembler.set(variable.local);
    };
    for (const [key, fill] of this.resets) fill(() => reset(this.locals.get(key)));
    this.atStart(() => {
      for (const variable of this.locals.values()) if (variable.kind === "number") reset(variable);
    });
  }
}
