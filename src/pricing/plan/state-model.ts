import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AUTOMATIC } from "../../actuarial/entry.js";
import { ratedRates } from "../../actuarial/line-steps.js";
import type { TableSpec } from "../../actuarial/view.js";
import { ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { badInput, notPriceable } from "../../base/refusal.js";
import { type Chain, type Move, yearsOfLife } from "../../policy/policy.js";
import { ACTIVE_KEY, DEAD_KEY, type StateSet, statesOfLives, statesWhile } from "../../policy/states.js";
import { type Basis, tableIn } from "../basis.js";
import { choicesOf, type PlanInput, roleOfLife } from "./input.js";
import type { PlanLife } from "./lives.js";
import { rateReader } from "./rate-reader.js";
import { DEFAULT_STEPS, hasStates, livingStates, modelWith, roleOfTransition } from "./states.js";
import type { PlanCover, PlanTerms, PlanTransition } from "./terms.js";

/** The states of one policy of a plan, and the rates at which its life moves between them. */

export interface StateModel {
  states: readonly string[];
  chain: Chain | undefined;
  /** The states in which premiums are due, and the states that bear the administration loading. */
  paying: StateSet;
  inForce: StateSet;
  statesOf(cover: PlanCover): StateSet;
}

/** Monthly probabilities and forces become yearly rates one table at a time, which is right only for independent rates. */
export const isYearlyProbability = ({ content: { measure } }: TableSpec): boolean =>
  measure === "RATE" || measure === "SURVIVORS";

export const notYearlyWords = (role: string): string =>
  `The table in the role "${role}" holds monthly probabilities or forces, and DEPENDENT rates must be yearly probabilities. Leave transitionRates out, so that the moves compete as forces.`;

type MoveRates = Pick<Move, "role" | "byMonth" | "monthly" | "selectMonths" | "rate">;

/** A move out of `active` goes by the policy's own years. Any other move goes by the time in the state that it leaves. */
function ratesOf(
  { from, to }: PlanTransition,
  role: string,
  spec: TableSpec,
  life: PlanLife,
  cache: ColumnCache,
): MoveRates {
  const reader = rateReader(spec, life.cohort, cache);
  const rated = to === DEAD_KEY && life.spec.view?.rating ? ratedRates(life.spec.view.rating) : undefined;
  return {
    role,
    byMonth: spec.content.durationUnit === "MONTH",
    monthly: spec.content.measure === "MONTHLY_RATE",
    selectMonths: from === ACTIVE_KEY ? 0 : reader.selectMonths,
    rate(month, entered) {
      const since = from === ACTIVE_KEY ? 0 : entered;
      const [entryAge, age] = [life.age + Math.floor(since / 12), life.age + Math.floor(month / 12)];
      const rate = reader.rate(entryAge, age, month - since);
      if (rate) return rated ? rated(rate, age) : rate;
      const where =
        reader.selectMonths > 0 ? `in month ${month - since + 1} after entry at age ${entryAge}` : `at age ${age}`;
      throw notPriceable("age", `The table in the role "${role}" has no rate ${where}.`);
    },
  };
}

function chainOf(
  input: PlanInput,
  { keys, transitions }: ReturnType<typeof modelWith>,
  life: PlanLife,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): Chain {
  const { terms, tables } = basis;
  const choices = choicesOf(terms, input);
  const tabled = transitions.map((transition) => {
    const role = roleOfTransition(transition, choices, (each) => Object.hasOwn(tables, each));
    return { transition, role, spec: tableIn(basis, role) };
  });
  const closing = tabled.filter(
    ({ transition, spec }) => transition.to === DEAD_KEY && spec.content.kind === "MORTALITY",
  );
  const years = Math.max(
    yearsOfLife(life),
    ...closing.map(({ spec }) => AUTOMATIC.nearest(spec, life.age, cache).lastAge + 1 - life.age),
  );
  const mortality: MoveRates = {
    role: roleOfLife(terms, input),
    byMonth: false,
    monthly: false,
    selectMonths: 0,
    rate: (month) => life.table.q(life.age + Math.floor(month / 12)),
  };

  const dependent = terms.transitionRates === "DEPENDENT";
  const notYearly =
    dependent && [{ role: mortality.role, spec: life.spec }, ...tabled].find(({ spec }) => !isYearlyProbability(spec));
  if (notYearly) throw badInput("tables", notYearlyWords(notYearly.role));

  const living = livingStates(terms);
  const moves = keys.map((key, from): Move[] => {
    if (!living.includes(key)) return [];
    const own = tabled
      .filter(({ transition }) => transition.from === key)
      .map(({ transition, role, spec }) => ({
        from,
        to: keys.indexOf(transition.to),
        ...ratesOf(transition, role, spec, life, cache),
      }));
    const dead = keys.length - 1;
    const death = own.find(({ to }) => to === dead) ?? { from, to: dead, ...mortality };
    // A table of transitions does not close, so the last year of the longest table of mortality ends every life.
    const rate: Move["rate"] = (month, entered) => (month >= 12 * (years - 1) ? ONE : death.rate(month, entered));
    return [{ ...death, rate }, ...own.filter(({ to }) => to !== dead)];
  });
  return {
    stepsPerYear: terms.stepsPerYear ?? DEFAULT_STEPS,
    dependent,
    adjusted: life.table !== life.standard,
    moves,
    years,
  };
}

/** `covers` are the compulsory covers and the chosen riders. */
export function stateModelOf(
  input: PlanInput,
  covers: readonly PlanCover[],
  lives: readonly PlanLife[],
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): StateModel {
  const { terms } = basis;
  if (!hasStates(terms)) {
    const paying = statesWhile(terms.premiumsWhile, lives.length);
    const statesOf = (cover: PlanCover): StateSet => statesWhile(cover.lives, lives.length);
    return { states: statesOfLives(lives.length), chain: undefined, paying, inForce: paying, statesOf };
  }
  const model = modelWith(terms, covers);
  const setOf = (keys: readonly string[] = livingStates(terms)): StateSet =>
    model.keys.map((key) => keys.includes(key));
  return {
    states: model.keys,
    chain: chainOf(input, model, at(lives, 0), basis, cache),
    paying: setOf(terms.premiumStates ?? [ACTIVE_KEY]),
    inForce: setOf(),
    statesOf: (cover) => setOf(cover.states),
  };
}
