// Runs a batch's records in the WebAssembly translation of the generated function, and those that give up in JavaScript.
import type { Code, Js } from "../../engine/emit/code";
import { Tally } from "../../engine/wasm/data-twins";
import { objectTwin, type Twin, twinned } from "../../engine/wasm/operand";
import { type Translation, type Twins, translate } from "../../engine/wasm/translate";
import type { WasmCode } from "../../engine/wasm/wasm-code";
import type { FoundColumn } from "../../formats/input";
import { CellTwins } from "../../formats/twins/cell-twins";
import { INPUT_TERMS } from "./counters";
import type { Endings } from "./endings";
import { EndingsTwin } from "./endings-twin";
import { OutputTwin } from "./output-twin";
import type { FaultSite } from "./plan";
import recordLoop from "./record-loop.wat";
import type { Runtime } from "./runtime";

/** Where more than this share of the records gives up, going to and fro costs more than the others save. */
const MOST_GIVEN_UP = 0.4;
/** The share is taken of at least so many records. */
const JUDGED_RECORDS = 500;

/** The generated function for an input's records. */
export interface RecordSource {
  readonly code: Code;
  readonly source: Js;
  /** Its parameter for the input's number. */
  readonly input: Js;
  readonly columns: readonly FoundColumn[];
  readonly endings: Endings;
  readonly sites: readonly FaultSite[];
}

class RuntimeTwins implements Twins {
  readonly cells: CellTwins;
  readonly outputs: readonly OutputTwin[];
  /** The counters of the batch's input, which the function takes for the first. */
  readonly inputCounts: Tally;
  readonly fixed: ReadonlyMap<Js, number>;
  private readonly endings: EndingsTwin;

  constructor(
    code: WasmCode,
    private readonly runtime: Runtime,
    { input, columns, endings, sites }: RecordSource,
  ) {
    this.cells = new CellTwins(code, runtime.cells, columns);
    this.outputs = runtime.outputs.map((buffer) => new OutputTwin(code, this.cells, buffer));
    this.inputCounts = new Tally(code, INPUT_TERMS.length);
    this.endings = new EndingsTwin(code, endings, sites);
    this.fixed = new Map([[input, 0]]);
  }

  twinOf(value: unknown): Twin | undefined {
    if (value === this.runtime.counters) return objectTwin({ properties: { inputs: () => twinned(this.inputCounts) } });
    for (const output of this.outputs) {
      const twin = value === output.buffer ? output : output.writerTwins.get(value);
      if (twin) return twin;
    }
    return this.endings.twinOf(value) ?? this.cells.twinOf(value);
  }

  finish(): void {
    for (const output of this.outputs) output.reserve();
  }
}

export class TranslatedLoop {
  /** How many records the translation has finished, and how many have given up. */
  finished = 0;
  givenUp = 0;
  private readonly runTranslated: (from: number, to: number, width: number) => number;

  private constructor(
    private readonly runtime: Runtime,
    private readonly translation: Translation<RuntimeTwins>,
    private readonly runInJavaScript: (from: number, to: number) => number,
  ) {
    this.runTranslated = (translation.link(recordLoop) as { run: TranslatedLoop["runTranslated"] }).run;
  }

  /** Call with a batch in the runtime. Gives nothing where the function cannot be translated. */
  static of(
    runtime: Runtime,
    record: RecordSource,
    runInJavaScript: TranslatedLoop["runInJavaScript"],
  ): TranslatedLoop | undefined {
    const translation = translate(record.code, record.source, (code) => new RuntimeTwins(code, runtime, record));
    return translation && new TranslatedLoop(runtime, translation, runInJavaScript);
  }

  get pays(): boolean {
    const records = this.finished + this.givenUp;
    return records < JUDGED_RECORDS || this.givenUp <= MOST_GIVEN_UP * records;
  }

  /** Runs the records from `from` up to `to`, or until the translation no longer pays. Returns where it stopped. */
  run(from: number, to: number): number {
    const { cells, counters, origins } = this.runtime;
    const { twins } = this.translation;
    if (!twins.cells.load()) return from;
    const malformed = [...cells.batch.malformed.keys()].filter((record) => record >= from && record < to);
    try {
      let record = from;
      for (const stop of [...malformed.sort((left, right) => left - right), to])
        record = this.runUpTo(record, stop, to);
      return record;
    } finally {
      // Also where a record fails the run, since the records before it have been counted.
      twins.inputCounts.moveTo(counters.inputs, INPUT_TERMS.length * origins.input(from));
      this.translation.updateCounters();
    }
  }

  /** Runs the well-formed records before `stop`, and then `stop` itself in JavaScript, unless it is `to`. */
  private runUpTo(from: number, stop: number, to: number): number {
    const { width } = this.runtime.cells.batch;
    const { outputs } = this.translation.twins;
    let record = from;
    while (record <= stop && this.pays && outputs.every((output) => output.enter())) {
      const reached = this.runTranslated(record, stop, width);
      this.finished += reached - record;
      for (const output of outputs) output.leave();
      if (reached === to) return to;
      this.givenUp++;
      record = this.runInJavaScript(reached, reached + 1);
    }
    return record;
  }
}
