import { MAX_AGE } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import type { Cover } from "../../policy/stream.js";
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
export const bonusCovers = (covers: readonly Cover[], scale: BonusScale<Decimal>, { bonus }: PlanTerms): Cover[] =>
  covers.map((cover) => ({
    ...cover,
    pattern: { shape: "SCHEDULE", sizes: cover.on === "DEATH" ? scale.onDeath : scale.onMaturity },
    names: { ...cover.names, key: `${cover.names.key}-bonus`, title: `Bonuses on ${cover.names.key}` },
    bonus: { on: cover, attached: scale.attached, vestsAtStart: bonus?.vests === "START" },
  }));

export const withBonuses = (covers: Cover[], terms: PlanTerms): Cover[] =>
  hasBonuses(terms) ? [...covers, ...bonusCovers(covers, scaleOf(terms), terms)] : covers;
