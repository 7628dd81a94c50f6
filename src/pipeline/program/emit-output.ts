import type { Js } from "../../engine/emit/code";
import type { LateMember } from "../../formats/batch";
import type { OutputColumn } from "../../formats/output-format";
import { uniqueKeys } from "../../formats/write/unique-keys";
import { writable } from "../../formats/write/writable";
import { fail } from "../../values/fault";
import type { LateKeys } from "./plan";
import type { RecordCode } from "./record-code";

function refuseLate([member]: readonly LateMember[]): void {
  if (!member) return;
  const advice = "Declare it in `columns`, or leave it out with `drop` or `select`";
  const message = `The key ${JSON.stringify(member.key)} first appears after the output's columns were fixed. ${advice}`;
  fail("late-key", message, message);
}

/** The columns' values as they are written: checked, and rounded to their places. */
function writtenValues(record: RecordCode, columns: readonly OutputColumn[]): Js[] {
  return columns.map(({ name, variable, decimals }) => {
    const value = record.code.call(writable, "writable", record.emitter.slotOf(variable).boxed, String(decimals));
    return `(${record.enterColumn(name)}, ${value})`;
  });
}

/** Emits the code that writes a record to one output. The record counts as written only once all of it has run. */
export function emitOutput(
  record: RecordCode,
  output: number,
  columns: readonly OutputColumn[],
  lateKeys: LateKeys | undefined,
): void {
  const { code, emitter, runtime, untouched } = record;
  const { target, writer } = runtime.outputs[output];
  const buffer = code.constant(runtime.outputs[output], "output");
  const endings = code.constant(record.endings, "endings");
  const step = runtime.counters.stepOfOutput(output);
  record.traceLeaving();
  record.countAtStep(step, "entered");
  record.enterSite({ label: "output", step, output });

  const late = record.lateMembers(lateKeys);
  if (late && !target.format.openKeys) {
    code.line(`if (${late.present}) ${code.rareCall(refuseLate, "refuseLate", late.members)};`);
  }
  const partitionColumns = target.partitionBy.flatMap((key) => columns.find(({ name }) => name === key) ?? []);
  const partition =
    partitionColumns.length > 0 &&
    code.variable("partition", `[${writtenValues(record, partitionColumns).join(", ")}]`);

  code.line(`at = start = ${buffer}.length;`);
  writer.emit({
    emitter,
    columns: columns.filter(({ name }) => !target.partitionBy.includes(name)),
    untouched,
    late: target.format.openKeys ? late : undefined,
    cell: (field) => record.cell(field),
    enterColumn: (name) => record.enterColumn(name),
  });
  if (record.endings.isObserved) {
    record.renewAllowance();
    const names = columns.map(({ name }) => name);
    const values = record.context(names, writtenValues(record, columns));
    const bytes = `${buffer}.writer.buffer.bytes.subarray(start, at)`;
    const hidden = uniqueKeys(names).filter((_, place) => record.endings.disclosure.hides(columns[place].variable));
    code.line(
      `${endings}.written(${record.index}, ${values}, ${code.constant(hidden, "hidden")}, ${late?.members ?? "[]"}, ${bytes}, ${record.part()});`,
    );
  }
  code.line(`${buffer}.length = at; ${buffer}.count++;`);
  record.countAtInput("written");
  if (partition) code.line(`${buffer}.partitionValues.push(${partition}); ${buffer}.ends.push(at);`);
}
