import { z } from "zod";
import { requireInterest } from "../../actuarial/interest.js";
import type { Decimal } from "../../base/decimal.js";
import { ONE } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { badInput } from "../../base/refusal.js";
import {
  ageSchema,
  agesOn,
  commonAges,
  frequencySchema,
  isWithin,
  positive,
  rangeSchema,
  sortedList,
} from "../basis.js";
import { ageLimits, SEXES, type Sex } from "../inputs.js";
import {
  type ChosenLoadings,
  checkLoadingSet,
  loadingSetSchema,
  PREMIUM_MODES,
  type PremiumMode,
  requireLoadingWithin,
  requireNoFurtherLoadings,
  requireOnlyLoadings,
} from "../loadings.js";
import type { ProductRules } from "../method.js";
import { type RiderRule, USUAL_SHARE } from "../rider-limits.js";
import { about, choice, withDescription } from "../shape.js";
import { type Phrase, phrase } from "../wording/phrase.js";
import { ENGLISH } from "../wording/wording.js";

export const riskInput = choice(
  "AccidentRisk",
  {
    DEATH: ["Death", "Death by accident."],
    DISABILITY_1: [
      "Disability I",
      "Disability by accident, of group I: the gravest of the three Russian disability groups.",
    ],
    DISABILITY_2: [
      "Disability II",
      "Disability by accident, of group II: the middle one of the three Russian disability groups.",
    ],
    DISABILITY_3: [
      "Disability III",
      "Disability by accident, of group III: the mildest of the three Russian disability groups.",
    ],
    INJURY: ["Injury", "Injury by accident."],
  },
  "The risk that an accident rider covers.",
);
export type AccidentRisk = z.output<typeof riskInput>;

const factorSchema = z.strictObject({
  frequency: withDescription(frequencySchema, "The number of premium instalments a year."),
  factor: withDescription(positive, "The filed factor k: an instalment is the annual premium × k / `frequency`."),
});
const riderSchema = z.strictObject({
  risk: withDescription(riskInput, "The accident risk that the rider covers."),
  rate: withDescription(
    positive.refine((rate) => rate.lte(1000), "is per mille: 1000 at most."),
    "The rider's yearly net rate, per 1,000 of sum insured.",
  ),
  maxShare: withDescription(
    positive.optional(),
    "The rider's largest sum, as a multiple of the main sum insured. Left out, the multiple is 1.",
  ),
});

const termsSchema = z.strictObject({
  ...ageLimits,
  interestRates: withDescription(
    sortedList(decimal, (rate) => rate).refine((rates) => rates.length > 0, "needs at least one rate."),
    "The annual interest rates that a quote may use, as fractions.",
  ),
  instalmentFactors: withDescription(
    sortedList(
      about(factorSchema, {
        typeName: "InstalmentFactor",
        typeHelp: "A premium frequency that a whole-life product allows, with its filed factor.",
      }),
      (row) => row.frequency,
    ).refine((rows) => rows.length > 0, "needs at least one frequency."),
    "The premium frequencies allowed, each with its filed factor.",
  ),
  riskFactors: about(
    sortedList(
      rangeSchema.refine(({ min }) => min.gt(0), "must be above 0."),
      (row) => row.min,
    ),
    {
      help: "The ranges in which a risk factor other than 1 may lie.",
    },
  ),
  riders: about(
    sortedList(
      about(riderSchema, {
        typeName: "Rider",
        typeHelp: "An accident rider that a whole-life product offers, with its rate.",
      }),
      (row) => row.risk,
    ),
    { help: "The accident riders on offer." },
  ),
  riderEndAge: withDescription(ageSchema, "The age at which accident riders and their premiums end."),
  minimumLoadings: withDescription(loadingSetSchema, "The smallest loadings that a quote may use."),
  maximumLoadings: withDescription(loadingSetSchema, "The largest loadings that a quote may use."),
});
export type WholeLifeTerms = z.output<typeof termsSchema>;

export const wholeLifeRole = (sex: Sex): string => (sex === "MALE" ? "male" : "female");

const BOUNDED = ["acquisition", "commission", "administration", "premiumAdministration", "collection"] as const;

export function requireFiledLoadings(chosen: ChosenLoadings, mode: PremiumMode, terms: WholeLifeTerms): void {
  for (const name of BOUNDED)
    requireLoadingWithin(chosen, name, terms.minimumLoadings[mode][name], terms.maximumLoadings[mode][name]);
  // A stored set may carry the filing's f, though no cover here pays an annuity.
  requireNoFurtherLoadings(chosen);
  if (chosen.field === "customLoadings") requireOnlyLoadings(chosen, [...BOUNDED, "policyFee"]);
}

export function requireFiledInterest(rate: Decimal, { interestRates }: WholeLifeTerms): void {
  if (interestRates.some((allowed) => allowed.eq(rate))) return;
  requireInterest("interest", rate);
  throw badInput("interest", `This product allows interest of ${interestRates.join(", ")}, not ${rate}.`);
}

export const accidentRule = (risk: AccidentRisk | undefined, { riders }: WholeLifeTerms): RiderRule => ({
  maxShare: riders.find((rider) => rider.risk === risk)?.maxShare ?? USUAL_SHARE,
});

export const riskFactorsInWords = ({ riskFactors }: WholeLifeTerms): Phrase | string =>
  riskFactors.reduce<Phrase | string>(
    (others, { min, max }) => phrase("{others}, or from {min} to {max}", { others, min, max }),
    "1",
  );

export const isRiskFactor = (factor: Decimal, { riskFactors }: WholeLifeTerms): boolean =>
  factor.eq(ONE) || riskFactors.some((allowed) => isWithin(factor, allowed));

export function requireRiskFactor(field: string, factor: Decimal, terms: WholeLifeTerms): void {
  if (!isRiskFactor(factor, terms))
    throw badInput(field, `${field} must be ${ENGLISH.say(riskFactorsInWords(terms))}, not ${factor}.`);
}

export const wholeLifeRules: ProductRules<WholeLifeTerms> = {
  method: "WHOLE_LIFE",
  description: "Whole-life insurance with accident riders, by the filed tariff method of the product Vitality.",
  defaultKey: "vitality",
  terms: termsSchema,
  atInterest: (rate) => ({ interestRates: [rate] }),
  roles: { male: "MORTALITY", female: "MORTALITY" },
  check({ terms, loadings }) {
    for (const rate of terms.interestRates) requireInterest("interestRates", rate);
    checkLoadingSet(terms.minimumLoadings, "minimumLoadings.");
    checkLoadingSet(terms.maximumLoadings, "maximumLoadings.");
    for (const bounds of [terms.minimumLoadings, terms.maximumLoadings])
      for (const mode of PREMIUM_MODES) requireNoFurtherLoadings({ values: bounds[mode], field: "loadings" });
    if (terms.instalmentFactors.some(({ frequency, factor }) => frequency === 1 && !factor.eq(1))) {
      throw badInput("instalmentFactors", "The factor of frequency 1 must be 1: the rates are annual.");
    }
    for (const mode of PREMIUM_MODES)
      if (loadings) requireFiledLoadings({ values: loadings[mode], field: "loadings" }, mode, terms);
  },
  ages: (basis, cache) =>
    commonAges(
      basis.terms,
      SEXES.map((sex) => agesOn(basis, wholeLifeRole(sex), cache)),
    ),
};
