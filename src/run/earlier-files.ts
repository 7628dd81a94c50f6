// Looks beside a run's outputs for what other runs wrote there under another layout or format, and will leave standing.
import { DataError } from "../diagnostics/errors";
import type { Listed } from "../storage/storage";
import { StorageError } from "../storage/storage-error";
import type { JobInput } from "./jobs";
import {
  type Destination,
  displayName,
  formatByExtension,
  isPartitioned,
  splitName,
  withoutExtensions,
} from "./locations";
import { readManifest } from "./publish/manifest";
import type { Run } from "./run";

/** A layout changes for all inputs at once, so a few tell as much as all. */
const MOST_INPUTS = 10;
/** One page of S3's listing. */
const MOST_LISTED = 1000;

class EarlierFiles {
  #own: ReadonlySet<string | undefined> | undefined;
  readonly #listings = new Map<string, Promise<Listed[]>>();

  constructor(
    private readonly run: Run,
    private readonly inputs: readonly JobInput[],
  ) {}

  /** Says why the output's folder will not be one table, if it will not. */
  async oldLayout(input: JobInput, output: number): Promise<{ uri: string; what: string } | undefined> {
    const { isPerInput, partitionBy, format } = this.run.locations.outputs[output];
    const destination = input.outputs[output];
    const [folder, name] = splitName(destination.uri);
    // One file in two formats is often meant, unless the folder is a table, or the call has asked for this format.
    if (isPartitioned(destination) || (isPerInput && this.run.options.format === undefined)) {
      const isFolder = destination.marker === `${folder}_manifest.json`;
      const [plain] = await this.#namesakes(isFolder ? folder + input.file : withoutExtensions(destination.uri));
      if (plain)
        return { uri: plain, what: isPartitioned(destination) ? "is not partitioned" : "is in another format" };
    }
    const manifests = await this.#manifestsIn(folder);
    const namesake = manifests.find(({ uri }) => withoutExtensions(outputOf(uri)) === withoutExtensions(name));
    const isAlone = input.outputs.every((other) => other === destination || splitName(other.uri)[0] !== folder);
    const manifest = namesake ?? (isPerInput && isAlone ? manifests[0] : undefined);
    const layout = manifest && (await readManifest(this.run.storage, manifest.uri))?.layout;
    if (!layout || (!namesake && layout.format === format.name && layout.partitionBy.join() === partitionBy.join())) {
      return undefined;
    }
    return { uri: manifest.uri, what: `lists ${layout.format} files partitioned by ${layout.partitionBy.join(", ")}` };
  }

  /** Another output whose default rejects file is this one's, where that file exists. */
  async sharingRejects(rejects: string, { uri }: Destination): Promise<string | undefined> {
    const [folder, name] = splitName(uri);
    if (!(await this.#list(`${folder}_`)).some((listed) => listed.uri === rejects)) return undefined;
    const manifests = (await this.#manifestsIn(folder)).map((listed) => listed.uri);
    const isNamesake = (manifest: string): boolean => withoutExtensions(outputOf(manifest)) === withoutExtensions(name);
    return (await this.#namesakes(withoutExtensions(uri)))[0] ?? manifests.find(isNamesake);
  }

  /** Whether this run reads or writes it. */
  #isOwn(uri: string): boolean {
    const { files, remoteFiles } = this.run.pipeline;
    const usedBy = (input: JobInput): (string | undefined)[] => [
      input.uri,
      input.rejects,
      ...input.outputs.map(({ marker }) => marker),
    ];
    this.#own ??= new Set([...this.inputs.flatMap(usedBy), ...files, ...remoteFiles]);
    return this.#own.has(uri);
  }

  /** Files in a format that we write, whose names are this stem and an extension. */
  async #namesakes(stem: string): Promise<string[]> {
    const uris = (await this.#list(`${stem}.`)).map(({ uri }) => uri);
    return uris.filter((uri) => withoutExtensions(uri) === stem && formatByExtension(uri) && !this.#isOwn(uri));
  }

  /** The oldest first, which is the likeliest to be from before a change. */
  async #manifestsIn(folder: string): Promise<Listed[]> {
    return (await this.#list(`${folder}_`))
      .filter(({ uri }) => /^_([^/\\]*\.)?manifest\.json$/.test(uri.slice(folder.length)) && !this.#isOwn(uri))
      .sort((a, b) => a.modified - b.modified);
  }

  #list(prefix: string): Promise<Listed[]> {
    const list = async (): Promise<Listed[]> => {
      const found: Listed[] = [];
      for await (const listed of this.run.storage.list(prefix, { enter: () => false })) {
        if (found.push(listed) === MOST_LISTED) break;
      }
      return found;
    };
    const listing = this.#listings.get(prefix) ?? list();
    this.#listings.set(prefix, listing);
    return listing;
  }
}

/** The name of the files that a manifest lists. It is empty for that of a whole folder. */
function outputOf(manifest: string): string {
  return splitName(manifest)[1].replace(/^_|\.?manifest\.json$/g, "");
}

async function warnOfOutput(run: Run, files: EarlierFiles, inputs: readonly JobInput[], output: number): Promise<void> {
  for (const input of inputs) {
    const old = await files.oldLayout(input, output);
    if (!old) continue;
    const message = `${displayName(old.uri)} ${old.what}, and this run leaves that in place, so a reader of the folder gets both. Remove the old files, or write to another folder`;
    run.warn({ code: "old-layout", message, file: old.uri });
    break;
  }
  if (output !== run.locations.leading || run.pipeline.rejects?.to !== undefined) return;
  for (const { rejects, outputs } of inputs) {
    const other = rejects && (await files.sharingRejects(rejects, outputs[output]));
    if (!other) continue;
    const message = `${displayName(rejects)} is also the rejects file of ${displayName(other)}, and this run replaces or removes it. Set \`rejects.to\` to keep both`;
    run.warn({ code: "shared-rejects", message, file: rejects });
    break;
  }
}

export async function warnOfEarlierFiles(run: Run, inputs: readonly JobInput[]): Promise<void> {
  const files = new EarlierFiles(run, inputs);
  for (const [output, { isStream, partitionBy }] of run.locations.outputs.entries()) {
    // A function spends no requests on this for a plain file, of which it may write millions.
    if (isStream || (run.options.guard && partitionBy.length === 0)) continue;
    await warnOfOutput(run, files, inputs.slice(0, MOST_INPUTS), output).catch((error: unknown) => {
      // Whoever may write there need not be allowed to list, and a manifest may be another tool's.
      if (!(error instanceof StorageError || error instanceof DataError)) throw error;
    });
  }
}
