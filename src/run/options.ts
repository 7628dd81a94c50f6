import type { Reader, Stored } from "../storage/storage";
import type { GivenLocations } from "./locations";

export interface Progress {
  /** The input being read. */
  readonly file: string;
  /** Bytes read of all inputs, as they are stored. */
  readonly bytes: number;
  /** Absent for a pipe. */
  readonly totalBytes?: number;
  readonly read: number;
  readonly rejected: number;
}

export interface RunOptions extends GivenLocations {
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** The instant for `now()`, `today()` and `{date}`, in milliseconds since 1970. By default, the run's start. */
  readonly clock?: number;
  /** Called after each batch of records. */
  readonly onProgress?: (progress: Progress) => void;
  /**
   * Told when the run begins to spend its time on work that is repeated for each of hundreds of inputs, and when that
   * pauses or ends. It pauses for the first inputs that are read, since they load the code that the run needs.
   */
  readonly onManyInputs?: (isUnderWay: boolean) => void;
  /** A warning fails the run, as with `strict: true` in the pipeline. */
  readonly strict?: boolean;
  /** `input` is a rejects file, whose records are run again. */
  readonly replay?: boolean;
  /** Splits a large input over this many threads. */
  readonly shards?: number;
}

/** Decides between runs that write to the same place. It is asked while the run holds the lease of every output. */
export interface Guard {
  /** `markers` has what stands in place of each output or manifest. `isUnfinished`: a run began to replace them. */
  mayPublish(markers: readonly (Stored | undefined)[], isUnfinished: boolean): Promise<boolean>;
  /** Rejects can be newer than the outputs, since a run that passes their limit publishes them alone. */
  mayReplaceRejects(current: Stored): Promise<boolean>;
  /** When the process will be ended, in milliseconds since 1970. No lease lasts longer. */
  readonly deadline?: number;
}

/** How a run that may be repeated, or may race another, publishes. */
export interface Publishing {
  /** Stored with the output, its manifest and its rejects. */
  readonly metadata?: Readonly<Record<string, string>>;
  readonly guard?: Guard;
  /** Called with a sentence for the user, where a run fails or is stopped after it has changed files for good. */
  readonly onPartlyPublished?: (note: string) => void;
  /** Does all the work, and publishes nothing. */
  readonly dryRun?: boolean;
  /** Opens lookups at the versions that `metadata` names. Runs that pass the same function share the rows. */
  readonly readLookup?: (uri: string) => Promise<Reader>;
}
