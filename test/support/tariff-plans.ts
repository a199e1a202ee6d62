import fc from "fast-check";
import { parseInput, planTermsSchema } from "../../src/core.js";
import { basisFaults } from "../../src/pricing/plan/tariff-faults.js";
import { termFaults } from "../../src/pricing/plan/term-faults.js";
import { anyPlan, LOADINGS } from "./plans.js";
import { anyStatePlan, stateBasisOf, tableOf } from "./state-plans.js";

/** Random plans, with and without states, under random mixes of the rules of filed tariffs. */

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const given = (fields) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

export const cardRateAt = (age) => (1.85 + age / 8).toFixed(3);
const CARD = tableOf({
  kind: "PREMIUM",
  cells: Array.from({ length: 110 }, (_, age) => ({ age, value: cardRateAt(age) })),
});

const anySurrender = fc
  .record({
    method: maybe(undefined, "RESERVE", "NONFORFEITURE"),
    spreadYears: maybe(3, 5),
    spreadBy: maybe("LINEAR"),
    fee: maybe({ share: "0.01" }, { min: "5" }, { share: "0.01", min: "50", max: "150" }),
    freeFromAge: maybe(undefined, 50),
    freeLastYears: maybe(undefined, 2),
    afterYears: maybe(undefined, 2),
    minimumOfPremiums: maybe(undefined, ["0", "0.3", "0.5"]),
    paidUpBeforeCharges: maybe(true),
  })
  .map(({ spreadYears, spreadBy, ...rest }) =>
    given({ ...rest, ...(rest.method !== "NONFORFEITURE" && spreadYears && { spreadYears, spreadBy }) }),
  );

const anyRules = fc.record({
  loadings: fc
    .record({
      premiumSumCommission: maybe("0.025"),
      commissionByYear: maybe(["0.3", "0.05", "0.02"]),
      administrationAfterPremiums: maybe("0.00125"),
      paidUpAdministration: maybe("0.0025"),
      initialExpense: maybe("45"),
      renewalExpense: maybe("5"),
    })
    .map(given),
  terms: fc.record({
    renewalYears: maybe(1, 3),
    premiumGrowth: maybe("0.04"),
    premiumTax: maybe("0.04"),
    zillmerRate: maybe(undefined, "0", "0.02"),
    surrender: fc.oneof({ arbitrary: anySurrender, weight: 3 }, { arbitrary: fc.constant(undefined), weight: 1 }),
  }),
  ends: fc.array(maybe(undefined, { years: 3 }, { endAge: 70 }), { minLength: 3, maxLength: 3 }),
  card: fc.constantFrom(false, false, false, true),
});

export function tariffBasisOf({ terms, loadings, lapses, card }) {
  const basis = stateBasisOf(terms, loadings, lapses);
  return card ? { ...basis, tables: { ...basis.tables, rates: CARD } } : basis;
}

const faultsOf = (plan) =>
  termFaults(parseInput(planTermsSchema, plan.terms)).length + basisFaults(tariffBasisOf(plan)).length;

/** Each rule is taken up unless publishing would refuse it. */
export const underAnyRules = (plans) =>
  fc.tuple(plans, anyRules).map(([drawn, { loadings, terms, ends, card }]) => {
    let plan = { ...drawn, loadings: LOADINGS, card: false };
    const take = (change) => {
      if (faultsOf({ ...plan, ...change }) <= faultsOf(plan)) plan = { ...plan, ...change };
    };
    for (const [index, end] of ends.entries())
      take({
        terms: {
          ...plan.terms,
          covers: plan.terms.covers.map((cover, own) => (own === index ? { ...cover, ...end } : cover)),
        },
      });
    for (const [name, value] of Object.entries(given(terms))) take({ terms: { ...plan.terms, [name]: value } });
    for (const [name, value] of Object.entries(loadings)) take({ loadings: { ...plan.loadings, [name]: value } });
    take({ card });
    const { input } = plan;
    const paysThroughout = (plan.card || plan.terms.renewalYears) && { premiumTerm: undefined };
    const standard = plan.card && { mortalityFactor: undefined, flatExtra: undefined, flatExtraYears: undefined };
    return { ...plan, input: { ...input, ...paysThroughout, ...standard } };
  });

export const anyTariff = underAnyRules(fc.oneof(anyPlan, anyStatePlan));

/** The names of the rules that a plan uses. */
export const rulesIn = ({ terms, loadings, card }) => [
  ...["renewalYears", "premiumGrowth", "premiumTax", "zillmerRate", "states"].filter((name) => terms[name]),
  ...Object.keys(terms.surrender ?? {}),
  ...Object.keys(loadings).filter((name) => !(name in LOADINGS)),
  ...["years", "endAge"].filter((name) => terms.covers.some((cover) => cover[name])),
  ...(card ? ["card"] : []),
];
export const RULE_COUNT = 5 + 9 + 6 + 2 + 1;

const COVERS = {
  term: [{ key: "death", pays: "DEATH" }],
  endowment: [
    { key: "death", pays: "DEATH" },
    { key: "maturity", pays: "SURVIVAL" },
  ],
  refund: [
    { key: "maturity", pays: "SURVIVAL" },
    { key: "refund", pays: "DEATH", pattern: "PREMIUMS_PAID" },
  ],
};

/** Plans whose payments are all yearly, which `directTariff` can sum. */
export const anyYearlyTariff = underAnyRules(
  fc
    .record({
      kind: fc.constantFrom("term", "term", "endowment", "refund"),
      sickness: fc.boolean(),
      rider: fc.boolean(),
      age: fc.integer({ min: 40, max: 66 }),
      term: fc.integer({ min: 5, max: 12 }),
      premiumTerm: maybe(undefined, 0, 4),
      amount: fc.constantFrom("3000", "123456.78"),
    })
    .map(({ kind, sickness, rider, ...input }) => ({
      lapses: false,
      terms: {
        interest: "0.03",
        minTerm: 5,
        surrenderCharges: ["0.1", "0.05"],
        bands: [{ from: "100000", factor: "0.9" }],
        covers: [
          ...COVERS[kind],
          ...(rider ? [{ key: "extra", pays: "DEATH", optional: true }] : []),
          ...(sickness ? [{ key: "income", pays: "ANNUITY", states: ["sick"], share: "0.1" }] : []),
        ],
        ...(sickness && {
          stepsPerYear: 1,
          transitionRates: "DEPENDENT",
          states: [{ key: "sick" }],
          transitions: [
            { from: "active", to: "sick", role: "rising" },
            { from: "sick", to: "active", role: "flat" },
          ],
        }),
      },
      input: { ...input, riders: rider ? { extra: "2000" } : {} },
    })),
);
