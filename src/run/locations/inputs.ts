import { fillPlaceholders, keysOfOutput } from "../../pipeline/load/outline";
import { Glob } from "../../storage/glob";
import { isRemote } from "../../storage/remote";
import type { Listed, Reader, Storage, Version } from "../../storage/storage";
import { StorageError } from "../../storage/storage-error";
import { displayName, type InputNames, splitName, withoutExtensions } from "./file-names";
import { givenLocation, type LocateOptions, locationError, movedOutputs, type PipelineLocations } from "./given";
import { locate } from "./locations";

/** An input, and the one version of it that may be read. */
export interface SourceObject extends Version {
  readonly uri: string;
  /** As it was listed. Small inputs of a known size are read whole, and ahead of their turn. */
  readonly size?: number;
  /** For a caller that has begun the download already. */
  readonly open?: () => Promise<Reader>;
}

export interface InputObject extends SourceObject, InputNames {}

function namesFor(path: string): InputNames {
  return { file: withoutExtensions(path), path };
}

function inputLocation(pipeline: PipelineLocations, { input, clock }: LocateOptions): string {
  const from = input === undefined ? pipeline.input.from : givenLocation(pipeline, input);
  if (!from) throw locationError(pipeline, [], "There is no input", "Set `input.from`, or pass `--input`");
  return fillPlaceholders(from, { clock, timezone: pipeline.timezone });
}

export function inputGlob(pipeline: PipelineLocations, options: LocateOptions): Glob {
  return Glob.parse(inputLocation(pipeline, options), options.input === undefined ? pipeline.folder : process.cwd());
}

/**
 * Only a pattern passes over the pipeline's own files. One that is named outright is refused later, with the reason.
 */
function ownFiles(pipeline: PipelineLocations, glob: Glob, options: LocateOptions): (uri: string) => boolean {
  const writes = movedOutputs(pipeline, options).every(
    (moved, index) => (moved ?? pipeline.outputs[index].to) !== undefined,
  );
  return glob.isPattern && writes ? locate(pipeline, options).ownBelow(glob.folder) : () => false;
}

/**
 * The object as an input of this pipeline, unless it is outside the glob, hidden, a folder marker or its own output.
 */
export function matchInput(pipeline: PipelineLocations, uri: string, options: LocateOptions): InputObject | undefined {
  const glob = inputGlob(pipeline, options);
  const path = glob.match(uri);
  if (path === undefined || ownFiles(pipeline, glob, options)(uri)) return undefined;
  return { uri, ...namesFor(path) };
}

/** An object that the caller chose. Outside the glob, its own name is `{file}`. */
export function asInput(pipeline: PipelineLocations, source: SourceObject, options: LocateOptions): InputObject {
  const path = (options.input ?? pipeline.input.from) ? inputGlob(pipeline, options).match(source.uri) : undefined;
  return { ...source, ...namesFor(path ?? splitName(source.uri)[1]) };
}

export interface ListInputsOptions extends LocateOptions {
  /** Resumes after this URI. */
  readonly after?: string;
  /** Also finds out which objects are archived. */
  readonly tellArchived?: boolean;
  /** Told of each match that is passed over because the pipeline writes there. */
  readonly onOwn?: (uri: string) => void;
  /** Told once `findInputs` has found MANY_INPUTS. */
  readonly onManyInputs?: (isUnderWay: boolean) => void;
}

/** From here on, the work for each input takes a good part of a run's time. */
export const MANY_INPUTS = 200;

/** In the order of their names, a page at a time. */
export async function* listInputs(
  pipeline: PipelineLocations,
  storage: Storage,
  options: ListInputsOptions,
): AsyncIterable<Listed & InputObject> {
  const glob = inputGlob(pipeline, options);
  const isOwn = ownFiles(pipeline, glob, options);
  for await (const listed of glob.list(storage, options.after, options)) {
    if (isOwn(listed.uri) || (glob.isPattern && pipeline.files.includes(listed.uri))) options.onOwn?.(listed.uri);
    else yield Object.assign(namesFor(glob.pathOf(listed.uri)), listed);
  }
}

/**
 * At least one input, or an error that says why there is none. Each is read as it is by then, so none has a version.
 */
export async function findInputs(
  pipeline: PipelineLocations,
  storage: Storage,
  options: ListInputsOptions,
): Promise<InputObject[]> {
  if (inputLocation(pipeline, options) === "-") return [{ uri: "-", ...namesFor("stdin") }];
  const inputs: InputObject[] = [];
  let own: string | undefined;
  const onOwn = (uri: string): void => {
    if (!pipeline.files.includes(uri)) own ??= uri;
    options.onOwn?.(uri);
  };
  for await (const { uri, file, path, size } of listInputs(pipeline, storage, { ...options, onOwn })) {
    if (inputs.push({ uri, file, path, size }) === MANY_INPUTS) options.onManyInputs?.(true);
  }
  if (inputs.length > 0) return inputs;
  if (own !== undefined) {
    const message = `Every input, such as ${displayName(own)}, lies where the output goes and would be overwritten`;
    throw locationError(
      pipeline,
      options.output ? [] : [...keysOfOutput(pipeline.outputs[0]), "to"],
      message,
      "Write to another folder",
    );
  }
  const glob = inputGlob(pipeline, options);
  const name = displayName(glob.toString());
  const missing = isRemote(name) ? "object or bucket. A folder's name ends in a slash" : "file";
  const message = glob.isPattern ? `No input matches ${name}` : `Cannot read ${name}: there is no such ${missing}`;
  throw new StorageError("not-found", message, glob.toString());
}
