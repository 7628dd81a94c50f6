import { readFileSync } from "node:fs";
import { join } from "node:path";
import { withCase } from "../../src/playground/worker/case-text";
import { Context } from "../../src/values/context";
import { CLI, rulepipe } from "../support/command";
import { folderWith, writeFiles } from "../support/folder";
import { startPlayground } from "../support/playground.mjs";
import { workbook } from "../support/workbook";

const SAVED = `name: sales
secrets: { pepper: /shop/pepper }
input:
  from: sales.csv
  pad: true
  columns:
    id: integer
    note: string
    email: { type: string, sensitive: true }
    pay: { type: number, sensitive: true }
    day: date
    jan: number
    feb: number
steps:
  - dedupe: { by: [id], keep: last }
  - unpivot: { columns: [jan, feb], name: month, value: amount }
  - assert: amount >= 0 and pay > 0
  - lookup: { file: rates.csv, asOf: { from: day }, add: { rate: number } }
  - derive:
      amount: amount * rate
      pay: pay + 1
      who: substring(hmac sha256(email, secrets.pepper), 1, 4)
      salted: secrets.pepper + "x"
  - rename: { id: key }
outputs:
  large:
    steps: [{ filter: amount >= 40 }]
    to: large.csv
    decimals: { amount: 2 }
  totals:
    steps:
      - aggregate: { by: [email], into: { amount: sum(amount) } }
      - sort: [{ desc: amount }]
      - expect: count() > 1
    to: totals.parquet
rejects: { limit: unlimited }
`;
const SALES = `id,note,email,pay,day,jan,feb
1,old,ann@private.example,71717,2026-01-05,1,2
1,new,ann@private.example,71717,2026-01-05,10,20
2,,bob@private.example,82828,2026-03-05,30,-1
3,,cat@private.example,private,2026-03-05,1,1
4,dan@private.example
`;
const folder = folderWith({
  "sales.yml": SAVED,
  "sales.csv": SALES,
  "rates.csv": "from,rate\n2026-01-01,2\n2026-03-01,3\n",
  "long.csv": `n\n${Array.from({ length: 10_001 }, (_, index) => index + 1).join("\n")}\n`,
  "book.xlsx": workbook({
    Sheet1: [
      ["n", "text"],
      [1, "a"],
      [2, "b"],
    ],
  }),
  "fees.xlsx": workbook({
    Sheet1: [
      ["n", "fee"],
      ["< 2", 5],
      [">= 2", 6],
    ],
  }),
});
const SENSITIVE = /private|7171|8282|pepper-value/;

let playground: Awaited<ReturnType<typeof startPlayground>>;
beforeAll(async () => {
  playground = await startPlayground([process.execPath, CLI], folder, ["sales.yml"], {
    RULEPIPE_SECRET_pepper: "pepper-value",
  });
});
afterAll(() => playground.stop());

async function ask(name: string, request: object, text = SAVED) {
  const { answer, problem } = await playground.ask(name, {
    unsaved: [{ name: "sales.yml", text }],
    records: 10_000,
    clock: 0,
    ...request,
  });
  expect(problem).toBeUndefined();
  return answer;
}
const evaluate = (selection = {}, text = SAVED) =>
  ask("evaluate", { selection: { fate: "passed", offset: 0, ...selection } }, text);
const simple = (from: string, steps: string): string =>
  `name: simple\ninput: { from: ${from}, columns: { n: integer } }\nsteps: ${steps}\n`;

/** The headings, then each record with these columns. */
async function shown(stage: string, fate: string, ...names: string[]) {
  const { columns, rows } = (await evaluate({ stage, fate })).run.records;
  const places = names.map((name) => columns.findIndex((column) => column.name === name));
  return [
    places.map((place) => [columns[place].name, columns[place].mark, columns[place].sum].filter(Boolean).join(" ")),
    ...rows.map(({ line, item, reason, cells }) =>
      [
        item ? `${line}.${item}` : line,
        reason,
        ...places.map((place) => [cells[place].was, cells[place].text].filter(Boolean).join(">")),
      ]
        .filter(Boolean)
        .join(" | "),
    ),
  ];
}

