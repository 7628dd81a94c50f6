import { constants, zstdCompressSync } from "node:zlib";
import * as fc from "fast-check";
import { sourceOf } from "../../src/formats/bytes/memory-source";
import { nodeDecoder, portableDecoder } from "../../src/formats/zstd/decoders";
import { unpackZstd } from "../../src/formats/zstd/unpack";
import { mutationsOf, SEEDED, unlessRefused } from "../support/mutations";
import { readInput } from "../support/read-input";

const LONG = Array.from({ length: 30_000 }, (_, n) => `${n},name ${(n * 7919) % 1000}\n`).join("");
const SKIPPABLE = Buffer.from("502a4d1803000000616263", "hex");

function packed(text: string, params: Record<number, number> = {}): Buffer {
  return zstdCompressSync(text, { params: { [constants.ZSTD_c_checksumFlag]: 1, ...params } });
}

test("zstd is recognised by its content", async () => {
  const { rows, detected } = await readInput(Buffer.concat([SKIPPABLE, packed('{"a":1}\n')]), { name: "in" });
  expect([rows, detected.compression]).toEqual([[["1"]], "zstd"]);
});

describe.each([
  ["Node's decoder", nodeDecoder()],
  ["the decoder for Node 20", portableDecoder],
])("%s", (_, decoder) => {
  async function unpacked(bytes: Buffer, unpackedBytes?: number): Promise<string> {
    const chunks: Buffer[] = [];
    const options = { name: "in.zst", limits: { unpackedBytes } };
    for await (const chunk of unpackZstd(sourceOf(bytes, 1000), options, decoder)) chunks.push(Buffer.from(chunk));
    return Buffer.concat(chunks).toString();
  }

  test("reads every frame: long, empty, of one repeated byte, and without a size or a checksum", async () => {
    const bare = { [constants.ZSTD_c_checksumFlag]: 0, [constants.ZSTD_c_contentSizeFlag]: 0 };
    const run = "a".repeat(300_000);
    const file = Buffer.concat([packed(LONG), packed(""), SKIPPABLE, packed(run), packed("b", bare), packed("", bare)]);
    expect((await unpacked(file)) === `${LONG}${run}b`).toBe(true);
  });

  test("refuses a file that is cut short at any byte", async () => {
    const file = packed("id\n1\n2\n");
    for (let end = 1; end < file.length; end++)
      await expect(unpacked(file.subarray(0, end))).rejects.toThrow("cut short");
  });

  test.each<[string, Buffer]>([
    ["data follows its end", Buffer.concat([packed("a"), Buffer.from("more")])],
    ["checksum", packed("id\n1\n2\n").fill("7", 12, 13)],
    ["more than 100 times its size", Buffer.from("28b52ffd805800000040", "hex")],
    ["needs a dictionary", Buffer.from("28b52ffd210701", "hex")],
    ["a window of more than 128 MiB", Buffer.from("28b52ffd00a8", "hex")],
  ])("says: %s", async (words, file) => {
    await expect(unpacked(file)).rejects.toMatchObject({ name: "DataError", message: expect.stringContaining(words) });
  });

  test("stops at the limit, whether or not the file states its size", async () => {
    for (const isStated of [0, 1]) {
      const file = packed(LONG, { [constants.ZSTD_c_contentSizeFlag]: isStated });
      await expect(unpacked(file, 1000)).rejects.toThrow("more than 1,000 bytes");
    }
  });

  test("a very regular file that does not state its size is refused before much of it is given", async () => {
    const file = packed("a,b\n".repeat(2 << 20), { [constants.ZSTD_c_contentSizeFlag]: 0 });
    let given = 0;
    const read = async (unpackedBytes: number) => {
      given = 0;
      const options = { name: "in.zst", limits: { unpackedBytes } };
      for await (const { length } of unpackZstd(sourceOf(file), options, decoder)) given += length;
    };
    await expect(read(7 << 20)).rejects.toThrow("unpacks to more than");
    expect(given).toBeLessThan(2 << 20);
    await read(8 << 20);
    expect(given).toBe(8 << 20);
  });

  test("a damaged file gives its text unchanged, or is refused", async () => {
    const text = LONG.slice(0, 2000);
    const damaged = mutationsOf(packed(text)).filter(({ length }) => length > 0);
    const property = fc.asyncProperty(damaged, async (bytes) => {
      expect([text, undefined]).toContain(await unlessRefused(unpacked(bytes)));
    });
    await fc.assert(property, SEEDED);
  });
});
