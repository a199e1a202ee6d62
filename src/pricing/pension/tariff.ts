import { z } from "zod";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AS_VIEWED, followsLife, oneLineNotices } from "../../actuarial/entry.js";
import { MAX_AGE, requireWhole } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { DECIMALS, type Numbers, type Real } from "../../base/numbers.js";
import { type Basis, requireInterestWithin, tableIn } from "../basis.js";
import { perMille } from "../equivalence.js";
import { ageRangeInput, interestInput } from "../inputs.js";
import { tariff } from "../rate-cells.js";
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
import { programmeInput, waitingMonthsInput } from "./input.js";
import { checkProgramme, firstRole, pensionRoles, pensionValue } from "./programmes.js";
import { pensionLoadings, pensionRates, waitingCoefficient } from "./quote.js";
import type { PensionTerms } from "./terms.js";

export const pensionTariffInput = programmeInput.extend({
  ...ageRangeInput,
  startAge: withDescription(
    z.int().optional(),
    "The age at which every pension in the grid starts. Left out, each pension starts at its entry age.",
  ),
  premiumTerms: withDescription(
    z.array(z.int()).default([0]),
    "The grid's columns: the years for which premiums are paid. 0 is a single premium.",
  ),
});
export type PensionTariffInput = z.output<typeof pensionTariffInput>;

/** By entry age. With no `startAge`, each pension starts at the entry age. */
export function pensionTariff(
  input: PensionTariffInput,
  basis: Basis<PensionTerms>,
  cache: ColumnCache,
  wanted: Wanted = TARIFF_FIGURES,
): Tariff {
  const { terms } = basis;
  const { startAge, premiumTerms } = input;
  checkProgramme(input, terms);
  requireTerms("premiumTerms", premiumTerms);
  const loadings = premiumTerms.map((term) => pensionLoadings(input, term, basis));

  const spec = tableIn(basis, firstRole(input, terms));
  const follows = pensionRoles(input, terms).some((role) => followsLife(tableIn(basis, role)));
  const held = AS_VIEWED.ages(spec, cache);
  const minAge = startAge === undefined || followsLife(spec) ? Math.max(terms.minAge, held.min) : terms.minAge;
  // One value in decimals refuses what no cell could be priced on, and gives the notices.
  const trace = new Trace();
  const tryAge = (age: number): Decimal =>
    pensionValue(input, { age, startAge: startAge ?? age }, basis, cache, trace, DECIMALS);
  if (startAge !== undefined && !follows) tryAge(startAge);
  const ages = agesOf(input, minAge, Math.min(terms.maxAge, held.max, startAge ?? held.max));
  tryAge(input.fromAge);
  if (ages.length > 1) trace.pass(oneLineNotices(spec));

  const interest = cache.interest(input.interest);
  const pricer = <N extends Real<N>>(numbers: Numbers<N>): CellPricer<N> => {
    const values: N[] = [];
    return (age, premiumTerm, column) => {
      const start = startAge ?? age;
      const key = follows ? age : start;
      values[key] ??= pensionValue(input, { age, startAge: start }, basis, cache, Trace.NONE, numbers);
      const accumulation = { years: start - age, months: input.waitingMonths, premiumTerm };
      const rates = pensionRates(values[key], interest, accumulation, at(loadings, column), Trace.NONE, numbers);
      return { net: perMille(rates.netRate), gross: perMille(rates.grossRate) };
    };
  };
  return withNotices(tariff({ ages, terms: premiumTerms, pricer, wanted }, cache), trace.notices);
}

export const waitingInput = z.object({
  interest: interestInput,
  premiumTerms: withDescription(
    z.array(z.int()),
    "The grid's columns: the years for which premiums are paid. 0 is a single premium.",
  ),
  waitingYears: withDescription(
    z.array(z.int()),
    "The grid's rows: the whole years from the end of the premiums to the pension's start.",
  ),
  waitingMonths: waitingMonthsInput,
});
export type WaitingInput = z.output<typeof waitingInput>;

/** Section 3.6's table, indexed [waiting years][premium term]. The wait starts when the premiums end. */
export function waitingCoefficients(
  input: WaitingInput,
  { terms }: Basis<PensionTerms>,
  cache: ColumnCache,
): string[][] {
  requireInterestWithin(input.interest, terms.interest);
  requireTerms("premiumTerms", input.premiumTerms);
  requireWhole("waitingMonths", input.waitingMonths, 0, 11);
  for (const years of input.waitingYears) requireWhole("waitingYears", years, 0, MAX_AGE);
  const interest = cache.interest(input.interest);
  return input.waitingYears.map((wait) =>
    input.premiumTerms.map((premiumTerm) => {
      const accumulation = { years: premiumTerm + wait, months: input.waitingMonths, premiumTerm };
      return cache.textOf((numbers) => waitingCoefficient(interest, accumulation, numbers));
    }),
  );
}