test("its counts are those of a run, and it writes no output", async () => {
  const { run, outline } = await evaluate();
  expect(() => readFileSync(join(folder, "large.csv"))).toThrow("ENOENT");
  const summary = JSON.parse(
    rulepipe(folder, ["run", "sales.yml", "--json"], { env: { RULEPIPE_SECRET_pepper: "x" } }).stdout,
  );
  expect(summary).toMatchObject(run.totals);
  const steps = outline.stages.flatMap(({ role, label }, place) =>
    role === "step" ? { step: label, entered: run.counts[place].entered } : [],
  );
  expect(summary.steps).toMatchObject(steps);
  expect(run.sample).toMatchObject({ input: "sales.csv", records: 5, extent: "whole" });
});

test("new, changed and renamed columns are marked, and numbers are summed", async () => {
  expect(await shown("step derive 5", "passed", "amount", "rate")).toEqual([
    ["amount changed 150", "rate 7"],
    "3.1 | 10>20 | 2",
    "3.2 | 20>40 | 2",
    "4.1 | 30>90 | 3",
  ]);
  expect((await shown("step rename 6", "passed", "key", "month"))[0]).toEqual(["key renamed", "month"]);
  expect(await shown("output large", "passed", "amount")).toEqual([
    ["amount new 130.00"],
    "3.2 | 40.00",
    "4.1 | 90.00",
  ]);
  expect(await shown("step totals: sort 2", "passed", "email", "amount")).toEqual([
    ["email", "amount 150"],
    "4 | [sensitive] | 90",
    "3 | [sensitive] | 60",
  ]);
});

test("a filtered or rejected record is shown as it came to the step, with the reason", async () => {
  expect(await shown("step dedupe 1", "filtered", "note")).toEqual([
    ["note"],
    "2 | A duplicate: the same `id` as on line 3 | old",
  ]);
  expect(await shown("step large: filter 1", "filtered", "amount")).toEqual([
    ["amount"],
    "3.1 | The condition is not true | 20",
  ]);
  expect((await shown("step assert 3", "rejected", "month", "amount"))[1]).toMatch(
    /^4\.2 \| .*amount >= 0.* \| feb \| -1$/,
  );
  expect((await shown("input", "rejected", "id"))[1]).toBe("5 | pay: [sensitive] is not a number | 3");
});

test("no answer holds a sensitive value or a secret, even once the mark is taken out of the unsaved text", async () => {
  const { stages } = (await evaluate()).outline;
  const unmarked = SAVED.replaceAll(", sensitive: true", "").replace("pay + 1", "pay + 2");
  const answers = [await ask("compare", {}, unmarked)];
  for (const { key } of stages) {
    for (const fate of ["passed", "filtered", "rejected"]) answers.push(await evaluate({ stage: key, fate }, unmarked));
  }
  for (const record of [1, 2, 3, 4, 5]) {
    for (const name of ["explain", "keep"]) answers.push(await ask(name, { wanted: { record } }, unmarked));
  }
  expect(answers[0].columns.map(({ name }) => name)).toEqual(["pay in large"]);
  expect(JSON.stringify(answers)).toContain("[sensitive]");
  // The clock has any digits at some time.
  const texts = answers.map((answer) => JSON.stringify(answer).replace(/"clock":\d+/g, ""));
  expect(texts.filter((text) => SENSITIVE.test(text))).toEqual([]);
});

