import type { ColumnCache } from "../actuarial/column-cache.js";
import type { TableSpec } from "../actuarial/view.js";
import type { Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { ACTIVE, type StateSet } from "../policy/states.js";
import { canLapseIn, lapsingStates } from "../policy/surrender.js";
import { lapseRates, lapsesOfYear } from "../pricing/plan/lapses.js";
import { LAPSE_ROLE } from "../pricing/plan/terms.js";
import { type Assumptions, PAID_UP_LAPSE_ROLE } from "./assumptions.js";
import type { SurrenderValue } from "./cash-values.js";
import type { Contract } from "./contract.js";
import { rateOver } from "./step-rates.js";
import type { Steps } from "./steps.js";

/** Which of a contract's policies lapse at the end of each step, and what they are paid. */
export interface StepLapses {
  rates: Float64Array;
  /** The steps before premiums stop. */
  premiumSteps: number;
  /** The states that lapse while premiums are due, and afterwards. */
  whilePaying: StateSet;
  afterwards: StateSet;
  /** At each step's end. Undefined where no lapse is paid anything. */
  surrenderValues: (SurrenderValue | undefined)[];
}

export const statesLapsingIn = ({ premiumSteps, whilePaying, afterwards }: StepLapses, step: number): StateSet =>
  step < premiumSteps ? whilePaying : afterwards;

/** Makes the function that gives a table's rate for one step. */
function stepRates(
  spec: TableSpec | undefined,
  age: number,
  steps: Steps,
  { shock = {} }: Assumptions,
  cache: ColumnCache,
): (step: number) => number {
  if (!spec) return () => 0;
  const yearlyIn = (steps.length === 1 ? lapseRates : lapsesOfYear)(spec, age, cache);
  let last: { yearly: Decimal; rate: number } | undefined;
  return (step) => {
    const yearly = yearlyIn(step);
    if (last?.yearly !== yearly) {
      const usual = yearly.toNumber();
      const shocked = Math.min(1, Math.max(usual * (shock.lapse ?? 1), usual - (shock.mostLapseFall ?? 1)));
      last = { yearly, rate: rateOver(shocked, steps.length) };
    }
    return last.rate;
  };
}

/** Nobody lapses on the day that the term ends, or with an annuity in payment, or for nothing once premiums have stopped. */
export function lapsesOf(contract: Contract, steps: Steps, assumptions: Assumptions, cache: ColumnCache): StepLapses {
  const { policy } = contract;
  const { tables } = assumptions;
  const ratesOn = (spec: TableSpec | undefined): ((step: number) => number) =>
    stepRates(spec, at(policy.lives, 0).age, steps, assumptions, cache);
  const [paying, paidUp] = [ratesOn(tables[LAPSE_ROLE]), ratesOn(tables[PAID_UP_LAPSE_ROLE] ?? tables[LAPSE_ROLE])];
  const premiumSteps = contract.paidUp ? 0 : steps.at(12 * policy.premiumTerm);
  const canLapse = range(0, steps.months / 12).map((year) => canLapseIn(policy, year));

  const rates = new Float64Array(steps.count);
  const surrenderValues: StepLapses["surrenderValues"] = [];
  for (let step = 0; step < steps.count - 1; step++) {
    const [rate, end] = [(step < premiumSteps ? paying : paidUp)(step), steps.start(step + 1)];
    if (rate === 0 || end === 12 * policy.term || !canLapse[Math.floor(end / 12)]) continue;
    const value = contract.cashValues.at(end);
    if (value || step < premiumSteps) rates[step] = rate;
    if (value) surrenderValues[step] = value;
  }
  const afterwards = policy.states.map((_, state) => state === ACTIVE);
  return { rates, premiumSteps, whilePaying: lapsingStates(policy), afterwards, surrenderValues };
}
