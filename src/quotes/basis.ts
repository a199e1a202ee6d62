import { z } from "zod";
import { required, requireUnused } from "../base/checks.js";
import { badInput } from "../base/refusal.js";
import { findPinned, type VersionSource } from "../catalog/history.js";
import { loadRoles } from "../catalog/product-basis.js";
import { pinTable, productRefSchema, refOf, refSchema, tableRefOf, tableRefSchema } from "../catalog/refs.js";
import type { ProductContent, Version } from "../catalog/version.js";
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
}

export const versionsIn = ({ product, tables, loadings }: Provenance): Version[] =>
  [product, ...tables, loadings].filter((version) => version !== null);

export interface ResolvedBasis<Terms> {
  basis: Basis<Terms>;
  provenance: Provenance;
  /** The same references, each with its version. */
  pinned: BasisRefs;
}

async function findProduct(
  source: VersionSource,
  { method, defaultKey }: ProductRules<unknown>,
  refs: BasisRefs,
): Promise<{ version: Version; content: ProductContent }> {
  const ref = refs.product ?? { key: required("product", defaultKey, `A ${method} quote`) };
  const version = await source.find("Product", ref, "product");
  if (version.kind !== method)
    throw badInput("product", `"${version.key}" is a ${version.kind} product, and this needs a ${method} one.`);
  return { version, content: await source.content("Product", version) };
}

/** Keys and dates become pinned versions, and those become the content that a method prices on. */
export async function resolveBasis<Terms>(
  source: VersionSource,
  method: Method<unknown, Terms>,
  rolesOf: (terms: Terms) => string[],
  refs: BasisRefs,
): Promise<ResolvedBasis<Terms>> {
  if (refs.loadings && refs.customLoadings)
    throw badInput("customLoadings", "Give loadings or customLoadings, not both.");
  if (!method.takesLoadings) requireUnused("loadings", refs.loadings ?? refs.customLoadings, "This product");
  const product = method.product && (await findProduct(source, method.product, refs));
  // The product's method has been checked, and a method's terms are checked whenever they are read.
  const terms = (product?.content.terms ?? null) as Terms;
  const own = product ? null : await pinTable(source, required("table", refs.table, "A contract"), "table");
  const used = rolesOf(terms).flatMap((role) =>
    own ? [{ role, ...own }] : (product?.content.tables.filter((table) => table.role === role) ?? []),
  );
  const { tables, versions } = await loadRoles(source, used);

  let loadings: Version | null = null;
  if (refs.loadings) loadings = await source.find("LoadingSet", refs.loadings, "loadings");
  else if (product && !refs.customLoadings) loadings = await findPinned(source, product.content.loadings, "loadings");

  return {
    basis: { terms, tables, loadings: loadings && (await source.content("LoadingSet", loadings)) },
    provenance: { product: product?.version ?? null, tables: versions, loadings },
    pinned: {
      product: product ? refOf(product.version) : undefined,
      table: own ? tableRefOf(own) : undefined,
      loadings: loadings && refs.loadings ? refOf(loadings) : undefined,
    },
  };
}
