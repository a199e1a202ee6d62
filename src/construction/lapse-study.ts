import type { ColumnCache } from "../actuarial/column-cache.js";
import type { TableSpec } from "../actuarial/view.js";
import { Decimal, sum, ZERO } from "../base/decimal.js";
import { badInput, blaming } from "../base/refusal.js";
import { lapseRates, lapsesOfYear } from "../pricing/plan/lapses.js";
import { viewFault } from "../pricing/plan/rules.js";
import { LAPSE_ROLE } from "../pricing/plan/terms.js";
import { type ExpectedExits, type ExperienceGroup, type Study, studyGroups } from "./experience.js";
import type { LapseRow } from "./lapse-census.js";

/** Lapses against a table of lapses, which each row reads as a valuation does: by entry age and time in force. */

/** Sums by month are added in doubles, whose later digits are noise. */
const SUM_DIGITS = 13;

function expectedIn(row: LapseRow, spec: TableSpec, cache: ColumnCache): ExpectedExits {
  const { age, duration, exposure, amounts, months } = row;
  if (duration === undefined)
    throw badInput("expected", `A table of lapses needs a duration in every row. One at age ${age} has none.`);
  const [entryAge, year] = [age - duration + 1, duration - 1];
  if (!months) {
    const rate = lapsesOfYear(spec, entryAge, cache)(year);
    return { lives: exposure.times(rate), amounts: amounts?.exposure.times(rate) ?? ZERO };
  }
  // A table by month holds yearly rates, each of which acts for its month.
  const rateIn = lapseRates(spec, entryAge, cache);
  const shares = months.lives.map((_, month) => -Math.expm1(Math.log1p(-rateIn(12 * year + month).toNumber()) / 12));
  const over = (exposed: readonly number[]): Decimal =>
    new Decimal(exposed.reduce((total, own, month) => total + own * (shares[month] ?? 0), 0).toPrecision(SUM_DIGITS));
  return { lives: over(months.lives), amounts: over(months.amounts) };
}

/** A lapse is exposed to the end of its policy year, so the crude rate needs nothing added back. */
export function lapseStudy(
  experience: readonly LapseRow[],
  study: Study,
  expected: TableSpec | null,
  cache: ColumnCache,
): ExperienceGroup[] {
  const fault = expected && viewFault(LAPSE_ROLE, expected);
  if (fault) throw badInput("expected", fault);
  return studyGroups(experience, study, {
    crudeRate: (lapses, exposure) => lapses.div(exposure),
    expectedOf: expected
      ? (rows) => {
          const each = blaming("expected", () => rows.map((row) => expectedIn(row, expected, cache)));
          return { lives: sum(each.map(({ lives }) => lives)), amounts: sum(each.map(({ amounts }) => amounts)) };
        }
      : undefined,
  });
}
