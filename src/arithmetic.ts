/** The arithmetic and the pricing alone. It needs nothing of Node's, so it bundles for a browser. */

import type { ColumnCache } from "./actuarial/column-cache.js";
import { parseInput } from "./base/input.js";
import type { Basis } from "./pricing/basis.js";
import { contractPrice } from "./pricing/contract/quote.js";
import { fundPrice } from "./pricing/fund/quote.js";
import { fundRules } from "./pricing/fund/rules.js";
import { explained } from "./pricing/method.js";
import { pensionPrice } from "./pricing/pension/quote.js";
import { pensionRules } from "./pricing/pension/terms.js";
import { completedInput, type PlanInput, planInputFor } from "./pricing/plan/input.js";
import type { PlanQuote } from "./pricing/plan/premium.js";
import { planPrice } from "./pricing/plan/quote.js";
import { requireSoundTerms } from "./pricing/plan/term-faults.js";
import type { PlanTerms } from "./pricing/plan/terms.js";
import type { Trace } from "./pricing/trace.js";
import type { WHOLE_LIFE } from "./pricing/whole-life/method.js";
import { type Cover, wholeLifePrice } from "./pricing/whole-life/quote.js";
import { wholeLifeRules } from "./pricing/whole-life/terms.js";

export { type Annuity, annuity } from "./actuarial/annuity.js";
export { ColumnCache } from "./actuarial/column-cache.js";
export { Commutation, type CommutationRow } from "./actuarial/commutation.js";
export { type CurveRule, type Discount, flatDiscount, spotDiscount } from "./actuarial/discount.js";
export { endowment, type Insurance, insurance, pureEndowment } from "./actuarial/insurance.js";
export { Interest } from "./actuarial/interest.js";
export { type Law, lawRates } from "./actuarial/laws.js";
export { type Life, lifeAt, variance } from "./actuarial/life.js";
export { type FractionalRule, LifeTable, type LifeTableRow } from "./actuarial/life-table.js";
export { type Status, singleLife, survival, twoLives } from "./actuarial/status.js";
export { type Cell, cellsByAge, type TableContent, tableContent } from "./actuarial/table-content.js";
export type { TableSpec, View } from "./actuarial/view.js";
export { lifeTable } from "./actuarial/viewed-rates.js";
export { type TimeInState, yearlyRate } from "./actuarial/yearly-rate.js";
export { Decimal, money, parseDecimal, present } from "./base/decimal.js";
export { parseInput } from "./base/input.js";
export type { Notice } from "./base/notice.js";
export { Refusal, type RefusalCode } from "./base/refusal.js";
export type { Basis } from "./pricing/basis.js";
export { contractInput, contractTariffInput } from "./pricing/contract/input.js";
export { contractSchedule } from "./pricing/contract/schedule.js";
export { contractTariff } from "./pricing/contract/tariff.js";
export { fundInput } from "./pricing/fund/input.js";
export { type LoadingSet, type Loadings, loadingSetSchema } from "./pricing/loadings.js";
export type { Method } from "./pricing/method.js";
export { METHODS } from "./pricing/methods.js";
export { pensionInput } from "./pricing/pension/input.js";
export { planIllustration } from "./pricing/plan/illustration.js";
export { planReserve } from "./pricing/plan/reserve.js";
export { planTermsSchema } from "./pricing/plan/terms.js";
export { planCashFlows, planSchedule, planStateProbabilities, planValues } from "./pricing/plan/values.js";
export { wholeLifeInput } from "./pricing/whole-life/input.js";

/**
 * Prices a standard contract, such as term cover or an endowment, with the steps of the calculation and any notices.
 * The basis has the mortality table in the role `table`, and null for its terms.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const table = { id: "three ages", content: tableContent("MORTALITY", "RATE", cellsByAge(60, rates), "qx") };
 * const input = parseInput(contractInput, { kind: "ENDOWMENT", age: 60, term: 2, sumInsured: 1000, interest: "0.25" });
 * const quote = contractQuote(input, { terms: null, loadings: null, tables: { table } }, new ColumnCache());
 * present(quote.instalment, 2); // 381.40
 */
export const contractQuote = explained(contractPrice);

/**
 * The yearly pension that a monthly contribution buys by Henrotte's method, with the steps of the calculation and any
 * notices. The input fits `fundInput`, and the basis has tables in the roles `mortality` and `invalidity`.
 */
export const fundQuote = explained(fundPrice);

/**
 * Prices a pension by the programmes of the bundled pension filing, with the steps of the calculation and any notices.
 * The input fits `pensionInput`, and `PRODUCT_RULES.PENSION` has the basis's terms and roles.
 */
export const pensionQuote = explained(pensionPrice);

/**
 * Prices one policy of a plan from plain answers, such as the age, the term and the amount. The result's `input` holds
 * the answers with their defaults filled in, and is what `planReserve` and `planSchedule` take.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const table = { id: "three ages", content: tableContent("MORTALITY", "RATE", cellsByAge(60, rates), "qx") };
 * const terms = planTermsSchema.parse({ interest: "0.25", minTerm: 1, covers: [{ key: "death", pays: "DEATH" }] });
 * const basis = { terms, loadings: null, tables: { mortality: table } };
 * const quote = planQuote({ age: 60, term: 2, amount: 1000 }, basis, new ColumnCache());
 * present(quote.instalment, 2); // 213.95
 */
export const planQuote = explained(
  (answers: unknown, basis: Basis<PlanTerms>, cache: ColumnCache, trace: Trace): PlanQuote & { input: PlanInput } => {
    requireSoundTerms(basis.terms);
    const today = new Date().toISOString().slice(0, 10);
    const input = completedInput(parseInput(planInputFor(basis.terms), answers), basis, today);
    return { ...planPrice(input, basis, cache, trace), input };
  },
);

/**
 * Prices a whole-life policy and its accident riders by the Vitality filing, with the steps of the calculation and any
 * notices. The input fits `wholeLifeInput`, and the basis has tables in the roles `male` and `female`.
 */
export const wholeLifeQuote = explained((...given: Parameters<typeof WHOLE_LIFE.price>) => {
  const quote = wholeLifePrice(...given);
  const plain = (cover: Cover) => ({ ...cover, loadingShare: cover.loadingShare });
  return { ...quote, main: plain(quote.main), accident: quote.accident.map(plain) };
});

/**
 * The schema of the terms, and the roles of the tables, for whole-life, pension and fund products. `METHODS` has every
 * pricing method in full.
 */
export const PRODUCT_RULES = { WHOLE_LIFE: wholeLifeRules, PENSION: pensionRules, FUND: fundRules };
