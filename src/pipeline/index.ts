// What the rest of Rulepipe uses of pipelines. Code that needs only a pipeline's settings or YAML takes them from `load`.

export type { Counts, RejectReason, StepCounts, Totals } from "./counts";
export { Executor, type ExecutorOptions, type InputFeed, type Sinks } from "./execute/executor";
export { splitSteps } from "./execute/split";
export {
  addTotals,
  checkTotals,
  passedOn,
  remarksOn,
} from "./execute/totals";
export { type LoadOptions, loadCheckedPipeline, loadPipeline } from "./load-pipeline";
export type { Pipeline, StepDefinition } from "./plan/definition";
export { type CheckedPlan, checkPlan, planFor } from "./plan/make-plan";
export type { ReadFile } from "./plan/planner";
export { type Disclosure, withheld, withholding } from "./program/disclosure";
export { inputOptions, type NamedInput, namedInput, type ReplayedPart } from "./program/named-input";
export type {
  BadRecord,
  Outcome,
  OutcomeObserver,
  RecordOrigin,
  RecordPart,
  RecordTracer,
  Rejection,
  StepWatcher,
} from "./program/observers";
export type { OutputTarget, WrittenRecords } from "./program/output-buffer";
export type { StepInfo } from "./program/plan";
export { type Plan, type PlanStep, stepsOf } from "./program/planned-step";
export { textOfRange } from "./program/record-json";
export { expectsTypedCells, type SourceNotes } from "./program/source-notes";
export { readPipeline } from "./read-pipeline";
export { entryChunks, readEntries } from "./state/entries";
export { Sorter } from "./state/sorter";
