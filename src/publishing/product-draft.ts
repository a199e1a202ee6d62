import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { AS_VIEWED } from "../actuarial/entry.js";
import type { TableSpec } from "../actuarial/view.js";
import { requireDistinct, required, requireUnused } from "../base/checks.js";
import { parseInput } from "../base/input.js";
import { badInput, blaming, Refusal, refusalOf } from "../base/refusal.js";
import { AUDIENCES } from "../catalog/access/audiences.js";
import type { Reader } from "../catalog/reader.js";
import { hashOf } from "../catalog/versions/content.js";
import { findPinned, type History, newestVersion, numbered } from "../catalog/versions/history.js";
import type { ProductContent } from "../catalog/versions/kinds/product.js";
import { loadPinned, pinTable, productTablesSchema, refSchema } from "../catalog/versions/refs.js";
import { type Pin, pinOf, type Version } from "../catalog/versions/version.js";
import type { Basis } from "../pricing/basis.js";
import { checkLoadingSet, type LoadingSet, loadingSetSchema, NO_LOADINGS } from "../pricing/loadings.js";
import { kindsByRole, type ProductRules } from "../pricing/method.js";
import { PRODUCT_METHODS, type ProductMethod, productMethod, termsField } from "../pricing/methods.js";
import { mergedSalesRules, salesRulesSchema } from "../pricing/sales-rules.js";
import { shapeFor } from "../pricing/storefront.js";
import { textsSchema } from "../pricing/wording/texts.js";
import { versionToStartFrom } from "./product-origin.js";
import { storedTexts, textFaults } from "./product-texts.js";

/** Puts a product together from what is given and what carries over, and finds all that is wrong with it. */

/** The changes to a product. The input also holds the terms, under a field named after the pricing method. */
export const changesSchema = z.looseObject({
  effectiveFrom: z.iso.date(),
  copyOf: refSchema.optional(),
  tables: productTablesSchema.default([]),
  loadings: refSchema.optional(),
  ownLoadings: loadingSetSchema.optional(),
  ownLoadingsAudience: z.enum(AUDIENCES).optional(),
  sales: salesRulesSchema.optional(),
  texts: textsSchema.optional(),
  hiddenUntilEffective: z.boolean().optional(),
  fresh: z.boolean().default(false),
  dryRun: z.boolean().default(false),
});
export type Changes = z.output<typeof changesSchema>;

function termsOf(method: ProductMethod, changes: Changes, carried: unknown): unknown {
  const field = termsField(method);
  for (const other of PRODUCT_METHODS.map(termsField))
    if (other !== field) requireUnused(other, changes[other], `A ${method.product.method} product`);
  return parseInput(z.object({ [field]: method.product.terms }), {
    [field]: { ...Object(carried), ...Object(changes[field]) },
  })[field];
}

/** Gathers refusals, so that they can be reported together. */
class Faults {
  readonly #refusals: Refusal[] = [];

  add(field: string, message: string): void {
    this.#refusals.push(badInput(field, message));
  }

  async of<T>(work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#refusals.push(error);
      return undefined;
    }
  }

  /** Throws one refusal for all the faults. The first fault gives that refusal's code and field. */
  refuse(): void {
    const [first] = this.#refusals;
    if (!first) return;
    const all = refusalOf(
      this.#refusals.map(({ field = "input", message }) => ({ field, message })),
      first.code,
    );
    throw new Refusal(all.code, all.message, all.field, { ...first.details, ...all.details });
  }
}

const MOST_ROLES_NAMED = 12;

async function tablesOf(
  reader: Reader,
  rules: ProductRules<unknown>,
  terms: unknown,
  given: Changes["tables"],
  carried: ProductContent["tables"],
  faults: Faults,
): Promise<{ pinned: ProductContent["tables"]; specs: Basis<unknown>["tables"] }> {
  const needed = rules.rolesFor?.(terms) ?? rules.roles;
  const kinds = kindsByRole(rules, terms);
  const inWords = (roles: string[]): string =>
    roles.sort().slice(0, MOST_ROLES_NAMED).join(", ") + (roles.length > MOST_ROLES_NAMED ? ", …" : "");
  await faults.of(() =>
    requireDistinct(
      "tables",
      given.map(({ role }) => role),
    ),
  );
  for (const { role } of given)
    if (!kinds.has(role))
      faults.add(
        "tables",
        `A ${rules.method} product has no role "${role}". Its roles are ${inWords([...kinds.keys()])}.`,
      );

  const pinned: ProductContent["tables"] = [];
  const specs: [string, TableSpec][] = [];
  for (const role of [...kinds.keys()].sort()) {
    const own = given.find((table) => table.role === role);
    const table = own
      ? await faults.of(() => pinTable(reader, own.table, "tables"))
      : carried.find((each) => each.role === role);
    if (!own && !table && Object.hasOwn(needed, role))
      faults.add(
        "tables",
        `The role "${role}" has no table. A ${rules.method} product needs ${inWords(Object.keys(needed))}.`,
      );
    if (!table) continue;
    pinned.push({ ...table, role });
    const { spec } = await loadPinned(reader, table);
    const allowed = kinds.get(role) ?? [];
    if (allowed.includes(spec.content.kind)) specs.push([role, spec]);
    else
      faults.add(
        "tables",
        `The role "${role}" needs a table of kind ${allowed.join(" or ")}, not ${spec.content.kind}.`,
      );
  }
  return { pinned, specs: Object.fromEntries(specs) };
}

