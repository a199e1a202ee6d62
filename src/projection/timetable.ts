import type { ColumnCache } from "../actuarial/column-cache.js";
import { asNumber } from "../base/as-number.js";
import type { Decimal } from "../base/decimal.js";
import { DECIMALS } from "../base/numbers.js";
import type { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { changesWithinYear, type Sizes, sizesOf } from "../policy/pattern.js";
import { instalmentsOf, type Policy, yearsPaying } from "../policy/policy.js";
import { type Cover, paymentsOf, paysOnMove, returnsPremiums, type Stream } from "../policy/stream.js";
import type { Contract } from "./contract.js";
import { Steps } from "./steps.js";

/** A policy's payments in doubles, laid out on the steps of a projection. Steps and months count from the policy's issue. */

export interface DatedPayment {
  /** In months. */
  due: number;
  /** Whether it pays for the period that ends then. It is shown in that period, and comes before its lapses. */
  atEnd: boolean;
  /** The policy's state counts at this moment: in months, and as a share of a step. For a move, its interval starts then. */
  held: number;
  heldStep: number;
  heldShare: number;
  size: number;
}

/** A cover whose payments keep their own dates, for an amount of 1. */
export interface DatedBenefit {
  part: number;
  cover: Cover;
  payments: DatedPayment[];
}

/** A death benefit that is paid at a fixed point of the step of death, for an amount of 1. */
export interface StepBenefit {
  part: number;
  cover: Cover;
  sizes: Float64Array;
  /** The same for each month, where the size changes within a longer step. */
  monthlySizes?: Float64Array;
}

export interface Instalments {
  /** 1 for each step at whose start an instalment falls due. */
  atStart: Float64Array;
  /** Those that fall due within a step, such as monthly ones in yearly steps. */
  within: DatedPayment[];
}

export interface Timetable {
  instalments: Instalments;
  dated: DatedBenefit[];
  bySteps: StepBenefit[];
}

function datedPayments(
  stream: Stream,
  years: number,
  steps: Steps,
  sizeOf: (year: number, interval: number) => number,
): DatedPayment[] {
  const payments: DatedPayment[] = [];
  for (const payment of paymentsOf(stream, years)) {
    const size = sizeOf(payment.year, payment.interval);
    if (size === 0) continue;
    const [due, held] = [(12 * payment.due) / stream.frequency, (12 * payment.held) / stream.frequency];
    const { atEnd } = payment;
    const heldStep = held === due && atEnd ? steps.before(due) : steps.at(held);
    payments.push({ due, atEnd, held, heldStep, heldShare: (held - steps.start(heldStep)) / steps.length, size });
  }
  return payments;
}

function instalmentsDue(policy: Policy, steps: Steps, years: number): Instalments {
  const due: Instalments = { atStart: new Float64Array(steps.count), within: [] };
  for (const payment of datedPayments(instalmentsOf(policy), years, steps, () => 1))
    if (payment.heldShare === 0) due.atStart[payment.heldStep] = 1;
    else due.within.push(payment);
  return due;
}

/** Where the size changes within a step, a death in it gets the mean. */
function sizesByStep(payments: readonly DatedPayment[], steps: Steps): Float64Array {
  const sizes = new Float64Array(steps.count);
  for (const { held, due, size } of payments)
    for (let step = steps.at(held); step <= steps.before(due); step++) {
      const overlap = Math.min(due, steps.start(step + 1)) - Math.max(held, steps.start(step));
      sizes[step] = (sizes[step] as number) + (size * overlap) / steps.length;
    }
  return sizes;
}

function stepBenefit({ part, cover, payments }: DatedBenefit, steps: Steps): StepBenefit {
  const changesInStep = steps.length > 1 && cover.frequency > 1 && changesWithinYear(cover.pattern);
  const monthlySizes = changesInStep ? sizesByStep(payments, new Steps(steps.months, 1)) : undefined;
  return { part, cover, sizes: sizesByStep(payments, steps), monthlySizes };
}

/** The mean benefit for a death between a moment and the end of its step. */
export function sizeFrom({ sizes, monthlySizes }: StepBenefit, steps: Steps, months: number): number {
  const step = steps.at(months);
  if (!monthlySizes) return sizes[step] as number;
  const end = steps.start(step + 1);
  let total = 0;
  for (let month = Math.floor(months); month < end; month++)
    total += (monthlySizes[month] as number) * Math.min(1, month + 1 - months);
  return total / (end - months);
}

function datedBenefits(
  contract: Contract,
  policy: Policy,
  steps: Steps,
  sizesFor: (cover: Cover) => Sizes<Pair | Decimal>,
): DatedBenefit[] {
  return policy.parts.flatMap(({ covers }, part) =>
    covers.map((cover) => {
      const sizes = sizesFor(cover);
      const share = cover.share.toNumber() * (returnsPremiums(cover) ? contract.prices.chargedRate(part) : 1);
      const unit = paysOnMove(cover) ? share : share / cover.frequency;
      const sizeOf = (year: number, interval: number): number => unit * asNumber(sizes(year, interval));
      return { part, cover, payments: datedPayments(cover, yearsPaying(policy, cover), steps, sizeOf) };
    }),
  );
}

/** `policy` is the contract on the assumed tables. With `deathsByStep`, death benefits do not keep their own dates. */
export function timetableOf(
  contract: Contract,
  policy: Policy,
  steps: Steps,
  deathsByStep: boolean,
  cache: ColumnCache,
): Timetable {
  const all = cache.settled(
    () => datedBenefits(contract, policy, steps, (cover) => sizesOf(cover, PAIRS)),
    () => datedBenefits(contract, policy, steps, (cover) => sizesOf(cover, DECIMALS)),
  );
  const isByStep = ({ cover }: DatedBenefit): boolean => deathsByStep && cover.on === "DEATH";
  return {
    instalments: instalmentsDue(policy, steps, contract.paidUp ? 0 : steps.months / 12),
    dated: all.filter((benefit) => !isByStep(benefit)),
    bySteps: all.filter(isByStep).map((benefit) => stepBenefit(benefit, steps)),
  };
}
