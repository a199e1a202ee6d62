import { MAX_AGE, requireDistinct, requireWhole } from "../base/checks.js";
import { Decimal } from "../base/decimal.js";
import { range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { distinctNotices } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import type { Extra } from "./method.js";

/** Indexed [age][term]. The figures are already text, so a large grid leaves a worker cheaply. */
export interface Tariff {
  ages: number[];
  terms: number[];
  netRates: (string | null)[][];
  grossRates: (string | null)[][];
  maxLoadingShares: (string | null)[];
  maxCommissionShares: (string | null)[] | null;
  notices: Notice[];
}

export interface TariffCell<N> {
  net: N;
  gross: N;
  commissionShare?: N;
}

export type CellPricer<N> = (age: number, term: number, column: number) => TariffCell<N>;

export const TARIFF_FIGURES = ["netRates", "grossRates", "maxLoadingShares", "maxCommissionShares"] as const;
/** The figures to work out. The others come back empty. */
export type Wanted = readonly string[];

export interface AgeRange {
  fromAge: number;
  toAge: number;
}

export function agesOf({ fromAge, toAge }: AgeRange, min: number, max: number): number[] {
  requireWhole("fromAge", fromAge, min, max);
  requireWhole("toAge", toAge, fromAge, max);
  return range(fromAge, toAge);
}

export function requireTerms(field: string, terms: readonly number[], least = 0): void {
  if (terms.length === 0) throw badInput(field, `${field} needs at least one term.`);
  for (const term of terms) requireWhole(field, term, least, MAX_AGE + 1);
  requireDistinct(field, terms);
}

export const withNotices = (grid: Tariff, notices: readonly Notice[]): Tariff => ({
  ...grid,
  notices: [...distinctNotices(notices), ...grid.notices],
});

export const CELL_COST = 50;

export const ageCount = ({ fromAge, toAge }: AgeRange): number => Math.max(0, toAge - fromAge + 1);

export const gridCost = (ages: AgeRange, terms: readonly number[]): number =>
  1000 + ageCount(ages) * terms.length * CELL_COST;

/** One row for each cell. */
export const tariffSheet: Extra<unknown, unknown, Tariff>["sheet"] = ({
  ages,
  terms,
  netRates,
  grossRates,
  notices,
}) => {
  const figure = (text: string | null | undefined): Decimal | null => (text ? new Decimal(text) : null);
  return {
    columns: ["age", "term", "netRatePerMille", "grossRatePerMille"],
    rows: ages.flatMap((age, row) =>
      terms.map((term, column) => [age, term, figure(netRates[row]?.[column]), figure(grossRates[row]?.[column])]),
    ),
    notices,
  };
};
