import type { LifeTable } from "../actuarial/life-table.js";
import { asNumber } from "../base/as-number.js";
import { ONE } from "../base/decimal.js";
import { at } from "../base/lists.js";
import type { Policy } from "../policy/policy.js";
import { type Assumptions, monthsInStep } from "./assumptions.js";
import { rateOver } from "./step-rates.js";
import { Steps } from "./steps.js";
import { ratesInDoubles } from "./values/lives-step.js";

/** A policy's moves between its states on a set of assumptions, in doubles. Some shocks differ in the first 12 months. */
export interface EarlyAndLater<T> {
  /** For the first 12 months from the valuation date. It is the same object as `later` unless a shock differs. */
  early: T;
  later: T;
}

/** Each life's rate of death in each step. */
export type DeathRates = EarlyAndLater<readonly Float64Array[]>;

const known = new WeakMap<Assumptions, WeakMap<LifeTable, Float64Array>[]>();

/** The rate of each step from a table's first age on, for at least that many years. */
function ratesByStep(table: LifeTable, years: number, early: boolean, assumptions: Assumptions): Float64Array {
  const ofSet = known.get(assumptions) ?? [new WeakMap(), new WeakMap()];
  known.set(assumptions, ofSet);
  const [tables, length] = [at(ofSet, Number(early)), monthsInStep(assumptions)];
  const kept = tables.get(table);
  if (kept && kept.length * length >= 12 * years) return kept;

  const { mortalityFactor = ONE, shock = {} } = assumptions;
  const [usual, factor] = [ratesInDoubles(table), asNumber(mortalityFactor)];
  const extra = (early && shock.catastrophe) || 0;
  // The rate that closes a table stays 1.
  const yearly = (index: number): number =>
    index >= usual.length - 1
      ? 1
      : Math.min(1, Math.min(1, (usual[index] as number) * factor) * (shock.mortality ?? 1) + extra);
  const rates = new Steps(12 * Math.max(years, usual.length), length).byYear((index) =>
    rateOver(yearly(index), length),
  );
  tables.set(table, rates);
  return rates;
}

/** Lives of all ages on one table share its rates. */
export function deathRatesOf({ lives }: Policy, steps: Steps, assumptions: Assumptions): DeathRates {
  const ratesOf = (early: boolean): Float64Array[] =>
    lives.map(({ table, age }) => {
      const first = steps.at(12 * (age - table.minAge));
      const all = ratesByStep(table, age - table.minAge + steps.months / 12, early, assumptions);
      return all.subarray(first, first + steps.count);
    });
  const later = ratesOf(false);
  return { later, early: assumptions.shock?.catastrophe ? ratesOf(true) : later };
}
