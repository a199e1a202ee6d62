import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Decimal, parseInput, planCashFlows, planReserve, planSchedule, planValues } from "../../src/core.js";
import { dayAfter } from "../../src/pricing/plan/dates.js";
import { policyOf } from "../../src/pricing/plan/policy.js";
import { assumptionValuesSchema } from "../../src/projection/assumptions.js";
import { BookValuer } from "../../src/projection/book/value-batch.js";
import { CHANGE_CAUSES } from "../../src/projection/change/causes.js";
import { EARLIER } from "../../src/projection/change/closing.js";
import { MATCH, OpeningValuer } from "../../src/projection/change/opening.js";
import { netOf } from "../../src/projection/flows.js";
import { profitTest } from "../../src/projection/profit-test.js";
import { guaranteeValueOf } from "../../src/projection/savings/guarantees.js";
import { anyDays, bookOf } from "../support/books.js";
import { cache, refusalOf, SEED } from "../support/data.js";
import { lapseTable, priced } from "../support/plans.js";
import {
  anyAccountPlan,
  anyWithProfitsPlan,
  DEATH,
  illustrated,
  MATURITY,
  ratesFrom,
  savingsBasis,
} from "../support/savings-plans.js";

/** Savings plans in profit tests and books, in process. */

const D = (value) => new Decimal(value);
const RUNS = { ...SEED, numRuns: Number(process.env.PLAN_RUNS ?? 40), endOnFailure: true };
const assume = (values, tables = {}) => ({ ...parseInput(assumptionValuesSchema, values), tables });
const asRow = ({ premium, ...answers }) => ({ ...answers, premium: premium && [premium].flat().join(";") });

function valued(rows, basis, assumptions, { date = "2026-01-01", ...more } = {}) {
  const { products, columns } = bookOf(rows.map(asRow), basis);
  const setup = { date, products, readsStatus: true, scenarios: [assumptions], ...more };
  const { sums, remarks } = new BookValuer(setup, cache).value(columns);
  return { ...sums, ...sums.scenarios[0], remarks, liability: -netOf(sums.scenarios[0].presentValues) };
}

const tested = (answers, basis, assumptions, more = {}) =>
  profitTest({ input: priced(answers, basis).input, riskDiscountRate: D("0.1"), ...more }, basis, assumptions, cache);

function expectEach(actual, tolerance, expected) {
  for (const [index, value] of expected.entries()) expect(actual[index], `${index}`).toBeWithin(tolerance, value);
}

describe("the printed solutions of the Society of Actuaries' exam ALTAM", () => {
  test("sample question 49: the profits of universal life", () => {
    const account = { premiumCharge: [0.2, 0.05], insurance: { interest: 0.04 }, surrenderFee: [2500, 1500, 0] };
    const insurance = ratesFrom(35, [0.00231, 0.00246, 0.00262]);
    const basis = savingsBasis({ account, covers: [{ ...DEATH, onTop: true }] }, { insurance });
    const assumptions = assume(
      { interest: 0.08, returns: [0.04], acquisitionExpense: 800, commission: [0.25, 0.07] },
      { mortality: ratesFrom(35, [0.0015, 0.0015, 0.0015]), lapse: lapseTable([0.1, 0.2, 1]) },
    );
    const { vector } = tested({ age: 35, term: 3, amount: 150_000, premium: 4800 }, basis, assumptions);
    // The question also has an expense of 500 on each claim, for which an assumption set has no place.
    expectEach(
      vector.slice(1).map((profit) => profit - 0.0015 * 500),
      0.5,
      [264.88, 667.68, 572.61],
    );
  });

  test("sample question 55: the profits of a unit-linked policy with guarantees", () => {
    const basis = savingsBasis({
      account: { fee: [350, 0], fundCharge: [0.025], linked: true },
      covers: [DEATH, MATURITY],
    });
    const values = { interest: 0.05, returns: [-0.14, -0.05, 0.04], acquisitionExpense: 200, maintenanceExpense: 30 };
    const assumptions = assume(
      { ...values, fundExpense: [0.02, 0.01] },
      { mortality: ratesFrom(60, [0.05, 0.06, 0.07]) },
    );
    const answers = { age: 60, term: 3, amount: 5000, premium: [5350, 0] };
    const { signature, npv } = tested(answers, basis, assumptions);
    // The question has no maintenance expense in the first year.
    expectEach(signature, 0.05, [-200, 353.4 - 30 * 1.05, -30.8, -922.2]);
    expect(npv + (30 * 1.05) / 1.1).toBeWithin(0.05, -597.1);

    const zeroised = tested(answers, basis, assumptions, { zeroise: true });
    expectEach(zeroised.vector.slice(2), 1e-9, [0, 0]);
    expect(zeroised.reserves[2]).toBeWithin(0.05, 1032.7 / 1.05);
    expect(refusalOf(() => tested(answers, basis, assumptions, { targetMargin: D("0.1") })).field).toBe("targetMargin");
  });

  test("spring 2024, question 6: the tenth year, in which the minimum credit and the corridor both bind", () => {
    const charges = { premiumCharge: [0.02], fundCharge: [0.015], fundChargeOn: "OPENING", insurance: { factor: 1.5 } };
    const account = { ...charges, corridor: [1.5], creditShare: 0.65, minimumCredit: 0.025 };
    const basis = savingsBasis({ account, covers: [{ ...DEATH, onTop: true }] });
    const row = { age: 70, term: 10, amount: 100_000, premium: 20_000, account: 196_840 };
    const halfDie = { mortality: ratesFrom(70, Array(10).fill(0.5)) };
    const assumptions = assume({ interest: 0, returns: [0.03], step: "YEARLY", claimsAt: "END" }, halfDie);
    const { survivalBenefits, deathBenefits } = valued([row], basis, assumptions, { date: "2035-01-01" }).presentValues;
    expectEach([2 * survivalBenefits, 2 * deathBenefits], 0.5, [214_031, 321_047]);
  });
});

