import fc from "fast-check";
import { planIllustration } from "../../src/core.js";
import { cache, decimals, ratesContent, spec } from "./data.js";
import { basisOf, LOADINGS, priced } from "./plans.js";

export const DEATH = { key: "death", pays: "DEATH" };
export const MATURITY = { key: "maturity", pays: "SURVIVAL" };

/** A table with these rates from that age. Every life dies in the year after them. */
export const ratesFrom = (age, rates) => spec(ratesContent(age, [...rates, 1].map(String)));

export function savingsBasis(terms, tables = {}, loadings = {}) {
  const basis = basisOf({ minTerm: 1, covers: [], ...terms }, loadings);
  return { ...basis, tables: { mortality: basis.tables.mortality, ...tables } };
}

export function illustrated(answers, basis, returns?) {
  const quote = priced(answers, basis);
  const illustration = planIllustration(quote.input, quote, returns && decimals(returns), basis, cache);
  return { quote, ...illustration, column: (name) => illustration.years.map((year) => year[name]) };
}

const oneOf = fc.constantFrom;
const maybe = (...values) => oneOf(undefined, ...values);
const between = (min, max) => fc.integer({ min, max });

const RETURNED = { pattern: "PREMIUMS_PAID" };
const ACCOUNT_COVERS = [
  [],
  [DEATH],
  [{ ...DEATH, onTop: true }],
  [DEATH, { ...DEATH, ...RETURNED, key: "returned", share: "1.05" }, { ...MATURITY, share: "0.5" }],
  [
    { ...DEATH, ...RETURNED, rate: "0.05" },
    { ...MATURITY, ...RETURNED },
  ],
  [
    { ...DEATH, pattern: "GROWTH", rate: "0.03", waitingYears: 1 },
    { ...MATURITY, onTop: true, share: "0.1" },
  ],
];

/** The smallest premiums cannot pay for the largest covers, so some of these accounts run out. */
export const anyAccountPlan = fc
  .record({
    account: fc.record({
      frequency: oneOf(1, 2, 4, 12),
      premiumCharge: maybe(["0.2", "0.05"]),
      fee: maybe(["60"], ["300", "0", "24"]),
      fundCharge: maybe(["0.015"], ["0.02", "0.01"]),
      insurance: maybe({}, { factor: "1.2", interest: "0.04" }, { factor: "1.1", atRisk: "START" }),
      corridor: maybe(["2.5", "1.5", "1.05"]),
      surrenderFee: maybe(["500", "0"]),
    }),
    credit: oneOf({}, { linked: true }, { creditShare: "0.8", minimumCredit: "0.01" }),
    onOpening: fc.boolean(),
    covers: oneOf(...ACCOUNT_COVERS),
    age: between(25, 75),
    term: between(3, 15),
    premiumTerm: maybe(undefined, 0, 3),
    paysEachStep: fc.boolean(),
    premium: oneOf("150", "4000", "4000", ["30000", "0", "500"]),
    returns: oneOf(["0.05"], ["-0.2", "0.3", "0.02"], ["0"]),
  })
  .map(({ account, credit, onOpening, covers, paysEachStep, premium, returns, ...answers }) => ({
    returns,
    terms: {
      interest: "0.03",
      account: { ...account, ...credit, fundChargeOn: onOpening && account.fundCharge ? "OPENING" : undefined },
      covers,
      frequencies: [...new Set([1, account.frequency])].map((frequency) => ({ frequency })),
      surrenderCharges: ["0.1", "0.05", "0"],
    },
    input: {
      ...answers,
      premium: answers.premiumTerm === 0 && Array.isArray(premium) ? premium[0] : premium,
      frequency: paysEachStep && answers.premiumTerm !== 0 ? account.frequency : 1,
      ...(covers.some(({ pattern }) => pattern !== RETURNED.pattern) && { amount: "100000" }),
    },
  }));

const TERMINAL = { onAmount: ["0", "0", "0.05"] };
const SCALE = { interest: "0.055", riskShare: "0.3", perPolicy: "10", waitingYears: 1 };

export const anyWithProfitsPlan = fc
  .record({
    profits: oneOf(
      { bonus: { onAmount: ["0.02"] } },
      {
        bonus: { onAmount: ["0.03", "0.01"], onBonus: ["0.04"], vests: "START" },
        terminalBonus: { ...TERMINAL, onBonus: ["0.2"] },
      },
      { terminalBonus: TERMINAL },
      { dividend: SCALE, terminalBonus: TERMINAL },
      { dividend: { ...SCALE, interestOn: "MEAN", riskDiscounted: true, onAmount: "0.002" } },
      { dividend: { ...SCALE, interestOn: "INITIAL" } },
    ),
    rules: oneOf({}, {}, { zillmerRate: "0.01", surrender: { fee: { min: "50" } } }, { premiumGrowth: "0.02" }),
    death: oneOf(DEATH, { ...DEATH, share: "2", atDeath: true }),
    forLife: oneOf(false, false, false, true),
    hasRider: fc.boolean(),
    dividendUse: oneOf("CASH", "ACCUMULATE", "ADDITIONS"),
    age: between(30, 65),
    term: between(4, 15),
    premiumTerm: maybe(undefined, 0, 3),
    frequency: oneOf(1, 12),
    loadings: oneOf({}, LOADINGS, { ...LOADINGS, initialExpense: "200", renewalExpense: "30" }),
  })
  .map(({ profits, rules, death, forLife: asked, hasRider, loadings, dividendUse, term, frequency, ...answers }) => {
    const forLife = asked && !(profits.dividend && profits.terminalBonus);
    return {
      loadings,
      terms: {
        interest: "0.03",
        ...profits,
        ...rules,
        minTerm: forLife ? undefined : 1,
        frequencies: [{ frequency: 1 }, { frequency: 12 }],
        surrenderCharges: ["0.1", "0.05", "0"],
        covers: [death, ...(forLife ? [] : [MATURITY]), { ...DEATH, key: "extra", optional: true, years: 3 }],
      },
      input: {
        ...answers,
        amount: "80000",
        term: forLife ? undefined : term,
        frequency: answers.premiumTerm === 0 ? 1 : frequency,
        ...(hasRider && { riders: { extra: "20000" } }),
        ...(profits.dividend && { dividendUse }),
      },
    };
  });
