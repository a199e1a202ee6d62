import type { Decimal } from "../../base/decimal.js";
import { requireOpen } from "../../catalog/access/sealed.js";
import { illustrationCost, lapseCostFactor, YEAR_COST } from "../../pricing/plan/cost.js";
import { currencyOf } from "../../pricing/plan/currency.js";
import { planIllustration } from "../../pricing/plan/illustration.js";
import type { PlanInput } from "../../pricing/plan/input.js";
import { PLAN } from "../../pricing/plan/method.js";
import type { PartPrice, PlanQuote } from "../../pricing/plan/premium.js";
import { planReserve } from "../../pricing/plan/reserve.js";
import { type PlanTerms, savingsTermOf } from "../../pricing/plan/terms.js";
import {
  planCashFlows,
  planSchedule,
  planStateProbabilities,
  planValues,
  type StateProbability,
} from "../../pricing/plan/values.js";
import type { PlanYear } from "../../pricing/reserving/cash-flows.js";
import type { ValuesInForce } from "../../pricing/reserving/values-in-force.js";
import { costOf, type Quote } from "../../quotes/quote.js";
import { builder, type Fields, may } from "../builder.js";
import { calculation, computed, resultFields, roundArgument, rounding } from "../fields.js";
import { quoteType } from "../method-fields.js";
import { IllustrationType } from "../subjects/quotes/illustrations.js";
import { PolicyYearType } from "../subjects/quotes/policy-years.js";
import { otherTables, ReserveBasisInput } from "../subjects/valuation/reserve-basis.js";

type Priced = Quote<PlanInput, PlanTerms, PlanQuote>;

/** A field for an amount of money, written with the decimal places of its currency. */
function moneyField<Parent>(t: Fields<Parent>, description: string, read: (parent: Parent) => [Decimal, PlanTerms]) {
  return t.field({
    type: "Decimal",
    description,
    args: roundArgument(t),
    resolve(parent, { round }, { call }) {
      const [amount, terms] = read(parent);
      return rounding(call, round ?? currencyOf(terms).places)(amount);
    },
  });
}

const PREMIUMS = {
  netPremium: "The net premium in money, unrounded: the single premium, or a year's premiums.",
  grossPremium:
    "The gross premium in money, unrounded: the single premium, or a year's premiums. The figure includes any amount band's factor, but no policy fee.",
};

const PartType = builder.objectRef<PartPrice & { terms: PlanTerms }>("PlanPart").implement({
  description:
    "The price of a plan's compulsory covers together, or of one rider. A rider that brings a state costs the difference that it makes to the whole policy.",
  fields: (t) => ({
    rider: t.id({
      nullable: true,
      description: "The key of the rider's cover. Null for the compulsory covers.",
      resolve: ({ rider }) => rider?.key,
    }),
    amount: moneyField(
      t,
      "The amount insured: the policy's main amount, or the rider's own. Each cover pays its `share` of this amount.",
      ({ amount, terms }) => [amount, terms],
    ),
    ...computed(t, PREMIUMS),
    instalment: moneyField(
      t,
      "What these covers add to each premium payment, rounded to the currency's decimal places.",
      ({ instalment, terms }) => [instalment, terms],
    ),
  }),
});

const YearType = builder.objectRef<PlanYear>("PlanYear").implement({
  description:
    "The cash flows of one policy year, expected for each policy sold and undiscounted. A payment at an anniversary belongs to the year that it pays for.",
  fields: (t) => ({
    year: t.exposeInt("year", { description: "The policy year, from 1." }),
    ...computed(t, {
      premiums: "The expected premium instalments of the year, with the policy fee and without premium tax.",
      deathBenefits: "The expected payments of the year under the plan's DEATH covers.",
      survivalBenefits: "The expected payments of the year under the plan's SURVIVAL covers.",
      annuityBenefits: "The expected payments of the year under the plan's ANNUITY covers.",
      incidenceBenefits: "The expected payments of the year under the plan's INCIDENCE and ENTRY covers.",
      surrenders: "The surrender values of the policies that lapse, where the plan is priced with a lapse table.",
      benefits: "The total of death, survival, annuity and incidence benefits, and of surrender values.",
      expenses:
        "The expenses of the year that the loadings allow for, commission included. Collection and commission are charged on the rate card's premium where the plan has a card, and always on the premium before amount bands, frequency factors and the policy fee.",
      net: "The net cash flow to the insurer: premiums less benefits and expenses.",
    }),
  }),
});

