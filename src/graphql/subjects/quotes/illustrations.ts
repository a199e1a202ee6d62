import type { Illustration, IllustrationYear } from "../../../pricing/savings/illustration.js";
import { builder } from "../../builder.js";
import { computed, computedOrNull } from "../../fields.js";

const YearType = builder.objectRef<IllustrationYear>("IllustrationYear").implement({
  description: "A policy's values in money at the end of one policy year, before the next premium.",
  fields: (t) => ({
    year: t.exposeInt("year", { description: "The policy year, from 1." }),
    ...computed(t, {
      premiumsPaid: "The total of the instalments paid up to the end of this year, without premium tax.",
      deathBenefit:
        "What a death late in this year pays: the total of the DEATH covers and riders, with any account, bonuses and dividends that have accrued.",
      surrenderValue:
        "What the insurer pays if the policy is given up at the end of this year, after every charge and fee, and with any dividends that have accrued.",
    }),
    ...computedOrNull(t, {
      account:
        "The account at the end of this year, or the balance of dividends that are left to accumulate. Null where the policy has neither.",
      bonus:
        "The reversionary bonus attached at the end of this year, or the paid-up additions that dividends have bought. Null where the policy has neither.",
      dividend: "The dividend at the end of this year. Null in a plan without dividends.",
    }),
  }),
});

export const IllustrationType = builder.objectRef<Illustration>("Illustration").implement({
  description: "A customer's table of a policy's yearly values, at some assumed returns.",
  fields: (t) => ({
    years: t.expose("years", {
      type: [YearType],
      description: "Each policy year that the policy completes. The list ends before the year `lapsesInYear`.",
    }),
    ...computedOrNull(t, {
      maturityBenefit:
        "What is paid at the end of the term, in money, with any account, bonuses and accrued dividends. Null where the policy has no maturity, or lapses before it.",
    }),
    lapsesInYear: t.exposeInt("lapsesInYear", {
      nullable: true,
      description:
        "The policy year, from 1, in which the account can no longer pay its charges, so that the policy lapses. Null where that never happens.",
    }),
  }),
});
