import { Assembler, F64, I32, type Instruction, type Label, type LocalType } from "./assembler";
import { KNOWN_FALSE, KnownValues } from "./known-values";
import { Memory } from "./memory";
import { type Computed, giveUp, isNumeric, type Kind, kindOf, type Operand, SMALL, STOP } from "./operand";

/** An operand, or a number that stands for an `int`. */
export type Argument = Operand | number;

/** What an instruction or a function gives. A `small` one is an `int` below SMALL, as every position is. */
export type Result = Kind | "small";

/** A function of a module that was written by hand, and that imports the same memory. */
export interface Routine {
  readonly module: Uint8Array;
  readonly name: string;
  readonly takes: readonly Kind[];
  readonly gives: readonly Result[];
}

/** A JavaScript function that translated code calls. */
export type Callback = (...args: never[]) => number;

const typeOf = (kind: Result): LocalType => (kind === "number" ? F64 : I32);

/**
 * A WebAssembly function for one record, while it is being written. It returns 1 where it has done all that the
 * JavaScript does, and 0 where it has given up. Every value is put in a local at once, so the stack is empty wherever
 * the function jumps, and it can give up anywhere.
 */
export class WasmCode {
  readonly assembler: Assembler;
  readonly memory = new Memory();
  readonly known = new KnownValues();
  /** By their number in the module. */
  readonly imports: (Routine | Callback)[] = [];
  /** How many loops the code that is being written lies in. */
  loops = 0;
  private readonly givenUp: Label;
  private readonly onFinish: (() => void)[] = [];
  private readonly temporaries = { [I32]: [] as number[], [F64]: [] as number[] };
  private inUse = { [I32]: 0, [F64]: 0 };

  /** Its parameters are `small`. */
  constructor(parameterCount: number) {
    this.assembler = new Assembler({ takes: Array(parameterCount).fill(I32), gives: [I32] });
    this.givenUp = this.assembler.open("block");
  }

  // Values.

  /** A local that keeps its value throughout the record. */
  variable(result: Result): Computed {
    return this.inLocal(result, this.assembler.local(typeOf(result)));
  }

  /** A local that keeps its value until the statement's end. */
  temporary(result: Result): Computed {
    const type = typeOf(result);
    const [locals, place] = [this.temporaries[type], this.inUse[type]++];
    locals[place] ??= this.assembler.local(type);
    return this.inLocal(result, locals[place]);
  }

  private inLocal(result: Result, local: number): Computed {
    return result === "small" ? { kind: "int", local, size: SMALL } : { kind: result, local };
  }

  /** The temporaries that `write` takes are free again after it. */
  statement(write: () => void): void {
    const inUse = { ...this.inUse };
    write();
    this.inUse = inUse;
  }

  /** Puts an operand on the stack as it is, or gives up before it writes anything. */
  private push(argument: Argument): void {
    const { assembler } = this;
    if (typeof argument === "number") assembler.int(argument);
    else if (argument.kind !== "constant") assembler.get(argument.local);
    else if (kindOf(argument) === "int") assembler.int(argument.value as number);
    else throw new Error("A constant must be converted before it is used");
  }

  private pop(result: Result): Computed {
    const temporary = this.temporary(result);
    this.assembler.set(temporary.local);
    return temporary;
  }

  /** Runs instructions on operands that are of the types that those take. */
  compute(result: Result, instructions: Instruction | readonly Instruction[], ...args: Argument[]): Computed {
    this.perform(instructions, ...args);
    return this.pop(result);
  }

  /** The same, for instructions that give nothing. */
  perform(instructions: Instruction | readonly Instruction[], ...args: Argument[]): void {
    for (let at = 0; at < args.length; at++) this.push(args[at]);
    if (typeof instructions === "string") this.assembler.instruction(instructions);
    else for (const instruction of instructions) this.assembler.instruction(instruction);
  }

  set(variable: Computed, value: Argument): void {
    this.push(this.convert(value, variable.kind));
    this.assembler.set(variable.local);
  }

  /** The operand as another kind. A record for which that would change its value gives up. */
  convert(argument: Argument, kind: Kind): Argument {
    if (typeof argument === "number") return kind === "number" ? this.double(argument) : argument;
    if (argument.kind === "constant") return this.convertConstant(argument, kind);
    if (argument.kind === kind) return argument;
    switch (`${argument.kind} to ${kind}`) {
      case "int to number":
        return this.compute("number", "f64.convert_i32_s", argument);
      case "number to int": {
        // Near this, the low bits of a double are those of its integer. A conversion would take three times as long.
        const shift = this.double(1.5 * 2 ** 52);
        const int = this.compute("int", ["f64.add", "i64.reinterpret_f64", "i32.wrap_i64"], argument, shift);
        this.giveUpIf(this.compute("boolean", ["f64.convert_i32_s", "f64.ne"], argument, int));
        return int;
      }
      case "boolean to known":
        return this.compute("known", "i32.add", argument, KNOWN_FALSE);
      case "known to boolean": {
        const boolean = this.compute("boolean", "i32.sub", argument, KNOWN_FALSE);
        this.giveUpIf(this.compute("boolean", "i32.gt_u", boolean, 1));
        return boolean;
      }
      default:
        return giveUp();
    }
  }

