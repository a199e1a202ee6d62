import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { flat, loadingSet, priceOf, termPlan } from "../support/review.js";
import { useServer } from "../support/server.js";
import { proposePlan, publishPlan, publishSmokerTables, SMOKERS_DEARER, smokerPlan } from "../support/smoker-plan.js";
import {
  editedFile,
  editFile,
  field,
  follow,
  hasLoaded,
  isSound,
  openAs,
  press,
  row,
  section,
  shows,
  useBrowser,
} from "./explorer.js";

const api = useServer();
useBrowser(api);

beforeAll(async () => {
  await publishSmokerTables(api);
  await api.mutate("tablePublish", flat("basis", "0.004"));
  await api.mutate("loadingSetPublish", loadingSet("hidden-costs", "0.2357", { audience: "STAFF" }));
  await api.mutate("productPublish", termPlan("shop", "basis", "hidden-costs"));
  await api.mutate("assumptionSetPublish", { key: "best", interest: 0 });
});

const picture = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });

/** All that the browser's history keeps of this tab, and every address that a link would add to it. */
async function addresses(page) {
  const { entries } = await (await page.context().newCDPSession(page)).send("Page.getNavigationHistory");
  const links = await page.locator("a").evaluateAll((all) => all.map(({ href }) => href));
  return JSON.stringify([entries.map(({ url }) => url), links, await page.evaluate("history.state")]);
}

const held = (page) =>
  page.evaluate(`JSON.stringify([{ ...sessionStorage }, { ...localStorage }, document.body.innerText,
    document.querySelector(".code")?.shadowRoot?.textContent,
    [...document.querySelectorAll("input, textarea")].map(({ value }) => value)])`);

test("an approver sees first that smokers pay 37% more, and can open every other sample policy", async ({ page }) => {
  await publishPlan(api, smokerPlan("life"));
  await openAs(page, "AUDITOR", `/?view=proposals&id=${await proposePlan(api, "life", SMOKERS_DEARER)}`);
  const prices = section(page, "Prices of life");
  await prices.getByRole("row", { name: "Smoker: Yes +37.0% 246 of 246" }).waitFor();
  await shows(page, "Approving or rejecting this proposal needs the role ACTUARY.");
  expect(await page.getByRole("button", { name: "Approve" }).count()).toBe(0);
  const grid = prices.getByRole("region", { name: "Changes in price" });
  await grid.getByRole("cell", { name: "+37.0%" }).first().waitFor();
  await isSound(page);
  await picture(page, "price-changes");
  await press(page, "Smoker: No");
  await grid.getByRole("cell", { name: "0.0%", exact: true }).first().waitFor();

  await page.getByText("Try a policy of your own").click();
  await field(page, "Smoker").selectOption("YES");
  await prices.locator("details").getByRole("cell", { name: "+37.0%" }).first().waitFor();
  await page.setViewportSize({ width: 390, height: 800 });
  await isSound(page);
  await picture(page, "price-changes-narrow");
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(390);
});

test("with a hidden version waiting, a change for today is compared with today's version", async ({ page }) => {
  const own = (collection) => ({ loadings: undefined, ownLoadings: { single: {}, instalment: { collection } } });
  await api.mutate("productPublish", termPlan("term", "basis", "", own("0.2")));
  await api.mutate("productPublish", {
    key: "term",
    effectiveFrom: "2090-01-01",
    hiddenUntilEffective: true,
    ...own("0"),
  });
  const id = await proposePlan(api, "term", own("0.1"));
  await openAs(page, "ACTUARY", `/?view=proposals&id=${id}`);
  // From 400 / 0.8 to 400 / 0.9. Against the hidden version's 400, it would be a rise.
  await page.getByRole("row", { name: /^The standard policy −11.1%/ }).waitFor();
  await shows(page, "Against version 1,");
  await field(page, "Reason").fill("Checked");
  await press(page, "Approve");
  await shows(page, "by actuary");
  await page.goto("/?view=products&key=term&version=3");
  await page.getByRole("heading", { name: "Differences from version 1" }).waitFor();
});

