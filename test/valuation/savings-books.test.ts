import * as XLSX from "@e965/xlsx";
import { beforeAll, expect, test } from "vitest";
import { inDays, selling } from "../support/sales.js";
import { useServer } from "../support/server.js";
import { FLOWS, valuing } from "../support/valuation.js";

/** Savings plans in stored books, over the API. */

const api = useServer();
const { book, bookError, value, startError } = valuing(api);
const VALUES = `presentValues { ${FLOWS} } surrenderValue`;
const LINKED = { product: { key: "example-unit-linked" } };
const HEADER = ["id", "age", "term", "amount", "frequency", "monthsInForce"];
const valuesOf = async (key, more?) => {
  const { id: _id, error, ...values } = await value(key, "market", VALUES, more);
  expect(error).toBeNull();
  return values;
};

beforeAll(async () => {
  await api.mutate("assumptionSetPublish", {
    key: "market",
    interest: "0.02",
    returns: ["0.05"],
    fundExpense: ["0.002"],
  });
});

test("an account and its premium are read in the file's own notation, and asked about where that is in doubt", async () => {
  await book("plain", `${HEADER},instalment,account\nU-1,40,20,50000,12,60,200.5,11500.25`, LINKED);
  const european = (account) => `${HEADER.join(";")};Premium;Account\nU-1;40;20;50000;12;60;200,50;${account}`;
  await book("european", european("11.500,25"), LINKED);
  const values = await valuesOf("plain");
  expect(await valuesOf("european")).toEqual(values);
  expect(values.surrenderValue).toHaveDigits(12, 0.99 * 11500.25);

  const unclear = await bookError("unclear", european("11.500").replace("200,50", "200"), LINKED);
  expect(unclear.message).toContain('"11.500" could have a decimal mark or a thousands separator');
  const renamed = await bookError(
    "renamed",
    `${HEADER},instalment,Fund value\nU-1,40,20,50000,12,60,200,11500`,
    LINKED,
  );
  expect(renamed.message).toContain('"Fund value" may be meant as account');
});

test("each bad row is refused by name, and another plan's column account stays as it is written", async () => {
  const rows = [
    "example-unit-linked,U-1,40,20,50000,12,60,,,100",
    "example-unit-linked,U-2,40,20,50000,12,60,200,250,100",
    "example-unit-linked,U-3,40,20,50000,12,60,200,,-5",
    "example-endowment,E-1,40,20,50000,12,60,200,,007",
  ];
  const file = (some) => [`product,${HEADER},premium,instalment,account`, ...some].join("\n");
  expect((await bookError("bad", file(rows))).problems.map(({ message }) => message)).toEqual(
    [
      "needs a premium",
      "premium and its instalment differ",
      "account must be an amount",
      "Map the column to instalment",
    ].map((words) => expect.stringContaining(words)),
  );
  await book("mixed", file([rows[2].replace("-5", "5.0"), rows[3].replace("200,,", ",200,")]));
  expect(await (await api.get("/export/portfolios/mixed.csv")).text()).toContain("007");
});

test("recorded sales make a book with their premiums and their use of dividends, which downloads and imports again", async () => {
  const tables = [{ role: "mortality", table: { key: "sult" } }];
  const covers = [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ];
  const publish = (key, planTerms) =>
    api.mutate("productPublish", { key, effectiveFrom: "2020-01-01", tables, planTerms });
  await publish("par", { interest: "0.02", minTerm: 1, dividend: { interest: "0.04" }, covers });
  await publish("pure", { minTerm: 1, account: { fundCharge: ["0.01"] } });
  const [{ quote, record }, date] = [selling(api), inDays(1)];
  const life = { age: 40, term: 10, startDate: date };
  for (const [reference, key, answers] of [
    ["L-1", "pure", { ...life, premium: ["5000.5", 0, 100] }],
    ["P-1", "par", { ...life, amount: 20_000, dividendUse: "ADDITIONS" }],
  ])
    await record((await quote(key, answers)).receipt, { reference });
  const { hash } = await api.mutate("portfolioFromRecords", { key: "sales" }, "hash");
  const file = await (await api.get("/export/portfolios/sales.csv")).text();
  expect(file).toContain("5000.5;0;100");
  expect((await book("again", file)).hash).toBe(hash);

  // A row that names only the sale takes both choices from its record.
  await book("bare", `id,product,age,term,amount,startDate\nL-1,pure,40,10,,${date}\nP-1,par,40,10,20000,${date}`);
  expect(await valuesOf("bare", { date })).toEqual(await valuesOf("sales", { date }));
  await book("no-amounts", `id,age,term,premium,startDate\nN-1,40,10,1000,${date}`, { product: { key: "pure" } });
  expect(Number((await valuesOf("no-amounts", { date })).presentValues.benefits)).toBeGreaterThan(9000);
});

