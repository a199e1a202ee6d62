import { MAX_AGE } from "../base/checks.js";
import type { Notice } from "../base/notice.js";
import type { ExperienceRow } from "./experience.js";

/** A last age such as 85+ holds all the higher ages too, so its rate is well above the rate of age 85. */

export const isOpenGroup = ({ lastAge }: ExperienceRow): boolean => lastAge === MAX_AGE;

/** The rows that a graduation or a forecast can fit. The notice names the exposed groups that start by `toAge`. */
export function withoutOpenGroups(
  rows: readonly ExperienceRow[],
  toAge = MAX_AGE,
): { rows: ExperienceRow[]; notices: Notice[] } {
  const open = rows.filter((row) => isOpenGroup(row) && row.age <= toAge && !row.exposure.isZero());
  const ages = [...new Set(open.map(({ age }) => age))].sort((a, b) => a - b).map((age) => `${age}+`);
  const message = `The open age group ${ages.join(", ")} was left out, because its rate is not the rate of any one age. A tail gives rates at those ages.`;
  return {
    rows: rows.filter((row) => !isOpenGroup(row)),
    notices: open.length > 0 ? [{ code: "OPEN_AGE_LEFT_OUT", message }] : [],
  };
}
