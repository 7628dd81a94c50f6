import { DataError } from "../diagnostics/errors";
import { WINDOWS_1252 } from "./bytes/code-page";
import {
  confirmEncoding,
  describeEncoding,
  detectEncoding,
  type Encoding,
  encodingWarnings,
  UTF_8,
} from "./bytes/encoding";
import { refuseBinary, refuseOtherText } from "./bytes/foreign-format";
import { HEAD_BYTES } from "./bytes/lookahead";
import { absentColumnWarnings } from "./checked-input";
import type { TextReader } from "./format";
import type { AlikeOpener, Input, InputOptions, OpenInput, ScannedInput } from "./input";
import { OneBatchInput } from "./one-batch-input";
import { recognise } from "./recognise";

/** The files of one glob are mostly alike, or of a few kinds. */
const KEPT_OPENERS = 8;

interface Learnt {
  readonly reader: TextReader;
  readonly folders: string;
  readonly opener: AlikeOpener;
}

/** Which columns a folder in the input's path stands for. */
function foldersOf({ columns = [] }: InputOptions): string {
  let marks = "";
  for (const { hasFolder } of columns) marks += hasFolder ? "=" : "-";
  return marks;
}

/**
 * Opens small inputs one after another, and spares each the detection that an earlier one makes needless. An input
 * must have been read before the next is opened, since they share buffers. Their options may differ only in `name`
 * and in the columns' `hasFolder`.
 */
export class AlikeInputs {
  /** After the first, an opener is made when its kind of file comes a second time, so inputs that all differ pay little. */
  private readonly openers = new Map<string, AlikeOpener | "seen once">();
  /** The one that was last of use comes first. */
  private recent: Learnt[] = [];
  /** How many inputs were opened without detection. */
  spared = 0;

  get hasLearnt(): boolean {
    return this.recent.length > 0;
  }

  /** Takes note of an input that was opened in the ordinary way. */
  learn(reader: TextReader, { likeness }: Input, options: InputOptions): void {
    const folders = foldersOf(options);
    const opener = likeness && this.openerFor(folders + likeness.key, likeness.opener);
    if (opener) this.putFirst({ reader, folders, opener });
  }

  private putFirst(learnt: Learnt): void {
    this.recent = [learnt, ...this.recent.filter(({ opener }) => opener !== learnt.opener)].slice(0, KEPT_OPENERS);
  }

  /** JSON files with an optional key are of a few kinds, in no order. */
  private async scan(text: Buffer, encoding: Encoding, options: InputOptions): Promise<ScannedInput | undefined> {
    const [reader, folders] = [recognise("text", text, options)?.reader, foldersOf(options)];
    for (const learnt of this.recent) {
      const fits = learnt.reader === reader && learnt.folders === folders;
      const scanned = fits ? await learnt.opener.open(text, encoding, options) : undefined;
      if (!scanned) continue;
      if (learnt !== this.recent[0]) this.putFirst(learnt);
      return scanned;
    }
    return undefined;
  }

  /**
   * `bytes` is the file, or its head, once it is unpacked, and `unpacking` what was detected in that. Undefined where it must be
   * opened in the ordinary way, which also says what is wrong with it.
   */
  async open(bytes: Buffer, unpacking: Input["detected"], options: InputOptions): Promise<OpenInput | undefined> {
    if (bytes.length >= HEAD_BYTES || !this.hasLearnt) return undefined;
    if (recognise("binary", bytes, options)) return undefined;
    try {
      refuseBinary(bytes, options.name);
      const { encoding, mark } = detectEncoding(bytes, true, options.encoding);
      if (encoding.name !== UTF_8 && encoding.name !== WINDOWS_1252) return undefined;
      const text = mark > 0 ? bytes.subarray(mark) : bytes;
      refuseOtherText(text, options);
      confirmEncoding(encoding, bytes, options);
      const scanned = await this.scan(text, encoding, options);
      if (!scanned) return undefined;
      this.spared++;
      const detected = Object.assign({}, unpacking, { encoding: describeEncoding(encoding) }, scanned.detected);
      const warnings = encodingWarnings(encoding, bytes, options).concat(
        scanned.warnings,
        absentColumnWarnings(scanned),
      );
      return new OneBatchInput(scanned, detected, warnings, options);
    } catch (error) {
      if (error instanceof DataError) return undefined;
      throw error;
    }
  }

  private openerFor(key: string, make: () => AlikeOpener | undefined): AlikeOpener | undefined {
    const { openers } = this;
    const known = openers.get(key);
    if (typeof known === "object") return known;
    if (!known && openers.size === KEPT_OPENERS) openers.clear();
    const made = known || openers.size === 0 ? make() : undefined;
    openers.set(key, made ?? "seen once");
    return made;
  }
}
