// Compiles the usual patterns of `format date` to functions that write bytes.
import { civilDate, MONTH_NAMES, WEEKDAY_NAMES } from "../../values/temporal/calendar";
import { patternSlip, patternTokens, plainTextOf } from "../../values/temporal/date-pattern";
import { weekday } from "../../values/temporal/properties";
import { append } from "../byte-texts";
import { wordsOf } from "../text-index";
import { Code, type Js } from "./code";

/** Writes from position 0, and returns the end. The year must have four digits, and the offset be whole minutes. */
export type DateSpelling = (room: DataView, days: number, secondOfDay: number, nanos: number, offset: number) => number;

const HOUR = "((secondOfDay / 3600) | 0)";

/** By their letter, the numbers that are written with two digits, or with as few as they need. */
const NUMBERS: Readonly<Record<string, Js>> = {
  M: "month",
  d: "day",
  H: HOUR,
  h: `((${HOUR} + 11) % 12) + 1`,
  m: "((secondOfDay / 60) | 0) % 60",
  s: "secondOfDay % 60",
};

function twoDigits(room: DataView, at: number, number: number): number {
  const tens = (number / 10) | 0;
  room.setUint16(at, 0x3030 | tens | ((number - tens * 10) << 8), true);
  return at + 2;
}

function fewestDigits(room: DataView, at: number, number: number): number {
  if (number >= 10) return twoDigits(room, at, number);
  room.setUint8(at, 0x30 + number);
  return at + 1;
}

/** The first `count` of the nine digits. */
function fraction(room: DataView, at: number, nanos: number, count: number): number {
  for (let place = 8, rest = nanos; place >= 0; place--, rest = (rest / 10) | 0)
    room.setUint8(at + place, 0x30 + (rest % 10));
  return at + count;
}

function offsetOrZ(room: DataView, at: number, offset: number): number {
  const minutes = (Math.abs(offset) / 60) | 0;
  room.setUint8(at, (offset === 0 ? "Z" : offset < 0 ? "-" : "+").charCodeAt(0));
  if (offset === 0) return at + 1;
  room.setUint8(twoDigits(room, at + 1, (minutes / 60) | 0), ":".charCodeAt(0));
  return twoDigits(room, at + 4, minutes % 60);
}

/** Writes the ASCII name whose place from 0 is `index`. */
function nameAt(code: Code, names: readonly string[], index: Js): Js {
  const starts = Int32Array.from({ length: names.length + 1 }, (_, place) => names.slice(0, place).join("").length);
  const [texts, bounds, place] = [
    code.constant(wordsOf(names.join("")), "names"),
    code.constant(starts, "starts"),
    code.variable("place", index),
  ];
  return code.call(append, "append", "room, at", texts, `${bounds}[${place}]`, `${bounds}[${place} + 1]`);
}

/** An expression that writes the token at `at`, and gives the position after it. */
function written(code: Code, token: string): Js | undefined {
  const two = (at: Js, number: Js): Js => code.call(twoDigits, "twoDigits", "room", at, number);
  const abridged = (names: readonly string[]): string[] =>
    names.map((name) => (token.length < 4 ? name.slice(0, 3) : name));
  const text = plainTextOf(token);
  if (text !== undefined)
    return code.call(append, "append", "room, at", code.constant(wordsOf(text), "bytes"), 0, Buffer.byteLength(text));
  if (token === "yyyy") return two(two("at", "(year / 100) | 0"), "year % 100");
  if (token === "yy") return two("at", "year % 100");
  if (/^[MdHhms]$/.test(token)) return code.call(fewestDigits, "fewestDigits", "room, at", NUMBERS[token]);
  if (/^([MdHhms])\1$/.test(token)) return two("at", NUMBERS[token[0]]);
  if (/^M{3,4}$/.test(token)) return nameAt(code, abridged(MONTH_NAMES), "month - 1");
  if (/^E{1,4}$/.test(token))
    return nameAt(code, abridged(WEEKDAY_NAMES), `${code.call(weekday, "weekday", "days")} - 1`);
  if (token === "XXX") return code.call(offsetOrZ, "offsetOrZ", "room, at, offset");
  if (token === "a") return nameAt(code, ["AM", "PM"], `(${HOUR} / 12) | 0`);
  return /^S{1,9}$/.test(token) ? code.call(fraction, "fraction", "room, at, nanos", token.length) : undefined;
}

/** For a short pattern such as `EEE d MMM yyyy, HH:mm`. Undefined where it has any rarer token. */
export function dateSpelling(pattern: string): DateSpelling | undefined {
  if (patternSlip(pattern) || pattern.split("'").length % 2 === 0) return undefined;
  const code = new Code();
  let isKnown = true;
  const spell = code.function(["room", "days", "secondOfDay", "nanos", "offset"], () => {
    if (/[yMd]/.test(pattern)) code.line(`const { year, month, day } = ${code.call(civilDate, "civilDate", "days")};`);
    code.line("let at = 0;");
    for (const token of patternTokens(pattern)) {
      const end = written(code, token);
      isKnown &&= end !== undefined;
      code.line(`at = ${end};`);
    }
    code.line("return at;");
  });
  return isKnown ? code.build(spell) : undefined;
}
