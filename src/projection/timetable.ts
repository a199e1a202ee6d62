import { asNumber } from "../base/as-number.js";
import { Branch } from "../base/branch.js";
import { changesWithinYear } from "../policy/pattern.js";
import { instalmentsOf, type Policy, yearsPaying } from "../policy/policy.js";
import { type Cover, paymentsOf, paysOnMove, returnsPremiums, type Stream } from "../policy/stream.js";
import type { Contract } from "./contract.js";
import { Steps } from "./steps.js";
import { patternKey, sizesInDoubles } from "./values/sizes.js";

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

interface Benefit {
  part: number;
  cover: Cover;
  /** What the sizes are multiplied by, for an amount of 1. */
  unit: number;
}

/** A cover whose payments keep their own dates. */
export interface DatedBenefit extends Benefit {
  payments: readonly DatedPayment[];
}

interface StepSizes {
  sizes: Float64Array;
  /** The same for each month, where the size changes within a longer step. */
  monthlySizes: Float64Array | undefined;
}

/** A death benefit that is paid at a fixed point of the step of death. */
export interface StepBenefit extends Benefit, StepSizes {}

export interface Instalments {
  /** 1 for each step at whose start an instalment falls due. */
  atStart: Float64Array;
  /** Those that fall due within a step, such as monthly ones in yearly steps. */
  within: readonly DatedPayment[];
}

export interface Benefits {
  dated: DatedBenefit[];
  bySteps: StepBenefit[];
}

export interface Timetable extends Benefits {
  instalments: Instalments;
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

const PAYMENTS_KEPT = 200_000;

/** Contracts that differ only in their lives have the same payments. The tree starts afresh once it is full. */
let layouts = { tree: new Branch<object>(), payments: 0 };

/** What `layOut` makes of a stream's payments for that many years. `use` tells one kind of result from another. */
function shared<T extends object>(use: string, stream: Stream, years: number, steps: Steps, layOut: () => T): T {
  const { on, start, from, until, frequency, arrears, guarantee, incidence } = stream;
  const pattern = !incidence && patternKey(stream.pattern);
  if (!pattern) return layOut();
  if (layouts.payments > PAYMENTS_KEPT) layouts = { tree: new Branch(), payments: 0 };
  const last = Math.min(until, years);
  const kind = layouts.tree.to(use).to(on).to(frequency).to(arrears).to(guarantee).to(steps.length).to(pattern);
  const branch = kind.to(start).to(from).to(until).to(last).to(steps.months);
  if (!branch.leaf) {
    branch.leaf = layOut();
    layouts.payments += 50 + (last + guarantee) * frequency;
  }
  return branch.leaf as T;
}

function instalmentsDue(stream: Stream, steps: Steps, years: number): Instalments {
  const [atStart, within]: [Float64Array, DatedPayment[]] = [new Float64Array(steps.count), []];
  for (const payment of datedPayments(stream, years, steps, () => 1))
    if (payment.heldShare === 0) atStart[payment.heldStep] = 1;
    else within.push(payment);
  return { atStart, within };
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

function stepSizes(cover: Cover, payments: readonly DatedPayment[], steps: Steps): StepSizes {
  const changesInStep = steps.length > 1 && cover.frequency > 1 && changesWithinYear(cover.pattern);
  const monthlySizes = changesInStep ? sizesByStep(payments, new Steps(steps.months, 1)) : undefined;
  return { sizes: sizesByStep(payments, steps), monthlySizes };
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

/** Covers that are one policy's own, each with its size in every policy year, for a main amount of 1. */
export function ownBenefits(
  covers: readonly (readonly [Cover, (year: number) => number])[],
  steps: Steps,
  deathsByStep: boolean,
): Benefits {
  const benefits: Benefits = { dated: [], bySteps: [] };
  for (const [cover, sizeIn] of covers) {
    const payments = datedPayments(cover, steps.months / 12, steps, sizeIn);
    if (deathsByStep && cover.on === "DEATH")
      benefits.bySteps.push({ part: 0, cover, unit: 1, ...stepSizes(cover, payments, steps) });
    else benefits.dated.push({ part: 0, cover, unit: 1, payments });
  }
  return benefits;
}

/** `policy` is the contract on the assumed tables. With `deathsByStep`, death benefits do not keep their own dates. */
export function timetableOf(contract: Contract, policy: Policy, steps: Steps, deathsByStep: boolean): Timetable {
  const [premiums, paying] = [instalmentsOf(policy), contract.paidUp ? 0 : steps.months / 12];
  const instalments = shared("instalments", premiums, paying, steps, () => instalmentsDue(premiums, steps, paying));
  const timetable: Timetable = { instalments, dated: [], bySteps: [] };
  if (contract.policy.account) return timetable;
  for (const [part, { covers }] of policy.parts.entries())
    for (const cover of covers) {
      const share = asNumber(cover.share) * (returnsPremiums(cover) ? contract.prices.chargedRate(part) : 1);
      const [unit, years] = [paysOnMove(cover) ? share : share / cover.frequency, yearsPaying(policy, cover)];
      const payments = (): DatedPayment[] => datedPayments(cover, years, steps, sizesInDoubles(cover));
      if (deathsByStep && cover.on === "DEATH") {
        const { sizes, monthlySizes } = shared("steps", cover, years, steps, () => stepSizes(cover, payments(), steps));
        timetable.bySteps.push({ part, cover, unit, sizes, monthlySizes });
      } else timetable.dated.push({ part, cover, unit, payments: shared("dated", cover, years, steps, payments) });
    }
  return timetable;
}
