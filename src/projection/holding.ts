/** Some policies of one contract, with their sums. */
export interface Holding {
  count: number;
  /** Those of the first policy year, without premium tax. */
  instalments: number;
  /** By part. A part that bears the expenses for each policy has the count. */
  amounts: readonly number[];
}

/** One policy's share of a holding's sum. */
export const perPolicy = ({ count }: Holding, total: number): number => (count === 0 ? 0 : total / count);
