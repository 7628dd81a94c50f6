// The twins of OutputBytes's methods, which the text formats share.

import { constant, type Method, type Operand } from "../../engine/wasm/operand";
import { binary } from "../../engine/wasm/operators";
import type { Routine } from "../../engine/wasm/wasm-code";
import { CACHED_DAYS, type OutputBytes } from "../../values/bytes/output-bytes";
import { LOCAL, SECONDS_PER_DAY } from "../../values/temporal";
import { WRITE_TIME } from "./clock-twins";
import module from "./text-twins.wat";
import type { TwinWriter } from "./writer-twin";

const DECIMAL: Routine = { module, name: "decimal", takes: ["int", "number", "int", "boolean"], gives: ["small"] };

export function textMethods(writer: TwinWriter, spare: OutputBytes): Record<string, Method> {
  const { code } = writer;
  const decimal = (at: Operand, units: Operand, scale: Operand, padded: Operand): Operand =>
    code.orElse(writer.routine(DECIMAL, at, units, scale, padded), () => {
      const isPadded = code.convert(padded, "boolean") === 1;
      return writer.spelled(
        spare,
        (...args: [number, number]) => spare.decimal(0, ...args, isPadded),
        at,
        units,
        scale,
      );
    });
  const cachedDate = writer.spelledOnce(spare, CACHED_DAYS, (days) => spare.date(0, days));
  const date: Method = (at, days) => {
    const [after, key] = [code.temporary("small"), code.convert(days, "int")];
    code.set(after, -1);
    code.block((end) => {
      code.jumpIf(code.compute("boolean", "i32.ge_u", key, CACHED_DAYS), end);
      code.set(after, cachedDate(at, key));
    });
    return code.orElse(after, () => writer.spelled(spare, (each: number) => spare.date(0, each), at, days));
  };
  return {
    decimal,
    integer: (at, units) => decimal(at, units, constant(0), constant(true)),
    cents: (at, units) => decimal(at, units, constant(2), constant(true)),
    boolean: writer.ofKnownValue(spare, (value: boolean) => spare.boolean(0, value)),
    date,
    dateTime(at, seconds, nanos, offset) {
      const perDay = constant(SECONDS_PER_DAY);
      const days = code.compute("number", "f64.floor", code.convert(binary(code, "/", seconds, perDay), "number"));
      const ofDay = binary(code, "-", seconds, binary(code, "*", days, perDay));
      return code.unlessNegative(writer.routine(WRITE_TIME, date(at, days), ofDay, nanos, offset, LOCAL));
    },
    duration: (at, ...clock) =>
      writer.spelled(spare, (...args: [number, number]) => spare.duration(0, ...args), at, ...clock),
  };
}
