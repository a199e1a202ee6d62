import type { Tariff } from "../../pricing/tariff.js";
import { builder } from "../builder.js";
import { roundArgument, roundedGrid, rounding } from "../fields.js";
import { type Traced, tracedFields } from "./quotes.js";

export const TariffType = builder.objectRef<Traced<Tariff>>("Tariff").implement({
  description:
    "Single or annual rates per mille, indexed [age][term]. Where no rate exists the cell is null, and a notice says why.",
  fields: (t) => {
    const grid = (name: "netRates" | "grossRates") =>
      t.field({
        type: t.listRef(t.listRef("Decimal", { nullable: true })),
        args: roundArgument(t),
        resolve: ({ result }, { round }, { call }) => roundedGrid(call, result[name], round),
      });
    return {
      ages: t.intList({ resolve: ({ result }) => result.ages }),
      terms: t.intList({ resolve: ({ result }) => result.terms }),
      netRates: grid("netRates"),
      grossRates: grid("grossRates"),
      maxLoadingShares: t.field({
        type: ["Decimal"],
        nullable: { list: false, items: true },
        description: "For each term, the largest (gross − net) / gross over the ages, as filed with the supervisor.",
        args: roundArgument(t),
        resolve: ({ result }, { round }, { call }) =>
          result.maxLoadingShares.map((share) => rounding(call, round)(share)),
      }),
      maxCommissionShares: t.field({
        type: ["Decimal"],
        nullable: { list: true, items: true },
        description:
          "For each term, the largest commission share over the ages. Null unless `commissionRates` were given.",
        args: roundArgument(t),
        resolve: ({ result }, { round }, { call }) =>
          result.maxCommissionShares?.map((share) => rounding(call, round)(share)),
      }),
      ...tracedFields(t),
    };
  },
});
