import type { Discount } from "../actuarial/discount.js";
import type { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { type Numbers, type Real, sumIn } from "../base/numbers.js";
import { chainExits, repeatsRates } from "./chain-exits.js";
import { chanceOfLives, exitsAfter, exitsOfLives, noExits } from "./exits.js";
import { discountBetween, yearMoments } from "./moments.js";
import { changesWithinYear, type Sizes } from "./pattern.js";
import { type Chain, type Insured, longestDurations, type Policy } from "./policy.js";
import { type Dues, type Exits, type Step, sparse } from "./recursion.js";
import { paysOn, paysOnMove, type Stream } from "./stream.js";

/** How a policy moves between its states, step by step. `gone` is the share of a step that has passed with no move. */
export interface Transitions<N> {
  stepsPerYear: number;
  longest: readonly number[];
  exitsIn(step: number, gone?: Decimal): Step<N>["exits"];
  /** The part of a stream's dues that depends on what happens inside the step. */
  within(stream: Stream, sizes: Sizes<N>, discount: Discount, step: number, gone?: Decimal): Dues<N>["within"];
}

/** The value of a stream's payments inside a year for a chance of f^k, as `Moments` are. */
function sizedMoments<N extends Real<N>>(
  stream: Stream,
  sizes: Sizes<N>,
  discount: Discount,
  year: number,
  gone: Decimal | undefined,
  numbers: Numbers<N>,
): ((k: 0 | 1 | 2) => N) | undefined {
  if (stream.on !== "DEATH" && stream.frequency === 1) return undefined;
  const { byInterval, total } = yearMoments(stream, discount, year, gone);
  const sizeIn = (interval: number): N => numbers.one.times(sizes(year, interval));
  const each = changesWithinYear(stream.pattern) ? byInterval.map((_, interval) => sizeIn(interval)) : undefined;
  const level = each ? numbers.zero : sizeIn(0);
  const known: (N | undefined)[] = [];
  return (k) => {
    known[k] ??= total[k].isZero()
      ? numbers.zero
      : each
        ? sumIn(
            numbers,
            byInterval.map((moments, interval) => at(each, interval).times(moments[k])),
          )
        : level.times(total[k]);
    return known[k];
  };
}

/** One life or two, in yearly steps within which each life's deaths are uniform. */
function ofLives<N extends Real<N>>(lives: readonly Insured[], states: number, numbers: Numbers<N>): Transitions<N> {
  const { sum, product } = sparse(numbers);
  const rates: N[][] = [];
  const ratesIn = (year: number): N[] => {
    rates[year] ??= lives.map(({ table, age }) => numbers.of(table.q(age + year)));
    return rates[year];
  };
  const years: Exits<N>[][] = [];
  /** The chance of having lived through the share `gone` of the year. */
  const livedOn = (q: N, gone: Decimal): N => numbers.one.minus(q.times(gone));
  return {
    stepsPerYear: 1,
    longest: Array(states).fill(0),
    exitsIn(year, gone) {
      years[year] ??= exitsOfLives(ratesIn(year), numbers);
      const exits = gone
        ? exitsOfLives(
            ratesIn(year).map((q) => q.minus(q.times(gone)).div(livedOn(q, gone))),
            numbers,
          )
        : years[year];
      return (state) => at(exits, state);
    },
    within(stream, sizes, discount, year, gone) {
      const moment = sizedMoments(stream, sizes, discount, year, gone, numbers);
      if (!moment) return undefined;
      const q = ratesIn(year);
      const given = (value: N, life: number): N => (gone ? value.div(livedOn(at(q, life), gone)) : value);
      const known: (N | undefined)[] = [];
      const valueOn = (which: 0 | 1 | 2): N => {
        if (which < 2) return given(moment(0).minus(moment(1).times(at(q, which))), which);
        const [q1, q2] = [at(q, 0), at(q, 1)];
        return given(given(sum(moment(0).minus(moment(1).times(q1.plus(q2))), product(moment(2), q1.times(q2))), 0), 1);
      };
      const alive = (which: 0 | 1 | 2): N => {
        known[which] ??= valueOn(which);
        return known[which];
      };
      return (state) => chanceOfLives(stream.states, state, alive, numbers);
    },
  };
}

/** The interval of a stream in which a chain's step lies, and the step of the year at whose end that interval closes. */
export function intervalOfStep(
  step: number,
  stepsPerYear: number,
  frequency: number,
): { interval: number; closes: number } {
  const steps = stepsPerYear / frequency;
  const interval = Math.floor((step % stepsPerYear) / steps);
  return { interval, closes: (interval + 1) * steps };
}

function ofChain<N extends Real<N>>(chain: Chain, longest: readonly number[], numbers: Numbers<N>): Transitions<N> {
  const { stepsPerYear } = chain;
  const [exitsAt, repeats] = [chainExits(chain, numbers), repeatsRates(chain)];
  const { sum, product } = sparse(numbers);
  // Each stream passes over the same steps.
  const steps: Exits<N>[][][] = [];
  return {
    stepsPerYear,
    longest,
    exitsIn(step, gone) {
      if (gone) return (state, duration) => exitsAfter(exitsAt(step, state, duration), numbers.of(gone), numbers);
      steps[step] ??= longest.map(() => []);
      const known = steps[step];
      return (state, duration) => {
        const row = known[state] ?? [];
        row[duration] ??= (repeats(step, state, duration) && row[duration - 1]) || exitsAt(step, state, duration);
        return row[duration];
      };
    },
    within(stream, sizes, discount, step) {
      if (!paysOnMove(stream)) return undefined;
      const year = Math.floor(step / stepsPerYear);
      const { interval, closes } = intervalOfStep(step, stepsPerYear, stream.frequency);
      const value = numbers.one
        .times(sizes(year, interval))
        .times(discountBetween(discount, year, step % stepsPerYear, closes, stepsPerYear));
      return (state, { moves }) =>
        product(
          value,
          moves.reduce(
            (total, { to, chance }) => (paysOn(stream, state, to) ? sum(total, chance) : total),
            numbers.zero,
          ),
        );
    },
  };
}

export const transitionsOf = <N extends Real<N>>(policy: Policy, numbers: Numbers<N>): Transitions<N> =>
  policy.chain
    ? ofChain(policy.chain, longestDurations(policy), numbers)
    : ofLives(policy.lives, policy.states.length, numbers);

/** One state that is never left, for payments that have become certain. */
export function certainty<N extends Real<N>>(numbers: Numbers<N>): Transitions<N> {
  const exits = noExits(numbers);
  return {
    stepsPerYear: 1,
    longest: [0],
    exitsIn: () => () => exits,
    within(stream, sizes, discount, year, gone) {
      const moment = sizedMoments(stream, sizes, discount, year, gone, numbers);
      return moment && (() => moment(0));
    },
  };
}
