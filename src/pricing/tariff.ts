import type { ColumnCache } from "../actuarial/column-cache.js";
import { MAX_AGE, requireDistinct, requireWhole } from "../base/checks.js";
import { Decimal, present } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at, describeSpans, groupBy, range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { distinctNotices } from "../base/notice.js";
import { DECIMALS, type Numbers, type Real } from "../base/numbers.js";
import { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { badInput, Refusal } from "../base/refusal.js";
import { loadingShare } from "./equivalence.js";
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

function emptyCellNotices(gaps: readonly { age: number; term: number; refusal: Refusal }[]): Notice[] {
  return [...groupBy(gaps, ({ term, refusal }) => `${term} ${refusal.code} ${refusal.field}`).values()].flatMap(
    (group) =>
      group.slice(0, 1).map(({ age, term, refusal }) => ({
        code: "NOT_PRICEABLE",
        message: `No rate for term ${term} at age ${describeSpans(group.map((gap) => gap.age))}. At age ${age}: ${refusal.message}`,
      })),
  );
}

interface Written<N> {
  net: string | null;
  gross: string | null;
  loadingShare?: N;
  commissionShare?: N;
}

function cellWriter<N extends Real<N>>(
  numbers: Numbers<N>,
  price: CellPricer<N>,
  wanted: Wanted,
): (...place: Parameters<CellPricer<N>>) => Written<N> {
  const [nets, grosses, shares] = TARIFF_FIGURES.map((name) => wanted.includes(name));
  return (age, term, column) => {
    const { net, gross, commissionShare } = price(age, term, column);
    const netText = nets ? numbers.text(net) : null;
    return {
      net: netText,
      gross: grosses ? (gross === net && netText) || numbers.text(gross) : null,
      loadingShare: shares ? loadingShare(net, gross, numbers) : undefined,
      commissionShare,
    };
  };
}

/** The largest of a column's shares. Rounding keeps their order, so it does not matter which of two close ones that is. */
class Largest {
  #fast?: Pair;
  #exact?: Decimal;

  add(share: Pair | Decimal | undefined): void {
    if (share instanceof Pair) this.#fast = this.#fast ? PAIRS.max(this.#fast, share) : share;
    else if (share) this.#exact = this.#exact ? DECIMALS.max(this.#exact, share) : share;
  }

  text(): string | null {
    const fast = this.#fast && PAIRS.text(this.#fast);
    const exact = this.#exact && present(this.#exact);
    return (fast && exact && new Decimal(exact).gt(fast) ? exact : fast) ?? exact ?? null;
  }
}

export interface TariffPlan {
  ages: number[];
  terms: number[];
  /** Called once for each kind of number that is needed. */
  pricer<N extends Real<N>>(numbers: Numbers<N>): CellPricer<N>;
  wanted: Wanted;
}

/** Prices each cell, in pairs of doubles where they settle it. One that is refused is left empty, with a notice. */
export function tariff({ ages, terms, pricer, wanted }: TariffPlan, cache: ColumnCache): Tariff {
  const fast = lazy(() => cellWriter(PAIRS, pricer(PAIRS), wanted));
  const exact = lazy(() => cellWriter(DECIMALS, pricer(DECIMALS), wanted));
  const gaps: { age: number; term: number; refusal: Refusal }[] = [];
  const largest = terms.map(() => ({ loadingShare: new Largest(), commissionShare: new Largest() }));
  const netRates: Tariff["netRates"] = [];
  const grossRates: Tariff["grossRates"] = [];

  let [age, term, column] = [0, 0, 0];
  const [fastCell, exactCell] = [
    (): Written<Pair | Decimal> => fast()(age, term, column),
    (): Written<Decimal> => exact()(age, term, column),
  ];
  for (age of ages) {
    const nets: (string | null)[] = [];
    const grosses: (string | null)[] = [];
    for (column = 0; column < terms.length; column++) {
      term = at(terms, column);
      let cell: Written<Pair | Decimal> | undefined;
      try {
        cell = cache.settled(fastCell, exactCell);
        at(largest, column).loadingShare.add(cell.loadingShare);
        at(largest, column).commissionShare.add(cell.commissionShare);
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) throw refusal;
        gaps.push({ age, term, refusal });
      }
      nets.push(cell?.net ?? null);
      grosses.push(cell?.gross ?? null);
    }
    netRates.push(nets);
    grossRates.push(grosses);
  }

  const byTerm = (name: "loadingShare" | "commissionShare"): (string | null)[] =>
    terms.map((own, index) =>
      cache.settled(
        () => at(largest, index)[name].text(),
        () => {
          if (!cache.options.fast) return at(largest, index)[name].text();
          const again = new Largest();
          for (const each of ages)
            if (!gaps.some((gap) => gap.age === each && gap.term === own)) again.add(exact()(each, own, index)[name]);
          return again.text();
        },
      ),
    );
  const commissionShares = byTerm("commissionShare");
  return {
    ages,
    terms,
    netRates,
    grossRates,
    maxLoadingShares: byTerm("loadingShare"),
    maxCommissionShares: commissionShares.some(Boolean) ? commissionShares : null,
    notices: emptyCellNotices(gaps),
  };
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
