import { at } from "../../base/lists.js";
import type { Real } from "../../base/numbers.js";
import { traceOf } from "../reserving/premium-rates.js";
import type { Trace } from "../trace.js";
import { chosenCovers, type PlanInput } from "./input.js";
import type { PlanQuote } from "./premium.js";
import { hasStates, modelWith } from "./states.js";
import type { PlanTerms } from "./terms.js";

/**
 * A rider that brings a state changes the other covers: premiums stop in that state, or the policy ends there. Each
 * rider is shown at the difference that it makes, when it is added to the compulsory covers and the riders before it.
 * The totals stay as they are.
 */
export function withRiderDifferences<N extends Real<N>>(
  quote: PlanQuote<N>,
  input: PlanInput,
  terms: PlanTerms,
  price: (input: PlanInput) => PlanQuote<N>,
): PlanQuote<N> {
  if (quote.parts.length === 1 || !hasStates(terms)) return quote;
  const statesWith = (riders: PlanInput["riders"]): number =>
    modelWith(
      terms,
      chosenCovers(terms, (key) => !!riders?.[key]),
    ).keys.length;
  if (statesWith(undefined) === statesWith(input.riders)) return quote;

  const riders = quote.parts.flatMap(({ rider, amount }) => (rider ? [[rider.key, amount] as const] : []));
  const quotes = [
    ...riders.map((_, count) => price({ ...input, riders: Object.fromEntries(riders.slice(0, count)) })),
    quote,
  ];
  const parts = quote.parts.map((part, index) => {
    if (index === 0) return at(at(quotes, 0).parts, 0);
    const [before, after] = [at(quotes, index - 1), at(quotes, index)];
    return {
      ...part,
      netPremium: after.netPremium.minus(before.netPremium),
      grossPremium: after.grossPremium.minus(before.grossPremium),
      instalment: after.instalment.minus(after.tax).minus(before.instalment.minus(before.tax)),
    };
  });
  return { ...quote, parts };
}

/** `together` has every part as it is priced with all the chosen riders' states. */
export function traceRiderDifferences(together: PlanQuote, shown: PlanQuote, trace: Trace): void {
  if (shown.parts.every(({ instalment }, index) => instalment.eq(at(together.parts, index).instalment))) return;
  for (const part of shown.parts)
    traceOf(part, trace).step(
      "P_shown",
      part.rider ? "The difference that the rider makes to the instalment" : "The instalment without any rider",
      part.instalment,
      part.rider ? "Σ P with the rider − Σ P without it" : null,
    );
}
