import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Decimal } from "../base/decimal.js";
import { shown } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { pricedLapses, sparedLives } from "../pricing/plan/lapses.js";
import type { Policy } from "../pricing/plan/policy.js";
import { planDiscount } from "../pricing/plan/tables.js";
import type { Formula } from "./formula.js";
import { LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";

/** A policy's years: who is alive, who has stayed, and what money is worth. */

export interface LiveYear {
  /** Of each life: its rate in the year, and its chance of reaching the year's start. */
  q: Formula[];
  alive: Formula[];
  /** The share of the paying policies that lapses at the year's start, and the share that has not lapsed by then. */
  lapse: Formula;
  staying: Formula;
  /**
   * For a life that pays no premium once it is alone: the chance that the policy lapses after the year's start, given
   * that this life lives on. It is summed from the last year back, so that it keeps its digits where it is tiny.
   */
  lapsesAhead: (Formula | undefined)[];
  discount: Formula;
  rate: Formula;
}

/** The same years on the plan without its lapse table. */
export const yearsWithoutLapses = (years: readonly LiveYear[]): LiveYear[] =>
  years.map((year) => ({ ...year, lapse: NOTHING, staying: UNIT, lapsesAhead: [] }));

/** `interest` is the cell of a flat rate. A curve's discount factors and rates are inputs, year by year. */
export function livesSheet(
  policy: Policy,
  years: number,
  interest: Formula | undefined,
  cache: ColumnCache,
): { sheet: LiveSheet; years: LiveYear[] } {
  const { lives, basis } = policy;
  const lapses = pricedLapses(policy, cache);
  const spared = lapses ? sparedLives(policy, "LAST_SURVIVOR") : [];
  const curve = planDiscount(basis, cache);
  const sheet = new LiveSheet(
    "Lives",
    [
      "year",
      ...lives.flatMap((_, index) =>
        ["age", "q (input)", "alive"].map((name) => (index > 0 ? `second: ${name}` : name)),
      ),
      ...(lapses ? ["lapse at its start (input)", "staying"] : []),
      ...(interest ? ["discount"] : ["discount (input)", "the year's rate (input)"]),
      ...spared.map((life) => `later lapses, if the ${life === 0 ? "first" : "second"} life lives on`),
    ],
    [6, 12, 18],
  );
  const all: LiveYear[] = [];
  for (const year of range(0, years)) {
    let column = 0;
    const put = (content: Formula | Decimal | number, format = RATE_FORMAT): Formula =>
      sheet.put(year + 1, column++, content, format);
    const [time, last] = [put(year, "0"), all[year - 1]];
    const own = lives.map(({ age, spec: table }, index) => {
      put(age + year, "0");
      const q = put(shown(cache.table(table).q(age + year)));
      return { q, alive: put(last ? at(last.alive, index).times(UNIT.minus(at(last.q, index))) : 1) };
    });
    const lapse = lapses ? put(lapses[year] ?? 0) : NOTHING;
    const staying = lapses ? put((last?.staying ?? UNIT).times(UNIT.minus(lapse))) : UNIT;
    all.push({
      q: own.map(({ q }) => q),
      alive: own.map(({ alive }) => alive),
      lapse,
      staying,
      lapsesAhead: [],
      discount: put(interest ? UNIT.div(UNIT.plus(interest).pow(time)) : shown(curve.factor(year))),
      rate: interest ?? put(shown(curve.during(year).i)),
    });
  }
  for (const [index, life] of spared.entries()) {
    const column = at(sheet.rows, 0).length - spared.length + index;
    for (const [year, own] of [...all.entries()].reverse()) {
      const next = all[year + 1];
      const ahead =
        next &&
        at(next.alive, 1 - life)
          .times(own.staying)
          .times(next.lapse)
          .plus(next.lapsesAhead[life] ?? 0);
      own.lapsesAhead[life] = sheet.put(year + 1, column, ahead ?? 0, RATE_FORMAT);
    }
  }
  return { sheet, years: all };
}
