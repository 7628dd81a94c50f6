// Which modules a start loads. The build lists the modules of each file in dist/modules.json.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { folderWith } from "../support/folder";

const ROOT = join(__dirname, "../..");
const MODULES: Record<string, string[]> = JSON.parse(readFileSync(join(ROOT, "dist/modules.json"), "utf8"));

/** Node's loader and the command's own both read a file with this call. */
const WATCH = `
  const fs = require("node:fs"), read = fs.readFileSync, files = [];
  fs.readFileSync = (file, ...rest) => (files.push(String(file)), read(file, ...rest));
  process.on("exit", () => fs.writeSync(3, JSON.stringify([...files, ...Object.keys(require.cache)])));`;

const pipeline = (steps: string) => `
name: prices
input: { from: in.csv, columns: { id: integer, price: number, day: date } }
steps: ${steps}
output: { to: out.csv }`;

const folder = folderWith({
  "watch.cjs": WATCH,
  "in.csv": "id,price,day\n1,2.50,2026-01-31\n",
  "long.csv": `id,price,day\n${"1,2.50,2026-01-31\n".repeat(20_000)}`,
  "in.jsonl": '{"id":1,"price":2.5,"day":"2026-01-31"}\n',
  "plain.yml": pipeline("[{ filter: id > 0 }, { derive: { gross: 'round half up(price * 1.19, 2)' } }]"),
  "rare.yml": pipeline("[{ filter: { jayvee: id > 0 } }, { dedupe: [id] }]"),
});

function loadedBy(...args: string[]): string[] {
  const run = spawnSync(process.execPath, ["--require", "./watch.cjs", ...args], {
    cwd: folder,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  if (run.status !== 0) throw new Error(String(run.stderr));
  const files: string[] = JSON.parse(String(run.output[3]));
  return files.flatMap((file) => MODULES[relative(ROOT, file).replaceAll("\\", "/")] ?? file);
}

const RARE = {
  parquet: /formats\/parquet\/(?:read|write)\/|hyparquet/,
  workbooks: /formats\/xlsx\/(?!format|signatures|traits)/,
  archives: /formats\/(?:zip|zstd)\/(?!compression|signature)|yauzl|fzstd/,
  "reading JSON": /formats\/json\/(?:open-json|record-finder)/,
  "other dialects": /dialects\/(?:edgerules|imicros|jayvee|lightrail|rosetta)\//,
  models: /src\/models\/|xmldom/,
  "steps with state": /steps\/(?:summaries\/|(?:dedupe|lookup)\/(?!index))/,
  "replay and shards": /run\/(?:replay|shards)\//,
  WebAssembly: /engine\/wasm\/|-twins?\.ts/,
  "other commands": /authoring\/(?:check|ddl|diff|explain|init|report|test)|tables\/analysis/,
  "rare libraries": /node_modules\/(?:arktype|csv-parse|date-fns|decimal\.js|iconv-lite|picomatch|re2js)\//,
};

const rareIn = (modules: string[]) =>
  Object.entries(RARE).flatMap(([name, pattern]) => (modules.some((module) => pattern.test(module)) ? name : []));
const command = (...args: string[]) => loadedBy(join(ROOT, "dist/cli.js"), "run", ...args);
const script = (code: string) => loadedBy("-e", code.replaceAll("DIST", JSON.stringify(join(ROOT, "dist/"))));

test("each pattern names some part of the build", () => {
  expect(rareIn(Object.values(MODULES).flat())).toEqual(Object.keys(RARE));
});

test("a CSV run loads no rare part", () => {
  const modules = command("plain.yml");
  expect(modules).toContain("src/formats/csv/scanner.ts");
  expect(rareIn(modules)).toEqual([]);
});

test("only a long run loads the translator", () => {
  expect(rareIn(command("plain.yml", "--input", "long.csv"))).toEqual(["WebAssembly"]);
});

test("a run loads the parts that it meets, and no others", () => {
  const modules = command("rare.yml", "--input", "in.jsonl", "--output", "out.parquet");
  expect(rareIn(modules)).toEqual(["parquet", "reading JSON", "other dialects", "steps with state"]);
  expect(modules.filter((module) => /rosetta|edgerules|parquet\/read\/pages|summaries/.test(module))).toEqual([]);
});

test("the handler loads neither the engine nor the YAML parser before it has an event", () => {
  const modules = script(`require(DIST + "handler/index.js")`);
  expect(modules).toContain("src/lambda/uploads/index.ts");
  expect(rareIn(modules)).toEqual([]);
  const engine = /node_modules\/yaml\/|src\/(?:engine|dialects|pipeline\/(?:plan|program|steps))\/|csv\/scanner/;
  expect(modules.filter((module) => engine.test(module))).toEqual([]);
});

test("the handler's engine runs CSV with no rare part", () => {
  const part = (name: string) => {
    const file = Object.keys(MODULES).find((each) => new RegExp(`^dist/handler/${name}-\\w{8}\\.js$`).test(each));
    return `require(${JSON.stringify(join(ROOT, String(file)))})`;
  };
  const modules = script(`${part("pipeline")}.loadCheckedPipeline("plain.yml").then(${part("run")}.runPipeline)`);
  expect(modules).toContain("src/formats/csv/scanner.ts");
  expect(rareIn(modules)).toEqual([]);
});

test("no module of ours is wrapped in an initialiser, which would slow every run", () => {
  const files = Object.keys(MODULES).filter((file) => !file.startsWith("dist/handler/"));
  expect(files.filter((file) => /"src\/[^"]*\.ts"\(/.test(readFileSync(join(ROOT, file), "latin1")))).toEqual([]);
});
