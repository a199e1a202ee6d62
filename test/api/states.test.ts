import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ADMIN_KEY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";
import { valuing } from "../support/valuation.js";

const api = useServer();
const [shop, books] = [storefront(api), valuing(api)];

const PUBLISH = "mutation ($input: ProductPublishInput!) { productPublish(input: $input) { key hash } }";
const inputOf = (key, tables, planTerms, more = {}) => ({
  input: {
    key,
    reason: "A test",
    effectiveFrom: "2020-01-01",
    tables: Object.entries(tables).map(([role, table]) => ({ role, table: { key: table } })),
    planTerms,
    ...more,
  },
});
const publish = async (...given) => (await api.data(PUBLISH, inputOf(...given))).productPublish;
const faultsOf = async (tables, terms) => (await api.error(PUBLISH, inputOf("bad", tables, terms))).problems;
const valuesOf = (key, answers, fields) => shop.quote(key, answers, undefined, `... on PlanQuote { ${fields} }`);

/** Constant yearly rates, so that a few lines give every expected value. */
const RATES = { deaths: 0.01, sickness: 0.05, heavy: 0.1, recovery: 0.4 };
const INCOME = {
  interest: "0.04",
  minTerm: 1,
  maxTerm: 10,
  maxEndAge: 60,
  stepsPerYear: 1,
  transitionRates: "DEPENDENT",
  states: [{ key: "sick", title: "In claim" }],
  transitions: [
    { from: "active", to: "sick", role: "sickness" },
    { from: "sick", to: "active", role: "recovery" },
  ],
  covers: [{ key: "income", pays: "ANNUITY", states: ["sick"] }],
};
const TABLES = { mortality: "deaths", sickness: "sickness", recovery: "recovery" };

/** The benefits of 1 a year in advance over so many years, where `ratesIn` gives each year's three rates. */
function incomeValue(years, state, ratesIn = (_) => RATES) {
  let [active, sick, value] = [Number(state === "active"), Number(state === "sick"), 0];
  for (let year = 0; year < years; year++) {
    const { deaths, sickness, recovery } = ratesIn(year);
    value += sick / 1.04 ** year;
    [active, sick] = [
      active * (1 - deaths - sickness) + sick * recovery,
      sick * (1 - deaths - recovery) + active * sickness,
    ];
  }
  return value;
}

beforeAll(async () => {
  for (const [key, rate] of Object.entries(RATES))
    await api.mutate("tablePublish", {
      key,
      kind: key === "deaths" ? "MORTALITY" : "TRANSITION",
      minAge: 30,
      qx: Array(30).fill(String(rate)),
    });
  await api.mutate("tablePublish", { key: "nearly-all", kind: "TRANSITION", cells: [{ duration: 1, value: "0.995" }] });
  await api.mutate("tablePublish", { key: "short", kind: "INCIDENCE", minAge: 30, qx: Array(10).fill("0.01") });
  await api.mutate("tablePublish", {
    key: "monthly",
    kind: "TRANSITION",
    measure: "MONTHLY_RATE",
    cells: [{ duration: 1, value: "0.15" }],
  });
  await publish("income", TABLES, INCOME);
  await api.mutate("assumptionSetPublish", { key: "four", interest: "0.04", step: "YEARLY" });
});

