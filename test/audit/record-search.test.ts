import { createHash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { storeRecord } from "../../src/catalog/records/record-queue.js";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY, argumentsOf, POLICY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { newDatabase, sql } from "../support/database.js";
import { forged, payloadOf } from "../support/receipts.js";
import { builtOn, flat, keyed, loadingSet, priceOf, record, termPlan } from "../support/review.js";
import { inDays } from "../support/sales.js";
import { serve, useServer } from "../support/server.js";

const PIN = "{ key version hash }";
const QUOTED = `headline { name label amount currency } provenance { engine product ${PIN} tables ${PIN} loadings ${PIN} }`;
const recordsIn = async (api, filter, fields) =>
  (await api.data(`{ quoteRecords(${argumentsOf({ first: 100, ...filter })}) { totalCount nodes { ${fields} } } }`))
    .quoteRecords;
const csvOf = async (api, filter = {}) =>
  parse(await (await api.get(`/export/records.csv?${new URLSearchParams(filter)}`)).text(), {
    columns: true,
    bom: true,
  });
const store = (api, receipt, reference) => api.mutate("quoteRecord", { receipt, reference, idempotencyKey: reference });
/** As earlier releases stored a record: with no verdict. */
const storeBare = (api, receipt, reference) =>
  storeRecord(api.server.services.catalog, {
    receipt,
    reference,
    idempotencyKey: reference,
    actor: "test",
    versions: payloadOf(receipt).versions,
  });

/** The page, the count and the CSV of each filter are those of the records whose own fields pass it. */
async function expectFiltersToAgree(api) {
  const all = (await recordsIn(api, {}, "position onTariff provenance { product { key } }")).nodes;
  const products = new Set(all.map(({ provenance }) => provenance.product?.key));
  for (const product of new Set([undefined, ...products]))
    for (const onTariff of [undefined, true, false]) {
      const filter = JSON.parse(JSON.stringify({ product, onTariff }));
      const expected = all
        .filter((each) => onTariff === undefined || each.onTariff === onTariff)
        .filter(({ provenance }) => !product || provenance.product?.key === product)
        .map(({ position }) => ({ position }));
      expect(await recordsIn(api, filter, "position")).toEqual({ totalCount: expected.length, nodes: expected });
      expect((await csvOf(api, filter)).map(({ position }) => ({ position: Number(position) }))).toEqual(expected);
    }
}

async function expectTheReplaysFigures(api) {
  const { nodes } = await recordsIn(api, {}, `${QUOTED} replay { quote { ${QUOTED} } }`);
  expect(nodes.length).toBeGreaterThan(1);
  for (const { replay, ...own } of nodes) expect(own).toEqual(replay.quote);
}

describe("records of every kind", () => {
  const api = useServer();
  const ODD_TEXT = '=HYPERLINK("x"),\n;=1+1';
  beforeAll(async () => {
    await api.mutate("tablePublish", flat("basis", "0.004"));
    await api.mutate("tablePublish", flat("secret", "0.008", { audience: "STAFF" }));
    await api.mutate("tableBuildPublish", builtOn("child", "basis"));
    await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
    await api.mutate("productPublish", termPlan("term", "basis", "costs"));
    await api.mutate("productPublish", termPlan("sealed", "secret", "costs"));
    await api.mutate("productPublish", termPlan("derived", "child", "costs"));
    const replaced = await record(api, "term", ODD_TEXT);
    await api.mutate("productPublish", termPlan("term", "basis", "costs", { effectiveFrom: "2026-01-02" }));
    await store(api, replaced, "late");
    for (const key of ["term", "sealed", "derived"]) await record(api, key, key);
    await store(api, (await api.query("wholeLifeQuote", POLICY, "receipt")).receipt, "whole life");
    const contract = {
      kind: "TERM",
      table: { key: "basis", view: { blend: { table: { key: "child" }, weight: "0.5" } } },
      age: 40,
      term: 10,
      sumInsured: "1000",
      interest: "0.03",
    };
    await store(api, (await api.query("contractQuote", contract, "receipt")).receipt, "contract");
    const { product } = await api.data('{ product(key: "henrotte") { questions { name example required } } }');
    const answers = Object.fromEntries(
      product.questions.filter((each) => each.required).map(({ name, example }) => [name, example]),
    );
    const { quote } = await api.data(
      'query ($answers: JSON!) { quote(product: {key: "henrotte"}, answers: $answers) { receipt } }',
      { answers },
    );
    await store(api, quote.receipt, "fund");
  });

  test("give the headline and provenance that their replays give", () => expectTheReplaysFigures(api));

  test("are filtered and counted alike in a page and in the CSV", async () => {
    await expectFiltersToAgree(api);
    expect((await recordsIn(api, { onTariff: false }, "reference")).nodes).toEqual([{ reference: "late" }]);
    const counts = [
      { from: inDays(-1), to: inDays(1), first: 1 },
      { from: inDays(2) },
      { to: inDays(-2) },
      { reference: "late" },
    ];
    expect(await Promise.all(counts.map(async (each) => (await recordsIn(api, each, "id")).totalCount))).toEqual([
      8, 0, 0, 1,
    ]);
  });

  test("count once on a version, however many of its descendants they use", async () => {
    expect(
      await api.data(`{
        table(key: "basis") { own: quoteRecords(first: 0) { totalCount } all: quoteRecords(derived: true, first: 0) { totalCount } }
        loadingSet(key: "costs") { quoteRecords(first: 1) { totalCount } }
        product(key: "term", version: 1) { quoteRecords { totalCount } } }`),
    ).toEqual({
      table: { own: { totalCount: 4 }, all: { totalCount: 5 } },
      loadingSet: { quoteRecords: { totalCount: 5 } },
      product: { quoteRecords: { totalCount: 2 } },
    });
  });

  test("stand in the CSV with their versions and hashes, and a user's text is no formula", async () => {
    const {
      product,
      table,
      loadingSet: costs,
    } = await api.data(
      '{ product(key: "sealed") { hash } table(key: "secret") { hash } loadingSet(key: "costs") { hash } }',
    );
    const [{ receipt, ...stored }] = (await recordsIn(api, { reference: "sealed" }, "id recordedAt receipt")).nodes;
    const rows = await csvOf(api);
    expect(rows[0].reference).toBe(`'${ODD_TEXT}`);
    expect(rows[1]).toMatchObject({ onTariff: "false", offTariffReasons: "NOT_IN_FORCE", amount: "500.00" });
    expect(rows[3]).toMatchObject({
      ...stored,
      onTariff: "true",
      amount: "1000.00",
      currency: "EUR",
      product: "sealed",
      productVersion: "1",
      productHash: product.hash,
      tables: "secret@1",
      tableHashes: table.hash,
      loadingsHash: costs.hash,
      receiptHash: createHash("sha256").update(receipt).digest("hex"),
    });
    expect(rows[6]).toMatchObject({ onTariff: "", product: "", tables: "basis@1 child@1" });
  });

  test("are for auditors, and a wrong filter is refused by name", async () => {
    const actuary = await keyed(api, "actuary", "ACTUARY");
    expect((await api.as(null).get("/export/records.csv")).status).toBe(401);
    expect((await actuary.get("/export/records.csv")).status).toBe(403);
    for (const wrong of ["product=trem", "onTariff=yes", "from=yesterday", "first=1", "reference="])
      expect((await (await api.get(`/export/records.csv?${wrong}`)).json()).errors[0].extensions.field).toBe(
        wrong.split("=")[0],
      );
  });

  test("show a backend its headline, and nothing of a confidential basis", async () => {
    const { receipt } = await priceOf(api, "sealed");
    const shop = await keyed(api, "shop", "QUOTER");
    const fields = "headline { amount } provenance { product { key } tables { key } }";
    expect(await shop.mutate("quoteRecord", { receipt, reference: "S", idempotencyKey: "S" }, fields)).toEqual({
      headline: { amount: "1000.00" },
      provenance: { product: { key: "sealed" }, tables: [] },
    });
  });

  test("give what the receipt says, and do not price it", async () => {
    const untrue = forged((await priceOf(api, "term")).receipt, (payload) => {
      payload.figures.instalment = "1.00";
      payload.engine = "graunt/1";
    });
    await storeBare(api, untrue, "untrue");
    expect((await recordsIn(api, { reference: "untrue" }, "headline { amount } provenance { engine }")).nodes).toEqual([
      { headline: { amount: "1.00" }, provenance: { engine: "graunt/1" } },
    ]);
  });

  test("are saved by `graunt export` past the end of a page, for their owner alone", async () => {
    const { receipt } = await priceOf(api, "derived");
    await Promise.all(Array.from({ length: 1100 }, (_, index) => storeBare(api, receipt, `N${index}`)));
    const file = join(scratch(), "records.csv");
    await graunt(["export", "records", "product=derived", "onTariff=true", "-o", file, "--url", api.url], {
      ADMIN_KEY,
    });
    const references = parse(readFileSync(file), { columns: true, bom: true }).map(({ reference }) => reference);
    expect(references).toEqual(["derived", ...Array.from({ length: 1100 }, (_, index) => `N${index}`)]);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    const { stdout } = await graunt(["export", "records", "--url", api.url], { ADMIN_KEY });
    expect(parse(stdout, { columns: true, bom: true })).toHaveLength(1110);
  });
});

test("a download that breaks off leaves no file", async () => {
  const server = createServer((_, response) => response.write("position\r\n", () => response.destroy()));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const file = join(scratch(), "records.csv");
  const outcome = await graunt(["export", "records", "-o", file, "--url", `http://127.0.0.1:${server.address().port}`]);
  server.close();
  expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining("broke off") });
  expect(existsSync(file)).toBe(false);
});

