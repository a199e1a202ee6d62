import fc from "fast-check";
import { expect, test } from "vitest";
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
  present,
} from "../../src/core.js";
import { ageOn } from "../../src/pricing/plan/dates.js";
import { planPriceInPairs } from "../../src/pricing/plan/quote.js";
import { cache, refusalOf, SEED } from "../support/data.js";
import { directPlan, LAPSES, RATES, YEAR } from "../support/direct-plan.js";
import { Exact } from "../support/matchers.js";
import { anyPlan, basisOf, LOADINGS, priced } from "../support/plans.js";

const LONG_MS = 240_000;
const reserveOf = ({ input }, basis, years, method = "NET", more = {}) =>
  planReserve(input, { years: new Decimal(years), method, tables: {}, ...more }, basis, cache);

test(
  "random plans have the premiums and reserves of a direct summation, to 18 digits",
  () => {
    const seen = new Set();
    fc.assert(
      fc.property(anyPlan, fc.constantFrom(10, 120, 156, 240, 270, 480), ({ terms, input, lapses }, tick) => {
        // Each anniversary with lapses takes a whole summation of its own, so they end after the third.
        const rates = lapses ? [...LAPSES, "0"] : undefined;
        const basis = basisOf(terms, LOADINGS, rates);
        const direct = directPlan(terms, LOADINGS, input, { lapses: rates });
        if (!direct.priceable) return void expect(refusalOf(() => priced(input, basis)).code).toBe("NOT_PRICEABLE");

        const quote = priced(input, basis);
        expect(quote.netPremium).toHaveDigits(18, direct.netPremium);
        expect(quote.grossPremium).toHaveDigits(18, direct.grossPremium);
        expect(quote.instalment.toFixed(2)).toBe(direct.instalment.toFixed(2));
        const fast = () => PAIRS.text(planPriceInPairs(quote.input, basis, cache).grossPremium);
        expect(cache.settled(fast, () => present(quote.grossPremium))).toBe(present(quote.grossPremium));

        const { size, ...reserves } = direct.reserves(tick);
        for (const [method, reserve] of Object.entries(reserves))
          expect(reserveOf(quote, basis, new Decimal(tick).div(YEAR), method), method).toBeWithin(
            size.times("1e-18"),
            reserve,
          );
        for (const { pays, lives, period, pattern } of terms.covers)
          for (const each of [pays, lives, period, pattern]) seen.add(each);
      }),
      { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 120), endOnFailure: true },
    );
    // Every event, rule of lives, period and pattern.
    expect(seen.size).toBe(4 + 4 + 3 + 7);
  },
  LONG_MS,
);

const COVERS = {
  WHOLE_LIFE: (death) => [death],
  TERM: (death) => [death],
  ENDOWMENT: (death) => [death, { key: "maturity", pays: "SURVIVAL" }],
  PURE_ENDOWMENT: () => [{ key: "maturity", pays: "SURVIVAL" }],
  DEFERRED_ANNUITY: (_, frequency) => [{ key: "pension", pays: "ANNUITY", period: "AFTER_TERM", frequency }],
};

