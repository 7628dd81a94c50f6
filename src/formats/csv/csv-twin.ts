// CsvWriter in translated code.
import { addressIn } from "../../engine/wasm/data-twins";
import {
  type Computed,
  constantOf,
  giveUp,
  type Method,
  type Operand,
  objectTwin,
  type Twin,
} from "../../engine/wasm/operand";
import type { Argument, Routine } from "../../engine/wasm/wasm-code";
import type { Value } from "../../values/value";
import { ESCAPED, FORM, NESTED } from "../batch";
import { LINE_FEED, RETURN } from "../bytes/ascii";
import { textMethods } from "../twins/text-twins";
import type { TwinWriter } from "../twins/writer-twin";
import module from "./csv-twin.wat";
import type { CsvWriter } from "./csv-writer";

const FIELD: Routine = {
  module,
  name: "field",
  takes: ["int", "int", "int", "boolean", "int", "int"],
  gives: ["small"],
};
/** JavaScript copies a longer run of neighbouring cells faster, because it does so in one go. */
const MOST_NEIGHBOURS = 64;

/** `spare` is a second writer with the same options. */
export function csvTwin(writer: TwinWriter, spare: CsvWriter): Twin {
  const { code, cells } = writer;
  const suspect = code.memory.place(spare.suspect);
  const field = (at: Operand, start: Argument, end: Argument, isEscaped: Argument) =>
    writer.routine(FIELD, at, start, end, isEscaped, spare.delimiter, suspect);
  // A formula that is kept from running must be counted, which JavaScript does.
  const unlessFormula =
    <Args extends unknown[]>(write: (...args: Args) => number) =>
    (...args: Args): number => {
      spare.escapedInRecord = 0;
      const length = write(...args);
      return spare.escapedInRecord === 0 ? length : -1;
    };
  const spellCell = unlessFormula((cell: number) => spare.cell(0, cell));
  const hasJsonEscapes = cells.cells.batch.traits.escapes === "json";

  const awkwardCell = (at: Operand, number: Operand): Computed => {
    const [after, tag] = [code.temporary("small"), cells.tagOf(number)];
    code.set(after, -1);
    code.block((end) => {
      if (hasJsonEscapes) {
        code.block((isFlat) => {
          code.jumpIf(code.compute("boolean", ["i32.and", "i32.ne"], NESTED, tag, FORM), isFlat);
          code.set(after, field(at, ...cells.compacted(number, end), 0));
          code.jump(end);
        });
      }
      code.jumpIf(code.compute("int", "i32.and", tag, FORM), end);
      const isEscaped = code.compute("boolean", ["i32.and", "i32.ne"], 0, tag, ESCAPED);
      if (hasJsonEscapes) code.set(after, field(at, ...cells.unescaped(number, isEscaped, end), 0));
      else code.set(after, field(at, cells.startOf(number), cells.endOf(number), isEscaped));
    });
    return code.orElse(after, () => writer.spelled(spare, spellCell, at, number));
  };
  const cell: Method = (at, number) => {
    if (spare.wary > 0xff) return awkwardCell(at, number);
    const start = cells.startOf(number);
    const isSuspect = code.compute("int", ["i32.load8_u", "i32.add", "i32.load8_u"], suspect, start);
    const isAwkward = code.compute("int", ["i32.and", "i32.or"], isSuspect, cells.tagOf(number), spare.wary);
    return writer.shortText(at, start, cells.endOf(number), isAwkward, () => awkwardCell(at, number));
  };
  const methods: Record<string, Method> = {
    ...textMethods(writer, spare),
    cell,
    copyCells(start, first, count) {
      if (constantOf<number>(count) > MOST_NEIGHBOURS) giveUp();
      let at = cell(start, first);
      for (let next = 1; next < constantOf<number>(count); next++)
        at = cell(writer.byte(at, spare.delimiter), code.address(first, next));
      return at;
    },
    plainText: (at, words, start, end) => field(at, addressIn(code, words, start), addressIn(code, words, end), 0),
    value: writer.ofKnownValue(
      spare,
      unlessFormula((value: Value) => spare.value(0, value)),
    ),
    fixedValue: writer.ofKnownValue(spare, (value: Value, places: number) => spare.fixedValue(0, value, places)),
    endRecord(start, end) {
      code.giveUpIf(code.compute("boolean", "i32.eq", code.convert(start, "int"), code.convert(end, "int")));
      return writer.byte(spare.endsInCrlf ? writer.byte(end, RETURN) : end, LINE_FEED);
    },
  };
  return objectTwin({ methods, properties: { bytes: () => writer.bytes() }, ignored: ["escapedInRecord"] });
}
