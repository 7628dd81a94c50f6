// Uses the playground in Chromium, as an analyst would.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { startPlayground } from "../support/playground.mjs";
import { assertAccessible, launchChromium, picture } from "./chromium.mjs";
import { orders } from "./orders.mjs";

const root = resolve(import.meta.dirname, "../..");
const COMMAND = [process.execPath, join(root, "dist/cli.js")];
const ORDERS = readFileSync(join(root, "pipelines/orders/orders.yml"), "utf8");
const ON_JANUARY = ["orders.yml", "--input", "january.csv"];
let browser;

before(async () => {
  browser = await launchChromium();
});
after(() => browser?.close());

/** Opens the sample pipeline, with these files over it. The test fails if the page logs, or asks another server. */
async function open(t, files = {}, args = ON_JANUARY) {
  const folder = mkdtempSync(join(tmpdir(), "rulepipe-browser-"));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  cpSync(join(root, "pipelines/orders"), folder, { recursive: true });
  for (const [name, text] of Object.entries({ "january.csv": orders(25_000), ...files })) write(name, text);
  const playground = await startPlayground(COMMAND, folder, args);
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  page.setDefaultTimeout(60_000);
  const events = [];
  const { origin } = new URL(playground.address);
  page.on("request", (request) => request.url().startsWith(origin) || events.push(request.url()));
  page.on("console", (message) => message.text().includes("ERR_CONNECTION") || events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.stack));
  page.on("dialog", (dialog) => (dialog.type() === "beforeunload" || events.push(dialog.message())) && dialog.accept());
  t.after(async () => {
    await page.close();
    await playground.stop();
    rmSync(folder, { recursive: true, force: true });
    assert.deepEqual(events, []);
  });
  await page.goto(playground.address);
  return {
    page,
    playground,
    folder,
    write,
    read: (name) => readFileSync(join(folder, name), "utf8"),
    rulepipe: (...more) => spawnSync(COMMAND[0], [COMMAND[1], ...more], { cwd: folder, encoding: "utf8" }),
    see: (selector, hasText) => page.locator(selector, { hasText }).first().waitFor(),
    press: (name) => page.getByRole("button", { name, exact: typeof name === "string" }).click(),
    async typeAfter(line, text) {
      await page.locator(".cm-line", { hasText: line }).click();
      await page.keyboard.press("End");
      await page.keyboard.type(text);
    },
  };
}

test("mend a finding, edit a table's cell, see the totals change, save, and find the file right", async (t) => {
  const { page, see, press, read, write, rulepipe, folder } = await open(t, {
    "orders.yml": ORDERS.replace("gross: quantity * unit_price", "gross: quantity * unit_pric"),
  });
  await see(".findings h2", "1 error");
  await assertAccessible(page);
  await press(/Unknown name unit_pric/);
  await see(".cm-lintRange-error", "unit_pric");
  await page.keyboard.press("End");
  await page.keyboard.type("e");
  await see(".findings h2", "No findings");
  await see(".data", "Sample: the first 10,000 records of january.csv");
  await page.keyboard.press("Control+s");
  await see("[role=status]", "Saved orders.yml");
  assert.equal(read("orders.yml"), ORDERS);

  // The command itself says what the totals must be.
  const changed = ORDERS.replace("| 0.15     |", "| 0.2      |");
  write("changed.yml", changed);
  write("sample.csv", orders(10_000));
  const diff = JSON.parse(rulepipe("diff", "orders.yml", "changed.yml", "--input", "sample.csv", "--json").stdout);
  const { total } = diff.columns.find(({ column }) => column === "total");
  const [before, after] = [total.old, total.new].map((sum) => sum.replace(/\B(?=(\d{3})+\.)/g, ","));
  await see(".records tfoot", before);

  await press(/^discount decide/);
  await see(".hits", String(diff.old.tableHits.discount[0]));
  await page.getByLabel("Rule 1, discount").fill("0.2");
  await see("#tab-changes", String(diff.changed));
  await see("#tab-tests", "1 failing");
  await assertAccessible(page);
  await picture(page, "playground.png");
  await press(/^output/);
  await see(".records tfoot", after);
  await page.getByRole("tab", { name: /Changes/ }).click();
  await see(".sum", `${before} → ${after}`);
  await assertAccessible(page);

  assert.equal(read("orders.yml"), ORDERS);
  await press("Save");
  await see("[role=status]", "Saved orders.yml");
  assert.equal(read("orders.yml"), changed);
  assert.equal(existsSync(join(folder, "data/priced")), false);
});

