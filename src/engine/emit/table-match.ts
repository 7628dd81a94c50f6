import { Decimal, POWERS_OF_TEN } from "../../values/decimal";
import { Fault } from "../../values/fault";
import type { Value } from "../../values/value";
import type { Node, Table, Variable } from "../ir";
import { ColumnIndex, wordsFor } from "../table/column-index";
import { failNotAllowed } from "../table/hit-policies";
import { segmentColumn } from "../table/segments";
import { type Template, templatesOf } from "../table/templates";
import type { Code, Js } from "./code";
import type { Emitter } from "./emitter";
import { type DecimalView, daysIn, decimalOf, type Slot } from "./slot";

interface Column {
  /** The cells that no index answers, by rule. */
  readonly unindexed: readonly (Node | null)[];
  readonly indexed?: { readonly bits: Js; readonly row: Js; readonly isForeign: Js; readonly test: (rule: Js) => Js };
}

/** A table's input. Its error, which `fault` holds, counts only once a cell reads it. */
export interface Input {
  readonly slot: Slot;
  readonly fault?: Js;
}

function emitRow({ code }: Emitter, index: ColumnIndex, input: Slot, row: Js): void {
  const name = code.constant(index, "index");
  const { domain } = index.segments;
  const { bytes, estimate, type } = input;
  let quick = "-1";
  if (domain === "string" && bytes) {
    const { words, start, end } = bytes.emit();
    quick = `${end} < 0 ? -1 : ${name}.rowOfBytes(${words}, ${start}, ${end})`;
  } else if (domain === "number" && estimate) quick = `${name}.rowOfEstimate(${estimate.value}, ${estimate.error})`;
  else if (domain === "date" && type.kind === "date") quick = `${name}.rowOfDays(${daysIn(code, input)})`;
  else if (domain === "number" && input.decimal) {
    const { units, scale } = decimalOf(code, input);
    quick = `${name}.rowOfDecimal(${units}, ${scale})`;
  }
  code.line(`if ((${row} = ${quick}) < 0) ${row} = ${name}.row(${input.boxed});`);
}

/**
 * Evaluates one cell on a value that the index has no segment for. That is rare, so a cell is compiled when first
 * asked.
 */
function cellTester(
  emitter: Emitter,
  cells: readonly (Node | null)[],
  input: Variable,
): (rule: number, value: Value | Fault) => Value {
  const tests: ((value: Value) => Value)[] = [];
  return (rule: number, value: Value | Fault): Value => {
    const cell = cells[rule];
    if (!cell) return true;
    if (value instanceof Fault) throw value;
    tests[rule] ??= emitter.compileApart(cell, [input]);
    return tests[rule](value);
  };
}

function emitColumn(emitter: Emitter, table: Table, position: number, { slot: input, fault }: Input): Column {
  const { code } = emitter;
  const { variable } = table.inputs[position];
  const cells = table.rules.map((rule) => rule.cells[position]);
  const segments = emitter.specialise ? segmentColumn(cells, variable, input.type.kind) : undefined;
  const answered = cells.map((cell, rule) => (segments?.cells[rule] ? cell : null));
  if (!segments || !ColumnIndex.fits(segments) || answered.every((cell) => cell === null)) return { unindexed: cells };
  const index = new ColumnIndex(segments);
  const row = code.variable("row");
  if (fault) {
    code.line(`${row} = ${index.foreignRow};`);
    code.block(`if (${fault} === undefined)`, () => emitRow(emitter, index, input, row));
  } else emitRow(emitter, index, input, row);
  const tester = code.constant(cellTester(emitter, answered, variable), "testCell", "rare");
  const value = fault ? `${fault} ?? (${input.boxed})` : input.boxed;
  return {
    unindexed: cells.map((cell, rule) => (answered[rule] ? null : cell)),
    indexed: {
      bits: code.constant(index.bits, "bits", "table"),
      row,
      isForeign: `${row} === ${index.foreignRow}`,
      test: (rule: Js): Js => `${tester}(${rule}, ${value})`,
    },
  };
}

/** A scale that is known when the code is written saves aligning each record's numbers. */
function atOneScale(code: Code, values: readonly Value[], rule: Js): DecimalView {
  const numbers = values.map((value) => (value instanceof Decimal && !Number.isNaN(value.units) ? value : undefined));
  const scale = numbers.reduce((most, number) => Math.max(most, number?.scale ?? 0), 0);
  const units = Float64Array.from(numbers, (number) => {
    const scaled = number ? number.units * POWERS_OF_TEN[scale - number.scale] : Number.NaN;
    return Number.isSafeInteger(scaled) ? scaled : Number.NaN;
  });
  return { units: code.variable("units", `${code.constant(units, "unitsByRule", "table")}[${rule}]`), scale };
}

