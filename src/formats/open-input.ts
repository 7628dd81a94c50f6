import type { AlikeInputs } from "./alike-inputs";
import { codePage } from "./bytes/code-page";
import type { Compression } from "./bytes/compression";
import {
  confirmEncoding,
  describeEncoding,
  detectEncoding,
  type Encoding,
  encodingWarnings,
  UTF_8,
} from "./bytes/encoding";
import { refuseBinary, refuseOtherText } from "./bytes/foreign-format";
import { HEAD_BYTES, Lookahead } from "./bytes/lookahead";
import { sourceOf } from "./bytes/memory-source";
import { RandomAccess } from "./bytes/random-access";
import { transcode } from "./bytes/transcode";
import { absentColumnWarnings, checkedInput } from "./checked-input";
import type { TextSource } from "./format";
import { COMPRESSIONS } from "./index";
import type { Input, InputOptions, OpenInput } from "./input";
import { recognise } from "./recognise";
import { shownError } from "./sensitive-messages";
import type { ByteSource } from "./source";
import type { Split } from "./split";
import type { InputWarning } from "./warning";

/** A `.gz` file that a web server compressed again has two. A file can be made to have no end of them. */
const MOST_COMPRESSIONS = 2;
const SIGNATURE_BYTES = 4096;

function compressionOf(head: Buffer): Compression | undefined {
  return COMPRESSIONS.find((each) => each.recognises(head));
}

/** The layers between the raw bytes and what a format reads, peeled off one by one. */
class Layers implements TextSource {
  source: Lookahead;
  encoding: Encoding = { name: UTF_8, basis: "ascii" };
  readonly detected: Record<string, string> = {};
  readonly warnings: InputWarning[] = [];
  /** The bytes of the raw object that come before the source's first. */
  private offset = 0;
  /** Why the source's offsets are not the raw object's. */
  private obstacle: string | undefined;
  private file: RandomAccess | undefined;

  constructor(
    raw: ByteSource | Buffer,
    private readonly options: InputOptions,
    private readonly alike: AlikeInputs | undefined,
  ) {
    this.source = Buffer.isBuffer(raw) ? Lookahead.over(raw) : new Lookahead(raw);
  }

  /** Call it after `decompress`. */
  async open(): Promise<Input> {
    const { options } = this;
    const binary = recognise("binary", await this.source.peek(SIGNATURE_BYTES), options)?.reader;
    if (binary?.kind === "binary") {
      if (!this.source.ranges) this.obstacle ??= "a stream can only be read from its start";
      this.file ??= await RandomAccess.to(this.source);
      return binary.open(this.file, options);
    }
    await this.decode();
    const text = recognise("text", await this.source.peek(HEAD_BYTES), options)?.reader;
    if (text?.kind !== "text") throw new Error("No format reads this text");
    const input = await text.open(this, options);
    this.alike?.learn(text, input, options);
    return input;
  }

  async decompress(): Promise<void> {
    for (let layers = 0; layers < MOST_COMPRESSIONS; layers++) {
      const head = await this.source.peek(SIGNATURE_BYTES);
      const compression = compressionOf(head);
      if (!compression) return;
      const unpacked = await compression.unpack(this.source, this.options);
      if ("file" in unpacked) {
        this.file = unpacked.file;
        this.source = new Lookahead(sourceOf(Buffer.from(head)));
        return;
      }
      this.source = new Lookahead(unpacked.source);
      this.obstacle = `it is compressed with ${compression.name}`;
      this.detected.compression = compression.name;
      if (unpacked.member !== undefined) this.detected["file in the zip"] = unpacked.member;
    }
  }

  /** Call it after `decompress`. Undefined where the input is not small, or not like the one before. */
  async openAlike(alike: AlikeInputs): Promise<OpenInput | undefined> {
    const head = await this.source.peek(HEAD_BYTES);
    const input = this.file ? undefined : await alike.open(head, this.detected, this.options);
    if (input) await this.close();
    return input;
  }

  /** Leaves `source` in UTF-8 or a code page. */
  private async decode(): Promise<void> {
    const { options } = this;
    const head = await this.source.peek(HEAD_BYTES);
    refuseBinary(head, options.name);
    const { encoding, mark } = detectEncoding(head, head.length < HEAD_BYTES, options.encoding);
    this.source.skip(mark);
    this.offset = mark;
    this.encoding = encoding;
    this.detected.encoding = describeEncoding(encoding);
    if (!codePage(encoding.name)) this.toUtf8();
    refuseOtherText(await this.source.peek(HEAD_BYTES), options);
    confirmEncoding(encoding, head, options);
    this.warnings.push(...encodingWarnings(encoding, head, options));
  }

  toUtf8(): Lookahead {
    const { name } = this.encoding;
    if (name === UTF_8) return this.source;
    this.source = new Lookahead(transcode(this.source, name, this.options));
    this.encoding = { name: UTF_8, basis: "known" };
    this.obstacle ??= `it is encoded in ${name}`;
    return this.source;
  }

  /** Where the input may be split, in offsets of the raw object. */
  split({ split }: Input): Split | undefined {
    if (this.obstacle) return { reason: this.obstacle };
    if (!split || "reason" in split) return split;
    const { dataStart, detected } = split.layout;
    return {
      layout: { ...split.layout, dataStart: dataStart + this.offset, detected: { ...this.detected, ...detected } },
    };
  }

  close(): Promise<void> {
    return (this.file ?? this.source).close();
  }
}

/**
 * Reads the head of an input and detects all that `options` leave open. The source is closed if that fails, and when
 * the batches end. `detected`, `warnings` and `log` may grow until then. `alike` is for inputs that are read one after another, and never split.
 */
export async function openInput(
  source: ByteSource | Buffer,
  options: InputOptions,
  alike?: AlikeInputs,
): Promise<OpenInput> {
  const plain = Buffer.isBuffer(source) && alike?.hasLearnt ? unpackedAtOnce(source) : undefined;
  const small = plain && (await alike?.open(plain.bytes, plain.detected, options));
  return small ?? openLayers(new Layers(source, options, alike), options, plain ? undefined : alike);
}

/** Undefined where a file takes a stream to unpack. */
function unpackedAtOnce(file: Buffer): { bytes: Buffer; detected: Input["detected"] } | undefined {
  const compression = compressionOf(file);
  if (!compression) return { bytes: file, detected: {} };
  const bytes = compression.unpackSmall?.(file, HEAD_BYTES);
  return bytes && !compressionOf(bytes) ? { bytes, detected: { compression: compression.name } } : undefined;
}

/** `untried` has not been shown the input yet. */
async function openLayers(layers: Layers, options: InputOptions, untried: AlikeInputs | undefined): Promise<OpenInput> {
  try {
    await layers.decompress();
    const small = untried?.hasLearnt ? await layers.openAlike(untried) : undefined;
    if (small) return small;
    const input = await layers.open();
    const close = (): Promise<void> => layers.close();
    const warnings = [...layers.warnings, ...input.warnings, ...absentColumnWarnings(input)];
    // Where no lines stand above the records, any that a sample has skipped will be met again by a shard.
    const isAllRecords = input.split && "layout" in input.split && input.split.layout.dataLine === 1;
    const opening = { warnings, log: { ...input.log.toJSON(), ...(isAllRecords && { skipped: 0, skippedLines: [] }) } };
    const opened = checkedInput({ ...input, warnings, opening, split: layers.split(input), close }, options, close);
    return Object.defineProperty(opened, "detected", { get: () => ({ ...layers.detected, ...input.detected }) });
  } catch (error) {
    await layers.close();
    throw shownError(error, options);
  }
}
