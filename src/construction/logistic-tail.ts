import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { z } from "zod";
import { MAX_AGE, requireBetween, requireWhole } from "../base/checks.js";
import { Decimal, ONE, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { at, range } from "../base/lists.js";
import { badInput, notPriceable } from "../base/refusal.js";
import type { RateAt } from "./blend.js";

export const logisticSchema = z.strictObject({ alpha: decimal, beta: decimal, b: decimal, c: decimal });
export type Logistic = z.output<typeof logisticSchema>;

/** q = 1 − exp(−(β·e^(bx) / (1 + α·e^(bx)) + c)). The paper prints c outside the inner bracket. */
export function logisticRate({ alpha, beta, b, c }: Logistic, age: number): Decimal {
  requireBetween("parameters.b", b, -5, 5);
  const growth = b.times(age).exp();
  const force = beta
    .times(growth)
    .div(ONE.plus(alpha.times(growth)))
    .plus(c);
  if (!force.isFinite() || force.lt(ZERO))
    throw badInput(
      "tail",
      `The logistic curve gives no probability at age ${age}. End the tail earlier, or use other parameters.`,
    );
  return ONE.minus(Decimal.min(force, 100).neg().exp());
}

export interface Residual {
  age: number;
  observed: Decimal;
  fitted: Decimal;
  residual: Decimal;
}

const LEAST_AGES = 5;
const ROUNDS = 40;
/** Converged: a further round of the optimiser moves no fitted force by this share. */
const SETTLED = 1e-7;
/** A curve that misses its points by more than this share on average has found no fit. */
const WORST_MEAN_ERROR = 0.25;

/**
 * For given (A, b) the curve B / (e^(−bt) + A) + c is linear in B and c, so those two are solved for directly.
 * That leaves the optimiser two parameters in place of four that are nearly collinear. Errors are relative.
 */
function projected(
  times: readonly number[],
  forces: readonly number[],
  [A = 0, b = 0]: readonly number[],
): { B: number; c: number; curve(t: number): number; error: number } {
  const shape = (t: number): number => 1 / (Math.exp(-b * t) + A);
  const total = (term: (f: number, y: number) => number): number =>
    times.reduce((sum, t, index) => sum + term(shape(t), at(forces, index)) / at(forces, index) ** 2, 0);
  const [meanShape, meanForce] = [total((f) => f) / total(() => 1), total((_, y) => y) / total(() => 1)];
  const B = total((f, y) => (f - meanShape) * (y - meanForce)) / total((f) => (f - meanShape) ** 2);
  const c = meanForce - B * meanShape;
  const hasPole = shape(at(times, 0)) * shape(at(times, -1)) <= 0;
  const error = Math.sqrt(total((f, y) => (B * f + c - y) ** 2) / times.length);
  return {
    B,
    c,
    curve: (t) => B * shape(t) + c,
    error: hasPole || Number.isNaN(error) ? Number.POSITIVE_INFINITY : error,
  };
}

function optimised(times: readonly number[], forces: readonly number[], start: number[]): number[] | undefined {
  let parameters = start;
  for (const _ of range(1, ROUNDS)) {
    const before = projected(times, forces, parameters);
    const { parameterValues } = levenbergMarquardt(
      { x: times, y: times.map(() => 1) },
      (trial) => {
        const { curve } = projected(times, forces, trial);
        return (t) => curve(t) / at(forces, times.indexOf(t));
      },
      {
        initialValues: parameters,
        damping: 1e-4,
        gradientDifference: 1e-7,
        centralDifference: true,
        maxIterations: 25,
        errorTolerance: 1e-26,
      },
    );
    const after = projected(times, forces, parameterValues);
    if (!Number.isFinite(after.error)) return undefined;
    if (after.error < before.error) parameters = parameterValues;
    if (after.error >= before.error || times.every((t) => Math.abs(after.curve(t) / before.curve(t) - 1) < SETTLED))
      return parameters;
  }
  return undefined;
}

const STARTS = [0, 0.01, 0.1, 0.3, 1, 3, -0.01, -0.1, -0.3, -0.6].flatMap((A) =>
  [0.005, 0.02, 0.06, 0.1, 0.15, 0.25].map((b) => [A, b]),
);

/** Fits in floats, and returns decimals: every rate is then computed from those. */
export function fitLogistic(
  rateAt: RateAt,
  fromAge: number,
  toAge: number,
): { parameters: Logistic; residuals: Residual[] } {
  requireWhole("fit.fromAge", fromAge, 0, MAX_AGE);
  requireWhole("fit.toAge", toAge, fromAge + LEAST_AGES - 1, MAX_AGE, `four parameters need ${LEAST_AGES} ages`);
  const ages = range(fromAge, toAge);
  const observed = ages.map((age) => {
    const q = rateAt(age);
    if (!q?.gt(ZERO) || q.gte(ONE))
      throw badInput(
        "fit",
        `The fit needs a rate strictly between 0 and 1 at age ${age}, where there is ${q ?? "none"}.`,
      );
    return q;
  });
  const centre = (fromAge + toAge) / 2;
  const times = ages.map((age) => age - centre);
  const forces = observed.map((q) => -Math.log1p(-q.toNumber()));
  const byError = (a: number[], b: number[]): number =>
    projected(times, forces, a).error - projected(times, forces, b).error || 0;

  const [best] = STARTS.toSorted(byError)
    .slice(0, 4)
    .map((start) => optimised(times, forces, start))
    .filter((found) => found !== undefined)
    .sort(byError);
  const { B, c, error } = projected(times, forces, best ?? []);
  if (!best || error > WORST_MEAN_ERROR || Math.abs(at(best, 1)) > 5) {
    throw notPriceable(
      "fit",
      `The logistic fit over ages ${fromAge} to ${toAge} does not converge. Choose other ages, graduate the rates first, or give parameters.`,
    );
  }
  const [A = 0, b = 0] = best;
  const stored = (value: number): Decimal => new Decimal(value.toPrecision(15));
  const parameters = {
    alpha: stored(A * Math.exp(-b * centre)),
    beta: stored(B * Math.exp(-b * centre)),
    b: stored(b),
    c: stored(c),
  };
  const residuals = ages.map((age, index) => {
    const fitted = logisticRate(parameters, age);
    return { age, observed: at(observed, index), fitted, residual: at(observed, index).minus(fitted) };
  });
  return { parameters, residuals };
}

export const tailSchema = z.strictObject({
  parameters: logisticSchema.optional(),
  fit: z.strictObject({ fromAge: z.int(), toAge: z.int() }).optional(),
});

export interface Tail {
  parameters: Logistic;
  residuals: Residual[];
}

export function tailOf({ parameters, fit }: z.output<typeof tailSchema>, rateAt: RateAt | undefined): Tail {
  if (parameters && !fit) return { parameters, residuals: [] };
  if (!fit || parameters) throw badInput("parameters", "A tail takes exactly one of parameters and fit.");
  if (!rateAt) throw badInput("fit", "A fit needs rates to fit to.");
  return fitLogistic(rateAt, fit.fromAge, fit.toAge);
}
