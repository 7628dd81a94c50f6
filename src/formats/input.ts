import type { Fault } from "../values/fault";
import type { Value } from "../values/value";
import type { Batch } from "./batch";
import type { LogEntries, NoteGuess, ReadLog } from "./read-log";
import type { ByteSource, Encoding } from "./source";
import type { Spelling } from "./spelling";
import type { RangeEnd, Split } from "./split";
import type { FieldType } from "./stored-type";
import type { FormatTraits } from "./traits";
import type { InputWarning } from "./warning";

export type { ByteSource };

export type ColumnType = "string" | "integer" | "number" | "boolean" | "date" | "time" | "datetime" | "any";

/** A column as the pipeline declares it. */
export interface DeclaredColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly required?: boolean;
  /** Stands in for an empty or missing cell. With one, even null, the file may lack the column. */
  readonly default?: Value;
  readonly from?: string;
  /** Which of several fields with that heading, from 1. */
  readonly occurrence?: number;
  /** A date-fns pattern, or a unit of time since 1970 such as `epoch seconds`. */
  readonly format?: string;
  /** The codes of warnings that are not to be given for it. */
  readonly accept?: readonly string[];
  /** Its values are shown nowhere but in the output. False says so even of a column that is added for a sensitive one. */
  readonly sensitive?: boolean;
  /** A folder in this input's path has a value for it, so the file may lack it. */
  readonly hasFolder?: boolean;
}

export interface InputLimits {
  readonly recordBytes: number;
  readonly columns: number;
  readonly nesting: number;
  /** Of a zstd file, of the file in a zip, and of each part of a workbook. */
  readonly unpackedBytes: number;
  /** How many times its packed size each of those may be, once it is large. */
  readonly unpackedRatio: number;
  /** Of the XML that holds a workbook's shared text. */
  readonly sharedTextBytes: number;
}

export const INPUT_LIMITS: InputLimits = {
  recordBytes: 16 << 20,
  columns: 16_384,
  nesting: 200,
  unpackedBytes: 2 ** 32,
  unpackedRatio: 100,
  sharedTextBytes: 256 << 20,
};

/** A file, as messages speak of it. */
export interface Origin {
  /** The file's name, for messages and as a hint at its format. */
  readonly name: string;
  /** The part of the pipeline that holds its options; `input` by default. */
  readonly section?: "input" | "lookup" | "decide";
  /** Some of the file's values are sensitive, so no warning or error may quote a part of it that could be one. */
  readonly isSensitive?: boolean;
}

/** An option as a message names it, such as `input.skip`, with the back-quotes. */
export function optionName({ section = "input" }: Origin, key: string): string {
  return `\`${section}.${key}\``;
}

/** What the pipeline says about its input. Whatever is absent is detected. */
export interface InputOptions extends Origin {
  readonly columns?: readonly DeclaredColumn[];
  /** One of a format's `names`. */
  readonly format?: string;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** False: there is no header, and the declared columns are the fields in order. A list names the fields. */
  readonly header?: boolean | readonly string[];
  readonly skip?: number;
  /** How many lines at the end are not records. Empty ones do not count. */
  readonly skipFooter?: number;
  readonly quote?: "double" | "none";
  readonly escape?: "double" | "backslash";
  /** What becomes of a row that has all its fields, and no value. */
  readonly emptyRows?: "skip" | "keep";
  /** Whether spaces around text are removed. */
  readonly trim?: boolean;
  /** The codes of warnings that are not to be given. */
  readonly accept?: readonly string[];
  readonly decimalSeparator?: "." | ",";
  readonly nulls?: readonly string[];
  readonly pad?: boolean;
  readonly path?: string;
  /** Of a workbook: a name, or a position from 1. */
  readonly sheet?: string | number;
  /** Which of the cells that are merged into one have its value. */
  readonly mergedCells?: "first" | "fill";
  readonly limits?: Partial<InputLimits>;
}

/** Reads one spelling of datetimes from bytes. */
export interface DateTimeBytes {
  /** The wall clock's whole seconds since 1970, or NaN. At least 8 readable bytes must follow `end`. */
  read(words: DataView, start: number, end: number): number;
  /** The fraction and the offset, or LOCAL, of what was last read. */
  readonly nanos: number;
  readonly offset: number;
}

/** How the text cells of one declared column become values. */
export interface CellReader {
  /** Null for an empty or missing value, before `default` and `required`. Throws a Fault for a cell that is wrong. */
  read(text: string): Value;
  /** The same, but it returns the Fault for text of another type, which takes far less time than a throw. */
  tryRead?(text: string): Value | Fault;
  /** Says what had to be guessed about trimmed text that `read` gave a value for. */
  noteGuesses?(text: string, note: NoteGuess): void;
  /**
   * Set where `-?digits` and `-?digits POINT digits` always mean just that, so generated code can read them from the
   * bytes. It is the point's byte, or 0 where only whole numbers are beyond doubt.
   */
  readonly point?: number;
  /** Set where the other of `.` and `,` between groups of three digits is beyond doubt a thousands separator. */
  readonly groupsDigits?: boolean;
  /** Reads a TEMPORAL cell. Present where `read` goes by the column's `format`. */
  readStandard?(text: string): Value;
  /** The pipeline's own spellings of a missing value. */
  readonly nulls?: readonly string[];
  /** Set where ten characters in this order, with this separator byte, always mean just that. */
  readonly datePattern?: { readonly order: "ymd" | "dmy" | "mdy"; readonly separator: number };
  /** Reads the usual spelling of a date or datetime from a cell's bytes. It does not apply to a TEMPORAL cell's `format`. */
  readonly fromBytes?: DateTimeBytes;
  /** Set for a string column where all text but the empty one stands for itself. */
  readonly verbatim?: boolean;
}

