/** A JavaScript expression. Only our own names and numbers go into one: a user's text enters as a constant. */
export type Js = string;

/** An expression that is used twice doubles in length, so lazy ones must not grow without end. */
export const MAX_LAZY_LENGTH = 2000;

/**
 * What generated code may assume of a name. A `table` never changes, `counters` are only added to, and a `pure` function
 * gives the same for the same arguments. What is `rare` is used by few records, such as those that fail.
 */
export type Use = "table" | "counters" | "pure" | "rare";

export interface Named {
  readonly value: unknown;
  readonly use?: Use;
}

interface FunctionBody {
  readonly variables: string[];
  lines: string[];
}

/**
 * Builds one module of generated JavaScript. Every variable belongs to its whole function, and a function runs for
 * one record or call, so an expression over variables keeps its meaning anywhere after they are set.
 */
export class Code {
  private readonly constants = new Map<unknown, string>();
  private readonly meanings = new Map<Js, Named>();
  private readonly declarations: string[] = [];
  private body: FunctionBody = { variables: [], lines: [] };
  private count = 0;

  /** `hint` only makes the source readable. */
  name(hint: string): Js {
    return `${hint}${++this.count}`;
  }

  constant(value: unknown, hint: string, use?: Exclude<Use, "pure">): Js {
    const known = this.constants.get(value);
    if (known) return known;
    const name = this.name(hint);
    this.constants.set(value, name);
    this.meanings.set(name, { value, use });
    return name;
  }

  /** Says that a declared function does what the pure function `run` does, wherever that does not throw. */
  markPure(name: Js, run: (...args: never[]) => unknown): void {
    this.meanings.set(name, { value: run, use: "pure" });
  }

  /** What a constant or a pure function stands for. */
  named(name: Js): Named | undefined {
    return this.meanings.get(name);
  }

  /** A call of one of our own functions, which enters as a constant. */
  call(run: (...args: never[]) => unknown, hint: string, ...args: readonly (Js | number)[]): Js {
    return `${this.constant(run, hint)}(${args.join(", ")})`;
  }

  /** A call that few records get to. */
  rareCall(run: (...args: never[]) => unknown, hint: string, ...args: readonly (Js | number)[]): Js {
    return `${this.constant(run, hint, "rare")}(${args.join(", ")})`;
  }

  /** Declares a variable, and sets it where `value` is given. */
  variable(hint: string, value?: Js): Js {
    const name = this.name(hint);
    this.body.variables.push(name);
    if (value !== undefined) this.line(`${name} = ${value};`);
    return name;
  }

  /** The expression itself where it is a name or number, and otherwise a variable that holds it. */
  settled(value: Js, hint: string = "value"): Js {
    return /^[\w.]+$/.test(value) ? value : this.variable(hint, value);
  }

  /** An expression that evaluates `value` when it is first read, if ever. One that has grown long is evaluated now. */
  lazy(value: Js, memo: Js = this.variable("memo")): Js {
    const lazy = `(${memo} === undefined ? ${memo} = ${value} : ${memo})`;
    return lazy.length > MAX_LAZY_LENGTH ? this.variable("value", lazy) : lazy;
  }

  line(text: string): void {
    this.body.lines.push(text);
  }

  /** Holds back the lines that `write` adds, for `insert`. */
  capture<T>(write: () => T): { readonly lines: readonly string[]; readonly result: T } {
    const outer = this.body.lines;
    const lines: string[] = [];
    this.body.lines = lines;
    const result = write();
    this.body.lines = outer;
    return { lines, result };
  }

  insert(lines: readonly string[]): void {
    for (const line of lines) this.line(line);
  }

  /** For lines in a loop: the variables that `write` declares start each round undefined, as they start a call. */
  forgetting<T>(write: () => T): T {
    const before = this.body.variables.length;
    const { lines, result } = this.capture(write);
    const declared = this.body.variables.slice(before);
    if (declared.length > 0) this.line(declared.map((name) => `${name} = undefined;`).join(" "));
    this.insert(lines);
    return result;
  }

  block<T>(head: string, write: () => T): T {
    this.line(`${head} {`);
    const result = write();
    this.line("}");
    return result;
  }

  /** A function expression whose body is what `write` adds. */
  function(parameters: readonly Js[], write: () => void): Js {
    const outer = this.body;
    this.body = { variables: [], lines: [] };
    write();
    const { variables, lines } = this.body;
    this.body = outer;
    const declared = variables.length > 0 ? [`var ${variables.join(", ")};`] : [];
    return [`function (${parameters.join(", ")}) {`, ...declared, ...lines, "}"].join("\n");
  }

  /** Evaluates `value` once, when the module is built. One that refers to itself is made from its name. */
  declare(hint: string, value: Js | ((name: Js) => Js)): Js {
    const name = this.name(hint);
    const made = typeof value === "string" ? value : value(name);
    this.declarations.push(`const ${name} = ${made};`);
    return name;
  }

  source(result: Js): string {
    const constants = [...this.constants.values()].map((name, index) => `const ${name} = constants[${index}];`);
    return ['"use strict";', ...constants, ...this.declarations, `return ${result};`].join("\n");
  }

  build<T>(result: Js): T {
    return new Function("constants", this.source(result))([...this.constants.keys()]);
  }
}

/** Generated source, laid out for reading. */
export function indent(source: string): string {
  let depth = 0;
  const lines = source.split("\n").map((line) => {
    if (line.startsWith("}")) depth--;
    const indented = "  ".repeat(depth) + line;
    if (line.endsWith("{")) depth++;
    return indented;
  });
  return lines.join("\n");
}
