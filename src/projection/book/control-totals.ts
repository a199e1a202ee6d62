/** The sums of one product's rows, to check an import against the system that the file came from. */
export interface ControlTotal {
  product: string;
  rows: number;
  /** The rows whose status says that the policy has ended. The sums below leave them out. */
  endedRows: number;
  /** The rows whose premium the product has worked out, as the file gives none. */
  pricedRows: number;
  policies: number;
  amount: number;
  instalments: number;
  yearlyPremiums: number;
}

export function totalOf(totals: Map<string, ControlTotal>, product: string): ControlTotal {
  const total = totals.get(product) ?? {
    product,
    rows: 0,
    endedRows: 0,
    pricedRows: 0,
    policies: 0,
    amount: 0,
    instalments: 0,
    yearlyPremiums: 0,
  };
  totals.set(product, total);
  return total;
}

export function addTotals(totals: Map<string, ControlTotal>, more: readonly ControlTotal[]): void {
  for (const { product, ...sums } of more) {
    const total = totalOf(totals, product);
    for (const name of Object.keys(sums) as (keyof typeof sums)[]) total[name] += sums[name];
  }
}
