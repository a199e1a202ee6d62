import { type Decimal, HALF, ONE, shown } from "../../base/decimal.js";
import type { Notice } from "../../base/notice.js";
import { timeUnitIn } from "../durations.js";
import { headerWords, plainWords } from "../text.js";

/** Turns a file's kinds of exposure and of rate into deaths and years lived. Those who die live half of their year. */

export const EXPOSURE_TYPES = ["CENTRAL", "INITIAL"] as const;
export type ExposureType = (typeof EXPOSURE_TYPES)[number];

export const RATE_TYPES = ["CENTRAL_RATE", "PROBABILITY"] as const;
export type RateType = (typeof RATE_TYPES)[number];

export const exposureTypeIn = (header: string): ExposureType =>
  /initial|inicial|inizial|anfang|начальн/u.test(plainWords(header)) ? "INITIAL" : "CENTRAL";

/** A rate that does not name its kind is the deaths over the exposure that stands beside it. */
export function rateTypeIn(header: string, exposure: ExposureType): RateType {
  const words = plainWords(header);
  if (/\bq ?x?\b|probab|wahrscheinlich|quotient/u.test(words)) return "PROBABILITY";
  return exposure === "CENTRAL" || /\bm ?x?\b|central/u.test(words) ? "CENTRAL_RATE" : "PROBABILITY";
}

/** How many of an exposure's units make a year. */
export function unitsPerYearIn(header: string): number {
  if (/\bdays\b/.test(headerWords(header))) return 365.25;
  return { WEEK: 365.25 / 7, MONTH: 12, YEAR: 1 }[timeUnitIn(header) ?? "YEAR"];
}

export function deathsFromRate(rate: Decimal, rateType: RateType, exposure: Decimal, type: ExposureType): Decimal {
  const [product, half] = [rate.times(exposure), rate.times(HALF)];
  if (rateType === "PROBABILITY") return shown(type === "INITIAL" ? product : product.div(ONE.minus(half)));
  return shown(type === "CENTRAL" ? product : product.div(ONE.plus(half.abs())));
}

export const yearsLived = (exposure: Decimal, type: ExposureType, deaths: Decimal): Decimal =>
  type === "INITIAL" && !exposure.isZero() ? exposure.minus(deaths.times(HALF)) : exposure;

export const initialExposureFault = (exposure: Decimal, type: ExposureType, deaths: Decimal): string | undefined =>
  type === "INITIAL" && exposure.gt(0) && deaths.gte(exposure.times(2))
    ? `the ${deaths} deaths leave no years lived of the initial exposure ${exposure}`
    : undefined;

const EXPOSURE_WORDS = { CENTRAL: "the years lived", INITIAL: "the initial exposure" };
const RATE_WORDS = { CENTRAL_RATE: "the central rate m", PROBABILITY: "the probability of death q" };

/** `rateType` is given where the deaths came from a rate. */
export function measureNotices(type: ExposureType, rateType?: RateType): Notice[] {
  const notices: Notice[] = [];
  if (rateType)
    notices.push({
      code: "DEATHS_FROM_RATES",
      message: `The file has no deaths, so they were worked out from its rate, read as ${RATE_WORDS[rateType]}, and its exposure, read as ${EXPOSURE_WORDS[type]}. If either is wrong, give rateType or exposureType.`,
    });
  if (type === "INITIAL")
    notices.push({
      code: "INITIAL_EXPOSURE",
      message: "The exposure was read as initial exposure, so the years lived are that exposure less half the deaths.",
    });
  return notices;
}
