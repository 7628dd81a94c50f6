import { addressIn } from "./data-twins";
import type { Computed, Operand } from "./operand";
import module from "./remembered-texts.wat";
import type { Argument, Routine, WasmCode } from "./wasm-code";

const FIND_TEXT: Routine = { module, name: "findText", takes: ["int", "int", "int"], gives: ["small"] };
/** As remembered-texts.wat lays out its table of texts. */
const TEXTS = { slots: 1024, slotBytes: 32, longest: 23, lengthAt: 23, answerAt: 24 };

/** What `work` gives for a text, which may not be negative. It is asked once for each short text, until the table is half full. */
export function rememberedByText(
  code: WasmCode,
  work: (words: DataView, start: number, end: number) => number,
): (view: Operand, start: Operand, end: Operand) => Computed {
  const { memory } = code;
  const table = memory.reserve(TEXTS.slots * TEXTS.slotBytes);
  let entries = 0;
  const learn = (start: number, end: number, slot: number): number => {
    const answer = work(memory.words, start, end);
    if (end - start <= TEXTS.longest && entries < TEXTS.slots / 2) {
      entries++;
      memory.bytes.copyWithin(slot, start, end);
      memory.bytes[slot + TEXTS.lengthAt] = end - start + 1;
      memory.words.setInt32(slot + TEXTS.answerAt, answer, true);
    }
    return answer;
  };
  return (view, from, to) => {
    const [start, end] = [addressIn(code, view, from), addressIn(code, view, to)];
    const [found] = code.callRoutine(FIND_TEXT, start, end, table);
    const emptySlot = (): Argument => code.compute("small", "i32.sub", -1, found);
    return code.orElse(found, () => code.callBack(learn, ["int", "int", "int"], "small", start, end, emptySlot()));
  };
}