/** Emits a template for the rule that `rule` holds at run time. */
export function emitTemplate(emitter: Emitter, { node, blanks }: Template, rule: Js): Slot {
  const { code } = emitter;
  for (const { variable, type, values } of blanks) {
    const boxed = `${code.constant(values, "byRule", "table")}[${rule}]`;
    const decimal = type.kind === "number" ? atOneScale(code, values, rule) : undefined;
    emitter.bind(variable, { type, boxed, decimal });
  }
  // A template runs once for each of its rules, so what it remembers from one must not reach the next.
  return code.forgetting(() => emitter.emit(node));
}

/** A `switch` that runs `write` for the template that `rule` belongs to. */
export function switchOn(
  emitter: Emitter,
  templates: readonly Template[],
  rule: Js,
  write: (index: number) => void,
): void {
  const { code } = emitter;
  const groups: number[] = [];
  for (const [index, { rules }] of templates.entries()) for (const each of rules) groups[each] = index + 1;
  code.block(`switch (${code.constant(Int32Array.from(groups), "templateOf", "table")}[${rule}])`, () => {
    for (const index of templates.keys()) {
      code.block(`case ${index + 1}:`, () => {
        write(index);
        code.line("break;");
      });
    }
  });
}

/** Skips to the next rule unless its remaining cells are all true. An error counts only where no cell says no. */
function emitRemainingCells(emitter: Emitter, columns: readonly Column[], rule: Js): void {
  const { code } = emitter;
  const fault = code.variable("fault", "undefined");
  for (const { indexed, unindexed } of columns) {
    if (indexed) {
      code.block(`if (${indexed.isForeign})`, () =>
        emitter.deferring(fault, () => code.line(`if (${indexed.test(rule)} !== true) continue;`)),
      );
    }
    const templates = templatesOf(unindexed, emitter.specialise);
    if (templates.length === 0) continue;
    emitter.deferring(fault, () =>
      switchOn(emitter, templates, rule, (index) => {
        code.line(`if (${emitTemplate(emitter, templates[index], rule).boxed} !== true) continue;`);
      }),
    );
  }
  code.line(`if (${fault} !== undefined) throw ${fault};`);
}

export function emitInputs(emitter: Emitter, table: Table): Input[] {
  const { code } = emitter;
  return table.inputs.map(({ variable, value, allowed, isChecked }) => {
    // Allowed values are checked at once, and a plain column cannot fail.
    const { errorsAreNull } = emitter.options;
    const isEager = allowed || errorsAreNull || (value.kind === "local" && !emitter.mayHaveFailed(value.variable));
    const fault = isEager ? undefined : code.variable("fault", "undefined");
    const input = fault ? emitter.deferring(fault, () => emitter.emit(value)) : emitter.emit(value);
    emitter.bind(variable, input, fault);
    if (allowed && !isChecked) {
      const refuse = code.rareCall(failNotAllowed, "failNotAllowed", code.constant(variable.name, "name"), input.boxed);
      code.line(`if (${emitter.emit(allowed).boxed} !== true && ${input.boxed} !== null) ${refuse};`);
    }
    return { slot: input, fault };
  });
}

/** Loops over the matching rules in order. `onMatch` writes the loop's body, which can leave it with `break label`. */
export function emitMatches(
  emitter: Emitter,
  table: Table,
  inputs: readonly Input[],
  onMatch: (rule: Js, label: Js) => void,
): void {
  const { code } = emitter;
  const columns = inputs.map((input, position) => emitColumn(emitter, table, position, input));
  const [word, bits, rule, label] = [
    code.variable("word"),
    code.variable("bits"),
    code.variable("rule"),
    code.name("rules"),
  ];
  const count = table.rules.length;
  const rows = columns.flatMap(({ indexed }) => (indexed ? [`${indexed.bits}[${indexed.row} + ${word}]`] : []));
  const words = wordsFor(count);
  // A long table is usually sorted by some input, whose row then has its bits in a few words.
  const extents = (at: number): Js[] =>
    columns.flatMap(({ indexed }) => (indexed && words > 2 ? [`${indexed.bits}[${indexed.row} + ${at}]`] : []));
  const first = `Math.max(${[0, ...extents(words)].join(", ")})`;
  const end = code.variable("end", `Math.min(${[words, ...extents(words + 1)].join(", ")})`);
  code.block(`${label}: for (${word} = ${first}; ${word} < ${end}; ${word}++)`, () => {
    code.block(`for (${bits} = ${rows.join(" & ") || "-1"}; ${bits} !== 0; ${bits} &= ${bits} - 1)`, () => {
      code.line(`${rule} = ${word} * 32 + 31 - Math.clz32(${bits} & -${bits});`);
      if (rows.length === 0) code.line(`if (${rule} >= ${count}) break;`);
      emitRemainingCells(emitter, columns, rule);
      onMatch(rule, label);
    });
  });
}
