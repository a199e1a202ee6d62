import type { ColumnCache } from "../../actuarial/column-cache.js";
import { required } from "../../base/checks.js";
import { Decimal, ONE, ZERO } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { DECIMALS, type Numbers, type Real } from "../../base/numbers.js";
import type { Pair } from "../../base/pair.js";
import { PAIRS } from "../../base/pairs.js";
import { decimalValuer, valuerIn } from "../../policy/values.js";
import type { Basis } from "../basis.js";
import type { Account } from "../savings/account.js";
import { accountPath } from "../savings/account-path.js";
import { Trace } from "../trace.js";
import { phrase } from "../wording/phrase.js";
import { accountPremiums } from "./account.js";
import { type LifeAnswers, type PlanInput, roleOfLife } from "./input.js";
import { partsOf, requireAmounts } from "./parts.js";
import { policyOf } from "./policy.js";
import { type PlanQuote, priceAt, type Rated, ratedOf } from "./premium.js";
import { traceRiderDifferences, withRiderDifferences } from "./rider-differences.js";
import { hasStates } from "./states.js";
import { hasAmount, hasBonuses, type PlanTerms } from "./terms.js";

/** All of an input that its rates depend on: everything but the amounts. */
function ratesKey(input: PlanInput, terms: PlanTerms): string {
  const life = (own: LifeAnswers | undefined): string =>
    own
      ? `${roleOfLife(terms, own)}/${own.age} ${own.birthDate} ${own.mortalityFactor} ${own.flatExtra} ${own.flatExtraYears}`
      : "";
  const riders = partsOf(input, terms).map(({ rider }) => rider?.key);
  return `${input.startDate} ${input.term} ${input.premiumTerm} ${input.frequency} ${riders} ${life(input)}\n${life(input.second)}`;
}

function keptRates<N extends Real<N>>(
  input: PlanInput,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
  numbers: Numbers<N>,
  trace = Trace.NONE,
): Rated<N> {
  const make = (): Rated<N> => ratedOf(policyOf(input, basis, cache), valuerIn(numbers, cache), trace);
  return trace.wanted ? make() : cache.keepRates(basis, `${numbers.name} ${ratesKey(input, basis.terms)}`, make);
}

/** `ratesFor` gives the rates of this input, and of the same input with fewer riders. */
function pricedOn<N extends Real<N>>(
  input: PlanInput,
  terms: PlanTerms,
  numbers: Numbers<N>,
  ratesFor: (input: PlanInput) => Rated<N>,
  trace = Trace.NONE,
): PlanQuote<N> {
  const [rated, parts] = [ratesFor(input), partsOf(input, terms)];
  requireAmounts(parts, terms);
  const quote = priceAt(rated, parts, terms, numbers, trace);
  return withRiderDifferences(quote, input, terms, (own) =>
    priceAt(ratesFor(own), partsOf(own, terms), terms, numbers),
  );
}

/** Throws UNSETTLED where one of a figure's 20 digits is in doubt. */
function inDecimals(quote: PlanQuote<Pair>): PlanQuote {
  const decimal = (value: Pair): Decimal => new Decimal(PAIRS.text(value));
  const figures = (price: Pick<PlanQuote<Pair>, "netPremium" | "grossPremium" | "instalment">) => ({
    netPremium: decimal(price.netPremium),
    grossPremium: decimal(price.grossPremium),
    instalment: decimal(price.instalment),
  });
  const parts = quote.parts.map((part) => ({ ...part, ...figures(part) }));
  return { age: quote.age, parts, policyFee: decimal(quote.policyFee), tax: decimal(quote.tax), ...figures(quote) };
}

/** A chain has too many steps for decimals, so they are used only where pairs of doubles leave a digit in doubt. */
function chainPrice(input: PlanInput, basis: Basis<PlanTerms>, cache: ColumnCache, trace: Trace): PlanQuote {
  const { terms } = basis;
  const priceIn = <N extends Real<N>>(numbers: Numbers<N>): PlanQuote<N> =>
    pricedOn(input, terms, numbers, (own) => keptRates(own, basis, cache, numbers));
  const quote = cache.settled(
    () => inDecimals(priceIn(PAIRS)),
    () => priceIn(DECIMALS),
  );
  if (trace.wanted) {
    const rated = ratedOf(policyOf(input, basis, cache), decimalValuer(cache), trace);
    traceRiderDifferences(priceAt(rated, partsOf(input, terms), terms, DECIMALS, trace), quote, trace);
  }
  return quote;
}

