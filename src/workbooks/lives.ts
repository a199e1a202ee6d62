import { type Decimal, shown, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { type Policy, yearsRunning } from "../policy/policy.js";
import { Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";

/** A policy's years: each life's rate of death, the lapses, and what money is worth. */

export interface LiveYear {
  /** Each life's rate of death in the year. A policy with states has its rates on a sheet of their own. */
  q: Formula[];
  /** The share of the paying policies that lapses at the year's start, and the share that has not lapsed by then. */
  lapse: Formula;
  staying: Formula;
  discount: Formula;
  rate: Formula;
}

export const shareOf = (intervals: number, m: number): Formula =>
  intervals === m ? UNIT : Formula.of(intervals).div(m);

/** The value at the policy's start of 1 that is due so many m-ths of a year into a policy year. */
export function discountIn(years: readonly LiveYear[], year: number, intervals: number, m: number): Formula {
  if (intervals === m) return at(years, year + 1).discount;
  const { discount, rate } = at(years, year);
  return discount.div(UNIT.plus(rate).pow(shareOf(intervals, m)));
}

/** `interest` is the cell of a flat rate. A curve's discount factors and rates are inputs, year by year. */
export function livesSheet(policy: Policy, interest: Formula | undefined): { sheet: LiveSheet; years: LiveYear[] } {
  const { lives, lapses, chain, discount: curve } = policy;
  const ofLife = chain ? ["age"] : ["age", "q (input)", "alive"];
  const sheet = new LiveSheet(
    "Lives",
    [
      "year",
      ...lives.flatMap((_, index) => ofLife.map((name) => (index > 0 ? `second: ${name}` : name))),
      ...(lapses ? ["lapse at its start (input)", "staying"] : []),
      ...(interest ? ["discount"] : ["discount (input)", "the year's rate (input)"]),
    ],
    [6, 12, 18],
  );
  const years: LiveYear[] = [];
  const alive: Formula[] = [];
  for (const year of range(0, yearsRunning(policy))) {
    let column = 0;
    const put = (content: Formula | Decimal | number, format = RATE_FORMAT): Formula =>
      sheet.put(year + 1, column++, content, format);
    const [time, last] = [put(year, "0"), years[year - 1]];
    const q = lives.flatMap(({ age, table }, life) => {
      put(age + year, "0");
      if (chain) return [];
      const rate = put(shown(table.q(age + year)));
      alive[life] = put(last ? at(alive, life).times(UNIT.minus(at(last.q, life))) : 1);
      return rate;
    });
    const lapse = lapses ? put(shown(lapses.rates[year] ?? ZERO)) : NOTHING;
    years.push({
      q,
      lapse,
      staying: lapses ? put((last?.staying ?? UNIT).times(UNIT.minus(lapse))) : UNIT,
      discount: put(interest ? UNIT.div(UNIT.plus(interest).pow(time)) : shown(curve.factor(year))),
      rate: interest ?? put(shown(curve.during(year).i)),
    });
  }
  return { sheet, years };
}
