import fc from "fast-check";
import { expect, test } from "vitest";
import { ColumnCache, Decimal, planReserve, planValues } from "../../src/core.js";
import { endOf } from "../../src/policy/policy.js";
import { policyOf } from "../../src/pricing/plan/policy.js";
import { rowLayout } from "../../src/projection/book/sums.js";
import { BookValuer } from "../../src/projection/book/value-batch.js";
import { anyDays, anyPlanAtAll, anySpell, bookOf, spellOn } from "../support/books.js";
import { bundled, cache, SEED } from "../support/data.js";
import { LOADINGS, priced, pricedIfAny } from "../support/plans.js";
import { stateBasisOf } from "../support/state-plans.js";
import { tariffBasisOf } from "../support/tariff-plans.js";

/** A book's reserves, surrender values and prices, which come from doubles, against the quotes' decimals. */

const RUNS = { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 150), endOnFailure: true };
const METHODS = ["NET", "GROSS", "ZILLMER", "FULL_PRELIMINARY_TERM", "CRVM"];
const ASSUMED = [{ tables: {}, interest: new Decimal("0.03"), step: "YEARLY", claimsAt: "END" }];
const OTHER_BASES = [
  { tables: {} },
  { tables: {}, interest: new Decimal("0.0125") },
  { tables: { A: bundled("gkm-95"), B: bundled("gkf-95") }, interest: new Decimal("0.02") },
];

function valued(rows, basis, date, reserves, own = cache) {
  const { products, columns } = bookOf(rows, basis);
  const setup = { date, products, readsState: true, readsStatus: true, scenarios: ASSUMED, reserves };
  return new BookValuer(setup, own).value(columns);
}

test("on random books of every kind of plan, each reserve is the sum of the quotes' reserves to 9 digits", () => {
  const [seen, own] = [new Set(), new ColumnCache()];
  const anyBasis = fc.record({ method: fc.constantFrom(...METHODS), other: fc.constantFrom(...OTHER_BASES) });
  fc.assert(
    fc.property(anyPlanAtAll, anyDays, anySpell, anyBasis, (plan, { startDate, dateWithin }, spell, drawn) => {
      const basis = tariffBasisOf({ loadings: LOADINGS, ...plan });
      const quotes = [plan.input.amount, "777"].map((amount) =>
        pricedIfAny({ ...plan.input, startDate, amount }, basis),
      );
      const policy = policyOf(quotes[0].input, basis, cache);
      const later = dateWithin(Math.min(plan.input.term ?? 25, endOf(policy)));
      // A policy is in force from the day after its start.
      const date = later > startDate ? later : new Date(Date.parse(startDate) + 86_400_000).toISOString().slice(0, 10);
      const hasCrvm = !policy.chain && policy.lives.length === 1 && !plan.terms.renewalYears;
      const method = drawn.method === "CRVM" && !hasCrvm ? "NET" : drawn.method;
      const { state, monthsInState, stateSince } = spellOn(date, quotes[0].input, basis, spell);
      const rows = [
        { ...plan.input, startDate, count: 3, state: "active" },
        { ...plan.input, startDate, amount: "777", count: 2, state, stateSince },
      ];
      const { sums, values } = valued(rows, basis, date, [{ name: "Any", floor: "NONE", method, ...drawn.other }], own);

      const ofQuote = method === "FULL_PRELIMINARY_TERM" && policy.premiumTerm < 2 ? "NET" : method;
      const reserveOf = (quote, more) =>
        planReserve(quote.input, { on: date, method: ofQuote, ...drawn.other, ...more }, basis, cache);
      const expected = reserveOf(quotes[0], {}).times(3).plus(reserveOf(quotes[1], { state, monthsInState }).times(2));
      const where = `${method} in ${state} for ${monthsInState} months, from ${startDate} on ${date}`;
      // A reserve that is 0 by equivalence has no digits of its own.
      expect(sums.reserves[0], where).toBeWithin(
        1e-9 * Math.abs(expected) + 1e-13 * plan.input.amount + 1e-8,
        expected,
      );

      const layout = rowLayout(1, 1);
      const { surrenderValue } = planValues(quotes[0].input, quotes[0], date, basis, cache);
      expect(values[layout.surrenderValue] / 3, where).toBeWithin(1e-9 * surrenderValue + 1e-8, surrenderValue);
      for (const [row, { instalment }] of quotes.entries())
        expect(values[row * layout.width + layout.instalment]).toBe(instalment.toNumber());
      for (const { pays, lives = "FIRST", period, pattern } of plan.terms.covers)
        for (const each of [pays, lives, period, pattern]) seen.add(each);
      seen.add(method).add(state);
    }),
    RUNS,
  );
  // Every event, rule of lives, period, pattern, method and state.
  expect(seen.size).toBe(5 + 4 + 3 + 7 + 5 + 7);
  // The doubles did the work, and did not hand it to the decimals.
  expect(own.counts.fallbacks).toBeLessThan(RUNS.numRuns / 4);
});

