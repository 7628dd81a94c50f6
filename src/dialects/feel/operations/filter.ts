import type { Doubt, Operation } from "../../../engine/operation";
import { ANY, describeType, mayBe, oneItem, type Type } from "../../../engine/types";
import { Decimal } from "../../../values/decimal";
import { fail } from "../../../values/fault";
import { describeKind, type RuleFunction, type Value } from "../../../values/value";
import { testResult } from "./matching";

/** The place, from 0, of a whole index in a list of this length. */
export type Position = (index: number, length: number) => number;

/** Where FEEL wants a list, any other value stands for a list of that one. */
export function asList(value: Value): Value[] {
  return Array.isArray(value) ? value : [value];
}

function notASelector(description: string): string {
  const problem = `Square brackets take a position or a condition, not ${description}`;
  return description === "text" ? `${problem}; an entry is read with \`.name\` or get value(…)` : problem;
}

function itemAt(items: Value[], index: Decimal, position: Position): Value {
  if (!index.isInteger()) fail("invalid-argument", `A position in a list must be a whole number, not ${index}`);
  const place = position(index.toNumber(), items.length);
  return place >= 0 && place < items.length ? items[place] : null;
}

/** Generated code cannot rely on the kind of a list's items, but the checks can on their keys. */
function withItemKeys({ item }: Type): Type {
  return item?.entries ? { ...ANY, entries: item.entries } : ANY;
}

function doubtIndex(index: Value | undefined, position: Position): Doubt | undefined {
  if (!(index instanceof Decimal) || !index.isZero() || position(0, 1) === 0) return undefined;
  return {
    code: "index-zero",
    message: "Positions count from 1, so `[0]` is always null",
    suggestion: "The first item is `[1]`",
  };
}

/** A list, then a position. */
export function indexOperation(position: Position): Operation {
  return {
    name: "index",
    primitive: position(1, 3) === 0 && position(-1, 3) === 2 ? "item" : undefined,
    type: ([list]) => withItemKeys(list),
    expects: oneItem,
    keepsItems: true,
    doubt: (_, [, index]) => doubtIndex(index, position),
    check: ([, index]) => (mayBe(index, "number") ? undefined : notASelector(describeType(index))),
    run(list, index) {
      if (list === null || index === null) return null;
      if (!(index instanceof Decimal)) return fail("type-mismatch", notASelector(describeKind(index)));
      return itemAt(asList(list), index, position);
    },
  };
}

/** A list, then a condition as a function of the item. */
export const FILTER: Operation = {
  name: "filter",
  primitive: "filter",
  type: ([list]) => ({ kind: "list", item: list.item }),
  itemParameter: 0,
  keepsItems: true,
  run(list, condition) {
    if (list === null) return null;
    const { invoke } = condition as RuleFunction;
    const kept: Value[] = [];
    for (const item of asList(list)) if (invoke(item) === true) kept.push(item);
    return kept;
  },
};

/** What stands in the brackets, then the item. A test is held against the item, and any other value stays as it is. */
export const SELECTION: Operation = {
  name: "filter",
  type: ANY,
  run(selected, item) {
    const said = testResult(selected, item);
    return said === undefined ? selected : said;
  },
};

function keeps(selected: Value): boolean {
  if (selected === null || typeof selected === "boolean") return selected === true;
  return fail("type-mismatch", notASelector(describeKind(selected)));
}

/** A list, then a function of the item whose first value shows whether it is a position or a condition. */
export function selectOperation(position: Position): Operation {
  const selecting =
    (isKept: (selected: Value) => boolean): Operation["run"] =>
    (list, selector) => {
      if (list === null) return null;
      const { invoke } = selector as RuleFunction;
      const items = asList(list);
      const first = invoke(items[0] ?? null);
      if (first instanceof Decimal) return itemAt(items, first, position);
      return items.filter((item, index) => isKept(index === 0 ? first : invoke(item)));
    };
  return {
    name: "filter",
    type: ([list]) => withItemKeys(list),
    expects: ([list, { result }]) =>
      result?.kind === "number" ? oneItem([list]) : result?.kind === "boolean" ? list : ANY,
    itemParameter: 0,
    keepsItems: true,
    run: selecting(keeps),
    runWithNulls: selecting((selected) => selected === true),
  };
}
