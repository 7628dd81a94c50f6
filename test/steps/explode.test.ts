import * as fc from "fast-check";
import { loadPipeline } from "../../src/pipeline";
import { execute } from "../support/executor";
import { mistakesOf, runYaml, writePipeline } from "../support/pipeline";

const ITEMS = `
  input: { columns: { id: integer, items: any } }
  rejects: { limit: unlimited }
  steps:
    - explode: { from: items, add: { sku: string, qty: integer, price: number }, index: n }`;
const lines = (...records: object[]) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

test("each item is a record, an empty list is filtered, and a bad item is rejected alone", async () => {
  const second = {
    id: 2,
    items: [
      { sku: "c", qty: 1.5 },
      { SKU: "d", qty: "4" },
    ],
  };
  const input = lines(
    {
      id: 1,
      items: [
        { sku: "a", qty: 1, price: 0.1 },
        { sku: "b", qty: 2 },
      ],
      note: "x",
    },
    second,
    { id: 3, items: [] },
    { id: 4, items: "none" },
  );
  const { output, rejects, summary } = await runYaml(ITEMS, input);
  expect(output).toBe("id,sku,qty,price,n,note\n1,a,1,0.1,1,x\n1,b,2,,2,x\n2,d,4,,2,\n");
  expect(rejects).toMatchObject([
    { line: 2, item: 1, step: "explode 1", reason: expect.stringContaining("qty"), record: second },
    { line: 4, reason: expect.stringContaining("Only a list") },
  ]);
  expect(summary).toMatchObject({ read: 4, added: 2, written: 3, filtered: 1, rejected: 2 });
});

test("keepEmpty keeps a record without items, and text can be split", async () => {
  const yaml = `steps: [{ explode: { from: 'if tags = null then [] else split(tags, ";")', as: tag, index: n, keepEmpty: true } }]
input: { columns: { tags: string }, delimiter: "," }`;
  expect((await runYaml(yaml, "id,tags\n1,a;b\n2,\n")).output).toBe("id,tags,tag,n\n1,a;b,a,1\n1,a;b,b,2\n2,,,\n");
});

test("a guess about an item's text is warned of", async () => {
  const input = lines({ id: 1, items: [{ sku: "a", price: "5%" }, { price: "€2" }, { price: "$2" }] });
  const { summary } = await runYaml(ITEMS.replace("steps:", "steps:\n    - sort: id"), input);
  expect(summary.findings.map(({ code, column }) => `${code} ${column}`)).toEqual(
    expect.arrayContaining(["percent price", "mixed-currencies price"]),
  );
  const accepted = await runYaml(ITEMS.replace("price: number", "price: { type: number, accept: [percent] }"), input);
  expect(accepted.summary.findings.map(({ code }) => code)).not.toContain("percent");
});

test("a key that no item has is warned of once, and not at all where it has a default", async () => {
  const yaml = "steps: [{ explode: { from: items, add: { qtty: integer, note: { default: null } } } }]";
  const { summary } = await runYaml(yaml, lines({ items: [{ qty: 1 }] }, { items: [{ qty: 2 }] }));
  expect(summary.warnings).toEqual([expect.stringContaining("no `qtty` (Did you mean `qty`?)")]);
});

test("where the first records have no items, a key that no item has is warned of at the end", async () => {
  const input = lines({ id: 1, items: [] }).repeat(5000) + lines({ id: 2, items: [{ sku: "a", price: 1 }] });
  const { summary } = await runYaml(ITEMS, input);
  expect(summary.findings).toMatchObject([{ code: "unseen-column", column: "qty" }]);
});

test("a file of one record draws no advice to set `path` to a list that is declared as a column", async () => {
  const input = lines({ id: 1, items: [{ sku: "a", qty: 1, price: 2 }] });
  expect((await runYaml(ITEMS, input)).summary.findings).toEqual([]);
  const undeclared = await runYaml("steps: [{ filter: id = 1 }]", input);
  expect(undeclared.summary.findings.map(({ code }) => code)).toEqual(["one-record"]);
});

test("a column that is no list is a mistake before any data is read", async () => {
  const yaml = "input: { columns: { tags: string } }\nsteps: [{ explode: tags }]";
  expect(await mistakesOf(runYaml(yaml, "tags\na\n"))).toEqual([expect.stringContaining('split(tags, ";")')]);
});

test("items read from their bytes are those that are read as values", async () => {
  const space = fc.constantFrom("", "", " ", "\t ");
  const value = fc.constantFrom(
    ...['"a"', '""', '"é\\"\\u00e9"', '"}],"', '" 7 "', '"1,5"', "null", "true", "0", "-12", "1.50", "1e2", "2.0"],
    ...["12345678901234567890", '[1,{"sku":"]"}]', '{"qty":3}'],
  );
  const key = fc.constantFrom('"sku"', '"qty"', '"price"', '"SKU"', '"s\\u006bu"', '"skus"', '"q"', '""');
  const member = fc.tuple(key, space, space, value, space).map(([k, a, b, v, c]) => `${k}${a}:${b}${v}${c}`);
  const item = fc.oneof({ weight: 12, arbitrary: fc.array(member, { maxLength: 4 }).map((all) => `{${all}}`) }, value);
  const list = fc
    .tuple(space, fc.array(item, { maxLength: 5 }))
    .map(([gap, all]) => `[${gap}${all.join(`${gap},${gap}`)}]`);
  const pipeline = await loadPipeline(writePipeline(ITEMS));
  let written = 0;
  const property = fc.asyncProperty(fc.array(list, { minLength: 1, maxLength: 30 }), async (lists) => {
    const text = lists.map((items, id) => `{"id":${id},"items":${items}}\n`).join("");
    const [{ source, ...fast }, { source: _, ...generic }] = [
      await execute(pipeline, "in.jsonl", text, "jsonl"),
      await execute(pipeline, "in.jsonl", text, "jsonl", false),
    ];
    expect(source).toContain(".addRoot(");
    expect(fast).toEqual(generic);
    written += fast.totals.written;
  });
  await fc.assert(property, { seed: 4, numRuns: 80 });
  expect(written).toBeGreaterThan(200);
});
