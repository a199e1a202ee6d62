import { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { sizesOf } from "../../policy/pattern.js";
import { returnsPremiums } from "../../policy/stream.js";
import { type Account, type AccountCovers, withCover } from "./account.js";
import type { Working } from "./working.js";

/** The sizes of an account's covers in each of its steps. */

type AccountCover = AccountCovers["covers"][number];

/** The covers that pay on the amount, for an amount of 1, and the covers that return the premiums. */
export interface CoverSizes<N> {
  onAmount: N[];
  onPremiums: N[];
}

/** The premiums paid up to each step, with interest to the end of that step's policy year. */
function premiumsPaid<N>(
  { rate, names }: AccountCover,
  { stepsPerYear }: Account,
  premiums: readonly N[],
  working: Working<N>,
  keep: (name: string, step: number, value: N) => N,
): N[] {
  const { constant, plus, times, root, term } = working;
  const one = constant(1);
  const yearly = rate ? plus(one, term(`Interest on the premiums that ${names.key} returns`, rate)) : one;
  const toYearEnd = range(0, stepsPerYear - 1).map((step) =>
    rate && step > 0 ? root(yearly, stepsPerYear / (stepsPerYear - step)) : yearly,
  );
  let paid = constant(0);
  return premiums.map((premium, step) => {
    const earlier = step % stepsPerYear === 0 ? times(paid, yearly) : paid;
    paid = keep(`premiums for ${names.key}`, step, plus(earlier, times(premium, at(toYearEnd, step % stepsPerYear))));
    return paid;
  });
}

/** `premiums` has each step's premium. `keep` is told the running totals of premiums, which a workbook puts in cells. */
export function coverSizes<N>(
  account: Account,
  { covers, onTop }: AccountCovers,
  premiums: readonly N[],
  working: Working<N>,
  keep: (name: string, step: number, value: N) => N = (_name, _step, value) => value,
): CoverSizes<N> {
  const { constant, times, input } = working;
  const { stepsPerYear } = account;
  const zero = constant(0);
  const sizesFor = (cover: AccountCover): N[] => {
    const paid = returnsPremiums(cover) ? premiumsPaid(cover, account, premiums, working, keep) : undefined;
    const pattern = sizesOf(cover, DECIMALS);
    const byYear = range(0, premiums.length / stepsPerYear - 1).map((year) =>
      year < cover.from || year >= cover.until
        ? zero
        : input(
            `size of ${cover.names.key}`,
            year,
            paid ? cover.share : new Decimal(pattern(year, 0)).times(cover.share),
          ),
    );
    return premiums.map((_, step) => {
      const size = at(byYear, Math.floor(step / stepsPerYear));
      return paid ? times(size, at(paid, step)) : size;
    });
  };
  const together = (some: readonly AccountCover[]): N[] =>
    some.length === 0
      ? premiums.map(() => zero)
      : some
          .map(sizesFor)
          .reduce((all, own) => own.map((size, step) => withCover(onTop, at(all, step), size, working)));
  return {
    onAmount: together(covers.filter((cover) => !returnsPremiums(cover))),
    onPremiums: together(covers.filter(returnsPremiums)),
  };
}
