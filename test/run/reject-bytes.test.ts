// A reject's line is put together from bytes, and must be what JSON.stringify gives.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { loadPipeline } from "../../src/pipeline";
import { RejectRows } from "../../src/run/rejects/rejects-csv";
import { runYaml, writePipeline } from "../support/pipeline";

const PIPELINE = `
  input: { columns: { n: integer } }
  steps: [{ name: check, assert: n > 0, message: 'Not "above" zéro' }]
  rejects: { limit: unlimited }`;

const text = fc
  .array(fc.constantFrom("a", "é", "😀", '"', "\\", ",", "\t", "\n", "\r", "\x01", "\x7f", " ", "eight ch"))
  .map((parts) => parts.join(""));

async function rejectsOf(input: string): Promise<string> {
  const { folder } = await runYaml(PIPELINE, input);
  return readFileSync(join(folder, "_out.rejects.jsonl"), "utf8");
}

const lineOf = (line: number, record: unknown) =>
  `${JSON.stringify({ line, step: "check", reason: 'Not "above" zéro', record })}\n`;

test("of a CSV record", async () => {
  const property = fc.asyncProperty(fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 40 }), async (rows) => {
    let [input, expected] = ['"n","a","b ""é"""\n', ""];
    for (const [a, b] of rows) {
      expected += lineOf(input.split(/\r\n?|\n/).length, { n: "0", a, 'b "é"': b });
      input += `0,${[a, b].map((cell) => `"${cell.replaceAll('"', '""')}"`).join()}\n`;
    }
    expect(await rejectsOf(input)).toBe(expected);
  });
  await fc.assert(property, { seed: 5, numRuns: 15 });
});

test("of a JSON record", async () => {
  const value = fc.oneof(text, fc.integer(), fc.constantFrom(null, true, undefined, [], { a: [1, "x"] }));
  const records = fc.array(fc.record({ n: fc.constant(0), a: value, b: value }), { minLength: 1, maxLength: 40 });
  const property = fc.asyncProperty(records, async (drawn) => {
    const all = [{ n: 0, a: 1, b: 2 }, ...drawn];
    const input = all.map((record) => JSON.stringify(record).replace("[1,", "[1, ")).join("\n");
    expect(await rejectsOf(input)).toBe(all.map((record, index) => lineOf(index + 1, record)).join(""));
  });
  await fc.assert(property, { seed: 5, numRuns: 15 });
});

test("of records that outgrow the buffers", async () => {
  const records = [1, 400_000, 1, 900_000, 1].map((length) => ({ n: 0, a: "x".repeat(length) }));
  const input = records.map((record) => JSON.stringify(record)).join("\n");
  expect((await rejectsOf(input)) === records.map((record, index) => lineOf(index + 1, record)).join("")).toBe(true);
});

test("of more reasons than are kept", async () => {
  const cells = Array.from({ length: 5000 }, (_, index) => `x${index % 2500}`);
  const { rejects } = await runYaml(PIPELINE, `n,a\n${cells.map((cell) => `${cell},1\n`).join("")}`);
  expect(rejects.map(({ reason }) => reason)).toEqual(cells.map((cell) => `n: "${cell}" is not a number`));
});

test("a row of CSV is the same whether or not its reject is taken for one of a known kind", async () => {
  const pipeline = await loadPipeline(writePipeline(PIPELINE));
  const keys = ["n", 'a.("é")'];
  const cell = fc.oneof(text, fc.constantFrom("=1+1", "'=1", "-5", "a ", "_", "true", 7));
  const reject = fc.tuple(
    fc.record({ line: fc.integer({ min: 1 }), step: fc.constant("check"), reason: fc.constantFrom("a, b", '"},') }),
    fc.tuple(cell, cell).map(([first, second]) => ({ record: { [keys[0]]: first, [keys[1]]: second } })),
    fc.constantFrom(
      {},
      {},
      { file: "a.csv" },
      { item: 2 },
      { group: true },
      { source: { typed: true } },
      { record: { z: "" } },
    ),
  );
  const property = fc.property(fc.array(reject, { minLength: 30 }), (rejects) => {
    const lines = rejects.map((parts) => JSON.stringify(Object.assign({}, ...parts)));
    const csvOf = (all: string[]) => {
      const rows = new RejectRows(pipeline, keys);
      for (const json of all) rows.learn(json);
      return rows.header() + all.map((json) => rows.row(json)).join("");
    };
    expect(csvOf(lines)).toBe(csvOf(lines.map((json) => ` ${json}`)));
  });
  await fc.assert(property, { seed: 5, numRuns: 20 });
});

test("of one reason in several columns", async () => {
  const yaml = "input: { columns: { a: integer, b: integer } }\nsteps: []\nrejects: { limit: unlimited }";
  const { rejects } = await runYaml(yaml, "a,b\nx,1\n1,x\nx,1\n1,x\n");
  expect(rejects.map(({ reason }) => reason)).toEqual([..."abab"].map((name) => `${name}: "x" is not a number`));
});
