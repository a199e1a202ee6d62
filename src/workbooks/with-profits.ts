import type { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { DECIMALS } from "../base/numbers.js";
import type { Worksheet } from "../formats/worksheet.js";
import { sizesOf } from "../policy/pattern.js";
import { yearsRunning } from "../policy/policy.js";
import type { Cover, Stream } from "../policy/stream.js";
import { type DividendValues, dividendCourse } from "../pricing/plan/dividend-course.js";
import { type CoverValues, coverIllustration } from "../pricing/plan/illustration.js";
import type { PlanPolicy } from "../pricing/plan/policy.js";
import { hasBonuses } from "../pricing/plan/terms.js";
import { periodIn, sizeIn } from "../pricing/reserving/funding.js";
import { type BonusScale, bonusScale } from "../pricing/savings/bonus.js";
import { withDividends } from "../pricing/savings/illustration.js";
import { Formula, NOTHING } from "./formula.js";
import { illustrationSheet } from "./illustration.js";
import type { LiveYear } from "./lives.js";
import { benefitsInMoney, type LivePart } from "./rates.js";
import type { LiveReserves } from "./reserves.js";
import { type LiveWorking, liveWorking } from "./savings-working.js";
import type { LiveCashValues } from "./surrenders.js";

/** The cells of a workbook that a with-profits policy's illustration reads. */
export interface PricedCells {
  parts: readonly LivePart[];
  years: readonly LiveYear[];
  cashValues: readonly LiveCashValues[];
  paidBy(year: number): Formula;
  /** Those of the policy without its riders. */
  mainReserves(): readonly LiveReserves[];
}

/** A policy's bonuses or dividends as formulas, and its illustration. `returns` are the dividend scale's rates of interest. */
export class WithProfitsSheets {
  readonly #working: LiveWorking;
  readonly #scale: BonusScale<Formula> | undefined;

  constructor(
    private readonly policy: PlanPolicy,
    private readonly returns: readonly Decimal[],
    private readonly money: string,
  ) {
    const { terms } = policy.basis;
    this.#working = liveWorking(money);
    this.#scale = hasBonuses(terms) ? bonusScale(terms, yearsRunning(policy), this.#working) : undefined;
  }

  /** The size in a policy year of a cover that pays bonuses. Undefined for any other stream. */
  readonly bonusIn = (stream: Stream, year: number): Formula | undefined =>
    "bonus" in stream ? this.#scale?.[stream.on === "DEATH" ? "onDeath" : "onMaturity"][year] : undefined;

  /** At an anniversary, for an amount of 1. */
  readonly attached = (year: number): Formula => this.#scale?.attached[year] ?? NOTHING;

  #coverValues({ parts, cashValues, paidBy }: PricedCells): CoverValues<Formula> {
    const scales = parts.map((part) => new Map(benefitsInMoney(part).map(({ cover, scale }) => [cover, scale])));
    const sizeOf = (cover: Cover, year: number): Formula | number =>
      this.bonusIn(cover, year) ?? Number(sizesOf(cover, DECIMALS)(year, cover.frequency - 1));
    return {
      years: cashValues.length - 1,
      paid: (cover, part, year) => (at(scales, part).get(cover) ?? NOTHING).times(sizeOf(cover, year)),
      premiumsPaid: paidBy,
      surrenderValue: (year) => at(cashValues, year).surrenderValue ?? NOTHING,
      bonus: this.policy.basis.terms.bonus && ((year) => this.attached(year).times(at(parts, 0).amount)),
    };
  }

  #dividendValues({ parts, years, mainReserves }: PricedCells): DividendValues<Formula> {
    const [{ amount, benefits }, reserves] = [at(parts, 0), mainReserves()];
    const netPremium = ({ amount: own, rates: { funding, net } }: LivePart, year: number): Formula => {
      const period = funding.periods[periodIn(funding, year)];
      return period ? own.times(at(net, 0)).times(sizeIn(period.premiums, year, DECIMALS).toNumber()) : NOTHING;
    };
    return {
      amount,
      share: (cover) => benefits.find((each) => each.cover === cover)?.scale ?? NOTHING,
      interest: (year) => at(years, year).rate,
      rateOfDeath: (year) => at(at(years, year).q, 0),
      netPremium: (year) => Formula.sum(parts.flatMap((part) => (part.part.rider ? [] : netPremium(part, year)))),
      reserve: (year) => at(reserves, year).zillmer,
      paidUp: (year) => Formula.sum(benefits.map(({ stream, scale }) => scale.times(stream.valueAt(year)))),
    };
  }

  /** The illustration comes first. */
  sheets(cells: PricedCells): Worksheet[] {
    const [{ policy }, working] = [this, this.#working];
    const { dividends } = policy;
    const guaranteed = coverIllustration(policy, this.#coverValues(cells), working);
    const course =
      dividends &&
      dividendCourse(policy, dividends, this.#dividendValues(cells), guaranteed.years.length, this.returns, working);
    return [
      illustrationSheet(course ? withDividends(guaranteed, course, working) : guaranteed, this.money),
      ...working.sheets().map(({ data }) => data),
    ];
  }
}
