import * as fc from "fast-check";
import { Workspace } from "../../src/formats/json/workspace";
import { loadPipeline } from "../../src/pipeline";
import { execute } from "../support/executor";
import { writePipeline } from "../support/pipeline";

/** Runs it in specialised and in generic code. Returns the first. */
async function holdEqual(pipeline, text: string) {
  const { source, ...fast } = await execute(pipeline, "in.jsonl", text, "jsonl");
  const { source: _, ...generic } = await execute(pipeline, "in.jsonl", text, "jsonl", false);
  expect(source).toContain(".addRoot(");
  expect(fast).toEqual(generic);
  return fast;
}

const space = fc.constantFrom("", "", "", " ", "\t ");
const key = fc.constantFrom('"a"', '"a"', '"b"', '"b"', '"long_key"', '"long_keys"', '"\\u0061"', '"year"', '""');
const scalar = fc.constantFrom(
  ...['"x"', '"x"', '""', '"é"', '"\\"}"', '"2026-01-31"', "null", "true", "false", "0", "-1.50", "1e2", "1E99999"],
  ...['"\\u0078"', '"\\u00e9\\n\\u20ac"', '"\\ud83d"', "7", "2.5", "12345678901234567.5"],
);
const { object } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, scalar, tie("object"), tie("object"), tie("array")),
  array: fc.array(tie("value"), { maxLength: 2 }).map((items) => `[${items}]`),
  object: fc
    .array(fc.tuple(space, key, space, space, tie("value"), space), { maxLength: 4 })
    .map((members) => `{${members.map(([a, name, b, c, value, d]) => `${a}${name}${b}:${c}${value}${d}`)}}`),
}));
const STEPS = [
  "{ derive: { p: v.a, q: v.a.b, r: v.long_key } }",
  '{ filter: v.a = "x" or v.b.a != null }',
  "{ derive: { p: v.b.year, q: upper case(v.a) } }",
  "{ derive: { p: 'for n in [1, 2] return v.a.a', q: { lightrail: v.b.a } } }",
  "{ explode: { from: '[1, 2]', as: n } }, { derive: { p: v.a, q: w.a } }, { sort: n }, { derive: { r: v.b } }",
  "{ aggregate: { by: { k: v.a }, into: { n: count(v.b.b) } } }",
  "{ derive: { p: 'v.a[1]', q: 'v.b[-1].a', r: 'v.a[2].b[1]' } }",
  "{ derive: { p: v.a = null, q: v != null, d: is defined(v.a.b), r: { lightrail: v.a == null }, s: { rosetta: v -> b exists } } }",
  "{ derive: { p: if v.a = null then 0 else v.a, q: if v.b != null then v.b else w.a, r: p * 2 - q } }",
  "{ derive: { p: 'round half up(v.a / id, 2)', q: v.a + w.a, r: v.a <= v.b } }",
  "{ derive: { p: { lightrail: v.a + v.b * 2 }, q: { lightrail: v.a > w.b }, r: { rosetta: v -> a } } }",
  "{ explode: { from: v.a, add: { A: any, longKey: any, year: string } } }",
  "{ explode: { from: v.a, as: i, keepEmpty: true } }, { derive: { p: i.a, q: i = null } }",
];

test.each(STEPS)("paths that are read from the bytes give what parsed values give: %s", async (steps) => {
  const pipeline = await loadPipeline(writePipeline(`rejects: {}\nsteps: [${steps}]`));
  const values = await fc.sample(fc.oneof({ weight: 9, arbitrary: object }, scalar), { seed: 6, numRuns: 500 });
  const text = values.map((value, id) => `{"id":${id},"v":${value},"w":${values[id >> 1]}}\n`).join("");
  const fast = await holdEqual(pipeline, text);
  expect(fast.totals.written).toBeGreaterThan(10);
});

const OVER_LISTS = [
  "count(v)",
  "sum(v.a)",
  "sum(for i in v return i.a * i.b - 0.5) + count(v)",
  "sum(for i in w.list return -i.a / id) + sum(w.list.c.a)",
  "sum(for i in v return if i.b = null then 0 else i.b)",
  '[count(v[a > b]), count(v[item.a = "x"]), count(v[id = 3 or year = null])]',
  "[max(v[b > 0].a), min(for i in v return i.b) + 1]",
  "[some i in v satisfies i.a > 1, every i in v satisfies i.b > 0]",
  'list contains(v.a, "x")',
  "[mean(v.a), round half up(mean(v.b), 2), sum(v.year), max(v.c.b)]",
];

