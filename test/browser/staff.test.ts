import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { checkProof } from "../../src/audit/record-proof.js";
import { packagePath } from "../../src/package.js";
import { builtOn, flat, keyed, loadingSet, priceOf, record, termPlan } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { valuing } from "../support/valuation.js";
import { field, giveKey, isSound, press, saved, section, shows, useBrowser } from "./explorer.js";

const api = useServer({ VALUATION_THREADS: "0" });
useBrowser(api);
const staff = {};

beforeAll(async () => {
  staff.reviewer = await keyed(api, "reviewer", "ACTUARY");
  await api.mutate("tablePublish", flat("basis", "0.004"));
  await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
  await api.mutate("productPublish", termPlan("term", "basis", "costs"));
  await record(api, "term", "T-1");
});

test("a plan is edited beside its rate card, proposed, and approved by another key", async ({ page }) => {
  await page.goto("/?view=products&key=term");
  await page.getByRole("link", { name: "Edit a copy" }).click();
  await giveKey(page);
  await shows(page, "500.00 EUR");
  const file = field(page, "Product file");
  const text = await file.inputValue();
  await file.fill(text.replace("minAge", "minAg"));
  await page
    .getByRole("alert")
    .getByText(/Line \d+: .*Did you mean minAge/)
    .waitFor();
  expect(await page.locator(".heat").count()).toBe(0);

  await file.fill(text.replace(/(instalment:.*?collection: )"?0.2"?/s, "$10.5"));
  await shows(page, "800.00 EUR");
  await page.reload();
  await page.locator(".heat .chosen").getByText("800.00").waitFor();
  await page.getByRole("img", { name: /Just before each year's premium/ }).waitFor();
  await isSound(page);
  await field(page, "Reason").fill("Dearer collection");
  await press(page, "Propose");

  await page.getByRole("heading", { name: "Dearer collection" }).waitFor();
  await section(page, "Prices of term").getByRole("cell", { name: "+60.0%" }).first().waitFor();
  await page.getByRole("row", { name: "T-1 500.00 800.00 +60.0%" }).waitFor();
  await field(page, "Reason").fill("My own");
  await press(page, "Approve");
  await shows(page, "approved by another key");
  await isSound(page);
  expect((await priceOf(api, "term")).amount).toBe("500.00");
  await giveKey(page, staff.reviewer.secret);
  await field(page, "Reason").fill("Checked");
  await press(page, "Approve");
  await shows(page, "by reviewer");
  expect((await priceOf(api, "term")).amount).toBe("800.00");

  await page.goto("/?view=products&key=term");
  await section(page, "Differences from version 1")
    .getByRole("row", { name: /loadings/ })
    .waitFor();
  await section(page, "Basis")
    .getByRole("link", { name: /loadings/i })
    .click();
  await page.getByRole("row", { name: "Collection 0 0.5" }).waitFor();
  await isSound(page);
});

test("a proposal is rejected", async ({ page }) => {
  const { id } = await api.mutate(
    "proposalCreate",
    { changes: [{ loadingSetPublish: loadingSet("costs", "0.3") }] },
    "id",
  );
  await page.goto(`/?view=proposals&id=${id}`);
  await giveKey(page);
  await page.getByRole("row", { name: "instalment.collection 0.2 0.3" }).waitFor();
  await field(page, "Reason").fill("Too dear");
  await press(page, "Reject");
  await shows(page, /by ADMIN_KEY.*Too dear/);
});

test("assumptions are written, a book is uploaded and followed to its charts, and a policy's profit is tested", async ({
  page,
}) => {
  await page.goto("/?view=valuations&page=assumptions");
  await giveKey(page);
  for (const [label, value] of Object.entries({
    Key: "best",
    Interest: "0",
    "Mortality factor": "0.5",
    "Commission by year": "0.5 0.1",
    Reason: "First",
  }))
    await field(page, label).fill(value);
  await press(page, "Publish");
  await page.getByRole("row", { name: "Commission 0.5, 0.1" }).waitFor();
  await isSound(page);

  await page.getByRole("link", { name: "Runs" }).click();
  const book = readFileSync(packagePath("examples/made-up-book.csv"), "utf8");
  const upload = (text) =>
    field(page, "CSV file or workbook").setInputFiles({
      name: "book.csv",
      mimeType: "text/csv",
      buffer: Buffer.from(text),
    });
  await upload(book.replace("P-0002", "P-0001"));
  await field(page, "Store it under the key").fill("book");
  for (const name of ["Life capital", "Mortality +10%"]) await page.getByLabel(name).check();
  await press(page, "Value");
  await shows(page, "Row 3: Its id");
  await upload(book);
  await press(page, "Value");
  await page.getByRole("progressbar", { name: "Progress" }).waitFor();
  await isSound(page);

  const worker = await serve({ DATABASE_URL: api.databaseUrl });
  const { presentValues } = await valuing(api).ended(
    new URL(page.url()).searchParams.get("id"),
    "presentValues { net(round: 2) }",
  );
  await worker.close();
  expect((await page.locator(".headline").textContent()).replaceAll(",", "").replace("−", "-")).toBe(presentValues.net);
  await page.getByRole("img", { name: /Each year's flows/ }).waitFor();
  expect(await page.locator(".bars li").count()).toBe(1 + 7);
  await field(page, "By the column").selectOption("channel");
  await page.getByRole("cell", { name: "broker" }).waitFor();
  expect(readFileSync((await saved(page, page.getByRole("link", { name: "Each policy" }))).path, "utf8")).toContain(
    "P-0060",
  );
  await isSound(page);

  // The first year: 500 less half in commission, and claims of 0.002 · 100,000.
  await page.goto("/?view=valuations&page=profit&product=term&instalment=500&reserves=NONE");
  await page.getByRole("row", { name: /^1 50.00 50.00/ }).waitFor();
  await page.getByRole("img", { name: /Each year's profit/ }).waitFor();
  await shows(page, "No reserves are held");
  await isSound(page);
  await page.goto("/?view=valuations&page=profit&product=term");
  await page.getByRole("img", { name: /Each year's profit/ }).waitFor();
  expect(await page.getByLabel("Reserves", { exact: true }).inputValue()).toBe("NET");
  expect(await page.getByText("No reserves are held").count()).toBe(0);
});

test("a run is cancelled", async ({ page }) => {
  const { book, start } = valuing(api);
  await api.mutate("assumptionSetPublish", { key: "plain", interest: 0 });
  await book("one", [{ age: 40, term: 10, amount: 1000, monthsInForce: 0 }], { product: { key: "term" } });
  await page.goto(`/?view=valuations&id=${await start("one", "plain")}`);
  await giveKey(page);
  await press(page, "Cancel");
  await shows(page, "Cancelled");
});

test("a quote is recorded, found from the table behind its table, proved, and its table withdrawn", async ({
  page,
}) => {
  await api.mutate("tablePublish", flat("root", "0.002"));
  await api.mutate("tableBuildPublish", builtOn("child", "root"));
  await api.mutate("productPublish", termPlan("derived", "child", "costs"));
  await page.goto(`/?view=audit&receipt=${(await priceOf(api, "derived")).receipt}`);
  await press(page, "Enter a key");
  await giveKey(page);
  await field(page, "Policy number").fill("D-7");
  await press(page, "Record");
  await shows(page, "Recorded as");

  await page.goto("/?view=audit&type=table&key=root&version=1");
  await section(page, "Tables built from it").getByRole("link", { name: "child" }).waitFor();
  const { path } = await saved(page, page.getByRole("row", { name: /D-7/ }).getByRole("link", { name: "Download" }));
  const { checkpoint } = await api.data("{ checkpoint { verifierKey } }");
  const { records } = await checkProof(JSON.parse(readFileSync(path, "utf8")), [checkpoint.verifierKey]);
  expect(records).toMatchObject([{ reference: "D-7", replay: { matches: true } }]);

  await page.getByText("Withdraw this version").click();
  await field(page, "Why it is withdrawn").fill("A misprint");
  await press(page, "Withdraw version 1");
  await shows(page, /Withdrawn by ADMIN_KEY.*A misprint/);
  await isSound(page);
  expect((await priceOf(api, "derived")).code).toBe("CONFLICT");
});

test("an auditor filters and counts records, saves them, filters the log, and sees who approved a version", async ({
  page,
}) => {
  const changes = [{ productPublish: termPlan("audited", "basis", "costs") }];
  await staff.reviewer.mutate("proposalApprove", { id: (await api.mutate("proposalCreate", { changes }, "id")).id });
  for (const reference of ["A-1", "A-2"]) await record(api, "audited", reference);
  await page.goto("/?view=audit");
  await field(page, "Product's key").fill("audited");
  await field(page, "Sold").selectOption("On tariff");
  await press(page, "Look up");
  await giveKey(page);
  await shows(page, "2 records");
  expect(await page.getByRole("row", { name: /A-2/ }).innerText()).toMatch(/audited, version 1\s+500\.00 EUR/);
  await isSound(page);
  const { name, path } = await saved(page, page.getByRole("link", { name: "All pages as CSV" }));
  const references = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(",")[2]);
  expect([name, ...references]).toEqual(["records.csv", "reference", "A-1", "A-2"]);

  await page.getByRole("link", { name: "audited, version 1" }).first().click();
  await page.getByRole("cell", { name: "reviewer", exact: true }).waitFor();

  await page.goto("/?view=audit&log=1");
  await page.getByRole("cell", { name: "A-2", exact: true }).waitFor();
  await page.getByLabel("Key's name").fill("reviewer");
  await press(page, "Filter");
  await page.getByRole("cell", { name: "A-2", exact: true }).waitFor({ state: "detached" });
  await page.getByRole("cell", { name: "proposal.approve" }).first().waitFor();
  await isSound(page);
});

test("a visitor gets the price and the tariff of a product whose basis is for staff", async ({ page }) => {
  await api.mutate("tablePublish", flat("hidden", "0.008", { audience: "STAFF" }));
  await api.mutate("productPublish", termPlan("sealed", "hidden", "costs"));
  await page.goto("/?view=price&product=sealed");
  await shows(page, "1,000.00 EUR");
  await shows(page, "for staff alone");
  await page.locator(".heat").waitFor();
  await isSound(page);
  expect(await page.getByLabel("Access key").count()).toBe(0);
});

test("a book's questions are answered at once, its totals are shown, and its mapping is used again", async ({
  page,
}) => {
  await api.mutate("assumptionSetPublish", { key: "for-checking", interest: "0.02" });
  const text = "Plan,Gender,Issue age,Term,Sum assured,premium_mth,pols_if\nTerm life,M,40,20,100000,15,3\n";
  const open = async () => {
    await page.goto("/?view=valuations");
    await page
      .getByLabel("CSV file or workbook")
      .setInputFiles({ name: "q4.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
    await field(page, "Store it under the key").fill("checked");
    await page.getByText("How the file is read").click();
  };
  const totals = page.getByRole("row", { name: "example-term 1 0 0 3 300,000.00 45.00 540.00" });
  await page.goto("/?view=valuations");
  await giveKey(page);
  await open();
  await press(page, "Check the file");
  await page.getByLabel('"premium_mth" may be meant as instalment').waitFor();
  await isSound(page);
  await press(page, "Check the file");
  await totals.waitFor();
  await isSound(page);
  const mapping = await saved(page, page.getByRole("button", { name: "Save this mapping" }));

  await open();
  await page.getByLabel("Use a saved mapping").setInputFiles(mapping.path);
  await expect.poll(() => page.getByLabel("Columns", { exact: true }).inputValue()).toContain("count=pols_if");
  await press(page, "Check the file");
  await totals.waitFor();
  expect(await api.sql("SELECT key FROM version WHERE key = 'checked'")).toEqual([]);
});
