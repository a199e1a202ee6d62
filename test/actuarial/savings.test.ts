import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Decimal, planCashFlows, planReserve, planSchedule, planValues } from "../../src/core.js";
import { policyOf } from "../../src/pricing/plan/policy.js";
import { accountPath } from "../../src/pricing/savings/account-path.js";
import { dividendYear } from "../../src/pricing/savings/dividends.js";
import { IN_DECIMALS } from "../../src/pricing/savings/working.js";
import { liveSheets } from "../../src/workbooks/quote.js";
import { cache, decimals, SEED } from "../support/data.js";
import { priced } from "../support/plans.js";
import {
  anyAccountPlan,
  anyWithProfitsPlan,
  DEATH,
  illustrated,
  MATURITY,
  ratesFrom,
  savingsBasis,
} from "../support/savings-plans.js";

function expectEach(actual, tolerance, expected) {
  for (const [index, value] of Object.entries(expected)) expect(actual[index], index).toBeWithin(tolerance, value);
}

describe("accounts, against the printed solutions of the Society of Actuaries' exam ALTAM", () => {
  test("sample question 50: type A, with a corridor that binds in the second year", () => {
    const account = { premiumCharge: [0.2, 0.08], fee: [75], insurance: { interest: 0.045 }, corridor: [1.5, 1.4] };
    const basis = savingsBasis({ account, covers: [DEATH] }, { insurance: ratesFrom(50, [0.025, 0.03]) });
    const { column } = illustrated({ age: 50, term: 2, amount: 100_000, premium: 50_000 }, basis, [0.065, 0.0575]);
    expectEach(column("account"), 0.5, [41_017, 90_838]);
    expectEach(column("deathBenefit"), 1, [100_000, 1.4 * 90_838]);
  });

  test("sample question 49: type B, with surrender fees", () => {
    const account = { premiumCharge: [0.2, 0.05], insurance: { interest: 0.04 }, surrenderFee: [2500, 1500, 0] };
    const insurance = ratesFrom(35, [0.00231, 0.00246, 0.00262]);
    const basis = savingsBasis({ account, covers: [{ ...DEATH, onTop: true }] }, { insurance });
    const { column } = illustrated({ age: 35, term: 3, amount: 150_000, premium: 4800 }, basis, [0.04]);
    expectEach(column("account"), 0.5, [3647, 8166, 12_842]);
    expectEach(column("surrenderValue"), 0.5, [3647 - 2500, 8166 - 1500, 12_842]);
    expect(column("deathBenefit")[2]).toBeWithin(0.5, 162_842);
  });

  test("spring 2024, question 6: a share of the return, and premiums that roll up", () => {
    const charges = { premiumCharge: [0.02], fundChargeOn: "OPENING" };
    const credit = {
      fundCharge: [0.015],
      insurance: { factor: 1.5 },
      corridor: [1.5],
      creditShare: 0.65,
      minimumCredit: 0.025,
    };
    const universal = savingsBasis({ account: { ...charges, ...credit }, covers: [{ ...DEATH, onTop: true }] });
    const answers = { age: 70, term: 10, premium: 20_000 };
    const [first] = illustrated({ ...answers, amount: 100_000 }, universal, [0.09]).years;
    expectEach([first.account, first.deathBenefit], 0.1, [19_093.3, 119_093.3]);

    const linked = savingsBasis({
      account: { ...charges, fee: [4000, 0], fundCharge: [0.02], linked: true },
      covers: [
        { ...DEATH, pattern: "PREMIUMS_PAID", rate: 0.05 },
        { ...MATURITY, pattern: "PREMIUMS_PAID" },
      ],
    });
    const { column, maturityBenefit } = illustrated(answers, linked, [0.09, -0.1]);
    expect(column("account")[0]).toBeWithin(0.5, 17_004);
    expect(column("deathBenefit")[9]).toBeWithin(0.5, 264_136);
    expect(maturityBenefit).toBeWithin(0, 200_000);
  });

  test("sample question 55: a single payment in a list of premiums", () => {
    const basis = savingsBasis({
      account: { fee: [350, 0], fundCharge: [0.025], linked: true },
      covers: [DEATH, MATURITY],
    });
    const answers = { age: 60, term: 3, amount: 5000, premium: [5350, 0] };
    const { column, maturityBenefit, quote } = illustrated(answers, basis, [-0.14, -0.05, 0.04]);
    expectEach(column("account"), 0.05, [4192.5, 3883.3, 3937.7]);
    expect([quote.instalment, maturityBenefit, column("premiumsPaid")[2]].map(String)).toEqual([
      "5350",
      "5000",
      "5350",
    ]);
  });
});

