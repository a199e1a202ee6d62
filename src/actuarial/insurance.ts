import { Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { type Real, reference, sumIn } from "../base/numbers.js";
import { badInput } from "../base/refusal.js";
import type { Commutation } from "./commutation.js";
import type { Interest } from "./interest.js";
import { amountIn, type Benefit, checkBenefit, type Life, perInterest } from "./life.js";
import { yearNodes } from "./quadrature.js";
import type { Status } from "./status.js";

/** Pays at the end of the 1/frequency of a year in which the status fails, or with `atDeath` at that moment. */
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

/** Makes the function that values one year's failures at that year's start. */
function yearValuer<N extends Real<N>>(
  status: Status<N>,
  { frequency: m = 1, atDeath, moment = 1 }: Insurance,
  interest: Interest,
): (year: number) => N {
  const { numbers = reference<N>() } = status;
  if (atDeath) {
    // By parts, so that no density is needed: ∫ v dF = v·F(1) + δ ∫ v·F dt.
    const nodes = yearNodes(status).map(({ fraction, weight }) => ({
      fraction,
      weight: weight
        .times(interest.delta)
        .times(moment)
        .times(interest.discount(fraction.times(moment))),
    }));
    return (year) => {
      const start = status.alive(year);
      const within = sumIn(
        numbers,
        nodes.map(({ fraction, weight }) => start.minus(status.alive(year, fraction)).times(weight)),
      );
      return within.plus(start.minus(status.alive(year + 1)).times(interest.power(moment)));
    };
  }
  const fractions = range(0, m).map((j) => new Decimal(j).div(m));
  const discounts = interest
    .periodic(m)
    .discounts.slice(1)
    .map((discount) => discount.pow(moment));
  return (year) => {
    const alive = fractions.map((fraction) => status.alive(year, fraction));
    return sumIn(
      numbers,
      discounts.map((discount, j) =>
        at(alive, j)
          .minus(at(alive, j + 1))
          .times(discount),
      ),
    );
  };
}

/** The present value of 1 that is paid when the status fails. */
export function insurance<N extends Real<N> = Decimal>(life: Life<N>, terms: Insurance = {}): N {
  const { term = Number.POSITIVE_INFINITY, deferral = 0, pattern = "LEVEL", moment = 1, frequency = 1 } = terms;
  checkBenefit(terms);
  if (terms.atDeath && frequency !== 1)
    throw badInput("frequency", "A benefit paid at death has no frequency. Leave it out.");
  if (life.commuted && pattern === "LEVEL" && moment === 1) {
    const { columns, age } = life.commuted;
    return commutedInsurance(columns, age, terms).div(columns.D(age));
  }

  const { status, discount } = life;
  const valuerAt = perInterest((interest) => yearValuer(status, terms, interest));
  const { numbers = reference<N>() } = status;
  let total = numbers.zero;
  for (let year = deferral; year < Math.min(deferral + term, status.years); year++) {
    const amount = numbers.of(discount.factor(year)).times(amountIn(year, terms)).pow(moment);
    total = total.plus(amount.times(valuerAt(discount.during(year))(year)));
  }
  return total.div(status.radix);
}

/** The present value of 1 that is paid after `term` years if the status holds then. */
export function pureEndowment<N extends Real<N> = Decimal>({ status, discount }: Life<N>, term: number, moment = 1): N {
  checkBenefit({ term, moment });
  return status.alive(term).times(discount.factor(term).pow(moment)).div(status.radix);
}

/** The two benefits exclude each other, so their moments add. */
export function endowment<N extends Real<N> = Decimal>(
  life: Life<N>,
  terms: Pick<Insurance, "frequency" | "atDeath" | "moment"> & { term: number },
): N {
  return insurance(life, terms).plus(pureEndowment(life, terms.term, terms.moment));
}