const StateProbabilityType = builder.objectRef<StateProbability>("StateProbability").implement({
  description: "The chance that a policy which has just been sold is in one state at one anniversary.",
  fields: (t) => ({
    year: t.exposeInt("year", { description: "The whole years since the policy's start, from 0." }),
    state: t.exposeID("state", {
      description:
        "The state's key: `active`, `dead`, one of the plan's own states, `first-alone` or `second-alone` on two lives, or `lapsed` where the plan is priced with a lapse table.",
    }),
    ...computed(t, {
      probability: "The chance of being in the state at the anniversary, after that day's moves and lapses.",
    }),
  }),
});

const ValuesType = builder.objectRef<ValuesInForce & { terms: PlanTerms }>("PolicyValues").implement({
  description:
    "What an active policy is worth to its holder on one day, in money, just before any premium that is due on that day.",
  fields: (t) => ({
    ...computed(t, {
      surrenderValue: "What the insurer pays if the policy is given up on this day, after every charge and fee.",
      paidUpSum:
        "The reduced main amount if premiums stop on this day. The sum takes the place of the amount at issue, before any growth by a cover's pattern. Once all premiums are paid, the sum is the full amount, even within the plan's `afterYears`. Cover that has expired, or that has no cash value, gives 0.",
    }),
    premiumsPaid: moneyField(
      t,
      "The total of the instalments that fell due before this day, with the policy fee and without premium tax.",
      ({ premiumsPaid, terms }) => [premiumsPaid, terms],
    ),
  }),
});

const costOfYears = (quote: Priced, passes: number): number =>
  passes * costOf(PLAN, quote) + YEAR_COST * quote.basis.terms.covers.length * (quote.input.term ?? 90);

