// Proves what same-header.ts does, where the pipeline declares too few columns for them to show the header.
//
// The shape of the rows then decides. A full first row that reads as no remark is the header of any rows that are as wide
// as it is. Under another delimiter that row has one cell, so such a cut has no merit unless it takes the row for a title.
import type { Batch } from "../batch";
import type { InputOptions } from "../input";
import { beatsAnyWithTitles, COMMON, trialDialect } from "./delimiter";
import { type Head, type HeadRow, headRows, isComment } from "./head";
import { findHeader } from "./header";
import { headerWarnings } from "./header-warnings";
import { openHead } from "./open-head";
import type { RecordsTest } from "./same-header";

/** With the header. Where so many rows raise no doubt about it, more raise none, unless a heading recurs in them. */
const ROWS_FOR_WARNINGS = 4;
/** Of a regular table, only so many count towards its merit. */
const ROWS_FOR_MERIT = 10;

function escaped(text: string): string {
  return text.replace(/[^\w\u0080-\uffff]/g, (sign) => `\\x${sign.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Finds a cell that is cut otherwise once spaces are trimmed, or that may hold one of the headings. */
function doubtfulCell(delimiter: string, headings: readonly string[]): RegExp {
  const edge = `${escaped(delimiter)}|[\\r\\n]`;
  const spelt = headings.map((heading) => escaped(heading).replace(/[\u0080-\uffff]+|(?:\\x22)+/g, '["\\x80-\\xff]+'));
  const recurring = spelt.length > 0 ? `|[ "]*(?:${spelt.join("|")})[ \\t"]*(?:${edge}|$)` : "";
  return new RegExp(`(?:^|${edge})(?: +"${recurring})`);
}

function readsAsHeader(row: HeadRow): boolean {
  const isFull = row.width > 1 && row.weight === row.width && !row.fault;
  return isFull && !row.isSpaced && !isComment(row) && !row.cells[0].endsWith(":");
}

/** Undefined where this header, which has its line end, proves nothing. */
export function testOfShape(
  { bytes, page }: Pick<Head, "bytes" | "page">,
  delimiter: string,
  options: InputOptions,
): RecordsTest | undefined {
  const { columns = [] } = options;
  const { head, delimiter: given } = openHead({ bytes, page, isWhole: true }, options);
  const rowUnder = (each: string): HeadRow | undefined => headRows(head, trialDialect(head, each, options), 1)[0];
  const row = rowUnder(delimiter);
  if (!row || !readsAsHeader(row) || head.start > 0 || options.pad || options.escape === "backslash") return undefined;
  const header = findHeader([row], columns);
  if (header.matches < columns.length) return undefined;
  const others = given === undefined ? COMMON.filter((other) => other !== delimiter) : [];
  if (others.some((other) => rowUnder(other)?.width !== 1)) return undefined;
  // A log with spaces between its fields has three or more, and any other delimiter only within quotes.
  const mayBeLog = given === undefined && bytes.includes('"') && (rowUnder(" ")?.width ?? 3) >= 3;
  if (mayBeLog) return undefined;

  const isVouchedFor = header.matches > 0;
  const doubtful = doubtfulCell(delimiter, isVouchedFor ? [] : row.cells);
  const firstBytes = others.map((other) => other.charCodeAt(0));
  return (file: Buffer, records: Buffer, batch: Batch) => {
    if (batch.malformed.size > 0) return false;
    if ((!isVouchedFor || records.includes(' "')) && doubtful.test(records.toString("latin1"))) return false;
    const hasRivals = firstBytes.some((byte) => records.includes(byte));
    if (isVouchedFor && !hasRivals) return true;
    // `headRows` counts a wide row as up to four.
    const most = (hasRivals ? ROWS_FOR_MERIT : ROWS_FOR_WARNINGS) * Math.min(4, Math.max(1, row.width / 25));
    const rows = headRows({ ...head, bytes: file }, trialDialect(head, delimiter, options), most);
    const cut = { delimiter, rows, header };
    return (!hasRivals || beatsAnyWithTitles(cut)) && headerWarnings(cut, 0, options).length === 0;
  };
}
