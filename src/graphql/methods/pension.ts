import type { PensionBonus } from "../../pricing/pension/bonus.js";
import { BONUS, PENSION, PENSION_TARIFF, WAITING } from "../../pricing/pension/method.js";
import type { WaitingInput } from "../../pricing/pension/tariff.js";
import { builder } from "../builder.js";
import { resultFields, roundArgument, rounding } from "../fields.js";
import { budgetQuery, extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { TariffType } from "../subjects/products/tariffs.js";
import { type Traced, tracedFields } from "../subjects/quotes/quotes.js";

const PensionQuote = quoteType(PENSION, "The price of a pension under one of the pension filing's programmes.", (t) =>
  resultFields(t, {
    computed: {
      netRate: "The net single or annual premium for a pension payment of 1.",
      grossRate: "The gross single or annual premium for a pension payment of 1, without the policy fee.",
    },
    amounts: {
      pension: "The amount of each pension payment.",
      instalment: "The amount due at each premium payment, with the policy fee's share.",
    },
  }),
);

const BonusType = builder.objectRef<Traced<PensionBonus>>("PensionBonus").implement({
  description: "The result of applying a bonus of extra investment income to a pension.",
  fields: (t) => ({
    ...resultFields(t, {
      amounts: {
        pension: "The amount of each pension payment after the bonus.",
        cash: "The amount paid in cash. The figure is 0 where the bonus increases the pension.",
      },
    }),
    ...tracedFields(t),
  }),
});

const WaitingType = builder.objectRef<Traced<string[][]> & { input: WaitingInput }>("WaitingCoefficients").implement({
  description:
    "A grid of factors that turn the single premium of an immediate pension into the single or annual premium of a later pension.",
  fields: (t) => ({
    waitingYears: t.intList({
      description: "For each row of the grid, the years from the end of the premiums to the pension's start.",
      resolve: ({ input }) => input.waitingYears,
    }),
    premiumTerms: t.intList({
      description: "For each column of the grid, the years of premiums. 0 is a single premium.",
      resolve: ({ input }) => input.premiumTerms,
    }),
    coefficients: t.field({
      type: t.listRef(t.listRef("Decimal")),
      description:
        "The factors, indexed [waiting years][premium term]. Each multiplies the single premium of an immediate pension.",
      args: roundArgument(t),
      resolve: ({ result }, { round }, { call }) =>
        result.map((row) => row.map((value) => rounding(call, round)(value))),
    }),
    ...tracedFields(t),
  }),
});

quoteQuery(PENSION, {
  name: "pensionQuote",
  description:
    "Prices a pension under any of the pension filing's programmes. Use it for typed input, or for other loadings than the product's. `quote` prices any product, a pension included.",
  type: PensionQuote,
  input: "PensionInput",
  inputDescription: "A pension to price: the life, the programme, the amount and the premiums.",
});

budgetQuery(PENSION, {
  name: "pensionForInstalment",
  description:
    "The quote for the largest pension, to the cent, that an instalment buys. The amount is in `pension`. Use it for typed input. `quote` takes a `budget` for any product.",
  type: PensionQuote,
  input: "PensionBudgetInput",
  inputDescription: "A pension to price, with a budget for each premium in place of the pension's amount.",
});

extraQuery(PENSION, PENSION_TARIFF, {
  name: "pensionTariff",
  description:
    "Net and gross premium rates for a pension of 1,000, by entry age and premium term. Use it for rates per mille, and `tariff` for a grid of the instalments that customers pay.",
  type: TariffType,
  input: "PensionTariffInput",
  inputDescription: "A pension programme, and the entry ages and premium terms to give rates for.",
});

extraQuery(PENSION, WAITING, {
  name: "pensionWaitingCoefficients",
  description:
    "The factors that turn an immediate pension's single premium into the premium of a later pension. Use it to reproduce the table in section 3.6 of the pension filing.",
  type: WaitingType,
  input: "WaitingCoefficientsInput",
  inputDescription: "The interest, the waiting periods and the premium terms to give coefficients for.",
});

extraQuery(PENSION, BONUS, {
  name: "pensionBonus",
  description:
    "Applies a bonus of extra investment income to a pension. Use it to find the increased pension, or the cash that is paid instead.",
  type: BonusType,
  input: "PensionBonusInput",
  inputDescription: "A pension, its reserve, and the bonus to apply.",
});
