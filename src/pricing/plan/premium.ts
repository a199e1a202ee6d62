import { curveNotice } from "../../actuarial/discount.js";
import { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import type { Valuer } from "../../policy/values.js";
import { traceLoadings } from "../equivalence.js";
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
}

/** What of a policy decides its price once its rates are known. */
export interface Rated<N> extends Pick<PlanPolicy, "loadings" | "frequency" | "frequencyFactor"> {
  age: number;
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
  instalment: N;
}

export function priceAt<N extends Real<N>>(
  rated: Rated<N>,
  parts: readonly PlanPart[],
  terms: PlanTerms,
  numbers: Numbers<N>,
  trace = Trace.NONE,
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
    instalment: policyFee,
  };
  for (const [index, { rider, amount }] of parts.entries()) {
    const lines = traceOf({ rider }, trace);
    const { net, gross } = at(rated.rates, index);
    const band = bandFactor(terms, amount);
    const grossPremium = band ? gross.times(amount).times(lines.step("b", "Band factor", band)) : gross.times(amount);
    lines.step("G", "Gross premium", grossPremium, band ? "amount · GP · b" : "amount · GP");
    const instalment = lines.step(
      "P",
      "Its instalment",
      split(grossPremium),
      frequencyFactor ? "G · k, rounded" : "G / m, rounded",
    );
    const netPremium = net.times(amount);
    quote.parts.push({ rider, amount, netPremium, grossPremium, instalment });
    quote.netPremium = quote.netPremium.plus(netPremium);
    quote.grossPremium = quote.grossPremium.plus(grossPremium);
    quote.instalment = quote.instalment.plus(instalment);
  }
  if (!loadings.policyFee.isZero()) trace.step("fee", "Policy fee's share", policyFee, "split like the premium");
  trace.step("Σ P", "Instalment", quote.instalment);
  return quote;
}
