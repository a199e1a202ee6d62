import { curveNotice } from "../../actuarial/discount.js";
import { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import type { Valuer } from "../../policy/values.js";
import { traceLoadings } from "../equivalence.js";
import { rateIn } from "../reserving/funding.js";
import { type PartRates, premiumRates, traceOf } from "../reserving/premium-rates.js";
import { surrendersOf } from "../reserving/surrender-values.js";
import { Trace } from "../trace.js";
import { currencyOf } from "./currency.js";
import type { PlanPart } from "./parts.js";
import type { PlanPolicy } from "./policy.js";
import { CURVE_ROLE, type PlanTerms } from "./terms.js";

function traceBasis({ basis, lives, loadings, premiumTerm, chain }: PlanPolicy, trace: Trace): void {
  for (const [index, { age, standard }] of lives.entries()) {
    trace.step(index === 0 ? "x" : "y", index === 0 ? "Age at entry" : "Second life's age at entry", new Decimal(age));
    trace.pass(standard.notices);
  }
  trace.step("i", "Interest", basis.terms.interest);
  if (chain)
    trace.step("steps", "Steps a year, in each of which the life moves once at most", new Decimal(chain.stepsPerYear));
  const curve = basis.tables[CURVE_ROLE];
  if (curve) trace.pass([curveNotice(curve.content.cells.length, basis.terms.curveRule)]);
  traceLoadings(loadings, premiumTerm === 0, trace);
  if (!loadings.annuityPayment.isZero()) trace.step("f", "Annuity payment loading", loadings.annuityPayment);
  trace.step("g", "Yearly growth of the premium", basis.terms.premiumGrowth);
}

/** What of a policy decides its price once its rates are known. */
export interface Rated<N> extends Pick<PlanPolicy, "loadings" | "frequency" | "frequencyFactor"> {
  age: number;
  /** For each amount that is bought, and then for the expenses for each policy if there are any. */
  rates: PartRates<N>[];
}

export function ratedOf<N extends Real<N>>(policy: PlanPolicy, valuer: Valuer<N>, trace = Trace.NONE): Rated<N> {
  const { loadings, frequency, frequencyFactor, lives } = policy;
  if (trace.wanted) traceBasis(policy, trace);
  const values = valuer(policy);
  const rates = premiumRates(policy, values, surrendersOf(policy, valuer, values), trace);
  return { loadings, frequency, frequencyFactor, age: at(lives, 0).age, rates };
}

export function bandFactor({ bands }: PlanTerms, amount: Decimal): Decimal | undefined {
  let band: PlanTerms["bands"][number] | undefined;
  for (const each of bands) if (each.from.lte(amount) && !band?.from.gt(each.from)) band = each;
  return band?.factor;
}

export interface PartPrice<N = Decimal> extends PlanPart {
  netPremium: N;
  grossPremium: N;
  instalment: N;
}

export interface PlanQuote<N = Decimal> {
  age: number;
  parts: PartPrice<N>[];
  netPremium: N;
  grossPremium: N;
  policyFee: N;
  tax: N;
  /** With the tax. */
  instalment: N;
}

/** The price in a policy year in which a premium is due, counted from 0. */
export function priceAt<N extends Real<N>>(
  rated: Rated<N>,
  parts: readonly PlanPart[],
  terms: PlanTerms,
  numbers: Numbers<N>,
  trace = Trace.NONE,
  year = 0,
): PlanQuote<N> {
  const { loadings, frequency, frequencyFactor, age } = rated;
  const { places } = currencyOf(terms);
  const split = (annual: N): N =>
    numbers.money(frequencyFactor ? annual.times(frequencyFactor) : annual.div(frequency), places);
  if (frequencyFactor) trace.step("k", "Frequency factor", frequencyFactor);

  const fee = numbers.one.times(loadings.policyFee);
  const policyFee = loadings.policyFee.isZero() ? fee : split(fee);
  const quote: PlanQuote<N> = {
    age,
    parts: [],
    netPremium: numbers.zero,
    grossPremium: fee,
    policyFee,
    tax: numbers.zero,
    instalment: policyFee,
  };
  for (const [index, { rider, amount }] of parts.entries()) {
    const lines = traceOf({ rider }, trace);
    const [own, perPolicy] = [at(rated.rates, index), rider ? undefined : rated.rates[parts.length]];
    const inMoney = (kind: "net" | "charged"): N => {
      const premium = rateIn(own.funding, own[kind], year, numbers).times(amount);
      return perPolicy ? premium.plus(rateIn(perPolicy.funding, perPolicy[kind], year, numbers)) : premium;
    };
    const band = bandFactor(terms, amount);
    const grossPremium = band ? inMoney("charged").times(lines.step("b", "Band factor", band)) : inMoney("charged");
    const formula = own.funding.cardRates
      ? "amount · card"
      : perPolicy
        ? "(amount · GP + GP of the expenses for each policy)"
        : "amount · GP";
    lines.step("G", "Gross premium", grossPremium, band ? `${formula} · b` : formula);
    const instalment = lines.step(
      "P",
      "Its instalment",
      split(grossPremium),
      frequencyFactor ? "G · k, rounded" : "G / m, rounded",
    );
    const netPremium = inMoney("net");
    quote.parts.push({ rider, amount, netPremium, grossPremium, instalment });
    quote.netPremium = quote.netPremium.plus(netPremium);
    quote.grossPremium = quote.grossPremium.plus(grossPremium);
    quote.instalment = quote.instalment.plus(instalment);
  }
  if (!loadings.policyFee.isZero()) trace.step("fee", "Policy fee's share", policyFee, "split like the premium");
  trace.step("Σ P", terms.premiumTax ? "Instalment before tax" : "Instalment", quote.instalment);
  if (!terms.premiumTax) return quote;
  trace.step("τ", "Rate of premium tax", terms.premiumTax);
  quote.tax = trace.step(
    "tax",
    "Premium tax",
    numbers.money(quote.instalment.times(terms.premiumTax), places),
    "Σ P · τ, rounded",
  );
  quote.instalment = trace.step("Σ P + tax", "Instalment", quote.instalment.plus(quote.tax));
  return quote;
}
