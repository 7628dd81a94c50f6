import { readdirSync, realpathSync, rmdirSync, unlinkSync } from "node:fs";
import { dirname, sep } from "node:path";
import { isRemote } from "../remote";
import type { Draft, Listed, ListOptions, Reader, ReadOptions, Storage, Stored, WriteOptions } from "../storage";
import { StorageError } from "../storage-error";
import { FileDraft } from "./file-draft";
import { onFile } from "./file-error";
import { FileReader, headFile, statOf, storedFile } from "./file-reader";
import { HeldDraft } from "./held-draft";
import { openPipe, PipeDraft } from "./pipes";

/** Only from here on does the order of JavaScript's strings differ from that of UTF-8. */
const SURROGATE = /[\ud800-\udfff]/;

function byBytes(left: string, right: string): number {
  if (!SURROGATE.test(left) && !SURROGATE.test(right)) return left < right ? -1 : Number(left > right);
  return Buffer.compare(Buffer.from(left), Buffer.from(right));
}

/** Follows symbolic links, but not back into a folder that it is already inside. */
function* walk(prefix: string, options: ListOptions, inside: readonly string[]): Generator<Listed> {
  const folder = prefix.slice(0, Math.max(prefix.lastIndexOf("/"), prefix.lastIndexOf(sep)) + 1);
  if (!statOf(folder)?.isDirectory()) return;
  const real = realpathSync(folder);
  if (inside.includes(real)) return;
  const paths = onFile("list", folder, () => readdirSync(folder, { withFileTypes: true }))
    .map((entry) => {
      const path = folder + entry.name;
      return (entry.isSymbolicLink() ? statOf(path) : entry)?.isDirectory() ? path + sep : path;
    })
    .filter((path) => path.startsWith(prefix));
  for (const path of SURROGATE.test(paths.join()) ? paths.sort(byBytes) : paths.sort()) {
    if (path.endsWith(sep)) {
      if (options.enter?.(path) ?? true) yield* walk(path, options, [...inside, real]);
    } else if (options.after === undefined || byBytes(path, options.after) > 0) {
      const stats = statOf(path);
      if (stats?.isFile()) yield storedFile(path, stats);
    }
  }
}

/** Removes the folders between a local path and `base` that have become empty. S3 has no folders. */
export function removeEmptyFolders(path: string, base: string): void {
  if (isRemote(path)) return;
  try {
    for (let folder = dirname(path); folder.length > base.length; folder = dirname(folder)) rmdirSync(folder);
  } catch {
    // It holds something else, or is gone already.
  }
}

/** Local files, and the standard streams as `-`. */
export class FileStorage implements Storage {
  constructor(private readonly signal?: AbortSignal) {}

  async head(uri: string): Promise<Stored | undefined> {
    return uri === "-" ? { uri, modified: Date.now(), metadata: {} } : headFile(uri);
  }

  find(uri: string): Promise<Listed | undefined> {
    return this.head(uri);
  }

  async open(uri: string, options: ReadOptions = {}): Promise<Reader> {
    return this.#isPipe("read", uri) ? openPipe(uri, this.signal) : new FileReader(uri, options, this.signal);
  }

  async *list(prefix: string, options: ListOptions = {}): AsyncIterable<Listed> {
    this.signal?.throwIfAborted();
    yield* walk(prefix, options, []);
  }

  async create(uri: string, { holdsStream }: WriteOptions = {}): Promise<Draft> {
    if (!this.#isPipe("write", uri)) return new FileDraft(uri, this.signal);
    const stream = new PipeDraft(uri, this.signal);
    return holdsStream ? new HeldDraft(stream) : stream;
  }

  async delete(uri: string, etag?: string): Promise<void> {
    this.signal?.throwIfAborted();
    const current = headFile(uri)?.etag;
    if (current !== undefined && current === (etag ?? current)) onFile("delete", uri, () => unlinkSync(uri));
  }

  #isPipe(verb: string, uri: string): boolean {
    this.signal?.throwIfAborted();
    if (uri === "-") return true;
    const stats = statOf(uri);
    if (stats?.isDirectory()) throw new StorageError("refused", `Cannot ${verb} ${uri}: it is a folder`, uri);
    return stats !== undefined && !stats.isFile();
  }
}
