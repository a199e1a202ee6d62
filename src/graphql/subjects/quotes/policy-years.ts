import type { PolicyYear } from "../../../pricing/reserving/policy-year.js";
import { builder } from "../../builder.js";
import { computed, roundArgument, rounding } from "../../fields.js";
export const PolicyYearType = builder.objectRef<PolicyYear>("PolicyYear").implement({
  description:
    "The reserves and values of a policy in force at one anniversary, in money, just before that day's premium. The savings, risk and expense premiums are valued at that moment too.",
  fields: (t) => ({
    year: t.exposeInt("year", { description: "The whole years since the policy's start: 0 at issue." }),
    age: t.exposeInt("age", { description: "The first life's age at this anniversary." }),
    instalment: t.field({
      type: "Decimal",
      nullable: true,
      description:
        "Each premium payment of the policy year that starts at this anniversary, with any premium tax. Null once premiums have ended.",
      args: roundArgument(t),
      resolve: ({ instalment }, { round }, { call }) => instalment && rounding(call, round)(instalment),
    }),
    surrenderable: t.exposeBoolean("surrenderable", {
      description:
        "Whether `surrenderValue` can be taken. False where that value is 0, at the policy's end, and for an annuity in payment.",
    }),
    ...computed(t, {
      netReserve: "The net premium reserve: the present value of future benefits less that of future net premiums.",
      grossReserve:
        "The gross premium reserve: the present value of future benefits and expenses less that of future gross premiums.",
      zillmerReserve:
        "The Zillmer reserve: the net reserve less the acquisition costs and commission not yet recovered.",
      surrenderValue:
        "The gross reserve, if above 0, less the surrender charge, or what a plan's own `surrender` rules give. A plan's value is that of the plan without lapses, and is 0 for an annuity in payment, and for term cover unless the plan has such rules. `surrenderable` says whether the value can be taken.",
      paidUpSum:
        "The reduced sum insured that the surrender value buys if premiums stop now. The sum takes the place of the amount at issue, before any growth by a cover's pattern. Once premiums have ended, the full sum, with no charge. A plan gives 0 where it has no cash value, or where its term cover has expired.",
      savingsPremium:
        "The part of the coming year's premium that builds the net reserve, and pays that year's annuities.",
      riskPremium:
        "The part of the coming year's premium that pays for the sum at risk. The figure is negative where a death releases reserve.",
      expensePremium:
        "The part of the coming year's premium that pays for expenses: the gross premium less the net premium.",
    }),
  }),
});