test.each(OVER_LISTS)("%s from the bytes is what it is on parsed values", async (expression) => {
  const number = fc.constantFrom("1", "-2.25", "0.1", "7", "999999999999999", "0.00000000000001", "-0");
  const value = fc.oneof({ weight: 15, arbitrary: number }, scalar, fc.constant("[1]"));
  const whole = fc.tuple(space, value, value).map(([gap, a, b]) => `{"b":${gap}${b},"c":{"a":1},"a":${a}${gap}}`);
  const list = fc.array(fc.oneof({ weight: 20, arbitrary: whole }, object, scalar), { maxLength: 12 });
  const lists = await fc.sample(fc.oneof({ weight: 9, arbitrary: list.map((items) => `[${items}]`) }, whole, scalar), {
    seed: 7,
    numRuns: 400,
  });
  const text = lists.map((each, id) => `{"id":${id % 9},"v":${each},"w":{"list":${each}}}\n`).join("");
  const pipeline = await loadPipeline(
    writePipeline(`rejects: {}\nsteps: [{ derive: { n: '${expression}' } }, { select: n }]`),
  );
  const fast = await holdEqual(pipeline, text);
  expect(fast.totals.written).toBeGreaterThan(25);
});

test("what does not fit the scanner's memory is read all the same", async () => {
  const pipeline = await loadPipeline(
    writePipeline("steps: [{ derive: { n: count(v), t: 'v[-1].a' } }, { select: [n, t] }]"),
  );
  const record = (zeros: number, text: string) => `{"v":[${"0,".repeat(zeros)}{"a":"${text}"}]}\n`;
  const records = [
    [40_000, "a"],
    [40_000, "b"],
    [140_000, "c"],
    [1, "d".repeat(2 << 20)],
    [1, "\\t".repeat(600_000)],
    [2, "e"],
  ] as const;
  const { text } = await holdEqual(pipeline, records.map(([zeros, each]) => record(zeros, each)).join(""));
  expect(text === records.map(([zeros, each]) => `{"n":${zeros + 1},"t":"${each}"}\n`).join("")).toBe(true);
});

test("paths are read without WebAssembly", async () => {
  const pipeline = await loadPipeline(writePipeline("steps: [{ derive: { v: sum(v.l.a) + v.b } }]"));
  const take = jest.spyOn(Workspace, "take").mockReturnValue(undefined);
  const input = '{"id":1,"v":{"l":[{"a":1},{"a":2}],"b":4}}\n'.repeat(2);
  const { text } = await execute(pipeline, "in.jsonl", input, "jsonl").finally(() => take.mockRestore());
  expect(text).toBe('{"id":1,"v":7}\n'.repeat(2));
});

test("text and numbers are read in WebAssembly as JSON.parse reads them", async () => {
  const piece = fc.constantFrom(
    ...["a", "é", ",", "sixteen bytes, and more", "\\\\", '\\"', "\\/", "\\b", "\\f", "\\n", "\\r", "\\t", "\\u0041"],
    ...["\\u00E9", "\\u07ff", "\\u0800", "\\uFFFD", "\\ud83d\\ude00", "\\udbff\\udfff"],
  );
  const text = fc.array(piece, { maxLength: 5 }).map((pieces) => `"x${pieces.join("")}"`);
  const number = fc
    .tuple(fc.integer({ min: -99999, max: 99999 }), fc.constantFrom("", ".5", ".025", ".1234", ".00000001"))
    .map((parts) => parts.join(""));
  const values = await fc.sample(fc.oneof(text, text, number), { seed: 8, numRuns: 400 });
  const input = values
    .map((value) => `{"t":${value},"u":[ ${value},\t{"k": [${value}] } ],"v":{"l":[0,{"a":${value}}]}}\n`)
    .join("");
  const pipeline = await loadPipeline(writePipeline("steps: [{ derive: { v: 'v.l[-1].a' } }]"));
  const { text: lines } = await holdEqual(pipeline, input);
  expect(lines.split("\n", values.length).map((line) => JSON.parse(line).v)).toEqual(
    values.map((each) => JSON.parse(each)),
  );
  expect(lines).toContain(`"u":[${values[0]},{"k":[${values[0]}]}]`);
  const copying = await loadPipeline(writePipeline("steps: []"));
  for (const format of ["csv", "jsonl"]) {
    const inWasm = await execute(copying, "in.jsonl", input, format, true, 0);
    expect(inWasm.text).toBe((await execute(copying, "in.jsonl", input, format, false)).text);
    expect(inWasm.translated).toBeGreaterThan(0.99 * values.length);
  }
});
