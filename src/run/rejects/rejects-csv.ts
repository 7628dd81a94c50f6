// Rejects as CSV, for a spreadsheet: how a reject becomes a row, and how that row is read back.
import { looseName } from "../../formats/cells/find-columns";
import { looksLikeFormula } from "../../formats/csv/formulas";
import { expectsTypedCells, type Pipeline, type SourceNotes } from "../../pipeline";
import {
  itemJson,
  membersOf,
  parsed,
  parseRejectJson,
  type RejectLine,
  recordJson,
  rejectLine,
  UnreadableReject,
} from "./reject-line";
import { textRejectReader, unspelt } from "./text-rejects";

const ALWAYS = ["_line", "_step", "_reason"] as const;
/** Each of these is a column only where some reject has it. */
const WHERE_NEEDED = ["_item", "_output", "_file", "_source"] as const;
type Note = (typeof ALWAYS)[number] | (typeof WHERE_NEEDED)[number];

// What has no place in the input's columns stands whole in the first, after one of these.
const UNSPLIT = "[unreadable] ";
const GROUP = "[group] ";

/** Reasons that quote a value may all differ. */
const KEPT_KINDS = 4096;

export function isCsvName(uri: string): boolean {
  return /\.csv(\.gz)?$/i.test(uri);
}

