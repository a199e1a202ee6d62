import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ColumnCache, Decimal, planQuote, planReserve, planStateProbabilities, present } from "../../src/core.js";
import { planPriceInPairs } from "../../src/pricing/plan/quote.js";
import { bundled, cache, csv, SEED, text } from "../support/data.js";
import { directStates } from "../support/direct-states.js";
import { Exact } from "../support/matchers.js";
import { anyPlan, basisOf, LOADINGS, priced, pricedIfAny } from "../support/plans.js";
import { anyStatePlan, stateBasisOf, TABLES, tableOf } from "../support/state-plans.js";
import { anyTariff, underAnyRules } from "../support/tariff-plans.js";

const RUNS = { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 40), endOnFailure: true };

const reserveOf = ({ input }, basis, years, more = {}) =>
  planReserve(input, { years: new Decimal(years), method: "NET", tables: {}, ...more }, basis, cache);
const chancesIn = ({ input }, basis, year) =>
  Object.fromEntries(
    planStateProbabilities(input, basis, cache).flatMap((row) =>
      row.year === year ? [[row.state, row.probability]] : [],
    ),
  );
const byAge = (kind, minAge, rates) =>
  tableOf({ kind, cells: rates.map((value, index) => ({ age: minAge + index, value })) });

test.each(JSON.parse(text("test/fixtures/expected/states.json")))("the worked plan $id, to 18 digits", (worked) => {
  const basis = basisOf(worked.planTerms);
  for (const [role, table] of Object.entries(worked.tables)) {
    const rates = table.rates?.split(" ");
    const kind = /mortality/.test(role) ? "MORTALITY" : "TRANSITION";
    if (!rates) basis.tables[role] = bundled(table);
    else if (table.minAge) basis.tables[role] = byAge(kind, table.minAge, rates);
    else basis.tables[role] = tableOf({ kind, cells: rates.map((value, index) => ({ duration: index + 1, value })) });
  }
  const { netPremium, year, probabilities, reserves } = worked.expected;
  const quote = priced(worked.answers, basis);
  expect(quote.netPremium).toHaveDigits(18, netPremium);
  const chances = chancesIn(quote, basis, year);
  expect(Object.keys(chances).sort()).toEqual(Object.keys(probabilities).sort());
  for (const [state, chance] of Object.entries(probabilities)) expect(chances[state]).toHaveDigits(18, chance);
  for (const { years, state, monthsInState, value } of reserves)
    expect(reserveOf(quote, basis, years, { state, monthsInState })).toHaveDigits(18, value);
});

describe("the Illustrative Service Table of Bowers et al., as dependent rates in yearly steps", () => {
  const rows = csv("test/fixtures/expected/service-table.csv");
  const EXITS = ["withdrawal", "disability", "retirement"];
  const ratesOf = (cause) =>
    rows.map((row) => new Decimal(row[cause]).div(row.l).toSignificantDigits(30, Decimal.ROUND_DOWN));
  function paying(cause, age, term) {
    const basis = basisOf({
      interest: "0.06",
      minTerm: 1,
      stepsPerYear: 1,
      transitionRates: "DEPENDENT",
      states: EXITS.map((key) => ({ key, endsPolicy: true })),
      transitions: EXITS.map((key) => ({ from: "active", to: key, role: key })),
      covers: [cause === "death" ? { key: cause, pays: "DEATH" } : { key: cause, pays: "ENTRY", states: [cause] }],
    });
    basis.tables.mortality = byAge("MORTALITY", 30, ratesOf("death"));
    for (const key of EXITS) basis.tables[key] = byAge("TRANSITION", 30, ratesOf(key));
    return { basis, quote: priced({ age, term, amount: 1, premiumTerm: 0 }, basis) };
  }

  test("gives the printed number in service at every age", () => {
    const { basis, quote } = paying("death", 30, 40);
    const active = planStateProbabilities(quote.input, basis, cache).filter(({ state }) => state === "active");
    expect(active.map(({ probability }) => present(probability.times(100_000), 6))).toEqual(
      rows.map(({ l }) => `${l}.000000`),
    );
  });

  // From R's lifecontingencies 1.3.12.
  test.each([
    ["death", 30, 35, "0.05622", "0.01709204703941"],
    ["withdrawal", 30, 35, "0.69505", "0.5550350295349"],
    ["disability", 45, 20, "0.05847403680015", "0.03459826519704"],
    ["retirement", 45, 20, "0.3391130376792", "0.1213248435566"],
    ["retirement", 60, 10, "0.8737424547284", "0.667608979114"],
  ])(
    "gives the chance of %s from age %i in %i years, and the value of 1 paid on it",
    (cause, age, term, chance, value) => {
      const { basis, quote } = paying(cause, age, term);
      expect(chancesIn(quote, basis, term)[cause.replace("death", "dead")]).toBeWithin(1e-12, chance);
      expect(quote.netPremium).toBeWithin(1e-12, value);
    },
  );
});

