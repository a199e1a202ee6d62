import { z } from "zod";
import { groupBy } from "../../../base/lists.js";
import { PRODUCT_METHODS, productMethod } from "../../../pricing/methods.js";
import { type SalesRules, salesRulesSchema } from "../../../pricing/sales-rules.js";
import { type Text, textsSchema } from "../../../pricing/wording/texts.js";
import { canonicalJson } from "../../canonical.js";
import type { Prisma } from "../../generated/client.js";
import { pinsIn, repinnedTables, type TableInRole, tablesByContent, tablesInRoles } from "../pinned-table.js";
import { type Pin, pinSchema } from "../version.js";
import { type ContentStorage, rowsOfVersions, type VersionDescriptor } from "./descriptor.js";
import { fieldsOf, pinText, tablesByRole } from "./fields.js";

export interface ProductContent {
  method: string;
  effectiveFrom: string;
  terms: unknown;
  /** Sorted by role. */
  tables: TableInRole[];
  loadings: Pin;
  sales?: SalesRules;
  /** Sorted by language and name. */
  texts?: Text[];
}

const schema = z
  .object({
    method: z.enum(PRODUCT_METHODS.map(({ product }) => product.method)),
    effectiveFrom: z.iso.date(),
    terms: z.unknown(),
    tables: tablesInRoles,
    loadings: pinSchema,
    sales: salesRulesSchema.optional(),
    texts: textsSchema.optional(),
  })
  .transform((product, context) => {
    const terms = productMethod(product.method).product.terms.safeParse(product.terms);
    if (!terms.success)
      context.issues.push({ code: "custom", message: "Its terms are not those of its method.", input: product.terms });
    return { ...product, terms: terms.data };
  });

const asJson = (value: unknown): Prisma.InputJsonObject => JSON.parse(canonicalJson(Object(value)));

const storage: ContentStorage<ProductContent> = {
  rows: (position, { terms, tables, loadings, sales, texts }) => ({
    product: [
      {
        position,
        terms: asJson(terms),
        loadingsKey: loadings.key,
        loadingsVersion: loadings.version,
        loadingsHash: loadings.hash,
        sales,
        texts,
      },
    ] satisfies Prisma.ProductCreateManyInput[],
    product_table: tables.map(
      ({ role, table, view }): Prisma.ProductTableCreateManyInput => ({
        position,
        role,
        tableKey: table.key,
        tableVersion: table.version,
        tableHash: table.hash,
        view: asJson(view),
      }),
    ),
  }),
  async read(db, versions, hasColumn) {
    const where = rowsOfVersions(versions);
    const tableRows = groupBy(await db.productTable.findMany({ where }), ({ position }) => position);
    const omit = { sales: !(await hasColumn("product", "sales")), texts: !(await hasColumn("product", "texts")) };
    return (await db.product.findMany({ where, omit })).map((row) => {
      const version = versions.find(({ position }) => position === row.position);
      const tables = (tableRows.get(row.position) ?? [])
        .sort((a, b) => (a.role < b.role ? -1 : 1))
        .map(({ role, view, tableKey, tableVersion, tableHash }) => ({
          role,
          view,
          table: { type: "Table", key: tableKey, version: tableVersion, hash: tableHash },
        }));
      const product = {
        method: version?.kind,
        effectiveFrom: version?.effectiveFrom,
        terms: row.terms,
        tables,
        loadings: { type: "LoadingSet", key: row.loadingsKey, version: row.loadingsVersion, hash: row.loadingsHash },
        sales: row.sales ?? undefined,
        texts: row.texts ?? undefined,
      };
      return [row.position, product];
    });
  },
};

/** Texts are compared by language and name, so that one new text does not show as a change of all the later ones. */
const textsByName = (texts: readonly Text[] = []): object =>
  Object.fromEntries(texts.map(({ language, name, ...words }) => [`${language}.${name}`, words]));

export const PRODUCT: VersionDescriptor<ProductContent> = {
  noun: "product",
  description: "An insurance product, with its terms, tables and loadings.",
  publishAction: "product.publish",
  staffOnly: false,
  effectiveDated: true,
  schema,
  storage,
  canonical: (product) => ({ ...product, tables: tablesByContent(product.tables), loadings: product.loadings.hash }),
  summary: ({ method, effectiveFrom }) => ({ kind: method, effectiveFrom }),
  pins: {
    list: ({ tables, loadings }) => [...tables.flatMap(pinsIn), loadings],
    replace: (product, change) => ({
      ...product,
      tables: repinnedTables(product.tables, change),
      loadings: change(product.loadings),
    }),
  },
  fields: (product) =>
    fieldsOf({
      ...product,
      tables: tablesByRole(product.tables),
      loadings: pinText(product.loadings),
      texts: textsByName(product.texts),
    }),
  // A product that adopts another loading set changes all its loadings, although no change of a set is proposed.
  comparedWith: ({ loadings }) => ({ loadings }),
};
