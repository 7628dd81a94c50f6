// JsonWriter in translated code.
import { addressIn } from "../../engine/wasm/data-twins";
import { constantOf, type Method, type Operand, objectTwin, type Twin } from "../../engine/wasm/operand";
import type { Routine } from "../../engine/wasm/wasm-code";
import type { Value } from "../../values/value";
import { ABSENT, FORM, NESTED, SPECIAL, TEXT } from "../batch";
import { QUOTE } from "../bytes/ascii";
import { textMethods } from "../twins/text-twins";
import type { TwinWriter } from "../twins/writer-twin";
import module from "./json-twin.wat";
import type { JsonWriter, MemberKey } from "./json-writer";

const COPY: Routine = { module, name: "copy", takes: ["int", "int", "int", "boolean"], gives: ["small"] };
const PLAIN_TEXT: Routine = { module, name: "plainText", takes: ["int", "int", "int"], gives: ["small"] };

/** `spare` is a second writer of the same cells. */
export function jsonTwin(writer: TwinWriter, spare: JsonWriter): Twin {
  const { code, cells } = writer;
  const { escapes, openKeys } = cells.cells.batch.traits;
  const key = (at: Operand, { words, length }: MemberKey): Operand => writer.fixed(at, words, length);
  const spellCell = (cell: number): number => spare.cell(0, cell);

  const cell: Method = (at, number) => {
    const [after, tag] = [code.temporary("small"), cells.tagOf(number)];
    const form = code.compute("small", "i32.and", tag, FORM);
    code.set(after, -1);
    code.block((end) => {
      // The forms before NESTED are text, numbers and words. Text from JSON is valid there as it is.
      const judged = escapes === "json" ? form : code.compute("small", "i32.and", tag, FORM | SPECIAL);
      code.jumpIf(code.compute("boolean", "i32.gt_u", judged, NESTED), end);
      const isText = code.compute("boolean", "i32.eq", form, TEXT);
      const range = escapes === "json" ? cells.compacted(number, end) : [cells.startOf(number), cells.endOf(number)];
      code.set(after, writer.routine(COPY, at, ...range, isText));
    });
    return code.orElse(after, () => writer.spelled(spare, spellCell, at, number));
  };
  const methods: Record<string, Method> = {
    ...textMethods(writer, spare),
    cell,
    key: (at, member) => key(at, constantOf(member)),
    text: (at, text) => writer.fixed(at, Buffer.from(constantOf<string>(text))),
    copyMembers(start, first, keys) {
      const at = code.temporary("small");
      code.set(at, start);
      for (const [index, member] of constantOf<MemberKey[]>(keys).entries()) {
        code.block((end) => {
          const number = code.address(first, index);
          if (openKeys) code.jumpIf(code.compute("boolean", "i32.eq", cells.tagOf(number), ABSENT), end);
          code.statement(() => code.set(at, cell(key(at, member), number)));
        });
      }
      return at;
    },
    plainText(at, words, start, end) {
      const [from, to] = [start, end].map((position) => addressIn(code, words, position));
      const spell = (...range: [number, number]): number =>
        spare.string(0, code.memory.bytes.toString("utf8", ...range));
      return code.orElse(writer.routine(PLAIN_TEXT, at, from, to), () => writer.spelled(spare, spell, at, from, to));
    },
    value: writer.ofKnownValue(spare, (value: Value) => spare.value(0, value)),
    fixedValue: writer.ofKnownValue(spare, (value: Value, places: number) => spare.fixedValue(0, value, places)),
    enclose(at, end) {
      writer.byte(at, QUOTE);
      return writer.byte(end, QUOTE);
    },
    close(start, end, bracket) {
      code.giveUpIf(code.compute("boolean", "i32.eq", code.convert(start, "int"), code.convert(end, "int")));
      writer.byte(start, bracket);
      return writer.byte(end, constantOf<number>(bracket) + 2);
    },
  };
  return objectTwin({ methods, properties: { bytes: () => writer.bytes() } });
}
