import { AlikeInputs } from "../formats/alike-inputs";
import type { Input } from "../formats/input";
import { openInput } from "../formats/open-input";
import { inputOptions, type NamedInput } from "../pipeline";
import type { RejectLimit } from "../pipeline/load";
import { metered } from "../storage/read-through";
import type { Job, JobInput } from "./jobs";
import { MANY_INPUTS } from "./locations";
import type { StagedOutput } from "./publish/staging";
import { limitPassed, publishJobs, type StagedJob } from "./publish-job";
import type { ReplayedInput } from "./replay";
import type { Run } from "./run";
import { JobSinks } from "./sinks/job-sinks";
import { type LimitCounts, passesLimit, Rejects } from "./sinks/rejects";
import { SmallInputs } from "./small-inputs";

/** Where the inputs are smaller than this on average, opening them takes about as long as running their records. */
const SMALL_MEAN_BYTES = 64 << 10;
/** So many inputs have loaded all the code that the others need. */
const FIRST_INPUTS = 8;

/** Asks `goesOn` at each pause of the work. Returns false where it said to stop. */
async function runWhile(work: AsyncIterable<void>, goesOn: () => boolean): Promise<boolean> {
  for await (const _ of work) if (!goesOn()) return false;
  return true;
}

/** Takes every input through the run's executor, and publishes only when all outputs are whole. */
export class JobRunner {
  readonly #limit: RejectLimit;
  readonly #sinks: JobSinks;
  /** By location, with the last input that writes there. */
  readonly #rejects = new Map<string | undefined, { readonly rejects: Rejects; readonly last: JobInput }>();
  readonly #totalBytes: number | undefined;
  readonly #several: boolean;
  readonly #hasManySmall: boolean;
  /** These two are present where there are several inputs. */
  readonly #small: SmallInputs | undefined;
  readonly #alike: AlikeInputs | undefined;
  #bytes = 0;

