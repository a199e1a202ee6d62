import { expect, test } from "vitest";
import { Decimal } from "../../src/core.js";
import { planReserve } from "../../src/pricing/plan/reserve.js";
import { planSchedule } from "../../src/pricing/plan/values.js";
import { Contract } from "../../src/projection/contract.js";
import { Flows } from "../../src/projection/flows.js";
import { modelOf } from "../../src/projection/model.js";
import { Projector } from "../../src/projection/projector.js";
import { polynomialRoots } from "../../src/projection/roots.js";
import { rateOver } from "../../src/projection/step-rates.js";
import { bundled, cache } from "../support/data.js";
import { LAPSES } from "../support/direct-plan.js";
import { Exact } from "../support/matchers.js";
import { basisOf, priced } from "../support/plans.js";

function project({ input }, basis, assumptions, months, instalment) {
  const contract = new Contract(input, basis, cache);
  const projector = new Projector({
    tables: {},
    interest: basis.terms.interest,
    step: "YEARLY",
    claimsAt: "END",
    ...assumptions,
  });
  const holding = {
    count: 1,
    instalments: Number(instalment),
    amounts: contract.policy.parts.map(({ amount }) => Number(amount)),
  };
  const flows = new Flows();
  const model = modelOf(contract, projector.assumptions, cache);
  return { values: projector.project(model, holding, months, flows), flows };
}

const ENDOWMENT = {
  interest: "0.03",
  minTerm: 5,
  frequencies: [{ frequency: 1 }, { frequency: 12 }],
  surrenderCharges: ["0.1", "0.05"],
  covers: [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ],
};
const sult = cache.table(bundled("sult"));

test("those who lapse take the plan's surrender value, and none lapse at maturity", () => {
  const basis = basisOf(ENDOWMENT, { acquisition: "0.03" });
  const quote = priced({ age: 50, amount: 10_000, term: 6, frequency: 1 }, basis);
  const schedule = planSchedule(quote.input, quote, basis, cache);
  const { flows } = project(quote, basis, { tables: { lapse: basisOf(ENDOWMENT, {}, true).tables.lapse } }, 0, 1);
  for (let [year, l] = [0, 1]; year < 6; year++) {
    const [q, w] = [Number(sult.q(50 + year)), Number(LAPSES[year] ?? LAPSES.at(-1))];
    const left = year === 5 ? 10_000 : w * Number(schedule[year + 1].surrenderValue);
    expect(flows.deathBenefits[year]).toHaveDigits(12, l * q * 10_000);
    expect(flows[year === 5 ? "survivalBenefits" : "surrenders"][year]).toHaveDigits(12, l * (1 - q) * left);
    l *= (1 - q) * (1 - w);
  }
});

test("between anniversaries a surrender value stays near the plan's reserve of that day", () => {
  const basis = basisOf(ENDOWMENT, { acquisition: "0.03", collection: "0.04" });
  for (const frequency of [1, 12]) {
    const { input } = priced({ age: 50, amount: 10_000, term: 10, frequency }, basis);
    for (const months of [9, 15, 66, 117]) {
      const reserve = planReserve(
        input,
        { years: new Decimal(months).div(12), method: "GROSS", tables: {} },
        basis,
        cache,
      );
      const value = new Contract(input, basis, cache).cashValues.at(months);
      expect(value({ count: 1, amounts: [10_000] })).toBeWithin(5, reserve.times(months <= 12 ? 0.9 : 0.95));
    }
  }
});

test.each([
  ["MONTHLY", 30],
  ["YEARLY", 30],
  ["YEARLY", -3],
  ["MONTHLY", -14],
])(
  "in %s steps from month %i, every premium still due and the maturity count once, on their own day",
  (step, months) => {
    const basis = basisOf(ENDOWMENT);
    const quote = priced({ age: 50, amount: 10_000, term: 5, frequency: 12 }, basis);
    const { values, flows } = project(
      quote,
      basis,
      { step, mortalityFactor: new Decimal(0), maintenanceExpense: new Decimal(12) },
      months,
      1,
    );
    const total = (amounts) => amounts.reduce((a, b) => a + b);
    const left = 60 - Math.max(0, months);
    expect([total(flows.premiums), total(flows.expenses), total(flows.survivalBenefits)]).toEqual([left, left, 10_000]);
    expect(values.benefits).toHaveDigits(13, 10_000 * 1.03 ** (-(60 - months) / 12));
    expect(flows.length).toBe(Math.ceil((60 - months) / (step === "YEARLY" ? 12 : 1)));
  },
);

test("a monthly annuity on two lives, in monthly steps, is the sum over each month's chances", () => {
  const covers = [
    { key: "own", pays: "ANNUITY", frequency: 12, timing: "ARREARS" },
    { key: "widow", pays: "ANNUITY", frequency: 12, lives: "SURVIVOR", share: "0.6" },
  ];
  const basis = basisOf({ interest: "0.03", covers });
  const quote = priced({ age: 70, second: { age: 62 }, amount: 12 }, basis);
  let [expected, p1, p2] = [0, 1, 1];
  for (let month = 29; month < 900; month++) {
    expected += (p1 + 0.6 * p2 * (1 - p1)) * 1.03 ** (-(month - 29) / 12);
    [p1, p2] = [
      [p1, 70],
      [p2, 62],
    ].map(([p, age]) => p * (1 - Number(sult.q(age + Math.floor(month / 12)))) ** (1 / 12));
  }
  expect(project(quote, basis, { step: "MONTHLY" }, 29, 0).values.benefits).toHaveDigits(12, expected);
});

test.each([0, 1e-300, 1e-9, 0.0003, 0.5, 0.999999, 1])("the yearly rate %d becomes 1 − (1 − r)^(1/12)", (rate) => {
  const expected = rate < 1e-100 ? rate / 12 : Exact.sub(1, Exact.sub(1, rate).pow(Exact.div(1, 12)));
  expect(rateOver(rate, 1)).toHaveDigits(rate > 0.9 ? 9 : 14, expected);
});

test("roots that lie close together, or that only touch 0, are all found", () => {
  const withRoots = (roots) =>
    roots.reduce((all, root) => all.concat(0).map((each, power) => (all[power - 1] ?? 0) - root * each), [1]);
  expect(polynomialRoots(withRoots([0.05, 0.5, 0.9, 0.9001, 1.5, 3]), 0.1, 2)).toEqual(
    [0.5, 0.9, 0.9001, 1.5].map((root) => expect.closeTo(root, 8)),
  );
  expect(polynomialRoots(withRoots([0.8, 0.8]), 0.1, 2)).toEqual([expect.closeTo(0.8, 8)]);
  expect(polynomialRoots([1, 0, 1], 0.1, 2)).toEqual([]);
});
