import type { ColumnCache } from "../../actuarial/column-cache.js";
import { MAX_AGE } from "../../base/checks.js";
import { Decimal, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { sizesOf } from "../../policy/pattern.js";
import type { Policy } from "../../policy/policy.js";
import { atAnniversary } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import { type Cover, returnsPremiums } from "../../policy/stream.js";
import { decimalValuer } from "../../policy/values.js";
import type { Basis } from "../basis.js";
import { premiumsPaidBy } from "../reserving/cash-value.js";
import { reservesOf } from "../reserving/reserves.js";
import { beforeTax } from "../reserving/values-in-force.js";
import { accountPath } from "../savings/account-path.js";
import { accountIllustration, type Illustration, withDividends } from "../savings/illustration.js";
import { IN_DECIMALS, type Working } from "../savings/working.js";
import { Trace } from "../trace.js";
import { scaleOf } from "./bonus-covers.js";
import { type DividendValues, dividendCourse } from "./dividend-course.js";
import type { PlanInput } from "./input.js";
import { partsOf } from "./parts.js";
import { type PlanPolicy, policyOf } from "./policy.js";
import { type PlanQuote, priceAt, ratedOf } from "./premium.js";
import type { PlanTerms } from "./terms.js";
import { planSchedule } from "./values.js";

/** The illustration of any plan's policy. */

export function requireReturns(field: string, returns: readonly Decimal[], most = MAX_AGE + 1): void {
  if (returns.length === 0 || returns.length > most) throw badInput(field, `${field} needs 1 to ${most} entries.`);
  for (const [index, rate] of returns.entries())
    if (rate.lte(-1) || rate.gte(1))
      throw badInput(
        `${field}.${index}`,
        `A return is a fraction above -1 and below 1, such as 0.04 for 4%, and not ${rate}.`,
      );
}

/** The yearly returns that an illustration assumes. Only an account and a dividend depend on any. */
export function returnsOf(
  { account, dividend, interest = ZERO }: PlanTerms,
  given?: readonly Decimal[] | null,
): readonly Decimal[] {
  if (!given) return [dividend?.interest ?? interest];
  if (!account && !dividend)
    throw badInput("returns", "Only a plan with an account or a dividend depends on returns. Leave returns out.");
  requireReturns("returns", given);
  return given;
}

/** What a policy's covers and its tariff give, in money. Years are anniversaries, but for `paid`, whose years count from 0. */
export interface CoverValues<N> {
  years: number;
  paid(cover: Cover, part: number, year: number): N;
  premiumsPaid(year: number): N;
  surrenderValue(year: number): N;
  bonus: ((year: number) => N) | undefined;
}

export function coverIllustration<N>(
  { parts, term }: Policy,
  values: CoverValues<N>,
  working: Working<N>,
): Illustration<N> {
  const paidOn = (event: string, year: number): N[] =>
    parts.flatMap(({ covers }, part) =>
      covers
        .filter(({ on, states, from, until }) => on === event && states[ACTIVE] && year >= from && year < until)
        .map((cover) => values.paid(cover, part, year)),
    );
  const total = (sums: readonly N[]): N => sums.reduce(working.plus, working.constant(0));
  const maturities = paidOn("SURVIVAL", term - 1);
  return {
    years: range(1, values.years).map((year) => ({
      year,
      premiumsPaid: values.premiumsPaid(year),
      account: null,
      bonus: values.bonus?.(year) ?? null,
      dividend: null,
      deathBenefit: total(paidOn("DEATH", year - 1)),
      surrenderValue: values.surrenderValue(year),
    })),
    maturityBenefit: maturities.length > 0 && values.years >= term ? total(maturities) : null,
    lapsesInYear: null,
  };
}

function coverValues(policy: PlanPolicy, input: PlanInput, quote: PlanQuote, cache: ColumnCache): CoverValues<Decimal> {
  const { basis, parts } = policy;
  const { terms } = basis;
  const schedule = planSchedule(input, quote, basis, cache);
  const rated = ratedOf(policy, decimalValuer(cache));
  const instalments = range(0, Math.min(policy.premiums.until, schedule.length) - 1).map((year) =>
    beforeTax(priceAt(rated, partsOf(input, terms), terms, DECIMALS, Trace.NONE, year)),
  );
  const sizes = new Map(parts.flatMap(({ covers }) => covers.map((cover) => [cover, sizesOf(cover, DECIMALS)])));
  return {
    years: schedule.length - 1,
    paid: (cover, part, year) =>
      new Decimal(sizes.get(cover)?.(year, cover.frequency - 1) ?? 0)
        .times(cover.share)
        .times(at(parts, part).amount)
        .times(returnsPremiums(cover) ? at(at(rated.rates, part).charged, 0) : 1),
    premiumsPaid: (year) => premiumsPaidBy(policy, 12 * year, (own) => at(instalments, own), IN_DECIMALS),
    surrenderValue: (year) => at(schedule, year).surrenderValue,
    bonus: terms.bonus && ((year) => at(scaleOf(terms).attached, year).times(at(parts, 0).amount)),
  };
}

/** `policy` has no riders, as they take no part in profits. */
function dividendValues(policy: PlanPolicy, cache: ColumnCache): DividendValues<Decimal> {
  const { parts, discount, lives, basis } = policy;
  const [{ amount }, { age, table }] = [at(parts, 0), at(lives, 0)];
  const reserves = reservesOf(policy, cache);
  const rated = ratedOf(policy, decimalValuer(cache));
  return {
    amount,
    share: (cover) => cover.share,
    interest: (year) => discount.during(year).i,
    rateOfDeath: (year) => table.q(age + year),
    netPremium: (year) => priceAt(rated, [{ rider: null, amount }], basis.terms, DECIMALS, Trace.NONE, year).netPremium,
    reserve: (year) => reserves.at(atAnniversary(year), "ZILLMER"),
    paidUp: (year) => reserves.paidUpCost(atAnniversary(year), false).div(amount),
  };
}

/**
 * The yearly values that a plan's customer is shown, such as the account and the surrender value. `returns` are the
 * assumed returns by policy year, and the last one carries on. `quote` is a result of `planQuote`, and `input` is that
 * result's `input`.
 */
export function planIllustration(
  input: PlanInput,
  quote: PlanQuote,
  returns: readonly Decimal[] | null | undefined,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): Illustration {
  const assumed = returnsOf(basis.terms, returns);
  const policy = policyOf(input, basis, cache);
  const { account } = policy;
  if (account) {
    const path = accountPath(account, at(policy.parts, 0).amount, assumed);
    return accountIllustration(account, path, account.years === policy.term, IN_DECIMALS);
  }
  const guaranteed = coverIllustration(policy, coverValues(policy, input, quote, cache), IN_DECIMALS);
  if (!policy.dividends) return guaranteed;
  const values = dividendValues(policyOf({ ...input, riders: undefined }, basis, cache), cache);
  const course = dividendCourse(policy, policy.dividends, values, guaranteed.years.length, assumed, IN_DECIMALS);
  return withDividends(guaranteed, course, IN_DECIMALS);
}
