import { freeChunk } from "../../formats/bytes/free-chunk";

/** On CSV, zlib's usual 6 takes nearly three times as long for a file that is 7% smaller. */
const LEVEL = 4;

/** Packs one chunk on the thread pool while the next batch is computed. */
export class Gzipper {
  readonly #stream = (require("node:zlib") as typeof import("node:zlib")).createGzip({
    level: LEVEL,
    chunkSize: 128 << 10,
  });
  #packed: Buffer[] = [];
  #packing: Promise<unknown> = Promise.resolve();
  #copy = Buffer.alloc(0);

  constructor(private readonly store: (bytes: Buffer) => Promise<void>) {
    this.#stream.on("data", (chunk: Buffer) => this.#packed.push(chunk));
    // `#handOn` reports it.
    this.#stream.on("error", () => {});
  }

  async write(bytes: Uint8Array): Promise<void> {
    await this.#handOn();
    if (this.#copy.length < bytes.length) this.#copy = Buffer.allocUnsafe(bytes.length * 2);
    this.#copy.set(bytes);
    this.#packing = new Promise((done) => this.#stream.write(this.#copy.subarray(0, bytes.length), done));
  }

  async end(): Promise<void> {
    await this.#handOn();
    this.#packing = new Promise((done) => this.#stream.on("close", done).end());
    await this.#handOn();
  }

  destroy(): void {
    this.#stream.destroy();
  }

  async #handOn(): Promise<void> {
    await this.#packing;
    if (this.#stream.errored) throw this.#stream.errored;
    for (const chunk of this.#packed.splice(0)) {
      await this.store(chunk);
      freeChunk(chunk);
    }
  }
}
