/** Some policies of one contract, with their sums in the valuation's currency. */
export interface Holding {
  count: number;
  /** What one policy's money is multiplied by: the count, times the rate of exchange. */
  scale: number;
  /** Those of the first policy year, without premium tax. */
  instalments: number;
  /** By part. A part that bears the expenses for each policy has an amount of 1 for each policy. */
  amounts: readonly number[];
  /** What a savings plan's row says that its policies hold on the valuation date. Left out where the cell is blank. */
  savings?: { account?: number; bonus?: number };
}

/** One policy's share of a holding's sum, in the policy's own currency. */
export const perPolicy = ({ scale }: Holding, total: number): number => (scale === 0 ? 0 : total / scale);

/** The same policies at another rate of exchange, or with `share` only that share of them. */
export function scaled({ count, scale, instalments, amounts, savings }: Holding, exchange: number, share = 1): Holding {
  const factor = exchange * share;
  return {
    count: count * share,
    scale: scale * factor,
    instalments: instalments * factor,
    amounts: amounts.map((amount) => amount * factor),
    savings: savings && {
      account: savings.account && savings.account * factor,
      bonus: savings.bonus && savings.bonus * factor,
    },
  };
}
