import * as fc from "fast-check";
import { wordsOf } from "../../src/engine/text-index";
import { EpochBytes, IsoBytes } from "../../src/formats/cells/datetime-bytes";
import { parseEpoch } from "../../src/formats/cells/epoch";
import { patternBytes } from "../../src/formats/cells/pattern-bytes";
import { patternParser } from "../../src/formats/cells/pattern-text";
import { dateTimeBytes, temporalReader } from "../../src/formats/cells/temporal-reader";
import { dateTimeOfSeconds } from "../../src/values/temporal/seconds";

const one = (...values) => fc.constantFrom(...values);
const padded = (max, width) => fc.nat(max).map((number) => String(number).padStart(width, "0"));
const TOKENS = {
  yyyy: fc.integer({ min: 1890, max: 2210 }).map(String),
  yy: padded(99, 2),
  MMMM: one("May", "june", "SEPTEMBER", "Marc"),
  MMM: one("Jan", "may", "DEC", "Sept", "Mrz"),
  EEEE: one("Monday", "friday", "Sun", "Tues"),
  EEE: one("Mon", "thu", "SAT", "Su", "Sunday"),
  MM: padded(13, 2),
  M: padded(13, 1),
  dd: padded(32, 2),
  d: padded(32, 1),
  HH: padded(24, 2),
  H: padded(24, 1),
  hh: padded(13, 2),
  h: padded(13, 1),
  mm: padded(60, 2),
  ss: padded(60, 2),
  SSSSSSSSS: padded(999_999_999, 9),
  SSSSSS: padded(999_999, 6),
  SSS: padded(999, 3),
  S: padded(9, 1),
  a: one("AM", "pm", "Pm", "a"),
  XXX: one("Z", "+01:00", "-05:30", "-00:00", "+19:00", "+0100", "+01:60"),
  xx: one("+0100", "-0530", "Z", "+01:00", "+01"),
};
const TOKEN = new RegExp(`(${Object.keys(TOKENS).join("|")})`);
const slip = fc.option(fc.tuple(fc.nat(30), one(..."/:-. 09aZ+é", "", "00")), { freq: 2 });

/** Texts in a pattern's spelling, or one slip away from it. */
function textsOf(pattern) {
  const pieces = pattern.replaceAll("'", "").split(TOKEN);
  const parts = fc.tuple(...pieces.map((piece, index) => (index % 2 === 0 ? fc.constant(piece) : TOKENS[piece])));
  return fc.tuple(parts, slip).map(([texts, change]) => {
    const text = texts.join("");
    return change ? text.slice(0, change[0]) + change[1] + text.slice(change[0] + 1) : text;
  });
}

async function holdEqual(quick, thorough, texts) {
  let accepted = 0;
  const agrees = (text) => {
    const seconds = quick.read(wordsOf(`${text}12:34`), 0, Buffer.byteLength(text));
    if (Number.isNaN(seconds)) return;
    accepted++;
    expect(dateTimeOfSeconds(seconds, quick.nanos, quick.offset)).toEqual(thorough(text.trim()));
  };
  const numRuns = 500 * Number(process.env.TIMES ?? 1);
  await fc.assert(fc.property(texts, agrees), { seed: Number(process.env.SEED ?? 1), numRuns });
  expect(accepted).toBeGreaterThan(30);
}

test.each([
  "yyyyMMdd",
  "dd/MM/yyyy HH:mm",
  "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
  "MM.dd.yyyy HHmmss",
  "M/d/yy h:mm a",
  "yyMMddHmm",
  "dd/MMM/yyyy:HH:mm:ss xx",
  "MMMM d, yyyy hh:mma",
  "dMMMyy",
  "EEE, dd MMM yyyy HH:mm",
  "EEEE d/M/yyyy",
  "yyyy-MM-dd HH:mm:ss,SSSSSS",
  "yyyy-MM-dd HH:mm:ss.SSSSSSSSS'Z'",
  "HH:mm:ss.S d.M.yyyy",
])("what is read from bytes as %s, date-fns reads alike", (pattern) =>
  holdEqual(patternBytes(pattern), patternParser(pattern), textsOf(pattern)),
);

test.each(["HH:mm", "yyyy-MM-dd yyyy", "EEEd MMM yyyy", "yyyy-MM-dd HH:mm a", "yyyy-MM-dd h:mm", "XXX yyyy-MM-dd"])(
  "%s is left to date-fns",
  (pattern) => expect(patternBytes(pattern)).toBeUndefined(),
);

test.each([
  "yyyy-MM-ddTHH:mm:ss",
  "yyyy-MM-dd HH:mm",
  "yyyy-MM-ddTHH:mmXXX",
  "yyyy-MM-dd HH:mm:ss UTC",
  "yyyy-MM-dd HH:mm:ss.SSSxx",
  "yyyy-MM-ddTHH:mm:ss.SSSSSSSSSXXX",
])("an ISO timestamp %s from bytes is that of its text", (pattern) =>
  holdEqual(new IsoBytes(), temporalReader("datetime", { name: "at" }, {}), textsOf(pattern)),
);

test.each([
  ["dd.MM.yyyy HH:mm", "dmy", "."],
  ["M/d/yyyy h:mm:ss a", "mdy", "/"],
  ["d-M-yyyy h:mm a", "dmy", "-"],
  ["yyyy/MM/dd H:mm:ss", "ymd", "/"],
  ["yyyy-MM-dd HH:mm:ss", "dmy", "-"],
])("%s from bytes, in a column that was seen to be %s, is what its text is", (pattern, order, separator) => {
  const [column, spelling] = [{ name: "at" }, { order, separator }];
  return holdEqual(dateTimeBytes(column, spelling), temporalReader("datetime", column, spelling), textsOf(pattern));
});

test.each([
  ["seconds", 0, "SSSSSSSSSS"],
  ["milliseconds", 3, "SSSSSSSSSSSSS"],
  ["nanoseconds", 9, "SSSSSSSSSSSSSSSSSSS"],
])("a count of %s from bytes is that of its text", (unit, places, digits) =>
  holdEqual(new EpochBytes(places), (text) => parseEpoch(text, unit), textsOf(digits)),
);