test("the first months of the first model point of lifelib's CashValue_ME (MIT)", () => {
  const account = {
    frequency: 12,
    premiumCharge: [0.1],
    fundCharge: [0.01],
    insurance: { factor: 1.1, atRisk: "START" },
  };
  const mortality = ratesFrom(20, Array(10).fill(0.0002399363756770145));
  const basis = savingsBasis({ account: { ...account, linked: true }, covers: [DEATH] }, { mortality });
  const monthlyReturns = [-0.0022075176209918057, -0.014535174042505594, 0.014389844497798343];
  const expenses = { acquisitionExpense: 5000, maintenanceExpense: 500, expenseInflation: 0.01, commission: [0.05] };
  const row = { age: 20, term: 10, premiumTerm: 0, count: 100, amount: 500_000, premium: 500_000 };
  const { cashFlows } = valued(
    [row],
    basis,
    assume({ interest: 0, monthlyReturns, ...expenses }, { lapse: lapseTable([0.1]) }),
  );
  for (const [name, expected] of Object.entries({
    inForce: [100, 99.1238567, 98.25538966],
    deathBenefits: [999.8449, 991.0848, 982.4015],
    surrenders: [392602.0447, 385584.5654, 381818.4952],
    expenses: [504166.6667, 4133.5868, 4100.7696],
    commissions: [2_500_000, 0, 0],
  }))
    expectEach(
      cashFlows.map((flows) => flows[name]),
      5e-5,
      expected,
    );
});

test("any account's projection on doubles has its quote's cash flows, to the year in which the account runs out", () => {
  fc.assert(
    fc.property(anyAccountPlan, ({ terms, input }) => {
      const basis = savingsBasis(terms);
      const quote = priced(input, basis);
      const { cashFlows } = valued(
        [input],
        basis,
        assume({ interest: terms.interest, step: "YEARLY", claimsAt: "END" }),
      );
      const exact = planCashFlows(quote.input, quote, basis, cache);
      for (const [year, flows] of cashFlows.entries())
        for (const name of ["premiums", "deathBenefits", "survivalBenefits", "surrenders"])
          expect(flows[name], `${name} ${year}`).toBeWithin(1e-6, exact[year]?.[name] ?? 0);
    }),
    { ...RUNS, numRuns: 2 * RUNS.numRuns },
  );
});

test("an account with no charges is a liability of just its balance, on any day and in any steps", () => {
  const anyCase = fc.record({
    days: anyDays,
    frequency: fc.constantFrom(1, 4, 12),
    step: fc.constantFrom("MONTHLY", "YEARLY"),
  });
  fc.assert(
    fc.property(anyCase, ({ days, frequency, step }) => {
      const basis = savingsBasis({ account: { frequency, minimumCredit: frequency === 4 ? 0 : undefined } });
      const date = days.dateWithin(12);
      const row = {
        age: 60,
        term: 12,
        premium: 1000,
        account: date > days.startDate ? 7000 : 0,
        startDate: days.startDate,
      };
      const assumptions = assume(
        { interest: 0.05, step, claimsAt: step === "YEARLY" ? "END" : "MIDDLE" },
        { lapse: lapseTable([0.2]) },
      );
      // Growth within a month is a straight line, and the discount is not.
      expect(valued([row], basis, assumptions, { date }).liability).toBeWithin(0.05, row.account);
    }),
    RUNS,
  );
});

