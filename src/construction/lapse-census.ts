import { MAX_AGE } from "../base/checks.js";
import { DAY_MS } from "../base/days.js";
import { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import { dayAfter } from "../pricing/plan/dates.js";
import { type AnyCensus, type Day, datesFault, type Policy, requireOrderedPeriod } from "./census.js";
import type { ExperienceRow } from "./experience.js";
import { SumBands } from "./sum-bands.js";

/** The policy months that are exposed in each month of a policy year, where a lapse is exposed to the end of its month. */
export interface MonthsExposed {
  lives: number[];
  amounts: number[];
}

/** `deaths` are the lapses, and `age` is the entry age plus the completed policy years. */
export type LapseRow = ExperienceRow & { months?: MonthsExposed };

export interface LapseCounting {
  /** Null for no bands. */
  bandLimits?: readonly Decimal[] | null;
  byYear?: boolean;
  /** Whether the rows get their `months`, which a table by month needs. */
  byMonth?: boolean;
  byAmounts?: boolean;
  /** Whether only the policy years count that lie wholly within the period. */
  wholeYears?: boolean;
}

interface Tally {
  entryAge: number;
  duration: number;
  year?: number;
  band: number;
  /** In YEAR_UNITS. */
  exposure: number;
  lapses: number;
  amountExposure: number;
  amountLapses: number;
  months?: MonthsExposed;
}

/** A day is a whole number of these in a policy year of either length, so the exposure of whole policies adds up exactly. */
const YEAR_UNITS = 365 * 366;
/** Of policies that pay monthly, a twelfth of the lapses fall on anniversaries. */
const MOST_ANNIVERSARY_SHARE = 0.2;

const numberOf = ({ year, month, day }: Day): number => Date.UTC(year, month - 1, day) / DAY_MS;
const yearAt = (day: number): number => new Date(day * DAY_MS).getUTCFullYear();

/** The day on which each month of a policy begins. Policies with the same date of issue share one. */
class PolicyMonths {
  readonly #starts: number[] = [];
  readonly #issue: string;

  constructor(issue: number) {
    this.#issue = new Date(issue * DAY_MS).toISOString().slice(0, 10);
  }

  start(month: number): number {
    this.#starts[month] ??= Date.parse(dayAfter(this.#issue, month)) / DAY_MS;
    return this.#starts[month];
  }

  /** The month, from 0, in which a day lies. */
  at(day: number): number {
    const year = Math.floor((day - this.start(0)) / 366);
    let month = 12 * year + Math.floor((day - this.start(12 * year)) / 31);
    while (this.start(month + 1) <= day) month++;
    return month;
  }
}

/**
 * Exposure to lapse, by days. Lapses crowd at due dates, so a lapse is exposed to the end of its policy year, and any
 * other exit to its own day. A lapse on the day that ends a policy month belongs to that month's last day.
 */
export class LapseCensus implements AnyCensus {
  readonly #cells = new Map<number, Tally>();
  readonly #calendars = new Map<number, PolicyMonths>();
  readonly #first: number;
  /** The day after the period. */
  readonly #end: number;
  readonly #bands: SumBands;
  readonly #lapses = { counted: 0, onAnniversaries: 0, unexposed: 0 };
  #hasPartYears = false;
  #hasClosedYears = false;

  unweighted = 0;

  constructor(
    from: Day,
    to: Day,
    private readonly counting: LapseCounting,
  ) {
    requireOrderedPeriod(from, to);
    [this.#first, this.#end, this.#bands] = [numberOf(from), numberOf(to) + 1, new SumBands(counting.bandLimits)];
  }

  #calendar(issue: number): PolicyMonths {
    const months = this.#calendars.get(issue) ?? new PolicyMonths(issue);
    this.#calendars.set(issue, months);
    return months;
  }

  #cell(entryAge: number, duration: number, year: number | undefined, band: number): Tally {
    const key = (((year ?? 0) * 256 + entryAge) * 256 + duration) * 64 + band + 1;
    let cell = this.#cells.get(key);
    if (!cell) {
      cell = { entryAge, duration, year, band, exposure: 0, lapses: 0, amountExposure: 0, amountLapses: 0 };
      if (this.counting.byMonth) cell.months = { lives: new Array(12).fill(0), amounts: new Array(12).fill(0) };
      this.#cells.set(key, cell);
    }
    return cell;
  }

  add(policy: Policy): string | undefined {
    const fault = datesFault(policy);
    if (fault) return fault;
    const { birth, issue, exit, lapsed, sumInsured, count = 1, canLapseIn } = policy;
    const { byYear, byAmounts, wholeYears } = this.counting;
    const [issued, left] = [numberOf(issue), exit ? numberOf(exit) : Number.POSITIVE_INFINITY];
    const months = this.#calendar(issued);
    const endsMonth = lapsed && left > issued && months.start(months.at(left)) === left;
    // The day after the policy's last day of exposure, which for a lapse is the day that the lapse belongs to.
    const gone = lapsed && !endsMonth ? left + 1 : left;
    const [first, end] = [Math.max(this.#first, issued), Math.min(this.#end, gone)];
    if (first >= end) return undefined;
    const entryAge =
      policy.entryAge ?? issue.year - birth.year - Number(numberOf({ ...birth, year: issue.year }) > issued);
    if (entryAge + Math.floor(months.at(end - 1) / 12) > MAX_AGE) return `the life is older than ${MAX_AGE}`;
    const band = this.#bands.of(sumInsured);
    const amount = byAmounts && sumInsured ? count * sumInsured.toNumber() : 0;
    if (byAmounts && !sumInsured) this.unweighted += count;

    for (let [day, next] = [first, first]; day < end; day = next) {
      const month = months.at(day);
      const policyYear = Math.floor(month / 12);
      const [yearStart, yearEnd] = [months.start(12 * policyYear), months.start(12 * policyYear + 12)];
      const year = byYear ? yearAt(wholeYears ? yearEnd - 1 : day) : undefined;
      const newYear = year && !wholeYears ? numberOf({ year: year + 1, month: 1, day: 1 }) : yearEnd;
      next = Math.min(end, yearEnd, newYear);
      const isCut = yearStart < this.#first || yearEnd > this.#end || newYear < yearEnd;
      if (isCut && wholeYears) continue;
      const lapses = lapsed && next === gone;
      if (canLapseIn && !canLapseIn(policyYear)) {
        this.#hasClosedYears = true;
        if (lapses) this.#lapses.unexposed += count;
        continue;
      }
      this.#hasPartYears ||= isCut;
      const cell = this.#cell(entryAge, policyYear + 1, year, band);
      const units = ((lapses ? yearEnd : next) - day) * (YEAR_UNITS / (yearEnd - yearStart));
      cell.exposure += count * units;
      cell.amountExposure += amount * units;
      if (lapses) {
        cell.lapses += count;
        cell.amountLapses += amount;
        this.#lapses.counted += count;
        if (left === yearEnd) this.#lapses.onAnniversaries += count;
      }
      for (let own = month; cell.months && months.start(own) < next; own++) {
        const [monthStart, monthEnd] = [months.start(own), months.start(own + 1)];
        const share =
          ((lapses ? monthEnd : Math.min(monthEnd, next)) - Math.max(monthStart, day)) / (monthEnd - monthStart);
        const { lives, amounts } = cell.months;
        lives[own % 12] = (lives[own % 12] ?? 0) + count * share;
        amounts[own % 12] = (amounts[own % 12] ?? 0) + amount * share;
      }
    }
    return undefined;
  }

  rows(): LapseRow[] {
    const inYears = (units: number): Decimal => new Decimal(units).div(YEAR_UNITS);
    return [...this.#cells]
      .sort(([a], [b]) => a - b)
      .map(([, { entryAge, duration, year, band, exposure, lapses, amountExposure, amountLapses, months }]) => ({
        age: entryAge + duration - 1,
        year,
        duration,
        band: this.#bands.nameOf(band),
        deaths: new Decimal(lapses),
        exposure: inYears(exposure),
        ...(amountExposure > 0 && {
          amounts: { deaths: new Decimal(amountLapses), exposure: inYears(amountExposure) },
        }),
        ...(months && { months }),
      }));
  }

  notices(): Notice[] {
    const { counted, onAnniversaries, unexposed } = this.#lapses;
    const crowded = `${Math.round((100 * onAnniversaries) / counted)}% of the lapses fall on anniversaries, and the period or a calendar year cuts some policy years in two. The part after a cut then shows too high a rate, and the part before it too low a rate. Set wholePolicyYears to study whole policy years alone.`;
    const closed = `Some policy years are left out, because a valuation has nobody lapse in them: an annuity is in payment, or no premium is due and there is no surrender value. The lapses in those years number ${unexposed}.`;
    const isBiased = this.#hasPartYears && onAnniversaries > MOST_ANNIVERSARY_SHARE * counted;
    return [
      ...(isBiased ? [{ code: "PART_POLICY_YEARS", message: crowded }] : []),
      ...(this.#hasClosedYears ? [{ code: "YEARS_WITHOUT_LAPSES", message: closed }] : []),
    ];
  }
}
