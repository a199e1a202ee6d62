import { requireWhole } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { inverseLogit, logit } from "../../base/portable-math.js";
import { badInput, notPriceable } from "../../base/refusal.js";
import { logisticRate } from "../logistic-tail.js";
import { forceOfProbability, LINKS, probabilityOfForce } from "./links.js";
import { dot, mean } from "./parameters.js";
import { asRate, type ProjectedModel, ratesIn } from "./rates.js";

/** A table with a tail closes at this age, with a rate of 1. */
export const CLOSING_AGE = 120;
const MIN_FIT_AGES = 5;
/** The years of age over which a fitted tail passes from the last fitted rate to its own line. */
const BLEND_AGES = 5;

/** The probabilities of death above the fitted ages: the same in every year, or Kannisto's curve through `ages`. */
export type ForecastTail = { rates: Decimal[] } | { ages: number[]; slope: number };

/** Kannisto's logistic curve makes the logit of the force of mortality a straight line in age. */
function logitOfForce(model: ProjectedModel, rates: readonly number[], age: number, year: number): number {
  const { link, fromAge } = model.settings;
  const force = forceOfProbability(LINKS[link].probability(at(rates, age - fromAge)));
  if (force >= 1)
    throw notPriceable(
      "tail",
      `At age ${age} in ${year} the force of mortality is 1 or more, which is above any fitted tail. Lower toAge, so that the tail starts earlier.`,
    );
  return logit(force);
}

/** By least squares, on the fitted rates of the last year of experience. */
function kannistoSlope(model: ProjectedModel, fit: { fromAge: number; toAge: number }): number {
  const { fromAge, toAge, toYear } = model.settings;
  if (fit.fromAge < fromAge || fit.toAge > toAge || fit.toAge - fit.fromAge + 1 < MIN_FIT_AGES)
    throw badInput(
      "tail.fit",
      `A tail is fitted to at least ${MIN_FIT_AGES} of the model's ages, which are ${fromAge} to ${toAge}, and not to ${fit.fromAge} to ${fit.toAge}.`,
    );
  const rates = ratesIn({ ...model, jumpOffRatios: null }, toYear);
  const ages = range(fit.fromAge, fit.toAge);
  const centredAges = ages.map((age) => age - mean(ages));
  const logits = ages.map((age) => logitOfForce(model, rates, age, toYear));
  const slope = dot(centredAges, logits) / dot(centredAges, centredAges);
  if (slope <= 0)
    throw notPriceable("tail.fit", `Mortality does not rise from age ${fit.fromAge} to ${fit.toAge}. Fit other ages.`);
  return slope;
}

const tailAges = ({ settings }: ProjectedModel): number[] => range(settings.toAge + 1, CLOSING_AGE - 1);

export function forecastTailOf(model: ProjectedModel): ForecastTail | null {
  const { tail, toAge } = model.settings;
  if (!tail) return null;
  const { parameters, fit } = tail;
  requireWhole("toAge", toAge, 0, CLOSING_AGE - 2, `a tail runs from the next age to ${CLOSING_AGE - 1}`);
  if (fit && !parameters) return { ages: range(fit.fromAge, fit.toAge), slope: kannistoSlope(model, fit) };
  if (fit || !parameters) throw badInput("tail", "A tail takes exactly one of parameters and fit.");
  return { rates: tailAges(model).map((age) => asRate(logisticRate(parameters, age).toNumber())) };
}

/**
 * Each year's line is fitted to all of the tail's fitting ages, so the tail shares their mean trend and stress. The gap
 * between the line and the last fitted rate closes gradually, so the tail has no step, and it never falls below that
 * rate. All years have one slope. With a slope for each year, lighter mortality would give a steeper curve, and so heavier
 * mortality at the highest ages.
 */
export function tailIn(model: ProjectedModel, tail: ForecastTail, rates: readonly number[], year: number): Decimal[] {
  if ("rates" in tail) return tail.rates;
  const { toAge } = model.settings;
  const [level, meanAge] = [mean(tail.ages.map((age) => logitOfForce(model, rates, age, year))), mean(tail.ages)];
  const line = (age: number): number => level + tail.slope * (age - meanAge);
  const start = logitOfForce(model, rates, toAge, year);
  return tailAges(model).map((age) => {
    const gap = (start - line(toAge)) * Math.max(0, 1 - (age - toAge) / BLEND_AGES);
    return asRate(probabilityOfForce(inverseLogit(Math.max(start, line(age) + gap))));
  });
}
