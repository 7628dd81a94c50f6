import type { Batch } from "./batch";
import { checkedBatch } from "./checked-input";
import { warningsOf } from "./guesses";
import type { Input, InputOptions, OpenInput, Opening, ScannedInput } from "./input";
import type { InputWarning } from "./warning";

/**
 * A small file as `openInput` gives it. It is a class because an object literal with getters or generators gets a shape
 * of its own in V8, and over thousands of files collecting those costs more than the records do.
 */
export class OneBatchInput implements OpenInput {
  readonly traits: Input["traits"];
  readonly layoutKey: string;
  readonly fields: Input["fields"];
  readonly found: Input["found"];
  readonly complete = true;
  readonly blank: Input["blank"];
  readonly headerLines: Input["headerLines"];
  readonly expectsPoint: Input["expectsPoint"];
  readonly log: Input["log"];
  readonly sampledValues: Input["sampledValues"];

  constructor(
    private readonly scanned: ScannedInput,
    readonly detected: Input["detected"],
    private readonly openingWarnings: readonly InputWarning[],
    private readonly options: InputOptions,
  ) {
    this.traits = scanned.traits;
    this.layoutKey = scanned.layoutKey;
    this.fields = scanned.fields;
    this.found = scanned.found;
    this.blank = scanned.blank;
    this.headerLines = scanned.headerLines;
    this.expectsPoint = scanned.expectsPoint;
    this.log = scanned.log;
    this.sampledValues = scanned.sampledValues;
  }

  get warnings(): readonly InputWarning[] {
    return warningsOf(this.openingWarnings, this.log, this.options);
  }

  get opening(): Opening {
    return { warnings: this.openingWarnings, log: this.log.toJSON() };
  }

  async *batches(moreFields: readonly string[] = []): AsyncGenerator<Batch> {
    yield await this.onlyBatch(moreFields);
  }

  async onlyBatch(moreFields: readonly string[]): Promise<Batch> {
    return checkedBatch(await this.scanned.batch(moreFields), this.found, this.options);
  }

  async close(): Promise<void> {}
}
