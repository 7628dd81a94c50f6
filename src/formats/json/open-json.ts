import type { Batch } from "../batch";
import { SpellingDetector } from "../cells/detect-spellings";
import { headingOf, looseName } from "../cells/find-columns";
import { foundColumns } from "../cells/found-columns";
import { checkText } from "../cells/text-guesses";
import { type ByteSource, INPUT_LIMITS, type Input, type InputOptions } from "../input";
import { ReadLog } from "../read-log";
import { layoutKey, type Split } from "../split";
import type { InputWarning } from "../warning";
import { AlikeJson } from "./alike-json";
import { ARRANGEMENT_NAMES, pathAdvice, pathRemedy } from "./arrangement";
import { chooseFields, FieldMap } from "./field-map";
import { NO_FIELD } from "./gaps";
import { checkMissingKeys } from "./missing-keys";
import { readBatches } from "./read-batches";
import { RecordFinder } from "./record-finder";
import { RecordScanner } from "./record-scanner";
import { Sample, SPARE_FIELDS } from "./sample";
import { valuesIn } from "./sampled-values";
import { JSON_TRAITS } from "./traits";
import { Window } from "./window";

/** `$.data.items[*]`, as JSONPath has it, and `.data.items[]`, as jq has it, are `data.items`. */
function plainPath(path: string = ""): string {
  return path.replace(/\[\*?\]/g, "").replace(/^\$?(\.|$)/, "");
}

/** Spellings of a declared column that stand in one record with the declared one, and so are something else. */
function keysApart({ late }: Batch, map: FieldMap): string[] {
  return [...late.values()].flat().flatMap(({ key }) => (map.fieldOf(key) === NO_FIELD ? [] : key));
}

/** Shows the detector the strings of the declared columns. */
function show(detector: SpellingDetector, batch: Batch, { positions }: FieldMap): void {
  let latin1: string | undefined;
  for (const [column, field] of positions.entries()) {
    if (!detector.looksAt(column)) continue;
    latin1 ??= batch.bytes.toString("latin1", 0, batch.length);
    detector.seeField(column, batch, field, latin1);
  }
}

/** A list that is declared as a column is meant to be part of the record, as an order's items are. */
function isDeclared(key: string, { columns = [] }: InputOptions): boolean {
  return columns.some((column) => looseName(headingOf(column)) === looseName(key));
}

function doubtsAbout(sample: Sample, complete: boolean, options: InputOptions): InputWarning[] {
  const warnings: InputWarning[] = [];
  if (!complete && sample.objects === 0) {
    const [{ line, malformed }] = sample.stretches;
    const message = `The first ${sample.count} records are all bad. Line ${line}: ${malformed?.reason}`;
    warnings.push({ code: "no-valid-record", message, line, option: "format" });
  }
  const path = complete && sample.count === 1 && options.path === undefined ? sample.likelyPath() : undefined;
  if (path && !isDeclared(path.split(".")[0], options)) {
    const message = `The whole file was read as one record. ${pathAdvice(path, options)}`;
    warnings.push({ code: "one-record", message, ...pathRemedy(path) });
  }
  return warnings;
}

/** Opens a JSON array, JSON Lines or concatenated values. The source gives valid UTF-8 without a byte-order mark. */
export async function openJson(source: ByteSource, options: InputOptions): Promise<Input> {
  const { name, section, columns = [] } = options;
  const limits = { ...INPUT_LIMITS, ...options.limits };
  const window = new Window(source);
  const log = new ReadLog();
  const path = plainPath(options.path);
  const finder = new RecordFinder(window, { name, section, limits, path }, log);
  const sample = new Sample(limits);
  await finder.begin();
  let state = finder.fill(sample);
  for (; state === "refill"; state = finder.fill(sample)) await window.refill();
  sample.finish();
  const complete = state === "end";
  if (complete) window.release();
  function* sampledBatches(map: FieldMap): Generator<Batch> {
    const scanner = new RecordScanner(map, limits.columns, log);
    yield* sample.batches(scanner);
    scanner.close();
  }

  const missing = checkMissingKeys(columns, sample, options);
  const first = chooseFields(sample.keys, sample.maxFields, columns, new Set());
  const detector = new SpellingDetector(columns, options, ".", log);
  const apart = new Set<string>();
  for (const batch of sampledBatches(first)) {
    for (const key of keysApart(batch, first)) apart.add(key);
    show(detector, batch, first);
    checkText(
      batch,
      columns.map((column, index) => ({ column, field: first.positions[index] })),
      options,
    );
  }
  const { fields, positions } = apart.size > 0 ? chooseFields(sample.keys, sample.maxFields, columns, apart) : first;
  const { spellings, ...spelt } = detector.finish();
  const placed = positions.map((field, index) => ({ field, spelling: spellings[index] }));
  const detected = { format: ARRANGEMENT_NAMES[finder.arrangement], ...spelt.detected };
  const layout = { format: "json", dataStart: 0, dataLine: 1, fields, columns: placed, detected, details: null };
  const blank = complete && sample.objects === 0;
  const split: Split =
    finder.arrangement === "lines"
      ? { layout }
      : { reason: "JSON can be split only where each record has a line of its own" };
  const keys = [...sample.keys];
  const earlier = { arrangement: finder.arrangement, path, fields, keys: keys.length, positions };
  // The fields, and what is said of missing keys, then follow from the keys alone.
  const isPlain =
    missing.length === 0 &&
    apart.size === 0 &&
    keys.length > 0 &&
    fields.length <= Math.min(SPARE_FIELDS, limits.columns) &&
    keys.every((key, field) => key === fields[field]);
  const likeness = isPlain
    ? { key: JSON.stringify(earlier), opener: () => new AlikeJson(earlier, options) }
    : undefined;

  return {
    likeness,
    traits: JSON_TRAITS,
    layoutKey: layoutKey(layout, { complete, blank }),
    expectsPoint: true,
    fields,
    found: foundColumns(placed, options),
    complete,
    blank,
    detected,
    warnings: [...doubtsAbout(sample, complete, options), ...missing, ...spelt.warnings],
    log,
    split,
    sampledValues: (field) => valuesIn(sampledBatches(new FieldMap(fields, columns, positions)), field),
    async *batches(moreFields: readonly string[] = []): AsyncGenerator<Batch> {
      const scanner = new RecordScanner(
        new FieldMap([...fields, ...moreFields], columns, positions),
        limits.columns,
        log,
      );
      yield* sample.batches(scanner);
      if (complete) scanner.close();
      else yield* readBatches(window, finder, scanner);
    },
  };
}
