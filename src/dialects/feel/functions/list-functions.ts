import { ANY, BOOLEAN, either, INTEGER, itemType, listOf, type Type } from "../../../engine/types";
import { equal, order } from "../../../values/compare";
import { Decimal } from "../../../values/decimal";
import { spend } from "../../../values/evaluation";
import { fail } from "../../../values/fault";
import { flatten } from "../../../values/lists";
import { describeKind, RuleFunction, type Value } from "../../../values/value";
import type { BuiltIn } from "../../dialect";
import { define } from "./define";
import { distinct, duplicates } from "./distinct";
import { anything, list, number, oneOf, optional, several } from "./parameters";
import { extent, itemIndex, truncated } from "./positions";

function sameItems([items]: readonly Type[]): Type {
  return listOf(itemType(items));
}

function itemsOfAll(lists: readonly Type[]): Type {
  return listOf(lists.map(itemType).reduce(either));
}

function withNewItem([items, , item]: readonly Type[]): Type {
  return listOf(either(itemType(items), item));
}

function innermostItem(type: Type): Type {
  return type.kind === "list" ? innermostItem(itemType(type)) : type;
}

function walked(items: Value[]): Value[] {
  spend(items.length);
  return items;
}

function concatenate(lists: Value[][]): Value[] {
  for (const each of lists) spend(each.length);
  return ([] as Value[]).concat(...lists);
}

function partition(items: Value[], size: Decimal): Value[] {
  const length = Math.min(truncated(size), items.length + 1);
  if (length < 1) fail("invalid-argument", "partition() needs a size of at least 1");
  const count = Math.ceil(items.length / length);
  spend(items.length + 2 * count);
  return Array.from({ length: count }, (_, part) => items.slice(part * length, (part + 1) * length));
}

function listContains(items: Value[], element: Value): boolean {
  spend(items.length);
  return typeof element === "string" ? items.includes(element) : items.some((item) => equal(item, element));
}

/** A function that is given to a built-in and must say yes or no about two values. Null is no. */
function predicate(name: string, given: RuleFunction): (first: Value, second: Value) => boolean {
  if (given.parameters.length !== 2) {
    fail("argument-count", `${name}() needs a function of two parameters, not ${given.parameters.length}`);
  }
  return (first, second) => {
    const answer = given.invoke(first, second);
    if (answer === null || typeof answer === "boolean") return answer === true;
    return fail("wrong-type", `The function given to ${name}() must give a boolean, not ${describeKind(answer)}`);
  };
}

function naturally(first: Value, second: Value): number {
  spend(1);
  if (first === null || second === null) return Number(first === null) - Number(second === null);
  return order(first, second) ?? fail("wrong-type", `Cannot order ${describeKind(first)} and ${describeKind(second)}`);
}

function sort(items: Value[], precedes: RuleFunction | undefined): Value[] {
  if (precedes === undefined) return walked(items).toSorted(naturally);
  const before = predicate("sort", precedes);
  return walked(items).toSorted((first, second) => Number(before(second, first)) - Number(before(first, second)));
}

