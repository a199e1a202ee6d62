import { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import type { Shock } from "./assumptions.js";
/** Life underwriting risk by Delegated Regulation (EU) 2015/35, articles 136 to 143, as first published. */

export const SHOCKS = {
  mortality: { mortality: 1.15 },
  longevity: { mortality: 0.8 },
  disability: { incidence: [1.35, 1.25], recovery: 0.8 },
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
  bestEstimate: "The best-estimate liability: minus the net present value, before any shock.",
  mortality: "The capital for rates of death that are 15% higher, over the policies whose best estimate rises.",
  longevity: "The capital for rates of death that are 20% lower, over the policies whose best estimate rises.",
  disability:
    "The capital for rates of incidence, and of moves from active into a claim, that are 35% higher for 12 months and 25% higher afterwards, with rates of recovery that are 20% lower.",
  expense: "The capital for expenses and commissions that are 10% higher, with inflation one percentage point higher.",
  lapseUp: "The capital for rates of lapse that are 50% higher, over the policies whose best estimate rises.",
  lapseDown:
    "The capital for rates of lapse that are 50% lower, by 20 percentage points at most, over the policies whose best estimate rises.",
  lapseMass: "The capital for the immediate surrender of 40% of the policies whose best estimate would rise.",
  lapse: "The capital for lapse risk: the largest of lapseUp, lapseDown and lapseMass.",
  catastrophe:
    "The capital for rates of death that are 0.15 percentage points higher for 12 months, over the policies whose best estimate rises.",
  total: "The capital for all the life risks, combined by the standard formula's correlations.",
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