test("a copy of a confidential plan under a new key keeps its loadings for staff", async ({ page }) => {
  await openAs(page, "ACTUARY", "/?view=products&key=shop");
  await page.getByRole("link", { name: "Edit a copy" }).click();
  await editFile(page, (text) => text.replace("key: shop-copy", "key: copy").replace("0.2357", "0.5"));
  await shows(page, "800.00 EUR");
  await picture(page, "editor-copy");
  await field(page, "Reason").fill("A copy");
  await press(page, "Publish");
  await shows(page, "copy, version 1 of 1");
  expect((await priceOf(api.as(null), "copy")).amount).toBe("800.00");
  expect((await api.as(null).error('{ loadingSet(key: "copy-loadings") { key } }')).code).toBe("NOT_FOUND");
});

test("the plan editor's file survives a reload, is in no address, and goes with the key", async ({
  page,
  complaints,
}) => {
  await openAs(page, "ACTUARY", "/?view=products&key=shop");
  await follow(page, "Edit a copy");
  await editFile(page, (text) => text.replace("minAge: 20", "minAge: 21"));
  await page.reload();
  await page.locator(".heat").waitFor();
  await hasLoaded(page);
  expect(await editedFile(page)).toMatch(/0\.2357.*minAge: 21/s);
  expect(await addresses(page)).not.toContain("0.2357");

  await page.getByRole("link", { name: "Tables" }).click();
  await page.goBack();
  expect(await editedFile(page)).toContain("minAge: 21");
  await press(page, "Forget key");
  for (const move of [() => {}, () => page.goBack(), () => page.goForward(), () => page.reload()]) {
    await move();
    await hasLoaded(page);
    expect(await held(page)).not.toContain("0.2357");
  }
  // With no key, the server refuses the file, and the browser logs each refusal.
  expect(complaints.splice(0).filter((text) => !text.includes("403"))).toEqual([]);
});

test("an earlier release's address with a file still opens, and loses the file", async ({ page }) => {
  await openAs(page, "ACTUARY", "/?view=products&edit=&file=key%3A+old-link");
  await page.waitForURL((url) => !url.searchParams.has("file"));
  expect(await editedFile(page)).toBe("key: old-link");
});

