// The generated code that the text formats share.
import type { Js } from "../../engine/emit/code";
import { roundedUnits } from "../../engine/emit/numbers";
import { type DecimalView, isNaNJs, type Slot } from "../../engine/emit/slot";
import { MAX_SCALE } from "../../values/decimal";
import type { OutputColumn, RecordToWrite, UntouchedCell } from "../output-format";
import { uniqueKeys } from "./unique-keys";

/** One column to spell, or a run of neighbouring cells to copy as they are. */
export type ColumnRun =
  | { readonly column: OutputColumn; readonly slot: Slot; readonly key: string }
  | { readonly field: number; readonly keys: string[] };

/** Groups the record's columns into runs. `copies` says which untouched cells the format can copy. */
export function columnRuns(record: RecordToWrite, copies: (cell: UntouchedCell) => boolean | undefined): ColumnRun[] {
  const keys = uniqueKeys(record.columns.map(({ name }) => name));
  const runs: ColumnRun[] = [];
  for (const [index, column] of record.columns.entries()) {
    const slot = record.emitter.slotOf(column.variable);
    const cell = column.decimals === undefined ? record.untouched.get(slot) : undefined;
    const last = runs.at(-1);
    if (!cell || !copies(cell)) runs.push({ column, slot, key: keys[index] });
    else if (last && "field" in last && last.field + last.keys.length === cell.field) last.keys.push(keys[index]);
    else runs.push({ field: cell.field, keys: [keys[index]] });
  }
  return runs;
}

function writeDecimal(writer: Js, { units, scale }: DecimalView, padded: boolean): Js {
  if (scale === 0) return `${writer}.integer(at, ${units})`;
  return scale === 2 && padded
    ? `${writer}.cents(at, ${units})`
    : `${writer}.decimal(at, ${units}, ${scale}, ${padded})`;
}

/** An expression that writes one value at `at` and gives the position after. `quotesDates` is for JSON. */
export function writeValue(
  record: RecordToWrite,
  column: OutputColumn,
  slot: Slot,
  writer: Js,
  quotesDates: boolean,
): Js {
  const { code } = record.emitter;
  const { name, decimals } = column;
  const enter = record.enterColumn(name);
  if (decimals !== undefined) {
    const general = `(${enter}, ${writer}.fixedValue(at, ${slot.boxed}, ${decimals}))`;
    const number = slot.asNumber?.() ?? slot;
    if (!record.emitter.specialise || number.type.kind !== "number" || decimals > MAX_SCALE) return general;
    const units = code.variable("units", roundedUnits(code, number, decimals, "half-up"));
    return `${isNaNJs(units)} ? ${general} : ${writeDecimal(writer, { units, scale: decimals }, true)}`;
  }
  const general = `(${enter}, ${writer}.value(at, ${slot.boxed}))`;
  const { days, clock } = slot;
  const cell = record.untouched.get(slot);
  if (cell) return `${cell.where ?? true} ? ${writer}.cell(at, ${record.cell(cell.field)}) : ${general}`;
  const { decimal } = slot.asNumber?.() ?? slot;
  const numeric = decimal && `${isNaNJs(decimal.units)} ? ${general} : ${writeDecimal(writer, decimal, false)}`;
  if (slot.bytes) {
    const { words, start, end } = slot.bytes.emit();
    const after = code.variable("after", `${end} < 0 ? -1 : ${writer}.plainText(at, ${words}, ${start}, ${end})`);
    return `${after} < 0 ? ${numeric ?? general} : ${after}`;
  }
  if (slot.type.kind === "boolean")
    return `typeof ${slot.boxed} === "boolean" ? ${writer}.boolean(at, ${slot.boxed}) : ${general}`;
  if (numeric) return numeric;
  const temporal = (number: Js, write: (at: Js) => Js): Js => {
    const quick = quotesDates ? `${writer}.enclose(at, ${write("at + 1")})` : write("at");
    return `${isNaNJs(number)} ? ${general} : ${quick}`;
  };
  if (days) return temporal(days, (at) => `${writer}.date(${at}, ${days})`);
  if (clock) {
    const { seconds, nanos, offset } = clock;
    return slot.type.kind === "datetime"
      ? temporal(seconds, (at) => `${writer}.dateTime(${at}, ${seconds}, ${nanos}, ${offset})`)
      : temporal(seconds, (at) => `${writer}.duration(${at}, ${seconds}, ${nanos})`);
  }
  return general;
}
