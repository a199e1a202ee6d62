import { type Parameters, whole, wholeOrNone } from "../../address";
import type { GraduationScale, RateSource, RecipeInput, TailStep } from "../../generated/operations";

/** A recipe from the entries of the page that builds a table. */

export interface Ages {
  from: number;
  to: number;
}

export type SegmentRow = Record<"fromAge" | "untilAge" | "source" | "rampTo", string>;

const BLENDED_YEARS = 5;
const CLOSING_AGE = 121;

export const tailOf = ({ tailFrom, tailTo }: Parameters): TailStep | undefined =>
  tailFrom && tailTo ? { fit: { fromAge: whole(tailFrom), toAge: whole(tailTo) } } : undefined;

/** The experience within its own ages, the population on either side of those, and any tail after the ages of its fit. */
function usualSegments(graduated: Ages, population: Ages | undefined, tail: TailStep | undefined): SegmentRow[] {
  if (!population && !tail) return [];
  const end = graduated.to + 1;
  const tailStart = tail?.fit && Math.max(end, population ? tail.fit.toAge + 1 : 0);
  const populationEnd = population ? (tailStart ?? population.to + 1) : end;
  const blended = Math.min(BLENDED_YEARS, Math.floor((end - graduated.from) / 2));
  const start = Math.min(population?.from ?? graduated.from, graduated.from);
  const steps: [until: number, source: RateSource, rampTo?: RateSource][] = [
    [graduated.from, "POPULATION"],
    [graduated.from + (start < graduated.from ? blended : 0), "POPULATION", "INSURED"],
    [end - (populationEnd > end ? blended : 0), "INSURED"],
    [end, "INSURED", "POPULATION"],
    [Math.max(end, populationEnd), "POPULATION"],
    [tail ? CLOSING_AGE : 0, "TAIL"],
  ];
  return steps.flatMap(([until, source, rampTo = ""], index) => {
    const from = steps[index - 1]?.[0] ?? start;
    return until > from ? [{ fromAge: String(from), untilAge: String(until), source, rampTo }] : [];
  });
}

/** In the address, as 15_25_POPULATION_,25_30_POPULATION_INSURED. */
export const segmentsText = (rows: readonly SegmentRow[]): string =>
  rows.map(({ fromAge, untilAge, source, rampTo }) => [fromAge, untilAge, source, rampTo].join("_")).join();

const segmentsIn = (text: string): SegmentRow[] =>
  text
    .split(",")
    .filter(Boolean)
    .map((row) => {
      const [fromAge = "", untilAge = "", source = "INSURED", rampTo = ""] = row.split("_");
      return { fromAge, untilAge, source, rampTo };
    });

/** `observed` are the ages that have deaths, and `population` those of the population's table. */
export function recipeOf(
  entries: Parameters,
  observed: Ages,
  population: Ages | undefined,
): { recipe: RecipeInput; rows: SegmentRow[] } {
  const graduated = {
    from: wholeOrNone(entries.fromAge) ?? observed.from,
    to: wholeOrNone(entries.toAge) ?? observed.to,
  };
  const scale = (entries.scale ?? "LOGARITHMS") as GraduationScale;
  const tail = tailOf(entries);
  const rows =
    entries.segments === undefined ? usualSegments(graduated, population, tail) : segmentsIn(entries.segments);
  const margins = (entries.margins ?? "").split(/[\s;]+/).filter(Boolean);
  const segments = rows
    .filter(({ fromAge, untilAge }) => fromAge && untilAge)
    .map((row) => ({
      fromAge: whole(row.fromAge),
      untilAge: whole(row.untilAge),
      source: row.source as RateSource,
      rampTo: (row.rampTo as RateSource) || undefined,
    }));
  const recipe: RecipeInput = {
    minDuration: wholeOrNone(entries.minDuration),
    graduation: {
      fromAge: graduated.from,
      toAge: graduated.to,
      order: whole(entries.order ?? "2"),
      scale,
      smoothing: entries.smoothing || undefined,
    },
    // The variance of a log rate is about 1 / deaths.
    weighting: scale === "LOGARITHMS" ? "DEATHS" : "EXPOSURE",
    population: entries.population
      ? { key: entries.population, view: entries.populationScale ? { scale: entries.populationScale } : undefined }
      : undefined,
    tail,
    segments: segments.length > 0 ? segments : undefined,
    safety:
      entries.deviation || margins.length > 0 ? { deviation: entries.deviation || undefined, margins } : undefined,
  };
  return { recipe, rows };
}
