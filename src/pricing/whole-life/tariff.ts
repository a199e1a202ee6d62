import { z } from "zod";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AS_VIEWED } from "../../actuarial/entry.js";
import { requireOneOf } from "../../base/checks.js";
import { decimal } from "../../base/input.js";
import type { Numbers, Real } from "../../base/numbers.js";
import { type Basis, commonAges, tableIn } from "../basis.js";
import { ageRangeInput, customLoadingsInput, interestInput, sexInput } from "../inputs.js";
import { chooseLoadings, type Loadings, type PremiumMode, premiumMode } from "../loadings.js";
import { tariff } from "../rate-cells.js";
import { RowColumns } from "../row-columns.js";
import { withDescription } from "../shape.js";
import {
  agesOf,
  type CellPricer,
  requireTerms,
  TARIFF_FIGURES,
  type Tariff,
  type Wanted,
  withNotices,
} from "../tariff.js";
import { Trace } from "../trace.js";
import { commissionShare, mainRates, requireCommissionRates, riderPayer, riderRate, riderRates } from "./rates.js";
import { requireFiledInterest, requireFiledLoadings, riskInput, type WholeLifeTerms, wholeLifeRole } from "./terms.js";

export const wholeLifeTariffInput = z.object({
  sex: sexInput,
  interest: interestInput,
  ...ageRangeInput,
  premiumTerms: withDescription(
    z.array(z.int()),
    "The grid's columns: the years for which premiums are paid. 0 is a single premium.",
  ),
  customLoadings: customLoadingsInput,
  rider: withDescription(
    riskInput.optional(),
    "The accident rider to give rates for. Left out, the grid is the main cover's.",
  ),
  exactFrequency: withDescription(
    z.int().optional(),
    "The number of instalments a year, to give the rates of the instalment method EXACT. Left out, the rates are for yearly premiums.",
  ),
  commissionRates: withDescription(
    z.array(decimal).optional(),
    "The commission as a fraction of the premium in policy years 1, 2, …, from which `Tariff.maxCommissionShares` is computed.",
  ),
});
export type WholeLifeTariffInput = z.output<typeof wholeLifeTariffInput>;

export function wholeLifeTariff(
  input: WholeLifeTariffInput,
  basis: Basis<WholeLifeTerms>,
  cache: ColumnCache,
  wanted: Wanted = TARIFF_FIGURES,
): Tariff {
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
  const spec = tableIn(basis, wholeLifeRole(input.sex));
  const { min, max } = commonAges(terms, [AS_VIEWED.ages(spec, cache)]);
  const rows = new RowColumns(spec, input.interest, cache);

  const chosen = (mode: PremiumMode): Loadings => {
    const loadings = chooseLoadings(input.customLoadings, basis.loadings, mode);
    if (premiumTerms.some((term) => premiumMode(term) === mode)) requireFiledLoadings(loadings, mode, terms);
    return loadings.values;
  };
  const byMode = { single: chosen("single"), instalment: chosen("instalment") };

  const shares = wanted.includes("maxCommissionShares") ? commissionRates : undefined;
  const pricer = <N extends Real<N>>(numbers: Numbers<N>): CellPricer<N> => {
    const columnsAt = rows.reader(numbers);
    return (age, premiumTerm) => {
      const payer = { columns: columnsAt(age), age, premiumTerm, m: exactFrequency ?? 1 };
      const loadings = byMode[premiumMode(premiumTerm)];
      const { netRate, grossRate } = rate
        ? riderRates(payer, rate, terms, loadings, Trace.NONE)
        : mainRates(payer, loadings, Trace.NONE);
      return {
        net: netRate,
        gross: grossRate,
        commissionShare: shares && commissionShare(rate ? riderPayer(payer, terms) : payer, shares),
      };
    };
  };
  const ages = agesOf(input, min, max);
  return withNotices(tariff({ ages, terms: premiumTerms, pricer, wanted }, cache), rows.notices(ages));
}
