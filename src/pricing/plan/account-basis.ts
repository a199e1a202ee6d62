import { required } from "../../base/checks.js";
import { at, range } from "../../base/lists.js";
import type { Account } from "../savings/account.js";
import type { AccountPath } from "../savings/account-path.js";
import { type ReservedPolicy, type ReserveYear, reserveYear } from "../savings/account-reserve.js";
import type { Working } from "../savings/working.js";
import type { PlanPolicy } from "./policy.js";

/** An account on a reserve's basis. `valued` is the policy on that basis, and the charges stay those of the `account` as it was sold. */

export function reserveYears<N>(account: Account, valued: PlanPolicy, working: Working<N>): ReserveYear<N>[] {
  const [{ age, table }, { years }] = [at(valued.lives, 0), required("account", valued.account, "This reserve")];
  return range(0, years - 1).map((year) =>
    reserveYear(account, year, { interest: valued.discount.during(year).i, rateOfDeath: table.q(age + year) }, working),
  );
}

/** The `path` reaches as far as the `years`. Its returns play no part. */
export const reservedPolicy = <N>(
  account: Account,
  { stated, maturityCover }: AccountPath<N>,
  years: readonly ReserveYear<N>[],
): ReservedPolicy<N> => ({
  account,
  years,
  maturityCover,
  terms: (step) => at(stated, step).terms,
  premium: (step) => at(stated, step).premium,
  cover: (step) => at(stated, step).cover,
});
