import type { Span } from "../../diagnostics/source";
import { type Fault, setAside } from "../../values/fault";
import type { Value } from "../../values/value";
import type { Node, NodeOf, Table, Variable } from "../ir";
import { simplify } from "../simplify";
import { ANY } from "../types";
import { freeVariables } from "../walk";
import { emitConditional, emitLogic } from "./branches";
import { Code, type Js } from "./code";
import { emitContext, emitList } from "./collections";
import { raise, toNull } from "./faults";
import { emitFunction } from "./functions";
import { emitApply } from "./operations";
import { constantSlot, type Slot } from "./slot";
import { emitTableValue } from "./table-value";

/** Sees an evaluation. Each `enter` is followed, after the node's parts, by its `value` or by `failed`. */
export interface NodeObserver {
  enter(node: Node): void;
  value(node: Node, value: Value): void;
  failed(node: Node, error: unknown): void;
  /** A column, a table's input or a function's parameter has its value, which `read` may yet have to decode. */
  bound(variable: Variable, read: () => Value): void;
}

export interface EmitOptions {
  /** An error gives null where it happens, as FEEL has it. */
  readonly errorsAreNull?: boolean;
  /** The errors that are thrown even where the others give null. */
  readonly raises?: (fault: Fault) => boolean;
  /** Nobody reads a Fault's `span`, so it need not be caught for that and thrown again, which doubles its cost. */
  readonly omitsSpans?: boolean;
  /** False calls every operation on boxed values, and looks at every cell of a table. */
  readonly specialise?: boolean;
  /** It turns specialisation off. */
  readonly observer?: NodeObserver;
  /** By a table's name, how often each rule was part of the result. Generated code counts into it. */
  readonly tableHits?: Map<string, Float64Array>;
}

interface Bound {
  readonly slot: Slot;
  /** A variable that holds the binding's error, if it had one. */
  readonly fault?: Js;
}

/** Turns linked nodes into JavaScript. */
export class Emitter {
  readonly code = new Code();
  readonly specialise: boolean;
  /** The variables that the code so far reads. */
  readonly used = new Set<Variable>();
  private readonly variables = new Map<Variable, Bound>();

  constructor(readonly options: EmitOptions) {
    this.specialise = options.specialise !== false && !options.observer;
  }

  /** Whether an error other than a limit can be thrown, so that a binding must keep it until it is read. */
  get mayThrow(): boolean {
    return !this.options.errorsAreNull || this.options.raises !== undefined;
  }

  /** The counters for a table's rules. Inlined copies of one table share them. */
  hitCounters({ name, rules }: Table): Float64Array {
    const { tableHits } = this.options;
    const counters = (name !== undefined && tableHits?.get(name)) || new Float64Array(rules.length);
    if (name !== undefined) tableHits?.set(name, counters);
    return counters;
  }

  bind(variable: Variable, slot: Slot, fault?: Js): void {
    const { code, options } = this;
    this.variables.set(variable, { slot, fault });
    if (!options.observer) return;
    const observer = code.constant(options.observer, "observer");
    const read = fault ? `${fault} ? null : (${slot.boxed})` : `(${slot.boxed})`;
    code.line(`${observer}.bound(${code.constant(variable, "variable")}, () => ${read});`);
  }

  /** Whether reading the variable can throw the error of its binding. */
  mayHaveFailed(variable: Variable): boolean {
    return this.variables.get(variable)?.fault !== undefined;
  }

  slotOf(variable: Variable): Slot {
    const bound = this.variables.get(variable);
    if (!bound) throw new Error(`The variable ${variable.name} is not bound`);
    this.used.add(variable);
    if (bound.fault) this.code.line(`if (${bound.fault} !== undefined) throw ${bound.fault};`);
    return bound.slot;
  }

  /** A whole expression. */
  expression(node: Node): Slot {
    return this.emit(this.specialise ? simplify(node) : node);
  }

  /** A whole expression as a function of its free variables. */
  compile(node: Node, variables: readonly Variable[]): (...values: Value[]) => Value {
    const { code } = this;
    const names = variables.map(() => code.name("given"));
    const main = code.function(names, () => {
      for (const [index, variable] of variables.entries()) {
        this.bind(variable, { type: variable.type ?? ANY, boxed: names[index] });
      }
      code.line(`return ${this.expression(node).boxed};`);
    });
    return code.build(main);
  }

