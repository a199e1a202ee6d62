import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/command.js";
import { flat, loadingSet, priceOf, termPlan } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { openTab } from "./browser.js";
import {
  addressed,
  editedFile,
  editFile,
  field,
  fill,
  follow,
  giveKey,
  hasLoaded,
  isSound,
  openAs,
  press,
  row,
  shows,
  upload,
  useBrowser,
} from "./explorer.js";

const api = useServer();
const shared = useBrowser(api);
const TABLE = "age,qx\n60,0.011\n61,0.012\n62,0.013\n";
const isPublic = async (query) => !(await api.as(null).send(query)).errors;

beforeAll(async () => {
  await api.mutate("tablePublish", flat("basis", "0.004"));
  await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
  for (const key of ["live", "edited"])
    await api.mutate("productPublish", termPlan(key, "basis", "costs", { effectiveFrom: "2020-01-01" }));
});

test.for([
  ["tables", "tablePublish", (q) => flat("twice", q)],
  ["products&type=loadingSet", "loadingSetPublish", (share) => loadingSet("twice", share)],
  ["valuations&page=assumptions", "assumptionSetPublish", (interest) => ({ key: "twice", interest })],
])(
  "an actuary withdraws a version in %s, and the page stays on that version",
  async ([view, mutation, inputOf], { page }) => {
    for (const figure of ["0.01", "0.02"]) await api.mutate(mutation, inputOf(figure));
    await openAs(page, "ACTUARY", `/?view=${view}&key=twice`);
    await page.getByText("Withdraw this version").click();
    await field(page, "Why it is withdrawn").fill("A misprint");
    await press(page, "Withdraw version 2");
    await shows(page, "Version 2 was withdrawn by actuary");
    await isSound(page);
    expect([addressed(page).version, await page.getByText("Withdraw this version").count()]).toEqual(["2", 0]);
  },
);

test("an actuary makes a table confidential, and public again", async ({ page }) => {
  await api.mutate("tablePublish", flat("ours", "0.005"));
  await openAs(page, "ACTUARY", "/?view=tables&key=ours");
  for (const [summary, button, seen] of [
    ["Make it confidential", "Keep to staff", false],
    ["Make it public", "Show to everyone", true],
  ]) {
    await page.getByText(summary).click();
    await field(page, "Why its audience changes").fill("Decided");
    await press(page, button);
    await expect.poll(() => isPublic('{ table(key: "ours") { key } }')).toBe(seen);
  }
});

test("a copy gets a key of its own and today's date, and the list of products shows it at once", async ({ page }) => {
  await openAs(page, "ACTUARY", "/?view=products&key=live");
  await follow(page, "Edit a copy");
  const file = await editFile(page, (text) => text.replace("collection: 0.2", "collection: 0.5"));
  expect(file).toContain(new Date().toISOString().slice(0, 10));
  await shows(page, "800.00 EUR");
  await field(page, "Reason").fill("A copy");
  await press(page, "Publish");
  await page.locator(".index").getByText("live-copy", { exact: true }).waitFor();
  expect([(await priceOf(api, "live")).amount, (await priceOf(api, "live-copy")).amount]).toEqual(["500.00", "800.00"]);
});

test("a product's next version says what it replaces and from when, and can be hidden until then", async ({ page }) => {
  await openAs(page, "ACTUARY", "/?view=products&key=edited");
  await follow(page, "Write its next version");
  const from = (day) =>
    editFile(page, (text) =>
      text.replace(/effectiveFrom: .*/, `effectiveFrom: ${day}`).replace("collection: 0.2", "collection: 0.5"),
    );
  await from("2021-01-01");
  await shows(page, /From 2021-01-01, it replaces version 1.*That day has passed, so the version is backdated/);
  await field(page, "Reason").fill("Dearer");
  await press(page, "Publish");
  await isSound(page);
  expect((await priceOf(api, "edited")).amount).toBe("500.00");

  await from("2090-01-01");
  await shows(page, "From 2090-01-01, it replaces version 1");
  await field(page, "Before its first day").selectOption("Hide this version");
  await field(page, "Who may see its loadings").selectOption("Staff alone");
  await field(page, "Yes, store it as the next version of edited").check();
  await press(page, "Publish");
  await shows(page, "2090-01-01, and hidden until then");
  expect(await isPublic('{ product(key: "edited", version: 2) { key } }')).toBe(false);
  expect((await api.data('{ loadingSet(key: "edited-loadings") { audience } }')).loadingSet.audience).toBe("STAFF");
});

test("where approval is required, no form offers Publish, and an import is proposed", async () => {
  const strict = await serve({ DATABASE_URL: api.databaseUrl, REQUIRE_APPROVAL: "true" });
  const { page, close } = await openTab(shared.browser, strict.url);
  onTestFinished(() => close().then(strict.close));
  await openAs(page, "ACTUARY", "/?view=import");
  const offersOnlyProposing = async () => {
    await shows(page, "a second key or person must approve every new version");
    expect(await page.getByRole("button", { name: "Publish" }).count()).toBe(0);
  };
  await upload(page, "new.csv", TABLE);
  await offersOnlyProposing();
  await fill(page, { "Table key": "proposed", Reason: "A new table" });
  await press(page, "Propose");
  await shows(page, "Table proposed, version 1: new");
  for (const view of ["products&edit=", "valuations&page=assumptions"]) {
    await page.goto(`/?view=${view}`);
    await offersOnlyProposing();
  }
});

