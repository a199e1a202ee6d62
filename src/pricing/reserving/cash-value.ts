import { Decimal, ZERO } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import { endOf, type Policy } from "../../policy/policy.js";
import { SAME_MOMENT } from "../../policy/standing.js";
import { chargesOnBecomingPaidUp, hasCashValue, surrenderChargeIn } from "../../policy/surrender.js";

/** The rule that turns a policy's reserves into its surrender value. It runs on decimals, on doubles and on a workbook's formulas. */

export interface Arithmetic<N> {
  constant(value: number): N;
  plus(a: N, b: N): N;
  minus(a: N, b: N): N;
  times(a: N, b: N): N;
  /** 0 where `whole` is 0. */
  share(part: N, whole: N): N;
  max(a: N, b: N): N;
  min(a: N, b: N): N;
}

export const arithmeticOf = <N extends Real<N>>(numbers: Numbers<N>): Arithmetic<N> => ({
  constant: (value) => (value === 0 ? numbers.zero : numbers.of(new Decimal(value))),
  plus: (a, b) => a.plus(b),
  minus: (a, b) => a.minus(b),
  times: (a, b) => a.times(b),
  share: (part, whole) => (whole.isZero() ? numbers.zero : part.div(whole)),
  max: (a, b) => numbers.max(a, b),
  min: (a, b) => numbers.max(a.times(-1), b.times(-1)).times(-1),
});

/** Each figure is a sum over the policy's parts of a rate times the part's amount. */
export const FIGURE_WORDS = {
  amount: "main amount",
  reserve: "gross reserve",
  initial: "initial costs",
  premiumSum: "sum of the premiums",
  unrecovered: "initial costs that premiums have yet to repay",
  unspread: "initial costs that are yet to be spread",
  netReserve: "net reserve",
  amountToPay: "main amount × share of the premiums to come",
  netPremiumToPay: "net premium × share of the premiums to come",
} as const;
export type Figures<N> = Record<keyof typeof FIGURE_WORDS, N>;

export const figuresBy = <N>(figure: (name: keyof Figures<N>) => N): Figures<N> => ({
  amount: figure("amount"),
  reserve: figure("reserve"),
  initial: figure("initial"),
  premiumSum: figure("premiumSum"),
  unrecovered: figure("unrecovered"),
  unspread: figure("unspread"),
  netReserve: figure("netReserve"),
  amountToPay: figure("amountToPay"),
  netPremiumToPay: figure("netPremiumToPay"),
});

/** The tariff's terms for a surrender at one moment. */
export interface CashTerms<N> {
  isNonforfeiture: boolean;
  zillmerRate: N | undefined;
  charge: N;
  fee: { share: N; min: N; max: N | undefined } | undefined;
  /** The guaranteed share of the premiums paid. */
  minimum: N | undefined;
}

/** Undefined where the policy has no cash value after that many months. `of` gives a term as a number of the right kind. */
export function cashTermsAt<N>(
  policy: Policy,
  months: number,
  of: (term: Decimal, name: string) => N,
  paidUp = false,
): CashTerms<N> | undefined {
  const [whole, year] = [Math.floor(months / 12), Math.ceil(months / 12)];
  const isOver = whole >= endOf(policy);
  // A maturity is due even where the term is shorter than the years without a value.
  if (!hasCashValue(policy, whole) && !(isOver && policy.surrender)) return undefined;
  const { method, fee, freeFromAge, freeLastYears, minimumOfPremiums: shares = [] } = policy.surrender ?? {};
  const isFree =
    isOver ||
    (paidUp && chargesOnBecomingPaidUp(policy)) ||
    ((freeFromAge ?? freeLastYears) !== undefined &&
      at(policy.lives, 0).age + whole >= (freeFromAge ?? 0) &&
      (freeLastYears === undefined || whole >= policy.term - freeLastYears));
  const minimum = isOver ? undefined : (shares[Math.max(0, year - 1)] ?? shares.at(-1));
  return {
    isNonforfeiture: method === "NONFORFEITURE",
    zillmerRate: policy.zillmerRate && of(policy.zillmerRate, "Zillmer rate"),
    charge: of(isFree ? ZERO : surrenderChargeIn(policy, year), "charge"),
    fee:
      fee && !isFree
        ? {
            share: of(fee.share ?? ZERO, "fee's share"),
            min: of(fee.min ?? ZERO, "least fee"),
            max: fee.max && of(fee.max, "most fee"),
          }
        : undefined,
    minimum: minimum && of(minimum, "guaranteed share"),
  };
}

/** The share of the initial costs that is zillmerised. */
export function zillmerisedShare<N>(
  { initial, premiumSum }: Pick<Figures<N>, "initial" | "premiumSum">,
  zillmerRate: N | undefined,
  { constant, share, min, times }: Arithmetic<N>,
): N {
  return zillmerRate === undefined ? constant(1) : share(min(initial, times(zillmerRate, premiumSum)), initial);
}

