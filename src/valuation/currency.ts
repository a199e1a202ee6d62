import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import { nameOf, type Pin } from "../catalog/versions/version.js";
import type { BookProduct } from "../projection/book/rows.js";
import type { LoadedRequest } from "./request.js";

/** The currency of a book's amounts. Amounts in different currencies are never added. */

export interface BookCurrencies {
  products: readonly BookProduct[];
  /** Those that the portfolio's column currency names. */
  inRows?: readonly string[];
}

/** A finished run's results name the product versions that its rows are on. Until then, all of the portfolio's count. */
export function currenciesOfRun({ setup, content }: LoadedRequest, results?: { versions: Pin[] }): BookCurrencies {
  const isUsed = ({ key, version }: BookProduct): boolean =>
    !results || results.versions.some((pin) => nameOf(pin) === nameOf({ type: "Product", key, version }));
  return { products: Object.values(setup.products).filter(isUsed), inRows: content.currencies };
}

/** Each currency, with the products that are in it. */
function currenciesOf({ products, inRows = [] }: BookCurrencies): Map<string, string[]> {
  const currencies = new Map(inRows.map((code): [string, string[]] => [code, []]));
  for (const { key, terms } of products)
    if (terms.currency) currencies.set(terms.currency, [...new Set([...(currencies.get(terms.currency) ?? []), key])]);
  return currencies;
}

const listed = (currencies: Map<string, string[]>): string =>
  [...currencies].map(([code, keys]) => `${code} (${keys.join(", ") || "in the column currency"})`).join(" and ");

/** A product that names no currency may have it from the rows, or from another of its own versions. */
const unstatedIn = ({ products, inRows = [] }: BookCurrencies): string[] =>
  inRows.length > 0
    ? []
    : [...new Set(products.map(({ key }) => key))].filter(
        (key) => !products.some((product) => product.key === key && product.terms.currency),
      );

/** Null where the book does not name one currency throughout. */
export function currencyOfBook(book: BookCurrencies): string | null {
  const [only = null, other] = currenciesOf(book).keys();
  return other || unstatedIn(book).length > 0 ? null : only;
}

export function requireOneCurrency(book: BookCurrencies): void {
  const currencies = currenciesOf(book);
  if (currencies.size > 1)
    throw badInput(
      "portfolio",
      `The portfolio holds amounts in ${listed(currencies)}, which cannot be added. Import and value the policies of each currency as a portfolio of their own.`,
    );
}

export function currencyNotices(book: BookCurrencies): Notice[] {
  const [currencies, unstated] = [currenciesOf(book), unstatedIn(book)];
  if (currencies.size > 1)
    return [
      { code: "CURRENCIES_ADDED", message: `These totals add amounts in ${listed(currencies)}, and so mean nothing.` },
    ];
  if (currencies.size === 0 || unstated.length === 0) return [];
  const message = `No currency is named for ${unstated.join(", ")}, and the other policies are in ${listed(currencies)}. The totals hold only if all are in that currency. A column currency in the book can say so.`;
  return [{ code: "CURRENCY_NOT_STATED", message }];
}
