import { at, describeSpans, range } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import type { YearCell } from "./experience.js";
import { LINKS, type Link } from "./links.js";
import type { ResolvedSettings } from "./settings.js";

/** A cell as a fit reads it. The indexes count from the first age and the first year. */
export interface Observation {
  ageIndex: number;
  yearIndex: number;
  deaths: number;
  /** Central on the log link, and initial on the logit link. */
  exposure: number;
}

/** The cells that count in a fit. */
export interface Observations {
  link: Link;
  ages: number[];
  years: number[];
  byAge: Observation[][];
  byYear: Observation[][];
}

export function observationOf(cell: YearCell, { link, fromAge, fromYear }: ResolvedSettings): Observation {
  const deaths = cell.deaths.toNumber();
  const exposure = LINKS[link].exposure(cell.exposure.toNumber(), deaths);
  return { ageIndex: cell.age - fromAge, yearIndex: cell.year - fromYear, deaths, exposure };
}

/** Leaves out the `clip` oldest and youngest cohorts, which the experience shows in only a few cells. */
export function observationsOf(cells: readonly YearCell[], settings: ResolvedSettings): Observations {
  const { fromAge, toAge, fromYear, toYear, clip } = settings;
  const [ages, years] = [range(fromAge, toAge), range(fromYear, toYear)];
  const byAge: Observation[][] = ages.map(() => []);
  const byYear: Observation[][] = years.map(() => []);
  for (const cell of cells) {
    const birthYear = cell.year - cell.age;
    if (birthYear < fromYear - toAge + clip || birthYear > toYear - fromAge - clip) continue;
    const observation = observationOf(cell, settings);
    if (settings.link === "LOGIT" && observation.deaths > observation.exposure)
      throw badInput(
        "link",
        `At age ${cell.age} in ${cell.year}, ${cell.deaths} deaths in ${cell.exposure} years lived give a probability of death above 1. Leave that age out with toAge, or use the link LOG.`,
      );
    at(byAge, observation.ageIndex).push(observation);
    at(byYear, observation.yearIndex).push(observation);
  }
  return { link: LINKS[settings.link], ages, years, byAge, byYear };
}

/** The linear predictor of some cells' overall rate, from which a fit starts. */
export function pooledPredictor(link: Link, cells: readonly Observation[]): number {
  const total = (name: "deaths" | "exposure"): number => cells.reduce((sum, cell) => sum + cell[name], 0);
  return link.predictor(total("deaths") / total("exposure"));
}

/** Each age or year that has parameters of its own needs as many cells as parameters, and some deaths. */
export function requireEstimable(observations: Observations, axis: "age" | "year", parameters: number): void {
  const { ages, years, byAge, byYear } = observations;
  const [labels, groups, field, limits] =
    axis === "age" ? [ages, byAge, "toAge", "fromAge and toAge"] : [years, byYear, "fromYear", "fromYear and toYear"];
  const refuseWhere = (fails: (cells: readonly Observation[]) => boolean, problem: string, remedy: string): void => {
    const failing = labels.filter((_, index) => fails(at(groups, index)));
    if (failing.length === 0) return;
    const where = `${axis === "age" ? "At age" : "In"} ${describeSpans(failing)}`;
    throw badInput(field, `${where} there are ${problem}, so the model cannot be fitted. ${remedy}.`);
  };
  refuseWhere(
    (cells) => cells.length < parameters,
    "too few cells with exposure",
    `Change ${limits}, or lower any clip`,
  );
  refuseWhere((cells) => cells.every(({ deaths }) => deaths === 0), "no deaths", `Change ${limits}`);
}
