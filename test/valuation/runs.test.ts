import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as XLSX from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY, codesOf } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { text } from "../support/data.js";
import { newDatabase } from "../support/database.js";
import { keyed } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { FLOWS, valuing } from "../support/valuation.js";

const api = useServer();
const { book, plan, table, value, start, startError, read } = valuing(api);
const VALUES = `presentValues { ${FLOWS} }`;

const ROWS = [
  { id: "=cheap()", age: 40, term: 3, amount: 100_000, count: 2, monthsInForce: 12, instalment: 300, region: "North" },
  { id: "dear", age: 40, term: 3, amount: 100_000, count: 0.5, monthsInForce: 12, instalment: 3000, region: "South" },
  { id: "new", age: 40, term: 3, amount: 50_000, count: 1, monthsInForce: 0, instalment: 700, region: "South" },
];

/** The rules, written out for a term policy in yearly steps. */
function netByHand(
  { amount, count, monthsInForce, instalment },
  { q = () => 0.01, w = 0.5, expenses = 1, commissions = 1, inflation = 0, i = 0.05 } = {},
) {
  let [l, net] = [count, monthsInForce === 0 ? -100 * expenses * count : 0];
  for (let t = 0; t < 3 - monthsInForce / 12; t++) {
    net +=
      (l * (instalment * (1 - 0.1 * commissions) - 20 * expenses * (1 + inflation) ** t - (q(t) * amount) / (1 + i))) /
      (1 + i) ** t;
    l *= (1 - q(t)) * (1 - w);
  }
  return net;
}
const sum = (values) => values.reduce((a, b) => a + b, 0);
const bookByHand = (changes?) => sum(ROWS.map((row) => netByHand(row, changes)));

beforeAll(async () => {
  const product = await plan("flat", 40, Array(10).fill(0.02));
  const lapse = await table("lapses", "LAPSE", [0.5]);
  const expenses = { acquisitionExpense: 100, maintenanceExpense: 20, commission: ["0.1"] };
  await api.mutate("assumptionSetPublish", {
    key: "yearly",
    step: "YEARLY",
    claimsAt: "END",
    interest: "0.05",
    mortalityFactor: "0.5",
    lapse,
    ...expenses,
  });
  await book("small", ROWS, { product });
});

test("two of lifelib's model points have its present values", async () => {
  const { spots, points } = JSON.parse(text("test/fixtures/expected/lifelib-points.json"));
  await api.mutate("assumptionSetPublish", {
    key: "lifelib",
    lapse: await table("lifelib-lapses", "LAPSE", [0.1, 0.08, 0.06, 0.04, 0.02]),
    curve: await table("lifelib-curve", "YIELD", spots),
    ...{
      curveRule: "STEPPED",
      claimsAt: "START",
      commission: [1, 0],
      acquisitionExpense: 300,
      maintenanceExpense: 60,
      expenseInflation: "0.01",
    },
  });
  for (const { row, qx, values } of points) {
    const key = `point-${row.id}`;
    await book(key, [row], { product: await plan(key, Number(row.age), qx, { frequencies: [{ frequency: 12 }] }) });
    const { presentValues } = await value(key, "lifelib", VALUES);
    for (const [name, expected] of Object.entries(values)) expect(presentValues[name], name).toPrintAs(expected);
  }
});