test("an illustration says in which year the account runs out", () => {
  // 1,000 pays a fee of 300 three times.
  const basis = savingsBasis({ account: { fee: [300] } });
  const { column, lapsesInYear, maturityBenefit } = illustrated(
    { age: 40, term: 9, premiumTerm: 0, premium: 1000 },
    basis,
  );
  expect([column("account").map(String), lapsesInYear, maturityBenefit]).toEqual([["700", "400", "100"], 4, null]);
});

test("a plan for life runs to the end of its table, where an account below its floor cannot pay for certain death", () => {
  const basis = savingsBasis(
    { minTerm: undefined, account: { insurance: { factor: 1.1 } }, covers: [DEATH] },
    { mortality: ratesFrom(98, [0.1, 0.1]) },
  );
  const lapseOn = (premium) => illustrated({ age: 98, amount: 1000, premiumTerm: 0, premium }, basis).lapsesInYear;
  expect([lapseOn(900), lapseOn(1100)]).toEqual([3, null]);
});

test("in every step, the opening account, the premium, the charges and the credit add up to the closing account", () => {
  const seen = { lapses: 0, steps: 0 };
  fc.assert(
    fc.property(anyAccountPlan, ({ terms, input, returns }) => {
      const basis = savingsBasis(terms);
      const policy = policyOf(priced(input, basis).input, basis, cache);
      const path = accountPath(policy.account, new Decimal(input.amount ?? 0), decimals(returns));
      const { account, covers } = terms;
      const m = account.frequency;
      const onTop = covers.some((cover) => cover.pays === "DEATH" && cover.onTop);
      let opening = 0;
      for (const [index, step] of path.steps.entries()) {
        const year = Math.floor(index / m);
        const of = (list, fallback = 0) => Number([list ?? fallback].flat()[year] ?? [list ?? fallback].flat().at(-1));
        const isDue = index % (m / input.frequency) === 0 && year < Math.max(1, input.premiumTerm ?? input.term);
        const premium = isDue ? of(input.premium) : 0;
        const [closing, cover] = [Number(step.closing), Number(step.cover)];
        const expenses = premium * of(account.premiumCharge) + of(account.fee) / m;
        const funded = opening + premium - expenses;
        const fundCharge = (of(account.fundCharge) / m) * (account.fundChargeOn ? opening : funded);
        // The cost of insurance by its definition, on the account that the step ends with.
        const { factor = 1, interest = 0, atRisk } = account.insurance ?? { factor: 0 };
        const q = Number(policy.lives[0].table.q(input.age + year));
        const at = atRisk === "START" ? funded : closing;
        const atStake = Math.max(cover + (onTop ? at : 0), of(account.corridor, 1) * at) - at;
        const insurance = (factor * (1 - (1 - q) ** (1 / m)) * atStake) / (1 + Number(interest)) ** (1 / m);
        const rate = Math.max(account.minimumCredit ?? -1, (account.creditShare ?? 1) * of(returns));
        const credit = (funded - fundCharge - insurance) * ((1 + rate) ** (1 / m) - 1);
        expect(closing).toBeWithin(1e-7, opening + premium - expenses - fundCharge - insurance + credit);
        expect(closing).toBeGreaterThanOrEqual(0);
        opening = closing;
        seen.steps++;
      }
      seen.lapses += Number(path.lapses);
    }),
    { ...SEED, numRuns: 120 },
  );
  expect(seen.lapses).toBeGreaterThan(3);
  expect(seen.steps).toBeGreaterThan(2000);
});

test("an account with no charges is worth its premiums at the plan's interest, in each of a quote's tables", () => {
  const basis = savingsBasis({ interest: "0.21", account: { frequency: 2 }, surrenderCharges: ["0.5"] });
  const quote = priced({ age: 60, term: 2, premium: 100 }, basis);
  const schedule = planSchedule(quote.input, quote, basis, cache);
  expectEach(
    schedule.map(({ netReserve }) => netReserve),
    1e-20,
    [0, 121, 267.41],
  );
  expectEach(
    schedule.map(({ surrenderValue }) => surrenderValue),
    1e-20,
    [0, 60.5, 267.41],
  );
  expect(planValues(quote.input, quote, "2026-07-01", basis, cache).surrenderValue).toBeWithin(1e-20, 55);
  const request = { years: new Decimal("0.25"), method: "GROSS", tables: {} };
  expect(planReserve(quote.input, request, basis, cache)).toBeWithin(1e-12, 100 * 1.1 ** 0.5);
  const [first, last] = planCashFlows(quote.input, quote, basis, cache);
  const q = [0, 1].map((year) => Number(policyOf(quote.input, basis, cache).lives[0].table.q(60 + year)));
  expect(first.deathBenefits).toBeWithin(1e-12, (q[0] * (110 + 121)) / 2);
  expect(last.survivalBenefits).toBeWithin(1e-12, (1 - q[0]) * (1 - q[1]) * 267.41);
});

