import { cannotProject } from "../faults.js";
import { type BookProduct, isFactor, type Products } from "./rows.js";

/** The currency of a row, and what one unit of it is worth in the valuation's currency. */

/** By currency. The valuation's own has the rate 1. */
export type ExchangeRates = Readonly<Record<string, number>>;

/** A product that names no currency has it from the row's cell, or else from its other versions if those agree. */
export function currencyOfRow(
  { key, terms }: BookProduct,
  cell: string | undefined,
  products: Products,
): string | undefined {
  if (terms.currency) return terms.currency;
  if (cell && !isFactor(terms, "currency")) return cell.toUpperCase();
  const named = new Set(Object.values(products).flatMap((other) => (other.key === key && other.terms.currency) || []));
  return named.size === 1 ? [...named][0] : undefined;
}

/** A valuation that converts nothing has no `rates`. */
export function rateOfCurrency(rates: ExchangeRates | undefined, currency: string | undefined): number {
  const rate = rates ? currency && rates[currency] : 1;
  if (rate) return rate;
  throw cannotProject(
    "currency",
    "The valuation converts currencies, and neither this policy's product nor its row names one. Give the book a column currency.",
  );
}
