// Functions that take one list, or its items as separate arguments.
import { ANY, BOOLEAN, either, INTEGER, listOf, NUMBER, oneItem, orNull, type Type } from "../../../engine/types";
import { order } from "../../../values/compare";
import { Decimal } from "../../../values/decimal";
import { squareRoot } from "../../../values/decimal/math";
import { spend } from "../../../values/evaluation";
import { fail } from "../../../values/fault";
import { describeKind, type Value } from "../../../values/value";
import type { BuiltIn } from "../../dialect";
import { doubtOneValue } from "../../doubts";
import { alias, define } from "./define";
import { anything, list, several } from "./parameters";

interface Aggregate extends Pick<BuiltIn, "name" | "summary" | "primitive" | "expects"> {
  readonly type: Type;
  /** `primitive` is that of the form with separate arguments. */
  readonly primitiveOfList?: BuiltIn["primitive"];
  /** Where separate arguments tell more than `type` does. */
  readonly typeOfItems?: BuiltIn["type"];
  /** The items as FEEL, and the JSON that they give. */
  readonly example: readonly [items: string, json: string];
  readonly run: (items: Value[]) => Value;
}

const HALF = Decimal.scaled(5, 1);

function aggregate(definition: Aggregate): BuiltIn[] {
  const { name, summary, primitive, primitiveOfList, type, expects, typeOfItems, example, run } = definition;
  const [items, json] = example;
  const doubt = doubtOneValue(name);
  return [
    define({
      name,
      parameters: [list("list")],
      type,
      expects,
      primitive: primitiveOfList,
      summary,
      examples: [[`${name}([${items}])`, json]],
      run,
      doubt,
    }),
    define({
      name,
      parameters: [several(anything("item"))],
      type: typeOfItems ?? type,
      primitive,
      summary: "The same, of separate arguments.",
      examples: [[`${name}(${items})`, json]],
      run,
    }),
  ];
}

/** A null among the numbers makes the result null. */
function statistic(
  name: string,
  summary: string,
  example: Aggregate["example"],
  compute: (numbers: Decimal[]) => Value,
  type: Type = NUMBER,
): BuiltIn[] {
  function run(items: Value[]): Value {
    spend(items.length);
    let complete = true;
    for (const item of items) {
      if (item === null) complete = false;
      else if (!(item instanceof Decimal))
        fail("wrong-type", `${name}() needs numbers, and found ${describeKind(item)}`);
    }
    return complete ? compute(items as Decimal[]) : null;
  }
  return aggregate({
    name,
    summary,
    example,
    type: orNull(type),
    run,
    primitiveOfList: name === "sum" || name === "mean" ? name : undefined,
  });
}

function sum(numbers: Decimal[]): Decimal | null {
  if (numbers.length === 0) return null;
  let total = numbers[0];
  for (let index = 1; index < numbers.length; index++) total = total.plus(numbers[index]);
  return total;
}

function product(numbers: Decimal[]): Decimal | null {
  return numbers.length === 0 ? null : numbers.reduce((total, each) => total.times(each));
}

function mean(numbers: Decimal[]): Decimal | null {
  return sum(numbers)?.dividedBy(Decimal.of(numbers.length)) ?? null;
}

function ascending(numbers: Decimal[]): Decimal[] {
  return numbers.toSorted((first, second) => first.compare(second));
}

function median(numbers: Decimal[]): Decimal | null {
  if (numbers.length === 0) return null;
  const sorted = ascending(numbers);
  const middle = sorted.length >> 1;
  return sorted.length % 2 === 1 ? sorted[middle] : sorted[middle - 1].plus(sorted[middle]).times(HALF);
}

function standardDeviation(numbers: Decimal[]): Decimal | null {
  const centre = mean(numbers);
  if (centre === null || numbers.length < 2) return null;
  const squares = numbers
    .map((each) => each.minus(centre))
    .reduce((total, gap) => total.plus(gap.times(gap)), Decimal.ZERO);
  return squareRoot(squares.dividedBy(Decimal.of(numbers.length - 1)));
}