describe("bonuses", () => {
  const ENDOWMENT = { interest: "0.05", covers: [DEATH, MATURITY] };

  test("compound, as a forum's answer to exercise 6.8 of Dickson, Hardy and Waters prints them", () => {
    const basis = savingsBasis({ ...ENDOWMENT, bonus: { onAmount: [0.015], onBonus: [0.015] } });
    const { column } = illustrated({ age: 40, term: 10, amount: 200_000 }, basis);
    expectEach(column("deathBenefit"), 0.5, { 0: 200_000, 1: 203_000, 9: 228_678 });
  });

  test("simple, with a terminal bonus, and vesting at the start", () => {
    const terminalBonus = { onAmount: [...Array(19).fill(0), 0.1] };
    const on = (vests) =>
      illustrated(
        { age: 40, term: 20, amount: 100_000 },
        savingsBasis({ ...ENDOWMENT, bonus: { onAmount: [0.05], vests }, terminalBonus }),
      );
    expectEach(on().column("deathBenefit"), 0, { 0: 100_000, 18: 190_000, 19: 205_000 });
    expectEach(on("START").column("deathBenefit"), 0, { 0: 105_000, 19: 210_000 });
    expect(on().maturityBenefit).toBeWithin(0, 210_000);
  });

  test("super-compound: the premium and both reserves, model-computed apart from this code", () => {
    const bonuses = {
      bonus: { onAmount: [0.02], onBonus: [0.04] },
      terminalBonus: { onBonus: [...Array(9).fill(0), 0.3] },
    };
    const basis = savingsBasis({ ...ENDOWMENT, ...bonuses });
    const { quote, column, maturityBenefit } = illustrated({ age: 45, term: 15, amount: 80_000 }, basis);
    const schedule = planSchedule(quote.input, quote, basis, cache);
    expectEach(
      [quote.netPremium, maturityBenefit, column("bonus")[14]],
      1e-6,
      [5416.78064008, 121649.06228636, 32037.74022028],
    );
    expectEach(
      schedule.map(({ grossReserve }) => grossReserve),
      1e-6,
      { 0: 0, 1: 5630.27191003, 10: 70800.38031927 },
    );
    expectEach(
      schedule.map(({ netReserve }) => netReserve),
      1e-6,
      { 0: 0, 1: 4517.70692356, 10: 61601.61793627, 15: 112037.74022028 },
    );
    // The first year's risk is the amount less the reserve that holds every bonus, at SULT's q45.
    expect(schedule[0].riskPremium).toBeWithin(1e-3, (0.000771117 * (80_000 - 5630.27191003)) / 1.05);
  });
});

