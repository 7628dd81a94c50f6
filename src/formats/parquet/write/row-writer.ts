import { DataError } from "../../../diagnostics/errors";
import { excerpt } from "../../../diagnostics/wording";
import type { Js } from "../../../engine/emit/code";
import { roundedUnits } from "../../../engine/emit/numbers";
import type { ClockView, Slot } from "../../../engine/emit/slot";
import type { Twin } from "../../../engine/wasm/operand";
import { ByteBuffer } from "../../../values/bytes/byte-buffer";
import { packBytes, packValue } from "../../../values/bytes/packed";
import { Context } from "../../../values/context";
import { Decimal, MAX_SCALE, POWERS_OF_TEN } from "../../../values/decimal";
import { currentTimezone } from "../../../values/evaluation";
import { fail } from "../../../values/fault";
import { jsonText } from "../../../values/json";
import { Range } from "../../../values/range";
import { DateTime, LOCAL } from "../../../values/temporal";
import { offsetOf } from "../../../values/temporal/zone";
import type { Value } from "../../../values/value";
import { ESCAPED, FORM, NUMBER } from "../../batch";
import type { CellBytes } from "../../cell-bytes";
import type { OutputColumn, OutputWarning, RecordToWrite, RecordWriter } from "../../output-format";
import type { TwinWriter } from "../../twins/writer-twin";
import { writable } from "../../write/writable";
import { OpenTypes } from "./open-types";
import {
  MISFIT,
  putDecimal,
  putDouble,
  putInt32,
  putInt64,
  putNull,
  putText,
  putUtf8,
  putWideDecimal,
  ROW_HEAD,
} from "./rows";
import { STORAGE, type StorageType, storageTypeOf, unscaledNumeral } from "./storage-types";

/** A value as a Parquet column holds it: rounded to its places, and as text where it has parts. */
function storedValue(value: Value, places: number | undefined): Value {
  const checked = writable(value, places);
  if (checked instanceof Range) return checked.toString();
  return Array.isArray(checked) || checked instanceof Context ? jsonText(checked) : checked;
}

function remedy({ name, decimals }: OutputColumn, type: StorageType, value: Value): string {
  const storeAs = (stored: string): string => `\`types: { ${name}: ${stored} }\``;
  if (value instanceof Decimal && (type === STORAGE.integer || type.element.scale !== undefined)) {
    const places =
      decimals === undefined ? `\`decimals: { ${name}: ${value.isInteger() ? 0 : 6} }\`` : "fewer `decimals`";
    return `Give the output ${places}, or ${storeAs("double")}`;
  }
  const isTooFine =
    value instanceof DateTime && type.element.logical_type?.type === "TIMESTAMP" && value.nanos % 1000 !== 0;
  return `Give the output ${storeAs("string")}${isTooFine ? " or `datetime-nanos`" : ""}`;
}

function refuse(column: OutputColumn, type: StorageType, value: Value): never {
  const what = `Parquet's ${type.name} cannot hold ${excerpt(String(value))}`;
  return fail("parquet-value", `${what} exactly. ${remedy(column, type, value)}`);
}

function refuseRecord(): never {
  const message =
    "A Parquet file needs a column to hold records, and the output has none. Declare them in `input.columns`.";
  throw new DataError("parquet-columns", message);
}

/**
 * The microseconds since 1970 that a TIMESTAMP or an instant holds, or NaN where only the boxed value can tell: for a time
 * that is finer, that needs the pipeline's zone, or that is to be warned of.
 */
function microsOf({ seconds, nanos, offset }: ClockView, isInstant: boolean, warnsOfZones: boolean): Js {
  const isUtc = currentTimezone() === "UTC";
  const ofLocalTime = isInstant && !isUtc ? "NaN" : seconds;
  const withoutWarning = isUtc ? `${offset} === 0 ? ${seconds} : NaN` : "NaN";
  const ofZonedTime = warnsOfZones ? withoutWarning : `${seconds} - ${offset}`;
  const utc = `${offset} === ${LOCAL} ? ${ofLocalTime} : ${ofZonedTime}`;
  return `${nanos} % 1000 === 0 ? (${utc}) * 1e6 + ${nanos} / 1000 : NaN`;
}

