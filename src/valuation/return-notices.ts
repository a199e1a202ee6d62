import type { Notice } from "../base/notice.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import type { Assumptions } from "../projection/assumptions.js";

/** Only the assets behind a linked account earn a set's returns. These notices say what other savings plans do with them. */

const ONLY_CREDITED: Notice = {
  code: "RETURNS_ONLY_CREDITED",
  message:
    "For an account that is not linked, the assumption set's returns only decide what the account is credited. The insurer's assets earn the set's interest, so a credit above that interest is a loss. For assets that earn those returns, give them as the set's interest or curve, and leave the returns out.",
};

const NOT_USED: Notice = {
  code: "RETURNS_NOT_USED",
  message:
    "The assumption set's returns play no part in a with-profits plan. Bonuses and dividends follow the plan's own rates, and the insurer's assets earn the set's interest.",
};

export function returnNotices(
  { returns, monthlyReturns }: Assumptions,
  plans: readonly { terms: PlanTerms }[],
): Notice[] {
  if (!returns && !monthlyReturns) return [];
  return [
    ...(plans.some(({ terms: { account } }) => account && !account.linked) ? [ONLY_CREDITED] : []),
    ...(plans.some(({ terms }) => terms.bonus || terms.dividend || terms.terminalBonus) ? [NOT_USED] : []),
  ];
}