test("a kept record is a case that passes, and that fails once its rule changes", async () => {
  for (const record of [2, 3])
    writeFiles(folder, { "sales.test.yml": (await ask("keep", { wanted: { record } })).text });
  expect(rulepipe(folder, ["test", "sales.yml"])).toMatchObject({ status: 0 });
  const cases = await ask("test", {}, SAVED.replace("amount * rate", "amount * rate + 1"));
  expect(cases.map(({ name, differences }) => [name, differences.length > 0])).toEqual([
    ["line 3 of sales.csv", true],
    ["line 4 of sales.csv", true],
  ]);
});

test("a case says so where the record ends otherwise on its own, and a bad sensitive cell stays bad", async () => {
  expect((await ask("keep", { wanted: { record: 1 } })).remarks).toEqual([
    "Its sensitive cells are stand-ins",
    "As a case it is written, and not filtered",
  ]);
  const { text, remarks } = await ask("keep", { wanted: { record: 4 } });
  expect([text.includes("rejected: { step: input, column: pay }"), remarks.length]).toEqual([true, 1]);
});

test("a case gets a clock only where its outcome depends on one", async () => {
  const kept = async (expression: string) =>
    (await ask("keep", { wanted: { line: 2 } }, simple("long.csv", `[{ derive: { x: ${expression} } }]`))).text;
  expect(await kept("today()")).toContain('clock: "1970-01-01T00:00:00Z"');
  expect(await kept("n")).not.toContain("clock");
});

test.each([
  ["", "cases:\n  - a: b\n"],
  ["cases: [] # none\nclock: x", "cases: # none\n  - a: b\nclock: x\n"],
  ["cases:\n", "cases:\n  - a: b\n"],
  ["cases:\n- input: |\n    x\n\n# last\nclock: x\n", "cases:\n- input: |\n    x\n\n- a: b\n\n# last\nclock: x\n"],
])("a case is added to %j", (before, after) => {
  expect(withCase(before, Context.from([["a", "b"]]), "t.yml")).toBe(after);
});

test("a longer input is a sample, in the records, the comparison and the last page", async () => {
  const { run } = await evaluate({ offset: 20_000 }, simple("long.csv", "[]"));
  expect(run.sample).toMatchObject({ records: 10_000, extent: "first" });
  expect([run.records.offset, run.records.rows.at(-1).line, run.records.columns[0].sum]).toEqual([
    9950,
    10_001,
    "50,005,000",
  ]);
});

test("a workbook is read as input, and its table is listed with its hits", async () => {
  const { run, files } = await evaluate(
    { stage: "step decide 1" },
    simple("book.xlsx", "[{ decide: { file: fees.xlsx, outputs: [fee] } }]"),
  );
  expect(run.records.rows.map(({ cells }) => cells.map(({ text }) => text))).toEqual([
    ["1", "a", "5"],
    ["2", "b", "6"],
  ]);
  expect(run.tables).toMatchObject([{ inputs: ["n"], outputs: ["fee"], hits: [1, 1] }]);
  expect(files).toEqual([]);
});

test("of a Parquet input, the columns that no step needs are shown too", async () => {
  writeFiles(folder, { "copy.yml": simple("book.xlsx", "[]") });
  expect(rulepipe(folder, ["run", "copy.yml", "--output", "book.parquet"]).status).toBe(0);
  const { run } = await evaluate({ stage: "input" }, simple("book.parquet", "[{ select: [n] }]"));
  expect(run.records.rows.map(({ cells }) => cells.map(({ text }) => text).join())).toEqual(["1,a", "2,b"]);
});

test.each([
  ["broken YAML", "name: [", "yaml"],
  ["an unknown name", simple("long.csv", "[{ filter: m > 1 }]"), "unknown-name"],
  ["a missing input", simple("nothing.csv", "[]"), "bad-input"],
  ["an input without the column", simple("rates.csv", "[]"), "bad-input"],
])("%s is a finding, and nothing runs", async (_, text, code) => {
  const { findings, run } = await evaluate({}, text);
  expect(findings[0]).toMatchObject({ severity: "error", code: expect.stringContaining(code) });
  expect(run).toBeUndefined();
});