test("records with no verdict are filtered by each rule of their time", async () => {
  const api = await serve();
  await api.mutate("tablePublish", flat("root", "0.002"));
  await api.mutate("tableBuildPublish", builtOn("child", "root"));
  await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
  await api.mutate("productPublish", termPlan("term", "child", "costs"));
  const wholeLife = async (more) => (await api.query("wholeLifeQuote", { ...POLICY, ...more }, "receipt")).receipt;
  const [first, own] = [(await priceOf(api, "term")).receipt, await wholeLife()];
  await storeBare(api, first, "in force");
  await api.mutate("productPublish", termPlan("term", "child", "costs", { effectiveFrom: "2026-01-02" }));
  const second = (await priceOf(api, "term")).receipt;
  await storeBare(api, first, "replaced");
  await storeBare(api, second, "before a withdrawal");
  await api.mutate("versionWithdraw", { type: "TABLE", key: "root", version: 1 });
  await storeBare(api, second, "on a withdrawn parent");
  await storeBare(api, own, "own loadings");
  const customLoadings = {
    acquisition: "0.001",
    administration: "0.001",
    premiumAdministration: "0.001",
    collection: "0.02",
  };
  await storeBare(api, await wholeLife({ loadings: { key: "vitality-minimum" } }), "other loadings");
  await storeBare(api, await wholeLife({ customLoadings }), "custom loadings");
  const { key, version } = payloadOf(own).versions.find(({ type }) => type === "LoadingSet");
  await api.mutate("versionWithdraw", { type: "LOADING_SET", key, version });
  await storeBare(api, own, "withdrawn loadings");

  const { nodes } = await recordsIn(api, { onTariff: true }, "reference");
  expect(nodes.map(({ reference }) => reference)).toEqual(["in force", "before a withdrawal", "own loadings"]);
  await expectFiltersToAgree(api);
  await api.close();
});

test.each(["0.1.0/database.sql.gz", "0.1.0/odd-records.jsonl.gz", "7912f5c/database.sql.gz"])(
  "the records in %s have their headlines, provenance and filters",
  async (name) => {
    const [url, file] = [await newDatabase(), packagePath(`test/fixtures/releases/${name}`)];
    if (name.endsWith(".sql.gz")) await sql(url, gunzipSync(readFileSync(file)).toString());
    else await graunt(["restore", file], { DATABASE_URL: url });
    const api = await serve({ DATABASE_URL: url });
    await expectTheReplaysFigures(api);
    await expectFiltersToAgree(api);
    await api.close();
  },
);
