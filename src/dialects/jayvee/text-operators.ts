// Jayvee's operators on texts, collections and nested values.

import { excerpt } from "../../diagnostics/wording";
import type { Operation } from "../../engine/operation";
import {
  ANY,
  BOOLEAN,
  describeType,
  either,
  INTEGER,
  listOf,
  mayBe,
  NUMBER,
  STRING,
  type Type,
} from "../../engine/types";
import { Context } from "../../values/context";
import { Decimal } from "../../values/decimal";
import { allowText, spend } from "../../values/evaluation";
import { fail } from "../../values/fault";
import type { Pattern } from "../../values/pattern";
import { temporalProperty } from "../../values/temporal/properties";
import { plainText } from "../../values/text";
import { describeKind, type Value } from "../../values/value";
import { doubtKey } from "../doubts";
import { allOf, areAlike, BASICS, operator, sameBasic } from "./operators";

const TEXTS = allOf("string");
const BOOLEANS = new Map(Object.entries({ true: true, True: true, false: false, False: false }));

function changeCase(name: string, primitive: "lower-case" | "upper-case"): Operation {
  return operator({ name, primitive, type: STRING, fits: TEXTS }, (text) => {
    if (typeof text !== "string") return undefined;
    allowText(text.length);
    return primitive === "lower-case" ? text.toLowerCase() : text.toUpperCase();
  });
}

/** `read` gives undefined for text that is not `what`. */
function conversion(name: string, type: Type, what: string, read: (text: string) => Value | undefined): Operation {
  return operator({ name, type, fits: BASICS }, (value) => {
    if (sameBasic(value, value) === undefined) return undefined;
    const text = plainText(value);
    return read(text) ?? fail("invalid-argument", `${excerpt(text)} is not ${what}`);
  });
}

function readDecimal(text: string): Decimal | undefined {
  return Decimal.parse(text.replace(",", "."));
}

function readInteger(text: string): Decimal | undefined {
  const number = readDecimal(text);
  return number?.isInteger() ? number : undefined;
}

export const TEXT_PREFIXES: readonly Operation[] = [
  changeCase("lowercase", "lower-case"),
  changeCase("uppercase", "upper-case"),
  operator({ name: "lengthof", type: INTEGER, fits: allOf("string", "list") }, (value) =>
    typeof value === "string" || Array.isArray(value) ? Decimal.scaled(value.length, 0) : undefined,
  ),
  conversion("asText", STRING, "text", (text) => text),
  conversion("asDecimal", NUMBER, "a decimal", readDecimal),
  conversion("asInteger", INTEGER, "an integer", readInteger),
  conversion("asBoolean", BOOLEAN, "a boolean", (text) => BOOLEANS.get(text)),
];

export function matching(pattern: Pattern): Operation {
  return operator({ name: "matches", type: BOOLEAN, fits: TEXTS }, (text) =>
    typeof text === "string" ? pattern.test(text) : undefined,
  );
}

export function replacing(pattern: Pattern): Operation {
  return operator({ name: "replace", type: STRING, fits: TEXTS }, (text, replacement) =>
    typeof text === "string" && typeof replacement === "string"
      ? pattern.replace(text, replacement, "first")
      : undefined,
  );
}

function isAmong(value: Value, items: Value): boolean | undefined {
  if (!Array.isArray(items)) return undefined;
  spend(items.length);
  for (const item of items) {
    const same =
      sameBasic(value, item) ?? fail("wrong-type", `Cannot compare ${describeKind(value)} with ${describeKind(item)}`);
    if (same) return true;
  }
  return false;
}

export const IN: Operation = {
  ...operator({ name: "in", type: BOOLEAN, fits: () => true }, isAmong),
  check([value, list]) {
    if (!mayBe(list, "list")) return `\`in\` needs a collection after it, not ${describeType(list)}`;
    const item = list.item ?? ANY;
    if (BASICS([value, item]) && areAlike([value, item])) return undefined;
    return `Cannot compare ${describeType(value)} with ${describeType(item)}`;
  },
};

export const COLLECTION: Operation = {
  name: "collection",
  run: (...items) => items,
  type: (items) => (items.length > 0 ? listOf(items.reduce(either)) : { kind: "list" }),
  check: (items) => (areAlike(items) ? undefined : "The items of a collection must be of one type"),
  neverNull: true,
};

/** `owner.key`; the key is a literal. */
export const MEMBER: Operation = {
  name: ".",
  primitive: "member",
  missingIsNull: true,
  doubt: ([owner], [, key]) => doubtKey([owner], key),
  type: ANY,
  run(owner, key) {
    if (owner === null || owner instanceof Context) return owner?.get(key as string) ?? null;
    const property = temporalProperty(owner, key as string);
    return property !== undefined ? property : fail("wrong-type", `Cannot read \`${key}\` from ${describeKind(owner)}`);
  },
};

function notAColumn(found: string): string {
  return `A cell is chosen by its column's name or by an index from 0, not by ${found}`;
}

/** A row, then a column's name or its index. A collection is a row without names. */
export const CELL: Operation = {
  name: ".",
  type: ANY,
  check: ([, column]) => (mayBe(column, "string", "number") ? undefined : notAColumn(describeType(column))),
  run(row, column) {
    if (row === null || column === null) return null;
    if (typeof column === "string") return MEMBER.run(row, column);
    if (!(column instanceof Decimal)) return fail("wrong-type", notAColumn(describeKind(column)));
    if (!column.isInteger() || column.isNegative()) return fail("invalid-argument", notAColumn(String(column)));
    const cells = row instanceof Context ? row.values : row;
    if (!Array.isArray(cells)) return fail("wrong-type", `Cannot read a cell from ${describeKind(row)}`);
    return cells[column.toNumber()] ?? null;
  },
};
