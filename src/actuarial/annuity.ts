import { finiteDecimal, MAX_AGE, requireOneOf, requireWhole } from "../base/checks.js";
import { Decimal, HALF, ONE, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { type Real, reference } from "../base/numbers.js";
import { badInput, notPriceable } from "../base/refusal.js";
import type { Commutation } from "./commutation.js";
import type { Interest } from "./interest.js";
import { requireInterest } from "./interest.js";
import { amountIn, type Benefit, checkBenefit, type Life, perYear, type Steps } from "./life.js";
import { yearNodes } from "./quadrature.js";

export const ANNUITY_METHODS = ["UNIFORM_DEATHS", "WOOLHOUSE_2", "WOOLHOUSE_3"] as const;
export const TIMINGS = ["ADVANCE", "ARREARS"] as const;

/**
 * The terms of an annuity, such as its years, its payments a year and their timing. With no terms, an annuity is
 * yearly, in advance and for life.
 */
export interface Annuity extends Benefit {
  timing?: (typeof TIMINGS)[number];
  continuous?: boolean;
  /** Years, from the end of the deferral, that are paid whether or not the status lasts through them. */
  guarantee?: number;
  /** The payments rise by this fraction on each anniversary of the end of the deferral. */
  growth?: Decimal;
  method?: (typeof ANNUITY_METHODS)[number];
}

/** Woolhouse's second term: the share of a year's fall in value that payments within the year miss. */
function woolhouseShare({ frequency: m = 1, continuous }: Annuity): Decimal {
  return continuous ? HALF : new Decimal(m - 1).div(2 * m);
}

/** A level annuity times D_x, in closed form: α(m)·(N − N) − β(m)·(D − D). */
export function commutedAnnuity<N extends Real<N>>(columns: Commutation<N>, age: number, terms: Annuity = {}): N {
  const { term = Number.POSITIVE_INFINITY, deferral = 0, frequency: m = 1 } = terms;
  const from = age + deferral;
  const until = from + term;
  if (m !== 1) return commutedInstalments(columns, from, until, m, terms);
  const lag = terms.timing === "ARREARS" ? 1 : 0;
  return columns.N(from + lag, until + lag);
}

function commutedInstalments<N extends Real<N>>(
  columns: Commutation<N>,
  from: number,
  until: number,
  m: number,
  terms: Annuity,
): N {
  const arrears = terms.timing === "ARREARS";
  const { alpha, beta } =
    terms.method === "WOOLHOUSE_2" ? { alpha: ONE, beta: woolhouseShare(terms) } : columns.interest.periodic(m);
  const fall = columns.D(from).minus(columns.D(until));
  return columns
    .N(from, until)
    .times(alpha)
    .minus(fall.times(arrears ? beta.plus(ONE.div(m)) : beta));
}

/** One payment within a year, valued at the year's start. */
interface Payment {
  fraction: Decimal;
  value: Decimal;
  /** The value of the year's earlier payments, and half of this one. */
  paidBefore: Decimal;
}

/** Payments at single moments, each with what is paid before it. */
function inTurn(payments: readonly Omit<Payment, "paidBefore">[]): Payment[] {
  let paid = ZERO;
  return payments.map(({ fraction, value }) => {
    paid = paid.plus(value);
    return { fraction, value, paidBefore: paid.minus(value.times(HALF)) };
  });
}

function yearPayments(
  { frequency: m = 1, timing, continuous }: Annuity,
  interest: Interest,
  corners: readonly Decimal[],
): Payment[] {
  if (continuous) {
    return yearNodes(corners).map(({ fraction, weight }) => ({
      fraction,
      value: weight.times(interest.discount(fraction)),
      paidBefore: interest.certainContinuous(fraction),
    }));
  }
  const { discounts } = interest.periodic(m);
  const due = timing === "ARREARS" ? range(1, m) : range(0, m - 1);
  return inTurn(due.map((j) => ({ fraction: new Decimal(j).div(m), value: at(discounts, j).div(m) })));
}

function paymentsOf<N extends Real<N>>(life: Life<N>, terms: Annuity): (year: number) => Payment[] {
  const atOneRate = perYear(life, terms.continuous, (interest, corners) => yearPayments(terms, interest, corners));
  const { correction } = life.discount;
  if (!correction) return atOneRate;
  return (year) => {
    const corrected = atOneRate(year).map((each) => ({
      ...each,
      value: each.value.times(correction(year, each.fraction)),
    }));
    return terms.continuous ? corrected : inTurn(corrected);
  };
}

/** One year's payments of 1 by Woolhouse's formula, valued at the year's start. */
function woolhouseYear<N extends Real<N>>({ status, discount }: Life<N>, terms: Annuity, year: number): N {
  const interest = discount.during(year);
  const { frequency: m = 1, continuous } = terms;
  const start = status.alive(year);
  const fall = start.minus(status.alive(year + 1).times(interest.v));
  let value = start.minus(fall.times(woolhouseShare(terms).plus(terms.timing === "ARREARS" ? ONE.div(m) : ZERO)));
  if (terms.timing === "ARREARS" && discount.correction)
    value = value.plus(
      status.alive(year + 1).times(discount.correction(year, ONE).minus(ONE).times(interest.v).div(m)),
    );
  if (terms.method === "WOOLHOUSE_2") return value;
  const slopeFall = fall
    .times(interest.delta)
    .plus(status.failing(year))
    .minus(status.failing(year + 1).times(interest.v));
  return value.minus(slopeFall.times(continuous ? ONE.div(12) : new Decimal(m * m - 1).div(12 * m * m)));
}

/** Payment by payment. For the second moment, each payment adds what it adds to the square of all paid so far. */
function summedAnnuity<N extends Real<N>>(life: Life<N>, terms: Annuity, steps?: Steps<N>): N {
  const { term = Number.POSITIVE_INFINITY, deferral = 0, guarantee = 0, moment = 1, method = "UNIFORM_DEATHS" } = terms;
  const { status, discount } = life;
  const paymentsAt = paymentsOf(life, terms);
  const end = Math.min(
    deferral + term,
    Math.max(status.years, deferral + guarantee),
    steps?.until ?? Number.POSITIVE_INFINITY,
  );
  const { numbers = reference<N>() } = status;
  let total = numbers.zero;
  let paid = numbers.zero;

  for (let year = Math.max(deferral, steps?.from ?? 0); year < end; year++) {
    const amount = numbers
      .of(discount.factor(year))
      .times(terms.growth?.plus(ONE).pow(year - deferral) ?? amountIn(year, terms));
    const certain = year < deferral + guarantee;
    if (method !== "UNIFORM_DEATHS" && !certain) {
      total = total.plus(amount.times(woolhouseYear(life, terms, year)));
      continue;
    }
    const paidEarlier = paid;
    for (const [part, { fraction, value, paidBefore }] of paymentsAt(year).entries()) {
      const size = steps?.size(year, part);
      if (steps && size === undefined) continue;
      const payment = size === undefined ? amount.times(value) : amount.times(value).times(size);
      const expected = payment.times(certain ? status.alive(deferral) : status.alive(year, fraction));
      total = total.plus(moment === 1 ? expected : expected.times(paidEarlier.plus(amount.times(paidBefore))).times(2));
      if (moment === 2) paid = paid.plus(payment);
    }
  }
  if (total.lt(ZERO))
    throw notPriceable("method", "Mortality at this age is too steep for Woolhouse's formula. Use UNIFORM_DEATHS.");
  return total.div(status.radix);
}

function checkAnnuity(terms: Annuity): void {
  const { term = MAX_AGE, guarantee = 0, moment = 1, frequency = 1, method = "UNIFORM_DEATHS" } = terms;
  checkBenefit(terms);
  requireWhole("guarantee", guarantee, 0, Math.min(term, MAX_AGE), "it lies within the term");
  requireWhole("moment", moment, 1, 2);
  requireOneOf("method", method, ANNUITY_METHODS);
  requireOneOf("timing", terms.timing ?? "ADVANCE", TIMINGS);
  if (terms.growth) {
    requireInterest("growth", finiteDecimal("growth", terms.growth));
    if ((terms.pattern ?? "LEVEL") !== "LEVEL") throw badInput("growth", "Give growth or a pattern, not both.");
  }
  if (moment > 1 && method !== "UNIFORM_DEATHS")
    throw badInput("method", "Woolhouse's formula gives the mean only. Use UNIFORM_DEATHS.");
  if (terms.continuous && (frequency !== 1 || terms.timing === "ARREARS")) {
    throw badInput("continuous", "A continuous annuity has no frequency and no timing. Leave them out.");
  }
}

export const hasClosedForm = ({
  pattern = "LEVEL",
  moment = 1,
  guarantee,
  continuous,
  growth,
  method,
}: Annuity): boolean =>
  pattern === "LEVEL" && moment === 1 && !guarantee && !continuous && !growth && method !== "WOOLHOUSE_3";

/**
 * The present value of 1 a year, paid while the life's status holds. By default the annuity is yearly, in advance and
 * for life.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const life = lifeAt(new Commutation(LifeTable.fromRates(60, rates), new Interest(new Decimal("0.25"))), 60);
 * present(annuity(life)); // 2.008
 * present(annuity(life, { term: 2 })); // 1.72
 */
export function annuity<N extends Real<N> = Decimal>(life: Life<N>, terms: Annuity = {}, steps?: Steps<N>): N {
  checkAnnuity(terms);
  if (steps && (terms.continuous || (terms.moment ?? 1) > 1 || (terms.method ?? "UNIFORM_DEATHS") !== "UNIFORM_DEATHS"))
    throw badInput("steps", "An annuity in steps has a mean under UNIFORM_DEATHS only, and is not continuous.");
  if (!hasClosedForm(terms) || steps || !life.commuted) return summedAnnuity(life, terms, steps);
  const { columns, age } = life.commuted;
  return commutedAnnuity(columns, age, terms).div(columns.D(age));
}
