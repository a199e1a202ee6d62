import { beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY, POLICY } from "../support/client.js";
import { graunt } from "../support/command.js";
import { serve, useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";
import { openTab } from "./browser.js";
import {
  chart,
  field,
  fill,
  follow,
  giveKey,
  isSound,
  keyOf,
  press,
  saved,
  savedTable,
  section,
  shows,
  upload,
  useBrowser,
} from "./explorer.js";

const api = useServer();
const MARKUP = '<img src=x onerror="console.error(1)">';
const shared = useBrowser(api);

beforeAll(async () => {
  await graunt(["build", packagePath("examples/recipe.json"), "--url", api.url], { GRAUNT_KEY: ADMIN_KEY });
  await api.mutate("tablePublish", {
    key: "marked-up",
    title: MARKUP,
    source: MARKUP,
    reason: MARKUP,
    qx: ["0.1", "1"],
  });
  ({ receipt: shared.receipt } = await api.query("wholeLifeQuote", POLICY, "receipt"));
  await api.mutate("quoteRecord", { receipt: shared.receipt, reference: "Policy 1001", idempotencyKey: "one" });
});

test("tables: search, overlay and columns, all kept in the address", async ({ page }) => {
  await page.goto("/?view=tables");
  await page.getByLabel("Search tables").fill("nothing like it");
  await shows(page, "No table has those words");
  await page.getByLabel("Search tables").fill("annuitant");
  await page.getByRole("link", { name: "Pension annuitants, men" }).click();
  await page.getByRole("heading", { name: "Pension annuitants, men" }).waitFor();
  await page.getByLabel("Compare with").fill("gkm-95");
  await press(page, "Overlay");
  await page.getByLabel("Interest").fill("5");
  await page.getByRole("alert").getByText("write 0.05").waitFor();
  await page.getByLabel("Interest").fill("0.05");

  await page.reload();
  // N at age 0 in table 7 of the pension filing is 19,847,904.
  await shows(page, /19,847,90[345]\.\d\d/);
  await page.getByRole("img", { name: /Ratio of q.*log scale/ }).waitFor();
  expect(
    await page
      .getByRole("img", { name: /dying.*log scale/ })
      .locator("path[stroke], g[stroke] > path")
      .count(),
  ).toBeGreaterThanOrEqual(2);
  await isSound(page);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "XTbML" }).click(),
  ]);
  expect(download.suggestedFilename()).toBe("pension-annuitant-male-v1.xml");
});

test("users' text is shown as text", async ({ page }) => {
  await page.goto("/?view=tables&key=marked-up");
  await page.getByRole("heading", { name: MARKUP }).waitFor();
  expect(await page.locator("img").count()).toBe(0);
});

test("import: drop a file, pick a table, see it, publish it", async ({ page }) => {
  await page.goto("/?view=import");
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["Age;Men;Women\n40;2,5;1,5\n41;2,7;1,6\n42;3,1;1,8\n"], "ours.csv"));
    return transfer;
  });
  await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
  await giveKey(page, "ACTUARY");
  await page.getByLabel("Women").check();
  await shows(page, "The unit cannot be told");
  await page.getByLabel("Unit", { exact: true }).selectOption("PER_MILLE");
  await shows(page, "closes the table");
  await page.getByRole("img", { name: /Mortality/ }).waitFor();
  await fill(page, { "Table key": "dropped", Reason: "From the explorer" });
  await isSound(page);
  await press(page, "Publish");
  await shows(page, "dropped, version 1");
  const stored = async () => (await api.data('{ table(key: "dropped") { cells { value } } }')).table.cells[0].value;
  expect(await stored()).toBe("0.0015");

  await follow(page, "Import");
  await upload(page, "men.csv", "age,qx\n40,0.0025\n41,0.0027\n42,0.0031\n");
  await shows(page, "0.0025 at 40");
  await shows(page, "years at age 40");
  await fill(page, { "Table key": "dropped", Reason: "The wrong file" });
  await shows(page, /The key dropped is taken.*replaces version 1/);
  await shows(page, "dropped holds a very different table");
  await press(page, "Publish");
  await isSound(page);
  expect(await stored()).toBe("0.0015");
  await field(page, "Yes, store it as the next version of dropped").check();
  await press(page, "Publish");
  await shows(page, "dropped, version 2");
  expect(await page.evaluate(() => location.href + [...document.links].map((link) => link.href))).not.toContain(
    await keyOf("ACTUARY"),
  );
});

test("an earlier release's address of a built table still shows its stages", async ({ page }) => {
  await page.goto("/?view=import&built=example-first-order");
  await giveKey(page, "AUDITOR");
  await shows(page, "the table has the same hash");
  await chart(page, /From experience to the table/);
  await isSound(page);
});

