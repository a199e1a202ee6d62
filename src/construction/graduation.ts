import { z } from "zod";
import { MAX_AGE, requireBetween, requireWhole } from "../base/checks.js";
import { Decimal, ONE, sum, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { at, describeSpans, range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput, refuseProblems } from "../base/refusal.js";
import { BandedSystem } from "./banded.js";
import { type Fit, fitOf } from "./fit.js";

export const SCALES = ["RATES", "LOGARITHMS"] as const;

export const smoothingOptions = z.object({
  order: z.int().default(2),
  smoothing: decimal.optional(),
  scale: z.enum(SCALES).default("RATES"),
});

/** The schema of the input of `graduate`: the crude rates from `minAge` on, with their weights and the smoothing. */
export const graduationInput = smoothingOptions.extend({
  minAge: z.int(),
  rates: z.array(decimal),
  weights: z.array(decimal).optional(),
  exposures: z.array(decimal).optional(),
});
export type GraduationInput = z.output<typeof graduationInput>;

export interface Graduation {
  minAge: number;
  rates: Decimal[];
  smoothing: Decimal;
  fit: Fit;
  notices: Notice[];
}

export const OUT_OF_RANGE = "RATE_OUT_OF_RANGE";
/** The search for the smoothing runs over these powers of ten. */
const [LEAST_POWER, GREATEST_POWER] = [-8, 10];

/** The band of Kᵀ·K, where K takes differences of that order. */
function roughness(size: number, order: number): number[][] {
  let weights = [1];
  for (const _ of range(1, order)) weights = [...weights, 0].map((weight, index) => (weights[index - 1] ?? 0) - weight);
  const bands = range(0, size - 1).map((i) => range(0, Math.min(order, size - 1 - i)).map(() => 0));
  for (const row of range(0, size - order - 1)) {
    for (const a of range(0, order)) {
      const band = at(bands, row + a);
      for (const b of range(a, order)) band[b - a] = at(band, b - a) + at(weights, a) * at(weights, b);
    }
  }
  return bands;
}

interface Smoothed {
  smoothing: Decimal;
  values: Decimal[];
  /** The trace of the smoother: how many parameters the curve is worth. */
  parameters: Decimal;
  score: Decimal;
}

function smoother(
  observed: readonly Decimal[],
  weights: readonly Decimal[],
  order: number,
): (smoothing: Decimal) => Smoothed {
  const penalty = roughness(observed.length, order);
  const weighted = observed.map((value, index) => value.times(at(weights, index)));
  const count = weights.filter((weight) => !weight.isZero()).length;
  return (smoothing) => {
    const system = new BandedSystem(
      penalty.map((band, i) => band.map((value, k) => smoothing.times(value).plus(k === 0 ? at(weights, i) : ZERO))),
    );
    const values = system.solve(weighted);
    const parameters = sum(system.inverseDiagonal().map((value, index) => value.times(at(weights, index))));
    const residual = sum(
      values.map((value, index) => value.minus(at(observed, index)).pow(2).times(at(weights, index))),
    );
    return { smoothing, values, parameters, score: residual.div(parameters.minus(count).pow(2)) };
  };
}

interface Trial {
  power: number;
  best: Smoothed;
}

/** The least generalised cross-validation score, on a grid that is refined twice. */
function crossValidated(smooth: (smoothing: Decimal) => Smoothed): Trial {
  // Three digits are kept, so that the choice can be typed back.
  const trials = (powers: readonly number[]): Trial[] =>
    powers
      .filter((power) => power >= LEAST_POWER && power <= GREATEST_POWER)
      .map((power) => ({ power, best: smooth(new Decimal(10).pow(power.toFixed(2)).toSignificantDigits(3)) }));
  const least = (all: readonly Trial[]): Trial => all.reduce((a, b) => (b.best.score.lt(a.best.score) ? b : a));

  // The score can also sink towards no smoothing at all, which only copies the data. Any true dip is preferred.
  const coarse = trials(range(LEAST_POWER, GREATEST_POWER));
  const firstFall = coarse.findIndex(({ best }, index) => coarse[index + 1]?.best.score.lt(best.score));
  let found = least(coarse.slice(Math.max(0, firstFall)));
  for (const step of [0.2, 0.04]) found = least(trials(range(-4, 4).map((steps) => found.power + steps * step)));
  return found;
}

function check({ minAge, rates, weights, exposures, order, smoothing, scale }: GraduationInput): void {
  requireWhole("minAge", minAge, 0, MAX_AGE);
  requireWhole("order", order, 1, 4);
  if (smoothing) requireBetween("smoothing", smoothing, 0, 1e12);
  if (weights && weights.length !== rates.length)
    throw badInput("weights", `There are ${rates.length} rates but ${weights.length} weights.`);
  if (exposures && (exposures.length !== rates.length || exposures.some((exposure) => exposure.lt(ZERO))))
    throw badInput("exposures", "exposures needs one figure, 0 or more, for each rate.");
  const problems = (faultAt: (index: number) => string | false | undefined) =>
    rates.flatMap((_, index) =>
      faultAt(index) ? [{ message: `At age ${minAge + index}: ${faultAt(index)}.`, age: minAge + index }] : [],
    );
  const counts = (index: number): boolean => !weights?.[index]?.isZero();

  refuseProblems(
    "weights",
    problems((index) => weights?.[index]?.lt(ZERO) && "the weight is negative"),
  );
  // A crude rate can pass 1 where the exposure is tiny, but never 2.
  refuseProblems(
    "rates",
    problems(
      (index) => (at(rates, index).lt(ZERO) || at(rates, index).gt(2)) && `${at(rates, index)} is not a crude rate`,
    ),
  );
  if (scale === "LOGARITHMS") {
    refuseProblems(
      "rates",
      problems(
        (index) =>
          counts(index) &&
          at(rates, index).isZero() &&
          "a rate of 0 has no logarithm. Leave the age out, give it no weight, or graduate the RATES",
      ),
    );
  }
  const weighted = rates.filter((_, index) => counts(index)).length;
  if (weighted <= order)
    throw badInput(
      "rates",
      `Order ${order} needs at least ${order + 1} ages with a weight. From age ${minAge} there are ${weighted}.`,
    );
  if (smoothing?.isZero() && weighted < rates.length)
    throw badInput("smoothing", "Ages with no weight need a smoothing above 0 to fill them.");
  if (smoothing && !smoothing.isZero() && smoothing.lt("1e-20"))
    throw badInput("smoothing", "smoothing must be 0, or at least 1e-20.");
}

/**
 * Smooths crude rates by Whittaker-Henderson, as in section 9.2 of PASEM 2010. The smoothed rates q minimise Σ w (q −
 * crude)² + smoothing · Σ (Δ^order q)², where the weights w are scaled to sum to 1.
 *
 * @example
 * const input = parseInput(graduationInput, { minAge: 60, rates: ["0.01", "0.03", "0.02"], smoothing: "0.5" });
 * graduate(input).rates.map((q) => present(q, 4)).join(" "); // 0.0145 0.0210 0.0245
 */
export function graduate(input: GraduationInput): Graduation {
  check(input);
  const { minAge, rates: crude, order } = input;
  const given = input.weights ?? crude.map(() => ONE);
  const total = sum(given);
  const logarithms = input.scale === "LOGARITHMS";
  const smooth = smoother(
    logarithms ? crude.map((q) => (q.isZero() ? q : q.ln())) : crude,
    given.map((weight) => weight.div(total)),
    order,
  );

  const notices: Notice[] = [];
  const { best, power } = input.smoothing ? { best: smooth(input.smoothing), power: 0 } : crossValidated(smooth);
  if (power <= LEAST_POWER || power >= GREATEST_POWER) {
    notices.push({
      code: "SMOOTHING_AT_LIMIT",
      message: `Cross-validation found no minimum within its range, and stopped at ${best.smoothing}. Consider setting smoothing yourself.`,
    });
  }
  if (!input.smoothing && best.parameters.times(2).gt(crude.length)) {
    notices.push({
      code: "LITTLE_SMOOTHING",
      message: `Cross-validation chose a curve worth ${best.parameters.toFixed(1)} parameters for ${crude.length} ages, so it follows the noise. Set smoothing yourself or, on LOGARITHMS, weigh by deaths.`,
    });
  }
  const rates = logarithms ? best.values.map((value) => Decimal.min(value, 100).exp()) : best.values;
  const outside = rates.flatMap((q, index) => (q.lt(ZERO) || q.gt(ONE) ? [minAge + index] : []));
  if (outside.length > 0) {
    notices.push({
      code: OUT_OF_RANGE,
      message: `The graduated rate is outside [0, 1] at age ${describeSpans(outside)}, so it cannot be published. Narrow the ages, or graduate the LOGARITHMS.`,
    });
  }
  return {
    minAge,
    rates,
    smoothing: best.smoothing,
    fit: fitOf(minAge, crude, rates, given, input.exposures ?? input.weights, best.parameters),
    notices,
  };
}

/** A rough count of the decimal operations. */
export const graduationCost = (ages: number, { order, smoothing }: z.output<typeof smoothingOptions>): number =>
  ages * ((smoothing ? 1 : 37) * (Math.min(Math.abs(order), 4) + 2) ** 2 * 3 + 150);
