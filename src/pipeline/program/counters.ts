/** What is counted for each step. An output counts as one more step, which can only reject, or be passed by in a replay. */
export const STEP_TERMS = ["entered", "added", "filtered", "rejected", "merged"] as const;
/** What is counted for each input. */
export const INPUT_TERMS = ["read", "added", "written", "filtered", "rejected", "merged"] as const;

export type StepTerm = (typeof STEP_TERMS)[number];
export type InputTerm = (typeof INPUT_TERMS)[number];

export function stepCounter(step: number, term: StepTerm): number {
  return step * STEP_TERMS.length + STEP_TERMS.indexOf(term);
}

const [REJECTED_AT_STEP, REJECTED_OF_INPUT] = [STEP_TERMS.indexOf("rejected"), INPUT_TERMS.indexOf("rejected")];

/** The counters of a run, which generated code adds to. Every term is counted where it happens. */
export class Counters {
  /** The steps in the order of their `index`, then the outputs. */
  readonly steps: Float64Array;
  inputs = new Float64Array(INPUT_TERMS.length);
  rejectedAtInput = 0;
  /** For each named table, how often each rule was part of the result. */
  readonly tableHits = new Map<string, Float64Array>();

  private readonly details = new Map<number, Map<string, Float64Array>>();

  constructor(
    private readonly stepCount: number,
    outputCount: number,
  ) {
    this.steps = new Float64Array(STEP_TERMS.length * (stepCount + outputCount));
  }

  /** The step number under which an output is counted. */
  stepOfOutput(output: number): number {
    return this.stepCount + output;
  }

  makeRoomFor(input: number): void {
    if (input * INPUT_TERMS.length < this.inputs.length) return;
    const larger = new Float64Array(2 * this.inputs.length);
    larger.set(this.inputs);
    this.inputs = larger;
  }

  addToInput(input: number, term: InputTerm, count: number): void {
    this.inputs[input * INPUT_TERMS.length + INPUT_TERMS.indexOf(term)] += count;
  }

  /** Counts a bad record. Without a `step`, it was rejected as it was read. */
  addRejected(input: number, step: number | undefined): void {
    this.inputs[input * INPUT_TERMS.length + REJECTED_OF_INPUT]++;
    if (step === undefined) this.rejectedAtInput++;
    else this.steps[step * STEP_TERMS.length + REJECTED_AT_STEP]++;
  }

  /** A counter of the step's own, as an array of one number. */
  detail(step: number, name: string): Float64Array {
    const ofStep = this.details.get(step) ?? new Map<string, Float64Array>();
    const counter = ofStep.get(name) ?? new Float64Array(1);
    this.details.set(step, ofStep.set(name, counter));
    return counter;
  }

  /** Nothing where the step has no counters of its own. */
  detailsOf(step: number): Record<string, number> | undefined {
    const ofStep = this.details.get(step);
    return ofStep && Object.fromEntries([...ofStep].map(([name, [count]]) => [name, count]));
  }

  ofStep(step: number): Record<StepTerm, number> {
    return termsAt(this.steps, STEP_TERMS, step);
  }

  ofInput(input: number): Record<InputTerm, number> {
    return termsAt(this.inputs, INPUT_TERMS, input);
  }

  ofAllInputs(): Record<InputTerm, number> {
    const sums = new Float64Array(INPUT_TERMS.length);
    for (let at = 0; at < this.inputs.length; at++) sums[at % sums.length] += this.inputs[at];
    return termsAt(sums, INPUT_TERMS, 0);
  }
}

function termsAt<Term extends string>(counts: Float64Array, terms: readonly Term[], row: number): Record<Term, number> {
  const found = {} as Record<Term, number>;
  for (let column = 0; column < terms.length; column++) found[terms[column]] = counts[row * terms.length + column];
  return found;
}
