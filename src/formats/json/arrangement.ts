import { COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE } from "../bytes/ascii";
import type { Origin } from "../input";
import type { Remedy } from "../warning";
import { BROKEN, Tokens } from "./tokens";
import type { Window } from "./window";

/**
 * How a file holds its records. Only in `lines` can reading go on after broken JSON, because only there is it certain where the next record begins.
 * An input that begins with an object counts as `lines` unless that object spans lines or shares its line.
 */
export type Arrangement = "lines" | "values" | "array";

/** As the summary shows them. */
export const ARRANGEMENT_NAMES: Readonly<Record<Arrangement, string>> = {
  lines: "JSON Lines",
  values: "JSON values",
  array: "JSON array",
};

export const HEAD_BYTES = 64 << 10;
const PATH_DEPTH = 6;
const ARRAY_OF_OBJECTS = /^\[\s*[{\]]|^\[[ \t]*[\r\n]/;
/** Such as `[1,2]` or `[INFO] started` above further lines: a bad first record, and not the start of an array. */
const BRACKETED_LINE = /^[^\r\n]*[^\s,[][ \t]*[\r\n]+[{[]/;

/** Whether `detectArrangement` needs more than the window has. It then needs HEAD_BYTES. */
export function needsHead(window: Window): boolean {
  return window.bytes[window.at] === OPEN_ARRAY && !ARRAY_OF_OBJECTS.test(headOf(window));
}

/** The window stands at the input's first token. */
export function detectArrangement(window: Window): Arrangement {
  if (window.bytes[window.at] !== OPEN_ARRAY) return "lines";
  return needsHead(window) && BRACKETED_LINE.test(headOf(window)) ? "lines" : "array";
}

function headOf({ bytes, at, length }: Window): string {
  return bytes.toString("latin1", at, Math.min(length, at + HEAD_BYTES));
}

/** Whether a broken record, given up to where it broke, goes on in its second line as pretty-printed JSON does. */
export function looksPrettyPrinted(text: string): boolean {
  const [, second = ""] = text.split(/[\r\n]+/, 2);
  return /^\s+[^\s{]|^"/.test(second) || second.trimEnd().endsWith(",");
}

/** The keys that lead to the longest array of objects inside the object at `start`, which may be cut short. */
export function likelyPath(bytes: Buffer, start: number, nesting: number): string | undefined {
  const tokens = new Tokens(nesting);
  tokens.attach(bytes);
  let best: { path: string; size: number } | undefined;
  const search = (object: number, keys: readonly string[]): void => {
    for (let at = tokens.space(object + 1); bytes[at] === QUOTE; at = tokens.space(at + 1)) {
      const keyEnd = tokens.string(at);
      if (keyEnd === BROKEN) return;
      const path = [...keys, tokens.text(at, keyEnd)];
      const value = tokens.space(tokens.space(keyEnd) + 1);
      const end = tokens.value(value, 0);
      const size = (end === BROKEN ? tokens.brokenAt : end) - value;
      const holdsObjects = bytes[value] === OPEN_ARRAY && bytes[tokens.space(value + 1)] === OPEN_OBJECT;
      if (holdsObjects && size > (best?.size ?? 0)) best = { path: path.join("."), size };
      if (bytes[value] === OPEN_OBJECT && path.length < PATH_DEPTH) search(value, path);
      if (end === BROKEN) return;
      at = tokens.space(end);
      if (bytes[at] !== COMMA) return;
    }
  };
  if (bytes[start] === OPEN_OBJECT) search(start, []);
  return best?.path;
}

export function pathAdvice(path: string, { section = "input" }: Origin): string {
  return `If the records are those under \`${path}\`, set \`path: ${path}\` in \`${section}\`.`;
}

/** The same advice as data. */
export function pathRemedy(path: string | undefined): Remedy {
  return path === undefined ? {} : { option: "path", value: path };
}
