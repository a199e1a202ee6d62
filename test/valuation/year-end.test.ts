import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { read, utils } from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { ADMIN_KEY, codesOf } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { newDatabase } from "../support/database.js";
import { keyed } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { csvOf, valuing } from "../support/valuation.js";

/** A year's end over the API and the command line: reserves, overrides, currencies, the change, and the downloads. */

const api = useServer();
const { book, value, start, startError, ended, table, plan } = valuing(api);
const YEARLY = { step: "YEARLY", claimsAt: "END" };
const fetched = (path) =>
  fetch(`${api.url}/export/valuations/${path}`, { headers: { authorization: `Bearer ${ADMIN_KEY}` } });
const rowsAt = async (path) => parse(await (await fetched(path)).text(), { columns: true, bom: true });
const netOf = async (...asked) =>
  Number((await value(asked[0], asked[1], "presentValues { net }", asked[2])).presentValues.net);
const where = (conditions) => Object.entries(conditions).map(([column, value]) => ({ column, value }));

describe("the analysis of change", () => {
  const terms = { a: [50, 20], b: [60, 10], c: [35, 25], n: [45, 20] };
  const row = (id, years, amount, instalment, count, status = "IN_FORCE") => {
    const [age, term] = terms[id[0]];
    return { id, product: "sult-term", age, term, monthsInForce: 12 * years, amount, instalment, count, status };
  };
  // A model point's exits need rows of their own, as a row has one status.
  const opening = [
    ...[
      ["a", 961],
      ["a-died", 4],
      ["a-lapsed", 35],
    ].map(([id, count]) => row(id, 8, 200_000, 900, count)),
    ...[
      ["b", 469],
      ["b-died", 1],
      ["b-lapsed", 30],
    ].map(([id, count]) => row(id, 3, 100_000, 620, count)),
    ...[
      ["c", 1870],
      ["c-lapsed", 130],
    ].map(([id, count]) => row(id, 1, 300_000, 420, count)),
  ];
  const closing = [
    row("n", 0, 250_000, 700, 300),
    ...opening.toReversed().map((own) => ({
      ...own,
      monthsInForce: own.monthsInForce + 12,
      status: own.id.split("-")[1] ?? "IN_FORCE",
      ...(own.id === "b" && { amount: 110_000, instalment: 680 }),
    })),
  ];
  const CHANGE = "change { cause amount } notices { code message } since { id } versions { key } presentValues { net }";
  const stepsOf = ({ change }) => Object.fromEntries(change.map(({ cause, amount }) => [cause, Number(amount)]));
  let since: string;

  beforeAll(async () => {
    await api.mutate("productPublish", {
      key: "sult-term",
      effectiveFrom: "2000-01-01",
      tables: [{ role: "mortality", table: { key: "sult" } }],
      planTerms: { interest: "0.02", minTerm: 1, covers: [{ key: "death", pays: "DEATH" }] },
    });
    const sets = {
      old: [1, 0.05, 50, 0.02, [0.02, 0.023, 0.025, 0.027, 0.028]],
      new: [0.95, 0.06, 54, 0.025, [0.03, 0.031, 0.032]],
    };
    for (const [key, [mortalityFactor, lapse, maintenanceExpense, expenseInflation, spots]] of Object.entries(sets))
      await api.mutate("assumptionSetPublish", {
        ...{ key, mortalityFactor, maintenanceExpense, expenseInflation, ...YEARLY },
        lapse: await table(`${key}-lapses`, "LAPSE", [lapse]),
        curve: await table(`${key}-curve`, "YIELD", spots),
      });
    await book("opening", opening);
    await book("closing", closing);
    ({ id: since } = await value("opening", "old", "", { date: "2025-12-31" }));
  });

  test("term insurances over a year give the steps of an independent, model-computed case", async () => {
    const run = await value("closing", "new", CHANGE, { since });
    const expected = {
      OPENING: -1411317.74805442,
      EXPECTED_CASH_FLOWS: 843706.90118406,
      UNWINDING: 9273.64503891,
      DEATHS: -1556.49637549,
      LAPSES: 44299.79318968,
      OTHER_EXPERIENCE: 0,
      DATA_CHANGES: 16901.75953965,
      NEW_BUSINESS: -664782.89609254,
      MORTALITY_ASSUMPTIONS: -780379.70426215,
      LAPSE_ASSUMPTIONS: -140679.29559378,
      EXPENSE_ASSUMPTIONS: 105194.71003875 + 64271.80808364,
      OTHER_ASSUMPTIONS: 0,
      INTEREST_RATES: -89868.81295512,
      CLOSING: -2004936.3362588,
    };
    expect(Object.keys(stepsOf(run))).toEqual(Object.keys(expected));
    for (const [cause, amount] of Object.entries(stepsOf(run))) expect(amount, cause).toBeWithin(1e-5, expected[cause]);
    expect(run.since).toEqual({ id: since });
    expect(run.versions.map(({ key }) => key)).toEqual(expect.arrayContaining(["opening", "old", "old-curve"]));
    expect(codesOf(run.notices)).not.toContain("ROWS_VANISHED");

    const { Sheets, SheetNames } = read(await (await fetched(`${run.id}.xlsx`)).arrayBuffer());
    expect(SheetNames.slice(0, 3)).toEqual(["Present values", "Cash flows", "Sources"]);
    const last = utils.sheet_to_json(Sheets["Analysis of change"]).at(-1);
    for (const name of ["amount", "running total"]) expect(last[name]).toBeWithin(1e-5, expected.CLOSING);
    expect(await rowsAt(`${run.id}.csv`)).toHaveLength(closing.length);
  });

  test("a row that vanishes with no cause is a change of data, and has a notice", async () => {
    await book(
      "thinned",
      closing.filter(({ id }) => id !== "c-lapsed"),
    );
    const [whole, thinned] = [
      await value("closing", "new", CHANGE, { since }),
      await value("thinned", "new", CHANGE, { since }),
    ];
    const moved = stepsOf(thinned).DATA_CHANGES - stepsOf(whole).DATA_CHANGES;
    expect(Math.abs(moved)).toBeGreaterThan(1000);
    expect(stepsOf(whole).LAPSES - stepsOf(thinned).LAPSES).toBeWithin(1e-6, moved);
    expect(thinned.notices.find(({ code }) => code === "ROWS_VANISHED").message).toContain("policy 8 in the opening");
  });

  test.each([
    ["IDS_REUSED", { monthsInForce: 96 }],
    ["PAID_UP_NOT_REDUCED", { status: "PAID_UP" }],
    ["OLD_POLICY_NEW_ID", { id: "renamed" }],
    ["FUTURE_SALES", { monthsInForce: -3 }],
    ["TERM_HAS_ENDED", { monthsInForce: 241 }],
    ["EVENTS_AFTER_DATE", { status: "DIED", exitDate: "2062-01-01" }],
  ])("a doubtful closing row has the notice %s", async (code, cells) => {
    await book(
      "doubtful",
      closing.map((own) => ({ exitDate: "", ...own, ...(own.id === "a" && cells) })),
    );
    const codesOn = async (key) => codesOf((await value(key, "new", "notices { code }", { since })).notices);
    expect(await codesOn("doubtful")).toContain(code);
    expect(await codesOn("closing")).not.toContain(code);
  });

  test("a percentage that was written for a fraction has a notice, and the workbook for filing starts with its summary", async () => {
    await api.mutate("assumptionSetPublish", { key: "slip", interest: "0.03", mortalityFactor: 80 });
    const run = await value("closing", "slip", "notices { code message }", {
      reserves: [{ name: "Net", basis: { interest: "0.5" } }],
    });
    const slips = run.notices.filter(({ code }) => code === "LOOKS_LIKE_PERCENTAGE").map(({ message }) => message);
    expect(slips).toEqual([expect.stringContaining("write 0.8"), expect.stringContaining("write 0.005")]);
    const { SheetNames } = read(await (await fetched(`${run.id}.xlsx?layout=filing&by=status`)).arrayBuffer());
    expect(SheetNames.slice(0, 3)).toEqual(["Summary", "Reserves", "1 By status"]);
  });

  test("a backup holds the analysis, and the analysis outlives a purge of its opening book", async () => {
    await book("kept", opening);
    const earlier = await value("kept", "old", "", { date: "2025-12-31" });
    const figures = 'hash change { amount } totals(by: "status") { reserves { total } }';
    const { id, error, ...results } = await value("closing", "new", figures, {
      since: earlier.id,
      reserves: [{ name: "Net" }],
    });
    await api.mutate("portfolioPurge", { key: "kept", version: 1 });
    const [file, DATABASE_URL] = [join(scratch(), "archive.jsonl"), await newDatabase()];
    expect((await graunt(["backup", file], { DATABASE_URL: api.databaseUrl })).code).toBe(0);
    expect((await graunt(["restore", file], { DATABASE_URL })).code).toBe(0);
    const copy = await serve({ DATABASE_URL });
    expect(await valuing(copy).read(id, figures)).toEqual(results);
    await copy.close();
    expect(results.change).toHaveLength(14);
  });

  test("a valuation that cannot be compared is refused by its cause", async () => {
    const refusal = async (portfolio, more) => (await startError(portfolio, "new", { since, ...more })).message;
    expect(await refusal("closing", { since: "1-none" })).toContain("no valuation");
    expect(await refusal("closing", { date: "2025-06-30" })).toContain("is dated 2025-12-31");
    await book(
      "numbered",
      closing.map(({ id, ...own }) => own),
    );
    expect(await refusal("numbered")).toContain("no column id");
    const inFrancs = await value("opening", "old", "", { date: "2025-12-31", currency: "CHF" });
    expect(await refusal("closing", { since: inFrancs.id, currency: "EUR" })).toContain(
      "in CHF, and this one is in EUR",
    );
    await book("gone", opening);
    const purged = await value("gone", "old", "", { date: "2025-12-31" });
    await api.mutate("portfolioPurge", { key: "gone", version: 1 });
    expect(await refusal("closing", { since: purged.id })).toContain("were purged");
  });
});

