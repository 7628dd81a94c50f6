import { setImmediate as nextTurn } from "node:timers/promises";
import { DataError } from "../../diagnostics/errors";
import type { Finding } from "../../diagnostics/finding";
import type { Batch } from "../../formats/batch";
import type { Input } from "../../formats/input";
import type { OutputColumn } from "../../formats/output-format";
import { type RunTime, withRunTime } from "../../values/evaluation";
import type { Counts, Totals } from "../counts";
import type { Pipeline, StepDefinition } from "../plan/definition";
import type { ReadFile } from "../plan/planner";
import { RecordDraws } from "../program/draws";
import { type HeldCursor, layoutIdOf } from "../program/held-records";
import type { NamedInput } from "../program/named-input";
import type { BadRecord, OutcomeObserver, RecordTracer, StepWatcher } from "../program/observers";
import { InputOrigins } from "../program/origins";
import type { OutputTarget, WrittenRecords } from "../program/output-buffer";
import type { Plan, PlanStep } from "../program/planned-step";
import type { Program } from "../program/program";
import { Replay } from "../program/replay";
import { Runtime } from "../program/runtime";
import type { MergeableState, ShardPlace } from "../program/step-state";
import type { EntryCursor, SpillFile } from "../state/entries";
import { Programs } from "./programs";
import { StepStates } from "./step-states";
import { Reasons } from "./totals";

/** Where records go. A call may throw to fail the run. */
export interface Sinks {
  /** Called before the records that were written at the same time. */
  rejected?(records: readonly BadRecord[]): Promise<void>;
  written?(output: number, records: WrittenRecords): Promise<void>;
  /** The output has had its last record. `columns` are known even where it had none. */
  ended?(output: number, columns: readonly OutputColumn[]): Promise<void>;
}

export interface ExecutorOptions {
  /** Milliseconds since 1970. */
  readonly clock: number;
  /** One for each of the pipeline's outputs. */
  readonly targets: readonly OutputTarget[];
  readonly readFile: ReadFile;
  /** Gives a secret's value. It is asked once, and only for those that a step reads. */
  readSecret(name: string, parameter: string): Promise<string>;
  /** Told how each record ends. */
  readonly observer?: OutcomeObserver;
  readonly watcher?: StepWatcher;
  /** A record will be traced, so a step keeps what it needs to say why one ends, such as the line that it duplicates. */
  readonly willTrace?: boolean;
  readonly onWarning?: (finding: Finding) => void;
  /** Told where a step fails the whole run at its end. The executor then goes on, and does not throw. */
  readonly onFailure?: (error: DataError) => void;
  /** Opens a file for what does not fit in memory. `content` says what that is, for an error. */
  spillFile(content: string): SpillFile;
  /** The inputs are rejects, and say which part of each record is to run. */
  readonly replays?: boolean;
  /** False gives generic code only, which the tests hold the fast paths against. */
  readonly specialise?: boolean;
  /** How much input must have come before records run in WebAssembly. The tests have that begin at once, or never. */
  readonly translatedFromBytes?: number;
}

/** One input on its way through the executor. */
export interface InputFeed {
  /** The input's place among those of the run. */
  readonly index: number;
  readonly plan: Plan;
  /** The generated JavaScript, for debugging. */
  source(): string;
  /** How many records of this input and those like it have run in WebAssembly. */
  translatedRecords(): number;
  /** Call once. With `needed`, the cells that the plan has no use for may be absent. */
  batches(cells?: "all" | "needed"): AsyncIterable<Batch>;
  /** Present where the input has one batch. It makes that the latest, at less cost than `batches`. */
  readonly takeOnlyBatch?: () => Promise<void>;
  /** Runs the latest batch's records from `from` up to `to`. With a tracer, they run in code that reports to it. */
  run(from?: number, to?: number, tracer?: RecordTracer): Promise<void>;
}

async function* withOrigins(batches: AsyncIterable<Batch>, origins: InputOrigins): AsyncGenerator<Batch> {
  for await (origins.batch of batches) {
    yield origins.batch;
    origins.passBatch();
  }
}

/**
 * Takes inputs through a pipeline, into sinks. Every way of running does so through this class, and differs only in its
 * sinks and observers. It knows nothing of storage.
 *
 * The inputs that share an output are read one after another, and then `finish` is called. The states of the steps
 * start afresh after that, and the totals go on.
 */
export class Executor {
  sinks: Sinks = {};
  readonly inputs: NamedInput[];
  private readonly runtime: Runtime;
  private readonly programs: Programs;
  private readonly states: StepStates;
  private readonly time: RunTime;
  private readonly reasons = new Reasons();
  private readsLines = false;
  private recordsRead = 0;
  private recordsRejected = 0;

