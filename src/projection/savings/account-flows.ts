import { SAME_MOMENT } from "../../policy/standing.js";
import { deathBenefit, surrenderValue } from "../../pricing/savings/account.js";
import type { Chances } from "../chances.js";
import { DOUBLES } from "../doubles.js";
import { type Amounts, add, type Flows, noAmounts } from "../flows.js";
import type { Holding } from "../holding.js";
import { premiumsAndExpenses } from "../premiums.js";
import type { AccountCourse } from "./account-course.js";
import type { AccountRun } from "./account-run.js";
import { earnsOwnReturns, LinkedAssets } from "./excess-returns.js";

/** The cash flows of a policy with an account. Every function adds to the flows, and returns present values. */

/** The same chances, for a policy that is sure to have left `steps` steps after its issue. */
const endingAfter = (chances: Chances, steps: number): Chances => ({
  atStart: (stream, step) => (step < steps ? chances.atStart(stream, step) : 0),
  holds: (stream, step, share) => (step + share < steps - SAME_MOMENT ? chances.holds(stream, step, share) : 0),
  moves: (stream, step) => chances.moves(stream, step),
  movesBetween: (stream, step, from, to) => chances.movesBetween(stream, step, from, to),
  lapses: (step) => chances.lapses(step),
  byState: (step) => chances.byState(step),
});

/** One holding's premiums and expenses, which stop if its account runs out. */
function ownPremiums({ unit, slices }: AccountCourse, run: AccountRun, holding: Holding, flows: Flows): Amounts {
  if (run.end === slices.first) return noAmounts();
  const { steps, contract } = unit.position.model;
  const chances = endingAfter(unit.chances, (run.end * slices.length) / steps.length);
  return premiumsAndExpenses({ ...unit, holding, instalmentsIn: contract.prices.byYear(holding), chances, flows });
}

/** A policy that lasts is paid its maturity. One whose account runs out is paid the surrender value of what is left. */
function lastPayment(course: AccountCourse, run: AccountRun, holding: Holding, flows: Flows): number {
  const { model, end, lasts } = run;
  const [due, balance] = [end * course.slices.length, run.before(end)];
  const [cause, paid] = lasts
    ? (["survivalBenefits", course.maturing() * model.maturity(holding, balance)] as const)
    : (["surrenders", course.inForce(end) * model.surrenderValue(balance, due)] as const);
  const step = course.unit.position.stepShowing(due, true);
  return flows.counted(cause, flows.pay(flows[cause], step, holding.scale * paid, course.discount(end)));
}

/** The assumed `fundExpense`, on the account with its premium at the start of each of the account's steps. */
function fundExpenses(course: AccountCourse, { funds, end, model }: AccountRun, scale: number, flows: Flows): number {
  if (!funds) return 0;
  const [{ position }, { firstStep, inStep, length }, { stepsPerYear }] = [course.unit, course.slices, model.account];
  const { fundExpenses: shares } = position.model;
  let value = 0;
  for (let step = firstStep, slice = step * inStep; slice < end; step++, slice += inStep) {
    const share = shares[Math.min(Math.floor(step / stepsPerYear), shares.length - 1)] as number;
    const expense = (scale * course.inForce(slice) * share * (funds[step] as number)) / stepsPerYear;
    value += flows.pay(flows.expenses, position.stepShowing(slice * length, false), expense, course.discount(slice));
  }
  return value;
}

/** What some policies of one course would be paid if they all left in each slice, in one way or the other. */
class Leavers {
  readonly #claims: Float64Array;
  readonly #surrenderValues: Float64Array;

  constructor(private readonly course: AccountCourse) {
    this.#claims = new Float64Array(course.slices.count);
    this.#surrenderValues = new Float64Array(course.slices.count);
  }