test(
  "a plan that describes a standard contract has its premiums and its whole schedule",
  () => {
    const anyContract = fc.record({
      kind: fc.constantFrom(...Object.keys(COVERS)),
      age: fc.integer({ min: 20, max: 70 }),
      years: fc.integer({ min: 5, max: 30 }),
      premiumTerm: fc.constantFrom(undefined, 0, 3, 5),
      instalments: fc.constantFrom(1, 4, 12),
      interest: fc.constantFrom("0.04", "0", "-0.01"),
      immediately: fc.boolean(),
      surrenderCharge: fc.constantFrom("0", "0.05"),
    });
    fc.assert(
      fc.property(anyContract, ({ kind, years, instalments, immediately, interest, surrenderCharge, ...shared }) => {
        const annuity = kind === "DEFERRED_ANNUITY";
        const atDeath = immediately && !annuity && kind !== "PURE_ENDOWMENT";
        const single = shared.premiumTerm === 0;
        const answers = {
          ...shared,
          term: kind === "WHOLE_LIFE" ? undefined : years,
          frequency: single ? 1 : instalments,
        };
        const loadings = {
          ...LOADINGS,
          annuityPayment: annuity ? "0.015" : 0,
          ...(single && { premiumAdministration: 0 }),
        };
        const annuityFrequency = annuity ? (immediately ? 12 : 1) : undefined;
        const covers = COVERS[kind]({ key: "death", pays: "DEATH", atDeath }, annuityFrequency);
        const frequencies = [{ frequency: instalments }];
        const basis = basisOf(
          { interest, minTerm: answers.term, covers, frequencies, surrenderCharges: [surrenderCharge] },
          loadings,
        );
        const plan = priced({ ...answers, amount: 50_000 }, basis);

        const own = {
          kind,
          interest,
          atDeath,
          annuityFrequency,
          surrenderCharge,
          sumInsured: 50_000,
          customLoadings: loadings,
        };
        const contract = [
          parseInput(contractInput, { ...answers, ...own }),
          { terms: null, tables: { table: basis.tables.A }, loadings: null },
          cache,
        ];
        for (const name of ["netPremium", "grossPremium"])
          expect(plan[name]).toHaveDigits(25, contractQuote(...contract)[name]);
        const [rows, expected] = [planSchedule(plan.input, plan, basis, cache), contractSchedule(...contract)];
        expect(rows.length).toBe(expected.length);
        // The one difference: a plan has no cash value where it is term cover alone, or an annuity in payment.
        const noCash = (year) => (kind === "TERM" || (annuity && year >= years)) && { surrenderValue: 0, paidUpSum: 0 };
        for (const [year, { surrenderable, instalment, ...row }] of expected.entries()) {
          // A plan rounds the fee's share apart from the premium, and a contract rounds their sum.
          if (instalment === null) expect(rows[year].instalment).toBeNull();
          else expect(rows[year].instalment).toBeWithin("0.01", instalment);
          expect(rows[year].surrenderable).toBe(surrenderable && kind !== "TERM");
          for (const [name, value] of Object.entries({ ...row, ...noCash(year) }))
            expect(rows[year][name], `${name} ${year}`).toBeWithin("1e-18", value);
        }
      }),
      { ...SEED, numRuns: 40, endOnFailure: true },
    );
  },
  LONG_MS,
);

const SAVING = {
  interest: "0.03",
  minTerm: 5,
  covers: [
    { key: "death", pays: "DEATH", pattern: "GROWTH", rate: "0.02" },
    { key: "refund", pays: "DEATH", pattern: "PREMIUMS_PAID" },
    { key: "income", pays: "ANNUITY", share: "0.01", waitingYears: 2 },
    { key: "maturity", pays: "SURVIVAL", share: "0.5" },
  ],
};
const POLICY = { age: 45, amount: 80_000, term: 15, premiumTerm: 10 };
const q = (age) => new Exact(RATES.A.get(age));
const [FIRST_SURRENDER_VALUE] = directPlan(
  { ...SAVING, premiumsWhile: "FIRST", frequencies: [{ frequency: 1 }], bands: [] },
  LOADINGS,
  { ...POLICY, group: "A", frequency: 1 },
).surrenderValues(1);

test.each([false, true])("each reserve and the year's payments grow into the next reserve (lapses: %s)", (lapses) => {
  const basis = basisOf(SAVING, LOADINGS, lapses);
  const quote = priced(POLICY, basis);
  const gross = new Exact(String(quote.grossPremium)).minus(25);
  const rows = planSchedule(quote.input, quote, basis, cache);
  expect(rows.at(-1).netReserve).toHaveDigits(25, 40_000);
  for (const { year, netReserve, grossReserve } of rows.slice(0, -1)) {
    const [paying, income] = [year < 10 ? 1 : 0, year < 2 ? 0 : 800];
    const claims = q(45 + year).times(
      new Exact("1.02")
        .pow(year)
        .times(80_000)
        .plus(gross.times(Math.min(year + 1, 10))),
    );
    // Nobody lapses once the income is in payment.
    const [p, w] = [
      q(45 + year)
        .neg()
        .plus(1),
      new Exact(lapses && year === 0 ? LAPSES[0] : 0),
    ];
    const [outgo, stay] = [claims.plus(p.times(w).times(FIRST_SURRENDER_VALUE)), p.times(w.neg().plus(1))];
    const next = (reserve, inflow) => inflow.plus(String(reserve)).minus(income).times("1.03").minus(outgo).div(stay);
    const kept = gross
      .times("0.96")
      .minus(16)
      .times(paying)
      .minus(24 + income * 0.015)
      .minus(year === 0 ? gross.times("0.1").plus(160) : 0);
    expect(rows[year + 1].netReserve).toHaveDigits(
      20,
      next(netReserve, new Exact(String(quote.netPremium)).times(paying)),
    );
    expect(rows[year + 1].grossReserve).toHaveDigits(20, next(grossReserve, kept));
  }
});

