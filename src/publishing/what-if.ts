import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { requireInterest } from "../actuarial/interest.js";
import { decimal, parseInput } from "../base/input.js";
import type { Notice } from "../base/notice.js";
import { badInput, Refusal } from "../base/refusal.js";
import type { Reader } from "../catalog/reader.js";
import { hashOf, type TypedContent } from "../catalog/versions/content.js";
import type { VersionSource } from "../catalog/versions/history.js";
import { productTablesSchema, refOf, refSchema, tableRefOf } from "../catalog/versions/refs.js";
import type { Pin, Version } from "../catalog/versions/version.js";
import { productMethod, termsField } from "../pricing/methods.js";
import { CURVE_ROLE } from "../pricing/plan/terms.js";
import { changesSchema, productDraft } from "./product-draft.js";

/** A product with other interest, tables or loadings, as version 0. It lasts for one request, so no quote on it can be recorded. */

const whatIfSchema = z.object({
  interest: decimal.optional(),
  tables: productTablesSchema.default([]),
  loadings: refSchema.optional(),
});

export interface WhatIf {
  product: Version;
  /** A source in which version 0 of the product means this variant, although one request may hold several variants. */
  source: VersionSource;
}

const variants = new WeakSet<Version>();

export const whatIfNotices = (product: Version | null): Notice[] =>
  product && variants.has(product)
    ? [{ code: "WHAT_IF", message: "This is not the product's price: whatIf has changed its basis." }]
    : [];

async function variantOf(reader: Reader, cache: ColumnCache, version: Version, given: object): Promise<TypedContent> {
  const { interest, tables, loadings } = parseInput(whatIfSchema, given);
  if (!interest && !loadings && tables.length === 0) throw badInput("whatIf", "Give interest, tables or loadings.");
  if (interest) requireInterest("interest", interest);
  const content = await reader.content("Product", version);
  const method = productMethod(content.method);
  const replaced = [...tables.map(({ role }) => role), ...(interest ? [CURVE_ROLE] : [])];
  const kept = content.tables.filter(({ role }) => !replaced.includes(role));
  const onCurve = !interest && replaced.includes(CURVE_ROLE) ? { interest: undefined } : {};
  const changes = parseInput(changesSchema, {
    effectiveFrom: content.effectiveFrom,
    tables: [...kept.map((each) => ({ role: each.role, table: tableRefOf(each) })), ...tables],
    loadings: loadings ?? refOf(content.loadings),
    [termsField(method)]: { ...Object(content.terms), ...(interest ? method.product.atInterest(interest) : onCurve) },
  });
  const draft = await productDraft(reader, cache, version.key, changes, undefined);
  const { terms, tables: pinned } = draft.content;
  return { type: "Product", content: { ...content, terms, tables: pinned, loadings: draft.loadings.pin as Pin } };
}

export async function whatIfOn(reader: Reader, cache: ColumnCache, version: Version, given: object): Promise<WhatIf> {
  const typed = await variantOf(reader, cache, version, given).catch((error: unknown) => {
    throw error instanceof Refusal ? new Refusal(error.code, `In whatIf: ${error.message}`, "whatIf") : error;
  });
  const product = reader.drafts.hold({ ...version, version: 0, hash: hashOf(typed) }, typed, null);
  variants.add(product);
  const source: VersionSource = {
    find: async (type, selector, field) =>
      type === "Product" && selector.version === 0 ? product : reader.find(type, selector, field),
    content: (type, own) => reader.content(type, own),
    mayChange: () => reader.mayChange(),
    isConfidential: (own) => reader.isConfidential(own),
  };
  return { product, source };
}