/** Where a declared column is found. */
export interface FoundColumn {
  readonly column: DeclaredColumn;
  /** Its position among the fields; -1 where a CSV file lacks it and its default stands in. */
  readonly field: number;
  readonly reader: CellReader;
  /** What the reader goes by, where the file's cells showed it. */
  readonly spelling?: Spelling;
}

/** A small file that has been scanned whole. */
export interface ScannedInput
  extends Omit<Input, "batches" | "complete" | "split" | "likeness" | "cellName" | "fieldTypes"> {
  /** Call once. `moreFields` are as for `batches`. */
  batch(moreFields: readonly string[]): Batch | Promise<Batch>;
}

/**
 * Opens a whole small file without detection, where a cheap proof shows that detection would find what it found in an
 * earlier one. Otherwise it declines, or throws a DataError.
 */
export interface AlikeOpener {
  open(
    text: Buffer,
    encoding: Encoding,
    options: InputOptions,
  ): ScannedInput | undefined | Promise<ScannedInput | undefined>;
}

export interface Likeness {
  /** Files with the same key have the same opener. */
  readonly key: string;
  opener(): AlikeOpener | undefined;
}

/** An input whose head has been read. */
export interface Input {
  readonly traits: FormatTraits;
  /** Two inputs with the same key, opened with the same options, can run through the same compiled program. */
  readonly layoutKey: string;
  /** The header. For JSON: the keys of the sample in the order first seen, then the declared columns not among them. */
  readonly fields: readonly string[];
  /** Present where the file has a schema: each field's type, if it has one. */
  readonly fieldTypes?: readonly (FieldType | undefined)[];
  readonly found: readonly FoundColumn[];
  /** The sample was the whole input. */
  readonly complete: boolean;
  /** It has no header and no valid record, so `fields` says nothing of what an input may have. */
  readonly blank?: boolean;
  /** Absent where no lines of the file name the fields. */
  readonly headerLines?: { readonly first: number; readonly last: number };
  /** Numbers in its text all but certainly have a decimal point, as in JSON or with commas between the fields. */
  readonly expectsPoint?: boolean;
  /** What was detected or assumed, as text for the summary. */
  readonly detected: Readonly<Record<string, string>>;
  /** A format gives those of its opening. `openInput` and `openRange` add one for each guess in `log`, as it grows. */
  readonly warnings: readonly InputWarning[];
  /** The skipped lines and the guesses so far. A range's log has only its own. */
  readonly log: ReadLog;
  /**
   * Where cells can be nested: what the first records hold at this position in `fields`, though of values with the same
   * keys, lists and nulls it may give only one. Call it before `batches`.
   */
  readonly sampledValues?: (field: number) => Iterable<Value>;
  /** Present where the file's cells have names, such as `Rates!C7`. */
  readonly cellName?: Batch["cellName"];
  /** Present where later files that are like this one can be opened with less work. */
  readonly likeness?: Likeness;
  /** How to read the input in byte ranges, or why that cannot be done. */
  readonly split?: Split;
  /**
   * Call once. Throws a DataError. With open keys, `moreFields` are keys that get cells after `fields`. Where
   * `neededFields` lists positions in `fields`, a format that stores columns apart may leave the other cells ABSENT.
   */
  batches(moreFields?: readonly string[], neededFields?: readonly number[]): AsyncIterable<Batch>;
  /** Present where there is just one. Call it in place of `batches`, whose generators cost more than a few records do. */
  onlyBatch?(moreFields: readonly string[]): Promise<Batch>;
}

export interface Opening {
  /** Those that do not come from the log. */
  readonly warnings: readonly InputWarning[];
  readonly log: LogEntries;
}

/** An input as `openInput` gives it. */
export interface OpenInput extends Input {
  /** What its opening found that no shard will. With the shards' logs, it gives a split input's warnings. */
  readonly opening: Opening;
  /** Lets go of the source. It is needed only where the batches are not read, since their end does the same. */
  close(): Promise<void>;
}

/**
 * A range is proved when its `began` is the `ended` of the proved range before it. Until then its records, and any
 * DataError that it throws, may come from a wrong guess: it then runs again with that `ended` as its exact start.
 */
export interface RangeInput extends Input {
  readonly began: number;
  /** Call once `batches` has finished. */
  end(): RangeEnd;
}
