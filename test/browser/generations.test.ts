import { beforeAll, expect, test } from "vitest";
import { range } from "../../src/base/lists.js";
import { useServer } from "../support/server.js";
import {
  addressed,
  chart,
  field,
  fill,
  isSound,
  openAs,
  press,
  row,
  section,
  shows,
  upload,
  useBrowser,
} from "./explorer.js";

const api = useServer();
useBrowser(api);

/** Eleven cohorts at ages 40 to 100, so that no calendar year has every age. */
const [AGES, COHORTS] = [range(40, 100), range(1950, 1960)];
const rate = (age, born) => (0.001 * 1.1 ** (age - 40) * 0.98 ** (born - 1950)).toFixed(6);

beforeAll(async () => {
  const cells = AGES.flatMap((age) => COHORTS.map((born) => ({ age, year: born + age, value: rate(age, born) })));
  await api.mutate("tablePublish", { key: "cohorts", title: "By cohort", cells });
  await api.mutate("tablePublish", {
    key: "gains",
    kind: "IMPROVEMENT",
    cells: range(0, 130).map((age) => ({ age, value: "0.01" })),
  });
});

test("a table by cohort opens on its rates, is shown by year of birth, and is overlaid with another cohort", async ({
  page,
}) => {
  await page.goto("/?view=tables&key=cohorts");
  await chart(page, /Probability of dying/);
  await isSound(page);
  expect(await page.getByRole("alert").count()).toBe(0);
  await field(page, "Year of birth").fill("1955");
  await row(section(page, "Life table"), `41 ${rate(41, 1955)}`);
  await section(page, "Rates by year").getByRole("columnheader", { name: "1950" }).waitFor();
  await field(page, "Born in").fill("1960");
  await press(page, "Overlay");
  const legend = () => page.locator(".legend").first().locator("li").allTextContents();
  await expect.poll(legend).toEqual(["By cohort, version 1, born in 1955", "By cohort, version 1, born in 1960"]);

  await page.goto("/?view=tables&key=sult&overlay=cohorts");
  await expect
    .poll(legend)
    .toEqual(["Standard Ultimate Life Table, version 1", expect.stringMatching(/^By cohort, version 1, born in 19/)]);
});

test("the preview of a file by year of birth has a whole curve for three cohorts", async ({ page }) => {
  const lines = AGES.map((age) => [age, ...COHORTS.map((born) => rate(age, born))].join());
  await openAs(page, "ACTUARY", "/?view=import");
  await upload(page, "cohorts.csv", [`age,${COHORTS}`, ...lines].join("\n"));
  await page.getByRole("radio").first().check();
  await page.locator("details").evaluate((details) => Object.assign(details, { open: true }));
  await field(page, "Years").selectOption("BIRTH");
  await expect
    .poll(() => page.locator(".legend li").allTextContents())
    .toEqual(["Born in 1950", "Born in 1955", "Born in 1960"]);
  const curves = await page
    .getByRole("img", { name: /Mortality/ })
    .locator("g[stroke-width] > path")
    .evaluateAll((all) => all.map((path) => path.getAttribute("d").split("L").length));
  expect(curves).toEqual([61, 61, 61]);
  await isSound(page);
});

test("clearing the improvement scale clears the years that went with it", async ({ page }) => {
  await page.goto("/?view=tables&key=sult");
  await page.getByText("Adjust the rates").click();
  await fill(page, { "Improvement scale": "gains", "Base year": "2020", "Year of birth": "1980" });
  await shows(page, "born in 1980, improved by gains from 2020");
  await field(page, "Improvement scale").fill("");
  await shows(page, /^Standard Ultimate Life Table, version 1\.$/);
  expect([addressed(page), await page.getByRole("alert").count()]).toEqual([{ view: "tables", key: "sult" }, 0]);
});

test("the preview of a file by calendar year says which year its figures are of", async ({ page }) => {
  const YEARS = range(2020, 2060);
  const rateIn = (age, year) => (age < 100 ? rate(age, 1950 + year - 2020) : 1);
  const lines = AGES.map((age) => [age, ...YEARS.map((year) => rateIn(age, year))].join());
  await openAs(page, "ACTUARY", "/?view=import");
  await upload(page, "years.csv", [`age,${YEARS}`, ...lines].join("\n"));
  await shows(page, "Pick the whole table, or one of its years.");
  await page.getByRole("radio").first().check();
  await shows(page, "Some rates of 2020");
  await shows(page, "Complete life expectancy");
  const years = 0.5 + AGES.reduceRight((curtate, age) => (1 - rateIn(age, 2020)) * (1 + curtate), 0);
  await shows(page, `${years.toFixed(2)} years at age 40, on the rates of calendar year 2020 alone`);
});

test("a log axis over two powers of ten has a round label at every line", async ({ page }) => {
  const cells = range(60, 100).map((age) => ({ age, value: age < 100 ? (0.011 * 1.1 ** (age - 60)).toFixed(6) : "1" }));
  await api.mutate("tablePublish", { key: "old-ages", cells });
  await page.goto("/?view=tables&key=old-ages");
  const labels = page.getByRole("img", { name: /Probability of dying/ }).locator("text");
  await expect.poll(async () => (await labels.allTextContents()).join(" ")).toContain("0.01 0.02 0.05 0.1 0.2 0.5 1 q");
});