test("any plan with states agrees with the direct summation: its premium, its chances and a reserve in each state", () => {
  const seen = new Set();
  fc.assert(
    fc.property(anyStatePlan, fc.nat(47), fc.nat(20), ({ terms, input }, when, since) => {
      const basis = stateBasisOf(terms);
      const quote = pricedIfAny(input, basis);
      const direct = directStates(terms, input);
      expect(quote.netPremium).toHaveDigits(19, direct.netPremium);
      const chances = chancesIn(quote, basis, 4);
      const m = terms.stepsPerYear;
      const step = 1 + (when % (4 * m));
      for (const [state, chance] of Object.entries(chances)) {
        expect(chance).toHaveDigits(19, direct.chanceOf(state, 4));
        const stepsInState = since % (step + 1);
        const { value, size } = direct.reserve(step, state, stepsInState);
        const reserve = reserveOf(quote, basis, new Decimal(step).div(m), {
          state,
          monthsInState: (12 * stepsInState) / m,
        });
        expect(reserve, `${state} at step ${step} after ${stepsInState}`).toBeWithin(size.times(1e-22), value);
      }
      for (const { pays } of terms.covers) seen.add(pays);
      for (const { role } of terms.transitions) seen.add(role);
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 2) },
  );
  expect([...seen].sort()).toEqual([
    "ANNUITY",
    "DEATH",
    "ENTRY",
    "INCIDENCE",
    "SURVIVAL",
    ...Object.keys(TABLES).sort(),
  ]);
});

const anyPlanAtAll = fc.oneof(anyPlan, anyStatePlan, anyTariff);

test("the chances of any plan's states add up to 1 in every year", () => {
  fc.assert(
    fc.property(anyPlanAtAll, ({ terms, input, lapses }) => {
      const basis = stateBasisOf(terms, {}, lapses);
      const totals = [];
      for (const { year, probability } of planStateProbabilities(pricedIfAny(input, basis).input, basis, cache))
        totals[year] = new Exact(String(probability)).plus(totals[year] ?? 0);
      expect(totals.length).toBeGreaterThan(2);
      for (const total of totals) expect(total).toHaveDigits(25, 1);
    }),
    RUNS,
  );
});

test("in a yearly chain, each state's reserve is its payments plus the next year's reserves, weighted by the rates", () => {
  const terms = {
    interest: "0.05",
    minTerm: 1,
    stepsPerYear: 1,
    transitionRates: "DEPENDENT",
    states: [{ key: "sick" }],
    transitions: [
      { from: "active", to: "sick", role: "flat" },
      { from: "sick", to: "active", role: "byYear" },
    ],
    covers: [
      { key: "income", pays: "ANNUITY", states: ["sick"] },
      { key: "death", pays: "DEATH", share: "3" },
    ],
  };
  const basis = stateBasisOf(terms);
  const quote = priced({ age: 50, term: 8, amount: 1000 }, basis);
  const V = (year, state, years?) => reserveOf(quote, basis, year, { state, monthsInState: years && 12 * years });
  for (let year = 2; year < 8; year++) {
    const q = cache.table(basis.tables.mortality).q(50 + year);
    const expected = (due, rate, moved, stayed) =>
      q
        .times(3000)
        .plus(moved.times(rate))
        .plus(stayed.times(new Decimal(1).minus(q).minus(rate)))
        .div("1.05")
        .plus(due);
    expect(V(year, "active")).toBeWithin(
      1e-15,
      expected(quote.netPremium.neg(), "0.03", V(year + 1, "sick"), V(year + 1, "active")),
    );
    for (const [years, rate] of ["0.2", "0.1", "0.04"].entries())
      expect(V(year, "sick", years)).toBeWithin(
        1e-15,
        expected(1000, rate, V(year + 1, "active"), V(year + 1, "sick", years + 1)),
      );
  }
});