describe("assumptions by product", () => {
  const rows = [
    { id: 1, product: "example-term", sex: "MALE", age: 40, term: 20, frequency: 1, channel: "Bank" },
    { id: 2, product: "example-term", sex: "MALE", age: 40, term: 20, frequency: 1, channel: "broker" },
    { id: 3, product: "example-endowment", sex: "", age: 50, term: 20, frequency: "", channel: "bank" },
  ].map((own) => ({ ...own, amount: 100_000, startDate: "2026-02-01" }));
  const usual = { interest: "0.03", mortalityFactor: "0.9", maintenanceExpense: 30 };
  const publish = (key, more) => api.mutate("assumptionSetPublish", { key, ...usual, ...more });
  const netsOf = async (id, column = "net") => (await rowsAt(`${id}.csv`)).map((own) => Number(own[column]));
  const MALE = [{ role: "MALE", table: { key: "gkm-95" } }];

  test("each row is worth what it is on a plain set with its own overrides, under scenarios and shocks too", async () => {
    await book("mixed", rows);
    const lapse = await table("bank-lapses", "LAPSE", [0.2]);
    await publish("by-product", {
      overrides: [
        { where: where({ product: "example-term" }), tables: MALE, maintenanceExpense: 50, commission: ["0.1"] },
        { where: where({ Channel: "bank", frequency: "1" }), maintenanceExpense: 70, lapse },
        { where: where({ product: "example-pension" }), mortalityFactor: "0.5" },
        { where: where({ product: "example-endowment" }), tables: MALE },
      ],
    });
    const plain = [
      { tables: MALE, maintenanceExpense: 70, commission: ["0.1"], lapse },
      { tables: MALE, maintenanceExpense: 50, commission: ["0.1"] },
      { maintenanceExpense: 70, lapse },
    ];
    const more = { lifeCapital: true, scenarios: [{ name: "Worse", mortalityFactor: "1.2", expenseFactor: 2 }] };
    const run = await value("mixed", "by-product", "notices { code message } lifeCapital { mortality }", more);
    let capital = 0;
    for (const [index, own] of plain.entries()) {
      await publish("plain", own);
      await book("one", [rows[index]]);
      const alone = await value("one", "plain", "lifeCapital { mortality }", more);
      capital += Number(alone.lifeCapital.mortality);
      for (const column of ["net", "net (Worse)"])
        expect((await netsOf(run.id, column))[index]).toBe((await netsOf(alone.id, column))[0]);
    }
    expect(run.lifeCapital.mortality).toBeWithin(1e-8, capital);
    expect(run.notices.filter(({ code }) => /UNUSED/.test(code))).toEqual([
      { code: "OVERRIDE_UNUSED", message: expect.stringContaining("Override 3 (product = example-pension)") },
      { code: "ROLE_UNUSED", message: expect.stringContaining("Override 4") },
    ]);
  });

  test("a scenario's table takes the place of an override's", async () => {
    const tables = [{ role: "MALE", table: { key: "sult" } }];
    await book("male", [rows[1]]);
    await publish("overridden", { overrides: [{ where: where({ sex: "male" }), tables: MALE }] });
    await publish("on-sult", { tables });
    const { scenarios } = await value("male", "overridden", "scenarios { presentValues { net } }", {
      scenarios: [{ name: "Sult", tables }],
    });
    expect(Number(scenarios[0].presentValues.net)).toBe(await netOf("male", "on-sult"));
  });

  test("a proposal may give an override a table that the same proposal publishes", async () => {
    const overrides = [{ where: where({ sex: "MALE" }), tables: [{ role: "MALE", table: { key: "immortal" } }] }];
    const changes = [
      { tablePublish: { key: "immortal", reason: "New", minAge: 40, qx: Array(30).fill(0) } },
      { assumptionSetPublish: { key: "proposed", reason: "New", ...usual, overrides } },
    ];
    const proposal = await api.mutate("proposalCreate", { changes }, "id changes { differences { field } }");
    expect(JSON.stringify(proposal.changes)).toContain("overrides.0.tables.MALE.table");
    await (await keyed(api, "reviewer", "ACTUARY")).mutate("proposalApprove", { id: proposal.id });
    await book("male", [rows[1]]);
    const run = await value("male", "proposed", "presentValues { benefits } versions { key version }");
    expect(run.presentValues.benefits).toBe("0");
    expect(run.versions).toContainEqual({ key: "immortal", version: 1 });
  });

  test("a profit test takes the overrides of its product and its answers", async () => {
    const npv = async (key) =>
      (
        await api.data(`{ profitTest(input: {product: {key: "example-term"}, assumptions: {key: "${key}"}, riskDiscountRate: "0.1",
        answers: {sex: "MALE", age: 40, amount: 200000, term: 5}}) { npv } }`)
      ).profitTest.npv;
    const overrides = [
      { where: where({ product: "example-term", term: "5" }), maintenanceExpense: 99 },
      { where: where({ sex: "FEMALE" }), mortalityFactor: 3 },
    ];
    await publish("tested", { overrides });
    await publish("tested-plain", { maintenanceExpense: 99 });
    expect(await npv("tested")).toBe(await npv("tested-plain"));
    const { assumptionSet } = await api.data(
      '{ assumptionSet(key: "tested") { overrides { where { column value } values { maintenanceExpense } } } }',
    );
    expect(assumptionSet.overrides[0]).toEqual({ where: overrides[0].where, values: { maintenanceExpense: "99" } });
  });

  test.each([
    [{ where: [], mortalityFactor: 1 }, "where needs from 1"],
    [{ where: where({ product: "x" }) }, "would change nothing"],
    [{ where: where({ product: "x" }), mortalityFactor: -1 }, "In override 1: mortalityFactor"],
    [{ where: where({ product: "x" }), lapse: { key: "sult" } }, "of kind LAPSE"],
  ])("the override %j is refused", async (override, words) => {
    const { message } = await api.mutateError("assumptionSetPublish", { key: "bad", ...usual, overrides: [override] });
    expect(message).toContain(words);
  });
});

