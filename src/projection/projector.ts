import { badInput } from "../base/refusal.js";
import type { Assumptions } from "./assumptions.js";
import { monthsInStep } from "./assumptions.js";
import type { Holding } from "./contract.js";
import { surrenderValue } from "./contract.js";
import type { Amounts, Flows } from "./flows.js";
import { MOST_STEPS, noAmounts } from "./flows.js";
import type { Model } from "./model.js";
import type { States } from "./states.js";
import { TimeValues } from "./time-values.js";
import type { DeathBenefit, LifeBenefit } from "./timetable.js";

/** The one projection. Its loops use + − × ÷ on doubles alone. */

/** In halves of a step. */
const CLAIM_TIMES = { START: 0, MIDDLE: 1, END: 2 } as const;

/** Where a policy stands at the valuation date. */
interface Standing {
  model: Model;
  holding: Holding;
  /** In force, or below 0 until its sale. */
  months: number;
  /** Its first step that is still to come. */
  first: number;
  /** Its step less the valuation's. */
  offset: number;
}

export class Projector {
  readonly times: TimeValues;
  /** Of the policy that was projected last, by its own step: the chance of each state at the start, and each life's rate. */
  readonly all = new Float64Array(MOST_STEPS);
  readonly firstAlone = new Float64Array(MOST_STEPS);
  readonly secondAlone = new Float64Array(MOST_STEPS);
  #q1: Float64Array = this.all;
  #q2: Float64Array = this.all;
  /** The chances that it is in force, and that it pays. */
  #policies: Float64Array = this.all;
  #payers: Float64Array = this.all;
  #hadSecond = false;
  readonly #policiesOfTwo = new Float64Array(MOST_STEPS);
  readonly #payersOfTwo = new Float64Array(MOST_STEPS);
  readonly #spliced = [new Float64Array(MOST_STEPS), new Float64Array(MOST_STEPS)] as const;
  readonly #claimHalves: number;
  readonly #stepMonths: number;

  constructor(readonly assumptions: Assumptions) {
    this.times = new TimeValues(assumptions);
    this.#claimHalves = CLAIM_TIMES[assumptions.claimsAt];
    this.#stepMonths = monthsInStep(assumptions);
  }

  /** How far into a policy's step the valuation's steps start. */
  phaseAt(months: number): number {
    return ((months % this.#stepMonths) + this.#stepMonths) % this.#stepMonths;
  }

  /** Adds to `flows`, and returns the present values. The model is of that phase, and its term is not over. */
  project(model: Model, holding: Holding, months: number, flows: Flows): Amounts {
    const { steps } = model;
    const values = noAmounts();
    if (months >= steps.months)
      throw badInput(
        "monthsInForce",
        `It has run for ${months} months, and on these tables no life of it lasts so long.`,
      );
    const offset = steps.at(months) | 0;
    const standing = { model, holding, months: months | 0, offset, first: Math.max(0, offset) };
    this.times.reach(steps.months - months);
    flows.length = Math.max(flows.length, steps.count - offset);
    if (months <= 0) this.#issue(standing, flows, values);
    this.#takeRates(standing);
    this.#decrements(standing);
    this.#premiumsAndCosts(standing, flows, values);
    for (const benefit of model.onDeath) values.benefits += this.#claims(standing, benefit, flows);
    for (const benefit of model.inLife) values.benefits += this.#lifeBenefits(standing, benefit, flows);
    if (model.surrenderRates) values.benefits += this.#surrenders(standing, model.surrenderRates, flows);
    return values;
  }

  #issue({ model, holding, months, offset }: Standing, flows: Flows, values: Amounts): void {
    const [expense, commission] = [model.acquisition * holding.count, model.initialCommission * holding.instalments];
    const [t, v] = [0 - offset, this.times.discountAt(-months)];
    add(flows.expenses, t, expense);
    add(flows.commissions, t, commission);
    values.expenses += v * expense;
    values.commissions += v * commission;
  }

  /** The catastrophe's rates hold for the first 12 months from the valuation date. */
  #takeRates({ model: { deathRates, earlyDeathRates }, offset }: Standing): void {
    const firstYear = Math.max(0, offset + 12 / this.#stepMonths);
    const spliced = (life: 0 | 1): Float64Array => {
      this.#spliced[life].set(deathRates[life]);
      this.#spliced[life].set(earlyDeathRates[life].subarray(0, firstYear));
      return this.#spliced[life];
    };
    this.#q1 = earlyDeathRates === deathRates ? deathRates[0] : spliced(0);
    this.#q2 = earlyDeathRates === deathRates ? deathRates[1] : spliced(1);
  }

  /** Follows the states from step to step. With one life, the first is the only one that counts. */
  #decrements({ model: { steps, lapseRates, paying, inForce, contract }, first }: Standing): void {
    const { all, firstAlone, secondAlone } = this;
    const q1 = this.#q1;
    const q2 = this.#q2;
    const hasSecond = contract.policy.lives.length > 1;
    const policies = hasSecond ? this.#policiesOfTwo : all;
    const payers = hasSecond ? this.#payersOfTwo : all;
    this.#policies = policies;
    this.#payers = payers;
    let both = 1;
    for (let step = first; step < steps.count; step++) {
      all[step] = both;
      both *= (1 - (q1[step] as number)) * (1 - (q2[step] as number)) * (1 - (lapseRates[step] as number));
    }
    if (!hasSecond && !this.#hadSecond) return;
    this.#hadSecond = hasSecond;
    firstAlone.fill(0, 0, hasSecond ? first + 1 : undefined);
    secondAlone.fill(0, 0, hasSecond ? first + 1 : undefined);
    for (let step = first; hasSecond && step < steps.count; step++) {
      const [lived, one, other] = [all[step] as number, firstAlone[step] as number, secondAlone[step] as number];
      const [own, others, w] = [q1[step] as number, q2[step] as number, lapseRates[step] as number];
      policies[step] = lived + inForce[1] * one + inForce[2] * other;
      payers[step] = lived + paying[1] * one + paying[2] * other;
      firstAlone[step + 1] = (one + lived * others) * (1 - own) * (1 - paying[1] * w);
      secondAlone[step + 1] = (other + lived * own) * (1 - others) * (1 - paying[2] * w);
    }
  }

  /** All that falls at a step's start. */
  #premiumsAndCosts(
    { model, holding: { count, instalments }, months, first, offset }: Standing,
    flows: Flows,
    values: Amounts,
  ): void {
    const { steps, premiums: due, commissions: shares, maintenance } = model;
    const { edges, count: end } = steps;
    const { discount, inflation } = this.times;
    const { inForce, premiums, commissions, expenses } = flows;
    const policies = this.#policies;
    const payers = this.#payers;
    let premiumValue = 0;
    let commissionValue = 0;
    let expenseValue = 0;
    for (let step = first; step < end; step++) {
      const t = (step - offset) | 0;
      const time = (2 * ((edges[step] as number) - months)) | 0;
      const v = discount[time] as number;
      const l = count * (policies[step] as number);
      const paying = instalments * (payers[step] as number);
      const premium = paying * (due[step] as number);
      const commission = paying * (shares[step] as number);
      const expense = l * (maintenance[step] as number) * (inflation[time] as number);
      add(inForce, t, l);
      add(premiums, t, premium);
      add(commissions, t, commission);
      add(expenses, t, expense);
      premiumValue += v * premium;
      commissionValue += v * commission;
      expenseValue += v * expense;
    }
    values.premiums += premiumValue;
    values.commissions += commissionValue;
    values.expenses += expenseValue;
  }

