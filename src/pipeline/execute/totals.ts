import { cutShort } from "../../diagnostics/wording";
import type { RejectReason, StepCounts, Totals } from "../counts";
import type { Pipeline } from "../plan/definition";
import { INPUT_TERMS, STEP_TERMS } from "../program/counters";
import type { NamedInput } from "../program/named-input";
import type { BadRecord } from "../program/observers";
import type { StepRemark } from "../program/planned-step";
import { textOfRange } from "../program/record-json";

const EXAMPLES = 3;
const EXAMPLE_LENGTH = 300;

export function passedOn({ entered, added, filtered, rejected, merged }: StepCounts): number {
  return entered + added - filtered - rejected - merged;
}

/** `later`, with each of the terms raised by `earlier`'s. */
function summed<Term extends string, T extends Record<Term, number>>(
  terms: readonly Term[],
  earlier: Record<Term, number>,
  later: T,
): T {
  return { ...later, ...Object.fromEntries(terms.map((term) => [term, earlier[term] + later[term]])) };
}

function reasonKey({ step, code, column }: RejectReason): string {
  return `${step}\n${code}\n${column ?? ""}`;
}

interface ReasonGroup extends Pick<RejectReason, "step" | "code" | "column"> {
  count: number;
  readonly examples: RejectReason["examples"][number][];
}

/** Groups bad records by their reason. */
export class Reasons {
  /** A run has few, so a search takes less time than making a key would. */
  private readonly groups: ReasonGroup[] = [];

  add(records: readonly BadRecord[], inputs: readonly NamedInput[]): void {
    for (let index = 0; index < records.length; index++) {
      const bad = records[index];
      const group = this.groupOf(bad);
      if (group.count++ >= EXAMPLES) continue;
      const record = cutShort(textOfRange(bad.record), EXAMPLE_LENGTH);
      group.examples.push({ file: inputs[bad.input].uri, line: bad.line, reason: bad.reason, record });
    }
  }

  list(): RejectReason[] {
    return addReasons(
      this.groups.map(({ step, code, column, count, examples }) => ({
        step,
        code,
        ...(column === undefined ? {} : { column }),
        count,
        examples,
      })),
    );
  }

  private groupOf({ step, code, column }: BadRecord): ReasonGroup {
    const { groups } = this;
    for (let index = 0; index < groups.length; index++) {
      const group = groups[index];
      if (group.column === column && group.step === step && group.code === code) return group;
    }
    groups.push({ step, code, column, count: 0, examples: [] });
    return groups[groups.length - 1];
  }
}

function addReasons(reasons: readonly RejectReason[]): RejectReason[] {
  const groups = new Map<string, RejectReason>();
  for (const reason of reasons) {
    const before = groups.get(reasonKey(reason));
    const examples = [...(before?.examples ?? []), ...reason.examples].slice(0, EXAMPLES);
    groups.set(reasonKey(reason), { ...reason, count: (before?.count ?? 0) + reason.count, examples });
  }
  // Ties go by name, so that the order does not depend on how the input was split.
  return [...groups].sort(([a, left], [b, right]) => right.count - left.count || (a < b ? -1 : 1)).map(([, it]) => it);
}

function addStepCounts(earlier: StepCounts, later: StepCounts): StepCounts {
  const names = Object.keys({ ...earlier.details, ...later.details });
  const details = names.map((name) => [name, (earlier.details?.[name] ?? 0) + (later.details?.[name] ?? 0)]);
  return {
    ...summed(STEP_TERMS, earlier, later),
    ...(names.length > 0 ? { details: Object.fromEntries(details) } : {}),
  };
}

/** What the steps have to say of a run's counts. Each remark begins with its step's label. */
export function remarksOn({ steps }: Totals, { definition }: Pipeline): (StepRemark & { readonly step: number })[] {
  return definition.steps.flatMap(({ remarks, label, index }) => {
    const { entered, details = {} } = steps[index];
    return (remarks?.({ entered, details }) ?? []).map((remark) => ({
      ...remark,
      step: index,
      text: `"${label}": ${remark.text}`,
    }));
  });
}

/** Both must be of one pipeline. */
export function addTotals(earlier: Totals, later: Totals): Totals {
  const hits = new Map(Object.entries(earlier.tableHits));
  for (const [table, rules] of Object.entries(later.tableHits)) {
    const before = hits.get(table);
    hits.set(
      table,
      rules.map((count, rule) => count + (before?.[rule] ?? 0)),
    );
  }
  return {
    ...summed([...INPUT_TERMS, "rejectedAtInput", "escapedFormulas"], earlier, later),
    steps: later.steps.map((step, index) => addStepCounts(earlier.steps[index], step)),
    outputs: later.outputs.map((output, index) =>
      summed(["entered", "rejected", "written"], earlier.outputs[index], output),
    ),
    tableHits: Object.fromEntries(hits),
    reasons: addReasons([...earlier.reasons, ...later.reasons]),
  };
}

/**
 * Throws unless every record is accounted for, in the whole and from each step to the next. That would be a defect of
 * ours, and nothing may be published after it. Call it once no step holds any record back.
 */
export function checkTotals(totals: Totals): void {
  const { read, added, written, filtered, rejected, merged } = totals;
  const agree = (place: string, expected: number, counted: number): void => {
    if (expected !== counted) throw new Error(`Records are unaccounted for ${place}: ${expected} in, ${counted} out`);
  };
  const through = (output: string | undefined, arriving: number): number =>
    totals.steps
      .filter((step) => step.output === output)
      .reduce((count, step) => {
        agree(`before "${step.step}"`, count, step.entered);
        return passedOn(step);
      }, arriving);
  const shared = through(undefined, read - totals.rejectedAtInput);
  for (const output of totals.outputs) {
    agree(
      "before the output",
      output.name === undefined ? shared : through(output.name, shared - (output.bypassed ?? 0)),
      output.entered,
    );
    agree("at the output", output.entered, output.written + output.rejected);
  }
  agree("in the run", read + added, written + filtered + rejected + merged);
}
