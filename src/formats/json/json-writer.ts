import { wordsOf } from "../../engine/text-index";
import { OutputBytes } from "../../values/bytes/output-bytes";
import { Context, type Shape } from "../../values/context";
import { Decimal } from "../../values/decimal";
import { allowNesting, spend } from "../../values/evaluation";
import { CalendarDate, DateTime, TimeOfDay } from "../../values/temporal";
import { RuleFunction, type Value } from "../../values/value";
import { ABSENT, FAULTY, FORM, NESTED, SPECIAL, TEXT } from "../batch";
import { BACKSLASH, COMMA, QUOTE } from "../bytes/ascii";
import type { CellBytes } from "../cell-bytes";
import { compact, compacted } from "../write/cell-json";
import { writable } from "../write/writable";

/** The bytes `,"key":`. Every member is written with a comma, and an object's first is then turned into its brace. */
export class MemberKey {
  readonly words: DataView;
  readonly length: number;

  constructor(key: string) {
    const text = `,${JSON.stringify(key)}:`;
    this.words = wordsOf(text);
    this.length = Buffer.byteLength(text);
  }
}

export class JsonWriter extends OutputBytes {
  private readonly shapes = new WeakMap<Shape, readonly MemberKey[] | "seen">();

  constructor(private readonly cells: CellBytes) {
    super();
  }

  key(at: number, key: MemberKey): number {
    return this.copy(at, key.words, 0, key.length);
  }

  /** Closes the members or items written from `start` on. */
  close(start: number, end: number, bracket: number): number {
    this.reserve(end, 2);
    const at = end === start ? end + 1 : end;
    this.bytes[start] = bracket;
    this.bytes[at] = bracket + 2;
    return at + 1;
  }

  /** Cells that follow one another, as members. A key that a JSON record lacks stays out. */
  copyMembers(start: number, first: number, keys: readonly MemberKey[]): number {
    const { tags, batch } = this.cells;
    let at = start;
    for (let index = 0; index < keys.length; index++) {
      if (tags[first + index] !== ABSENT || !batch.traits.openKeys)
        at = this.cell(this.key(at, keys[index]), first + index);
    }
    return at;
  }

  cell(at: number, cell: number): number {
    const { words, bounds, tags, batch } = this.cells;
    const tag = tags[cell];
    const form = tag & FORM;
    // What was valid inside a JSON string still is.
    if (form === TEXT && ((tag & SPECIAL) === 0 || batch.traits.escapes === "json")) {
      return this.quoted(at, words, bounds[2 * cell], bounds[2 * cell + 1]);
    }
    if (form === TEXT || form === FAULTY) return this.string(at, this.cells.text(cell));
    if (form === ABSENT) return this.text(at, "null");
    if (form === NESTED && (tag & SPECIAL) !== 0) {
      const length = compact(batch.bytes, bounds[2 * cell], bounds[2 * cell + 1]);
      return this.copy(at, compacted.words, 0, length);
    }
    return this.copy(at, words, bounds[2 * cell], bounds[2 * cell + 1]);
  }

  /** Text from its bytes, or -1 where it needs escapes. */
  plainText(at: number, source: DataView, start: number, end: number): number {
    for (let from = start; from < end; from++) {
      const byte = source.getUint8(from);
      if (byte < 0x20 || byte === QUOTE || byte === BACKSLASH) return -1;
    }
    return this.quoted(at, source, start, end);
  }

  private quoted(at: number, source: DataView, start: number, end: number): number {
    this.bytes[at] = QUOTE;
    const after = this.copy(at + 1, source, start, end);
    this.bytes[after] = QUOTE;
    return after + 1;
  }

  string(at: number, text: string): number {
    const { length } = text;
    this.reserve(at, length);
    const { bytes } = this;
    bytes[at] = QUOTE;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x20 || code > 0x7f || code === QUOTE || code === BACKSLASH)
        return this.text(at, JSON.stringify(text));
      bytes[at + 1 + index] = code;
    }
    bytes[at + 1 + length] = QUOTE;
    return at + length + 2;
  }

  /** Puts quotes around what was written from `at + 1` to `end`. */
  enclose(at: number, end: number): number {
    this.bytes[at] = QUOTE;
    this.bytes[end] = QUOTE;
    return end + 1;
  }

  value(at: number, value: Value, depth: number = 0): number {
    if (typeof value === "string") {
      // A list can hold one long text many times.
      if (depth > 0 && value.length > 64) spend(value.length >> 4);
      return this.string(at, value);
    }
    if (value === null) return this.text(at, "null");
    if (typeof value === "boolean") return this.boolean(at, value);
    if (value instanceof Decimal && !Number.isNaN(value.units))
      return this.decimal(at, value.units, value.scale, false);
    if (value instanceof Context) return this.context(at, value, depth);
    if (Array.isArray(value)) return this.list(at, value, depth);
    if (value instanceof CalendarDate) return this.enclose(at, this.date(at + 1, value.days));
    if (value instanceof DateTime || value instanceof TimeOfDay)
      return this.enclose(at, this.clockValue(at + 1, value));
    writable(value);
    const text = value.toString();
    if (text.length > 64) spend(text.length >> 4);
    return value instanceof Decimal ? this.text(at, text) : this.string(at, text);
  }

  private list(start: number, items: readonly Value[], depth: number): number {
    allowNesting(depth);
    spend(items.length);
    let at = start;
    for (const item of items) {
      this.bytes[at] = COMMA;
      at = this.value(at + 1, item instanceof RuleFunction ? null : item, depth + 1);
    }
    return this.close(start, at, 0x5b);
  }

  private context(start: number, { shape, values }: Context, depth: number): number {
    allowNesting(depth);
    spend(values.length);
    let keys = this.shapes.get(shape);
    // A shape that is met only once is not worth its keys' bytes.
    if (keys === undefined) this.shapes.set(shape, "seen");
    else if (keys === "seen") {
      keys = shape.keys.map((key) => new MemberKey(key));
      this.shapes.set(shape, keys);
    }
    let at = start;
    for (let index = 0; index < values.length; index++) {
      if (values[index] instanceof RuleFunction) continue;
      at = keys ? this.key(at, keys[index]) : this.text(at, `,${JSON.stringify(shape.keys[index])}:`);
      at = this.value(at, values[index], depth + 1);
    }
    return this.close(start, at, 0x7b);
  }

  fixedValue(at: number, value: Value, places: number): number {
    return this.text(at, (writable(value, places) as Decimal | null)?.toFixed(places) ?? "null");
  }
}