  /** The chance that a status holds at that share of a step, before its lapses. Each life's deaths are uniform in it. */
  holds(states: States, step: number, share: number): number {
    const [all, q1, q2] = [
      this.all[step] as number,
      share * (this.#q1[step] as number),
      share * (this.#q2[step] as number),
    ];
    return (
      states[0] * all * (1 - q1) * (1 - q2) +
      states[1] * ((this.firstAlone[step] as number) + all * q2) * (1 - q1) +
      states[2] * ((this.secondAlone[step] as number) + all * q1) * (1 - q2)
    );
  }

  /** The chance that a status fails in a step. Written out, as the difference of two chances would lose its digits. */
  #fails(states: States, step: number): number {
    const q1 = this.#q1[step] as number;
    const q2 = this.#q2[step] as number;
    return (
      (this.all[step] as number) * (q1 * q2 + (1 - states[1]) * (1 - q1) * q2 + (1 - states[2]) * q1 * (1 - q2)) +
      states[1] * (this.firstAlone[step] as number) * q1 +
      states[2] * (this.secondAlone[step] as number) * q2
    );
  }

  #claims(
    { model, holding, months, first, offset }: Standing,
    { part, states, sizes }: DeathBenefit,
    flows: Flows,
  ): number {
    const { edges, count } = model.steps;
    const { discount } = this.times;
    const { benefits, benefitValues } = flows;
    const { all } = this;
    const q = this.#q1;
    const hasSecond = this.#hadSecond;
    const amount = holding.amounts[part] as number;
    const halves = this.#claimHalves;
    let value = 0;
    for (let step = first; step < count; step++) {
      const deaths = hasSecond ? this.#fails(states, step) : (all[step] as number) * (q[step] as number);
      const claims = deaths * amount * (sizes[step] as number);
      const start = edges[step] as number;
      const v = discount[(2 * (start - months) + halves * ((edges[step + 1] as number) - start)) | 0] as number;
      add(benefits, (step - offset) | 0, claims);
      if (benefitValues) add(benefitValues, step - offset, claims * v);
      value += claims * v;
    }
    return value;
  }

  /** What is due on the valuation date is still to come, as in a reserve. A status of the past held as it does now. */
  #lifeBenefits({ holding, months, first, offset }: Standing, benefit: LifeBenefit, flows: Flows): number {
    const { part, states, incidence, payments } = benefit;
    const [early, later] = (incidence && this.assumptions.shock?.incidence) || [1, 1];
    let value = 0;
    for (const { due, step, held, heldStep, heldShare, size } of payments) {
      if (due < months) continue;
      const chance = heldStep < first ? states[0] : this.holds(states, heldStep, heldShare);
      const shocked = incidence && due === months ? 1 : held < months + 12 ? early : later;
      const paid = chance * size * shocked * (holding.amounts[part] as number);
      value += pay(flows, Math.max(0, step - offset), paid, this.times.discountAt(due - months));
    }
    return value;
  }

  #surrenders(
    { model, holding: { amounts }, months, first, offset }: Standing,
    rates: Float64Array,
    flows: Flows,
  ): number {
    const { steps, paying, lapseRates } = model;
    let value = 0;
    for (let step = first; step < steps.count; step++) {
      const lapses = this.holds(paying, step, 1) * (lapseRates[step] as number);
      const paid = lapses * surrenderValue(rates, step * amounts.length, amounts);
      value += pay(flows, step - offset, paid, this.times.discountAt(steps.start(step + 1) - months));
    }
    return value;
  }
}

function add(totals: Float64Array, step: number, amount: number): void {
  totals[step] = (totals[step] as number) + amount;
}

/** Returns the benefit's present value. */
function pay(flows: Flows, step: number, benefit: number, discount: number): number {
  add(flows.benefits, step, benefit);
  if (flows.benefitValues) add(flows.benefitValues, step, benefit * discount);
  return benefit * discount;
}
