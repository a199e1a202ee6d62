import { MAX_AGE } from "../base/checks.js";
import { Decimal, ZERO } from "../base/decimal.js";
import { badInput } from "../base/refusal.js";
import type { ExperienceRow } from "./experience.js";

export interface Day {
  year: number;
  month: number;
  day: number;
}

export interface Policy {
  birth: Day;
  issue: Day;
  exit?: Day;
  died: boolean;
  sumInsured: Decimal | null;
  /** How many such policies there are, each with that sum insured. */
  count?: number;
}

interface Tally {
  age: number;
  year: number;
  duration: number;
  band: number;
  months: number;
  deaths: number;
  amounts?: { months: Decimal; deaths: Decimal };
}

/** The bands of the paper's section 7. */
const PAPER_LIMITS = [10_000, 50_000, 100_000, 200_000].map((limit) => new Decimal(limit));
const UNKNOWN_BAND = "unknown";

const monthOf = ({ year, month }: Day): number => year * 12 + month - 1;
/** The first month that starts on or after a day. */
const monthFrom = (day: Day): number => monthOf(day) + (day.day > 1 ? 1 : 0);
const order = (day: Day): number => monthOf(day) * 31 + day.day;

export const isBefore = (day: Day, other: Day): boolean => order(day) < order(other);

/**
 * Section 5: exposure counted by months. A policy counts for each month on whose first day it is in force, at its
 * age and policy year on that day. A death counts in its own month. Memory grows with the cells, not the policies.
 */
export class Census {
  readonly #cells = new Map<number, Tally>();
  readonly #first: number;
  readonly #last: number;
  readonly #limits: readonly Decimal[] | null;

  /** The policies with exposure and no sum insured, which no figure by amounts can count. */
  unweighted = 0;

  /** With `bandLimits` null, the census has no bands. Amounts take decimals, so they are summed only `byAmounts`. */
  constructor(
    from: Day,
    to: Day,
    bandLimits: readonly Decimal[] | null = PAPER_LIMITS,
    private readonly byAmounts = false,
  ) {
    if (from.day !== 1) throw badInput("from", "Exposure is counted by months, so from must be the first day of one.");
    if (new Date(Date.UTC(to.year, to.month - 1, to.day + 1)).getUTCDate() !== 1)
      throw badInput("to", "Exposure is counted by months, so to must be the last day of one.");
    if (order(to) < order(from)) throw badInput("to", "The period ends before it starts.");
    if (bandLimits?.some((limit, index) => limit.lte(bandLimits[index - 1] ?? 0)))
      throw badInput("bandLimits", "bandLimits must be above 0, and rise.");
    [this.#first, this.#last, this.#limits] = [monthOf(from), monthOf(to), bandLimits];
  }

  /** Returns what is wrong with the policy, if anything. */
  add({ birth, issue, exit, died, sumInsured, count = 1 }: Policy): string | undefined {
    if (order(issue) < order(birth)) return "the policy is issued before the birth";
    if (exit && order(exit) < order(issue)) return "the exit is before the issue";
    const deathMonth = died && exit ? monthOf(exit) : Number.POSITIVE_INFINITY;
    const [born, issued] = [monthFrom(birth), monthFrom(issue)];
    const first = Math.max(this.#first, Math.min(issued, deathMonth));
    const last = Math.min(this.#last, exit && !died ? monthFrom(exit) - 1 : deathMonth);
    if (last - born >= (MAX_AGE + 1) * 12) return `the life is older than ${MAX_AGE}`;
    const band = sumInsured && this.#limits ? this.#limits.filter((limit) => sumInsured.gt(limit)).length : -1;
    if (this.byAmounts && !sumInsured && first <= last) this.unweighted += count;

    for (let month = first; month <= last; ) {
      const age = Math.max(0, Math.floor((month - born) / 12));
      const duration = Math.max(0, Math.floor((month - issued) / 12)) + 1;
      const year = Math.floor(month / 12);
      const next = Math.min(last + 1, born + 12 * (age + 1), issued + 12 * duration, 12 * (year + 1));
      const key = ((year * 256 + age) * 256 + duration) * 64 + band + 1;
      const cell: Tally = this.#cells.get(key) ?? { age, year, duration, band, months: 0, deaths: 0 };
      this.#cells.set(key, cell);
      cell.months += count * (next - month);
      if (next - 1 === deathMonth) cell.deaths += count;
      if (this.byAmounts && sumInsured) {
        cell.amounts ??= { months: ZERO, deaths: ZERO };
        cell.amounts.months = cell.amounts.months.plus(sumInsured.times(count * (next - month)));
        if (next - 1 === deathMonth) cell.amounts.deaths = cell.amounts.deaths.plus(sumInsured.times(count));
      }
      month = next;
    }
    return undefined;
  }

  #bandName(band: number): string | undefined {
    if (!this.#limits) return undefined;
    if (band === -1) return UNKNOWN_BAND;
    const [above, upTo] = [this.#limits[band - 1], this.#limits[band]];
    return [above && `over ${above}`, upTo && `up to ${upTo}`].filter(Boolean).join(" ") || "all";
  }

  rows(): ExperienceRow[] {
    return [...this.#cells]
      .sort(([a], [b]) => a - b)
      .map(([, { age, year, duration, band, months, deaths, amounts }]) => ({
        age,
        year,
        duration,
        band: this.#bandName(band),
        deaths: new Decimal(deaths),
        exposure: new Decimal(months).div(12),
        ...(amounts && { amounts: { deaths: amounts.deaths, exposure: amounts.months.div(12) } }),
      }));
  }
}
