// The translation of plain JavaScript, held against Node's own evaluation of it.
import * as fc from "fast-check";
import { Code } from "../../src/engine/emit/code";
import { translate } from "../../src/engine/wasm/translate";

const one = (...values) => fc.constantFrom(...values);
const NUMBERS = Float64Array.of(
  0,
  -0,
  1,
  -1,
  2.5,
  -7,
  31,
  86_400,
  2 ** 25,
  2 ** 31,
  -(2 ** 31),
  2 ** 53,
  1e30,
  Number.NaN,
);
const INTS = Int32Array.of(0, 1, -1, 7, 2 ** 25, 2 ** 31 - 1, -(2 ** 31));

/** Runs the lines both ways for each pair of arguments. They give their result to `report`. */
function bothWays(lines: string) {
  const code = new Code();
  const reported = [];
  const report = (value) => reported.push(value);
  const tables = { numbers: NUMBERS, ints: INTS, words: ["a", null, true] };
  const names = Object.entries(tables).map(([name, table]) => [name, code.constant(table, name, "table")]);
  const source = code.function(["p", "q"], () => {
    code.line("var x, y, z;");
    code.line(names.reduce((text, [name, constant]) => text.replaceAll(name, constant), lines));
    code.line(`${code.constant(report, "report")}(z);`);
  });
  const translation = translate(code, source, (wasm) => ({
    twinOf: (value) => value === report && { call: (result) => wasm.callBack(report, ["number"], "int", result) },
  }));
  const original = code.build(source);
  let finished = 0;
  for (let p = 0; translation && p < NUMBERS.length; p++) {
    for (let q = 0; q < INTS.length; q++) {
      if (!translation.main(p, q)) continue;
      original(p, q);
      const [expected, actual] = [reported.pop(), reported.pop()];
      if (!Object.is(actual, expected)) throw new Error(`${actual} is not ${expected} for ${p} and ${q} in ${lines}`);
      finished++;
    }
  }
  return finished;
}

const ALL = NUMBERS.length * INTS.length;

function number(depth: number) {
  const leaf = one("p", "q", "numbers[p]", "ints[q]", "ints[q]", "0", "3", "(-2)", "0.5", "100000000", "x", "y");
  if (depth === 0) return leaf;
  const [inner, test] = [number(depth - 1), condition(depth - 1)];
  return fc.oneof(
    leaf,
    {
      weight: 4,
      arbitrary: joined(
        "(",
        inner,
        one(" + ", " - ", " * ", " / ", " % ", " & ", " | ", " ^ ", " << ", " >> "),
        inner,
        ")",
      ),
    },
    joined(
      one("(-(", "(Math.abs(", "(Math.floor(", "(Math.trunc(", "(Math.clz32(", "(Math.sqrt(", "(Math.sign("),
      inner,
      "))",
    ),
    joined(one("Math.min(", "Math.max(", "Math.pow("), inner, ", ", inner, ")"),
    joined("(", test, " ? ", inner, " : ", inner, ")"),
    joined("(", one("x = ", "y += ", "x -= ", "y &= "), inner, ")"),
    one("(x++)", "(y--)"),
  );
}

function condition(depth: number) {
  const comparison = joined(number(depth), one(" === ", " !== ", " < ", " <= ", " > ", " >= "), number(depth));
  if (depth === 0) return comparison;
  const inner = condition(depth - 1);
  return fc.oneof(
    comparison,
    joined("(", inner, one(" && ", " || ", ") === ("), inner, ")"),
    joined("!(", inner, ")"),
    joined("Number.isInteger(", number(depth - 1), ")"),
  );
}

function joined(...parts) {
  return fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((all) => all.join(""));
}

test("an expression gives what JavaScript gives, to the sign of zero, or gives up", async () => {
  const [runs, seed] = [150 * Number(process.env.TIMES ?? 1), Number(process.env.SEED ?? 1)];
  let finished = 0;
  const bodies = joined("x = q; y = ", one("p", "numbers[p]"), "; z = ", number(3), ";");
  await fc.assert(
    fc.property(bodies, (lines) => {
      finished += bothWays(lines);
    }),
    { seed, numRuns: runs },
  );
  expect(finished).toBeGreaterThan(0.7 * runs * ALL);
});

test.each([
  ["a loop", "z = 0; for (x = 0; x < p; x++) { if (x === q) continue; if (x > 9) break; z += x; }"],
  [
    "a jump out of two loops",
    "z = 0; out: for (x = 0; x < p; x++) { for (y = 0; y < q; y++) { if (z++ > 20) break out; } }",
  ],
  ["a switch", "z = 0; switch (q) { case 1: { z = 0.5; break; } case 2: { z = p; break; } }"],
  ["a variable that widens late", "x = 1; z = 0; for (y = 0; y < 3; y++) { z += x; x = numbers[p]; }"],
  ["a variable that is not set", "if (q > 3) x = null; z = x === undefined ? 1 : 2;"],
  ["a variable that is unset again", "x = true; x = null; x = undefined; z = x === undefined ? 1 : 2;"],
  ["a double that is not set", "if (q > 3) x = 0.5; z = x + 1;"],
  ["known values", 'x = words[q % 3]; z = typeof x === "boolean" ? 1 : x === "a" ? 2 : x !== null ? 3 : 4;'],
  ["a block that could catch", "a: try { z = p; if (q > 3) break a; z = q; } catch (error) { z = [error, { z }]; }"],
])("every record finishes %s", (_, lines) => {
  expect(bothWays(lines)).toBe(ALL);
});

test.each([
  ["makes an object", "z = 1; if (q === 0) x = { p };"],
  ["calls what has no twin", "z = q === 0 ? parseInt(p) : 1;"],
  ["throws", "z = 1; if (q === 0) throw p;"],
  ["reads past a table", "z = ints[7 - q];"],
  ["outgrows a small variable", "z = q === 0 ? p + 1 + 33554432 : p;"],
  ["tests what is no boolean", "z = 1; x = q === 0 ? null : true; if (x) z = 2;"],
])("only the record gives up that %s", (_, lines) => {
  expect(bothWays(lines)).toBe(ALL - NUMBERS.length);
});

test.each(["z = [p];", "z = `text`;", "while (p) z = 1;"])("%s has no translation", (lines) => {
  expect(bothWays(lines)).toBe(0);
});
