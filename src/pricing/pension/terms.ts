import { z } from "zod";
import { requireInterest } from "../../actuarial/interest.js";
import { decimal } from "../../base/input.js";
import {
  ageSchema,
  commonAges,
  frequencySchema,
  type ProductRules,
  positive,
  rangeSchema,
  sortedList,
} from "../basis.js";
import { type ChosenLoadings, PREMIUM_MODES, requireLoadingWithin, requireOnlyLoadings } from "../loadings.js";

const loadingRange = rangeSchema.refine(({ min, max }) => min.gte(0) && max.lt(1), "must lie from 0 to below 1.");

const termsSchema = z.strictObject({
  minAge: ageSchema,
  maxAge: ageSchema,
  interest: rangeSchema,
  loading: loadingRange,
  groupLoading: loadingRange,
  groupTableSwitch: decimal,
  instalmentFactors: sortedList(
    z
      .strictObject({ frequency: frequencySchema, factor: positive, groupMinimum: positive })
      .refine((row) => row.groupMinimum.lte(row.factor), "groupMinimum is above factor.")
      .refine(
        (row) => row.factor.lte(1) && row.groupMinimum.times(row.frequency).gte(1),
        "K_m must lie from 1 / frequency to 1.",
      ),
    (row) => row.frequency,
  ).refine((rows) => rows.length > 0, "needs at least one frequency."),
  shortTermFactors: sortedList(
    z.strictObject({ months: z.int().min(1).max(12), factor: positive }),
    (row) => row.months,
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
  terms: termsSchema,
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
    // No table is read before the pension starts, so only its end limits the entry age.
    const { max } = commonAges(
      basis.terms,
      Object.values(basis.tables).map((spec) => cache.table(spec)),
    );
    return { min: basis.terms.minAge, max };
  },
};