test("from the keyboard: a step, its rejects, a record's explanation, and a test case", async (t) => {
  const { page, see, read, rulepipe } = await open(t);
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  const tabTo = async (pattern) => {
    const focused = () => page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.innerText");
    for (let left = 30; !pattern.test(await focused()) || left === 30; left--) {
      assert.ok(left > 0, `Tab does not reach ${pattern}`);
      await keys("Tab");
    }
  };
  await see(".records", "A-1001");
  await tabTo(/^output/);
  await keys("ArrowUp", "ArrowUp", "ArrowUp");
  await see(".records th.marked", "vat_rate new");
  await tabTo(/^554 rejected/);
  await keys("Enter");
  await see(".reason", 'vat-rates.csv has no row with code = "CH"');
  await tabTo(/^Explain line 2$/);
  await keys("ArrowDown");
  await see(".explanation h2", "Record 3, on line 4");
  await see(".decision .fired", '"gold"');
  await see(".ending", 'rejected by "VAT rate"');
  await page.emulateMedia({ colorScheme: "dark" });
  assert.equal(await page.evaluate("getComputedStyle(document.body).backgroundColor"), "rgb(18, 22, 29)");
  await assertAccessible(page);
  await picture(page, "playground-dark.png");

  await tabTo(/^Keep as a test case/);
  await keys("Enter");
  await see("[role=status]", "Added line 4 of january.csv to orders.test.yml");
  await see("#tab-tests", "9 passing");
  assert.ok(read("orders.test.yml").startsWith(readFileSync(join(root, "pipelines/orders/orders.test.yml"), "utf8")));
  assert.match(read("orders.test.yml"), /line 4 of january.csv.*country: CH.*rejected: \{ step: VAT rate/s);
  assert.equal(rulepipe("test", "orders.yml").status, 0);

  await page.setViewportSize({ width: 390, height: 800 });
  await assertAccessible(page);
  await picture(page, "playground-narrow.png");
  await keys("Escape");
  assert.equal(await page.evaluate("document.activeElement.ariaLabel"), "Explain line 4");
});

test("keys, columns and functions are completed", async (t) => {
  const { page, see, typeAfter } = await open(t);
  const accept = async (label) => {
    await see(".cm-tooltip-autocomplete [aria-selected]", label);
    // The editor ignores a key that comes as the list opens.
    await page.waitForTimeout(150);
    await page.keyboard.press("Tab");
  };
  await see("#tab-tests", "passing");
  await typeAfter("gross: quantity * unit_price", "\n");
  await page.keyboard.type("whole: round half u");
  await accept("round half up");
  await page.keyboard.type("unit_p");
  await accept("unit_price");
  await page.keyboard.type(", 0)");
  await see(".cm-line", /^ {6}whole: round half up\(unit_price, 0\)$/);
  await typeAfter("assert: unit_price", "\n");
  await page.keyboard.type("dial");
  await accept("dialect");
  await accept(/edgerules|feel/);
  await see(".cm-line", /^ {4}dialect: (edgerules|feel)$/);
});

test("a CSV table shows its overlaps and gaps, and keeps its form through edits", async (t) => {
  const table = '\ufeffQuantity;band;# why\r\n< 5;"""few""";\r\n[3..10];"""some""";"a; b"\r\n> 20;"""many""";\r\n';
  const pipeline = `name: bands
input: { columns: { quantity: { type: integer, required: true } } }
steps: [{ name: size, decide: { file: bands.csv, outputs: [band] } }]
rejects: { limit: unlimited }
`;
  const { page, see, press, read } = await open(t, { "orders.yml": pipeline, "bands.csv": table });
  await press(/^size/);
  await see(".remarked", "Rules 1 and 2 both match Quantity = 3");
  await see(".remarked", "No rule matches Quantity = 11");
  await see(".hits", "never");
  assert.equal(await page.locator(".flagged-bad").count(), 2);
  await assertAccessible(page);
  await picture(page, "playground-table.png");

  await page.getByLabel("Rule 2, Quantity").fill("");
  await page.keyboard.type("[5..10]");
  await press("Add a rule");
  await see("input:focus[aria-label='Rule 4, Quantity']");
  await page.keyboard.type("(10..20]");
  await page.keyboard.press("Tab");
  await page.keyboard.type('"a dozen"');
  await page.keyboard.press("Alt+ArrowUp");
  await see("input:focus[aria-label='Rule 3, band']");
  await see(".findings h2", "No findings");
  await see(".records", "a dozen");
  await press("Remove rule 4");
  await press("Save");
  await see("[role=status]", "Saved bands.csv");
  assert.equal(read("bands.csv"), table.replace("[3..", "[5..").replace('> 20;"""many"""', '(10..20];"""a dozen"""'));
});

test("a change on disk is picked up, and never overwritten unseen", async (t) => {
  const { page, see, press, read, write, typeAfter } = await open(t);
  await see(".records", "A-1001");
  const first = ORDERS.replace("live orders", "open orders");
  write("orders.yml", first);
  await see(".steps", "open orders");

  await typeAfter("name: orders", " # mine");
  const second = first.replace("25%", "30%");
  write("orders.yml", second);
  await press("Save");
  await see(".conflict ins", "limit: 30%");
  await see("[role=alert]", "Nothing was saved");
  assert.equal(read("orders.yml"), second);
  await assertAccessible(page);
  await press("Keep both changes");
  await press("Save");
  await see("[role=status]", /^Saved /);
  assert.equal(read("orders.yml"), second.replace("name: orders", "name: orders # mine"));
});

test("a broken or slow rule, a reload and a stopped command lose nothing", async (t) => {
  const { page, see, press, read, typeAfter, playground } = await open(t);
  await see(".records", "A-1001");
  await typeAfter("gross: quantity * unit_price", " + (");
  await see(".notice", "This is the last version that ran");
  await press(/^live orders/);
  await see(".heading", "quantity > 0");

  await typeAfter("gross: quantity * unit_price", "count(for i in 1..(20000 + quantity) return string(i)))");
  await press("Save");
  await see("[role=status]", /^Saved /);
  assert.match(read("orders.yml"), /return string\(i\)/);
  await see(".data", "the rules are slow");

  await typeAfter("gross: quantity * unit_price", " # unsaved");
  await page.reload();
  await see(".cm-line", "# unsaved");
  await playground.stop();
  await see("[role=alert]", "command has stopped");
  await see(".cm-line", "# unsaved");
});

test("given a data file it starts from init, and markup in the data stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)><script>alert(2)</script>";
  const { page, see, press, rulepipe, folder } = await open(t, { "notes.csv": `id,<b>note\n1,${markup}\n` }, [
    "notes.csv",
  ]);
  await see(".data", "All 1 record of notes.csv");
  await page.locator(".records td", { hasText: markup }).click();
  await see(".values", markup);
  assert.equal(await page.locator("main img:not(.cm-widgetBuffer), main script, .records b").count(), 0);
  assert.equal(existsSync(join(folder, "notes.yml")), false);
  await press("Save");
  await see("[role=status]", "Saved notes.yml");
  assert.equal(rulepipe("run", "notes.yml").status, 0);
});
