// The generated code on the two sides of a step that holds records back.
import type { Js } from "../../engine/emit/code";
import { packSlot, unpackedSlot } from "../../engine/emit/packing";
import type { Variable } from "../../engine/ir";
import { ANY } from "../../engine/types";
import { packedEnd } from "../../values/bytes/packed";
import { type HeldLayout, writeCells, writeHeader, writeItem, writeLateMembers } from "./held-records";
import type { InputColumn } from "./plan";
import type { Plan, PlanStep } from "./planned-step";
import { emitInputColumn } from "./read-columns";
import type { RecordCode } from "./record-code";

/** How the columns of a held record are kept. */
export interface HeldColumns {
  /** Those that are read from the input's cells again. */
  readonly fromCells: readonly InputColumn[];
  readonly packed: readonly Variable[];
}

/** Text and nested values cost nothing to read again, and are copied to the output with their own spelling. */
function staysInCell({ declared }: InputColumn): boolean {
  return !declared || declared.column.type === "string" || declared.column.type === "any";
}

/** It depends on the plan alone, so every function that holds records at this step packs them alike. */
export function heldColumns({ inputs }: Plan, { after, groups }: PlanStep, firstMoreField: number): HeldColumns {
  if (groups) return { fromCells: [], packed: [...groups.keys, ...groups.summaries] };
  const { columns, group } = after;
  if (group) return { fromCells: [], packed: [...new Set([...group.columns, ...columns])] };
  const live = new Set(columns);
  // A later step may be the first to name a key, and its column is then not yet among the record's.
  const isNeeded = ({ variable, field, declared }: InputColumn): boolean =>
    live.has(variable) || field >= firstMoreField || (field < 0 && !declared);
  const fromCells = inputs.filter((column) => staysInCell(column) && isNeeded(column));
  for (const { variable } of fromCells) live.delete(variable);
  return { fromCells, packed: [...live] };
}

/** Emits code that puts the record together in `runtime.heldRecord`, and returns its length. */
export function emitHeldRecord(record: RecordCode, layout: HeldLayout, { packed }: HeldColumns): Js {
  const { code, emitter, cells } = record;
  const into = code.constant(record.runtime.heldRecord, "held");
  const end = code.variable(
    "end",
    code.call(writeHeader, "writeHeader", into, 0, layout.id, record.input, record.line, record.number),
  );
  const append = (write: Js): void => code.line(`${end} = ${write};`);
  for (const position of record.scope.items) append(code.call(writeItem, "writeItem", into, end, position));
  if (layout.fields.length > 0) {
    append(
      code.call(writeCells, "writeCells", into, end, cells, record.firstCell, code.constant(layout.fields, "fields")),
    );
  }
  if (layout.hasLateMembers)
    append(code.call(writeLateMembers, "writeLateMembers", into, end, `${cells}.batch`, record.index));
  for (const variable of packed) append(packSlot(code, into, end, emitter.slotOf(variable)));
  return end;
}

/** Emits code that binds the columns of a released record. None of it can fail: they were all checked before. */
export function emitReleasedColumns(record: RecordCode, { fromCells, packed }: HeldColumns): void {
  const { code, emitter } = record;
  const { released } = record.runtime;
  const from = code.constant(released.buffer, "released");
  for (const column of fromCells) emitInputColumn(record, column, true);
  let next: Js = `${code.constant(released.values, "values")}[${record.index}]`;
  for (const variable of packed) {
    const at = code.variable("packed", next);
    emitter.bind(variable, unpackedSlot(emitter, variable.type ?? ANY, from, at));
    next = code.call(packedEnd, "packedEnd", `${from}.words`, at);
  }
}
