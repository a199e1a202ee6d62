import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PAIRS } from "../../src/base/pairs.js";
import {
  contractInput,
  contractQuote,
  contractSchedule,
  Decimal,
  parseInput,
  planCashFlows,
  planReserve,
  planSchedule,
  planValues,
  present,
} from "../../src/core.js";
import { packagePath } from "../../src/package.js";
import { contractTariffInput } from "../../src/pricing/contract/input.js";
import { contractTariff } from "../../src/pricing/contract/tariff.js";
import { productGrid } from "../../src/pricing/grid.js";
import { requireOnlyLoadings } from "../../src/pricing/loadings.js";
import { affordableAmount } from "../../src/pricing/plan/budget.js";
import { PLAN } from "../../src/pricing/plan/method.js";
import { planPrice, planPriceInPairs } from "../../src/pricing/plan/quote.js";
import { planRules } from "../../src/pricing/plan/rules.js";
import { Trace } from "../../src/pricing/trace.js";
import { bundled, cache, ratesContent, refusalOf, SEED, spec } from "../support/data.js";
import { directTariff } from "../support/direct-tariff.js";
import { basisOf, priced, pricedIfAny } from "../support/plans.js";
import { anyTariff, anyYearlyTariff, cardRateAt, RULE_COUNT, rulesIn, tariffBasisOf } from "../support/tariff-plans.js";

/** Each case names its source. */
const FILED = JSON.parse(readFileSync(packagePath("test/fixtures/filed-tariffs.json"), "utf8"));
const RUNS = { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 150), endOnFailure: true };
const DEATH = { key: "death", pays: "DEATH" };
const MATURITY = { key: "maturity", pays: "SURVIVAL" };
const TERM = { interest: "0.03", minTerm: 1, covers: [DEATH] };
const ENDOWMENT = { ...TERM, covers: [DEATH, MATURITY] };

const reserveOf = ({ input }, basis, years, method) =>
  planReserve(input, { years: new Decimal(years), method, tables: {} }, basis, cache);

test.each(FILED)(
  "$id has its filed figures to the cent",
  ({ minAge, qx, table, loadings, planTerms, answers, ...expected }) => {
    const mortality = table
      ? bundled(table)
      : spec(ratesContent(minAge, [...qx, ...(qx.at(-1) < 1 ? [1] : [])].map(String)));
    const basis = { ...basisOf(planTerms, loadings), tables: { mortality } };
    const quote = priced(answers, basis);
    if (expected.instalment) expect(quote.instalment.toNumber()).toBe(expected.instalment);
    const schedule = planSchedule(quote.input, quote, basis, cache);
    for (const [year, figures] of Object.entries(expected.schedule))
      for (const [name, figure] of Object.entries(figures))
        expect(Number(schedule[year][name].toFixed(2)), `${name} ${year}`).toBe(figure);
    for (const [year, reserve] of Object.entries(expected.crvm ?? {}))
      expect(Number(reserveOf(quote, basis, year, "CRVM").toFixed(2))).toBe(reserve);
  },
);

test("random mixes of the rules have the premiums, reserves and surrender values of a direct summation", () => {
  const seen = new Set();
  fc.assert(
    fc.property(anyYearlyTariff, (plan) => {
      const basis = tariffBasisOf(plan);
      const [quote, direct] = [pricedIfAny(plan.input, basis), directTariff(plan)];
      expect(quote.netPremium).toHaveDigits(10, direct.netPremium);
      for (const row of planSchedule(quote.input, quote, basis, cache)) {
        expect(row.instalment?.toFixed(2), `instalment ${row.year}`).toBe(direct.instalment(row.year)?.toFixed(2));
        for (const [name, figure] of Object.entries(row.year === 0 ? { surrenderValue: 0 } : direct.valuesAt(row.year)))
          expect(row[name], `${name} ${row.year}`).toBeWithin(1e-9 * plan.input.amount, figure);
      }
      for (const rule of rulesIn(plan)) seen.add(rule);
    }),
    RUNS,
  );
  expect(seen.size).toBe(RULE_COUNT);
});

test("under any rules, a tariff's cell has the quote's digits, and a budget buys the most that it can", () => {
  fc.assert(
    fc.property(anyTariff, (plan) => {
      const basis = tariffBasisOf(plan);
      const { input, grossPremium, instalment } = pricedIfAny({ ...plan.input, amount: "50000" }, basis);
      const fast = () => PAIRS.text(planPriceInPairs(input, basis, cache).grossPremium);
      expect(cache.settled(fast, () => present(grossPremium))).toBe(present(grossPremium));
      const costOf = (amount) => priced({ ...plan.input, amount: String(amount) }, basis).instalment;
      fc.pre(costOf(90_000).gt(instalment));
      const amount = affordableAmount(input, instalment, basis, cache);
      expect([amount.gte(50_000), costOf(amount).lte(instalment), costOf(amount.plus("0.01")).gt(instalment)]).toEqual([
        true,
        true,
        true,
      ]);
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 5) },
  );
});

