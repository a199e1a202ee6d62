import { z } from "zod";
import { MAX_AGE, requireBetween } from "../base/checks.js";
import { type Decimal, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import { about, withDescription } from "./shape.js";

const loading = (description: string) => withDescription(decimal.default(ZERO), description);
/** It has no default, so a set that was stored without it keeps its hash. */
const furtherLoading = (description: string) => withDescription(decimal.optional(), description);

export const loadingsSchema = about(
  z.strictObject({
    acquisition: loading("The acquisition loading α: a fraction of the sum insured, charged once."),
    commission: loading("The commission loading α1: a fraction of the annual or single gross premium, charged once."),
    administration: loading("The administration loading β1: a fraction of the sum insured, for each year of cover."),
    premiumAdministration: loading(
      "The administration loading β2: a fraction of the sum insured, for each year of premiums.",
    ),
    collection: loading(
      "The collection loading γ: a fraction of every gross premium. The pension filing calls this loading f.",
    ),
    annuityPayment: loading("The annuity loading f: a fraction of every annuity payment."),
    policyFee: loading("The policy fee: an amount of money that is added to the annual or single premium."),
    premiumSumCommission: furtherLoading(
      "A commission on the sum of all the gross premiums, as a fraction, charged once at issue. For plans and standard contracts.",
    ),
    commissionByYear: withDescription(
      z.array(decimal).optional(),
      "The commission on the gross premiums of policy year 1, 2, …, as fractions, charged beside `collection`. The last entry carries on. For plans and standard contracts.",
    ),
    administrationAfterPremiums: furtherLoading(
      "A fraction of the sum insured, for each year of the term after premiums have ended, charged beside `administration`. For plans and standard contracts.",
    ),
    paidUpAdministration: furtherLoading(
      "A fraction of the reduced sum, for each year of the term once a policy is made paid-up. Left out, the fraction is `administration` plus `administrationAfterPremiums`. For plans and standard contracts.",
    ),
    initialExpense: furtherLoading(
      "An amount of money for each policy, spent once at issue. Unlike the policy fee, the expense is spread over the premiums and bears commission. For plans and standard contracts.",
    ),
    renewalExpense: furtherLoading(
      "An amount of money for each policy, spent at the start of every year of the term, the first included. Unlike the policy fee, the expense bears commission. For plans and standard contracts.",
    ),
  }),
  {
    typeName: "Loadings",
    typeHelp:
      "The expense loadings that turn a net premium into a gross premium. All but the policy fee and the two expenses for each policy are fractions: 0.03 for 3%.",
  },
);

/** The costs that a gross premium pays for, such as acquisition, commission, administration and the policy fee. */
export type Loadings = z.output<typeof loadingsSchema>;

/** The loadings that every set has. */
export const LOADING_NAMES = [
  "acquisition",
  "commission",
  "administration",
  "premiumAdministration",
  "collection",
  "annuityPayment",
  "policyFee",
] as const;
export type LoadingName = (typeof LOADING_NAMES)[number];

/** The single numbers that a set may leave out. */
export const FURTHER_LOADING_NAMES = [
  "premiumSumCommission",
  "administrationAfterPremiums",
  "paidUpAdministration",
  "initialExpense",
  "renewalExpense",
] as const;
export type FurtherLoadingName = (typeof FURTHER_LOADING_NAMES)[number];

export const isCharged = (loading: Decimal | undefined): loading is Decimal => !!loading && !loading.isZero();

/** The names of the further loadings that are above 0. */
export const furtherLoadingsIn = (loadings: Loadings): (FurtherLoadingName | "commissionByYear")[] => [
  ...FURTHER_LOADING_NAMES.filter((name) => isCharged(loadings[name])),
  ...(loadings.commissionByYear?.some(isCharged) ? (["commissionByYear"] as const) : []),
];

export const EXPENSES_PER_POLICY = ["initialExpense", "renewalExpense"] as const;

export const NO_LOADINGS: Loadings = loadingsSchema.parse({});

/**
 * The schema of a loading set, with the loadings under `single` and `instalment`. Use it with `parseInput` to make the
 * `loadings` of a `Basis`.
 */
export const loadingSetSchema = about(
  z.strictObject({
    single: withDescription(loadingsSchema, "The loadings for a single premium."),
    instalment: withDescription(loadingsSchema, "The loadings for annual or more frequent premiums."),
  }),
  {
    typeName: "LoadingBounds",
    typeHelp: "Loadings for a single premium and for regular premiums.",
  },
);

/** A product's loadings, as one group for a single premium and one for regular premiums. */
export type LoadingSet = z.output<typeof loadingSetSchema>;
export const PREMIUM_MODES = ["single", "instalment"] as const;
export type PremiumMode = (typeof PREMIUM_MODES)[number];

export const premiumMode = (premiumTerm: number): PremiumMode => (premiumTerm === 0 ? "single" : "instalment");

const MOST_COMMISSION = 10;
const MAXIMUM: Partial<Record<keyof Loadings, number>> = {
  commission: MOST_COMMISSION,
  policyFee: 1e12,
  initialExpense: 1e12,
  renewalExpense: 1e12,
};

/** The bounds that hold for any product. */
export function checkLoadings(field: string, loadings: Loadings): void {
  for (const name of [...LOADING_NAMES, ...FURTHER_LOADING_NAMES])
    requireBetween(`${field}.${name}`, loadings[name] ?? ZERO, 0, MAXIMUM[name] ?? 1);
  const { commissionByYear = [] } = loadings;
  if (commissionByYear.length > MAX_AGE + 1)
    throw badInput(`${field}.commissionByYear`, `${field}.commissionByYear may have ${MAX_AGE + 1} entries at most.`);
  for (const [index, rate] of commissionByYear.entries())
    requireBetween(`${field}.commissionByYear.${index}`, rate, 0, MOST_COMMISSION);
  if (loadings.collection.eq(1)) throw badInput(`${field}.collection`, `${field}.collection must be below 1.`);
}

export function checkLoadingSet(set: LoadingSet, prefix = ""): void {
  for (const mode of PREMIUM_MODES) checkLoadings(prefix + mode, set[mode]);
}

/** The loadings that a quote runs on, and the input to blame for them. */
export interface ChosenLoadings {
  values: Loadings;
  field: "loadings" | "customLoadings";
}

export function chooseLoadings(
  custom: Loadings | undefined,
  stored: LoadingSet | null,
  mode: PremiumMode,
): ChosenLoadings {
  if (!custom) return { values: stored?.[mode] ?? NO_LOADINGS, field: "loadings" };
  checkLoadings("customLoadings", custom);
  return { values: custom, field: "customLoadings" };
}

export function requireLoadingWithin(
  { values, field }: ChosenLoadings,
  name: LoadingName,
  min: Decimal,
  max: Decimal,
): void {
  const value = values[name];
  if (value.gte(min) && value.lte(max)) return;
  const allowed = min.eq(max) ? `${min}` : `from ${min} to ${max}`;
  throw badInput(
    field === "loadings" ? field : `${field}.${name}`,
    // A stored value may be confidential.
    `The loading ${name} must be ${allowed} here${field === "loadings" ? "" : `, not ${value}`}.`,
  );
}

/** `why` ends the sentence that names the loading. */
export function refuseLoading({ field }: ChosenLoadings, name: keyof Loadings | undefined, why: string): void {
  if (name) throw badInput(field === "loadings" ? field : `${field}.${name}`, `The loading ${name} ${why}`);
}

export function requireUnusedLoadings(chosen: ChosenLoadings, unused: readonly LoadingName[]): void {
  for (const name of unused) requireLoadingWithin(chosen, name, ZERO, ZERO);
}

export function requireNoFurtherLoadings(chosen: ChosenLoadings): void {
  refuseLoading(
    chosen,
    furtherLoadingsIn(chosen.values)[0],
    "has no place in this method's filed formulas. Leave it out.",
  );
}

/** For a method whose formulas have a place for the `used` loadings alone. */
export function requireOnlyLoadings(chosen: ChosenLoadings, used: readonly LoadingName[]): void {
  requireUnusedLoadings(
    chosen,
    LOADING_NAMES.filter((name) => !used.includes(name)),
  );
  requireNoFurtherLoadings(chosen);
}
