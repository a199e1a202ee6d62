import { requireNotWithdrawn } from "../audit/withdrawals.js";
import { findPinned } from "../catalog/history.js";
import { loadRoles, wholeBasis } from "../catalog/product-basis.js";
import type { Version } from "../catalog/version.js";
import type { Grid, GridRequest } from "../pricing/grid.js";
import type { Headline } from "../pricing/storefront.js";
import { openProduct } from "../quotes/product-quote.js";
import type { Call } from "./call.js";
import type { Traced } from "./subjects/quotes.js";

/** What one cell costs at most, as its neighbours have done much of its work. */
const CELL_COST = 250;

export interface ProductTariff extends Traced<Grid> {
  request: GridRequest;
  headline: Pick<Headline, "name" | "currency">;
}

/** Runs a product's tariff within a request's limits, for the API and for the export alike. */
export async function productTariff(call: Call, product: Version, request: GridRequest): Promise<ProductTariff> {
  const { version, method, content } = await openProduct(call.source, product);
  const cells = request.rows.values.length * (request.columns?.values.length ?? 1);
  call.within("MAX_GRID_CELLS", cells, request.columns ? "columns" : "rows");
  const basis = await wholeBasis(call.source, content);
  const result = await call.run(
    "grid",
    method.cost + cells * Math.min(method.cost, CELL_COST),
    content.method,
    request,
    basis,
  );

  const used = await loadRoles(
    call.source,
    content.tables.filter(({ role }) => result.roles.includes(role)),
  );
  const provenance = {
    product: version,
    tables: used.versions,
    loadings: await findPinned(call.source, content.loadings, "loadings"),
  };
  await requireNotWithdrawn(call.source, provenance);
  const headline = { name: method.headline.name, currency: method.headline.currency?.(content.terms).code ?? null };
  return { result, provenance, request, headline };
}
