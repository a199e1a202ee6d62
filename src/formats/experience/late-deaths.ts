import { type FileAnswer, type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import type { Notice } from "../../base/notice.js";
import type { Day } from "../../construction/census.js";
import { daysBetween } from "../policies/dates.js";

/** Systems often end a claim's policy at the last month's end, or on the day to which its premiums were paid. */
const SURELY_A_CLAIM_DAYS = 31;
const PERHAPS_A_CLAIM_DAYS = 366;

/** Decides about the deaths that a census dates after the end of their policies, and keeps count of them. */
export class LateDeaths {
  #counted = 0;
  #leftOut = 0;
  #inTime = 0;
  readonly #unclear = { count: 0, firstRow: 0 };

  /** `withinDays` is the user's own rule, which holds whatever the cause of exit. */
  constructor(private readonly withinDays: number | undefined) {}

  /** Whether the death is a claim. `isExplained` says that the file gives another reason for the policy's end. */
  counts(death: Day, ended: Day | undefined, isExplained: boolean, row: number): boolean {
    const days = ended ? daysBetween(ended, death) : 0;
    if (days <= 0) {
      this.#inTime++;
      return true;
    }
    const counts = days <= (this.withinDays ?? (isExplained ? 0 : SURELY_A_CLAIM_DAYS));
    if (counts) this.#counted++;
    else this.#leftOut++;
    if (!counts && !isExplained && this.withinDays === undefined && days <= PERHAPS_A_CLAIM_DAYS) {
      this.#unclear.count++;
      this.#unclear.firstRow ||= row;
    }
    return counts;
  }

  questions(): FileQuestion[] {
    const { count, firstRow } = this.#unclear;
    if (count === 0) return [];
    const answer = (label: string, deathsWithinDays: number): FileAnswer => ({ label, options: { deathsWithinDays } });
    const claims = answer("Count a death within a year of the exit as a claim", PERHAPS_A_CLAIM_DAYS);
    const lapses = answer("Leave out every death after the exit", 0);
    const month = answer("Count only a death within a month of the exit", SURELY_A_CLAIM_DAYS);
    const message = `In ${count === 1 ? "row" : `${count} rows, from row`} ${firstRow}, the death is between a month and a year after the policy's exit, and no cause says whether the policy had lapsed or the death ended it.`;
    // A file in which no death falls on or before its exit dates every claim's exit back.
    return [
      this.#inTime === 0
        ? fileQuestion("deathsWithinDays", message, [claims, month, lapses], count < 2)
        : fileQuestion("deathsWithinDays", message, [month, lapses, claims], count > this.#inTime),
    ];
  }

  notices(): Notice[] {
    const counted = `${this.#counted} deaths fall shortly after the policy's exit, and were counted as claims. Set deathsWithinDays to override this.`;
    const leftOut = `${this.#leftOut} deaths fall after the policy had ended, and were left out. Set deathsWithinDays to count such deaths.`;
    return [
      ...(this.#counted > 0 ? [{ code: "DEATHS_AFTER_EXIT_COUNTED", message: counted }] : []),
      ...(this.#leftOut > 0 ? [{ code: "DEATHS_AFTER_EXIT_LEFT_OUT", message: leftOut }] : []),
    ];
  }
}