describe("a bad model is refused with every fault", () => {
  test("of its terms, with its missing table and its dependent rates above 1", async () => {
    const terms = {
      ...INCOME,
      stepsPerYear: 4,
      frequencies: [{ frequency: 12 }],
      states: [...INCOME.states, { key: "care" }, { key: "gone", endsPolicy: true }],
      transitions: [...INCOME.transitions, { from: "gone", to: "active", role: "recovery" }],
      premiumStates: ["sick"],
      covers: [
        { key: "income", pays: "ANNUITY", states: ["ill"], deferredMonths: 1 },
        { key: "death", pays: "DEATH", atDeath: true, lives: "JOINT" },
        { key: "lump", pays: "ENTRY" },
      ],
    };
    const problems = await faultsOf({ mortality: "deaths", sickness: "sickness" }, terms);
    expect(problems.map(({ field }) => field.replace("planTerms.", ""))).toEqual([
      ...["states.1.key", "states.2.key", "transitions.2.from", "premiumStates", "frequencies.0.frequency"],
      ...["covers.0.states.0", "covers.0.deferredMonths", "covers.1.lives", "covers.1.atDeath", "covers.2.states"],
      "tables",
      "tables",
    ]);
    expect(problems[0].message).toContain("cannot be reached");
    expect(problems.at(-1).message).toContain('The role "recovery" has no table');
  });

  test("of its rates, beside a state that cannot be reached and a table that is missing", async () => {
    const states = [...INCOME.states, { key: "care" }, { key: "retired" }];
    const transitions = [...INCOME.transitions, { from: "active", to: "retired", role: "retirement" }];
    const tables = { ...TABLES, sickness: "short", recovery: "nearly-all" };
    expect((await faultsOf(tables, { ...INCOME, states, transitions })).map(({ message }) => message)).toEqual([
      expect.stringContaining("cannot be reached"),
      expect.stringContaining('The role "retirement" has no table'),
      expect.stringMatching(/state sick at age 30.*"mortality" and "recovery" add up to more than 1/),
      expect.stringContaining('"sickness" has no rate at age 40'),
    ]);
  });

  test("of terms that would mislead: periods that start afresh, a waiver's periods, and dependent monthly probabilities", async () => {
    const covers = [
      { key: "income", pays: "ANNUITY", states: ["active", "sick"], maxBenefitMonths: 24 },
      {
        key: "waiver",
        pays: "ANNUITY",
        states: ["care"],
        optional: true,
        share: 0,
        minAmount: 1,
        maxAmount: 1,
        deferredMonths: 12,
      },
    ];
    const states = [...INCOME.states, { key: "care" }];
    const transitions = [...INCOME.transitions, { from: "active", to: "care", role: "sickness" }];
    const problems = await faultsOf({ ...TABLES, recovery: "monthly" }, { ...INCOME, states, transitions, covers });
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringMatching(/covers.0.maxBenefitMonths .* afresh on the move from active to sick/),
      expect.stringContaining("covers.1.deferredMonths would be ignored"),
      expect.stringContaining('"recovery" holds monthly probabilities'),
    ]);
  });

  test("and so are the terms of states in a plan that has none", async () => {
    const problems = await faultsOf({ mortality: "deaths" }, { ...INCOME, states: undefined, transitions: undefined });
    expect(problems.map(({ field }) => field)).toEqual(
      ["transitionRates", "stepsPerYear", "covers.0.states"].map((name) => `planTerms.${name}`),
    );
  });
});

test("a life reads its own table of a transition before the one for all lives, and its receipt pins only that table", async () => {
  const { mortality, ...moves } = TABLES;
  const factors = [{ name: "sex", choices: ["MALE", "FEMALE"] }];
  await publish(
    "by-sex",
    { ...moves, MALE: mortality, FEMALE: mortality, "MALE/sickness": "heavy" },
    { ...INCOME, factors },
  );
  for (const [sex, table] of [
    ["MALE", "heavy"],
    ["FEMALE", "sickness"],
  ]) {
    const answers = { sex, age: 40, term: 10, premiumTerm: 0, amount: 1000 };
    const quote = await valuesOf("by-sex", answers, "netPremium provenance { tables { key } }");
    expect(quote.netPremium).toHaveDigits(
      12,
      1000 * incomeValue(10, "active", () => ({ ...RATES, sickness: RATES[table] })),
    );
    expect(quote.provenance.tables.map(({ key }) => key).sort()).toEqual(["deaths", "recovery", table].sort());
    const { replay } = await api.data("query ($receipt: String!) { replay(receipt: $receipt) { matches } }", {
      receipt: quote.receipt,
    });
    expect(replay.matches).toBe(true);
  }
});

test("a table for all lives does not replace a life's own, and zeroised reserves do not pool the states", async () => {
  const answers = { sex: "MALE", age: 40, term: 10, amount: 1000 };
  const quote = `query ($answers: JSON!) { quote(product: {key: "by-sex"}, answers: $answers) { ... on PlanQuote {
    reserve(years: 1, basis: {tables: [{role: "sickness", table: {key: "recovery"}}]}) } } }`;
  expect((await api.error(quote, { answers })).message).toContain('This life reads the role "MALE/sickness"');
  const input = {
    product: { key: "by-sex" },
    answers,
    assumptions: { key: "four" },
    zeroise: true,
    riskDiscountRate: "0.1",
  };
  expect(
    (await api.error("query ($input: ProfitTestInput!) { profitTest(input: $input) { npv } }", { input })).field,
  ).toBe("zeroise");
});

