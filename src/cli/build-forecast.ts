import { parseInput } from "../base/input.js";
import type { Notice } from "../base/notice.js";
import type { ExperienceRow } from "../construction/experience.js";
import { cellsToFit, FORECAST_READING } from "../construction/forecast/experience.js";
import { checkSettings, forecastSettings } from "../construction/forecast/settings.js";
import type { TableBuilder } from "./build-recipe.js";
import { ask } from "./client.js";
import { say, sayColumns } from "./output.js";

const PREVIEW = `query ($forecast: ForecastInput!) {
  forecast(input: $forecast) {
    model link ages years horizon deviance aic bic cellCount parameterCount ax bx kt drift volatility
    notices { code message }
    tableNotices { code message }
  }
}`;

interface Preview extends Record<"horizon" | "deviance" | "aic" | "bic" | "cellCount" | "parameterCount", number> {
  model: string;
  link: string;
  ages: number[];
  years: number[];
  ax: number[] | null;
  bx: number[] | null;
  kt: number[][];
  drift: number[];
  volatility: number[];
  notices: Notice[];
  tableNotices: Notice[];
}

const figure = (value: number | undefined): string | undefined => value?.toFixed(6);

function sayParameters({ ages, years, ax, bx, kt }: Preview): void {
  if (ax && bx) sayColumns([["age", "a", "b"], ...ages.map((age, x) => [age, figure(ax[x]), figure(bx[x])])]);
  sayColumns([
    ["year", ...(kt.length === 1 ? ["k"] : ["k1", "k2"])],
    ...years.map((year, t) => [year, ...kt.map((index) => figure(index[t]))]),
  ]);
}

function sayFit(preview: Preview): void {
  const { model, link, ages, years, horizon, deviance, aic, bic, cellCount, parameterCount } = preview;
  const lastYear = years.at(-1) ?? 0;
  say(
    `${model === "CBD" ? model : "Lee-Carter"} on the ${link.toLowerCase()} link, fitted to ages ${ages[0]} to ${ages.at(-1)} in ${years[0]} to ${lastYear}, and forecast to ${lastYear + horizon}.`,
  );
  say(
    `Deviance ${deviance.toFixed(1)} on ${cellCount - parameterCount} degrees of freedom. AIC ${aic.toFixed(1)}, BIC ${bic.toFixed(1)}.`,
  );
  say(`Drift ${preview.drift.map(figure).join(" and ")}. Volatility ${preview.volatility.map(figure).join(" and ")}.`);
}

export const FORECAST_BUILDER: TableBuilder = {
  mutation: "forecastPublish",
  inputType: "ForecastPublishInput",
  reading: FORECAST_READING,
  condense(experience, steps): { rows: ExperienceRow[]; notices: Notice[] } {
    const settings = parseInput(forecastSettings, steps);
    checkSettings(settings);
    const { cells, notices } = cellsToFit(experience, settings);
    return { rows: cells, notices };
  },
  async preview(url, input, inDetail) {
    const { forecast } = await ask<{ forecast: Preview }>(url, PREVIEW, { forecast: input });
    if (inDetail) sayParameters(forecast);
    sayFit(forecast);
    return [...forecast.notices, ...forecast.tableNotices];
  },
};
