import { clockSlot } from "../../engine/emit/clocks";
import type { Js } from "../../engine/emit/code";
import { type ByteRecipe, type BytesView, daysSlot, decimalSlot, isNaNJs, type Slot } from "../../engine/emit/slot";
import { ANY, BOOLEAN, orNull, STRING, type Type } from "../../engine/types";
import { ABSENT, ESCAPED, FALSE, FORM, NESTED, NULL, TEMPORAL, TEXT } from "../../formats/batch";
import { BAD_CELL, DeclaredCells } from "../../formats/declared-cells";
import { declaredValue } from "../../formats/declared-value";
import type { CellReader, ColumnType, DateTimeBytes, FoundColumn } from "../../formats/input";
import { SECONDS_PER_DAY } from "../../values/temporal";
import type { InputColumn } from "./plan";
import { jsonViews } from "./read-members";
import type { RecordCode } from "./record-code";
import { folderValue } from "./supplied-values";

/** Where the year, the month and the day begin. */
const DATE_OFFSETS: Record<NonNullable<CellReader["datePattern"]>["order"], string> = {
  ymd: "0, 5, 8",
  dmy: "6, 3, 0",
  mdy: "6, 0, 3",
};

function typeOf(type: ColumnType): Type {
  return type === "any"
    ? ANY
    : { kind: type === "integer" ? "number" : type, integer: type === "integer", nullable: true };
}

function boundsOf(record: RecordCode, field: number): Js[] {
  return [0, 1].map((side) => `${record.cells}.bounds[2 * (${record.cell(field)}) + ${side}]`);
}

/** `filled` says that an empty cell is not the empty text. */
function bytesOf(record: RecordCode, field: number, filled: boolean): ByteRecipe {
  const { cells } = record;
  const { code } = record.emitter;
  const bounds = boundsOf(record, field);
  const other = `(${cells}.tags[${record.cell(field)}] & ${FORM | ESCAPED | TEMPORAL}) !== ${TEXT}`;
  const unsureOf = (ends: Js[]): Js => (filled ? `(${other} || ${ends.join(" === ")})` : `(${other})`);
  const emit = (): BytesView => {
    const [start, end] = [code.variable("start", bounds[0]), code.variable("end", bounds[1])];
    code.line(`if (${unsureOf([start, end])}) ${end} = -1;`);
    return { words: `${cells}.words`, start, end };
  };
  return { size: 1, unsure: unsureOf(bounds), emit };
}

function undeclared(record: RecordCode, field: number): Slot {
  const boxed = record.emitter.code.lazy(`${record.cells}.value(${record.cell(field)})`);
  const slot = {
    type: record.traits.typedCells ? ANY : orNull(STRING),
    boxed,
    bytes: bytesOf(record, field, false),
    ...jsonViews(record, field, boxed),
  };
  record.untouched.set(slot, { field });
  return slot;
}

/** A column whose ordinary cells need no check, and are decoded only when a rule asks. */
function lazyColumn(record: RecordCode, { column, field, reader }: FoundColumn, general: Js): Slot {
  const { cells } = record;
  const { code } = record.emitter;
  const bytes = reader.verbatim ? bytesOf(record, field, true) : undefined;
  const form = `(${cells}.tags[${record.cell(field)}] & ${FORM})`;
  const ordinary =
    column.type === "string"
      ? `(${form} === ${TEXT} && ${boundsOf(record, field).join(" < ")})`
      : `(${form} === ${NESTED} || (${form} !== ${TEXT} && ${form} <= ${FALSE}))`;
  const decode = `${cells}.${column.type === "string" ? "text" : "value"}(${record.cell(field)})`;
  const missingIsNull = !column.required && (column.default ?? null) === null;
  // In CSV the only other cell is an empty one.
  const emptyIsNull = !record.traits.typedCells && !column.required && column.default === undefined;
  const other = emptyIsNull ? "null" : code.variable("cell");
  const unusual = missingIsNull ? `${form} === ${ABSENT} || ${form} === ${NULL} ? null : ${general}` : general;
  if (!emptyIsNull) code.line(`if (!${ordinary}) ${other} = ${unusual};`);
  const boxed = code.lazy(`${ordinary} ? ${decode} : ${other}`);
  const slot = {
    type: typeOf(column.type),
    boxed,
    bytes,
    ...(column.type === "any" && jsonViews(record, field, boxed)),
  };
  record.untouched.set(slot, { field, where: ordinary, emptyIsNull });
  return slot;
}

