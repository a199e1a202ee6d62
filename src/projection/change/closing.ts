import { monthsBetweenClosings } from "../../pricing/plan/dates.js";
import type { Assumptions } from "../assumptions.js";
import type { BookBasis, Models, Placed } from "../book/book-basis.js";
import { type ExchangeRates, rateOfCurrency } from "../book/exchange.js";
import { type Group, ownValues } from "../book/groups.js";
import { type Remarks, remark } from "../book/remarks.js";
import type { Opening } from "../book/setup.js";
import { type Amounts, type Flows, netOf } from "../flows.js";
import { scaled } from "../holding.js";
import { rolledTimeValues, TimeValues } from "../time-values.js";
import type { ChangeSums } from "./causes.js";
import { type Stage, stagesBetween } from "./stages.js";

/** The closing book's part in an analysis of change: its value on the earlier assumptions, and after each group of new ones. */

/** What a row of the closing book was in the opening book. */
export const EARLIER = { ABSENT: 0, PAYING: 1, PAID_UP: 2 } as const;
export type EarlierRows = ArrayLike<number>;

/** A sale may reach the book this long after its start. */
const MONTHS_TO_ENTER = 3;

export interface ClosingTimes {
  rolled: TimeValues;
  /** The earlier forward rates, with the new inflation. */
  withNewExpenses: TimeValues;
  /** From the opening date to the closing date. */
  months: number;
}

export function closingTimesOf({ assumptions, date }: Opening, closingDate: string, closing: TimeValues): ClosingTimes {
  const months = monthsBetweenClosings(date, closingDate);
  const rolled = rolledTimeValues(assumptions, months);
  return { months, rolled, withNewExpenses: new TimeValues(rolled.discount, closing.inflation, rolled.returns) };
}

/** For the rows that match the same overrides in both sets. */
export class ClosingBasis {
  readonly #rolled: BookBasis;
  readonly #stages: (Stage & { basis: BookBasis })[];

  constructor(
    private readonly opening: Opening,
    closing: Assumptions,
    private readonly exchange: ExchangeRates | undefined,
    private readonly times: ClosingTimes,
    models: Models,
  ) {
    this.#rolled = models.basis(opening.assumptions, times.rolled);
    this.#stages = stagesBetween(opening.assumptions, closing).map((stage) => ({
      ...stage,
      basis: models.basis(stage.assumptions, stage.hasNewExpenses ? times.withNewExpenses : times.rolled),
    }));
  }

  /** A currency that the opening book did not hold has had no other rate. */
  #atEarlierRate(group: Group): Placed {
    const { currency } = group;
    const earlier = currency && this.opening.exchange?.[currency];
    const ratio = earlier ? earlier / rateOfCurrency(this.exchange, currency) : 1;
    return ratio === 1 ? group : { ...group, ...scaled(group, ratio) };
  }

  /** `closing` are the group's present values in this valuation. */
  add(sums: ChangeSums, group: Group, closing: Amounts, earlier: EarlierRows, unused: Flows, remarks: Remarks): void {
    const unconverted = this.#atEarlierRate(group);
    const rolled = this.#rolled.project(unconverted, unused);
    for (const member of group.members) {
      const was = earlier[member.row];
      if (was === EARLIER.ABSENT && group.time.months > this.times.months + MONTHS_TO_ENTER)
        remark(remarks, "OLD_POLICY_NEW_ID", member.row);
      const madePaidUp = was === EARLIER.PAYING && group.contract.paidUp;
      const cause = was === EARLIER.ABSENT ? "NEW_BUSINESS" : madePaidUp ? "OTHER_EXPERIENCE" : "DATA_CHANGES";
      sums[cause] -= netOf(ownValues(member, group, rolled));
    }

    let liability = -netOf(rolled);
    for (const { cause, changes, basis } of this.#stages) {
      const policies = cause === "OTHER_ASSUMPTIONS" ? group : unconverted;
      if (!changes && policies === unconverted) continue;
      const after = -netOf(basis.project(policies, unused));
      sums[cause] += after - liability;
      liability = after;
    }
    sums.INTEREST_RATES += -netOf(closing) - liability;
    sums.CLOSING -= netOf(closing);
  }
}