test("cash flows are each year's expected payments, and at no interest they add up to nothing", () => {
  const basis = basisOf({ ...SAVING, interest: "0" }, { ...LOADINGS, policyFee: 0 }, true);
  const quote = priced(POLICY, basis);
  const flows = planCashFlows(quote.input, quote, basis, cache);
  const inForce = q(45).neg().plus(1).times("0.9").times(q(46).neg().plus(1));
  expect(flows.map(({ year }) => year)).toEqual(Array.from({ length: 15 }, (_, index) => index + 1));
  expect(flows[2].premiums).toHaveDigits(20, inForce.times(String(quote.instalment)));
  expect(flows[2].annuityBenefits).toHaveDigits(20, inForce.times(800));
  expect(flows[2].deathBenefits).toHaveDigits(
    20,
    inForce.times(q(47)).times(String(quote.grossPremium.times(3).plus(83_232))),
  );
  expect(flows.map(({ survivalBenefits }) => survivalBenefits.gt(0)).indexOf(true)).toBe(14);
  // But for the rounding of ten instalments.
  expect(Exact.sum(...flows.map(({ net }) => String(net)))).toBeWithin("0.05", 0);
});

test("on another basis NET is that basis's own reserve, and FULL_PRELIMINARY_TERM that of a policy a year later", () => {
  const covers = [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ];
  const terms = {
    interest: "0.04",
    minTerm: 5,
    covers,
    premiumsWhile: "FIRST",
    frequencies: [{ frequency: 12 }],
    bands: [],
  };
  const [basis, input] = [basisOf(terms, LOADINGS), { age: 45, amount: 1000, term: 15, frequency: 12 }];
  const quote = priced(input, basis);
  const other = { interest: new Decimal("0.01"), tables: { mortality: basis.tables.B } };
  const direct = (changes, options) => directPlan(terms, LOADINGS, { ...input, group: "A", ...changes }, options);
  expect(reserveOf(quote, basis, "6.3", "NET", other)).toHaveDigits(
    20,
    direct({ group: "B" }, { interest: "0.01" }).reserves(756).NET,
  );
  expect(reserveOf(quote, basis, "6.3", "FULL_PRELIMINARY_TERM")).toHaveDigits(
    20,
    direct({ age: 46, term: 14 }).reserves(636).NET,
  );
  expect([0, 1].map((years) => String(reserveOf(quote, basis, years, "FULL_PRELIMINARY_TERM")))).toEqual(["0", "0"]);
});

test.each([
  ["1980-05-01", "2026-04-30", 45, 46, 46, 46],
  ["1980-05-01", "2026-05-01", 46, 46, 47, 46],
  ["1980-05-01", "2026-10-31", 46, 46, 47, 46],
  ["1980-05-01", "2026-11-01", 46, 47, 47, 46],
  ["1980-02-29", "2027-02-28", 46, 47, 47, 47],
  ["1980-02-29", "2027-03-01", 47, 47, 48, 47],
  ["1980-02-29", "2028-02-29", 48, 48, 49, 48],
  ["1980-08-31", "2027-02-28", 46, 46, 47, 47],
  ["1980-08-31", "2027-03-01", 46, 47, 47, 47],
])("born on %s, the ages on %s are %i, %i, %i and %i", (born, day, ...ages) => {
  const rules = ["LAST_BIRTHDAY", "NEAREST_BIRTHDAY", "NEXT_BIRTHDAY", "CALENDAR_YEAR"];
  expect(rules.map((rule) => ageOn(day, born, rule))).toEqual(ages);
});