function numberColumn(record: RecordCode, { column, field, reader }: FoundColumn, general: Js): Slot {
  const { cells } = record;
  const { code } = record.emitter;
  const [cell, isWhole] = [record.cell(field), column.type === "integer"];
  const plain = isWhole ? `${cells}.wholeUnits(${cell})` : `${cells}.units(${cell}, ${reader.point})`;
  const units = code.variable("units", plain);
  if (reader.groupsDigits) {
    code.block(`if (${isNaNJs(units)})`, () => {
      code.line(`${units} = ${cells}.groupedUnits(${cell}, ${reader.point});`);
      if (isWhole) code.line(`if (${cells}.scale !== 0) ${units} = NaN;`);
    });
  }
  return decimalSlot(code, typeOf(column.type), { units, scale: isWhole ? 0 : `${cells}.scale` }, isNaNJs, general);
}

function temporalColumn(
  record: RecordCode,
  { column, field }: FoundColumn,
  fromBytes: DateTimeBytes,
  general: Js,
): Slot {
  const { cells } = record;
  const { code } = record.emitter;
  const [type, reader] = [typeOf(column.type), code.constant(fromBytes, "spelling")];
  const read = `${reader}.read(${cells}.words, ${boundsOf(record, field).join(", ")})`;
  const isStandard = `(${cells}.tags[${record.cell(field)}] & ${TEMPORAL}) !== 0`;
  const seconds = column.format === undefined ? read : `(${isStandard} ? NaN : ${read})`;
  if (column.type === "date") return daysSlot(code, type, `Math.floor(${seconds} / ${SECONDS_PER_DAY})`, general);
  const clock = {
    seconds: code.variable("seconds", seconds),
    nanos: code.variable("nanos", `${reader}.nanos`),
    offset: code.variable("offset", `${reader}.offset`),
  };
  return clockSlot(code, type, clock, general);
}

/** `read` gives the value of any cell. */
function declaredSlot(record: RecordCode, found: FoundColumn, read: Js): Slot {
  const { cells, emitter } = record;
  const { code } = emitter;
  const { column, field, reader } = found;
  const [type, cell] = [typeOf(column.type), record.cell(field)];
  if (column.hasFolder && field < 0) return { type, boxed: code.variable("cell", folderValue(record, column)) };
  const general = `(${record.enterColumn(column.name)}, ${read})`;
  if (column.hasFolder && record.traits.openKeys) {
    const isAbsent = `(${cells}.tags[${cell}] & ${FORM}) === ${ABSENT}`;
    return { type, boxed: code.variable("cell", `${isAbsent} ? ${folderValue(record, column)} : ${general}`) };
  }
  const quick = emitter.specialise && field >= 0;
  // Nested JSON is copied with its own digits, so this is no matter of speed alone.
  if (field >= 0 && column.type === "any" && record.traits.typedCells) return lazyColumn(record, found, general);
  if (quick && column.type === "string" && reader.verbatim) return lazyColumn(record, found, general);
  if (quick && reader.point !== undefined) return numberColumn(record, found, general);
  if (quick && column.type === "date" && reader.datePattern) {
    const { order, separator } = reader.datePattern;
    return daysSlot(code, type, `${cells}.days(${cell}, ${DATE_OFFSETS[order]}, ${separator})`, general);
  }
  if (quick && reader.fromBytes) return temporalColumn(record, found, reader.fromBytes, general);
  return { type, boxed: code.variable("cell", general) };
}

/** A bad cell ends its record without a throw, which would cost more than all else that is done for a reject. */
function declared(record: RecordCode, found: FoundColumn, isChecked: boolean): Slot {
  const { cells, code } = record;
  const { column } = found;
  const cell = record.cell(found.field);
  if (!record.emitter.specialise)
    return declaredSlot(
      record,
      found,
      code.call(declaredValue, "declaredValue", code.constant(found, "column"), cells, cell),
    );
  const reader = code.constant(new DeclaredCells(found, record.runtime.cells), "column");
  const isNeverBad = isChecked || (column.type === "string" && !column.required && !record.traits.typedCells);
  if (isNeverBad) return declaredSlot(record, found, `${reader}.read(${cell})`);
  const result = code.variable("result");
  const slot = declaredSlot(record, found, `${result} = ${reader}.read(${cell})`);
  code.block(`if (${result} === ${code.constant(BAD_CELL, "bad")})`, () => record.reject(`${reader}.fault`));
  return slot;
}

/** Checks a declared column's cell, unless it `isChecked` already, and makes the column's value known to the steps. */
export function emitInputColumn(record: RecordCode, column: InputColumn, isChecked: boolean = false): void {
  const absent: Slot = { type: ANY, boxed: "null" };
  const slot = column.declared
    ? declared(record, column.declared, isChecked)
    : column.field < 0
      ? absent
      : undeclared(record, column.field);
  record.emitter.bind(column.variable, slot);
  if (column.present) {
    const boxed = `((${record.cells}.tags[${record.cell(column.field)}] & ${FORM}) !== ${ABSENT})`;
    record.emitter.bind(column.present, { type: BOOLEAN, boxed });
  }
}