test("a time in a state that is not a whole number of steps lies between the two nearest", () => {
  const basis = stateBasisOf({
    interest: "0.03",
    minTerm: 1,
    stepsPerYear: 4,
    states: [{ key: "sick" }],
    transitions: [
      { from: "active", to: "sick", role: "flat" },
      { from: "sick", to: "active", role: "byYear" },
    ],
    covers: [{ key: "income", pays: "ANNUITY", states: ["sick"], frequency: 4, deferredMonths: 6 }],
  });
  const quote = priced({ age: 50, term: 8, amount: 1000 }, basis);
  const [three, four, six] = [3, 4, 6].map((monthsInState) =>
    reserveOf(quote, basis, 2, { state: "sick", monthsInState }),
  );
  expect(six.minus(three).gt(100)).toBe(true);
  expect(four).toHaveDigits(24, three.times(2).plus(six).div(3));
});

test("a state that nobody can enter changes no premium of a plan whose payments are yearly", () => {
  const never = tableOf({ kind: "TRANSITION", cells: [{ duration: 1, value: "0" }] });
  fc.assert(
    fc.property(
      fc.oneof(anyPlan, underAnyRules(anyPlan)),
      fc.constantFrom(1, 2, 4, 12),
      fc.constantFrom("INDEPENDENT", "DEPENDENT"),
      (plan, stepsPerYear, transitionRates) => {
        const covers = plan.terms.covers.map((cover) => ({ ...cover, lives: "FIRST", frequency: 1, atDeath: false }));
        const terms = { ...plan.terms, covers, premiumsWhile: "FIRST", frequencies: [{ frequency: 1 }] };
        const input = { ...plan.input, second: undefined, frequency: 1 };
        const plain = pricedIfAny(input, basisOf(terms, plan.loadings ?? LOADINGS, plan.lapses));
        const transitions = [{ from: "active", to: "sick", role: "never" }];
        const basis = basisOf(
          { ...terms, stepsPerYear, transitionRates, states: [{ key: "sick" }], transitions },
          plan.loadings ?? LOADINGS,
          plan.lapses,
        );
        const quote = priced(input, { ...basis, tables: { ...basis.tables, never } });
        for (const figure of ["netPremium", "grossPremium", "instalment"])
          expect(present(quote[figure])).toBe(present(plain[figure]));
      },
    ),
    RUNS,
  );
});

test("pairs of doubles and decimals give a plan with states the same digits", () => {
  const decimalsOnly = new ColumnCache({ fast: false });
  fc.assert(
    fc.property(anyStatePlan, ({ terms, input, lapses }) => {
      const basis = stateBasisOf(terms, LOADINGS, lapses);
      const quote = pricedIfAny(input, basis);
      const exact = planQuote({ startDate: "2026-01-01", ...input }, basis, decimalsOnly);
      const figures = ({ netPremium, grossPremium, instalment }) =>
        [netPremium, grossPremium, instalment].map((each) => present(each));
      expect([quote, ...quote.parts].map(figures)).toEqual([exact, ...exact.parts].map(figures));
      expect(planPriceInPairs(quote.input, basis, cache).instalment.high).toBeWithin(1e-9, exact.instalment);
    }),
    { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 4) },
  );
});

