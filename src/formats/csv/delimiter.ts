import { DataError } from "../../diagnostics/errors";
import { type DeclaredColumn, type InputOptions, type Origin, optionName } from "../input";
import { BARS, type CsvDialect } from "./dialect";
import { type Head, type HeadRow, headRows, isComment, usualWidth } from "./head";
import { findHeader, type HeaderMatch, isValue } from "./header";
import { isSpacedLog, spacedDialect } from "./log-files";

export const COMMON = [",", ";", "\t", ...BARS, "\x01"];
/** These are common within text, so only the declared columns can vouch for them. */
export const RARE = ["^", "~", ":", "||", "\x1f", " "];
const ROWS = 40;
/** No cut has this much merit, and one with titles above its header loses at least the second. */
const [MOST_MERIT, COST_OF_TITLES] = [3.2, 0.3];
const ROWS_TO_FIND_COLUMNS = 2000;

/** The head as one delimiter cuts it. */
export interface Cut {
  readonly delimiter: string;
  readonly rows: readonly HeadRow[];
  readonly header: HeaderMatch;
  /** The space was taken as the delimiter by the look of the rows alone. */
  readonly isGuessedLog?: boolean;
}

/** The dialect under which a delimiter is tried. Whether spaces around it belong to it is decided later. */
export function trialDialect(head: Head, delimiter: string, options: InputOptions): CsvDialect {
  return delimiter === " " ? spacedDialect(head, options) : { delimiter, spaces: "around" };
}

function cut(head: Head, delimiter: string, options: InputOptions, most: number): Cut {
  const rows = headRows(head, trialDialect(head, delimiter, options), most);
  return {
    delimiter,
    rows,
    header: rows.length > 0 ? findHeader(rows, columnsToFind(options)) : { index: 0, matches: 0 },
  };
}

export function expectsHeader({ header }: InputOptions): boolean {
  return header === undefined || header === true;
}

function columnsToFind(options: InputOptions): readonly DeclaredColumn[] {
  return expectsHeader(options) ? (options.columns ?? []) : [];
}

function isNamedTsv(file: string): boolean {
  return /\.(?:tsv|tab)(?:\.gz)?$/i.test(file);
}

function share<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}

/** How much the cut looks like a table: rows as wide as the header, and no other delimiter left in the cells. */
function merit({ rows, header: { index } }: Cut): number {
  const header = rows[index];
  if (!header || header.width < 2 || header.fault) return 0;
  const table = rows.slice(index);
  const regular = share(table, ({ width, fault }) => width === header.width && !fault);
  const split = share(table, ({ width }) => width > 1);
  const titles = rows.slice(0, index).filter((row) => !isComment(row)).length;
  const cells = table.slice(0, 10).flatMap((row) => row.cells.slice(0, 50));
  const clean = share(cells, (cell) => isValue(cell) || !/[;\t|"]|,(?! )/.test(cell));
  return (
    regular +
    split +
    clean +
    0.2 * (1 - 1 / header.width) -
    (titles > 0 ? COST_OF_TITLES : 0) -
    (0.5 * titles) / rows.length
  );
}

export function beatsAnyWithTitles(cut: Cut): boolean {
  return merit(cut) >= MOST_MERIT - COST_OF_TITLES;
}

function hasRecords({ rows, header: { index } }: Cut): boolean {
  return rows.slice(index + 1).some(({ width }) => width > 1);
}

function best(cuts: readonly Cut[], origin: Origin): Cut {
  const file = origin.name;
  if (cuts.length === 1) return cuts[0];
  const [first, second] = cuts
    .map((each) => ({ each, merit: merit(each) }))
    .sort((a, b) => b.each.header.matches - a.each.header.matches || b.merit - a.merit);
  const isTie =
    first.merit > 0 && first.merit === second.merit && first.each.header.matches === second.each.header.matches;
  if (!isTie) return first.each;
  if (first.each.delimiter === "\t" && isNamedTsv(file)) return first.each;
  const [one, other] = [first, second].map(({ each }) => JSON.stringify(each.delimiter));
  const message = `The delimiter could be ${one} or ${other}. Set ${optionName(origin, "delimiter")}, or declare the columns.`;
  throw new DataError("ambiguous-delimiter", message, { file });
}

/** A spreadsheet that writes decimal commas saves one column with no semicolon in it at all. */
function isColumnOfDecimals({ delimiter, rows, header }: Cut): boolean {
  const below = rows.slice(header.index + 1).filter(({ width }) => width > 1);
  if (delimiter !== "," || rows[header.index]?.width !== 1 || below.length === 0) return false;
  return below.every(({ cells }) => /^-?[\d.]+,\d+$/.test(cells.join()));
}

/** Chooses the delimiter, unless one is `given`, and finds the header under it. */
export function cutHead(head: Head, given: string | undefined, options: InputOptions): Cut {
  const occurring = (delimiters: string[], end: number): string[] =>
    delimiters.filter((each) => head.bytes.subarray(head.start, end).includes(each, 0, "latin1"));
  const cutAll = (delimiters: string[], most: number): Cut[] =>
    delimiters.map((each) => cut(head, each, options, most));

  const isTsv = isNamedTsv(options.name);
  const usual = cut(head, given ?? (isTsv ? "\t" : ","), options, ROWS);
  const rest = given ? [] : COMMON.filter((each) => each !== usual.delimiter);
  const others = cutAll(occurring(rest, usual.rows.at(-1)?.next ?? head.bytes.length), ROWS);
  // One column with other delimiters in its text can look like a title over a table. TSV does not even quote commas.
  const isOneList = usual.rows.every(({ width }) => width === 1);
  const isRival = (other: Cut): boolean =>
    other.header.index === 0 ||
    other.header.matches > usual.header.matches ||
    (!isTsv && (!isOneList || hasRecords(other)));
  const rivals = others.filter(isRival);
  let chosen = best([usual, ...rivals], options);
  const needed = columnsToFind(options).filter((column) => column.default === undefined).length;
  if (chosen.header.matches < needed) {
    const delimiters = given ? [given] : occurring([...COMMON, ...RARE], head.bytes.length);
    for (const further of cutAll(delimiters, ROWS_TO_FIND_COLUMNS)) {
      const isEnough = further.header.matches >= (RARE.includes(further.delimiter) ? Math.max(2, needed) : needed);
      if (isEnough && further.header.matches > chosen.header.matches) chosen = further;
    }
  }
  if (!given && chosen.delimiter !== " " && isSpacedLog(head, chosen.delimiter, options)) {
    const log = cut(head, " ", options, ROWS);
    if (log.header.matches >= chosen.header.matches) return { ...log, isGuessedLog: log.header.matches === 0 };
  }
  if (!given && expectsHeader(options) && isColumnOfDecimals(chosen)) return cut(head, ";", options, ROWS);
  const isOneColumn = usualWidth(chosen.rows) === 1 && chosen.rows[chosen.header.index]?.width === 1;
  return isOneColumn && chosen.header.matches === usual.header.matches ? usual : chosen;
}
