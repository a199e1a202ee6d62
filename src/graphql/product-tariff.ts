import { requireNotWithdrawn } from "../audit/withdrawals.js";
import { CENT_PLACES } from "../base/decimal.js";
import { pinsOfProduct } from "../catalog/access/sealed.js";
import { findPinned } from "../catalog/versions/history.js";
import { loadRoles, unrestrictedBasis } from "../catalog/versions/product-basis.js";
import type { Version } from "../catalog/versions/version.js";
import { type Basis, viewsCost } from "../pricing/basis.js";
import type { Grid } from "../pricing/grid.js";
import type { GridRequest } from "../pricing/grid-cells.js";
import type { Method } from "../pricing/method.js";
import { startNotices } from "../pricing/sales-rules.js";
import type { Headline } from "../pricing/storefront.js";
import { Wording } from "../pricing/wording/wording.js";
import { mostCost, openProduct } from "../quotes/product-quote.js";
import type { Call } from "./call.js";
import type { Traced } from "./subjects/quotes/quotes.js";

/** The cost of one cell of a grid. It is less than a quote's, because neighbouring cells share most of their work. */
const CELL_COST = 250;
/** A cell that is a long sum of its own runs on pairs of doubles, which are this many times faster than decimals. */
const PAIRS_SPEED = 12;

export function gridCost(method: Method, basis: Basis<unknown>, cells: number): number {
  const cost = mostCost(method, basis.terms, Object.keys(basis.tables), basis.tables);
  const eachCell = Math.max(Math.min(cost, CELL_COST), method.mostCost ? Math.ceil(cost / PAIRS_SPEED) : 0);
  return cost + viewsCost(basis, cells) + cells * eachCell;
}

export interface ProductTariff extends Traced<Grid> {
  request: GridRequest;
  headline: Pick<Headline, "name" | "currency">;
  /** The decimal places that a customer sees, where the result's amounts have more. */
  shownPlaces?: number;
}

/** Runs a product's tariff within a request's limits, for the API and for the export alike. */
export async function productTariff(call: Call, product: Version, request: GridRequest): Promise<ProductTariff> {
  const { version, method, content } = await openProduct(call.source, product);
  const cells = request.rows.values.length * (request.columns?.values.length ?? 1);
  call.allowCells(cells, request.columns ? "columns" : "rows");
  const basis = await unrestrictedBasis(call.source, content);
  const result = await call.run("grid", gridCost(method, basis, cells), content.method, request, basis, content.texts);

  const used = await loadRoles(
    call.source.unrestricted,
    content.tables.filter(({ role }) => result.roles.includes(role)),
  );
  const provenance = {
    product: version,
    tables: used.versions,
    loadings: await findPinned(call.source.unrestricted, content.loadings, "loadings"),
    pins: pinsOfProduct(content),
  };
  await requireNotWithdrawn(call.source, provenance, new Wording(request.language));
  const wording = new Wording(request.language, content.texts);
  const notices = [...result.notices, ...startNotices(result.startDates, basis.today, content.sales, wording)];
  const currency = method.headline.currency?.(content.terms);
  return {
    result: { ...result, notices },
    provenance,
    request,
    headline: { name: method.headline.name, currency: currency?.code ?? null },
    shownPlaces: currency ? undefined : CENT_PLACES,
  };
}
