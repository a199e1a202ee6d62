import { z } from "zod";
import { requireBetween } from "../base/checks.js";
import { type Decimal, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { badInput } from "../base/refusal.js";

const loading = decimal.default(ZERO);

export const loadingsSchema = z.strictObject({
  acquisition: loading,
  commission: loading,
  administration: loading,
  premiumAdministration: loading,
  collection: loading,
  annuityPayment: loading,
  policyFee: loading,
});
export type Loadings = z.output<typeof loadingsSchema>;
export type LoadingName = keyof Loadings;
export const LOADING_NAMES: readonly LoadingName[] = loadingsSchema.keyof().options;
export const NO_LOADINGS: Loadings = loadingsSchema.parse({});

export const loadingSetSchema = z.strictObject({ single: loadingsSchema, instalment: loadingsSchema });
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
    `The loading ${name} must be ${allowed} here, not ${value}.`,
  );
}

/** For a method whose formulas have a place for the `used` loadings alone. */
export function requireOnlyLoadings(chosen: ChosenLoadings, used: readonly LoadingName[]): void {
  for (const name of LOADING_NAMES) if (!used.includes(name)) requireLoadingWithin(chosen, name, ZERO, ZERO);
}
