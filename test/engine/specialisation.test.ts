import * as fc from "fast-check";
import { loadPipeline } from "../../src/pipeline";
import { execute } from "../support/executor";
import { numeral } from "../support/numerals";
import { writePipeline } from "../support/pipeline";
import {
  COLUMNS,
  DATE_TIMES,
  DATES,
  DIALECTS,
  dateLiteral,
  expression,
  numberLiteral,
  RULES,
  TEXTS,
  textLiteral,
} from "./expressions";

const one = (...values) => fc.constantFrom(...values);
const orEmpty = (cell) => fc.oneof({ weight: 12, arbitrary: cell }, fc.constant(""));
const number = orEmpty(fc.oneof(one("0", "1", "2", "3", "0.5", "2.50", "7", "12", "-1.5"), numeral));
const [text, date] = [one(...TEXTS), orEmpty(one(...DATES))];
const whole = orEmpty(one("0", "1", "-3", "7", "12", "9007199254740993"));
const dateTime = orEmpty(one(...DATE_TIMES));
const formatted = orEmpty(one("31/1/2026 23:30", "01/02/2026 0:05", "29/2/2024 12:00", "1/1/1850 0:00"));
const named = orEmpty(one("31 Jan 2026", "1 feb 2026", "3 Mar 1850"));
const FIELDS = ["a", "b", "i", "s", "t", "d", "e", "f", "u", "v", "m", "n", "o", "g"];
const row = fc.tuple(
  number,
  number,
  whole,
  text,
  text,
  date,
  date,
  orEmpty(one("true", "false")),
  text,
  text,
  dateTime,
  dateTime,
  formatted,
  named,
);

