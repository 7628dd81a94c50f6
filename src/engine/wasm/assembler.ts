// Writes the binary of a WebAssembly module that imports a memory and some functions, and exports one function.

export const I32 = 0x7f;
export const F64 = 0x7c;
export type LocalType = typeof I32 | typeof F64;

export interface Signature {
  readonly takes: readonly LocalType[];
  readonly gives: readonly LocalType[];
}

/** The instructions that have no operand of their own in the binary, or always the same one. */
// biome-ignore format: grouped by the type that they work on
const OPCODES = {
  select: [0x1b], return: [0x0f], "memory.copy": [0xfc, 10, 0, 0],
  "i32.load": [0x28, 0, 0], "i32.load8_s": [0x2c, 0, 0], "i32.load8_u": [0x2d, 0, 0],
  "i32.store": [0x36, 0, 0], "i32.store8": [0x3a, 0, 0],
  "i32.eqz": [0x45], "i32.eq": [0x46], "i32.ne": [0x47], "i32.lt_s": [0x48], "i32.lt_u": [0x49], "i32.gt_s": [0x4a],
  "i32.gt_u": [0x4b], "i32.le_s": [0x4c], "i32.ge_s": [0x4e], "i32.ge_u": [0x4f],
  "i32.clz": [0x67], "i32.add": [0x6a], "i32.sub": [0x6b], "i32.mul": [0x6c], "i32.rem_u": [0x70],
  "i32.and": [0x71], "i32.or": [0x72], "i32.xor": [0x73], "i32.shl": [0x74], "i32.shr_s": [0x75],
  "i32.wrap_i64": [0xa7], "i64.reinterpret_f64": [0xbd], "i64.trunc_sat_f64_s": [0xfc, 6],
  "f64.load": [0x2b, 0, 0], "f64.convert_i32_s": [0xb7],
  "f64.eq": [0x61], "f64.ne": [0x62], "f64.lt": [0x63], "f64.gt": [0x64], "f64.le": [0x65], "f64.ge": [0x66],
  "f64.abs": [0x99], "f64.neg": [0x9a], "f64.ceil": [0x9b], "f64.floor": [0x9c], "f64.trunc": [0x9d], "f64.sqrt": [0x9f],
  "f64.add": [0xa0], "f64.sub": [0xa1], "f64.mul": [0xa2], "f64.div": [0xa3], "f64.min": [0xa4], "f64.max": [0xa5],
  "v128.load": [0xfd, 0, 0, 0], "v128.store": [0xfd, 11, 0, 0],
} as const;

export type Instruction = keyof typeof OPCODES;

const [BLOCK, LOOP, END, BRANCH, BRANCH_IF, CALL, GET, SET, I32_CONST, F64_CONST] = [
  0x02, 0x03, 0x0b, 0x0c, 0x0d, 0x10, 0x20, 0x21, 0x41, 0x44,
];
const NO_RESULT = 0x40;
const FUNCTION_TYPE = 0x60;
const SECTIONS = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const [A_FUNCTION, A_MEMORY] = [0, 2];
const MAGIC_AND_VERSION = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const double = Buffer.alloc(8);

/** Appends an integer in the signed LEB128 encoding, which for a positive one is also a valid unsigned one. */
function appendInteger(bytes: number[], value: number): number[] {
  let rest = value;
  for (; rest < -64 || rest >= 64; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
  return bytes;
}

const integer = (value: number): number[] => appendInteger([], value);
const sized = (bytes: readonly number[]): number[] => integer(bytes.length).concat(bytes);
const vector = (items: readonly (readonly number[])[]): number[] => integer(items.length).concat(...items);
const name = (text: string): number[] => sized([...Buffer.from(text)]);

function section(id: number, items: readonly (readonly number[])[]): number[] {
  return [id].concat(sized(vector(items)));
}

/** A place to jump to: the end of a block, or the start of a loop. */
export interface Label {
  readonly depth: number;
  isUsed: boolean;
}

export class Assembler {
  private readonly locals: LocalType[] = [];
  private readonly imports: Signature[] = [];
  /** The body in pieces, so that one can be filled in later. */
  private readonly pieces: number[][] = [[]];
  private bytes = this.pieces[0];
  private depth = 0;

  /** The parameters are the first locals. */
  constructor(private readonly signature: Signature) {}

  /** A local begins each call as zero. */
  local(type: LocalType): number {
    return this.signature.takes.length + this.locals.push(type) - 1;
  }

  /** Returns the function's number, which is also its name within the module `imported`. */
  import(signature: Signature): number {
    return this.imports.push(signature) - 1;
  }

  instruction(instruction: Instruction): void {
    const opcode = OPCODES[instruction];
    for (let at = 0; at < opcode.length; at++) this.bytes.push(opcode[at]);
  }

  private withInteger(opcode: number, value: number): void {
    this.bytes.push(opcode);
    appendInteger(this.bytes, value);
  }

  get(local: number): void {
    this.withInteger(GET, local);
  }

  set(local: number): void {
    this.withInteger(SET, local);
  }

  call(imported: number): void {
    this.withInteger(CALL, imported);
  }

  int(value: number): void {
    this.withInteger(I32_CONST, value);
  }

  double(value: number): void {
    double.writeDoubleLE(value);
    this.bytes.push(F64_CONST, ...double);
  }

  open(kind: "block" | "loop"): Label {
    this.bytes.push(kind === "block" ? BLOCK : LOOP, NO_RESULT);
    return { depth: ++this.depth, isUsed: false };
  }

  close(): void {
    this.bytes.push(END);
    this.depth--;
  }

  /** A conditional jump takes its condition from the stack. */
  jump(label: Label, isConditional: boolean): void {
    label.isUsed = true;
    this.withInteger(isConditional ? BRANCH_IF : BRANCH, this.depth - label.depth);
  }

  /** Leaves a gap. The function that it returns puts there what `write` adds, which may not jump. */
  gap(): (write: () => void) => void {
    const gap: number[] = [];
    this.bytes = [];
    this.pieces.push(gap, this.bytes);
    return (write) => {
      const { bytes } = this;
      this.bytes = gap;
      write();
      this.bytes = bytes;
    };
  }

  /** The module imports `workspace.memory`, and exports its function as `main`. */
  binary(): Uint8Array {
    const { imports } = this;
    const types = [...imports, this.signature].map(({ takes, gives }) => [
      FUNCTION_TYPE,
      ...sized(takes),
      ...sized(gives),
    ]);
    const imported = imports.map((_, index) => [
      ...name("imported"),
      ...name(`${index}`),
      A_FUNCTION,
      ...integer(index),
    ]);
    const memory = [...name("workspace"), ...name("memory"), A_MEMORY, 0, 1];
    const main = integer(imports.length);
    const body = vector(this.locals.map((type) => [1, type])).concat(...this.pieces, END);
    return Uint8Array.from(
      MAGIC_AND_VERSION.concat(
        section(SECTIONS.types, types),
        section(SECTIONS.imports, [...imported, memory]),
        section(SECTIONS.functions, [main]),
        section(SECTIONS.exports, [[...name("main"), A_FUNCTION, ...main]]),
        section(SECTIONS.code, [sized(body)]),
      ),
    );
  }
}
