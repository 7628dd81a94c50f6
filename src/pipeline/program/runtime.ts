import type { Batch } from "../../formats/batch";
import { CellBytes } from "../../formats/cell-bytes";
import type { NestedCells } from "../../formats/json/nested-cells";
import { ByteBuffer } from "../../values/bytes/byte-buffer";
import type { PipelineSettings } from "../load/pipeline-settings";
import { Counters } from "./counters";
import type { RecordDraws } from "./draws";
import { ReleasedBatch } from "./held-records";
import type { NamedInput } from "./named-input";
import type { BadRecord, OutcomeObserver, StepWatcher } from "./observers";
import type { BatchOrigins } from "./origins";
import { OutputBuffer, type OutputTarget } from "./output-buffer";
import { RecordJson } from "./record-json";
import type { Replay } from "./replay";
import type { StepState } from "./step-state";

/** Past this much, generated code pauses so that the sinks can take what it has written. */
const FULL_BYTES = 1 << 19;
const FULL_REJECTS = 8192;

/** All that generated code reads and changes as it runs. It belongs to the run, and serves each of its programs. */
export class Runtime {
  readonly cells = new CellBytes();
  readonly inputs: NamedInput[] = [];
  /** The values of those that a plan has needed so far. */
  readonly secrets = new Map<string, string>();
  readonly counters: Counters;
  readonly outputs: readonly OutputBuffer[];
  /** By a step's `index`. A step that remembers nothing has none. */
  readonly states: (StepState | undefined)[] = [];
  /** Where the record is put together that a step is about to hold back. */
  readonly heldRecord = new ByteBuffer();
  readonly released = new ReleasedBatch();
  origins: BatchOrigins = this.released;
  /** The executor sets it. */
  draws!: RecordDraws;
  /** Present where the inputs are rejects. */
  replay: Replay | undefined;
  /** Whether steps keep what they need to say why a record is filtered out. The executor sets it. */
  givesReasons = false;
  /** Present once `nestedCells` has been called. */
  private nested: NestedCells | undefined = undefined;
  /** The bad records that the sink has not yet taken. */
  readonly bad: BadRecord[] = [];
  private madeJson: RecordJson | undefined;

  constructor(
    stepCount: number,
    targets: readonly OutputTarget[],
    readonly settings: Pick<PipelineSettings, "input" | "rejects">,
    /** The outputs have names, so a record says which one it was meant for. */
    readonly namesOutputs: boolean,
    readonly observer?: OutcomeObserver,
    readonly watcher?: StepWatcher,
  ) {
    this.counters = new Counters(stepCount, targets.length);
    this.outputs = targets.map((target) => new OutputBuffer(target, this.cells));
  }

  /** Bad records are set aside whole, so a held record must keep all its cells. */
  get keepsRejects(): boolean {
    return this.settings.rejects !== undefined;
  }

  /** Holds the JSON of the records in `bad`. It is made for the first, since it has a large buffer. */
  get badJson(): RecordJson {
    this.madeJson ??= new RecordJson(this.cells);
    return this.madeJson;
  }

  get isFull(): boolean {
    return this.bad.length >= FULL_REJECTS || this.outputs.some(({ length }) => length >= FULL_BYTES);
  }

  /** Made when a rule first looks into a nested cell. */
  nestedCells(): NestedCells {
    if (this.nested) return this.nested;
    const loaded = require("../../formats/json/nested-cells") as typeof import("../../formats/json/nested-cells");
    this.nested = new loaded.NestedCells();
    if (this.cells.batch) this.nested.load(this.cells.batch);
    return this.nested;
  }

  load(batch: Batch, origins: BatchOrigins): void {
    this.cells.load(batch);
    this.nested?.load(batch);
    this.origins = origins;
  }
}
