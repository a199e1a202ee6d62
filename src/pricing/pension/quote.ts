import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Interest } from "../../actuarial/interest.js";
import { requireAmount, requireBetween, requireOneOf, requireUnused, requireWhole } from "../../base/checks.js";
import { Decimal, ONE } from "../../base/decimal.js";
import { DECIMALS, type Numbers, type Real, reference } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import type { Basis } from "../basis.js";
import { grossRate, requireFrequencyFits } from "../equivalence.js";
import { largestAmount } from "../largest-amount.js";
import { chooseLoadings, type Loadings, premiumMode } from "../loadings.js";
import { Trace } from "../trace.js";
import type { PensionInput, ProgrammeInput } from "./input.js";
import { checkProgramme, pensionValue } from "./programmes.js";
import { type PensionTerms, requirePensionLoadings } from "./terms.js";

export interface PensionRates<N = Decimal> {
  netRate: N;
  grossRate: N;
}

export interface PensionQuote<N = Decimal> extends PensionRates<N> {
  pension: Decimal;
  instalment: N;
}

export interface Accumulation {
  /** z − x */
  years: number;
  months: number;
  premiumTerm: number;
}

/** Section 3.6: what turns the value of an immediate pension into a single or annual premium. Interest alone counts. */
export function waitingCoefficient<N extends Real<N>>(
  interest: Interest,
  { years, months, premiumTerm }: Accumulation,
  numbers: Numbers<N>,
): N {
  const discount = numbers
    .of(interest.power(years))
    .times(months === 0 ? 1 : interest.discount(new Decimal(months).div(12)));
  return premiumTerm === 0 ? discount : discount.div(interest.certainInAdvance(premiumTerm));
}

export function pensionRates<N extends Real<N>>(
  value: N,
  interest: Interest,
  accumulation: Accumulation,
  loadings: Loadings,
  trace: Trace,
  numbers: Numbers<N>,
): PensionRates<N> {
  requireWhole("premiumTerm", accumulation.premiumTerm, 0, accumulation.years, "premiums end by startAge");
  const formula = accumulation.premiumTerm === 0 ? "v^(z − x + months/12)" : "v^(z − x + months/12) / ä_m";
  const waiting = trace.step("w", "Waiting coefficient", waitingCoefficient(interest, accumulation, numbers), formula);
  const net = trace.step("NP", "Net rate for a pension of 1", value.times(waiting), "PV · w");
  trace.step("f", "Loading", loadings.collection);
  return {
    netRate: net,
    grossRate: trace.step(
      "GP",
      "Gross rate for a pension of 1",
      grossRate({ net, paying: null, inForce: numbers.zero }, loadings, numbers),
      "NP / (1 − f)",
    ),
  };
}

export function pensionLoadings(input: ProgrammeInput, premiumTerm: number, basis: Basis<PensionTerms>): Loadings {
  const chosen = chooseLoadings(input.customLoadings, basis.loadings, premiumMode(premiumTerm));
  requirePensionLoadings(chosen, input.group, basis.terms);
  return chosen.values;
}

/** Section 7. */
function shortTermFactor(months: number, { shortTermFactors }: PensionTerms): Decimal {
  const row = shortTermFactors.find((each) => months >= 1 && months <= each.months);
  if (row) return row.factor;
  const longest = shortTermFactors.at(-1)?.months;
  throw badInput(
    "shortTermMonths",
    longest
      ? `shortTermMonths must be from 1 to ${longest}, not ${months}.`
      : "This product has no short-term coefficients.",
  );
}

/** Sections 6 and 7: what multiplies the annual or single premium. */
function paymentFactor(input: PensionInput, loadings: Loadings, terms: PensionTerms, trace: Trace): Decimal {
  const { frequency, shortTermMonths, instalmentFactor } = input;
  requireFrequencyFits(input.premiumTerm, frequency);
  if (frequency === 1) requireUnused("instalmentFactor", instalmentFactor, "A single or annual premium");
  if (input.premiumTerm === 0) {
    return shortTermMonths === undefined
      ? ONE
      : trace.step("K", "Short-term coefficient", shortTermFactor(shortTermMonths, terms));
  }
  requireUnused("shortTermMonths", shortTermMonths, "A contract with annual premiums");
  requireOneOf(
    "frequency",
    frequency,
    terms.instalmentFactors.map((row) => row.frequency),
  );
  const row = terms.instalmentFactors.find((each) => each.frequency === frequency);
  if (!row || frequency === 1) return ONE;
  if (instalmentFactor) {
    if (!input.group || loadings.collection.gte(terms.groupLoading.max)) {
      throw badInput(
        "instalmentFactor",
        `Only a group with a loading below ${terms.groupLoading.max} may have its own instalmentFactor.`,
      );
    }
    requireBetween("instalmentFactor", instalmentFactor, row.groupMinimum, row.factor);
  }
  return trace.step("K", "Instalment factor K_m", instalmentFactor ?? row.factor);
}

/** The rates, and the instalment of any pension at those rates. */
function priced<N extends Real<N>>(
  input: PensionInput,
  basis: Basis<PensionTerms>,
  cache: ColumnCache,
  trace: Trace,
  numbers: Numbers<N>,
): PensionRates<N> & { instalmentOf(pension: Decimal): N } {
  const { age, startAge, premiumTerm } = input;
  const { terms } = basis;
  checkProgramme(input, terms);
  const loadings = pensionLoadings(input, premiumTerm, basis);
  const value = pensionValue(input, { age, startAge }, basis, cache, trace, numbers);
  requireWhole("age", age, terms.minAge, terms.maxAge);
  if (startAge < age) throw badInput("startAge", `startAge must be at least age, ${age}, not ${startAge}.`);

  const rates = pensionRates(
    value,
    cache.interest(input.interest),
    { years: startAge - age, months: input.waitingMonths, premiumTerm },
    loadings,
    trace,
    numbers,
  );
  const factor = paymentFactor(input, loadings, terms, trace);
  if (!loadings.policyFee.isZero()) trace.step("fee", "Policy fee", loadings.policyFee);
  return {
    ...rates,
    instalmentOf: (pension) => numbers.money(rates.grossRate.times(pension).plus(loadings.policyFee).times(factor)),
  };
}

export function pensionPrice<N extends Real<N> = Decimal>(
  input: PensionInput,
  basis: Basis<PensionTerms>,
  cache: ColumnCache,
  trace: Trace,
  numbers: Numbers<N> = reference(),
): PensionQuote<N> {
  requireAmount("pension", input.pension);
  const { instalmentOf, ...rates } = priced(input, basis, cache, trace, numbers);
  const instalment = trace.step(
    "P",
    "Instalment",
    instalmentOf(input.pension),
    "(pension · GP + fee) · K, to the cent",
  );
  return { ...rates, pension: input.pension, instalment };
}

/** The largest pension that `budget` buys. */
export function affordablePension(
  input: PensionInput,
  budget: Decimal,
  basis: Basis<PensionTerms>,
  cache: ColumnCache,
): Decimal {
  return largestAmount(budget, priced(input, basis, cache, Trace.NONE, DECIMALS).instalmentOf);
}
