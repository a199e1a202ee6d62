import fc from "fast-check";
import { expect, test } from "vitest";
import { Decimal, planCashFlows, planReserve, planSchedule, planValues } from "../../src/core.js";
import { endOf } from "../../src/policy/policy.js";
import { dayAfter, stepsBetween } from "../../src/pricing/plan/dates.js";
import { policyOf } from "../../src/pricing/plan/policy.js";
import { checkRows } from "../../src/projection/book/check-batch.js";
import { BookValuer } from "../../src/projection/book/value-batch.js";
import { Contract } from "../../src/projection/contract.js";
import { netOf } from "../../src/projection/flows.js";
import { profitTest } from "../../src/projection/profit-test.js";
import { anyDays, anyPlanAtAll, anySpell, bookOf, DAY_MS, flat, spellOn } from "../support/books.js";
import { cache, SEED } from "../support/data.js";
import { RATES } from "../support/direct-plan.js";
import { LOADINGS, lapseTable, pricedIfAny } from "../support/plans.js";
import { stateBasisOf } from "../support/state-plans.js";
import { anyTariff, tariffBasisOf } from "../support/tariff-plans.js";

/** A book's row and a profit test, each on the plan's own pricing basis, against the quote's reserves. */

/** The quote, and the assumptions that are its pricing basis: its interest, and the very lapses that its price allows for. */
function onOwnBasis({ terms, input, lapses, ...tariff }, usual) {
  // A frequency factor prices instalments as one premium a year, which is no basis that a projection could run on.
  const frequencies = terms.frequencies.map(({ frequency }) => ({ frequency }));
  // Instalments change as the gross premium does, which follows the net premium only without loadings and bands.
  const changes =
    terms.premiumGrowth || terms.renewalYears || terms.covers.some(({ years, endAge }) => years || endAge);
  const loadings = changes ? {} : { ...usual, ...tariff.loadings };
  const basis = stateBasisOf({ ...terms, frequencies, ...(changes && { bands: [] }) }, loadings, lapses);
  const quote = pricedIfAny(input, basis);
  const rates = policyOf(quote.input, basis, cache).lapses?.rates;
  const tables = rates ? { lapse: lapseTable([...rates.slice(1, 130).map(String), "0"]) } : {};
  const instalment = quote.netPremium.div(input.frequency).times(new Decimal(1).plus(terms.premiumTax ?? 0));
  return { basis, quote, instalment, assumptions: { tables, interest: basis.terms.interest, claimsAt: "AS_PRICED" } };
}

function compare(plan, { startDate, dateWithin }, spell, step) {
  const input = { ...plan.input, startDate };
  const { basis, quote, instalment, assumptions } = onOwnBasis({ ...plan, input }, LOADINGS);
  const anyDate = dateWithin(Math.min(input.term ?? 25, endOf(policyOf(quote.input, basis, cache))));
  // A price has a year's lapses on the anniversary, and a valuation spreads them over the year. They meet on anniversaries.
  const date = plan.lapses ? dayAfter(startDate, 12 * stepsBetween(startDate, anyDate, 12)) : anyDate;
  const { state, monthsInState, stateSince } = spellOn(date, quote.input, basis, spell);
  const setup = {
    date,
    readsState: true,
    products: { "plan 1": { ...basis, key: "plan", version: 1, effectiveFrom: "2000-01-01" } },
    scenarios: [{ ...assumptions, step }],
  };
  const row = {
    id: 1,
    product: "plan",
    productVersion: 1,
    ...input,
    instalment: instalment.toFixed(20),
    state,
    stateSince,
  };
  const [{ presentValues }] = new BookValuer(setup, cache).value(Object.fromEntries(flat(row))).sums.scenarios;
  return {
    liability: -netOf(presentValues),
    reserve: planReserve(quote.input, { on: date, state, monthsInState, method: "NET", tables: {} }, basis, cache),
    size: presentValues.benefits + presentValues.premiums,
    where: `${state} for ${monthsInState} months, from ${startDate} on ${date}`,
    state,
    date,
  };
}

const RUNS = { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 200), endOnFailure: true };

test("in yearly steps, any plan's value in any state and on any day is its reserve to 10 digits", () => {
  const seen = new Set();
  fc.assert(
    fc.property(anyPlanAtAll, anyDays, anySpell, (plan, days, spell) => {
      const { liability, reserve, size, where, state, date } = compare(plan, days, spell, "YEARLY");
      expect(liability, where).toBeWithin(1e-10 * size + 1e-12, reserve);
      for (const { pays, lives = "FIRST", period, pattern } of plan.terms.covers)
        for (const each of [pays, lives, period, pattern]) seen.add(each);
      seen.add(state).add(date.slice(5) === days.startDate.slice(5));
    }),
    RUNS,
  );
  // Every event, rule of lives, period, pattern and state, on anniversaries and between them.
  expect(seen.size).toBe(5 + 4 + 3 + 7 + 7 + 2);
});