describe("a linked account on returns other than the discount rate", () => {
  const PUT = savingsBasis({ account: { linked: true }, covers: [MATURITY] });
  const ROW = { age: 40, term: 10, premiumTerm: 0, premium: 10_000, amount: 1, startDate: "2026-01-01" };

  test("with no charges is a liability of just its balance, and its benefits still grow at the returns", () => {
    const on = (more, basis = PUT) =>
      valued([{ ...ROW, account: 10_000 }], basis, assume({ interest: 0.03, mortalityFactor: 0, ...more }), {
        date: "2031-01-01",
        lifeCapital: true,
      });
    const { liability, presentValues, cashFlows, capital } = on({ returns: [0.08] });
    expectEach([liability, capital.bestEstimate, capital.lapseMass], 1e-7, [10_000, 10_000, 0]);
    expect(presentValues.benefits).toBeWithin(1e-7, 10_000 * (1.08 / 1.03) ** 5);
    expect(cashFlows[0].excessReturns).toBeWithin(1e-9, 10_000 * (1.08 ** (1 / 12) - 1.03 ** (1 / 12)));
    const notLinked = on({ returns: [0.08] }, savingsBasis({ account: {}, covers: [MATURITY] }));
    expect([on({}), notLinked].map((own) => own.presentValues.excessReturns)).toEqual([0, 0]);
  });

  test("is a liability of its balance with deaths and lapses too, on any day and in any steps", () => {
    const [anyFrequency, anyStep] = [fc.constantFrom(1, 4, 12), fc.constantFrom("MONTHLY", "YEARLY")];
    fc.assert(
      fc.property(anyDays, anyFrequency, anyStep, (days, frequency, step) => {
        const date = days.dateWithin(12);
        const account = date > days.startDate ? 7000 : 0;
        const row = { age: 60, term: 12, premium: 1000, account, startDate: days.startDate };
        const assumptions = assume(
          { interest: 0.05, returns: [-0.2, 0.3, 0.1], step, claimsAt: step === "YEARLY" ? "END" : "MIDDLE" },
          { lapse: lapseTable([0.2]) },
        );
        const basis = savingsBasis({ account: { frequency, linked: true } });
        expect(valued([row], basis, assumptions, { date }).liability).toBeWithin(0.05, account);
      }),
      RUNS,
    );
  });

  test("is worth to the insurer what its fund charges are worth", () => {
    const basis = savingsBasis({ account: { linked: true, fundCharge: [0.01] }, covers: [MATURITY] });
    for (const earned of [0, 0.06]) {
      const assumptions = assume({ interest: 0.03, mortalityFactor: 0, returns: [earned] });
      const ratio = (0.99 * (1 + earned)) / 1.03;
      const charges = (100 * (1 - ratio ** 10)) / (1 - ratio);
      const { startDate: _, ...answers } = ROW;
      const { npv } = tested(answers, basis, assumptions, { riskDiscountRate: D("0.03") });
      expectEach([-valued([ROW], basis, assumptions).liability, npv], 1e-7, [charges, charges]);
    }
  });
});

test("any with-profits policy's projection pays what its illustration shows", () => {
  fc.assert(
    fc.property(anyWithProfitsPlan, ({ terms, input, loadings }) => {
      const basis = savingsBasis(terms, {}, loadings);
      const { quote, years, maturityBenefit } = illustrated(input, basis);
      const assumptions = assume({ interest: 0.03, step: "YEARLY", claimsAt: "END" }, { lapse: lapseTable([0.1]) });
      const { cashFlows } = valued([input], basis, assumptions);
      const { table } = policyOf(quote.input, basis, cache).lives[0];
      for (const { year, deathBenefit, surrenderValue, dividend } of years.slice(0, 20)) {
        const [flows, q] = [cashFlows[year - 1], Number(table.q(input.age + year - 1))];
        const [surviving, isLast] = [flows.inForce * (1 - q), year === input.term];
        const inCash = input.dividendUse === "CASH" ? Number(dividend) : 0;
        expect(flows.deathBenefits, `deaths ${year}`).toBeWithin(1e-6, flows.inForce * q * deathBenefit);
        expect(flows.survivalBenefits, `survivors ${year}`).toBeWithin(
          1e-6,
          surviving * (inCash + Number(isLast ? maturityBenefit : 0)),
        );
        expect(flows.surrenders, `lapses ${year}`).toBeWithin(1e-5, isLast ? 0 : surviving * 0.1 * surrenderValue);
      }
    }),
    RUNS,
  );
});

const RESERVES = ["NET", "GROSS", "ZILLMER", "CRVM"].map((method) => ({
  name: method,
  method,
  interest: D("0.02"),
  tables: {},
  floor: "NONE",
}));

