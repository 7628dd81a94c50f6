/** Why a line was neither header nor record. `skip` is a line that the option `skip` or `skipFooter` passed over. */
export type SkipReason = "skip" | "title" | "comment" | "empty" | "ruled line" | "repeated header" | "note";

export interface SkippedLines {
  readonly first: number;
  readonly last: number;
  readonly reason: SkipReason;
}

/** The guesses that can fall due at any record. guesses.ts has the words for each. */
export type GuessKind =
  | "late-encoding"
  | "other-encoding"
  | "moved-header"
  | "header-as-record"
  | "header-in-other-capitals"
  | "empty-row"
  | "ruled-line"
  | "notes-skipped"
  | "outside-frame"
  | "stray-quote"
  | "joined-lines"
  | "backslash-quotes"
  | "padded-text"
  | "padded-inner-text"
  | "decomposed-text"
  | "escaped-formula"
  | "thousands-separator"
  | "percent"
  | "currency"
  | "cents"
  | "leading-zeros"
  | "rounded-number"
  | "two-digit-year"
  | "epoch-unit"
  | "repeated-key"
  | "binary-value"
  | "infinity"
  | "merged-cells"
  | "error-cell"
  | "no-stored-value"
  | "uncalculated-formula"
  | "hidden-part";

export interface Guess {
  readonly kind: GuessKind;
  /** The first line on which it was made. */
  readonly line: number;
  readonly column?: string;
  /** What sets it apart from other guesses of its kind in the column, such as the currency. */
  readonly mark?: string;
  /** The text that it was made about, where the warning quotes it. */
  readonly text?: string;
  /** In a workbook, where its line and column do not tell the cell. */
  readonly cell?: string;
}

/** Takes a guess about one cell. */
export type NoteGuess = (kind: GuessKind, mark?: string) => void;

export interface LastRecord {
  readonly line: number;
  /** Its first text, where it looks like a total or a note. */
  readonly doubt?: string;
}

/** A log as plain JSON. */
export interface LogEntries {
  readonly skipped: number;
  readonly skippedLines: readonly SkippedLines[];
  readonly guesses: readonly Guess[];
  readonly lastRecord?: LastRecord;
}

/** A file in which every other line is empty must not fill the memory, or the summary. */
const MOST_STRETCHES = 100;

/**
 * What reading one input has met besides its records: the lines left out, and the guesses made. It holds facts and no
 * messages, so that the logs of an input's shards can be renumbered and joined into that of an unsplit run.
 */
export class ReadLog implements LogEntries {
  skipped = 0;
  /** The first stretches of skipped lines, in order. */
  readonly skippedLines: SkippedLines[] = [];
  lastRecord: LastRecord | undefined;
  private readonly byKind = new Map<GuessKind, Guess[]>();

  /** Call in the order of the lines. */
  skip(first: number, count: number, reason: SkipReason): void {
    if (count <= 0) return;
    this.skipped += count;
    this.list({ first, last: first + count - 1, reason });
  }

  private list(stretch: SkippedLines): void {
    const { skippedLines } = this;
    const previous = skippedLines.at(-1);
    if (previous?.reason === stretch.reason && previous.last + 1 === stretch.first) {
      skippedLines[skippedLines.length - 1] = { ...previous, last: stretch.last };
    } else if (skippedLines.length < MOST_STRETCHES) skippedLines.push(stretch);
  }

  /** Of guesses that differ only in their line and text, the one on the earliest line is kept. */
  note(guess: Guess): void {
    const known = this.byKind.get(guess.kind);
    const at = known?.findIndex(({ column, mark }) => column === guess.column && mark === guess.mark) ?? -1;
    if (!known) this.byKind.set(guess.kind, [guess]);
    else if (at < 0) known.push(guess);
    else if (guess.line < known[at].line) known[at] = guess;
  }

  has(kind: GuessKind, column?: string): boolean {
    return this.byKind.get(kind)?.some((guess) => guess.column === column) ?? false;
  }

  get guesses(): Guess[] {
    return [...this.byKind.values()].flat();
  }

  /** Adds the log of the part of the input that comes next, whose lines are `shift` too low. */
  append({ skipped, skippedLines, guesses, lastRecord }: LogEntries, shift: number = 0): void {
    this.skipped += skipped;
    for (const { first, last, reason } of skippedLines) this.list({ first: first + shift, last: last + shift, reason });
    for (const guess of guesses) this.note({ ...guess, line: guess.line + shift });
    if (lastRecord) this.lastRecord = { ...lastRecord, line: lastRecord.line + shift };
  }

  toJSON(): LogEntries {
    const { skipped, skippedLines, guesses, lastRecord } = this;
    return { skipped, skippedLines: [...skippedLines], guesses, lastRecord };
  }
}