  constructor(
    private readonly run: Run,
    private readonly jobs: readonly Job[],
    /** In a replay: what the one input, a rejects file, holds. */
    private readonly replayed?: readonly ReplayedInput[],
  ) {
    const inputs = jobs.flat();
    this.#limit = run.pipeline.rejects?.limit ?? { kind: "unlimited" };
    this.#sinks = new JobSinks(run, inputs.length > 1);
    run.executor.sinks = this.#sinks;
    this.#several = inputs.length > 1;
    this.#small = this.#several ? new SmallInputs(inputs, run.options.signal) : undefined;
    this.#alike = this.#several ? new AlikeInputs() : undefined;
    const bytes = inputs.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
    this.#totalBytes = Number.isNaN(bytes) ? undefined : bytes;
    this.#hasManySmall = inputs.length >= MANY_INPUTS && bytes < inputs.length * SMALL_MEAN_BYTES;
    if (inputs.length >= MANY_INPUTS) run.executor.expectManyInputs();
    for (const input of inputs) {
      if (input.rejects === undefined) continue;
      const rejects = new Rejects(run, input.rejects, this.#rejects.has(input.rejects));
      this.#rejects.set(input.rejects, { rejects, last: input });
    }
  }

  /** False where newer output was found, and kept. */
  async runAll(): Promise<boolean> {
    const staged: StagedJob[] = [];
    const taken = new Set<Rejects>();
    this.run.options.onManyInputs?.(false);
    try {
      for (const job of this.jobs) {
        const rejects = this.#rejectsOf(job).filter((each) => !taken.has(each));
        for (const each of rejects) taken.add(each);
        staged.push({ outputs: await this.#stage(job), rejects });
      }
    } finally {
      this.#small?.close();
    }
    this.run.reviewTotals();
    return publishJobs(this.run, staged);
  }

  #rejectsOf(job: Job): Rejects[] {
    return [...new Set(job.flatMap((input) => this.#rejects.get(input.rejects)?.rejects ?? []))];
  }

  /** The limit holds for each job, so that an input is judged here as it would be alone in a function. */
  async #stage(job: Job): Promise<StagedOutput[]> {
    const { run } = this;
    const { executor, locations, pipeline } = run;
    const before = executor.progress;
    const inJob = (): LimitCounts => {
      const { read, rejected } = executor.progress;
      return { read: read - before.read, rejected: rejected - before.rejected };
    };
    const perInput = [...locations.outputs.keys()].filter((output) => locations.outputs[output].isPerInput);
    // A step that holds records back may reject those of any input, as late as the job's end.
    const rejectsLate = pipeline.definition.steps.some(({ flow }) => flow !== "per record");
    const staged: StagedOutput[] = [];
    for (const [place, input] of job.entries()) {
      const isLast = place === job.length - 1;
      this.#sinks.destinations = input;
      const goesOn = (): boolean => {
        this.#report(input.uri);
        return !passesLimit(this.#limit, inJob(), false);
      };
      if ((await this.#read(input, goesOn)) && (isLast || perInput.length > 0))
        await runWhile(executor.finish(isLast ? undefined : perInput), goesOn);
      if (passesLimit(this.#limit, inJob(), isLast)) throw await limitPassed(run, input, inJob(), this.#rejectsOf(job));
      run.checkStrict();
      if (this.#hasManySmall && executor.inputs.length === FIRST_INPUTS) run.options.onManyInputs?.(true);
      const ended = this.#sinks.takeEnded();
      staged.push(...ended);
      if (!this.#several) continue;
      for (const output of ended) await output.file.park();
      await this.#parkRejects(!rejectsLate ? [input] : isLast ? job : []);
    }
    return staged;
  }

  /** Lets go of the rejects files that these inputs were the last to write to. */
  async #parkRejects(inputs: readonly JobInput[]): Promise<void> {
    for (const input of inputs) {
      const file = this.#rejects.get(input.rejects);
      if (file?.last === input) await file.rejects.park();
    }
  }

  async #read(object: JobInput, goesOn: () => boolean): Promise<boolean> {
    const { run, replayed } = this;
    const { uri, etag, versionId } = object;
    if (replayed) {
      for (const { input, named } of replayed) if (!(await this.#feed(object, input, named, goesOn))) return false;
      run.warnIfEmpty(uri, run.executor.progress.read);
      return true;
    }
    const whole = await this.#small?.take(object);
    if (whole) {
      this.#bytes += whole.length;
      const named = run.named(object);
      return this.#feed(object, await openInput(whole, inputOptions(run.pipeline, named), this.#alike), named, goesOn);
    }
    const reader = await (object.open?.() ?? run.storage.open(uri, { etag, versionId }));
    try {
      const source = metered(reader, (count) => {
        this.#bytes += count;
      });
      const input = await openInput(source, run.inputOptions(object), this.#alike);
      return await this.#feed(object, input, run.named(object), goesOn);
    } finally {
      await reader.close();
    }
  }

  async #feed(object: JobInput, input: Input, named: NamedInput, goesOn: () => boolean): Promise<boolean> {
    const { run } = this;
    const feed = await run.executor.open(input, named);
    const rejects = this.#rejects.get(object.rejects)?.rejects;
    this.#sinks.rejects[feed.index] = rejects;
    rejects?.expect(input.fields);
    try {
      if (!feed.takeOnlyBatch) return await runWhile(run.executor.read(feed), goesOn);
      await feed.takeOnlyBatch();
      await feed.run();
      return goesOn();
    } finally {
      run.noteInput(feed.index, input, this.#several);
      run.warnIfEmpty(object.uri, run.executor.countsOf(feed.index).read);
    }
  }

  #report(file: string): void {
    const { executor, options } = this.run;
    options.signal?.throwIfAborted();
    options.onProgress?.({ file, bytes: this.#bytes, totalBytes: this.#totalBytes, ...executor.progress });
  }
}
