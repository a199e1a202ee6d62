import { z } from "zod";
import { requireBetween } from "../base/checks.js";
import { type Decimal, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import { about } from "./shape.js";

const loading = (help: string) => about(decimal.default(ZERO), { help });

export const loadingsSchema = about(
  z.strictObject({
    acquisition: loading("α: a share of the sum insured, charged once."),
    commission: loading("α1: a share of the annual or single premium, charged once."),
    administration: loading("β1: a share of the sum insured, for each year of cover."),
    premiumAdministration: loading("β2: a share of the sum insured, for each year of premiums."),
    collection: loading("γ: a share of every premium. The pension filing calls it f."),
    annuityPayment: loading("f: a share of every annuity payment."),
    policyFee: loading("Money that is added to the annual or single premium."),
  }),
  { typeName: "Loadings", typeHelp: "Fractions, not percentages." },
);
export type Loadings = z.output<typeof loadingsSchema>;
export type LoadingName = keyof Loadings;
export const LOADING_NAMES: readonly LoadingName[] = loadingsSchema.keyof().options;
export const NO_LOADINGS: Loadings = loadingsSchema.parse({});

export const loadingSetSchema = about(z.strictObject({ single: loadingsSchema, instalment: loadingsSchema }), {
  typeName: "LoadingBounds",
});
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
