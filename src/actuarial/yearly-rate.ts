import type { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { annualRate, indexOf } from "./rate-line.js";
import type { TableContent } from "./table-content.js";

/**
 * A life's ages and its time in a state, or a policy's ages and its time in force, at which `yearlyRate` reads a table.
 */
export interface TimeInState {
  /** The age on entering the state, or the policy's entry age. */
  entryAge: number;
  attainedAge: number;
  /** The whole months that have passed since entering: 0 in the first month. */
  months: number;
}

/**
 * The yearly rate that applies to a life, from a TRANSITION, LAPSE or INCIDENCE table of any layout. It is a yearly
 * rate in a table by month too, and monthly probabilities are converted.
 *
 * A select row runs into the ultimate rates. Where there are none, its last rate carries on, as in a table by duration
 * alone. A lapse table's last age carries on too. The result is undefined where the table has no rate for the life.
 */
export function yearlyRate(content: TableContent, { entryAge, attainedAge, months }: TimeInState): Decimal | undefined {
  const { ultimate, rows } = indexOf(content);
  if (rows.size > 0) {
    const row = rows.get(null) ?? rows.get(entryAge);
    if (!row) return undefined;
    const duration = 1 + (content.durationUnit === "MONTH" ? months : Math.floor(months / 12));
    const index = duration - (at(row, 0).duration ?? 1);
    if (index < 0) return undefined;
    if (index < row.length || ultimate.rates.length === 0)
      return annualRate(content.measure, (row[index] ?? at(row, -1)).value);
  }
  const index = attainedAge - ultimate.minAge;
  return ultimate.rates[content.kind === "LAPSE" ? Math.min(index, ultimate.rates.length - 1) : index];
}
