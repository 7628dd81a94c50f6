// The generated code that takes the items of a list, and declared columns from each.

import { excerpt } from "../../diagnostics/wording";
import type { Js } from "../../engine/emit/code";
import { type BytesView, decimalSlot, isNaNJs, type Slot } from "../../engine/emit/slot";
import { ANY, type Type } from "../../engine/types";
import { readerFor } from "../../formats/cells/cell-reader";
import { headingOf, looseName } from "../../formats/cells/find-columns";
import type { DeclaredColumn, InputOptions } from "../../formats/input";
import { MISSING, UNKNOWN } from "../../formats/json/nodes";
import type { NoteGuess } from "../../formats/read-log";
import { Context } from "../../values/context";
import { Decimal } from "../../values/decimal";
import { fail } from "../../values/fault";
import { describeKind, kindOf, type Value } from "../../values/value";
import { guessCounter } from "./item-guesses";
import { NodeCode } from "./node-code";
import { nodeSlot } from "./read-members";
import type { RecordCode } from "./record-code";

type ReadingOptions = Omit<InputOptions, "name">;

function itemsIn(value: Value): readonly Value[] {
  if (value === null) return [];
  if (Array.isArray(value)) return value;
  const message = `Only a list can be exploded, and this is ${describeKind(value)}`;
  return fail("not-a-list", message, message);
}

/** As with a file's headings, a key may differ from the column's name in case and spacing. */
function entryOf(item: Value, key: string): Value | undefined {
  if (item === null) return undefined;
  if (!(item instanceof Context)) return fail("type", `The item is ${describeKind(item)}, which has no \`${key}\``);
  const exact = item.get(key);
  if (exact !== undefined) return exact;
  const [alike, other] = item.keys.filter((each) => looseName(each) === looseName(key));
  if (other !== undefined)
    fail("type", `The item has both ${excerpt(alike)} and ${excerpt(other)}. Say which with \`from\``);
  return alike === undefined ? undefined : item.get(alike);
}

/** Gives an item's entry the declared type, as a JSON record's member gets it. */
function converter(column: DeclaredColumn, input: ReadingOptions, note: NoteGuess): (entry: Value) => Value {
  const { type } = column;
  const options = { ...input, name: "" };
  const reader = readerFor(column, { point: input.decimalSeparator ?? "." }, options);
  // With no sample to go by, a comma is only read where it can mean one thing.
  const commaReader = readerFor(column, { point: input.decimalSeparator }, options);
  const converted = (value: Value): Value => {
    if (value === null || type === "any" || (kindOf(value) === type && type !== "string")) return value;
    if (value instanceof Decimal && type === "integer") {
      return value.isInteger() ? value.round(0, "down") : fail("type", `${value} is not an integer`);
    }
    if (Array.isArray(value) || value instanceof Context)
      fail("type", "The value is nested, which needs the type `any`");
    const text = value.toString();
    const chosen = text.includes(",") ? commaReader : reader;
    const read = chosen.read(text);
    if (read !== null) chosen.noteGuesses?.(text.trim(), note);
    return read;
  };
  return (entry) =>
    converted(entry) ?? column.default ?? (column.required ? fail("required", "A value is required") : null);
}

/** A list whose items are read in a loop. Where it is still the input's JSON, they are read from their bytes. */
export class ItemsCode {
  /** The number of items. */
  readonly count: Js;
  /** The items as values. They are built only if something needs them. */
  private readonly values: Js;
  /** Variables for the nodes of the list and of its current item. Absent where the list is never read from bytes. */
  private readonly nodes: { readonly list: Js; readonly item: Js } | undefined;

  constructor(
    private readonly record: RecordCode,
    { boxed, json }: Slot,
  ) {
    const { code } = record;
    this.values = code.lazy(code.call(itemsIn, "itemsIn", boxed));
    this.nodes = json && { list: json.node(), item: code.variable("item", String(UNKNOWN)) };
    this.count = code.variable("count", this.nodes ? new NodeCode(record).count(this.nodes.list) : "-1");
    code.line(`if (${this.count} < 0) ${this.count} = ${this.values}.length;`);
  }

  /** Call once in each round, before anything is asked of its item. The rounds may begin at any position from 1. */
  enter(position: Js): Slot {
    const { record, nodes } = this;
    const general = `(${this.values}[${position} - 1] ?? null)`;
    if (!nodes) return { type: ANY, boxed: record.code.variable("item", general) };
    const [{ code }, { list, item }, nodeCode] = [record, nodes, new NodeCode(record)];
    code.block(`if (${item} === ${UNKNOWN})`, () => code.line(`${item} = ${nodeCode.item(list, position)};`));
    code.line(`else ${item} = ${nodeCode.next(item)};`);
    return nodeSlot(record, item, general);
  }

  /** A declared column of that item, which is null where the list has none. `found` counts the items that have its key. */
  column(item: Slot, column: DeclaredColumn, type: Type, input: ReadingOptions, found: Float64Array): Slot {
    const { record } = this;
    const { code } = record;
    const key = headingOf(column);
    const count = record.detailCounter();
    const convert = converter(column, input, (kind, mark) => count(guessCounter(column, kind, mark)));
    const fromItem = (value: Value): Value => {
      const entry = entryOf(value, key);
      if (entry !== undefined) found[0]++;
      return convert(entry ?? null);
    };
    const checked = (value: Js): Js => `(${record.enterColumn(column.name)}, ${value})`;
    const general = `${this.count} === 0 ? null : ${code.call(fromItem, "entry", item.boxed)}`;
    if (!item.json || !NodeCode.canFind(key)) return { type, boxed: code.variable("entry", checked(general)) };

    const nodes = new NodeCode(record);
    const { nested, cells } = nodes;
    const object = item.json.node();
    const node = nodes.member(object, key);
    code.line(`if (${node} > ${MISSING}) ${code.constant(found, "found")}[0]++;`);
    const converted = code.call(convert, "convert", `${nested}.value(${node})`);
    // An item that lacks the key need not be built to see that it has no other spelling of it.
    const loose = looseName(key);
    const isAbsent = /^[!-~]*[a-z\d][!-~]*$/.test(loose)
      ? `${node} === ${MISSING} && !${nested}.mayHaveAlike(${object}, ${code.constant(loose, "name")})`
      : "false";
    const other = checked(`${node} > ${MISSING} || ${isAbsent} ? ${converted} : ${general}`);
    if (column.type === "integer" || column.type === "number") {
      const { units, scale } = nodes.decimal(node);
      const view =
        column.type === "integer" ? { units: `${scale} === 0 ? ${units} : NaN`, scale: 0 } : { units, scale };
      return decimalSlot(code, type, view, isNaNJs, other);
    }
    if (column.type !== "string" || input.nulls?.some(Boolean)) return { type, boxed: code.variable("entry", other) };
    const [start, end] = [0, 1].map((side) => `${cells}.bounds[2 * ${node} + ${side}]`);
    const isPlain = code.variable("plain", `${nodes.isText(node)} && ${start} < ${end}`);
    const unusual = code.variable("entry", `${isPlain} ? null : ${other}`);
    const emit = (): BytesView => ({
      words: `${cells}.words`,
      start: code.variable("start", `${isPlain} ? ${start} : 0`),
      end: code.variable("end", `${isPlain} ? ${end} : -1`),
    });
    return {
      type,
      boxed: code.lazy(`${isPlain} ? ${cells}.text(${node}) : ${unusual}`),
      bytes: { size: 1, unsure: `(!${isPlain})`, emit },
    };
  }
}
