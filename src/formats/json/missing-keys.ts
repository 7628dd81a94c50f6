import { DataError } from "../../diagnostics/errors";
import { didYouMean, slipFor } from "../../diagnostics/nearest";
import { excerpt } from "../../diagnostics/wording";
import { headingOf, mustBeInFile, nearHeadingWarnings } from "../cells/find-columns";
import type { DeclaredColumn, Origin } from "../input";
import type { InputWarning } from "../warning";
import { pathAdvice, pathRemedy } from "./arrangement";
import { keysOf } from "./field-map";
import type { Sample } from "./sample";

const MOST_KEYS_LISTED = 60;

function hintFor(heading: string, keys: ReadonlySet<string>, unclaimed: readonly string[]): string | undefined {
  const [outer] = heading.split(".");
  if (!keys.has(outer)) return didYouMean(heading, unclaimed);
  return `For a nested value, declare \`${outer}\` as \`any\` and derive the column from \`${heading}\`.`;
}

function isMisnamed(heading: string, keys: ReadonlySet<string>, unclaimed: readonly string[]): boolean {
  return keys.has(heading.split(".")[0]) || slipFor(heading, unclaimed) !== undefined;
}

/**
 * JSON leaves out what it does not have, so a declared column that the sample lacks only earns a warning. It is a
 * DataError where that looks like a mistake: the column is required, a key is nearly its name, or none is found.
 */
export function checkMissingKeys(columns: readonly DeclaredColumn[], sample: Sample, origin: Origin): InputWarning[] {
  const { keys } = sample;
  const found = keysOf(columns, keys);
  const absent = columns.filter((_, index) => found[index] === undefined);
  if (absent.length === 0 || sample.objects === 0) return [];

  const missing = absent.filter(mustBeInFile);
  const noneFound = found.every((key) => key === undefined);
  const unclaimed = [...keys].filter((key) => !found.includes(key));
  const mistakes = missing
    .map((column) => ({ column, hint: hintFor(headingOf(column), keys, unclaimed) }))
    .filter(({ column }) => noneFound || column.required || isMisnamed(headingOf(column), keys, unclaimed));
  if (mistakes.length === 0) {
    const records = sample.isFull() ? `None of the first ${sample.count} records` : "No record";
    const unseen = missing.map(
      (column): InputWarning => ({
        code: "missing-key",
        message: `${records} has \`${headingOf(column)}\`, so it is null in them. \`default: null\` on the column confirms that.`,
        column: column.name,
        option: "default",
      }),
    );
    return [...unseen, ...nearHeadingWarnings(absent, unclaimed)];
  }

  const lacks = mistakes.map(({ column, hint }) =>
    `The column \`${headingOf(column)}\` is missing. ${hint ?? ""}`.trim(),
  );
  const listed = [...keys].slice(0, MOST_KEYS_LISTED).map(excerpt).join(", ") || "no keys";
  const more = keys.size > MOST_KEYS_LISTED ? ` and ${keys.size - MOST_KEYS_LISTED} more` : "";
  const path = noneFound || sample.objects === 1 ? sample.likelyPath() : undefined;
  const remedy = path ? pathAdvice(path, origin) : "Name another key with `from`, or give the column a `default`.";
  const message = `${lacks.join(" ")} The records have ${listed}${more}. ${remedy}`;
  throw new DataError(
    "missing-column",
    message,
    { file: origin.name, column: mistakes[0].column.name },
    pathRemedy(path),
  );
}
