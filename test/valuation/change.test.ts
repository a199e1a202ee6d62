import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Decimal } from "../../src/core.js";
import { endOf } from "../../src/policy/policy.js";
import { dayAfter } from "../../src/pricing/plan/dates.js";
import { policyOf } from "../../src/pricing/plan/policy.js";
import { BookValuer } from "../../src/projection/book/value-batch.js";
import { CHANGE_CAUSES } from "../../src/projection/change/causes.js";
import { EARLIER } from "../../src/projection/change/closing.js";
import { MATCH, OpeningValuer } from "../../src/projection/change/opening.js";
import { netOf } from "../../src/projection/flows.js";
import { anyDays, anyPlanAtAll, anySpell, bookOf, DAY_MS, dayAt, spellOn } from "../support/books.js";
import { bundled, cache, SEED } from "../support/data.js";
import { RATES } from "../support/direct-plan.js";
import { LOADINGS, lapseTable, pricedIfAny } from "../support/plans.js";
import { stateBasisOf, tableOf } from "../support/state-plans.js";
import { tariffBasisOf } from "../support/tariff-plans.js";

/** The analysis of change, in process. The closing rows stand in the order of the opening rows, and new ones follow. */

const RUNS = { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 60), endOnFailure: true };
const D = (value) => new Decimal(value);
const curveOf = (...rates) =>
  tableOf({ kind: "YIELD", cells: rates.map((value, index) => ({ duration: index + 1, value })) });

function analysed(basis, opening, closing) {
  const [before, after] = [opening, closing].map(({ rows, date }) => ({
    ...bookOf(rows, basis),
    date,
    readsStatus: true,
    readsState: true,
  }));
  const earlier = { ...before, assumptions: opening.assumptions };
  const first = new BookValuer({ ...before, scenarios: [opening.assumptions] }, cache).value(before.columns);
  const was = closing.rows.map((_, row) =>
    row >= opening.rows.length
      ? EARLIER.ABSENT
      : opening.rows[row].status === "PAID_UP"
        ? EARLIER.PAID_UP
        : EARLIER.PAYING,
  );
  const setup = { ...after, scenarios: [closing.assumptions], opening: earlier };
  const second = new BookValuer(setup, cache).value(after.columns, was);
  const { status = [], exitDate = [], state = [], stateSince = [], count = [] } = after.columns;
  const fates = {
    columns: { status, exitDate, state, stateSince, count },
    matches: opening.rows.map(() => MATCH.ALIKE),
  };
  const { sums, remarks } = new OpeningValuer(earlier, closing.date, cache).value(before.columns, fates);
  const steps = Object.fromEntries(
    CHANGE_CAUSES.map((cause) => [cause, sums.change[cause] + second.sums.change[cause]]),
  );
  const [from, to] = [first, second].map((each) => each.sums.scenarios[0]);
  const size = [from, to].reduce(
    (total, { presentValues: own }) => total + own.premiums + own.benefits + own.expenses,
    1,
  );
  return { steps, from, to, size, remarks };
}

const EXPERIENCE = ["DEATHS", "LAPSES", "OTHER_EXPERIENCE", "DATA_CHANGES", "NEW_BUSINESS"];
const OF_ASSUMPTIONS = CHANGE_CAUSES.slice(8, -1);

const anyAssumptions = fc
  .record({
    step: fc.constantFrom("MONTHLY", "YEARLY"),
    claimsAt: fc.constantFrom("START", "MIDDLE", "END", "AS_PRICED"),
    mortalityFactor: fc.constantFrom(undefined, D("0.8")),
    maintenanceExpense: fc.constantFrom(undefined, D(30)),
    acquisitionExpense: fc.constantFrom(undefined, D(100)),
    expenseInflation: fc.constantFrom(undefined, D("0.03")),
    commission: fc.constantFrom(undefined, [D("0.3"), D("0.02")]),
    lapse: fc.constantFrom(undefined, lapseTable(["0.12", "0.05"])),
    A: fc.constantFrom(undefined, bundled("gkm-95")),
    curve: fc.constantFrom(undefined, curveOf("0.01", "0.02", "0.035")),
    curveRule: fc.constantFrom("LOG_LINEAR", "STEPPED"),
  })
  .map(({ lapse, A, curve, curveRule, ...values }) => ({
    ...values,
    ...(curve ? { curveRule } : { interest: D("0.03") }),
    tables: Object.fromEntries(Object.entries({ lapse, A, curve }).filter(([, table]) => table)),
  }));

