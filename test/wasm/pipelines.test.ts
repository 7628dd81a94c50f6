// Records that run in WebAssembly give the bytes, rejects and counts that they give in JavaScript.
import { join } from "node:path";
import * as fc from "fast-check";
import { loadPipeline } from "../../src/pipeline";
import { COLUMNS, DATE_TIMES, DATES, DIALECTS, expression, RULES, TEXTS } from "../engine/expressions";
import { execute } from "../support/executor";
import { numeral } from "../support/numerals";
import { writePipeline } from "../support/pipeline";

const [SEED, TIMES] = [Number(process.env.SEED ?? 1), Number(process.env.TIMES ?? 1)];
const FORMATS = ["csv", "jsonl", "parquet"];
const one = (...values) => fc.constantFrom(...values);
const mostly = (usual, ...rare) => fc.oneof({ weight: 10 * rare.length, arbitrary: usual }, ...rare);
const madeOf = (units, maxLength) => fc.array(one(...units), { maxLength, size: "max" }).map((all) => all.join(""));
const sample = (arbitrary, count) => fc.sample(arbitrary, { seed: SEED, numRuns: count });

const csvCell = (cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
const jsonCell = (cell) =>
  /^(-?(0|[1-9]\d*)(\.\d+)?|true|false|null|\[.*\])$/.test(cell) ? cell : JSON.stringify(cell);

/** The rows as CSV and as JSON Lines, where an empty cell is a key that is absent. */
function filesOf(fields, rows) {
  const members = (cells) => cells.flatMap((cell, field) => (cell ? `"${fields[field]}":${jsonCell(cell)}` : []));
  return {
    "in.csv": [fields, ...rows].map((cells) => cells.map(csvCell).join()).join("\n"),
    "in.jsonl": rows.map((cells) => `{${members(cells)}}`).join("\n"),
  };
}

const load = (body) =>
  loadPipeline(
    writePipeline(
      Object.entries(body)
        .map(([key, value]) => `${key}: ${key === "input" ? value : JSON.stringify(value)}`)
        .join("\n"),
    ),
  );

/** Returns the share of the records that WebAssembly took. */
async function holdEqual(pipeline, name, input, format) {
  const { translated, ...inWasm } = await execute(pipeline, name, input, format, true, 0);
  const plain = await execute(pipeline, name, input, format);
  if (inWasm.text !== plain.text) expect(inWasm.text.split("\n")).toEqual(plain.text.split("\n"));
  expect(inWasm).toEqual(plain);
  return translated / plain.totals.read;
}

async function holdEqualInAllFormats(body, files, leastShare, formats = FORMATS) {
  const pipeline = await load(body);
  for (const [name, input] of Object.entries(files))
    for (const format of formats) expect(await holdEqual(pipeline, name, input, format)).toBeGreaterThan(leastShare);
}

// A module that fails to compile is only left unused, which would hide a mistake in writing it.
const { Module } = WebAssembly;
beforeAll(() => {
  jest.spyOn(WebAssembly, "Module").mockImplementation((binary) => {
    expect(WebAssembly.validate(binary) || new Module(binary)).toBe(true);
    return new Module(binary);
  });
});

test("numbers are read, rounded and written", async () => {
  const digits = fc.tuple(one("", "-"), madeOf("0123456789", 9), one("", ".", "."), madeOf("0059", 7));
  const cell = mostly(
    fc.oneof(
      numeral,
      digits.map((parts) => parts.join("")),
    ),
    madeOf("01.,-+e :/é", 6),
    one("1,234.50", "00123"),
  );
  const roundings = ["round up", "round down", "round half up", "round half down", "decimal", "floor", "ceiling"];
  const derive = Object.fromEntries(roundings.map((name, index) => [`r${index}`, `${name}(a, ${index % 3})`]));
  const rows = await sample(fc.tuple(cell, mostly(fc.integer().map(String), cell)), 450);
  const body = {
    input: '{ decimalSeparator: ".", columns: { a: number, i: integer } }',
    steps: [{ derive: { ...derive, cents: "a", fine: "a", double: "a" } }],
    output: { decimals: { cents: 2, fine: 7 }, types: { double: "double" } },
  };
  await holdEqualInAllFormats(body, filesOf(["a", "i"], rows), 0.3);
});

test.each(["yyyy-MM-dd", "dd.MM.yyyy", "MM/dd/yyyy"])("dates as %s are read and written", async (format) => {
  const part = (least, most, width) => fc.integer({ min: least, max: most }).map((n) => String(n).padStart(width, "0"));
  const parts = fc.tuple(
    mostly(part(1890, 2210, 4), one("20x6")),
    mostly(part(1, 12, 2), one("00", "13", "1:")),
    part(0, 32, 2),
  );
  const date = parts.map(([year, month, day]) => format.replace("yyyy", year).replace("MM", month).replace("dd", day));
  const rows = await sample(fc.tuple(mostly(date, one("", "2026.01-31", "31.01/2026")), one("k")), 400);
  const body = { input: `{ columns: { d: { type: date, format: "${format}" }, k: string } }`, steps: [] };
  await holdEqualInAllFormats(body, filesOf(["d", "k"], rows), 0.4);
});

test("ISO datetimes are read and written", async () => {
  const pair = (most) =>
    mostly(
      fc.nat(most + 1).map((number) => String(number).padStart(2, "0")),
      one("1:", "/5", "7"),
    );
  const fraction = fc.oneof(
    one(""),
    madeOf("0019", 10).map((digits) => `.${digits}`),
  );
  const offset = fc.tuple(mostly(one("+", "-"), one(",", "/")), pair(17), mostly(one(":"), one("", "0")), pair(59));
  const zone = fc.oneof(
    one("", "Z", "Z", " UTC", "Zx"),
    offset.map((parts) => parts.join("")),
  );
  const day = mostly(one("2026-01-31", "1969-12-31", "2199-02-28"), one("2026-02-30", "1850-01-01"));
  const parts = fc.tuple(
    day,
    mostly(one("T", " "), one("_")),
    pair(23),
    one(":"),
    pair(59),
    mostly(one(":"), one(";")),
    pair(59),
    fraction,
    zone,
  );
  const rows = await sample(
    fc.tuple(
      parts.map((all) => all.join("")),
      one("k"),
    ),
    450,
  );
  const body = { input: "{ columns: { m: datetime, k: string } }", steps: [], output: { types: { m: "instant" } } };
  await holdEqualInAllFormats(body, filesOf(["m", "k"], rows), 0.3);
});

describe("text is copied, quoted and escaped", () => {
  const odd = madeOf(["a", "bcdefg", "é", " ", ",", ";", "\t", '"', "\\", "\n", "\r", "\u0001"], 14);
  const cell = mostly(
    fc.oneof(odd, madeOf("abc ,", 40)),
    one(...TEXTS, "x".repeat(3000), "[1, 2]", "[1,2]", "null", "true", "-1.50"),
  );
  const files = async () => filesOf(["s", "t", "u", "k"], await sample(fc.tuple(cell, cell, cell, one("k")), 300));
  const input = "{ trim: false, columns: { s: string } }";

  test("in each format", async () => {
    const body = { input, steps: [], output: { types: { t: "string", u: "string", k: "string" } } };
    await holdEqualInAllFormats(body, await files(), 0.4, [...FORMATS, "tsv", "json"]);
  });

  test("with a CSV output's options", async () => {
    const output = { delimiter: ";", lineEnding: "crlf", escapeFormulas: false };
    await holdEqualInAllFormats({ input, steps: [], output }, await files(), 0.4, ["csv"]);
  });
});

describe("with columns of every type", () => {
  const orEmpty = (cell) => mostly(cell, one(""));
  const number = orEmpty(mostly(one("0", "1", "2", "3", "0.5", "2.50", "7", "12", "-1.5", "1999.99"), numeral));
  const text = mostly(
    one("gold", "go", "Gold", "Größe", "a text of twenty bytes", "a text of twenty bytez"),
    one(...TEXTS),
  );
  const date = orEmpty(mostly(one("2026-01-31", "2024-02-29", "1969-12-31"), one(...DATES)));
  const dateTime = orEmpty(one(...DATE_TIMES));
  const cells = {
    ...{ a: number, b: number, i: orEmpty(one("0", "1", "-3", "7", "12")), s: text, t: text, d: date, e: date },
    ...{
      f: orEmpty(mostly(one("true", "false"), one("Y", "maybe", "NA"))),
      u: text,
      v: text,
      m: dateTime,
      n: dateTime,
    },
    ...{ o: one("31/1/2026 23:30", "01/02/2026 0:05"), g: one("31 Jan 2026", "1 feb 2026") },
  };
  const input = `{ decimalSeparator: ".", columns: ${COLUMNS} }`;
  let files: Record<string, string>;
  beforeAll(async () => {
    files = filesOf(Object.keys(cells), await sample(fc.tuple(...Object.values(cells)), 120));
  });

  test("random expressions", async () => {
    const derived = one(...DIALECTS, "feel", "feel", "feel").chain((dialect) =>
      fc.tuple(
        one(dialect),
        one(...(dialect === "feel" ? "NNBBDTU" : "NB")).chain((kind) => expression(dialect, kind, 2)),
      ),
    );
    let share = 0;
    const property = fc.property(
      derived,
      one("in.csv", "in.jsonl"),
      one(...FORMATS),
      async ([dialect, x], name, format) => {
        const steps = [{ derive: { x: `(${x})` } }, { select: ["a", "x"] }];
        const pipeline = await load({ input, dialect, rules: RULES, steps });
        share += await holdEqual(pipeline, name, files[name], format);
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 60 * TIMES, endOnFailure: true });
    expect(share).toBeGreaterThan(0.1 * 60 * TIMES);
  });

  test.each(["first", "unique"])("a table with the hit policy %s", (hitPolicy) => {
    const table = `
      | s                        | a        | d                    | b / 3  | f    | label   | rate  |
      | "gold", "Größe"          | [0.5..3) | -                    | -      | -    | "a, b"  | 0.15  |
      | "a text of twenty bytes" | > 2      | < date("2025-01-01") | -      | -    | "=1+1"  | b * 2 |
      | not("gold", "Größe")     | <= 2     | -                    | >= 0.4 | true | "a label that is rather long" | null |
      | null                     | -        | -                    | -      | -    | null    | 1     |`;
    const steps = [{ decide: { hitPolicy, outputs: ["label", "rate"], table } }, { select: ["label", "rate"] }];
    return holdEqualInAllFormats({ input, steps }, files, 0.2);
  });

  test("datetimes, nulls, choices and several outputs", () => {
    const derive = {
      size: 'if a > 2 then "large" else if s = "gold" then t else null',
      late: 'm + duration("PT90M") > n',
      amount: "if b = null then 0 else round half up(a * (1 + 0.05 / 12) ** -i, 2)",
      hour: "o.hour",
    };
    const outputs = {
      all: {
        steps: [{ select: ["size", "late", "amount", "hour", "o", "m", "g"] }],
        to: "all.csv",
        types: { m: "instant" },
      },
      some: { steps: [{ filter: "f" }, { assert: "i < 12" }, { select: ["i"] }], to: "some.csv" },
    };
    return holdEqualInAllFormats({ input, steps: [{ derive }], outputs }, files, 0.15);
  });
});

test("bad cells and asserts reject a record without leaving WebAssembly, as generic code does", async () => {
  const cells = {
    s: mostly(one("a"), one("")),
    n: mostly(one("1.5", "-2"), one("", "x", "1.2.3", '"', "é", "true", "[1]", "y".repeat(70))),
    i: mostly(one("3"), one("", "1.5", "x")),
    d: mostly(one("2026-01-31"), one("2026-02-30", "x")),
    m: mostly(one("2026-01-31T10:00:00"), one("2026-01-31T25:00:00", "x")),
    f: mostly(one("true", "false"), one("", "x")),
  };
  const required = (type) => `{ type: ${type}, required: true }`;
  const pipeline = await load({
    input: `{ columns: { s: ${required("string")}, n: number, i: ${required("integer")}, d: date, m: datetime, f: ${required("boolean")} } }`,
    steps: [{ assert: "n > 0" }, { assert: "f", message: "Not f" }],
    rejects: { limit: "unlimited" },
  });
  const files = filesOf(Object.keys(cells), await sample(fc.tuple(...Object.values(cells)), 600));
  for (const [name, input] of Object.entries(files)) {
    expect(await holdEqual(pipeline, name, input, "csv")).toBeGreaterThan(0.95);
    const [quick, generic] = [
      await execute(pipeline, name, input, "csv"),
      await execute(pipeline, name, input, "csv", false),
    ];
    expect(quick.bad.length).toBeGreaterThan(300);
    expect({ ...quick, source: "" }).toEqual({ ...generic, source: "" });
  }
});

test("a DMN model with knowledge models and a boxed context", async () => {
  const pipeline = await loadPipeline(join(__dirname, "../../pipelines/invoices/invoices.yml"));
  const cells = [
    one("O1"),
    one("DE", "FR", "US"),
    one("gold", "silver", "standard"),
    one("1", "7"),
    one("2.50", "399.99"),
  ];
  const files = filesOf(
    ["order_id", "country", "tier", "quantity", "unit_price"],
    await sample(fc.tuple(...cells), 60),
  );
  expect(await holdEqual(pipeline, "in.csv", files["in.csv"], "csv")).toBe(1);
});

describe("in a long input", () => {
  const input = "{ columns: { id: integer, kind: string } }";
  const linesOf = (line) => `id,kind\n${Array.from({ length: 30_000 }, (_, id) => line(id)).join("\n")}`;

  test("records stay in order around those that JavaScript takes, rejects or finds malformed", async () => {
    const odd = { 1: (id) => `${id},=formula`, 2: () => "x,bad", 3: (id) => `${id},one,too many` };
    const lines = linesOf((id) => odd[id % 20_000 < 400 ? id % 31 : 0]?.(id) ?? `${id},kind ${id % 900}`);
    const table =
      '| kind | note |\n| "kind 899" | "last" |\n| - | "a note that makes each record far longer than it was, until a batch is megabytes" |';
    const pipeline = await load({ input, steps: [{ decide: { hitPolicy: "first", outputs: ["note"], table } }] });
    expect(await holdEqual(pipeline, "in.csv", lines, "csv")).toBeGreaterThan(0.99);
  });

  test("the scanner moves into WebAssembly's memory, and out again for a long record", async () => {
    const kindOf = (id) =>
      id === 25_000 ? "long ".repeat(150_000) : `"a kind of some length, with an é and the number ${id}"`;
    const pipeline = await load({ input, steps: [] });
    const lines = linesOf((id) => `${id},${kindOf(id)}`);
    expect(await holdEqual(pipeline, "in.csv", lines, "csv")).toBeGreaterThan(0.99);
  });

  test("WebAssembly is left once most records give up", async () => {
    const pipeline = await load({ input, steps: [] });
    const share = await holdEqual(
      pipeline,
      "in.csv",
      linesOf((id) => `${id},${id > 1000 && id < 5000 ? "=a" : "a"}`),
      "csv",
    );
    expect(Math.round(share * 30_000)).toBe(1001);
  });
});
