import { excerpt } from "../diagnostics/wording";
import { Decimal } from "../values/decimal";
import { Fault, fail, orThrow } from "../values/fault";
import type { Value } from "../values/value";
import { ABSENT, FAULTY, FORM, lineOfCell, NESTED, NULL, NUMBER, TEMPORAL, TEXT } from "./batch";
import type { CellBytes } from "./cell-bytes";
import { isRounded } from "./cells/number-guesses";
import type { CellReader, ColumnType, FoundColumn } from "./input";
import type { NoteGuess } from "./read-log";

function jsonNumber(text: string, whole: boolean): Decimal {
  const number = Decimal.parse(text) as Decimal;
  return whole && !number.isInteger() ? fail("type", `${excerpt(text)} is not an integer`) : number;
}

/** An error is a missing value only where the pipeline lists it under `nulls`. */
function faultyCell(text: string, { nulls }: CellReader): null {
  if (nulls?.includes(text)) return null;
  if (text === "=")
    fail("no-stored-value", "The formula has no stored value. Save the workbook in a spreadsheet program");
  return fail("error-cell", `The cell holds the error ${excerpt(text)}`);
}

/** A column's `format` is for text, and does not apply to a cell that is a date already. */
function temporalCell(type: ColumnType, reader: CellReader, cells: CellBytes, cell: number): Value {
  const text = cells.text(cell);
  if (reader.nulls?.includes(text)) return null;
  return type === "any" ? cells.value(cell) : (reader.readStandard ?? reader.read)(text);
}

function noteOn({ batch }: CellBytes, cell: number, column: string, text: string): NoteGuess {
  return (kind, mark) => batch.log.note({ kind, line: lineOfCell(batch, cell), column, mark, text });
}

function cellAs({ column: { name, type }, reader, field }: FoundColumn, cells: CellBytes, cell: number): Value | Fault {
  const form = field < 0 ? ABSENT : cells.tags[cell] & FORM;
  if (form === ABSENT || form === NULL || cells.bounds[2 * cell] === cells.bounds[2 * cell + 1]) return null;
  if (form === FAULTY) return faultyCell(cells.text(cell), reader);
  if ((cells.tags[cell] & TEMPORAL) !== 0 && type !== "string") return temporalCell(type, reader, cells, cell);
  if (type === "any" && cells.batch.traits.typedCells && form !== TEXT) return cells.value(cell);
  const text = cells.text(cell);
  if (type === "any" && cells.batch.traits.typedCells) return reader.read(text) === null ? null : text;
  if (form === NESTED) return fail("type", `${excerpt(text)} is nested JSON, which needs the type \`any\``);
  // Whatever the column's text cells use, a JSON number has JSON's spelling.
  if (form === NUMBER && (type === "number" || type === "integer")) {
    if (isRounded(text)) noteOn(cells, cell, name, text)("rounded-number");
    return reader.nulls?.includes(text) ? null : jsonNumber(text, type === "integer");
  }
  const value = (reader.tryRead ?? reader.read)(text);
  if (value !== null && !(value instanceof Fault) && reader.noteGuesses) {
    const trimmed = text.trim();
    reader.noteGuesses(trimmed, noteOn(cells, cell, name, trimmed));
  }
  return value;
}

/** Applies the column's `default`, `required` and `integer` to what its cell holds. */
function withColumnRules({ column }: FoundColumn, read: Value | Fault): Value | Fault {
  const value = read ?? column.default ?? null;
  if (value === null && column.required) return new Fault("required", "A value is required");
  return column.type === "integer" && value instanceof Decimal ? value.round(0, "down") : value;
}

function checkedValue(found: FoundColumn, cells: CellBytes, cell: number): Value | Fault {
  return withColumnRules(found, cellAs(found, cells, cell));
}

/** What `declaredValue` gives for a cell that is empty, null or absent. Undefined where it fails. */
export function valueOfEmptyCell(found: FoundColumn): Value | undefined {
  const value = withColumnRules(found, null);
  return value instanceof Fault ? undefined : value;
}

/** As `declaredValue`, but the commonest Faults are returned. Others are still thrown. */
export function declaredValueOrFault(found: FoundColumn, cells: CellBytes, cell: number): Value | Fault {
  const { cellName, firstLine, lines, width } = cells.batch;
  if (!cellName || found.field < 0) return checkedValue(found, cells, cell);
  try {
    return orThrow(checkedValue(found, cells, cell));
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return new Fault(
      error.code,
      `${cellName(firstLine + lines[Math.floor(cell / width)], found.field)}: ${error.message}`,
    );
  }
}

/** A declared column's value in any cell, after `default` and `required`. Throws a Fault. */
export function declaredValue(found: FoundColumn, cells: CellBytes, cell: number): Value {
  return orThrow(declaredValueOrFault(found, cells, cell));
}
