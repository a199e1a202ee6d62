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

const CLAIM_SHARES = { START: 0, MIDDLE: 0.5, END: 1 } as const;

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
  readonly #q1 = new Float64Array(MOST_STEPS);
  readonly #q2 = new Float64Array(MOST_STEPS);
  readonly #stepMonths: number;

  constructor(readonly assumptions: Assumptions) {
    this.times = new TimeValues(assumptions);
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
    const offset = steps.at(months);
    const standing = { model, holding, months, offset, first: Math.max(0, offset) };
    this.times.reach(steps.months - months);
    flows.length = Math.max(flows.length, steps.count - offset);
    if (months <= 0) this.#issue(standing, flows, values);
    this.#runOff(standing, flows, values);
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

  /** Follows the states from step to step, with all that falls at a step's start. */
  #runOff({ model, holding, months, first, offset }: Standing, flows: Flows, values: Amounts): void {
    const { steps, lapseRates, premiums, commissions, maintenance, paying, inForce, deathRates, earlyDeathRates } =
      model;
    const { count, instalments } = holding;
    const { discount, inflation } = this.times;
    const { edges } = steps;
    const firstYearEnds = offset + 12 / this.#stepMonths;
    let [all, firstAlone, secondAlone] = [1, 0, 0];
    let [premiumValue, commissionValue, expenseValue] = [0, 0, 0];

    for (let step = first; step < steps.count; step++) {
      const t = step - offset;
      const time = 2 * ((edges[step] as number) - months);
      const v = discount[time] as number;
      const policies = count * (all + inForce[1] * firstAlone + inForce[2] * secondAlone);
      const payers = instalments * (paying[0] * all + paying[1] * firstAlone + paying[2] * secondAlone);
      const premium = payers * (premiums[step] as number);
      const commission = payers * (commissions[step] as number);
      const expense = policies * (maintenance[step] as number) * (inflation[time] as number);
      add(flows.inForce, t, policies);
      add(flows.premiums, t, premium);
      add(flows.commissions, t, commission);
      add(flows.expenses, t, expense);
      premiumValue += v * premium;
      commissionValue += v * commission;
      expenseValue += v * expense;

      const rates = step < firstYearEnds ? earlyDeathRates : deathRates;
      const q1 = rates[0][step] as number;
      const q2 = rates[1][step] as number;
      const w = lapseRates[step] as number;
      this.all[step] = all;
      this.firstAlone[step] = firstAlone;
      this.secondAlone[step] = secondAlone;
      this.#q1[step] = q1;
      this.#q2[step] = q2;
      firstAlone = (firstAlone + all * q2) * ((1 - q1) * (1 - paying[1] * w));
      secondAlone = (secondAlone + all * q1) * ((1 - q2) * (1 - paying[2] * w));
      all *= (1 - q1) * (1 - q2) * (1 - paying[0] * w);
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

  #claims(
    { model, holding, months, first, offset }: Standing,
    { part, states, sizes }: DeathBenefit,
    flows: Flows,
  ): number {
    const { edges, count } = model.steps;
    const { discount } = this.times;
    const amount = holding.amounts[part] as number;
    const halves = 2 * CLAIM_SHARES[this.assumptions.claimsAt];
    const [, onFirst, onSecond] = states;
    let value = 0;
    for (let step = first; step < count; step++) {
      const q1 = this.#q1[step] as number;
      const q2 = this.#q2[step] as number;
      const failures =
        (this.all[step] as number) * (q1 * q2 + (1 - onFirst) * (1 - q1) * q2 + (1 - onSecond) * q1 * (1 - q2)) +
        onFirst * (this.firstAlone[step] as number) * q1 +
        onSecond * (this.secondAlone[step] as number) * q2;
      const start = edges[step] as number;
      const v = discount[(2 * (start - months) + halves * ((edges[step + 1] as number) - start)) | 0] as number;
      value += pay(flows, step - offset, failures * amount * (sizes[step] as number), v);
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
