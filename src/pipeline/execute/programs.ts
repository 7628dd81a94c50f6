import type { Finding } from "../../diagnostics/finding";
import type { Input } from "../../formats/input";
import { isAboutFile } from "../../formats/warning";
import type { Pipeline } from "../plan/definition";
import { planFor } from "../plan/make-plan";
import type { ReadFile } from "../plan/planner";
import type { RecordTracer } from "../program/observers";
import { Program, type Resumption } from "../program/program";
import type { Runtime } from "../program/runtime";

/** The files of one glob are mostly alike, or of a few kinds. */
const KEPT_PROGRAMS = 16;

/** The programs of one run. For a small file, planning, compiling and warming up cost more than its records do. */
export class Programs {
  /** By the number in the header of a held record. */
  readonly resumptions: Resumption[] = [];
  /** The first program is then translated at once, which spares warming up its JavaScript. */
  hasManyInputs = false;
  private readonly byLayout = new Map<string, Program>();
  private latest: (Pick<Input, "found" | "layoutKey"> & { readonly program: Program }) | undefined;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly runtime: Runtime,
    private readonly options: {
      readonly readFile: ReadFile;
      readonly specialise?: boolean;
      readonly translatedFromBytes?: number;
      readonly onWarning?: (finding: Finding) => void;
    },
  ) {}

  /** The latest program, if the input has the very columns that it was asked for with, as small files that are alike do. */
  latestFor({ found, layoutKey }: Input): Program | undefined {
    const { latest } = this;
    return latest?.found === found && latest.layoutKey === layoutKey ? latest.program : undefined;
  }

  async programFor(input: Input): Promise<Program> {
    const program = await this.find(input);
    this.latest = { found: input.found, layoutKey: input.layoutKey, program };
    return program;
  }

  private async find(input: Input): Promise<Program> {
    const { byLayout, options } = this;
    const inFolders = input.found.map(({ column }) => (column.hasFolder ? "=" : "-")).join("");
    const key = inFolders + input.layoutKey;
    const known = byLayout.get(key);
    if (known) return known;
    const plan = await planFor(this.pipeline, input, options.readFile);
    for (const finding of [...this.pipeline.warnings.filter(isAboutFile), ...plan.warnings])
      options.onWarning?.(finding);
    const { traits, fields, blank } = input;
    const program = new Program(plan, { traits, fields, blank }, this.runtime, this.resumptions, {
      specialise: options.specialise,
      translatedFromBytes: this.hasManyInputs && byLayout.size === 0 ? 0 : options.translatedFromBytes,
    });
    if (byLayout.size === KEPT_PROGRAMS) byLayout.clear();
    byLayout.set(key, program);
    return program;
  }

  /** The same plan, with a tracer in its code. It shares the run's states with the other programs. */
  traced({ plan, input }: Program, tracer: RecordTracer): Program {
    return new Program(plan, input, this.runtime, this.resumptions, { tracer });
  }
}
