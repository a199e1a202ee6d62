import type { Ages } from "../../../actuarial/entry.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { requireOpen } from "../../../catalog/access/sealed.js";
import { pinsOf } from "../../../catalog/versions/content.js";
import { findPinned } from "../../../catalog/versions/history.js";
import type { ProductContent } from "../../../catalog/versions/kinds/product.js";
import { pinsIn } from "../../../catalog/versions/pinned-table.js";
import { unrestrictedBasis } from "../../../catalog/versions/product-basis.js";
import { tableRefOf } from "../../../catalog/versions/refs.js";
import { PRODUCT_METHODS, productMethod } from "../../../pricing/methods.js";
import { salesWindowOf, salesWindowSchema } from "../../../pricing/sales-rules.js";
import { textSchema } from "../../../pricing/wording/texts.js";
import { Wording } from "../../../pricing/wording/wording.js";
import { repricingNotices } from "../../../quotes/repricing.js";
import { builder, may } from "../../builder.js";
import { pageArguments } from "../../pages.js";
import { objectTypeOf } from "../../zod-types.js";
import { described, NoticeType } from "../common.js";
import { listVersions, searchArgument, selectorArguments } from "../version-queries.js";
import { LoadingSet, Product, ProductConnection, Table, VersionInterface, versionsField } from "../versions.js";
import { TERMS } from "./terms.js";

const MethodEnum = builder.enumType("ProductMethod", {
  description: "The pricing method that a product uses, which decides its terms and its questions.",
  values: described(Object.fromEntries(PRODUCT_METHODS.map(({ product }) => [product.method, product.description]))),
});

const SalesRulesType = objectTypeOf("SalesRules", salesWindowSchema);
const TextType = objectTypeOf("Text", textSchema);
const AgesType = builder.objectRef<Ages>("AgeLimits").implement({
  description: "The entry ages at which a product can be priced, with both ends included.",
  fields: (t) => ({
    min: t.exposeInt("min", { description: "The minimum entry age." }),
    max: t.exposeInt("max", { description: "The maximum entry age." }),
  }),
});

const ProductTable = builder.objectRef<ProductContent["tables"][number]>("ProductTable").implement({
  description: "A table that a product uses in one role.",
  fields: (t) => ({
    role: t.exposeString("role", {
      description: "What the product uses the table for, such as male, MALE/SMOKER or lapse.",
    }),
    table: t.field({
      type: Table,
      description: "The table version that the product pins.",
      resolve: ({ table }, _, { call }) => findPinned(call.source, table, "table"),
    }),
    view: t.field({
      type: "JSON",
      description: "The view through which the table is read, in the form of a `MortalityView`.",
      resolve: (table) => tableRefOf(table).view,
    }),
  }),
});

Product.implement({
  description:
    "One version of an insurance product: a pricing method with its terms, on exact versions of its tables and loadings. A new table moves no price until a new product version adopts the table.",
  interfaces: [VersionInterface],
  fields: (t) => ({
    ...versionsField(t, Product),
    method: t.field({
      type: MethodEnum,
      description: "The pricing method that the product uses.",
      resolve: (version) => version.kind ?? "",
    }),
    effectiveFrom: t.field({
      type: "Date",
      description: "The first day on which this version is in force.",
      resolve: (version) => version.effectiveFrom ?? "",
    }),
    hiddenUntil: t.field({
      type: "Date",
      nullable: true,
      description:
        "The day before which only staff may see this version. Null for a version that was not published as hidden.",
      resolve: async (version, _, { call }) => (await call.source.epoch()).audiences.embargoOn(version)?.hiddenUntil,
    }),
    tables: t.field({
      type: [ProductTable],
      description: "The product's tables, each with its role. A role with a STAFF table is listed for staff only.",
      resolve: async (version, _, { call }) =>
        (await call.source.content("Product", version)).tables.filter((table) =>
          pinsIn(table).every((pin) => call.source.sees(pin)),
        ),
    }),
    loadings: t.field({
      type: LoadingSet,
      description: "The loading set version that the product pins. Reading a STAFF loading set needs a staff role.",
      async resolve(version, _, { call }) {
        const { loadings } = await call.source.content("Product", version);
        requireOpen(call.source, { pins: [loadings] });
        return findPinned(call.source, loadings, "loadings");
      },
    }),
    sales: t.field({
      type: SalesRulesType,
      description: "When a policy may start, for its sale to be on tariff. Defaults are filled in.",
      resolve: async (version, _, { call }) => salesWindowOf((await call.source.content("Product", version)).sales),
    }),
    texts: t.field({
      type: [TextType],
      description: "The product's own labels and help. `questions`, `quote` and `tariff` use them by themselves.",
      args: {
        language: t.arg.string(
          may(
            "A reader's language, as a BCP 47 tag, to list only the best text for each name. Left out, every text in every language is listed.",
          ),
        ),
      },
      async resolve(version, { language }, { call }) {
        const { texts = [] } = await call.source.content("Product", version);
        await call.spend(texts.length);
        return language ? [...new Wording(language, texts).own.values()] : texts;
      },
    }),
    ages: t.field({
      type: AgesType,
      description: "The entry ages that the terms and all the tables allow.",
      async resolve(version, _, { call }) {
        const product = await call.source.content("Product", version);
        await call.spend(3000);
        return productMethod(product.method).product.ages(await unrestrictedBasis(call.source, product), call.cache);
      },
    }),
    ...Object.fromEntries(
      TERMS.map(({ field, method, type }) => [
        field,
        t.field({
          type,
          nullable: true,
          description: `The product's rules and limits. Null unless \`method\` is ${method.product.method}.`,
          resolve: async (version, _, { call }) =>
            version.kind === method.product.method
              ? Object((await call.source.content("Product", version)).terms)
              : null,
        }),
      ]),
    ),
    notices: t.field({
      type: [NoticeType],
      description:
        "A notice for each withdrawn version among this product version and the tables and loadings that it pins, and REPRICED where an upgrade may have moved its prices.",
      async resolve(version, _, { call }) {
        const pins = pinsOf({ type: "Product", content: await call.source.content("Product", version) });
        const pinned = await Promise.all(pins.map((pin) => findPinned(call.source.unrestricted, pin, "product")));
        return [
          ...(await repricingNotices(call.source, version)),
          ...(await withdrawalNotices(call.source, [version, ...pinned])),
        ];
      },
    }),
  }),
});

builder.queryFields((t) => ({
  product: t.field({
    type: Product,
    nullable: true,
    description:
      "One product by key: the given version, or the one in force. Use it to read a product's `questions` and terms, and `quote` or `tariff` for its prices.",
    args: {
      ...selectorArguments(t.arg),
      on: t.arg({
        type: "Date",
        ...may("The day on which the wanted version is in force, in place of `version`. Left out, today in UTC."),
      }),
    },
    resolve: (_, selector, { call }) => call.source.find("Product", selector, "key"),
  }),
  products: t.field({
    type: ProductConnection,
    nullable: true,
    description:
      "The newest version of each product, which may not be in force yet. Use it to find the keys that `product`, `quote` and `tariff` take.",
    args: { ...searchArgument(t.arg), ...pageArguments(t.arg) },
    resolve: (_, args, { call }) => listVersions(call, "Product", args),
  }),
}));
