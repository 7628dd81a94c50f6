import type { Zlib } from "node:zlib";
import { DataError } from "../../diagnostics/errors";
import type { ByteSource } from "../source";
import { chunkSource, chunksOf } from "./chunk-source";
import type { Compression } from "./compression";
import { throughZlib, ZLIB_CHUNK_BYTES } from "./through-zlib";

async function* inflate(source: ByteSource, file: string): AsyncGenerator<Buffer> {
  const { createGunzip } = require("node:zlib") as typeof import("node:zlib");
  const inflater = createGunzip({ chunkSize: ZLIB_CHUNK_BYTES });
  let lastData = 0;
  async function* watched(): AsyncGenerator<Buffer> {
    let offset = 0;
    for await (const chunk of chunksOf(source, "reused")) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) lastData = offset + last;
      offset += chunk.length;
      yield chunk;
    }
  }
  yield* throughZlib(watched(), inflater, ({ code, message }) => {
    const reason = code === "Z_BUF_ERROR" ? "is cut short" : `is damaged (${message})`;
    return new DataError("gzip", `The gzip file ${reason}.`, { file });
  });
  // zlib takes a zero after a member for padding, and stops there without a word.
  if (lastData >= inflater.bytesWritten) {
    throw new DataError("gzip", "The gzip file is damaged (data follows its end).", { file });
  }
}

/** Starting a stream takes a millisecond, which is many times what a small file takes. */
function unpackSmall(file: Buffer, most: number): Buffer | undefined {
  const { gunzipSync } = require("node:zlib") as typeof import("node:zlib");
  try {
    // The last member ends with its size.
    const size = file.readUInt32LE(file.length - 4);
    if (size >= most) return undefined;
    const settings = { info: true, maxOutputLength: most - 1, chunkSize: size + 1024 };
    const { buffer, engine } = gunzipSync(file, settings) as unknown as { buffer: Buffer; engine: Zlib };
    return engine.bytesWritten === file.length ? buffer : undefined;
  } catch {
    return undefined;
  }
}

/** All the members of a gzip file are read, one after another. */
export const gzip: Compression = {
  name: "gzip",
  extensions: ["gz"],
  recognises: (head) => head[0] === 0x1f && head[1] === 0x8b,
  unpack: (source, { name }) => ({ source: chunkSource(inflate(source, name), source) }),
  unpackSmall,
};
