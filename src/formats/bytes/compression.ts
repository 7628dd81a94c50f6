import { DataError } from "../../diagnostics/errors";
import { grouped } from "../../diagnostics/wording";
import { INPUT_LIMITS, type InputOptions } from "../input";
import type { ByteSource } from "../source";
import type { Lookahead } from "./lookahead";
import type { RandomAccess } from "./random-access";

export type Unpacked =
  /** Closing it closes the source that it came from. `member` is its name in an archive. */
  | { readonly source: ByteSource; readonly member?: string }
  /** The wrapping is part of a format, as the zip of a workbook is. This is the whole file, as it was. */
  | { readonly file: RandomAccess };

/** A wrapping around one file of any format. It is recognised by its signature, whatever the file is called. */
export interface Compression {
  readonly name: string;
  /** In lower case, without the dot. */
  readonly extensions: readonly string[];
  recognises(head: Buffer): boolean;
  unpack(source: Lookahead, options: InputOptions): Unpacked | Promise<Unpacked>;
  /** Unpacks a whole file at once, to fewer than `most` bytes. Undefined leaves it to `unpack`, which says what is wrong. */
  unpackSmall?(file: Buffer, most: number): Buffer | undefined;
}

/** Up to this size nothing is refused for its ratio, since a small file may be very regular. */
const ALWAYS_UNPACKED = 256 << 20;

/** Throws a DataError where `what`, of `packed` bytes, unpacks to more than the limits allow. */
export function checkUnpackedSize(what: string, size: number, packed: number, { name, limits }: InputOptions): void {
  const bytes = limits?.unpackedBytes ?? INPUT_LIMITS.unpackedBytes;
  const ratio = limits?.unpackedRatio ?? INPUT_LIMITS.unpackedRatio;
  if (size <= bytes && size <= Math.max(ALWAYS_UNPACKED, ratio * packed)) return;
  const [amount, key] =
    size > bytes ? [`${grouped(bytes)} bytes`, "unpackedBytes"] : [`${grouped(ratio)} times its size`, "unpackedRatio"];
  const message = `${what} unpacks to more than ${amount}. If that is meant, raise \`limits.${key}\`.`;
  throw new DataError("limit", message, { file: name });
}
