import { z } from "zod";
import { requireInterest } from "../../actuarial/interest.js";
import type { Decimal } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { badInput } from "../../base/refusal.js";
import {
  ageSchema,
  commonAges,
  frequencySchema,
  isWithin,
  type ProductRules,
  positive,
  rangeSchema,
  SEXES,
  type Sex,
  sortedList,
  tableIn,
} from "../basis.js";
import {
  type ChosenLoadings,
  checkLoadingSet,
  loadingSetSchema,
  PREMIUM_MODES,
  type PremiumMode,
  requireLoadingWithin,
  requireOnlyLoadings,
} from "../loadings.js";

export const ACCIDENT_RISKS = ["DEATH", "DISABILITY_1", "DISABILITY_2", "DISABILITY_3", "INJURY"] as const;
export type AccidentRisk = (typeof ACCIDENT_RISKS)[number];

const termsSchema = z.strictObject({
  minAge: ageSchema,
  maxAge: ageSchema,
  interestRates: sortedList(decimal, (rate) => rate).refine((rates) => rates.length > 0, "needs at least one rate."),
  instalmentFactors: sortedList(
    z.strictObject({ frequency: frequencySchema, factor: positive }),
    (row) => row.frequency,
  ).refine((rows) => rows.length > 0, "needs at least one frequency."),
  riskFactors: sortedList(
    rangeSchema.refine(({ min }) => min.gt(0), "must be above 0."),
    (row) => row.min,
  ),
  riders: sortedList(
    z.strictObject({
      risk: z.enum(ACCIDENT_RISKS),
      rate: positive.refine((rate) => rate.lte(1000), "is per mille: 1000 at most."),
    }),
    (row) => row.risk,
  ),
  riderEndAge: ageSchema,
  minimumLoadings: loadingSetSchema,
  maximumLoadings: loadingSetSchema,
});
export type WholeLifeTerms = z.output<typeof termsSchema>;

export const wholeLifeRole = (sex: Sex): string => (sex === "MALE" ? "male" : "female");

const BOUNDED = ["acquisition", "commission", "administration", "premiumAdministration", "collection"] as const;

export function requireFiledLoadings(chosen: ChosenLoadings, mode: PremiumMode, terms: WholeLifeTerms): void {
  for (const name of BOUNDED)
    requireLoadingWithin(chosen, name, terms.minimumLoadings[mode][name], terms.maximumLoadings[mode][name]);
  // A stored set may carry the filing's f, though no cover here pays an annuity.
  if (chosen.field === "customLoadings") requireOnlyLoadings(chosen, [...BOUNDED, "policyFee"]);
}

export function requireFiledInterest(rate: Decimal, { interestRates }: WholeLifeTerms): void {
  if (interestRates.some((allowed) => allowed.eq(rate))) return;
  requireInterest("interest", rate);
  throw badInput("interest", `This product allows interest of ${interestRates.join(", ")}, not ${rate}.`);
}

export function requireRiskFactor(field: string, factor: Decimal, { riskFactors }: WholeLifeTerms): void {
  if (factor.eq(1) || riskFactors.some((allowed) => isWithin(factor, allowed))) return;
  const allowed = ["1", ...riskFactors.map(({ min, max }) => `from ${min} to ${max}`)].join(", or ");
  throw badInput(field, `${field} must be ${allowed}, not ${factor}.`);
}

export const wholeLifeRules: ProductRules<WholeLifeTerms> = {
  terms: termsSchema,
  roles: { male: "MORTALITY", female: "MORTALITY" },
  check({ terms, loadings }) {
    for (const rate of terms.interestRates) requireInterest("interestRates", rate);
    checkLoadingSet(terms.minimumLoadings, "minimumLoadings.");
    checkLoadingSet(terms.maximumLoadings, "maximumLoadings.");
    if (terms.instalmentFactors.some(({ frequency, factor }) => frequency === 1 && !factor.eq(1))) {
      throw badInput("instalmentFactors", "The factor of frequency 1 must be 1: the rates are annual.");
    }
    for (const mode of PREMIUM_MODES)
      if (loadings) requireFiledLoadings({ values: loadings[mode], field: "loadings" }, mode, terms);
  },
  ages: (basis, cache) =>
    commonAges(
      basis.terms,
      SEXES.map((sex) => cache.table(tableIn(basis, wholeLifeRole(sex)))),
    ),
};
