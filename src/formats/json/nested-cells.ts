import type { Value } from "../../values/value";
import { ABSENT, type Batch, FALSE, FAULTY, FORM, NESTED, NON_ASCII, NULL, SPECIAL, TEXT, TRUE } from "../batch";
import { CellBytes } from "../cell-bytes";
import { NO_FIELD } from "./gaps";
import { ARRAY, LAST, LINKS, MISSING, OBJECT, PREVIOUS, UNKNOWN } from "./nodes";
import { JSON_TRAITS } from "./traits";
import { unescapeInto } from "./unescape";
import { PADDING } from "./window";
import { MOST_CELLS, Workspace } from "./workspace";

/** The nodes where there is no WebAssembly or no room: only UNKNOWN and MISSING. */
const NO_NODES = {
  bytes: Buffer.alloc(PADDING),
  roots: new Int32Array(1),
  nodeTags: new Uint8Array(2),
  nodeBounds: new Int32Array(4),
  nodeLinks: new Int32Array(2 * LINKS),
};

/**
 * The nodes of one batch after another, through which rules reach what lies within a nested cell without building it. A node
 * is a cell of `cells`. The JSON reader's scanner has made most nodes already; those of other cells are made when they are
 * first asked for. A cell that might fail to parse, or has a key with escapes, is UNKNOWN.
 */
export class NestedCells {
  readonly cells = new CellBytes();
  /** By the batch's cell, its node, or 0 where `addRoot` must be asked. */
  roots!: Int32Array;
  links!: Int32Array;
  private batch!: Batch;
  private workspace: Workspace | undefined;
  /** For the batches that bring no workspace. */
  private own: Workspace | undefined | "not needed yet" = "not needed yet";

  load(batch: Batch): void {
    // A copy of a batch has other bytes.
    const workspace = batch.workspace?.bytes === batch.bytes ? (batch.workspace as Workspace) : this.copy(batch);
    const { bytes, roots, nodeTags: tags, nodeBounds: bounds, nodeLinks } = workspace ?? NO_NODES;
    tags[UNKNOWN] = FAULTY;
    tags[MISSING] = ABSENT;
    this.batch = batch;
    this.workspace = workspace;
    // V8 treats a field that never changes as a constant.
    if (this.roots !== roots) [this.roots, this.links] = [roots, nodeLinks];
    this.cells.load({ ...batch, traits: JSON_TRAITS, bytes, bounds, tags });
  }

  private copy({ bytes, length, count, width }: Batch): Workspace | undefined {
    if (this.own === "not needed yet") this.own = Workspace.take(() => NO_FIELD);
    const { own } = this;
    if (!own?.load(bytes, length)) return undefined;
    own.forgetNodes();
    own.roots.fill(0, 0, count * width);
    return own;
  }

  /** The node of a cell that has none yet. It is UNKNOWN unless the cell is an array or an object. */
  addRoot(cell: number): number {
    const { workspace, batch } = this;
    if ((batch.tags[cell] & FORM) !== NESTED || !workspace) return UNKNOWN;
    const node = workspace.addNodes(batch.bounds[2 * cell]);
    if (cell < MOST_CELLS) workspace.roots[cell] = node;
    return node;
  }

  /** Whether the node is something that no dialect takes for null, as one does an empty list. */
  isPresent(node: number): boolean {
    const { tags } = this.cells;
    const tag = tags[tags[node] === ARRAY && this.links[LINKS * node + LAST] !== 0 ? node + 1 : node];
    return (tag & FORM) <= FALSE || tag === OBJECT;
  }

  /** The number of a list's items, or -1. */
  count(list: number): number {
    const { links } = this;
    if (this.cells.tags[list] !== ARRAY) return -1;
    let count = 0;
    for (let item = links[LINKS * list + LAST]; item !== 0; item = links[LINKS * item + PREVIOUS]) count++;
    return count;
  }

  /** The item at a position from 1 on or from -1 back, MISSING, or UNKNOWN unless `list` is one. */
  item(list: number, position: number): number {
    const { links } = this;
    if (this.cells.tags[list] !== ARRAY) return UNKNOWN;
    let item = links[LINKS * list + LAST];
    if (position === 0 || item === 0) return MISSING;
    if (position === 1) return list + 1;
    let steps = position < 0 ? -position - 1 : this.count(list) - position;
    for (; steps > 0 && item !== 0; steps--) item = links[LINKS * item + PREVIOUS];
    return steps < 0 || item === 0 ? MISSING : item;
  }

  /** Has a text with escapes point to its UTF-8 instead. Returns whether that could be done. */
  unescape(node: number): boolean {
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
