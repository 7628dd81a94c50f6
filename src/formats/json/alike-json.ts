import { isUtf8 } from "node:buffer";
import { ABSENT, type Batch } from "../batch";
import { type Encoding, UTF_8 } from "../bytes/encoding";
import { sourceOf } from "../bytes/memory-source";
import { AlikeSpellings } from "../cells/alike-spellings";
import { checkText } from "../cells/text-guesses";
import { type AlikeOpener, INPUT_LIMITS, type InputLimits, type InputOptions, type ScannedInput } from "../input";
import { ReadLog } from "../read-log";
import { ARRANGEMENT_NAMES, type Arrangement } from "./arrangement";
import { FieldMap } from "./field-map";
import { RecordFinder } from "./record-finder";
import { RecordScanner } from "./record-scanner";
import { SAMPLE_RECORDS } from "./sample";
import { valuesIn } from "./sampled-values";
import { JSON_TRAITS } from "./traits";
import { USUAL_SIZE, Window } from "./window";

/** What opening the earlier file found. */
export interface EarlierJson {
  readonly arrangement: Arrangement;
  readonly path: string;
  /** Its records had the first `keys` of them, in this order. The others are declared columns that it lacked. */
  readonly fields: readonly string[];
  readonly keys: number;
  readonly positions: readonly number[];
}

/** Whether the records have the first `keys` fields and no others, and show them for the first time in that order. */
function showsKeysInOrder({ bounds, tags, count, width }: Batch, keys: number): boolean {
  let [seen, lastStart] = [0, -1];
  for (let row = 0; row < count * width && seen < width; row += width) {
    for (let field = seen; field < width; field++) {
      if (tags[row + field] === ABSENT) continue;
      if (field !== seen || bounds[2 * (row + field)] <= lastStart) return false;
      lastStart = bounds[2 * (row + field)];
      seen++;
    }
  }
  return seen === keys;
}

/** Takes files with the earlier one's keys in the same order. It scans them once, straight into a batch. */
export class AlikeJson implements AlikeOpener {
  private readonly window = new Window(sourceOf(Buffer.alloc(0)));
  private readonly limits: InputLimits;
  private readonly spellings: AlikeSpellings;
  /** The keys that the latest input was asked to give cells besides its fields. */
  private moreFields: readonly string[] = [];
  private scanner: RecordScanner | undefined;

  constructor(
    private readonly earlier: EarlierJson,
    options: InputOptions,
  ) {
    this.limits = { ...INPUT_LIMITS, ...options.limits };
    this.spellings = new AlikeSpellings({ format: "json", fields: earlier.fields }, earlier.positions, ".", options);
  }

  open(bytes: Buffer, encoding: Encoding, options: InputOptions): ScannedInput | undefined {
    if (encoding.name !== UTF_8 || bytes.length >= USUAL_SIZE || !isUtf8(bytes)) return undefined;
    const { arrangement, fields, keys, positions } = this.earlier;
    const log = new ReadLog();
    const batch = this.scan(bytes, log, options);
    // One record may be an envelope, which earns a warning. A changed cell no longer lies in the order of the keys.
    if (!batch || batch.count < 2 || batch.length > bytes.length) return undefined;
    if (batch.late.size > 0 || log.has("repeated-key") || !showsKeysInOrder(batch, keys)) return undefined;
    // The sample is checked before it is trimmed.
    if (options.trim) {
      const placed = (options.columns ?? []).map((column, index) => ({ column, field: positions[index] }));
      checkText(batch, placed, options);
    }
    const spelt = this.spellings.of(batch, options);
    if (!spelt) return undefined;
    const batchWith = (moreFields: readonly string[]): Batch =>
      moreFields.length === this.moreFields.length && moreFields.every((key, at) => key === this.moreFields[at])
        ? batch
        : this.scanWith(moreFields, bytes, log, options);
    return {
      traits: JSON_TRAITS,
      layoutKey: spelt.layoutKey,
      fields,
      found: spelt.found,
      blank: false,
      expectsPoint: true,
      detected: { format: ARRANGEMENT_NAMES[arrangement], ...spelt.detected },
      warnings: spelt.warnings,
      log,
      sampledValues: (field) => valuesIn([batch], field),
      batch: batchWith,
    };
  }

  /** Scans a file again that has been taken, and so fits. */
  private scanWith(more: readonly string[], bytes: Buffer, log: ReadLog, options: InputOptions): Batch {
    this.scanner?.close();
    [this.moreFields, this.scanner] = [more, undefined];
    return { ...(this.scan(bytes, new ReadLog(), options) as Batch), log };
  }

  /** Undefined where the records are arranged otherwise, or are too many. */
  private scan(bytes: Buffer, log: ReadLog, { name, section }: InputOptions): Batch | undefined {
    const { earlier, limits, window } = this;
    window.hold(bytes);
    const finder = new RecordFinder(window, { name, section, limits, path: earlier.path }, log);
    finder.beginFilled();
    if ((finder.arrangement === "array") !== (earlier.arrangement === "array")) return undefined;

    // With no declared columns in the map, a key that is spelt otherwise has no cell.
    const map = (): FieldMap => new FieldMap([...earlier.fields, ...this.moreFields], [], []);
    const scanner = this.scanner ?? new RecordScanner(map(), limits.columns, log, SAMPLE_RECORDS);
    scanner.clear();
    scanner.log = log;
    // After an error it holds part of a file, and is not used again.
    this.scanner = undefined;
    const state = finder.fill(scanner);
    this.scanner = scanner;
    const batch = scanner.batch(window.at);
    return state === "end" && finder.arrangement === earlier.arrangement ? batch : undefined;
  }
}
