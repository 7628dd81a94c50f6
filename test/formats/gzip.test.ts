import { gzipSync } from "node:zlib";
import { gzip } from "../../src/formats/bytes/gunzip";
import { Lookahead } from "../../src/formats/bytes/lookahead";
import { sourceOf } from "../../src/formats/bytes/memory-source";
import { chunksOf } from "../../src/storage/read-through";

async function unpacked(...parts: Buffer[]): Promise<string> {
  const { source } = await gzip.unpack(new Lookahead(sourceOf(Buffer.concat(parts))), { name: "in.gz" });
  let text = "";
  for await (const chunk of chunksOf(source, 50_000)) text += chunk.toString();
  return text;
}

const LONG = Array.from({ length: 150_000 }, (_, index) => (index * 7919) % 1_000_003).join();
const PADDING = Buffer.alloc(600_000);

test("members that fill many buffers are read whole, whatever padding follows", async () => {
  expect((await unpacked(gzipSync(LONG), gzipSync("!"), gzipSync(LONG), PADDING)) === `${LONG}!${LONG}`).toBe(true);
});

test.each([
  ["is cut short", [gzipSync(LONG).subarray(0, 300_000)]],
  ["data follows its end", [gzipSync(LONG), PADDING, gzipSync("more")]],
])("a file is refused: %s", (reason, parts) => expect(unpacked(...parts)).rejects.toThrow(reason));
