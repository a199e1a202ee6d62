import { beforeAll, expect, test } from "vitest";
import { range } from "../../src/base/lists.js";
import { flat } from "../support/review.js";
import { useServer } from "../support/server.js";
import { valuing } from "../support/valuation.js";
import {
  chart,
  field,
  fill,
  follow,
  giveKey,
  isSound,
  openAs,
  press,
  row,
  savedTable,
  section,
  shows,
  upload,
  useBrowser,
} from "./explorer.js";

const api = useServer();
useBrowser(api);

beforeAll(() => api.mutate("tablePublish", flat("flat", "0.4")));

test("a visitor studies a file against a table, and answers the questions about the file", async ({ page }) => {
  await page.goto("/?view=experience&expected=flat");
  // A rate of 0.4 is a central rate of 0.5, so 100 years of exposure expect 50 deaths.
  await upload(page, "study.csv", "age,sex,exposure,deaths\n60,M,100,40\n61,M,100,80\n60,F,100,1\n61,F,100,1\n");
  await page.locator(".questions select").selectOption("Only sex m");
  await isSound(page);
  await press(page, "Use these answers");
  await page.locator(".headline", { hasText: "120.0%" }).waitFor();
  await shows(page, "on flat, version 1");
  await row(page, /^61 100 80 0.57143 50.0 160.0%/);
  await chart(page, /Actual against expected, by age/);
  await isSound(page);
});

test("an auditor studies the lapses of a stored book", async ({ page }) => {
  await api.mutate("tablePublish", { key: "lapses", kind: "LAPSE", cells: [{ duration: 1, value: "0.04" }] });
  const policy = { sex: "FEMALE", age: 40, term: 20, amount: 50000, startDate: "2020-01-01" };
  const rows = [
    { ...policy, count: 900, status: "", exitDate: "" },
    { ...policy, count: 100, status: "LAPSED", exitDate: "2021-01-01" },
  ];
  await valuing(api).book("studied", rows, { product: { key: "example-term" } });
  await openAs(page, "AUDITOR", "/?view=valuations&page=books&key=studied");
  await follow(page, "Study its deaths and lapses");
  await field(page, "Study").selectOption("LAPSE");
  await fill(page, { "First day": "2020-01-01", "Last day": "2021-12-31", "Expected by the table": "lapses" });
  await shows(page, "100 lapses against 76.0 expected, in 1,900 years of exposure.");
  await row(page, /^1 1,000 100 0.10000 40.0 250.0%/);
  await isSound(page);
});

test("a table is graduated, extended, loaded and stored", async ({ page }) => {
  // The crude rates lie on a straight line, which a graduation of order 2 leaves as it is.
  const lines = range(40, 59).map((age) => `${age},${10000 - 5 * (age - 30)},${10 * (age - 30)}`);
  await openAs(page, "ACTUARY", "/?view=experience&page=build");
  await upload(page, "line.csv", ["age,exposure,deaths", ...lines].join("\n"));
  await chart(page, /Crude and graduated rates/);
  await field(page, "Smooth and weigh").selectOption("RATES");
  await fill(page, {
    "Table key": "built",
    Reason: "Our own",
    Smoothing: "10",
    "Population's table": "flat",
    "Further margins": "0.2 0.3",
  });
  await shows(page, "50.0%");
  await chart(page, /Standardised deviations/);
  await isSound(page);
  await press(page, "Publish");
  await follow(page, "See its crude, graduated and final rates");
  await shows(page, "the table has the same hash");
  const { rows } = (await api.data('{ table(key: "built") { rows { qx(round: 6) } } }')).table;
  expect([rows[20].qx, rows[50].qx, rows[80].qx]).toEqual(["0.600000", "0.030000", "0.600000"]);
});

test("a forecast shows its fan and its residuals, and is stored as a generational table", async ({ page }) => {
  await page.goto("/?view=experience&page=forecast&horizon=10");
  await press(page, "Try a made-up example");
  await field(page, "At age").selectOption("80");
  await chart(page, /Mortality at age 80/);
  await shows(page, "99% of futures");
  expect(
    await page
      .getByRole("img", { name: /heat map of the residuals/ })
      .locator("rect")
      .count(),
  ).toBe(35 * 25);
  await isSound(page);
  const { rows } = await savedTable(page, section(page, "The forecast"));

  await fill(page, { Quantile: "0.005", "Table key": "stressed", Reason: "A stress" });
  await shows(page, "The table, at the quantile 0.005");
  await press(page, "Publish");
  await giveKey(page, "ACTUARY");
  await press(page, "Publish");
  await shows(page, "stressed, version 1");
  // The fan's lowest edge is the central rate behind the table that is stored at that quantile.
  const { table } = await api.data(
    '{ table(key: "stressed") { rows(view: {calendarYear: 2035}, from: 80, to: 80) { qx } } }',
  );
  expect(rows.at(-1).Year).toBe("2035");
  expect(1 - Math.exp(-rows.at(-1)["0.5%"])).toBeCloseTo(Number(table.rows[0].qx), 10);
});

test("one age of a tail asks for the other", async ({ page }) => {
  await page.goto("/?view=experience&page=forecast&horizon=1&tailFrom=80");
  await press(page, "Try a made-up example");
  await shows(page, "Enter this age too. Until then, the table has no tail.");
  expect(await field(page, "Fit tail to").getAttribute("aria-invalid")).toBe("true");
  await field(page, "Fit tail to").fill("94");
  await expect.poll(() => page.getByText("Enter this age too.").count()).toBe(0);
});
