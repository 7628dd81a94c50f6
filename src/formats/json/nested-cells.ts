import type { Value } from "../../values/value";
import { ABSENT, type Batch, FALSE, FAULTY, FORM, NESTED, NULL, TRUE } from "../batch";
import { LOWER_CASE, MINUS, QUOTE, SPACE } from "../bytes/ascii";
import { CellBytes } from "../cell-bytes";
import { NO_FIELD } from "./gaps";
import { KEY, LAST, LINKS, MISSING, PREVIOUS, UNKNOWN } from "./nodes";
import { JSON_TRAITS } from "./traits";
import { PADDING } from "./window";
import { MOST_CELLS, Workspace } from "./workspace";

const UNDERSCORE = 0x5f;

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

  /** Whether the `looseName` of one of an object's keys may be `loose`, which is printable ASCII. */
  mayHaveAlike(object: number, loose: string): boolean {
    const { links } = this;
    const { bytes } = this.cells;
    for (let node = links[LINKS * object + LAST]; node !== 0; node = links[LINKS * node + PREVIOUS]) {
      for (let at = links[LINKS * node + KEY], matched = 0; ; at++) {
        const byte = bytes[at];
        if (byte > 126 || (byte === QUOTE && matched === loose.length)) return true;
        if (byte === SPACE || byte === MINUS || byte === UNDERSCORE) continue;
        // Setting this bit makes more bytes equal than lower case does, which can only cost time.
        if (
          byte === QUOTE ||
          matched === loose.length ||
          (byte | LOWER_CASE) !== (loose.charCodeAt(matched++) | LOWER_CASE)
        )
          break;
      }
    }
    return false;
  }

  /** Of any node but UNKNOWN. */
  value(node: number): Value {
    const form = this.cells.tags[node] & FORM;
    if (form === ABSENT || form === NULL) return null;
    return form === TRUE || form === FALSE ? form === TRUE : this.cells.value(node);
  }
}
