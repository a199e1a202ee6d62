import type { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Ages } from "../actuarial/entry.js";
import type { TableKind } from "../actuarial/table-content.js";
import type { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";
import type { FieldProblem, Refusal } from "../base/refusal.js";
import type { Basis } from "./basis.js";
import { type Form, instalmentLabel } from "./form.js";
import { type Explained, Trace } from "./trace.js";

/** What a pricing method asks of a stored product. */
export interface ProductRules<Terms> {
  /** Its value in `ProductMethod`. Its terms' field is named after it: `wholeLifeTerms` for WHOLE_LIFE. */
  method: string;
  description: string;
  /** The product that a typed query uses where it names none. */
  defaultKey?: string;
  terms: z.ZodType<Terms>;
  /** The terms that make this the product's one rate of interest. */
  atInterest(rate: Decimal): Partial<Terms>;
  roles: Record<string, TableKind>;
  /** In place of `roles`, where the terms decide them. */
  rolesFor?(terms: Terms): Record<string, TableKind>;
  optionalRoles?: Record<string, TableKind>;
  /** Further roles that the terms open, each with the kinds of table that it takes. `faults` says which of them are needed. */
  openRoles?(terms: Terms): Record<string, readonly TableKind[]>;
  /** The key of a bundled set of zeros, for a new product that names no loadings. */
  defaultLoadings?: string;
  /** In place of `check`: every fault at once. It is also asked where some tables are missing. */
  faults?(basis: Basis<Terms>, cache: ColumnCache): FieldProblem[];
  /** Refuses terms, tables and loadings on which the method could not price. */
  check?(basis: Basis<Terms>, cache: ColumnCache): void;
  /** The entry ages that every table of the product allows. */
  ages(basis: Basis<Terms>, cache: ColumnCache): Ages;
}

/** Every role that a product with these terms may have, with the kinds of table that the role takes. */
export function kindsByRole<Terms>(rules: ProductRules<Terms>, terms: Terms): Map<string, readonly TableKind[]> {
  const ofOneKind = Object.entries({ ...rules.optionalRoles, ...(rules.rolesFor?.(terms) ?? rules.roles) });
  return new Map([
    ...Object.entries(rules.openRoles?.(terms) ?? {}),
    ...ofOneKind.map(([role, kind]): [string, TableKind[]] => [role, [kind]]),
  ]);
}

/** Anything that is worked out from an input and a basis. */
export interface Calculation<Input = unknown, Terms = unknown> {
  input: z.ZodType<Input>;
  /** In place of `input`, where the terms decide what is asked. */
  inputFor?(terms: Terms): z.ZodType<Input>;
  /** Fills in the defaults that depend on the basis, or on the day. */
  completed?(input: Input, basis: Basis<Terms>, today: string): Input;
  /** The tables that this input reads. One that the product lacks is passed over. */
  roles(input: Input, terms: Terms, hasTable?: (role: string) => boolean): string[];
  /** The frequencies that no term of a product bounds, by field. */
  frequencies?(input: Input): Record<string, number | undefined>;
}

/** A result that is no quote, such as a grid of rates. A costly one runs on a worker thread. */
export interface Extra<Input = unknown, Terms = unknown, Result = unknown> extends Calculation<Input, Terms> {
  /** The cells that count toward the grid limit, and the field to blame for them. */
  cells?(input: Input): [count: number, field: string];
  cost(input: Input): number;
  /** `wanted` are the fields of the result that were asked for. */
  run(input: Input, basis: Basis<Terms>, cache: ColumnCache, wanted?: readonly string[]): Result;
  /** As a download. The extra named `tariff` is served under /export/tariffs. */
  sheet?(result: Result): { columns: string[]; rows: (Decimal | number | null)[][]; notices: readonly Notice[] };
}

export interface Currency {
  code: string | null;
  places: number;
}

const IN_CENTS: Currency = { code: null, places: 2 };

/** The usual headline. */
export const INSTALMENT = { name: "instalment", label: instalmentLabel, currency: (): Currency => IN_CENTS };

/**
 * A pricing method as one object: its input, its form and its price. The server derives the method's quotes, receipts,
 * replay, records, impact and downloads from this object. docs/new-method.md has an example.
 */
export interface Method<Input = unknown, Terms = unknown, Result = unknown> extends Calculation<Input, Terms> {
  /** Its folder, its file in graphql/methods, and its name in an export's address. */
  name: string;
  /** The GraphQL type of its quotes, and the kind in a receipt. */
  quoteType: string;
  /** Null for a method that prices on a table of the input's own, in the role "table". */
  product: ProductRules<Terms> | null;
  /** Whether an input may name loadings in place of the product's own. */
  takesLoadings?: boolean;
  price(input: Input, basis: Basis<Terms>, cache: ColumnCache, trace: Trace): Result;
  /** The same result in pairs of doubles, for the cells of a tariff. */
  fastPrice?(input: Input, basis: Basis<Terms>, cache: ColumnCache): unknown;
  /** What a receipt vouches for. Old receipts are compared with these, so the list never changes. */
  figures(result: Result, input: Input, basis: Basis<Terms>, cache: ColumnCache): Record<string, string>;
  /** Those that are too long for a receipt, which holds their SHA-256. */
  hashedFigures?: readonly string[];
  /** What a customer sees. Its name is that of a Decimal in the result, and of one of the figures. */
  headline: {
    name: string;
    label(input: Input): string;
    /** Set where it is what the customer gets, so that more is better. Otherwise it is what the customer pays. */
    isBenefit?: boolean;
    /** Set where it is rounded money. */
    currency?(terms: Terms): Currency;
  };
  /** The day on which the policy starts. Left out, a policy starts on the day of its record. */
  startDate?(input: Input): string | undefined;
  /** Asks each question that applies, within the limits that the basis and the earlier answers leave. */
  questions?(form: Form, basis: Basis<Terms>, cache: ColumnCache): void;
  /** Rough counts of the decimal operations in `price` and in `figures`. */
  cost: number;
  figuresCost: number;
  /** Beside `figuresCost`, where some products' figures take far more. */
  figuresCostOf?(input: Input, terms: Terms): number;
  /** In place of `cost`, where that varies widely. */
  costOf?(input: Input, terms: Terms, tables?: Basis<Terms>["tables"]): number;
  /** How many times as much a quote costs on a basis with tables in these roles. */
  costFactor?(roles: readonly string[]): number;
  /** The most that `costOf` can be on these terms. */
  mostCost?(terms: Terms, tables?: Basis<Terms>["tables"]): number;
  /** What a budget solves for. */
  amount?: {
    field: string;
    largest(input: Input, budget: Decimal, basis: Basis<Terms>, cache: ColumnCache): Decimal;
    /** False where the customer chooses the instalment, so that a budget has nothing to find. */
    setsPrice?(terms: Terms): boolean;
    /** The largest amount that the product sells, where its terms state one. */
    most?(terms: Terms): Decimal | undefined;
    /** The field of an amount whose own instalment rounds to nothing, if there is one. */
    unpaid(result: Result): string | undefined;
    /** The refusal of a rider whose amount the product does not sell, although `price` may take it. */
    outsizeRider?(input: Input, terms: Terms): Refusal | undefined;
    /** The amounts at which the price changes its rate. A comparison of two versions prices each of them. */
    steps?(terms: Terms): Decimal[];
  };
  extras?: Record<string, Extra<unknown, Terms>>;
}

/** A method's `price` as the library exports it, with its steps and notices. */
export const explained =
  <Input, Terms, Result>(price: Method<Input, Terms, Result>["price"]) =>
  (input: Input, basis: Basis<Terms>, cache: ColumnCache): Result & Explained => {
    const trace = new Trace();
    return { ...price(input, basis, cache, trace), steps: trace.steps, notices: trace.notices };
  };
