import type { Entry, RandomAccessReader, ZipFile } from "yauzl";
import { DataError } from "../../diagnostics/errors";
import { excerpt, grouped } from "../../diagnostics/wording";
import { chunksOf } from "../bytes/chunk-source";
import { checkUnpackedSize } from "../bytes/compression";
import type { RandomAccess } from "../bytes/random-access";
import { throughZlib, ZLIB_CHUNK_BYTES } from "../bytes/through-zlib";
import type { InputOptions } from "../input";
import { CachedFile } from "./cached-file";
import { END_SIGNATURE } from "./signature";

type Yauzl = typeof import("yauzl");

const [STORED, DEFLATED] = [0, 8];
const OTHER_METHODS: Readonly<Record<number, string>> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "zstd",
  95: "xz",
};
const MOST_MEMBERS = 65_535;
/** The record that ends a zip: its size, and where it gives the length of the comment that follows. */
const [END_BYTES, COMMENT_LENGTH_AT] = [22, 20];
const LONGEST_COMMENT = 0xffff;

export interface Member {
  /** With forward slashes. A folder's ends in one. */
  readonly name: string;
  /** Once unpacked, as the zip states it. Reading fails where that is untrue. */
  readonly size: number;
  readonly entry: Entry;
}

function damaged({ name }: InputOptions, why: string): DataError {
  return new DataError("zip", `The file is cut short or damaged: ${why}.`, { file: name });
}

/** Where the zip ends. A web application may have sent a line end or a page after it. */
async function endOf(file: CachedFile, options: InputOptions): Promise<number> {
  const start = Math.max(0, file.size - END_BYTES - LONGEST_COMMENT);
  const tail = await file.read(start, file.size);
  const at = tail.subarray(0, Math.max(0, tail.length - END_BYTES + 4)).lastIndexOf(END_SIGNATURE, undefined, "latin1");
  if (at < 0)
    throw damaged(options, "it begins as a zip or a workbook does, and lacks the list of contents at its end");
  return Math.min(file.size, start + at + END_BYTES + tail.readUInt16LE(at + COMMENT_LENGTH_AT));
}

/** A zip's members. yauzl reads the directory. The data is inflated here, since yauzl does not check its CRC. */
export class Archive {
  readonly members: Member[] = [];
  private zip!: ZipFile;
  /** An error of the storage, which says nothing about the zip. */
  private readFailure: unknown;

  private constructor(
    private readonly file: CachedFile,
    private readonly options: InputOptions,
  ) {}

  /** The caller closes the file. */
  static async open(file: RandomAccess, options: InputOptions): Promise<Archive> {
    const archive = new Archive(new CachedFile(file), options);
    await archive.readDirectory();
    return archive;
  }

  /** A member's unpacked bytes. It throws before it ends where they are not those that the zip states. */
  async *read({ name, size, entry }: Member): AsyncGenerator<Buffer> {
    const { crc32, createInflateRaw } = require("node:zlib") as typeof import("node:zlib");
    const { options } = this;
    this.refuseUnreadable(name, entry);
    checkUnpackedSize(excerpt(name), size, entry.compressedSize, options);
    const { fileDataStart } = await this.asking(() => this.zip.readLocalFileHeaderPromise(entry, { minimal: true }));
    const source = await this.file.open(fileDataStart, fileDataStart + entry.compressedSize);
    try {
      const chunks =
        entry.compressionMethod === STORED || entry.compressedSize === 0
          ? chunksOf(source, "reused")
          : throughZlib(chunksOf(source, "reused"), createInflateRaw({ chunkSize: ZLIB_CHUNK_BYTES }), ({ message }) =>
              damaged(options, `${excerpt(name)} cannot be unpacked (${message})`),
            );
      let [length, checksum] = [0, 0];
      for await (const chunk of chunks) {
        length += chunk.length;
        if (length > size) throw damaged(options, `${excerpt(name)} is longer than the zip says`);
        checksum = crc32(chunk, checksum);
        // The last chunk waits for the check, so no reader ever takes a damaged member for a whole one.
        if (length === size && checksum !== entry.crc32) throw damaged(options, `${excerpt(name)} fails its checksum`);
        yield chunk;
      }
      if (length < size) throw damaged(options, `${excerpt(name)} is shorter than the zip says`);
    } finally {
      await source.close();
    }
  }

  private refuseUnreadable(name: string, entry: Entry): void {
    const where = { file: this.options.name };
    if (entry.isEncrypted()) {
      throw new DataError("encrypted", `${excerpt(name)} is encrypted in the zip. Pack it without a password.`, where);
    }
    const method = entry.compressionMethod;
    if (method === STORED || method === DEFLATED) return;
    const message = `${excerpt(name)} is packed with ${OTHER_METHODS[method] ?? `method ${method}`}, which is not read. Pack it with Deflate.`;
    throw new DataError("zip", message, where);
  }

  private async readDirectory(): Promise<void> {
    const yauzl = require("yauzl") as Yauzl;
    const size = await endOf(this.file, this.options);
    const settings = { autoClose: false, decodeStrings: false };
    this.zip = await this.asking(() => yauzl.fromRandomAccessReaderPromise(this.readerFor(yauzl), size, settings));
    if (this.zip.entryCount > MOST_MEMBERS) {
      const message = `The zip holds more than ${grouped(MOST_MEMBERS)} files.`;
      throw new DataError("limit", message, { file: this.options.name });
    }
    await this.asking(async () => {
      for await (const entry of this.zip.eachEntry()) {
        // No name is ever used as a path, so one that yauzl would refuse as such does no harm.
        const name = yauzl.getFileNameLowLevel(
          entry.generalPurposeBitFlag,
          entry.fileNameRaw,
          entry.extraFields,
          false,
        );
        this.members.push({ name, size: entry.uncompressedSize, entry });
      }
    });
  }

  private readerFor(yauzl: Yauzl): RandomAccessReader {
    const reader = new (class extends yauzl.RandomAccessReader {})();
    reader.read = (into, offset, length, position, done) => {
      this.file.read(position, position + length).then(
        (bytes) => done(bytes.copy(into, offset) < length ? new Error("its directory points past its end") : null),
        (error) => {
          this.readFailure = error;
          done(error);
        },
      );
    };
    return reader;
  }

  /** Puts yauzl's errors down to the file. */
  private async asking<T>(question: () => Promise<T>): Promise<T> {
    try {
      return await question();
    } catch (error) {
      throw error === this.readFailure ? error : damaged(this.options, (error as Error).message);
    }
  }
}
