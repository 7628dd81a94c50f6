import { Context, Shape } from "../values/context";
import { evaluation } from "../values/evaluation";
import { Fault } from "../values/fault";
import type { Value } from "../values/value";
import { fold } from "./constants";
import { type Binding, literal, local, type Node, type NodeOf, type Table, type Variable } from "./ir";
import { children, chosenEntry, freeVariables, mapChildren, mapTable, sizeOf, variablesBoundBy } from "./walk";

/** The largest function that is inlined, and the largest value that moves to the one place that reads it, in nodes. */
const INLINE_SIZE = 200;
/** All inlining in one expression, so that functions which call one another twice do not grow without end. */
const INLINE_BUDGET = 4000;

function valuesOf(nodes: readonly Node[]): (Value | undefined)[] {
  return nodes.map((node) => (node.kind === "literal" ? node.value : undefined));
}

/** The variables that `root` binds and reads at most once, and not from inside a function, which may run many times. */
function readOnce(root: Node, into: Set<Variable>): void {
  const boundAt = new Map<Variable, number>();
  const read = new Set<Variable>();
  const visit = (node: Node, level: number): void => {
    const inner = node.kind === "function" ? level + 1 : level;
    if (node.kind === "local") {
      if (read.has(node.variable) || boundAt.get(node.variable) !== level) into.delete(node.variable);
      read.add(node.variable);
    }
    for (const variable of variablesBoundBy(node)) {
      if (!boundAt.has(variable)) into.add(variable);
      boundAt.set(variable, inner);
    }
    for (const child of children(node)) visit(child, inner);
  };
  visit(root, 0);
}

/** Drops the bindings that nothing reads. */
function letOf(bindings: readonly Binding[], body: Node): Node {
  if (bindings.length === 0) return body;
  const values = new Map(bindings.map(({ variable, value }) => [variable, value]));
  const needed = freeVariables(body);
  for (const variable of needed) {
    const value = values.get(variable);
    if (value) for (const further of freeVariables(value)) needed.add(further);
  }
  const kept = bindings.filter(({ variable }) => needed.has(variable));
  return kept.length === 0 ? body : { kind: "let", bindings: kept, body, span: body.span };
}

/** Every binding gets a new variable, so two inlined copies of one function share none. */
class Simplifier {
  private readonly replacements = new Map<Variable, Node>();
  private readonly movable = new Set<Variable>();
  /** Functions that are called from one place. Inlining one copies nothing, so it may be as large as the budget allows. */
  private readonly calledOnce = new Set<Node>();
  private budget = INLINE_BUDGET;

  /** `functions` goes by the new variables, so the simplifiers of inlined copies can share it. */
  constructor(
    given: ReadonlyMap<Variable, Node> = new Map(),
    private readonly functions: Map<Variable, NodeOf<"function">> = new Map(),
  ) {
    for (const [variable, node] of given) this.replacements.set(variable, node);
  }

  root(node: Node): Node {
    evaluation.work = 0;
    readOnce(node, this.movable);
    return this.simplify(node);
  }

  private simplify(node: Node): Node {
    switch (node.kind) {
      case "local":
        return this.replacements.get(node.variable) ?? node;
      case "apply":
        return this.apply(node);
      case "if": {
        const test = this.simplify(node.test);
        if (test.kind === "literal") return this.simplify(test.value === true ? node.whenTrue : node.otherwise);
        return { ...node, test, whenTrue: this.simplify(node.whenTrue), otherwise: this.simplify(node.otherwise) };
      }
      case "logic":
        return this.logic(node);
      case "let":
        return this.bind(node.bindings, (value) => this.simplify(value), node.body);
      case "function": {
        const parameters = node.parameters.map((parameter) => this.renew(parameter, node));
        return { ...node, parameters, body: this.simplify(node.body) };
      }
      case "list": {
        const items = node.items.map((item) => this.simplify(item));
        const values = valuesOf(items);
        return values.includes(undefined) ? { ...node, items } : literal(values as Value[], node.span);
      }
      case "context": {
        const entries = node.values.map((value) => this.simplify(value));
        const values = valuesOf(entries);
        if (values.includes(undefined)) return { ...node, values: entries };
        return literal(new Context(new Shape(node.keys), values as Value[]), node.span);
      }
      case "table": {
        const inputs = node.table.inputs.map((input) => ({ ...input, variable: this.renew(input.variable, node) }));
        return { ...node, table: mapTable({ ...node.table, inputs }, (part) => this.simplify(part)) };
      }
      default:
        return mapChildren(node, (child) => this.simplify(child));
    }
  }

