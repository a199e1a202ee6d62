import type { Basis } from "../../pricing/basis.js";
import type { DatedBasis } from "../../pricing/storefront.js";
import { dayOf } from "../text.js";
import { findPinned, unrestricted, type VersionSource } from "./history.js";
import type { ProductContent } from "./kinds/product.js";
import type { PinnedTable } from "./pinned-table.js";
import { distinctVersions, loadPinned } from "./refs.js";
import type { Version } from "./version.js";
export async function loadRoles(
  source: VersionSource,
  tables: readonly (PinnedTable & { role: string })[],
): Promise<{ tables: Basis<null>["tables"]; versions: Version[] }> {
  const loaded = await Promise.all(
    tables.map(async (table) => ({ role: table.role, ...(await loadPinned(source, table)) })),
  );
  return {
    tables: Object.fromEntries(loaded.map(({ role, spec }) => [role, spec])),
    versions: distinctVersions(loaded.flatMap((table) => table.versions)),
  };
}

/** A product with all its tables, for questions about the product itself. */
export async function unrestrictedBasis(given: VersionSource, product: ProductContent): Promise<DatedBasis> {
  const source = unrestricted(given);
  const { tables } = await loadRoles(source, product.tables);
  return {
    today: dayOf(new Date()),
    terms: product.terms,
    tables,
    loadings: await source.content("LoadingSet", await findPinned(source, product.loadings, "loadings")),
  };
}
