import { z } from "zod";
import { type Pin, pinSchema } from "../version.js";
import type { VersionDescriptor } from "./descriptor.js";
import { fieldsOf } from "./fields.js";
import { JSON_DOCUMENT } from "./json-document.js";

/** A book of policies. Its rows are stored apart from this content, so that they can be purged. */
export interface PortfolioContent {
  policies: number;
  columns: string[];
  /** The hash of each batch of rows. The name is that of the hashed format. */
  parts: string[];
  products: Pin[];
  /** Set where the columns status and exitDate were read as such. Earlier releases kept them for totals alone. */
  readsStatus?: true;
  /** Set where the columns state and stateSince were read as such. Earlier releases kept them for totals alone. */
  readsState?: true;
  /** The currencies that the column currency names, where that column was read as such. */
  currencies?: string[];
}

/** The hashes of the batches that a portfolio or a valuation's results list. Damaged JSON lists none. */
export const batchHashesIn = (json: unknown): string[] => z.array(z.string()).safeParse(Object(json).parts).data ?? [];

export const PORTFOLIO: VersionDescriptor<PortfolioContent> = {
  noun: "portfolio",
  description: "A book of policies to value.",
  publishAction: "portfolio.import",
  staffOnly: true,
  effectiveDated: false,
  schema: z.object({
    policies: z.int(),
    columns: z.array(z.string()),
    parts: z.array(z.string()),
    products: z.array(pinSchema),
    readsStatus: z.literal(true).optional(),
    readsState: z.literal(true).optional(),
    currencies: z.array(z.string()).optional(),
  }),
  storage: JSON_DOCUMENT,
  canonical: (portfolio) => ({ ...portfolio, products: portfolio.products.map(({ hash }) => hash) }),
  batchHashes: batchHashesIn,
  pins: {
    list: ({ products }) => products,
    replace: (portfolio, change) => ({ ...portfolio, products: portfolio.products.map(change) }),
  },
  fields: fieldsOf,
};
