// Generated code that packs values into bytes and reads them back, without boxing them where it can.
import type { ByteBuffer } from "../../values/bytes/byte-buffer";
import {
  PACKED_DECIMAL,
  PACKED_HEAD,
  PACKED_TEXT,
  packBytes,
  packDate,
  packDecimal,
  packValue,
  unpackValue,
} from "../../values/bytes/packed";
import type { Type } from "../types";
import type { Code, Js } from "./code";
import type { Emitter } from "./emitter";
import { type BytesView, decimalSlot, isNaNJs, type Slot } from "./slot";

/** A way of writing values as bytes, with a function for each view that a slot may have. */
export interface ByteEncoding {
  decimal(into: ByteBuffer, at: number, units: number, scale: number): number;
  date(into: ByteBuffer, at: number, days: number): number;
  text(into: ByteBuffer, at: number, source: DataView, start: number, end: number): number;
}

/** An expression that writes the slot into `into` at `at`, and gives the position after. `general` does so boxed. */
export function encodeSlot(code: Code, encoding: ByteEncoding, into: Js, at: Js, slot: Slot, general: Js): Js {
  const { decimal, days, bytes, type } = slot;
  if (decimal) {
    const quick = code.call(encoding.decimal, "writeDecimal", into, at, decimal.units, decimal.scale);
    return `(${isNaNJs(decimal.units)} ? ${general} : ${quick})`;
  }
  if (days && type.kind === "date") {
    return `(${isNaNJs(days)} ? ${general} : ${code.call(encoding.date, "writeDate", into, at, days)})`;
  }
  if (!bytes) return general;
  const { words, start, end } = bytes.emit();
  return `(${end} < 0 ? ${general} : ${code.call(encoding.text, "writeText", into, at, words, start, end)})`;
}

const PACKING: ByteEncoding = { decimal: packDecimal, date: packDate, text: packBytes };

/** An expression that packs the slot. `boxed` stands in for the slot's own, where a boxed value must be checked. */
export function packSlot(code: Code, into: Js, at: Js, slot: Slot, boxed: Js = slot.boxed): Js {
  return encodeSlot(code, PACKING, into, at, slot, code.call(packValue, "packValue", into, at, boxed));
}

/** The value that is packed in the ByteBuffer `from` at the variable `at`. */
export function unpackedSlot({ code, specialise }: Emitter, type: Type, from: Js, at: Js): Slot {
  const general = code.call(unpackValue, "unpackValue", from, at);
  const tag = `${from}.bytes[${at}]`;
  if (specialise && type.kind === "number") {
    const units = `${tag} === ${PACKED_DECIMAL} ? ${from}.words.getFloat64(${at} + 1, true) : NaN`;
    return decimalSlot(code, type, { units, scale: `${from}.bytes[${at} + 9]` }, isNaNJs, general);
  }
  const slot = { type, boxed: code.lazy(general) };
  if (!specialise || type.kind !== "string") return slot;
  const unsure = `(${tag} !== ${PACKED_TEXT})`;
  const emit = (): BytesView => {
    const start = code.variable("start", `${at} + ${PACKED_HEAD}`);
    const end = code.variable("end", `${unsure} ? -1 : ${start} + ${from}.words.getInt32(${at} + 1, true)`);
    return { words: `${from}.words`, start, end };
  };
  return { ...slot, bytes: { size: 1, unsure, emit } };
}
