import type { NodeObserver } from "../../engine/emit/emitter";
import type { ByteRange } from "../../values/bytes/byte-buffer";
import type { Context } from "../../values/context";
import type { Value } from "../../values/value";
import type { StepInfo } from "./plan";
import type { SourceNotes } from "./source-notes";

/** Which part of a record something is about: all of it, an item, its copy for one output, or its group. */
export interface RecordPart {
  /** For each step that made items of the record, the item's position from 1. */
  readonly items: readonly number[];
  /** The place of the output, once the record has left the shared steps of a pipeline with named outputs. */
  readonly output?: number;
  /** The keys as they may be shown, where the record stands for a group. */
  readonly group?: Context;
  /** The true values of those keys, which tell one group from another. They are not for showing. */
  readonly groupValues?: readonly Value[];
}

/** Where a record came from. A group has the input and the line of its first record. */
export interface RecordOrigin extends RecordPart {
  /** The input's place among those of the run. */
  readonly input: number;
  readonly line: number;
  /** The record's place in its input, from 1. */
  readonly number: number;
}

/** Why a record is bad. */
export interface Rejection {
  /** A step's label, `input` or `output`. */
  readonly step: string;
  readonly code: string;
  readonly reason: string;
  readonly column?: string;
  /** The row's cells may be out of place, so any of them may be sensitive. */
  readonly isShifted?: boolean;
}

export interface BadRecord extends RecordOrigin, Rejection {
  /**
   * As JSON, without what is sensitive: the input's record, its text where it was malformed, or a group's columns. The
   * bytes hold until the sink's call has resolved.
   */
  readonly record: ByteRange;
  readonly source?: SourceNotes;
  /** In a replay: the output that it was first rejected for, where the pipeline has none of that name. */
  readonly lostOutput?: string;
}

/** How a record, or a part of one, ended. */
export type Outcome = RecordOrigin &
  (
    | {
        readonly kind: "written";
        readonly record: Context;
        /** The keys of the record whose values may not be shown. */
        readonly hiddenKeys: readonly string[];
        /** The record as the output's format spells it. It holds only during the call. */
        readonly bytes: Buffer;
      }
    | { readonly kind: "filtered" | "merged"; readonly step: string; readonly reason?: string }
    | ({ readonly kind: "rejected" } & Rejection)
  );

export type OutcomeObserver = (outcome: Outcome) => void;

/** Sees the records as they leave some of the steps. Code is generated only for those. */
export interface StepWatcher {
  /** Steps by their `index`, and `input` for the records as they were read. */
  readonly steps: readonly (number | "input")[];
  passed(step: number | "input", origin: RecordOrigin, record: Context): void;
}

/** Sees every value that is computed for a record. Nodes are the plan's own, and every table cell is one. */
export interface RecordTracer extends NodeObserver {
  /** The traced code counts its tables' hits here, apart from the run's. */
  readonly tableHits: Map<string, Float64Array>;
  /**
   * The record is at a step: it has `entered` it, has been made an `item` there, or has been `released` after the step
   * held it back.
   */
  arrive(step: StepInfo, how: "entered" | "item" | "released", part: RecordPart): void;
  /** What is computed from here on belongs to no step. */
  leave(): void;
  ended(outcome: Outcome): void;
}
