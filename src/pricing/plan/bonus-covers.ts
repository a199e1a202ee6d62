import { MAX_AGE } from "../../base/checks.js";
import { type Decimal, ZERO } from "../../base/decimal.js";
import type { Cover } from "../../policy/stream.js";
import { costsPerPolicy, type LoadedPart } from "../reserving/funding.js";
import { type BonusScale, bonusScale } from "../savings/bonus.js";
import { IN_DECIMALS } from "../savings/working.js";
import { hasBonuses, type PlanTerms } from "./terms.js";

/** A with-profits policy's bonuses as covers of their own, so that it is priced and projected as any other policy is. */

const scales = new WeakMap<PlanTerms, BonusScale<Decimal>>();

export function scaleOf(terms: PlanTerms): BonusScale<Decimal> {
  const scale = scales.get(terms) ?? bonusScale(terms, MAX_AGE + 2, IN_DECIMALS);
  scales.set(terms, scale);
  return scale;
}

/** The bonuses on each of the guaranteed `covers`. */
const bonusCovers = (covers: readonly Cover[], scale: BonusScale<Decimal>, { bonus }: PlanTerms): Cover[] =>
  covers.map((cover) => ({
    ...cover,
    pattern: { shape: "SCHEDULE", sizes: cover.on === "DEATH" ? scale.onDeath : scale.onMaturity },
    names: { ...cover.names, key: `${cover.names.key}-bonus`, title: `Bonuses on ${cover.names.key}` },
    bonus: { on: cover, attached: scale.attached, vestsAtStart: bonus?.vests === "START" },
  }));

const growths = new WeakMap<PlanTerms, BonusScale<Decimal>>();

/** How a bonus of 1 at issue would grow. */
export function growthOf(terms: PlanTerms): BonusScale<Decimal> {
  const scale = growths.get(terms) ?? bonusScale(terms, MAX_AGE + 2, IN_DECIMALS, { amount: 0, start: 1 });
  growths.set(terms, scale);
  return scale;
}

/** Every later bonus is a straight line in the bonus attached, so a row's own bonus needs only this one more amount. */
export function extraBonusPart<Own extends LoadedPart>(main: Own, terms: PlanTerms): Own {
  const guaranteed = main.covers.filter(({ bonus }) => !bonus);
  const costs = { ...costsPerPolicy(main.funding.costs, {}, ZERO), paidUpAdministration: ZERO };
  const funding = { ...main.funding, costs, cardRates: undefined, isPlain: false };
  return { ...main, covers: bonusCovers(guaranteed, growthOf(terms), terms), amount: ZERO, extraBonus: true, funding };
}

export const withBonuses = (covers: Cover[], terms: PlanTerms): Cover[] =>
  hasBonuses(terms) ? [...covers, ...bonusCovers(covers, scaleOf(terms), terms)] : covers;
