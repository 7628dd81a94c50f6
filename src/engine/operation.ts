import type { Rounding } from "../values/decimal/rounding";
import type { Value } from "../values/value";
import type { Node, NodeOf } from "./ir";
import type { Type } from "./types";

/**
 * A promise that an operation does this plain thing on the operands named below, when none of them is null. The engine
 * then emits specialised code for those, and calls `run` for everything else: nulls, other kinds, zero divisors.
 */
export type Primitive =
  /** Two numbers. `add` also joins two texts. Dates, datetimes and durations too, where the result's type is known. */
  | "add"
  | "subtract"
  | "multiply"
  | "divide"
  | "power"
  /** Two numbers: the rest with the dividend's sign, and with the divisor's. */
  | "remainder"
  | "modulo"
  /** One number. `abs` also takes a day duration. */
  | "negate"
  | "abs"
  | "sqrt"
  | "log"
  | "exp"
  /** A number, and optionally a whole number of places. */
  | `round-${Rounding}`
  /** Two or more numbers. Also two dates, datetimes or day durations, of which a tie gives the first. */
  | "min"
  | "max"
  /** Two numbers, texts, booleans, dates, datetimes or day durations. A value of these is never equal to null, nor is a context, or a list that begins with one of all those. */
  | "equal"
  | "not-equal"
  /** Two numbers, dates, datetimes or day durations. Against a datetime, a date is its midnight on the same clock. */
  | "less"
  | "less-or-equal"
  | "greater"
  | "greater-or-equal"
  /** One boolean: its opposite, and itself. */
  | "not"
  | "truth"
  /** One or two texts. */
  | "upper-case"
  | "lower-case"
  | "contains"
  | "starts-with"
  | "ends-with"
  /** The text before and after the first place of another; empty where there is none. */
  | "text-before"
  | "text-after"
  /** A text with no character beyond U+FFFF. */
  | "length"
  /** A text, without what JavaScript counts as white space; and whether that leaves nothing. */
  | "trim"
  | "is-blank"
  /** A text of digits, with an optional minus and decimal point. */
  | "number-of"
  /** A text, a code point's position from 1 on or from -1 back, and optionally a length. */
  | "substring"
  /** A text, a length, and optionally the character to fill it with. */
  | "pad-left"
  | "pad-right"
  /** A text and an XPath pattern. `replace` then takes what replaces each match. The first two may end with flags. */
  | "matches"
  | "replace"
  | "split"
  | "extract"
  /** A list and a position from 1 on or from -1 back: the item, or null where there is none. */
  | "item"
  /** One list. */
  | "count"
  /** A list of numbers. One that is empty, or also holds null, gives null. */
  | "sum"
  | "mean"
  | "least"
  | "greatest"
  /** A list of texts, and a text. */
  | "has-item"
  /** A list and a function, which gets each item as its `itemParameter`: the list of what it gives. */
  | "map"
  /** The same, for a function that gives a boolean or null: the items for which it is true. */
  | "filter"
  /** The same: the `or` of what it gives, and the `and`. They are three-valued, as a `logic` node is. */
  | "some"
  | "every"
  /** A list of texts, and optionally what goes between them. */
  | "join"
  /** A text, number, date, datetime or day duration, as an output spells it. */
  | "text-of"
  /** A date or datetime, and a date-fns pattern. */
  | "format-date"
  /** The hash of a text's UTF-8, in lower-case hexadecimal. `hmac-sha256` takes a second text, the key. */
  | "sha256"
  | "hmac-sha256"
  /** A datetime: the date on its wall clock. */
  | "date-of"
  /** A date or datetime: the day's English name. */
  | "weekday-name"
  /** A datetime and the name of an IANA zone: the same instant on that zone's clocks. */
  | "in-zone"
  /** The ISO text of a count of days, hours, minutes or seconds. */
  | "duration-of"
  /**
   * A context and a literal key that it has. Also the numbers among FEEL's properties of a date, a datetime or a day
   * duration. On null it must give null or fail.
   */
  | "member"
  /** A context and a literal key, in either order: whether it has the key. */
  | "has-key"
  /** Any value but a context with the key `item`: the value itself. */
  | "filtered-item"
  /** A function, then as many arguments as it has parameters. */
  | "call";

