// What the twins of the formats' writers share. In translated code, the position `at` is an address in memory.
import { MOST_KNOWN } from "../../engine/wasm/known-values";
import {
  type Computed,
  constantOf,
  giveUp,
  isNumeric,
  type Operand,
  type Twin,
  twinned,
} from "../../engine/wasm/operand";
import { attempted, remembered } from "../../engine/wasm/pure-calls";
import type { Argument, Routine, WasmCode } from "../../engine/wasm/wasm-code";
import type { ByteBuffer } from "../../values/bytes/byte-buffer";
import type { CellTwins } from "./cell-twins";

/** No one write is longer. A routine declines a text that is longer than half of it, so that it may be quoted. */
export const MOST_WRITE_BYTES = 4096;
const STEP_BYTES = 16;

/** Writes from the start of the spare buffer, and returns the length. Gives -1 to give up. */
export type Spelling = (...args: never[]) => number;

/**
 * Writes one output's bytes in translated code. A routine does that for the commonest values. Any other is written by the
 * original code, into the buffer of a spare writer, and copied from there.
 */
export class TwinWriter {
  /** How many places in the code write. Each does so at most once for a record, which bounds a record's length. */
  writes = 0;

  constructor(
    readonly code: WasmCode,
    readonly cells: CellTwins,
  ) {}

  /** Call for each write, before it. */
  begin(at: Operand): Argument {
    if (this.code.loops > 0) giveUp();
    this.writes++;
    return this.code.convert(at, "int");
  }

  /** The routine takes `at` first, and gives the position after what it wrote, or -1 to decline. */
  routine(routine: Routine, at: Operand, ...args: Argument[]): Computed {
    return this.code.callRoutine(routine, this.begin(at), ...args)[0];
  }

  byte(at: Operand, byte: Argument): Computed {
    const { code } = this;
    code.perform("i32.store8", this.begin(at), code.convert(byte, "int"));
    return code.address(at, 1);
  }

  /** The twin of a writer's `bytes`. */
  bytes(): Operand {
    return twinned({ write: (at, byte) => void this.byte(at, byte) } satisfies Twin);
  }

  /** Bytes that are the same for every record. */
  fixed(at: Operand, bytes: ArrayBufferView, length: number = bytes.byteLength): Computed {
    const { code } = this;
    if (length > MOST_WRITE_BYTES) giveUp();
    const [to, from] = [this.begin(at), code.memory.place(bytes)];
    for (let done = 0; done < length; done += STEP_BYTES)
      code.perform(["v128.load", "v128.store"], code.address(to, done), from + done);
    return code.address(to, length);
  }

  /** Copies a text of up to STEP_BYTES without calling a routine. `otherwise` writes a longer one, or one that `isAwkward`. */
  shortText(at: Operand, start: Computed, end: Computed, isAwkward: Argument, otherwise: () => Argument): Computed {
    const { code } = this;
    const [to, length] = [this.begin(at), code.compute("small", "i32.sub", end, start)];
    const after = code.address(to, length);
    code.block((done) => {
      code.perform(["v128.load", "v128.store"], to, start);
      code.jumpIf(code.compute("boolean", ["i32.gt_u", "i32.or", "i32.eqz"], isAwkward, length, STEP_BYTES), done);
      code.set(after, otherwise());
    });
    return after;
  }

  /** Calls the original code for each record, with numbers. */
  spelled(spare: ByteBuffer, spell: Spelling, at: Operand, ...args: Operand[]): Computed {
    const { code } = this;
    const write = (to: number, ...numbers: never[]): number => {
      const length = attempted(() => spell(...numbers));
      if (length < 0 || length > MOST_WRITE_BYTES) return -1;
      const [from, into] = [spare.words, code.memory.words];
      for (let done = 0; done < length; done += 4) into.setInt32(to + done, from.getInt32(done, true), true);
      return to + length;
    };
    const takes = args.map((each) => (isNumeric(each) ? (each.kind === "int" ? "int" : "number") : giveUp()));
    return code.unlessNegative(code.callBack(write, ["int", ...takes], "small", this.begin(at), ...args));
  }

  /** Calls the original code once for each key from 0 up to `keyCount`, and copies its bytes after that. */
  spelledOnce(
    spare: ByteBuffer,
    keyCount: number,
    spell: (key: number) => number,
  ): (at: Operand, key: Argument) => Computed {
    const { code } = this;
    const { memory } = code;
    // Each spelling is kept after its length.
    const entryOf = remembered(code, keyCount, (key) => {
      const length = attempted(() => spell(key));
      const entry = length < 0 || length > MOST_WRITE_BYTES ? -1 : memory.reserveLater(4 + length);
      if (entry < 0) return -1;
      memory.words.setInt32(entry, length, true);
      spare.bytes.copy(memory.bytes, entry + 4, 0, length);
      return entry;
    });
    return (at, key) => {
      const [to, entry] = [this.begin(at), entryOf(key)];
      const [length, from] = [code.compute("small", "i32.load", entry), code.address(entry, 4)];
      code.perform(["v128.load", "v128.store"], to, from);
      code.block((end) => {
        code.jumpIf(code.compute("boolean", "i32.le_s", length, STEP_BYTES), end);
        code.perform("memory.copy", to, from, length);
      });
      return code.address(to, length);
    };
  }

  /** The twin of a method that takes `at`, a known value, and then only constants. */
  ofKnownValue(spare: ByteBuffer, spell: Spelling): (at: Operand, value: Operand, ...rest: Operand[]) => Computed {
    const { code } = this;
    return (at, value, ...rest) => {
      const [key, constants] = [code.placeOf(value), rest.map(constantOf<never>)];
      const spellKnown = (number: number): number => {
        const known = code.known.values[number];
        return known === undefined ? -1 : spell(known as never, ...constants);
      };
      return this.spelledOnce(spare, MOST_KNOWN, spellKnown)(at, key);
    };
  }
}
