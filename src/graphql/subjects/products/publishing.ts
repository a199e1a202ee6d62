import { loadingSetSchema } from "../../../pricing/loadings.js";
import { salesRulesSchema } from "../../../pricing/sales-rules.js";
import { textSchema } from "../../../pricing/wording/texts.js";
import { publishProduct } from "../../../publishing/product.js";
import { builder, may, must, needs } from "../../builder.js";
import { inputTypeOf } from "../../zod-types.js";
import { AudienceEnum, headingFields } from "../common.js";
import { ProductTableInput, Ref } from "../references.js";
import { Product } from "../versions.js";
import { TERMS } from "./terms.js";

const SalesRulesInput = inputTypeOf("SalesRulesInput", salesRulesSchema, {
  description:
    "The window within which a policy must start, and how long an offer lasts. A rule that is left out carries over.",
});

const TextInput = inputTypeOf("TextInput", textSchema);

export const ProductPublishInput = builder.inputType("ProductPublishInput", {
  description:
    "A product version to publish. Whatever is left out carries over from `copyOf`, or else from the key's version in force on `effectiveFrom`. Where no version is in force by that day, the first that will be serves.",
  fields: (t) => ({
    ...headingFields(t),
    effectiveFrom: t.field({
      type: "Date",
      ...must("The first day on which the version is in force. The day may lie in the future or the past."),
    }),
    copyOf: t.field({
      type: Ref,
      ...may(
        "The product to start from. With no version, this is the one in force on `effectiveFrom`. A copy of a STAFF product stays STAFF unless `audience` says otherwise.",
      ),
    }),
    tables: t.field({
      type: [ProductTableInput],
      ...may("Tables for the product, role by role. The tables of other roles carry over."),
    }),
    loadings: t.field({
      type: Ref,
      ...may("The stored loading set to pin. Left out, the loadings carry over, and a new plan has none."),
    }),
    ownLoadings: t.field({
      type: inputTypeOf("LoadingBoundsInput", loadingSetSchema),
      ...may(
        'Loadings to store together with the product, under the product\'s key followed by "-loadings", in place of `loadings`.',
      ),
    }),
    ownLoadingsAudience: t.field({
      type: AudienceEnum,
      ...may(
        "The audience of the key that holds `ownLoadings`. Left out, values that only a STAFF loading set holds stay STAFF.",
      ),
    }),
    sales: t.field({ type: SalesRulesInput, ...may("When a policy may start, for its sale to be on tariff.") }),
    texts: t.field({
      type: [TextInput],
      ...may(
        "The product's own labels and help, in any language. The list replaces the earlier one whole. Left out, the texts of the questions that remain carry over.",
      ),
    }),
    hiddenUntilEffective: t.boolean({
      description:
        "Only staff see this version, and any new values of its `ownLoadings`, before `effectiveFrom`. Left out, the version is hidden only if it starts from a version that is still hidden.",
    }),
    fresh: t.boolean({
      defaultValue: false,
      description: "Whether the input is the whole product, so that nothing carries over from an earlier version.",
    }),
    dryRun: t.boolean({
      defaultValue: false,
      description: "Whether to check the product and return it as version 0, without storing anything.",
    }),
    ...Object.fromEntries(
      TERMS.map(({ field, method, input }) => [
        field,
        t.field({ type: input, description: `The product's terms, if its method is ${method.product.method}.` }),
      ]),
    ),
  }),
});

builder.mutationField("productPublish", (t) =>
  t.field({
    type: Product,
    nullable: true,
    description:
      "Checks a product and stores it as its key's next version, unless the version in force on its first day holds the same. Use it to launch a product or to change its prices. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: {
      input: t.arg({ type: ProductPublishInput, ...must("The product's key, first day, tables, loadings and terms.") }),
    },
    resolve: async (_, { input }, { call }) =>
      (await publishProduct(call.source, call.cache, call.actor, input)).version,
  }),
);