test("each scenario changes what it names, and the capital sums each shock's rises", async () => {
  await api.mutate("tablePublish", { key: "heavier", minAge: 40, qx: Array(10).fill("0.03") });
  const cases = [
    [{ tables: [{ role: "mortality", table: { key: "heavier" } }] }, { q: () => 0.015 }],
    [{ mortalityFactor: "1.2" }, { q: () => 0.012 }],
    [{ lapseFactor: "3" }, { w: 1 }],
    [{ expenseFactor: "2" }, { expenses: 2 }],
    [{ interest: "0" }, { i: 0 }],
    [{ interestShift: "-0.01" }, { i: 0.04 }],
  ];
  const run = await value(
    "small",
    "yearly",
    `${VALUES} scenarios { change } versions { key } lifeCapital { mortality longevity expense lapseUp lapseDown lapseMass lapse catastrophe total }`,
    { lifeCapital: true, scenarios: cases.map(([scenario], index) => ({ name: `Case ${index}`, ...scenario })) },
  );
  expect(run.presentValues.net).toHaveDigits(13, bookByHand());
  for (const [index, [, changes]] of cases.entries())
    expect(run.scenarios[index].change).toBeWithin(1e-9, bookByHand(changes) - bookByHand());
  expect(run.versions.map(({ key }) => key).sort()).toEqual([
    "flat",
    "flat",
    "heavier",
    "lapses",
    "no-loadings",
    "small",
    "yearly",
  ]);

  const inForce = ROWS.slice(0, 2);
  const rise = (changes) => sum(inForce.map((row) => Math.max(0, netByHand(row) - netByHand(row, changes))));
  const expected = {
    mortality: rise({ q: () => 0.0115 }),
    longevity: 0,
    expense: rise({ expenses: 1.1, commissions: 1.1, inflation: 0.01 }),
    lapseUp: rise({ w: 0.75 }),
    lapseDown: rise({ w: 0.3 }),
    lapseMass: 0.4 * netByHand(ROWS[1]),
    catastrophe: rise({ q: (t) => (t === 0 ? 0.0115 : 0.01) }),
  };
  const { mortality: m, expense: e, catastrophe: c } = expected;
  const l = Math.max(expected.lapseUp, expected.lapseDown, expected.lapseMass);
  const total = Math.sqrt(m * m + e * e + l * l + c * c + 0.5 * (m * e + m * c + e * c + l * c) + e * l);
  for (const [name, amount] of Object.entries({ ...expected, lapse: l, total }))
    expect(run.lifeCapital[name], name).toBeWithin(1e-9, amount);
});

test("totals by a column and each policy's download add up, and an id stays text", async () => {
  const { id, totals } = await value(
    "small",
    "yearly",
    'totals(by: "Region") { value policies count presentValues { net } }',
  );
  expect(totals).toMatchObject([
    { value: "North", policies: 1, count: "2" },
    { value: "South", policies: 2, count: "1.5" },
  ]);
  expect(totals[1].presentValues.net).toHaveDigits(13, netByHand(ROWS[1]) + netByHand(ROWS[2]));
  const policies = parse(await (await api.get(`/export/valuations/${id}.csv`)).text(), { columns: true });
  expect(policies.map(({ id, net }) => [id, net])).toEqual(
    ROWS.map((row) => [row.id.replace("=", "'="), netByHand(row).toFixed(6)]),
  );
  expect((await api.as(null).get(`/export/valuations/${id}.xlsx`)).status).toBe(401);
});

test("a retry is the same run, even after the portfolio has moved on, and another input is a conflict", async () => {
  await book("retried", ROWS, { product: { key: "flat" } });
  const again = () => start("retried", "yearly", { idempotencyKey: "once" });
  const [first, second] = await Promise.all([again(), again()]);
  await book("retried", ROWS.slice(1), { product: { key: "flat" } });
  expect([second, await again()]).toEqual([first, first]);
  expect((await startError("retried", "yearly", { idempotencyKey: "once", date: "2027-01-01" })).code).toBe("CONFLICT");
});

test("a table that misses a policy fails the run, and one in a role that nothing has is refused or named", async () => {
  await api.mutate("tablePublish", { key: "old-ages", minAge: 60, qx: Array(10).fill("0.03") });
  const tables = (role) => [{ role, table: { key: "old-ages" } }];
  const failed = await value("small", "yearly", "status hash", {
    scenarios: [{ name: "Old", tables: tables("mortality") }],
  });
  expect(failed).toMatchObject({
    status: "FAILED",
    hash: null,
    error: expect.stringMatching(/^Policy [123] .*do not reach/),
  });
  // The reason stays in the log after a purge, so it holds no age.
  expect(failed.error).not.toContain("40");
  expect((await startError("small", "yearly", { scenarios: [{ name: "Typo", tables: tables("MALE") }] })).field).toBe(
    "scenarios.0",
  );
  await api.mutate("assumptionSetPublish", { key: "typo", interest: 0, tables: tables("MALE") });
  expect(codesOf((await value("small", "typo", "notices { code }")).notices)).toContain("ROLE_UNUSED");
});

test("an assumption set can be proposed, with a table that is proposed beside it", async () => {
  const changes = [
    {
      assumptionSetPublish: {
        key: "proposed",
        reason: "New",
        interest: 0,
        tables: [{ role: "mortality", table: { key: "fresh" } }],
      },
    },
    { tablePublish: { key: "fresh", reason: "New", minAge: 40, qx: [0, 0, 0] } },
  ];
  const { id } = await api.mutate(
    "proposalCreate",
    { changes },
    "id changes { differences { field } proposed { canonical } }",
  );
  await (await keyed(api, "reviewer", "ACTUARY")).mutate("proposalApprove", { id });
  expect((await value("small", "proposed", VALUES)).presentValues.benefits).toBe("0");
});

