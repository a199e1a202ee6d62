import type { Decimal } from "../../base/decimal.js";
import type { Real } from "../../base/numbers.js";
import type { Part } from "../../policy/policy.js";
import { AT_ISSUE } from "../../policy/standing.js";
import type { StreamValues } from "../../policy/stream-values.js";
import type { PolicyValues } from "../../policy/values.js";
import { grossRate } from "../equivalence.js";
import { Trace } from "../trace.js";
import { benefitsOf, type LoadedPolicy, type PresentValues, worthOf } from "./outgo.js";

/** Single or annual, for an amount of 1, before any band or fee. */
export interface PartRates<N = Decimal> {
  net: N;
  gross: N;
}

export const traceOf = ({ rider }: Pick<Part, "rider">, trace: Trace): Trace =>
  rider ? trace.about(`Rider ${rider.key}`) : trace;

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
    const outgo = lines.step("B", "Benefits for an amount of 1", fixed).plus(annuities.times(loadings.annuityPayment));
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
    return {
      gross,
      net: lines.step(
        "NP",
        "Net rate for an amount of 1",
        paying ? worth.div(paying) : worth,
        paying ? "(B + R·GP) / ä" : "B + R·GP",
      ),
    };
  });
}
