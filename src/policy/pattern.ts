import type { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import type { Numbers, Operand, Real } from "../base/numbers.js";

/** How the size of a stream's payments changes over time. */
export type Pattern =
  | { shape: "LEVEL" | "INCREASING" }
  | { shape: "DECREASING"; term: number }
  | { shape: "GROWTH"; rate: Decimal }
  | { shape: "LOAN"; rate: Decimal; term: number }
  | { shape: "SCHEDULE"; sizes: readonly Decimal[] }
  | { shape: "PREMIUMS_PAID"; premiumTerm: number; premiumFrequency: number; growth?: Decimal };

export const LEVEL: Pattern = { shape: "LEVEL" };

export const changesWithinYear = ({ shape }: Pattern): boolean => shape === "LOAN" || shape === "PREMIUMS_PAID";

/** The size in one interval of a policy year, both counted from 0. */
export type Sizes<N> = (year: number, interval: number) => Operand<N>;

/** 1, g, g², … and the sums of those before each, as far as they are asked for. */
function growing<N extends Real<N>>(growth: N, { zero, one }: Numbers<N>): (step: number) => { power: N; sum: N } {
  const steps = [{ power: one, sum: zero }];
  return (step) => {
    while (steps.length <= step) {
      const { power, sum } = at(steps, -1);
      steps.push({ power: power.times(growth), sum: sum.plus(power) });
    }
    return at(steps, step);
  };
}

interface Patterned {
  pattern: Pattern;
  start: number;
  frequency: number;
  incidence: ((year: number) => Decimal) | undefined;
}

function patternSizes<N extends Real<N>>({ pattern, start, frequency: m }: Patterned, numbers: Numbers<N>): Sizes<N> {
  const { one } = numbers;
  switch (pattern.shape) {
    case "LEVEL":
      return () => 1;
    case "INCREASING":
      return (year) => year - start + 1;
    case "DECREASING":
      return (year) => one.times(pattern.term - year).div(pattern.term);
    case "SCHEDULE":
      return (year) => pattern.sizes[year - start] ?? at(pattern.sizes, -1);
    case "GROWTH": {
      const grown = growing(one.plus(pattern.rate), numbers);
      return (year) => grown(year - start).power;
    }
    case "LOAN": {
      // (g^nm − g^j) / (g^nm − 1) as a quotient of sums, which holds at and near a rate of 0.
      const grown = growing(one.plus(pattern.rate.div(m)), numbers);
      const whole = grown(pattern.term * m).sum;
      return (year, interval) => whole.minus(grown(year * m + interval).sum).div(whole);
    }
    case "PREMIUMS_PAID": {
      const grown = pattern.growth && growing(one.plus(pattern.growth), numbers);
      return (year, interval) => {
        const { premiumTerm, premiumFrequency } = pattern;
        const due = Math.ceil(((year * m + interval + 1) * premiumFrequency) / m);
        if (premiumTerm === 0) return 1;
        const paid = Math.min(due, premiumTerm * premiumFrequency);
        if (!grown) return one.times(paid).div(premiumFrequency);
        const { sum, power } = grown(Math.floor(paid / premiumFrequency));
        return sum.plus(power.times(paid % premiumFrequency).div(premiumFrequency));
      };
    }
  }
}

/** A lump sum's sizes, or an annuity's amounts a year. An INCIDENCE's sizes include its rate. */
export function sizesOf<N extends Real<N>>(stream: Patterned, numbers: Numbers<N>): Sizes<N> {
  const [sizes, { incidence }] = [patternSizes(stream, numbers), stream];
  return incidence ? (year, interval) => numbers.of(incidence(year)).times(sizes(year, interval)) : sizes;
}
