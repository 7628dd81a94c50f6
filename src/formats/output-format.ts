import type { Js } from "../engine/emit/code";
import type { Emitter } from "../engine/emit/emitter";
import type { Slot } from "../engine/emit/slot";
import type { Variable } from "../engine/ir";
import type { Twin } from "../engine/wasm/operand";
import type { ByteBuffer } from "../values/bytes/byte-buffer";
import type { CellBytes } from "./cell-bytes";
import type { FieldType, StoredType } from "./stored-type";
import type { TwinWriter } from "./twins/writer-twin";

export interface OutputColumn {
  readonly name: string;
  readonly variable: Variable;
  /** The number of decimal places, where the pipeline fixes it. */
  readonly decimals?: number;
  /** How a format with a schema is to store it, where that is said. Otherwise the variable's type decides. */
  readonly storedAs?: StoredType;
  /** Where it passes through undeclared from an input that has a schema: its type there. */
  readonly fieldType?: FieldType;
  /** Where an earlier input has given the output's schema another type for it: that input's column. */
  readonly storedLike?: OutputColumn;
}

/** Something that a reader of the output may not expect. */
export interface OutputWarning {
  readonly code: string;
  readonly message: string;
}

/** What a pipeline says about the spelling of an output. A format ignores the options that it has no use for. */
export interface OutputOptions {
  /** One ASCII character. */
  readonly delimiter?: string;
  readonly escapeFormulas: boolean;
  /** Each file begins with a byte-order mark. */
  readonly bom?: boolean;
  readonly lineEnding?: "lf" | "crlf";
  /** `all` quotes every value but null. */
  readonly quote?: "needed" | "all";
}

/** A value that is still the input's own cell, and can be copied as bytes. */
export interface UntouchedCell {
  readonly field: number;
  /** The bytes can be copied only where this is true. Absent: always. */
  readonly where?: Js;
  /** An empty cell is null, which JSON has to spell. */
  readonly emptyIsNull?: boolean;
}

/** A record in generated code, as a writer sees it. */
export interface RecordToWrite {
  readonly emitter: Emitter;
  readonly columns: readonly OutputColumn[];
  readonly untouched: ReadonlyMap<Slot, UntouchedCell>;
  /** Only for a format with open keys: whether the record may have members that are no column, and those members. */
  readonly late?: { readonly present: Js; readonly members: Js };
  /** The number of a field's cell in the batch. */
  cell(field: number): Js;
  /** An expression after which an error is put down to this column. */
  enterColumn(name: string): Js;
}

/** Collects the bytes of records. */
export interface RecordWriter {
  readonly buffer: ByteBuffer;
  /** How many cells of whole records were kept from being run as formulas. */
  readonly escapedFormulas?: number;
  /** Emits code that writes one record from the variable `start` on, and moves the variable `at` past it. */
  emit(record: RecordToWrite): void;
  /** The twins of the functions and objects that this code uses, for its translation into WebAssembly. */
  twins(writer: TwinWriter): ReadonlyMap<unknown, Twin>;
  /** The output has had its last record, and the next begins another. */
  end?(): readonly OutputWarning[];
}

/** Turns the bytes of records into one whole file. */
export interface FileEncoder {
  /** `records` holds whole records, and may be reused once the call has resolved. */
  add(records: Buffer): Promise<void>;
  end(): Promise<void>;
}

/** Opens the files of one output. One must end before the next is opened. */
export interface FileEncoding {
  /** Where an output has several files, it is shown all their records before the first file is opened. */
  preview?(records: Buffer): void;
  open(write: (bytes: Buffer) => Promise<void>): Promise<FileEncoder>;
  /** In a format with a schema: each column's type, once a file has ended. */
  schema?(): ReadonlyMap<string, string>;
}

/** Turns the bytes of records into a part of a file. */
export interface PieceEncoder extends Pick<FileEncoder, "add"> {
  /** Gives the piece's index as plain JSON, where the format has one. */
  end(): Promise<unknown>;
}

/** How pieces are joined in a format whose files end with an index of what they hold. */
export interface Indexing {
  openPiece(columns: readonly OutputColumn[], isFirst: boolean, write: (bytes: Buffer) => Promise<void>): PieceEncoder;
  /** What follows the pieces, which stand one after another from the start of the file. */
  closing(indexes: readonly unknown[]): Buffer;
}

/** What stands around the records, in a format whose files are otherwise just their records' bytes. */
export interface Framing {
  opening(columns: readonly OutputColumn[], options: OutputOptions): Buffer;
  /** So many bytes at the start of each record part it from the one before. A file's first record goes without. */
  readonly separatorBytes: number;
  closing(isEmpty: boolean): Buffer;
}

/** A column's type in a table of Athena. */
export interface AthenaType {
  readonly type: string;
  /** What its values are, where the type does not say so. */
  readonly comment?: string;
  /** Why the files may not match the type, and what to do about it. */
  readonly doubt?: string;
}

/** How Athena reads a format's files. */
export interface AthenaFormat {
  /** Columns are found by their place, and not by their name. */
  readonly byPosition: boolean;
  /** A class name. Absent where `STORED AS` says it all. */
  readonly serde?: string;
  readonly storedAs: string;
  readonly tableProperties?: Readonly<Record<string, string>>;
  serdeProperties?(options: OutputOptions): Readonly<Record<string, string>>;
  typeOf(column: OutputColumn): AthenaType;
}

/** How a format is written. */
export interface OutputFormat {
  /** As `output.format` and `--format` give it. It is also the extension of files that Rulepipe names. */
  readonly name: string;
  /** As a sentence names it. */
  readonly title: string;
  /** Without the dot, in lower case. */
  readonly extensions: readonly string[];
  readonly contentType: string;
  /** Each record names its own keys, so the records of one file need not have the same ones. */
  readonly openKeys: boolean;
  /** A reader can tell the number 7 from the text `7`. */
  readonly typedCells: boolean;
  /** It is lines of fields, which `bom`, `lineEnding` and `quote` apply to. */
  readonly isDelimited?: boolean;
  /** It compresses its own parts, and cannot be read inside gzip. */
  readonly isCompressed?: boolean;
  /** One of these two is present where pieces that were written apart, as by shards, can be joined into one file. */
  readonly framing?: Framing;
  readonly indexing?: Indexing;
  /**
   * Present where a file has a schema. Gives the column's type as SQL spells it, from the plan alone, or nothing where
   * only the column's values can tell.
   */
  columnType?(column: OutputColumn): string | undefined;
  /** Absent where Athena cannot read it. */
  readonly athena?: AthenaFormat;
  /** `cells` reads the batch whose records are being written. `isPreviewed`: see `FileEncoding.preview`. */
  recordWriter(cells: CellBytes, options: OutputOptions, isPreviewed?: boolean): RecordWriter;
  fileEncoding(columns: readonly OutputColumn[], options: OutputOptions): FileEncoding;
}

/** The members of an `OutputFormat` that are code. */
export type OutputCode = Pick<
  OutputFormat,
  "framing" | "indexing" | "columnType" | "athena" | "recordWriter" | "fileEncoding"
>;
