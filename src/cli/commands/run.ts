import { OUTPUT_FORMAT_NAMES } from "../../formats";
import { loadPipeline } from "../../pipeline";
import type { Progress, RunSummary } from "../../run";
import { RejectLimitError, runPipeline } from "../../run";
import { movedOutputs } from "../../run/locations";
import type { Call } from "../call";
import { type Command, PARAM_OPTION, SUCCESS } from "../command";
import { reportFailure } from "../failure";
import { Interruption, interruptibly } from "../interruption";
import { isWarmedUp, optimiseLater } from "../later-optimising";
import { ProgressBar } from "../progress-bar";
import { probeReport, REPORT_OPTION, reportLocation, saveReport } from "../report-file";
import { describeRun, reasonLines } from "../run-summary";
import type { Terminal } from "../terminal";

async function run(call: Call, terminal: Terminal): Promise<number> {
  const { out, err } = terminal;
  const json = call.flag("json");
  const options = {
    input: call.text("input"),
    output: call.flag("output") ? call.all("output") : undefined,
    format: call.choice("format", OUTPUT_FORMAT_NAMES),
    shards: call.count("shards"),
    replay: call.flag("replay"),
    strict: call.flag("strict"),
  };
  const report = reportLocation(call);
  const pipeline = await loadPipeline(call.operands[0], { params: call.params() });
  await probeReport(report);
  const streams = movedOutputs(pipeline, options).some((moved, index) => (moved ?? pipeline.outputs[index].to) === "-");
  if (streams) terminal.report = err;
  // A bar would be torn up by records on the same screen.
  const bar = err.isTerminal && !(streams && out.isTerminal) ? new ProgressBar(err) : undefined;
  const writeReport = async (summary: RunSummary, failure?: string): Promise<void> => {
    if (!report) return;
    const { runPage } = require("../../authoring/report/run-page") as typeof import("../../authoring/report/run-page");
    await saveReport(report, await runPage(summary, pipeline, failure), call, terminal);
  };
  const onProgress = (progress: Progress): void => {
    bar?.show(progress);
    if (isWarmedUp(progress)) optimiseLater(true);
  };
  let published: string | undefined;
  const onPartlyPublished = (note: string): void => {
    published = note;
  };
  try {
    const summary = await interruptibly((signal) =>
      runPipeline(pipeline, { ...options, signal, onProgress, onPartlyPublished, onManyInputs: optimiseLater }),
    ).finally(() => {
      optimiseLater(false);
      bar?.clear();
    });
    if (!json && !summary.outputClosed) err.line(describeRun(summary, pipeline, err.paint));
    await writeReport(summary);
    if (json) terminal.json(summary);
    return SUCCESS;
  } catch (error) {
    if (error instanceof Interruption && published) error.message += `. ${published}`;
    if (!(error instanceof RejectLimitError)) throw error;
    if (!json) for (const line of reasonLines(error.summary)) err.line(line);
    await writeReport(error.summary, error.message);
    return reportFailure(error, terminal, json, error.summary);
  }
}

export const command: Command = {
  operands: ["PIPELINE"],
  options: {
    input: { value: "URI", help: "In place of input.from: a file, a glob, s3://… or - for standard input" },
    output: {
      value: "URI",
      repeats: true,
      help: "In place of output.to: a file, a folder, s3://… or - for standard output. NAME=URI moves one of several",
    },
    format: {
      value: "FORMAT",
      help: `The output's: ${OUTPUT_FORMAT_NAMES.join(", ")}. By default its extension decides`,
    },
    report: REPORT_OPTION,
    param: PARAM_OPTION,
    strict: { help: "A warning fails the run, and nothing is published" },
    replay: { help: "--input is a rejects file, mended or not, whose records are run again" },
    shards: { value: "N", help: "Splits a large input over this many threads" },
  },
  examples: [
    "orders.yml",
    "orders.yml --input january.csv --output - --format jsonl",
    "orders.yml --replay --input priced/_january.rejects.jsonl",
    "orders.yml --param root=s3://acme",
  ],
  run,
};
