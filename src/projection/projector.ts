import { at } from "../base/lists.js";
import { ACTIVE_THROUGHOUT, type Spell } from "../policy/standing.js";
import type { Assumptions } from "./assumptions.js";
import { benefitsPaid } from "./benefits.js";
import { ChainChances } from "./chain-chances.js";
import type { Chances } from "./chances.js";
import { cannotProject } from "./faults.js";
import { type Amounts, Flows, noAmounts } from "./flows.js";
import type { Holding } from "./holding.js";
import { OneLifeChances, TwoLivesChances } from "./lives-chances.js";
import type { Model } from "./model.js";
import { Position } from "./position.js";
import { premiumsAndExpenses } from "./premiums.js";
import type { Projection } from "./projection.js";
import { AccountCourse } from "./savings/account-course.js";
import { accountFlows } from "./savings/account-flows.js";
import { dividendsPaid } from "./savings/dividend-flows.js";
import { type TimeValues, timeValuesOf } from "./time-values.js";

/** With `keepsStates`, the chances can be asked for by state and duration. */
export function chancesOf(position: Position, keepsStates = false): Chances {
  const { moves } = position.model;
  if ("longest" in moves) return new ChainChances(position, moves, { keepsStates });
  return moves.later.length === 1 ? new OneLifeChances(position, moves) : new TwoLivesChances(position, moves);
}

const ONE_POLICY: Holding = { count: 1, scale: 1, instalments: 1, amounts: [1] };
const NO_FLOWS = new Flows(undefined, 0);

/**
 * The one projection: first a policy's chances and any balance that rolls forward, and then each of its cash flows. It
 * keeps only the last course of an account, which never changes once it is made. Its loops use + − × ÷ on doubles alone.
 */
export class Projector {
  #course?: AccountCourse;

  constructor(
    readonly assumptions: Assumptions,
    readonly times: TimeValues = timeValuesOf(assumptions),
  ) {}

  #projection(model: Model, holding: Holding, months: number, flows: Flows, spell: Spell): Projection {
    const { times, assumptions } = this;
    const position = new Position(model, months, spell);
    times.reach(model.steps.months - months);
    return {
      position,
      holding,
      instalmentsIn: model.contract.prices.byYear(holding),
      chances: chancesOf(position),
      assumptions,
      times,
      discount: times.discount.ofPolicy(months),
      flows,
    };
  }

  /** Of an active policy that has run for `months`, and whose last day is not past. Undefined where it has no account. */
  accountCourse(model: Model, months: number): AccountCourse | undefined {
    const account = model.contract.account(model.steps.months / 12);
    if (!account) return undefined;
    const known = this.#course?.unit.position;
    if (known?.model !== model || known.months !== months)
      this.#course = new AccountCourse(
        this.#projection(model, ONE_POLICY, months, NO_FLOWS, ACTIVE_THROUGHOUT),
        account,
      );
    return this.#course;
  }

  /** Makes room in `flows` for a policy, or says that the policy has nothing to come. */
  #opens({ steps, contract, inForce }: Model, months: number, flows: Flows, spell: Spell): boolean {
    const isLive = inForce.states[spell.state];
    if (months >= steps.months && 12 * contract.years > steps.months && isLive)
      throw cannotProject("monthsInForce", "The mortality table ends before the age that the policy has reached.");
    if (months > steps.months || (!isLive && (contract.policy.account || contract.dividends))) return false;
    flows.length = Math.max(flows.length, 1, steps.count - steps.at(months));
    return true;
  }

  /** As `project`, for several holdings with accounts that have run equally long. */
  projectAccounts(model: Model, holdings: readonly Holding[], months: number, flows: Flows, spell: Spell): Amounts[] {
    const course = this.#opens(model, months, flows, spell) && this.accountCourse(model, months);
    return course ? accountFlows(course, holdings, flows) : holdings.map(noAmounts);
  }

  /** Adds to `flows`, and returns the present values. The policy has run for `months`, and its last day is not past. */
  project(model: Model, holding: Holding, months: number, flows: Flows, spell: Spell = ACTIVE_THROUGHOUT): Amounts {
    const { contract } = model;
    if (contract.policy.account) return at(this.projectAccounts(model, [holding], months, flows, spell), 0);
    if (!this.#opens(model, months, flows, spell)) return noAmounts();
    const projection = this.#projection(model, holding, months, flows, spell);
    const values = premiumsAndExpenses(projection);
    values.benefits = benefitsPaid(projection, model, model.lapses.surrenders);
    if (contract.dividends) values.benefits += dividendsPaid(projection, contract.dividends.run(holding, months));
    return values;
  }
}