export const LIST_FUNCTIONS: readonly BuiltIn[] = [
  define({
    name: "list contains",
    parameters: [list("list"), anything("element")],
    type: BOOLEAN,
    primitive: "has-item",
    summary: "Whether an item equals `element`.",
    examples: [['list contains(["DE", "FR"], "FR")', "true"]],
    run: listContains,
  }),
  define({
    name: "contains",
    parameters: [oneOf(["string", "list"], "string", "list"), anything("match", "item", "element")],
    type: BOOLEAN,
    primitive: "contains",
    summary: "Whether `match` occurs in a text, or is an item of a list.",
    examples: [
      ['contains("express delivery", "press")', "true"],
      ["contains([10, 20], 15)", "false"],
    ],
    run(whole, match) {
      if (typeof whole !== "string") return listContains(whole, match);
      const part = Array.isArray(match) && match.length === 1 ? match[0] : match;
      if (typeof part === "string") return whole.includes(part);
      return part === null
        ? null
        : fail("wrong-type", `contains() looks for text in a text, not ${describeKind(part)}`);
    },
  }),
  define({
    name: "index of",
    parameters: [list("list"), anything("match")],
    type: listOf(INTEGER),
    summary: "The position of each item that equals `match`.",
    examples: [['index of(["up", "down", "up"], "up")', "[1,3]"]],
    run: (items, match) => walked(items).flatMap((item, index) => (equal(item, match) ? Decimal.of(index + 1) : [])),
  }),
  define({
    name: "sublist",
    parameters: [list("list"), number("start position", "startposition", "start"), optional(number("length"))],
    type: sameItems,
    summary: "The items from a position on, or as many of them as there are up to `length`.",
    examples: [
      ["sublist([10, 20, 30, 40], 2, 2)", "[20,30]"],
      ["sublist([10, 20, 30, 40], -1)", "[40]"],
    ],
    run(items, position, length) {
      // Just past the end is allowed, so that the first three of no items are no items.
      if (truncated(position) === items.length + 1) return [];
      const start = itemIndex(position, items.length);
      return walked(items.slice(start, start + extent(length)));
    },
  }),
  define({
    name: "append",
    parameters: [list("list"), several(anything("item", "items"))],
    type: ([items, ...added]) => listOf(added.reduce(either, itemType(items))),
    summary: "The list with more items at its end.",
    examples: [["append([10], 20, [30])", "[10,20,[30]]"]],
    run: (items, added) => concatenate([items, added]),
  }),
  define({
    name: "concatenate",
    parameters: [several(list("list"))],
    type: itemsOfAll,
    summary: "The items of all the lists.",
    examples: [["concatenate([10, 20], [20, 30])", "[10,20,20,30]"]],
    run: concatenate,
  }),
  define({
    name: "union",
    parameters: [several(list("list"))],
    type: itemsOfAll,
    summary: "The items of all the lists, each once.",
    examples: [["union([10, 20], [20, 30])", "[10,20,30]"]],
    run: (lists) => distinct(concatenate(lists)),
  }),
  define({
    name: "distinct values",
    parameters: [list("list")],
    type: sameItems,
    summary: "Each item once, in the order of first appearance.",
    examples: [['distinct values([2, "2", 2.0, 1])', '[2,"2",1]']],
    run: distinct,
  }),
  define({
    name: "duplicate values",
    parameters: [list("list")],
    type: sameItems,
    summary: "Each item that occurs more than once. Not in DMN.",
    examples: [["duplicate values([7, 8, 9, 8, 7, 7])", "[7,8]"]],
    run: duplicates,
  }),
  define({
    name: "is empty",
    parameters: [list("list")],
    type: BOOLEAN,
    summary: "Whether the list has no items. Not in DMN.",
    examples: [["is empty([10, 20][item > 50])", "true"]],
    run: (items) => items.length === 0,
  }),
  define({
    name: "partition",
    parameters: [list("list"), number("size")],
    type: (args) => listOf(sameItems(args)),
    summary: "The items in lists of `size`, of which the last may be shorter. Not in DMN.",
    examples: [["partition([10, 20, 30], 2)", "[[10,20],[30]]"]],
    run: partition,
  }),
  define({
    name: "insert before",
    parameters: [list("list"), number("position"), anything("newItem")],
    type: withNewItem,
    summary: "The list with a new item ahead of the one at `position`.",
    examples: [["insert before([10, 30], 2, 20)", "[10,20,30]"]],
    run: (items, position, item) => walked(items).toSpliced(itemIndex(position, items.length), 0, item),
  }),
  define({
    name: "remove",
    parameters: [list("list"), number("position")],
    type: sameItems,
    summary: "The list without the item at `position`.",
    examples: [["remove([10, 20, 30], -1)", "[10,20]"]],
    run: (items, position) => walked(items).toSpliced(itemIndex(position, items.length), 1),
  }),
  define({
    name: "list replace",
    parameters: [list("list"), oneOf(["number", "function"], "position", "match"), anything("newItem")],
    type: withNewItem,
    summary: "Puts `newItem` at a position, or wherever the function `match(item, newItem)` is true.",
    examples: [
      ["list replace([10, 20, 30], 1, 0)", "[0,20,30]"],
      ["list replace([10, 20, 30], function(item, cap) item > cap, 15)", "[10,15,15]"],
    ],
    run(items, where, replacement) {
      if (!(where instanceof RuleFunction)) return walked(items).with(itemIndex(where, items.length), replacement);
      const matches = predicate("list replace", where);
      return walked(items).map((item) => (matches(item, replacement) ? replacement : item));
    },
  }),
  define({
    name: "reverse",
    parameters: [list("list")],
    type: sameItems,
    summary: "The items from last to first.",
    examples: [["reverse([10, 20, 30])", "[30,20,10]"]],
    run: (items) => walked(items).toReversed(),
  }),
  define({
    name: "flatten",
    parameters: [list("list")],
    type: listOf(ANY),
    expects: ([items]) => listOf(innermostItem(items)),
    summary: "The items of nested lists, at any depth, as one list.",
    examples: [["flatten([10, [20, [30]], []])", "[10,20,30]"]],
    run: (items) => flatten(items),
  }),
  define({
    name: "sort",
    parameters: [list("list"), optional(oneOf(["function"], "precedes"))],
    type: sameItems,
    summary: "Sorts by `precedes(a, b)`, or else ascending with nulls last. Ties keep their order.",
    examples: [
      ["sort([20, 30, 10], function(a, b) a > b)", "[30,20,10]"],
      ['sort(["b", null, "a"])', '["a","b",null]'],
    ],
    run: sort,
  }),
];
