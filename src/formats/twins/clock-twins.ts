// Dates and datetimes, as translated code reads and writes them.
import { addressIn } from "../../engine/wasm/data-twins";
import { type Computed, constant, type Method, type Operand, objectTwin, type Twin } from "../../engine/wasm/operand";
import { binary } from "../../engine/wasm/operators";
import type { Routine, WasmCode } from "../../engine/wasm/wasm-code";
import { LOCAL, SECONDS_PER_DAY } from "../../values/temporal";
import { MINUS } from "../bytes/ascii";
import { IsoBytes, MONTH_STARTS } from "../cells/datetime-bytes";
import type { DateTimeBytes } from "../input";
import module from "./clock-twins.wat";

const DAY: Routine = { module, name: "day", takes: ["int", "int", "int", "int"], gives: ["number"] };
const READ_TIME: Routine = { module, name: "readTime", takes: ["int", "int", "int", "int"], gives: ["small"] };
export const WRITE_TIME: Routine = {
  module,
  name: "writeTime",
  takes: ["int", "int", "int", "int", "int"],
  gives: ["small"],
};

const DATE_BYTES = 10;
const ISO_DATE = [0, 5, 8, MINUS];

/** The day number of a date of ten characters, whose year, month and day stand at these offsets; or NaN. */
export function readDay(
  code: WasmCode,
  start: Computed,
  end: Computed,
  [yearAt, monthAt, dayAt, separator]: readonly number[],
): Computed {
  const days = code.temporary("number");
  code.set(days, constant(Number.NaN));
  code.block((done) => {
    code.jumpIf(code.compute("boolean", ["i32.sub", "i32.ne"], DATE_BYTES, end, start), done);
    const between = code.compute("int", "i32.load", code.address(start, yearAt === 0 ? 4 : 2));
    const separators = separator | (separator << 24);
    code.jumpIf(code.compute("boolean", ["i32.and", "i32.ne"], separators, between, 0xff0000ff | 0), done);
    const parts = [yearAt, monthAt, dayAt].map((offset) => code.address(start, offset));
    code.set(days, code.callRoutine(DAY, ...parts, code.memory.place(MONTH_STARTS))[0]);
  });
  return days;
}

/** The usual ISO forms are read by a routine, and all else by the original. Both leave the fraction and the offset in memory. */
export function spellingTwin(code: WasmCode, spelling: DateTimeBytes): Twin {
  const { memory } = code;
  const found = memory.reserve(8);
  const readOriginally = (start: number, end: number): number => {
    const seconds = spelling.read(memory.words, start, end);
    memory.words.setInt32(found, spelling.nanos, true);
    memory.words.setInt32(found + 4, spelling.offset, true);
    return seconds;
  };
  const read: Method = (words, from, to) => {
    const [seconds, start, end] = [code.temporary("number"), addressIn(code, words, from), addressIn(code, words, to)];
    code.block((done) => {
      code.block((isUnusual) => {
        if (!(spelling instanceof IsoBytes)) return;
        const timeAt = code.address(start, DATE_BYTES);
        const [ofDay] = code.callRoutine(READ_TIME, timeAt, end, found, LOCAL);
        code.jumpIf(code.compute("boolean", "i32.lt_s", ofDay, 0), isUnusual);
        const midnight = binary(code, "*", readDay(code, start, timeAt, ISO_DATE), constant(SECONDS_PER_DAY));
        code.set(seconds, binary(code, "+", midnight, ofDay));
        code.jump(done);
      });
      code.set(seconds, code.callBack(readOriginally, ["int", "int"], "number", start, end));
    });
    return seconds;
  };
  const part = (offset: number) => (): Operand => code.compute("int", "i32.load", found + offset);
  return objectTwin({ methods: { read }, properties: { nanos: part(0), offset: part(4) } });
}
