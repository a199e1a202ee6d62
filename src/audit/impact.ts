import { Decimal } from "../base/decimal.js";
import { isUnpriced } from "../base/refusal.js";
import type { QuoteRecord } from "../catalog/records/records.js";
import { figuresOf, type PricingContext, priceQuote } from "../quotes/quote.js";
import { readReceipt } from "../quotes/receipt.js";
export interface Impact {
  record: QuoteRecord;
  figure: string;
  before: string;
  after: string | null;
  change: Decimal | null;
  refusal: string | null;
}

/** What a recorded quote would come to on another basis. `moved` returns the quote's input with that basis in place. */
export async function impactOn(
  context: PricingContext,
  record: QuoteRecord,
  moved: (input: Record<string, unknown>) => object,
): Promise<Impact> {
  const { method, input, figures } = readReceipt(record.receipt);
  const before = figures[method.headline.name] ?? "0";
  const known = { record, figure: method.headline.name, before };
  try {
    const quote = await priceQuote(context, method, moved(input));
    const after = (await figuresOf(context, quote))[method.headline.name] ?? "0";
    return { ...known, after, change: new Decimal(after).minus(before), refusal: null };
  } catch (error) {
    if (!isUnpriced(error)) throw error;
    return { ...known, after: null, change: null, refusal: error.message };
  }
}
