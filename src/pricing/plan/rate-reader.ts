import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AUTOMATIC } from "../../actuarial/entry.js";
import { indexOf } from "../../actuarial/rate-line.js";
import { isDated, sidesOf, type TableSpec } from "../../actuarial/view.js";
import { viewedRates } from "../../actuarial/viewed-rates.js";
import { yearlyRate } from "../../actuarial/yearly-rate.js";
import { Decimal, ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { isUnpriced } from "../../base/refusal.js";

/** Reads a table of yearly rates by age, by the time in a state, or by both. */
export interface RateReader {
  /** After this many months in the state, the rate no longer depends on when the state was entered. */
  selectMonths: number;
  /** Undefined where the table has no such rate. One cell of the table always gives the same object. */
  rate(entryAge: number, attainedAge: number, months: number): Decimal | undefined;
}

type Rate = RateReader["rate"];

/** Whether a table is read cell by cell, so that a view can only scale it. */
export const takesScaleOnly = ({ content }: TableSpec): boolean =>
  content.durationUnit === "MONTH" || at(content.cells, 0).age === null;

export function selectMonthsOf(spec: TableSpec): number {
  const months = sidesOf(spec).map(({ content }) => {
    const { period, ultimate, rows } = indexOf(content);
    const unit = content.durationUnit === "MONTH" ? 1 : 12;
    if (period === 0 || ultimate.rates.length > 0) return period * unit;
    // A row's last rate carries on. In a table with ages, that rate is the entry age's own for ever.
    return rows.has(null) ? (period - 1) * unit : Number.POSITIVE_INFINITY;
  });
  return Math.max(...months);
}

function cellRate({ content, view }: TableSpec): Rate {
  return (entryAge, attainedAge, months) => {
    const rate = yearlyRate(content, { entryAge, attainedAge, months });
    return rate && view?.scale ? Decimal.min(ONE, rate.times(view.scale)) : rate;
  };
}

/** Through the view's line of rates for the life's entry age and cohort. A table of mortality closes with a rate of 1. */
function viewedRate(spec: TableSpec, cohort: number | undefined, selectMonths: number, cache: ColumnCache): Rate {
  const lines = new Map<string, ((age: number) => Decimal | undefined) | undefined>();
  const lineOf = (own: TableSpec): ((age: number) => Decimal | undefined) => {
    if (own.content.kind === "MORTALITY") {
      const table = cache.table(own);
      return (age) => (age < table.minAge ? undefined : table.q(age));
    }
    const { minAge, rates } = viewedRates(own.content, own.view);
    return (age) => rates[age - minAge];
  };
  return (entryAge, attainedAge, months) => {
    const own = AUTOMATIC.spec(spec, entryAge, cohort);
    try {
      if (!lines.has(own.id)) lines.set(own.id, undefined).set(own.id, lineOf(own));
    } catch (error) {
      // A select table has no line for an entry age outside its own.
      if (!isUnpriced(error) || selectMonths === 0) throw error;
    }
    return lines.get(own.id)?.(months < selectMonths ? entryAge + Math.floor(months / 12) : attainedAge);
  };
}

/** Larger than any age, so that two ages and a duration make one number. */
const AGES = 1024;

function readerOf(spec: TableSpec, cohort: number | undefined, cache: ColumnCache): RateReader {
  const selectMonths = selectMonthsOf(spec);
  const isPlain =
    spec.content.kind !== "MORTALITY" &&
    Object.entries(spec.view ?? {}).every(([name, part]) => name === "scale" || part === undefined);
  const read = isPlain || takesScaleOnly(spec) ? cellRate(spec) : viewedRate(spec, cohort, selectMonths, cache);
  const [byMonth, hasAges] = [spec.content.durationUnit === "MONTH", at(spec.content.cells, 0).age !== null];
  const known = new Map<number, Decimal | undefined>();
  return {
    selectMonths,
    rate(entryAge, attainedAge, months) {
      const time = Math.min(byMonth ? months : months - (months % 12), selectMonths);
      const ages = !hasAges ? 0 : time < selectMonths ? entryAge * 2 + ((attainedAge - entryAge) % 2) : attainedAge;
      const key = time * AGES + ages;
      let rate = known.get(key);
      if (!rate) {
        rate = read(entryAge, attainedAge, months);
        known.set(key, rate);
      }
      return rate;
    },
  };
}

export const rateReader = (spec: TableSpec, cohort: number | undefined, cache: ColumnCache): RateReader =>
  cache.remember(`reader ${isDated(spec) ? cohort : ""} ${spec.id}`, () => readerOf(spec, cohort, cache));
