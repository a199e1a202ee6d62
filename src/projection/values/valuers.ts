import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Decimal } from "../../base/decimal.js";
import { DECIMALS, type Real } from "../../base/numbers.js";
import { Pair } from "../../base/pair.js";
import { type Valuer, valuerIn } from "../../policy/values.js";
import { quickValuer } from "./quick-values.js";

/** A kind of number that knows when it cannot settle a comparison. */
export type Exact<N> = Real<N> & (Pair | Decimal);

/** The two ways in which one contract is valued: on doubles, and in decimals where those leave a doubt. */
export class Valuers {
  readonly quick: Valuer<Pair> = quickValuer();
  readonly exact: Valuer<Decimal>;

  constructor(readonly cache: ColumnCache) {
    this.exact = valuerIn(DECIMALS, cache);
  }

  /** `of` gives a double as a number of the valuer's kind. */
  settled<T>(work: <N extends Exact<N>>(valuer: Valuer<N>, of: (value: number) => N) => T): T {
    return this.cache.settled(
      () => work(this.quick, (value) => new Pair(value, 0, 0)),
      () => work(this.exact, (value) => new Decimal(value)),
    );
  }
}