test("a book's reserves and surrender values are its quotes', on any day", () => {
  fc.assert(
    fc.property(fc.oneof(anyAccountPlan, anyWithProfitsPlan), anyDays, ({ terms, input: given, loadings }, days) => {
      // A quote's reserves and values are the guaranteed ones, so here a dividend scale pays nothing.
      const noProfits = terms.dividend && { dividend: { interest: terms.interest }, terminalBonus: undefined };
      const basis = savingsBasis({ ...terms, ...noProfits }, {}, loadings);
      const input = { ...given, startDate: days.startDate };
      const [quote, on] = [priced(input, basis), days.dateWithin(input.term ?? 20)];
      fc.pre(on > input.startDate);
      const reserves = RESERVES.map((own) => planReserve(quote.input, { ...own, on }, basis, cache));
      const account = terms.account && Object(planValues(quote.input, quote, on, basis, cache)).account;
      // A policy whose account has run out is in no book.
      fc.pre(!account?.isZero());
      const row = { ...input, count: 3, account: account?.toFixed(12) };
      const book = valued([row], basis, assume({ interest: 0.03 }), { date: on, reserves: RESERVES });
      expectEach(
        book.reserves,
        account ? 1e-6 : 1e-4,
        reserves.map((own) => own.times(3)),
      );
      expect(book.surrenderValue).toBeWithin(
        1e-4,
        planValues(quote.input, quote, on, basis, cache).surrenderValue.times(3),
      );
    }),
    RUNS,
  );
});

describe("the reserve of an account with a guarantee", () => {
  const PUT = { interest: 0.03, account: { linked: true }, covers: [MATURITY] };
  const ANSWERS = { age: 40, term: 10, premiumTerm: 0, premium: 5000, amount: 10_000, startDate: "2026-01-01" };
  const basis = savingsBasis(PUT, { mortality: ratesFrom(40, Array(11).fill(0)) });
  const [OWN, AT_2] = [{ ...RESERVES[0], interest: undefined }, RESERVES[0]];

  test("in a book is the guarantee's value while that is in the money, and else the account", () => {
    const on = (account) =>
      valued([{ ...ANSWERS, account }], basis, assume({ interest: 0 }), { date: "2035-12-01", reserves: [OWN, AT_2] });
    expectEach(
      on(5000).reserves,
      1e-8,
      [1.03, 1.02].map((growth) => 10_000 / growth ** (31 / 365)),
    );
    expectEach(on(12_000).reserves, 1e-8, [12_000, 12_000]);
  });

  test("in a quote and in a profit test is the same, and takes credit for the premiums to come", () => {
    const quote = priced(ANSWERS, basis);
    const guarantee = (year, interest) => 10_000 / (1 + interest) ** (10 - year) - (year === 0 ? 5000 : 0);
    const assumptions = assume({ interest: 0.03, returns: [0.01] });
    const { reserves, npv } = tested(ANSWERS, basis, assumptions, { reserves: AT_2, riskDiscountRate: D("0.03") });
    for (const { year, netReserve } of planSchedule(quote.input, quote, basis, cache)) {
      expect(netReserve).toBeWithin(1e-8, guarantee(year, 0.03));
      expect(planReserve(quote.input, { ...AT_2, years: D(year) }, basis, cache)).toBeWithin(
        1e-8,
        guarantee(year, 0.02),
      );
      const account = year === 0 ? 0 : 5000 * 1.01 ** year;
      if (year < 10) expect(reserves[year]).toBeWithin(1e-8, guarantee(year, 0.02) - account);
    }
    expect(npv).toBeWithin(1e-8, (5000 * 1.01 ** 10 - 10_000) / 1.03 ** 10);
  });

  test("counts deaths on the basis's table, and no guarantee of an account that runs out", () => {
    const answers = { ...ANSWERS, term: 2, premium: 100, amount: 1000 };
    const reserveOf = (account, tables) => {
      const own = savingsBasis({ interest: 0, account, covers: [DEATH] });
      return planReserve(priced(answers, own).input, { method: "NET", tables, years: D(1) }, own, cache);
    };
    const tables = { mortality: ratesFrom(40, [0.1, 0.2]) };
    expect(reserveOf({}, tables)).toBeWithin(1e-12, 0.2 * 1000 + 0.8 * 100);
    expect(reserveOf({ fee: [60] }, tables)).toBeWithin(1e-12, 40);
  });

  test("is the account or the liability of a projection on the same basis, whichever is greater", () => {
    fc.assert(
      fc.property(anyAccountPlan, fc.constantFrom(300, 20_000), ({ terms, input }, account) => {
        const assumptions = assume({ interest: 0.02, step: "YEARLY", claimsAt: "END" });
        const more = { date: "2028-01-01", reserves: [AT_2] };
        const book = valued([{ ...input, account }], savingsBasis(terms), assumptions, more);
        expect(book.reserves[0]).toBeWithin(1e-6, Math.max(account, book.liability));
      }),
      RUNS,
    );
  });
});

