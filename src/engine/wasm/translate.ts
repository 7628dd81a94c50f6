// Translates a generated function into WebAssembly, which runs it without JavaScript's checks and without a warm-up.
//
// The translation has the function's own arithmetic and branches, and a twin for each of the helpers that it calls. It
// holds no strings or objects but those that it knows beforehand. So a record that needs more gives up, before it has
// changed anything, and the JavaScript then takes it from the start.
import { exportsOf } from "../../values/bytes/web-assembly";
import type { Code, Js, Use } from "../emit/code";
import { Tally, tableTwin } from "./data-twins";
import { engineTwin, globalTwin } from "./engine-twins";
import type { Memory } from "./memory";
import { constant, type Operand, type Twin, twinned } from "./operand";
import { ofKnownValue } from "./pure-calls";
import { parseFunction } from "./syntax";
import { Translator } from "./translator";
import { type VariableKey, Variables } from "./variables";
import { type Result, WasmCode } from "./wasm-code";

/** Types only widen, and a variable's at most twice, but one may make another widen in turn. */
const MOST_ATTEMPTS = 6;

/** The twins of what a function uses beyond the engine's own helpers. They are made anew for each attempt. */
export interface Twins {
  twinOf(value: unknown): Twin | undefined;
  /** The parameters that are taken to be constant. */
  readonly fixed?: ReadonlyMap<Js, number>;
  /** Called once the whole function has been translated, while memory can still be reserved. */
  finish?(): void;
}

export interface Translation<Own extends Twins> {
  readonly twins: Own;
  readonly memory: Memory;
  /** The function. It returns 1 where it has finished the record, and 0 where it has given up. */
  readonly main: (...args: number[]) => number;
  /** The exports of another module, which imports the memory, and the function as `workspace.main`. */
  link(module: Uint8Array): unknown;
  /** Adds to the function's counters what the finished records have counted. */
  updateCounters(): void;
}

/** The names of one generated module, each with its twin. */
class Names {
  readonly tallies = new Map<Tally, Float64Array>();
  private readonly operands = new Map<string, Operand | undefined>();

  constructor(
    private readonly generated: Code,
    private readonly code: WasmCode,
    private readonly twins: Twins,
  ) {}

  readonly operandOf = (name: string): Operand | undefined => {
    if (!this.operands.has(name)) this.operands.set(name, this.find(name));
    return this.operands.get(name);
  };

  private find(name: string): Operand | undefined {
    const { code, twins } = this;
    const [fixed, named] = [twins.fixed?.get(name), this.generated.named(name)];
    if (fixed !== undefined) return constant(fixed);
    const twin = named ? this.twinOf(named.value, named.use) : globalTwin(code, name);
    return named ? { ...constant(named.value), twin } : twin && twinned(twin);
  }

  private twinOf(value: unknown, use: Use | undefined): Twin | undefined {
    const { code } = this;
    if (use === "table") return tableTwin(code, value);
    if (use === "rare") return {};
    if (use === "pure") return { call: (...args) => ofKnownValue(code, value as () => unknown, args) };
    if (use !== "counters") return this.twins.twinOf(value) ?? engineTwin(code, value);
    const tally = new Tally(code, (value as Float64Array).length);
    this.tallies.set(tally, value as Float64Array);
    return tally;
  }
}

function instantiate<Own extends Twins>(code: WasmCode, twins: Own, { tallies }: Names): Translation<Own> | undefined {
  const memory = code.memory.make();
  if (!memory) return undefined;
  const modules = new Map<Uint8Array, Record<string, unknown>>();
  const imported = code.imports.map((each) => {
    if (typeof each === "function") return each;
    if (!modules.has(each.module)) modules.set(each.module, exportsOf(each.module, { memory }));
    return modules.get(each.module)?.[each.name];
  });
  const module = new WebAssembly.Module(code.assembler.binary());
  const { main } = new WebAssembly.Instance(module, { workspace: { memory }, imported }).exports as Pick<
    Translation<Own>,
    "main"
  >;
  return {
    twins,
    memory: code.memory,
    main,
    link: (binary) => exportsOf(binary, { memory, main }),
    updateCounters(): void {
      for (const [tally, counters] of tallies) tally.moveTo(counters);
    },
  };
}

/**
 * `source` is a function of `generated`, whose parameters are small ints. Gives nothing where few records or none could
 * finish.
 */
export function translate<Own extends Twins>(
  generated: Code,
  source: Js,
  makeTwins: (code: WasmCode) => Own,
): Translation<Own> | undefined {
  const syntax = parseFunction(source);
  const types = new Map<VariableKey, Result>();
  for (let attempt = 0; syntax && attempt < MOST_ATTEMPTS; attempt++) {
    const code = new WasmCode(syntax.parameters.length);
    const [twins, variables] = [makeTwins(code), new Variables(code, types)];
    const names = new Names(generated, code, twins);
    const canFinish = code.finish(() => new Translator(code, variables, syntax, names.operandOf).body());
    if (!canFinish) return undefined;
    if (variables.hasWidened) continue;
    variables.finish();
    twins.finish?.();
    try {
      return instantiate(code, twins, names);
    } catch (error) {
      // V8 refuses the module on a processor without SIMD, and where the function is too large.
      if (error instanceof WebAssembly.CompileError) return undefined;
      throw error;
    }
  }
  return undefined;
}
