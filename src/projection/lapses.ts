import type { ColumnCache } from "../actuarial/column-cache.js";
import { asNumber } from "../base/as-number.js";
import { at } from "../base/lists.js";
import { ACTIVE, type StateSet } from "../policy/states.js";
import { canLapseIn, lapsingStates } from "../policy/surrender.js";
import { lapseRates, lapsesOfYear } from "../pricing/plan/lapses.js";
import { LAPSE_ROLE } from "../pricing/plan/terms.js";
import { type Assumptions, monthsInStep, PAID_UP_LAPSE_ROLE } from "./assumptions.js";
import type { StepSurrenders } from "./cash-values.js";
import type { Contract } from "./contract.js";
import { rateOver } from "./step-rates.js";
import type { Steps } from "./steps.js";

/** Which of a contract's policies lapse at the end of each step, and what they are paid. */
export interface StepLapses {
  rates: readonly number[];
  /** The steps before premiums stop. */
  premiumSteps: number;
  /** The states that lapse while premiums are due, and afterwards. */
  whilePaying: StateSet;
  afterwards: StateSet;
  /** Undefined where no lapse is paid anything. */
  surrenders: StepSurrenders | undefined;
}

export const statesLapsingIn = ({ premiumSteps, whilePaying, afterwards }: StepLapses, step: number): StateSet =>
  step < premiumSteps ? whilePaying : afterwards;

type RateOfStep = (step: number) => number;

const NO_LAPSES: RateOfStep = () => 0;
const known = new WeakMap<Assumptions, Map<string, RateOfStep>>();

/** The rates of the table in that role. The contracts of one entry age share them. */
function stepRates(role: string, age: number, assumptions: Assumptions, cache: ColumnCache): RateOfStep | undefined {
  const { tables, shock = {} } = assumptions;
  const spec = tables[role];
  if (!spec) return undefined;
  const ofSet = known.get(assumptions) ?? new Map<string, RateOfStep>();
  let rateOf = ofSet.get(role + age);
  if (!rateOf) {
    const [rates, length]: [number[], number] = [[], monthsInStep(assumptions)];
    const yearlyIn = (length === 1 ? lapseRates : lapsesOfYear)(spec, age, cache);
    rateOf = (step) => {
      while (rates.length <= step) {
        const usual = asNumber(yearlyIn(rates.length));
        const shocked = Math.min(1, Math.max(usual * (shock.lapse ?? 1), usual - (shock.mostLapseFall ?? 1)));
        rates.push(rateOver(shocked, length));
      }
      return rates[step] as number;
    };
    known.set(assumptions, ofSet.set(role + age, rateOf));
  }
  return rateOf;
}

/** Nobody lapses on the day that the term ends, or with an annuity in payment, or for nothing once premiums have stopped. */
export function lapsesOf(contract: Contract, steps: Steps, assumptions: Assumptions, cache: ColumnCache): StepLapses {
  const { policy } = contract;
  const { age } = at(policy.lives, 0);
  const paying = stepRates(LAPSE_ROLE, age, assumptions, cache) ?? NO_LAPSES;
  const paidUp = stepRates(PAID_UP_LAPSE_ROLE, age, assumptions, cache) ?? paying;
  const premiumSteps = contract.paidUp ? 0 : steps.at(12 * policy.premiumTerm);
  const afterwards = policy.states.map((_, state) => state === ACTIVE);
  const lapsing = { premiumSteps, whilePaying: lapsingStates(policy), afterwards };
  if (policy.account) {
    // A monthly step's lapses leave in its middle, so the last month has them too.
    const rateIn = (step: number): number =>
      steps.length > 1 && step === steps.count - 1 ? 0 : (step < premiumSteps ? paying : paidUp)(step);
    return { rates: Array.from({ length: steps.count }, (_, step) => rateIn(step)), surrenders: undefined, ...lapsing };
  }
  const surrenders = paidUp === NO_LAPSES ? undefined : contract.cashValues.atStepEnds(steps);

  const rates = new Array<number>(steps.count).fill(0);
  const lastStep = Math.min(steps.count - 1, surrenders ? steps.count : premiumSteps);
  let canLapse = canLapseIn(policy, 0);
  for (let step = 0; step < lastStep; step++) {
    const end = steps.start(step + 1);
    if (end % 12 === 0) canLapse = canLapseIn(policy, end / 12);
    if (!canLapse || end === 12 * policy.term) continue;
    if (step < premiumSteps) rates[step] = paying(step);
    else if (surrenders?.isPaid(step)) rates[step] = paidUp(step);
  }
  return { rates, surrenders, ...lapsing };
}
