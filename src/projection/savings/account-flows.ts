import { SAME_MOMENT } from "../../policy/standing.js";
import { type AccountYear, deathBenefit, surrenderValue, withCover } from "../../pricing/savings/account.js";
import type { Chances } from "../chances.js";
import { DOUBLES } from "../doubles.js";
import { type Amounts, add, type Flows, noAmounts } from "../flows.js";
import type { Holding } from "../holding.js";
import { premiumsAndExpenses } from "../premiums.js";
import type { AccountCourse } from "./account-course.js";
import { type AccountRun, partlyGrown } from "./account-run.js";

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

function addTimes(totals: Float64Array, unit: Float64Array, factor: number, steps: number): void {
  for (let step = 0; step < steps; step++) totals[step] = (totals[step] as number) + factor * (unit[step] as number);
}

/** Premiums and expenses stop when the account runs out. Those of an account that lasts are multiples of its course's. */
function whileAccountLasts(course: AccountCourse, run: AccountRun, holding: Holding, flows: Flows): Amounts {
  const { unit, slices } = course;
  if (!run.lasts || flows.netValues) {
    if (run.end === slices.first && !run.lasts) return noAmounts();
    const { steps, contract } = unit.position.model;
    const chances = endingAfter(unit.chances, (run.end * slices.length) / steps.length);
    return premiumsAndExpenses({ ...unit, holding, instalmentsIn: contract.prices.byYear(holding), chances, flows });
  }
  const [{ flows: own, values }, { count, instalments }] = [course.unitFlows(), holding];
  const { model, offset } = unit.position;
  const [all, paying] = [
    own.inForce.length,
    Math.ceil((12 * model.contract.policy.premiums.until) / model.steps.length) - offset,
  ];
  addTimes(flows.inForce, own.inForce, count, all);
  addTimes(flows.expenses, own.expenses, count, all);
  addTimes(flows.premiums, own.premiums, instalments, Math.min(all, paying));
  addTimes(flows.commissions, own.commissions, instalments, Math.min(all, paying));
  return {
    premiums: instalments * values.premiums,
    benefits: 0,
    expenses: count * values.expenses,
    commissions: instalments * values.commissions,
  };
}

function deathsAndLapses(
  { deaths, lapses, slices }: AccountCourse,
  run: AccountRun,
  scale: number,
  flows: Flows,
): number {
  const { chances: dying, discounts: onDeath, shownIn: deathSteps, readAt: deathsAt } = deaths;
  const { chances: lapsing, discounts: onLapse, shownIn: lapseSteps, readAt: lapsesAt } = lapses;
  const { deathBenefits, surrenders } = flows;
  const { end, opening, growths, amount, instalment } = run;
  const { onTop, onAmount, onPremiums, byStep } = run.model;
  const { first, inStep } = slices;
  const { netValues } = flows;
  let deathValue = 0;
  let lapseValue = 0;
  // Most of a book's time is spent in this loop, so it reads no object but the year's terms.
  for (let slice = first; slice < end; slice++) {
    const step = inStep === 1 ? slice : (slice / inStep) | 0;
    const terms = byStep[step] as AccountYear<number>;
    const balance = opening[slice] as number;
    const growth = growths[slice] as number;
    const cover = withCover(
      onTop,
      (onAmount[step] as number) * amount,
      (onPremiums[step] as number) * instalment,
      DOUBLES,
    );
    const claim = deathBenefit(onTop, partlyGrown(balance, growth, deathsAt), cover, terms.corridor, DOUBLES);
    const claims = scale * (dying[slice] as number) * claim;
    const values =
      scale * (lapsing[slice] as number) * surrenderValue(partlyGrown(balance, growth, lapsesAt), terms, DOUBLES);
    const claimsNow = claims * (onDeath[slice] as number);
    const valuesNow = values * (onLapse[slice] as number);
    add(deathBenefits, deathSteps[slice] as number, claims);
    add(surrenders, lapseSteps[slice] as number, values);
    deathValue += claimsNow;
    lapseValue += valuesNow;
    if (netValues) add(netValues, deathSteps[slice] as number, -claimsNow - valuesNow);
  }
  return flows.counted("deathBenefits", deathValue) + flows.counted("surrenders", lapseValue);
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

export function accountFlows(course: AccountCourse, holding: Holding, flows: Flows): Amounts {
  const [run, { scale }] = [course.run(holding), holding];
  const values = whileAccountLasts(course, run, holding, flows);
  values.expenses += fundExpenses(course, run, scale, flows);
  values.benefits = deathsAndLapses(course, run, scale, flows) + lastPayment(course, run, holding, flows);
  return values;
}
