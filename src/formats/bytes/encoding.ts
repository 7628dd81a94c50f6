import { isAscii, isUtf8 } from "node:buffer";
import { DataError } from "../../diagnostics/errors";
import { type Origin, optionName } from "../input";
import type { Encoding } from "../source";
import type { InputWarning } from "../warning";
import { iconvKnows, WINDOWS_1252 } from "./code-page";
import { looksWestern, UTF8_CHARACTER } from "./western-text";

export const UTF_8 = "utf-8";

export type { Encoding };

const MARKS: readonly (readonly [string, string])[] = [
  ["\xef\xbb\xbf", UTF_8],
  ["\xff\xfe\0\0", "utf-32le"],
  ["\0\0\xfe\xff", "utf-32be"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

/** How many bytes at the end begin a UTF-8 character that they do not finish. */
export function unfinishedTail(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
  }
  return 0;
}

/** Digits, separators and line ends have a zero byte on one side in UTF-16, whatever the script around them. */
function unmarkedWide(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  const start = head.subarray(0, 4096);
  const zeros = [0, 0, 0, 0];
  for (let at = 0; at < start.length; at++) if (start[at] === 0) zeros[at & 3]++;
  const mostly = (place: number): boolean => zeros[place] > start.length / 4.5;
  if (mostly(2) && mostly(3) && zeros[0] < start.length / 40) return "utf-32le";
  if (mostly(0) && mostly(1) && zeros[3] < start.length / 40) return "utf-32be";
  const [even, odd] = [zeros[0] + zeros[2], zeros[1] + zeros[3]];
  if (Math.max(even, odd) < Math.max(2, start.length / 25)) return undefined;
  return odd > 4 * even ? "utf-16le" : even > 4 * odd ? "utf-16be" : undefined;
}

/** UTF-8 with a few stray bytes stays UTF-8, and the records that hold them are bad. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString("latin1");
  const rest = text.replace(UTF8_CHARACTER, "");
  return text.length - rest.length >= (rest.match(/[\x80-\xff]/g)?.length ?? 0);
}

function standardName(given: string, head: Buffer): string {
  const name = given.toLowerCase().replace(/[-_ ]/g, "");
  if (/^utf8(?:sig|bom)?$/.test(name)) return UTF_8;
  if (/^(?:utf16|ucs2|unicode)$/.test(name)) return unmarkedWide(head) ?? "utf-16le";
  if (/^utf16[lb]e$/.test(name)) return `utf-16${name.slice(-2)}`;
  // Files labelled Latin-1 have € and curly quotes where that standard has control codes, and browsers read them so.
  return /^(?:latin1|iso88591|ansi)$/.test(name) ? WINDOWS_1252 : given.toLowerCase();
}

export function isKnownEncoding(given: string): boolean {
  const name = standardName(given, Buffer.alloc(0));
  return name === UTF_8 || name === WINDOWS_1252 || iconvKnows(name);
}

/** The encoding that `head` shows, and the length of its byte-order mark, which overrules `given`. */
export function detectEncoding(head: Buffer, isWhole: boolean, given?: string): { encoding: Encoding; mark: number } {
  const start = head[0] > 0 && head[0] < 0x80 ? "" : head.toString("latin1", 0, 4);
  const marked = start === "" ? undefined : MARKS.find(([bytes]) => start.startsWith(bytes));
  const known = marked?.[1] ?? (given === undefined ? unmarkedWide(head) : standardName(given, head));
  if (known) return { encoding: { name: known, basis: "known" }, mark: marked?.[0].length ?? 0 };

  const bytes = isWhole ? head : head.subarray(0, head.length - unfinishedTail(head));
  if (isAscii(bytes)) return { encoding: { name: UTF_8, basis: "ascii" }, mark: 0 };
  if (isUtf8(bytes) || isMostlyUtf8(bytes)) return { encoding: { name: UTF_8, basis: "known" }, mark: 0 };
  return { encoding: { name: WINDOWS_1252, basis: "assumed" }, mark: 0 };
}

function firstLineBeyondAscii(head: Buffer): number {
  const text = head.toString("latin1");
  return text.slice(0, text.search(/[\x80-\xff]/)).split(/\r\n?|\n/).length;
}

/** Throws a DataError where Windows-1252 was assumed and the text speaks against it. */
export function confirmEncoding({ basis }: Encoding, head: Buffer, origin: Origin): void {
  if (basis !== "assumed" || looksWestern(head)) return;
  const line = firstLineBeyondAscii(head);
  const message =
    `The text is not UTF-8, and does not read as Windows-1252. Set ${optionName(origin, "encoding")} to its code page, ` +
    "such as windows-1250, windows-1251, cp850, macintosh, shift_jis or gbk.";
  throw new DataError("encoding", message, { file: origin.name, line });
}

/** No bytes can prove a code page, and a stated one may be out of date once the sender has changed to UTF-8. */
export function encodingWarnings({ name, basis }: Encoding, head: Buffer, origin: Origin): InputWarning[] {
  if (name.startsWith("utf")) return [];
  const option = optionName(origin, "encoding");
  const line = firstLineBeyondAscii(head);
  if (basis === "assumed") {
    const message =
      `The text is not UTF-8, from line ${line} on, and was read as ${name}. ${option} confirms that, or names ` +
      "another code page with the same bytes, such as windows-1250 for Central Europe.";
    return [{ code: "assumed-encoding", message, line, option: "encoding" }];
  }
  const whole = head.subarray(0, head.length - unfinishedTail(head));
  if (!isUtf8(whole) || whole.toString("latin1").search(UTF8_CHARACTER) < 0) return [];
  const message = `Line ${line} looks like UTF-8, but was read as ${name}, as ${option} says. Its accented letters may be garbled.`;
  return [{ code: "other-encoding", message, line, option: "encoding" }];
}

export function describeEncoding({ name, basis }: Encoding): string {
  return basis === "assumed" ? `${name} (assumed)` : name;
}