const NO_LOADING_SET: LoadingSet = { single: NO_LOADINGS, instalment: NO_LOADINGS };

/**
 * A product's loadings. A result with no pin has yet to be stored. `earlier` is the set that the key's previous version
 * pins.
 */
async function loadingsOf(
  reader: Reader,
  { defaultLoadings }: ProductRules<unknown>,
  { loadings, ownLoadings, effectiveFrom }: Changes,
  carried: Pin | undefined,
  earlier: Pin | undefined,
): Promise<{ values: LoadingSet; pin?: Pin }> {
  if (loadings && ownLoadings) throw badInput("ownLoadings", "Give loadings or ownLoadings, not both.");
  // A set that is still hidden on the product's first day belongs to a later tariff, and pinning it would make this
  // product's basis confidential.
  const inTime = async (key: string): Promise<History> =>
    (await reader.history("LoadingSet", key)).filter(
      ({ version }) => (reader.hiddenUntil(version) ?? "") <= effectiveFrom,
    );
  const named = loadings
    ? await reader.find(
        "LoadingSet",
        { key: loadings.key, version: loadings.version ?? newestVersion(await inTime(loadings.key))?.version },
        "loadings",
      )
    : !ownLoadings && carried && (await findPinned(reader, carried, "loadings"));
  if (named) return { values: await reader.content("LoadingSet", named), pin: pinOf(named) };
  if (!ownLoadings && !defaultLoadings) throw badInput("loadings", "A new product needs loadings.");

  const values = ownLoadings ?? NO_LOADING_SET;
  checkLoadingSet(values, "ownLoadings.");
  // An existing set with the same values is reused, so that publishing the same file again stores nothing new.
  const hash = hashOf({ type: "LoadingSet", content: values });
  const candidates = [
    earlier && numbered(await inTime(earlier.key), earlier.version),
    (await reader.history("LoadingSet", defaultLoadings ?? ""))[0],
  ];
  const same = candidates.find((each) => each && !each.withdrawal && each.version.hash === hash);
  return { values, pin: same && pinOf(same.version) };
}

export interface ProductDraft {
  content: Omit<ProductContent, "loadings">;
  loadings: { values: LoadingSet; pin?: Pin };
}

function methodOf(key: string, history: History, changes: Changes, start: ProductContent | undefined): ProductMethod {
  const method = start ? productMethod(start.method) : PRODUCT_METHODS.find((each) => changes[termsField(each)]);
  if (!method)
    throw badInput(
      "copyOf",
      `"${key}" has no version to carry over from. Give copyOf, or all the terms of one method.`,
    );
  const established = history[0]?.version.kind ?? method.product.method;
  if (established === method.product.method) return method;
  throw new Refusal(
    "CONFLICT",
    `"${key}" is a ${established} product. Publish a ${method.product.method} one under another key.`,
    "key",
  );
}

/** Builds and checks a product. Whatever would make the product's first quote fail is refused here. */
export async function productDraft(
  reader: Reader,
  cache: ColumnCache,
  key: string,
  changes: Changes,
  startsFrom: Version | undefined,
): Promise<ProductDraft> {
  const history = await reader.history("Product", key);
  const start = startsFrom && (await reader.content("Product", startsFrom));
  const method = methodOf(key, history, changes, start);
  const rules = method.product;
  const terms = termsOf(method, changes, start?.terms);

  const faults = new Faults();
  const followed = versionToStartFrom(history, changes.effectiveFrom);
  const earlier = followed && (await reader.content("Product", followed)).loadings;
  const loadings = await faults.of(() => loadingsOf(reader, rules, changes, start?.loadings, earlier));
  const { pinned, specs } = await tablesOf(reader, rules, terms, changes.tables, start?.tables ?? [], faults);
  const basis = { terms, tables: specs, loadings: loadings?.values ?? null };
  for (const { field, message } of rules.faults?.(basis, cache) ?? []) faults.add(field, message);
  const shape = shapeFor(method, terms);
  for (const { field, message } of textFaults(changes.texts ?? [], shape)) faults.add(field, message);
  faults.refuse();
  if (!rules.faults) {
    for (const spec of Object.values(specs))
      if (spec.content.kind === "MORTALITY") blaming("tables", () => AS_VIEWED.ages(spec, cache));
    rules.check?.(basis, cache);
    rules.ages(basis, cache);
  }
  return {
    content: {
      method: rules.method,
      effectiveFrom: changes.effectiveFrom,
      terms,
      tables: pinned,
      sales: mergedSalesRules(start?.sales, changes.sales),
      texts: storedTexts(changes.texts, start?.texts, shape),
    },
    loadings: required("loadings", loadings, "A product"),
  };
}
