import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/package.js";
import { graunt, scratch, spawnServer } from "./support/command.js";
import { text } from "./support/data.js";
import { newDatabase } from "./support/database.js";
import { storefront } from "./support/storefront.js";

/** Builds a copy of the source, with the manual's code put where its first line says. */
function builtWithTheManualsMethod() {
  const copy = scratch();
  for (const path of ["src", "prisma", "seeds", "package.json", "tsconfig.json"])
    cpSync(packagePath(path), join(copy, path), { recursive: true });
  symlinkSync(packagePath("node_modules"), join(copy, "node_modules"));
  const blocks = [...text("docs/new-method.md").matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)];
  expect(blocks.map(([, path]) => path)).toEqual([
    "src/pricing/one-year/method.ts",
    "src/graphql/methods/one-year.ts",
    "src/pricing/list.ts",
  ]);
  for (const [, path, code] of blocks) {
    mkdirSync(dirname(join(copy, path)), { recursive: true });
    appendFileSync(join(copy, path), code);
  }
  execFileSync(process.execPath, [packagePath("node_modules/typescript/bin/tsc"), "-p", copy], { stdio: "inherit" });
  return { main: join(copy, "dist/cli/main.js") };
}

test("a folder, a GraphQL file and a line give a method its form, quote, budget, tariff, receipt, replay and records", async () => {
  const [built, DATABASE_URL] = [builtWithTheManualsMethod(), await newDatabase()];
  const api = await spawnServer({ DATABASE_URL }, built);
  const { questions, quote, refusal, tariff } = storefront(api);
  await api.mutate("tablePublish", { key: "three", minAge: 39, qx: ["0.01", "0.02", "0.05", "1"] });
  const product = await api.mutate(
    "productPublish",
    {
      key: "toy",
      effectiveFrom: "2020-01-01",
      loadings: { key: "pension-standard" },
      tables: [{ role: "mortality", table: { key: "three" } }],
      oneYearTerms: { maxAge: 41, minAge: 0 },
    },
    "method oneYearTerms { maxAge }",
  );
  expect(product).toEqual({ method: "ONE_YEAR", oneYearTerms: { maxAge: 41 } });
  expect(await questions("toy")).toMatchObject([
    { name: "age", min: "39", max: "41", example: 40 },
    { name: "amount", type: "MONEY" },
  ]);

  // 900 × 0.02 / (1 − 0.1)
  const { headline, receipt } = await quote("toy", { age: 40, amount: 900 });
  expect(headline.amount).toBe("20.00");
  expect((await quote("toy", { age: 40 }, "20")).amount).toBe("900.22");
  expect((await refusal("toy", { age: 42, amount: "much" })).problems).toHaveLength(2);
  const amounts = Array.from({ length: 500 }, (_, index) => 900 * (index + 1));
  const grid = await tariff(
    "toy",
    {},
    { question: "age", values: [39, 41, 42] },
    { question: "amount", values: amounts },
  );
  expect(grid.amounts.map((row) => row[1])).toEqual(["20.00", "100.00", null]);
  expect(await (await api.get("/export/grids/toy.csv?rows=age:40&amount=900")).text()).toMatch(
    /^age,instalment.*\r\n40,20,/,
  );

  expect((await api.data(`{ replay(receipt: "${receipt}") { matches quote { __typename } } }`)).replay).toEqual({
    matches: true,
    quote: { __typename: "OneYearQuote" },
  });
  const record = { receipt, reference: "T", idempotencyKey: "T", onTariffOnly: true };
  expect((await api.mutate("quoteRecord", record, "onTariff")).onTariff).toBe(true);
  expect((await graunt(["verify"], { DATABASE_URL }, built)).stdout).toContain("1 of 1 records replay");
  await api.stop();
});
