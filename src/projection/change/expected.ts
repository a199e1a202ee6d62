import { range } from "../../base/lists.js";
import { coversOf } from "../../policy/policy.js";
import type { Spell } from "../../policy/standing.js";
import { annuityDue } from "../../policy/stream.js";
import { ChainChances } from "../chain-chances.js";
import type { Chances, Outcome } from "../chances.js";
import { statesLapsingIn } from "../lapses.js";
import type { Model } from "../model.js";
import { Position } from "../position.js";
import { chancesOf } from "../projector.js";

/** Where a policy is expected to stand at a later moment. The chances add up to 1. */
export interface Outlook {
  outcomes: Outcome[];
  lapsed: number;
}

/** The living states of a policy on lives, at that share of a step and before the step's lapses. */
function livingAt(position: Position, chances: Chances, step: number, share: number, until: number): Outcome[] {
  const { spell, model } = position;
  const { states } = model.contract.policy;
  return range(0, states.length - 2).map((state) => {
    const only = annuityDue(
      states.map((_, own) => own === state),
      0,
      1,
    );
    return {
      spell: state === spell.state ? spell : { state, entered: until },
      chance: chances.holds(only, step, share),
    };
  });
}

/** A step that is partly past has had that share of its deaths, moves and lapses, as it has in a valuation on that day. */
function outlookAt(position: Position, until: number): Outlook {
  const { model, spell, first } = position;
  const { steps, moves, lapses, contract } = model;
  const dead = contract.policy.states.length - 1;
  if (until <= Math.max(0, position.months) || spell.state === dead)
    return { outcomes: [{ spell, chance: 1 }], lapsed: 0 };

  const step = steps.before(until);
  const share = until / steps.length - step;
  const chain = "longest" in moves ? new ChainChances(position, moves, { until }) : undefined;
  const chances = chain ?? chancesOf(position);
  const living = chain
    ? chain.outcomes().filter((outcome) => outcome.spell.state !== dead)
    : livingAt(position, chances, step, share, until);

  let lapsed = range(first, step - 1).reduce((total, own) => total + chances.lapses(own), 0);
  const died = living.reduce((rest, { chance }) => rest - chance, 1 - lapsed);
  const rate = position.shareOfRest(step, share) * position.lapseRate(step);
  for (const outcome of living.filter((own) => statesLapsingIn(lapses, step)[own.spell.state])) {
    lapsed += outcome.chance * rate;
    outcome.chance *= 1 - rate;
  }
  const outcomes = [...living, { spell: { state: dead, entered: until }, chance: died }];
  return { outcomes: outcomes.filter(({ chance }) => chance > 0), lapsed };
}

/** For a policy that stands in `spell` after `from` months. It has not outrun its model after `until`. */
export function expectedAt(model: Model, spell: Spell, from: number, until: number): Outlook {
  // Whether a guarantee is paid depends on the state when it begins, so deaths before and after that day are kept apart.
  const starts = coversOf(model.contract.policy).flatMap(({ guarantee, start }) => (guarantee > 0 ? 12 * start : []));
  const pause = Math.min(until, ...starts.filter((month) => month > Math.max(0, from)));
  const early = outlookAt(new Position(model, from, spell), pause);
  if (pause === until) return early;
  const whole: Outlook = { outcomes: [], lapsed: early.lapsed };
  for (const { spell: own, chance } of early.outcomes) {
    const { outcomes, lapsed } = expectedAt(model, own, pause, until);
    whole.outcomes.push(...outcomes.map((later) => ({ spell: later.spell, chance: chance * later.chance })));
    whole.lapsed += chance * lapsed;
  }
  return whole;
}
