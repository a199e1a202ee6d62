import type { Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { endOf, yearsIn, yearsRunning } from "../policy/policy.js";
import { ACTIVE } from "../policy/states.js";
import type { Stream } from "../policy/stream.js";
import { floorsEachPart, hasSurrenderRules, keepsFullSum } from "../policy/surrender.js";
import { figuresOf, spreadingOf, spreadYearsOf } from "../pricing/reserving/cash-figures.js";
import {
  type CashTerms,
  cashTermsAt,
  cashValueOf,
  FIGURE_WORDS,
  type Figures,
  figuresBy,
  paidUpSumOf,
} from "../pricing/reserving/cash-value.js";
import type { LoadedPolicy } from "../pricing/reserving/funding.js";
import { worthOf } from "../pricing/reserving/outgo.js";
import { surrenderState } from "../pricing/reserving/surrender-values.js";
import { FORMULA_ARITHMETIC, Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import type { LivePart, RateFormulas } from "./rates.js";
import type { LiveStream, ValuesSheet } from "./values.js";

/** A policy's surrender values at its anniversaries, from the values of the same policy without lapses. */

export type LiveCashValues = Record<"surrenderValue" | "paidUpSum", Formula | undefined>;

/** A sheet whose columns are added as they are first written to. */
class Columns {
  readonly sheet: LiveSheet;
  readonly #header = ["payment", "year"];

  constructor(name: string) {
    this.sheet = new LiveSheet(name, this.#header, [24, 6, 28]);
  }

  /** Starts a row, and returns the function that writes to it. */
  row(name: string, year: number): (heading: string, content: Formula | Decimal, format?: string) => Formula {
    const row = this.sheet.rows.length;
    this.sheet.label(row, 0, name);
    this.sheet.put(row, 1, year, "0");
    return (heading, content, format = RATE_FORMAT) => {
      if (!this.#header.includes(heading)) this.#header.push(heading);
      return this.sheet.put(row, this.#header.indexOf(heading), content, format);
    };
  }
}

type Put = ReturnType<Columns["row"]>;

export class SurrenderSheets {
  /** What the policies that lapse are paid, for an amount of 1 of each part. */
  readonly #onLapse = new Columns("Surrenders");
  readonly #inMoney = new Columns("CashValues");
  readonly #spreading: Stream | undefined;

  /** `staying` has the values of the policy without lapses. */
  constructor(
    private readonly policy: LoadedPolicy,
    private readonly staying: RateFormulas,
  ) {
    this.#spreading = spreadingOf(policy);
    staying.name(this.#spreading, "Years of spreading");
  }

  get sheets(): LiveSheet[] {
    return [this.#onLapse.sheet, this.#inMoney.sheet].filter(({ rows }) => rows.length > 1);
  }

  #figures(part: LivePart, year: number): Figures<Formula> {
    const { policy, staying } = this;
    const spell = { state: surrenderState(policy, year), entered: 0 };
    const future = staying.futureAt(part.benefits, year, spell);
    const maturities = part.benefits.filter(
      (_, index) => year === policy.term && part.part.covers[index]?.on === "SURVIVAL",
    );
    const due = staying.futureAt(maturities, year, spell, false).benefits;
    future.benefits.fixed = future.benefits.fixed.plus(worthOf(due, at(part.rates.charged, 0)));
    return figuresOf(
      part,
      { ...future, yearsToSpread: Math.max(0, spreadYearsOf(policy) - year) },
      policy,
      this.#spreading,
    );
  }

  /** Without rules of its own, a tariff needs the gross reserve alone. */
  #written(figures: Figures<Formula>, put: Put, format?: string): Figures<Formula> {
    const needsAll = hasSurrenderRules(this.policy);
    return figuresBy((name) =>
      needsAll || name === "reserve" ? put(FIGURE_WORDS[name], figures[name], format) : NOTHING,
    );
  }

  #terms(year: number, put: Put): CashTerms<Formula> | undefined {
    return cashTermsAt(this.policy, 12 * year, (term, name) => put(`${name} (input)`, term));
  }

  #hasValue(year: number): boolean {
    return !!cashTermsAt(this.policy, 12 * year, () => 0);
  }

  /** Writes what one part pays to the policies that lapse, and adds that payment to `values`. */
  addLapses(part: LivePart, name: string, values: ValuesSheet): LiveStream {
    const { policy } = this;
    const last = Math.min((policy.lapses?.rates.length ?? 0) - 1, yearsRunning(policy));
    const paid = new Map<number, Formula>();
    for (const year of range(1, last).filter((each) => this.#hasValue(each))) {
      const put = this.#onLapse.row(name, year);
      const [figures, terms] = [this.#written(this.#figures(part, year), put), this.#terms(year, put)];
      if (terms)
        paid.set(year, put("surrender value", cashValueOf([figures], true, NOTHING, terms, FORMULA_ARITHMETIC).value));
    }
    return values.addSurrenders(name, paid);
  }

  #paidUpCost({ benefits, costs, rates }: LivePart, year: number): Formula {
    const future = this.staying.futureAt(benefits, year, { state: ACTIVE, entered: 0 });
    return worthOf(future.benefits, at(rates.charged, 0)).plus(costs.paidUp(future.benefits, future.value));
  }

  /** Writes an active policy's values in money, by year from 0. `paidBy` gives the premiums paid before an anniversary. */
  addCashValues(parts: readonly LivePart[], paidBy: (year: number) => Formula, money: string): LiveCashValues[] {
    const { policy } = this;
    const [main, eachAlone] = [at(parts, 0), floorsEachPart(policy)];
    // A paid-up policy loses the states that its riders brought, and these sheets have those states.
    const showsPaidUp = !(policy.chain && policy.parts.some(({ rider }) => rider));
    return range(0, Math.min(endOf(policy), yearsIn(policy, ACTIVE) - 1)).map((year) => {
      const isPaying = year < at(main.part.funding.periods, -1).premiums.until;
      const isFull = !isPaying && keepsFullSum(policy, year);
      if (!this.#hasValue(year))
        return {
          surrenderValue: undefined,
          paidUpSum: isFull ? this.#inMoney.row("The policy", year)("paid-up sum", main.amount, money) : undefined,
        };
      const own = parts.map((part) => {
        const [figures, put] = [this.#figures(part, year), this.#inMoney.row(partName(part), year)];
        return this.#written(
          figuresBy((name) => figures[name].times(part.amount)),
          put,
          money,
        );
      });
      const put = this.#inMoney.row("The policy", year);
      const terms = this.#terms(year, put);
      if (!terms) return { surrenderValue: undefined, paidUpSum: undefined };
      const totals = eachAlone
        ? own
        : [
            this.#written(
              figuresBy((name) => Formula.sum(own.map((each) => each[name]))),
              put,
              money,
            ),
          ];
      const paid = terms.minimum ? put("premiums paid", paidBy(year), money) : NOTHING;
      const { base, value } = cashValueOf(totals, eachAlone, paid, terms, FORMULA_ARITHMETIC);
      const cash = { base: put("value before charges", base, money), value: put("surrender value", value, money) };
      if (!showsPaidUp) return { surrenderValue: cash.value, paidUpSum: undefined };
      const cost = isPaying ? put("value of a paid-up 1", this.#paidUpCost(main, year)) : UNIT;
      const fullSum = isFull ? main.amount : NOTHING;
      const sum = isPaying
        ? paidUpSumOf(cash, main.amount, main.amount.times(cost), policy, FORMULA_ARITHMETIC)
        : fullSum;
      return { surrenderValue: cash.value, paidUpSum: put("paid-up sum", sum, money) };
    });
  }
}

const partName = ({ part }: LivePart): string =>
  part.rider ? `Rider ${part.rider.key}` : part.perPolicy ? "Expenses for each policy" : "Compulsory covers";
