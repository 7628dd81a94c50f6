import type { Operation } from "../../engine/operation";
import { ANY, BOOLEAN } from "../../engine/types";
import { parseTemporal } from "../../values/temporal/parse";
import { kindOf, type Value } from "../../values/value";
import type { BuiltIn, Dialect } from "../dialect";
import { Flavour } from "../feel/flavour";
import { oneOf } from "../feel/functions/parameters";
import { STRING_JOIN_WITH_AFFIXES } from "../feel/functions/text-functions";
import { STANDARD } from "../feel/standard";
import { CalendarDuration, lengthOf, negated, parseLooseDuration } from "./calendar-duration";
import { OPERATORS } from "./operators";

const SAME_KIND: Operation = {
  name: "instance of",
  type: BOOLEAN,
  neverNull: true,
  run: (value, sample) => value !== null && kindOf(value) === kindOf(sample),
};

/** A function of one argument, with a turn of its own first. `first` gives undefined to leave it to the standard. */
function extended(
  name: string,
  first: (value: Value) => Value | undefined,
  changes?: Partial<BuiltIn>,
): [string, BuiltIn[]] {
  const overloads = STANDARD.functions.get(name) ?? [];
  return [name, overloads.map((base) => ({ ...base, ...changes, run: (value) => first(value) ?? base.run(value) }))];
}

function absolute(value: Value): Value | undefined {
  if (!(value instanceof CalendarDuration)) return undefined;
  return lengthOf(value).isNegative() ? negated(value) : value;
}

function temporal(text: string): Value | undefined {
  return parseTemporal(text) ?? parseLooseDuration(text);
}

function duration(text: Value): Value | undefined {
  return typeof text === "string" && /^-?P/.test(text) ? temporal(text) : undefined;
}

export const imicros: Dialect = new Flavour({
  ...STANDARD,
  name: "imicros",
  operators: OPERATORS,
  functions: new Map([
    ...STANDARD.functions,
    ["string join", [STRING_JOIN_WITH_AFFIXES]],
    extended("abs", absolute, {
      parameters: [oneOf(["number", "day-duration", "month-duration"], "n", "number", "duration")],
    }),
    extended("duration", duration, { type: ANY, check: undefined, prepare: undefined, primitive: undefined }),
  ]),
  // From the end, the last item is -0 and the one before it -1.
  indexing: (index, length, hasMinus) => (index < 0 || (index === 0 && hasMinus) ? length + index : index) - 1,
  temporal,
  instanceOfValue: SAME_KIND,
});
