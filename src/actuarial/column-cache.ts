import { LRUCache } from "lru-cache";
import type { Decimal } from "../base/decimal.js";
import { DECIMALS, type Numbers, type Real, reference } from "../base/numbers.js";
import { UNSETTLED } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { badInput } from "../base/refusal.js";
import { Commutation } from "./commutation.js";
import { Interest } from "./interest.js";
import type { LifeTable } from "./life-table.js";
import type { TableSpec } from "./view.js";
import { lifeTable } from "./viewed-rates.js";

const TABLES_KEPT = 256;
const COLUMNS_KEPT = 128;
const OTHERS_KEPT = 32;
const RATES_KEPT = 30_000;

/** Bounded by size and not by `max`, for which the library sets all its room aside at once. */
const kept = <Value extends object>(most: number): LRUCache<string, Value> =>
  new LRUCache<string, Value>({ maxSize: most, sizeCalculation: () => 1 });

/**
 * Computes life tables and commutation columns, and keeps them for later calls. Results are kept under each table's
 * `id`, so tables with different content need different ids. One cache can serve every quote.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const table = { id: "three ages", content: tableContent("MORTALITY", "RATE", cellsByAge(60, rates), "qx") };
 * const columns = new ColumnCache().columns(table, new Decimal("0.25"));
 * present(columns.N(60).div(columns.D(60))); // 2.008
 */
export class ColumnCache {
  readonly counts = { hits: 0, builds: 0, fallbacks: 0 };
  readonly #tables = kept<LifeTable>(TABLES_KEPT);
  readonly #columns = kept<object>(COLUMNS_KEPT);

  readonly #others = kept<object>(OTHERS_KEPT);

  readonly #interests = kept<Interest>(OTHERS_KEPT);

  /** A tariff's cell mostly asks for the very objects that the one before it did, which spares making their keys. */
  #lastColumns?: { id: string; columns: Pick<Commutation, "shelve">; rate: Decimal; numbers: object };
  #lastRate?: Decimal;
  #lastInterest?: Interest;

  #rates = new WeakMap<object, Map<string, unknown>>();
  #ratesKept = 0;

  /** With `fast` off, everything is worked out in decimals. No digit differs. `keepsRates` is for a caller who never changes a basis. */
  constructor(readonly options: { fast?: boolean; keepsRates?: boolean } = {}) {}

  /** Any other result that `key` names in full, with the ids of its tables. */
  remember<T extends object>(key: string, make: () => T): T {
    const value = (this.#others.get(key) as T | undefined) ?? make();
    this.#others.set(key, value);
    return value;
  }

  /**
   * A storefront asks for the same rates with one amount after another. `key` names them within one basis object.
   * Nothing is kept for a tariff, whose cells differ, or where the working is to be shown.
   */
  rates<T>(basis: object, key: string, { name }: { name: string }, shown: boolean, make: () => T): T {
    return shown || name !== DECIMALS.name ? make() : this.keepRates(basis, key, make);
  }

  /** The same for rates in any kind of number, which `key` must then name. */
  keepRates<T>(basis: object, key: string, make: () => T): T {
    if (!this.options.keepsRates) return make();
    const known = this.#rates.get(basis)?.get(key);
    if (known) return known as T;
    const rates = make();
    if (++this.#ratesKept > RATES_KEPT) [this.#rates, this.#ratesKept] = [new WeakMap(), 1];
    this.#rates.set(basis, (this.#rates.get(basis) ?? new Map()).set(key, rates));
    return rates;
  }

  table(spec: TableSpec): LifeTable {
    let table = this.#tables.get(spec.id);
    if (!table) {
      if (!spec.id)
        throw badInput("table.id", "A table needs an id that names its content and view, as the cache goes by that.");
      table = lifeTable(spec.content, spec.view);
      this.#tables.set(spec.id, table);
    }
    return table;
  }

  interest(rate: Decimal): Interest {
    if (rate === this.#lastRate && this.#lastInterest) return this.#lastInterest;
    const key = String(rate);
    const interest = this.#interests.get(key) ?? new Interest(rate);
    this.#interests.set(key, interest);
    [this.#lastRate, this.#lastInterest] = [rate, interest];
    return interest;
  }

  columns<N extends Real<N> = Decimal>(
    spec: TableSpec,
    rate: Decimal,
    numbers: Numbers<N> = reference(),
  ): Commutation<N> {
    const last = this.#lastColumns;
    if (last?.id === spec.id && last.rate === rate && last.numbers === numbers) {
      this.counts.hits++;
      return last.columns as Commutation<N>;
    }
    const key = `${numbers.name} ${rate}@${spec.id}`;
    let columns = this.#columns.get(key) as Commutation<N> | undefined;
    if (columns) this.counts.hits++;
    else {
      last?.columns.shelve();
      const interest = this.interest(rate);
      columns = new Commutation(this.table(spec), interest, numbers);
      this.counts.builds++;
      this.#columns.set(key, columns);
    }
    this.#lastColumns = { id: spec.id, rate, numbers, columns };
    return columns;
  }

  /** The 20 digits of a formula's value. */
  textOf(formula: <N extends Real<N>>(numbers: Numbers<N>) => N): string {
    return this.settled(
      () => PAIRS.text(formula(PAIRS)),
      () => DECIMALS.text(formula(DECIMALS)),
    );
  }

  /** The result of `fast`, or where pairs of doubles cannot settle it, that of `exact`. The two are the same. */
  settled<T>(fast: () => T, exact: () => T): T {
    if (this.options.fast === false) return exact();
    try {
      return fast();
    } catch (error) {
      this.fellBack(error);
      return exact();
    }
  }

  /** Counts a value that pairs of doubles did not settle. Any other error goes on. */
  fellBack(error: unknown): void {
    if (error !== UNSETTLED) throw error;
    this.counts.fallbacks++;
  }
}
