import type { z } from "zod";
import { asNumber } from "../../base/as-number.js";
import { isUnpriced } from "../../base/refusal.js";
import { longestDurations, yearsIn } from "../../policy/policy.js";
import type { Standing } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import type { PlanPolicy } from "../../pricing/plan/policy.js";
import { policyOnBasis, type ReserveBasis } from "../../pricing/plan/reserve.js";
import { replacesTable } from "../../pricing/plan/tables.js";
import { CURVE_ROLE, LAPSE_ROLE } from "../../pricing/plan/terms.js";
import { Reserves } from "../../pricing/reserving/reserves.js";
import { choice } from "../../pricing/shape.js";
import type { Contract } from "../contract.js";
import { cannotProject } from "../faults.js";
import { perPolicy } from "../holding.js";
import { balanceOf } from "../savings/account-model.js";
import { AccountReserves } from "../savings/account-reserves.js";
import { type AdditionsValue, additionsValueOn } from "../savings/dividends.js";
import { type RatesByValuer, ratesByValuer } from "../values/rates-by-valuer.js";
import { type Placed, requireStateSince } from "./book-basis.js";
import type { BookProduct } from "./rows.js";
import { dividendsOf, isInForce } from "./surrenders.js";

/** A book's statutory reserves: the quotes' own formulas, on values that come from doubles. */

export const reserveFloor = choice(
  "ReserveFloor",
  {
    NONE: ["None", "A policy's reserve counts as it is, even where it is negative."],
    ZERO: ["Zero", "A policy's negative reserve counts as 0."],
    SURRENDER_VALUE: ["Surrender value", "A policy's reserve is at least its surrender value, and so at least 0."],
  },
  "The least that each policy's reserve counts for in a book's total.",
);

export interface BookReserveBasis extends ReserveBasis {
  name: string;
  floor: z.output<typeof reserveFloor>;
}

/** Whether a plan's reserve reads a table in that role. Any plan can be reserved on a curve, or with lapses. */
export const readsRole = (plan: Pick<BookProduct, "terms" | "tables" | "loadings">, role: string): boolean =>
  role === CURVE_ROLE || role === LAPSE_ROLE || replacesTable(plan, role);

/** The reserves of one contract's policies on one basis. */
export class ContractReserves {
  readonly #valued: PlanPolicy;
  readonly #accounts: AccountReserves | undefined;
  readonly #additions: AdditionsValue;
  readonly #ratesBy: RatesByValuer;

  constructor(
    private readonly contract: Contract,
    private readonly basis: BookReserveBasis,
  ) {
    const { input, policy, valuers } = contract;
    const tables = Object.entries(basis.tables).filter(([role]) => readsRole(contract.basis, role));
    const own = { method: basis.method, interest: basis.interest, tables: Object.fromEntries(tables) };
    this.#valued = this.#explained(() => policyOnBasis(input, own, policy, valuers.cache));
    this.#ratesBy = ratesByValuer(policy, this.#valued);
    this.#additions = additionsValueOn(this.#valued, this.#ratesBy, valuers);
    this.#accounts = this.#explained(
      () => policy.account && new AccountReserves(contract, policy.account, this.#valued),
    );
  }

  /** A refusal of the basis is about the plan, and so may go into the log. Any other may quote an age. */
  #explained<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      const isAboutPlan = error.field === "basis.method" || error.field === "tables" || !/\d/.test(error.message);
      const cause = isAboutPlan ? error.message : "Its tables do not reach all of the policy's ages and years.";
      throw cannotProject("reserves", `The reserve "${this.basis.name}" cannot be worked out. ${cause}`);
    }
  }

  #standingOf({ contract, time }: Placed): Standing {
    const { year, fraction } = time.momentOver(contract.monthsBetweenDueDates);
    const spell = time.spellAmong(contract.policy.states, contract.monthsBetweenDueDates);
    if (this.#valued.chain) requireStateSince(time, longestDurations(this.#valued), spell);
    if (year >= yearsIn(this.#valued, spell.state) && year < contract.years)
      throw cannotProject(
        "reserves",
        `The mortality table of the reserve "${this.basis.name}" ends before the age that the policy has reached.`,
      );
    return { year, fraction, state: spell.state, entered: spell.entered, settled: false };
  }

  #ofOne(policies: Placed): number {
    const [{ paidUp, policy, valuers, monthsBetweenDueDates }, standing] = [this.contract, this.#standingOf(policies)];
    if (this.#accounts) {
      const months = policies.time.countedOver(monthsBetweenDueDates);
      return standing.state === ACTIVE ? this.#accounts.of(policies, balanceOf(policies, months), months) : 0;
    }
    // With no premium after the first year there is nothing to modify, so the net premium reserve stands.
    const isUnmodified = this.basis.method === "FULL_PRELIMINARY_TERM" && policy.premiumTerm < 2;
    const method = isUnmodified ? "NET" : this.basis.method;
    return this.#explained(() =>
      valuers.settled((valuer, of) => {
        const amounts = policies.amounts.map((total) => of(perPolicy(policies, total)));
        const reserves = new Reserves(this.#ratesBy(valuer), amounts);
        return asNumber(paidUp ? reserves.paidUp(standing, method === "GROSS") : reserves.at(standing, method));
      }),
    );
  }

  /** Each policy is first raised to the floor. `surrenderValue` is that of all these policies. */
  of(policies: Placed, surrenderValue: number): number {
    if (!isInForce(this.contract, policies.time)) return 0;
    const { floor } = this.basis;
    const ofOne = this.#ofOne(policies) + this.#explained(() => dividendsOf(policies, this.#additions));
    const reserve = policies.scale * ofOne;
    return floor === "NONE" ? reserve : Math.max(reserve, floor === "ZERO" ? 0 : surrenderValue);
  }
}
