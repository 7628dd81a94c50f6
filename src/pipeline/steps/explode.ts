import { didYouMean } from "../../diagnostics/nearest";
import { decimalIn } from "../../engine/emit/slot";
import type { Node, Variable } from "../../engine/ir";
import { ANY, describeType, expectedType, INTEGER, itemType, mayBe, orNull, type Type } from "../../engine/types";
import { headingOf, looseName } from "../../formats/cells/find-columns";
import type { DeclaredColumn } from "../../formats/input";
import { type Expression, readExpression } from "../load/expression";
import type { PipelineSettings } from "../load/pipeline-settings";
import { readAddedColumns, type WrittenColumn } from "../load/settings/input";
import { child, flagOf, type Named, namesOf } from "../load/yaml/nodes";
import type { Planner } from "../plan/planner";
import { mayBeEmpty, typeOfColumn } from "../plan/record-shape";
import { guessWarnings } from "../program/item-guesses";
import type { PlannedStep, StepDetails, StepRemark } from "../program/planned-step";
import { ItemsCode } from "../program/read-items";
import type { RecordCode } from "../program/record-code";
import type { StepKind, WrittenStep } from "./step-kind";

interface Settings {
  readonly step: WrittenStep;
  readonly from: Expression | undefined;
  readonly added: readonly WrittenColumn[];
  readonly whole?: Named;
  readonly index?: Named;
  readonly keepEmpty: boolean;
}

/** A column that each item gives: one of its entries, the item whole, or its position. */
interface ItemColumn extends Named {
  readonly type: Type;
  readonly source: DeclaredColumn | "item" | "position";
}

interface BoundColumn extends ItemColumn {
  readonly variable: Variable;
  /** Planning has warned that the items lack its key, so the end of the run need not say it again. */
  readonly isWarnedOf: boolean;
}

function emitExplode(
  record: RecordCode,
  list: Node,
  columns: readonly BoundColumn[],
  keepEmpty: boolean,
  { input }: PipelineSettings,
): void {
  const { code, emitter } = record;
  const items = new ItemsCode(record, emitter.expression(list));
  if (!keepEmpty) code.block(`if (${items.count} === 0)`, () => record.filter());
  code.line(`${code.constant(record.detail("items"), "items")}[0] += ${items.count};`);
  record.repeat(code.variable("count", `Math.max(1, ${items.count})`), (position) => {
    const item = items.enter(position);
    for (const { name, variable, type, source, isWarnedOf } of columns) {
      if (source === "item") emitter.bind(variable, { ...item, type });
      else if (source === "position") {
        const units = code.variable("units", `${items.count} === 0 ? NaN : ${position}`);
        emitter.bind(variable, decimalIn(code, type, { units, scale: 0 }, "null"));
      } else {
        const found = isWarnedOf ? new Float64Array(1) : record.detail(`with ${name}`);
        emitter.bind(variable, items.column(item, source, type, input, found));
      }
    }
  });
}

function itemColumns({ added, whole, index, keepEmpty }: Settings, list: Type): ItemColumn[] {
  const entries = added.map(({ name, span, column }) => ({
    name,
    span,
    type: typeOfColumn(column.type, keepEmpty || mayBeEmpty(column)),
    source: column,
  }));
  // What is known of a list's items is only a hint, and generated code relies on a column's type.
  const item = { ...ANY, sample: list.sample, expected: (): Type => itemType(expectedType(list)) };
  return [
    ...entries,
    ...(whole ? [{ ...whole, type: item, source: "item" } as const] : []),
    ...(index ? [{ ...index, type: keepEmpty ? orNull(INTEGER) : INTEGER, source: "position" } as const] : []),
  ];
}

/** Returns the names of the columns that it warned of. A `default` says that a key may be missing from the data. */
function warnOfMissingKeys(added: readonly WrittenColumn[], list: Type, { findings }: Planner): string[] {
  const known = list.item?.entries;
  const keys = [...(known?.keys() ?? list.sample?.keys ?? [])];
  if (keys.length === 0) return [];
  const [code, items] = known ? ["unknown-key", "The items"] : ["unseen-key", "The first records' items"];
  return added.flatMap(({ name, column, span }) => {
    const key = headingOf(column);
    if (keys.some((each) => looseName(each) === looseName(key))) return [];
    if (!known && column.default !== undefined) return [];
    findings.warning(span, code, `${items} have no \`${key}\``, didYouMean(key, keys));
    return name;
  });
}

