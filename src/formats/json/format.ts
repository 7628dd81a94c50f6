import { OPEN_OBJECT, QUOTE } from "../bytes/ascii";
import { markedUtf8 } from "../bytes/marked-utf8";
import type { FileHead, Format } from "../format";
import { outputOnDemand } from "../output-on-demand";
import { JSON_TRAITS } from "./traits";

const LOOKED_AT = 4096;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a JSON text sequence begins with the record separator
const BLANKS = /^[\s\x1e]*/;
const SURELY_JSON = /^(?:\{\s*(?:["}]|$)|\[\s*(?:\{|\[|\]\s*$|$))/;
/** What a mistaken or unusual JSON file begins with, and `[id],[name]` or `[Report]` does not. */
const PERHAPS_JSON = /^(?:\{\s*(?:'|\w+\s*:|\/[/*])|\[\s*(?:["\]\d-]|true\b|false\b|null\b))/;

function looksLikeJson({ bytes, extension }: FileHead): boolean {
  if (bytes[0] === OPEN_OBJECT && bytes[1] === QUOTE) return true;
  // Text that begins with a letter or a quote is taken for JSON only by its name.
  const first = String.fromCharCode(bytes[0]);
  if (extension !== "own" && /[\w"]/.test(first)) return false;
  const text = bytes.toString("latin1", 0, LOOKED_AT).replace(BLANKS, "");
  if (SURELY_JSON.test(text)) return true;
  if (extension !== "own") return extension === "unknown" && PERHAPS_JSON.test(text);
  const [firstLine] = text.split(/[\r\n]/);
  return !/[,;\t|]/.test(firstLine) || /[{[]/.test(text.slice(0, 2 * firstLine.length));
}

export const JSON_OUTPUT = outputOnDemand(
  {
    name: "json",
    title: "JSON",
    extensions: ["json"],
    contentType: "application/json",
    openKeys: true,
    typedCells: true,
  },
  () => (require("./json-output") as typeof import("./json-output")).JSON_CODE,
);

export const JSON_LINES_OUTPUT = outputOnDemand(
  {
    name: "jsonl",
    title: "JSON Lines",
    extensions: ["jsonl", "ndjson"],
    contentType: "application/x-ndjson",
    openKeys: true,
    typedCells: true,
  },
  () => (require("./json-output") as typeof import("./json-output")).JSON_LINES_CODE,
);

/** An array of objects, JSON Lines, or objects one after another. */
export const json: Format = {
  names: ["json", "jsonl"],
  extensions: ["json", "jsonl", "ndjson", "ndjsonl"],
  outputs: [JSON_OUTPUT, JSON_LINES_OUTPUT],
  reader: {
    kind: "text",
    traits: JSON_TRAITS,
    impliedBy: "path",
    recognises: looksLikeJson,
    open: (text, options) =>
      (require("./open-json") as typeof import("./open-json")).openJson(markedUtf8(text.toUtf8()), options),
    openRange: (sourceAt, layout, range, options) =>
      (require("./open-json-range") as typeof import("./open-json-range")).openJsonRange(
        async (offset) => markedUtf8(await sourceAt(offset)),
        layout,
        range,
        options,
      ),
  },
};
