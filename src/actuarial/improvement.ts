import { type Decimal, ONE } from "../base/decimal.js";
import { at, groupBy } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import type { TableContent } from "./table-content.js";

/** Yearly falls in mortality, by age or by age and year. The nearest age and the last year carry on. */
export class ImprovementScale {
  readonly minAge: number;
  readonly maxAge: number;
  readonly #firstYear: number | null;
  readonly #rows: Decimal[][];

  constructor(private readonly content: TableContent) {
    if (content.kind !== "IMPROVEMENT") {
      throw badInput("view.improvement", `view.improvement must be an IMPROVEMENT table, not a ${content.kind} table.`);
    }
    this.#rows = [...groupBy(content.cells, (cell) => cell.age).values()].map((row) => row.map((cell) => cell.value));
    this.minAge = at(content.cells, 0).age ?? 0;
    this.maxAge = this.minAge + this.#rows.length - 1;
    this.#firstYear = at(content.cells, 0).year;
  }

  /** Π (1 − rate) over the years after `baseYear`, up to `year`. */
  factor(age: number, baseYear: number, year: number): Decimal {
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

    let factor = kept(at(row, -1), Math.max(0, year - Math.max(lastYear, baseYear)));
    for (let each = baseYear + 1; each <= Math.min(year, lastYear); each++) {
      factor = factor.times(kept(at(row, each - firstYear), 1));
    }
    return factor;
  }
}
