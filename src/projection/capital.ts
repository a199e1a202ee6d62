import { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import type { Shock } from "./assumptions.js";
/** Life underwriting risk by Delegated Regulation (EU) 2015/35, articles 136 to 143, as first published. */

export const SHOCKS = {
  mortality: { mortality: 1.15 },
  longevity: { mortality: 0.8 },
  disability: { incidence: [1.35, 1.25] },
  expense: { expenses: 1.1, commissions: 1.1, inflation: new Decimal("0.01") },
  lapseUp: { lapse: 1.5 },
  lapseDown: { lapse: 0.5, mostLapseFall: 0.2 },
  catastrophe: { catastrophe: 0.0015 },
} as const satisfies Record<string, Shock>;
export type ShockName = keyof typeof SHOCKS;
export const SHOCK_NAMES = Object.keys(SHOCKS) as ShockName[];

/** These count for the whole book. The others count only for the policies whose best estimate they raise. */
export const UNSELECTED: readonly ShockName[] = ["expense", "disability"];
export const MASS_LAPSE = 0.4;

/** What adds up over policies. */
export const CAPITAL_SUMS = [...SHOCK_NAMES, "lapseMass", "bestEstimate"] as const;
export type CapitalSums = Record<(typeof CAPITAL_SUMS)[number], number>;
export const noCapital = (): CapitalSums => Object.fromEntries(CAPITAL_SUMS.map((name) => [name, 0])) as CapitalSums;

export type LifeCapital = CapitalSums & { lapse: number; total: number };

export const CAPITAL_WORDS: Record<keyof LifeCapital, string> = {
  bestEstimate: "Minus the net present value, before any shock.",
  mortality: "Rates of death up by 15%.",
  longevity: "Rates of death down by 20%.",
  disability: "Rates of incidence up by 35% for 12 months, and by 25% after.",
  expense: "Expenses and commissions up by 10%, and inflation by a point.",
  lapseUp: "Rates of lapse up by half.",
  lapseDown: "Rates of lapse down by half, and by 20 points at most.",
  lapseMass: "40% of the policies leave at once.",
  lapse: "The largest of those three.",
  catastrophe: "Rates of death up by 0.15 points for 12 months.",
  total: "The risks together, by their correlations.",
};

const RISKS = ["mortality", "longevity", "disability", "expense", "lapse", "catastrophe"] as const;
const CORRELATIONS = [
  [1, -0.25, 0.25, 0.25, 0, 0.25],
  [-0.25, 1, 0, 0.25, 0.25, 0],
  [0.25, 0, 1, 0.5, 0, 0.25],
  [0.25, 0.25, 0.5, 1, 0.5, 0.25],
  [0, 0.25, 0, 0.5, 1, 0.25],
  [0.25, 0, 0.25, 0.25, 0.25, 1],
];

export function lifeCapital(sums: CapitalSums): LifeCapital {
  const capital = { ...sums, lapse: Math.max(sums.lapseUp, sums.lapseDown, sums.lapseMass) };
  for (const name of UNSELECTED) capital[name] = Math.max(0, capital[name]);
  let square = 0;
  for (const [row, one] of RISKS.entries())
    for (const [column, other] of RISKS.entries())
      square += at(at(CORRELATIONS, row), column) * capital[one] * capital[other];
  return { ...capital, total: Math.sqrt(square) };
}