describe("a book in several currencies", () => {
  const covers = [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ];
  const rowIn = (currency) => ({
    id: currency,
    product: currency.toLowerCase(),
    age: 60,
    term: 3,
    amount: 1000,
    startDate: "2026-06-30",
  });
  const rated = (rate) => ({ currency: "EUR", exchangeRates: [{ currency: "usd", rate }] });
  const FIGURES =
    "currency presentValues { premiums benefits expenses commissions } surrenderValue reserves { total } cashFlows { inForce }";

  beforeAll(async () => {
    // A fixed fee makes a surrender value that is not in proportion to the amount.
    for (const currency of ["EUR", "USD"])
      await plan(currency.toLowerCase(), 60, [0.1, 0.2, 0.3, 1], { currency, covers, surrender: { fee: { min: 25 } } });
    const lapse = await table("some-lapses", "LAPSE", [0.1]);
    await api.mutate("assumptionSetPublish", {
      key: "costs",
      interest: "0.03",
      maintenanceExpense: 12,
      commission: ["0.05"],
      lapse,
    });
    await book("euros", [rowIn("EUR")]);
    await book("both", [rowIn("EUR"), rowIn("USD")]);
  });

  test("is converted at the rates given, while expenses and counts stay as they are", async () => {
    const reserves = [{ name: "Net" }];
    const one = await value("euros", "costs", FIGURES, { reserves });
    const both = await value("both", "costs", `${FIGURES} totals(by: "currency") { value reserves { total } }`, {
      reserves,
      ...rated("0.8"),
    });
    for (const name of ["premiums", "benefits", "commissions"])
      expect(both.presentValues[name]).toBeWithin(1e-9, 1.8 * one.presentValues[name]);
    expect(both.presentValues.expenses).toBeWithin(1e-9, 2 * one.presentValues.expenses);
    expect(both.surrenderValue).toBeWithin(1e-9, 1.8 * one.surrenderValue);
    expect(both.reserves[0].total).toBeWithin(1e-9, 1.8 * one.reserves[0].total);
    expect([both.currency, both.cashFlows[0].inForce, both.totals[1].value]).toEqual(["EUR", "2", "USD"]);
    expect(both.totals[1].reserves[0].total).toBeWithin(1e-9, 0.8 * one.reserves[0].total);
    expect((await rowsAt(`${both.id}.csv`))[1]).toMatchObject({ amount: "1000", currency: "USD", valuedIn: "EUR" });

    const { change } = await value("both", "costs", "change { cause amount }", { since: both.id, ...rated("0.9") });
    const { premiums, benefits, commissions } = one.presentValues;
    for (const { cause, amount } of change.slice(1, -1))
      expect(amount, cause).toBeWithin(
        1e-9,
        cause === "OTHER_ASSUMPTIONS" ? 0.1 * (benefits - premiums + Number(commissions)) : 0,
      );
  });

  test.each([
    [{}, "Give the valuation a currency"],
    [{ currency: "EUR" }, "USD (usd)"],
    [{ ...rated("0.8"), currency: "CHF" }, "EUR (eur)"],
    [{ ...rated("0.8"), currency: undefined }, "needs currency"],
    [rated("0"), "rate of USD"],
    [{ ...rated("0.8"), currency: "USD" }, "can only be 1"],
    [{ currency: "Euro" }, "ISO 4217"],
  ])("is refused with %j", async (more, words) => {
    expect((await startError("both", "costs", more)).message).toContain(words);
  });
});

