import { StringDecoder } from "node:string_decoder";
import { uniqueKeys } from "../../formats/write/unique-keys";
import type { Pipeline } from "../../pipeline";
import { TemporaryFile } from "../../storage/local/temporary-file";
import { RejectRows } from "./rejects-csv";

const CHUNK_BYTES = 64 << 10;

/** Keeps rejects as JSON Lines until all have come, since the last may bring a column that the header must have. */
export class CsvSpool {
  readonly #file = new TemporaryFile("the rejects");
  readonly #headings = new Set<string>();

  constructor(private readonly pipeline: Pipeline) {}

  /** The fields of an input. They are columns even where none of its rejects could be split. */
  expect(fields: readonly string[]): void {
    for (const key of uniqueKeys(fields)) this.#headings.add(key);
  }

  add(lines: Buffer): void {
    this.#file.append(lines);
  }

  /** The file's text, a piece at a time. */
  *csv(): Generator<string> {
    const rows = new RejectRows(this.pipeline, this.#headings);
    for (const rejects of this.#rejects()) for (const reject of rejects) rows.learn(reject);
    yield (this.pipeline.outputs.some(({ bom }) => bom) ? "\ufeff" : "") + rows.header();
    for (const rejects of this.#rejects()) yield rejects.map((reject) => rows.row(reject)).join("");
  }

  close(): void {
    this.#file.close();
  }

  *#rejects(): Generator<string[]> {
    const [buffer, decoder] = [Buffer.allocUnsafe(CHUNK_BYTES), new StringDecoder()];
    let rest = "";
    for (let at = 0; at < this.#file.size; at += CHUNK_BYTES) {
      const length = Math.min(CHUNK_BYTES, this.#file.size - at);
      this.#file.read(buffer, 0, length, at);
      const lines = (rest + decoder.write(buffer.subarray(0, length))).split("\n");
      rest = lines.pop() as string;
      yield lines;
    }
  }
}
