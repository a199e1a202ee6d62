import type { Notice } from "../base/notice.js";
import { type ExperienceRow, totalsOf } from "./experience.js";

/** Central rates of death that no population reaches, over all the ages below a limit. */
const IMPOSSIBLE_RATES = [
  { belowAge: 80, rate: "0.5" },
  { belowAge: Number.POSITIVE_INFINITY, rate: "2" },
];
/** With fewer deaths, so high a rate can be chance. */
const LEAST_DEATHS = 50;

/** National statistics often give exposures in thousands, beside deaths in ones. */
export function exposureUnitNotices(rows: readonly ExperienceRow[]): Notice[] {
  for (const { belowAge, rate } of IMPOSSIBLE_RATES) {
    const { deaths, exposure } = totalsOf(rows.filter(({ age }) => age < belowAge));
    if (deaths.lt(LEAST_DEATHS) || deaths.lte(exposure.times(rate))) continue;
    const ages = Number.isFinite(belowAge) ? `Below age ${belowAge}` : "In all";
    const message = `${ages} there are ${deaths.toFixed(0)} deaths in only ${exposure.toFixed(0)} years lived, which is far above human mortality. Are the exposures in thousands? Give them in years.`;
    return [{ code: "EXPOSURE_TOO_SMALL", message }];
  }
  return [];
}
