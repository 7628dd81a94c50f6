import type { ByteSource } from "../source";

const CHUNK_BYTES = 128 << 10;

/** A source's bytes, in buffers that the taker may keep, or in one that is reused for each chunk. */
export async function* chunksOf(source: ByteSource, buffers: "new" | "reused" = "new"): AsyncGenerator<Buffer> {
  const reused = buffers === "reused" ? Buffer.allocUnsafeSlow(CHUNK_BYTES) : undefined;
  for (;;) {
    const chunk = reused ?? Buffer.allocUnsafeSlow(CHUNK_BYTES);
    const count = await source.read(chunk, 0, chunk.length);
    if (count === 0) return;
    yield chunk.subarray(0, count);
  }
}

/** Serves the chunks that are made from `origin`. Closing it closes both. */
export function chunkSource(chunks: AsyncGenerator<Buffer>, origin: Pick<ByteSource, "close">): ByteSource {
  let rest: Buffer = Buffer.alloc(0);
  return {
    async read(into: Buffer, offset: number, length: number): Promise<number> {
      while (rest.length === 0) {
        const next = await chunks.next();
        if (next.done) return 0;
        rest = next.value;
      }
      const count = rest.copy(into, offset, 0, Math.min(length, rest.length));
      rest = rest.subarray(count);
      return count;
    },
    async close(): Promise<void> {
      await chunks.return(undefined);
      await origin.close();
    },
  };
}