test("a simulation runs on the queue, adds its batches path by path, and is refused where there is no account", async () => {
  const file = (rows, count) =>
    [
      `${HEADER},premium,account,count`,
      ...Array.from({ length: rows }, (_, id) => `U-${id},40,10,50000,12,114,200,18000,${count}`),
    ].join("\n");
  await book("many", file(10_001, 1), LINKED);
  await book("few", file(1, 10_001), LINKED);
  const simulation = { volatility: "0.2", paths: 50, seed: 3 };
  const [many, again, few] = await Promise.all(
    ["many", "many", "few"].map((key) =>
      value(key, "market", "hash guarantees { mean standardError }", { simulation }),
    ),
  );
  expect(again.hash).toBe(many.hash);
  expect(Number(few.guarantees.standardError)).toBeGreaterThan(0);
  for (const name of ["mean", "standardError"]) expect(many.guarantees[name]).toHaveDigits(10, few.guarantees[name]);
  const { Sheets } = XLSX.read(await (await api.get(`/export/valuations/${few.id}.xlsx`)).arrayBuffer());
  const lines = Object.fromEntries(XLSX.utils.sheet_to_json(Sheets.Summary, { header: 1 }));
  expect(lines["Floors and minimum credits"]).toHaveDigits(12, few.guarantees.mean);

  await book("ordinary", `${HEADER}\nE-1,40,20,50000,1,60`, { product: { key: "example-with-profits" } });
  expect(await startError("ordinary", "market", { simulation })).toMatchObject({ field: "simulation" });
  expect(await startError("many", "market", { simulation: { ...simulation, paths: 50_000 } })).toMatchObject({
    field: "simulation.paths",
  });
  expect(await startError("few", "market", { simulation: { ...simulation, volatility: "15" } })).toMatchObject({
    field: "simulation.volatility",
  });
});

test("a profit test takes both bundled plans, and a set refuses returns that cannot be meant", async () => {
  for (const [key, more] of [
    ["example-unit-linked", { premium: 2400 }],
    ["example-with-profits", {}],
  ]) {
    const input = {
      product: { key },
      answers: { age: 40, term: 20, amount: 50_000, ...more },
      assumptions: { key: "market" },
      riskDiscountRate: "0.08",
    };
    const { signature, notices } = await api.query("profitTest", input, "signature notices { code }");
    expect([signature.length, notices.some(({ code }) => code === "NO_RESERVES")]).toEqual([21, !more.premium]);
  }
  const faultOf = async (more) =>
    (await api.mutateError("assumptionSetPublish", { key: "bad", interest: "0.02", ...more })).field;
  expect(await faultOf({ returns: ["4"] })).toBe("returns.0");
  expect(await faultOf({ returns: ["0.04"], monthlyReturns: ["0.003"] })).toBe("monthlyReturns");
  expect(await faultOf({ fundExpense: ["-0.01"] })).toBe("fundExpense.0");
});

test("the excess returns of linked accounts count in the net of the totals and of every download", async () => {
  await book(
    "linked",
    `${HEADER},premium,account\nU-1,40,20,50000,12,60,200,11500\nU-2,50,10,9000,1,7,900,800`,
    LINKED,
  );
  const values = `presentValues { ${FLOWS} excessReturns }`;
  const run = await value("linked", "market", `${values} totals(by: "product") { ${values} } reserves { total }`, {
    reserves: [{ name: "Tariff" }],
  });
  const { premiums, benefits, expenses, commissions, excessReturns, net } = run.presentValues;
  expect(Number(excessReturns)).toBeGreaterThan(1000);
  expect(net).toHaveDigits(10, premiums - benefits - expenses - commissions + Number(excessReturns));
  expect(run.totals[0].presentValues.net).toHaveDigits(10, net);
  // The guarantees are out of the money.
  expect(run.reserves[0].total).toHaveDigits(12, 11_500 + 800);

  for (const ending of [".csv", "/cash-flows.csv", ".xlsx?by=product"]) {
    const { Sheets } = XLSX.read(await (await api.get(`/export/valuations/${run.id}${ending}`)).arrayBuffer());
    const tables = Object.values(Sheets)
      .map((sheet) => XLSX.utils.sheet_to_json<Record<string, number>>(sheet))
      .filter((rows) => "net" in rows[0]);
    expect(tables).toHaveLength(ending.includes("xlsx") ? 4 : 1);
    for (const row of tables.flat()) {
      const income = row.premiums + (row.excessReturns ?? row["excess returns"]);
      expect(row.net).toBeWithin(1e-5, income - row.benefits - row.expenses - row.commissions);
    }
  }
});

