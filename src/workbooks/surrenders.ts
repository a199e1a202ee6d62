import { range } from "../base/lists.js";
import { yearsRunning } from "../policy/policy.js";
import { hasCashValue, surrenderChargeIn } from "../policy/surrender.js";
import type { LoadedPolicy } from "../pricing/reserving/outgo.js";
import { surrenderState } from "../pricing/reserving/surrender-values.js";
import { Formula, LiveSheet, RATE_FORMAT, UNIT } from "./formula.js";
import type { RateFormulas, SharedCover } from "./rates.js";
import type { LiveStream, ValuesSheet } from "./values.js";

/** What a plan that is priced with lapses pays its leavers: the surrender values of the same plan without lapses. */
export class SurrendersSheet {
  readonly sheet = new LiveSheet(
    "Surrenders",
    ["payment", "year", "gross reserve with no lapses", "charge (input)", "surrender value"],
    [24, 6, 28, 18],
  );

  /** `staying` has the values of the plan without lapses. */
  constructor(
    private readonly policy: LoadedPolicy,
    readonly staying: RateFormulas,
  ) {}

  /** Writes the surrender values of these covers for an amount of 1, and adds their payment to `values`. */
  add(covers: readonly SharedCover[], named: (what: string) => string, values: ValuesSheet): LiveStream {
    const { policy, staying, sheet } = this;
    const { gross, benefits } = staying.rates(covers, named);
    const valueAt = (year: number): Formula => {
      const row = sheet.rows.length;
      sheet.label(row, 0, named("surrenders"));
      sheet.put(row, 1, year, "0");
      const spell = { state: surrenderState(policy, year), entered: 0 };
      const own = benefits.map(({ stream, scale }) => scale.times(stream.valueAfter(year, spell)));
      const reserve = Formula.sum(own)
        .plus(staying.runningCosts(benefits, own, UNIT, year, spell))
        .minus(staying.kept(gross, UNIT).times(staying.premiums.valueAfter(year, spell)));
      const held = sheet.put(row, 2, reserve, RATE_FORMAT);
      const charge = sheet.put(row, 3, surrenderChargeIn(policy, year), RATE_FORMAT);
      return sheet.put(row, 4, held.atLeastZero().times(UNIT.minus(charge)), RATE_FORMAT);
    };
    const last = Math.min((policy.lapses?.rates.length ?? 0) - 1, yearsRunning(policy));
    const paid = range(1, last).filter((year) => hasCashValue(policy, year));
    return values.addSurrenders(named("surrenders"), new Map(paid.map((year) => [year, valueAt(year)])));
  }
}