/** A policy of any plan on any day, which may also be before its start, and a later day within three years. */
const anyInterval = fc.record({
  plan: anyPlanAtAll,
  days: anyDays,
  early: fc.constantFrom(0, 0, 0, 400),
  length: fc.oneof(fc.integer({ min: 0, max: 1100 }), fc.constantFrom(0, 1, 365)),
});

function intervalOf({ plan, days: { startDate, dateWithin }, early, length }) {
  const basis = tariffBasisOf({ loadings: LOADINGS, ...plan });
  const row = { ...plan.input, startDate };
  const { input } = pricedIfAny(row, basis);
  const within = Date.parse(dateWithin(Math.min(plan.input.term ?? 25, endOf(policyOf(input, basis, cache)))));
  return { basis, row, input, from: dayAt(within - early * DAY_MS), to: dayAt(within + (length - early) * DAY_MS) };
}

test("on random books over any interval, the steps lead from the earlier valuation to the later one", () => {
  const moved = new Set();
  fc.assert(
    fc.property(anyInterval, anyAssumptions, anyAssumptions, anySpell, anySpell, (drawn, old, now, ...spells) => {
      const { basis, row, input, from, to } = intervalOf(drawn);
      const standing = (date, spell) => {
        if (date < row.startDate) return {};
        const { state, stateSince } = spellOn(date, input, basis, spell);
        return { state, stateSince };
      };
      const claim = standing(from, spells[0]);
      const opening = [{ count: 90 }, { count: 4 }, { count: 6 }, { count: 3 }, claim, {}, {}];
      const closing = [
        { count: 88 },
        { count: 4, status: "DIED" },
        { count: 6, status: "SURRENDERED" },
        { count: 3, ...standing(to, spells[1]) },
        claim,
        { amount: "2500" },
        drawn.plan.terms.renewalYears ? {} : { status: "PAID_UP" },
        { startDate: to },
      ];
      const {
        steps,
        from: first,
        to: second,
        size,
      } = analysed(
        basis,
        { rows: opening.map((own) => ({ ...row, ...own })), date: from, assumptions: old },
        { rows: closing.map((own) => ({ ...row, ...own })), date: to, assumptions: now },
      );
      expect(steps.OPENING).toBeWithin(1e-12 * size, -netOf(first.presentValues));
      const total = CHANGE_CAUSES.slice(0, -1).reduce((sum, cause) => sum + steps[cause], 0);
      expect(total, `from ${from} to ${to}`).toBeWithin(1e-11 * size, -netOf(second.presentValues));
      expect(steps.CLOSING).toBeWithin(1e-12 * size, -netOf(second.presentValues));
      for (const cause of CHANGE_CAUSES) if (Math.abs(steps[cause]) > 1e-6 * size) moved.add(cause);
    }),
    RUNS,
  );
  expect([...moved].sort()).toEqual([...CHANGE_CAUSES].sort());
});

test("between two of a policy's anniversaries, the expected cash flows and the unwinding are those of the earlier projection", () => {
  fc.assert(
    fc.property(
      anyInterval,
      anyAssumptions,
      fc.integer({ min: 1, max: 3 }),
      (drawn, { curveRule, ...assumed }, years) => {
        // What is paid in arrears on the closing date is shown in the year before, although it is still to come then.
        const covers = drawn.plan.terms.covers.map((cover) =>
          cover.pays === "ANNUITY" ? { ...cover, timing: undefined, guarantee: 0 } : cover,
        );
        fc.pre(covers.every(({ pays }) => pays !== "INCIDENCE"));
        const { basis, row, input } = intervalOf({
          ...drawn,
          plan: { ...drawn.plan, terms: { ...drawn.plan.terms, covers } },
        });
        fc.pre(years < Math.min(input.term ?? 99, endOf(policyOf(input, basis, cache))));
        const { curve, ...tables } = assumed.tables;
        const assumptions = { ...assumed, tables, interest: D(0) };
        const rows = [{ ...row, startDate: "2026-01-01" }];
        const { steps, from, size } = analysed(
          basis,
          { rows, date: "2026-01-01", assumptions },
          { rows, date: dayAfter("2026-01-01", 12 * years), assumptions },
        );
        const past = from.cashFlows.slice(0, assumptions.step === "YEARLY" ? years : 12 * years);
        expect(steps.EXPECTED_CASH_FLOWS).toBeWithin(
          1e-11 * size,
          past.reduce((sum, flows) => sum + netOf(flows), 0),
        );
        expect(steps.UNWINDING).toBeWithin(1e-11 * size, 0);
      },
    ),
    RUNS,
  );
});

