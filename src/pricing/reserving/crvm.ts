import { at, range } from "../../base/lists.js";
import { type Real, sumIn } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { atAnniversary } from "../../policy/standing.js";
import { annuityDue, returnsPremiums, type Stream } from "../../policy/stream.js";
import type { PolicyValues } from "../../policy/values.js";
import { arithmeticOf } from "./cash-value.js";
import { type LoadedPart, type LoadedPolicy, sizeIn } from "./funding.js";
import { benefitsOf, type PartFuture, worthOf } from "./outgo.js";

/** The Commissioners' Reserve Valuation Method. */

const CAP_PREMIUMS = 19;

export function requireCrvmFits({ chain, lives, parts }: LoadedPolicy): void {
  if (chain || lives.length > 1)
    throw badInput("basis.method", "CRVM is defined for one life with no states. Use FULL_PRELIMINARY_TERM.");
  if (parts.some(({ funding }) => funding.periods.length > 1))
    throw badInput("basis.method", "CRVM is not defined here for a plan with renewalYears. Use FULL_PRELIMINARY_TERM.");
}

/** The net premium of a whole life policy with 19 premiums, a year older. A cover that varies counts at its mean in years 2 to 10. */
function capOf<N extends Real<N>>({ covers, funding }: LoadedPart, charged: N, withoutLapses: PolicyValues<N>): N {
  const { numbers } = withoutLapses;
  const deaths = covers.filter(({ on }) => on === "DEATH");
  const { premiums } = at(funding.periods, 0);
  const years = range(1, Math.min(10, Math.max(0, ...deaths.map(({ until }) => until))) - 1);
  if (years.length === 0) return numbers.zero;
  const sizes = deaths.flatMap((cover) =>
    years.map((year) =>
      sizeIn(cover, year, numbers)
        .times(cover.share)
        .times(returnsPremiums(cover) ? charged : 1),
    ),
  );
  const { atDeath, frequency } = at(deaths, 0);
  const wholeLife: Stream = {
    ...annuityDue(premiums.states, Number.POSITIVE_INFINITY, frequency),
    on: "DEATH",
    atDeath,
  };
  const later = (stream: Stream): N => withoutLapses.of(stream).at(atAnniversary(1, true));
  const rate = later(wholeLife).div(later(annuityDue(premiums.states, 1 + CAP_PREMIUMS, premiums.frequency)));
  return rate.times(sumIn(numbers, sizes)).div(years.length);
}

/** A part's modified net premium, for an amount of 1. It pays for the benefits and for the first year's expense allowance. */
export function modifiedNetRate<N extends Real<N>>(
  part: LoadedPart,
  charged: N,
  futureAt: (year: number) => PartFuture<N>,
  values: { own: PolicyValues<N>; withoutLapses: PolicyValues<N> },
): N {
  const { numbers } = values.own;
  const { premiums } = at(part.funding.periods, 0);
  const [issue, later] = [futureAt(0), futureAt(1)];
  let allowance = numbers.zero;
  if (premiums.until > 1) {
    const firstYear = benefitsOf(part.covers, {
      numbers,
      presentValue: (stream) =>
        stream.on === "DEATH" || stream.on === "INCIDENCE"
          ? values.own.atIssue({ ...stream, until: Math.min(1, stream.until) })
          : numbers.zero,
    });
    const renewal = worthOf(later.benefits, charged).div(later.value(premiums));
    const capped = arithmeticOf(numbers).min(renewal, capOf(part, charged, values.withoutLapses));
    allowance = numbers.max(numbers.zero, capped.minus(worthOf(firstYear, charged)));
  }
  return worthOf(issue.benefits, charged).plus(allowance).div(issue.value(premiums));
}
