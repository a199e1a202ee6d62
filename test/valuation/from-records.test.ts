import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { ADMIN_KEY, POLICY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { newDatabase } from "../support/database.js";
import { keyed } from "../support/review.js";
import { inDays, selling } from "../support/sales.js";
import { serve, useServer } from "../support/server.js";
import { FLOWS, valuing } from "../support/valuation.js";

const api = useServer();
const SHOWN = "version hash policies products { key version } file { name sha256 } notices { code message }";
const make = (key, more = {}, on = api) => on.mutate("portfolioFromRecords", { key, ...more }, SHOWN);
const TERM = { sex: "MALE", age: 40, amount: 200000, term: 20, startDate: "2026-03-31" };

/** Each sale's product, version and answers, in the order of its reference's first record. */
const SALES = {
  "T-1": ["own-term", 1, { ...TERM, frequency: 12, mortalityFactor: "1.5", riders: { accident: 50000 } }],
  "T-2": ["own-term", 2, { ...TERM, flatExtra: "0.005", flatExtraYears: 5, premiumTerm: 10 }],
  "M-1": [
    "example-mortgage",
    1,
    { ...TERM, second: { sex: "FEMALE", birthDate: "1988-02-29", mortalityFactor: "1.25" } },
  ],
  "P-1": [
    "example-pension",
    1,
    { sex: "MALE", age: 65, amount: 12000, startDate: "2026-06-15", second: { sex: "FEMALE", age: 62 } },
  ],
};
const sold = {};

async function sell(reference, key, version, answers) {
  const { quote, record } = selling(api);
  const { receipt, headline } = await quote({ key, version }, answers);
  await record(receipt, { reference });
  sold[reference] = { receipt, instalment: headline.amount };
}

beforeAll(async () => {
  const own = { key: "own-term", effectiveFrom: "2026-01-01" };
  await api.mutate("productPublish", { ...own, copyOf: { key: "example-term" } });
  await api.mutate("productPublish", { ...own, planTerms: { interest: "0.01" } });
  await api.mutate("assumptionSetPublish", { key: "best", interest: "0.03" });
  await sell("T-1", "own-term", 2, { ...TERM, amount: 30000 });
  await sell("T-2", "example-mortgage", 1, SALES["M-1"][2]);
  for (const [reference, sale] of Object.entries(SALES)) await sell(reference, ...sale);
  const contract = { kind: "TERM", table: { key: "sult" }, age: 40, term: 5, sumInsured: 1000, interest: "0.02" };
  const { record } = selling(api);
  await record((await api.query("contractQuote", contract, "receipt")).receipt, { reference: "C-1" });
  await record((await api.query("wholeLifeQuote", POLICY, "receipt")).receipt, { reference: "W-1" });
  await sell("F-1", "own-term", 2, { ...TERM, startDate: "2290-01-01" });
});

const flat = (answers, prefix = "") =>
  Object.entries(answers).flatMap(([name, value]) =>
    typeof value === "object" ? flat(value, `${name}.`) : [[prefix + name, value]],
  );

test("the book values as the same policies do from a file, and every other record is counted", async () => {
  const book = await make("sales");
  expect(book.policies).toBe(4);
  expect(book.products.map(({ key, version }) => `${key}@${version}`).sort()).toEqual(
    Object.values(SALES)
      .map(([key, version]) => `${key}@${version}`)
      .sort(),
  );
  expect(book.notices.map(({ code, message }) => [code, message.split("This applies to ")[1]])).toEqual([
    ["RECORDS_NOT_PLANS", '2 records. The first has the reference "C-1".'],
    ["RECORDS_NOT_POLICIES", 'one record, which has the reference "F-1". The policy starts more than 100 years ahead.'],
    ["RECORDS_CORRECTED", 'one record, which has the reference "T-1".'],
    ["RECORDS_OF_OTHER_PRODUCT", 'one record, which has the reference "T-2".'],
  ]);

  // Other ids keep the import from taking anything from the records.
  const rows = Object.entries(SALES).map(([id, [product, productVersion, answers]]) => ({
    ...{ id: `file-${id}`, product, productVersion, instalment: sold[id].instalment },
    frequency: product === "example-mortgage" ? 12 : 1,
    ...Object.fromEntries(flat(answers)),
  }));
  const names = [...new Set(rows.flatMap(Object.keys))];
  const { book: fromFile, value } = valuing(api);
  await fromFile("filed", [names, ...rows.map((row) => names.map((name) => row[name]))].join("\n"));
  const values = async (key) => (await value(key, "best", `presentValues { ${FLOWS} }`)).presentValues;
  const [ofRecords, ofFile] = [await values("sales"), await values("filed")];
  expect(Number(ofFile.premiums)).toBeGreaterThan(0);
  expect(ofRecords).toEqual(ofFile);
});

test("the period chooses sales by the day of their record, and one with no sale is refused", async () => {
  const [before, after] = [inDays(-2), inDays(2)];
  const { policies, file } = await make("period", { from: before, to: after, dryRun: true });
  expect([policies, file.name]).toEqual([4, `Sales recorded from ${before} up to ${after}`]);
  for (const period of [{ to: before }, { from: after }])
    expect((await api.mutateError("portfolioFromRecords", { key: "period", ...period })).message).toContain("No sale");
  expect((await api.mutateError("portfolioFromRecords", { key: "period", from: after, to: before })).field).toBe("to");
  expect((await api.error('{ portfolio(key: "period") { key } }')).code).toBe("NOT_FOUND");
  expect(await api.sql("SELECT position FROM part WHERE position < 0")).toEqual([]);
});

test("the same sales give the same version, unless more records have been left out since", async () => {
  const first = await make("again");
  expect((await make("again")).version).toBe(1);
  await selling(api).record((await api.query("wholeLifeQuote", POLICY, "receipt")).receipt, { reference: "W-2" });
  const second = await make("again");
  expect([second.version, second.hash]).toEqual([2, first.hash]);
  expect(second.notices[0].message).toContain("3 records");
});

test("only an actuary makes the book, a backup holds it, and a purge deletes its rows", async () => {
  const auditor = await keyed(api, "auditor", "AUDITOR");
  expect((await auditor.mutateError("portfolioFromRecords", { key: "kept" })).code).toBe("FORBIDDEN");
  const book = await make("kept", {}, await keyed(api, "actuary", "ACTUARY"));
  const [file, DATABASE_URL] = [join(scratch(), "all.jsonl"), await newDatabase()];
  expect((await graunt(["backup", file], { DATABASE_URL: api.databaseUrl })).code).toBe(0);
  expect((await graunt(["restore", file], { DATABASE_URL })).code).toBe(0);
  const copy = await serve({ DATABASE_URL });
  expect((await copy.data(`{ portfolio(key: "kept") { ${SHOWN} } }`)).portfolio).toEqual(book);
  await copy.close();
  await api.mutate("portfolioPurge", { key: "kept", version: 1 });
  expect((await valuing(api).startError("kept", "best")).message).toContain("purged");
  expect(await make("kept")).toMatchObject({ version: 2, hash: book.hash });
});

test("graunt value makes the book and values it", async () => {
  const run = (...flags) => graunt(["value", "by-command", "--url", api.url, ...flags], { ADMIN_KEY });
  const output = join(scratch(), "out.xlsx");
  const { stdout, stderr } = await run(
    "--from-records",
    "--recorded-to",
    inDays(2),
    "--assumptions",
    "best",
    "-o",
    output,
  );
  expect(stdout).toContain("Portfolio by-command version 1 has 4 policies.");
  expect(stdout).toContain("Present values in EUR");
  expect(stdout + stderr).toContain("standard contracts are left out");
  expect((await run("--from-records", "--product", "own-term")).stderr).toContain("cannot be used with");
  expect((await run("--recorded-to", "2026-01-01")).stderr).toContain("go with --from-records");
});

describe("records of many days", () => {
  const many = useServer();
  const rowsOf = async (key) =>
    parse(await (await many.get(`/export/portfolios/${key}.csv`)).text(), { bom: true, columns: true });

  /** The API stamps a record with the present time, and takes minutes for this many. */
  async function insert(day, answers, prefix, count) {
    const { receipt } = await selling(many).quote("example-term", { ...TERM, ...answers });
    await many.sql(
      `WITH made AS (SELECT n, n + (SELECT max(position) FROM audit_entry) AS position FROM generate_series(1, $4::int) n),
       entries AS (INSERT INTO audit_entry (position, at, actor, action, reason, canonical, hash, previous_hash)
         SELECT position, now(), 'test', 'quote.record', 'A test', '{}', md5(position::text), md5((position - 1)::text) FROM made),
       records AS (INSERT INTO quote_record (position, id, reference, idempotency_key, receipt, recorded_at, recorded_by)
         SELECT position, position, $3::text || n, position, $2, $1, 'test' FROM made)
       INSERT INTO record_use (type, key, version, position) SELECT 'Product', 'example-term', 1, position FROM made`,
      [day, receipt, prefix, count],
    );
  }

  test("a sale lies in the period of its first record, and batches stay full where sales are left out", async () => {
    await insert("2025-12-31T23:59:59.999Z", {}, "old-", 2);
    await insert("2026-01-01T00:00:00Z", { amount: 70000 }, "old-", 1);
    await insert("2026-01-01T00:00:00Z", { startDate: "2290-01-01" }, "far-", 3);
    await insert("2026-01-02T00:00:00Z", {}, "new-", 10_002);

    await make("old", { to: "2025-12-31" }, many);
    expect((await rowsOf("old")).map(({ id, amount }) => [id, amount])).toEqual([
      ["old-1", "70000"],
      ["old-2", "200000"],
    ]);
    const { notices } = await make("new", { from: "2026-01-01" }, many);
    expect(notices.map(({ message }) => /applies to (\d+) records/.exec(message)[1])).toEqual(["3"]);
    expect((await rowsOf("new")).map(({ id }) => id)).toEqual(
      Array.from({ length: 10_002 }, (_, index) => `new-${index + 1}`),
    );
    const sizes = await many.sql(
      "SELECT json_array_length(body::json -> 'id') AS size FROM part ORDER BY position, ordinal",
    );
    expect(sizes.map(({ size }) => size)).toEqual([2, 10_000, 2]);

    const limited = await serve({ DATABASE_URL: many.databaseUrl, MAX_COST: "50000" });
    const { code, message } = await limited.mutateError("portfolioFromRecords", { key: "all" });
    await limited.close();
    expect([code, message]).toEqual(["LIMIT_EXCEEDED", expect.stringContaining("The period has 10007 sales")]);
  });
});
