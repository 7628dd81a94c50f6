import { readFile } from "node:fs/promises";
import { OUTPUT_FORMATS } from "../../src/formats";
import { sourceOf } from "../../src/formats/bytes/memory-source";
import { openInput } from "../../src/formats/open-input";
import { Executor, textOfRange } from "../../src/pipeline";
import { TemporaryFile } from "../../src/storage/local/temporary-file";

/** Runs one input through the executor alone, and returns the records' bytes without any header. */
export async function execute(
  pipeline,
  name: string,
  text: string,
  formatName: string,
  specialise = true,
  translatedFromBytes = Infinity,
) {
  const format = OUTPUT_FORMATS.find((each) => each.name === formatName);
  const executor = new Executor(pipeline, {
    clock: 0,
    targets: pipeline.outputs.map((options) => ({ format, options, partitionBy: [] })),
    readFile: async (file) => sourceOf(await readFile(file)),
    spillFile: (content) => new TemporaryFile(content),
    specialise,
    translatedFromBytes,
  });
  const [written, bad] = [pipeline.outputs.map(() => []), []];
  executor.sinks = {
    written: async (output, { bytes }) => void written[output].push(Buffer.from(bytes)),
    rejected: async (records) =>
      void bad.push(...records.map((each) => ({ ...each, record: textOfRange(each.record) }))),
  };
  try {
    const input = await openInput(sourceOf(Buffer.from(text)), { ...pipeline.input, name });
    const feed = await executor.open(input, { uri: name, name });
    for await (const _ of executor.read(feed));
    for await (const _ of executor.finish());
    const output = Buffer.concat(written.flat()).toString(formatName === "parquet" ? "hex" : "utf8");
    const translated = translatedFromBytes < Infinity && { translated: feed.translatedRecords() };
    return { text: output, bad, totals: executor.totals(), source: feed.source(), ...translated };
  } finally {
    executor.close();
  }
}
