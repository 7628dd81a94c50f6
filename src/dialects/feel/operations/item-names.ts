// Inside a filter, a name may be an entry of the item, which shows only at run time.
import type { Operation } from "../../../engine/operation";
import { ANY, BOOLEAN, mayBe, NULL } from "../../../engine/types";
import { Context } from "../../../values/context";
import { fail } from "../../../values/fault";
import type { Value } from "../../../values/value";
import { doubtKey } from "../../doubts";
import { keysOf, withGuess } from "./path";

function holds(value: Value, key: Value): value is Context {
  return value instanceof Context && value.has(key as string);
}

/** A key, then the items of the filters around it: whether one of them hides an outer name. */
export const HAS_ENTRY: Operation = {
  name: "has entry",
  primitive: "has-key",
  type: BOOLEAN,
  neverNull: true,
  run: (key, item, ...outer) => holds(item, key) || (outer.length > 0 && outer.some((each) => holds(each, key))),
};

/** The entry of the first item that has the key. */
export const FIRST_ENTRY: Operation = {
  name: "entry",
  type: ANY,
  run: (key, ...items) => items.find((item) => holds(item, key))?.get(key as string) ?? null,
};

/**
 * A key, then the items of the filters around it, where neither they nor anything outside has that name. An item from
 * data may merely lack it, but where the items' keys are known it is a slip. `hyphenated` is what stands in the
 * rule from the name on, as in `unit-price`: where an item has that key, the subtraction was never meant.
 */
export function absentEntry(outerNames: readonly string[], hyphenated: string | undefined): Operation {
  return {
    name: "entry",
    type: NULL,
    run(_, ...items) {
      if (hyphenated === undefined || !items.some((item) => holds(item, hyphenated))) return null;
      return fail("unknown-name", `This is read as a subtraction; put the key \`${hyphenated}\` in back quotes`);
    },
    doubt: ([, ...items], [key]) => doubtKey(items, key),
    check([, ...items], [key]) {
      const known = items.map((item) => (mayBe(item, "context") ? keysOf(item) : []));
      const keys = known.flatMap((each) => each ?? []);
      if (typeof key !== "string" || known.includes(undefined) || keys.includes(key)) return undefined;
      return withGuess(`Unknown name \`${key}\``, key, [...keys, "item", ...outerNames]);
    },
  };
}

/** `item` in a filter. An entry of that name hides it, like any other name. */
export const ITEM: Operation = {
  name: "item",
  primitive: "filtered-item",
  keepsItems: true,
  type: ([item]) => (mayBe(item, "context") && keysOf(item)?.includes("item") !== false ? ANY : item),
  run(item) {
    const entry = item instanceof Context ? item.get("item") : undefined;
    return entry === undefined ? item : entry;
  },
};
