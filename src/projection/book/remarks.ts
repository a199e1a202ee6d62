import type { Notice } from "../../base/notice.js";
import { TABLE_LIMIT_WORDS } from "../table-limits.js";

/** What is worth a notice about some of a book's rows. Only counts and places are kept, as they outlive a purge. */

/** An instalment is far from the plan's price where one is this many times the other. */
export const FAR_RATIO = 1.5;

const WORDS = {
  POLICIES_NOT_IN_FORCE: "The status says that the policy has ended, so the row counts for nothing",
  DIED_WITHOUT_STATE:
    "The status DIED ends the policy, so the row counts for nothing, although its plan can go on paying after a death. If a guarantee or a survivor's benefit is still being paid, give the row the state dead, first-alone or second-alone",
  EVENTS_AFTER_DATE:
    "The row's exitDate or stateSince lies after the day of the valuation or the import, so the policy counts as it stood before that event. Check that the date is not mistyped",
  FUTURE_SALES:
    "The policy starts after the day of the valuation or the import. It counts as a future sale in the present values, and as new business in an analysis of change, but has no reserve, surrender value or life capital. To value only the business in force, leave such rows out",
  TERM_HAS_ENDED:
    "The policy's term has ended, although no status says so. The row counts for nothing, so check its term, and that any maturity has been paid",
  INSTALMENT_FAR_FROM_PRICE: `The instalment and the plan's own price differ by a factor of more than ${FAR_RATIO}, so check that the instalment is one payment at the row's frequency`,
  INSTALMENT_OF_LATER_YEAR:
    "The instalment is the plan's price for a later policy year and not for the first. It is taken as the first year's, and a valuation that is dated in that later year refuses the row. Give the first year's instalment, or leave the cell empty",
  PAID_UP_WITHOUT_VALUE:
    "The status is PAID_UP, but the plan has no paid-up value. The row is valued as cover for its whole amount with no more premiums, so give it the status LAPSED if the cover ended with the premiums",
  DIFFERS_FROM_RECORDED_SALE:
    "The row has no instalment, and its cover, rating or way of paying is not that of the sale that was recorded under its id. The product has priced the row afresh, so its premium is not the one that was sold",
  PROFITS_FROM_SCALE:
    "The row does not say what bonus is attached or what its dividends have left, so it is taken to have what the plan's present rates would have given it since its start. Give the column bonus, or account for dividends that accumulate",
  OUTSIDE_SALES_LIMITS:
    "An amount or an age lies outside the limits within which the product is sold, and the policy is valued all the same",
  BEFORE_PRODUCT_VERSION:
    "The policy started before its product version took effect, so that version may not be the tariff that it was sold on",
  ACCOUNT_MISSING:
    "The policy has started and its plan has an account, but the row's column account is blank. A valuation on any day after the policy's start refuses the row",
  SAVINGS_IMPLAUSIBLE:
    "The account or the bonus is far more than the policy can well have earned. Each is for one policy, and a bonus leaves out the sum insured. Map a column of totals to totalAccount or totalBonus",
  ROWS_VANISHED:
    "A policy of the opening book is missing from the closing book, or has a lower count there, and no status gives the cause. The analysis of change counts it under DATA_CHANGES. To have it counted under DEATHS or LAPSES, keep its row in the closing book, with the status DIED, LAPSED or SURRENDERED",
  PAID_UP_NOT_REDUCED:
    "The policy has become PAID_UP while premiums were still due, and its amount is no lower than in the opening book. A paid-up row's amount must be the reduced sum",
  OLD_POLICY_NEW_ID:
    "The row's id is not in the opening book, although the policy started more than three months before the opening date. It counts under NEW_BUSINESS",
  IDS_REUSED:
    "A row of the closing book has the id of an opening row, but another product or start date, or a monthsInForce that has not moved on with the valuation date. The analysis of change takes the two for one policy, and counts the difference under DATA_CHANGES",
  ...TABLE_LIMIT_WORDS,
} as const;
export type RemarkCode = keyof typeof WORDS;
const CODES = Object.keys(WORDS) as RemarkCode[];
const OF_OPENING_BOOK: readonly RemarkCode[] = ["ROWS_VANISHED", "IDS_REUSED", "PAID_UP_NOT_REDUCED"];

/** `first` is the place of the first such row, counted from 0. */
export type Remarks = Partial<Record<RemarkCode, { rows: number; first: number }>>;

export function remark(remarks: Remarks, code: RemarkCode, row: number): void {
  remarks[code] ??= { rows: 0, first: row };
  remarks[code].rows++;
  remarks[code].first = Math.min(remarks[code].first, row);
}

/** Adds the remarks of a later batch, whose first row has the place `start` in the book. */
export function addRemarks(total: Remarks, more: Remarks, start: number): void {
  for (const code of CODES) {
    const [known, own] = [total[code], more[code]];
    if (own) total[code] = { rows: (known?.rows ?? 0) + own.rows, first: known?.first ?? start + own.first };
  }
}

export const remarkNotices = (remarks: Remarks = {}): Notice[] =>
  CODES.flatMap((code) => {
    const { rows = 0, first = 0 } = remarks[code] ?? {};
    const place = `policy ${first + 1} in the ${OF_OPENING_BOOK.includes(code) ? "opening " : ""}portfolio's order`;
    const which =
      rows === 1 ? `one row, ${place}` : `${rows.toLocaleString("en")} rows, of which the first is ${place}`;
    return rows > 0 ? { code, message: `${WORDS[code]}. This applies to ${which}.` } : [];
  });