/** The expense allowance of the US Standard Nonforfeiture Law: 1% of the amount, and 125% of a net premium of up to 4% of it. */
const ALLOWANCE = { onAmount: 0.01, onPremium: 1.25, mostPremium: 0.04 };

/** The value before any charge or fee. */
function baseOf<N>(figures: Figures<N>, terms: CashTerms<N>, arithmetic: Arithmetic<N>): N {
  const { constant, plus, minus, times, max, min } = arithmetic;
  if (terms.isNonforfeiture) {
    const { netReserve, amountToPay, netPremiumToPay } = figures;
    const premium = min(netPremiumToPay, times(constant(ALLOWANCE.mostPremium), amountToPay));
    const allowance = plus(
      times(constant(ALLOWANCE.onAmount), amountToPay),
      times(constant(ALLOWANCE.onPremium), premium),
    );
    return max(constant(0), minus(netReserve, allowance));
  }
  const zillmerised = zillmerisedShare(figures, terms.zillmerRate, arithmetic);
  const addedBack = plus(
    times(minus(constant(1), zillmerised), figures.unrecovered),
    times(zillmerised, figures.unspread),
  );
  return max(constant(0), plus(figures.reserve, addedBack));
}

function surrenderValueOf<N>(
  base: N,
  { amount, reserve }: Figures<N>,
  premiumsPaid: N,
  { charge, fee, minimum }: CashTerms<N>,
  { constant, minus, times, max, min }: Arithmetic<N>,
): N {
  let value = times(base, minus(constant(1), charge));
  if (fee) {
    const least = max(fee.min, times(fee.share, minus(amount, reserve)));
    value = max(constant(0), minus(value, fee.max === undefined ? least : min(fee.max, least)));
  }
  return minimum === undefined ? value : max(value, times(minimum, premiumsPaid));
}

/**
 * A whole policy's base and surrender value, from the figures of its parts in money. Where `eachAlone`, the rule is
 * applied to each part by itself.
 */
export function cashValueOf<N>(
  parts: readonly Figures<N>[],
  eachAlone: boolean,
  premiumsPaid: N,
  terms: CashTerms<N>,
  arithmetic: Arithmetic<N>,
): { base: N; value: N } {
  const { plus, constant } = arithmetic;
  const groups = eachAlone
    ? parts
    : [parts.reduce((total, part) => figuresBy((name) => plus(total[name], part[name])))];
  const total = { base: constant(0), value: constant(0) };
  for (const figures of groups) {
    const base = baseOf(figures, terms, arithmetic);
    total.base = plus(total.base, base);
    total.value = plus(total.value, surrenderValueOf(base, figures, premiumsPaid, terms, arithmetic));
  }
  return total;
}

/** `cost` is the value of a paid-up policy for the whole amount. Stopping the premiums never raises the amount. */
export function paidUpSumOf<N>(
  { base, value }: { base: N; value: N },
  amount: N,
  cost: N,
  { surrender }: Policy,
  { share, times, max, min }: Arithmetic<N>,
): N {
  const sum = share(times(amount, surrender?.paidUpBeforeCharges ? max(base, value) : value), cost);
  return surrender ? min(amount, sum) : sum;
}

/** A figure at the anniversaries around a moment, and what a whole year's premium adds to the figure. */
export type Span<N> = Record<"opening" | "closing" | "onPremium", N>;

/** The share `gone` of the year is past, and the share `paid` of its premium is paid. The premium that is not yet earned counts in full. */
export const interpolated = <N>(
  { opening, closing, onPremium }: Span<N>,
  gone: N,
  paid: N,
  { constant, plus, minus, times }: Arithmetic<N>,
): N => plus(plus(times(minus(constant(1), gone), opening), times(gone, closing)), times(minus(paid, gone), onPremium));

/** The instalments of the current policy year that fell due before that moment. */
export const instalmentsPaidInYear = ({ frequency }: Policy, months: number): number =>
  Math.max(0, Math.ceil(((months % 12) * frequency) / 12 - SAME_MOMENT));

/** The instalments that fell due before that moment. */
export function premiumsPaidBy<N>(
  policy: Policy,
  months: number,
  instalmentIn: (year: number) => N,
  { constant, plus, times }: Arithmetic<N>,
): N {
  const current = Math.floor(months / 12);
  let paid = constant(0);
  for (let year = 0; year <= current && year < policy.premiums.until; year++)
    paid = plus(
      paid,
      times(instalmentIn(year), constant(year < current ? policy.frequency : instalmentsPaidInYear(policy, months))),
    );
  return paid;
}