test("a backup holds the rows until they are purged, and results and history stay whole through both", async () => {
  await book("personal", [{ ...ROWS[0], id: "Zebedee" }], { product: { key: "flat" } });
  const { id, ...results } = await value("personal", "yearly", `hash ${VALUES}`);
  expect(
    JSON.stringify(await api.sql("SELECT canonical, body FROM audit_entry LEFT JOIN attachment USING (position)")),
  ).not.toContain("Zebedee");
  const file = join(scratch(), "all.jsonl");
  const restored = async () => {
    const DATABASE_URL = await newDatabase();
    expect((await graunt(["backup", file], { DATABASE_URL: api.databaseUrl })).code).toBe(0);
    expect((await graunt(["restore", file], { DATABASE_URL })).code).toBe(0);
    const own = await serve({ DATABASE_URL });
    expect(await valuing(own).read(id, `error hash ${VALUES}`)).toEqual(results);
    return own;
  };

  const copy = await restored();
  expect(await (await copy.get(`/export/valuations/${id}.csv`)).text()).toContain("Zebedee");
  expect((await valuing(copy).value("personal", "yearly", "hash")).hash).toBe(results.hash);
  await copy.sql("DELETE FROM part WHERE body LIKE '%Zebedee%'");
  await copy.close();
  expect((await graunt(["verify"], { DATABASE_URL: copy.databaseUrl })).stderr).toContain("were not purged");
  writeFileSync(file, readFileSync(file, "utf8").replace("Zebedee", "Zachary"));
  expect((await graunt(["verify", file])).stderr).toContain("does not match its hash");

  await api.mutate("portfolioPurge", { key: "personal", version: 1 });
  await (await restored()).close();
  expect(readFileSync(file, "utf8")).not.toContain("Zebedee");
  expect(await read(id, `error hash ${VALUES}`)).toEqual(results);
  expect((await api.get(`/export/valuations/${id}.csv`)).status).toBe(409);
  expect((await startError("personal", "yearly")).message).toContain("purged");
  expect((await book("personal", [{ ...ROWS[0], id: "Zebedee" }], { product: { key: "flat" } })).version).toBe(2);
});

test("the example book values from the command into a workbook", async () => {
  const [output, example] = [join(scratch(), "out.xlsx"), (name) => packagePath(`examples/${name}`)];
  const run = (...args) => graunt([...args, "--reason", "Example", "--url", api.url], { ADMIN_KEY });
  await run("import", example("made-up-lapses.csv"), "--key", "example-lapses");
  const more = [
    "--life-capital",
    "--by",
    "channel",
    "--scenario",
    "Dearer:expenseFactor=1.1",
    "--date",
    "2026-12-31",
    "-o",
    output,
  ];
  const { stdout, stderr } = await run(
    "value",
    example("made-up-book.csv"),
    "--assumptions",
    example("assumptions.yaml"),
    ...more,
  );
  const [, id] = /Valuation (\S+) runs/.exec(stdout) ?? expect.fail(stderr);
  const { Sheets } = XLSX.read(readFileSync(output));
  const [[base, dearer], channels] = ["Present values", "Totals 1"].map((name) =>
    XLSX.utils.sheet_to_json(Sheets[name]),
  );
  expect(base.net).toBe(Number((await read(id, VALUES)).presentValues.net));
  expect(dearer["change in net"]).toHaveDigits(9, -0.1 * base.expenses);
  expect(sum(channels.map(({ net }) => net))).toHaveDigits(12, base.net);
  expect(Object.keys(Sheets).slice(0, 5)).toEqual([
    "Present values",
    "Cash flows",
    "Life capital",
    "Totals 1",
    "Sources",
  ]);
});

test("the archive that was first written with valuations restores, and its run keeps its values by policy", async () => {
  const DATABASE_URL = await newDatabase();
  expect(
    (await graunt(["restore", packagePath("test/fixtures/valuation/archive.jsonl.gz")], { DATABASE_URL })).code,
  ).toBe(0);
  const own = await serve({ DATABASE_URL });
  const [{ id, hash, presentValues }] = (await own.data(`{ valuations { nodes { id hash ${VALUES} } } }`)).valuations
    .nodes;
  const policies = parse(await (await own.get(`/export/valuations/${id}.csv`)).text(), { columns: true });
  await own.close();
  expect(hash).toBe("d140e4086050121f65282140516cad10353df7de49cd4ef582be920f66e5cdec");
  expect(sum(policies.map(({ net }) => Number(net)))).toBeWithin(0.01, presentValues.net);
});
