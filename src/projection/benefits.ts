import { type CoverEvent, paysOnMove } from "../policy/stream.js";
import type { Assumptions } from "./assumptions.js";
import type { StepSurrenders } from "./cash-values.js";
import type { BenefitCause } from "./flows.js";
import { chanceOfPayment, discountOf, type Projection } from "./projection.js";
import { type Benefits, type DatedBenefit, type StepBenefit, sizeFrom } from "./timetable.js";

/** A policy's benefits, each under its own cause. Every function adds to the flows, and returns a present value. */

const CAUSES: Record<CoverEvent, BenefitCause> = {
  DEATH: "deathBenefits",
  SURVIVAL: "survivalBenefits",
  ANNUITY: "annuityBenefits",
  INCIDENCE: "incidenceBenefits",
  ENTRY: "incidenceBenefits",
};

/** When a step's death benefits are paid, in halves of the step. */
export const halvesOf = ({ claimsAt }: Assumptions): number =>
  claimsAt === "START" ? 0 : claimsAt === "MIDDLE" ? 1 : 2;

/** Deaths that are paid at a fixed point of their step. */
function deathsByStep(projection: Projection, benefit: StepBenefit): number {
  const { position, holding, chances, assumptions, discount, times, flows } = projection;
  const { model, months, partial, first, firstWhole } = position;
  const { steps } = model;
  const { part, cover, unit, sizes } = benefit;
  const amount = unit * (holding.amounts[part] as number);
  const halves = halvesOf(assumptions);
  const shift = position.shiftAt(halves / 2);
  let value = 0;
  if (partial) {
    const claims = chances.moves(cover, first) * amount * sizeFrom(benefit, steps, months);
    value += flows.pay(
      flows.deathBenefits,
      0,
      claims,
      times.discount.at((halves / 2) * (steps.start(first + 1) - months)),
    );
  }
  for (let step = firstWhole; step < steps.count; step++) {
    const claims = chances.moves(cover, step) * amount * (sizes[step] as number);
    value += flows.pay(flows.deathBenefits, step - shift, claims, discount.at((2 * step + halves) * steps.length));
  }
  return value;
}

/** Gauss's three points, as shares of a span, with their weights. They discount deaths over a year to 12 digits. */
const GAUSS_OFFSET = 0.3872983346207417;
const MOMENTS_OF_DEATH = [
  { share: 0.5 - GAUSS_OFFSET, weight: 5 / 18 },
  { share: 0.5, weight: 8 / 18 },
  { share: 0.5 + GAUSS_OFFSET, weight: 5 / 18 },
];

/** Lump sums on a move, each paid when its cover says: at the end of the move's interval, or at the moment of death. */
function datedMoves(projection: Projection, benefit: DatedBenefit): number {
  const { position, holding, chances, flows } = projection;
  const { steps } = position.model;
  const { part, cover, unit, payments } = benefit;
  const totals = flows[CAUSES[cover.on]];
  const pay = (due: number, amount: number): number =>
    flows.pay(
      totals,
      position.stepShowing(due, true),
      amount * unit * (holding.amounts[part] as number),
      discountOf(projection, due),
    );
  let value = 0;
  for (const { held, due, size } of payments)
    for (let from = Math.max(held, position.months); from < due; from = steps.start(steps.at(from) + 1)) {
      const step = steps.at(from);
      const [opens, closes] = [from / steps.length - step, Math.min(1, due / steps.length - step)];
      if (!cover.atDeath) value += pay(due, size * chances.movesBetween(cover, step, opens, closes));
      else
        for (const { share, weight } of MOMENTS_OF_DEATH) {
          const [middle, half] = [opens + share * (closes - opens), (weight * (closes - opens)) / 2];
          value += pay(
            (step + middle) * steps.length,
            size * chances.movesBetween(cover, step, middle - half, middle + half),
          );
        }
    }
  return value;
}

/** Annuities, maturities and incidences, which depend on the policy's state. */
function datedPayments(projection: Projection, { part, cover, unit, payments }: DatedBenefit): number {
  const { position, holding, assumptions, flows } = projection;
  const { months } = position;
  const isIncidence = cover.on === "INCIDENCE";
  const [early, later] = (isIncidence && assumptions.shock?.incidence) || [1, 1];
  const totals = flows[CAUSES[cover.on]];
  let value = 0;
  for (const payment of payments) {
    const { due, atEnd, held, size } = payment;
    if (position.isPast(due)) continue;
    const shocked = isIncidence && due === months ? 1 : held < months + 12 ? early : later;
    const paid =
      chanceOfPayment(projection, cover, payment) * size * shocked * unit * (holding.amounts[part] as number);
    value += flows.pay(totals, position.stepShowing(due, atEnd), paid, discountOf(projection, due));
  }
  return value;
}

function surrenders(
  { position, holding, instalmentsIn, chances, discount, flows }: Projection,
  values: Pick<StepSurrenders, "paid">,
): number {
  const { model, first, offset } = position;
  const { steps } = model;
  let value = 0;
  for (let step = first; step < steps.count; step++) {
    if (model.lapses.rates[step] === 0) continue;
    const paid = chances.lapses(step) * values.paid(step, holding, instalmentsIn);
    value += flows.pay(flows.surrenders, step - offset, paid, discount.at(2 * steps.start(step + 1)));
  }
  return value;
}

/** `onLapse` is what the policies that lapse are paid. */
export function benefitsPaid(
  projection: Projection,
  { bySteps, dated }: Benefits,
  onLapse: Pick<StepSurrenders, "paid"> | undefined,
): number {
  const { flows } = projection;
  let value = 0;
  for (const benefit of bySteps) value += flows.counted("deathBenefits", deathsByStep(projection, benefit));
  for (const benefit of dated) {
    const { cover } = benefit;
    value += flows.counted(CAUSES[cover.on], (paysOnMove(cover) ? datedMoves : datedPayments)(projection, benefit));
  }
  return onLapse ? value + flows.counted("surrenders", surrenders(projection, onLapse)) : value;
}