test("assumptions, profit targets and a g1 receipt are in no address, and go with the key", async ({ page }) => {
  const { receipt } = await priceOf(api, "term");
  const entries = [
    ["/?view=valuations&page=assumptions", "Mortality factor", "0.8642"],
    ["/?view=valuations&page=profit&product=term", "Target margin", "0.0753"],
    ["/?view=valuations&page=profit&product=term", "Instalment", "613.57"],
    ["/?view=audit", "Receipt", receipt],
  ];
  for (const [address, label, value] of entries) {
    await openAs(page, "ACTUARY", address);
    await field(page, label).fill(value);
    if (label === "Receipt") await press(page, "Replay");
    await hasLoaded(page);
    expect(await held(page)).toContain(value);
    // A download link is fetched, and so adds nothing to the history.
    expect((await addresses(page)).replace(/quote\.xlsx[^"]*/, "")).not.toContain(value);
    await press(page, "Forget key");
    await hasLoaded(page);
    expect(await held(page)).not.toContain(value);
  }
});

test("a copy of a STAFF product stays STAFF, also when it goes through a proposal", async ({ page }) => {
  await api.mutate("productPublish", termPlan("secret", "basis", "hidden-costs", { audience: "STAFF" }));
  await openAs(page, "ACTUARY", "/?view=products&key=secret");
  await page.getByRole("link", { name: "Edit a copy" }).click();
  await editFile(page, (text) => text.replace("0.2357", "0.6"));
  await shows(page, "1,000.00 EUR");
  await field(page, "Reason").fill("A copy");
  await press(page, "Propose");
  await page.getByRole("button", { name: "Approve" }).waitFor();
  await api.mutate("proposalApprove", { id: new URL(page.url()).searchParams.get("id") }, "status");
  for (const query of [
    '{ product(key: "secret-copy") { audience } }',
    '{ loadingSet(key: "secret-copy-loadings") { audience } }',
  ]) {
    expect(Object.values(await api.data(query))).toEqual([{ audience: "STAFF" }]);
    expect((await api.as(null).error(query)).code).toBe("NOT_FOUND");
  }
});

test("a table is imported for staff alone, and its preview goes with the key", async ({ page }) => {
  await openAs(page, "ACTUARY", "/?view=import");
  const rows = Array.from(
    { length: 61 },
    (_, index) => `${40 + index},${index === 60 ? 1 : (0.001357 * 1.1 ** index).toFixed(6)}`,
  );
  const buffer = Buffer.from(["age,qx", ...rows].join("\n"));
  await page.locator("input[type=file]").setInputFiles({ name: "own.csv", mimeType: "text/csv", buffer });
  await field(page, "Table key").fill("own-experience");
  await field(page, "Who may see it").selectOption("STAFF");
  await field(page, "Reason").fill("Our own");
  await press(page, "Publish");
  await shows(page, "own-experience, version 1");
  expect((await api.as(null).error('{ table(key: "own-experience") { key } }')).code).toBe("NOT_FOUND");
  await row(page, /^40 0.001357/);
  await press(page, "Forget key");
  await shows(page, "If it is for staff alone, enter a key.");
  expect((await held(page)) + (await addresses(page))).not.toMatch(/0\.001357|own\.csv/);
});

test("a page that Back brings out of memory is loaded again if the key was forgotten meanwhile", async ({
  page,
  complaints,
}) => {
  await openAs(page, "ACTUARY", "/?view=products&key=shop");
  await follow(page, "Edit a copy");
  await page.locator(".heat").waitFor();
  await hasLoaded(page);
  // Playwright turns the back-forward cache off, so the test sends the events of a page that enters and leaves it.
  const reloaded = page.waitForEvent("load");
  await page.evaluate(`dispatchEvent(new PageTransitionEvent("pagehide", { persisted: true })); sessionStorage.clear();
    setTimeout(() => dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true })))`);
  await reloaded;
  await hasLoaded(page);
  expect(await held(page)).not.toContain("0.2357");
  expect(complaints.splice(0).filter((text) => !text.includes("403"))).toEqual([]);
});

test("a draft's choices of audience survive a reload with its file, and go once it is published", async ({ page }) => {
  const choices = {
    "Who may see the product": "STAFF",
    "Who may see its loadings": "STAFF",
    "Before its first day": "true",
  };
  const chosen = () => Promise.all(Object.keys(choices).map((label) => field(page, label).inputValue()));
  await openAs(page, "ACTUARY", "/?view=products&edit=");
  for (const [label, choice] of Object.entries(choices)) await field(page, label).selectOption(choice);
  await page.reload();
  expect(await chosen()).toEqual(Object.values(choices));
  await field(page, "Reason").fill("Not yet for sale");
  await press(page, "Publish");
  await shows(page, "my-endowment, version 1 of 1");
  for (const query of [
    '{ product(key: "my-endowment") { key } }',
    '{ loadingSet(key: "my-endowment-loadings") { key } }',
  ]) {
    await api.data(query);
    expect((await api.as(null).error(query)).code).toBe("NOT_FOUND");
  }
  await page.goto("/?view=products&edit=");
  expect(await chosen()).toEqual(["", "", ""]);
});

test("a forecast's choice of staff survives a reload with its settings, and a choice of everyone does not", async ({
  page,
}) => {
  await page.goto("/?view=experience&page=forecast&horizon=1");
  await press(page, "Try a made-up example");
  for (const [choice, kept] of [
    ["STAFF", "STAFF"],
    ["PUBLIC", ""],
  ]) {
    await field(page, "Who may see it").selectOption(choice);
    await page.reload();
    await press(page, "Try a made-up example");
    expect(await field(page, "Who may see it").inputValue()).toBe(kept);
  }
});

test("only an actuary is offered a withdrawal or a change of audience", async ({ page }) => {
  const offers = async () => {
    await hasLoaded(page);
    return page.getByText(/^(Withdraw this version|Make it confidential)$/).count();
  };
  await page.goto("/?view=tables&key=basis");
  expect(await offers()).toBe(0);
  for (const [role, count] of [
    ["AUDITOR", 0],
    ["ACTUARY", 2],
  ]) {
    await openAs(page, role, "/?view=tables&key=basis");
    await shows(page, `(${role.toLowerCase()})`);
    await expect.poll(offers).toBe(count);
    await press(page, "Forget key");
  }
});
