import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { TableSpec } from "../../actuarial/view.js";
import { MAX_AGE } from "../../base/checks.js";
import { type Decimal, ONE, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import { type Lapses, type Policy, yearsAlive } from "../../policy/policy.js";
import { canLapseIn, hasCashValue, lapsingStates } from "../../policy/surrender.js";
import type { Basis } from "../basis.js";
import { rateReader } from "./rate-reader.js";
import { ownRates } from "./tables.js";
import { LAPSE_ROLE, type PlanTerms } from "./terms.js";

/** The yearly rate of lapse that applies in each month from a policy's start, for a life of that entry age. */
export function lapseRates(spec: TableSpec, age: number, cache: ColumnCache): (month: number) => Decimal {
  const { content } = spec;
  if (!content.durationUnit && at(content.cells, 0).age !== null) {
    const { minAge, rates } = ownRates(spec, age, undefined, cache);
    if (age < minAge) throw badInput("age", `The table of lapses has no rate for the first year at age ${age}.`);
    return (month) => rates[age - minAge + Math.floor(month / 12)] ?? at(rates, -1);
  }
  const reader = rateReader(spec, undefined, cache);
  const rateIn = (month: number): Decimal => {
    const rate = reader.rate(age, age + Math.floor(month / 12), month);
    if (!rate)
      throw badInput("tables", `The table of lapses has no rate for policy month ${month + 1} at entry age ${age}.`);
    return rate;
  };
  rateIn(0);
  return rateIn;
}

const TWELFTH = ONE.div(12);

/** The share that lapses over a policy year. In a table by month, each month's yearly rate acts for that month. */
export function lapsesOfYear(spec: TableSpec, age: number, cache: ColumnCache): (year: number) => Decimal {
  const rateIn = lapseRates(spec, age, cache);
  if (!spec.content.durationUnit) return (year) => rateIn(12 * year);
  const years = cache.remember(`yearly lapses ${age} ${spec.id}`, (): Decimal[] => []);
  return (year) => {
    years[year] ??= ofMonths(range(12 * year, 12 * year + 11).map(rateIn));
    return years[year];
  };
}

function ofMonths(rates: readonly Decimal[]): Decimal {
  if (rates.every((rate) => rate.eq(at(rates, 0)))) return at(rates, 0);
  return ONE.minus(rates.reduce((staying, rate) => staying.times(ONE.minus(rate)), ONE).pow(TWELFTH));
}

/** Who leaves a plan that is priced with a lapse table: a share of the policies from which a premium is due, at each anniversary. */
export function pricedLapses(policy: Policy, basis: Basis<PlanTerms>, cache: ColumnCache): Lapses | undefined {
  const { lives, premiumTerm } = policy;
  const spec = premiumTerm > 1 ? basis.tables[LAPSE_ROLE] : undefined;
  if (!spec) return undefined;
  const ofYear = lapsesOfYear(spec, at(lives, 0).age, cache);
  // The first engine let every policy lapse, even after the last death, which shows in an annuity's guaranteed years.
  const { lapsesUnpaid } = basis;
  const rates = range(0, Math.min(premiumTerm, yearsAlive(policy) + (lapsesUnpaid ? MAX_AGE : 1)) - 1).map((year) =>
    year > 0 && (lapsesUnpaid || canLapseIn(policy, year)) ? ofYear(year - 1) : ZERO,
  );
  if (lapsesUnpaid) return { rates, states: policy.states.map(() => true), paid: false };
  const paid = rates.some((rate, year) => !rate.isZero() && hasCashValue(policy, year));
  return { rates, states: lapsingStates(policy), paid };
}
