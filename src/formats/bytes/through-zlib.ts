import type { Transform } from "node:stream";
import { freeChunk } from "./free-chunk";

/** Asks for a chunk only when the one before has been used up. Those after the end of the packed data are dropped. */
async function feed(chunks: AsyncIterable<Buffer>, decompressor: Transform): Promise<void> {
  let onUsed: (() => void) | undefined;
  decompressor.once("close", () => onUsed?.());
  for await (const chunk of chunks) {
    if (decompressor.readableEnded) continue;
    if (decompressor.destroyed) return;
    await new Promise<void>((resolve) => {
      onUsed = resolve;
      decompressor.write(chunk, () => resolve());
    });
  }
  if (!decompressor.destroyed) decompressor.end();
}

/**
 * Passes chunks through one of Node's decompressors. On both sides, a chunk holds only until the next is asked for. An
 * error of the chunks' source is thrown as it is, and `refuse` makes the error for one of the decompressor.
 */
export async function* throughZlib(
  chunks: AsyncIterable<Buffer>,
  decompressor: Transform,
  refuse: (error: NodeJS.ErrnoException) => Error,
): AsyncGenerator<Buffer> {
  const feeding = feed(chunks, decompressor);
  feeding.catch((error) => decompressor.destroy(error));
  try {
    for await (const chunk of decompressor) {
      yield chunk;
      freeChunk(chunk);
    }
    await feeding;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw typeof code === "string" && /^Z(?:STD)?_/.test(code) ? refuse(error as NodeJS.ErrnoException) : error;
  }
}

/** Large enough that the trips to Node's thread pool cost little. */
export const ZLIB_CHUNK_BYTES = 128 << 10;