  /** Returns the present value of one holding's deaths and lapses. Most of a book's time is spent in this loop. */
  add(run: AccountRun, holdingScale: number): number {
    const { deaths, lapses, slices } = this.course;
    const { values: onDeath, grown: untilDeath } = deaths;
    const { values: onLapse, grown: untilLapse } = lapses;
    const { end, opening, covers } = run;
    const claims = this.#claims;
    const surrenderValues = this.#surrenderValues;
    // Read into locals of plain types, these cost the inner loop no checks.
    const [arithmetic, benefitOn, valueOn] = [DOUBLES, deathBenefit, surrenderValue];
    const onTop = run.model.account.death.onTop === true;
    const scale = +holdingScale;
    const inStep = slices.inStep | 0;
    const inYear = (12 / slices.length) | 0;
    let value = 0;
    for (let slice = slices.first | 0; slice < end; ) {
      const { corridor, surrendered, surrenderFee } = run.terms(slices.stepOf(slice));
      const yearEnd = Math.min(end, slice - (slice % inYear) + inYear) | 0;
      for (; slice < yearEnd; slice++) {
        const balance = opening[slice] as number;
        const cover = covers[inStep === 1 ? slice : (slice / inStep) | 0] as number;
        const claim = benefitOn(onTop, balance * (untilDeath[slice] as number), cover, corridor, arithmetic);
        const paidOut = valueOn(balance * (untilLapse[slice] as number), surrendered, surrenderFee, arithmetic);
        claims[slice] = (claims[slice] as number) + scale * claim;
        surrenderValues[slice] = (surrenderValues[slice] as number) + scale * paidOut;
        value += claim * (onDeath[slice] as number) + paidOut * (onLapse[slice] as number);
      }
    }
    return scale * value;
  }

  pay(flows: Flows): void {
    const { deaths, lapses, slices } = this.course;
    const ways = [
      ["deathBenefits", deaths, this.#claims],
      ["surrenders", lapses, this.#surrenderValues],
    ] as const;
    for (const [cause, { chances, discounts, shownIn }, amounts] of ways) {
      let value = 0;
      for (let slice = slices.first; slice < slices.count; slice++) {
        const paid = (chances[slice] as number) * (amounts[slice] as number);
        value += flows.pay(flows[cause], shownIn[slice] as number, paid, discounts[slice] as number);
      }
      flows.counted(cause, value);
    }
  }
}

/** Adds the premiums and expenses of policies whose accounts never run out. */
function addLasting(unit: Flows, { count, instalments }: Pick<Holding, "count" | "instalments">, flows: Flows): void {
  for (let step = 0; step < unit.inForce.length; step++) {
    add(flows.inForce, step, count * (unit.inForce[step] as number));
    add(flows.expenses, step, count * (unit.expenses[step] as number));
    add(flows.premiums, step, instalments * (unit.premiums[step] as number));
    add(flows.commissions, step, instalments * (unit.commissions[step] as number));
  }
}

/** Only the account is worked out for each holding. All else is a multiple of what their course has for one policy. */
export function accountFlows(course: AccountCourse, holdings: readonly Holding[], flows: Flows): Amounts[] {
  const [leavers, lasting] = [new Leavers(course), { count: 0, instalments: 0 }];
  const assets = earnsOwnReturns(course) ? new LinkedAssets(course) : undefined;
  let run: AccountRun | undefined;
  const all = holdings.map((holding) => {
    const { count, scale, instalments } = holding;
    run = course.run(holding, run);
    let values: Amounts;
    if (run.lasts && !flows.netValues) {
      const unit = course.unitFlows().values;
      lasting.count += count;
      lasting.instalments += instalments;
      const [premiums, commissions] = [instalments * unit.premiums, instalments * unit.commissions];
      values = { premiums, benefits: 0, expenses: count * unit.expenses, commissions, excessReturns: 0 };
    } else values = ownPremiums(course, run, holding, flows);
    values.expenses += fundExpenses(course, run, scale, flows);
    values.benefits = leavers.add(run, scale) + lastPayment(course, run, holding, flows);
    if (assets) values.excessReturns = assets.add(run, scale);
    return values;
  });
  leavers.pay(flows);
  assets?.earn(flows);
  if (lasting.count > 0) addLasting(course.unitFlows().flows, lasting, flows);
  return all;
}