test("a reserve takes a state and other tables, and refuses a state that the policy does not have", async () => {
  const answers = { age: 40, term: 10, premiumTerm: 0, amount: 1000 };
  const { reserve } = await valuesOf(
    "income",
    answers,
    'reserve(years: 4, state: "sick", basis: {tables: [{role: "recovery", table: {key: "heavy"}}]})',
  );
  expect(reserve).toHaveDigits(12, 1000 * incomeValue(6, "sick", () => ({ ...RATES, recovery: RATES.heavy })));
  const asking = (given) =>
    api.error(
      `query ($answers: JSON!) { quote(product: {key: "income"}, answers: $answers) { ... on PlanQuote { reserve(years: 4, ${given}) } } }`,
      { answers },
    );
  expect((await asking('state: "ill"')).message).toBe("state must be one of active, sick, dead, not ill.");
  expect((await asking('state: "sick", monthsInState: 49')).field).toBe("monthsInState");
});

test("a plan with states goes through a product file to the same hash", async () => {
  const file = join(scratch(), "plan.yaml");
  const env = { GRAUNT_URL: api.url, GRAUNT_KEY: ADMIN_KEY };
  await graunt(["export", "product", "example-income-protection", "-o", file], env);
  await graunt(["publish", file, "--key", "copy", "--reason", "A test"], env);
  const { one, other } = await api.data(
    '{ one: product(key: "example-income-protection") { hash } other: product(key: "copy") { hash } }',
  );
  expect(other.hash).toBe(one.hash);
});

describe("a book", () => {
  const row = (id, state, more = {}) => ({
    id,
    age: 40,
    term: 10,
    premiumTerm: 0,
    amount: 1000,
    startDate: "2022-12-31",
    state,
    ...more,
  });
  const product = { key: "income" };

  test("values each row in its state, by key or by title, and its life capital shocks claims and recoveries", async () => {
    await books.book("claims", [row(1, ""), row(2, "SICK"), row(3, "In claim"), row(4, "dead")], { product });
    const run = await books.value("claims", "four", "presentValues { benefits } lifeCapital { disability longevity }", {
      lifeCapital: true,
    });
    const worth = (ratesIn?) => 1000 * (incomeValue(6, "active", ratesIn) + 2 * incomeValue(6, "sick", ratesIn));
    expect(run.presentValues.benefits).toHaveDigits(12, worth());
    const shocked = (year) => ({
      ...RATES,
      sickness: RATES.sickness * (year === 0 ? 1.35 : 1.25),
      recovery: RATES.recovery * 0.8,
    });
    expect(run.lifeCapital.disability).toHaveDigits(11, worth(shocked) - worth());
    expect(run.lifeCapital.longevity).toHaveDigits(
      10,
      worth(() => ({ ...RATES, deaths: RATES.deaths * 0.8 })) - worth(),
    );
  });

  test("has the recovery shock on a table's own monthly probabilities", async () => {
    const covers = [{ key: "income", pays: "ANNUITY", states: ["sick"], frequency: 12, maxBenefitMonths: 2 }];
    await api.mutate("tablePublish", { key: "never", kind: "TRANSITION", cells: [{ duration: 1, value: "0" }] });
    const tables = { ...TABLES, sickness: "never", recovery: "monthly" };
    await publish("monthly", tables, { ...INCOME, transitionRates: undefined, stepsPerYear: 12, covers });
    await books.book("monthly", [row(1, "sick", { amount: 12_000, stateSince: "2026-12-31" })], {
      product: { key: "monthly" },
    });
    const { lifeCapital } = await books.value("monthly", "four", "lifeCapital { disability }", { lifeCapital: true });
    expect(lifeCapital.disability).toHaveDigits(10, 1000 * (0.88 - 0.85) * (0.99 / 1.04) ** (1 / 12));
  });

  test("takes the assumptions' table for a transition, and their factor on every death", async () => {
    const tables = [{ role: "recovery", table: { key: "heavy" } }];
    await api.mutate("assumptionSetPublish", { key: "slow", interest: "0.04", mortalityFactor: 2, tables });
    await books.book("claim", [row(1, "sick")], { product });
    const { presentValues, notices } = await books.value(
      "claim",
      "slow",
      "presentValues { benefits } notices { code }",
    );
    expect(presentValues.benefits).toHaveDigits(
      12,
      1000 * incomeValue(6, "sick", () => ({ ...RATES, deaths: 0.02, recovery: RATES.heavy })),
    );
    expect(notices.map(({ code }) => code)).not.toContain("ROLE_UNUSED");
  });

  test("refuses an unknown state, and a claim with no date where its duration counts", async () => {
    expect((await books.bookError("bad", [row(1, "TX")], { product })).message).toContain(
      'state must be one of active, sick, dead, not "TX"',
    );
    const claim = { id: 1, sex: "MALE", age: 40, term: 20, amount: 12_000, startDate: "2026-01-01", state: "sick" };
    expect(
      (await books.bookError("bad", [claim], { product: { key: "example-income-protection" } })).message,
    ).toContain("needs a stateSince");
  });

  test("asks about a column that looks like a claim's state", async () => {
    const { state, ...unstated } = row(1, "sick");
    expect((await books.bookError("bad", [{ ...unstated, "Health state": state }], { product })).message).toContain(
      '"Health state" may be meant as state',
    );
  });

  test("values a widow's pension on her life alone, and keeps a column of regions for totals", async () => {
    const answers = { sex: "MALE", age: 70, amount: 10_000, startDate: "2026-01-01" };
    const pension = (id, state, status) => ({
      id,
      ...answers,
      "second.sex": "FEMALE",
      "second.age": 66,
      state,
      status,
    });
    const couple = { ...answers, second: { sex: "FEMALE", age: 66 } };
    const { both, widow } = await valuesOf(
      "example-pension",
      couple,
      'both: reserve(years: 5) widow: reserve(years: 5, state: "second-alone")',
    );
    await api.mutate("assumptionSetPublish", { key: "priced", interest: "0.025", step: "YEARLY" });
    const rows = [pension(1, "TX", ""), pension(2, "Second alone", "Died"), pension(3, "", "Died")];
    const { notices } = await books.book("pensions", rows, { product: { key: "example-pension" } });
    expect(notices.map(({ code }) => code)).toContain("DIED_WITHOUT_STATE");
    const { presentValues } = await books.value("pensions", "priced", "presentValues { benefits }", {
      date: "2031-01-01",
    });
    expect(presentValues.benefits).toHaveDigits(10, Number(both) + Number(widow));
  });
});

