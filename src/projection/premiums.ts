import { expensesPaid, policiesInForce } from "./expenses.js";
import { type Amounts, type Flows, noAmounts } from "./flows.js";
import { chanceOfPayment, discountOf, type Projection } from "./projection.js";

function collect(flows: Flows, step: number, premium: number, commission: number, discount: number): number {
  flows.pay(flows.commissions, step, premium * commission, discount);
  return flows.receive(flows.premiums, step, premium, discount);
}

/** Each instalment, and its commission, falls on its own due date. */
function premiumsReceived(projection: Projection, values: Amounts): void {
  const { position, instalmentsIn, chances, discount, flows } = projection;
  const { steps, instalments, commissions, contract } = position.model;
  const { premiums } = contract.policy;
  const shift = position.shiftAt(0);
  const { atStart } = instalments;
  const yearOf = (step: number): number => ((step * steps.length) / 12) | 0;
  const each = (step: number): number => instalmentsIn(yearOf(step));
  const commissionIn = (step: number): number => commissions[Math.min(yearOf(step), commissions.length - 1)] as number;
  let premiumValue = 0;
  let commissionValue = 0;
  for (let step = position.firstWhole; step < steps.count; step++) {
    if (atStart[step] === 0) continue;
    const commission = commissionIn(step);
    const premium = each(step) * chances.atStart(premiums, step);
    const value = collect(flows, step - shift, premium, commission, discount.at(2 * step * steps.length));
    premiumValue += value;
    commissionValue += value * commission;
  }
  for (const payment of instalments.within) {
    const { due, heldStep } = payment;
    if (position.isPast(due)) continue;
    const commission = commissionIn(heldStep);
    const premium = each(heldStep) * chanceOfPayment(projection, premiums, payment);
    const value = collect(flows, position.stepShowing(due, false), premium, commission, discountOf(projection, due));
    premiumValue += value;
    commissionValue += value * commission;
  }
  values.premiums += premiumValue;
  values.commissions += commissionValue;
}

/** All of a policy's flows but its benefits. Adds to the flows, and returns the present values. */
export function premiumsAndExpenses(projection: Projection): Amounts {
  const values = noAmounts();
  policiesInForce(projection);
  expensesPaid(projection, values);
  premiumsReceived(projection, values);
  return values;
}
