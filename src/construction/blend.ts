import { z } from "zod";
import { MAX_AGE, requireWhole } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { at, describeSpans, range } from "../base/lists.js";
import { badInput } from "../base/refusal.js";

export const RATE_SOURCES = ["INSURED", "POPULATION", "TAIL"] as const;
export type RateSource = (typeof RATE_SOURCES)[number];

/** fromAge ≤ x < untilAge, as the paper writes its schemes. With `rampTo`, the weight moves there in a straight line. */
export const segmentSchema = z.strictObject({
  fromAge: z.int(),
  untilAge: z.int(),
  source: z.enum(RATE_SOURCES),
  rampTo: z.enum(RATE_SOURCES).optional(),
});
export type Segment = z.output<typeof segmentSchema>;

export interface Rates {
  minAge: number;
  rates: Decimal[];
}

export type RateAt = (age: number) => Decimal | undefined;
export const lookUp =
  ({ minAge, rates }: Rates): RateAt =>
  (age) =>
    rates[age - minAge];

function ordered(segments: readonly Segment[]): Segment[] {
  if (segments.length === 0) throw badInput("segments", "segments needs at least one range of ages.");
  const sorted = segments.toSorted((a, b) => a.fromAge - b.fromAge);
  for (const [index, { fromAge, untilAge }] of sorted.entries()) {
    requireWhole("segments.fromAge", fromAge, 0, MAX_AGE - 1);
    requireWhole("segments.untilAge", untilAge, fromAge + 1, MAX_AGE);
    const previousEnd = sorted[index - 1]?.untilAge ?? fromAge;
    if (previousEnd < fromAge)
      throw badInput("segments", `The segments leave a gap at age ${describeSpans(range(previousEnd, fromAge - 1))}.`);
    if (previousEnd > fromAge)
      throw badInput(
        "segments",
        `The segments overlap at age ${describeSpans(range(fromAge, Math.min(previousEnd, untilAge) - 1))}.`,
      );
  }
  return sorted;
}

/** Section 9.3. */
export function blend(segments: readonly Segment[], sources: Partial<Record<RateSource, RateAt>>): Rates {
  const sorted = ordered(segments);
  const rate = (source: RateSource, age: number): Decimal => {
    const q = sources[source]?.(age);
    if (!q)
      throw badInput(
        "segments",
        sources[source] ? `${source} has no rate at age ${age}.` : `A segment uses ${source}, which is not given.`,
      );
    return q;
  };
  const rates = sorted.flatMap(({ fromAge, untilAge, source, rampTo }) =>
    range(fromAge, untilAge - 1).map((age) => {
      const start = rate(source, age);
      return rampTo && age > fromAge
        ? start.plus(
            rate(rampTo, age)
              .minus(start)
              .times(age - fromAge)
              .div(untilAge - fromAge),
          )
        : start;
    }),
  );
  return { minAge: at(sorted, 0).fromAge, rates };
}
