import type { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { hasCashValue, surrenderChargeIn } from "../pricing/plan/cash-value.js";
import { lapseStream } from "../pricing/plan/payments.js";
import type { Policy } from "../pricing/plan/policy.js";
import { Formula, LiveSheet, RATE_FORMAT, UNIT } from "./formula.js";
import type { LiveYear } from "./lives.js";
import type { LiveStream, PaymentsSheet } from "./payments.js";
import type { RateFormulas, SharedCover } from "./rates.js";

/** What a plan that is priced with lapses pays its leavers: the surrender values of the same plan without lapses. */
export class SurrendersSheet {
  readonly sheet = new LiveSheet(
    "Surrenders",
    ["payment", "year", "gross reserve with no lapses", "charge (input)", "surrender value"],
    [24, 6, 28, 18],
  );

  /** `staying` has the payments of the plan without lapses. */
  constructor(
    private readonly policy: Policy,
    private readonly lapses: readonly Decimal[],
    private readonly years: readonly LiveYear[],
    readonly staying: RateFormulas,
  ) {}

  /** Writes the surrender values of these covers for an amount of 1, and adds their payment to `payments`. */
  add(covers: readonly SharedCover[], named: (what: string) => string, payments: PaymentsSheet): LiveStream {
    const { policy, staying, sheet } = this;
    const { gross, benefits } = staying.rates(covers, named);
    const valueAt = (year: number): Formula => {
      const row = sheet.rows.length;
      sheet.label(row, 0, named("surrenders"));
      sheet.put(row, 1, year, "0");
      const values = benefits.map(({ stream, scale }) => scale.times(stream.valueAfter(year)));
      const reserve = Formula.sum(values)
        .plus(staying.runningCosts(benefits, values, UNIT, year))
        .minus(staying.kept(gross, UNIT).times(staying.premiums.valueAfter(year)));
      const held = sheet.put(row, 2, reserve, RATE_FORMAT);
      const charge = sheet.put(row, 3, surrenderChargeIn(policy.basis.terms, year), RATE_FORMAT);
      return sheet.put(row, 4, held.atLeastZero().times(UNIT.minus(charge)), RATE_FORMAT);
    };
    const stream = payments.add(
      named("surrenders"),
      lapseStream<Decimal>(policy, this.lapses, (year) => (hasCashValue(policy, year) ? 1 : undefined)),
      (year) => at(this.years, year + 1).lapse.times(valueAt(year + 1)),
    );
    // A policy that is in force on an anniversary has not lapsed on that day.
    return { ...stream, valueAt: stream.valueAfter };
  }
}
