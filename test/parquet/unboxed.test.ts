// Values that go into Parquet's rows without being boxed give the rows that boxed ones give.
import { loadPipeline } from "../../src/pipeline";
import { DATE_TIMES } from "../engine/expressions";
import { execute } from "../support/executor";
import { runYaml, writePipeline } from "../support/pipeline";

const TIMES = [
  ...DATE_TIMES,
  "2026-07-01T12:00:00.000001+05:30",
  "2026-07-01T12:00:00.0000001Z",
  "2300-01-01T00:00:00",
];
const TEXTS = ['say "hi"', "a\\b\n", "plain", ""];
const ROWS = TIMES.map((at, row) => ({ at, text: TEXTS[row % TEXTS.length], other: row % 2 ? ['"', 1.5] : '"' }));
const INPUTS = {
  "in.csv": `at,text,other\n${ROWS.map(({ at, text }) => `${at},"${text.replaceAll('"', '""')}",""""\n`).join("")}`,
  "in.jsonl": ROWS.map((row) => JSON.stringify(row)).join("\n"),
};

const yaml = (timezone: string, types: string) => `
  timezone: ${timezone}
  input: { columns: { at: datetime, text: string } }
  steps: []
  output: { types: { other: string, ${types} } }`;

describe.each(["UTC", "Europe/Oslo"])("in %s", (timezone) => {
  test.each(["", "at: datetime", "at: instant"])("datetimes and escaped text, with the types { %s }", async (types) => {
    const pipeline = await loadPipeline(writePipeline(yaml(timezone, types)));
    for (const [name, input] of Object.entries(INPUTS)) {
      const { source: _, ...generic } = await execute(pipeline, name, input, "parquet", false);
      expect(await execute(pipeline, name, input, "parquet")).toMatchObject(generic);
      expect(generic.totals.written).toBeGreaterThan(ROWS.length / 2);
    }
  });

  test("a time in UTC is warned of only where the pipeline has another zone", async () => {
    const input = "at,text,other\n2026-07-01T12:00:00Z,a,b\n";
    const { summary } = await runYaml(yaml(timezone, ""), input, { outputName: "out.parquet" });
    expect(summary.findings.map(({ code }) => code)).toEqual(timezone === "UTC" ? [] : ["zone-dropped"]);
  });
});