function planExplode(settings: Settings, planner: Planner): PlannedStep | undefined {
  const { shape, findings } = planner;
  const { step, from, added, keepEmpty } = settings;
  const { node, type } = planner.value(from, step.span);
  const replaced = shape.columns.all.find(({ variable }) => node.kind === "local" && node.variable === variable);
  if (!mayBe(type, "list")) {
    const advice = 'Declare a column that holds JSON as `any`. For text with separators, write from: split(tags, ";")';
    findings.error(node.span, "wrong-type", `Only a list can be exploded, and this is ${describeType(type)}`, advice);
  }
  const whole =
    settings.whole ?? (added.length === 0 && replaced ? { name: replaced.name, span: node.span } : undefined);
  if (!whole && added.length === 0) {
    const advice = "Write explode: { from: …, as: item }, or take columns from each item with `add`";
    if (!findings.failed) findings.error(step.span, "missing-key", "The items need a column to go in", advice);
    shape.uncertain = true;
    return undefined;
  }
  const columns = itemColumns({ ...settings, whole }, type);
  for (const [place, { name, span }] of columns.entries()) {
    if (columns.findIndex((other) => other.name === name) < place) {
      findings.error(span, "duplicate-column", `This step makes \`${name}\` twice`);
    } else if (shape.columns.named(name).some((column) => column !== replaced)) {
      const advice = `If that is meant, drop it first. To keep both, write item_${name}: { from: ${name} } under \`add\``;
      findings.warning(span, "replaced-column", `This replaces the record's own column \`${name}\``, advice);
    }
  }
  const warnedOf = warnOfMissingKeys(added, type, planner);
  const variables = shape.defineInPlaceOf(replaced, columns, `was replaced with its items by "${step.label}"`);
  const bound = columns.map((column, place) => ({
    ...column,
    variable: variables[place],
    isWarnedOf: warnedOf.includes(column.name),
  }));
  return {
    emit: (record) => emitExplode(record, node, bound, keepEmpty, planner.pipeline),
    sources: bound.map(({ variable, source }, place) => ({
      variable,
      from: source === "position" ? [] : [node],
      declared: added[place]?.column,
      isEntry: place < added.length,
    })),
    explanation: { columns: variables },
  };
}

/** A misspelt key would be null in every record. */
function keysNeverFound({ added }: Settings, details: StepDetails): StepRemark[] {
  return added
    .filter(({ name, column }) => details.items > 0 && details[`with ${name}`] === 0 && column.default === undefined)
    .map(({ name, column }) => ({
      warning: "unseen-column",
      column: name,
      text: `No item has \`${headingOf(column)}\``,
    }));
}

export const explode: StepKind = {
  key: "explode",
  flow: "per record",
  summary: "Makes one record for each item of a list.",
  example: `
- explode: tags                          # each tag, in place of the list
- explode:
    from: items
    add: { sku: string, qty: integer }   # columns from each item
    index: position`,
  documentation: `
Each new record keeps the other columns. Where \`from\` is a column, the new columns take its place: first those of
\`add\`, then \`as\`, then \`index\`. Otherwise they go at the end. To split text, write \`from: split(tags, ";")\` and
\`as: tag\`.

A record whose list is empty or null counts as filtered. If the value is not a list, the record is bad. A bad item is rejected alone,
and its reject has the whole input record and the item's position as \`item\`.`,
  schema: ({ section, path, anything, mapOf, column, text, flag }) =>
    path.or(
      section({
        from: [anything, "An expression that gives the list."],
        "add?": [mapOf(column).or(text.array()), "Columns to take from each item, declared like the input's."],
        "as?": [text, "A column for the item as a whole."],
        "index?": [text, "A column for the item's position, from 1."],
        "keepEmpty?": [flag, "A record without items is kept once, with nulls in the new columns."],
      }),
    ),
  read(step, context) {
    const { value } = step;
    const [[whole], [index]] = ["as", "index"].map((key) => namesOf(child(value, key)));
    const settings = {
      step,
      from: readExpression(child(value, "from") ?? value, context),
      added: readAddedColumns(child(value, "add"), "any", context.findings),
      whole,
      index,
      keepEmpty: flagOf(child(value, "keepEmpty")) ?? false,
    };
    return {
      adds: [...settings.added, whole, index].flatMap((named) => named?.name ?? []),
      remarks: ({ details }) => [
        ...keysNeverFound(settings, details),
        ...settings.added.flatMap(({ column }) => guessWarnings(column, details)),
      ],
      makesItems: true,
      declares: { columns: settings.added.map(({ column }) => column), from: "input" },
      plan: (planner) => planExplode(settings, planner),
    };
  },
};
