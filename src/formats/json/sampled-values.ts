import { Fault } from "../../values/fault";
import type { Value } from "../../values/value";
import { type Batch, FORM, NESTED } from "../batch";
import { cellValue } from "../cell-value";
import type { Workspace } from "./workspace";

/** Equal for cells that have the same keys, lists and nulls in the same places. Undefined where that is not known. */
function shapeOf({ workspace, bytes, bounds, tags }: Batch, cell: number): number | undefined {
  if ((tags[cell] & FORM) !== NESTED) return tags[cell] & FORM;
  return workspace?.bytes === bytes ? (workspace as Workspace).shapeOf(cell, bounds[2 * cell]) : undefined;
}

/** A field's values, but only the first of each shape. Building them all would take longer than many a run. */
export function* valuesIn(batches: Iterable<Batch>, field: number): Generator<Value> {
  const shapes = new Set<number | undefined>();
  for (const batch of batches) {
    for (let record = 0; record < batch.count; record++) {
      const cell = record * batch.width + field;
      const shape = shapeOf(batch, cell);
      if (shapes.has(shape) || batch.malformed.has(record)) continue;
      try {
        yield cellValue(batch, cell);
        if (shape !== undefined) shapes.add(shape);
      } catch (error) {
        // A value that rules cannot hold makes its record bad, once a rule reads it.
        if (!(error instanceof Fault)) throw error;
      }
    }
  }
}
