import type { ColumnCache } from "../../actuarial/column-cache.js";
import { MAX_AGE, required, requireOneOf, requireUnused, requireWhole } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { badInput, notPriceable } from "../../base/refusal.js";
import { endOf, type Part } from "../../policy/policy.js";
import { annuityDue, type Cover, returnsPremiums, type Stream } from "../../policy/stream.js";
import type { Basis } from "../basis.js";
import { requireFrequencyFits } from "../equivalence.js";
import { chooseLoadings, premiumMode } from "../loadings.js";
import { fundedParts, type LoadedPart, type LoadedPolicy, type PremiumRules } from "../reserving/funding.js";
import type { Account } from "../savings/account.js";
import type { DividendTerms, DividendUse } from "../savings/terms.js";
import { accountCover, accountOf } from "./account.js";
import { extraBonusPart, withBonuses } from "./bonus-covers.js";
import { coverOf } from "./covers.js";
import { choicesOf, chosenCovers, type PlanInput } from "./input.js";
import { pricedLapses } from "./lapses.js";
import { type PlanLife, planLife, yearsLeft } from "./lives.js";
import { amountField, type PlanPart, partsOf } from "./parts.js";
import { cardRate, rateCardOf } from "./rate-card.js";
import { stateModelOf } from "./state-model.js";
import { longestTerm, planDiscount } from "./tables.js";
import {
  frequenciesOf,
  hasTerm,
  needsSecond,
  offersAdditions,
  type PlanCover,
  type PlanTerms,
  takesSinglePremiumOnly,
} from "./terms.js";

/** A plan and a customer's answers become a policy. */

export interface PlanPolicy extends LoadedPolicy {
  basis: Basis<PlanTerms>;
  lives: readonly PlanLife[];
  parts: readonly (LoadedPart & PlanPart)[];
  frequencyFactor: Decimal | undefined;
  /** Where this is set, it says what the policy pays, and `parts` has no cover that pays anything. */
  account: Account | undefined;
  dividends: { terms: DividendTerms; use: DividendUse } | undefined;
}

function termOf({ term }: PlanInput, terms: PlanTerms, lives: readonly PlanLife[]): number {
  if (!hasTerm(terms)) {
    requireUnused("term", term, "A plan for life");
    return Number.POSITIVE_INFINITY;
  }
  let longest = MAX_AGE;
  for (const life of lives) longest = Math.min(longest, longestTerm(terms, life.age, yearsLeft(life)));
  const [own, shortest] = [required("term", term, "This plan"), terms.minTerm ?? 1];
  if (longest < shortest)
    throw badInput("age", `At this age the tables do not reach to the end of the shortest term, ${shortest} years.`);
  requireWhole("term", own, shortest, longest);
  return own;
}

/** The premium term, the instalments a year, and the factor that stands in for the instalments if the plan has one. */
function premiumTermsOf(
  input: PlanInput,
  terms: PlanTerms,
  term: number,
  lives: readonly PlanLife[],
): Pick<PlanPolicy, "premiumTerm" | "frequency" | "frequencyFactor"> {
  const { premiumTerm = term, frequency = 1 } = input;
  if (input.premiumTerm !== undefined)
    requireWhole(
      "premiumTerm",
      premiumTerm,
      0,
      takesSinglePremiumOnly(terms) ? 0 : Math.min(term, Math.max(...lives.map(yearsLeft))),
    );
  requireFrequencyFits(premiumTerm, frequency);
  const offered = frequenciesOf(terms);
  const row = premiumTerm === 0 ? undefined : offered.find((each) => each.frequency === frequency);
  if (premiumTerm > 0 && !row)
    requireOneOf(
      "frequency",
      frequency,
      offered.map((each) => each.frequency),
    );
  return { premiumTerm, frequency, frequencyFactor: row?.factor };
}

