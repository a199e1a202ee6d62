import { HALF, sum } from "../../base/decimal.js";
import { at, describeSpans, groupBy, range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import type { YearCell } from "./experience.js";
import { column, dot } from "./parameters.js";
import type { ProjectedModel } from "./rates.js";
import type { ResolvedSettings } from "./settings.js";

/** Below this age, mortality is far from the straight line that CBD fits. */
export const CBD_YOUNGEST_AGE = 30;
const SHORT_HISTORY_YEARS = 10;
const FEW_DEATHS = 100;
const AGES_LISTED = 5;
/** A drift below this is rounding noise. */
const NO_DRIFT = 1e-9;

function unexposedCells({ fromAge, toAge, fromYear, toYear }: ResolvedSettings, cells: readonly YearCell[]): string {
  const [ages, years] = [range(fromAge, toAge), range(fromYear, toYear)];
  const count = ages.length * years.length - cells.length;
  if (count === 0) return "";
  const byAge = groupBy(cells, ({ age }) => age);
  const places = ages.flatMap((age) => {
    const exposed = new Set(byAge.get(age)?.map(({ year }) => year));
    const missing = years.filter((year) => !exposed.has(year));
    return missing.length > 0 ? `age ${age} in ${describeSpans(missing)}` : [];
  });
  const more = places.length > AGES_LISTED ? `; and cells at ${places.length - AGES_LISTED} more ages` : "";
  const subject = count === 1 ? "1 cell has no exposure, and was" : `${count} cells have no exposure, and were`;
  return `${subject} left out of the fit with any deaths: ${places.slice(0, AGES_LISTED).join("; ")}${more}.`;
}

function fewDeaths({ model }: ResolvedSettings, cells: readonly YearCell[]): string {
  if (model !== "LEE_CARTER") return "";
  const sparse = [...groupBy(cells, ({ age }) => age)].flatMap(([age, years]) =>
    sum(years.map(({ deaths }) => deaths)).lt(FEW_DEATHS) ? age : [],
  );
  return sparse.length > 0
    ? `At age ${describeSpans(sparse)} there are fewer than ${FEW_DEATHS} deaths in all the years, so Lee-Carter's trend there is mostly chance. Leave those ages out with fromAge and toAge, and cover the highest ages with a tail.`
    : "";
}

function risingMortality({ settings, parameters, walk }: ProjectedModel): string {
  const rising = range(settings.fromAge, settings.toAge).filter(
    (_, ageIndex) => dot(column(parameters.loadings, ageIndex), walk.drift) > NO_DRIFT,
  );
  return rising.length > 0
    ? `At age ${describeSpans(rising)} the fitted trend is upward, so the central forecast of mortality rises every year.`
    : "";
}

function quantileDirection({ quantile }: ResolvedSettings): string {
  if (!quantile || quantile.eq(HALF)) return "";
  const [side, prudentFor] = quantile.lt(HALF) ? ["lower", "annuities"] : ["higher", "death benefits"];
  return `At the quantile ${quantile}, mortality is ${side} than in the central forecast, which is prudent for ${prudentFor}. A longevity stress needs a quantile below 0.5, and a mortality stress one above.`;
}

export function forecastNotices(model: ProjectedModel, cells: readonly YearCell[]): Notice[] {
  const { settings } = model;
  const years = at(model.parameters.kt, 0).length;
  const messages = {
    CELLS_WITHOUT_EXPOSURE: unexposedCells(settings, cells),
    SHORT_HISTORY:
      years < SHORT_HISTORY_YEARS &&
      `The drift and the volatility rest on only ${years} years, and no quantile allows for the error in estimating them.`,
    CBD_AT_YOUNG_AGES:
      settings.model === "CBD" &&
      settings.fromAge < CBD_YOUNGEST_AGE &&
      `CBD fits a straight line in age, which mortality does not follow below about ${CBD_YOUNGEST_AGE}. Check the residuals.`,
    FEW_DEATHS: fewDeaths(settings, cells),
    MORTALITY_RISES: risingMortality(model),
    QUANTILE_FORECAST: quantileDirection(settings),
    TAIL_NOT_PROJECTED:
      settings.tail?.parameters &&
      `The tail's given parameters serve in every year, so mortality above age ${settings.toAge} has no trend and no stress. A tail with fit follows the forecast.`,
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? [{ code, message }] : []));
}
