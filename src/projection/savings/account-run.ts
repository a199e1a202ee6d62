import { SAME_MOMENT } from "../../policy/standing.js";
import { type AccountYear, type Ledger, rollForward } from "../../pricing/savings/account.js";
import { DOUBLES } from "../doubles.js";
import { type Holding, perPolicy } from "../holding.js";
import type { MonthlyGrowth } from "../returns.js";
import { type AccountModel, balanceOf } from "./account-model.js";
import type { Slices } from "./slices.js";

/** One policy's account from the valuation date on, in the policy's own currency. */
export class AccountRun implements Ledger<number> {
  readonly model: AccountModel;
  /** The slice at whose start the account cannot pay its charges, or else the number of slices. */
  end = 0;
  /** By slice: the account at its start once any charges are taken, and what 1 grows to over what is left of the slice. */
  readonly opening: Float64Array;
  growths: Float64Array;
  /** By the account's step, the account with that step's premium. Kept only with `keepsFunds`. */
  readonly funds: Float64Array | undefined;
  /** On the valuation date. */
  readonly balance: number;
  /** By the account's step, the size of the DEATH covers. */
  readonly covers: Float64Array;
  private readonly premiums: Float64Array;
  private readonly instalment: number;
  private readonly inStep: number;

  constructor(
    readonly slices: Slices,
    holding: Holding,
    keepsFunds = false,
    spent?: AccountRun,
  ) {
    this.model = slices.model;
    this.opening = spent?.opening ?? new Float64Array(slices.count);
    this.growths = this.opening;
    this.funds = keepsFunds ? (spent?.funds ?? new Float64Array(slices.count / slices.inStep)) : undefined;
    this.balance = balanceOf(holding, slices.months);
    this.covers = slices.model.deathCovers(holding, spent?.covers ?? new Float64Array(slices.count / slices.inStep));
    this.premiums = slices.model.premiums;
    this.instalment = perPolicy(holding, holding.instalments);
    this.inStep = slices.inStep;
  }

  /** Works the account out on these growths. It may be rolled again on others. */
  roll(growths: Float64Array): this {
    const { first, firstStep, count, inStep } = this.slices;
    this.growths = growths;
    const balance = this.#carry(this.balance, first, firstStep * inStep);
    this.end = inStep * rollForward(this.model.account, this, firstStep, (count / inStep) | 0, balance, DOUBLES);
    return this;
  }

  get lasts(): boolean {
    return this.end === this.slices.count;
  }

  /** The account once that share of a slice has passed. */
  within(slice: number, share: number): number {
    return (this.opening[slice] as number) * this.slices.partOf(this.growths[slice] as number, share);
  }

  /** The account at a slice's start, before any premium or charge that is due then. */
  before(slice: number): number {
    return slice === this.slices.first ? this.balance : this.within(slice - 1, 1);
  }

  /** The account at a later moment, before any premium that is due then. Undefined once the account has run out. */
  at(moment: number, monthly: MonthlyGrowth): number | undefined {
    const { slices } = this;
    if (moment > this.end * slices.length + SAME_MOMENT) return undefined;
    const slice = Math.max(slices.first, Math.floor(moment / slices.length + SAME_MOMENT));
    if (moment < slices.moment(slice) + SAME_MOMENT) return this.before(slice);
    return this.within(slice, 0) * slices.growthUntil(slice, moment, this.growths[slice] as number, monthly);
  }

  /** Carries an account through some slices in which nothing is charged. */
  #carry(account: number, from: number, until: number): number {
    let balance = account;
    for (let slice = from; slice < until; slice++) {
      this.opening[slice] = balance;
      balance *= this.growths[slice] as number;
    }
    return balance;
  }

  terms(step: number): AccountYear<number> {
    return this.model.byStep[step] as AccountYear<number>;
  }

  premium(step: number): number {
    return (this.premiums[step] as number) * this.instalment;
  }

  cover(step: number): number {
    return this.covers[step] as number;
  }

  growth(step: number): number {
    const { inStep } = this;
    return inStep === 1 ? (this.growths[step] as number) : this.#carry(1, step * inStep, (step + 1) * inStep);
  }

  funded(step: number, value: number): number {
    if (this.funds !== undefined) this.funds[step] = value;
    return value;
  }

  charged(_: number, value: number): number {
    return value;
  }

  insurance(_: number, value: number): number {
    return value;
  }

  isShort(_: number, value: number): boolean {
    return value < 0;
  }

  invested(step: number, value: number): number {
    const { inStep } = this;
    if (inStep === 1) this.opening[step] = value;
    else this.#carry(value, step * inStep, (step + 1) * inStep);
    return value;
  }

  closing(_: number, value: number): number {
    return value;
  }
}