function runningOutNotices(account: Account, amount: Decimal, interest: Decimal): Notice[] {
  const { steps, lapses } = accountPath(account, amount, [interest]);
  const year = Math.floor(steps.length / account.stepsPerYear) + 1;
  const message = `At a return of ${interest.times(100)}% a year, the account cannot pay its charges in policy year ${year}, and the policy then lapses with all its covers. A higher premium or a lower amount makes it last longer.`;
  return lapses ? [{ code: "ACCOUNT_RUNS_OUT", message }] : [];
}

/** The customer chooses an account's premium, so there is only the policy to check. */
function accountPrice<N extends Real<N>>(
  input: PlanInput,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
  numbers: Numbers<N>,
  trace = Trace.NONE,
): PlanQuote<N> {
  const { account, lives, frequency, parts, interest = ZERO } = policyOf(input, basis, cache);
  if (hasAmount(basis.terms)) requireAmounts(parts, basis.terms);
  const premiums = accountPremiums(required("account", account, "A unit-linked plan"), frequency, numbers);
  const [{ age, standard }, { amount }] = [at(lives, 0), at(parts, 0)];
  trace.step("x", "Age at entry", new Decimal(age));
  trace.pass(standard.notices);
  if (trace.wanted && account) trace.pass(runningOutNotices(account, amount, interest));
  trace.step("P", "Instalment, as the customer chose it", premiums.instalment);
  trace.step("G", "Premiums of the first year", premiums.grossPremium, "P · m");
  trace.step("NP", "Part of them that is allocated to the account", premiums.netPremium, "G · (1 − premium charge)");
  return {
    age,
    parts: [{ rider: null, amount, ...premiums }],
    policyFee: numbers.zero,
    tax: numbers.zero,
    ...premiums,
  };
}

const COMMISSION_NOT_ZILLMERISED: Notice = {
  code: "COMMISSION_NOT_ZILLMERISED",
  message:
    "The first year's rate in commissionByYear is above the second year's. The excess is no initial cost, so zillmerRate and spreadYears do not apply to it, and it lowers the early surrender values in full. Write the excess as the loading `commission`.",
};

/** Commission by year is no initial cost, so the rules that limit or spread the initial costs do not reach it. */
function hasUnspreadCommission({ terms, loadings }: Basis<PlanTerms>): boolean {
  const [first, second] = loadings?.instalment.commissionByYear ?? [];
  return !!(terms.zillmerRate || terms.surrender?.spreadYears) && !!second && !!first?.gt(second);
}

export function planPrice(input: PlanInput, basis: Basis<PlanTerms>, cache: ColumnCache, trace: Trace): PlanQuote {
  const { terms } = basis;
  if (terms.account) return accountPrice(input, basis, cache, DECIMALS, trace);
  const quote = hasStates(terms)
    ? chainPrice(input, basis, cache, trace)
    : pricedOn(input, terms, DECIMALS, (own) => keptRates(own, basis, cache, DECIMALS, trace), trace);
  const paysOnce = (): boolean =>
    !hasBonuses(terms) &&
    terms.covers.every(
      ({ optional, pays, pattern, share }) => optional || (pays !== "ANNUITY" && pattern === "LEVEL" && share.lte(ONE)),
    );
  if (
    trace.wanted &&
    input.premiumTerm === 0 &&
    at(quote.parts, 0).instalment.gt(at(quote.parts, 0).amount) &&
    paysOnce()
  )
    trace.notice("PREMIUM_ABOVE_SUM_INSURED", phrase("The single premium is above the sum insured."));
  // The notice is about the basis, so it is passed on: a tariff and a dry run keep only such notices.
  if (input.premiumTerm !== 0 && hasUnspreadCommission(basis)) trace.pass([COMMISSION_NOT_ZILLMERISED]);
  if (basis.lapsesUnpaid)
    trace.notice(
      "EARLIER_ENGINE",
      "The price is that of an earlier engine, which paid nothing to the policies that lapse. A new quote may differ.",
    );
  return quote;
}

export const planPriceInPairs = (input: PlanInput, basis: Basis<PlanTerms>, cache: ColumnCache): PlanQuote<Pair> =>
  basis.terms.account
    ? accountPrice(input, basis, cache, PAIRS)
    : pricedOn(input, basis.terms, PAIRS, (own) => ratedOf(policyOf(own, basis, cache), valuerIn(PAIRS, cache)));
