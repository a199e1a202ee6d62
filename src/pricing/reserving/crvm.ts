import { Decimal, sum, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { atAnniversary } from "../../policy/standing.js";
import { annuityDue, returnsPremiums, type Stream } from "../../policy/stream.js";
import type { PolicyValues } from "../../policy/values.js";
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
function capOf({ covers, funding }: LoadedPart, charged: Decimal, withoutLapses: PolicyValues<Decimal>): Decimal {
  const deaths = covers.filter(({ on }) => on === "DEATH");
  const { premiums } = at(funding.periods, 0);
  const years = range(1, Math.min(10, Math.max(0, ...deaths.map(({ until }) => until))) - 1);
  if (years.length === 0) return ZERO;
  const sizes = deaths.flatMap((cover) =>
    years.map((year) =>
      sizeIn(cover, year, DECIMALS)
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
  const later = (stream: Stream): Decimal => withoutLapses.of(stream).at(atAnniversary(1, true));
  const rate = later(wholeLife).div(later(annuityDue(premiums.states, 1 + CAP_PREMIUMS, premiums.frequency)));
  return rate.times(sum(sizes)).div(years.length);
}

/** A part's modified net premium, for an amount of 1. It pays for the benefits and for the first year's expense allowance. */
export function modifiedNetRate(
  part: LoadedPart,
  charged: Decimal,
  futureAt: (year: number) => PartFuture<Decimal>,
  values: { own: PolicyValues<Decimal>; withoutLapses: PolicyValues<Decimal> },
): Decimal {
  const { premiums } = at(part.funding.periods, 0);
  const [issue, later] = [futureAt(0), futureAt(1)];
  let allowance = ZERO;
  if (premiums.until > 1) {
    const firstYear = benefitsOf(part.covers, {
      numbers: DECIMALS,
      presentValue: (stream) =>
        stream.on === "DEATH" || stream.on === "INCIDENCE"
          ? values.own.atIssue({ ...stream, until: Math.min(1, stream.until) })
          : ZERO,
    });
    const renewal = worthOf(later.benefits, charged).div(later.value(premiums));
    const capped = Decimal.min(renewal, capOf(part, charged, values.withoutLapses));
    allowance = Decimal.max(ZERO, capped.minus(worthOf(firstYear, charged)));
  }
  return worthOf(issue.benefits, charged).plus(allowance).div(issue.value(premiums));
}
