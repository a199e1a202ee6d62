import { LRUCache } from "lru-cache";
import { z } from "zod";
import { required, requireUnused } from "../base/checks.js";
import { badInput } from "../base/refusal.js";
import { pinsOfProduct, requireOpen } from "../catalog/access/sealed.js";
import { findPinned, unrestricted, type VersionSource } from "../catalog/versions/history.js";
import type { ProductContent } from "../catalog/versions/kinds/product.js";
import { loadRoles } from "../catalog/versions/product-basis.js";
import { pinTable, productRefSchema, refOf, refSchema, tableRefOf, tableRefSchema } from "../catalog/versions/refs.js";
import type { Pin, Version } from "../catalog/versions/version.js";
import type { Basis } from "../pricing/basis.js";
import type { Method, ProductRules } from "../pricing/method.js";

/** The parts of an input that name its basis. */
export const basisRefsSchema = z.object({
  product: productRefSchema.optional(),
  table: tableRefSchema.optional(),
  loadings: refSchema.optional(),
  customLoadings: z.unknown().optional(),
});
export type BasisRefs = z.output<typeof basisRefsSchema>;

export interface Provenance {
  product: Version | null;
  tables: Version[];
  loadings: Version | null;
  /** Every version that the product pins, whether or not this quote uses it. */
  pins?: readonly Pin[];
  /** Set where a receipt is replayed by the rules of an earlier engine. */
  engine?: string;
}

export const versionsIn = ({ product, tables, loadings }: Provenance): Version[] =>
  [product, ...tables, loadings].filter((version) => version !== null);

export interface ResolvedBasis<Terms> {
  basis: Basis<Terms>;
  provenance: Provenance;
  /** The input's references, each with its version number filled in. */
  pinned: BasisRefs;
}

async function findProduct(
  source: VersionSource,
  { method, defaultKey }: ProductRules<unknown>,
  refs: BasisRefs,
): Promise<Version> {
  const ref = refs.product ?? { key: required("product", defaultKey, `A ${method} quote`) };
  const version = await source.find("Product", ref, "product");
  if (version.kind !== method)
    throw badInput("product", `"${version.key}" is a ${version.kind} product, and this needs a ${method} one.`);
  return version;
}

async function productBasis(
  given: VersionSource,
  product: Version,
  content: ProductContent,
  roles: readonly string[],
  own: boolean,
): Promise<ResolvedBasis<unknown>> {
  const source = unrestricted(given);
  const { tables, versions } = await loadRoles(
    source,
    roles.flatMap((role) => content.tables.filter((table) => table.role === role)),
  );
  const loadings = own ? await findPinned(source, content.loadings, "loadings") : null;
  return {
    basis: { terms: content.terms, tables, loadings: loadings && (await source.content("LoadingSet", loadings)) },
    provenance: { product, tables: versions, loadings, pins: pinsOfProduct(content) },
    pinned: { product: refOf(product) },
  };
}

async function ownBasis(source: VersionSource, refs: BasisRefs): Promise<ResolvedBasis<unknown>> {
  const own = await pinTable(source, required("table", refs.table, "A contract"), "table");
  const { tables, versions } = await loadRoles(source, [{ role: "table", ...own }]);
  return {
    basis: { terms: null, tables, loadings: null },
    provenance: { product: null, tables: versions, loadings: null },
    pinned: { table: tableRefOf(own) },
  };
}

/** The basis with the loadings that the input names, or with no loadings where the input names none. */
async function withLoadings(
  source: VersionSource,
  { basis, provenance, pinned }: ResolvedBasis<unknown>,
  refs: BasisRefs,
): Promise<ResolvedBasis<unknown>> {
  const loadings = refs.loadings ? await source.find("LoadingSet", refs.loadings, "loadings") : null;
  return {
    basis: { ...basis, loadings: loadings && (await source.content("LoadingSet", loadings)) },
    provenance: { ...provenance, loadings },
    pinned: { ...pinned, loadings: loadings ? refOf(loadings) : undefined },
  };
}

/**
 * The resolved bases of recently quoted products. A Version object belongs to one epoch, so no entry outlives a change
 * to the catalog.
 */
const resolvedBases = new LRUCache<Version, { content: ProductContent; byRoles: Map<string, ResolvedBasis<unknown>> }>({
  max: 50,
});

/** Keys and dates become pinned versions, and those become the content that a method prices on. */
export async function resolveBasis<Terms>(
  source: VersionSource,
  method: Method<unknown, Terms>,
  rolesOf: (terms: Terms, hasTable: (role: string) => boolean) => string[],
  refs: BasisRefs,
): Promise<ResolvedBasis<Terms>> {
  if (refs.loadings && refs.customLoadings)
    throw badInput("customLoadings", "Give loadings or customLoadings, not both.");
  if (!method.takesLoadings) requireUnused("loadings", refs.loadings ?? refs.customLoadings, "This product");
  if (!method.product) return withLoadings(source, await ownBasis(source, refs), refs) as Promise<ResolvedBasis<Terms>>;

  const version = await findProduct(source, method.product, refs);
  const known = resolvedBases.get(version) ?? { content: await source.content("Product", version), byRoles: new Map() };
  resolvedBases.set(version, known);
  // The cast is safe: the product's method has been checked, and terms are checked against their method when they are
  // read.
  const roles = rolesOf(known.content.terms as Terms, (role) =>
    known.content.tables.some((table) => table.role === role),
  );
  if (refs.loadings || refs.customLoadings) {
    // A price with no loadings is the net premium, which would reveal a confidential basis.
    requireOpen(source, { pins: pinsOfProduct(known.content) });
    const bare = await productBasis(source, version, known.content, roles, false);
    return withLoadings(source, bare, refs) as Promise<ResolvedBasis<Terms>>;
  }

  const resolved = known.byRoles.get(roles.join()) ?? (await productBasis(source, version, known.content, roles, true));
  known.byRoles.set(roles.join(), resolved);
  for (const each of versionsIn(resolved.provenance)) source.note?.(each);
  return resolved as ResolvedBasis<Terms>;
}