  private renew(variable: Variable, at: Node): Variable {
    const renewed = { ...variable };
    this.replacements.set(variable, local(renewed, at.span));
    return renewed;
  }

  private bind(bindings: readonly Binding[], prepare: (value: Node) => Node, body: Node): Node {
    const renewed = bindings.map(({ variable, value }) => this.renew(variable, value));
    const unbound = new Set(renewed);
    const simplified = bindings.map(({ variable, value: original }, index) => {
      const value = prepare(original);
      if (value.kind === "function") {
        const recursive = [...freeVariables(value)].some((used) => unbound.has(used));
        if (!recursive) this.functions.set(renewed[index], value);
        if (this.movable.has(variable)) this.calledOnce.add(value);
      } else if (value.kind === "literal" || value.kind === "local") this.replacements.set(variable, value);
      else if (this.movable.has(variable) && sizeOf(value) <= INLINE_SIZE) this.replacements.set(variable, value);
      unbound.delete(renewed[index]);
      return { variable: renewed[index], value };
    });
    return letOf(simplified, this.simplify(body));
  }

  private apply(node: NodeOf<"apply">): Node {
    const entry = chosenEntry(node);
    if (entry) return this.simplify(entry);
    const args = node.args.map((arg) => this.simplify(arg));
    const inlined = node.operation.primitive === "call" ? this.inline(args[0], args.slice(1)) : undefined;
    if (inlined) return inlined;
    const expanded = node.operation.expand?.({ ...node, args }, (arg) =>
      arg.kind === "local" ? this.functions.get(arg.variable)?.parameters.length : undefined,
    );
    if (expanded) return this.simplify(expanded);
    const folded = fold(node.operation, valuesOf(args));
    return folded === undefined || folded instanceof Fault ? { ...node, args } : literal(folded, node.span);
  }

  private inline(callee: Node, args: readonly Node[]): Node | undefined {
    const definition = callee.kind === "local" ? this.functions.get(callee.variable) : callee;
    if (definition?.kind !== "function" || definition.parameters.length !== args.length) return undefined;
    const size = sizeOf(definition);
    if ((size > INLINE_SIZE && !this.calledOnce.has(definition)) || size > this.budget) return undefined;
    this.budget -= size;
    // A simplifier of its own, because the same function may be inlined again inside this copy.
    const inner = new Simplifier(undefined, this.functions);
    inner.budget = this.budget;
    readOnce(definition, inner.movable);
    const bindings = definition.parameters.map((variable, index) => ({ variable, value: args[index] }));
    const body = inner.bind(bindings, (value) => value, definition.body);
    this.budget = inner.budget;
    return body;
  }

  private logic(node: NodeOf<"logic">): Node {
    const decides = node.operator === "or";
    const all = node.operands.map((operand) => this.simplify(operand));
    if (valuesOf(all).includes(decides)) return literal(decides, node.span);
    const operands = all.filter((operand) => operand.kind !== "literal" || operand.value !== !decides);
    if (operands.length === 0) return literal(!decides, node.span);
    return valuesOf(operands).includes(undefined) ? { ...node, operands } : literal(null, node.span);
  }
}

/** Folds constants, inlines small functions and drops what nothing reads. `given` replaces free variables. */
export function simplify(node: Node, given?: ReadonlyMap<Variable, Node>): Node {
  return node.kind === "literal" ? node : new Simplifier(given).root(node);
}

/** Simplifies each part. The inputs keep their variables. */
export function simplifyTable(table: Table): Table {
  return mapTable(table, (node) => simplify(node));
}

export function constantValue(node: Node, given?: ReadonlyMap<Variable, Node>): Value | undefined {
  const simplified = simplify(node, given);
  return simplified.kind === "literal" ? simplified.value : undefined;
}