  /** The same, as generic code in a module of its own. */
  compileApart(node: Node, variables: readonly Variable[]): (...values: Value[]) => Value {
    return new Emitter({ ...this.options, specialise: false, tableHits: undefined }).compile(node, variables);
  }

  emit(node: Node): Slot {
    const { code, options } = this;
    if (!options.observer) return this.emitNode(node);
    const [observer, seen] = [code.constant(options.observer, "observer"), code.constant(node, "node")];
    code.line(`${observer}.enter(${seen});`);
    const slot = code.block("try", () => {
      const made = this.emitNode(node);
      code.line(`${observer}.value(${seen}, ${made.boxed});`);
      return made;
    });
    code.line(`catch (error) { ${observer}.failed(${seen}, error); throw error; }`);
    return slot;
  }

  /** A call that reports its errors at `span`. It is an expression, so specialised code can keep it for a rare case. */
  call(run: (...args: never[]) => unknown, args: readonly Js[], span: Span, isPure: boolean = false): Js {
    const { code } = this;
    const parameters = args.map((_, index) => `a${index}`).join(", ");
    const result = `return ${code.call(run, "run", parameters)};`;
    const isCaught = this.options.errorsAreNull || !this.options.omitsSpans;
    const body = isCaught ? `try { ${result} } catch (error) { return ${this.failure(span)}; }` : result;
    const site = code.declare("operation", `(${parameters}) => { ${body} }`);
    if (isPure) code.markPure(site, run);
    return `${site}(${args.join(", ")})`;
  }

  /** What becomes of `error` in a catch block: it is thrown with its place, or gives null. */
  failure(span: Span): Js {
    const { code, options } = this;
    const place = code.constant(span, "span");
    if (!options.errorsAreNull) return code.call(raise, "raise", "error", place);
    const raises = options.raises ? [code.constant(options.raises, "raises")] : [];
    return code.call(toNull, "toNull", "error", place, ...raises);
  }

  /** Runs `write`, and keeps the first error in the variable `fault` rather than throwing it. */
  deferring<T>(fault: Js, write: () => T): T {
    if (!this.mayThrow) return write();
    const result = this.code.block("try", write);
    this.code.line(`catch (error) { ${this.code.constant(setAside, "setAside")}(error); ${fault} ??= error; }`);
    return result;
  }

  private emitNode(node: Node): Slot {
    switch (node.kind) {
      case "literal":
        return constantSlot(this.code, node.value);
      case "local":
        return this.slotOf(node.variable);
      case "apply":
        return emitApply(this, node);
      case "if":
        return emitConditional(this, node);
      case "logic":
        return emitLogic(this, node);
      case "let":
        return this.bindings(node);
      case "function":
        return emitFunction(this, node);
      case "list":
        return emitList(this, node);
      case "context":
        return emitContext(this, node);
      case "table":
        return emitTableValue(this, node);
      case "name":
      case "defined":
        throw new Error(`The name ${node.name} is not linked`);
    }
  }

  private bindings({ bindings, body }: NodeOf<"let">): Slot {
    const { code } = this;
    // A function can read a variable that is bound after it, so those have their place before any code is written.
    const early = new Map<Variable, Required<Bound>>();
    const read = new Set<Variable>();
    for (const { variable, value } of bindings) {
      for (const used of freeVariables(value)) read.add(used);
      if (!read.has(variable)) continue;
      const bound = { slot: { type: ANY, boxed: code.variable("later", "null") }, fault: code.variable("fault") };
      early.set(variable, bound);
      this.variables.set(variable, bound);
    }
    for (const { variable, value } of bindings) {
      const prepared = early.get(variable);
      const sound = value.kind === "literal" || value.kind === "function" || !this.mayThrow;
      const fault = sound ? undefined : (prepared?.fault ?? code.variable("fault"));
      const write = (): Slot => {
        const slot = this.emit(value);
        if (prepared) code.line(`${prepared.slot.boxed} = ${slot.boxed};`);
        return slot;
      };
      this.variables.set(variable, { slot: fault ? this.deferring(fault, write) : write(), fault });
    }
    return this.emit(body);
  }
}
