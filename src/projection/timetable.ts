import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Decimal } from "../base/decimal.js";
import { range } from "../base/lists.js";
import type { Operand } from "../base/numbers.js";
import { DECIMALS } from "../base/numbers.js";
import { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import type { Stream } from "../pricing/plan/payments.js";
import { coverStream, premiumStream } from "../pricing/plan/payments.js";
import type { Policy } from "../pricing/plan/policy.js";
import { yearsLasting, yearsOfStatus } from "../pricing/plan/reserves.js";
import type { PlanCover } from "../pricing/plan/terms.js";
import type { Contract } from "./contract.js";
import type { States } from "./states.js";
import { statesOf } from "./states.js";
/** A policy's payments, laid out on the steps of a projection. Steps and months count from its issue. */

/** The benefit for a death in each step, for an amount of 1. */
export interface DeathBenefit {
  part: number;
  states: States;
  sizes: Float64Array;
}

export interface Payment {
  /** In months. */
  due: number;
  /** The step that it is shown in. */
  step: number;
  /** Its status must hold at this moment: in months, and as a share of a step. */
  held: number;
  heldStep: number;
  heldShare: number;
  size: number;
}

/** Annuities, maturities and incidences, in the order in which they fall due. */
export interface LifeBenefit {
  part: number;
  states: States;
  incidence: boolean;
  payments: Payment[];
}

export class Steps {
  /** In months: each step's start, and the last one's end. */
  readonly edges: Int32Array;
  readonly count: number;

  /** The first step is short where the valuation's steps start `phase` months into the policy's. */
  constructor(
    readonly months: number,
    private readonly length: number,
    private readonly phase: number,
  ) {
    this.count = this.before(months) + 1;
    this.edges = Int32Array.from(range(0, this.count), (step) =>
      Math.min(months, Math.max(0, step * length - (phase > 0 ? length - phase : 0))),
    );
  }

  /** The step that a moment is in or starts. Before the issue it is below 0, or the short step. */
  at(month: number): number {
    return Math.floor((month - this.phase) / this.length) + Number(this.phase > 0);
  }

  /** The step that it is in or ends. */
  before(month: number): number {
    return this.at(Math.ceil(month) - 1);
  }

  start(step: number): number {
    return this.edges[step] as number;
  }

  span(step: number): number {
    return this.start(step + 1) - this.start(step);
  }
}

export const asNumber = (size: Operand<Pair> | undefined): number =>
  size instanceof Pair ? size.high : Number(size ?? 0);

/** Each 1/frequency of a year that a stream pays for, with its start and end in months. */
function eachInterval(
  { from, until, frequency, size }: Stream<Pair | Decimal>,
  years: number,
  visit: (start: number, end: number, size: number, year: number) => void,
): void {
  for (let year = from; year < Math.min(until, years); year++)
    for (let part = 0; part < frequency; part++)
      visit(
        12 * year + (12 * part) / frequency,
        12 * year + (12 * (part + 1)) / frequency,
        size ? asNumber(size(year, part)) : 1,
        year,
      );
}

/** The instalments that fall due in each step, each counted with the weight of its policy year. */
export function instalmentsDue(policy: Policy, steps: Steps, weight: (year: number) => number): Float64Array {
  const due = new Float64Array(steps.count);
  const stream = premiumStream<Pair | Decimal>({ ...policy, valuedFrequency: policy.frequency });
  eachInterval(stream, steps.months / 12, (start, _end, _size, year) => {
    due[steps.at(start)] = (due[steps.at(start)] as number) + weight(year);
  });
  return due;
}

/** Where the size changes within a step, a death in it gets the mean. */
function deathSizes(stream: Stream<Pair | Decimal>, steps: Steps, unit: number): Float64Array {
  const sizes = new Float64Array(steps.count);
  eachInterval(stream, steps.months / 12, (start, end, size) => {
    for (let step = steps.at(start); step <= steps.before(end); step++) {
      const overlap = Math.min(end, steps.start(step + 1)) - Math.max(start, steps.start(step));
      sizes[step] = (sizes[step] as number) + (unit * size * overlap) / steps.span(step);
    }
  });
  return sizes;
}

/** What is paid at the end of a period belongs to the step that it ends, and comes before that step's lapses. */
function paymentsOf(stream: Stream<Pair | Decimal>, years: number, steps: Steps, unit: number): Payment[] {
  const { on, from, frequency, arrears = false, guarantee = 0 } = stream;
  const payments: Payment[] = [];
  const pay = (due: number, atEnd: boolean, held: number, size: number): void => {
    const step = atEnd ? steps.before(due) : steps.at(due);
    const heldStep = held === due ? step : steps.at(held);
    const heldShare = (held - steps.start(heldStep)) / steps.span(heldStep);
    if (size !== 0) payments.push({ due, step, held, heldStep, heldShare, size: unit * size });
  };
  if (on === "SURVIVAL") {
    if (from <= years) pay(12 * from, true, 12 * from, stream.size ? asNumber(stream.size(from, 0)) : 1);
    return payments;
  }
  eachInterval(stream, Math.max(years, from + guarantee), (start, end, size, year) => {
    const due = arrears ? end : start;
    if (on === "INCIDENCE") pay(end, true, start, size);
    else pay(due, arrears, year < from + guarantee ? 12 * from : due, size / frequency);
  });
  return payments;
}

export interface Benefits {
  onDeath: DeathBenefit[];
  inLife: LifeBenefit[];
}

/** `policy` is the contract on the assumed tables. */
export const benefitsOn = (steps: Steps, contract: Contract, policy: Policy, cache: ColumnCache): Benefits =>
  cache.settled(
    () => laidOut(steps, contract, policy, cache, (cover) => coverStream(cover, policy, cache, PAIRS)),
    () => laidOut(steps, contract, policy, cache, (cover) => coverStream(cover, policy, cache, DECIMALS)),
  );

function laidOut(
  steps: Steps,
  contract: Contract,
  policy: Policy,
  cache: ColumnCache,
  streamOf: (cover: PlanCover) => Stream<Pair | Decimal>,
): Benefits {
  const lasting = yearsLasting(policy, cache);
  const benefits: Benefits = { onDeath: [], inLife: [] };
  for (const [part, { covers }] of policy.parts.entries())
    for (const cover of covers) {
      const stream = streamOf(cover);
      const unit = cover.share.toNumber() * (cover.pattern === "PREMIUMS_PAID" ? contract.grossRate(part) : 1);
      const states = statesOf(cover.lives);
      const years = yearsOfStatus(cover.lives, lasting);
      if (cover.pays === "DEATH") benefits.onDeath.push({ part, states, sizes: deathSizes(stream, steps, unit) });
      else
        benefits.inLife.push({
          part,
          states,
          incidence: cover.pays === "INCIDENCE",
          payments: paymentsOf(stream, years, steps, unit),
        });
    }
  return benefits;
}
