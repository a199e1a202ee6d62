import { z } from "zod";
import { AUDIENCES } from "../../catalog/access/audiences.js";
import { refSchema, tableRefSchema } from "../../catalog/versions/refs.js";
import { loadingSetSchema, loadingsSchema } from "../../pricing/loadings.js";
import { PRODUCT_METHODS, termsField } from "../../pricing/methods.js";
import { salesRulesSchema } from "../../pricing/sales-rules.js";
import { about, type Shape, shapeOf } from "../../pricing/shape.js";
import { textsSchema } from "../../pricing/wording/texts.js";

/** The format of a product file: the fields of HEADING, with `tables`, `loadings` and one method's terms. */

export const TERMS_FIELDS: readonly string[] = PRODUCT_METHODS.map(termsField);

export const HEADING: Shape = shapeOf(
  z.strictObject({
    $schema: z.string().optional(),
    key: about(z.string(), { help: "The product's name in every request." }),
    title: about(z.string().optional(), { help: "The product's name for people to read." }),
    source: about(z.string().optional(), { help: "Where the product's figures come from." }),
    reason: about(z.string().optional(), { help: "Why this version is published. Or give --reason." }),
    effectiveFrom: about(z.iso.date(), { help: "The first day on which this version is in force." }),
    expectedVersion: about(z.int().optional(), {
      help: "The number of the key's newest version, or 0 for a new key. If another version is the newest, the file is refused.",
    }),
    audience: about(z.enum(AUDIENCES).optional(), {
      help: "Who may see every version of the product. Left out, the key keeps its audience.",
    }),
    loadingsAudience: about(z.enum(AUDIENCES).optional(), {
      help: "Who may see the loadings whose values this file gives.",
    }),
    hiddenUntilEffective: about(z.boolean().optional(), { help: "Only staff see this version before its first day." }),
    sales: about(salesRulesSchema.optional(), {
      help: "When a policy may start, for its sale to be on tariff, and how long an offer lasts.",
    }),
    texts: about(textsSchema.optional(), { help: "The product's own labels and help, in any language." }),
    ...Object.fromEntries(PRODUCT_METHODS.map((method) => [termsField(method), method.product.terms.optional()])),
  }),
);

/** A table or a stored loading set may also be named by its key alone. */
export const TABLE: Shape = shapeOf(tableRefSchema);
export const TABLE_IN_ROLE: Shape = shapeOf(z.strictObject({ role: z.string(), table: tableRefSchema }));

export const LOADINGS: Record<"stored" | "byMode" | "alike", Shape> = {
  stored: shapeOf(refSchema),
  byMode: shapeOf(loadingSetSchema),
  alike: shapeOf(loadingsSchema),
};