describe("a row's own bonus or dividends", () => {
  const ENDOWMENT = { interest: 0.04, covers: [DEATH, MATURITY] };
  const ROW = { age: 50, term: 7, amount: 10_000 };
  const [date, nobodyDies] = ["2031-01-01", { mortality: ratesFrom(50, Array(8).fill(0)) }];
  const more = { date, reserves: RESERVES.slice(0, 2).map((own) => ({ ...own, interest: undefined })) };
  const on = (basis, row) => valued([{ ...ROW, ...row }], basis, assume({ interest: 0.04 }), more);

  test("a bonus grows from what is attached, and counts in both reserves and the surrender value", () => {
    const basis = savingsBasis(
      { ...ENDOWMENT, bonus: { onAmount: [0.02], onBonus: [0.1] }, terminalBonus: { onBonus: [0.5] } },
      nobodyDies,
    );
    const [own, none, blank] = [on(basis, { bonus: 900 }), on(basis, { bonus: 0 }), on(basis, {})];
    expect(own.presentValues.survivalBenefits).toBeWithin(1e-8, (10_000 + 1.5 * (900 * 1.21 + 200 * 2.1)) / 1.04 ** 2);
    const [declared, projected] = [900 / 1.04 ** 2, (900 * 1.21 * 1.5) / 1.04 ** 2];
    expectEach(own.reserves, 1e-8, [none.reserves[0] + declared, none.reserves[1] + projected]);
    expect(own.surrenderValue).toBeWithin(1e-8, none.surrenderValue + projected);
    expect(blank.liability).toBeWithin(1e-8, on(basis, { bonus: (200 * (1.1 ** 5 - 1)) / 0.1 }).liability);
    expect([blank, own].map(({ remarks }) => "PROFITS_FROM_SCALE" in remarks)).toEqual([true, false]);
    const paidUp = on(basis, { bonus: 900, status: "PAID_UP" });
    expectEach(paidUp.reserves, 1e-8, [10_900 / 1.04 ** 2, own.presentValues.survivalBenefits]);
  });

  test("accrued dividends grow from what the row holds, and are reserved for", () => {
    const basis = savingsBasis({ ...ENDOWMENT, dividend: { interest: 0.06 } }, nobodyDies);
    const extra = (dividendUse, cell) => {
      const [own, none] = [500, 0].map((held) => on(basis, { dividendUse, [cell]: held }));
      return [
        own.liability - none.liability,
        own.reserves[0] - none.reserves[0],
        own.surrenderValue - none.surrenderValue,
      ];
    };
    expectEach(extra("ACCUMULATE", "account"), 1e-8, [(500 * 1.06 ** 2) / 1.04 ** 2, 500, 500]);
    // Additions that earn their excess interest grow by 1.06 / 1.04 a year.
    const worth = 500 / 1.04 ** 2;
    expectEach(extra("ADDITIONS", "bonus"), 1e-8, [worth * (1.06 / 1.04) ** 2, worth, worth]);
  });

  test("paid-up additions are reserved on the reserve's basis, and given up on the plan's", () => {
    const basis = savingsBasis({ ...ENDOWMENT, dividend: { interest: 0.04 } }, nobodyDies);
    const answers = { ...ROW, dividendUse: "ADDITIONS" };
    const tables = { mortality: ratesFrom(50, Array(8).fill(0.1)) };
    const reserves = [RESERVES[0], { ...RESERVES[0], name: "Heavier", tables }];
    const [own, none] = [500, 0].map((bonus) =>
      valued([{ ...answers, bonus }], basis, assume({ interest: 0.04 }), { date, reserves }),
    );
    expectEach(
      [
        own.reserves[0] - none.reserves[0],
        own.reserves[1] - none.reserves[1],
        own.surrenderValue - none.surrenderValue,
      ],
      1e-8,
      [500 / 1.02 ** 2, 500 * (0.1 / 1.02 + 0.9 / 1.02 ** 2), 500 / 1.04 ** 2],
    );

    const paying = savingsBasis({ ...ENDOWMENT, dividend: { interest: 0.06 } }, nobodyDies);
    const { quote, years } = illustrated(answers, paying);
    const held = tested(answers, paying, assume({ interest: 0.06 }), { reserves: RESERVES[0] }).reserves;
    const guaranteed = planReserve(quote.input, { ...RESERVES[0], years: D(5) }, paying, cache);
    expect(held[5] - Number(guaranteed)).toBeWithin(1e-7, Number(years[4].bonus) / 1.02 ** 2);
  });

  test("a whole-life policy's additions are reserved for up to the last year of a shorter table", () => {
    const mortality = ratesFrom(50, [0.1, 0.1, 0.1, 0.1, 1]);
    const terms = { interest: 0.04, minTerm: undefined, covers: [DEATH], dividend: { interest: 0.04 } };
    const basis = savingsBasis(terms, { mortality });
    const reserves = [{ ...RESERVES[0], tables: { mortality: ratesFrom(50, [0.1, 0.1, 1]) } }];
    const row = { age: 50, amount: 10_000, dividendUse: "ADDITIONS" };
    const extra = (date) => {
      const [own, none] = [500, 0].map(
        (bonus) => valued([{ ...row, bonus }], basis, assume({ interest: 0.04 }), { date, reserves }).reserves[0],
      );
      return own - none;
    };
    // Death within the third year is certain, so the additions are paid at its end.
    expectEach(["2028-01-01", "2028-07-01"].map(extra), 1e-8, [500 / 1.02, 500 / 1.02]);
  });

  test("a reserve accrues the year's dividend and interest, and so runs into the maturity that is paid", () => {
    const scale = { dividend: { interest: 0.06 }, terminalBonus: { onAmount: [0.05] } };
    const basis = savingsBasis({ ...ENDOWMENT, ...scale }, nobodyDies);
    for (const dividendUse of ["CASH", "ACCUMULATE", "ADDITIONS"]) {
      const { quote, years, maturityBenefit } = illustrated({ ...ROW, dividendUse }, basis);
      const beyondGuarantee = (date) =>
        valued([{ ...ROW, dividendUse }], basis, assume({ interest: 0.04 }), { ...more, date }).reserves[0] -
        Number(planReserve(quote.input, { method: "NET", tables: {}, on: date }, basis, cache));
      const inCash = (year) => (dividendUse === "CASH" ? Number(years[year - 1].dividend) : 0);
      const opening = Number(years[5].account ?? 0) + Number(years[5].bonus ?? 0) / 1.04;
      const closing = Number(maturityBenefit) - 10_000 + inCash(7);
      expectEach(["2032-01-01", "2032-04-01", "2033-01-01"].map(beyondGuarantee), 1e-7, [
        opening + inCash(6),
        opening + (closing - opening) / 4,
        closing,
      ]);
    }
  });

  test("on the dividend's own interest, a profit test that holds its reserves has no profit left", () => {
    const basis = savingsBasis({ ...ENDOWMENT, dividend: { interest: 0.06, interestOn: "INITIAL" } }, nobodyDies);
    for (const dividendUse of ["CASH", "ACCUMULATE", "ADDITIONS"]) {
      const quote = priced({ ...ROW, dividendUse }, basis);
      const { signature } = tested({ ...ROW, dividendUse }, basis, assume({ interest: 0.06 }), {
        instalment: quote.netPremium,
        reserves: { method: "NET", tables: {} },
      });
      expectEach(signature, 1e-8, Array(8).fill(0));
      expect(planSchedule(quote.input, quote, basis, cache)[1].netReserve.toNumber()).toBeGreaterThan(1000);
    }
  });
});

