import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { ADMIN_KEY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { keyed } from "../support/review.js";
import { selling } from "../support/sales.js";
import { useServer } from "../support/server.js";
import { valuing } from "../support/valuation.js";

const api = useServer();
const book = (...asked) => valuing(api).book(...asked);
const downloaded = async (key, query = "") =>
  Buffer.from(await (await api.get(`/export/portfolios/${key}.csv${query}`)).arrayBuffer());
const cellsOf = (file) => parse(file, { bom: true, columns: true });
const POLICY = { sex: "MALE", age: 40, amount: 100000, term: 20, startDate: "2026-02-01" };

beforeAll(async () => {
  await api.mutate("productPublish", { key: "own", effectiveFrom: "2026-01-01", copyOf: { key: "example-term" } });
  await api.mutate("productPublish", { key: "own", effectiveFrom: "2026-07-01", planTerms: { interest: "0.01" } });
});

describe("the download of a book", () => {
  test("keeps text from being a formula, and imports again to the same hash with no mapping", async () => {
    const texts = ["=1+1", "-A1", "'@x", "a;b;3", 'say "no", twice', "-5", "Zoë 東京"];
    const rows = texts.map((text, index) => ({
      "Policy no": text,
      Gender: index % 2 ? "F" : "M",
      "Issue age": 30 + index,
      "Sum assured": "100,000.125",
      Term: 20,
      "Months in force": 3 * index,
      Premium: "12.5",
      "Policy status": "open",
      "=note": text,
    }));
    const columns = [
      { name: "Premium", header: "Premium" },
      { name: "file.Policy status", header: "Policy status" },
    ];
    // The file escapes its own apostrophe, as a download does.
    const given = stringify(rows, { header: true }).replaceAll("'@", "''@");
    const first = await book("odd", given, { product: { key: "own" }, columns });
    const file = await downloaded("odd");
    const cells = cellsOf(file);
    const shown = ["'=1+1", "'-A1", "''@x", ...texts.slice(3)];
    expect(cells.map((row) => [row.id, row["'=note"]])).toEqual(shown.map((text) => [text, text]));
    expect(cells[1]).toMatchObject({ product: "own", productVersion: "1 2", sex: "FEMALE", amount: "100000.125" });

    await api.mutate("productPublish", { key: "own", effectiveFrom: "2026-09-01", planTerms: { interest: "0.015" } });
    expect((await book("odd-again", file)).hash).toBe(first.hash);
  });

  test("of recorded sales imports again to the same hash", async () => {
    const { quote, record } = selling(api);
    const second = { sex: "FEMALE", birthDate: "1990-05-06", flatExtra: "0.00000005" };
    await record((await quote("example-mortgage", { ...POLICY, second })).receipt, { reference: "Total" });
    await record((await quote("own", { ...POLICY, riders: { accident: 20000 } })).receipt, { reference: "+49 1" });
    const { hash } = await api.mutate("portfolioFromRecords", { key: "sold" }, "hash");
    expect(await book("sold-again", await downloaded("sold"))).toMatchObject({ hash, policies: 2 });
  });

  test("has every batch in order, is for staff alone, and is refused after a purge", async () => {
    const rows = Array.from({ length: 10_003 }, (_, index) => ({
      id: `P${index}`,
      ...POLICY,
      instalment: 300,
      frequency: 1,
    }));
    await book("long", rows, { product: { key: "own" } });
    await book("long", rows.slice(0, 1), { product: { key: "own" } });
    const output = join(scratch(), "long.csv");
    await graunt(["export", "portfolio", "long", "version=1", "-o", output, "--url", api.url], { ADMIN_KEY });
    expect(cellsOf(readFileSync(output)).map(({ id }) => id)).toEqual(rows.map(({ id }) => id));
    expect(statSync(output).mode & 0o777).toBe(0o600);

    const statuses = (who) =>
      Promise.all(["long", "none"].map(async (key) => (await who.get(`/export/portfolios/${key}.csv`)).status));
    expect(await statuses(api.as(null))).toEqual([401, 401]);
    expect(await statuses(await keyed(api, "seller", "QUOTER"))).toEqual([403, 403]);
    expect(await statuses(await keyed(api, "auditor", "AUDITOR"))).toEqual([200, 404]);
    await api.mutate("portfolioPurge", { key: "long", version: 1 });
    expect(String(await downloaded("long", "?version=1"))).toContain("purged");
    expect(cellsOf(await downloaded("long"))).toHaveLength(1);
  });
});

test("a table lists the portfolios and valuations that used it, to staff alone", async () => {
  const { plan, table, value } = valuing(api);
  const product = await plan("priced", 60, [0.1, 0.2, 1]);
  for (const key of ["assumed", "shocked", "unused"])
    await api.mutate("tablePublish", { key, minAge: 60, qx: ["0.3", "0.4", "1"] });
  const inRole = (key) => [{ role: "mortality", table: { key } }];
  const lapse = await table("leaving", "LAPSE", [0.1]);
  await api.mutate("assumptionSetPublish", { key: "plain", interest: "0.03" });
  await api.mutate("assumptionSetPublish", { key: "tabled", interest: "0.03", lapse, tables: inRole("assumed") });
  await book("small", [{ age: 60, term: 2, amount: 1000, monthsInForce: 0 }], { product });
  const plain = (await value("small", "plain", "")).id;
  const tabled = (await value("small", "tabled", "")).id;
  const shocked = (await value("small", "plain", "", { scenarios: [{ name: "s", tables: inRole("shocked") }] })).id;

  const USERS = `query ($key: ID!, $first: Int, $after: String) { table(key: $key) { portfolios { key }
    valuations(first: $first, after: $after) { nodes { id } pageInfo { endCursor } } } }`;
  const usersOf = async (key, more = {}) => {
    const { portfolios, valuations } = (await api.data(USERS, { key, ...more })).table;
    return {
      books: portfolios.map(({ key }) => key),
      runs: valuations.nodes.map(({ id }) => id),
      ...valuations.pageInfo,
    };
  };
  expect(await usersOf("priced")).toMatchObject({ books: ["small"], runs: [shocked, tabled, plain] });
  expect(await usersOf("assumed")).toMatchObject({ books: [], runs: [tabled] });
  expect(await usersOf("leaving")).toMatchObject({ books: [], runs: [tabled] });
  expect(await usersOf("shocked")).toMatchObject({ books: [], runs: [shocked] });
  expect(await usersOf("unused")).toMatchObject({ books: [], runs: [] });
  const { endCursor } = await usersOf("priced", { first: 2 });
  expect((await usersOf("priced", { after: endCursor })).runs).toEqual([plain]);
  for (const field of ["portfolios { key }", "valuations { nodes { id } }"])
    expect((await api.as(null).error(`{ table(key: "priced") { ${field} } }`)).code).toBe("UNAUTHENTICATED");
});
