// The twins of arrays and DataViews.
import type { Instruction } from "./assembler";
import {
  type Computed,
  constant,
  constantOf,
  giveUp,
  type Method,
  type Operand,
  objectTwin,
  type Twin,
} from "./operand";
import { remembered } from "./pure-calls";
import type { Argument, Result, WasmCode } from "./wasm-code";

/** The address of a byte of a DataView. */
export function addressIn(code: WasmCode, view: Operand, position: Operand): Computed {
  return code.compute("small", "i32.add", code.convert(view, "view"), code.convert(position, "int"));
}

/** The emitters read only bytes that the view has, so its end is not checked. */
export function viewTwin(code: WasmCode, address: Argument): Twin {
  const load =
    (result: Result, instruction: Instruction): Method =>
    (at) =>
      code.compute(result, instruction, code.address(address, at));
  const word = load("int", "i32.load");
  const methods: Record<string, Method> = {
    getInt8: load("small", "i32.load8_s"),
    getUint8: load("small", "i32.load8_u"),
    getInt32: (at, isLittleEndian = constant(false)) => (constantOf(isLittleEndian) ? word(at) : giveUp()),
  };
  return { ...objectTwin({ methods }), address: typeof address === "number" ? address : undefined };
}

/** For an array or DataView that never changes. */
export function tableTwin(code: WasmCode, table: unknown): Twin | undefined {
  const { memory, known } = code;
  if (table instanceof DataView) return viewTwin(code, memory.place(table));
  if (Array.isArray(table)) {
    const numberAt = remembered(code, table.length, (index) => known.numberOf(table[index]));
    return { read: (index) => ({ kind: "known", local: numberAt(index).local }) };
  }
  if (!(table instanceof Int32Array || table instanceof Float64Array)) return undefined;
  return {
    read(index: Operand): Operand {
      if (index.kind === "constant") return constant(table[index.value as number]);
      const address = code.element(memory.place(table), table.length, table.BYTES_PER_ELEMENT, index);
      return table instanceof Int32Array
        ? code.compute("int", "i32.load", address)
        : code.compute("number", "f64.load", address);
    },
  };
}

/** An array that generated code only adds to. The sums wait in memory until they are taken. */
export class Tally implements Twin {
  /** Their address. */
  private readonly sums: number;

  constructor(
    private readonly code: WasmCode,
    private readonly length: number,
  ) {
    this.sums = code.memory.reserve(4 * length);
  }

  readonly add = (index: Operand, amount: Operand): void => {
    const { code } = this;
    // A place in the code remembers one addition until the record is finished.
    if (code.loops > 0) giveUp();
    const isFixed = index.kind === "constant";
    const [offset, added] = [code.variable("small"), code.variable("int")];
    const fixed = isFixed ? 4 * constantOf<number>(index) : 0;
    if (!isFixed) code.set(offset, code.element(0, this.length, 4, index));
    code.set(added, amount);
    code.atFinish(() => {
      const address = code.address(this.sums + fixed, offset);
      code.perform(["i32.add", "i32.store"], address, code.compute("int", "i32.load", address), added);
    });
  };

  /** Adds the sums to `counters`, from `first` on, and clears them. */
  moveTo(counters: Float64Array, first: number = 0): void {
    const { words } = this.code.memory;
    for (let index = 0, at = this.sums; index < this.length; index++, at += 4) {
      counters[first + index] += words.getInt32(at, true);
      words.setInt32(at, 0, true);
    }
  }
}
