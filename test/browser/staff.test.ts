import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { checkProof } from "../../src/audit/record-proof.js";
import { builtOn, flat, keyed, loadingSet, priceOf, record, termPlan } from "../support/review.js";
import { useServer } from "../support/server.js";
import { valuing } from "../support/valuation.js";
import {
  editedFile,
  editFile,
  field,
  follow,
  giveKey,
  isSound,
  openAs,
  press,
  row,
  saved,
  savedTable,
  section,
  shows,
  useBrowser,
} from "./explorer.js";

const api = useServer();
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
  await follow(page, "Write its next version");
  await giveKey(page, "ACTUARY");
  await shows(page, "500.00 EUR");
  const text = await editedFile(page);
  await editFile(page, () => text.replace("minAge", "minAg"));
  await page
    .getByRole("alert")
    .getByText(/Line \d+: .*Did you mean minAge/)
    .waitFor();
  expect(await page.locator(".heat").count()).toBe(0);

  await editFile(page, () => text.replace(/(instalment:.*?collection: )"?0.2"?/s, "$10.5"));
  await shows(page, "800.00 EUR");
  await page.reload();
  await page.locator(".heat .chosen").getByText("800.00").waitFor();
  await page.getByRole("img", { name: /Just before each year's premium/ }).waitFor();
  await isSound(page);
  await field(page, "Reason").fill("Dearer collection");
  await field(page, "Yes, store it as the next version of term").check();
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
    .getByRole("row", { name: /Loadings/ })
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
  await giveKey(page, "ACTUARY");
  await page.getByRole("row", { name: "Instalment › Collection 0.2 0.3" }).waitFor();
  await field(page, "Reason").fill("Too dear");
  await press(page, "Reject");
  await shows(page, /by actuary.*Too dear/);
});

test("a quote is recorded, found from the table behind its table, proved, and its table withdrawn", async ({
  page,
}) => {
  await api.mutate("tablePublish", flat("root", "0.002"));
  await api.mutate("tableBuildPublish", builtOn("child", "root"));
  await api.mutate("productPublish", termPlan("derived", "child", "costs"));
  await page.goto(`/?view=audit&receipt=${(await priceOf(api, "derived")).receipt}`);
  await press(page, "Enter a key");
  await giveKey(page, "QUOTER");
  await field(page, "Policy number").fill("D-7");
  await press(page, "Record");
  await shows(page, "Recorded as");

  await page.goto("/?view=audit&type=table&key=root");
  await giveKey(page, "AUDITOR");
  await section(page, "Tables built from it").getByRole("link", { name: "child" }).waitFor();
  const { name, path } = await saved(
    page,
    page.getByRole("row", { name: /D-7/ }).getByRole("link", { name: "Download" }),
  );
  expect(name).toBe("D-7.proof.json");
  const { checkpoint } = await api.data("{ checkpoint { verifierKey } }");
  const { records } = await checkProof(JSON.parse(readFileSync(path, "utf8")), [checkpoint.verifierKey]);
  expect(records).toMatchObject([{ reference: "D-7", replay: { matches: true } }]);

  await press(page, "Forget key");
  await openAs(page, "ACTUARY", "/?view=tables&key=root");
  await page.getByText("Withdraw this version").click();
  await field(page, "Why it is withdrawn").fill("A misprint");
  await press(page, "Withdraw version 1");
  await shows(page, /withdrawn by actuary.*A misprint/);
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
  await giveKey(page, "AUDITOR");
  await shows(page, "2 records");
  expect(await page.getByRole("row", { name: /A-2/ }).innerText()).toMatch(/audited, version 1\s+500\.00\s+EUR/);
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

test("“Who used” counts every policy, and saves those of all its pages", async ({ page }) => {
  await api.mutate("tablePublish", flat("popular", "0.003"));
  await api.mutate("productPublish", termPlan("popular", "popular", "costs"));
  const references = Array.from({ length: 30 }, (_, index) => `W-${index + 1}`);
  for (const reference of references) await record(api, "popular", reference);
  await openAs(page, "AUDITOR", "/?view=audit&type=table&key=popular");
  await shows(page, "30 records, oldest first. This page shows 25 of them.");
  const { rows } = await savedTable(page, section(page, "Who used"), "Save all pages");
  expect(rows.map((each) => each.Reference)).toEqual(references);
  expect(rows[0]).toMatchObject({ Currency: "EUR", Basis: expect.stringContaining("popular") });
  expect(rows[0].Receipt).toMatch(/^g[12]\./);
  expect(Number(rows[0].Headline)).toBe(300 / 0.8);
  await follow(page, "Next page");
  await row(page, /W-30/);
});

test("“Who used” a table lists its books too", async ({ page }) => {
  await api.mutate("tablePublish", flat("booked", "0.003"));
  await api.mutate("productPublish", termPlan("booked", "booked", "costs"));
  const file = "id,age,term,amount,monthsInForce\nB-1,40,10,100000,12";
  await valuing(api).book("old-business", file, { product: { key: "booked" } });
  await openAs(page, "AUDITOR", "/?view=audit&type=table&key=booked");
  await section(page, "Books and valuations on it")
    .getByRole("link", { name: /old-business/ })
    .waitFor();
});
