import type { YearCell } from "../construction/forecast/experience.js";
import type { Forecast } from "../construction/forecast/forecast.js";
import { yearsOf } from "../construction/forecast/rates.js";
import { checkSettings, type ForecastSettings } from "../construction/forecast/settings.js";
import { tableAgeCount, tableNoticesOf } from "../construction/forecast/table.js";
import type { JobResult, JobRunner } from "../jobs/jobs.js";
import type { FileName } from "../jobs/upload.js";
import { makingOf, type TracedExperience } from "./experience-reading.js";
import type { ForecastLineage } from "./origin.js";
import type { Draft } from "./publish.js";
import { experienceCost } from "./recipe.js";

export interface ForecastRun {
  forecast: Forecast;
  cells: YearCell[];
  file?: FileName;
  experience: TracedExperience;
}

/** The base cost of a fit, high enough that even the smallest fit goes to a worker thread. */
const FIT_COST = 20_000;
/**
 * The cost for each cell. It lies between that of a usual fit, of a few dozen iterations, and that of a fit which runs
 * to the limit.
 */
const FIT_COST_PER_CELL = 60;
const TABLE_COST_PER_CELL = 10;

/** The experience is read first, because the cost of a fit depends on the number of cells. */
export async function runForecast(
  jobs: JobRunner,
  settings: ForecastSettings,
  experience: TracedExperience,
): Promise<ForecastRun> {
  checkSettings(settings);
  const { cells, notices, file } = await jobs.run("forecastCells", experienceCost(experience), experience, settings);
  const forecast = await jobs.run("forecast", FIT_COST + FIT_COST_PER_CELL * cells.length, settings, cells);
  return { forecast: { ...forecast, notices: [...notices, ...forecast.notices] }, cells, file, experience };
}

export const tableCellCount = (forecast: Forecast): number =>
  tableAgeCount(forecast) * yearsOf(forecast.settings).length;

export function forecastContent(jobs: JobRunner, forecast: Forecast): Promise<JobResult<"forecastTable">> {
  // The residuals are most of a forecast's size, and the table does not need them.
  const { fit: _fit, ...model } = forecast;
  return jobs.run("forecastTable", TABLE_COST_PER_CELL * tableCellCount(forecast), model);
}

export async function forecastDraft(
  jobs: JobRunner,
  { forecast, cells, file, experience }: ForecastRun,
): Promise<Draft & { origin: ForecastLineage }> {
  const content = await forecastContent(jobs, forecast);
  const origin: ForecastLineage = {
    type: "FORECAST",
    settings: forecast.settings,
    experience: cells,
    file,
    ...makingOf(experience, forecast.notices),
    tableNotices: tableNoticesOf(forecast),
  };
  return { type: "Table", content, origin };
}
