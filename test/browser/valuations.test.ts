import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { flat, loadingSet, record, termPlan } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { valuing } from "../support/valuation.js";
import {
  addressed,
  chart,
  field,
  fill,
  follow,
  giveKey,
  isSound,
  openAs,
  press,
  row,
  saved,
  section,
  shows,
  upload,
  useBrowser,
} from "./explorer.js";

const api = useServer({ VALUATION_THREADS: "0" });
useBrowser(api);

beforeAll(async () => {
  await api.mutate("tablePublish", flat("basis", "0.004"));
  await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
  await api.mutate("productPublish", termPlan("term", "basis", "costs"));
  await api.mutate("assumptionSetPublish", { key: "plain", interest: 0 });
});

/** Runs wait until a test starts a server that values them. */
async function finish(id, fields = "status") {
  const worker = await serve({ DATABASE_URL: api.databaseUrl });
  const run = await valuing(api).ended(id, fields);
  await worker.close();
  return run;
}

test("assumptions are written, a book is imported and followed to its charts, and a policy's profit is tested", async ({
  page,
}) => {
  await page.goto("/?view=valuations&page=assumptions");
  await giveKey(page, "ACTUARY");
  await fill(page, {
    Key: "best",
    Interest: "0",
    "Mortality factor": "0.5",
    "Commission by year": "0.5 0.1",
    Reason: "First",
  });
  await press(page, "Publish");
  await row(page, "Commission 0.5, 0.1");
  await page.locator(".index").getByText("best").first().waitFor();
  await isSound(page);

  await follow(page, "Books");
  const book = readFileSync(packagePath("examples/made-up-book.csv"), "utf8");
  await upload(page, "book.csv", book.replace("P-0002", "P-0001"));
  await shows(page, "Row 3: Its id");
  await fill(page, { "Book's key": "book", Reason: "The year's end" });
  await upload(page, "book.csv", book);
  await press(page, "Store");
  await page.locator(".index").getByText("book").first().waitFor();
  expect(readFileSync((await saved(page, page.getByText("Download its rows"))).path, "utf8")).toContain("P-0060");
  await isSound(page);
  await follow(page, "Value this book");
  await field(page, "Assumptions").selectOption("best");
  for (const name of ["Life capital", "Mortality +10%"]) await page.getByLabel(name).check();
  await press(page, "Value");
  await page.getByRole("progressbar", { name: "Progress" }).waitFor();
  await isSound(page);

  const { id } = addressed(page);
  await follow(page, "Runs");
  await row(page, new RegExp(`${id}.*Queued`));
  const { presentValues } = await finish(id, "presentValues { net(round: 2) }");
  await row(page, new RegExp(`${id}.*Done`));
  await follow(page, id);
  expect((await page.locator(".headline").textContent()).replaceAll(",", "").replace("−", "-")).toBe(presentValues.net);
  await chart(page, /Each year's flows/);
  expect(await page.locator(".bars li").count()).toBe(1 + 7);
  await field(page, "By the column").selectOption("channel");
  await page.getByRole("cell", { name: "broker" }).waitFor();
  expect(readFileSync((await saved(page, page.getByRole("link", { name: "Each policy" }))).path, "utf8")).toContain(
    "P-0060",
  );
  await isSound(page);
  await page.goto("/?view=tables&key=pasem-2010-male");
  await section(page, "Books and valuations on it").getByRole("link", { name: id }).waitFor();

  // The first year: 500 less half in commission, and claims of 0.002 · 100,000.
  await page.goto("/?view=valuations&page=profit&assumptions=best&product=term&instalment=500&reserves=NONE");
  await row(page, /^1 50.00 50.00/);
  await chart(page, /Each year's profit/);
  await shows(page, "No reserves are held");
  await isSound(page);
  await page.goto("/?view=valuations&page=profit&product=term");
  await chart(page, /Each year's profit/);
  expect(await field(page, "Reserves").inputValue()).toBe("NET");
  expect(await page.getByText("No reserves are held").count()).toBe(0);
});

test("a run is cancelled", async ({ page }) => {
  const { book, start } = valuing(api);
  await book("one", [{ age: 40, term: 10, amount: 1000, monthsInForce: 0 }], { product: { key: "term" } });
  await page.goto(`/?view=valuations&id=${await start("one", "plain")}`);
  await giveKey(page, "ACTUARY");
  await press(page, "Cancel");
  await shows(page, "Cancelled");
});

test("a book's questions are answered at once, its totals are shown, and its mapping is used again", async ({
  page,
}) => {
  const text = "Plan,Gender,Issue age,Term,Sum assured,premium_mth,pols_if\nTerm life,M,40,20,100000,15,3\n";
  const totals = "example-term 1 0 0 3 300,000.00 45.00 540.00";
  await openAs(page, "ACTUARY", "/?view=valuations&page=books");
  await upload(page, "q4.csv", text);
  await page.getByLabel('"premium_mth" may be meant as instalment').waitFor();
  await page.getByLabel("The file needs a column startDate").selectOption({ index: 1 });
  await isSound(page);
  await press(page, "Use these answers");
  await row(page, totals);
  await isSound(page);
  const mapping = await saved(page, page.getByRole("button", { name: "Save this mapping" }));

  await page.reload();
  await upload(page, "q4.csv", text);
  await field(page, "Use a saved mapping").setInputFiles(mapping.path);
  await row(page, totals);
  expect(await field(page, "Read pols_if as").inputValue()).toBe("count");
  expect(await api.sql("SELECT key FROM version WHERE key = 'preview'")).toEqual([]);
});

test("a guess is left to the user, one column cannot answer two questions, and the answers outlast a visit elsewhere", async ({
  page,
}) => {
  const question = (name) => page.getByLabel(`The file needs a column ${name}`);
  const leaveAndReturn = async () => {
    await follow(page, "Assumptions");
    await shows(page, "A new set of assumptions");
    await page.goBack();
  };
  await openAs(page, "ACTUARY", "/?view=valuations&page=books");
  await upload(
    page,
    "old.csv",
    "Contract Ref,product,age,Dur Yrs,amount,Risk Comm Dt\nK0,term,33,10,50000,25/08/2022\n",
  );
  expect([await question("startDate").inputValue(), await question("term").inputValue()]).toEqual(["", ""]);
  await question("startDate").selectOption('Read "Dur Yrs" as yearsInForce');
  await question("term").selectOption('Read "Dur Yrs" as term');
  await leaveAndReturn();
  await shows(page, 'The column "Dur Yrs" is chosen for yearsInForce and term');
  expect(await page.getByRole("button", { name: "Use these answers" }).isDisabled()).toBe(true);
  await isSound(page);
  await question("startDate").selectOption('Read "Risk Comm Dt" as startDate');
  await press(page, "Use these answers");
  await row(page, /^term 1 0/);
  await leaveAndReturn();
  for (const [header, name] of Object.entries({ "Contract Ref": "id", "Dur Yrs": "term", "Risk Comm Dt": "startDate" }))
    expect(await field(page, `Read ${header} as`).inputValue()).toBe(name);
  await press(page, "Discard this file and its answers");
  await shows(page, "Or drop it here");
});

test("every entry of a set that is no number is named at once, by its label", async ({ page }) => {
  await openAs(page, "ACTUARY", "/?view=valuations&page=assumptions");
  await fill(page, {
    Key: "typed",
    Interest: "0",
    "Commission by year": "0,35",
    "Expense inflation": "2%",
    Reason: "A",
  });
  await shows(page, 'Commission by year: "0,35" is not a number. Write a decimal point');
  await shows(page, 'Expense inflation: "2%" is not a number. Write a percentage as a fraction');
  await isSound(page);
  await follow(page, "Books");
  await shows(page, "Try a made-up example");
  await page.goBack();
  await fill(page, { "Commission by year": "0.35", "Expense inflation": "0.02", Reason: "A" });
  await press(page, "Publish");
  await row(page, "Commission 0.35");
});

test("a column and a word are mapped on the screen, and the preview and the totals follow", async ({ page }) => {
  await openAs(page, "ACTUARY", "/?view=valuations&page=books");
  await upload(
    page,
    "ours.csv",
    "product,age,term,amount,monthsInForce,status,Zahl\nterm,40,10,1000,5,Active,3\nterm,50,10,2000,5,Active,4\n",
  );
  await row(page, /^term 2 0 2 2 3,000.00/);
  await field(page, "Read Zahl as").selectOption("Count of policies");
  await row(page, /^term 2 0 2 7 11,000.00/);
  await press(page, "Map a word");
  await fill(page, { "In the column": "age", "Read the word": "50", As: "55" });
  await row(page, /^age .* 40 · 55$/);
  await isSound(page);
  await field(page, "Read Zahl as").selectOption("Kept for totals");
  await row(page, /^term 2 0 2 2 3,000.00/);
  await field(page, "Read status as").selectOption("Kept for totals");
  await shows(page, /kept for totals alone: .*status/);
});

test("a new set and a new book under a key that is taken say what they replace, and wait to be confirmed", async ({
  page,
}) => {
  await valuing(api).book("taken", [{ age: 40, term: 10, amount: 1000, monthsInForce: 0 }], {
    product: { key: "term" },
  });
  await api.mutate("assumptionSetPublish", { key: "taken", interest: "0.01" });
  const stored = async () => (await api.sql("SELECT key FROM version WHERE key = 'taken'")).length;
  const replace = async (button) => {
    const before = await stored();
    await shows(
      page,
      /The key taken is taken.*becomes version 2\. From the moment it is stored, it replaces version 1/,
    );
    await press(page, button);
    await isSound(page);
    expect(await stored()).toBe(before);
    await field(page, "Yes, store it as the next version of taken").check();
    await press(page, button);
    await page.waitForURL(/key=taken&version=2/);
  };
  await openAs(page, "ACTUARY", "/?view=valuations&page=assumptions");
  await fill(page, { Key: "taken", Interest: "0.02", Reason: "Another" });
  await replace("Publish");
  await follow(page, "Books");
  await press(page, "Try a made-up example");
  await fill(page, { "Book's key": "taken", Reason: "Another" });
  await replace("Store");
});

test("a book is made of recorded sales", async ({ page }) => {
  for (const reference of ["S-1", "S-2"]) await record(api, "term", reference);
  await openAs(page, "ACTUARY", "/?view=valuations&page=books");
  await follow(page, "Make one of recorded sales");
  await row(page, /^term 2 0 0 2 200,000.00 1,000.00/);
  await isSound(page);
  await fill(page, { "Book's key": "sales", Reason: "Sold so far" });
  await press(page, "Store");
  await shows(page, "2 rows");
});

test("a run has reserves and exchange rates, and its change since an earlier run is a waterfall", async ({ page }) => {
  const { book, start } = valuing(api);
  const policy = (id, amount, startDate) => ({ id, age: 40, term: 10, amount, startDate });
  const [old, sold] = [policy("A", 100000, "2025-01-01"), policy("B", 50000, "2027-01-01")];
  await book("opening", [old], { product: { key: "term" } });
  await book("closing", [old, sold], { product: { key: "term" } });
  const since = await start("opening", "plain", {
    date: "2026-01-01",
    reserves: [{ name: "Stat", basis: { method: "GROSS", interest: "0" }, floor: "ZERO" }],
    currency: "USD",
    exchangeRates: [{ currency: "EUR", rate: "2" }],
  });
  await finish(since);
  await openAs(page, "ACTUARY", "/?view=valuations&book=closing");
  await field(page, "Assumptions").selectOption("plain");
  await field(page, "Explain the change since").selectOption(since);
  expect(await field(page, "Reserve's name").inputValue()).toBe("Stat");
  await page.getByText("A book in several currencies").click();
  await press(page, "Add a rate");
  await fill(page, {
    "Valuation date": "2026-07-02",
    "Reserve's name": "Statutory",
    "Currency of the results": "USD",
    "One unit of": "EUR",
    "Is worth": "2",
  });
  await follow(page, "Assumptions");
  await shows(page, "A new set of assumptions");
  await page.goBack();
  expect(await field(page, "Valuation date").inputValue()).toBe("2026-07-02");
  await isSound(page);
  await press(page, "Value");
  await page.waitForURL(/id=/);
  const { change, reserves } = await finish(
    addressed(page).id,
    "change { amount(round: 2) } reserves { total(round: 2) }",
  );
  const figure = (text) => Number(text.replaceAll(",", "").replace("−", "-"));
  await shows(page, "1 EUR is 2 USD");
  await shows(page, "Rows in the book");
  await shows(page, "Reserve: Statutory (Gross premium, interest 0, floor of zero)");
  const reserve = section(page, "Reserves")
    .getByRole("row", { name: /^Reserve: Statutory/ })
    .locator(".figure");
  expect(figure(await reserve.textContent())).toBe(Number(reserves[0].total));
  // Half of the year's claims of 400 EUR are still to come.
  expect(Number(reserves[0].total)).toBeCloseTo(400, -1);

  const waterfall = section(page, "Analysis of change").locator(".bars li");
  expect((await waterfall.locator(".figure").allTextContents()).map(figure)).toEqual(
    change.map(({ amount }) => Number(amount)).filter((amount) => amount !== 0),
  );
  // Each bar starts where the one before it ends, and the last step ends where the closing bar does.
  const bars = await waterfall.locator(".track > span").evaluateAll((all) =>
    all.map((bar) => {
      const { left, right } = bar.getBoundingClientRect();
      return bar.classList.contains("below") ? { start: right, end: left } : { start: left, end: right };
    }),
  );
  expect(bars.length).toBeGreaterThan(3);
  for (const [index, bar] of bars.slice(1).entries())
    expect(Math.abs((index === bars.length - 2 ? bar.end : bar.start) - bars[index].end)).toBeLessThan(2);
  await isSound(page);
});

test("the next version of a set keeps its overrides, and the values that the form does not show", async ({ page }) => {
  const stored = {
    key: "detailed",
    interest: "0.02",
    monthlyReturns: ["0.01", "0.002"],
    commission: ["0.3", "0.02"],
    tables: [{ role: "MALE", table: { key: "gkm-95", view: { scale: "0.8" } } }],
    overrides: [
      {
        where: [{ column: "product", value: "term" }],
        mortalityFactor: "0.9",
        tables: [{ role: "mortality", table: { key: "sult", view: { ageShift: 2 } } }],
      },
      {
        where: [{ column: "channel", value: "bank" }],
        commission: ["0.5"],
        lapse: await valuing(api).table("leavers", "LAPSE", [0.1]),
      },
    ],
  };
  const hashOf = async (key, input) => (await api.mutate("assumptionSetPublish", { ...input, key }, "hash")).hash;
  await hashOf("detailed", stored);
  await openAs(page, "ACTUARY", "/?view=valuations&page=assumptions&key=detailed");
  await row(page, "product is term Mortality factor: 0.9 · Mortality: sult version 1");
  await shows(page, "Kept as in version 1: monthly returns.");
  await fill(page, { Interest: "0.03", Reason: "Rates rose" });
  await isSound(page);
  await press(page, "Publish");
  await shows(page, await hashOf("twin", { ...stored, interest: "0.03" }).then((hash) => hash.slice(0, 12)));

  await field(page, "Where product is term").uncheck();
  await field(page, "Reason").fill("One override less");
  await press(page, "Publish");
  await shows(
    page,
    await hashOf("twin", { ...stored, interest: "0.03", overrides: stored.overrides.slice(1) }).then((hash) =>
      hash.slice(0, 12),
    ),
  );
});

test("the excess returns of linked accounts are shown where there are any", async ({ page }) => {
  const { book, start } = valuing(api);
  const policy = { age: 40, term: 10, amount: 5000, premium: 1000, frequency: 1, account: 0, monthsInForce: 0 };
  await book("linked", [policy], { product: { key: "example-unit-linked" } });
  await api.mutate("assumptionSetPublish", { key: "rising", interest: 0, returns: ["0.05"] });
  const [level, rising] = [await start("linked", "plain"), await start("linked", "rising")];
  await finish(level, "hash");
  const { presentValues } = await finish(rising, "presentValues { excessReturns(round: 2) }");
  await openAs(page, "ACTUARY", `/?view=valuations&id=${level}`);
  await shows(page, "Commissions");
  expect(await page.getByText("Excess returns").count()).toBe(0);
  await page.goto(`/?view=valuations&id=${rising}`);
  await shows(page, Number(presentValues.excessReturns).toLocaleString("en", { minimumFractionDigits: 2 }));
});

test("the guarantees of a book of accounts are valued by simulation", async ({ page }) => {
  const policy = { age: 40, term: 10, amount: 5000, premium: 1000, frequency: 1, account: 0, monthsInForce: 0 };
  await valuing(api).book("accounts", [policy], { product: { key: "example-unit-linked" } });
  await openAs(page, "ACTUARY", "/?view=valuations&book=accounts");
  await field(page, "Assumptions").selectOption("plain");
  await page.getByText("Guarantees on accounts, by simulation").click();
  await fill(page, { Volatility: "0.2", Paths: "50" });
  await press(page, "Value");
  await page.waitForURL(/id=/);
  const { guarantees } = await finish(addressed(page).id, "guarantees { mean(round: 2) }");
  await row(
    page,
    `Guarantees, by simulation ${Number(guarantees.mean).toLocaleString("en", { minimumFractionDigits: 2 })}`,
  );
});
