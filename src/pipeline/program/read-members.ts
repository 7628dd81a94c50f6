// The generated code for what lies within a cell of nested JSON, such as `customer.address.city` or the items of a list.
// It reads the bytes, and builds no value but one that a rule needs whole.
import type { Code, Js } from "../../engine/emit/code";
import type { BytesView, JsonView, Slot } from "../../engine/emit/slot";
import { ANY, NUMBER as NUMBER_TYPE, orNull } from "../../engine/types";
import { NUMBER } from "../../formats/batch";
import type { CellBytes } from "../../formats/cell-bytes";
import type { NestedCells } from "../../formats/json/nested-cells";
import { MISSING, NestedKey, UNKNOWN } from "../../formats/json/nodes";
import type { RecordCode } from "./record-code";

const nestedCells = new WeakMap<CellBytes, NestedCells>();

function nestedCellsOf({ runtime: { cells } }: RecordCode): NestedCells {
  const known = nestedCells.get(cells);
  if (known) return known;
  const loaded = require("../../formats/json/nested-cells") as typeof import("../../formats/json/nested-cells");
  const made = new loaded.NestedCells(cells);
  nestedCells.set(cells, made);
  return made;
}

/** The run's NestedCells, and the CellBytes of its nodes. */
export function nestedIn(record: RecordCode): { nested: Js; cells: Js } {
  const nested = nestedCellsOf(record);
  return { nested: record.code.constant(nested, "nested"), cells: record.code.constant(nested.cells, "nodes") };
}

/** `units` must leave the number's scale in `cells`. */
function numberIn(code: Code, cells: Js, units: Js, boxed: Js): Slot {
  const decimal = { units: code.variable("units", units), scale: code.variable("scale", `${cells}.scale`) };
  return { type: orNull(NUMBER_TYPE), decimal, boxed };
}

/** The value at a node. `generic` is evaluated in its place where that is UNKNOWN. */
export function nodeSlot(record: RecordCode, found: Js, generic: Js | undefined): Slot {
  const { code } = record;
  const { nested, cells } = nestedIn(record);
  const node = code.settled(found, "node");
  const value = `${nested}.value(${node})`;
  const other = generic && code.variable("entry", `${node} === ${UNKNOWN} ? ${generic} : null`);
  const boxed = code.lazy(other ? `${node} === ${UNKNOWN} ? ${other} : ${value}` : value);
  const emit = (): BytesView => {
    const end = code.variable("end", `${nested}.isText(${node}) ? ${cells}.bounds[2 * ${node} + 1] : -1`);
    return { words: `${cells}.words`, start: code.variable("start", `${cells}.bounds[2 * ${node}]`), end };
  };
  return {
    type: ANY,
    boxed,
    bytes: { size: 1, unsure: `(!${nested}.isText(${node}))`, emit },
    asNumber: () => numberIn(code, cells, `${nested}.units(${node})`, boxed),
    json: new NodeView(record, () => node),
  };
}

class NodeView implements JsonView {
  /** Most columns are never looked into, so the expression for a node is made only when it is asked for. */
  constructor(
    private readonly record: RecordCode,
    private readonly find: () => Js,
  ) {}

  get node(): Js {
    return this.find();
  }

  private call(method: keyof NestedCells, ...args: readonly (Js | number)[]): Js {
    return `${nestedIn(this.record).nested}.${method}(${args.join(", ")})`;
  }

  private findMember(key: string): Js | undefined {
    const wanted = NestedKey.of(key);
    return wanted && this.call("member", this.node, this.record.code.constant(wanted, "key"));
  }

  get isPresent(): Js {
    return this.call("isPresent", this.node);
  }

  get count(): Js {
    return this.call("count", this.node);
  }

  member(key: string, generic: Js, missingIsNull: boolean): Slot | undefined {
    const found = this.findMember(key);
    if (!found) return undefined;
    const node = this.record.code.variable("node", found);
    if (!missingIsNull) this.record.code.line(`if (${node} === ${MISSING}) ${node} = ${UNKNOWN};`);
    return nodeSlot(this.record, node, generic);
  }

  has(key: string, generic: Js): Js | undefined {
    const found = this.findMember(key);
    return found && `${this.node} === ${UNKNOWN} ? ${generic} : ${found} > ${MISSING}`;
  }

  unlessItHas(key: string, generic: Js): Slot | undefined {
    const found = this.findMember(key);
    return found ? nodeSlot(this.record, `${found} > ${MISSING} ? ${UNKNOWN} : ${this.node}`, generic) : undefined;
  }

  item(position: number, generic: Js): Slot {
    return nodeSlot(this.record, this.call("item", this.node, position), generic);
  }

  ifList(write: (forEach: (writeRound: (item: Slot) => void) => void) => void): void {
    const { code } = this.record;
    const list = code.settled(this.node, "list");
    const end = code.variable("end", this.call("endOfItems", list));
    const forEach = (writeRound: (item: Slot) => void): void => {
      const item = code.variable("item");
      code.block(`for (${item} = ${list} + 1; ${item} < ${end}; ${item} = ${this.call("next", item)})`, () =>
        code.forgetting(() => writeRound(nodeSlot(this.record, item, undefined))),
      );
    };
    code.block(`if (${end} !== 0)`, () => write(forEach));
  }
}

/** The views of a cell that may hold any JSON value, which `boxed` gives. */
export function jsonViews(record: RecordCode, field: number, boxed: Js): Pick<Slot, "json" | "asNumber"> {
  const { code, cells, traits, emitter } = record;
  if (!traits.typedCells || !emitter.specialise) return {};
  const cell = record.cell(field);
  return {
    json: new NodeView(record, () => `${nestedIn(record).nested}.root(${cell})`),
    asNumber: () =>
      numberIn(code, cells, `${cells}.tags[${cell}] === ${NUMBER} ? ${cells}.units(${cell}, 0) : NaN`, boxed),
  };
}
