import { z } from "zod";
import { requireDistinct, required } from "../base/checks.js";
import { decimal, parseInput } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import { isCurrency } from "../pricing/plan/currency.js";
import type { ExchangeRates } from "../projection/book/exchange.js";
import type { BookProduct } from "../projection/book/rows.js";

/** The currency that a valuation is asked for, and the rates at which its book's other currencies are converted. */

export const conversionSchema = z.object({
  currency: z.string().optional(),
  exchangeRates: z.array(z.object({ currency: z.string(), rate: decimal })).optional(),
});
export type Conversion = z.output<typeof conversionSchema>;

const MOST_RATE = 1e9;

function codeOf(field: string, text: string): string {
  const code = text.trim().toUpperCase();
  if (isCurrency(code)) return code;
  throw badInput(field, `${field} must be an ISO 4217 code such as EUR, not "${text.slice(0, 40)}".`);
}

export function checkedConversion(given: object): Conversion {
  const { currency: text, exchangeRates: rates = [] } = parseInput(conversionSchema, given);
  if (text === undefined && rates.length === 0) return {};
  const currency = codeOf("currency", required("currency", text, "A valuation with exchangeRates"));
  const exchangeRates = rates.map(({ currency: own, rate }) => ({
    currency: codeOf("exchangeRates.currency", own),
    rate,
  }));
  requireDistinct(
    "exchangeRates",
    exchangeRates.map((each) => each.currency),
  );
  for (const { currency: own, rate } of exchangeRates) {
    if (!rate.gte(1 / MOST_RATE) || rate.gt(MOST_RATE))
      throw badInput(
        "exchangeRates",
        `The rate of ${own} must lie from ${(1 / MOST_RATE).toFixed(9)} to ${MOST_RATE}, not ${rate}.`,
      );
    if (own === currency && !rate.eq(1))
      throw badInput(
        "exchangeRates",
        `The valuation is in ${currency}, so the rate of ${own} can only be 1. Each rate is what one unit of another currency is worth in ${currency}.`,
      );
  }
  return { currency, exchangeRates };
}

export interface BookCurrencies {
  products: readonly BookProduct[];
  /** Those that the portfolio's column currency names. */
  inRows?: readonly string[];
}

/** Each currency, with the products that are in it. */
export function currenciesOf({ products, inRows = [] }: BookCurrencies): Map<string, string[]> {
  const currencies = new Map(inRows.map((code): [string, string[]] => [code, []]));
  for (const { key, terms } of products)
    if (terms.currency) currencies.set(terms.currency, [...new Set([...(currencies.get(terms.currency) ?? []), key])]);
  return currencies;
}

/** Undefined where the book holds nothing to convert. */
export function exchangeOf(
  { currency, exchangeRates = [] }: Conversion,
  book: BookCurrencies,
): ExchangeRates | undefined {
  if (!currency || [...currenciesOf(book).keys()].every((code) => code === currency)) return undefined;
  return { ...Object.fromEntries(exchangeRates.map((each) => [each.currency, each.rate.toNumber()])), [currency]: 1 };
}
