import type { Value } from "../../values/value";
import { ABSENT, ESCAPED, FALSE, FAULTY, FORM, NESTED, NON_ASCII, NULL, NUMBER, SPECIAL, TEXT, TRUE } from "../batch";
import { OPEN_ARRAY, OPEN_OBJECT } from "../bytes/ascii";
import { CellBytes } from "../cell-bytes";
import { NO_FIELD } from "./gaps";
import { MISSING, type NestedKey, UNKNOWN } from "./nodes";
import { JSON_TRAITS } from "./traits";
import { unescapeInto } from "./unescape";
import { PADDING } from "./window";
import { MOST_CELLS, Workspace } from "./workspace";

// A node's links: where its key begins, the member before it, and for an array or object its last item and the node after all within it.
const KEY = 0;
const PREVIOUS = 1;
const LAST = 2;
const AFTER = 3;

const NO_BYTES = Buffer.alloc(PADDING);

/** The nodes where there is no WebAssembly: only UNKNOWN and MISSING. */
const NO_NODES = {
  bytes: NO_BYTES,
  nodeTags: new Uint8Array(2),
  nodeBounds: new Int32Array(4),
  nodeLinks: new Int32Array(8),
};

/**
 * Finds the values within a batch's nested cells, so that none has to be built but those that rules read. Each is a node,
 * and a node is a cell of `cells`. The JSON reader's scanner has made most nodes already; those of other cells are made
 * when they are first asked for. Whatever might fail to parse, or has a key with escapes, is UNKNOWN.
 */
export class NestedCells {
  readonly cells = new CellBytes();
  private links!: Int32Array;
  private workspace: Workspace | undefined;
  /** For the batches that bring no workspace. */
  private own: Workspace | undefined | "not needed yet" = "not needed yet";
  private loadedAt = -1;

  constructor(private readonly from: CellBytes) {}

  /** The node of one of the batch's cells. It is UNKNOWN unless the cell is an array or an object. */
  root(cell: number): number {
    const { from } = this;
    if (this.loadedAt !== from.loads) this.load();
    const { workspace } = this;
    if ((from.tags[cell] & FORM) !== NESTED || !workspace || cell >= MOST_CELLS) return UNKNOWN;
    const start = from.bounds[2 * cell];
    let node = workspace.roots[cell];
    if (node <= MISSING || node >= workspace.nodes || workspace.nodeBounds[2 * node] !== start)
      node = workspace.roots[cell] = workspace.addNodes(start);
    return this.links[4 * node + KEY] === 0 ? node : UNKNOWN;
  }

  private load(): void {
    const { batch, loads } = this.from;
    this.loadedAt = loads;
    // A copy of a batch has other bytes.
    let workspace = batch.workspace?.bytes === batch.bytes ? (batch.workspace as Workspace) : undefined;
    if (!workspace) {
      if (this.own === "not needed yet") this.own = Workspace.take(() => NO_FIELD);
      workspace = this.own?.load(batch.bytes, batch.length) ? this.own : undefined;
      workspace?.forgetNodes();
    }
    const { bytes, nodeTags: tags, nodeBounds: bounds, nodeLinks } = workspace ?? NO_NODES;
    tags[UNKNOWN] = FAULTY;
    tags[MISSING] = ABSENT;
    this.workspace = workspace;
    this.links = nodeLinks;
    this.cells.load({ ...batch, traits: JSON_TRAITS, bytes, bounds, tags });
  }

  /** Of two members with one key, the later counts. UNKNOWN unless `object` is one. */
  member(object: number, key: NestedKey): number {
    const { links } = this;
    const { words } = this.cells;
    if (!this.opensWith(object, OPEN_OBJECT)) return UNKNOWN;
    const { first, firstMask, rest } = key;
    for (let node = links[4 * object + LAST]; node !== 0; node = links[4 * node + PREVIOUS]) {
      let at = links[4 * node + KEY];
      if (((words.getInt32(at, true) ^ first) & firstMask) !== 0) continue;
      let word = 0;
      for (; word < rest.length; word += 2) {
        at += 4;
        if (((words.getInt32(at, true) ^ rest[word]) & rest[word + 1]) !== 0) break;
      }
      if (word === rest.length) return node;
    }
    return MISSING;
  }

  private opensWith(node: number, bracket: number): boolean {
    const { tags, bytes, bounds } = this.cells;
    return (tags[node] & FORM) === NESTED && bytes[bounds[2 * node]] === bracket;
  }

  /** Whether the node is something that no dialect takes for null, as one does an empty list. */
  isPresent(node: number): boolean {
    const value = this.endOfItems(node) > node + 1 ? node + 1 : node;
    return (this.cells.tags[value] & FORM) <= FALSE || this.opensWith(value, OPEN_OBJECT);
  }

  /** A list's items are the nodes from `list + 1` up to this one, by `next`. It is 0 unless `list` is one. */
  endOfItems(list: number): number {
    return this.opensWith(list, OPEN_ARRAY) ? this.links[4 * list + AFTER] : 0;
  }

  next(item: number): number {
    return (this.cells.tags[item] & FORM) === NESTED ? this.links[4 * item + AFTER] : item + 1;
  }

  /** The number of a list's items, or -1. */
  count(list: number): number {
    if (!this.opensWith(list, OPEN_ARRAY)) return -1;
    let count = 0;
    for (let item = this.links[4 * list + LAST]; item !== 0; item = this.links[4 * item + PREVIOUS]) count++;
    return count;
  }

  /** The item at a position from 1 on or from -1 back. UNKNOWN unless `list` is one. */
  item(list: number, position: number): number {
    const count = this.count(list);
    if (count < 0) return UNKNOWN;
    if (position === 0 || Math.abs(position) > count) return MISSING;
    let item = this.links[4 * list + LAST];
    for (let steps = position < 0 ? -position - 1 : count - position; steps > 0; steps--)
      item = this.links[4 * item + PREVIOUS];
    return item;
  }

  /** As `CellBytes.units`. It is NaN for all but a short number. */
  units(node: number): number {
    return this.cells.tags[node] === NUMBER ? this.cells.units(node, 0) : Number.NaN;
  }

  /** Whether the node is a text whose bounds are those of its UTF-8. It resolves any escapes for that, if it can. */
  isText(node: number): boolean {
    const form = this.cells.tags[node] & (FORM | ESCAPED);
    return form === TEXT || (form === ESCAPED && this.unescape(node));
  }

  private unescape(node: number): boolean {
    const { bytes, bounds, tags } = this.cells;
    const { workspace } = this;
    const [start, end] = [bounds[2 * node], bounds[2 * node + 1]];
    if (!workspace || workspace.unescapedEnd + end - start + PADDING > bytes.length) return false;
    const after = unescapeInto(bytes, start, end, workspace.unescapedEnd);
    if (after < 0) return false;
    bounds[2 * node] = workspace.unescapedEnd;
    bounds[2 * node + 1] = workspace.unescapedEnd = after;
    // It lies past the batch's length, where only text with this tag is decoded in the right way.
    tags[node] = TEXT | SPECIAL | NON_ASCII;
    return true;
  }

  /** Of any node but UNKNOWN. */
  value(node: number): Value {
    const form = this.cells.tags[node] & FORM;
    if (form === ABSENT || form === NULL) return null;
    return form === TRUE || form === FALSE ? form === TRUE : this.cells.value(node);
  }
}