/** Writes records as rows. A value that its column cannot hold makes its record bad. */
export class RowWriter implements RecordWriter {
  readonly buffer = new ByteBuffer(1 << 20);
  private readonly scratch = new ByteBuffer();
  /** Of the output under way, from its first record on. */
  private open: OpenTypes | undefined;
  private readonly zonesDropped = new Set<string>();

  /** Where the encoder sees all records before it writes any, it finds types that hold them all. */
  constructor(
    private readonly cells: CellBytes,
    private readonly isPreviewed: boolean,
  ) {}

  twins(writer: TwinWriter): ReadonlyMap<unknown, Twin> {
    const { rowTwins } = require("./row-twins") as typeof import("./row-twins");
    return rowTwins(writer, this, new RowWriter(this.cells, this.isPreviewed));
  }

  emit(record: RecordToWrite): void {
    const { code } = record.emitter;
    const [writer, rows] = [code.constant(this, "parquet"), code.constant(this.buffer, "rows")];
    const types = record.columns.map(storageTypeOf);
    if (types.length === 0) code.line(`${code.call(refuseRecord, "refuseRecord")};`);
    code.line(`at += ${ROW_HEAD};`);
    for (const [index, column] of record.columns.entries()) {
      const type = types[index];
      const slot = record.emitter.slotOf(column.variable);
      const [enter, described] = [record.enterColumn(column.name), code.constant(column, "column")];
      if (!type) {
        const checked = `(${enter}, ${writer}.checked(${slot.boxed}, ${described}, ${index}))`;
        const general = code.call(packValue, "packValue", rows, "at", checked);
        const text = slot.bytes?.emit();
        const quick = text && code.call(packBytes, "packBytes", rows, "at", text.words, text.start, text.end);
        code.line(
          `at = ${text ? `${text.end} >= 0 && ${writer}.takesText(${index}) ? ${quick} : ${general}` : general};`,
        );
        continue;
      }
      const general = `(${enter}, ${writer}.put(at, ${slot.boxed}, ${described}, ${code.constant(type, "type")}))`;
      const cell = column.decimals === undefined ? record.untouched.get(slot) : undefined;
      const isNumber = type === STORAGE.integer || type === STORAGE.double || type.element.scale !== undefined;
      const quick =
        cell && isNumber
          ? `${writer}.putNumberCell(at, ${record.cell(cell.field)}, ${code.constant(type, "type")})`
          : record.emitter.specialise && this.unboxed(record, column, type, slot);
      const after = quick && code.variable("after", quick);
      code.line(`at = ${after ? `${after} < 0 ? ${general} : ${after}` : general};`);
    }
    code.line(`${rows}.words.setInt32(start, at - start, true);`);
    if (types.includes(undefined) && !this.isPreviewed)
      code.line(`${writer}.survey(start, at, ${code.constant(types, "types")});`);
  }

  end(): OutputWarning[] {
    const names = [...this.zonesDropped];
    this.open = undefined;
    this.zonesDropped.clear();
    return names.map((name) => ({
      code: "zone-dropped",
      message:
        `\`${name}\` has times with a zone. Parquet's TIMESTAMP has none, so they were written as the time in UTC. ` +
        `Give the output \`types: { ${name}: instant }\` for a TIMESTAMP WITH TIME ZONE, or \`datetime\` to confirm this`,
    }));
  }

  // Generated code calls the next six.

  put(at: number, given: Value, column: OutputColumn, type: StorageType): number {
    const value = storedValue(given, column.decimals);
    if (value === null) return putNull(this.buffer, at);
    const end = type.put(this.buffer, at, value);
    if (end === MISFIT) refuse(column, type, value);
    if (type === STORAGE.datetime && !column.storedAs && (value as DateTime).zone !== null) {
      if (offsetOf(value as DateTime) !== 0 || currentTimezone() !== "UTC") this.zonesDropped.add(column.name);
    }
    return end;
  }

