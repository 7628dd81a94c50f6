// NestedCells in translated code.
import { viewTwin } from "../../engine/wasm/data-twins";
import { type Operand, objectTwin, type Twin, twinned } from "../../engine/wasm/operand";
import type { Result, WasmCode } from "../../engine/wasm/wasm-code";
import { FORM, NESTED } from "../batch";
import { POINT } from "../bytes/ascii";
import { type CellTwins, MOST_BYTES } from "../twins/cell-twins";
import type { NestedCells } from "./nested-cells";
import { LINKS, UNKNOWN } from "./nodes";
import { MOST_CELLS, MOST_NODES } from "./workspace";

/** It works on a copy of the nodes, beside the copy of the batch. */
export class NestedTwins {
  private readonly roots: number;
  private readonly tags: number;
  private readonly bounds: number;
  private readonly links: number;

  constructor(
    private readonly code: WasmCode,
    private readonly cells: CellTwins,
    private readonly nested: NestedCells,
  ) {
    this.roots = code.memory.reserve(4 * MOST_CELLS);
    this.tags = code.memory.reserve(MOST_NODES);
    this.bounds = code.memory.reserve(8 * MOST_NODES);
    this.links = code.memory.reserve(4 * LINKS * MOST_NODES);
  }

  /** Copies the nodes into memory. Returns false where translated code cannot take the batch. */
  load(): boolean {
    const workspace = this.nested.withAllNodes();
    const { count, width } = this.cells.cells.batch;
    if (!workspace || workspace.unescapedEnd > MOST_BYTES || count * width > MOST_CELLS) return false;
    const { nodes, unescapedStart, unescapedEnd } = workspace;
    const copy = ({ buffer, byteOffset }: ArrayBufferView, length: number, to: number): void =>
      this.code.memory.bytes.set(new Uint8Array(buffer, byteOffset, length), to);
    copy(workspace.roots, 4 * count * width, this.roots);
    copy(workspace.nodeTags, nodes, this.tags);
    copy(workspace.nodeBounds, 8 * nodes, this.bounds);
    copy(workspace.nodeLinks, 4 * LINKS * nodes, this.links);
    copy(workspace.bytes.subarray(unescapedStart), unescapedEnd - unescapedStart, unescapedStart);
    return true;
  }

  twinOf(value: unknown): Twin | undefined {
    if (value === this.nested) return this.nestedTwin();
    return value === this.nested.cells ? this.nodesTwin() : undefined;
  }

  private words(address: number, result: Result): () => Operand {
    const { code } = this;
    return () => twinned({ read: (index) => code.compute(result, "i32.load", code.address(address, index, 4)) });
  }

  private tagOf(node: Operand): Operand {
    return this.code.compute("small", "i32.load8_u", this.code.address(this.tags, node));
  }

  private nestedTwin(): Twin {
    const { code, cells } = this;
    const addRoot = (cell: Operand): Operand => {
      code.giveUpIf(code.compute("boolean", ["i32.and", "i32.eq"], NESTED, cells.tagOf(cell), FORM));
      return code.compute("small", [], UNKNOWN);
    };
    return objectTwin({
      methods: { addRoot, value: (node) => cells.wordOf(this.tagOf(node)) },
      properties: {
        roots: this.words(this.roots, "small"),
        links: this.words(this.links, "small"),
        numbers: this.words(this.links, "int"),
      },
    });
  }

  private nodesTwin(): Twin {
    const { code, cells } = this;
    const units = (node: Operand): Operand => {
      const [start, end] = [0, 4].map((side) =>
        code.compute("small", "i32.load", code.address(this.bounds + side, node, 8)),
      );
      return cells.unitsBetween(start, end, POINT);
    };
    return objectTwin({
      methods: { units },
      properties: {
        scale: () => cells.lastScale(),
        words: () => twinned(viewTwin(code, 0)),
        bounds: this.words(this.bounds, "small"),
        tags: () => twinned({ read: (node) => this.tagOf(node) }),
      },
    });
  }
}
