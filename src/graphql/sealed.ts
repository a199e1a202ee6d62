import type { GraphQLObjectType } from "graphql";
import type { Notice } from "../base/notice.js";
import { isSealed } from "../catalog/access/sealed.js";
import type { VersionSource } from "../catalog/versions/history.js";
import { METHODS } from "../pricing/methods.js";
import type { Provenance } from "../quotes/basis.js";

/**
 * The fields that a result shows when its product's basis is for staff alone. Every other field is refused, so a new
 * field is hidden until it is listed here.
 */

const PRICES = new Set([
  ...METHODS.map(({ headline }) => headline.name),
  ...["headline", "amount", "tax", "age", "pension", "receipt", "input", "illustration"],
  ...["amounts", "name", "currency", "ages", "terms", "grossRates"],
  ...["provenance", "notices"],
]);
const OWN_PRICES: Record<string, string> = { FundTariff: "rows" };

export const showsBasis = (type: GraphQLObjectType, field: string): boolean =>
  "provenance" in type.getFields() && !PRICES.has(field) && OWN_PRICES[type.name] !== field;

/**
 * The notices that reveal nothing of a basis. Other notices may quote a table's figures, or say how the table was made.
 */
const HARMLESS_NOTICES = [
  "NOT_PRICEABLE",
  "PREMIUM_ABOVE_SUM_INSURED",
  "RIDER_PREMIUMS_END",
  "START_OUTSIDE_WINDOW",
  "LARGEST_AMOUNT_REACHED",
];

export const shownNotices = (source: VersionSource, provenance: Provenance, notices: readonly Notice[]): Notice[] =>
  notices.filter(({ code }) => HARMLESS_NOTICES.includes(code) || !isSealed(source, provenance));