describe("a period in which all goes as expected shows no experience", () => {
  const term = { interest: "0.03", minTerm: 1, frequencies: [{ frequency: 1 }, { frequency: 12 }] };
  const death = { key: "death", pays: "DEATH" };
  const assumed = {
    tables: { lapse: lapseTable(["0.08"]) },
    interest: D("0.04"),
    maintenanceExpense: D(40),
    claimsAt: "MIDDLE",
  };
  const q = (age) => Number(RATES.A.get(age));

  /** `fates` are the closing cells of each share of 1,000 policies, and the rest stay as they were. */
  function expectNoExperience(basis, row, [from, to], assumptions, fates) {
    const rest = [1 - fates.reduce((total, [share]) => total + share, 0), {}];
    const rowsWith = (cells) =>
      [rest, ...fates].map(([share, own]) => ({ ...row, count: 1000 * share, ...(cells && own) }));
    const { steps, size, remarks } = analysed(
      basis,
      { rows: rowsWith(false), date: from, assumptions },
      { rows: rowsWith(true), date: to, assumptions },
    );
    for (const cause of [...EXPERIENCE, ...OF_ASSUMPTIONS]) expect(steps[cause], cause).toBeWithin(1e-12 * size, 0);
    expect(remarks).toEqual({});
    return steps;
  }

  test("over a year in monthly steps, in which deaths and lapses compete", () => {
    const basis = stateBasisOf({ ...term, covers: [death, { key: "maturity", pays: "SURVIVAL" }] }, LOADINGS);
    const [dying, lapsing] = [1 - (1 - q(53)) ** (1 / 12), 1 - 0.92 ** (1 / 12)];
    const months = (1 - (1 - q(53)) * 0.92) / (1 - (1 - dying) * (1 - lapsing));
    const row = { age: 50, term: 20, amount: 100_000, frequency: 12, startDate: "2023-03-15" };
    expectNoExperience(basis, row, ["2026-03-15", "2027-03-15"], { ...assumed, step: "MONTHLY" }, [
      [months * dying, { status: "DIED" }],
      [months * (1 - dying) * lapsing, { status: "LAPSED" }],
    ]);
  });

  test("between two days inside one yearly step", () => {
    const basis = stateBasisOf({ ...term, covers: [death] }, LOADINGS);
    // 73 and 219 days are a fifth and three fifths of the policy year. Exits are uniform within a step.
    const rest = (rate) => (0.4 * rate) / (1 - 0.2 * rate);
    const row = { age: 50, term: 20, amount: 100_000, startDate: "2023-01-01" };
    expectNoExperience(basis, row, ["2026-03-15", "2026-08-08"], { ...assumed, step: "YEARLY" }, [
      [rest(q(53)), { status: "DIED" }],
      [(1 - rest(q(53))) * rest(0.08), { status: "LAPSED" }],
    ]);
  });

  test("on a pension with a guarantee and a survivor's share", () => {
    const pension = { key: "pension", pays: "ANNUITY", guarantee: 10 };
    const basis = stateBasisOf({
      interest: "0.03",
      covers: [pension, { key: "widow", pays: "ANNUITY", lives: "SURVIVOR", share: "0.6" }],
    });
    const row = { age: 70, second: { age: 65 }, amount: 12_000, startDate: "2024-01-01" };
    const [first, second, stateSince] = [q(72), q(67), "2026-07-01"];
    expectNoExperience(basis, row, ["2026-01-01", "2027-01-01"], { ...assumed, step: "YEARLY" }, [
      [(1 - first) * second, { state: "first-alone", stateSince }],
      [first * (1 - second), { status: "DIED", state: "second-alone", stateSince }],
      [first * second, { status: "DIED", state: "dead", stateSince }],
    ]);
  });

  test("on a plan with states, where some fall sick", () => {
    const basis = stateBasisOf({
      ...term,
      stepsPerYear: 1,
      transitionRates: "DEPENDENT",
      states: [{ key: "sick" }],
      transitions: [
        { from: "active", to: "sick", role: "flat" },
        { from: "sick", to: "active", role: "byYear" },
      ],
      covers: [{ key: "income", pays: "ANNUITY", states: ["sick"] }],
    });
    const row = { age: 50, term: 10, amount: 20_000, frequency: 1, startDate: "2024-01-01" };
    expectNoExperience(basis, row, ["2026-01-01", "2027-01-01"], { ...assumed, step: "YEARLY" }, [
      [q(52), { status: "DIED" }],
      [0.03, { state: "sick", stateSince: "2027-01-01" }],
      [(0.97 - q(52)) * 0.08, { status: "LAPSED" }],
    ]);
  });
});

