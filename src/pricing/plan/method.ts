import { Decimal, present, sum, ZERO } from "../../base/decimal.js";
import { instalmentLabel } from "../form.js";
import type { Method } from "../method.js";
import type { Illustration } from "../savings/illustration.js";
import { affordableAmount } from "./budget.js";
import { illustrationCost, lapseCostFactor, mostValuingCost, valuingCost } from "./cost.js";
import { currencyOf } from "./currency.js";
import { planIllustration } from "./illustration.js";
import { completedInput, type PlanInput, planInput, planInputFor, planRoles } from "./input.js";
import { amountField } from "./parts.js";
import type { PlanQuote } from "./premium.js";
import { planQuestions } from "./questions.js";
import { planPrice, planPriceInPairs } from "./quote.js";
import { riderOutsideLimits } from "./riders.js";
import { planRules } from "./rules.js";
import type { PlanTerms } from "./terms.js";

/** No price depends on an account's charges or on a dividend, so a receipt vouches for where the illustration ends too. */
const lastValues = ({ years }: Illustration): Record<string, string> => ({
  illustratedYears: String(years.length),
  illustratedValue: present(years.at(-1)?.surrenderValue ?? ZERO),
  illustratedDividends: present(sum(years.map(({ dividend }) => dividend ?? ZERO))),
});

export const PLAN: Method<PlanInput, PlanTerms, PlanQuote> = {
  name: "plan",
  quoteType: "PlanQuote",
  product: planRules,
  input: planInput,
  inputFor: planInputFor,
  completed: completedInput,
  roles: planRoles,
  startDate: ({ startDate }) => startDate,
  questions: planQuestions,
  price: planPrice,
  fastPrice: planPriceInPairs,
  figures(quote, input, basis, cache) {
    const [{ instalment, netPremium, grossPremium, parts }, { terms }] = [quote, basis];
    const { places } = currencyOf(terms);
    return {
      instalment: present(instalment, places),
      netPremium: present(netPremium),
      grossPremium: present(grossPremium),
      ...((terms.account || terms.dividend) && lastValues(planIllustration(input, quote, undefined, basis, cache))),
      ...Object.fromEntries(
        parts.flatMap((part) =>
          part.rider ? [[`${amountField(part)}.instalment`, present(part.instalment, places)]] : [],
        ),
      ),
    };
  },
  headline: {
    name: "instalment",
    label: ({ premiumTerm, frequency = 1 }) => instalmentLabel({ premiumTerm, frequency }),
    currency: currencyOf,
  },
  amount: {
    field: "amount",
    largest: affordableAmount,
    setsPrice: ({ account }) => !account,
    most: (terms) => terms.maxAmount?.toDecimalPlaces(currencyOf(terms).places, Decimal.ROUND_DOWN),
    outsizeRider: riderOutsideLimits,
    unpaid({ parts }) {
      const free = parts.find(({ instalment }) => instalment.isZero());
      return free && amountField(free);
    },
    steps: ({ bands }) => bands.map(({ from }) => from),
  },
  cost: 1500,
  costOf: valuingCost,
  costFactor: lapseCostFactor,
  mostCost: mostValuingCost,
  figuresCost: 100,
  figuresCostOf: (input, terms) => (terms.account || terms.dividend ? illustrationCost(input, terms) : 0),
};