describe("a rider that brings a state", () => {
  const death = { key: "death", pays: "DEATH" };
  const planWith = (endsPolicy, ...covers) =>
    stateBasisOf(
      {
        interest: "0.03",
        minTerm: 5,
        states: [{ key: "ill", endsPolicy }],
        transitions: [{ from: "active", to: "ill", role: "rising" }],
        covers,
      },
      LOADINGS,
    );
  const ANSWERS = { age: 40, term: 20, amount: 100_000 };
  const plain = priced(ANSWERS, basisOf({ interest: "0.03", minTerm: 5, covers: [death] }, LOADINGS));

  test("costs the difference that it makes, and leaves a policy without it as plain term cover", () => {
    const illness = { key: "illness", pays: "ENTRY", states: ["ill"] };
    const basis = planWith(true, death, { ...illness, optional: true });
    const [without, quote] = [priced(ANSWERS, basis), priced({ ...ANSWERS, riders: { illness: 100_000 } }, basis)];
    expect(without.grossPremium).toHaveDigits(19, plain.grossPremium);
    expect(Object.keys(chancesIn(without, basis, 1))).toEqual(["active", "dead"]);
    expect(quote.netPremium).toHaveDigits(19, priced(ANSWERS, planWith(true, death, illness)).netPremium);
    expect(quote.parts.map(({ instalment }) => String(instalment))).toEqual(
      [plain.parts[0].instalment, quote.instalment.minus(plain.instalment)].map(String),
    );
  });

  test("may be a waiver of premium that pays nothing", () => {
    const waiver = {
      key: "waiver",
      pays: "ANNUITY",
      states: ["ill"],
      share: 0,
      optional: true,
      minAmount: 1,
      maxAmount: 1,
    };
    const quote = priced({ ...ANSWERS, riders: { waiver: 1 } }, planWith(false, death, waiver));
    const builtIn = priced(ANSWERS, planWith(false, death));
    expect(quote.parts[1].netPremium).toHaveDigits(17, builtIn.netPremium.minus(plain.netPremium));
    expect(quote.parts[1].netPremium.gt(0)).toBe(true);
  });

  test("leaves the state in every policy where a compulsory cover names it too", () => {
    const income = { key: "income", pays: "ANNUITY", states: ["ill"], optional: true };
    const quote = priced(ANSWERS, planWith(false, { ...death, states: ["active", "ill"] }, income));
    expect(quote.netPremium).toHaveDigits(19, priced(ANSWERS, planWith(false, death)).netPremium);
  });
});

describe("the states of two lives and of a guarantee", () => {
  const annuityCertain = (years) =>
    new Exact(1).minus(new Exact("1.03").pow(-years)).div(new Exact("0.03").div("1.03"));

  test("a widow's pension is an annuity on her own life", () => {
    const covers = [
      { key: "own", pays: "ANNUITY" },
      { key: "widow", pays: "ANNUITY", lives: "SURVIVOR", share: "0.6" },
    ];
    const basis = basisOf({ interest: "0.03", covers });
    const quote = priced({ age: 70, second: { age: 62 }, amount: 10_000 }, basis);
    const alone = (age, amount) =>
      priced({ age, amount }, basisOf({ interest: "0.03", covers: covers.slice(0, 1) })).netPremium;
    expect(reserveOf(quote, basis, 5, { state: "second-alone" })).toHaveDigits(25, alone(67, 6000));
    expect(reserveOf(quote, basis, 5, { state: "first-alone" })).toHaveDigits(25, alone(75, 10_000));
    expect(String(reserveOf(quote, basis, 5, { state: "dead" }))).toBe("0");
  });

  test("after a death a guarantee is an annuity certain, unless the life died before the annuity began", () => {
    const covers = [{ key: "annuity", pays: "ANNUITY", period: "AFTER_TERM", guarantee: 10 }];
    const basis = basisOf({ interest: "0.03", minTerm: 5, covers });
    const quote = priced({ age: 60, term: 5, amount: 1000 }, basis);
    const dead = (years, monthsInState) => reserveOf(quote, basis, years, { state: "dead", monthsInState });
    expect(dead(8, 35)).toHaveDigits(25, annuityCertain(7).times(1000));
    expect([dead(8, 37), dead(3, 0), dead(15, 0)].map(String)).toEqual(["0", "0", "0"]);
  });
});
