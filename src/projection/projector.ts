import { ACTIVE_THROUGHOUT, type Spell } from "../policy/standing.js";
import type { Assumptions } from "./assumptions.js";
import { benefitsPaid } from "./benefits.js";
import { ChainChances } from "./chain-chances.js";
import type { Chances } from "./chances.js";
import { expensesPaid, policiesInForce } from "./expenses.js";
import { cannotProject } from "./faults.js";
import { type Amounts, type Flows, noAmounts } from "./flows.js";
import type { Holding } from "./holding.js";
import { OneLifeChances, TwoLivesChances } from "./lives-chances.js";
import type { Model } from "./model.js";
import { Position } from "./position.js";
import { premiumsReceived } from "./premiums.js";
import type { Projection } from "./projection.js";
import { type TimeValues, timeValuesOf } from "./time-values.js";

/** With `keepsStates`, the chances can be asked for by state and duration. */
export function chancesOf(position: Position, keepsStates = false): Chances {
  const { moves } = position.model;
  if ("longest" in moves) return new ChainChances(position, moves, { keepsStates });
  return moves.later.length === 1 ? new OneLifeChances(position, moves) : new TwoLivesChances(position, moves);
}

/**
 * The one projection: first a policy's chances, and then each of its cash flows. It holds the assumptions alone, and
 * keeps nothing from one policy to the next. Its loops use + − × ÷ on doubles alone.
 */
export class Projector {
  constructor(
    readonly assumptions: Assumptions,
    readonly times: TimeValues = timeValuesOf(assumptions),
  ) {}

  /** Adds to `flows`, and returns the present values. The policy has run for `months`, and its last day is not past. */
  project(model: Model, holding: Holding, months: number, flows: Flows, spell: Spell = ACTIVE_THROUGHOUT): Amounts {
    const { steps, contract } = model;
    const { times, assumptions } = this;
    if (months >= steps.months && 12 * contract.years > steps.months && model.inForce.states[spell.state])
      throw cannotProject("monthsInForce", "The mortality table ends before the age that the policy has reached.");
    const values = noAmounts();
    if (months > steps.months) return values;

    const position = new Position(model, months, spell);
    times.reach(steps.months - months);
    flows.length = Math.max(flows.length, 1, steps.count - position.offset);
    const discount = times.discount.ofPolicy(months);
    const projection: Projection = {
      position,
      holding,
      instalmentsIn: contract.prices.byYear(holding),
      chances: chancesOf(position),
      assumptions,
      times,
      discount,
      flows,
    };
    policiesInForce(projection);
    expensesPaid(projection, values);
    premiumsReceived(projection, values);
    values.benefits = benefitsPaid(projection);
    return values;
  }
}
