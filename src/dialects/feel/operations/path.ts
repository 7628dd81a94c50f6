import { nearest } from "../../../diagnostics/nearest";
import type { Operation } from "../../../engine/operation";
import { ANY, BOOLEAN, describeType, INTEGER, NULL, orNull, type Type } from "../../../engine/types";
import { Context } from "../../../values/context";
import { allowNesting, spend } from "../../../values/evaluation";
import { fail } from "../../../values/fault";
import { Range } from "../../../values/range";
import { TEMPORAL_PROPERTIES, temporalProperty } from "../../../values/temporal/properties";
import { kindOf, type Value } from "../../../values/value";
import { doubtKey } from "../../doubts";

const RANGE_PROPERTIES: ReadonlyMap<string, (range: Range) => Value> = new Map<string, (range: Range) => Value>([
  ["start", (range) => range.start ?? null],
  ["end", (range) => range.end ?? null],
  ["start included", (range) => range.startIncluded],
  ["end included", (range) => range.endIncluded],
]);
const WHOLE_PROPERTIES = new Set(["year", "month", "day", "weekday", "hour", "minute"]);

/** What a path gives on a value whose kind cannot have the key. */
type Stray = (value: Value, key: string) => null;

/** Undefined where a value of this kind cannot have the key. */
function entryOf(value: Value, key: string): Value | undefined {
  if (value instanceof Context) return value.get(key) ?? null;
  if (value === null) return null;
  return value instanceof Range ? RANGE_PROPERTIES.get(key)?.(value) : temporalProperty(value, key);
}

/** A list gives the list of its items' entries. */
function memberOf(value: Value, key: string, stray: Stray, depth: number): Value {
  if (!Array.isArray(value)) {
    const entry = entryOf(value, key);
    return entry === undefined ? stray(value, key) : entry;
  }
  allowNesting(depth);
  spend(value.length);
  return value.map((item) => memberOf(item, key, stray, depth + 1));
}

const ignoreStray: Stray = () => null;
const refuseStray: Stray = (value, key) =>
  fail("type-mismatch", checkKey({ kind: kindOf(value) }, undefined, key) ?? `There is no \`${key}\``);

/** The keys that a value of this type can have, where they are known. */
export function keysOf({ kind, entries }: Type, constant?: Value): readonly string[] | undefined {
  if (constant instanceof Context) return constant.keys;
  if (kind === "context" || kind === "any") return entries && [...entries.keys()];
  if (kind === "range") return [...RANGE_PROPERTIES.keys()];
  if (kind === "null" || kind === "list") return undefined;
  return [...(TEMPORAL_PROPERTIES.get(kind)?.keys() ?? [])];
}

export function withGuess(message: string, key: string, keys: readonly string[]): string {
  const near = nearest(key, keys);
  return near ? `${message}; did you mean \`${near}\`?` : message;
}

function checkKey(type: Type, constant: Value | undefined, key: string): string | undefined {
  if (type.kind === "list") return type.item && checkKey(type.item, undefined, key);
  const keys = keysOf(type, constant);
  if (keys === undefined || keys.includes(key)) return undefined;
  const owner = type.kind === "context" || type.kind === "any" ? "this context" : describeType(type);
  return withGuess(`There is no \`${key}\` in ${owner}`, key, keys);
}

function memberType([target]: readonly Type[], [constant, key]: readonly (Value | undefined)[]): Type {
  if (typeof key !== "string" || target.kind === "any") return ANY;
  if (constant instanceof Context) {
    const entry = constant.get(key) ?? null;
    return entry === null ? NULL : { kind: kindOf(entry) };
  }
  if (target.kind === "list") return { kind: "list" };
  const kind = TEMPORAL_PROPERTIES.get(target.kind)?.get(key);
  if (kind === undefined) return ANY;
  if (kind !== "number") return orNull({ kind });
  return WHOLE_PROPERTIES.has(key) ? INTEGER : { kind };
}

/** A value, then a key as a literal. */
export const MEMBER: Operation = {
  name: ".",
  primitive: "member",
  mapsLists: true,
  missingIsNull: true,
  type: memberType,
  check: ([target], [constant, key]) => (typeof key === "string" ? checkKey(target, constant, key) : undefined),
  doubt: ([target], [, key]) => doubtKey([target], key),
  run: (value, key) => memberOf(value, key as string, refuseStray, 0),
  runWithNulls: (value, key) => memberOf(value, key as string, ignoreStray, 0),
};

/** A path that may lead nowhere, which is neither an error nor a finding. */
export const OPTIONAL_MEMBER: Operation = {
  name: ".",
  primitive: "member",
  mapsLists: true,
  missingIsNull: true,
  type: ANY,
  run: (value, key) => memberOf(value, key as string, ignoreStray, 0),
};

function isDefined(value: Value, key: string, depth: number): boolean {
  if (value instanceof Context) return value.has(key);
  if (!Array.isArray(value)) return value !== null && entryOf(value, key) !== undefined;
  allowNesting(depth);
  spend(value.length);
  return value.some((item) => isDefined(item, key, depth + 1));
}

export const IS_DEFINED: Operation = {
  name: "is defined",
  primitive: "has-key",
  asksType: true,
  type: BOOLEAN,
  neverNull: true,
  run: (value, key) => isDefined(value, key as string, 0),
};
