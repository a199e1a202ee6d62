import { z } from "zod";
import { requireBetween } from "../base/checks.js";
import { type Decimal, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import { about, withDescription } from "./shape.js";

const loading = (description: string) => withDescription(decimal.default(ZERO), description);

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
  }),
  {
    typeName: "Loadings",
    typeHelp:
      "The expense loadings that turn a net premium into a gross premium. All but the policy fee are fractions: 0.03 for 3%.",
  },
);
export type Loadings = z.output<typeof loadingsSchema>;
export type LoadingName = keyof Loadings;
export const LOADING_NAMES: readonly LoadingName[] = loadingsSchema.keyof().options;
export const NO_LOADINGS: Loadings = loadingsSchema.parse({});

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
export type LoadingSet = z.output<typeof loadingSetSchema>;
export const PREMIUM_MODES = ["single", "instalment"] as const;
export type PremiumMode = (typeof PREMIUM_MODES)[number];

export const premiumMode = (premiumTerm: number): PremiumMode => (premiumTerm === 0 ? "single" : "instalment");

const MAXIMUM: Partial<Record<LoadingName, number>> = { commission: 10, policyFee: 1e12 };

/** The bounds that hold for any product. */
export function checkLoadings(field: string, loadings: Loadings): void {
  for (const name of LOADING_NAMES) requireBetween(`${field}.${name}`, loadings[name], 0, MAXIMUM[name] ?? 1);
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

/** For a method whose formulas have a place for the `used` loadings alone. */
export function requireOnlyLoadings(chosen: ChosenLoadings, used: readonly LoadingName[]): void {
  for (const name of LOADING_NAMES) if (!used.includes(name)) requireLoadingWithin(chosen, name, ZERO, ZERO);
}
