import { Decimal } from "../base/decimal.js";
import { at, groupBy, range } from "../base/lists.js";
import { type Real, reference, sumIn } from "../base/numbers.js";
import { badInput } from "../base/refusal.js";
import type { Commutation } from "./commutation.js";
import type { Interest } from "./interest.js";
import { amountIn, type Benefit, checkBenefit, type Life, perYear, type Steps } from "./life.js";
import { yearNodes } from "./quadrature.js";

/**
 * The terms of an insurance, such as its years and its deferral. The benefit is paid at the end of the 1/`frequency` of
 * a year in which the life's status fails, or with `atDeath` at that very moment.
 */
export interface Insurance extends Benefit {
  atDeath?: boolean;
}

/** A level insurance times D_x, in closed form: M − M, times i/δ or i/i^(m). */
export function commutedInsurance<N extends Real<N>>(columns: Commutation<N>, age: number, terms: Insurance = {}): N {
  const { term = Number.POSITIVE_INFINITY, deferral = 0, frequency = 1 } = terms;
  const atYearEnd = columns.M(age + deferral, age + deferral + term);
  if (terms.atDeath) return atYearEnd.times(columns.interest.iOverDelta);
  return frequency === 1 ? atYearEnd : atYearEnd.times(columns.interest.periodic(frequency).acceleration);
}

/** Makes the function that values the failures in each 1/m of a year, at that year's start. */
function partValuer<N extends Real<N>>(
  { status, discount: { correction } }: Life<N>,
  { frequency: m = 1, atDeath, moment = 1 }: Insurance,
  interest: Interest,
  corners: readonly Decimal[],
): (year: number) => N[] {
  const { numbers = reference<N>() } = status;
  const edges = range(0, m).map((j) => new Decimal(j).div(m));
  const discounts = interest
    .periodic(m)
    .discounts.slice(1)
    .map((discount) => discount.pow(moment));
  // At death, by parts, so that no density is needed: ∫ v dF = v·F(end) + δ ∫ v·F dt.
  const nodes = (atDeath ? yearNodes([...edges.slice(1, -1), ...corners]) : []).map(({ fraction, weight }) => ({
    fraction,
    weight: weight
      .times(interest.delta)
      .times(moment)
      .times(interest.discount(fraction.times(moment))),
  }));
  const nodesByPart = groupBy(nodes, ({ fraction }) => Math.min(m - 1, fraction.times(m).floor().toNumber()));
  return (year) => {
    const alive = edges.map((fraction) => status.alive(year, fraction));
    return discounts.map((discount, part) => {
      const start = at(alive, part);
      const atEnd = start.minus(at(alive, part + 1)).times(discount);
      if (correction && !atDeath) return atEnd.times(correction(year, at(edges, part + 1)).pow(moment));
      const own = nodesByPart.get(part);
      return own
        ? sumIn(
            numbers,
            own.map(({ fraction, weight }) => start.minus(status.alive(year, fraction)).times(weight)),
          ).plus(atEnd)
        : atEnd;
    });
  };
}

/**
 * The present value of 1 that is paid when the life's status fails, which for one life means on death. By default the
 * cover is for life, and is paid at the end of the year of death.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const life = lifeAt(new Commutation(LifeTable.fromRates(60, rates), new Interest(new Decimal("0.25"))), 60);
 * present(insurance(life)); // 0.5984
 * present(insurance(life, { term: 1 })); // 0.08
 */
export function insurance<N extends Real<N> = Decimal>(life: Life<N>, terms: Insurance = {}, steps?: Steps<N>): N {
  const { term = Number.POSITIVE_INFINITY, deferral = 0, pattern = "LEVEL", moment = 1, frequency = 1 } = terms;
  checkBenefit(terms);
  if (steps && moment > 1) throw badInput("steps", "An insurance in steps has a mean only.");
  if (terms.atDeath && frequency !== 1 && !steps)
    throw badInput("frequency", "A benefit paid at death has no frequency. Leave it out.");
  if (life.commuted && !steps && pattern === "LEVEL" && moment === 1) {
    const { columns, age } = life.commuted;
    return commutedInsurance(columns, age, terms).div(columns.D(age));
  }

  const { status, discount } = life;
  const valuerAt = perYear(life, terms.atDeath, (interest, corners) => partValuer(life, terms, interest, corners));
  const { numbers = reference<N>() } = status;
  let total = numbers.zero;
  const end = Math.min(deferral + term, status.years, steps?.until ?? Number.POSITIVE_INFINITY);
  for (let year = Math.max(deferral, steps?.from ?? 0); year < end; year++) {
    const amount = numbers.of(discount.factor(year)).times(amountIn(year, terms)).pow(moment);
    const parts = valuerAt(year)(year);
    const value = amount.times(
      sumIn(numbers, steps ? parts.map((own, part) => own.times(steps.size(year, part) ?? 0)) : parts),
    );
    total = total.plus(value);
  }
  return total.div(status.radix);
}

/** The present value of 1 that is paid after `term` years, if the life's status still holds then. */
export function pureEndowment<N extends Real<N> = Decimal>({ status, discount }: Life<N>, term: number, moment = 1): N {
  checkBenefit({ term, moment });
  return status.alive(term).times(discount.factor(term).pow(moment)).div(status.radix);
}

/**
 * The present value of 1 that is paid when the life's status fails within `term` years, or else at the end of those
 * years. The two payments exclude each other, so their higher moments add too.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const life = lifeAt(new Commutation(LifeTable.fromRates(60, rates), new Interest(new Decimal("0.25"))), 60);
 * present(endowment(life, { term: 2 })); // 0.656
 */
export function endowment<N extends Real<N> = Decimal>(
  life: Life<N>,
  terms: Pick<Insurance, "frequency" | "atDeath" | "moment"> & { term: number },
): N {
  return insurance(life, terms).plus(pureEndowment(life, terms.term, terms.moment));
}
