import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import { nameOf, type Pin } from "../catalog/versions/version.js";
import type { BookProduct } from "../projection/book/rows.js";
import { type BookCurrencies, currenciesOf } from "./exchange-rates.js";
import type { LoadedRequest } from "./request.js";

/** The currency of a valuation's amounts. Amounts in different currencies are added only once they are converted. */

/** A finished run's results name the product versions that its rows are on. Until then, all of the portfolio's count. */
function currenciesOfRun({ setup, content }: LoadedRequest, results?: { versions: Pin[] }): BookCurrencies {
  const isUsed = ({ key, version }: BookProduct): boolean =>
    !results || results.versions.some((pin) => nameOf(pin) === nameOf({ type: "Product", key, version }));
  return { products: Object.values(setup.products).filter(isUsed), inRows: content.currencies };
}

const listed = (currencies: Iterable<[string, string[]]>): string =>
  [...currencies].map(([code, keys]) => `${code} (${keys.join(", ") || "in the column currency"})`).join(" and ");

/** A product that names no currency may have it from the rows, or from another of its own versions. */
const unstatedIn = ({ products, inRows = [] }: BookCurrencies): string[] =>
  inRows.length > 0
    ? []
    : [...new Set(products.map(({ key }) => key))].filter(
        (key) => !products.some((product) => product.key === key && product.terms.currency),
      );

/** Null where the valuation was given no currency, and its book does not name one throughout. */
export function currencyOfRun(loaded: LoadedRequest, results?: { versions: Pin[] }): string | null {
  const book = currenciesOfRun(loaded, results);
  const [only = null, other] = currenciesOf(book).keys();
  return loaded.currency ?? (other || unstatedIn(book).length > 0 ? null : only);
}

export function requireConvertible(loaded: LoadedRequest): void {
  const [book, { currency, setup }] = [currenciesOfRun(loaded), loaded];
  const [currencies, unstated] = [currenciesOf(book), unstatedIn(book)];
  if (currencies.size > 1 && !currency)
    throw badInput(
      "currency",
      `The portfolio holds amounts in ${listed(currencies)}, which cannot be added. Give the valuation a currency, and exchangeRates for the others.`,
    );
  if (!setup.exchange) return;
  const missing = [...currencies].filter(([code]) => !setup.exchange?.[code]);
  if (missing.length > 0)
    throw badInput(
      "exchangeRates",
      `The portfolio holds amounts in ${listed(missing)}. Give exchangeRates what one unit of each is worth in ${currency}.`,
    );
  if (unstated.length > 0)
    throw badInput(
      "portfolio",
      `No currency is named for ${unstated.join(", ")}, so those policies cannot be converted. Import the book with a column currency.`,
    );
}

export function currencyNotices(loaded: LoadedRequest, results?: { versions: Pin[] }): Notice[] {
  const book = currenciesOfRun(loaded, results);
  const [currencies, unstated] = [currenciesOf(book), unstatedIn(book)];
  if (currencies.size > 1 && !loaded.currency)
    return [
      { code: "CURRENCIES_ADDED", message: `These totals add amounts in ${listed(currencies)}, and so mean nothing.` },
    ];
  if (currencies.size === 0 || unstated.length === 0) return [];
  const message = `No currency is named for ${unstated.join(", ")}, and the other policies are in ${listed(currencies)}. The totals hold only if all are in that currency. A column currency in the book can say so.`;
  return [{ code: "CURRENCY_NOT_STATED", message }];
}