test("a forecast's table shows its rates by year, and leads to its model", async ({ page }) => {
  await graunt(["build", packagePath("examples/forecast.json"), "--url", api.url], { GRAUNT_KEY: ADMIN_KEY });
  await page.goto("/?view=tables&key=example-forecast");
  await section(page, "Rates by year").getByRole("columnheader", { name: "2001" }).waitFor();
  await page.getByRole("link", { name: "See its model, fit and forecast" }).click();
  await giveKey(page, "AUDITOR");
  await shows(page, "the table has the same hash");
  await shows(page, "Ages 60 to 94 in 2001 to 2025");
  await shows(page, "made-up-population.csv");
  await chart(page, /Mortality at age 65/);
  await shows(page, "825.0 on 782 degrees of freedom");
  await isSound(page);
});

test("price: by keyboard, with an error beside its field, and Back restores the form", async ({ page }) => {
  await page.goto("/?view=price");
  await shows(page, "7,925.53");
  expect(await page.locator(".heat .chosen").textContent()).toBe("7,925.53");
  await isSound(page);

  await page.getByLabel("Sex").focus();
  await page.keyboard.press("Tab");
  await page.keyboard.type("140");
  const age = page.getByLabel("Age at entry");
  await page.getByRole("alert").waitFor();
  expect(await page.locator(`[id="${await age.getAttribute("aria-describedby")}"]`).textContent()).toContain(
    "from 0 to 100",
  );
  expect([
    await age.evaluate((input) => input === document.activeElement),
    await page.getByText("7,925.53").count(),
  ]).toEqual([true, 0]);
  await isSound(page);

  await page.goBack();
  await shows(page, "7,925.53");
  expect(await age.inputValue()).toBe("40");
});

test.for([
  ["pension&programme=TWO_LIVES&disabled=yes&frequency=1", "133,310.36"],
  ["henrotte&age=33&monthlyContribution=1", "89.82"],
  ["_contract&kind=WHOLE_LIFE&interest=0.05&frequency=1", "655.87"],
])("price: %s shows the worked figure and its tariff", async ([address, amount], { page }) => {
  await page.goto(`/?view=price&product=${address}`);
  expect(await page.locator(".headline").textContent()).toBe(amount);
  await page.locator(".heat").waitFor();
  if (address.startsWith("_contract")) await shows(page, "71,916.85");
  await isSound(page);
});

test("price: a plan on two lives has its form, reserves and tariff, and its receipt replays", async ({ page }) => {
  const answers = { sex: "MALE", age: 40, second: { sex: "FEMALE", age: 35 }, amount: 200_000, term: 25 };
  await page.goto("/?view=price&product=example-mortgage&sex=MALE&age=40&amount=200000&term=25");
  await page.getByLabel("Second life: Sex").selectOption("FEMALE");
  await page.getByLabel("Second life: Age at entry").fill("35");
  const { amount } = (await storefront(api).quote("example-mortgage", answers)).headline;
  await shows(page, `${amount} EUR`);
  await shows(page, "Reserves");
  await shows(page, "Second life alone");
  await page.locator(".heat").waitFor();
  await isSound(page);
  await page.getByText("Replay or record this quote").click();
  await shows(page, `On the receipt's own basis, the price is ${amount}`);
});

test("price: the form follows its answers, shows every fault, and never a price that is not for it", async ({
  page,
}) => {
  await page.goto("/?view=price&product=pension");
  await page.locator(".headline").waitFor();
  expect(await page.getByLabel("Second life's sex").count()).toBe(0);
  await page.getByLabel("Programme").selectOption("TWO_LIVES");
  await page.getByLabel("Second life's sex").waitFor();
  await page.getByLabel("Age at entry").fill("52");
  await shows(page, "From 0 to 8.");
  await page.getByLabel("Share that goes on").fill("half");
  expect(await page.locator(".headline").count()).toBe(0);
  await expect
    .poll(() => page.getByRole("alert").allTextContents())
    .toEqual(["Share that goes on must be a number, written as 0.03.", "Years of premiums must be from 0 to 8."]);
  await isSound(page);

  await page.getByLabel("Share that goes on").fill("0.5");
  await page.getByLabel("Years of premiums").fill("8");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "CSV" }).click(),
  ]);
  expect([download.suggestedFilename(), await download.failure()]).toEqual(["pension-v1-grid.csv", null]);
});

test("audit: a receipt needs no key; records, the log and who used a version ask for one", async ({ page }) => {
  await page.goto("/?view=audit");
  await page.getByLabel("Receipt").fill("g1.broken");
  await press(page, "Replay");
  await shows(page, "damaged");
  await page.getByLabel("Receipt").fill(shared.receipt);
  await press(page, "Replay");
  await shows(page, "It replays");
  expect(await page.getByLabel("Access key").count()).toBe(0);
  await isSound(page);

  await page
    .getByRole("row", { name: /vitality-male/ })
    .getByRole("link", { name: "Who used it" })
    .click();
  await giveKey(page, "AUDITOR");
  await page.getByRole("cell", { name: "Policy 1001" }).waitFor();
  await page.getByLabel("Reference").fill("Policy 9");
  await press(page, "Look up");
  await shows(page, "No quote has been recorded");
  await page.getByRole("link", { name: "Read the log" }).click();
  await page.getByRole("cell", { name: "quote.record" }).waitFor();
  await isSound(page);
});