  /** A number that is still the input's cell keeps all its digits, also past those that a value has. It may decline. */
  putNumberCell(at: number, cell: number, type: StorageType): number {
    const { cells, buffer: rows } = this;
    if (cells.tags[cell] !== NUMBER) return MISFIT;
    const units = cells.units(cell, 0);
    const { scale } = type.element;
    if (type === STORAGE.double) return putDouble(rows, at, units / POWERS_OF_TEN[cells.scale]);
    if (scale === undefined) return cells.scale === 0 ? putInt64(rows, at, units) : MISFIT;
    if (Number.isNaN(units)) return putWideDecimal(rows, at, unscaledNumeral(cells.text(cell), scale));
    return putDecimal(rows, at, units, scale - cells.scale);
  }

  /** The text of a cell that has escapes. It declines any other cell. */
  putEscapedCell(at: number, cell: number): number {
    const { cells } = this;
    return (cells.tags[cell] & (FORM | ESCAPED)) !== ESCAPED ? MISFIT : putText(this.buffer, at, cells.text(cell));
  }

  /** The value of an open column. */
  checked(given: Value, column: OutputColumn, index: number): Value {
    const value = storedValue(given, undefined);
    const type = this.open?.types?.[index];
    if (value !== null && type?.put(this.scratch, 0, value) === MISFIT) refuse(column, type, value);
    return value;
  }

  /** Until its type is settled, anything fits an open column. */
  takesText(index: number): boolean {
    return (this.open?.types?.[index] ?? STORAGE.string) === STORAGE.string;
  }

  survey(start: number, end: number, planned: readonly (StorageType | undefined)[]): void {
    this.open ??= new OpenTypes(planned);
    // A row of other columns cannot be read, and is about to fail the run.
    if (!this.open.types && this.open.isFor(planned)) this.open.seeFirst(this.buffer.bytes.subarray(start, end));
  }

  /** An expression that writes the value from one of its slot's views, or gives MISFIT to decline. */
  private unboxed(
    record: RecordToWrite,
    { decimals, storedAs }: OutputColumn,
    type: StorageType,
    slot: Slot,
  ): Js | undefined {
    const { code } = record.emitter;
    const put = (write: (rows: ByteBuffer, at: number, ...rest: never[]) => number, ...rest: (Js | number)[]): Js =>
      code.call(write, "put", code.constant(this.buffer, "rows"), "at", ...rest);
    const { scale } = type.element;
    if (decimals !== undefined) {
      if (scale === undefined || slot.type.kind !== "number" || decimals > MAX_SCALE) return undefined;
      return put(putDecimal, roundedUnits(code, slot, decimals, "half-up"), 0);
    }
    if (type === STORAGE.string && slot.bytes) {
      const { words, start, end } = slot.bytes.emit();
      const cell = record.untouched.get(slot);
      const escaped = cell
        ? `${code.constant(this, "parquet")}.putEscapedCell(at, ${record.cell(cell.field)})`
        : MISFIT;
      return `${end} < 0 ? ${escaped} : ${put(putUtf8, words, start, end)}`;
    }
    if (type === STORAGE.date && slot.type.kind === "date") return slot.days && put(putInt32, slot.days);
    const { decimal, clock } = slot;
    if (clock && slot.type.kind === "datetime" && (type === STORAGE.datetime || type === STORAGE.instant))
      return put(putInt64, microsOf(clock, type === STORAGE.instant, type === STORAGE.datetime && !storedAs));
    if (!decimal) return undefined;
    if (scale !== undefined) return put(putDecimal, decimal.units, `${scale} - ${decimal.scale}`);
    if (type === STORAGE.double)
      return put(putDouble, `${decimal.units} / ${code.constant(POWERS_OF_TEN, "tens")}[${decimal.scale}]`);
    return type === STORAGE.integer
      ? `${decimal.scale} === 0 ? ${put(putInt64, decimal.units)} : ${MISFIT}`
      : undefined;
  }
}
