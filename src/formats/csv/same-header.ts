// Proves that detection would find a file's header and delimiter to be those of an earlier file with the same first line.
//
// The cut that names the most declared columns wins, and within a cut the first row that names the most. So it is
// enough that the first line names two or more, that it names fewer under any other delimiter, and that no later row
// can name as many. The last holds where the records spell neither one chosen heading nor any that the header lacks.
import { isAscii } from "node:buffer";
import type { Batch } from "../batch";
import { type CodePage, decodeWith } from "../bytes/code-page";
import { headingOf, looseName } from "../cells/find-columns";
import type { InputOptions } from "../input";
import { COMMON, RARE } from "./delimiter";
import type { CsvDialect } from "./dialect";
import { type Head, headRows, isComment } from "./head";
import { findHeader } from "./header";
import { openHead } from "./open-head";

/** What `looseName` leaves out. */
const IGNORED = "[\\s_\\-\\u00ad\\u200b-\\u200d]";
const WITHIN_NAME = new RegExp(`[a-z\\d]|${IGNORED}`);
const BEYOND_ASCII = /[\x80-\xff]+/g;
const MOST_KNOWN = 4096;
const PLAIN_NAME = /^[a-z\d]+$/;

/** How many declared columns the head's one line names. Infinity where a quote could take in the next line. */
function matchesUnder(head: Head, dialect: CsvDialect, { columns = [] }: InputOptions): number {
  const rows = headRows(head, dialect, 1);
  return rows.length === 1 ? findHeader(rows, columns).matches : Number.POSITIVE_INFINITY;
}

/** As `looseName` has it, before it leaves anything out. */
function folded(text: string): string {
  return text.normalize("NFKC").toUpperCase().toLowerCase();
}

/** Tells whether bytes beyond ASCII can be no part of a plain name, as `é` cannot and `ß` can. Folding is slow. */
function foreignnessTest(page: CodePage | undefined): (bytes: string) => boolean {
  const known = new Set<string>();
  return (bytes) => {
    if (known.has(bytes)) return true;
    if (known.size === MOST_KNOWN || WITHIN_NAME.test(folded(decodeWith(page, Buffer.from(bytes, "latin1")))))
      return false;
    known.add(bytes);
    return true;
  };
}

/** Tells whether a file's records, as bytes and as they were scanned, leave its header and delimiter beyond doubt. */
export type RecordsTest = (file: Buffer, records: Buffer, batch: Batch) => boolean;

/** Undefined where this header, which has its line end, proves nothing. */
export function testOfNames(
  header: Pick<Head, "bytes" | "page">,
  delimiter: string,
  options: InputOptions,
): RecordsTest | undefined {
  const { columns = [] } = options;
  const { head } = openHead({ ...header, isWhole: true }, options);
  const [row] = headRows(head, { delimiter, spaces: "around" }, 1);
  if (!row || isComment(row) || head.start > 0) return undefined;
  const { matches } = findHeader([row], columns);
  const others = [...COMMON, ...RARE].filter((other) => other !== delimiter);
  const spaced = (["none", "runs"] as const).flatMap((spaces) =>
    [false, true].map((hasBrackets) => ({ delimiter: " ", spaces, hasBrackets })),
  );
  const rivals: CsvDialect[] = [...others.map((other) => ({ delimiter: other, spaces: "around" as const })), ...spaced];
  if (matches < 2 || rivals.some((rival) => matchesUnder(head, rival, options) >= matches)) return undefined;

  const headings = new Set(row.cells.map(looseName));
  const wanted = columns.map((column) => looseName(headingOf(column)));
  const absent = wanted.filter((name) => !headings.has(name));
  const [longest] = wanted
    .filter((name) => headings.has(name) && PLAIN_NAME.test(name))
    .sort((a, b) => b.length - a.length);
  const isOdd = options.escape === "backslash" || wanted.some((name) => name.startsWith("#"));
  if (isOdd || new Set(wanted.filter((name) => headings.has(name))).size < 2) return undefined;
  if (longest === undefined || !absent.every((name) => PLAIN_NAME.test(name))) return undefined;
  const spelt = new RegExp([longest, ...absent].map((name) => [...name].join(`${IGNORED}*`)).join("|"), "i");

  // With every column named, the rare delimiters are not tried, the space only if the header has one, and a common
  // one only where it occurs.
  const isAlwaysInDoubt = absent.length > 0 || header.bytes.includes(" ");
  const firstBytes = COMMON.filter((other) => other !== delimiter).map((other) => other.charCodeAt(0));
  const staysForeign = foreignnessTest(header.page);
  return (_, records) => {
    if (!isAlwaysInDoubt && !firstBytes.some((byte) => records.includes(byte))) return true;
    const text = records.toString("latin1");
    const isAsItStands = isAscii(records) || (text.match(BEYOND_ASCII) ?? []).every(staysForeign);
    return !spelt.test(isAsItStands ? text : folded(decodeWith(header.page, records)));
  };
}
