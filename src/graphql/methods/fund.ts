import type { FundRow } from "../../pricing/fund/columns.js";
import { FUND, FUND_COLUMNS, FUND_TARIFF } from "../../pricing/fund/method.js";
import type { FundTariff } from "../../pricing/fund/quote.js";
import { builder } from "../builder.js";
import { computed, resultFields } from "../fields.js";
import { extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { type Traced, tracedFields } from "../subjects/quotes/quotes.js";

const PENSION = {
  annualPension: "The yearly pension that the contributions buy, unrounded. The pension is paid monthly in arrears.",
};

const FundQuote = quoteType(
  FUND,
  "The pension that a member's monthly contribution buys from a fund, by Henrotte's method.",
  (t) => resultFields(t, { computed: PENSION }),
);

const TariffRow = builder.objectRef<FundTariff["rows"][number]>("FundTariffRow").implement({
  description: "The pension that a fund's contribution buys at one entry age.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The member's age when contributions start." }),
    ...computed(t, PENSION),
  }),
});

const TariffType = builder.objectRef<Traced<FundTariff>>("FundTariff").implement({
  description: "The pensions that a fund's contribution buys, by entry age.",
  fields: (t) => ({
    rows: t.field({
      type: [TariffRow],
      description: "One row for each entry age, in ascending order.",
      resolve: ({ result }) => result.rows,
    }),
    ...tracedFields(t),
  }),
});

const ColumnsRow = builder.objectRef<FundRow>("FundColumnsRow").implement({
  description:
    "The intermediate columns of Henrotte's method for a pension fund, at one age x. Annuities are monthly in arrears. At the retirement age, every figure about invalidity is 0.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The member's age x." }),
    ...computed(t, {
      qx: "The probability q of dying within the year.",
      invalidityRate: "The probability i that an active member becomes invalid within the year.",
      active: "The number of active members λ at this age.",
      newInvalids: "The number J of the year's new invalids who live to the year's end: λ · i · (1 − q/2).",
      activeDx: "The commutation column D′ of active members: λ · v^x.",
      activeNx: "The sum of `activeDx` from this age to the retirement age.",
      activeNxAfter: "The sum of `activeDx` from the next age to the retirement age, which Henrotte prints as N′.",
      contributionAnnuity:
        "The present value α of contributions of 1 a year, paid while the member is active and until retirement.",
      lifeAnnuity: "The present value a⁽¹²⁾ of a life annuity of 1 a year, paid monthly in arrears.",
      midYearAnnuity: "The present value of a life annuity of 1 a year at age x + ½, paid monthly in arrears.",
      invalidCx:
        "The commutation column C′ of the year's new invalidity pensions: v^(x+½) · `newInvalids` · `midYearAnnuity`.",
      invalidMx: "The commutation column M′: the sum of `invalidCx` from this age on.",
      invalidRx: "The commutation column R′: the sum of `invalidMx` from this age on.",
      invalidityValue:
        "The present value φ, for an active member, of an invalidity pension of 1 a year: `invalidMx` / `activeDx`.",
    }),
  }),
});

const ColumnsType = builder.objectRef<Traced<FundRow[]>>("FundColumns").implement({
  description: "The intermediate columns of Henrotte's method for a pension fund.",
  fields: (t) => ({
    rows: t.expose("result", { type: [ColumnsRow], description: "One row for each age, up to the retirement age." }),
    ...tracedFields(t),
  }),
});

quoteQuery(FUND, {
  name: "fundQuote",
  description:
    "The pension that a monthly contribution buys from a fund, by Henrotte's method. Use it for typed input, or for other loadings than the product's. `quote` prices any product, a fund included.",
  type: FundQuote,
  input: "FundInput",
  inputDescription: "A fund member's age, contribution and kind of pension.",
});

extraQuery(FUND, FUND_TARIFF, {
  name: "fundTariff",
  description:
    "The pension that a monthly contribution buys from a fund, at each entry age. Use it for typed input, or for other loadings than the product's. `tariff` gives a grid for any product.",
  type: TariffType,
  input: "FundTariffInput",
  inputDescription: "A fund's contribution and kind of pension, and the entry ages to price.",
});

extraQuery(FUND, FUND_COLUMNS, {
  name: "fundColumns",
  description:
    "The intermediate columns of Henrotte's method for a pension fund. Use it to check a fund's price by hand, or against Henrotte's printed tables.",
  type: ColumnsType,
  input: "FundColumnsInput",
  inputDescription: "The fund product and the rate of interest to compute the columns on.",
});
