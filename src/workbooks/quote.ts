import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Decimal } from "../base/decimal.js";
import type { Worksheet } from "../formats/worksheet.js";
import type { Basis } from "../pricing/basis.js";
import type { LivePolicy } from "./policy-sheets.js";
import { liveContract, livePlan } from "./policy-sheets.js";

const MAKERS: Record<string, (input: never, basis: never, cache: ColumnCache) => LivePolicy> = {
  plan: livePlan,
  contract: liveContract,
};

const AGREEMENT = 1e-8;

/** The sheets are left out, with a word, where doubles cannot follow the decimals. */
export function liveSheets(
  method: string,
  input: unknown,
  basis: Basis<unknown>,
  grossPremium: Decimal,
  cache: ColumnCache,
): Worksheet[] {
  const live = MAKERS[method]?.(input as never, basis as never, cache);
  if (!live) return [];
  const hasNumbers = live.sheets.every(({ rows }) =>
    rows.every((row) => row.every((cell) => !Number.isNaN(0 * Number(Object(cell).value ?? 0)))),
  );
  if (hasNumbers && grossPremium.minus(live.grossPremium.value).abs().lte(grossPremium.times(AGREEMENT)))
    return live.sheets;
  return [
    {
      name: "Premium",
      rows: [["A spreadsheet's 15 digits cannot follow this policy, so it has no formulas."]],
      widths: [80],
    },
  ];
}