const ENDOWMENT = {
  interest: "0.25",
  minTerm: 1,
  surrenderCharges: ["0.4"],
  covers: [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ],
};
const on = (method, floor = "NONE", more = {}) => ({ name: `${method} ${floor}`, method, floor, tables: {}, ...more });

test("each policy is raised to the floor before the reserves are added", () => {
  const basis = stateBasisOf({ ...ENDOWMENT, interest: "0.03" }, { acquisition: "0.04" });
  const rows = ["2029-12-01", "2021-03-01"].map((startDate) => ({ age: 40, term: 30, amount: 10_000, startDate }));
  const interest = new Decimal("0.12");
  const figures = rows.map((row) => {
    const quote = priced(row, basis);
    const reserve = planReserve(
      quote.input,
      { on: "2030-01-01", method: "ZILLMER", interest, tables: {} },
      basis,
      cache,
    );
    return [reserve, planValues(quote.input, quote, "2030-01-01", basis, cache).surrenderValue].map(Number);
  });
  const [[young, youngValue], [old, oldValue]] = figures;
  expect([young < 0, old > 0, old < oldValue]).toEqual([true, true, true]);

  const floors = ["NONE", "ZERO", "SURRENDER_VALUE"].map((floor) => on("ZILLMER", floor, { interest }));
  const { reserves, surrenderValue } = valued(rows, basis, "2030-01-01", floors).sums;
  for (const [index, total] of [young + old, old, youngValue + oldValue].entries())
    expect(reserves[index]).toBeWithin(1e-8, total);
  expect(surrenderValue).toBeWithin(1e-8, youngValue + oldValue);
});

test.each([
  // A year before its term, an endowment is certain to pay at the year's end: 1000 / 1.25, and 1% for the year's costs.
  ["is paid-up", { status: "PAID_UP", startDate: "2021-01-01" }, [800, 810, 800, 0.6 * 810]],
  ["matures on the day", { startDate: "2020-01-01" }, [1000, 1000, 1000, 1000]],
  ["has matured", { startDate: "2019-12-31" }, [0, 0, 0, 0]],
  ["has lapsed", { status: "LAPSED", startDate: "2021-01-01" }, [0, 0, 0, 0]],
  ["starts on the day", { startDate: "2030-01-01" }, [0, 0, 0, 0]],
  ["starts later", { startDate: "2030-02-01" }, [0, 0, 0, 0]],
])("the reserves and the surrender value of a policy that %s", (_, row, expected) => {
  const basis = stateBasisOf(ENDOWMENT, { acquisition: "0.04", administration: "0.01" });
  const bases = ["NET", "GROSS", "ZILLMER"].map((method) => on(method));
  const { sums } = valued([{ age: 40, term: 10, amount: 1000, ...row }], basis, "2030-01-01", bases);
  for (const [index, figure] of [...sums.reserves, sums.surrenderValue].entries())
    expect(figure).toBeWithin(1e-9, expected[index]);
});

test("a price that lies on half a cent is settled in decimals", () => {
  // With no interest, an endowment of one year costs its amount. In doubles, 1.005 lies below the half.
  const basis = stateBasisOf({ ...ENDOWMENT, interest: "0", bands: [{ from: 0, factor: "1.005" }] });
  const { values } = valued([{ age: 40, term: 1, amount: 1 }], basis, "2026-01-01", []);
  expect(values[rowLayout(1, 0).instalment]).toBe(1.01);
});

test("a reserve that a plan does not have stops the valuation, and names the reserve", () => {
  const basis = stateBasisOf({ ...ENDOWMENT, premiumsWhile: "JOINT" });
  const row = { age: 40, second: { age: 41 }, term: 10, amount: 1000 };
  expect(() => valued([row], basis, "2030-01-01", [on("CRVM")])).toThrow(/"CRVM NONE" cannot be.*for one life/);
});
