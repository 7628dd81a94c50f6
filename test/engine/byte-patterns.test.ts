import * as fc from "fast-check";
import { PartsByPattern } from "../../src/engine/byte-parts";
import { ByteReplacer, UNDECIDED } from "../../src/engine/byte-patterns";
import { bytePattern } from "../../src/engine/emit/pattern-matcher";
import { wordsOf } from "../../src/engine/text-index";
import { evaluation } from "../../src/values/evaluation";
import { compilePattern } from "../../src/values/pattern";

const one = (...values) => fc.constantFrom(...values);
const times = one("", "", "", "?", "*", "+", "{2}", "{1,2}", "{0}", "{2,}", "??", "*?", "+?", "{1,3}?");
const set = one(
  "a",
  "a",
  "b",
  "k",
  "é",
  "-",
  ".",
  "[ab]",
  "[^a]",
  "[a-z-[b]]",
  "\\d",
  "\\s",
  "\\w",
  "[é-]",
  "\\D",
  "😀",
  "\\p{Lu}",
);

function source(depth) {
  const group =
    depth === 0 ? set : fc.tuple(one("(", "(?:"), source(depth - 1)).map(([open, body]) => `${open}${body})`);
  const part = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(fc.oneof(set, set, group), times).map((texts) => texts.join("")) },
    one("^", "$", "\\b"),
    fc.tuple(one("(?=", "(?!", "(?<=", "(?<!"), group).map(([open, body]) => `${open}${body})`),
  );
  const sequence = fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => parts.join(""));
  return fc.array(sequence, { minLength: 1, maxLength: 2 }).map((options) => options.join("|"));
}

const textOf = (...characters) => fc.array(one(...characters), { maxLength: 9 }).map((each) => each.join(""));
const texts = fc.array(fc.oneof(textOf(..."aaabbAk-1 \n"), textOf(..."aabéÉ-\u212aſ٣😀")), { minLength: 12 });

test("a pattern on bytes gives what it gives on strings, or declines", async () => {
  const decided = { matches: 0, replace: 0, split: 0, findAll: 0 };
  const agrees = (written, flags, samples) => {
    evaluation.work = 0;
    const pattern = compilePattern(written, flags);
    const replacement = pattern.readReplacement("<$0|$1|$2>");
    const [plain, capturing] = [bytePattern(pattern), bytePattern(pattern, new Set([0, 1, 2]))];
    const replacer = capturing && new ByteReplacer(capturing, replacement);
    for (const text of samples) {
      const [words, end] = [wordsOf(`ab${text}ab`), 2 + Buffer.byteLength(text)];
      const decode = (view, from, to) => Buffer.from(view.buffer, view.byteOffset + from, to - from).toString();
      const holds = (kind, quick, general) => {
        decided[kind]++;
        if (JSON.stringify(quick) !== JSON.stringify(general))
          expect({ text, quick }).toEqual({ text, quick: general });
      };
      const found = plain?.find(words, 2, 2, end) ?? UNDECIDED;
      if (found !== UNDECIDED) holds("matches", found >= 0, pattern.test(text));
      const length = replacer?.replace(words, 2, end) ?? -1;
      if (length >= 0) holds("replace", decode(replacer.room, 0, length), pattern.replace(text, "<$0|$1|$2>"));
      for (const kind of ["split", "findAll"]) {
        const parts = plain && new PartsByPattern(plain, kind === "findAll");
        const count = parts?.find(words, 2, end) ?? -1;
        const part = (_, index) => decode(words, parts.bounds[2 * index], parts.bounds[2 * index + 1]);
        if (count >= 0) holds(kind, Array.from({ length: count }, part), pattern[kind](text));
      }
    }
  };
  await fc.assert(fc.property(source(2), one("", "", "i", "s"), texts, agrees), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: 250 * Number(process.env.TIMES ?? 1),
  });
  for (const count of Object.values(decided)) expect(count).toBeGreaterThan(500);
});

test("a pattern whose backtracking is not proven quick gives up only on a text that takes it long", () => {
  const { find } = bytePattern(compilePattern("^(a+)+$"));
  const search = (text) => find(wordsOf(text), 0, 0, text.length);
  expect(search("a".repeat(100))).toBe(100);
  expect(search(`${"a".repeat(100)}b`)).toBe(UNDECIDED);
});
