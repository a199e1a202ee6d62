import { type Decimal, ONE } from "../base/decimal.js";
import { at, groupBy } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import type { TableContent } from "./table-content.js";

const scales = new WeakMap<TableContent, ImprovementScale>();
const PRODUCTS_KEPT = 500;

/** Yearly falls in mortality, by age or by age and year. The nearest age and the last year carry on. */
export class ImprovementScale {
  readonly minAge: number;
  readonly maxAge: number;
  readonly #firstYear: number | null;
  readonly #rows: Decimal[][];

  /** By age and base year: the products over 0, 1, 2, … of the scale's own years. */
  readonly #products = new Map<number, Decimal[]>();

  /** A tariff by year of entry reads a scale once for each age. */
  static of(content: TableContent): ImprovementScale {
    const scale = scales.get(content) ?? new ImprovementScale(content);
    scales.set(content, scale);
    return scale;
  }

  private constructor(private readonly content: TableContent) {
    if (content.kind !== "IMPROVEMENT") {
      throw badInput("view.improvement", `view.improvement must be an IMPROVEMENT table, not a ${content.kind} table.`);
    }
    this.#rows = [...groupBy(content.cells, (cell) => cell.age).values()].map((row) => row.map((cell) => cell.value));
    this.minAge = at(content.cells, 0).age ?? 0;
    this.maxAge = this.minAge + this.#rows.length - 1;
    this.#firstYear = at(content.cells, 0).year;
  }

  /** Π (1 − rate) over the years after `baseYear`, up to `year`. An earlier year undoes the years in between. */
  factor(age: number, baseYear: number, year: number): Decimal {
    if (year < baseYear) {
      if (year + 1 < (this.#firstYear ?? 0))
        throw badInput(
          "view.calendarYear",
          `The improvement scale starts in ${this.#firstYear}, so it cannot go back to ${year}.`,
        );
      return ONE.div(this.factor(age, year, baseYear));
    }
    const firstYear = this.#firstYear ?? baseYear + 1;
    if (baseYear + 1 < firstYear) {
      throw badInput(
        "view.baseYear",
        `The improvement scale starts in ${firstYear}, so baseYear must be ${firstYear - 1} or later.`,
      );
    }
    const row = at(this.#rows, Math.min(Math.max(age, this.minAge), this.maxAge) - this.minAge);
    const lastYear = firstYear + row.length - 1;
    const kept = (rate: Decimal, years: number): Decimal =>
      this.content.measure === "FORCE" ? rate.times(-years).exp() : ONE.minus(rate).pow(years);

    const key = baseYear * 1000 + age;
    const products = this.#products.get(key) ?? [ONE];
    if (this.#products.size >= PRODUCTS_KEPT) this.#products.clear();
    this.#products.set(key, products);
    const own = Math.max(0, Math.min(year, lastYear) - baseYear);
    while (products.length <= own)
      products.push(at(products, -1).times(kept(at(row, baseYear + products.length - firstYear), 1)));
    return at(products, own).times(kept(at(row, -1), year - baseYear - own));
  }
}
