import type { Notice } from "../base/notice.js";
import { yearsRunning } from "../policy/policy.js";
import type { PlanPolicy } from "../pricing/plan/policy.js";

/** Where a projection outruns a mortality table. The words name no age and no table, so they show nothing of a life. */
export const TABLE_LIMIT_WORDS = {
  TABLE_CLOSED:
    "The policy runs past the last age of a mortality table whose last rate is below 1. Every life that gets there is taken to die in the next year, under any shock too, which understates annuities and their capital. Use a table that has rates for the highest ages",
  LAST_YEAR_CARRIED_ON:
    "A generational mortality table does not reach far enough ahead for every age of the insured's cohort. Where the table ends, the rates of its last year carry on with no further improvement",
} as const;
export type TableLimit = keyof typeof TABLE_LIMIT_WORDS;

/** `policy` is on the tables that the projection reads: the assumptions' where they have any, and else the product's. */
export function tableLimitsOf(policy: PlanPolicy): TableLimit[] {
  const years = yearsRunning(policy);
  const limits = policy.lives.flatMap(({ age, standard }) =>
    standard.notices.flatMap(({ code }): TableLimit[] =>
      code === "LAST_YEAR_CARRIED_ON" || (code === "TABLE_CLOSED" && age + years > standard.lastAge) ? [code] : [],
    ),
  );
  return [...new Set(limits)];
}

export const tableLimitNotices = (limits: readonly TableLimit[]): Notice[] =>
  limits.map((code) => ({ code, message: `${TABLE_LIMIT_WORDS[code]}.` }));
