import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import * as core from "../src/core.js";
import { LIMITS } from "../src/graphql/limits.js";
import { packagePath } from "../src/package.js";
import { SETTINGS } from "../src/server/config.js";
import { blocksOf, DOCS, PAGES, read, reader } from "./support/manual.js";
import { useServer } from "./support/server.js";

const WALK = "docs/walk.md";
const inLanguage = (page, wanted) => blocksOf(page).filter(({ language }) => language === wanted);
const STATES = "docs/states.md";
const TARIFFS = "docs/tariff-examples.md";
const examples = PAGES.filter((page) => ![WALK, STATES, TARIFFS].includes(page)).flatMap((page) =>
  inLanguage(page, "graphql").map((block, index) => ({ page, number: index + 1, ...block })),
);

describe("on a server that has built the worked example", () => {
  const api = useServer();
  const user = reader(api);
  beforeAll(() => user.type("graunt build examples/recipe.json; graunt build examples/forecast.json"));

  test.each(examples)("$page: example $number gives the answer shown", (example) => user.ask(example));

  test("the README's plan publishes, and has a price", async () => {
    user.save(inLanguage("README.md", "yaml")[0]);
    expect(await user.type(inLanguage("README.md", "sh").at(-1).code)).toContain("Published our-term version 1");
    const { quote } = await api.data(
      '{ quote(product: {key: "our-term"}, answers: {age: 40, term: 10, amount: 100000}) { headline { amount } } }',
    );
    expect(Number(quote.headline.amount)).toBeGreaterThan(24);
  });

  test("the income-protection plan is published and priced, and its book is worth the two reserves", async () => {
    let printed = "";
    for (const block of blocksOf(STATES))
      if (block.file) user.save(block);
      else if (block.language === "graphql") await user.ask(block);
      else if (block.language === "sh") printed += await user.type(block.code);
    const { healthy, claim } = JSON.parse(inLanguage(STATES, "graphql")[0].answer).quote;
    const net = Number(printed.match(/\bnet +(-?[\d,.]+)/)[1].replaceAll(",", ""));
    // The instalments are rounded to the cent, and the reserves' net premium is not.
    expect(-net).toBeWithin(2, Number(healthy) + Number(claim));
  });

  test("the filed tariffs are published and priced, and a recorded policy has its values", async () => {
    for (const block of blocksOf(TARIFFS))
      if (block.file) user.save(block);
      else if (block.language === "graphql") await user.ask(block);
      else if (block.language === "sh") await user.type(block.code);
    const [{ code, answer }] = inLanguage(TARIFFS, "graphql");
    const { receipt } = (await api.data(code.replace("instalment", "receipt"))).quote;
    const { replay } = await api.data(
      'query($receipt: String!) { replay(receipt: $receipt) { quote { ... on PlanQuote { values(on: "2027-01-01") { surrenderValue(round: 2) } } } } }',
      { receipt },
    );
    expect(replay.quote.values.surrenderValue).toBe(JSON.parse(answer).quote.values.surrenderValue);
  });

  test("the guarantees of the unit-linked book are simulated", async () => {
    let printed = "";
    for (const block of blocksOf("docs/savings.md"))
      if (block.file) user.save(block);
      else if (block.language === "sh") printed += await user.type(block.code);
    expect(printed).toMatch(/guarantees, by simulation +[1-9][\d,.]+\s+their standard error +[1-9]/);
  });

  test("the example book is valued as the manual says", async () => {
    expect(await user.type(inLanguage("docs/valuation.md", "sh")[0].code)).toContain("has 60 policies");
    expect(readFileSync(join(user.folder, "policies.csv"), "utf8").trim().split("\n")).toHaveLength(61);
  });

  test("a year is closed as the manual says, on assumptions by product too", async () => {
    const [first, second] = inLanguage("docs/year-end.md", "sh")[0].code.split(/\n(?=graunt)/);
    const [, id] = /Valuation (\S+) runs/.exec(await user.type(first));
    expect(await user.type(second.replace("ID", id))).toMatch(
      /reserve Statutory.*reserve Tariff.*unwinding.*cash-flows.csv/s,
    );
    user.save(inLanguage("docs/valuation.md", "yaml")[0]);
    const printed = await user.type(first.replace("examples/assumptions.yaml", "by-product.yaml"));
    expect(printed).toContain("runs on by-product");
    expect(printed).not.toContain("UNUSED");
  });

  test.each([...read("docs/exports.md").matchAll(/`(\/export\/[^`…]+)`/g)].map(([, path]) => path))(
    "%s downloads",
    async (path) => {
      expect((await api.get(path)).status).toBe(200);
    },
  );
});

describe("on a new server", () => {
  const api = useServer();

  test("the walk leads from a table to a valuation", async () => {
    const user = reader(api);
    // The Society's file is not ours to ship, so a bundled table in its format stands in.
    let printed = await user.type("graunt export table gkm-95 -o t1137.xml");
    for (const block of blocksOf(WALK))
      if (block.file) user.save(block);
      else if (block.language === "graphql") await user.ask(block);
      else printed += await user.type(block.code);
    expect(printed).toMatch(
      /Published term-life version 1.*T-1.*has 3 policies.*change under Heavier +-.*life capital/s,
    );
    expect(existsSync(join(user.folder, "valuation.xlsx"))).toBe(true);
  });
});

test("the library's example prints what its comments say, and its page names every export", () => {
  const [{ code }] = inLanguage("docs/library.md", "js");
  const printed = execFileSync(process.execPath, ["--input-type=module"], { input: code, cwd: packagePath(".") });
  expect(String(printed).trim().split("\n")).toEqual([...code.matchAll(/; \/\/ (.+)/g)].map(([, shown]) => shown));
  for (const name of Object.keys(core)) expect(read("docs/library.md")).toContain(`\`${name}\``);
});

/** As GitHub makes them from headings. */
const anchorsIn = (page) =>
  [...read(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every link within the manual leads to a file and a heading", () => {
  for (const page of PAGES) {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(packagePath(target)), `${page} links to ${file}`).toBe(true);
      if (anchor) expect(anchorsIn(target), `${page} links to ${file}`).toContain(anchor);
    }
  }
});

test("the README lists every page, and the manual every setting with each limit's default", () => {
  for (const page of DOCS) expect(read("README.md")).toContain(`](${page})`);
  for (const name of Object.keys(SETTINGS))
    expect(read(name.startsWith("OIDC_") ? "docs/access.md" : "docs/operations.md")).toContain(
      `| \`${name}\` | ${LIMITS[name]?.[0].toLocaleString("en") ?? ""}`,
    );
});
