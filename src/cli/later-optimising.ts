import type { Progress } from "../run";

/**
 * The first flag is how much of a function's bytecode V8 runs between two looks at whether to optimise it. A function
 * that is no longer than the second is optimised at the first look.
 */
const FLAGS = {
  usual: "--interrupt-budget=67584 --max-bytecode-size-for-early-opt=81",
  raised: "--interrupt-budget=500000 --max-bytecode-size-for-early-opt=0",
};

let isRaised = false;

/**
 * Node 20 optimises all that runs once for each batch or file, too late for that to pay. That takes a tenth of a long run's
 * CPU time, and a third with small files. This makes it wait longer, which code that runs for each record hardly notices.
 * Later versions have a cheaper compiler in between, and no such flag. The flag holds for the whole process, so only the
 * command sets it, and never the library.
 *
 * V8 takes a cache of compiled code only under the flags that it was written with, so turn this off before the exit.
 */
export function optimiseLater(isOn: boolean): void {
  if (isOn === isRaised || !process.versions.node.startsWith("20.")) return;
  isRaised = isOn;
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString(isOn ? FLAGS.raised : FLAGS.usual);
}

/** Whether the code that runs for each record has been optimised by now, and most of the run is still to come. */
export function isWarmedUp({ read, bytes, totalBytes = Number.POSITIVE_INFINITY }: Progress): boolean {
  return read >= 10_000 && bytes < totalBytes / 10;
}
