import { at } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import type { Reader } from "../catalog/reader.js";
import type { VersionSource } from "../catalog/versions/history.js";
import { findPinned } from "../catalog/versions/history.js";
import { loadRoles } from "../catalog/versions/product-basis.js";
import type { Pin, Version } from "../catalog/versions/version.js";
import type { Basis } from "../pricing/basis.js";
import { planRules } from "../pricing/plan/rules.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import type { Products } from "../projection/book/rows.js";
import { productName } from "../projection/book/rows.js";
import { repricedOn } from "../quotes/repricing.js";

export interface LoadedPlan {
  basis: Basis<PlanTerms>;
  /** The product, its tables and its loadings. */
  versions: Version[];
}

export function requirePlan(version: Version, field: string): Version {
  if (version.kind === planRules.method) return version;
  throw badInput(field, `"${version.key}" is a ${version.kind} product. Only a plan can be projected.`);
}

const MOST_PLANS_OFFERED = 1000;

/** What a book's words for its products can mean: the plans, and those of the words that are some product's key. */
export async function productNames(
  source: Reader,
  words: readonly string[],
  named: string | undefined,
): Promise<{ plans: Version[]; keys: Set<string> }> {
  const keys = new Set<string>();
  const distinct = [...new Set(words)].filter(Boolean);
  for (const word of distinct.filter((each) => /^[\w.-]{1,100}$/.test(each)).slice(0, MOST_PLANS_OFFERED))
    if ((await source.history("Product", word)).length > 0) keys.add(word);
  const isSettled = named !== undefined || (keys.size > 0 && keys.size === distinct.length);
  const plans = isSettled ? [] : await source.list("Product", { kind: planRules.method, limit: MOST_PLANS_OFFERED });
  return { plans, keys };
}

export async function loadPlan(source: VersionSource, version: Version): Promise<LoadedPlan> {
  const content = await source.content("Product", requirePlan(version, "product"));
  const [{ tables, versions }, loadings] = await Promise.all([
    loadRoles(source, content.tables),
    findPinned(source, content.loadings, "loadings"),
  ]);
  return {
    basis: { terms: content.terms as PlanTerms, tables, loadings: await source.content("LoadingSet", loadings) },
    versions: [version, ...versions, loadings],
  };
}

export async function loadProducts(
  source: Reader,
  pins: readonly Pin[],
): Promise<{ products: Products; versions: Version[] }> {
  const found = await Promise.all(pins.map((pin) => findPinned(source, pin, "product")));
  const plans = await Promise.all(found.map((version) => loadPlan(source, version)));
  const repriced = await Promise.all(found.map((version) => repricedOn(source, version)));
  return {
    products: Object.fromEntries(
      found.map(({ key, version, effectiveFrom }, index) => [
        productName(key, version),
        { ...at(plans, index).basis, key, version, effectiveFrom: effectiveFrom ?? "", repricedOn: repriced[index] },
      ]),
    ),
    versions: plans.flatMap(({ versions }) => versions),
  };
}
