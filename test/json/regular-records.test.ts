import { sourceOf } from "../../src/formats/bytes/memory-source";
import type { Input } from "../../src/formats/input";
import { openJsonRange } from "../../src/formats/json/open-json-range";
import { RecordScanner } from "../../src/formats/json/record-scanner";
import { Workspace } from "../../src/formats/json/workspace";
import type { SplitLayout } from "../../src/formats/split";
import { open, recordsOf } from "./read";

const RECORD =
  '{"a_key_of_many_bytes": "é, and more than a block","e":"\\n\\u00Af","n":-10.5,"z":0,"t":true,"f":false,"o":null}';
const SAMPLE = 5000;

/** Each record's line and its cells' tags, lengths and first bytes, or why it is bad; then any error, the fields and the warnings. */
async function cellsOf(input: Input): Promise<string[]> {
  const records: string[] = [];
  try {
    for await (const { count, width, bytes, bounds, tags, firstLine, lines, malformed, late } of input.batches()) {
      for (let record = 0; record < count; record++) {
        let digest = 0;
        for (let cell = record * width; cell < (record + 1) * width; cell++) {
          const length = bounds[2 * cell + 1] - bounds[2 * cell];
          digest = (digest * 31 + (tags[cell] << 16) + (length << 8) + (length && bytes[bounds[2 * cell]])) | 0;
        }
        records.push(`${firstLine + lines[record]} ${malformed.get(record)?.reason ?? digest} ${late.has(record)}`);
      }
    }
  } catch (error) {
    records.push(JSON.stringify([(error as Error).message, error]));
  }
  return [...records, JSON.stringify([input.fields, input.warnings])];
}

/** Reads with WebAssembly and without, expects the same, and gives how many records the first took in runs. */
async function compare(text: string, options = {}): Promise<number> {
  const scan = jest.spyOn(RecordScanner.prototype, "scanRun");
  const quick = await cellsOf(await open(text, options));
  const inRuns = scan.mock.results.reduce((sum, { value }) => sum + (value?.count ?? 0), 0);
  scan.mockRestore();
  const memory = jest.spyOn(Workspace, "take").mockReturnValue(undefined);
  const general = await cellsOf(await open(text, options)).finally(() => memory.mockRestore());
  expect([quick.length, quick.find((record, index) => record !== general[index])]).toEqual([general.length, undefined]);
  return inRuns;
}

const NESTED = '{"id":1,"o":{"k":"é\\n","l": [true, false,null,-1.5,[],{}],"m":{"s":"a b"}},"z":[[0],"x"]}';

test.each([RECORD, NESTED])("a run stops at whatever one changed character makes of %s", async (record) => {
  const characters = [...record];
  const mutants = characters.flatMap((_, at) =>
    ["", ...'"\\,0.-eg \t:[]{}é'].map((mark) => characters.with(at, mark).join("")),
  );
  const between = `${record}\n`.repeat(36);
  const text = `${record}\n`.repeat(SAMPLE) + mutants.map((mutant) => `${between}${mutant}\n`).join("");
  expect(await compare(text)).toBeGreaterThan(30 * mutants.length);
});

test.each<[string, (records: string[]) => string, object?]>([
  ["lines with CRLF and a blank line", (records) => records.join("\r\n\r\n")],
  ["values without separators", (records) => records.join("")],
  ["an array that is cut short", (records) => `[${records},{`],
  ["an array that loses its commas", (records) => `[${records}${RECORD.repeat(50)}]`],
  [
    "pretty-printed pages",
    (records) => JSON.stringify({ data: JSON.parse(`[${records}]`) }, null, 2).repeat(2),
    { path: "data" },
  ],
  [
    "records that lack keys",
    (records) => [...records, ...Array(99).fill('{"t":1}'), ...Array(99).fill("{}")].join("\n"),
  ],
  [
    "a record past the limit",
    (records) => [...records, RECORD.replace("é", "x".repeat(9000)), RECORD].join("\n"),
    { limits: { recordBytes: 9000 } },
  ],
])("%s are read as the general scanner reads them", async (_, layOut, options = {}) => {
  expect(await compare(layOut(Array(SAMPLE + 3000).fill(RECORD)), options)).toBeGreaterThan(2000);
});

test.each([0, 1])("keys that come and go are learnt, with an indent of %i", async (indent) => {
  const keys = ["a", "bb", "a_key_of_many_bytes", "a_key_of_many_bytez", "c"];
  const records = Array.from({ length: SAMPLE + 3000 }, (_, id) => {
    const chosen = keys.filter((_key, place) => (id * 7919) % (place + 2) === 0);
    return JSON.stringify(
      Object.fromEntries([...(id % 997 ? [["id", id]] : []), ...chosen.map((key) => [key, [id]])]),
      null,
      indent,
    );
  });
  const inRuns = await compare(records.join("\n"));
  if (indent === 0) expect(inRuns).toBeGreaterThan(2500);
});

test("a run stops at a value that is nested too deep", async () => {
  const deep = (levels: number) => `{"v":${'[{"w":'.repeat(levels / 2)}1${"}]".repeat(levels / 2)}}\n`;
  for (const [nesting, levels] of [
    [5, 4],
    [4, 4],
    [200, 64],
    [200, 66],
  ]) {
    const text = deep(2).repeat(SAMPLE) + (deep(2).repeat(50) + deep(levels)).repeat(20);
    expect(await compare(text, { limits: { nesting } })).toBeGreaterThan(500);
  }
});

test("text that earns a warning is not passed for plain", async () => {
  const columns = [{ name: "t", type: "any" }];
  const texts = [
    '" a"',
    '"a\u00a0"',
    '"a\\n"',
    '"\\ta"',
    '"a\\u00a0"',
    '"\\u3000a"',
    '"a\\u200B"',
    '"e\u0301"',
    '"e\\u0301x"',
  ];
  for (const text of [...texts, '"\'=1"', '["a "]', '[{"k":" a"}]', '["0123456789abcdefe\u0301"]']) {
    const input = await open(`{"t":"a"}\n{"t":${text}}\n`, { columns });
    expect([text, input.warnings.map(({ line }) => line)]).toEqual([text, [2]]);
  }
});

test("the sample ends at the same record, with the same keys", async () => {
  const record = (id: number) => `{"id":${id},"text":"${"x".repeat(1000)}"${id > 1000 ? `,"k${id}":1` : ""}}`;
  expect(await compare(Array.from({ length: 1100 }, (_, id) => record(id)).join("\n"))).toBeGreaterThan(1000);
});

test("a run ends with its range", async () => {
  const line = `  ${RECORD}\n`;
  const [bytes, length] = [Buffer.from(line.repeat(200)), Buffer.byteLength(line)];
  const { layout } = (await open(line)).split as { layout: SplitLayout };
  for (const [end, count] of [
    [100 * length, 100],
    [100 * length + 1, 101],
    [100 * length + 3, 101],
  ]) {
    const range = await openJsonRange(() => sourceOf(bytes), layout, { start: 0, end, exact: true }, { name: "in" });
    expect([(await recordsOf(range)).length, range.end()]).toEqual([count, { ended: count * length, lines: count }]);
  }
});
