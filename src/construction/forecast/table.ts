import { cellsByAge, type TableContent, tableContent } from "../../actuarial/table-content.js";
import { type Decimal, ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import type { Forecast } from "./forecast.js";
import { LINKS } from "./links.js";
import { asRate, ratesIn, yearsOf } from "./rates.js";
import { CLOSING_AGE, tailIn } from "./tail.js";

type TableBasis = Omit<Forecast, "fit">;

/** A year's probabilities of death from the first fitted age on, with any tail and its closing rate of 1. */
export function tableRatesIn(forecast: TableBasis, year: number): Decimal[] {
  const { settings, tail } = forecast;
  const rates = ratesIn(forecast, year);
  const fitted = rates.map((rate) => asRate(LINKS[settings.link].probability(rate)));
  return tail ? [...fitted, ...tailIn(forecast, tail, rates, year), ONE] : fitted;
}

/**
 * A forecast as a generational mortality table, by age and calendar year. The table holds the fitted years too, because
 * the policies now in force were issued in those years.
 */
export function forecastTable(forecast: TableBasis): TableContent {
  const cells = yearsOf(forecast.settings).flatMap((year) =>
    cellsByAge(forecast.settings.fromAge, tableRatesIn(forecast, year)).map((cell) => ({ ...cell, year })),
  );
  return tableContent("MORTALITY", "RATE", cells, "forecast");
}

export const tableAgeCount = ({ settings, tail }: TableBasis): number =>
  (tail ? CLOSING_AGE : settings.toAge) - settings.fromAge + 1;

function earlyEnd(forecast: TableBasis): Notice[] {
  const { toAge, toYear, horizon } = forecast.settings;
  const message = `The table ends at age ${toAge}, where mortality is still low. Whole-life values on it will be wrong: add a tail.`;
  return at(tableRatesIn(forecast, toYear + horizon), -1).lt("0.3") ? [{ code: "TABLE_ENDS_EARLY", message }] : [];
}

/** Only a tail with given parameters can start below the last fitted rate. */
function fallAtJoin(forecast: TableBasis): Notice[] {
  const { fromAge, toAge, toYear, horizon, tail } = forecast.settings;
  if (!tail?.parameters) return [];
  for (const year of [toYear, toYear + horizon]) {
    const rates = tableRatesIn(forecast, year);
    const [fitted, next] = [at(rates, toAge - fromAge), at(rates, toAge - fromAge + 1)];
    const message = `In ${year} the probability of death falls from ${fitted.toFixed(4)} at age ${toAge} to ${next.toFixed(4)} at age ${toAge + 1}, where the tail starts. Check the tail's parameters, or fit the tail.`;
    if (next.lt(fitted)) return [{ code: "TAIL_FALLS_AT_JOIN", message }];
  }
  return [];
}

export const tableNoticesOf = (forecast: TableBasis): Notice[] => [...earlyEnd(forecast), ...fallAtJoin(forecast)];
