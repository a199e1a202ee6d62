import type { TableSpec } from "../../actuarial/view.js";
import type { Decimal } from "../../base/decimal.js";
import { at, describeSpans } from "../../base/lists.js";
import { notPriceable } from "../../base/refusal.js";
import type { Basis } from "../basis.js";
import { roleOfTransition } from "./states.js";
import { type PlanTerms, RATES_ROLE } from "./terms.js";

/** An insurer's own rate card, which takes the place of the computed gross premium of the compulsory covers. */

export const isRateCard = (spec: TableSpec | undefined): spec is TableSpec => spec?.content.kind === "PREMIUM";

export const hasRateCard = ({ tables }: Basis<PlanTerms>): boolean => Object.values(tables).some(isRateCard);

/** The card of a life with these answers to the rating factors: the life's own, or else the one for all lives. */
export function rateCardOf({ tables }: Basis<PlanTerms>, choices: readonly unknown[]): TableSpec | undefined {
  const spec = tables[roleOfTransition({ role: RATES_ROLE }, choices, (role) => Object.hasOwn(tables, role))];
  return isRateCard(spec) ? spec : undefined;
}

export const cardHasTerms = ({ content }: TableSpec): boolean => at(content.cells, 0).duration !== null;

/** For an amount of 1. Nothing is interpolated: an age or a term that the card leaves out is not on offer. */
export function cardRate(spec: TableSpec, age: number, term: number, isRenewal: boolean): Decimal {
  const row = spec.content.cells.filter((cell) => cell.age === age);
  const cell = row.find(({ duration }) => duration === null || duration === term);
  if (cell) return cell.value.times(spec.view?.scale ?? 1).div(1000);
  if (isRenewal)
    throw notPriceable("term", `The rate card has no rate for the renewal at age ${age} for ${term} years.`);
  if (row.length === 0) throw notPriceable("age", `The rate card has no rate at age ${age}.`);
  const offered = describeSpans(row.flatMap(({ duration }) => duration ?? []));
  throw notPriceable(
    "term",
    `The rate card has no term of ${term} years at age ${age}. Its terms at that age are ${offered}.`,
  );
}