test("life capital shocks the deaths and not the cost of insurance, and a mass lapse loses the future charges", () => {
  const basis = savingsBasis(
    { account: { insurance: { factor: 2 } }, covers: [{ ...DEATH, onTop: true }] },
    { mortality: ratesFrom(50, [0.01, 0.01]) },
  );
  const row = { age: 50, term: 2, premiumTerm: 0, amount: 1000, premium: 100, account: 80 };
  const { capital } = valued([row], basis, assume({ interest: 0, step: "YEARLY" }), {
    date: "2027-01-01",
    lifeCapital: true,
  });
  // The account pays 20 for claims that are expected to cost 10.
  expectEach([capital.bestEstimate, capital.mortality, capital.lapseMass], 1e-9, [70, 1.5, 0.4 * 10]);
});

test("a row in force needs its account, and a paid-up one cannot say what premiums a cover would return", () => {
  const basis = savingsBasis({ account: {}, covers: [{ ...DEATH, pattern: "PREMIUMS_PAID" }] });
  const faultOf = (more) =>
    refusalOf(() =>
      valued([{ age: 50, term: 9, premium: 100, ...more }], basis, assume({ interest: 0 }), { date: "2027-01-01" }),
    );
  expect([faultOf({}).field, faultOf({ account: 100, status: "PAID_UP" }).field, faultOf({ account: 100 })]).toEqual([
    "account",
    "status",
    undefined,
  ]);
});

