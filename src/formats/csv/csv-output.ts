import { CellBytes } from "../cell-bytes";
import type { OutputCode, OutputOptions, RecordToWrite, RecordWriter } from "../output-format";
import { columnRuns, writeValue } from "../write/column-code";
import { framedFiles, nothing } from "../write/framed-files";
import { athenaCsv } from "./athena";
import { CsvWriter } from "./csv-writer";

function emitFields(record: RecordToWrite, csv: CsvWriter): void {
  const { code } = record.emitter;
  const writer = code.constant(csv, "csv");
  code.line(`${writer}.escapedInRecord = 0;`);
  const runs = columnRuns(record, (cell) => !csv.quotesAll && (!cell.where || cell.emptyIsNull));
  for (const [index, run] of runs.entries()) {
    if (index > 0) code.line(`${writer}.bytes[at++] = ${csv.delimiter};`);
    if (!("field" in run)) {
      const end = writeValue(record, run.column, run.slot, writer, false);
      const start = csv.quotesAll && code.variable("fieldStart", "at");
      code.line(`at = ${end};`);
      if (start) code.line(`if (at > ${start} || (${run.slot.boxed}) !== null) at = ${writer}.quoted(${start}, at);`);
    } else if (run.keys.length === 1) code.line(`at = ${writer}.cell(at, ${record.cell(run.field)});`);
    else code.line(`at = ${writer}.copyCells(at, ${record.cell(run.field)}, ${run.keys.length});`);
  }
  code.line(`at = ${writer}.endRecord(start, at);`);
}

function delimited(delimiterOf: (options: OutputOptions) => string): OutputCode {
  const csvWriter = (cells: CellBytes, options: OutputOptions): CsvWriter =>
    new CsvWriter(cells, delimiterOf(options).charCodeAt(0), options);
  return {
    athena: athenaCsv(delimiterOf),
    recordWriter(cells, options): RecordWriter {
      const csv = csvWriter(cells, options);
      return {
        buffer: csv,
        get escapedFormulas(): number {
          return csv.escapedFormulas;
        },
        emit: (record) => emitFields(record, csv),
        twins(writer) {
          const { csvTwin } = require("./csv-twin") as typeof import("./csv-twin");
          return new Map([[csv, csvTwin(writer, csvWriter(cells, options))]]);
        },
      };
    },
    ...framedFiles({
      opening: (columns, options) => csvWriter(new CellBytes(), options).header(columns.map(({ name }) => name)),
      separatorBytes: 0,
      closing: nothing,
    }),
  };
}

export const CSV_CODE: OutputCode = delimited(({ delimiter = "," }) => delimiter);

export const TSV_CODE: OutputCode = delimited(() => "\t");
