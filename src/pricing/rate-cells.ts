import type { ColumnCache } from "../actuarial/column-cache.js";
import { Decimal, present } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at, describeSpans, groupBy } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { DECIMALS, type Numbers, type Real } from "../base/numbers.js";
import { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { Refusal } from "../base/refusal.js";
import { loadingShare } from "./equivalence.js";
import { type CellPricer, TARIFF_FIGURES, type Tariff, type Wanted } from "./tariff.js";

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

type Share = "loadingShare" | "commissionShare";
type CellWriter<N> = (age: number, term: number, column: number) => Written<N>;

function cellWriter<N extends Real<N>>(numbers: Numbers<N>, price: CellPricer<N>, wanted: Wanted): CellWriter<N> {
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
    if (share === undefined || share === this.#fast) return;
    if (share instanceof Pair) this.#fast = this.#fast ? PAIRS.max(this.#fast, share) : share;
    else this.#exact = this.#exact ? DECIMALS.max(this.#exact, share) : share;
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
class Cells {
  readonly gaps: { age: number; term: number; refusal: Refusal }[] = [];
  readonly #largest: Record<Share, Largest>[];
  readonly #emptyRow: (string | null)[];
  readonly #fast: CellWriter<Pair> | undefined;
  readonly #exact: () => CellWriter<Decimal>;

  constructor(
    private readonly plan: TariffPlan,
    private readonly cache: ColumnCache,
  ) {
    const { terms, pricer, wanted } = plan;
    this.#largest = terms.map(() => ({ loadingShare: new Largest(), commissionShare: new Largest() }));
    this.#emptyRow = terms.map(() => null);
    this.#fast = cache.settled(
      () => cellWriter(PAIRS, pricer(PAIRS), wanted),
      () => undefined,
    );
    this.#exact = lazy(() => cellWriter(DECIMALS, pricer(DECIMALS), wanted));
  }

  /** As `cache.settled` does, without two closures for each cell. */
  #written(age: number, term: number, column: number): Written<Pair | Decimal> {
    try {
      if (this.#fast) return this.#fast(age, term, column);
    } catch (error) {
      this.cache.fellBack(error);
    }
    return this.#exact()(age, term, column);
  }

  row(age: number): Record<"nets" | "grosses", (string | null)[]> {
    const { terms } = this.plan;
    const nets = this.#emptyRow.slice();
    const grosses = this.#emptyRow.slice();
    // Not by `at`, which sees every kind of list and so takes a tenth of a cell's time.
    for (let column = 0; column < terms.length; column++) {
      const term = terms[column] as number;
      try {
        const cell = this.#written(age, term, column);
        nets[column] = cell.net;
        grosses[column] = cell.gross;
        const shares = this.#largest[column] as Record<Share, Largest>;
        shares.loadingShare.add(cell.loadingShare);
        shares.commissionShare.add(cell.commissionShare);
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) throw refusal;
        this.gaps.push({ age, term, refusal });
      }
    }
    return { nets, grosses };
  }

  /** For each term, once all rows are priced. */
  largest(share: Share): (string | null)[] {
    return this.plan.terms.map((term, column) => {
      try {
        return at(this.#largest, column)[share].text();
      } catch (error) {
        this.cache.fellBack(error);
        const again = new Largest();
        for (const age of this.plan.ages)
          if (!this.gaps.some((gap) => gap.age === age && gap.term === term))
            again.add(this.#exact()(age, term, column)[share]);
        return again.text();
      }
    });
  }
}

export function tariff(plan: TariffPlan, cache: ColumnCache): Tariff {
  const cells = new Cells(plan, cache);
  const rows = plan.ages.map((age) => cells.row(age));
  const commissionShares = cells.largest("commissionShare");
  return {
    ages: plan.ages,
    terms: plan.terms,
    netRates: rows.map(({ nets }) => nets),
    grossRates: rows.map(({ grosses }) => grosses),
    maxLoadingShares: cells.largest("loadingShare"),
    maxCommissionShares: commissionShares.some(Boolean) ? commissionShares : null,
    notices: emptyCellNotices(cells.gaps),
  };
}