describe("the analysis of change", () => {
  function analysed(basis, opening, closing) {
    const [before, after] = [opening, closing].map(({ row, date }) => ({
      ...bookOf([asRow(row)], basis),
      date,
      readsStatus: true,
    }));
    const earlier = { ...before, assumptions: opening.assumptions };
    const second = new BookValuer({ ...after, scenarios: [closing.assumptions], opening: earlier }, cache).value(
      after.columns,
      [EARLIER.PAYING],
    );
    const { account = [], bonus = [] } = after.columns;
    const fates = { columns: { account, bonus }, matches: [MATCH.ALIKE] };
    const { change } = new OpeningValuer(earlier, closing.date, cache).value(before.columns, fates).sums;
    const steps = Object.fromEntries(CHANGE_CAUSES.map((cause) => [cause, change[cause] + second.sums.change[cause]]));
    expect(CHANGE_CAUSES.slice(0, -1).reduce((total, cause) => total + steps[cause], 0)).toBeWithin(
      1e-6,
      steps.CLOSING,
    );
    return steps;
  }

  test("savings that grow as illustrated show no experience, and any more is OTHER_EXPERIENCE", () => {
    fc.assert(
      fc.property(
        fc.oneof(anyAccountPlan, anyWithProfitsPlan),
        fc.constantFrom("MONTHLY", "YEARLY"),
        ({ terms, input, loadings, returns }, step) => {
          const basis = savingsBasis(terms, {}, loadings);
          const { years } = illustrated(input, basis, returns);
          fc.pre(years.length > 2);
          const at = (year, extra = 0) => {
            const held = Object.fromEntries(
              ["account", "bonus"].map((name) => [name, years[year - 1][name]?.plus(extra).toFixed(12)]),
            );
            const assumptions = assume(
              {
                interest: 0.03,
                step,
                returns: returns && [...returns, ...returns.slice(-1), returns.at(-1)].slice(year),
              },
              { lapse: lapseTable([0.05]) },
            );
            return { row: { ...input, ...held }, date: dayAfter("2026-01-01", 12 * year), assumptions };
          };
          const expected = analysed(basis, at(1), at(2));
          for (const cause of ["OTHER_EXPERIENCE", "DATA_CHANGES", "INTEREST_RATES", "OTHER_ASSUMPTIONS"])
            expect(expected[cause], cause).toBeWithin(1e-5, 0);
          const richer = analysed(basis, at(1), at(2, 100));
          expect(richer.OTHER_EXPERIENCE).toBeWithin(1e-5, richer.CLOSING - expected.CLOSING);
          if (years[1].bonus || years[1].account) expect(richer.OTHER_EXPERIENCE).not.toBeWithin(0.01, 0);
        },
      ),
      RUNS,
    );
  });

  test("a linked account's liability grows by the interest and the expected excess returns", () => {
    const at = (date, account) => ({
      row: { age: 40, term: 10, premiumTerm: 0, premium: 1000, startDate: "2025-01-01", account },
      date,
      assumptions: assume({ interest: 0.03, mortalityFactor: 0, returns: [0.08], step: "YEARLY" }),
    });
    const steps = analysed(savingsBasis({ account: { linked: true } }), at("2026-01-01", 1000), at("2027-01-01", 1100));
    const { OPENING, EXPECTED_CASH_FLOWS, UNWINDING, OTHER_EXPERIENCE, CLOSING } = steps;
    expectEach([OPENING, EXPECTED_CASH_FLOWS, UNWINDING, OTHER_EXPERIENCE, CLOSING], 1e-8, [1000, 50, 30, 20, 1100]);
  });

  test("within a policy year, an account that has earned the assumed return shows no experience", () => {
    const basis = savingsBasis({ account: { fundCharge: [0.02] }, covers: [DEATH] });
    const row = { age: 50, term: 10, amount: 9000, premium: 1000, startDate: "2024-10-01" };
    const at = (date, account) => ({
      row: { ...row, account },
      date,
      assumptions: assume({ interest: 0.03, monthlyReturns: [0.01] }),
    });
    const steps = analysed(
      basis,
      at("2026-01-01", 2000),
      at("2027-01-01", (2000 * 1.01 ** 9 + 1000) * 0.98 * 1.01 ** 3),
    );
    expect(steps.OTHER_EXPERIENCE).toBeWithin(1e-8, 0);
  });
});

