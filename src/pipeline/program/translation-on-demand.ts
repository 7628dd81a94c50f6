import type { Runtime } from "./runtime";
import type { RecordSource, TranslatedLoop } from "./translated-loop";

/** Translating takes about as long as the records in so many bytes do in JavaScript that has not warmed up. */
const TRANSLATED_FROM_BYTES = 200 << 10;

/** Translates a generated function into WebAssembly once enough input has come. A small run never loads the translator. */
export class TranslationOnDemand {
  private loop: TranslatedLoop | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly record: RecordSource,
    private readonly runInJavaScript: (from: number, to: number) => number,
    private bytesToGo: number = TRANSLATED_FROM_BYTES,
  ) {}

  get finishedRecords(): number {
    return this.loop?.finished ?? 0;
  }

  /** Runs records of the runtime's batch, if it can. Returns where JavaScript has to go on. */
  run(from: number, to: number): number {
    const { count, length } = this.runtime.cells.batch;
    // A batch is copied whole, which a part of it does not repay.
    if (to - from < count) return from;
    this.bytesToGo -= length;
    if (this.bytesToGo <= 0) {
      this.bytesToGo = Number.POSITIVE_INFINITY;
      const loaded = require("./translated-loop") as typeof import("./translated-loop");
      this.loop = loaded.TranslatedLoop.of(this.runtime, this.record, this.runInJavaScript);
    }
    return this.loop?.pays ? this.loop.run(from, to) : from;
  }
}
