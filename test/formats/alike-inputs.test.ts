// An input that is opened after others must give exactly what it gives alone.
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { AlikeInputs } from "../../src/formats/alike-inputs";
import { cellText } from "../../src/formats/batch";
import { sourceOf } from "../../src/formats/bytes/memory-source";
import type { InputOptions, OpenInput } from "../../src/formats/input";
import { openInput } from "../../src/formats/open-input";
import { declare, recordsOf } from "../support/read-input";

const SEED = Number(process.env.SEED ?? 18);
const TIMES = Number(process.env.TIMES ?? 1);

async function everything(opening: Promise<OpenInput>, moreFields: string[]) {
  const records: unknown[] = [];
  try {
    const input = await opening;
    const sampled = input.fields.map((_, field) => [...(input.sampledValues?.(field) ?? [])].map(String));
    for await (const batch of input.batches(moreFields)) {
      for (const [index, record] of recordsOf(batch).entries()) {
        const tags = [...batch.tags.subarray(index * batch.width, (index + 1) * batch.width)].map((tag) => tag & 7);
        const values = input.found.map(({ field, reader }) => {
          try {
            return field < 0 ? null : String(reader.read(cellText(batch, index * batch.width + field)));
          } catch (error) {
            return (error as Error).message;
          }
        });
        records.push({ record, late: batch.late.get(index), ...("cells" in record && { tags, values }) });
      }
    }
    const { traits, fields, layoutKey, complete, blank, headerLines, expectsPoint, detected, warnings, log } = input;
    const found = input.found.map(({ column, field, spelling }) => ({ column, field, spelling }));
    const { skipped, skippedLines, lastRecord } = log;
    const facts = { traits, fields, layoutKey, complete, blank, headerLines, expectsPoint, found, sampled };
    return { ...facts, detected: Object.entries(detected), warnings, skipped, skippedLines, lastRecord, records };
  } catch (error) {
    return { records, error: (error as Error).message };
  }
}

/** Returns how many of the files were spared their detection. */
async function expectAsAlone(
  files: Buffer[],
  options: Partial<InputOptions>,
  extension: string,
  more: string[][] = [],
) {
  const alike = new AlikeInputs();
  for (const [index, bytes] of files.entries()) {
    const named = { ...options, name: `${index}.${extension}` };
    const alone = await everything(openInput(sourceOf(Buffer.from(bytes)), named), more[index] ?? []);
    const after = await everything(openInput(bytes, named, alike), more[index] ?? []);
    if (JSON.stringify(after) !== JSON.stringify(alone)) expect(after).toEqual(alone);
  }
  return alike.spared;
}

const mostly = <T>(usual: fc.Arbitrary<T>, odd: fc.Arbitrary<T>, weight: number) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: odd, weight: 1 });
const oneOf = (...texts: string[]) => fc.constantFrom(...texts);

const ODD_CELLS = oneOf(
  ...["", " ", "NA", "-", "--", "---", "-999.9", "1.250", "1,250", "1.234,5", "1,234.5", "2,5", "2.5", "12%", "$3"],
  ...["007", " 7 ", "1e3", "01/02/2026", "13/02/2026", "02.03.26", "2026-1-2", "Total", "Note: all is well", "# a b"],
  ...[
    " gold",
    "'=1",
    "e\u0301",
    "größe",
    "K2",
    "a.b",
    "x,y",
    "ｎａｍｅ",
    "id",
    "name",
    "Price",
    "day",
    "extra",
    "a;b",
    "a|b",
    "a\tb",
  ],
  ...[";id;name;price;day;", "|id|name|price|day|extra|", '12" vinyl', '"Heroes"', 'a\\"b', "a\nb", "a,b,c\nd,e,f,g"],
);
const COLUMN_STYLES = [
  fc.constant(oneOf("1", "22", "-3")),
  fc.constant(oneOf("Ann", "Bo b", "Smith, J.", "Zoë")),
  fc.constantFrom(oneOf("1.5", "20.25", "3"), oneOf("1,5", "20,25"), oneOf("4", "5"), oneOf("1.234,50", "2,00")),
  fc.constantFrom(oneOf("2026-01-31", "2026-02-01"), oneOf("31.01.2026", "01.02.2026"), oneOf("1/2/2026", "1/13/2026")),
];
const HEADINGS = ["id", "name", "price", "day"];

