import { type Amounts, add } from "./flows.js";
import type { Projection } from "./projection.js";

const countInForce = ({ position: { model, spell }, holding }: Projection): number =>
  model.inForce.states[spell.state] ? holding.count : 0;

/** The policies at the start of each of the valuation's steps, with those that are sold in the step. */
export function policiesInForce(projection: Projection): void {
  const { position, holding, chances, flows } = projection;
  const { model, offset, gone, firstWhole } = position;
  if (gone > 0) add(flows.inForce, firstWhole - 1 - offset, countInForce(projection));
  for (let step = firstWhole; step < model.steps.count; step++)
    add(flows.inForce, step - offset, holding.count * chances.holds(model.inForce, step, gone));
}

function issueCosts({ position, holding, discount, flows }: Projection, values: Amounts): void {
  const { acquisition, initialCommission } = position.model;
  const [step, v] = [0 - position.shiftAt(0), discount.at(0)];
  values.expenses += flows.pay(flows.expenses, step, acquisition * holding.count, v);
  values.commissions += flows.pay(flows.commissions, step, initialCommission * holding.instalments, v);
}

/** Maintenance falls at a step's start. That of a partial step falls on the valuation date. */
export function expensesPaid(projection: Projection, values: Amounts): void {
  const { position, holding, chances, discount, times, flows } = projection;
  const { model, months, partial, gone, firstWhole } = position;
  const { steps, inForce, maintenance } = model;
  if (months <= 0) issueCosts(projection, values);
  if (maintenance === 0) return;

  const inflation = times.inflation.ofPolicy(months);
  const ofStep = holding.count * maintenance;
  const shift = position.shiftAt(0);
  const ofRest = partial ? (1 - gone) * countInForce(projection) * maintenance * times.inflation.at(0) : 0;
  let value = flows.pay(flows.expenses, 0, ofRest, 1);
  for (let step = firstWhole; step < steps.count; step++) {
    const time = 2 * steps.start(step);
    const expense = ofStep * chances.atStart(inForce, step) * inflation.at(time);
    value += flows.pay(flows.expenses, step - shift, expense, discount.at(time));
  }
  values.expenses += value;
}