test("in monthly steps, any plan's value in any state and on any day is near its reserve", () => {
  fc.assert(
    fc.property(anyPlanAtAll, anyDays, anySpell, (plan, days, spell) => {
      // A price has its lapses on anniversaries, which monthly steps cannot.
      const { liability, reserve, size, where, date } = compare({ ...plan, lapses: false }, days, spell, "MONTHLY");
      // A plan with states moves in its own steps. On lives, monthly steps have a constant force of mortality and a quote
      // uniform deaths, which differ by up to the share q.
      const years = Math.floor((Date.parse(date) - Date.parse(days.startDate)) / (365 * DAY_MS));
      const rates = [plan.input, plan.input.second].map((life) =>
        life ? RATES[life.group].get(life.age + years) * (life.mortalityFactor ?? 1) : 0,
      );
      const share = plan.terms.states ? 1e-10 : 0.01 + rates[0] + rates[1];
      expect(liability, where).toBeWithin(share * size + 1e-9, reserve);
    }),
    RUNS,
  );
});

test("a profit test on the pricing basis, with net reserves and a net premium, has no profit in any year", () => {
  const seen = new Set();
  fc.assert(
    fc.property(anyPlanAtAll, (plan) => {
      const { basis, quote, instalment, assumptions } = onOwnBasis(plan, {});
      const request = {
        input: quote.input,
        // A cover that can never pay has no premium, and an instalment must be above 0.
        instalment: Decimal.max(instalment, "1e-30"),
        reserves: { method: "NET", tables: {} },
        riskDiscountRate: new Decimal("0.1"),
      };
      const { signature, reserves } = profitTest(request, basis, assumptions, cache);
      const size = Math.max(...reserves.slice(0, 30).map(Math.abs), Number(quote.netPremium), 1e-10);
      for (const [year, profit] of signature.entries()) expect(profit, `year ${year}`).toBeWithin(1e-10 * size, 0);
      for (const { guarantee, atDeath } of plan.terms.covers) seen.add(guarantee > 0).add(atDeath && "at death");
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) },
  );
  expect([...seen]).toEqual(expect.arrayContaining([true, "at death"]));
});

test("under any rules, a projection pays the surrender value that the quote shows for that day", () => {
  fc.assert(
    fc.property(anyTariff, fc.nat(400), (plan, when) => {
      const basis = tariffBasisOf(plan);
      const quote = pricedIfAny(plan.input, basis);
      const { policy, prices, cashValues, years } = new Contract(quote.input, basis, cache);
      const months = when % (12 * Math.min(years, 20) + 1);
      const count = 3;
      const amounts = policy.parts.map(({ amount }) => count * amount);
      const holding = {
        count,
        scale: count,
        amounts,
        instalments: count * prices.beforeTax(quote.instalment.toNumber()),
      };
      const { surrenderValue } = planValues(quote.input, quote, dayAfter("2026-01-01", months), basis, cache);
      const projected = cashValues.at(months)?.(holding, prices.byYear(holding)) ?? 0;
      // A quote of a plan with states counts days between its steps, and not within calendar months.
      fc.pre(!policy.chain || (months * policy.chain.stepsPerYear) % 12 === 0);
      expect(projected / count, `after ${months} months`).toBeWithin(
        1e-9 * plan.input.amount + 1e-11 * surrenderValue,
        surrenderValue,
      );
      if (months % 12 > 0 || !plan.terms.surrender) return;
      expect(planSchedule(quote.input, quote, basis, cache)[months / 12].surrenderValue).toEqual(surrenderValue);
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) },
  );
});

const valuedRows = (rows, basis, assumptions, date) => {
  const { products, columns } = bookOf(rows, basis);
  return new BookValuer(
    { date, products, scenarios: [{ ...assumptions, step: "YEARLY", claimsAt: "AS_PRICED" }] },
    cache,
  ).value(columns).sums.scenarios[0];
};

test("under any rules, a book has the quote's premiums without their tax, and each row is worth what it is alone", () => {
  fc.assert(
    fc.property(anyTariff, (plan) => {
      const basis = tariffBasisOf({ ...plan, lapses: false });
      const quote = pricedIfAny(plan.input, basis);
      const staying = { tables: {}, interest: basis.terms.interest };
      const { cashFlows } = valuedRows([plan.input], basis, staying, "2026-01-01");
      for (const { year, premiums } of planCashFlows(quote.input, quote, basis, cache).slice(0, 30))
        expect(cashFlows[year - 1].premiums, `year ${year}`).toBeWithin(1e-9 * premiums + 1e-9, premiums);

      const lapsing = { ...staying, tables: { lapse: lapseTable(["0.1"]) } };
      const rows = [
        { ...plan.input, count: 2 },
        { ...plan.input, amount: "700", count: 1 },
      ];
      const worth = (own) => netOf(valuedRows(own, basis, lapsing, "2027-03-01").presentValues);
      expect(worth(rows)).toBeWithin(1e-9 * plan.input.amount, 2 * worth([plan.input]) + worth([rows[1]]));
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 4) },
  );
});

