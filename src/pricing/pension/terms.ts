import { z } from "zod";
import { AS_VIEWED, followsLife } from "../../actuarial/entry.js";
import { requireInterest } from "../../actuarial/interest.js";
import { decimal } from "../../base/input.js";
import { commonAges, frequencySchema, positive, rangeSchema, sortedList } from "../basis.js";
import { ageLimits } from "../inputs.js";
import { type ChosenLoadings, PREMIUM_MODES, requireLoadingWithin, requireOnlyLoadings } from "../loadings.js";
import type { ProductRules } from "../method.js";
import { about, withDescription } from "../shape.js";

const loadingRange = rangeSchema.refine(({ min, max }) => min.gte(0) && max.lt(1), "must lie from 0 to below 1.");

const factorSchema = z
  .strictObject({
    frequency: withDescription(frequencySchema, "The number of premium instalments a year."),
    factor: withDescription(positive, "The filed factor K_m: an instalment is the annual premium times this factor."),
    groupMinimum: withDescription(
      positive,
      "The lowest instalment factor that a group with a reduced loading may use.",
    ),
  })
  .refine((row) => row.groupMinimum.lte(row.factor), "groupMinimum is above factor.")
  .refine(
    (row) => row.factor.lte(1) && row.groupMinimum.times(row.frequency).gte(1),
    "K_m must lie from 1 / frequency to 1.",
  );

const shortTermSchema = z.strictObject({
  months: withDescription(z.int().min(1).max(12), "The longest period, in months, to which the factor applies."),
  factor: withDescription(positive, "The factor that multiplies the single premium."),
});

const termsSchema = z.strictObject({
  ...ageLimits,
  interest: withDescription(rangeSchema, "The range of annual interest rates that a quote may use, as fractions."),
  loading: withDescription(
    loadingRange,
    "The range allowed for an individual's `collection` loading, as fractions of the gross premium.",
  ),
  groupLoading: withDescription(
    loadingRange,
    "The range allowed for a group's `collection` loading, as fractions of the gross premium.",
  ),
  groupTableSwitch: withDescription(
    decimal,
    "The highest interest rate at which a group is priced on the group-3 tables. Higher rates use the group-5 tables.",
  ),
  instalmentFactors: withDescription(
    sortedList(
      about(factorSchema, {
        typeName: "PensionInstalmentFactor",
        typeHelp: "A premium frequency that a pension product allows, with its instalment factors.",
      }),
      (row) => row.frequency,
    ).refine((rows) => rows.length > 0, "needs at least one frequency."),
    "The premium frequencies allowed, each with its instalment factor.",
  ),
  shortTermFactors: withDescription(
    sortedList(
      about(shortTermSchema, {
        typeName: "ShortTermFactor",
        typeHelp: "The factor on a pension's single premium that is spread over some months.",
      }),
      (row) => row.months,
    ),
    "The factors on a single premium that is spread over some months.",
  ),
});
export type PensionTerms = z.output<typeof termsSchema>;

export function requirePensionLoadings(chosen: ChosenLoadings, group: boolean, terms: PensionTerms): void {
  const { min, max } = group ? terms.groupLoading : terms.loading;
  requireLoadingWithin(chosen, "collection", min, max);
  requireOnlyLoadings(chosen, ["collection", "policyFee"]);
}

const POPULATIONS = ["annuitant", "disabled", "group-3", "group-5"];

export const pensionRules: ProductRules<PensionTerms> = {
  method: "PENSION",
  description: "Life pensions on one or two lives, by the programmes of a Russian filing of pension tariffs.",
  defaultKey: "pension",
  terms: termsSchema,
  atInterest: (rate) => ({ interest: { min: rate, max: rate } }),
  roles: Object.fromEntries(
    POPULATIONS.flatMap((population) => ["male", "female"].map((sex) => [`${population}-${sex}`, "MORTALITY"])),
  ),
  check({ terms, loadings }) {
    requireInterest("interest.min", terms.interest.min);
    requireInterest("interest.max", terms.interest.max);
    for (const mode of PREMIUM_MODES)
      if (loadings) requirePensionLoadings({ values: loadings[mode], field: "loadings" }, false, terms);
  },
  ages(basis, cache) {
    // No table is read before the pension starts, so only one that follows the life has a lowest entry age.
    const held = Object.values(basis.tables).map((spec) => ({ spec, ...AS_VIEWED.ages(spec, cache) }));
    const { max } = commonAges(basis.terms, held);
    return { min: Math.max(basis.terms.minAge, ...held.map(({ spec, min }) => (followsLife(spec) ? min : 0))), max };
  },
};
