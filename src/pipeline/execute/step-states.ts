import type { Pipeline } from "../plan/definition";
import { stepCounter } from "../program/counters";
import type { NamedInput } from "../program/named-input";
import { stepsOf } from "../program/planned-step";
import type { Program } from "../program/program";
import type { Runtime } from "../program/runtime";
import type { SpillFile } from "../state/entries";

/** Starts and ends the states of a run's steps, and lends them what they need. */
export class StepStates {
  /** For each step with a state, the program in which the records go on that the state makes itself. */
  private readonly owners = new Map<number, Program>();
  private latestInput = 0;
  /** The latest program, if none of its steps has a state. */
  private stateless: Program | undefined;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly runtime: Runtime,
    private readonly inputs: readonly NamedInput[],
    private readonly spillFile: (content: string) => SpillFile,
  ) {}

  /** Call it for each input. It starts the states that have not begun, or have ended with an earlier output. */
  start(program: Program, input: number): void {
    if (program === this.stateless) return;
    const { runtime, owners, pipeline } = this;
    const { counters, states } = runtime;
    const { disclosure, supplied } = program.plan;
    const steps = stepsOf(program.plan).filter(({ start }) => start);
    if (steps.length === 0) this.stateless = program;
    // An `expect` passes its records on, so it needs memory only for a list or for distinct values.
    const holders = pipeline.definition.steps.filter(
      ({ flow, merges }) => flow === "blocking" || (flow === "stateful" && !merges),
    );
    const memory = pipeline.limits.stateBytes / Math.max(1, holders.length);
    this.latestInput = input;
    for (const step of steps) {
      const { index, label } = step.info;
      const owner = owners.get(index);
      // An empty input has no columns to go by, and those of typed cells may hold all that text cells do, and more.
      if (!owner || owner.input.blank || (program.input.traits.typedCells && !program.input.blank))
        owners.set(index, program);
      states[index] ??= step.start?.({
        memory: holders.some((holder) => holder.index === index) ? memory : memory / 4,
        spillFile: () => this.spillFile(`the records of "${label}"`),
        heldRecord: runtime.heldRecord,
        disclosure,
        givesReasons: runtime.givesReasons,
        secrets: new Map([...supplied.secrets].map(([name, variable]) => [variable, runtime.secrets.get(name) ?? ""])),
        layoutId: () => {
          const own = owners.get(index) as Program;
          return own.resumption(stepsOf(own.plan)[index]).id;
        },
        latestInput: () => this.latestInput,
        inputName: (place) => this.inputs[place].name,
        count: (term, place, count) => {
          counters.steps[stepCounter(index, term)] += count;
          counters.addToInput(place, term, count);
        },
      });
    }
  }

  end(step: number): void {
    this.runtime.states[step]?.close();
    this.runtime.states[step] = undefined;
    this.owners.delete(step);
  }
}