/** Text that has an apostrophe before a formula already gets another, so that taking one away always restores it. */
function isGuarded(text: string): boolean {
  return looksLikeFormula(text.replace(/^'+/, ""));
}

/** Text that begins with a letter or a digit is no formula. */
const PLAIN_CELL = /^(?:[\w][^",;\t\r\n]*(?<! ))?$/;

function csvCell(cell: string): string {
  if (PLAIN_CELL.test(cell)) return cell;
  const text = isGuarded(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvRow(cells: readonly string[]): string {
  return `${cells.map(csvCell).join(",")}\n`;
}

function unguarded(text: string): string {
  return text.startsWith("'") && isGuarded(text) ? text.slice(1) : text;
}

/** The JSON that a cell spells, if any. A spreadsheet saves `true` as `TRUE`. */
function jsonIn(text: string): string | undefined {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase();
  if (!/^[-\d"[{n]/.test(text) || text !== text.trim()) return undefined;
  try {
    JSON.parse(text);
    return text;
  } catch {
    return undefined;
  }
}

/**
 * A typed value keeps its type in a cell: it is written as JSON, but for text that cannot be taken for JSON. An empty cell
 * is a key that the record lacks. A column that is declared as text needs none of that.
 */
class CellSpelling {
  readonly expectsTyped: boolean;
  private readonly textColumns: ReadonlySet<string>;

  constructor(pipeline: Pipeline) {
    const strings = (pipeline.input.columns ?? []).filter(({ type }) => type === "string");
    this.textColumns = new Set(strings.map(({ name, from = name }) => looseName(from)));
    this.expectsTyped = expectsTypedCells(pipeline) ?? false;
  }

  write(key: string, json: string, isTyped: boolean): string {
    const isText = json[0] === '"';
    const text: string = isText ? JSON.parse(json) : json;
    if (!isTyped) return text;
    if (this.textColumns.has(looseName(key))) {
      if (json === "null") return "";
      return isText && /^["[{]/.test(text) && jsonIn(text) ? json : text;
    }
    return isText && (text === "" || jsonIn(text)) ? json : text;
  }

  read(key: string, cell: string, isTyped: boolean): string | undefined {
    if (!isTyped) return JSON.stringify(cell);
    if (cell === "") return undefined;
    const mayBeJson = !this.textColumns.has(looseName(key)) || /^["[{]/.test(cell);
    return (mayBeJson ? jsonIn(cell) : undefined) ?? JSON.stringify(cell);
  }
}

/** Lays out the rows of one file. Every reject must have been shown to `learn` before the first row is asked for. */
export class RejectRows {
  private readonly keys = new Set<string>();
  private readonly needed = new Set<Note>(ALWAYS);
  private readonly spelling: CellSpelling;
  private readonly asText: ReturnType<typeof textRejectReader>;
  /** The kinds of text reject that have been learnt, and for those that have been written, the row after its `_line`. */
  private readonly kinds = new Map<string, string | undefined>();

  constructor(pipeline: Pipeline, headings: Iterable<string>) {
    this.spelling = new CellSpelling(pipeline);
    for (const heading of headings) this.keys.add(heading);
    this.asText = textRejectReader([...this.keys]);
  }

  /** `json` is a line of the JSON form. */
  learn(json: string): void {
    const kind = this.asText(json)?.kind;
    if (kind !== undefined && this.kinds.has(kind)) return;
    // The text is copied, as it keeps a much longer string alive.
    if (kind !== undefined && this.kinds.size < KEPT_KINDS) this.kinds.set(Buffer.from(kind).toString(), undefined);
    const reject = parseRejectJson(json);
    const { record, isGroup } = reject;
    if (typeof record !== "string" && !isGroup) for (const key of record.keys()) this.keys.add(key);
    const notes = this.notesOf(reject);
    for (const note of WHERE_NEEDED) if (notes[note] !== "") this.needed.add(note);
  }

  header(): string {
    return csvRow([...this.columns, ...this.notes]);
  }

  row(json: string): string {
    const text = this.asText(json);
    const ending = text && this.kinds.get(text.kind);
    if (text && ending !== undefined) {
      let row = "";
      for (const spelt of text.spelt) row += `${csvCell(unspelt(spelt))},`;
      return `${row}${",".repeat(this.keys.size - text.spelt.length)}${text.line},${ending}`;
    }
    const reject = parseRejectJson(json);
    const notes = this.notesOf(reject);
    const cells = this.notes.map((note) => notes[note]);
    const standsForKind = text && this.kinds.has(text.kind) && !reject.isGroup && !this.isTyped(reject);
    if (standsForKind) this.kinds.set(text.kind, csvRow(cells.slice(1)));
    return csvRow([...this.cellsOf(reject), ...cells]);
  }

  /** JSON of which no line could be read has no keys. */
  private get columns(): string[] {
    return this.keys.size > 0 ? [...this.keys] : ["record"];
  }

  /** A column of the input that is named like a note would be taken for one, unless that note follows it. */
  private get notes(): Note[] {
    return [...ALWAYS, ...WHERE_NEEDED].filter((note) => this.needed.has(note) || this.keys.has(note));
  }

  private cellsOf(reject: RejectLine): string[] {
    const { record, isGroup } = reject;
    if (typeof record === "string" || isGroup) {
      const whole = (isGroup ? GROUP : UNSPLIT) + (typeof record === "string" ? record : recordJson(record));
      return this.columns.map((_, place) => (place === 0 ? whole : ""));
    }
    const isTyped = this.isTyped(reject);
    return this.columns.map((key) =>
      record.has(key) ? this.spelling.write(key, record.get(key) as string, isTyped) : "",
    );
  }

  private isTyped({ record, source, isGroup }: RejectLine): boolean {
    const hasTypes = typeof record !== "string" && !isGroup && [...record.values()].some((json) => json[0] !== '"');
    return source?.typed ?? (hasTypes || this.spelling.expectsTyped);
  }

  private notesOf(reject: RejectLine): Record<Note, string> {
    const { line, step, reason, items, output = "", file = "" } = reject;
    // A line that could not be split is mended by filling in its cells, so nothing has to split it later.
    const { delimiter, garbled, typed, ...kept } = reject.source ?? {};
    const isTyped = this.isTyped(reject);
    const source = JSON.stringify(isTyped === this.spelling.expectsTyped ? kept : { ...kept, typed: isTyped });
    return {
      _line: String(line),
      _step: step,
      _reason: reason,
      _item: items.length > 0 ? itemJson(items) : "",
      _output: output,
      _file: file,
      _source: source === "{}" ? "" : source,
    };
  }
}

/** The delimiter of a rejects file in CSV, which a spreadsheet may have changed. Nothing where the text is no such file. */
export function delimiterOf(text: string): string | undefined {
  return /([,;\t|])"?_(?:line|step)"?(?:\1|\r?\n|\r)/.exec(text.slice(0, 1 << 20))?.[1];
}

/** Returns what reads the rows below this header. Both throw an UnreadableReject. */
export function rejectReader(header: readonly string[], pipeline: Pipeline): (row: readonly string[]) => RejectLine {
  const spelling = new CellSpelling(pipeline);
  const headings = header.map(unguarded);
  // The input may have columns of these names itself, and they come first.
  const places = new Map([...ALWAYS, ...WHERE_NEEDED].map((note) => [note, headings.lastIndexOf(note)]));
  const first = headings.lastIndexOf("_line");
  if (first < 0) throw new UnreadableReject("The header has no `_line`");
  const own = [...headings.entries()].filter(
    ([place, heading]) => ![...places.values()].includes(place) && (heading !== "" || place < first),
  );

  return (row) => {
    if (row.length !== headings.length)
      throw new UnreadableReject(`It has ${row.length} fields, not ${headings.length}`);
    const cells = row.map(unguarded);
    const note = (name: Note): string | undefined => cells[places.get(name) as number] || undefined;
    const json = (name: Note): unknown =>
      note(name) === undefined ? undefined : parsed(note(name) as string, `Its \`${name}\``);
    const source = json("_source") as SourceNotes | undefined;
    const isTyped = source?.typed ?? spelling.expectsTyped;
    const whole = own.map(([place]) => cells[place]).find((cell) => cell.startsWith(UNSPLIT) || cell.startsWith(GROUP));
    const around = {
      line: Number(note("_line")),
      step: note("_step"),
      reason: note("_reason"),
      item: json("_item"),
      output: note("_output"),
      file: note("_file"),
      group: whole?.startsWith(GROUP),
    };
    if (whole?.startsWith(GROUP)) {
      const columns = whole.slice(GROUP.length);
      return rejectLine(columns.startsWith("{") && jsonIn(columns) ? membersOf(columns) : columns, {
        ...around,
        source,
      });
    }
    const notes = { ...source, typed: isTyped };
    if (whole) return rejectLine(whole.slice(UNSPLIT.length), { ...around, source: { ...notes, garbled: true } });
    const members = own.flatMap(([place, key]) => {
      const value = spelling.read(key, cells[place], isTyped);
      return value === undefined ? [] : [[key, value] as const];
    });
    return rejectLine(new Map(members), { ...around, source: notes });
  };
}
