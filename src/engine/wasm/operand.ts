/**
 * How a JavaScript value is held in translated code.
 *
 * - `int` is a number that is known to be whole and to fit 32 bits, and `number` is any other, as a double.
 * - `boolean` is 0 or 1.
 * - `known` is the number of a value in the list of known values: null, say, or a literal.
 * - `view` is a DataView, as the address of its first byte.
 */
export type Kind = "int" | "number" | "boolean" | "known" | "view";

/** A value that is worked out for each record, and lies in a local. */
export interface Computed {
  readonly kind: Kind;
  readonly local: number;
  /** Of an `int`: it is no further than this from zero. Absent where it may be any. */
  readonly size?: number;
  /** Of a `number` that was made from ints: its low 32 bits, which is all that a bitwise operator needs. */
  readonly lowBits?: Computed;
}

/** A value that is the same for every record. */
export interface Constant {
  readonly kind: "constant";
  readonly value: unknown;
  readonly twin?: Twin;
}

export type Operand = Computed | Constant;

/**
 * Writes the WebAssembly for one of the functions or objects that generated code uses. It must do what the original
 * does, or decline as the original can, or give up on the record. What it lacks makes the record give up too.
 */
export interface Twin {
  call?(...args: Operand[]): Operand;
  read?(key: Operand): Operand;
  write?(key: Operand, value: Operand): void;
  /** For `+=` and `++` where the result is not used. */
  add?(key: Operand, amount: Operand): void;
  /** Of a DataView: its address. */
  readonly address?: number;
}

/** Positions in memory are below this, so sums and small multiples of them need no check for overflow. */
export const SMALL = 2 ** 25;
export const ANY_SIZE = 2 ** 31;

/**
 * Unwinds the translation to the nearest block that something jumps out of. `givesUp` is thrown by whatever cannot be
 * translated, and `jumped` after a jump. `abandoned` ends the whole translation. They are symbols and not Errors,
 * because hundreds are thrown and none needs a stack trace.
 */
export const STOP = { givesUp: Symbol("gives up"), jumped: Symbol("jumped"), abandoned: Symbol("abandoned") } as const;

/** A record that gets to this place is left to JavaScript. */
export function giveUp(): never {
  throw STOP.givesUp;
}

export function constant(value: unknown): Constant {
  return { kind: "constant", value };
}

export function twinned(twin: Twin): Constant {
  return { kind: "constant", value: twin, twin };
}

export function constantOf<Value>(operand: Operand): Value {
  return operand.kind === "constant" ? (operand.value as Value) : giveUp();
}

/** The kind that an operand has once it is in a local. */
export function kindOf(operand: Operand): Kind {
  if (operand.kind !== "constant") return operand.kind;
  const { value } = operand;
  if (typeof value === "number") return Object.is(value | 0, value) ? "int" : "number";
  if (typeof value === "boolean") return "boolean";
  return operand.twin?.address === undefined ? "known" : "view";
}

export function isNumeric(operand: Operand): boolean {
  const kind = kindOf(operand);
  return kind === "int" || kind === "number";
}

/** Of an `int`. */
export function sizeOf(operand: Operand): number {
  return operand.kind === "constant" ? Math.abs(operand.value as number) : (operand.size ?? ANY_SIZE);
}

export type Method = NonNullable<Twin["call"]>;

/** The twin of an object. `properties` are read anew each time, and `ignored` may be written to no effect. */
export function objectTwin(members: {
  readonly methods?: Readonly<Record<string, Method>>;
  readonly properties?: Readonly<Record<string, () => Operand>>;
  readonly ignored?: readonly string[];
}): Twin {
  const { methods = {}, properties = {}, ignored = [] } = members;
  return {
    read(key: Operand): Operand {
      const name = constantOf<string>(key);
      if (Object.hasOwn(methods, name)) return twinned({ call: methods[name] });
      return Object.hasOwn(properties, name) ? properties[name]() : giveUp();
    },
    write(key: Operand): void {
      if (!ignored.includes(constantOf<string>(key))) giveUp();
    },
  };
}
