import { z } from "zod";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { requireOneOf } from "../../base/checks.js";
import { decimal } from "../../base/input.js";
import { type Basis, commonAges, SEXES, tableIn } from "../basis.js";
import { chooseLoadings, type Loadings, loadingsSchema, type PremiumMode, premiumMode } from "../loadings.js";
import { agesOf, requireTerms, type Tariff, tariff } from "../tariff.js";
import { Trace } from "../trace.js";
import { commissionShare, mainRates, requireCommissionRates, riderPayer, riderRate, riderRates } from "./rates.js";
import {
  ACCIDENT_RISKS,
  requireFiledInterest,
  requireFiledLoadings,
  type WholeLifeTerms,
  wholeLifeRole,
} from "./terms.js";

export const wholeLifeTariffInput = z.object({
  sex: z.enum(SEXES),
  interest: decimal,
  fromAge: z.int(),
  toAge: z.int(),
  premiumTerms: z.array(z.int()),
  customLoadings: loadingsSchema.optional(),
  rider: z.enum(ACCIDENT_RISKS).optional(),
  exactFrequency: z.int().optional(),
  commissionRates: z.array(decimal).optional(),
});
export type WholeLifeTariffInput = z.output<typeof wholeLifeTariffInput>;

export function wholeLifeTariff(input: WholeLifeTariffInput, basis: Basis<WholeLifeTerms>, cache: ColumnCache): Tariff {
  const { terms } = basis;
  const { commissionRates, exactFrequency, premiumTerms } = input;
  requireFiledInterest(input.interest, terms);
  requireTerms("premiumTerms", premiumTerms);
  if (commissionRates) requireCommissionRates("commissionRates", commissionRates);
  if (exactFrequency !== undefined)
    requireOneOf(
      "exactFrequency",
      exactFrequency,
      terms.instalmentFactors.map((row) => row.frequency),
    );
  const rate = input.rider && riderRate("rider", input.rider, terms);
  const columns = cache.columns(tableIn(basis, wholeLifeRole(input.sex)), input.interest);
  const { min, max } = commonAges(terms, [columns.table]);

  const chosen = (mode: PremiumMode): Loadings => {
    const loadings = chooseLoadings(input.customLoadings, basis.loadings, mode);
    if (premiumTerms.some((term) => premiumMode(term) === mode)) requireFiledLoadings(loadings, mode, terms);
    return loadings.values;
  };
  const byMode = { single: chosen("single"), instalment: chosen("instalment") };

  return tariff(
    agesOf(input, min, max),
    premiumTerms,
    (age, premiumTerm) => {
      const payer = { columns, age, premiumTerm, m: exactFrequency ?? 1 };
      const loadings = byMode[premiumMode(premiumTerm)];
      const { netRate, grossRate } = rate
        ? riderRates(payer, rate, terms, loadings, new Trace())
        : mainRates(payer, loadings, new Trace());
      return {
        net: netRate,
        gross: grossRate,
        commissionShare: commissionRates && commissionShare(rate ? riderPayer(payer, terms) : payer, commissionRates),
      };
    },
    columns.table.notices,
  );
}
