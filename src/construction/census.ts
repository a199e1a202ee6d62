import { MAX_AGE } from "../base/checks.js";
import { Decimal, ZERO } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import type { ExperienceRow } from "./experience.js";
import { SumBands } from "./sum-bands.js";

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
  /** Whether the exit is a lapse or a surrender. */
  lapsed?: boolean;
  sumInsured: Decimal | null;
  /** How many such policies there are, each with that sum insured. */
  count?: number;
  /** The age at which a table of lapses is read. Left out, it is the age last birthday at issue. */
  entryAge?: number;
  /** Whether the policy can lapse in a policy year, counted from 0. Left out, it can in every year. */
  canLapseIn?(year: number): boolean;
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

/** What counts policies into cells, for either decrement. */
export interface AnyCensus {
  /** The policies with exposure and no sum insured, which no figure by amounts can count. */
  unweighted: number;
  /** Returns what is wrong with the policy, if anything. */
  add(policy: Policy): string | undefined;
  rows(): ExperienceRow[];
  notices?(): Notice[];
}

export const DECREMENTS = ["DEATH", "LAPSE"] as const;
export type Decrement = (typeof DECREMENTS)[number];

export const isLapse = (status: string | undefined): boolean => status === "LAPSED" || status === "SURRENDERED";

/** A system may take some weeks to close a policy that has matured. */
export const DAYS_TO_CLOSE = 92;

const monthOf = ({ year, month }: Day): number => year * 12 + month - 1;
/** The first month that starts on or after a day. */
const monthFrom = (day: Day): number => monthOf(day) + (day.day > 1 ? 1 : 0);
const order = (day: Day): number => monthOf(day) * 31 + day.day;

export const isBefore = (day: Day, other: Day): boolean => order(day) < order(other);

export function requireOrderedPeriod(from: Day, to: Day): void {
  if (isBefore(to, from)) throw badInput("to", "The period ends before it starts.");
}

export function datesFault({ birth, issue, exit }: Policy): string | undefined {
  if (isBefore(issue, birth)) return "the policy is issued before the birth";
  return exit && isBefore(exit, issue) ? "the exit is before the issue" : undefined;
}

/**
 * Section 5: exposure counted by months. A policy counts for each month on whose first day it is in force, at its
 * age and policy year on that day. A death counts in its own month. Memory grows with the cells, not the policies.
 */
export class Census implements AnyCensus {
  readonly #cells = new Map<number, Tally>();
  readonly #first: number;
  readonly #last: number;
  readonly #bands: SumBands;

  unweighted = 0;

  /** With `bandLimits` null, the census has no bands. Amounts take decimals, so they are summed only `byAmounts`. */
  constructor(
    from: Day,
    to: Day,
    bandLimits?: readonly Decimal[] | null,
    private readonly byAmounts = false,
  ) {
    if (from.day !== 1) throw badInput("from", "Exposure is counted by months, so from must be the first day of one.");
    if (new Date(Date.UTC(to.year, to.month - 1, to.day + 1)).getUTCDate() !== 1)
      throw badInput("to", "Exposure is counted by months, so to must be the last day of one.");
    requireOrderedPeriod(from, to);
    [this.#first, this.#last, this.#bands] = [monthOf(from), monthOf(to), new SumBands(bandLimits)];
  }

  add(policy: Policy): string | undefined {
    const fault = datesFault(policy);
    if (fault) return fault;
    const { birth, issue, exit, died, sumInsured, count = 1 } = policy;
    const deathMonth = died && exit ? monthOf(exit) : Number.POSITIVE_INFINITY;
    const [born, issued] = [monthFrom(birth), monthFrom(issue)];
    const first = Math.max(this.#first, Math.min(issued, deathMonth));
    const last = Math.min(this.#last, exit && !died ? monthFrom(exit) - 1 : deathMonth);
    if (last - born >= (MAX_AGE + 1) * 12) return `the life is older than ${MAX_AGE}`;
    const band = this.#bands.of(sumInsured);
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

  rows(): ExperienceRow[] {
    return [...this.#cells]
      .sort(([a], [b]) => a - b)
      .map(([, { age, year, duration, band, months, deaths, amounts }]) => ({
        age,
        year,
        duration,
        band: this.#bands.nameOf(band),
        deaths: new Decimal(deaths),
        exposure: new Decimal(months).div(12),
        ...(amounts && { amounts: { deaths: amounts.deaths, exposure: amounts.months.div(12) } }),
      }));
  }
}
