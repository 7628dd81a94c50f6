import { Fault, setAside } from "../values/fault";
import type { Value } from "../values/value";
import { ABSENT, FORM, NULL, TEMPORAL, TEXT } from "./batch";
import type { CellBytes } from "./cell-bytes";
import { declaredValueOrFault } from "./declared-value";
import type { FoundColumn } from "./input";

/** Stands for the value of a cell that makes its record bad. */
export const BAD_CELL = Object.freeze({});

/** A column's wrong cells mostly have a few texts, such as `unknown`, and those are short. */
const KEPT_FAULTS = { count: 2048, textBytes: 64 };

/**
 * Reads one declared column for generated code, as `declaredValue` does but it throws only where a limit is passed. A
 * throw takes microseconds. So does trying every spelling on a text that has none, so wrong texts are remembered.
 */
export class DeclaredCells {
  /** Why the latest BAD_CELL is bad. */
  fault: Fault | undefined = undefined;
  private readonly faults = new Map<string, Fault>();

  constructor(
    readonly found: FoundColumn,
    private readonly cells: CellBytes,
  ) {}

  read(cell: number): Value | typeof BAD_CELL {
    const key = this.faults.size > 0 ? this.keyOf(cell) : undefined;
    this.fault = key === undefined ? undefined : this.faults.get(key);
    if (this.fault) return BAD_CELL;
    const result = this.valueOrFault(cell);
    if (!(result instanceof Fault)) return result;
    this.fault = result;
    if (this.faults.size < KEPT_FAULTS.count) this.remember(cell, result);
    return BAD_CELL;
  }

  private valueOrFault(cell: number): Value | Fault {
    try {
      return declaredValueOrFault(this.found, this.cells, cell);
    } catch (error) {
      return setAside(error);
    }
  }

  private remember(cell: number, fault: Fault): void {
    const key = this.keyOf(cell);
    // The text is copied, as it may be a slice that keeps a much longer string alive.
    if (key !== undefined) this.faults.set(Buffer.from(key, "utf16le").toString("utf16le"), fault);
  }

  /** The cell's text, where its fault depends on nothing else. All cells without a value have the empty text. */
  private keyOf(cell: number): string | undefined {
    const { cells } = this;
    if (this.found.field < 0 || cells.batch.cellName) return undefined;
    const form = cells.tags[cell] & (FORM | TEMPORAL);
    const length = cells.bounds[2 * cell + 1] - cells.bounds[2 * cell];
    if (form === ABSENT || form === NULL || length === 0) return "";
    return form === TEXT && length <= KEPT_FAULTS.textBytes ? cells.text(cell) : undefined;
  }
}
