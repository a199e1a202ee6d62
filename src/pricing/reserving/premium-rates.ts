import type { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Real } from "../../base/numbers.js";
import type { Part } from "../../policy/policy.js";
import { AT_ISSUE, atAnniversary } from "../../policy/standing.js";
import type { StreamValues } from "../../policy/stream-values.js";
import type { PolicyValues } from "../../policy/values.js";
import { grossRate, requireSomethingLeft } from "../equivalence.js";
import { Trace } from "../trace.js";
import type { Funding, LoadedPart, LoadedPolicy } from "./funding.js";
import { benefitsOf, netRates, PartCosts, type PartFuture, type PresentValues, premiumsOf, worthOf } from "./outgo.js";

/** The first premium of each of a part's periods: single or annual, for an amount of 1, and before any band or fee. */
export interface PartRates<N = Decimal> {
  funding: Funding;
  net: readonly N[];
  /** By equivalence, which is what reserves and surrender values rest on. */
  gross: readonly N[];
  /** What the customer pays: the gross rate, or a rate card's. */
  charged: readonly N[];
}

export const traceOf = ({ rider, perPolicy }: Pick<Part, "rider" | "perPolicy">, trace: Trace): Trace =>
  rider
    ? trace.about(`Rider ${rider.key}`)
    : perPolicy
      ? trace.about("Expenses for each policy, as α = E0 and β1 = E on an amount of 1")
      : trace;

function traceStreams<N extends Real<N>>(funding: Funding, { value }: PartFuture<N>, lines: Trace): void {
  const { periods, administration, afterPremiums, paying, costs } = funding;
  const { premiums, commissions } = at(periods, 0);
  lines.step("ä_P", "Premiums until any renewal, for a first premium of 1", value(premiums));
  lines.step("ΣP", "Sum of those premiums", costs.premiumSum);
  if (commissions)
    lines.step("C", "Commission by year on those premiums", value(commissions), "Σ v^t · probability · c_t · size / m");
  if (paying) lines.step("ä_level", "Level annuity while premiums are due", value(paying));
  lines.step("ä_costs", "Yearly annuity while the covers bear administration", value(administration));
  if (afterPremiums) lines.step("ä_after", "Yearly annuity after premiums have ended", value(afterPremiums));
}

/** The rates of a part whose premiums are not level, or bear further loadings. */
function ratesByPeriod<N extends Real<N>>(
  { covers, funding }: LoadedPart,
  first: PartFuture<N>,
  values: PolicyValues<N>,
  lines: Trace,
): PartRates<N> {
  const { numbers } = values;
  const futureAt = (year: number): PartFuture<N> => {
    if (year === 0) return first;
    const value: PartFuture<N>["value"] = (stream) => values.of(stream).at(atAnniversary(year, true));
    return { value, benefits: benefitsOf(covers, { numbers, presentValue: value }) };
  };
  if (lines.wanted) traceStreams(funding, first, lines);
  const step = (symbol: string, what: string, year: number, rate: N, formula: string): N =>
    year === 0
      ? lines.step(symbol, `${what} for an amount of 1`, rate, formula)
      : lines.step(`${symbol}_${year}`, `${what} on renewal after ${year} years`, rate);
  const renewals = funding.periods.length > 1 ? " − value of the renewal premiums" : "";
  const card = funding.cardRates?.map((rate) => numbers.of(rate));
  const outgo = `B + f·B_annuity + α + β1·ä_costs + β2·ä_level + β3·ä_after${renewals}`;
  const left = "(1 − γ)·ä_P − C − α1 − α2·ΣP";
  const formula = card ? `(${outgo} + R·card) / (${left})` : `(${outgo}) / (${left} − R)`;
  const gross = new PartCosts<N, Decimal>(funding, funding.costs, numbers).grossRates(
    futureAt,
    (own, kept, returned, year) =>
      step("GP", "Gross rate", year, own.div(requireSomethingLeft(kept, returned, !funding.paying)), formula),
    card?.[0],
  );
  for (const [period, rate] of (card ?? []).entries())
    step("card", "The rate card's rate", at(funding.periods, period).premiums.from, rate, "the card's cell / 1,000");
  const charged = card ?? gross;
  const net = netRates(premiumsOf(funding), futureAt, at(charged, 0), numbers, (rate, year) =>
    step("NP", "Net rate", year, rate, `(B + R·${card ? "card" : "GP"}${renewals}) / ä_P`),
  );
  return { funding, net, gross, charged };
}

/** The rates by equivalence, in the order of the policy's parts. `surrenders` are what each part pays to the policies that lapse. */
export function premiumRates<N extends Real<N>>(
  { loadings, premiumTerm, parts, premiums, administration }: LoadedPolicy,
  values: PolicyValues<N>,
  surrenders?: readonly StreamValues<N>[],
  trace = Trace.NONE,
): PartRates<N>[] {
  const { numbers } = values;
  const atIssue: PresentValues<N> = { numbers, presentValue: (stream) => values.atIssue(stream) };
  const paying =
    premiumTerm === 0
      ? null
      : trace.step("ä", "Annuity over the premium term", values.atIssue(premiums), "Σ v^t · probability / m");
  const inForce = loadings.administration.isZero()
    ? numbers.zero
    : trace.step("ä_cover", "Yearly annuity over the term", values.atIssue(administration));

  return parts.map((part, index) => {
    if (part.extraBonus)
      return { funding: part.funding, net: [numbers.zero], gross: [numbers.zero], charged: [numbers.zero] };
    const lines = traceOf(part, trace);
    const benefits = benefitsOf(part.covers, atIssue, lines);
    const onLapse = surrenders?.[index];
    if (onLapse)
      benefits.fixed = benefits.fixed.plus(
        lines.step(
          "B_lapse",
          "Surrender values of the policies that lapse, for an amount of 1",
          onLapse.at(AT_ISSUE),
          "Σ v^t · probability of a lapse · surrender value of the plan without lapses",
        ),
      );
    const { fixed, annuities, returned } = benefits;
    lines.step("B", "Benefits for an amount of 1", fixed);
    const { funding } = part;
    if (!funding.isPlain) return ratesByPeriod(part, { benefits, value: atIssue.presentValue }, values, lines);
    const outgo = fixed.plus(annuities.times(loadings.annuityPayment));
    const gross = grossRate({ net: paying ? outgo.div(paying) : outgo, paying, inForce, returned }, loadings, numbers);
    lines.step(
      "GP",
      "Gross rate for an amount of 1",
      gross,
      paying
        ? "(B + f·B_annuity + α + β1·ä_cover + β2·ä) / ((1 − γ)·ä − α1 − R)"
        : "(B + f·B_annuity + α + β1·ä_cover) / (1 − γ − α1 − R)",
    );
    const worth = worthOf(benefits, gross);
    const net = paying ? worth.div(paying) : worth;
    lines.step("NP", "Net rate for an amount of 1", net, paying ? "(B + R·GP) / ä" : "B + R·GP");
    return { funding, net: [net], gross: [gross], charged: [gross] };
  });
}
