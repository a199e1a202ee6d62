import { commutedAnnuity } from "../../actuarial/annuity.js";
import type { Commutation } from "../../actuarial/commutation.js";
import { commutedInsurance } from "../../actuarial/insurance.js";
import { required, requireUnused, requireWhole } from "../../base/checks.js";
import { type Decimal, ONE } from "../../base/decimal.js";
import type { Real } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { grossRate, requireFrequencyFits } from "../equivalence.js";
import {
  chooseLoadings,
  type LoadingSet,
  type Loadings,
  NO_LOADINGS,
  type PremiumMode,
  requireUnusedLoadings,
} from "../loadings.js";
import type { ContractKind, Design } from "./input.js";

/** A contract for a sum of 1. `term` is its years of cover, or a deferred annuity's deferral. */
export interface Contract<N extends Real<N> = Decimal> {
  design: Design;
  columns: Commutation<N>;
  age: number;
  term: number;
  premiumTerm: number;
}

const paysOnDeath = (kind: ContractKind): boolean => kind !== "PURE_ENDOWMENT" && kind !== "DEFERRED_ANNUITY";
export const paysAtMaturity = (kind: ContractKind): boolean => kind === "ENDOWMENT" || kind === "PURE_ENDOWMENT";

export function checkDesign({ kind, atDeath, frequency, annuityFrequency, premiumTerm }: Design): void {
  requireWhole("frequency", frequency, 1, 100_000);
  if (premiumTerm !== undefined) requireFrequencyFits(premiumTerm, frequency);
  if (atDeath && !paysOnDeath(kind)) throw badInput("atDeath", `${kind} pays nothing on death. Leave atDeath out.`);
  if (kind !== "DEFERRED_ANNUITY") requireUnused("annuityFrequency", annuityFrequency, kind);
  else requireWhole("annuityFrequency", annuityFrequency ?? 1, 1, 100_000);
}

export function contractLoadings(
  { kind, customLoadings }: Design,
  stored: LoadingSet | null,
  mode: PremiumMode,
): Loadings {
  const chosen = chooseLoadings(customLoadings, stored, mode);
  if (customLoadings && kind !== "DEFERRED_ANNUITY") requireUnusedLoadings(chosen, ["annuityPayment"]);
  if (customLoadings && mode === "single") requireUnusedLoadings(chosen, ["premiumAdministration"]);
  return chosen.values;
}

export function contractOf<N extends Real<N>>(
  design: Design,
  columns: Commutation<N>,
  age: number,
  given: number | undefined,
  premiumTerm = design.premiumTerm,
): Contract<N> {
  const { kind } = design;
  columns.table.requireAge("age", age);
  const yearsLeft = columns.table.lastAge + 1 - age;
  // A rating that ends the table early shortens no contract.
  const longest = columns.table.reach + 1 - age;
  if (kind === "WHOLE_LIFE") requireUnused("term", given, kind);
  const term = kind === "WHOLE_LIFE" ? yearsLeft : required("term", given, kind);
  // Somebody must live to draw a benefit that is paid on survival alone.
  requireWhole(
    "term",
    term,
    kind === "DEFERRED_ANNUITY" ? 0 : 1,
    paysOnDeath(kind) ? longest : yearsLeft - 1,
    "the years left in the table",
  );
  if (premiumTerm !== undefined)
    requireWhole("premiumTerm", premiumTerm, 0, kind === "WHOLE_LIFE" ? longest : term, "premiums end with the cover");
  requireFrequencyFits(premiumTerm ?? term, design.frequency);
  return { design, columns, age, term, premiumTerm: premiumTerm ?? term };
}

// The values below are times D at the age reached after `year`, and count `years` from then: by default, all.

export function deathBenefits<N extends Real<N>>(
  { design, columns, age, term }: Contract<N>,
  year: number,
  years = term - year,
): N {
  return paysOnDeath(design.kind)
    ? commutedInsurance(columns, age + year, { term: years, atDeath: design.atDeath })
    : columns.numbers.zero;
}

export function annuityBenefits<N extends Real<N>>(
  { design, columns, age, term }: Contract<N>,
  year: number,
  years?: number,
): N {
  const deferral = Math.max(0, term - year);
  if (design.kind !== "DEFERRED_ANNUITY" || (years !== undefined && years <= deferral)) return columns.numbers.zero;
  return commutedAnnuity(columns, age + year, {
    deferral,
    term: years && years - deferral,
    frequency: design.annuityFrequency,
  });
}

export function benefits<N extends Real<N>>(contract: Contract<N>, year: number): N {
  const { design, columns, age, term } = contract;
  if (design.kind === "DEFERRED_ANNUITY") return annuityBenefits(contract, year);
  const onDeath = deathBenefits(contract, year);
  return paysAtMaturity(design.kind) ? onDeath.plus(columns.D(age + term)) : onDeath;
}

/** Of 1 a year, or of a single premium of 1. */
export function premiums<N extends Real<N>>(
  { design, columns, age, premiumTerm }: Contract<N>,
  year: number,
  years = premiumTerm,
): N {
  if (premiumTerm === 0) return year === 0 ? columns.D(age) : columns.numbers.zero;
  return commutedAnnuity(columns, age + year, {
    term: Math.max(0, Math.min(years, premiumTerm - year)),
    frequency: design.frequency,
  });
}

export function coverYears<N extends Real<N>>({ columns, age, term }: Contract<N>, year: number): N {
  return commutedAnnuity(columns, age + year, { term: Math.max(0, term - year) });
}

/** What multiplies the benefits to pay for the cost of paying an annuity. */
export const payoutFactor = ({ design }: Pick<Contract, "design">, loadings: Loadings): Decimal =>
  design.kind === "DEFERRED_ANNUITY" ? ONE.plus(loadings.annuityPayment) : ONE;

/** The single or annual rates for a sum of 1. */
export function contractRates<N extends Real<N>>(contract: Contract<N>, loadings: Loadings): { net: N; gross: N } {
  const paid = premiums(contract, 0);
  const net = benefits(contract, 0).div(paid);
  return { net, gross: loadings === NO_LOADINGS ? net : loaded(contract, net, paid, loadings) };
}

function loaded<N extends Real<N>>(contract: Contract<N>, net: N, paid: N, loadings: Loadings): N {
  const D = contract.columns.D(contract.age);
  const values = {
    net: net.times(payoutFactor(contract, loadings)),
    paying: contract.premiumTerm === 0 ? null : paid.div(D),
    inForce: coverYears(contract, 0).div(D),
  };
  return grossRate(values, loadings, contract.columns.numbers);
}
