import { parseInput } from "../base/input.js";
import type { Ref } from "../catalog/versions/refs.js";
import type { VersionType } from "../catalog/versions/version.js";
import { renamed } from "../catalog/versions/view-names.js";
import type { Preview } from "../publishing/proposal/preview.js";
import { basisRefsSchema } from "../quotes/basis.js";
import type { PricingContext } from "../quotes/quote.js";
/** Prices as if a proposal had been approved. */

export const contextOn = (context: PricingContext, { source }: Pick<Preview, "source">): PricingContext => ({
  source,
  cache: context.cache,
  spend: (cost) => context.spend(cost),
  allowFrequency: (field, frequency) => context.allowFrequency(field, frequency),
});

/** A receipt's input, with the proposed version in place of each one that it pins. */
export function onProposal(input: Record<string, unknown>, { versions }: Preview): Record<string, unknown> {
  const moved = <Named extends Ref>(type: VersionType, ref: Named): Named =>
    versions.some(({ proposed }) => proposed.type === type && proposed.key === ref.key) ? { ...ref, version: 0 } : ref;
  const { product, table, loadings } = parseInput(basisRefsSchema, input);
  return {
    ...input,
    product: product && moved("Product", product),
    loadings: loadings && moved("LoadingSet", loadings),
    table: table && { ...moved("Table", table), view: table.view && renamed(table.view, (ref) => moved("Table", ref)) },
  };
}