test("lapses by month act month by month in a valuation, and as their year's total in a price", async () => {
  const cells = [0.3, 0.2, 0.1].map((value, index) => ({ duration: index + 1, value: String(value) }));
  await api.mutate("tablePublish", { key: "monthly-lapses", kind: "LAPSE", durationUnit: "MONTH", cells });
  const terms = { interest: 0, minTerm: 2, maxTerm: 2, covers: [{ key: "death", pays: "DEATH", waitingYears: 1 }] };
  await publish("lapsing", { mortality: "deaths", lapse: "monthly-lapses" }, terms);
  const staying = 0.99 * (0.7 * 0.8 * 0.9 ** 10) ** (1 / 12);
  const answers = { age: 40, term: 2, amount: 1000 };
  expect((await valuesOf("lapsing", answers, "netPremium")).netPremium).toHaveDigits(
    12,
    (10 * staying) / (1 + staying),
  );

  await api.mutate("assumptionSetPublish", { key: "lapsing", interest: 0, lapse: { key: "monthly-lapses" } });
  await books.book("lapsing", [{ ...answers, monthsInForce: 0 }], { product: { key: "lapsing" } });
  const { cashFlows } = await books.value("lapsing", "lapsing", "cashFlows { inForce }");
  expect(cashFlows[2].inForce).toHaveDigits(12, (0.99 ** 2 * 0.7 * 0.8) ** (1 / 12));
  expect(cashFlows[12].inForce).toHaveDigits(12, staying);
});

test("a plan publishes on a generational table whose years are few", async () => {
  const cells = [2020, 2021, 2022].flatMap((year) => [60, 61, 62, 63].map((age) => ({ age, year, value: "0.1" })));
  await api.mutate("tablePublish", { key: "three-years", cells });
  await publish(
    "annuity",
    { mortality: "three-years" },
    { interest: 0, covers: [{ key: "annuity", pays: "ANNUITY" }] },
  );
  expect((await valuesOf("annuity", { age: 60, amount: 1000 }, "netPremium")).netPremium).toHaveDigits(
    12,
    1000 * (1 + 0.9 + 0.81 + 0.729 + 0.6561),
  );
});
