import { Fault } from "../../values/fault";
import type { Value } from "../../values/value";
import { type Batch, FORM, NESTED } from "../batch";
import { cellValue } from "../cell-value";

/** A text that is no key, a number, true or false, with what stands before it. Keys are matched too, to pass over them. */
const KEY_OR_SCALAR = /("[^"\\]*(?:\\.[^"\\]*)*"\s*:)|"[^"\\]*(?:\\.[^"\\]*)*"|[-\dtf][^,\]}]*/g;

/** Equal for cells that have the same keys, lists and nulls in the same places. */
function shapeOf({ bytes, bounds, tags }: Batch, cell: number): string | number {
  if ((tags[cell] & FORM) !== NESTED) return tags[cell] & FORM;
  return bytes.toString("latin1", bounds[2 * cell], bounds[2 * cell + 1]).replace(KEY_OR_SCALAR, "$1#");
}

/** A field's values, but only the first of each shape. Building them all would take longer than many a run. */
export function* valuesIn(batches: Iterable<Batch>, field: number): Generator<Value> {
  const shapes = new Set<string | number>();
  for (const batch of batches) {
    for (let record = 0; record < batch.count; record++) {
      const cell = record * batch.width + field;
      const shape = shapeOf(batch, cell);
      if (shapes.has(shape) || batch.malformed.has(record)) continue;
      try {
        yield cellValue(batch, cell);
        shapes.add(shape);
      } catch (error) {
        // A value that rules cannot hold makes its record bad, once a rule reads it.
        if (!(error instanceof Fault)) throw error;
      }
    }
  }
}