const rows = fc
  .tuple(...COLUMN_STYLES, fc.constantFrom(4, 30, 1000))
  .chain(([id, name, price, day, weight]) =>
    fc.array(fc.tuple(...[id, name, price, day].map((usual) => mostly(usual, ODD_CELLS, weight))), { maxLength: 6 }),
  );

const OPTIONS = fc.record(
  {
    columns: fc.constantFrom(
      declare({ id: "integer", name: "string", price: "number", day: "date" }),
      declare({ id: "string", name: "any", price: "number", day: "datetime" }),
      declare({ name: "string", price: "integer", day: { type: "date", format: "dd.MM.yyyy" } }),
      declare({ id: "number", price: "number", extra: { type: "string", default: null } }),
      declare({ price: "number" }),
      declare({ name: "string" }),
      undefined,
      undefined,
    ),
    trim: mostly(fc.constant(undefined), fc.boolean(), 4),
    pad: mostly(fc.constant(undefined), fc.constant(true), 6),
    nulls: mostly(fc.constant(undefined), fc.constantFrom(["-999.9", "1.5"], ["NA"]), 6),
    decimalSeparator: mostly(fc.constant(undefined), fc.constantFrom(".", ","), 6),
    emptyRows: mostly(fc.constant(undefined), fc.constantFrom("keep", "skip"), 6),
  },
  { noNullPrototype: true },
) as fc.Arbitrary<Partial<InputOptions>>;

/** Lines to put among the records, each at some place. A comma stands for the delimiter. */
const insertions = (...lines: string[]) =>
  mostly(fc.constant([]), fc.array(fc.tuple(fc.nat(7), oneOf(...lines)), { maxLength: 2 }), 3);

function withInsertions(lines: string[], inserted: readonly (readonly [number, string])[]): string[] {
  for (const [place, line] of inserted) lines.splice(place, 0, line);
  return lines;
}

