import type { ColumnCache } from "../../actuarial/column-cache.js";
import { type Decimal, ZERO } from "../../base/decimal.js";
import { notPriceable } from "../../base/refusal.js";
import { LEVEL, type Pattern } from "../../policy/pattern.js";
import type { StateSet } from "../../policy/states.js";
import type { Cover, Stream } from "../../policy/stream.js";
import { type Basis, tableIn } from "../basis.js";
import type { PlanLife } from "./lives.js";
import { ownRates } from "./tables.js";
import type { PlanCover, PlanTerms } from "./terms.js";

/** A plan's covers as the streams of one policy. */

/** The year in which a cover's period starts, and the one in which the cover ends, where the first life enters at that age. */
export function periodOf(
  { period, years, endAge }: PlanCover,
  term: number,
  age: number,
): { start: number; end: number } {
  const [start, end] = [period === "AFTER_TERM" ? term : 0, period === "TERM" ? term : Number.POSITIVE_INFINITY];
  const early = Math.min(years === undefined ? end : start + years, endAge === undefined ? end : endAge - age);
  return early <= start && start < end ? { start: 0, end: 0 } : { start, end: Math.min(end, early) };
}

/** What a policy's covers depend on besides their own terms. */
export interface CoverSetting {
  basis: Basis<PlanTerms>;
  firstLife: PlanLife;
  term: number;
  premiumTerm: number;
  premiums: Stream;
  cache: ColumnCache;
}

function patternOf(
  { pattern: shape, rate = ZERO, schedule = [] }: PlanCover,
  term: number,
  setting: CoverSetting,
): Pattern {
  const { basis, premiumTerm, premiums } = setting;
  switch (shape) {
    case "LEVEL":
      return LEVEL;
    case "SCHEDULE":
      return { shape, sizes: schedule };
    case "PREMIUMS_PAID":
      return { shape, premiumTerm, premiumFrequency: premiums.frequency, growth: basis.terms.premiumGrowth };
    default:
      return { shape, rate, term };
  }
}

function incidenceOf({ key }: PlanCover, { basis, firstLife, cache }: CoverSetting): (year: number) => Decimal {
  const { age, cohort } = firstLife;
  const { minAge, rates } = ownRates(tableIn(basis, key), age, cohort, cache);
  return (year) => {
    const rate = rates[age + year - minAge];
    if (!rate) throw notPriceable("age", `The table of "${key}" has no rate at age ${age + year}.`);
    return rate;
  };
}

export function coverOf(cover: PlanCover, states: StateSet, setting: CoverSetting): Cover {
  const { pays, deferredMonths = 0, maxBenefitMonths = Number.POSITIVE_INFINITY } = cover;
  const { start, end } = periodOf(cover, setting.term, setting.firstLife.age);
  const from = Math.min(start + cover.waitingYears, end);
  return {
    on: pays,
    states,
    start,
    from: pays === "SURVIVAL" ? Math.max(from, end - 1) : from,
    until: end,
    frequency: cover.frequency,
    arrears: pays === "SURVIVAL" || cover.timing === "ARREARS",
    atDeath: cover.atDeath,
    guarantee: Math.min(cover.guarantee, end - start),
    fromMonths: deferredMonths,
    untilMonths: deferredMonths + maxBenefitMonths,
    pattern: patternOf(cover, end, setting),
    incidence: pays === "INCIDENCE" ? incidenceOf(cover, setting) : undefined,
    share: cover.share,
    names: cover,
  };
}