test("a renewal costs what a new policy of that length does at the attained age, without its initial costs", () => {
  const running = { collection: "0.05", administration: "0.0004", renewalExpense: "30", policyFee: "12" };
  const basis = basisOf({ ...TERM, renewalYears: 5 }, { ...running, acquisition: "0.002", initialExpense: "200" });
  const quote = priced({ age: 40, term: 12, amount: 200_000 }, basis);
  const schedule = planSchedule(quote.input, quote, basis, cache);
  for (const [year, term] of [
    [5, 5],
    [10, 2],
  ])
    expect(schedule[year].instalment).toEqual(
      priced({ age: 40 + year, term, amount: 200_000 }, basisOf(TERM, running)).instalment,
    );
});

test("CRVM is the full preliminary term reserve until the allowance meets its cap", () => {
  const wholeLife = basisOf({ interest: "0.04", covers: [DEATH] });
  const reserves = (premiumTerm) => {
    const quote = priced({ age: 45, amount: 1000, premiumTerm }, wholeLife);
    return ["CRVM", "FULL_PRELIMINARY_TERM"].map((method) => reserveOf(quote, wholeLife, "3.5", method));
  };
  for (const premiumTerm of [undefined, 20])
    expect(reserves(premiumTerm)[0]).toHaveDigits(20, reserves(premiumTerm)[1]);
  expect(reserves(19)[0].gt(reserves(19)[1])).toBe(true);
});

test("between anniversaries a surrender value is interpolated, and holds the premium that is not yet earned", () => {
  const basis = basisOf({ ...ENDOWMENT, surrender: {} });
  const quote = priced({ age: 40, term: 10, amount: 10_000 }, basis);
  const schedule = planSchedule(quote.input, quote, basis, cache);
  const { surrenderValue, premiumsPaid } = planValues(quote.input, quote, "2029-07-01", basis, cache);
  expect(surrenderValue).toHaveDigits(
    20,
    schedule[3].netReserve.plus(quote.netPremium).plus(schedule[4].netReserve).div(2),
  );
  expect(premiumsPaid).toEqual(quote.instalment.times(4));
  expect(refusalOf(() => planValues(quote.input, quote, "2036-01-02", basis, cache)).message).toBe(
    "The policy ends after 10 years.",
  );
});

test("a standard contract takes the further loadings as a plan does", () => {
  const rates = {
    premiumSumCommission: "0.025",
    commissionByYear: ["0.2", "0.02"],
    administrationAfterPremiums: "0.001",
    paidUpAdministration: "0.002",
  };
  const customLoadings = { ...rates, initialExpense: "100", renewalExpense: "20" };
  const design = { kind: "ENDOWMENT", interest: "0.03", premiumTerm: 8 };
  const input = parseInput(contractInput, { ...design, age: 40, term: 12, sumInsured: 50_000, customLoadings });
  const own = { terms: null, tables: { table: bundled("sult") }, loadings: null };
  const planWith = (loadings) =>
    directTariff({ terms: ENDOWMENT, loadings, input: { age: 40, term: 12, premiumTerm: 8, amount: 50_000 } });
  expect(contractQuote(input, own, cache).instalment).toBeWithin(1e-9, planWith(customLoadings).instalment(0));
  for (const [name, figure] of Object.entries(planWith(customLoadings).valuesAt(5)))
    expect(contractSchedule(input, own, cache)[5][name], name).toBeWithin(1e-6, figure);

  const tariffWith = (loadings) =>
    contractTariff(
      parseInput(contractTariffInput, { ...design, fromAge: 40, toAge: 40, terms: [12], customLoadings: loadings }),
      own,
      cache,
    );
  expect(50 * tariffWith(rates).grossRates[0][0]).toBeWithin(0.005, planWith(rates).instalment(0));
  expect(refusalOf(() => tariffWith(customLoadings)).field).toBe("customLoadings.initialExpense");
});

test.each([{ premiumSumCommission: "0.01" }, { commissionByYear: ["0", "0.1"] }, { renewalExpense: "5" }])(
  "a filed method refuses %j, which it would ignore",
  (given) => {
    const chosen = { values: basisOf(TERM, given).loadings.instalment, field: "customLoadings" };
    expect(refusalOf(() => requireOnlyLoadings(chosen, ["collection"])).field).toBe(
      `customLoadings.${Object.keys(given)}`,
    );
  },
);

test.each([
  ["the full sum once all is paid, within afterYears", ENDOWMENT, 0, 1, 100_000],
  ["0 while premiums are due, within afterYears", ENDOWMENT, 20, 1, 0],
  ["the full sum at maturity", ENDOWMENT, 20, 20, 100_000],
  ["the full sum in term cover's last year", TERM, 10, 19, 100_000],
  ["0 once term cover has expired", TERM, 20, 20, 0],
])("the paid-up sum is %s", (_, terms, premiumTerm, year, expected) => {
  const basis = basisOf({ ...terms, surrender: { afterYears: 2 } });
  const quote = priced({ age: 50, term: 20, premiumTerm, amount: 100_000 }, basis);
  expect(planSchedule(quote.input, quote, basis, cache)[year].paidUpSum.toNumber()).toBe(expected);
  expect(planValues(quote.input, quote, `${2026 + year}-01-01`, basis, cache).paidUpSum.toNumber()).toBe(expected);
});