/** A rate card and a renewable premium both stand for premiums over the whole term, and a card for a standard life. */
function premiumRulesOf(
  input: PlanInput,
  basis: Basis<PlanTerms>,
  age: number,
  term: number,
  premiumTerm: number,
): PremiumRules {
  const { terms } = basis;
  const { premiumGrowth, renewalYears } = terms;
  const card = rateCardOf(basis, choicesOf(terms, input));
  if ((card || renewalYears) && premiumTerm !== term && !takesSinglePremiumOnly(terms))
    throw badInput(
      "premiumTerm",
      `A plan with ${card ? "a rate card" : "renewalYears"} takes premiums for its whole term. Leave premiumTerm out.`,
    );
  for (const rating of card ? (["mortalityFactor", "flatExtra"] as const) : [])
    requireUnused(rating, input[rating], "A plan with a rate card, whose rates are for standard lives,");
  return {
    growth: premiumGrowth,
    renewalYears,
    cardRate: card && ((from, years) => cardRate(card, age + from, renewalYears ? years : term, from > 0)),
  };
}

function requireSomeCover(part: Part): void {
  if (part.covers.some((cover) => cover.until > 0 && !returnsPremiums(cover))) return;
  const what = part.rider ? `The rider "${part.rider.key}"` : "Every compulsory cover";
  throw notPriceable(part.rider ? amountField(part) : "age", `${what} has reached its endAge before it would begin.`);
}

function dividendsOf({ dividendUse: use = "CASH" }: PlanInput, terms: PlanTerms): PlanPolicy["dividends"] {
  if (use === "ADDITIONS" && !offersAdditions(terms)) requireOneOf("dividendUse", use, ["CASH", "ACCUMULATE"]);
  return terms.dividend && { terms: terms.dividend, use };
}

/** The input has been completed. Its amounts are not looked at, as no rate depends on them. */
export function policyOf(input: PlanInput, basis: Basis<PlanTerms>, cache: ColumnCache): PlanPolicy {
  const { terms } = basis;
  const startDate = required("startDate", input.startDate, "A plan");
  const covers = chosenCovers(terms, (key) => !!input.riders?.[key]);
  const lives = [planLife(input, "", startDate, basis, cache)];
  if (needsSecond(terms, covers))
    lives.push(planLife(required("second", input.second, "A plan on two lives"), "second.", startDate, basis, cache));
  else requireUnused("second", input.second, "A plan on one life");

  const term = termOf(input, terms, lives);
  const { premiumTerm, frequency, frequencyFactor } = premiumTermsOf(input, terms, term, lives);
  const { states, chain, paying, inForce, statesOf } = stateModelOf(input, covers, lives, basis, cache);
  const due: Stream = annuityDue(paying, Math.max(1, premiumTerm), frequencyFactor ? 1 : frequency);
  if (frequencyFactor) due.withPremiums = true;
  const firstLife = at(lives, 0);
  const setting = { basis, firstLife, term, premiumTerm, premiums: due, cache };
  const account = terms.account && accountOf(input, terms.account, setting);
  const streamOf = (cover: PlanCover): Cover => coverOf(cover, statesOf(cover), setting);
  const compulsory = account
    ? [accountCover(account, setting)]
    : withBonuses(covers.filter(({ optional }) => !optional).map(streamOf), terms);
  const parts = partsOf(input, terms).map(({ rider, amount }) => ({
    rider,
    amount,
    covers: rider ? [streamOf(rider)] : compulsory,
  }));
  for (const part of parts) requireSomeCover(part);
  const end = endOf({ parts });
  const policy: PlanPolicy = {
    basis,
    lives,
    states,
    chain,
    lapses: undefined,
    discount: planDiscount(basis, cache),
    interest: terms.interest,
    term,
    premiumTerm: Math.min(premiumTerm, end),
    frequency,
    frequencyFactor,
    account,
    dividends: dividendsOf(input, terms),
    premiums: end < due.until ? { ...due, until: end } : due,
    administration: annuityDue(inForce, Math.min(term, end), 1),
    parts: [],
    surrenderCharges: terms.surrenderCharges,
    surrendersAnyCover: false,
    surrender: terms.surrender,
    zillmerRate: terms.zillmerRate,
    loadings: chooseLoadings(undefined, basis.loadings, premiumMode(premiumTerm)).values,
  };
  policy.parts = fundedParts(parts, policy, premiumRulesOf(input, basis, firstLife.age, term, premiumTerm));
  if (input.takesExtraBonus) policy.parts = [...policy.parts, extraBonusPart(at(policy.parts, 0), terms)];
  policy.lapses = pricedLapses(policy, basis, cache);
  return policy;
}