  constructor(
    readonly pipeline: Pipeline,
    private readonly options: ExecutorOptions,
  ) {
    const { definition, outputs, timezone } = pipeline;
    const named = outputs[0].name !== undefined;
    this.runtime = new Runtime(
      definition.steps.length,
      options.targets,
      pipeline,
      named,
      options.observer,
      options.watcher,
    );
    this.runtime.givesReasons = options.willTrace === true || options.observer !== undefined;
    this.inputs = this.runtime.inputs;
    if (options.replays) this.runtime.replay = new Replay(this.runtime);
    this.programs = new Programs(pipeline, this.runtime, options);
    this.states = new StepStates(pipeline, this.runtime, this.inputs, options.spillFile);
    this.runtime.draws = new RecordDraws(pipeline, this.inputs, this.runtime);
    this.time = { clock: options.clock, timezone, draws: this.runtime.draws };
  }

  /** Says that hundreds of inputs are to come, however few records the first has. */
  expectManyInputs(): void {
    this.programs.hasManyInputs = true;
  }

  /** Plans the pipeline for the input. Throws a PipelineError where it does not fit. */
  async open(input: Input, name: NamedInput): Promise<InputFeed> {
    let program = this.programs.latestFor(input);
    if (!program) {
      program = await this.programs.programFor(input);
      await this.readSecrets(program.plan);
    }
    return this.feedOf(input, name, program);
  }

  private feedOf(input: Input, name: NamedInput, program: Program): InputFeed {
    const { runtime, time } = this;
    const { plan } = program;
    this.readsLines ||= plan.supplied.line !== undefined;
    const index = this.inputs.push(name) - 1;
    runtime.counters.makeRoomFor(index);
    for (const [output, { columns }] of plan.outputs.entries()) runtime.outputs[output].expect(columns);
    this.states.start(program, index);
    // Compiled now, so that the totals list its tables even if no record comes.
    const first = withRunTime(time, () => program.loop());

    const origins = new InputOrigins(index);
    return {
      index,
      plan,
      source: () => first.source,
      translatedRecords: () => first.translatedRecords,
      batches: (cells = "all") => {
        const needed = cells === "needed" ? withRunTime(time, () => program.neededFields()) : undefined;
        return withOrigins(input.batches(plan.moreFields, needed), origins);
      },
      takeOnlyBatch:
        input.onlyBatch &&
        (async () => {
          origins.batch = await (input as Required<Input>).onlyBatch(plan.moreFields);
        }),
      run: async (from = 0, to = origins.batch.count, tracer = undefined) => {
        const code = tracer ? this.programs.traced(program, tracer) : program;
        runtime.load(origins.batch, origins);
        for (let at = from; at < to; ) {
          const stopped = this.runLoop(code, undefined, at, to);
          runtime.counters.addToInput(index, "read", stopped - at);
          this.recordsRead += stopped - at;
          at = stopped;
          await this.flush();
        }
      },
    };
  }

  /** Runs a whole input. It pauses after each batch, and a caller that has seen enough may stop there. */
  async *read(feed: InputFeed): AsyncGenerator<void> {
    for await (const _ of feed.batches("needed")) yield await feed.run();
  }

  /**
   * Ends these outputs, or all: the steps release the records that they have held back. It pauses as `read` does. The
   * shared steps end only with all the outputs.
   */
  async *finish(outputs: readonly number[] = [...this.pipeline.outputs.keys()]): AsyncGenerator<void> {
    const endsAll = outputs.length === this.pipeline.outputs.length;
    for (const { index, output } of this.pipeline.definition.steps) {
      if (!(output === undefined ? endsAll : outputs.includes(output))) continue;
      const held = this.finishState(index);
      if (held) yield* this.release(held);
      this.states.end(index);
    }
    await this.endOutputs(outputs);
  }

  /** Ends these outputs and leaves the steps' states as they are, as a shard does before it saves those. */
  async endOutputs(outputs: readonly number[]): Promise<void> {
    await this.flush();
    for (const output of outputs) {
      const columns = this.runtime.outputs[output].end();
      for (const warning of this.runtime.outputs[output].writer.end?.() ?? [])
        this.options.onWarning?.({ severity: "warning", ...warning });
      await this.sinks.ended?.(output, columns);
    }
  }

  /** What a step that merges has gathered so far, for `mergeState` in another executor. */
  saveState({ index }: StepDefinition): EntryCursor {
    return (this.runtime.states[index] as MergeableState).save();
  }

