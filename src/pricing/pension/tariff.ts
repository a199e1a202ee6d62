import { z } from "zod";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Interest } from "../../actuarial/interest.js";
import { MAX_AGE, requireWhole } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { type Basis, requireInterestWithin, tableIn } from "../basis.js";
import { perMille } from "../equivalence.js";
import { ageRangeInput, interestInput } from "../inputs.js";
import { about } from "../shape.js";
import { agesOf, requireTerms, type Tariff, tariff } from "../tariff.js";
import { Trace } from "../trace.js";
import { programmeInput, waitingMonthsInput } from "./input.js";
import { checkProgramme, pensionRoles, pensionValue } from "./programmes.js";
import { pensionLoadings, pensionRates, waitingCoefficient } from "./quote.js";
import type { PensionTerms } from "./terms.js";

export const pensionTariffInput = programmeInput.extend({
  ...ageRangeInput,
  startAge: about(z.int().optional(), { help: "Left out, each pension starts at the entry age." }),
  premiumTerms: about(z.array(z.int()).default([0]), { help: "The columns. 0 is a single premium." }),
});
export type PensionTariffInput = z.output<typeof pensionTariffInput>;

/** By entry age. With no `startAge`, each pension starts at the entry age. */
export function pensionTariff(input: PensionTariffInput, basis: Basis<PensionTerms>, cache: ColumnCache): Tariff {
  const { terms } = basis;
  const { startAge, premiumTerms } = input;
  checkProgramme(input, terms);
  requireTerms("premiumTerms", premiumTerms);
  const loadings = premiumTerms.map((term) => pensionLoadings(input, term, basis));

  const table = cache.table(tableIn(basis, at(pensionRoles(input, terms), 0)));
  const minAge = startAge === undefined ? Math.max(terms.minAge, table.minAge) : terms.minAge;
  const trace = new Trace();
  const values = new Map<number, Decimal>();
  const valueAt = (age: number): Decimal => {
    const value = values.get(age) ?? pensionValue(input, age, basis, cache, trace);
    values.set(age, value);
    return value;
  };
  if (startAge !== undefined) valueAt(startAge);
  const ages = agesOf(input, minAge, Math.min(terms.maxAge, startAge ?? table.lastAge));
  valueAt(startAge ?? input.fromAge);

  const interest = new Interest(input.interest);
  return tariff(
    ages,
    premiumTerms,
    (age, premiumTerm, column) => {
      const start = startAge ?? age;
      const accumulation = { years: start - age, months: input.waitingMonths, premiumTerm };
      const rates = pensionRates(valueAt(start), interest, accumulation, at(loadings, column), Trace.NONE);
      return { net: perMille(rates.netRate), gross: perMille(rates.grossRate) };
    },
    trace.notices,
  );
}

export const waitingInput = z.object({
  interest: interestInput,
  premiumTerms: about(z.array(z.int()), { help: "m: the columns. 0 is a single premium." }),
  waitingYears: about(z.array(z.int()), {
    help: "k: the rows. The years from the end of the premiums to the pension.",
  }),
  waitingMonths: waitingMonthsInput,
});
export type WaitingInput = z.output<typeof waitingInput>;

/** Section 3.6's table, indexed [waiting years][premium term]. The wait starts when the premiums end. */
export function waitingCoefficients(input: WaitingInput, { terms }: Basis<PensionTerms>): Decimal[][] {
  requireInterestWithin(input.interest, terms.interest);
  requireTerms("premiumTerms", input.premiumTerms);
  requireWhole("waitingMonths", input.waitingMonths, 0, 11);
  for (const years of input.waitingYears) requireWhole("waitingYears", years, 0, MAX_AGE);
  const interest = new Interest(input.interest);
  return input.waitingYears.map((wait) =>
    input.premiumTerms.map((premiumTerm) =>
      waitingCoefficient(interest, { years: premiumTerm + wait, months: input.waitingMonths, premiumTerm }),
    ),
  );
}
