import type { Tariff } from "../../../pricing/tariff.js";
import { builder } from "../../builder.js";
import { roundArgument, roundedGrid, rounding } from "../../fields.js";
import { type Traced, tracedFields } from "../quotes/quotes.js";

export const TariffType = builder.objectRef<Traced<Tariff>>("Tariff").implement({
  description:
    "A grid of single or annual premium rates per mille, by entry age and term. Where no rate exists the cell is null, and a notice says why.",
  fields: (t) => {
    const grid = (name: "netRates" | "grossRates", description: string) =>
      t.field({
        type: t.listRef(t.listRef("Decimal", { nullable: true })),
        description,
        args: roundArgument(t),
        resolve: ({ result }, { round }, { call }) => roundedGrid(call, result[name], round),
      });
    return {
      ages: t.intList({
        description: "The entry age of each row of the grid.",
        resolve: ({ result }) => result.ages,
      }),
      terms: t.intList({
        description: "The term in years of each column of the grid, as the input's `terms` or `premiumTerms` gave it.",
        resolve: ({ result }) => result.terms,
      }),
      netRates: grid(
        "netRates",
        "The net single or annual premiums per 1,000 of benefit, indexed [age][term]. A cell with no rate is null.",
      ),
      grossRates: grid(
        "grossRates",
        "The gross single or annual premiums per 1,000 of benefit, with no policy fee, indexed [age][term]. A cell with no rate is null.",
      ),
      maxLoadingShares: t.field({
        type: ["Decimal"],
        nullable: { list: false, items: true },
        description:
          "For each term, the largest share of loadings in the gross premium over the ages, (gross − net) / gross. Null for a term with no rates.",
        args: roundArgument(t),
        resolve: ({ result }, { round }, { call }) =>
          result.maxLoadingShares.map((share) => rounding(call, round)(share)),
      }),
      maxCommissionShares: t.field({
        type: ["Decimal"],
        nullable: { list: true, items: true },
        description:
          "For each term, the largest share of commission in the premiums' present value over the ages. Null unless the input has `commissionRates`.",
        args: roundArgument(t),
        resolve: ({ result }, { round }, { call }) =>
          result.maxCommissionShares?.map((share) => rounding(call, round)(share)),
      }),
      ...tracedFields(t),
    };
  },
});
