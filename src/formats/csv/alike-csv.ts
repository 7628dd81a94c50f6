import type { Batch } from "../batch";
import { endsLine, LINE_FEED, RETURN, SPACE } from "../bytes/ascii";
import { codePage } from "../bytes/code-page";
import type { Encoding } from "../bytes/encoding";
import { AlikeSpellings } from "../cells/alike-spellings";
import { checkText } from "../cells/text-guesses";
import type { AlikeOpener, DeclaredColumn, InputOptions, Likeness, ScannedInput } from "../input";
import { ReadLog } from "../read-log";
import { expectsHeader } from "./delimiter";
import { isUsuallyQuoted, type RecordShape } from "./dialect";
import { openHead } from "./open-head";
import { chooseQuoting } from "./quoting";
import { isLetterOrDigit, isRule } from "./ruled-lines";
import { type RecordsTest, testOfNames } from "./same-header";
import { testOfShape } from "./same-shape";
import { SAMPLE_BYTES } from "./sample";
import { Scanner } from "./scanner";
import type { TableStart } from "./table-start";
import { CSV_TRAITS } from "./traits";
import { Workspace } from "./workspace";

/** The sample of a file shorter than this is all of it. */
const CAPACITY = SAMPLE_BYTES.settled;

/** What opening the earlier file found. */
interface Earlier {
  readonly start: TableStart;
  readonly shape: RecordShape;
  readonly positions: readonly number[];
  readonly encoding: Encoding;
  /** Its first line, with the line end, as Latin-1 text. */
  readonly header: string;
}

/** Notes below a table reach to its end, and each stands alone in its row. */
function mayEndInNote({ bytes, bounds, count, width }: Batch): boolean {
  let filled = 0;
  for (let cell = (count - 1) * width; cell < count * width; cell++)
    if (bounds[2 * cell] < bounds[2 * cell + 1] && bytes[bounds[2 * cell]] > SPACE) filled++;
  return filled < 2;
}

function beginsWithRule(records: Buffer): boolean {
  if (isLetterOrDigit(records[0])) return false;
  let end = 0;
  while (end < records.length && !endsLine(records, end)) end++;
  return isRule(records, 0, records[end - 1] === RETURN ? end - 1 : end);
}

/**
 * Takes files with the earlier one's first line and only plain rows below it: records, and rows without quotes that have
 * too few or too many fields. All else that detection learns from the first rows counts only for a row that is not plain.
 */
class AlikeCsv implements AlikeOpener {
  private readonly header: Buffer;
  private readonly space: Workspace;
  private readonly spellings: AlikeSpellings;
  private readonly placed: readonly { readonly column: DeclaredColumn; readonly field: number }[];

  constructor(
    private readonly earlier: Earlier,
    private readonly leavesHeader: RecordsTest,
    options: InputOptions,
  ) {
    const { start, shape, positions } = earlier;
    this.header = Buffer.from(earlier.header, "latin1");
    this.space = new Workspace(CAPACITY, shape, true);
    const layout = { format: "csv", fields: start.fields };
    this.spellings = new AlikeSpellings(layout, positions, shape.delimiter === "," ? "." : undefined, options);
    this.placed = (options.columns ?? []).map((column, index) => ({ column, field: positions[index] }));
  }

  open(bytes: Buffer, encoding: Encoding, options: InputOptions): ScannedInput | undefined {
    const { header, earlier } = this;
    const { start, shape } = earlier;
    if (bytes.length <= header.length || bytes.length >= CAPACITY || encoding.name !== earlier.encoding.name)
      return undefined;
    if (header.compare(bytes, 0, header.length) !== 0) return undefined;
    const records = bytes.subarray(header.length);
    if (beginsWithRule(records)) return undefined;

    const log = new ReadLog();
    const setting = { shape, encoding, line: start.line, footerBytes: 0, workspace: this.space };
    const batch = Scanner.plainBatch(records, setting, log, options);
    if (!batch || mayEndInNote(batch) || !this.leavesHeader(bytes, records, batch)) return undefined;
    // Where cells are seldom quoted, a quote within one can show that the others are no quotes either.
    if (!isUsuallyQuoted(shape)) {
      const { head } = openHead({ bytes, isWhole: true, page: codePage(encoding.name) }, options);
      if (chooseQuoting(head, { delimiter: shape.delimiter, spaces: shape.spaces }, shape.width, options).guess)
        return undefined;
    }
    // The sample is checked before it is trimmed.
    if (options.trim) checkText(batch, this.placed, options);
    const spelt = this.spellings.of(batch, options);
    if (!spelt) return undefined;
    return {
      traits: CSV_TRAITS,
      layoutKey: spelt.layoutKey,
      fields: start.fields,
      found: spelt.found,
      headerLines: { first: 1, last: 1 },
      expectsPoint: shape.delimiter === ",",
      detected: { ...start.detected, ...spelt.detected },
      warnings: spelt.warnings,
      log,
      batch: () => batch,
    };
  }
}

/** How later files can be told to be like this one, if its header is a plain first line. */
export function likenessOf(earlier: Earlier, options: InputOptions): Likeness | undefined {
  const { start, shape, encoding, header } = earlier;
  const isPlain =
    start.header?.lastLine === 1 &&
    header.charCodeAt(header.length - 1) === LINE_FEED &&
    shape.delimiter !== " " &&
    shape.widest === shape.width &&
    !start.fields.includes("") &&
    !(start.guess || shape.isFramed || shape.logFields || shape.rule !== undefined);
  if (!isPlain || !expectsHeader(options) || options.skip !== undefined || options.skipFooter !== undefined)
    return undefined;
  return {
    key: `${encoding.name} ${shape.delimiter} ${header}`,
    opener() {
      const line = { bytes: Buffer.from(header, "latin1"), page: codePage(encoding.name) };
      const test = testOfNames(line, shape.delimiter, options) ?? testOfShape(line, shape.delimiter, options);
      return test && new AlikeCsv(earlier, test, options);
    },
  };
}