describe("dividends", () => {
  // The Austrian census table of 2011 from age 50, and the figures of Kainhofer's LifeInsureR 1.0.2 (MIT).
  const mortality = ratesFrom(
    50,
    [
      0.002823028478087, 0.00312529658819, 0.0034551462072818, 0.0038142520915453, 0.0042084035500971,
      0.0046432320015691, 0.0051288493983323, 0.0056639353167698, 0.0062461346587874, 0.0068748525275873,
      0.0075428933731915, 0.0082426375934225, 0.0089570555943965, 0.0096956196654548, 0.0104493267943841,
    ],
  );
  const risk = { riskDiscounted: true };

  test("LifeInsureR's zillmerised endowment, on the mean reserve", () => {
    const dividend = { interest: 0.025, interestOn: "MEAN", riskShare: 0.15, onAmount: 0.01, ...risk };
    const terms = { interest: 0.005, dividend, covers: [{ ...DEATH, share: 5 }, MATURITY] };
    const basis = savingsBasis(terms, { mortality }, { acquisition: "0.0375808511111849" });
    const { column, maturityBenefit } = illustrated(
      { age: 50, term: 15, amount: 10_000, dividendUse: "ACCUMULATE" },
      basis,
    );
    expectEach(column("dividend"), 1e-6, { 0: 121.26475211, 7: 243.10852286, 14: 356.78557734 });
    expectEach([column("account")[7], maturityBenefit], 1e-6, [1573.44856647, 14193.77404278]);
  });

  test("LifeInsureR's endowment with a waiting year and a terminal bonus", () => {
    const dividend = { interest: 0.035, riskShare: 0.25, onAmount: 0.001, waitingYears: 1, ...risk };
    const terms = { interest: 0.0225, dividend, terminalBonus: { onAmount: [0.03] }, covers: [DEATH, MATURITY] };
    const answers = { age: 55, term: 10, amount: 100_000, dividendUse: "ACCUMULATE" };
    const { column, maturityBenefit } = illustrated(answers, savingsBasis(terms, { mortality }));
    expectEach(column("dividend"), 1e-6, { 0: 0, 1: 314.13707294, 9: 1208.44421454 });
    expect(maturityBenefit).toBeWithin(1e-6, 110638.97837738);
  });

  test("paid-up additions in the first years of lifelib's US whole life (MIT), whose reserves are given", () => {
    const [q, reserves, paidUp] = [
      [0.00153998, 0.00165968, 0.00179195, 0.0019381],
      [0, 325, 923, 1716, 2676],
      [0.25817, 0.272503, 0.287284, 0.302504, 0.31815],
    ].map(decimals);
    const [interest, dividendInterest, netPremium, riskShare, perPolicy, amount, deathShare, zero] = decimals([
      0.04, 0.06, 1300, 0.3, 25, 100_000, 1, 0,
    ]);
    const policy = {
      terms: { interestOn: "INITIAL", riskShare, perPolicy, waitingYears: 1 },
      use: "ADDITIONS",
      amount,
      deathShare,
    };
    let accrued = { additions: zero, balance: zero };
    for (const [year, rateOfDeath] of q.entries()) {
      const [[openingReserve, closingReserve], [openingPaidUp, closingPaidUp]] = [
        reserves.slice(year),
        paidUp.slice(year),
      ];
      const basis = {
        interest,
        dividendInterest,
        netPremium,
        rateOfDeath,
        openingReserve,
        closingReserve,
        openingPaidUp,
        closingPaidUp,
      };
      accrued = dividendYear(policy, year, basis, accrued, IN_DECIMALS);
    }
    expectEach([accrued.dividend, accrued.additions], 1e-6, [146.96622443, 1245.61800178]);
  });

  test("returns replace the scale's interest, and riders earn nothing", () => {
    const covers = [DEATH, MATURITY, { ...DEATH, key: "extra", optional: true }];
    const on = (interest) => savingsBasis({ interest: 0.02, dividend: { interest, riskShare: 0.5 }, covers });
    const answers = { age: 50, term: 10, amount: 10_000, dividendUse: "ADDITIONS" };
    const dividends = (...given) =>
      illustrated(...given)
        .column("dividend")
        .map(String);
    expect(dividends({ ...answers, riders: { extra: 5000 } }, on(0.03), [0.06])).toEqual(dividends(answers, on(0.06)));
    expect(dividends(answers, on(0.03))).not.toEqual(dividends(answers, on(0.06)));
  });
});

test("any savings plan's workbook comes to its illustration and its reserves", () => {
  const HEADINGS = {
    "premiums paid": "premiumsPaid",
    "death benefit": "deathBenefit",
    "surrender value": "surrenderValue",
  };
  fc.assert(
    fc.property(fc.oneof(anyAccountPlan, anyWithProfitsPlan), ({ terms, input, loadings, returns }) => {
      const basis = savingsBasis(terms, {}, loadings);
      const { quote, years, maturityBenefit, lapsesInYear } = illustrated(input, basis, returns);
      const sheets = liveSheets("plan", quote.input, basis, quote.grossPremium, cache, returns && decimals(returns));
      const rowsOf = (wanted) => sheets.find(({ name }) => name === wanted).rows;
      const [header, ...rows] = rowsOf("Illustration");
      for (const own of years)
        for (const [column, heading] of header.entries())
          expect(rows[own.year - 1][column].value, `${heading} ${own.year}`).toBeWithin(
            1e-5,
            own[HEADINGS[heading] ?? heading],
          );
      const below = (start) => rows.find(([label]) => String(label).startsWith(start))?.[1].value ?? 0;
      expect(below("Maturity")).toBeWithin(1e-5, maturityBenefit ?? 0);
      expect(below("Year")).toBe(lapsesInYear ?? 0);
      const schedule = planSchedule(quote.input, quote, basis, cache);
      if (terms.account) {
        for (const [year, row] of rowsOf("Reserves").slice(1).entries())
          expect(row[2].value, `reserve ${year}`).toBeWithin(1e-5, schedule[year]?.netReserve ?? 0);
        return;
      }
      for (const [year, row] of rowsOf("Reserves").slice(1).entries())
        expectEach(
          row.slice(-3).map(({ value }) => value),
          1e-5,
          ["net", "gross", "zillmer"].map((name) => schedule[year][`${name}Reserve`]),
        );
    }),
    { ...SEED, numRuns: 60 },
  );
});
