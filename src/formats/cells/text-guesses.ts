import { type Batch, cellText, ESCAPED, FORM, lineOfCell, NESTED, NON_ASCII, TEXT } from "../batch";
import { BACKSLASH, LETTER_C, LETTER_U, LOWER_CASE, QUOTE, ZERO } from "../bytes/ascii";
import type { DeclaredColumn, InputOptions } from "../input";
import type { GuessKind } from "../read-log";
import { BLANKS, FIRST_BYTES_OF_BLANKS, LAST_BYTES_OF_BLANKS } from "./blanks";

/** The first byte of every accent that follows its letter, in UTF-8. */
export const ACCENT_LEAD = 0xcc;
const NO_BREAK_SPACE_IN_1252 = 0xa0;
const APOSTROPHE = 39;
const BLANK_EDGE = 1;
const APOSTROPHE_EDGE = 2;

/** What each byte may mean as a cell's first, and from 256 on as its last. regular-rows.wat looks at it too, in Windows-1252 as well. */
export const EDGES = new Uint8Array(512);
for (const byte of [...FIRST_BYTES_OF_BLANKS, NO_BREAK_SPACE_IN_1252]) EDGES[byte] = BLANK_EDGE;
for (const byte of LAST_BYTES_OF_BLANKS) EDGES[256 + byte] = BLANK_EDGE;
EDGES[APOSTROPHE] = APOSTROPHE_EDGE;

export function edgesOf(bytes: Buffer, start: number, end: number): number {
  return start < end ? EDGES[bytes[start]] | EDGES[256 + bytes[end - 1]] : 0;
}

/** A declared column and its position among the fields. */
interface PlacedColumn {
  readonly column: DeclaredColumn;
  readonly field: number;
}

const DECOMPOSED = /[A-Za-z][\u0300-\u0327]/;
const TESTS: readonly (readonly [GuessKind, RegExp])[] = [
  ["padded-text", new RegExp(`^[${BLANKS}]|[${BLANKS}]$`)],
  ["decomposed-text", DECOMPOSED],
  ["escaped-formula", /^'(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/],
];

export function holdsText({ type }: DeclaredColumn): boolean {
  return type === "string" || type === "any";
}

const NESTED_TESTS = { "padded-inner-text": /^" | "$/, "decomposed-text": DECOMPOSED } as const;
/** A string in JSON, with the colon after it if it is a key. */
const JSON_STRING = /"(?:[^"\\]|\\.)*"(?:\s*:)?/g;

/** Notes the first array or object of a field that holds such text. */
function checkNested(batch: Batch, field: number, column: string, kind: keyof typeof NESTED_TESTS): void {
  const { log, tags, count, width } = batch;
  for (let cell = field; cell < count * width && !log.has(kind, column); cell += width) {
    const texts = (tags[cell] & FORM) === NESTED ? (cellText(batch, cell).match(JSON_STRING) ?? []) : [];
    if (texts.some((text) => text.endsWith('"') && NESTED_TESTS[kind].test(text)))
      log.note({ kind, line: lineOfCell(batch, cell), column });
  }
}

/** The next cell of a field, from `from` on, whose first or last byte is one of `edges`, or -1. */
function nextWithEdge({ bytes, bounds, count, width }: Batch, from: number, edges: number): number {
  for (let cell = from, cells = count * width; cell < cells; cell += width) {
    if ((edgesOf(bytes, bounds[2 * cell], bounds[2 * cell + 1]) & edges) !== 0) return cell;
  }
  return -1;
}

/** The next cell of a field, from `from` on, that has `tag` and holds `byte`, or -1. */
function nextHolding({ bytes, bounds, tags, count, width }: Batch, from: number, tag: number, byte: number): number {
  for (let cell = from, cells = count * width; cell < cells; cell += width) {
    if ((tags[cell] & tag) === 0) continue;
    for (let at = bounds[2 * cell]; at < bounds[2 * cell + 1]; at++) if (bytes[at] === byte) return cell;
  }
  return -1;
}

/**
 * Text is never changed, so ` gold` is not `gold`, and nor is an accent stored apart from its letter the usual one.
 * Neither shows on a screen, and a rule would just fail to match. Notes the first such cell of each declared string.
 * This runs on every batch, so bytes pick out the few cells that are worth decoding.
 */
export function checkText(batch: Batch, columns: readonly PlacedColumn[], { trim, nulls }: InputOptions): void {
  if (batch.hasPlainText) return;
  const isText = ({ column, field }: PlacedColumn): boolean => holdsText(column) && field >= 0;
  if (!columns.some(isText)) return;
  const { log, tags, width, malformed } = batch;
  const holds = (byte: number): boolean => batch.bytes.subarray(0, batch.length).includes(byte);
  const mayHaveAccents = holds(ACCENT_LEAD);
  const mayHaveEscapes = batch.traits.escapes === "json" && holds(BACKSLASH);
  if (batch.hasPlainEdges && !mayHaveAccents && !mayHaveEscapes && !batch.hasNestedPadding) return;
  for (const {
    column: { name, type },
    field,
  } of columns.filter(isText)) {
    const isOpen = (kind: GuessKind): boolean => !log.has(kind, name) && (kind !== "padded-text" || trim === undefined);
    const testEach = (next: (from: number) => number): void => {
      for (let cell = next(field); cell >= 0; cell = next(cell + width)) {
        if ((tags[cell] & FORM) !== TEXT || malformed.has(Math.floor(cell / width))) continue;
        const text = cellText(batch, cell);
        for (const [kind, pattern] of TESTS) {
          if (pattern.test(text) && isOpen(kind) && !nulls?.includes(text))
            log.note({ kind, line: lineOfCell(batch, cell), column: name });
        }
      }
    };
    // Once padding has been noted, a file that is padded throughout must not have every cell decoded.
    const edges = (): number => (isOpen("padded-text") ? BLANK_EDGE | APOSTROPHE_EDGE : APOSTROPHE_EDGE);
    if (!batch.hasPlainEdges) testEach((from) => nextWithEdge(batch, from, edges()));
    if (mayHaveAccents)
      testEach((from) => (isOpen("decomposed-text") ? nextHolding(batch, from, NON_ASCII, ACCENT_LEAD) : -1));
    if (type === "any" && batch.hasNestedPadding && trim !== false)
      checkNested(batch, field, name, "padded-inner-text");
    if (type === "any" && mayHaveAccents) checkNested(batch, field, name, "decomposed-text");
    if (mayHaveEscapes) testEach((from) => nextTellingEscape(batch, from));
  }
}

/** In JSON, a blank or an accent may be written as an escape. Most escapes are quotes, or letters from U+00C0 to U+00FF. */
function nextTellingEscape({ bytes, bounds, tags, count, width }: Batch, from: number): number {
  for (let cell = from, cells = count * width; cell < cells; cell += width) {
    if ((tags[cell] & ESCAPED) === 0) continue;
    const [start, end] = [bounds[2 * cell], bounds[2 * cell + 1]];
    for (let at = start; at < end; at++) {
      if (bytes[at] !== BACKSLASH) continue;
      const isAtEdge = at === start || at + 2 === end || at + 6 === end;
      if (bytes[++at] === LETTER_U) {
        const isLatin = bytes[at + 1] === ZERO && bytes[at + 2] === ZERO && (bytes[at + 3] | LOWER_CASE) >= LETTER_C;
        if (isAtEdge ? !isLatin : bytes[at + 1] === ZERO && bytes[at + 2] === ZERO + 3) return cell;
      } else if (isAtEdge && bytes[at] !== QUOTE) return cell;
    }
  }
  return -1;
}