describe("reserves and cash flows", () => {
  const answers = [
    ["example-term", { sex: "MALE", age: 40, term: 20, amount: 200_000, frequency: 12, startDate: "2026-02-17" }],
    ["example-endowment", { age: 35, term: 10, amount: 50_000, frequency: 4, startDate: "2026-03-31" }],
  ];
  const basis = { method: "ZILLMER", interest: "0.01", tables: [{ role: "MALE", table: { key: "gkm-95" } }] };
  const rows = answers.map(([product, own], id) => ({ id, product, sex: "", ...own, count: 2 }));
  const date = "2031-12-31";

  beforeAll(async () => {
    await book("two", rows);
    const lapse = await table("few-lapses", "LAPSE", [0.03]);
    await api.mutate("assumptionSetPublish", { key: "best", interest: "0.03", lapse });
  });

  test("the command gives the quotes' reserves in its totals, its download by policy and its workbook", async () => {
    const quoted = await Promise.all(
      answers.map(async ([key, own], index) => {
        const query = `query ($answers: JSON!, $basis: ReserveBasisInput) { quote(product: {key: "${key}"}, answers: $answers) {
          ... on PlanQuote { reserve(on: "${date}", basis: $basis) values(on: "${date}") { surrenderValue } } } }`;
        return (await api.data(query, { answers: own, basis: index === 0 ? basis : { ...basis, tables: [] } })).quote;
      }),
    );
    const folder = scratch();
    const [output, policies, flows, set] = ["out.xlsx", "policies.csv", "flows.csv", "set.yaml"].map((name) =>
      join(folder, name),
    );
    writeFileSync(
      set,
      "key: filed\ninterest: 0.03\noverrides:\n  - where: { product: [example-term, other] }\n    maintenanceExpense: 12\n    tables: { MALE: sult }\n",
    );
    const { stdout, stderr } = await graunt(
      [
        ...["value", "two", "--assumptions", set, "--date", date, "--by", "product", "--url", api.url],
        ...["--reserve", "Filed:method=zillmer,interest=0.01,tables.MALE=gkm-95", "--reserve", "Own"],
        ...["-o", output, "--policies", policies, "--cash-flows", flows],
      ],
      { ADMIN_KEY },
    );
    const total = 2 * quoted[0].reserve + 2 * quoted[1].reserve;
    expect(stdout).toMatch(
      new RegExp(
        `reserve Filed +${total.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 })}`,
      ),
    );
    expect(stdout + stderr).toContain("FEMALE of example-term");
    const lines = parse(readFileSync(policies), { columns: true, bom: true });
    for (const [index, { reserve, values }] of quoted.entries()) {
      expect(lines[index]["reserve (Filed)"]).toBeWithin(1e-6, 2 * reserve);
      expect(lines[index].surrenderValue).toBeWithin(1e-6, 2 * values.surrenderValue);
    }
    expect(lines.map(({ expenses }) => expenses > 0)).toEqual([true, false]);
    expect(parse(readFileSync(flows), { columns: true, bom: true })[2].date).toBe("2032-02-29");

    const { Sheets } = read(readFileSync(output));
    const sheet = (name, options?) => utils.sheet_to_json(Sheets[name], options);
    expect(sheet("Reserves")[0]).toMatchObject({ reserve: "Filed", interest: 0.01, tables: "MALE: gkm-95 version 1" });
    expect(sheet("Totals 1")[1]["reserve (Filed)"]).toBeWithin(1e-6, 2 * quoted[0].reserve);
    expect(Object.fromEntries(sheet("Summary", { header: 1 }))["Reserve: Filed"]).toBeWithin(1e-6, total);
    expect(sheet("Assumptions")).toContainEqual(
      expect.objectContaining({ assumption: "maintenanceExpense", value: "12" }),
    );
    const premiums = (name) => sheet(name).reduce((sum, own) => sum + own.premiums, 0);
    expect(premiums("Cash flows by year")).toBeWithin(1e-6, premiums("Cash flows"));
  });

  test("cash flows have dates, and their benefits by cause add up", async () => {
    const causes = ["deathBenefits", "survivalBenefits", "annuityBenefits", "incidenceBenefits", "surrenders"];
    const fields = `{ date benefits ${causes.join(" ")} }`;
    const run = await value("two", "best", `cashFlows ${fields} presentValues ${fields}`, { date });
    for (const flows of [run.presentValues, ...run.cashFlows])
      expect(causes.reduce((total, cause) => total + Number(flows[cause]), 0)).toBeWithin(1e-8, flows.benefits);
    expect(run.cashFlows.slice(0, 3).map((own) => own.date)).toEqual(["2031-12-31", "2032-01-31", "2032-02-29"]);
    // The endowment matures on 31 March 2036, at the end of the step that starts a month before.
    expect(run.cashFlows.filter((own) => own.survivalBenefits > 0).map((own) => own.date)).toEqual(["2036-02-29"]);
    expect(run.presentValues.surrenders > 0 && run.presentValues.deathBenefits > 0).toBe(true);
    const lines = await rowsAt(`${run.id}/cash-flows.csv`);
    expect(lines[5].surrenders).toBeWithin(1e-6, run.cashFlows[5].surrenders);
    expect((await fetch(`${api.url}/export/valuations/${run.id}/cash-flows.csv`)).status).toBe(401);
  });

  test.each([
    [[{ name: "A" }, { name: "A" }], "A"],
    [[{ name: "A", basis: { interest: 2 } }], 'In the reserve "A": interest'],
    [[{ name: "A", basis: { tables: [{ role: "MAN", table: { key: "sult" } }] } }], 'has the role "MAN"'],
    [[{ name: "A", basis: { tables: [{ role: "MALE", table: { key: "few-lapses" } }] } }], "of kind MORTALITY"],
  ])("the reserves %j are refused", async (reserves, words) => {
    expect((await startError("two", "best", { reserves })).message).toContain(words);
  });

  test("a book of one batch is RUNNING while it is valued, and its progress counts policies", async () => {
    const sick = Array.from({ length: 90 }, (_, id) => ({
      ...{ id, product: "example-income-protection", sex: "MALE", age: 25 + (id % 30), term: 5 + Math.floor(id / 30) },
      ...{ amount: 24_000, startDate: "2026-06-01" },
    }));
    await book("small", csvOf(sick));
    const scenarios = Array.from({ length: 20 }, (_, index) => ({ name: `${index}`, mortalityFactor: 1 + index }));
    const id = await start("small", "best", { scenarios, lifeCapital: true });
    const seen = [];
    await vi.waitUntil(
      async () => {
        seen.push((await api.data(`{ valuation(id: "${id}") { status progress } }`)).valuation);
        return !/QUEUED|RUNNING/.test(seen.at(-1).status);
      },
      { timeout: 100_000 },
    );
    expect((await ended(id, "error")).error).toBeNull();
    expect(seen.some(({ status, progress }) => status === "RUNNING" && progress > 0 && progress < 1)).toBe(true);
    for (const { progress } of seen) expect(90 * progress).toBeWithin(1e-9, Math.round(90 * progress));
    expect(await api.sql("SELECT ordinal FROM part WHERE ordinal < 0")).toEqual([]);
  });
});