test("a form keeps its entries through a mistyped key, a key of another role and the right key", async ({ page }) => {
  await openAs(page, "AUDITOR", "/?view=valuations&page=assumptions");
  await fill(page, { Key: "kept", Interest: "0.03", Reason: "Typed once" });
  await field(page, "Step").selectOption("YEARLY");
  await press(page, "Publish");
  await field(page, "Access key").fill("graunt_mistyped");
  await press(page, "Use key");
  await page.getByRole("alert").waitFor();
  await giveKey(page, "READER");
  await field(page, "Key").waitFor({ state: "hidden" });
  await giveKey(page, "ACTUARY");
  await press(page, "Publish");
  await row(page, "Step Yearly");
  await row(page, /Typed once/);
});

test("an import keeps its form when an option changes, and when its file is mended on disk", async ({ page }) => {
  const path = join(scratch(), "mended.csv");
  writeFileSync(path, TABLE);
  await openAs(page, "ACTUARY", "/?view=import");
  await field(page, "Choose a file").setInputFiles(path);
  await fill(page, { "Table key": "mended", Title: "Our own", Reason: "First" });
  await page.getByText("Override how the file is read").click();
  await field(page, "Unit").selectOption("PERCENT");
  await shows(page, "0.00011 at 60");

  writeFileSync(path, TABLE.replace("0.011", "0.0105"));
  await press(page, "Publish");
  await shows(page, "mended.csv has changed since you chose it. Choose the file again.");
  await field(page, "Choose a file").setInputFiles(path);
  await shows(page, "0.000105 at 60");
  await press(page, "Publish");
  await page.getByRole("heading", { name: "Our own" }).waitFor();
  expect((await api.data('{ table(key: "mended") { cells { value } } }')).table.cells[0].value).toBe("0.000105");
});

test("a long plan file survives a key, a visit to another view and a reload", async ({ page }) => {
  await page.goto("/?view=products&edit=");
  const long = await editFile(page, (text) => `${text}${"# A remark that makes this file long.\n".repeat(3000)}`);
  await giveKey(page, "ACTUARY");
  await page.locator(".heat").waitFor();
  await follow(page, "Products");
  await follow(page, "Write a new plan");
  await page.reload();
  expect(await editedFile(page)).toBe(long);
  await press(page, "Start again");
  expect(await editedFile(page)).not.toContain("A remark");
});

test("the editor numbers its lines, marks a fault on its line with or without a key, and completes from the schema", async ({
  page,
}) => {
  const loaded = [];
  page.on("response", (response) => loaded.push(response));
  await page.goto("/?view=products");
  await hasLoaded(page);
  const scripts = await Promise.all(loaded.filter((each) => each.url().endsWith(".js")).map((each) => each.text()));
  expect(scripts.join()).not.toContain("cm-editor");

  await follow(page, "Write a new plan");
  await editFile(page, (text) => text.replace("minAge", "minAg").replace("pays: SURVIVAL", "pays: LIVING"));
  const marked = () =>
    page
      .locator(".cm-lintRange-error")
      .evaluateAll((all) => [...new Set(all.map((each) => each.closest(".cm-line").textContent.trim()))]);
  const faulty = ["minAg: 20", "- { key: maturity, pays: LIVING }"];
  await expect.poll(marked).toEqual(faulty);
  await giveKey(page, "ACTUARY");
  await shows(page, "Line 12: planTerms.minAg is not a field");
  await expect.poll(marked).toEqual(faulty);
  await page.locator(".cm-lineNumbers").getByText("12", { exact: true }).waitFor();
  await isSound(page);

  const complete = async (typed, offered) => {
    await page.keyboard.type(typed);
    await page.keyboard.press("Control+Space");
    await page.getByRole("option", { name: offered, exact: true }).click();
  };
  await editFile(page, (text) => text.replace("minAg", "minAge").replace("LIVING }\n", "SURVIVAL }\n  "));
  await complete("ageR", "ageRule");
  await complete("", "NEAREST_BIRTHDAY");
  await page.locator(".heat").waitFor();
  expect([await editedFile(page), await marked()]).toEqual([
    expect.stringMatching(/\n {2}ageRule: NEAREST_BIRTHDAY$/),
    [],
  ]);
});

test("the editor opens a file as Windows saves it", async ({ page }) => {
  await page.goto("/?view=products&edit=");
  for (const [title, encoding, mark] of [
    ["Prämie", "utf16le", "\ufeff"],
    ["Décès", "utf8", "\ufeff"],
    ["Año", "latin1", ""],
  ]) {
    const buffer = Buffer.from(`${mark}key: opened\r\ntitle: ${title}\r\n`, encoding);
    await field(page, "Open a file").setInputFiles({ name: "plan.yaml", mimeType: "text/plain", buffer });
    await shows(page, title);
    expect(await editedFile(page)).toBe(`key: opened\ntitle: ${title}\n`);
  }
});