const csvCell = (cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
const jsonMember = (cell, field) =>
  `"${FIELDS[field]}":${field < 3 || field === 7 ? cell || "null" : JSON.stringify(cell)}`;
const INPUTS = {};
beforeAll(async () => {
  const rows = await fc.sample(row, { seed: 2, numRuns: 150 });
  INPUTS["in.csv"] = [FIELDS, ...rows].map((cells) => cells.map(csvCell).join()).join("\n");
  INPUTS["in.jsonl"] = rows.map((cells) => `{${cells.map(jsonMember).join()}}`).join("\n");
});

async function outcome(pipeline, name, format, specialise) {
  const { text, bad, totals } = await execute(pipeline, name, INPUTS[name], format, specialise);
  const { reasons, ...counts } = totals;
  return { lines: text.split("\n"), bad: bad.map(({ line, step }) => `${line} ${step}`), counts };
}

async function holdEqual(pipelines, numRuns, files = {}) {
  let written = 0;
  const property = fc.property(
    pipelines,
    one("in.csv", "in.jsonl"),
    one("csv", "jsonl"),
    async (body, name, format) => {
      const keys = Object.entries({ rules: RULES, ...body }).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
      const yaml = [`input: { decimalSeparator: ".", columns: ${COLUMNS} }`, ...keys].join("\n");
      const pipeline = await loadPipeline(writePipeline(yaml, files));
      const special = await outcome(pipeline, name, format, true);
      const generic = await outcome(pipeline, name, format, false);
      for (const [index, line] of special.lines.entries())
        if (line !== generic.lines[index]) expect(line).toBe(generic.lines[index]);
      expect(special).toEqual(generic);
      written += special.lines.length - 1;
    },
  );
  await fc.assert(property, {
    endOnFailure: true,
    seed: Number(process.env.SEED ?? 1),
    numRuns: numRuns * Number(process.env.TIMES ?? 1),
  });
  expect(written).toBeGreaterThan(numRuns * 30);
}

describe("specialised code gives what generic code gives", () => {
  test.each(DIALECTS)("for expressions in %s", (dialect) => {
    const kinds = dialect === "feel" ? ["N", "B", "S", "S", "D", "T", "U"] : ["N", "N", "B", "S"];
    const pipelines = fc
      .tuple(
        expression(dialect, "N", 3),
        one(...kinds).chain((kind) => expression(dialect, kind, 2)),
        expression(dialect, "B", 2),
        one(0, 2, 5),
      )
      .map(([x, y, z, places]) => ({
        dialect,
        timezone: places === 5 ? "Europe/Oslo" : "UTC",
        steps: [{ derive: { x: `(${x})`, y: `(${y})`, z: `(${z})`, w: "x" } }],
        output: { decimals: { w: places } },
      }));
    return holdEqual(pipelines, dialect === "feel" ? 150 : 40);
  });

  test.each(["T", "U", "D", "S"])("for FEEL's operations that give %s", (kind) => {
    const pipelines = fc
      .tuple(...Array.from({ length: 3 }, () => expression("feel", kind, 2)), one("UTC", "Europe/Oslo"))
      .map(([x, y, z, timezone]) => ({
        timezone,
        steps: [{ derive: { x, y, z, same: "x = y", text: 'string(z) + "."' } }],
      }));
    return holdEqual(pipelines, 20);
  });

  test.each([
    ["edgerules", ["m - n", "(m - n).hours", "m.second", "m.weekday", "m < n", "m = n", "d < m", "m + (n - o)"]],
    ["edgerules", ["abs(m - n) / duration('PT1H')", "date(m)", "d + (m - n)", "regexSplit(s, '-')[1]", "trim(s)"]],
    ["edgerules", ["regexReplace(s, 'o+', '0', 'g')", "toUpperCase(s)", "length(s)", "count(regexSplit(s, ','))"]],
    ["imicros", ["m - n", "(m - n).hours", "m + (d - e)", "m - n > d - e", 'split(s, "-")[-1]', "string(m - n)"]],
    [
      "imicros",
      ['m + duration("P" + string(i) + "D")', "max(m, n)", "d < m", "day of week(m)"],
      [
        "feel",
        ['m + duration("P" + string(i) + "D")', 'duration("PT" + string(a) + "S")', 'duration("P" + string(i) + "M")'],
      ],
    ],
  ])("for the temporal and text operations of %s", async (dialect, expressions) => {
    for (const x of expressions) await holdEqual(one({ dialect, steps: [{ derive: { x } }] }), 1);
  });

  test("where a function comes back to a pattern before its last result is read", () => {
    const body = `{ r: replace(substring(s, k), "o", "0"), p: split(substring(t, k), "[-,]"), first: p[1],
      q: for x in p return x + "!", second: q[1],
      deeper: if k < 3 then walk(k + 1) else "", all: deeper + r + first + p[-1] + string join(p, "+") + second + string join(q) }.all`;
    return holdEqual(one({ steps: [{ derive: { x: `{ walk: function (k: number) ${body}, x: walk(1) }.x` } }] }), 4);
  });

  test("for decision tables", () => {
    const ordered = (literal) =>
      fc.oneof(
        literal,
        fc.tuple(one("<", "<=", ">", ">=", "!="), literal).map((parts) => parts.join(" ")),
        fc.tuple(one("[", "("), literal, one(".."), literal, one("]", ")")).map((parts) => parts.join("")),
      );
    const cell = (test, ...others) =>
      fc.oneof(
        { weight: 3, arbitrary: one("-") },
        { weight: 3, arbitrary: test },
        fc.tuple(test, test).map((tests) => tests.join(", ")),
        fc.tuple(test, one("", ", null")).map((parts) => `not(${parts.join("")})`),
        one("null", ...others),
      );
    const unsigned = numberLiteral.filter((literal) => literal[0] !== "(");
    const rule = fc.tuple(
      cell(ordered(unsigned), "> b", "positive", "1 / ? > 1"),
      cell(textLiteral, "t", 'starts with(?, "g")'),
      cell(ordered(dateLiteral), "< e"),
      cell(one("true", "false")),
      fc.oneof(
        unsigned,
        unsigned.map((literal) => `b / ${literal}`),
      ),
    );
    const policy = one(
      "unique",
      "first",
      "first",
      "any",
      "collect",
      "rule order",
      "collect sum",
      "collect max",
      "collect count",
    );
    const pipelines = fc
      .tuple(
        one("a", "i", "a / 3", "a * b", "if f then a else s"),
        fc.array(rule, { minLength: 1, maxLength: 100, size: "max" }),
        policy,
      )
      .map(([input, rules, hitPolicy]) => {
        const table = [[input, "s", "d", "f", "x"], ...rules].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
        return { steps: [{ decide: { hitPolicy, outputs: ["x"], table } }] };
      });
    return holdEqual(pipelines, 60);
  });

  test("for lookups", async () => {
    const keys = fc.uniqueArray(fc.tuple(one("0", "1", "2.5", "7", "0.5"), one(...TEXTS.filter(Boolean))), {
      selector: String,
      minLength: 30,
    });
    const [rows] = await fc.sample(keys, { seed: 3, numRuns: 1 });
    const file = [["n", "k", "x"], ...rows.map((row, index) => [...row, String(index)])]
      .map((row) => row.map(csvCell).join())
      .join("\n");
    const pipelines = fc.tuple(one("a", "i", "b / 2", "a * 1.00"), one("s", "t", "lower case(s)")).map(([n, k]) => ({
      steps: [{ lookup: { file: "keys.csv", match: { n, k }, add: { x: "integer" } } }],
    }));
    return holdEqual(pipelines, 12, { "keys.csv": file });
  });

  test("for a lookup large enough to be fetched ahead, and for dates as keys", () => {
    const filler = Array.from({ length: 10_500 }, (_, index) => `key number ${index}`);
    const added = (index) => [`${index}.5`, index % 5 ? TEXTS[index % TEXTS.length] : "", DATES[index % DATES.length]];
    const fileOf = (keys) =>
      [["k", "x", "y", "z"], ...keys.map((key, index) => [key, ...added(index)])]
        .map((cells) => cells.map(csvCell).join())
        .join("\n");
    const files = { "s.csv": fileOf([...filler, ...TEXTS.filter(Boolean).slice(1)]), "d.csv": fileOf(DATES.slice(1)) };
    const pipelines = one("s", "d").map((k) => ({
      steps: [
        { lookup: { file: `${k}.csv`, match: { k }, add: { x: "number", y: "string", z: "date" } } },
        { derive: { w: 'upper case(y) + "!"', more: "x * a", gap: "z - e" } },
      ],
    }));
    return holdEqual(pipelines, 6, files);
  });
});
