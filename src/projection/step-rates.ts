/** Yearly rates as those of shorter steps. Only + − × ÷ are used, so that every machine gives the same doubles. */

/** 1 − (1 − monthly)^months, with no digits lost on a small rate. */
function overMonths(monthly: number, months: number): number {
  let rate = 0;
  for (let month = 0; month < months; month++) rate += monthly * (1 - rate);
  return rate;
}

/** 1 − (1 − yearly)^(1/12). Newton's steps rise to it from below. */
function monthlyRate(yearly: number): number {
  for (let rate = yearly / 12; ; ) {
    const reached = overMonths(rate, 12);
    const next = rate + ((yearly - reached) * (1 - rate)) / (12 * (1 - reached));
    if (!(next > rate && next < 1)) return rate;
    rate = next;
  }
}

export function rateOver(yearly: number, months: number): number {
  return months === 12 || yearly === 1 ? yearly : overMonths(monthlyRate(yearly), months);
}

/** The rate over the rest of a step, for a policy that has come through the share `gone` of it. Exits are uniform in a step. */
export const rateAfter = (rate: number, gone: number): number => ((1 - gone) * rate) / (1 - gone * rate);

/** A yearly rate whose monthly probability has been multiplied by a factor. */
export const withMonthlyFactor = (yearly: number, factor: number): number =>
  overMonths(Math.min(1, factor * rateOver(yearly, 1)), 12);

/** −ln(1 − rate) for a rate below 1, by the series of the inverse hyperbolic tangent. */
export function forceOf(rate: number): number {
  const z = rate / (2 - rate);
  let total = 0;
  for (let [power, n] = [z, 1]; total + power / n > total; power *= z * z, n += 2) total += power / n;
  return 2 * total;
}
