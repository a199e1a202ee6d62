import { expect, test } from "vitest";
import { Reader } from "../../src/catalog/reader.js";
import { literal, POLICY } from "../support/client.js";
import { serve, useServer } from "../support/server.js";

const api = useServer();

async function statementsOf(server, work) {
  const { db } = server.server.services.catalog;
  const before = db.statements;
  await work();
  return db.statements - before;
}

test("100 aliased quotes on one table and rate build its columns once", async () => {
  const { counts } = api.server.services.cache;
  const before = counts.builds;
  const aliases = Array.from(
    { length: 100 },
    (_, index) =>
      `q${index}: wholeLifeQuote(input: ${literal({ ...POLICY, interest: "0.04", age: index % 60, sumInsured: 1000 + index })}) { instalment }`,
  );
  expect(Object.keys(await api.data(`{ ${aliases.join(" ")} }`))).toHaveLength(100);
  expect(counts.builds - before).toBe(1);
});

test("a cold list of all tables, with their versions and cells, takes as many statements as a list of two", async () => {
  const counts = [];
  for (const first of [2, 100]) {
    const cold = await serve({ DATABASE_URL: api.databaseUrl });
    await api.mutate("tablePublish", { key: "zz-changed", qx: [`0.${first}`] });
    counts.push(
      await statementsOf(cold, () =>
        cold.data(
          `{ tables(first: ${first}) { nodes { versions { version imported { file { name } } cells { value } } } } }`,
        ),
      ),
    );
    await cold.close();
  }
  expect(counts[0]).toBeGreaterThan(0);
  expect(counts[1]).toBe(counts[0]);
});

test("a warm request that pins its versions sends no SQL, and one for the newest sends one statement", async () => {
  const anyone = api.as(null);
  const pinned = (age) =>
    anyone.query(
      "wholeLifeQuote",
      { ...POLICY, age, product: { key: "vitality", version: 1 } },
      "instalment receipt provenance { tables { hash } }",
    );
  const newest = (age) => anyone.query("wholeLifeQuote", { ...POLICY, age }, "instalment notices { code }");
  await Promise.all([pinned(30), newest(30)]);
  expect(await statementsOf(api, () => pinned(31))).toBe(0);
  expect(await statementsOf(api, () => newest(31))).toBe(1);
});

test("two cold requests that load one history keep one copy, and so what either has cached on it", async () => {
  await api.mutate("tablePublish", { key: "raced", qx: [1] });
  const load = () => new Reader(api.server.services.catalog).history("Product", "vitality");
  const [first, second] = await Promise.all([load(), load()]);
  expect(first).toHaveLength(1);
  expect(second[0].version).toBe(first[0].version);
});

test("a pinned tariff that is asked for again sends no SQL, though its first answer was cold", async () => {
  const grid = () =>
    api.as(null).query(
      "contractTariff",
      {
        kind: "TERM",
        table: { key: "gkf-95", version: 1 },
        interest: 0,
        fromAge: 20,
        toAge: 70,
        terms: [1, 2, 3, 4, 5],
      },
      "netRates",
    );
  await grid();
  expect(await statementsOf(api, grid)).toBe(0);
});

test("requests that arrive together share that statement, and none joins one that has started", async () => {
  const { catalog } = api.server.services;
  expect(await statementsOf(api, () => Promise.all(Array.from({ length: 50 }, () => catalog.epoch())))).toBe(1);

  const first = catalog.epoch();
  const before = catalog.db.statements;
  while (catalog.db.statements === before) await new Promise(setImmediate);
  await Promise.all([first, catalog.epoch()]);
  expect(catalog.db.statements - before).toBe(2);
});

test("recording a quote leaves the caches warm", async () => {
  const { receipt } = await api.query("wholeLifeQuote", POLICY, "receipt");
  await api.mutate("quoteRecord", { receipt, reference: "warm", idempotencyKey: "warm" });
  expect(await statementsOf(api, () => api.query("wholeLifeQuote", { ...POLICY, age: 33 }))).toBe(1);
});
