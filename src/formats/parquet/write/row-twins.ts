// RowWriter and the functions of rows.ts in translated code.
import { addressIn } from "../../../engine/wasm/data-twins";
import {
  constant,
  constantOf,
  giveUp,
  type Method,
  objectTwin,
  type Twin,
  twinned,
} from "../../../engine/wasm/operand";
import type { Routine } from "../../../engine/wasm/wasm-code";
import { POWERS_OF_TEN } from "../../../values/decimal";
import { DateTime } from "../../../values/temporal";
import type { Value } from "../../../values/value";
import { ESCAPED } from "../../batch";
import type { OutputColumn } from "../../output-format";
import type { TwinWriter } from "../../twins/writer-twin";
import module from "./row-twins.wat";
import type { RowWriter } from "./row-writer";
import { putDecimal, putDouble, putInt32, putInt64, putUtf8 } from "./rows";
import type { StorageType } from "./storage-types";

const TEXT: Routine = { module, name: "text", takes: ["int", "int", "int", "boolean"], gives: ["small"] };
const INTEGER: Routine = { module, name: "integer", takes: ["int", "number", "number", "int"], gives: ["small"] };
const DOUBLE: Routine = { module, name: "double", takes: ["int", "number"], gives: ["small"] };
const DECIMAL: Routine = { module, name: "decimal", takes: ["int", "number", "int", "int"], gives: ["small"] };

/** `spare` is a second writer of the same cells. */
export function rowTwins(writer: TwinWriter, original: RowWriter, spare: RowWriter): Map<unknown, Twin> {
  const { code, cells } = writer;
  const doublesQuotes = cells.cells.batch.traits.escapes === "doubled-quotes";
  const spellCell = (cell: number): number => spare.putEscapedCell(0, cell);
  const methods: Record<string, Method> = {
    // A datetime may need a warning, which JavaScript gives.
    put: writer.ofKnownValue(spare.buffer, (value: Value, column: OutputColumn, type: StorageType) =>
      value instanceof DateTime ? -1 : spare.put(0, value, column, type),
    ),
    putEscapedCell(at, cell) {
      const after = code.temporary("small");
      code.set(after, -1);
      code.block((end) => {
        code.jumpIf(code.compute("boolean", ["i32.and", "i32.eqz"], cells.tagOf(cell), ESCAPED), end);
        code.set(
          after,
          doublesQuotes
            ? writer.routine(TEXT, at, cells.startOf(cell), cells.endOf(cell), 1)
            : writer.spelled(spare.buffer, spellCell, at, cell),
        );
      });
      return after;
    },
  };
  const setInt32: Method = (at, value, isLittleEndian) => {
    if (!constantOf(isLittleEndian)) giveUp();
    code.perform("i32.store", writer.begin(at), code.convert(value, "int"));
    return constant(undefined);
  };
  const functions: [unknown, Method][] = [
    [
      putUtf8,
      (_, at, words, start, end) =>
        writer.routine(TEXT, at, addressIn(code, words, start), addressIn(code, words, end), 0),
    ],
    [putInt32, (_, at, value) => writer.routine(INTEGER, at, value, 2 ** 31 - 1, 4)],
    [putInt64, (_, at, value) => writer.routine(INTEGER, at, value, Number.MAX_SAFE_INTEGER, 8)],
    [putDouble, (_, at, value) => writer.routine(DOUBLE, at, value)],
    [putDecimal, (_, at, units, shift) => writer.routine(DECIMAL, at, units, shift, code.memory.place(POWERS_OF_TEN))],
  ];
  return new Map<unknown, Twin>([
    [original, objectTwin({ methods })],
    [original.buffer, objectTwin({ properties: { words: () => twinned(objectTwin({ methods: { setInt32 } })) } })],
    ...functions.map(([put, call]) => [put, { call }] as const),
  ]);
}
