import { Document, isScalar, Scalar, visit } from "yaml";
import { Decimal } from "../../base/decimal.js";
import { mapLeaves } from "../../base/input.js";
import { pinsOfProduct, requireOpen } from "../../catalog/access/sealed.js";
import type { Reader } from "../../catalog/reader.js";
import { findPinned } from "../../catalog/versions/history.js";
import { tableRefOf } from "../../catalog/versions/refs.js";
import { nameOf, type Pin, type Version } from "../../catalog/versions/version.js";
import { productMethod, termsField } from "../../pricing/methods.js";

async function fieldsOf(source: Reader, version: Version): Promise<object> {
  const { key, title, reason } = version;
  const content = await source.content("Product", version);
  requireOpen(source, { pins: pinsOfProduct(content) });
  const { method, effectiveFrom, tables, loadings, terms } = content;
  const named = tables.map((pinned) => {
    const { view, ...ref } = tableRefOf(pinned);
    return [pinned.role, Object.keys(pinned.view).length > 0 ? { ...ref, view } : ref];
  });
  // The file says what is confidential, so that a copy of it under another key stays confidential.
  const { audiences } = await source.epoch();
  const ifStaff = (pin: Pin): string | undefined => (audiences.of(pin) === "STAFF" ? "STAFF" : undefined);
  return {
    key,
    title,
    source: version.source ?? undefined,
    reason,
    effectiveFrom,
    audience: ifStaff(version),
    loadingsAudience: ifStaff(loadings),
    hiddenUntilEffective: source.hiddenUntil(version) ? true : undefined,
    tables: Object.fromEntries(named),
    loadings: await source.content("LoadingSet", await findPinned(source, loadings, "loadings")),
    sales: content.sales,
    [termsField(productMethod(method))]: terms,
    texts: content.texts,
  };
}

/** A number with more digits is written as text, because other programs read a bare number as a double. */
const DOUBLE_DIGITS = 15;

function yamlOf(fields: object, comment: string): string {
  const readable = (leaf: unknown): unknown => {
    if (!(leaf instanceof Decimal)) return leaf;
    return leaf.sd(true) <= DOUBLE_DIGITS && Math.abs(leaf.e) <= DOUBLE_DIGITS ? leaf.toNumber() : leaf.toString();
  };
  const document = new Document(mapLeaves(fields, readable), { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
    Scalar(_, scalar) {
      if (/[^ -~]/.test(String(scalar.value))) scalar.type = Scalar.QUOTE_DOUBLE;
    },
  });
  document.commentBefore = comment;
  return document.toString({ lineWidth: 0, flowCollectionPadding: false, doubleQuotedAsJSON: true });
}

/**
 * A product as a file, with its loadings written out and its tables pinned, so that publishing the file gives the same
 * hash.
 */
export async function writeProductFile(source: Reader, version: Version, asJson: boolean): Promise<string> {
  const fields = await fieldsOf(source, version);
  return asJson
    ? `${JSON.stringify(fields, null, 2)}\n`
    : yamlOf(fields, ` ${nameOf(version)}, sha256:${version.hash}`);
}
