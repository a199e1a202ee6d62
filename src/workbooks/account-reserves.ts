import type { Worksheet } from "../formats/worksheet.js";
import { type ReservedPolicy, reservesByYear } from "../pricing/savings/account-reserve.js";
import { type Formula, LiveSheet, UNIT } from "./formula.js";
import { liveWorking } from "./savings-working.js";

/** An account's reserves by year, and their steps. Here the account earns the plan's interest, and not the illustration's returns. */
export function accountReserveSheets(policy: ReservedPolicy<Formula>, term: number, money: string): Worksheet[] {
  const { stepsPerYear } = policy.account;
  const working = liveWorking(money, stepsPerYear, "ReserveSteps");
  const sheet = new LiveSheet("Reserves", ["year", "account at the reserve's interest", "reserve"], [8, 32, 20]);
  for (const [year, { account, reserve }] of reservesByYear(policy, working).entries()) {
    // No life outlasts its table.
    if (year === policy.years.length && year < term) break;
    sheet.put(year + 1, 0, year, "0");
    sheet.put(year + 1, 1, account, money);
    sheet.put(year + 1, 2, reserve.times(working.inForce[year * stepsPerYear - 1] ?? UNIT), money);
  }
  return [sheet, ...working.sheets()].map(({ data }) => data);
}