function modes(numbers: Decimal[]): Decimal[] {
  const sorted = ascending(numbers);
  let commonest: Decimal[] = [];
  let [most, run] = [0, 0];
  for (const [index, each] of sorted.entries()) {
    run = index > 0 && each.compare(sorted[index - 1]) === 0 ? run + 1 : 1;
    if (run > most) [commonest, most] = [[], run];
    if (run === most) commonest.push(each);
  }
  return commonest;
}

function extreme(name: "min" | "max", summary: string, example: Aggregate["example"]): BuiltIn[] {
  const sign = name === "min" ? -1 : 1;
  function run(items: Value[]): Value {
    spend(items.length);
    if (items.length === 0 || items.includes(null)) return null;
    let best = items[0];
    for (const item of items) {
      const gap = order(item, best);
      if (gap === undefined)
        fail("wrong-type", `${name}() cannot order ${describeKind(best)} and ${describeKind(item)}`);
      if (gap * sign > 0) best = item;
    }
    return best;
  }
  return aggregate({
    name,
    summary,
    example,
    primitive: name,
    primitiveOfList: name === "min" ? "least" : "greatest",
    type: ANY,
    expects: oneItem,
    typeOfItems: (items) => items.reduce(either),
    run,
  });
}

/** Three-valued: one `decisive` item settles it, whatever the others are. */
function quantifier(name: string, decisive: boolean, summary: string, example: Aggregate["example"]): BuiltIn[] {
  function run(items: Value[]): Value {
    spend(items.length);
    if (items.includes(decisive)) return decisive;
    const stray = items.find((item) => item !== null && typeof item !== "boolean");
    if (stray !== undefined) fail("wrong-type", `${name}() needs booleans, and found ${describeKind(stray)}`);
    return items.includes(null) ? null : !decisive;
  }
  return aggregate({ name, summary, example, type: orNull(BOOLEAN), run });
}

const ALL = quantifier("all", false, "False if an item is false, true if all are true, else null.", [
  "true, null, false",
  "false",
]);
const SOME = quantifier("any", true, "True if an item is true, false if all are false, else null.", [
  "false, null",
  "null",
]);

export const AGGREGATE_FUNCTIONS: readonly BuiltIn[] = [
  ...aggregate({
    name: "count",
    primitiveOfList: "count",
    summary: "The number of items, nulls included.",
    example: ['"a", null, [1, 2]', "3"],
    type: INTEGER,
    run: (items) => Decimal.scaled(items.length, 0),
  }),
  ...extreme("min", "The least of numbers, texts or temporal values.", ["7, -2, 4", "-2"]),
  ...extreme("max", "The greatest of numbers, texts or temporal values.", [
    '@"2024-05-01", @"2023-12-31"',
    '"2024-05-01"',
  ]),
  ...statistic("sum", "The total; null for an empty list.", ["0.1, 0.2", "0.3"], sum),
  ...statistic("product", "The numbers multiplied together.", ["1.5, 4, 10", "60"], product),
  ...statistic("mean", "The arithmetic mean.", ["1, 2, 4, 4", "2.75"], mean),
  ...statistic("median", "The middle number, or the mean of the middle two.", ["9, 1, 4, 2", "3"], median),
  ...statistic(
    "stddev",
    "The sample standard deviation; null for fewer than two numbers.",
    ["10, 20, 30", "10"],
    standardDeviation,
  ),
  ...statistic("mode", "The commonest numbers, ascending.", ["8, 5, 8, 5, 7", "[5,8]"], modes, listOf(NUMBER)),
  ...ALL,
  ...SOME,
  alias("and", ALL[0], ["and([1 < 2, 2 < 3])", "true"]),
  alias("and", ALL[1], ["and(1 < 2, 2 < 3)", "true"]),
  alias("or", SOME[0], ["or([1 > 2, 2 > 3])", "false"]),
  alias("or", SOME[1], ["or(1 > 2, 2 > 3)", "false"]),
];
