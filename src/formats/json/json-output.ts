import type { LateMember } from "../batch";
import type { CellBytes } from "../cell-bytes";
import type { OutputCode, RecordToWrite, RecordWriter } from "../output-format";
import { columnRuns, writeValue } from "../write/column-code";
import { framedFiles, nothing } from "../write/framed-files";
import { ATHENA_JSON_LINES } from "./athena";
import { JsonWriter, MemberKey } from "./json-writer";

export function lateMembersText(members: readonly LateMember[]): string {
  return members.map(({ key, json }) => `,${JSON.stringify(key)}:${json}`).join("");
}

function emitObject(record: RecordToWrite, json: JsonWriter): void {
  const { code } = record.emitter;
  const writer = code.constant(json, "json");
  const opening = code.variable("opening", "at");
  for (const run of columnRuns(record, (cell) => !cell.where)) {
    if ("field" in run) {
      const keys = run.keys.map((key) => new MemberKey(key));
      code.line(`at = ${writer}.copyMembers(at, ${record.cell(run.field)}, ${code.constant(keys, "keys")});`);
    } else {
      code.line(`at = ${writer}.key(at, ${code.constant(new MemberKey(run.key), "key")});`);
      code.line(`at = ${writeValue(record, run.column, run.slot, writer, true)};`);
    }
  }
  if (record.late) {
    const text = code.rareCall(lateMembersText, "lateMembersText", record.late.members);
    code.line(`if (${record.late.present}) at = ${writer}.text(at, ${text});`);
  }
  code.line(`at = ${writer}.close(${opening}, at, 0x7b);`);
}

function jsonWriter(cells: CellBytes, layout: "array" | "lines"): RecordWriter {
  const json = new JsonWriter(cells);
  return {
    buffer: json,
    twins(writer) {
      const { jsonTwin } = require("./json-twin") as typeof import("./json-twin");
      return new Map([[json, jsonTwin(writer, new JsonWriter(cells))]]);
    },
    emit(record: RecordToWrite): void {
      const { code } = record.emitter;
      const writer = code.constant(json, "json");
      if (layout === "array") code.line(`at = ${writer}.text(at, ",\\n");`);
      emitObject(record, json);
      if (layout === "lines") code.line(`${writer}.bytes[at++] = 0x0a;`);
    },
  };
}

export const JSON_CODE: OutputCode = {
  recordWriter: (cells) => jsonWriter(cells, "array"),
  ...framedFiles({
    opening: () => Buffer.from("["),
    separatorBytes: 1,
    closing: (isEmpty) => Buffer.from(isEmpty ? "]\n" : "\n]\n"),
  }),
};

export const JSON_LINES_CODE: OutputCode = {
  athena: ATHENA_JSON_LINES,
  recordWriter: (cells) => jsonWriter(cells, "lines"),
  ...framedFiles({ opening: nothing, separatorBytes: 0, closing: nothing }),
};