export interface Doubt {
  readonly code: string;
  readonly message: string;
  readonly suggestion?: string;
}

/** What a check that passes gives: its first argument, or true. */
export type CheckResult = "the argument" | true;

/** A promise that an operation either fails or passes. If it has a second argument, it passes where that is true. */
export interface Assertion {
  readonly gives: CheckResult;
  /** Stands for what is checked. A value that has passed one such check is not put through another. */
  readonly subject?: object;
}

/** An operator or built-in function. All of a dialect's meaning lives in these. */
export interface Operation {
  /** As messages show it: `+`, `upper case`. */
  readonly name: string;
  /** Reports an error with `fail`. Receives exactly the arguments that the node has. */
  readonly run: (...args: Value[]) => Value;
  /** Where errors are null, for an operation on many items of which only the one that fails becomes null. */
  readonly runWithNulls?: (...args: Value[]) => Value;
  /**
   * The result's type. Its `kind` must hold for every result that is not null; give ANY when in doubt. The engine adds
   * `nullable` where an argument has it. `literals` holds the value of each argument that is a constant.
   */
  readonly type: Type | ((args: readonly Type[], literals: readonly (Value | undefined)[]) => Type);
  /** Where the arguments' items, entries or results tell more than `type` may promise. See `expectedType`. */
  readonly expects?: (args: readonly Type[], literals: readonly (Value | undefined)[]) => Type;
  /** Says why arguments of these types can never work, or nothing where they may. */
  readonly check?: (args: readonly Type[], literals: readonly (Value | undefined)[]) => string | undefined;
  /** A warning for arguments that work, but are probably not what was meant. */
  readonly doubt?: (args: readonly Type[], literals: readonly (Value | undefined)[]) => Doubt | undefined;
  readonly primitive?: Primitive;
  /**
   * A cheaper `run` for one place in a rule, where some arguments are constants: a compiled pattern, say. It takes
   * the same arguments and gives the same results.
   */
  readonly prepare?: (literals: readonly (Value | undefined)[]) => Operation["run"] | undefined;
  /**
   * The same meaning in plainer operations, once the arguments are simplified: comparisons for a constant range, say.
   * `arityOf` gives the number of parameters of an argument that is known to be a function.
   */
  readonly expand?: (node: NodeOf<"apply">, arityOf: (argument: Node) => number | undefined) => Node | undefined;
  /**
   * For a check of one argument's type: its result where `known` settles that, so that no code is needed. Here the
   * type's `entries` can be relied on, as its `kind` can.
   */
  readonly shortcut?: (known: Type) => CheckResult | undefined;
  readonly asserts?: Assertion;
  /**
   * Its second argument is a function, whose parameter at this place receives the items of the first. For the checks.
   */
  readonly itemParameter?: number;
  /** For a `member`: on a list of contexts that all have the key, it gives the list of those entries. */
  readonly mapsLists?: boolean;
  /** For a `member`: a context that lacks the key gives null. */
  readonly missingIsNull?: boolean;
  /** Its result is its first argument, or some or one of that list's items. For the checks. */
  readonly keepsItems?: boolean;
  /** It asks what its first argument is or holds, so what it guards may be written for another type. */
  readonly asksType?: boolean;
  /** Reads the clock or draws a random value, so it is never evaluated ahead of time. */
  readonly volatile?: boolean;
  /** Draws a random value. Its last argument is a text that tells this call from the others in its expression. */
  readonly draws?: boolean;
  /** Null arguments do not make the result null. */
  readonly neverNull?: boolean;
}
