import type { ColumnCache } from "../actuarial/column-cache.js";
import { ONE } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { badInput, isUnpriced } from "../base/refusal.js";
import { tableIn } from "../pricing/basis.js";
import type { Policy } from "../pricing/plan/policy.js";
import { policyOf } from "../pricing/plan/policy.js";
import { yearsRunning } from "../pricing/plan/reserves.js";
import { paysAnnuityIn } from "../pricing/plan/schedule.js";
import { lapseRates } from "../pricing/plan/tables.js";
import { LAPSE_ROLE } from "../pricing/plan/terms.js";
import type { Assumptions } from "./assumptions.js";
import { monthsInStep } from "./assumptions.js";
import type { Contract } from "./contract.js";
import type { States } from "./states.js";
import { inForceStates, statesOf } from "./states.js";
import { rateOver } from "./step-rates.js";
import type { Benefits } from "./timetable.js";
import { asNumber, benefitsOn, instalmentsDue, Steps } from "./timetable.js";
/** A contract on a set of assumptions, as arrays by step. Nothing in it depends on an amount or on the valuation date. */

export interface Model extends Benefits {
  contract: Contract;
  steps: Steps;
  paying: States;
  inForce: States;
  /** Of each life. With one life, the second is taken to be immortal and counts for nothing. */
  deathRates: readonly [Float64Array, Float64Array];
  /** The same in the first 12 months from the valuation date. */
  earlyDeathRates: readonly [Float64Array, Float64Array];
  lapseRates: Float64Array;
  /** At each step's end, part by part. */
  surrenderRates?: Float64Array;
  /** These two in instalments, and the next for one policy before inflation. */
  premiums: Float64Array;
  commissions: Float64Array;
  maintenance: Float64Array;
  acquisition: number;
  /** In instalments. */
  initialCommission: number;
}

const yearOfStep = (steps: Steps, step: number): number => Math.floor(steps.start(step) / 12);

/** Twelve steps in a row have the same rate, and its root is not cheap. */
function stepRates(steps: Steps, yearly: (year: number) => number, months: (step: number) => number): Float64Array {
  const rates = new Float64Array(steps.count);
  let last = { year: -1, months: 0, rate: 0 };
  for (let step = 0; step < steps.count; step++) {
    const [year, own] = [yearOfStep(steps, step), months(step)];
    if (year !== last.year || own !== last.months) last = { year, months: own, rate: rateOver(yearly(year), own) };
    rates[step] = last.rate;
  }
  return rates;
}

function deathRatesOf(
  { lives }: Policy,
  steps: Steps,
  { mortalityFactor = ONE, shock = {} }: Assumptions,
  extra: number,
  cache: ColumnCache,
): [Float64Array, Float64Array] {
  const factor = mortalityFactor.toNumber();
  const [first, second] = lives.map(({ spec, age }) => {
    const table = cache.table(spec);
    // The rate that closes a table stays 1.
    const yearly = (year: number): number =>
      age + year >= table.lastAge
        ? 1
        : Math.min(1, Math.min(1, table.q(age + year).toNumber() * factor) * (shock.mortality ?? 1) + extra);
    return stepRates(steps, yearly, (step) => steps.span(step));
  });
  return [first as Float64Array, second ?? new Float64Array(steps.count)];
}

/** Nobody lapses once premiums have stopped, on the day that the term ends, or with an annuity in payment. */
function lapseRatesOf(
  policy: Policy,
  steps: Steps,
  { tables, shock = {} }: Assumptions,
  cache: ColumnCache,
): Float64Array {
  const spec = tables[LAPSE_ROLE];
  if (!spec) return new Float64Array(steps.count);
  const rates = lapseRates(spec, at(policy.lives, 0).age, cache);
  const yearly = (year: number): number => {
    const rate = (rates[year] ?? at(rates, -1)).toNumber();
    return Math.min(1, Math.max(rate * (shock.lapse ?? 1), rate - (shock.mostLapseFall ?? 1)));
  };
  const paysAnnuity = range(0, steps.months / 12).map((year) => paysAnnuityIn(policy, year));
  return stepRates(steps, yearly, (step) => {
    const end = steps.start(step + 1);
    if (end === 12 * policy.term || end === steps.months || paysAnnuity[yearOfStep(steps, step + 1)]) return 0;
    return Math.min(end, 12 * policy.premiumTerm) - steps.start(step);
  });
}

function surrenderRatesOf(contract: Contract, steps: Steps, lapses: Float64Array): Float64Array | undefined {
  const { length } = contract.policy.parts;
  let rates: Float64Array | undefined;
  for (let step = 0; step < steps.count; step++) {
    const own = lapses[step] === 0 ? undefined : contract.surrenderRates(steps.start(step + 1));
    if (!own) continue;
    rates ??= new Float64Array(steps.count * length);
    rates.set(own, step * length);
  }
  return rates;
}

/** The set's tables take the place of the product's, role by role. */
function assumedPolicy({ input, basis, policy }: Contract, { tables }: Assumptions, cache: ColumnCache): Policy {
  const own = Object.entries(tables).filter(([role]) => Object.hasOwn(basis.tables, role));
  const misfit = own.find(([role, { content }]) => content.kind !== tableIn(basis, role).content.kind);
  if (misfit)
    throw badInput(
      "assumptions",
      `The role "${misfit[0]}" needs a table of kind ${tableIn(basis, misfit[0]).content.kind}.`,
    );
  if (own.length === 0) return policy;
  try {
    return policyOf(input, { ...basis, tables: { ...basis.tables, ...Object.fromEntries(own) } }, cache);
  } catch (error) {
    throw isUnpriced(error) ? badInput("assumptions", `The assumed tables do not reach it. ${error.message}`) : error;
  }
}

export function modelOf(contract: Contract, assumptions: Assumptions, phase: number, cache: ColumnCache): Model {
  const { commission = [], shock = {} } = assumptions;
  const { expenses = 1, commissions = 1, catastrophe } = shock;
  const policy = assumedPolicy(contract, assumptions, cache);
  const steps = new Steps(12 * yearsRunning(policy, cache), monthsInStep(assumptions), phase);
  const deathRates = deathRatesOf(policy, steps, assumptions, 0, cache);
  const lapses = lapseRatesOf(policy, steps, assumptions, cache);
  const shares = commission.map((share) => commissions * share.toNumber());
  const upkeep = expenses * asNumber(assumptions.maintenanceExpense);
  return {
    contract,
    steps,
    paying: statesOf(policy.basis.terms.premiumsWhile),
    inForce: inForceStates(policy),
    deathRates,
    earlyDeathRates: catastrophe ? deathRatesOf(policy, steps, assumptions, catastrophe, cache) : deathRates,
    lapseRates: lapses,
    surrenderRates: surrenderRatesOf(contract, steps, lapses),
    premiums: instalmentsDue(policy, steps, () => 1),
    commissions: instalmentsDue(policy, steps, (year) => shares[year] ?? shares.at(-1) ?? 0),
    maintenance: new Float64Array(steps.count).map((_, step) => (upkeep * steps.span(step)) / 12),
    acquisition: expenses * asNumber(assumptions.acquisitionExpense),
    initialCommission: commissions * asNumber(assumptions.initialCommission) * policy.frequency,
    ...benefitsOn(steps, contract, policy, cache),
  };
}
