import { Context, Shape } from "../../values/context";
import { Decimal } from "../../values/decimal";
import type { Value } from "../../values/value";
import { apply, literal, type Node, type NodeOf, type Table } from "../ir";
import type { Operation } from "../operation";
import { simplify } from "../simplify";
import { allowedOutput, combineHits, failNoMatch, failOverlap } from "../table/hit-policies";
import { columnType, givesList, tableType } from "../table/result-type";
import { templatesOf } from "../table/templates";
import { ANY, either, NULL, type Type } from "../types";
import type { Js } from "./code";
import { contextSlot } from "./collections";
import type { Emitter } from "./emitter";
import { mergeOf } from "./merge";
import type { Slot } from "./slot";
import { emitInputs, emitMatches, emitTemplate, type Input, switchOn } from "./table-match";

export interface TableResult {
  /** Whether any rule matched. */
  readonly matched: Js;
  readonly columns: readonly Slot[];
}

/** One output's cells, each held against the output's allowed values. */
function outputCells(emitter: Emitter, table: Table, index: number): Node[] {
  const output = table.outputs[index];
  const cells = table.rules.map((rule) => rule.outputs[index]);
  if (!output.values) return cells;
  const check: Operation = { name: "allowed", run: (value) => allowedOutput(output, value), type: ([type]) => type };
  return cells.map((cell) => {
    const checked = apply(check, [cell], cell.span);
    return emitter.specialise && cell.kind === "literal" ? simplify(checked) : checked;
  });
}

/** The value of the cell of `rule`, or of `fallback` where that is -1. */
function emitOutput(emitter: Emitter, cells: readonly Node[], rule: Js, fallback: Node): Slot {
  const { code } = emitter;
  const templates = templatesOf(cells, emitter.specialise);
  const branches = templates.map((template) => code.capture(() => emitTemplate(emitter, template, rule)));
  const otherwise = code.capture(() => emitter.emit(fallback));
  const merge = mergeOf(
    code,
    [...branches, otherwise].map(({ result }) => result),
  );
  const write = ({ lines, result }: typeof otherwise): void => {
    code.insert(lines);
    merge.assign(result);
  };
  code.block(`if (${rule} < 0)`, () => write(otherwise));
  code.block("else", () => {
    if (templates.length === 1) write(branches[0]);
    else switchOn(emitter, templates, rule, (index) => write(branches[index]));
  });
  return merge.finish();
}

function fallbackOf(table: Table, index: number): Node {
  return table.outputs[index].default ?? literal(table.hitPolicy === "collect count" ? Decimal.ZERO : null, table.span);
}

function emitSingleHit(
  emitter: Emitter,
  table: Table,
  inputs: readonly Input[],
  requireMatch: (matched: Js) => void,
): TableResult {
  const { code } = emitter;
  const hit = code.variable("hit", "-1");
  emitMatches(emitter, table, inputs, (rule, label) => {
    if (table.hitPolicy === "unique")
      code.line(`if (${hit} >= 0) ${code.rareCall(failOverlap, "failOverlap", hit, rule)};`);
    code.line(`${hit} = ${rule};`);
    if (table.hitPolicy === "first") code.line(`break ${label};`);
  });
  const matched = `${hit} >= 0`;
  requireMatch(matched);
  code.line(`if (${matched}) ${code.constant(emitter.hitCounters(table), "hits", "counters")}[${hit}]++;`);
  const columns = table.outputs.map((_, index) =>
    emitOutput(emitter, outputCells(emitter, table, index), hit, fallbackOf(table, index)),
  );
  return { matched, columns };
}

function asList(value: Value): Value {
  return value === null || Array.isArray(value) ? value : [value];
}