test("a book refuses the present instalment of an indexed premium in place of the first", () => {
  const basis = stateBasisOf({
    interest: "0.03",
    minTerm: 1,
    premiumGrowth: "0.05",
    covers: [{ key: "death", pays: "DEATH" }],
  });
  const answers = { age: 40, term: 20, amount: 100_000 };
  const quote = pricedIfAny(answers, basis);
  const { instalment } = planSchedule(quote.input, quote, basis, cache)[4];
  const value = (paid) =>
    valuedRows(
      [{ ...answers, instalment: String(paid) }],
      basis,
      { tables: {}, interest: basis.terms.interest },
      "2030-01-01",
    );
  expect(value(quote.instalment).cashFlows[0].premiums).toBeWithin(1e-9, instalment);
  expect(() => value(instalment)).toThrow(/Give the first year's instalment/);
});

const DEATH = { key: "death", pays: "DEATH" };

test.each([
  ["no second charge", { surrender: { fee: { min: 50 } } }, {}, (reserve) => reserve],
  [
    "the charges that its sum escaped",
    { surrender: { fee: { min: 50 }, paidUpBeforeCharges: true } },
    {},
    (reserve) => 0.6 * reserve - 50,
  ],
  ["the charge on a single premium", { surrender: {} }, { premiumTerm: 0 }, (reserve) => 0.6 * reserve],
  ["the charge of a plan without rules", {}, {}, (reserve) => 0.6 * reserve],
])("a paid-up policy that lapses pays %s", (_, rules, answers, expected) => {
  const covers = [DEATH, { key: "maturity", pays: "SURVIVAL" }];
  const basis = stateBasisOf({ interest: "0.25", minTerm: 1, covers, surrenderCharges: ["0.4"], ...rules });
  const { input } = pricedIfAny({ age: 40, term: 10, amount: 1000, ...answers }, basis);
  const value = new Contract(input, basis, cache, "", true).cashValues.at(12 * 9);
  // A year before its term, an endowment is certain to pay at the year's end.
  expect(value({ count: 1, scale: 1, amounts: [1000], instalments: 0 }, () => 0)).toBeWithin(
    1e-9,
    expected(1000 / 1.25),
  );
});

function imported(rows, basis, today) {
  const { products, columns } = bookOf(rows, basis);
  return checkRows(columns, products, JSON.stringify(basis.terms), today, [], cache);
}

test("an import lists each row with this year's or last year's instalment, and gives notice of any other year's", () => {
  const basis = stateBasisOf({ interest: "0.03", minTerm: 1, premiumGrowth: "0.05", covers: [DEATH] });
  const answers = { age: 40, term: 20, amount: 100_000 };
  const first = pricedIfAny(answers, basis).instalment;
  const rows = [0, 4, 3, 2, 9, 2.5].map((year) => ({ ...answers, instalment: (first * 1.05 ** year).toFixed(2) }));
  const { faults, remarks } = imported(rows, basis, "2030-01-15");
  expect(faults).toEqual(
    [1, 2].map((index) => ({ index, message: expect.stringContaining("first year's instalment") })),
  );
  expect(remarks.INSTALMENT_OF_LATER_YEAR).toEqual({ rows: 2, first: 3 });
});

test("a paid-up row is refused on a renewable plan, and has a notice on any other plan without paid-up values", () => {
  const rows = ["IN_FORCE", "PAID_UP"].map((status) => ({ age: 40, term: 10, amount: 1000, status }));
  const on = (rules) =>
    imported(rows, stateBasisOf({ interest: "0.03", minTerm: 1, covers: [DEATH], ...rules }), "2030-01-15");
  expect(on({ renewalYears: 5 }).faults).toEqual([{ index: 1, message: expect.stringContaining("renewalYears") }]);
  expect(on({})).toMatchObject({ faults: [], remarks: { PAID_UP_WITHOUT_VALUE: { rows: 1, first: 1 } } });
  for (const rules of [{ surrender: { afterYears: 2 } }, { covers: [DEATH, { key: "maturity", pays: "SURVIVAL" }] }]) {
    const { faults, remarks } = on(rules);
    expect([faults, remarks]).toEqual([[], {}]);
  }
});
