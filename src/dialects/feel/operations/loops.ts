import type { Operation } from "../../../engine/operation";
import { ANY, BOOLEAN, describeType, INTEGER, listOf, mayBe, orNull } from "../../../engine/types";
import { Decimal } from "../../../values/decimal";
import { spend } from "../../../values/evaluation";
import { type Fault, fail, setAside } from "../../../values/fault";
import { Range } from "../../../values/range";
import { CalendarDate } from "../../../values/temporal";
import { describeKind, type RuleFunction, type Value } from "../../../values/value";
import { asList } from "./filter";

function notCountable(description: string): string {
  return `A loop counts through whole numbers or dates, not ${description}`;
}

/** From one whole number or date to another, up or down, with both. */
function sequence(from: Value, to: Value): Value[] {
  if (from instanceof CalendarDate && to instanceof CalendarDate) {
    return steps(to.days - from.days, (offset) => new CalendarDate(from.days + offset));
  }
  if (!(from instanceof Decimal) || !(to instanceof Decimal)) {
    return fail("type-mismatch", notCountable(`from ${describeKind(from)} to ${describeKind(to)}`));
  }
  if (!from.isInteger() || !to.isInteger()) fail("invalid-argument", notCountable(`from ${from} to ${to}`));
  return steps(to.minus(from).toNumber(), (offset) => from.plus(Decimal.of(offset)));
}

function steps(distance: number, at: (offset: number) => Value): Value[] {
  const count = Math.abs(distance) + 1;
  // For each item, its round and what the round gives, so that too long a loop fails before it starts.
  spend(3 * count);
  spend(-count);
  const items: Value[] = [];
  for (let step = 0; step < count; step++) items.push(at(distance < 0 ? -step : step));
  return items;
}

export const SEQUENCE: Operation = {
  name: "..",
  type: ([from]) => (from.kind === "number" ? listOf(INTEGER) : { kind: "list" }),
  check(ends) {
    if (ends.every((end) => mayBe(end, "number")) || ends.every((end) => mayBe(end, "date"))) return undefined;
    return notCountable(`from ${describeType(ends[0])} to ${describeType(ends[1])}`);
  },
  run: (from, to) => (from === null || to === null ? null : sequence(from, to)),
};

/** Null where the domain, or an end of it, is missing. */
function itemsOf(domain: Value): Value[] | null {
  if (!(domain instanceof Range)) return domain === null ? null : asList(domain);
  if (domain.start === null || domain.end === null) return null;
  const { start = null, end = null, startIncluded, endIncluded } = domain;
  const items = sequence(start, end);
  if (!new Range(start, end, true, true).includes(start))
    fail("invalid-argument", `The range ${domain} ends before it starts`);
  return items.slice(startIncluded ? 0 : 1, endIncluded ? items.length : -1);
}

/**
 * Visits each combination of the loop's variables, until `visit` gives true. Each of `later` is a function of the
 * variables before it that gives the next one's domain. Gives null where a domain is null.
 */
function combine(domain: Value, later: readonly Value[], bound: Value[], visit: () => boolean): boolean | null {
  const items = itemsOf(domain);
  if (items === null) return null;
  const level = bound.length;
  const next = later[level] as RuleFunction | undefined;
  let outcome: boolean | null = false;
  for (const item of items) {
    bound[level] = item;
    outcome = next ? combine(next.invoke(...bound), later, bound, visit) : visit();
    if (outcome !== false) break;
  }
  bound.length = level;
  return outcome;
}

/** The first domain, the body, then the later domains. The body's first parameter is the growing list of results. */
export const FOR: Operation = {
  name: "for",
  primitive: "map",
  type: orNull({ kind: "list" }),
  expects: ([, body]) => listOf(body.result ?? ANY),
  itemParameter: 1,
  run(domain, body, ...later) {
    const { invoke } = body as RuleFunction;
    const results: Value[] = [];
    if (later.length === 0) {
      const items = itemsOf(domain);
      for (const item of items ?? []) results.push(invoke(results, item));
      return items && results;
    }
    const bound: Value[] = [];
    const outcome = combine(domain, later, bound, () => {
      results.push(invoke(results, ...bound));
      return false;
    });
    return outcome === null ? null : results;
  },
};

/** `partial` as a value: a copy, since the loop goes on adding to its results. */
export const PARTIAL: Operation = {
  name: "partial",
  type: { kind: "list" },
  run(results) {
    const items = results as Value[];
    spend(items.length);
    return items.slice();
  },
};

/**
 * The first domain, the condition, then the later domains. As in `or` and `and`, one `decisive` value settles it, and
 * an error on another item then does not count.
 */
function quantifier(name: "some" | "every", decisive: boolean): Operation {
  return {
    name,
    primitive: name,
    type: orNull(BOOLEAN),
    itemParameter: 0,
    run(domain, condition, ...later) {
      const { invoke } = condition as RuleFunction;
      const bound: Value[] = [];
      let isUnknown = false;
      let fault: Fault | undefined;
      const settled = combine(domain, later, bound, () => {
        try {
          const said = later.length === 0 ? invoke(bound[0]) : invoke(...bound);
          isUnknown ||= said === null;
          return said === decisive;
        } catch (error) {
          const met = setAside(error);
          fault ??= met;
          return false;
        }
      });
      if (settled) return decisive;
      if (fault) throw fault;
      return settled === null || isUnknown ? null : !decisive;
    },
  };
}

export const SOME = quantifier("some", true);
export const EVERY = quantifier("every", false);