  /** A value's place in the list of known values, as an `int`. */
  placeOf(value: Operand): Argument {
    const known = this.convert(value, "known");
    return typeof known === "number" ? known : this.compute("small", [], known);
  }

  private convertConstant(operand: Operand & { kind: "constant" }, kind: Kind): Argument {
    const { value, twin } = operand;
    if (kind === "number" && isNumeric(operand)) return this.double(value as number);
    if (kind === "known" && !isNumeric(operand) && !twin) {
      const number = this.known.numberOf(value);
      return number < 0 ? giveUp() : number;
    }
    if (kind === "known" || kind !== kindOf(operand)) return giveUp();
    return twin?.address ?? Number(value);
  }

  private double(value: number): Computed {
    this.assembler.double(value);
    return this.pop("number");
  }

  // Memory and calls.

  /** The sum of positions and offsets. */
  address(base: Argument, offset: Argument, scale: number = 1): Computed {
    const [from, by] = [this.convert(base, "int"), this.convert(offset, "int")];
    return scale === 1
      ? this.compute("small", "i32.add", from, by)
      : this.compute("small", ["i32.mul", "i32.add"], from, by, scale);
  }

  /** The element of an array at `address`. A record gives up where JavaScript would read past the array's end. */
  element(address: number, length: number, elementBytes: number, index: Argument): Computed {
    const int = this.convert(index, "int");
    this.giveUpIf(this.compute("boolean", "i32.ge_u", int, length));
    return this.address(address, int, elementBytes);
  }

  callRoutine(routine: Routine, ...args: Argument[]): Computed[] {
    const { takes, gives } = routine;
    return this.callImport(routine, takes, gives, args);
  }

  /** Calls JavaScript with numbers. That takes ten times as long as a call of a routine. */
  callBack(callback: Callback, takes: readonly Kind[], gives: Result, ...args: Argument[]): Computed {
    return this.callImport(callback, takes, [gives], args)[0];
  }

  private callImport(
    target: Routine | Callback,
    takes: readonly Kind[],
    gives: readonly Result[],
    args: readonly Argument[],
  ): Computed[] {
    const converted = takes.map((kind, place) => this.convert(args[place], kind));
    let number = this.imports.indexOf(target);
    if (number < 0) {
      number = this.assembler.import({ takes: takes.map(typeOf), gives: gives.map(typeOf) });
      this.imports.push(target);
    }
    for (const argument of converted) this.push(argument);
    this.assembler.call(number);
    return gives
      .toReversed()
      .map((result) => this.pop(result))
      .reverse();
  }

  // Control.

  /** Writes a block, whose end the label stands for. Where nothing gets to that end, neither does the translation. */
  block(write: (end: Label) => void): void {
    const end = this.assembler.open("block");
    const fallsThrough = this.attempt(() => write(end));
    this.assembler.close();
    if (!fallsThrough && !end.isUsed) throw STOP.jumped;
  }

  /** Repeats what `write` adds, until that jumps out. */
  loop(write: () => void): never {
    const start = this.assembler.open("loop");
    this.loops++;
    this.attempt(() => {
      write();
      this.jump(start);
    });
    this.loops--;
    this.assembler.close();
    throw STOP.jumped;
  }

  /** Returns whether a record can get to the end of what `write` adds. */
  private attempt(write: () => void): boolean {
    try {
      write();
      return true;
    } catch (stop) {
      if (stop === STOP.givesUp) this.assembler.jump(this.givenUp, false);
      else if (stop !== STOP.jumped) throw stop;
      return false;
    }
  }

  jump(label: Label): never {
    this.assembler.jump(label, false);
    throw STOP.jumped;
  }

  jumpIf(condition: Computed, label: Label): void {
    this.push(condition);
    this.assembler.jump(label, true);
  }

  giveUpIf(condition: Computed): void {
    this.jumpIf(condition, this.givenUp);
  }

  /** `quick`, unless that is negative, and then what `otherwise` gives. */
  orElse(quick: Computed, otherwise: () => Argument): Computed {
    this.block((end) => {
      this.jumpIf(this.compute("boolean", "i32.ge_s", quick, 0), end);
      this.set(quick, otherwise());
    });
    return quick;
  }

  /** A record for which the `int` is negative gives up. */
  unlessNegative(int: Computed): Computed {
    this.giveUpIf(this.compute("boolean", "i32.lt_s", int, 0));
    return int;
  }

  /** Whatever shows outside the function is done last, by `write`, when the record can no longer give up. */
  atFinish(write: () => void): void {
    this.onFinish.push(write);
  }

  /** Writes the whole function, with the body that `write` adds. Returns false where it is of no use. */
  finish(write: () => void): boolean {
    const { assembler } = this;
    try {
      if (!this.attempt(write)) return false;
    } catch (stop) {
      if (stop === STOP.abandoned) return false;
      throw stop;
    }
    for (const effect of this.onFinish) this.statement(effect);
    this.perform("return", 1);
    assembler.close();
    assembler.int(0);
    return true;
  }
}
