import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AUTOMATIC } from "../../actuarial/entry.js";
import { viewedRates } from "../../actuarial/viewed-rates.js";
import { MAX_AMOUNT, requireAmount, requireBetween, required } from "../../base/checks.js";
import { Decimal, ONE, ZERO } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import { badInput, notPriceable } from "../../base/refusal.js";
import { yearsOfLife } from "../../policy/policy.js";
import { annuityDue, type Cover, levelCover } from "../../policy/stream.js";
import type { Account, AccountCovers } from "../savings/account.js";
import { type AccountTerms, INSURANCE_ROLE, inYear } from "../savings/terms.js";
import { type CoverSetting, coverOf } from "./covers.js";
import { currencyOf } from "./currency.js";
import { choicesOf, type PlanInput } from "./input.js";
import { ratedSpec } from "./lives.js";
import { roleOfTransition } from "./states.js";

/** The account of one policy, from a plan's terms and a customer's answers. */

/** The instalment of each policy year. Only the first must be above 0. */
function premiumsOf({ premium }: PlanInput, { basis, premiumTerm }: CoverSetting): Decimal[] {
  const given = required("premium", premium, "A plan with an account");
  const list = Array.isArray(given) ? given : [given];
  const { places } = currencyOf(basis.terms);
  if (list.length === 0 || list.length > Math.max(1, premiumTerm))
    throw badInput("premium", `premium needs one entry for each year of premiums at most, and it has ${list.length}.`);
  for (const [year, each] of list.entries()) {
    const field = list === given ? `premium.${year}` : "premium";
    if (year === 0) requireAmount(field, each);
    else requireBetween(field, each, 0, MAX_AMOUNT);
    if (each.decimalPlaces() > places) throw badInput(field, `${field} may have ${places} decimal places at most.`);
  }
  return list;
}

/** A life's rating applies to the table of the cost of insurance as it does to the plan's mortality. */
function insuranceRates(
  input: PlanInput,
  { basis, firstLife }: CoverSetting,
  years: number,
  cache: ColumnCache,
): Account["rateOfDeath"] {
  const { age, cohort, table } = firstLife;
  const role = roleOfTransition({ role: INSURANCE_ROLE }, choicesOf(basis.terms, input), (own) => !!basis.tables[own]);
  const given = basis.terms.account?.insurance && basis.tables[role];
  if (!given) return (year) => table.q(age + year);
  const spec = ratedSpec(AUTOMATIC.spec(given, age, cohort), age, input, "");
  const { minAge, rates } = cache.remember(`rates ${spec.id}`, () => viewedRates(spec.content, spec.view));
  const lacking = age < minAge ? age : minAge + rates.length;
  if (lacking < age + years)
    throw notPriceable("age", `The table in the role "${role}" has no rate at age ${lacking}.`);
  return (year) => Decimal.min(ONE, rates[age + year - minAge] ?? ONE);
}

export function accountOf(input: PlanInput, terms: AccountTerms, setting: CoverSetting): Account {
  const { basis, firstLife, term, premiums: due, cache } = setting;
  const { frequency: stepsPerYear = 1 } = terms;
  const years = Math.min(term, yearsOfLife(firstLife));
  const coversOn = (event: string): AccountCovers => {
    const own = basis.terms.covers.filter(({ pays }) => pays === event);
    return {
      onTop: own.some(({ onTop }) => onTop),
      covers: own.map((cover) => ({ ...coverOf(cover, due.states, setting), rate: cover.rate })),
    };
  };
  const stepsApart = stepsPerYear / due.frequency;
  return {
    terms,
    stepsPerYear,
    years,
    death: coversOn("DEATH"),
    maturity: coversOn("SURVIVAL"),
    surrenderCharges: basis.terms.surrenderCharges,
    premiums: premiumsOf(input, setting),
    isPremiumDue: (step) => step < due.until * stepsPerYear && step % stepsApart === 0,
    rateOfDeath: insuranceRates(input, setting, years, cache),
  };
}

/** Stands among a policy's covers for all that its account pays. It pays nothing itself, and marks the term and the steps. */
export const accountCover = ({ stepsPerYear }: Account, { term, premiums }: CoverSetting): Cover => ({
  ...levelCover("account", { ...annuityDue(premiums.states, term, stepsPerYear), on: "DEATH" }, "TERM"),
  share: ZERO,
});

/** The first year's premiums. The net premium is the part that is allocated to the account. */
export function accountPremiums<N extends Real<N>>(
  { premiums, terms }: Account,
  frequency: number,
  numbers: Numbers<N>,
): Record<"instalment" | "grossPremium" | "netPremium", N> {
  const instalment = numbers.of(at(premiums, 0));
  const grossPremium = instalment.times(frequency);
  return { instalment, grossPremium, netPremium: grossPremium.times(ONE.minus(inYear(terms.premiumCharge, 0))) };
}
