import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Decimal } from "../../base/decimal.js";
import { shown } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Policy } from "../../pricing/plan/policy.js";
import { lapseRates, planDiscount } from "../../pricing/plan/tables.js";
import { LAPSE_ROLE } from "../../pricing/plan/terms.js";
import type { Formula } from "./formula.js";
import { LiveSheet, RATE_FORMAT, UNIT } from "./formula.js";
/** A policy's years: who is alive, who has stayed, and what money is worth. */

export interface LiveYear {
  /** Of each life: its rate in the year, and its chance of reaching the year's start. */
  q: Formula[];
  alive: Formula[];
  staying: Formula;
  discount: Formula;
  rate: Formula;
}

/** `interest` is the cell of a flat rate. A curve's discount factors and rates are inputs, year by year. */
export function livesSheet(
  policy: Policy,
  years: number,
  interest: Formula | undefined,
  cache: ColumnCache,
): { sheet: LiveSheet; years: LiveYear[] } {
  const { lives, basis, premiumTerm } = policy;
  const spec = premiumTerm > 1 ? basis.tables[LAPSE_ROLE] : undefined;
  const lapses = spec && lapseRates(spec, at(lives, 0).age, cache);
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
    const lapse = lapses && put(year > 0 && year < premiumTerm ? (lapses[year - 1] ?? at(lapses, -1)) : 0);
    all.push({
      q: own.map(({ q }) => q),
      alive: own.map(({ alive }) => alive),
      staying: lapse ? put((last?.staying ?? UNIT).times(UNIT.minus(lapse))) : UNIT,
      discount: put(interest ? UNIT.div(UNIT.plus(interest).pow(time)) : shown(curve.factor(year))),
      rate: interest ?? put(shown(curve.during(year).i)),
    });
  }
  return { sheet, years: all };
}
