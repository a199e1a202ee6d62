import type { PensionBonus } from "../../pricing/pension/bonus.js";
import { BONUS, PENSION, PENSION_TARIFF, WAITING } from "../../pricing/pension/method.js";
import type { WaitingInput } from "../../pricing/pension/tariff.js";
import { builder } from "../builder.js";
import { resultFields, roundArgument, rounding } from "../fields.js";
import { budgetQuery, extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { type Traced, tracedFields } from "../subjects/quotes.js";
import { TariffType } from "../subjects/tariffs.js";

const PensionQuote = quoteType(PENSION, (t) =>
  resultFields(t, {
    computed: {
      netRate: "Single or annual, for a pension of 1.",
      grossRate: "Single or annual, for a pension of 1.",
    },
    amounts: { pension: "Each payment of the pension.", instalment: "What is due at each premium payment." },
  }),
);

const BonusType = builder.objectRef<Traced<PensionBonus>>("PensionBonus").implement({
  fields: (t) => ({
    ...resultFields(t, { amounts: { pension: "After the bonus.", cash: "Paid out at once." } }),
    ...tracedFields(t),
  }),
});

const WaitingType = builder.objectRef<Traced<string[][]> & { input: WaitingInput }>("WaitingCoefficients").implement({
  fields: (t) => ({
    waitingYears: t.intList({ resolve: ({ input }) => input.waitingYears }),
    premiumTerms: t.intList({ resolve: ({ input }) => input.premiumTerms }),
    coefficients: t.field({
      type: t.listRef(t.listRef("Decimal")),
      description: "Indexed [waiting years][premium term]. Each multiplies the single premium of an immediate pension.",
      args: roundArgument(t),
      resolve: ({ result }, { round }, { call }) =>
        result.map((row) => row.map((value) => rounding(call, round)(value))),
    }),
    ...tracedFields(t),
  }),
});

quoteQuery(PENSION, {
  name: "pensionQuote",
  description: "Prices a pension of any programme.",
  type: PensionQuote,
  input: "PensionInput",
});

budgetQuery(PENSION, {
  name: "pensionForInstalment",
  description: "The quote for the largest pension, to the cent, that an instalment buys. Read it from `pension`.",
  type: PensionQuote,
  input: "PensionBudgetInput",
});

extraQuery(PENSION, PENSION_TARIFF, {
  name: "pensionTariff",
  description: "Pension rates by entry age and premium term, for a pension of 1,000.",
  type: TariffType,
  input: "PensionTariffInput",
});

extraQuery(PENSION, WAITING, {
  name: "pensionWaitingCoefficients",
  description: "What turns an immediate pension's premium into that of a later one.",
  type: WaitingType,
  input: "WaitingCoefficientsInput",
});

extraQuery(PENSION, BONUS, {
  name: "pensionBonus",
  description: "Applies extra investment income to a pension.",
  type: BonusType,
  input: "PensionBonusInput",
});
