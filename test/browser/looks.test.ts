import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY, POLICY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";
import { isSound, openAs, press, useBrowser } from "./explorer.js";

const api = useServer();
useBrowser(api);
const made = {};

beforeAll(async () => {
  const example = (name) => packagePath(`examples/${name}`);
  const run = (...args) => graunt([...args, "--url", api.url], { ADMIN_KEY });
  await run("import", example("made-up-lapses.csv"), "--key", "example-lapses", "--reason", "Example");
  const value = async (...more) =>
    /Valuation (\S+) runs/.exec(
      (await run("value", example("made-up-book.csv"), "--assumptions", example("assumptions.yaml"), ...more)).stdout,
    )[1];
  const opening = await value("--date", "2025-12-31", "-o", join(scratch(), "opening.xlsx"));
  const more = [
    ...["--date", "2026-12-31", "--since", opening, "--reserve", "Statutory:method=zillmer,interest=0.01"],
    "--life-capital",
    "--scenario",
    "Heavier:mortalityFactor=1.1",
    "--scenario",
    "Lower interest:interestShift=-0.005",
    "-o",
    join(scratch(), "out.xlsx"),
  ];
  made.run = await value(...more);
  const ages = Array.from({ length: 70 }, (_, index) => 20 + index);
  const rate = (age, share) => (0.0003 * 1.09 ** (age - 20) * share).toFixed(6);
  const select = ages.slice(0, 45).flatMap((age) =>
    Array.from({ length: 15 }, (_, year) => ({
      age,
      duration: year + 1,
      value: rate(age + year, 0.4 + 0.04 * year),
    })),
  );
  await api.mutate("tablePublish", {
    key: "select",
    title: "A made-up select table",
    cells: [...select, ...ages.slice(15).map((age) => ({ age, value: rate(age, 1) }))],
  });

  const shop = storefront(api);
  const { receipt } = await shop.quote("example-endowment", await shop.examples("example-endowment"));
  await api.mutate("quoteRecord", { receipt, reference: "P-1001", idempotencyKey: "one" });
  const productPublish = {
    key: "example-endowment",
    reason: "Rates fell",
    effectiveFrom: "2027-01-01",
    planTerms: { interest: "0.02" },
  };
  await api.mutate("proposalCreate", { reason: "Lower interest from 2027", changes: [{ productPublish }] });
  await run("build", example("forecast.json"));
  made.receipt = (await api.query("wholeLifeQuote", POLICY, "receipt")).receipt;
});

const VIEWS = {
  start: () => "",
  generational: () => "tables&key=example-forecast&overlay=example-forecast~1980",
  study: () => "experience",
  build: () => "experience&page=build&population=gkm-95&populationScale=0.4&margins=0.1",
  forecast: () => "experience&page=forecast",
  states: () => "price&product=example-income-protection",
  savings: () => "price&product=example-unit-linked&premium=300",
  terms: () => "products&key=vitality",
  book: () => "valuations&page=books",
  table: () => "tables&key=pasem-2010-male&overlay=gkm-95,pasem-2010-female",
  select: () => "tables&key=select&view.issueAge=40",
  import: () => "import",
  keys: () => "keys",
  product: () => "products&key=example-term",
  editor: () => "products&edit=",
  price: () => "price",
  contract: () => "price&product=_contract",
  proposal: () => "proposals",
  runs: () => "valuations",
  run: () => `valuations&id=${made.run}`,
  assumptions: () => "valuations&page=assumptions&key=example-best-estimate",
  profit: () => "valuations&page=profit&product=example-term",
  replay: () => `audit&receipt=${made.receipt}`,
  records: () => "audit&type=table&key=sult&version=1",
  log: () => "audit&log=1",
};

const FOR_AUDITORS = ["keys", "records", "log"];
const WITH_EXAMPLES = ["study", "build", "forecast", "book"];

/** SCREENSHOTS names a folder in which each look is kept. */
test.for(Object.keys(VIEWS))(
  "%s is sound, with no figure cut, wide and narrow, light and dark",
  async (name, { page }) => {
    await openAs(page, FOR_AUDITORS.includes(name) ? "AUDITOR" : "ACTUARY", `/?view=${VIEWS[name]()}`);
    if (WITH_EXAMPLES.includes(name)) await press(page, "Try a made-up example");
    const looks = [
      [1280, "light"],
      [390, "dark"],
      ...(process.env.SCREENSHOTS
        ? [
            [1280, "dark"],
            [390, "light"],
          ]
        : []),
    ];
    for (const [width, colorScheme] of looks) {
      await page.setViewportSize({ width, height: 900 });
      await page.emulateMedia({ colorScheme });
      await isSound(page);
      if (process.env.SCREENSHOTS)
        await page.screenshot({
          path: join(process.env.SCREENSHOTS, `${name}-${width}-${colorScheme}.png`),
          fullPage: true,
        });
      const tooWide = await page.evaluate(() =>
        [document.documentElement, ...document.querySelectorAll(".table > section")].flatMap((box) =>
          box.scrollWidth > box.clientWidth + 1 ? (box.ariaLabel ?? "the page") : [],
        ),
      );
      const paper = await page.evaluate(() =>
        Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)[0]),
      );
      expect([tooWide, paper < 128, await page.getByRole("alert").count()], `${width} px`).toEqual([
        [],
        colorScheme === "dark",
        0,
      ]);
    }
  },
);
