import { DataError } from "../../diagnostics/errors";
import { type Origin, optionName } from "../input";

const SAVE = "Save it as .xlsx or as CSV.";
const UNPACK = "Unpack it first: only gzip, zstd and zip are read directly.";
const EXPORT = "Only CSV, JSON, Excel workbooks and Parquet are read.";
const SIGNATURE_BYTES = 4096;

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: file signatures are control bytes
const BINARY: readonly (readonly [RegExp, string, string])[] = [
  [/^PK\x03\x04.*opendocument\.spreadsheet/s, "an OpenDocument spreadsheet (.ods)", SAVE],
  [/^PK\x03\x04.*word\//s, "a Word document (.docx)", EXPORT],
  [/^PK(?:\x03\x04|\x05\x06|\x07\x08)/, "an Excel workbook (.xlsx)", "Leave out `format`, or make it xlsx."],
  [/^\xd0\xcf\x11\xe0/, "an Excel workbook (.xls) or another Office document", SAVE],
  [/^PAR1[\x00-\x08\x15]/, "a Parquet file", "Leave out `format`, or make it parquet."],
  [/^ORC[\x00-\x08\x0b-\x1f]/, "an ORC file", EXPORT],
  [/^Obj\x01/, "an Avro file", EXPORT],
  [/^ARROW1\0/, "an Arrow file", EXPORT],
  [/^SQLite format 3\0/, "an SQLite database", EXPORT],
  [/^%PDF-\d/, "a PDF document", EXPORT],
  [/^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "an image", EXPORT],
  [/^BZh[1-9](?:1AY&SY|\x17rE)/, "a bzip2 archive", UNPACK],
  [/^\xfd7zXZ/, "an xz archive", UNPACK],
  [/^(?:\x1f\x8b|\x28\xb5\x2f\xfd)/, "compressed more than twice over", "Unpack it first."],
  [/^\x04\x22\x4d\x18/, "an LZ4 archive", UNPACK],
  [/^(?:7z\xbc\xaf|Rar!\x1a)/, "a 7-Zip or RAR archive", UNPACK],
  [/^.{257}ustar(?:\0| {2}\0)/s, "a tar archive", UNPACK],
];
/** A file with any of those signatures has one within so many bytes. */
const SHORT_SIGNATURE_BYTES = 272;
const CONTROL = /[\x00\x02-\x08\x0e-\x19]/g;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: file signatures are control bytes

const MARKUP: readonly (readonly [RegExp, string, string])[] = [
  [/^\s*<.*urn:schemas-microsoft-com:office:(?:spreadsheet|excel)/s, "an Excel workbook saved as XML or HTML", SAVE],
  [/^\s*<(?:!doctype html|(?:html|head|body|table)[\s>])/i, "an HTML page", EXPORT],
  [/^\s*<\?xml\s/, "an XML document", EXPORT],
  [/^\{\\rtf/, "a Rich Text document", "Save it as plain text."],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer", "Fetch the file itself with `git lfs pull`."],
];

/** One search for all the signatures, which spares an ordinary file trying each. It may find more than they do. */
function anyOf(kinds: typeof BINARY): RegExp {
  return new RegExp(`^(?:${kinds.map(([{ source }]) => source.slice(1)).join("|")})`, "is");
}

const [ANY_BINARY, ANY_MARKUP] = [anyOf(BINARY), anyOf(MARKUP)];

function refuse(kinds: typeof BINARY, head: string, file: string): void {
  const kind = kinds.find(([signature]) => signature.test(head));
  if (kind) throw new DataError("not-text", `This is ${kind[1]}. ${kind[2]}`, { file });
}

/** Throws a DataError that names the format, for raw bytes that begin as a known binary one does. */
export function refuseBinary(head: Buffer, file: string): void {
  if (!ANY_BINARY.test(head.toString("latin1", 0, SHORT_SIGNATURE_BYTES))) return;
  refuse(BINARY, head.toString("latin1", 0, SIGNATURE_BYTES), file);
}

/** The same for bytes in UTF-8 or a code page: markup, and binary data of no known format. */
export function refuseOtherText(head: Buffer, origin: Origin): void {
  const file = origin.name;
  const text = head.toString("latin1", 0, SIGNATURE_BYTES);
  if (ANY_MARKUP.test(text)) refuse(MARKUP, text, file);
  const controls = text.match(CONTROL)?.length ?? 0;
  if (controls > 4 && controls > text.length / 25) {
    const message = `This is binary data, not CSV or JSON. If it is text in an unusual encoding, set ${optionName(origin, "encoding")}.`;
    throw new DataError("not-text", message, { file });
  }
}
