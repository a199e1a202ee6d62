import { expect, test } from "vitest";
import { useServer } from "../support/server.js";
import { seriousFindings } from "./browser.js";
import { follow, giveKey, isSound, keyOf, openAs, press, row, shows, useBrowser } from "./explorer.js";

const api = useServer();
useBrowser(api);

const run = (page) => page.locator(".graphiql-execute-button").click();
const answers = (page, text) => expect.poll(() => page.locator(".result-window").innerText()).toContain(text);
const tab = (page, name) => page.locator(".graphiql-tab-button", { hasText: new RegExp(`^${name}$`) });

async function openedFrom(page) {
  const [opened] = await Promise.all([page.context().waitForEvent("page"), follow(page, "Open in GraphiQL")]);
  await opened.locator(".graphiql-execute-button").waitFor();
  return opened;
}

test("GraphiQL opens on its examples, and answers 7925.53", async ({ page }) => {
  await page.goto("/graphql");
  await page.locator(".graphiql-execute-button").click();
  await shows(page, "7925.53");
  expect(await page.locator(".graphiql-tab-button").allTextContents()).toEqual([
    "Quote",
    "Table",
    "Life",
    "Tariff",
    "Reserves",
    "Plan",
    "Audit",
    "Valuation",
  ]);
  expect(await seriousFindings(page)).toEqual([]);
});

test("GraphiQL's tabs stay where they are as they are pressed", async ({ page }) => {
  await page.goto("/graphql");
  const tabs = page.locator(".graphiql-tab-button");
  await tabs.nth(4).waitFor();
  const places = () => tabs.evaluateAll((all) => all.map((tab) => Math.round(tab.getBoundingClientRect().x)));
  await page.evaluate(() => document.fonts.ready);
  const before = await places();
  for (const index of [3, 1, 4, 0]) {
    await tabs.nth(index).hover();
    await page.mouse.down();
    await page.waitForTimeout(300);
    expect(await places()).toEqual(before);
    await page.mouse.up();
    await expect.poll(() => tabs.nth(index).getAttribute("aria-current")).toBe("true");
    expect(await places()).toEqual(before);
  }
});

test("“Open in GraphiQL” carries a view's query and variables, also on a second visit", async ({ page }) => {
  for (const [sumInsured, amount] of [
    [2_000_000, "15851.06"],
    [1_000_000, "7925.53"],
  ]) {
    await page.goto(`/?view=price&sumInsured=${sumInsured}`);
    await page.goto(await page.getByRole("link", { name: "Open in GraphiQL" }).first().getAttribute("href"));
    await shows(page, "ProductPrice");
    await page.locator(".graphiql-execute-button").click();
    await shows(page, amount);
  }
});

test("in a new browser, the query gets a tab of its own, which keeps its variables as they were last edited", async ({
  page,
}) => {
  await page.goto("/?view=price&sumInsured=2000000");
  await shows(page, "15,851.06");
  const graphiql = await openedFrom(page);
  await tab(graphiql, "Quote").click();
  await run(graphiql);
  await answers(graphiql, "7925.53");
  await tab(graphiql, "ProductPrice").click();
  await run(graphiql);
  await answers(graphiql, "15851.06");

  const policy = { sex: "MALE", age: 40, sumInsured: 1000000, premiumTerm: 20, frequency: 12 };
  await graphiql.locator(".graphiql-editor-tool .view-line", { hasText: "product" }).click();
  await graphiql.keyboard.press("Control+a");
  await graphiql.keyboard.insertText(JSON.stringify({ product: { key: "vitality" }, answers: policy }));
  // The editor has closed the quotes and braces a second time.
  await graphiql.keyboard.press("Control+Shift+End");
  await graphiql.keyboard.press("Delete");
  await expect.poll(() => graphiql.evaluate('localStorage["graphiql:tabState"]')).not.toContain("2000000");
  await graphiql.reload();
  await run(graphiql);
  await answers(graphiql, "7925.53");
  expect(await tab(graphiql, "ProductPrice").getAttribute("aria-current")).toBe("true");
  expect(await graphiql.locator(".graphiql-tab-button").count()).toBe(9);
});

test("GraphiQL gets the explorer's key, keeps it out of addresses and lasting storage, and forgets it with the explorer", async ({
  page,
}) => {
  await openAs(page, "AUDITOR", "/?view=audit&log=1");
  await row(page, /table.publish/);
  const graphiql = await openedFrom(page);
  await run(graphiql);
  await answers(graphiql, "key.create");
  await shows(graphiql, "auditor (auditor)");
  expect(await graphiql.evaluate("document.documentElement.scrollHeight - innerHeight")).toBe(0);
  expect(await seriousFindings(graphiql)).toEqual([]);
  expect(await graphiql.evaluate("location.href + JSON.stringify(localStorage)")).not.toContain(await keyOf("AUDITOR"));

  await Promise.all([graphiql.waitForEvent("load"), press(page, "Forget key")]);
  await press(graphiql, "Enter a key");
  await run(graphiql);
  await answers(graphiql, "UNAUTHENTICATED");
  await giveKey(graphiql, "AUDITOR");
  await run(graphiql);
  await answers(graphiql, "key.create");
});

test("the first page says what is here, and each user's first step works", async ({ page }) => {
  await page.goto("/");
  await shows(page, "49.50 EUR");
  await shows(page, /This server holds \d+ tables and \d+ products/);
  await isSound(page);
  for (const [step, result] of [
    ["See how it is worked out", "49.50 EUR"],
    ["Compare two tables", "PASEM 2010, women, version 1"],
    ["Replay a receipt", "It replays"],
  ]) {
    await follow(page, step);
    await page.waitForURL(/view=/);
    await shows(page, result);
    await follow(page, "Graunt");
    await shows(page, "Term cover of 200,000");
  }
  await follow(page, "Fetch a form in GraphiQL");
  await run(page);
  await answers(page, "example-term");
});

test("an object passes for a JSON variable, while a wrong variable is still marked", async ({ page }) => {
  const query =
    "query Own($answers: JSON!, $key: String!) { product(key: $key) { questions(answers: $answers) { name } } }";
  await page.goto(`/graphql?${new URLSearchParams({ query, variables: '{"answers": {"age": 40},\n"key": 1}' })}`);
  const markedLines = () =>
    page.evaluate(`globalThis.__MONACO?.editor.getModelMarkers({ owner: "json" }).map((each) => each.startLineNumber)`);
  await expect.poll(markedLines, { timeout: 20_000 }).toEqual([2]);
});