quoteType(
  PLAN,
  "The price of a policy on a plan, which is an insurer's own product, with its reserves and cash flows.",
  (t) => ({
    age: t.int({
      description: "The first life's age at entry: as answered, or from the date of birth by the plan's `ageRule`.",
      resolve: ({ result }) => result.age,
    }),
    ...resultFields(t, {
      computed: {
        ...PREMIUMS,
        grossPremium:
          "The gross premium in money, unrounded: the single premium, or a year's premiums. The figure includes any amount band's factor and the policy fee.",
      },
    }),
    instalment: moneyField(
      t,
      "The amount due at each premium payment, for all covers, with the policy fee's share and any premium tax. Where premiums change, this is the first year's, and `schedule` has the others.",
      ({ result, basis }) => [result.instalment, basis.terms],
    ),
    policyFee: moneyField(t, "The policy fee's share of each premium payment, in money.", ({ result, basis }) => [
      result.policyFee,
      basis.terms,
    ]),
    tax: moneyField(t, "The premium tax that `instalment` includes, in money.", ({ result, basis }) => [
      result.tax,
      basis.terms,
    ]),
    values: t.field({
      type: ValuesType,
      description:
        "The surrender value, the paid-up sum and the premiums paid of an active policy on one day. Between anniversaries the values are interpolated, as in a projection.",
      args: {
        on: t.arg({ type: "Date", required: true, description: "The day, from the policy's start to its end." }),
      },
      async resolve(quote, { on }, { call }) {
        await call.spend(costOfYears(quote, 4));
        return { ...planValues(quote.input, quote.result, on, quote.basis, call.cache), terms: quote.basis.terms };
      },
    }),
    illustration: t.field({
      type: IllustrationType,
      description:
        "The table of yearly values that a customer is shown, for a life that survives and pays every premium. Ask for the field under several aliases to get a low, a middle and a high return at once. A plan with an account, a bonus or a dividend shows it on a confidential basis too.",
      args: {
        returns: t.arg({
          type: ["Decimal"],
          ...may(
            "The assumed yearly returns as fractions, by policy year. The last entry carries on. An account earns them, and in a plan with dividends they replace the scale's interest. Any other plan refuses them. Left out, an account earns the plan's `interest`, or 0 where the plan has none.",
          ),
        }),
      },
      async resolve({ input, result, basis, provenance }, { returns }, { call }) {
        // Any other plan's surrender values would show its reserves, which a confidential basis has always hidden.
        if (!savingsTermOf(basis.terms)) requireOpen(call.source, provenance);
        await call.spend(illustrationCost(input, basis.terms) * lapseCostFactor(Object.keys(basis.tables)));
        return planIllustration(input, result, returns, basis, call.cache);
      },
    }),
    parts: t.field({
      type: [PartType],
      description: "The price of the compulsory covers together, followed by the price of each chosen rider.",
      resolve: ({ result, basis: { terms } }) => result.parts.map((part) => ({ ...part, terms })),
    }),
    schedule: t.field({
      type: [PolicyYearType],
      description:
        "The reserves and surrender values of a policy that is active, with all its lives alive, at each anniversary from year 0 to the end of the last cover or of a life's table.",
      async resolve(quote, _, { call }) {
        await call.spend(costOfYears(quote, 6));
        return planSchedule(quote.input, quote.result, quote.basis, call.cache);
      },
    }),
    cashFlows: t.field({
      type: [YearType],
      description: "The expected premiums, benefits and expenses of each policy year, for one policy sold.",
      async resolve(quote, _, { call }) {
        await call.spend(costOfYears(quote, 6));
        return planCashFlows(quote.input, quote.result, quote.basis, call.cache);
      },
    }),
    stateProbabilities: t.field({
      type: [StateProbabilityType],
      description:
        "The chance of each state at each anniversary, from year 0 until the policy has ended. Each year's chances add up to 1, so the list is also a multiple-decrement table.",
      async resolve(quote, _, { call }) {
        await call.spend(costOfYears(quote, 2));
        return planStateProbabilities(quote.input, quote.basis, call.cache);
      },
    }),
    reserve: calculation(
      t,
      "The prospective reserve of the policy in money, for one state, just before any payment that is due at that moment. A lump sum for a death or another move that has already happened is a claim, and no part of the reserve. By every method, the reserve of a plan with an account is the greater of the account and the value of the benefits less the premiums. The account has earned the plan's `interest` until that moment, and earns the basis's interest from then on.",
      {
        years: t.arg({
          type: "Decimal",
          ...may("The time since the policy's start in years, whole or fractional. Give either `years` or `on`."),
        }),
        on: t.arg({ type: "Date", description: "The day on which the reserve is held. Give either `years` or `on`." }),
        state: t.arg.id(
          may(
            "The state that the policy is in: `active`, `dead`, one of the plan's own states, or `first-alone` or `second-alone` on two lives. Left out, the policy is active, with all its lives alive.",
          ),
        ),
        monthsInState: t.arg.int(
          may(
            "The whole months for which the policy has been in `state`. Left out, an active policy has been active from its start, and any other state has just been entered.",
          ),
        ),
        basis: t.arg({
          type: ReserveBasisInput,
          description:
            "The reserving method, interest and tables. Left out, the reserve is the net reserve on the plan's own basis.",
        }),
      },
      async (quote, { years, on, state, monthsInState, basis }, call) => {
        const tables = await otherTables(call, quote.basis, basis?.tables, "basis.tables");
        await call.spend(3 * costOf(PLAN, quote));
        return planReserve(
          quote.input,
          { years, on, state, monthsInState, method: basis?.method ?? "NET", interest: basis?.interest, tables },
          quote.basis,
          call.cache,
        );
      },
    ),
  }),
);
