import { at, range } from "../base/lists.js";
import { coversOf, endOf, statesInForce, yearsIn, yearsRunning } from "../policy/policy.js";
import { ACTIVE_THROUGHOUT, type Spell } from "../policy/standing.js";
import { ACTIVE } from "../policy/states.js";
import { premiumsOf, premiumsValue } from "../pricing/reserving/outgo.js";
import type { LiveCourse } from "./course.js";
import { FORMULAS, Formula, LiveSheet, NOTHING, RATE_FORMAT } from "./formula.js";
import { benefitsInMoney, type LivePart, type RateFormulas, type ScaledStream } from "./rates.js";

/** A policy's reserves at each anniversary: while it is active, and in each of its other states. */

export interface LiveReserves {
  net: Formula;
  gross: Formula;
  zillmer: Formula;
}

/** The initial costs in money, and the share of them that is zillmerised. */
export type InitialCosts = Record<"initial" | "zillmerised", Formula>;

export class ReserveSheets {
  readonly sheets: LiveSheet[] = [];
  /** From year 0. */
  readonly active: LiveReserves[];
  readonly others: (LiveReserves & { year: number; state: string; monthsInState: number })[] = [];
  private readonly covers: readonly ScaledStream[];

  constructor(
    private readonly course: LiveCourse,
    private readonly formulas: RateFormulas,
    private readonly parts: readonly LivePart[],
    private readonly totals: InitialCosts,
    private readonly money: string,
    /** The bonus attached at an anniversary, for an amount of 1. */
    private readonly attached: (year: number) => Formula = () => NOTHING,
    name = "Reserves",
  ) {
    this.covers = parts.flatMap(benefitsInMoney);
    const sheet = this.#sheet(name, ["year"], [6, 18]);
    this.active = range(0, this.#lastYearIn(ACTIVE)).map((year) => {
      sheet.put(year + 1, 0, year, "0");
      return this.#write(sheet, year + 1, 1, year, ACTIVE_THROUGHOUT);
    });
    this.#writeOtherStates();
  }

  #sheet(name: string, first: string[], widths: number[]): LiveSheet {
    const futures = [...this.covers.map((cover) => `future ${cover.name}`), "future costs", "premium annuity"];
    const sheet = new LiveSheet(
      name,
      [...first, ...futures, "net reserve", "gross reserve", "Zillmer reserve"],
      widths,
    );
    this.sheets.push(sheet);
    return sheet;
  }

  #lastYearIn(state: number): number {
    const { policy } = this.course;
    return Math.min(endOf(policy), yearsRunning(policy), yearsIn(policy, state) - 1);
  }

  #write(sheet: LiveSheet, row: number, firstColumn: number, year: number, spell: Spell): LiveReserves {
    const { covers, formulas, totals } = this;
    let column = firstColumn;
    const put = (content: Formula, format = this.money): Formula => sheet.put(row, column++, content, format);
    const values = covers.map(({ stream, scale }) => put(scale.times(stream.valueAt(year, spell))));
    const value = formulas.valueAt(year, spell);
    const total = (figure: (part: LivePart) => Formula): Formula =>
      Formula.sum(this.parts.map((part) => part.amount.times(figure(part))));
    const running = total(({ costs, benefits }) =>
      costs.running(formulas.futureAt(benefits, year, spell, false).benefits, value),
    );
    const costs = put(running.plus(year === 0 ? totals.initial : 0));
    put(value(this.course.policy.premiums), RATE_FORMAT);
    const netPremiums = total(({ rates, reservedNet }) =>
      premiumsValue(premiumsOf(rates.funding), reservedNet, value, FORMULAS),
    );
    // The net reserve counts only the bonuses that have been declared.
    const promised = covers.map(({ cover }, index) => {
      const on = cover?.bonus && covers.findIndex((other) => other.cover === cover.bonus?.on);
      return on === undefined ? at(values, index) : at(values, on).times(this.attached(year));
    });
    const net = put(Formula.sum(promised).minus(netPremiums));
    const gross = put(
      Formula.sum(values)
        .plus(costs)
        .minus(total((part) => part.costs.kept(part.rates.gross, value))),
    );
    const unrecovered = total((part) => part.costs.unrecovered(part.rates.gross, value, formulas.atIssue));
    return { net, gross, zillmer: put(net.minus(totals.zillmerised.times(unrecovered))) };
  }

  /** A state in which nothing can be paid has no rows. A state is taken to be newly entered unless its durations differ. */
  #writeOtherStates(): void {
    const { policy, longest, stepsPerYear } = this.course;
    const [inForce, dead] = [statesInForce(policy), policy.states.length - 1];
    const hasGuarantee = coversOf(policy).some(({ guarantee }) => guarantee > 0);
    const states = range(1, dead).filter((state) => inForce[state] || (state === dead && hasGuarantee));
    if (states.length === 0) return;
    const sheet = this.#sheet("State reserves", ["year", "state", "months in the state"], [6, 16, 20, 18]);
    for (const state of states)
      for (const year of range(1, this.#lastYearIn(state)))
        for (const duration of range(0, Math.min(at(longest, state), year * stepsPerYear))) {
          const [row, key, monthsInState] = [
            sheet.rows.length,
            at(policy.states, state),
            (12 * duration) / stepsPerYear,
          ];
          sheet.put(row, 0, year, "0");
          sheet.label(row, 1, key);
          sheet.put(row, 2, monthsInState, "0");
          const reserves = this.#write(sheet, row, 3, year, { state, entered: 12 * year - monthsInState });
          this.others.push({ year, state: key, monthsInState, ...reserves });
        }
  }
}
