import { MAX_AGE } from "../base/checks.js";
import { ZERO } from "../base/decimal.js";
import { describeSpans } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import type { ExperienceRow } from "./experience.js";

/** Exposure is often a head count on one day, which misses the last few lives of a year. A death with no exposure gives no rate. */

const CENTENARIAN = 100;
export const DEATHS_WITHOUT_EXPOSURE = "DEATHS_WITHOUT_EXPOSURE";

export const isUnexposed = ({ age, deaths, exposure }: ExperienceRow): boolean =>
  exposure.isZero() && deaths.gt(ZERO) && age <= MAX_AGE;

/** The age above which deaths with no exposure are expected, and so are left out rather than refused. */
export function lastExposedAge(rows: readonly ExperienceRow[]): number {
  const ages = new Set(rows.flatMap(({ age, exposure }) => (exposure.isZero() ? [] : age)));
  return ages.size === 0
    ? MAX_AGE
    : Math.min(
        CENTENARIAN - 1,
        [...ages].reduce((a, b) => Math.max(a, b)),
      );
}

export function unexposedNotices(rows: readonly ExperienceRow[]): Notice[] {
  const ages = describeSpans([...new Set(rows.map(({ age }) => age))].sort((a, b) => a - b));
  return rows.length > 0
    ? [
        {
          code: DEATHS_WITHOUT_EXPOSURE,
          message: `At age ${ages} there are deaths but no exposure. Those rows were left out.`,
        },
      ]
    : [];
}

export function withoutUnexposedEnd(all: readonly ExperienceRow[]): { rows: ExperienceRow[]; notices: Notice[] } {
  const last = lastExposedAge(all);
  const isLeftOut = (row: ExperienceRow): boolean => isUnexposed(row) && row.age > last;
  return { rows: all.filter((row) => !isLeftOut(row)), notices: unexposedNotices(all.filter(isLeftOut)) };
}
