import { finiteDecimal, requireInstance, requireOneOf } from "../base/checks.js";
import { Decimal, ONE, ZERO } from "../base/decimal.js";
import { type Numbers, type Real, reference } from "../base/numbers.js";
import { badInput } from "../base/refusal.js";
import type { FractionalRule } from "./life-table.js";
import { FRACTIONAL_RULES, LifeTable } from "./life-table.js";

/**
 * A condition on one or two lives under which payments are made, such as that both are alive. The probability that the
 * condition holds is `alive / radix`. `singleLife` and `twoLives` make a status.
 */
export interface Status<N = Decimal> {
  /** Left out, decimals. */
  numbers?: Numbers<N>;
  radix: N;
  /** The whole years after which the status has failed for certain. */
  years: number;
  /** The fractions of a year at which a life has its birthday, and its survival curve has a corner. */
  birthdays: Decimal[];
  rule: FractionalRule;
  /** More such fractions for that year, where the curve is too steep to be integrated in one piece. */
  bends?(year: number): Decimal[];
  alive(year: number, fraction?: Decimal): N;
  /** alive × μ, for Woolhouse's third term. */
  failing(year: number): N;
}

const FRACTIONS_KEPT = 1000;

/**
 * The status that holds while one life is alive. The life's age is `given`, and may be fractional. With `ahead`, the
 * status counts its years from that much later, but still gives probabilities as seen from now.
 */
export function singleLife<N extends Real<N> = Decimal>(
  table: LifeTable,
  given: Decimal,
  rule: FractionalRule = "UNIFORM_DEATHS",
  field = "age",
  numbers: Numbers<N> = reference(),
  ahead: Decimal = ZERO,
): Status<N> {
  requireInstance("table", table, LifeTable);
  requireOneOf("fractional", rule, FRACTIONAL_RULES);
  const age = finiteDecimal(field, given);
  if (age.lt(table.minAge) || age.gte(table.lastAge + 1)) {
    throw badInput(
      field,
      `${field} must lie within the table's ages, ${table.minAge} to ${table.lastAge}, not ${age}.`,
    );
  }
  const whole = age.plus(ahead).floor().toNumber();
  const start = age.plus(ahead).minus(whole);

  // Every year asks about the same fractions.
  const places = new Map<Decimal, { later: number; within: Decimal }>();
  const alive = (year: number, fraction = ZERO): N => {
    let place = places.get(fraction);
    if (!place) {
      const within = fraction.isZero() ? start : start.plus(fraction);
      place = within.lt(ONE) ? { later: 0, within } : { later: 1, within: within.minus(ONE) };
      if (places.size < FRACTIONS_KEPT) places.set(fraction, place);
    }
    return table.lWithin(whole + year + place.later, place.within, rule, numbers);
  };
  const radix = table.lWithin(age.floor().toNumber(), age.minus(age.floor()), rule, numbers);
  if (radix.isZero()) throw badInput(field, `Under ${rule} nobody lives past exact age ${table.lastAge}, where q = 1.`);

  const failing = (year: number): N => {
    const force = table.force(whole + year);
    return alive(year).times(
      start.isZero() ? force : force.plus(start.times(table.force(whole + year + 1).minus(force))),
    );
  };
  return {
    numbers,
    radix,
    years: table.lastAge + 1 - whole,
    birthdays: start.isZero() ? [] : [ONE.minus(start)],
    rule,
    bends: (year) =>
      [0, 1]
        .flatMap((later) => table.bends(whole + year + later, rule).map((bend) => bend.plus(later).minus(start)))
        .filter((bend) => bend.gt(ZERO) && bend.lt(ONE)),
    alive,
    failing,
  };
}

const PAIR_RULES = ["JOINT", "LAST_SURVIVOR", "REVERSIONARY"] as const;
export type PairRule = (typeof PAIR_RULES)[number];

/**
 * The status of two independent lives. JOINT holds while both are alive, LAST_SURVIVOR while either is, and
 * REVERSIONARY while the second lives on after the first has died.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const one = singleLife(LifeTable.fromRates(60, rates), new Decimal(60));
 * present(survival(twoLives(one, one, "JOINT"), new Decimal(1))); // 0.81
 * present(survival(twoLives(one, one, "LAST_SURVIVOR"), new Decimal(1))); // 0.99
 */
export function twoLives<N extends Real<N> = Decimal>(
  first: Status<N>,
  second: Status<N>,
  pairRule: PairRule,
): Status<N> {
  requireOneOf("status", pairRule, PAIR_RULES);
  /** The status from the numbers of pairs where the first, the second and both are counted. */
  const combine = (x: N, y: N, both: N): N => {
    if (pairRule === "JOINT") return both;
    const secondAlone = y.times(first.radix).minus(both);
    return pairRule === "REVERSIONARY" ? secondAlone : secondAlone.plus(x.times(second.radix));
  };
  return {
    numbers: first.numbers,
    radix: first.radix.times(second.radix),
    years: pairRule === "JOINT" ? Math.min(first.years, second.years) : Math.max(first.years, second.years),
    birthdays: [...first.birthdays, ...second.birthdays].sort((a, b) => a.cmp(b)),
    rule: first.rule,
    bends: (year) => [first, second].flatMap((life) => life.bends?.(year) ?? []),
    alive(year, fraction) {
      const [x, y] = [first.alive(year, fraction), second.alive(year, fraction)];
      return combine(x, y, x.times(y));
    },
    failing(year) {
      const [x, y] = [first.failing(year), second.failing(year)];
      return combine(x, y, x.times(second.alive(year)).plus(y.times(first.alive(year))));
    },
  };
}

/**
 * The probability that a status, such as one from `singleLife`, still holds `years` from now. The years may be
 * fractional.
 */
export function survival(status: Status, years: Decimal): Decimal {
  if (years.lt(ZERO)) throw badInput("years", `years must be 0 or more, not ${years}.`);
  const capped = Decimal.min(years, status.years);
  return status.alive(capped.floor().toNumber(), capped.minus(capped.floor())).div(status.radix);
}
