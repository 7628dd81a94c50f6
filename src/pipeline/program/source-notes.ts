import { WITHHELD } from "../../diagnostics/wording";
import { type Batch, FAULTY, FORM, type Malformed, NULL, SPECIAL, TEMPORAL } from "../../formats/batch";
import { ZERO } from "../../formats/bytes/ascii";
import type { CellBytes } from "../../formats/cell-bytes";
import type { FoundColumn } from "../../formats/input";
import { likelyTraits } from "../../formats/recognise";
import type { Spelling } from "../../formats/spelling";
import type { PipelineSettings } from "../load/pipeline-settings";
import type { NamedInput } from "./named-input";
import type { PlanOf } from "./plan";

/**
 * What a replay must know of where a bad record came from, and cannot tell from the record and the pipeline. Most records
 * need none of it. Rejects files hold it as JSON, so no key may change its meaning.
 */
export interface SourceNotes {
  /** `source.file`, where a rule reads it. */
  readonly file?: string;
  /** By column, the text that a `name=value` folder gave it. */
  readonly folders?: Readonly<Record<string, string>>;
  /** By column, what the whole file showed: a few rejects may not say whether 1,234 is a thousand. */
  readonly spellings?: Readonly<Record<string, Pick<Spelling, "point" | "order">>>;
  /** Whether the cells have types of their own, where the pipeline's `input` suggests otherwise. */
  readonly typed?: boolean;
  /** The keys whose text the file had typed as a date or a time, and those that held a spreadsheet's error. */
  readonly dates?: readonly string[];
  readonly errors?: readonly string[];
  /** For a line that could not be split: its delimiter, unless that is plainly the comma. */
  readonly delimiter?: string;
  /** For such a line: its encoding was at fault, so the text may be wrong although it can be split. */
  readonly garbled?: true;
}

/** Whether the pipeline's inputs have typed cells, as far as its settings say. */
export function expectsTypedCells({ input }: Pick<PipelineSettings, "input">): boolean | undefined {
  return likelyTraits(input.from ?? "", input)?.typedCells;
}

function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.values(value).some((each) => each !== undefined) ? value : undefined;
}

/** A replay takes a decimal point and ISO dates for granted. */
function isAlwaysNoted({ spelling }: FoundColumn): boolean {
  return spelling?.order ? spelling.order !== "ymd" : spelling?.point === ",";
}

function isDigit(byte: number): boolean {
  return (byte - ZERO) >>> 0 < 10;
}

/** Whether the cell would make a replay doubt that: a number with a comma, or a date that begins with a short part. */
function showsOtherSpelling({ spelling }: FoundColumn, cells: CellBytes, cell: number): boolean {
  const { bytes, bounds, tags } = cells;
  if (!spelling?.order) {
    const hasNoComma = (tags[cell] & (FORM | SPECIAL)) <= NULL;
    return !hasNoComma && cells.text(cell).includes(",");
  }
  const start = bounds[2 * cell];
  const beginsLong = isDigit(bytes[start]) && isDigit(bytes[start + 1]) && isDigit(bytes[start + 2]);
  return !beginsLong && /^\s*\d\d?\D/.test(cells.text(cell));
}

type UnsplitNotes = Pick<SourceNotes, "delimiter" | "garbled">;

function delimiterToNote({ delimiter, text }: Malformed): string | undefined {
  return delimiter === "," && !/[;\t|]/.test(text) ? undefined : delimiter;
}

/** Takes the notes for the bad records of one plan. */
export class SourceNoteTaker {
  private readonly expectsTyped: boolean | undefined;
  /** The columns whose spelling a reject may have to state, and whether the latest had to. */
  private readonly spelt: readonly { readonly found: FoundColumn; isNoted: boolean }[];
  /** The latest record's notes, with all that they depend on besides `spelt`. */
  private latest: (UnsplitNotes & { readonly input: NamedInput; readonly notes: SourceNotes | undefined }) | undefined;

  constructor(
    private readonly pipeline: Pick<PipelineSettings, "input">,
    private readonly plan: PlanOf<unknown>,
    /** For each field, its key in a reject's record. */
    private readonly keys: readonly string[],
  ) {
    this.expectsTyped = expectsTypedCells(pipeline);
    const found = plan.inputs.flatMap(({ declared }) => declared ?? []);
    const statesPoint = pipeline.input.decimalSeparator !== undefined;
    this.spelt = found
      .filter(({ spelling, field }) => field >= 0 && (spelling?.order || (spelling?.point && !statesPoint)))
      .map((each) => ({ found: each, isNoted: false }));
  }

  /** It runs for every bad record. Those that follow one another and have the same notes get the same object. */
  of(cells: CellBytes, record: number, input: NamedInput): SourceNotes | undefined {
    const { batch } = cells;
    const malformed = batch.malformed.size > 0 ? batch.malformed.get(record) : undefined;
    for (let index = 0; index < this.spelt.length; index++) {
      const column = this.spelt[index];
      const cell = record * batch.width + column.found.field;
      const isNoted = isAlwaysNoted(column.found) || (!malformed && showsOtherSpelling(column.found, cells, cell));
      if (isNoted !== column.isNoted) this.latest = undefined;
      column.isNoted = isNoted;
    }
    const delimiter = malformed && delimiterToNote(malformed);
    const garbled = malformed?.isGarbled;
    // A replay has open keys like JSON, but may hold the dates of a workbook.
    const hasOwnTypes = batch.traits.typedCells && (!batch.traits.openKeys || input.replayed !== undefined);
    const { latest } = this;
    if (!hasOwnTypes && latest?.input === input && latest.delimiter === delimiter && latest.garbled === garbled)
      return latest.notes;
    const notes = this.take(batch, record, input, { delimiter, garbled });
    this.latest = { input, delimiter, garbled, notes };
    return notes;
  }

  private take(batch: Batch, record: number, input: NamedInput, unsplit: UnsplitNotes): SourceNotes | undefined {
    const { typedCells } = batch.traits;
    const malformed = batch.malformed.get(record);
    const first = record * batch.width;
    let spellings: Record<string, Pick<Spelling, "point" | "order">> | undefined;
    for (const { found, isNoted } of this.spelt) {
      const { point, order } = found.spelling ?? {};
      if (isNoted) spellings = { ...spellings, [found.column.name]: order ? { order } : { point } };
    }
    const file = this.plan.supplied.file && input.path;
    const folders = this.foldersOf(input);
    const typed = this.expectsTyped === !typedCells ? typedCells : undefined;
    const keysWhere = (test: (tag: number) => boolean): string[] | undefined =>
      typedCells && !malformed
        ? unlessEmpty(this.keys.filter((_, field) => test(batch.tags[first + field])))
        : undefined;
    return unlessEmpty({
      file,
      folders,
      spellings,
      typed,
      dates: keysWhere((tag) => (tag & TEMPORAL) !== 0),
      errors: keysWhere((tag) => (tag & FORM) === FAULTY),
      ...unsplit,
    });
  }

  private foldersOf({ folders }: NamedInput): SourceNotes["folders"] {
    if (!folders?.size) return undefined;
    const isSensitive = (column: string): boolean =>
      this.pipeline.input.columns?.some(({ name, sensitive }) => name === column && sensitive) ?? false;
    return Object.fromEntries(
      [...folders].map(([column, text]) => [column, text && isSensitive(column) ? WITHHELD : text]),
    );
  }
}
