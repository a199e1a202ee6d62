import { Decimal, present } from "../../base/decimal.js";
import { instalmentLabel } from "../form.js";
import type { Method } from "../method.js";
import { affordableAmount } from "./budget.js";
import { lapseCostFactor, mostValuingCost, valuingCost } from "./cost.js";
import { currencyOf } from "./currency.js";
import { completedInput, type PlanInput, planInput, planInputFor, planRoles } from "./input.js";
import { amountField } from "./parts.js";
import type { PlanQuote } from "./premium.js";
import { planQuestions } from "./questions.js";
import { planPrice, planPriceInPairs } from "./quote.js";
import { riderOutsideLimits } from "./riders.js";
import { planRules } from "./rules.js";
import type { PlanTerms } from "./terms.js";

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
  figures({ instalment, netPremium, grossPremium, parts }, _, { terms }) {
    const { places } = currencyOf(terms);
    return {
      instalment: present(instalment, places),
      netPremium: present(netPremium),
      grossPremium: present(grossPremium),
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
};
