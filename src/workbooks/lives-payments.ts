import { at, range } from "../base/lists.js";
import { chanceOfLives } from "../policy/exits.js";
import type { Payment, Stream } from "../policy/stream.js";
import { FORMULAS, type Formula, NOTHING, UNIT } from "./formula.js";
import { discountIn, type LiveYear, shareOf } from "./lives.js";

/** The formulas of one payment of a policy on one life or two. Deaths are uniform within each year. */

/** The chances that the first life, the second and both live through so many m-ths of a year. */
function aliveAfter({ q }: LiveYear, intervals: number, m: number): Formula[] {
  const alive = q.map((rate) => UNIT.minus(rate.times(shareOf(intervals, m))));
  return [...alive, alive.reduce((both, own) => both.times(own))];
}

/** The mean discount over an interval, and what the mean lacks for the first of two deaths, which comes early in the interval. */
export function discountAtDeath(
  years: readonly LiveYear[],
  { year, interval }: Payment,
  m: number,
): { mean: Formula; skew: Formula } {
  const { q, rate } = at(years, year);
  const middle = discountIn(years, year, 2 * interval + 1, 2 * m);
  const force = UNIT.plus(rate).ln().div(m);
  const series = UNIT.plus(force.pow(2).div(40)).plus(force.pow(4).div(4480));
  const both = q.length > 1 ? at(q, 0).times(at(q, 1)) : NOTHING;
  return {
    mean: middle.times(force.div(2).sinhOverItself()),
    skew: middle
      .times(both)
      .times(force)
      .times(series)
      .div(6 * m * m),
  };
}

/**
 * For each state in which the payment's year can start: the payment's chance, and that chance times its discount. A
 * state from which the payment is never made is left out.
 */
export function fromEachState(
  years: readonly LiveYear[],
  { on, frequency: m, states }: Stream,
  { year, interval, held }: Payment,
  discount: Formula,
  skew: Formula,
): { state: number; chance: Formula; value: Formula }[] {
  const opens = aliveAfter(at(years, year), held - year * m, m);
  const closes = on === "DEATH" ? aliveAfter(at(years, year), interval + 1, m) : [];
  const chanceOn = (which: number): Formula => at(opens, which).minus(closes[which] ?? 0);
  const valueOn = (which: number): Formula =>
    chanceOn(which)
      .times(discount)
      .plus(which === 2 ? skew : 0);
  return range(0, states.length - 2).flatMap((state) => {
    const value = chanceOfLives(states, state, valueOn, FORMULAS);
    return value === NOTHING ? [] : { state, value, chance: chanceOfLives(states, state, chanceOn, FORMULAS) };
  });
}
