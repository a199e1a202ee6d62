import type { PolicyYear } from "../../pricing/policy-year.js";
import { builder } from "../builder.js";
import { computed } from "../fields.js";
export const PolicyYearType = builder.objectRef<PolicyYear>("PolicyYear").implement({
  description:
    "In money, for a policy in force, just before the year's premium. The premium's three parts are valued at that moment too.",
  fields: (t) => ({
    year: t.exposeInt("year"),
    age: t.exposeInt("age"),
    ...computed(t, {
      netReserve: "Future benefits less future net premiums.",
      grossReserve: "Future benefits and expenses less future gross premiums.",
      zillmerReserve: "The net reserve less the acquisition costs and commission not yet recovered.",
      surrenderValue: "The gross reserve, if above 0, less the surrender charge.",
      paidUpSum: "The sum that the surrender value buys with no more premiums.",
      savingsPremium: "The part of the premium that builds the net reserve.",
      riskPremium: "The part that pays for the sum at risk. It is negative where a death releases reserve.",
      expensePremium: "Gross premium less net premium.",
    }),
  }),
});