test("a notice says so where the assets do not earn the set's returns", async () => {
  await api.mutate("productPublish", {
    key: "universal",
    effectiveFrom: "2020-01-01",
    tables: [{ role: "mortality", table: { key: "sult" } }],
    planTerms: { minTerm: 1, account: { creditShare: "0.9" } },
  });
  await api.mutate("assumptionSetPublish", { key: "no-returns", interest: "0.02" });
  const onReturns = ({ notices }) => notices.map(({ code }) => code).filter((code) => code.startsWith("RETURNS"));
  for (const [key, more, expected] of [
    ["universal", { premium: 1000 }, ["RETURNS_ONLY_CREDITED"]],
    ["example-with-profits", { amount: 50_000 }, ["RETURNS_NOT_USED"]],
    ["example-unit-linked", { premium: 2400, amount: 50_000 }, []],
  ] as const) {
    const answers = { age: 40, term: 20, frequency: 1, ...more };
    const tested = (set) =>
      api.query(
        "profitTest",
        { product: { key }, answers, assumptions: { key: set }, riskDiscountRate: "0.08" },
        "notices { code }",
      );
    await book(`new-${key}`, `id,monthsInForce,${Object.keys(answers)}\nN-1,0,${Object.values(answers)}`, {
      product: { key },
    });
    const runs = [
      await tested("market"),
      await value(`new-${key}`, "market", "notices { code }"),
      await tested("no-returns"),
    ];
    expect(runs.map(onReturns)).toEqual([expected, expected, []]);
  }
});

test("a list of premiums in every row does not make the semicolon a file's separator", async () => {
  const { policies } = await book("listed", `${HEADER},premium,account\nU-1,40,20,50000,1,60,5000;0,5000`, LINKED);
  expect(policies).toBe(1);
});

test("a percentage is no amount, a total is divided by its count, and a doubtful account has a notice", async () => {
  const file = (account, more = "") =>
    `${HEADER},premium,count,account\nU-1,40,20,50000,12,60,200,10,${account}${more}`;
  expect((await bookError("percent", file("5%"), LINKED)).message).toContain('not "5%"');
  const codesOf = async (...asked) => (await book(...asked)).notices.map(({ code }) => code);
  expect(await codesOf("each", file(11_500), LINKED)).not.toContain("SAVINGS_IMPLAUSIBLE");
  expect(await codesOf("as-each", file(115_000), LINKED)).toContain("SAVINGS_IMPLAUSIBLE");
  expect(await codesOf("blank", file("n/a"), LINKED)).toContain("ACCOUNT_MISSING");
  await book("total", file(115_000), { ...LINKED, columns: [{ name: "totalAccount", header: "account" }] });
  expect(await valuesOf("total")).toEqual(await valuesOf("each"));
});

test.each([{ fundExpense: ["0.2"] }, { returns: [1] }, { monthlyReturns: ["0.5"] }])(
  "the percentage in %j is not taken for a fraction",
  async (values) => {
    const { field } = await api.mutateError("assumptionSetPublish", { key: "slip", interest: "0.02", ...values });
    expect(field).toBe(`${Object.keys(values)[0]}.0`);
  },
);

test("a quote says when its account will run out", async () => {
  const codesAt = async (premium) =>
    (
      await api.data(
        `{ quote(product: {key: "example-unit-linked"}, answers: {age: 55, term: 20, amount: 900000, premium: ${premium}, frequency: 12}) { notices { code } } }`,
      )
    ).quote.notices.map(({ code }) => code);
  expect(await codesAt(100)).toContain("ACCOUNT_RUNS_OUT");
  expect(await codesAt(5000)).not.toContain("ACCOUNT_RUNS_OUT");
});
