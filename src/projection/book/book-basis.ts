import { LRUCache } from "lru-cache";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { at } from "../../base/lists.js";
import type { Spell } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import { type Assumptions, monthsInStep } from "../assumptions.js";
import type { Contract } from "../contract.js";
import { cannotProject } from "../faults.js";
import { type Amounts, type Flows, noAmounts } from "../flows.js";
import type { Holding } from "../holding.js";
import { type Model, modelOf } from "../model.js";
import { Projector } from "../projector.js";
import type { AccountCourse } from "../savings/account-course.js";
import type { TimeValues } from "../time-values.js";
import type { TimeInForce } from "./time-in-force.js";

const STEPS_KEPT = 400_000;

/** One store of models for all of a valuation's bases, so that its memory does not grow with their number. */
export class Models {
  readonly known = new LRUCache<string, Model>({
    maxSize: STEPS_KEPT,
    sizeCalculation: ({ steps }) => steps.count + 50,
  });
  #bases = 0;

  constructor(readonly cache: ColumnCache) {}

  basis(assumptions: Assumptions, times: TimeValues): BookBasis {
    return new BookBasis(this.#bases++, new Projector(assumptions, times), this);
  }
}

/** Some policies of one contract that have run equally long. */
export interface Placed extends Holding {
  contract: Contract;
  time: TimeInForce;
}

/** Projects a book's policies on one set of assumptions, whose overrides have been applied. They come contract by contract. */
export class BookBasis {
  #last?: Model;

  constructor(
    private readonly number: number,
    readonly projector: Projector,
    private readonly models: Models,
  ) {}

  modelOf(contract: Contract): Model {
    if (this.#last?.contract === contract) return this.#last;
    const [{ known, cache }, key] = [this.models, contract.key && `${this.number} ${contract.key}`];
    const kept = key ? known.get(key) : undefined;
    this.#last = kept?.contract === contract ? kept : modelOf(contract, this.projector.assumptions, cache);
    if (key && kept !== this.#last) known.set(key, this.#last);
    return this.#last;
  }

  /** Days count as they do in the policy's reserve. Only a policy on lives in monthly steps counts them within calendar months. */
  #monthsApart({ policy, monthsBetweenDueDates }: Contract): number {
    return Math.min(policy.chain ? 12 : monthsInStep(this.projector.assumptions), monthsBetweenDueDates);
  }

  monthsRun(contract: Contract, time: TimeInForce): number {
    return time.countedOver(this.#monthsApart(contract));
  }

  spellOf(contract: Contract, time: TimeInForce): Spell {
    return time.spellAmong(contract.policy.states, this.#monthsApart(contract));
  }

  /** Undefined unless the policies have an account, are active and have not ended. */
  accountCourse({ contract, time }: Placed): AccountCourse | undefined {
    const months = this.monthsRun(contract, time);
    const isActive = months <= 12 * contract.years && this.spellOf(contract, time).state === ACTIVE;
    return isActive ? this.projector.accountCourse(this.modelOf(contract), months) : undefined;
  }

  /** As `project`, for some holdings with accounts, all of one contract and one time in force. */
  projectAccounts(alike: readonly Placed[], flows: Flows): Amounts[] {
    const { contract, time } = at(alike, 0);
    const months = this.monthsRun(contract, time);
    if (months > 12 * contract.years) return alike.map(noAmounts);
    return this.projector.projectAccounts(this.modelOf(contract), alike, months, flows, this.spellOf(contract, time));
  }

  /** Adds to `flows`, and returns the present values. */
  project(policies: Placed, flows: Flows): Amounts {
    const { contract, time } = policies;
    const months = this.monthsRun(contract, time);
    if (months > 12 * contract.years) return noAmounts();
    const [model, spell] = [this.modelOf(contract), this.spellOf(contract, time)];
    if ("longest" in model.moves) requireStateSince(time, model.moves.longest, spell);
    return this.projector.project(model, policies, months, flows, spell);
  }
}

/** The tables of a valuation may tell durations apart where the product's own do not. */
export function requireStateSince({ stateCells }: TimeInForce, longest: readonly number[], { state }: Spell): void {
  if (state === ACTIVE || stateCells?.since || longest[state] === 0) return;
  throw cannotProject(
    "stateSince",
    "The rates depend on the time in the policy's state, so the row needs a stateSince.",
  );
}