function emitManyHits(
  emitter: Emitter,
  table: Table,
  inputs: readonly Input[],
  requireMatch: (matched: Js) => void,
): TableResult {
  const { code } = emitter;
  const hits = code.variable("hits", "[]");
  let types: Type[] = [];
  emitMatches(emitter, table, inputs, (rule) => {
    const outputs = code.forgetting(() =>
      table.outputs.map((_, index) =>
        emitOutput(emitter, outputCells(emitter, table, index), rule, literal(null, table.span)),
      ),
    );
    types = outputs.map((output) => output.type);
    code.line(`${hits}.push({ rule: ${rule}, outputs: [${outputs.map((output) => output.boxed).join(", ")}] });`);
  });
  const matched = `${hits}.length > 0`;
  requireMatch(matched);
  const counters = code.constant(emitter.hitCounters(table), "hits");
  const combine = code.call(combineHits, "combineHits", code.constant(table, "table"), hits, counters);
  const combined = code.variable("combined", `${matched} ? ${combine} : undefined`);
  const columns = table.outputs.map((_, index): Slot => {
    const boxed = code.variable("value");
    code.line(`if (${matched}) ${boxed} = ${combined}[${index}];`);
    const fallback = code.block("else", () => {
      const slot = emitter.emit(fallbackOf(table, index));
      const value = givesList(table.hitPolicy) ? code.call(asList, "asList", slot.boxed) : slot.boxed;
      code.line(`${boxed} = ${value};`);
      return slot.type;
    });
    return { boxed, type: either(columnType(table, types[index], fallback), NULL) };
  });
  return { matched, columns };
}

/** Decides a table whose parts are already simplified. What it throws has no place yet. */
export function emitTable(emitter: Emitter, table: Table): TableResult {
  const { code } = emitter;
  const inputs = emitInputs(emitter, table);
  const requireMatch = (matched: Js): void => {
    if (!table.required) return;
    const values = inputs
      .map(({ slot, fault }) => (fault ? `${fault} ? null : (${slot.boxed})` : slot.boxed))
      .join(", ");
    const refuse = code.rareCall(failNoMatch, "failNoMatch", code.constant(table, "table"), `[${values}]`);
    code.line(`if (!(${matched})) ${refuse};`);
  };
  const single = table.hitPolicy === "first" || table.hitPolicy === "unique";
  return (single ? emitSingleHit : emitManyHits)(emitter, table, inputs, requireMatch);
}

/** Turns a list for each output into a context for each hit. */
function byHit(shape: Shape, columns: readonly (Value[] | null)[]): Value {
  const count = Math.max(...columns.map((column) => column?.length ?? 0));
  return Array.from(
    { length: count },
    (_, hit) =>
      new Context(
        shape,
        columns.map((column) => column?.[hit] ?? null),
      ),
  );
}

function tableSlot(emitter: Emitter, node: NodeOf<"table">): Slot {
  const { code } = emitter;
  const { table, result } = node;
  const { matched, columns } = emitTable(emitter, table);
  if (result === "bare" && columns.length === 1) return columns[0];
  const type = tableType(
    node,
    columns.map((column) => column.type),
  );
  const keys = table.outputs.map(({ name }) => name);
  const answersAlways = table.hitPolicy === "collect count" || table.outputs.some((output) => output.default);
  const isNull = answersAlways ? undefined : `!(${matched})`;
  if (result === "columns" || !givesList(table.hitPolicy))
    return { ...contextSlot(emitter, keys, columns, isNull), type };
  const values = `[${columns.map((column) => column.boxed).join(", ")}]`;
  const hits = code.call(byHit, "byHit", code.constant(new Shape(keys), "shape"), values);
  return { type, boxed: code.variable("hits", isNull ? `${isNull} ? null : ${hits}` : hits) };
}

/** A table as an expression. */
export function emitTableValue(emitter: Emitter, node: NodeOf<"table">): Slot {
  const { code, options, specialise } = emitter;
  const boxed = code.variable("decision");
  // Where an error is thrown on, the code after the table sees only the table's own result, and can use its views.
  const keepsViews = specialise && !options.errorsAreNull;
  const slot = code.block("try", () => {
    const made = tableSlot(emitter, node);
    if (!keepsViews) code.line(`${boxed} = ${made.boxed};`);
    return made;
  });
  code.line(`catch (error) { ${boxed} = ${emitter.failure(node.span)}; }`);
  return keepsViews ? slot : { type: specialise ? slot.type : ANY, boxed };
}
