import { allVersions, productsByPin } from "../../../audit/dependents.js";
import { nameOf } from "../../../catalog/versions/version.js";
import { builder } from "../../builder.js";
import { oncePerCall } from "../../call.js";
import { STATEMENT_COST } from "../../pages.js";
import { LoadingSet, Product, Table } from "../versions.js";

const PRODUCT_COST = 50;

/**
 * The products that pin each version. The index is built once for each request, however many tables the request lists.
 */
export const productIndex = oncePerCall(async (call) => {
  const products = await allVersions(call.source, "Product");
  await call.spend(STATEMENT_COST + PRODUCT_COST * products.length);
  return productsByPin(call.source, products);
});

for (const [type, what] of [
  [Table, "table version, directly or in a view"],
  [LoadingSet, "version of the loading set"],
] as const)
  builder.objectField(type, "products", (t) =>
    t.field({
      type: [Product],
      description: `Every product version that is priced on this ${what}. Replaced and withdrawn product versions are included.`,
      async resolve(version, _, { call }) {
        return ((await productIndex(call)).get(nameOf(version)) ?? []).map((product) => call.source.note(product));
      },
    }),
  );
