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
  const nodes = NodeCode.of(record);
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
  /** Most columns are never looked into, so the expression for a node is made only when it is asked for. */
  constructor(
    private readonly record: RecordCode,
    private readonly find: () => Js,
  ) {}

  get node(): Js {
    return this.find();
  }

  private get nodes(): NodeCode {
    return NodeCode.of(this.record);
  }

  get isPresent(): Js {
    return `${this.nodes.nested}.isPresent(${this.node})`;
  }

  get count(): Js {
    return `${this.nodes.nested}.count(${this.node})`;
  }

  member(key: string, generic: Js, missingIsNull: boolean): Slot | undefined {
    const found = this.nodes.member(this.node, key);
    if (!found) return undefined;
    const node = this.record.code.variable("node", found);
    if (!missingIsNull) this.record.code.line(`if (${node} === ${MISSING}) ${node} = ${UNKNOWN};`);
    return nodeSlot(this.record, node, generic);
  }

  has(key: string, generic: Js): Js | undefined {
    const found = this.nodes.member(this.node, key);
    return found && `${this.node} === ${UNKNOWN} ? ${generic} : ${found} > ${MISSING}`;
  }

  unlessItHas(key: string, generic: Js): Slot | undefined {
    const found = this.nodes.member(this.node, key);
    return found ? nodeSlot(this.record, `${found} > ${MISSING} ? ${UNKNOWN} : ${this.node}`, generic) : undefined;
  }

  item(position: number, generic: Js): Slot {
    return nodeSlot(this.record, `${this.nodes.nested}.item(${this.node}, ${position})`, generic);
  }

  ifList(write: (forEach: (writeRound: (item: Slot) => void) => void) => void): void {
    const { code } = this.record;
    const list = code.settled(this.node, "list");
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
  return { json: new NodeView(record, () => NodeCode.of(record).root(cell)), asNumber };
}
