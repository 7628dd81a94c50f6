// The generated code for what lies within a cell of nested JSON, such as `customer.address.city` or the items of a list.
// It reads the bytes, and builds no value but one that a rule needs whole.
import type { Js } from "../../engine/emit/code";
import type { BytesView, JsonView, Slot } from "../../engine/emit/slot";
import { ANY, NUMBER as NUMBER_TYPE, orNull } from "../../engine/types";
import { NUMBER } from "../../formats/batch";
import { MISSING, UNKNOWN } from "../../formats/json/nodes";
import { NodeCode } from "./node-code";
import type { RecordCode } from "./record-code";

/** The value at a node. `generic` is evaluated in its place where that is UNKNOWN. */
export function nodeSlot(record: RecordCode, found: Js, generic: Js | undefined): Slot {
  const { code } = record;
  const nodes = new NodeCode(record);
  const { nested, cells } = nodes;
  const node = code.settled(found, "node");
  const value = `${nested}.value(${node})`;
  const other = generic && code.variable("entry", `${node} === ${UNKNOWN} ? ${generic} : null`);
  const boxed = code.lazy(other ? `${node} === ${UNKNOWN} ? ${other} : ${value}` : value);
  const emit = (): BytesView => {
    const end = code.variable("end", `${nodes.isText(node)} ? ${cells}.bounds[2 * ${node} + 1] : -1`);
    return { words: `${cells}.words`, start: code.variable("start", `${cells}.bounds[2 * ${node}]`), end };
  };
  return {
    type: ANY,
    boxed,
    bytes: { size: 1, unsure: `(!${nodes.isText(node)})`, emit },
    asNumber: () => ({ type: orNull(NUMBER_TYPE), decimal: nodes.decimal(node), boxed }),
    json: new NodeView(record, () => node),
  };
}

class NodeView implements JsonView {
  constructor(
    private readonly record: RecordCode,
    readonly node: () => Js,
  ) {}

  /** Most columns are never looked into, and the run then has no NestedCells. */
  private get nodes(): NodeCode {
    return new NodeCode(this.record);
  }

  isPresent(): Js {
    return this.nodes.isPresent(this.node());
  }

  count(): Js {
    return this.nodes.count(this.node());
  }

  member(key: string, generic: Js, missingIsNull: boolean): Slot | undefined {
    if (!NodeCode.canFind(key)) return undefined;
    const node = this.nodes.member(this.node(), key);
    if (!missingIsNull) this.record.code.line(`if (${node} === ${MISSING}) ${node} = ${UNKNOWN};`);
    return nodeSlot(this.record, node, generic);
  }

  has(key: string, generic: Js): Js | undefined {
    if (!NodeCode.canFind(key)) return undefined;
    const node = this.nodes.member(this.node(), key);
    return `${node} === ${UNKNOWN} ? ${generic} : ${node} > ${MISSING}`;
  }

  unlessItHas(key: string, generic: Js): Slot | undefined {
    if (!NodeCode.canFind(key)) return undefined;
    const node = this.node();
    return nodeSlot(this.record, `${this.nodes.member(node, key)} > ${MISSING} ? ${UNKNOWN} : ${node}`, generic);
  }

  item(position: number, generic: Js): Slot {
    const { nodes, record } = this;
    const list = this.node();
    const fromStart = position >= 0 ? String(position) : `${nodes.count(list)} - ${-position - 1}`;
    return nodeSlot(record, nodes.item(list, record.code.settled(fromStart, "position")), generic);
  }

  ifList(write: (forEach: (writeRound: (item: Slot) => void) => void) => void): void {
    const { code } = this.record;
    const list = this.node();
    const end = code.variable("end", this.nodes.endOfItems(list));
    const forEach = (writeRound: (item: Slot) => void): void => {
      const item = code.variable("item");
      code.block(`for (${item} = ${list} + 1; ${item} < ${end}; ${item} = ${this.nodes.next(item)})`, () =>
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
  const asNumber = (): Slot => {
    const units = code.variable("units", `${cells}.tags[${cell}] === ${NUMBER} ? ${cells}.units(${cell}, 0) : NaN`);
    return { type: orNull(NUMBER_TYPE), decimal: { units, scale: code.variable("scale", `${cells}.scale`) }, boxed };
  };
  return { json: new NodeView(record, () => new NodeCode(record).root(cell)), asNumber };
}
