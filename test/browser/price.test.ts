import { beforeAll, expect, test } from "vitest";
import { flat, loadingSet, termPlan } from "../support/review.js";
import { useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";
import { addressed, chart, field, follow, isSound, row, savedTable, section, shows, useBrowser } from "./explorer.js";

const api = useServer();
useBrowser(api);

const TERM = "/?view=price&product=example-term&sex=MALE&age=40&amount=100000&term=20&frequency=12";
const priced = (page, text) => page.locator(".headline", { hasText: text }).waitFor();
const priceOf = async (key, answers) =>
  Number((await storefront(api).quote(key, answers)).headline.amount).toLocaleString("en", {
    minimumFractionDigits: 2,
  });

beforeAll(async () => {
  await api.mutate("tablePublish", flat("basis", "0.004"));
  await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
  await api.mutate("loadingSetPublish", loadingSet("dearer", "0.5"));
  await api.mutate("productPublish", termPlan("term", "basis", "costs"));
  await api.mutate("productPublish", termPlan("term", "basis", "dearer", { effectiveFrom: "2090-01-01" }));
});

test("a budget finds the amount, and the reserves and the tariff are those of that amount", async ({ page }) => {
  await page.goto("/?view=price&product=term&term=10");
  await priced(page, "500.00 EUR");
  await field(page, "Sum insured").fill("200000");
  await priced(page, "1,000.00 EUR");
  await field(page, "Find").selectOption("What a budget buys");
  await field(page, "Budget for each instalment").fill("");
  await shows(page, "Enter the most that one instalment may cost.");
  await field(page, "Budget for each instalment").fill("250");
  // The premium is half a per cent of the amount, and 250.00495 still rounds to 250.00.
  await priced(page, "50,000.99 EUR");
  await page.locator(".heat .chosen").getByText("250.00").waitFor();
  expect(await field(page, "Sum insured").count()).toBe(0);
  await isSound(page);
  await field(page, "Find").selectOption("The price");
  await priced(page, "1,000.00 EUR");
  expect(await field(page, "Sum insured").inputValue()).toBe("200000");
});

test("a single premium takes the frequency out of the form and the address, and typing on brings it back", async ({
  page,
}) => {
  await page.goto(TERM);
  await field(page, "Years of premiums").fill("0");
  const answers = { sex: "MALE", age: 40, amount: 100000, term: 20 };
  await priced(page, await priceOf("example-term", { ...answers, premiumTerm: 0 }));
  await expect.poll(() => addressed(page).frequency).toBeUndefined();
  expect(await page.getByRole("alert").count()).toBe(0);
  await field(page, "Years of premiums").fill("10");
  await priced(page, await priceOf("example-term", { ...answers, premiumTerm: 10, frequency: 12 }));
});

test("a whole-life rider comes off again, and the next one takes its place", async ({ page }) => {
  await page.goto("/?view=price");
  await priced(page, "7,925.53");
  const rider = (index) => page.locator(`select[name="accident.${index}.risk"]`);
  await rider(0).selectOption("DEATH");
  await rider(1).selectOption("INJURY");
  await page.locator('[name="accident.1.sumInsured"]').fill("70000");
  await rider(0).selectOption("None");
  const policy = { sex: "MALE", age: 40, sumInsured: 1000000, premiumTerm: 20, frequency: 12 };
  await priced(page, await priceOf("vitality", { ...policy, accident: [{ risk: "INJURY", sumInsured: 70000 }] }));
  await expect.poll(() => rider(0).inputValue()).toBe("INJURY");
  await rider(0).selectOption("None");
  await priced(page, "7,925.53");
  await expect.poll(() => page.url()).not.toMatch(/accident[^&]*=[^&]/);
});

test("a date of birth takes the place of the age, and the tariff stays, with terms that this age cannot take", async ({
  page,
}) => {
  await page.goto(`${TERM.replace("term=20", "term=10")}&startDate=2027-01-01`);
  await field(page, "Date of birth").fill("1974-06-30");
  const price = await priceOf("example-term", { sex: "MALE", age: 52, amount: 100000, term: 10, frequency: 12 });
  await priced(page, price);
  await page.locator(".heat .chosen").getByText(price).waitFor();
  await section(page, "Tariff").getByRole("columnheader", { name: "20 years" }).waitFor();
  await expect.poll(() => addressed(page).age).toBeUndefined();
  await isSound(page);
  await field(page, "Date of birth").fill("");
  await expect.poll(() => field(page, "Age at entry").inputValue()).toBe("40");
});

test("the price names its version, says when that is not today's, and follows the tariff's date", async ({ page }) => {
  await page.goto("/?view=products&key=term");
  await shows(page, "Version 2 takes effect on 2090-01-01");
  await follow(page, "Price version 2");
  await priced(page, "800.00 EUR");
  await shows(page, "This is not today's tariff.");
  await isSound(page);
  await follow(page, "See version 1, which is in force today");
  await priced(page, "500.00 EUR");
  await shows(page, "Version 1, in force from 2026-01-01");
  expect(await page.getByText("This is not today's tariff.").count()).toBe(0);
  await field(page, "Tariff in force on").fill("2090-06-01");
  await priced(page, "800.00 EUR");
  await field(page, "Tariff in force on").fill("2020-01-01");
  await shows(page, "no version in force on 2020-01-01");
  await field(page, "Tariff in force on").fill("2089-12-31");
  await priced(page, "500.00 EUR");
});

test("a step shows money in cents and a factor in seven digits, and its saved table has every digit and its basis", async ({
  page,
}) => {
  await page.goto(TERM);
  const steps = section(page, "How it is worked out");
  await row(steps, /^Gross premium .* 467\.97$/);
  await row(steps, /^Its instalment .* 39\.00$/);
  await row(steps, /^Gross rate .* 0\.004679664$/);
  const { name, rows } = await savedTable(page, steps);
  const gross = rows.find(({ Step }) => Step.startsWith("Gross premium"));
  expect([name, gross.Value]).toEqual([
    "example-term-v1-steps-of-the-calculation.csv",
    expect.stringMatching(/^467\.9664\d{10}/),
  ]);
  expect(gross.Basis).toMatch(/Sex: Male, Age at entry: 40.*example-term version 1.*pasem-2010-male version 1/);
});

test("an endowment shows its surrender and paid-up values by year, and on any day", async ({ page }) => {
  await page.goto(
    "/?view=price&product=example-endowment&age=40&amount=100000&term=20&frequency=1&startDate=2027-01-01",
  );
  const values = section(page, "Surrender and paid-up values");
  const { quote } =
    await api.data(`{ quote(product: {key: "example-endowment"}, answers: {age: 40, amount: 100000, term: 20, startDate: "2027-01-01"}) {
    ... on PlanQuote { schedule { surrenderValue(round: 2) paidUpSum(round: 2) } values(on: "2035-07-01") { surrenderValue(round: 2) } } } }`);
  const shown = (amount) => Number(amount).toLocaleString("en", { minimumFractionDigits: 2 });
  await row(values, `10 50 ${shown(quote.schedule[10].surrenderValue)} ${shown(quote.schedule[10].paidUpSum)}`);
  await field(page, "The values on any day").fill("2035-07-01");
  await shows(values, `${shown(quote.values.surrenderValue)} EUR`);
  await isSound(page);
});

test("a plan's states are a diagram, whose chances follow the year", async ({ page }) => {
  await page.goto("/?view=price&product=example-income-protection");
  const diagram = page.getByRole("img", {
    name: /Active to Unable to work by sickness, Unable to work to Active by recovery, Active to Dead by mortality/,
  });
  const chances = async () => (await diagram.textContent()).match(/[\d.]+(?=%)/g).map(Number);
  const { rows } = await savedTable(page, section(page, "States"));
  const inYear = (year) =>
    ["Active", "Unable to work", "Dead"].map((state) => Number((100 * rows[year][state]).toFixed(2)));
  expect(await chances()).toEqual(inYear(10));
  await page.getByRole("slider").press("Home");
  await expect.poll(chances).toEqual([100, 0, 0]);
  await isSound(page);
});

test("every bundled product's terms read as words", async ({ page }) => {
  await page.goto("/?view=products&key=example-term");
  await shows(page, "Sex: male, female");
  await shows(page, "Last birthday");
  for (const { key } of (await api.data("{ products { nodes { key } } }")).products.nodes) {
    await page.goto(`/?view=products&key=${key}`);
    expect(await section(page, "Terms").innerText(), key).not.toMatch(
      /[A-Z]_[A-Z\d]|[a-z]\.\d|[a-z][A-Z][a-z]{2}(?<!GraphiQL)|object|undefined/,
    );
  }
});

test("an account is illustrated at three returns, which the user can change", async ({ page }) => {
  const planTerms = { ...termPlan("", "", "").planTerms, account: { linked: true }, covers: [] };
  await api.mutate("productPublish", termPlan("fund", "basis", "no-loadings", { planTerms }));
  await page.goto("/?view=price&product=fund&term=10&premium=1000");
  const illustration = section(page, "Illustration");
  // With no charges, the account is ten premiums in advance with compound interest.
  const maturity = (rate) =>
    ((1000 * (1 + rate) * ((1 + rate) ** 10 - 1)) / rate).toLocaleString("en", {
      minimumFractionDigits: 2,
      maximumFractionDigits: 2,
    });
  for (const percent of [1, 4, 7])
    await row(illustration, `At ${percent}% a year 10,000.00 ${maturity(percent / 100)}`);
  await chart(illustration, /The surrender value at the end of each year/);
  await field(page, "High return").fill("0.1");
  await row(illustration, `At 10% a year 10,000.00 ${maturity(0.1)}`);
  await field(page, "Year by year").selectOption("At 10% a year");
  await row(illustration, /^2 2,000.00 2,310.00/);
  await isSound(page);
  expect([await field(page, "Find").count(), await page.locator(".heat").count()]).toEqual([0, 0]);

  await field(page, "Product").selectOption("example-with-profits");
  await row(illustration, /At the plan's bonus rates/);
});

test("products that share a title are listed with their keys", async ({ page }) => {
  for (const key of ["twin-a", "twin-b"])
    await api.mutate("productPublish", termPlan(key, "basis", "costs", { title: "Twin" }));
  await page.goto("/?view=price");
  await expect
    .poll(() => field(page, "Product").locator("option", { hasText: "Twin" }).allTextContents())
    .toEqual(["twin-a: Twin", "twin-b: Twin"]);
});