test("with a rate card, cash flows charge collection and commission on the card's premium", () => {
  const shares = {
    collection: "0.2",
    commission: "0.3",
    premiumSumCommission: "0.01",
    commissionByYear: ["0.05", "0.02"],
  };
  const basis = tariffBasisOf({
    terms: TERM,
    loadings: { ...shares, initialExpense: "70", policyFee: "60" },
    card: true,
  });
  const quote = priced({ age: 40, term: 10, amount: 100_000 }, basis);
  const premium = 100 * cardRateAt(40);
  const [first, second] = planCashFlows(quote.input, quote, basis, cache);
  expect(first.expenses).toBeWithin(1e-9, 70 + premium * (0.2 + 0.3 + 10 * 0.01 + 0.05));
  expect(second.expenses.div(second.premiums)).toBeWithin(1e-12, (premium * (0.2 + 0.02)) / (premium + 60));
});

test.each([
  [{ zillmerRate: "0.025" }, ["0.6", "0"], true],
  [{ surrender: { spreadYears: 5 } }, ["0.6", "0.02"], true],
  [{ zillmerRate: "0.025" }, ["0.02"], false],
  [{ zillmerRate: "0.025" }, ["0.02", "0.02", "0"], false],
  [{ surrender: {} }, ["0.6", "0"], false],
])(
  "with %j and commission of %j by year, a notice of the first year's excess is %s",
  (rules, commissionByYear, given) => {
    const [basis, trace] = [basisOf({ ...ENDOWMENT, ...rules }, { commissionByYear }), new Trace()];
    planPrice(priced({ age: 40, term: 20, amount: 1000 }, basis).input, basis, cache, trace);
    const request = { answers: { term: 20, amount: 1000 }, rows: { question: "age", values: [40, 41] } };
    for (const { notices } of [trace, productGrid(PLAN, request, { ...basis, today: "2026-01-01" }, cache)])
      expect(notices.some(({ code }) => code === "COMMISSION_NOT_ZILLMERISED")).toBe(given);
  },
);

describe("what has no meaning is refused by name", () => {
  const SICK = { states: [{ key: "sick" }], transitions: [{ from: "active", to: "sick", role: "rising" }] };
  const WAIVER = { key: "waiver", pays: "ANNUITY", states: ["sick"], optional: true };
  test.each([
    ["planTerms.renewalYears", { terms: { ...ENDOWMENT, renewalYears: 5 } }],
    ["planTerms.renewalYears", { terms: { ...TERM, renewalYears: 5, premiumGrowth: "0.02" } }],
    ["planTerms.premiumTax", { terms: { ...TERM, premiumTax: "4" } }],
    ["planTerms.covers.1.years", { terms: { ...TERM, covers: [DEATH, { ...MATURITY, years: 5 }] } }],
    ["planTerms.covers.1.endAge", { terms: { ...TERM, ...SICK, covers: [DEATH, { ...WAIVER, endAge: 60 }] } }],
    ["planTerms.surrender.spreadYears", { terms: { ...TERM, surrender: { method: "NONFORFEITURE", spreadYears: 5 } } }],
    ["planTerms.surrender.fee.max", { terms: { ...TERM, surrender: { fee: { min: 50, max: 20 } } } }],
    ["planTerms.surrender.fee.min", { terms: { ...TERM, surrender: { fee: { min: 50 } } }, lapses: true }],
    ["loadings", { terms: ENDOWMENT, loadings: { initialExpense: 100 }, lapses: true }],
    ["tables", { terms: { ...TERM, covers: [{ ...DEATH, lives: "JOINT" }] }, card: true }],
  ])("%s in %j", (field, plan) => {
    const { tables, ...basis } = tariffBasisOf(plan);
    const used = ["mortality", "lapse", "rates", ...(plan.terms.states ? ["rising"] : [])];
    const own = Object.fromEntries(Object.entries(tables).filter(([role]) => used.includes(role)));
    expect(planRules.faults({ ...basis, tables: own }, cache).map((fault) => fault.field)).toEqual([field]);
  });

  test.each([
    ["mortalityFactor", { mortalityFactor: "2" }],
    ["premiumTerm", { premiumTerm: 5 }],
    ["age", { age: 112, term: 2 }],
  ])("a rate card has no price for that %s", (field, answers) => {
    const basis = tariffBasisOf({ terms: TERM, card: true });
    expect(refusalOf(() => priced({ age: 40, term: 10, amount: 1000, ...answers }, basis)).field).toBe(field);
  });
});
