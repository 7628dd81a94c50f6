import { DataError } from "../../diagnostics/errors";
import type { CellBytes } from "../../formats/cell-bytes";
import type { OutputColumn, OutputFormat, OutputOptions, RecordWriter } from "../../formats/output-format";
import type { Value } from "../../values/value";
import type { NamedInput } from "./named-input";

/** How one output is to be written. */
export interface OutputTarget {
  readonly format: OutputFormat;
  readonly options: OutputOptions;
  /** The columns whose values name a record's folder, and are left out of its bytes. */
  readonly partitionBy: readonly string[];
}

/** Some records of one output. All of it is reused: it holds until the sink's call has resolved. */
export interface WrittenRecords {
  /** All the output's columns, those that it is partitioned by too. */
  readonly columns: readonly OutputColumn[];
  readonly count: number;
  readonly bytes: Buffer;
  /** With partitions: where each record ends in `bytes`, and its values of the partition columns. */
  readonly ends: readonly number[];
  readonly partitionValues: readonly (readonly Value[])[];
}

function namesOf(columns: readonly OutputColumn[]): string {
  return JSON.stringify(columns.map(({ name }) => name));
}

/**
 * The records of one output that generated code has written, and the sink has not yet taken. The first input to write a
 * record fixes the output's columns, so an empty file among the others changes nothing.
 */
export class OutputBuffer {
  readonly writer: RecordWriter;
  /** Generated code sets these four. */
  length = 0;
  count = 0;
  ends: number[] = [];
  partitionValues: Value[][] = [];
  private taken = 0;
  private admitted = 0;
  private fixed: { readonly columns: readonly OutputColumn[]; readonly by: NamedInput } | undefined;
  private fallback: readonly OutputColumn[] = [];

  constructor(
    readonly target: OutputTarget,
    cells: CellBytes,
  ) {
    this.writer = target.format.recordWriter(cells, target.options, target.partitionBy.length > 0);
  }

  /** All the records so far. */
  get written(): number {
    return this.taken + this.count;
  }

  get fixedColumns(): readonly OutputColumn[] | undefined {
    return this.fixed?.columns;
  }

  /** Notes the columns that an input would give, in case no record is ever written. */
  expect(columns: readonly OutputColumn[]): void {
    if (this.fallback.length === 0) this.fallback = columns;
  }

  /** Puts the columns in the output's order and types, where they are the output's columns. */
  arrange(columns: readonly OutputColumn[]): readonly OutputColumn[] {
    const { format } = this.target;
    const left = [...columns];
    const arranged = (this.fixed?.columns ?? []).flatMap((fixed) => {
      const at = left.findIndex((column) => column.name === fixed.name);
      if (at < 0) return [];
      const [column] = left.splice(at, 1);
      return format.columnType?.(column) === format.columnType?.(fixed) ? column : { ...column, storedLike: fixed };
    });
    return left.length === 0 ? arranged : columns;
  }

  /** Call after generated code has run, with the columns that it writes. Throws where they are not the output's. */
  admit(columns: readonly OutputColumn[], input: NamedInput): void {
    if (this.admitted === this.count) return;
    this.admitted = this.count;
    this.fixed ??= { columns, by: input };
    if (this.fixed.columns === columns || this.target.format.openKeys) return;
    const [first, later] = [namesOf(this.fixed.columns), namesOf(columns)];
    if (first === later) return;
    const message = `${input.name} gives the columns ${later}, and ${this.fixed.by.name} gave ${first}, so they cannot share an output. Add a \`select\` step, or put {file} in the output's name`;
    throw new DataError("different-columns", message, { file: input.uri }, { names: ["file"] });
  }

  /** Empties the buffer. Returns nothing where it was empty. */
  take(): WrittenRecords | undefined {
    const { fixed, count, ends, partitionValues } = this;
    if (!fixed || count === 0) return undefined;
    const bytes = this.writer.buffer.bytes.subarray(0, this.length);
    this.taken += count;
    this.length = this.count = this.admitted = 0;
    this.ends = [];
    this.partitionValues = [];
    return { columns: fixed.columns, count, bytes, ends, partitionValues };
  }

  /** Returns the columns of the output that has ended. The next records begin another. */
  end(): readonly OutputColumn[] {
    const columns = this.fixed?.columns ?? this.fallback;
    this.fixed = undefined;
    this.fallback = [];
    return columns;
  }
}