test("a CSV file gives what it gives alone", async () => {
  const file = fc.record({
    rows,
    quoting: mostly(fc.constant("needed"), oneOf("never", "all"), 5),
    inserted: insertions(
      ...["", ",,,", "---,---,---,---", "id,name,price,day", "name,id,price,day", "1,2", "1,2,3,4,", "1,2,3,4,5"],
      ...["a note", "# a b,c", "a,b,c,d,e,f", '1, "a,b",3', "no,unit,EUR,ISO", "7, name ,x,y", "a;b;c;d,e;f;g,h;i,j;k"],
      ...["Source: a long report,,,", "(3 rows)", "Total,,9.5,", '"open,1,2,3', "id;name;price;day;extra", "\x1a"],
    ),
    ending: mostly(fc.constant(true), fc.boolean(), 3),
    encoding: mostly(fc.constant("utf8"), oneOf("latin1", "utf16le"), 12),
    headings: mostly(fc.constant(undefined), fc.shuffledSubarray(HEADINGS, { minLength: 3 }), 15),
  });
  const series = fc.record({
    options: OPTIONS,
    delimiter: oneOf(",", ",", ";", "\t", "|", ", "),
    newline: oneOf("\n", "\r\n"),
    mark: oneOf("", "", "\ufeff"),
    header: fc.constantFrom(
      HEADINGS,
      ["ID", "Na me", "Price", "day"],
      ['"id"', '"name"', '"price"', '"day"'],
      ["K1", "name", "price", "größe"],
      ['"i d"', '"na me"', '"price"', '"d a y"'],
    ),
    extension: oneOf("csv", "tsv", "txt"),
    files: fc.array(file, { minLength: 8, maxLength: 8 }),
  });
  let spared = 0;
  const property = fc.asyncProperty(series, async ({ options, delimiter, newline, mark, header, extension, files }) => {
    const texts = files.map(({ rows, quoting, inserted, ending, encoding, headings = header }) => {
      const needsQuotes = (cell: string) => /["\n]/.test(cell) || cell.includes(delimiter[0]);
      const written = (cell: string) =>
        quoting === "all" || (quoting === "needed" && needsQuotes(cell)) ? `"${cell.replaceAll('"', '""')}"` : cell;
      const lines = withInsertions(
        rows.map((row) => row.map(written).join(delimiter)),
        inserted.map(([place, line]) => [place, line.replaceAll(",", delimiter)] as const),
      );
      const text = [headings.join(delimiter), ...lines].join(newline) + (ending ? newline : "");
      return Buffer.from(encoding === "latin1" ? text : mark + text, encoding as BufferEncoding);
    });
    const count = await expectAsAlone(texts, options, extension);
    spared += count;
  });
  await fc.assert(property, { seed: SEED, numRuns: 120 * TIMES });
  expect(spared).toBeGreaterThan(60);
});

test("a JSON file gives what it gives alone", async () => {
  const file = fc.record({
    rows,
    inserted: insertions(
      ...["", "{}", "7", '{"id":', '{"day":"2026-01-01","id":1}', '{"ID":1,"name":"x"}', '{"id":1,"ID":2}'],
      ...['{"id":1,"id":2}', '{"extra":"x"}', '{"other":[1, {"a":" b"}]}', '{"id":NaN,"name":[Infinity]}', "{ }{}"],
      ...['{"id":1,"name":{"a":" b"},"price":2.5,"day":null}', '{"id":1,\n"price":\n"1.250"}', '{"\\u0069d":1}'],
    ),
    omitted: mostly(fc.constant(-1), fc.nat(3), 8),
    repeats: fc.constantFrom(1, 1, 1, 12),
    more: mostly(fc.constant([]), fc.constantFrom(["other"], ["other", "more"]), 5),
    isLatin1: mostly(fc.constant(false), fc.constant(true), 15),
  });
  const series = fc.record({
    options: OPTIONS,
    arrangement: oneOf("lines", "lines", "array", "pretty", "envelope"),
    files: fc.array(file, { minLength: 8, maxLength: 8 }),
  });
  let spared = 0;
  const property = fc.asyncProperty(series, async ({ options, arrangement, files }) => {
    const texts = files.map(({ rows, inserted, omitted, repeats, isLatin1 }) => {
      const records = rows.map((row, index) => {
        const members = row.map((cell, field) => [HEADINGS[field], field === 0 && /^\d+$/.test(cell) ? +cell : cell]);
        const kept = members.filter((_, field) => index > 0 || field !== omitted);
        return JSON.stringify(Object.fromEntries(kept), undefined, arrangement === "pretty" ? 1 : undefined);
      });
      const lines = withInsertions(Array(repeats).fill(records).flat(), inserted);
      const array = `[${lines.join(",\n")}]`;
      const text = { array, envelope: `{"data":${array}}` }[arrangement] ?? `${lines.join("\n")}\n`;
      return Buffer.from(text, isLatin1 ? "latin1" : "utf8");
    });
    const path = arrangement === "envelope" ? "data" : undefined;
    const more = files.map((each) => [...each.more]);
    const count = await expectAsAlone(texts, { ...options, path }, "json", more);
    spared += count;
  });
  await fc.assert(property, { seed: SEED, numRuns: 60 * TIMES });
  expect(spared).toBeGreaterThan(30);
});

test("numbers and dates of any shape are spelt as they are alone", async () => {
  const digits = oneOf("", "0", "1", "01", "12", "13", "28", "29", "31", "250", "007", "2026", "0026");
  const mark = oneOf(".", ",", "/", "-", "");
  const shaped = fc.tuple(
    oneOf("", "", "-"),
    digits,
    mark,
    digits,
    mark,
    digits,
    oneOf("", "", "", " 10:30", " x", "."),
  );
  const cell = (...usual: string[]) =>
    mostly(
      oneOf(...usual),
      shaped.map((parts) => parts.join("")),
      12,
    );
  const row = fc.constantFrom(
    fc.tuple(
      cell("1,5", "1.250,75", "12.345.678,9", "7"),
      cell("13.01.2026", "31.04.2026", "1.2.2026", "28.02.2026 10:30"),
    ),
    fc.tuple(cell("1.5", "1,250.75", "-1,250.7500", ""), cell("1/13/2026", "2/30/2026", "1/2/2026", "NA")),
  );
  const files = row.chain((each) => fc.array(fc.array(each, { minLength: 1, maxLength: 3 }), { minLength: 12 }));
  const options = { columns: declare({ price: "number", day: "date" }) };
  let spared = 0;
  const property = fc.asyncProperty(files, oneOf(",", ";"), async (all, delimiter) => {
    const lineOf = (cells: string[]) => `${cells.map((text) => `"${text}"`).join(delimiter)}\n`;
    const texts = all.map((records) => Buffer.from([["price", "day"], ...records].map(lineOf).join("")));
    const count = await expectAsAlone(texts, options, "csv");
    spared += count;
  });
  await fc.assert(property, { seed: SEED, numRuns: 40 * TIMES });
  expect(spared).toBeGreaterThan(200);
});

const columns = declare({ id: "integer", name: "string", extra: { type: "string", default: null } });

test.each([
  ["a row that names more columns than the header", "id,name,c\nid,name,extra\n1,x,y\n"],
  ["the same in letters of full width", "id,name,c\nid,name,ｅｘｔｒａ\n1,x,y\n"],
  ["a header under another delimiter", "id,name,c\n1,x,;id;name;extra\n1;2;3;4,x,y\n"],
  ["a ruled line under the header", "id,name,c\n---,---,---\n1,x,y\n"],
  ["a note with all its fields", "id,name,c\n1,x,y\nSource: our own books,,\n"],
])("a file is not taken to be like the others with %s", async (_, text) => {
  const plain = "id,name,c\n1,x,y\n";
  const files = [plain, plain, plain, text].map((each) => Buffer.from(each));
  expect(await expectAsAlone(files, { columns }, "csv")).toBe(2);
});

test.each([
  ["a heading among the values", "a,b1\nx,1\ny,2\nz,3\nw,4\n a ,5\n"],
  ["values in the form of their heading", "a,b1\nx,c2\ny,d3\n"],
  ["units under the header", "a,b1\nx,kg\ny,2\nz,3\n"],
  ["a better table under another delimiter", `a,b1\n${"x;y;z, a;b;c;d\n".repeat(30)}`],
  ["a fuller row, once spaces are trimmed", 'a,b1\nx, "y\nz,w",v\n'],
])("without declared columns, a file is not taken to be like the others with %s", async (_, text) => {
  const plain = "a,b1\nx;y,1\ny,2\nz,3\n";
  const files = [plain, plain, plain, text].map((each) => Buffer.from(each));
  expect(await expectAsAlone(files, {}, "csv")).toBe(2);
});

test("a few bad records do not cost a file its likeness", async () => {
  const files = ["1,x,y", "2,x\n1,x,y", "2,x,y,z\n1,x,y", "two,x,y"].map((rows) => Buffer.from(`id,name,c\n${rows}\n`));
  expect(await expectAsAlone(files, { columns }, "csv")).toBe(3);
});

test("a gzipped file gives what it gives alone, whole or damaged", async () => {
  const [plain, zero] = [gzipSync("id,name,c\n1,x,y\n"), Buffer.alloc(1)];
  const others = [
    [plain, gzipSync("2,z,y\n")],
    [gzipSync(plain)],
    [plain, zero],
    [plain, zero, plain],
    [plain.subarray(0, -1)],
    [plain.subarray(0, 3)],
    [gzipSync(`id,name,c\n1,x,${"y".repeat(300_000)}\n`), gzipSync("2,z,y\n")],
  ];
  const files = [plain, plain, ...others.map((parts) => Buffer.concat(parts))];
  expect(await expectAsAlone(files, { columns }, "csv.gz")).toBe(4);
});