  /** Call it once an input has been opened, and for the shards in their order. */
  mergeState({ index }: StepDefinition, saved: EntryCursor, shard: ShardPlace): void {
    (this.runtime.states[index] as MergeableState).merge(saved, shard);
  }

  /** Lets go of what the steps hold. Call it at the end of every run, also after a failure. */
  close(): void {
    for (const { index } of this.pipeline.definition.steps) this.states.end(index);
  }

  /** The records so far that have been read, and those that the sinks have been given as bad. */
  get progress(): Pick<Counts, "read" | "rejected"> {
    return { read: this.recordsRead, rejected: this.recordsRejected };
  }

  /** Whether what was written so far depends on the records' line numbers. */
  get usedLines(): boolean {
    return this.readsLines || this.runtime.draws.usedLines;
  }

  countsOf(input: number): Counts {
    return this.runtime.counters.ofInput(input);
  }

  /** Of all the records so far. */
  totals(): Totals {
    const { counters, outputs } = this.runtime;
    const { definition, outputs: settings } = this.pipeline;
    return {
      ...counters.ofAllInputs(),
      rejectedAtInput: counters.rejectedAtInput,
      steps: definition.steps.map(({ label, index, output }) => ({
        step: label,
        ...(output === undefined ? {} : { output: settings[output].name }),
        ...counters.ofStep(index),
        ...(counters.detailsOf(index) && { details: counters.detailsOf(index) }),
      })),
      outputs: settings.map(({ name }, output) => {
        const { entered, rejected, filtered: bypassed } = counters.ofStep(counters.stepOfOutput(output));
        const counts = { entered, rejected, written: outputs[output].written };
        return { ...(name === undefined ? {} : { name }), ...counts, ...(bypassed > 0 ? { bypassed } : {}) };
      }),
      tableHits: Object.fromEntries([...counters.tableHits].map(([table, hits]) => [table, [...hits]])),
      escapedFormulas: outputs.reduce((sum, { writer }) => sum + (writer.escapedFormulas ?? 0), 0),
      reasons: this.reasons.list(),
    };
  }

  private async readSecrets({ supplied }: Plan): Promise<void> {
    const { secrets } = this.runtime;
    for (const [name, parameter] of this.pipeline.secrets) {
      if (!supplied.secrets.has(name) || secrets.has(name)) continue;
      secrets.set(name, await this.options.readSecret(name, parameter));
    }
  }

  private finishState(step: number): HeldCursor | undefined {
    try {
      return withRunTime(this.time, () => this.runtime.states[step]?.finish());
    } catch (error) {
      if (!(error instanceof DataError && this.options.onFailure)) throw error;
      this.options.onFailure(error);
      return undefined;
    }
  }

  /** Runs records of the runtime's batch, and returns where it stopped. */
  private runLoop(program: Program, after: PlanStep | undefined, from: number, to: number): number {
    const { outputs, origins } = this.runtime;
    return withRunTime(this.time, () => {
      const loop = program.loop(after);
      const stopped = loop.run(from, to);
      for (const [index, output] of outputs.entries())
        output.admit(loop.columns[index], this.inputs[origins.input(from)]);
      return stopped;
    });
  }

  /** Takes held records on from their step, each through the program that it came by. */
  private async *release(held: HeldCursor): AsyncGenerator<void> {
    const { runtime, time } = this;
    const { released } = runtime;
    for (let more = withRunTime(time, () => held.next()); more; ) {
      const resumption = this.programs.resumptions[layoutIdOf(held)];
      released.begin(resumption);
      withRunTime(time, () => {
        do {
          released.add(held, resumption);
          more = held.next();
        } while (more && !released.isFull && layoutIdOf(held) === resumption.id);
      });
      runtime.load(released.batch(resumption), released);
      for (let at = 0; at < released.count; ) {
        at = this.runLoop(resumption.program, resumption.step, at, released.count);
        if (runtime.isFull) yield await this.flush();
      }
      // Nothing else here waits for anything, and a signal must get its turn.
      if (released.isFull) yield await nextTurn();
    }
  }

  private async flush(): Promise<void> {
    const { runtime, sinks } = this;
    if (runtime.bad.length > 0) {
      const bad = runtime.bad.splice(0);
      runtime.badJson.clear();
      this.recordsRejected += bad.length;
      this.reasons.add(bad, this.inputs);
      await sinks.rejected?.(bad);
    }
    for (const [index, output] of runtime.outputs.entries()) {
      const records = output.take();
      if (records) await sinks.written?.(index, records);
    }
  }
}
