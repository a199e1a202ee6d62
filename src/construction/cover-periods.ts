import { canLapseIn, hasCashValue } from "../policy/surrender.js";
import type { BatchReader, BookRow } from "../projection/book/book.js";
import { isRider } from "../projection/book/contracts.js";
import { type Columns, productName } from "../projection/book/rows.js";

/** For how long a policy of a book is exposed. */
export interface CoverPeriod {
  /** Until its last cover ends. Infinity is for life. */
  years: number;
  /** Of a policy year, from 0. */
  canLapseIn(year: number): boolean;
}

function periodOf(reader: BatchReader, row: number, own: BookRow): CoverPeriod {
  const { policy, years } = reader.contractAt(row, own);
  const known: boolean[] = [];
  return {
    years,
    canLapseIn(year) {
      known[year] ??= canLapseIn(policy, year) && (year < policy.premiumTerm || hasCashValue(policy, year));
      return known[year];
    },
  };
}

const MOST_PERIODS_KEPT = 20_000;

/** A period depends on no rating factor, rating or frequency, so a book has far fewer periods than contracts. */
export class CoverPeriods {
  readonly #known = new Map<string, CoverPeriod>();

  /** Makes the function that finds the period of a row of one batch. */
  finder(reader: BatchReader, columns: Columns): (row: number, own: BookRow, entryAge: number) => CoverPeriod {
    const chosen = Object.keys(columns).filter((name) => isRider(name) || /^second\.(age|birthDate)$/.test(name));
    return (row, own, entryAge) => {
      const key = [
        productName(own.product.key, own.product.version),
        entryAge,
        columns.term?.[row],
        columns.premiumTerm?.[row],
        columns.status?.[row] === "PAID_UP",
        chosen.filter((name) => columns[name]?.[row]),
      ].join("|");
      if (this.#known.size > MOST_PERIODS_KEPT) this.#known.clear();
      const period = this.#known.get(key) ?? periodOf(reader, row, own);
      this.#known.set(key, period);
      return period;
    };
  }
}
