import type { Parser } from "../../parsimmon";
import { token } from "../../syntax";

const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(0[\da-fA-F]{5}|10[\da-fA-F]{4})|(["'\\nrt]))/g;
const CONTROLS: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** Any other backslash stays, so that a pattern can be written `"\d+"`. */
export function unescaped(quoted: string): string {
  const text = quoted.slice(1, -1);
  if (!text.includes("\\")) return text;
  return text.replace(ESCAPE, (_, unit: string | undefined, point: string | undefined, sign: string | undefined) =>
    sign === undefined ? String.fromCodePoint(Number.parseInt(unit ?? point ?? "", 16)) : (CONTROLS[sign] ?? sign),
  );
}

export const text: Parser<string> = token(/"[^"\\]*(?:\\.[^"\\]*)*"/s, "text in double quotes").map(unescaped);
