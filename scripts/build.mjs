// Bundles each entry point into dist/ as CommonJS, which both `require` and `import` can load.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { buildHandler } from "./build-handler.mjs";
import { buildPage } from "./build-page.mjs";
import { buildInParts, partsPlugin } from "./build-parts.mjs";
import { jsonSchemas, withoutDescriptions } from "./schemas.mjs";
import wat from "./wat.cjs";

// Few runs need these libraries, so they stay out of the bundles.
const loadedOnDemand = [
  "@aws-sdk/*",
  "@xmldom/xmldom",
  "arktype",
  "fzstd",
  "iconv-lite",
  "re2js",
  "string-width",
  "xxhash-wasm",
  "yauzl",
];

const shared = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  logLevel: "warning",
  plugins: [wat.esbuildPlugin],
};

/** These start for each run, so they load a part only when it is met. */
const inParts = {
  api: "src/api.ts",
  commands: "src/cli/main.ts",
  lambda: "src/lambda/index.ts",
  "shard-thread": "src/run/shards/shard-thread.ts",
};

const inOneFile = {
  cli: "src/cli/launch.ts",
  "playground/server": "src/playground/server/index.ts",
  "playground-worker": "src/playground/worker/index.ts",
  plugin: "src/plugin/index.ts",
};

const schemas = await jsonSchemas();
const define = { BUILT_SCHEMAS: JSON.stringify(withoutDescriptions(schemas)) };
const options = { ...shared, external: loadedOnDemand, define, outdir: "dist" };

function buildEntryInParts([name, source]) {
  rmSync(`dist/${name}-parts`, { recursive: true, force: true });
  return buildInParts({
    ...options,
    entryPoints: { [name]: source },
    folder: `${name}-parts`,
    core: [source],
    // Most runs read and write CSV.
    isInCore: (part) => part.startsWith("formats-csv-") && !part.endsWith("-twin"),
    // Names stay, for stack traces. The source is held in memory, and parsed at each start that has no cache.
    compact: { minifyWhitespace: true, lineLimit: 200, legalComments: "eof" },
  });
}

const [modulesByFile] = await Promise.all([
  Promise.all([...Object.entries(inParts).map(buildEntryInParts), buildHandler({ ...shared, define })]),
  build({
    ...options,
    entryPoints: inOneFile,
    supported: { "dynamic-import": false },
    plugins: [partsPlugin({ isInCore: () => true }), ...shared.plugins],
  }),
  buildPage(),
]);
// The tests tell from this which modules a run has loaded.
const modules = Object.assign({}, ...modulesByFile);
writeFileSync("dist/modules.json", JSON.stringify(modules));

// esbuild leaves other characters in comments and regular expressions, and one of them doubles the source in memory.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
for (const file of Object.keys(modules).filter((file) => file.startsWith("dist/commands")))
  writeFileSync(file, readFileSync(file, "utf8").replace(/[\x80-\uffff]/g, escaped));

const editorSchema = { title: "Rulepipe pipeline", ...schemas.pipeline };
writeFileSync("dist/pipeline.schema.json", `${JSON.stringify(editorSchema, undefined, 2)}\n`);
