import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Decimal, difference, ONE, sum, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { coversOf, endOf, withoutLapses, yearsIn } from "../../policy/policy.js";
import { atAnniversary, type Moment } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import type { Cover } from "../../policy/stream.js";
import {
  floorsEachPart,
  hasCashValue,
  hasSurrenderRules,
  keepsFullSum,
  surrenderChargeIn,
} from "../../policy/surrender.js";
import type { LoadedPolicy } from "./funding.js";
import type { PolicyYear, YearValues } from "./policy-year.js";
import { type Reserves, reservesOf } from "./reserves.js";
import { type PricedPolicy, type ValuesInForce, valuesInForce } from "./values-in-force.js";

export interface Scheduled extends PricedPolicy {
  /** Set for the engine graunt/1, whose surrender values came from the reserves with lapses. */
  lapsesUnpaid?: boolean;
}

function valuesAt(
  year: number,
  policy: LoadedPolicy,
  reserves: { own: Reserves; promised: readonly Reserves[]; paidUp: Reserves },
  byRules: ((moment: Moment) => ValuesInForce) | undefined,
): YearValues {
  const { own, promised, paidUp } = reserves;
  const standing = atAnniversary(year);
  const future = own.future(own.standingAt(standing));
  const grossReserve = own.gross(future, standing);
  const values = {
    netReserve: own.net(future, standing),
    grossReserve,
    zillmerReserve: own.zillmer(future, standing),
    surrenderValue: ZERO,
    paidUpSum: ZERO,
    surrenderable: false,
  };
  if (byRules) {
    const { surrenderValue, paidUpSum } = byRules(standing);
    return { ...values, surrenderValue, paidUpSum, surrenderable: surrenderValue.gt(ZERO) && year !== endOf(policy) };
  }
  if (!hasCashValue(policy, year)) return values;

  const charge = year === endOf(policy) ? ZERO : surrenderChargeIn(policy, year);
  const held = promised.map((each) => Decimal.max(ZERO, each === own ? grossReserve : each.at(standing, "GROSS")));
  const surrenderValue = sum(held).times(ONE.minus(charge));
  const { amount } = at(policy.parts, 0);
  const cash = { ...values, surrenderValue, surrenderable: surrenderValue.gt(ZERO) && year !== endOf(policy) };
  if (future.premiums.isZero()) return { ...cash, paidUpSum: keepsFullSum(policy, year) ? amount : ZERO };
  const cost = paidUp.paidUpCost(standing);
  return { ...cash, paidUpSum: cost.isZero() ? ZERO : amount.times(surrenderValue).div(cost) };
}

/** An active policy's values at each anniversary, to the end of its last cover or for as long as it can be active. */
export function scheduleOf(scheduled: Scheduled, cache: ColumnCache): PolicyYear[] {
  const { policy, paidUp = policy, lapsesUnpaid, priceIn } = scheduled;
  const own = reservesOf(policy, cache);
  const asPromised = (other: LoadedPolicy): LoadedPolicy => (lapsesUnpaid ? other : withoutLapses(other));
  const promised = asPromised(policy) === policy ? own : reservesOf(asPromised(policy), cache);
  const reduced = asPromised(paidUp);
  const reserves = {
    own,
    promised: floorsEachPart(policy)
      ? policy.parts.map((part) => reservesOf({ ...withoutLapses(policy), parts: [part] }, cache))
      : [promised],
    paidUp: paidUp === policy && !reduced.lapses ? promised : reservesOf(reduced, cache, withoutLapses(reduced)),
  };
  const byRules = hasSurrenderRules(policy) ? valuesInForce(scheduled, cache) : undefined;
  const [end, lasting] = [endOf(policy), yearsIn(policy, ACTIVE)];
  const values = range(0, end <= lasting ? end : lasting - 1).map((year) => valuesAt(year, policy, reserves, byRules));
  const isSaving = ({ on, states }: Cover): boolean =>
    (on === "ANNUITY" || on === "SURVIVAL") && (!policy.chain || states[ACTIVE] === true);

  // The net premium pays for the bonuses to come, so it is split by a reserve that holds them too.
  const hasBonuses = coversOf(policy).some(({ bonus }) => bonus);
  const saved = values.map(({ netReserve }, year) =>
    hasBonuses ? own.netAsPriced(own.future(own.standingAt(atAnniversary(year)))) : netReserve,
  );

  return values.map((now, year) => {
    const { netPremium, grossPremium, instalment } = priceIn(year);
    const row = {
      year,
      age: at(policy.lives, 0).age + year,
      ...now,
      instalment: year < policy.premiums.until ? instalment : null,
    };
    if (year === end) return { ...row, savingsPremium: ZERO, riskPremium: ZERO, expensePremium: ZERO };
    const { benefits, premiums } = own.future((each) => each.dueInYear(year), isSaving);
    const v = policy.discount.factor(year + 1).div(policy.discount.factor(year));
    const savingsPremium = difference((saved[year + 1] ?? ZERO).times(v).plus(benefits), at(saved, year));
    return {
      ...row,
      savingsPremium,
      riskPremium: difference(netPremium.times(premiums), savingsPremium),
      expensePremium: difference(grossPremium, netPremium).times(premiums),
    };
  });
}
