import type { PolicyYear } from "../../pricing/policy-year.js";
import { builder } from "../builder.js";
import { computed } from "../fields.js";
export const PolicyYearType = builder.objectRef<PolicyYear>("PolicyYear").implement({
  description:
    "In money, for a policy in force, just before the year's premium. The premium's three parts are valued at that moment too.",
  fields: (t) => ({
    year: t.exposeInt("year"),
    age: t.exposeInt("age"),
    surrenderable: t.exposeBoolean("surrenderable", {
      description:
        "Whether `surrenderValue` can be taken: not where it is 0, at the policy's end, or from an annuity in payment.",
    }),
    ...computed(t, {
      netReserve: "Future benefits less future net premiums.",
      grossReserve: "Future benefits and expenses less future gross premiums.",
      zillmerReserve: "The net reserve less the acquisition costs and commission not yet recovered.",
      surrenderValue:
        "The gross reserve, if above 0, less the surrender charge. See `surrenderable`: a contract gives this figure for an annuity in payment too, where a plan gives 0.",
      paidUpSum:
        "While premiums are due, the sum that the surrender value buys with no more of them. Once they have ended, the full sum, with no charge.",
      savingsPremium: "The part of the premium that builds the net reserve.",
      riskPremium: "The part that pays for the sum at risk. It is negative where a death releases reserve.",
      expensePremium: "Gross premium less net premium.",
    }),
  }),
});
