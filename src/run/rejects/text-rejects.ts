// Most rejects of a CSV file have just its fields, all of them text, and differ only in those and in their line. One
// search takes such a line apart, at a fraction of the cost of parsing it as any reject.

const TEXT = String.raw`[^"\\]*(?:\\.[^"\\]*)*`;
/** Beyond these, a search could run out of room. */
const MOST = { keys: 500, length: 64 << 10 };

export interface TextReject {
  readonly line: string;
  /** All that it says besides its line and its record. */
  readonly kind: string;
  /** For each key, its text as JSON spells it between the quotes. */
  readonly spelt: readonly string[];
}

export function unspelt(text: string): string {
  return text.includes("\\") ? JSON.parse(`"${text}"`) : text;
}

/** Returns what takes apart a line whose record has text under these keys, in this order. It gives nothing for another. */
export function textRejectReader(keys: readonly string[]): (json: string) => TextReject | undefined {
  if (keys.length === 0 || keys.length > MOST.keys) return () => undefined;
  const members = keys.map((key) => `${JSON.stringify(key).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}:"(${TEXT})"`);
  const why = `"step":"${TEXT}","reason":"${TEXT}"`;
  const pattern = new RegExp(String.raw`^\{"line":(\d+),(${why}),"record":\{${members.join()}\}(.*)$`, "s");
  return (json) => {
    const found = json.length > MOST.length ? null : pattern.exec(json);
    return found ? { line: found[1], kind: found[2] + found[keys.length + 3], spelt: found.slice(3, -1) } : undefined;
  };
}
