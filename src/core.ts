/** The pure core, for use without a server. It loads neither Prisma nor GraphQL. */

export * from "./arithmetic.js";
export { type ExperienceRow, experienceStudy } from "./construction/experience.js";
export { type Forecast, fitForecast, forecastRates } from "./construction/forecast/forecast.js";
export { type ForecastSettings, forecastSettings } from "./construction/forecast/settings.js";
export { forecastTable } from "./construction/forecast/table.js";
export { graduate, graduationInput } from "./construction/graduation.js";
export { build, builtTable, type Recipe } from "./construction/recipe.js";
export { importOptions } from "./formats/table/options.js";
export { readTable } from "./formats/table/read-table.js";
