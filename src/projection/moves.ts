import { ONE } from "../base/decimal.js";
import type { Policy } from "../policy/policy.js";
import type { Assumptions } from "./assumptions.js";
import { rateOver } from "./step-rates.js";
import type { Steps } from "./steps.js";

/** A policy's moves between its states on a set of assumptions, in doubles. Some shocks differ in the first 12 months. */
export interface EarlyAndLater<T> {
  /** For the first 12 months from the valuation date. It is the same object as `later` unless a shock differs. */
  early: T;
  later: T;
}

/** Each life's rate of death in each step. */
export type DeathRates = EarlyAndLater<readonly Float64Array[]>;

export function deathRatesOf({ lives }: Policy, steps: Steps, assumptions: Assumptions): DeathRates {
  const { mortalityFactor = ONE, shock = {} } = assumptions;
  const factor = mortalityFactor.toNumber();
  const ratesWith = (extra: number): Float64Array[] =>
    lives.map(({ table, age }) => {
      // The rate that closes a table stays 1.
      const yearly = (year: number): number =>
        age + year >= table.lastAge
          ? 1
          : Math.min(1, Math.min(1, table.q(age + year).toNumber() * factor) * (shock.mortality ?? 1) + extra);
      return steps.byYear((year) => rateOver(yearly(year), steps.length));
    });
  const later = ratesWith(0);
  return { later, early: shock.catastrophe ? ratesWith(shock.catastrophe) : later };
}
