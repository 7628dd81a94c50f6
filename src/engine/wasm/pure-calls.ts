// Functions whose result depends only on their arguments need no twin of their own: translated code calls the original.
import { evaluation } from "../../values/evaluation";
import { KNOWN_UNDEFINED, MOST_KNOWN } from "./known-values";
import { type Computed, constant, giveUp, isNumeric, type Operand } from "./operand";
import type { Argument, WasmCode } from "./wasm-code";

/** Translated code counts no steps, so an operation that takes more than these is left to JavaScript, which does. */
export const MOST_STEPS = 100;

/**
 * What `work` gives for a key from 0 up to `keyCount`. It is asked once for each key, and a record for which it gives a
 * negative number gives up.
 */
export function remembered(
  code: WasmCode,
  keyCount: number,
  work: (key: number) => number,
): (key: Argument) => Computed {
  const table = code.memory.reserve(4 * keyCount);
  // The table has each answer plus one, so that zero means none yet.
  const learn = (key: number): number => {
    const answer = work(key);
    code.memory.words.setInt32(table + 4 * key, answer < 0 ? -1 : answer + 1, true);
    return answer;
  };
  return (key) => {
    const entry = code.compute("small", "i32.load", code.element(table, keyCount, 4, key));
    return code.orElse(code.compute("small", "i32.sub", entry, 1), () => {
      code.giveUpIf(entry);
      return code.unlessNegative(code.callBack(learn, ["int"], "small", key));
    });
  };
}

/** Gives -1 where `work` throws or takes more than MOST_STEPS. It leaves the record's count of steps as it was. */
export function attempted(work: () => number): number {
  const before = evaluation.work;
  evaluation.work = 0;
  try {
    const result = work();
    return evaluation.work <= MOST_STEPS ? result : -1;
  } catch {
    // JavaScript meets the same error when it takes the record, and deals with it.
    return -1;
  } finally {
    evaluation.work = before;
  }
}

/** What `work` gives for arguments that are constants, but for one that may be any known value. */
export function rememberedByValue(
  code: WasmCode,
  work: (...args: never[]) => number,
  args: readonly Operand[],
): Computed {
  const varying = Math.max(
    0,
    args.findIndex(({ kind }) => kind !== "constant"),
  );
  const values = args.map((each, place) =>
    place === varying ? undefined : each.kind === "constant" ? each.value : giveUp(),
  );
  const key = code.placeOf(args[varying] ?? giveUp());
  const answer = (number: number): number =>
    number === KNOWN_UNDEFINED
      ? -1
      : attempted(() => work(...(values.with(varying, code.known.values[number]) as never[])));
  // A constant needs one place, and not one for every value.
  return typeof key === "number"
    ? remembered(code, 1, () => answer(key))(0)
    : remembered(code, MOST_KNOWN, answer)(key);
}

/** A call whose arguments are as for `rememberedByValue`, and whose result is a known value too. */
export function ofKnownValue(code: WasmCode, run: (...args: never[]) => unknown, args: readonly Operand[]): Operand {
  const { local } = rememberedByValue(code, (...values) => code.known.numberOf(run(...values)), args);
  return { kind: "known", local };
}

/** A call of a function that gives a number for a known value. */
export function numberOfKnown(
  code: WasmCode,
  run: (value: never) => number,
  gives: "small" | "number",
  value: Operand,
): Operand {
  if (value.kind === "constant") return constant(run(value.value as never));
  return code.callBack((number: number) => run(code.known.values[number] as never), ["known"], gives, value);
}

/** A call of a function of numbers, and of constants of any kind. */
export function ofNumbers(code: WasmCode, run: (...args: never[]) => number, args: readonly Operand[]): Operand {
  const others = args.findIndex((each) => !isNumeric(each));
  if (others < 0) return code.callBack(run, Array(args.length).fill("number"), "number", ...args);
  const rest = args.slice(others).map((each) => (each.kind === "constant" ? each.value : giveUp())) as never[];
  return ofNumbers(code, (...numbers) => run(...numbers, ...rest), args.slice(0, others));
}
