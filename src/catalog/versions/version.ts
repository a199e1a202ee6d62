import { z } from "zod";
import { MEASURES, TABLE_KINDS, type TableContent } from "../../actuarial/table-content.js";
import { decimal } from "../../base/input.js";
import { type LoadingSet, loadingSetSchema } from "../../pricing/loadings.js";
import { PRODUCT_METHODS, productMethod } from "../../pricing/methods.js";
import { type SalesRules, salesRulesSchema } from "../../pricing/sales-rules.js";
import { type Text, textsSchema } from "../../pricing/wording/texts.js";
import type { AssumptionValues } from "../../projection/assumptions.js";
import { assumptionValuesSchema } from "../../projection/assumptions.js";
import { canonicalJson, sha256 } from "../canonical.js";
import type { NamingView } from "./view-names.js";
import { namesIn, renamed, viewSchemaOf } from "./view-names.js";

export const VERSION_TYPES = ["Table", "LoadingSet", "Product", "AssumptionSet", "Portfolio"] as const;
export type VersionType = (typeof VERSION_TYPES)[number];

/** These two are for staff alone, and are stored as one JSON text each. */
export const isForValuation = (type: VersionType): boolean => type === "AssumptionSet" || type === "Portfolio";

export const pinSchema = z.object({
  type: z.enum(VERSION_TYPES),
  key: z.string(),
  version: z.int32(),
  hash: z.string(),
});
/** One version, and the content that it must hold. */
export type Pin = z.output<typeof pinSchema>;
export type VersionName = Omit<Pin, "hash">;

export const pinOf = ({ type, key, version, hash }: Pin): Pin => ({ type, key, version, hash });
export const nameOf = ({ type, key, version }: VersionName): string => `${type} "${key}" version ${version}`;

export interface Version extends Pin {
  /** Of the log entry that published it. */
  position: number;
  /** A table's kind, or a product's method. */
  kind: string | null;
  effectiveFrom: string | null;
  title: string;
  source: string | null;
  author: string;
  reason: string;
  createdAt: Date;
}

export interface Withdrawal {
  position: number;
  at: Date;
  by: string;
  reason: string;
}

const pinnedViewSchema = viewSchemaOf(pinSchema);
export type PinnedView = NamingView<Pin>;

export interface PinnedTable {
  table: Pin;
  view: PinnedView;
}

export type TableInRole = PinnedTable & { role: string };
export const tablesInRoles = z.array(z.object({ role: z.string(), table: pinSchema, view: pinnedViewSchema }));

export interface AssumptionContent extends AssumptionValues {
  /** Sorted by role, with the lapses and the curve under theirs. */
  tables: TableInRole[];
}

/** Its rows lie apart, so that they can be purged. */
export interface PortfolioContent {
  policies: number;
  columns: string[];
  /** The hash of each part of the rows. */
  parts: string[];
  products: Pin[];
  /** Set where the columns status and exitDate were read as such. Earlier releases kept them for totals alone. */
  readsStatus?: true;
  /** Those that the column currency names, where it was read as such. */
  currencies?: string[];
}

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

export interface Contents {
  Table: TableContent;
  LoadingSet: LoadingSet;
  Product: ProductContent;
  AssumptionSet: AssumptionContent;
  Portfolio: PortfolioContent;
}
export type Typed<T extends VersionType = VersionType> = { [K in T]: { type: K; content: Contents[K] } }[T];

const axis = z.int32().nullable();
const CONTENT_SCHEMAS: { [T in VersionType]: z.ZodType<Contents[T]> } = {
  Table: z.object({
    kind: z.enum(TABLE_KINDS),
    measure: z.enum(MEASURES),
    cells: z.array(z.object({ age: axis, duration: axis, year: axis, value: decimal })),
    durationUnit: z.literal("MONTH").optional(),
  }),
  LoadingSet: loadingSetSchema,
  AssumptionSet: assumptionValuesSchema.extend({ tables: tablesInRoles }),
  Portfolio: z.object({
    policies: z.int(),
    columns: z.array(z.string()),
    parts: z.array(z.string()),
    products: z.array(pinSchema),
    readsStatus: z.literal(true).optional(),
    currencies: z.array(z.string()).optional(),
  }),
  Product: z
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
        context.issues.push({
          code: "custom",
          message: "Its terms are not those of its method.",
          input: product.terms,
        });
      return { ...product, terms: terms.data };
    }),
};

/** Content from its JSON form, or undefined where that is damaged. */
export function decodeContent<T extends VersionType>(type: T, json: unknown): Typed<T> | undefined {
  const content = CONTENT_SCHEMAS[type].safeParse(json).data;
  return content && ({ type, content } as Typed<T>);
}

/** A view by content alone: the tables that it names stand as their hashes. */
export const viewByContent = (view: PinnedView): object => renamed(view, ({ hash }) => hash);

export const pinsIn = ({ table, view }: PinnedTable): Pin[] => [table, ...namesIn(view).map(({ name }) => name)];

const tablesByContent = (tables: readonly TableInRole[]): object[] =>
  tables.map(({ role, table, view }) => ({ role, table: table.hash, view: viewByContent(view) }));

/** All that can change a result or its wording, and nothing else. Stored hashes depend on this form: it never changes. */
export function canonicalOf({ type, content }: Typed): string {
  switch (type) {
    case "Table":
      return canonicalJson({
        type,
        ...content,
        cells: content.cells.map(({ age, duration, year, value }) => [age, duration, year, value]),
      });
    case "LoadingSet":
      return canonicalJson({ type, ...content });
    case "Product":
      return canonicalJson({
        type,
        ...content,
        tables: tablesByContent(content.tables),
        loadings: content.loadings.hash,
      });
    case "AssumptionSet":
      return canonicalJson({ type, ...content, tables: tablesByContent(content.tables) });
    case "Portfolio":
      return canonicalJson({ type, ...content, products: content.products.map(({ hash }) => hash) });
  }
}

export const hashOf = (typed: Typed): string => sha256(canonicalOf(typed));

/** The versions that a version builds on. */
export function pinsOf({ type, content }: Typed): Pin[] {
  if (type === "Product") return [...content.tables.flatMap(pinsIn), content.loadings];
  if (type === "AssumptionSet") return content.tables.flatMap(pinsIn);
  return type === "Portfolio" ? content.products : [];
}

/** The same content, with each of those pins changed. */
export function repinned(typed: Typed, change: (pin: Pin) => Pin): Typed {
  const { type, content } = typed;
  if (type !== "Product" && type !== "AssumptionSet") return typed;
  const tables = content.tables.map(({ role, table, view }) => ({
    role,
    table: change(table),
    view: renamed(view, change),
  }));
  return type === "Product"
    ? { type, content: { ...content, tables, loadings: change(content.loadings) } }
    : { type, content: { ...content, tables } };
}
