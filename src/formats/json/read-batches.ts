import type { Batch } from "../batch";
import type { RecordFinder } from "./record-finder";
import type { RecordScanner } from "./record-scanner";
import type { Window } from "./window";

/** The records from where the finder stands to the end. It then lets go of the scanner and the window. */
export async function* readBatches(
  window: Window,
  finder: RecordFinder,
  scanner: RecordScanner,
): AsyncGenerator<Batch> {
  for (;;) {
    let state: ReturnType<RecordFinder["fill"]>;
    try {
      state = finder.fill(scanner);
    } finally {
      // The records before a fault come first, wherever the window happened to end.
      const batch = scanner.batch(window.at);
      if (batch) yield batch;
    }
    if (state === "end") break;
    scanner.clear();
    if (state === "refill") await window.refill();
    else window.compact();
  }
  scanner.close();
  window.release();
}