describe("guarantees by simulation", () => {
  const simulated = (rows, basis, assumptions, simulation) => valued(rows, basis, assumptions, { simulation }).paths;
  const basis = savingsBasis(
    { account: { frequency: 12, linked: true }, covers: [MATURITY] },
    { mortality: ratesFrom(20, Array(20).fill(0)) },
  );
  const fund = (premium, term = 10) => ({ age: 20, term, premiumTerm: 0, count: 100, amount: 500_000, premium });
  const market = assume({ interest: Math.expm1(0.02), returns: [0.5] });

  // The Black-Scholes-Merton puts that lifelib's savings_example1 (MIT) prints, and the standard errors of its own 10,000 paths.
  test.each([
    [500_000, 27116.49437741, 2458],
    [400_000, 2044594.24701365, 24_004],
    [300_000, 10936999.8977298, 28_554],
  ])("a maturity guarantee on a fund of %d is a put, within three standard errors", (premium, put, peersError) => {
    const { mean, standardError } = guaranteeValueOf(
      simulated([fund(premium)], basis, market, { volatility: 0.03, paths: 10_000, seed: 1 }),
    );
    expect(mean).toBeWithin(3 * standardError, put);
    expect(standardError).toBeWithin(0.2 * peersError, peersError);
  });

  test("the hedge of ALTAM's sample question 55, on death and at maturity", () => {
    const assumptions = assume({ interest: Math.expm1(0.04), step: "YEARLY", claimsAt: "END" });
    const row = { age: 60, term: 3, premiumTerm: 0, amount: 5000, premium: 5000 };
    for (const [cover, printed] of [
      [DEATH, 98.6],
      [MATURITY, 565.85],
    ]) {
      const own = savingsBasis(
        { account: { fundCharge: [0.025], linked: true }, covers: [cover] },
        { mortality: ratesFrom(60, [0.05, 0.06, 0.07]) },
      );
      const { mean, standardError } = guaranteeValueOf(
        simulated([row], own, assumptions, { volatility: 0.25, paths: 40_000, seed: 1 }),
      );
      expect(mean).toBeWithin(3 * standardError, printed);
    }
  });

  /** The Black-Scholes-Merton put on a fund of 1, by summing over the normal density. */
  function put(strike, force, volatility, years) {
    const [width, spread] = [0.001, volatility * Math.sqrt(years)];
    let total = 0;
    for (let z = -8; z < 8; z += width)
      total += Math.exp((-z * z) / 2) * Math.max(0, strike - Math.exp(force * years - spread ** 2 / 2 + spread * z));
    return (total * width * Math.exp(-force * years)) / Math.sqrt(2 * Math.PI);
  }

  test.each([
    ["2026-01-16", 15 / 31],
    ["2026-02-15", 1 + 14 / 31],
  ])("a guarantee that ends within a month has that month's share of the variance, from %s", (startDate, months) => {
    const row = { ...fund(500_000), count: 1, startDate, account: 500_000 };
    const simulation = { volatility: 0.2, paths: 20_000, seed: 1 };
    const { mean, standardError } = guaranteeValueOf(
      valued([row], basis, market, { simulation, date: "2036-01-01" }).paths,
    );
    expect(mean).toBeWithin(3 * standardError, 500_000 * put(1, 0.02, 0.2, months / 12));
  });

  test("a minimum credit is a ratchet of yearly puts", () => {
    const credited = savingsBasis(
      { account: { minimumCredit: 0.03 } },
      { mortality: ratesFrom(20, Array(20).fill(0)) },
    );
    const row = { age: 20, term: 5, premiumTerm: 0, premium: 10_000 };
    const { mean, standardError } = guaranteeValueOf(
      simulated([row], credited, market, { volatility: 0.2, paths: 20_000, seed: 1 }),
    );
    expect(mean).toBeWithin(3 * standardError, 10_000 * ((1 + put(1.03, 0.02, 0.2, 1)) ** 5 - 1));
  });

  test("a policy that has not started cannot hold an account", () => {
    expect(() => valued([{ ...fund(1000), account: 1000 }], basis, market)).toThrow("must be 0 or blank");
  });

  test("a path depends on its seed and its number alone, and not on the other rows or paths", () => {
    const on = (rows, paths, seed = 7) => simulated(rows, basis, market, { volatility: 0.2, paths, seed });
    const [short, long] = [on([fund(400_000, 5)], 20), on([fund(300_000, 15)], 30)];
    expectEach(
      on([fund(400_000, 5), fund(300_000, 15)], 20),
      1e-6,
      short.map((value, path) => value + long[path]),
    );
    expectEach(
      on(Array(450).fill(fund(400_000, 5)), 20),
      1e-2,
      short.map((value) => 450 * value),
    );
    expect(on([fund(400_000, 5)], 20, 8)).not.toEqual(short);
  });
});