test("price: it follows each keystroke, a slow answer to earlier entries is dropped, and steps read as in a book", async ({
  page,
}) => {
  await page.goto("/?view=price");
  await shows(page, "7,925.53");
  const steps = section(page, "How it is worked out");
  await steps.getByRole("cell", { name: "7,925.53", exact: true }).first().waitFor();
  expect(await steps.locator("sub").allTextContents()).toContain("x+t");
  expect(await steps.textContent()).not.toMatch(/\w_\w|\.\d*0000\b/);
  expect((await saved(page, steps.getByRole("link", { name: "Workbook" }))).name).toBe("vitality-quote.xlsx");

  const held = new Promise((resolve) =>
    page.route("/graphql", (route) =>
      /ProductPrice.*3000000/.test(route.request().postData()) ? resolve(route) : route.continue(),
    ),
  );
  await field(page, "Sum insured").fill("3000000");
  const slow = await held;
  expect(await page.locator(".headline").count()).toBe(0);
  await field(page, "Sum insured").fill("2000000");
  await shows(page, "15,851.06");
  await Promise.all([page.waitForResponse((response) => response.request() === slow.request()), slow.continue()]);
  await isSound(page);
  expect(await page.locator(".headline").textContent()).toBe("15,851.06");
});

test("tables: filters, a select grid, a view, life values and the differences between versions", async ({ page }) => {
  const cells = (last) => [
    ...[40, 41].flatMap((age) => [1, 2].map((duration) => ({ age, duration, value: `0.0${age - 39}${duration}` }))),
    ...[42, 43, 44].map((age) => ({ age, value: age === 44 ? last : "0.1" })),
  ];
  for (const last of ["0.2", "0.25"]) await api.mutate("tablePublish", { key: "select", cells: cells(last) });
  await page.goto("/?view=tables&key=select");
  await section(page, "Select rates").getByRole("row", { name: "41 0.021 0.022 0.1" }).waitFor();
  await section(page, "Differences").getByRole("row", { name: "Age 44 0.2 0.25 25.00%" }).waitFor();
  await field(page, "Issue age").fill("41");
  await page.getByText("Adjust the rates").click();
  await field(page, "Scale").fill("2");
  await section(page, "Life table")
    .getByRole("row", { name: /^41 0.042000 100,000.00 4,200.00/ })
    .waitFor();
  await shows(
    page,
    "For a life aged 41, at 3% interest, over a term of 20 years, with 1 annuity payment a year, on select, version 2, selected at age 41, rates times 2.",
  );
  const { name, rows } = await savedTable(page, section(page, "Life table"));
  expect(name).toBe("select-v2-the-life-table-by-age.csv");
  // The rates are 0.042, 0.044, 0.2 and 0.5, so e is 0.958 + 0.915848 + 0.7326784 + 0.3663392.
  expect(rows[0]).toMatchObject({ Age: "41", q: "0.042", "e, curtate": "2.9728656" });
  expect(rows[0].Basis).toMatch(/^select version 2 \(sha256:[0-9a-f]{64}\); View: selected at age 41, rates times 2$/);
  await isSound(page);

  // The annuity and the insurance at 60 and 5%, as Dickson, Hardy and Waters print them: 14.9041 and 0.29028.
  await page.goto("/?view=tables&key=sult&interest=0.05");
  await page.getByRole("row", { name: /Life annuity in advance 14.9040[5-9]/ }).waitFor();
  await page.getByRole("row", { name: /Whole-life insurance 0.29028/ }).waitFor();
  await field(page, "Kind").selectOption("INCIDENCE");
  await expect.poll(() => page.locator(".index .muted").allTextContents()).toContain("henrotte-invalidity");
  expect(await page.locator(".index .muted").allTextContents()).not.toContain("sult");
});

test("import: many candidates can be filtered", async ({ page }) => {
  const years = Array.from({ length: 38 }, (_, index) => 1980 + index);
  const rows = years.flatMap((year) =>
    ["male", "female"].flatMap((sex) => [60, 61, 62].map((age) => `${year},${sex},${age},0.0${age - 50}`)),
  );
  await page.goto("/?view=import");
  await field(page, "Choose a file").setInputFiles({
    name: "many.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(`year,sex,age,qx\n${rows.join("\n")}`),
  });
  await giveKey(page, "ACTUARY");
  await expect.poll(() => page.getByRole("radio").count()).toBe(2);
  await page.getByLabel("Show the 76 single years too").check();
  await field(page, "Filter").fill("male 1999");
  await expect.poll(() => page.getByRole("radio").count()).toBe(1);
  await page.getByRole("radio").check();
  await shows(page, "0.01 at 60");
  await isSound(page);
});

test("on a closed server the page asks for a key, and downloads with it", async () => {
  const closed = await serve({ DATABASE_URL: api.databaseUrl, PUBLIC_READ: "false" });
  const { page, complaints, close } = await openTab(shared.browser, closed.url);
  await page.goto("/?view=tables");
  await giveKey(page, "READER");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "CSV" }).first().click(),
  ]);
  expect([download.suggestedFilename(), complaints]).toEqual(["vitality-male-v1.csv", []]);
  await close();
  await closed.close();
});
