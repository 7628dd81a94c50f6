import { instantiate } from "../../../values/bytes/web-assembly";
import binary from "./columns.wat";

/** What each stretch of the memory has to spare. */
export const SPARE_BYTES = 16;
/** Only the pages that are touched take memory. */
const FIRST_SIZE = 32 << 20;

/** The exports of columns.wat, which describes them. None may be called with no rows or values. */
export interface ColumnLoops {
  readonly count: { readonly value: number };
  readonly least: { readonly value: number };
  readonly greatest: { readonly value: number };
  gather(cursors: number, rows: number, width: number, levels: number, out: number): number;
  // biome-ignore format: grouped as in columns.wat
  dictionary(
    at: number, end: number, width: number, most: number, seed: bigint,
    slots: number, mask: number, indexes: number, out: number,
  ): number;
  compress(start: number, end: number, table: number, out: number): number;
  extremes(at: number, end: number, width: number): void;
  pack(at: number, count: number, size: number, bits: number, out: number): number;
}

export interface Workspace {
  readonly loops: ColumnLoops;
  readonly bytes: Buffer;
  readonly words: DataView;
}

let shared: Workspace | undefined;

/** Memory of at least this size. All writers share it, so nothing in it lasts past an `await`. */
export function workspaceOf(size: number): Workspace {
  if (shared && shared.bytes.length >= size) return shared;
  const instance = instantiate(binary, Math.max(2 * size, FIRST_SIZE));
  if (!instance) throw new Error("Parquet cannot be written by a Node without WebAssembly");
  const { buffer, exports } = instance;
  shared = { loops: exports as ColumnLoops, bytes: Buffer.from(buffer), words: new DataView(buffer) };
  return shared;
}
