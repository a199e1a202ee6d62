import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Commutation } from "../actuarial/commutation.js";
import { AS_VIEWED, followsLife, oneLineNotices } from "../actuarial/entry.js";
import type { TableSpec } from "../actuarial/view.js";
import type { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import type { Numbers, Real } from "../base/numbers.js";

/** The columns that each row of a tariff reads, and what there is to say about them. */
export class RowColumns {
  readonly #notices = new Set<Notice>();
  readonly #follows: boolean;

  constructor(
    private readonly spec: TableSpec,
    private readonly interest: Decimal,
    private readonly cache: ColumnCache,
  ) {
    this.#follows = followsLife(spec);
  }

  /** Rows are priced in turn, so only the last one's columns are kept at hand. */
  reader<N extends Real<N>>(numbers: Numbers<N>): (age: number) => Commutation<N> {
    let row: { age: number; columns: Commutation<N> } | undefined;
    return (age) => {
      if (row && (!this.#follows || row.age === age)) return row.columns;
      row = { age, columns: this.cache.columns(AS_VIEWED.spec(this.spec, age), this.interest, numbers) };
      for (const notice of row.columns.table.notices) this.#notices.add(notice);
      return row.columns;
    };
  }

  notices(ages: readonly number[]): Notice[] {
    return [...this.#notices, ...(ages.length > 1 ? oneLineNotices(this.spec) : [])];
  }
}