test("a policy that is made paid-up is experience, and one whose amount is corrected is a change of data", () => {
  const covers = [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ];
  const basis = stateBasisOf({ interest: "0.25", minTerm: 1, covers });
  const assumptions = { tables: {}, interest: D("0.25"), step: "YEARLY", claimsAt: "END" };
  const row = { age: 40, term: 10, amount: 1000, instalment: 30, startDate: "2020-01-01" };
  const { steps } = analysed(
    basis,
    { rows: [row, row], date: "2028-01-01", assumptions },
    {
      rows: [
        { ...row, status: "PAID_UP", amount: 900 },
        { ...row, amount: 1100 },
      ],
      date: "2029-01-01",
      assumptions,
    },
  );
  // With one year to go, each is worth its amount / 1.25, less any premium.
  expect(steps.OTHER_EXPERIENCE).toBeWithin(1e-9, 900 / 1.25 - (800 - 30));
  expect(steps.DATA_CHANGES).toBeWithin(1e-9, 100 / 1.25);
});

test("a maturity that the closing book has paid on the closing date is an expected cash flow", () => {
  const covers = [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ];
  const basis = stateBasisOf({ interest: "0.25", minTerm: 1, covers });
  const assumptions = { tables: {}, interest: D("0.25"), step: "YEARLY", claimsAt: "END" };
  const [row, q] = [
    { age: 40, term: 10, amount: 1000, instalment: 30, startDate: "2020-01-01" },
    Number(RATES.A.get(49)),
  ];
  const { steps } = analysed(
    basis,
    { rows: [row], date: "2029-01-01", assumptions },
    { rows: [{ ...row, status: "MATURED" }], date: "2030-01-01", assumptions },
  );
  // The death that was expected did not happen, so one more whole maturity was due.
  const expected = { OPENING: 770, EXPECTED_CASH_FLOWS: 30 - 1000 * q - 1000, UNWINDING: 200, DEATHS: 1000 * q };
  for (const cause of CHANGE_CAUSES) expect(steps[cause], cause).toBeWithin(1e-9, expected[cause] ?? 0);
});

test("a survivor whose row has the status DIED, long after the first death, is a second death", () => {
  const covers = [
    { key: "pension", pays: "ANNUITY" },
    { key: "widow", pays: "ANNUITY", lives: "SURVIVOR" },
  ];
  const basis = stateBasisOf({ interest: "0.03", covers });
  const assumptions = { tables: {}, interest: D("0.03"), step: "YEARLY", claimsAt: "END" };
  const row = {
    age: 65,
    second: { age: 62 },
    amount: 12_000,
    startDate: "2015-06-15",
    state: "second-alone",
    stateSince: "2024-01-01",
  };
  const stepsWith = (cells) =>
    analysed(
      basis,
      { rows: [row], date: "2025-12-31", assumptions },
      { rows: [{ ...row, ...cells }], date: "2026-12-31", assumptions },
    ).steps;
  const [alive, dead] = [stepsWith({}), stepsWith({ status: "DIED", exitDate: "2026-05-10" })];
  expect(dead.CLOSING).toBe(0);
  expect(dead.DEATHS).toBeWithin(1e-6, alive.DEATHS - alive.CLOSING);
  // The first death, entered a few weeks late, and a second death that is still to come.
  for (const exitDate of ["2024-02-15", "2027-05-10"])
    expect(stepsWith({ status: "DIED", exitDate }).CLOSING).toBe(alive.CLOSING);
});

test("a claim that goes on shows only the lapses of lives that were expected to recover, at an active policy's value", () => {
  const basis = stateBasisOf({
    ...{ interest: "0.03", minTerm: 1, stepsPerYear: 1, transitionRates: "DEPENDENT", states: [{ key: "sick" }] },
    transitions: [
      { from: "active", to: "sick", role: "flat" },
      { from: "sick", to: "active", role: "byYear" },
    ],
    covers: [{ key: "income", pays: "ANNUITY", states: ["sick"] }],
  });
  const assumptions = { tables: { lapse: lapseTable(["0.08"]) }, interest: D("0.03"), step: "YEARLY", claimsAt: "END" };
  const active = { age: 50, term: 10, amount: 20_000, frequency: 1, startDate: "2024-01-01" };
  const stepsOf = (row) =>
    analysed(basis, { rows: [row], date: "2026-01-01", assumptions }, { rows: [row], date: "2027-01-01", assumptions })
      .steps;
  const claim = stepsOf({ ...active, state: "sick", stateSince: "2026-01-01" });
  expect(claim.LAPSES).toBeWithin(1e-8, 0.2 * 0.08 * stepsOf(active).CLOSING);
});
