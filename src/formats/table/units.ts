import type { TableKind } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { askFor } from "../sheets.js";
import { plainWords } from "../text.js";
import { UNITS, type Unit, type Value } from "./options.js";
import { medianRatio } from "./plausibility.js";

export const UNIT_PLACES: Record<Unit, number> = {
  PROBABILITY: 0,
  PERCENT: 2,
  PER_MILLE: 3,
  PER_10000: 4,
  PER_100000: 5,
};

/** Life tables are hardly ever printed per 10,000, so the sizes alone never show that unit. */
export const LIFE_TABLE_UNITS = UNITS.filter((unit) => unit !== "PER_10000");

const PER = "(?:per|pour|por|je|pro|na|на|x|×|/) ?";
/** A percent sign after a number is a rate of interest or a loading, not a unit. */
const UNIT_WORDS: [Unit, RegExp][] = [
  ["PER_100000", new RegExp(`${PER}100[ ,.]?000(?!\\d)|(?:10|十)[万萬]|(?:10|십)만`, "u")],
  ["PER_10000", new RegExp(`${PER}(?:10[ ,.]?000(?!\\d|[ ,.]\\d)|ten thousand)|‱|万分`, "u")],
  [
    "PER_MILLE",
    new RegExp(
      `‰|${PER}(?:mille?|mil|thousand|tausend|тысячу|1[ ,.]?000)(?![\\p{L}\\d]|[ ,.]\\d)|промилле|promil|per duizend|千分|千対|천 ?명|(?<![\\d.,])1[ ,]?000 ?[*×]? ?q`,
      "u",
    ),
  ],
  ["PERCENT", /(?<![\d] ?)(?:%|per ?cent(?:age|o)?(?!\p{L})|pour ?cent|por ?ciento|prozent|procent|процент|百分)/u],
  ["PROBABILITY", /(?:^|\| )(?:monthly )?(?:fraction|force)(?: \||$)/u],
];

export const unitIn = (text: string): Unit | undefined =>
  UNIT_WORDS.find(([, pattern]) => pattern.test(plainWords(text)))?.[0];

function timesTypical(values: readonly Value[], fromAge: number): number | undefined {
  return medianRatio(
    values.flatMap(({ age, value }) => (age && age.from >= fromAge ? [{ age: age.from, q: value.toNumber() }] : [])),
  );
}

const FAR_ABOVE_TYPICAL = 40;
const ROWS_TO_JUDGE_BY = 10;
const OLD_AGE = 80;

/** The unit that the sizes of death rates show, where only one fits. */
function unitBySize(values: readonly Value[], yearsInBand: number, notices: Notice[]): Unit | undefined {
  const largest = values.reduce((most, { value }) => Math.max(most, value.toNumber()), 0);
  const ratio = (timesTypical(values, 0) ?? 1) / yearsInBand;
  if (largest <= 1) {
    if (ratio < FAR_ABOVE_TYPICAL || at(values, -1).value.eq(1)) return "PROBABILITY";
    if (values.length >= ROWS_TO_JUDGE_BY) return undefined;
    notices.push({
      code: "RATES_VERY_HIGH",
      message:
        "The rates were read as probabilities, though they are very high for these ages. If they are percent or per mille, set unit.",
    });
    return "PROBABILITY";
  }
  // A stray value above 1 among probabilities is a typo, and is reported as one.
  const above = values.filter(({ value }) => value.gt(1)).length;
  if (ratio < 5 || (above === 1 && values.length > 2 && ratio < FAR_ABOVE_TYPICAL)) return "PROBABILITY";

  const closing = LIFE_TABLE_UNITS.find(
    (unit) => at(values, -1).value.eq(10 ** UNIT_PLACES[unit]) && unit !== "PROBABILITY",
  );
  if (closing && largest === 10 ** UNIT_PLACES[closing]) return closing;
  // Old-age mortality differs little between populations, so it tells a factor of 10.
  const old = timesTypical(values, OLD_AGE);
  const fits = (unit: Unit): boolean => {
    const scale = 10 ** UNIT_PLACES[unit];
    // So large a unit is never taken from the sizes at young ages, as counts of deaths have the same.
    if (old === undefined)
      return unit !== "PER_100000" && largest <= scale && ratio / scale > 0.05 && ratio / scale < 20;
    return old / yearsInBand / scale > 1 / 3 && old / yearsInBand / scale < 3;
  };
  const fitting = LIFE_TABLE_UNITS.filter(fits);
  return fitting.length === 1 ? fitting[0] : undefined;
}

const YOUNG_AGE = 45;
/** Few illnesses strike more than one young life in a hundred each year, or one old life in ten. */
const HIGHEST_LIKELY_INCIDENCE = { young: 0.01, old: 0.1 };
const HIGHEST_LIKELY_LAPSE = 0.5;

/** Whether most values are too high for probabilities of their kind, and so may be percent or per mille. */
function isTooHigh(values: readonly Value[], kind: TableKind): boolean {
  const mostExceed = (some: readonly Value[], limit: number): boolean =>
    2 * some.filter(({ value }) => value.gt(limit)).length > some.length;
  if (kind !== "INCIDENCE") return kind === "LAPSE" && mostExceed(values, HIGHEST_LIKELY_LAPSE);
  const young = values.filter(({ age }) => age && age.from <= YOUNG_AGE);
  return young.length > 0
    ? mostExceed(young, HIGHEST_LIKELY_INCIDENCE.young)
    : mostExceed(values, HIGHEST_LIKELY_INCIDENCE.old);
}

export interface UnitEvidence {
  heading: string;
  context: string;
  kind: TableKind;
  yearsInBand: number;
}

/** The unit of values that carry no sign of their own. A header's word counts; a title's only where the sizes allow it. */
export function inferUnit(
  values: readonly Value[],
  { heading, context, kind, yearsInBand }: UnitEvidence,
  notices: Notice[],
): Unit {
  const mortality = kind === "MORTALITY";
  const fractions = values.every(({ value }) => value.abs().lte(1));
  const doubts: Notice[] = [];
  const byFraction = fractions && !isTooHigh(values, kind) ? "PROBABILITY" : undefined;
  const bySize = mortality ? unitBySize(values, yearsInBand, doubts) : byFraction;
  const [headed, titled] = [unitIn(heading), unitIn(context)];
  const clash =
    !headed && titled && bySize && titled !== bySize && (!mortality || doubts.length > 0 || bySize !== "PROBABILITY");

  const unit = headed ?? (clash ? undefined : (bySize ?? titled));
  if (!unit) {
    const { age, value } = at(values, Math.floor(values.length / 2));
    throw askFor(
      "unit",
      `The unit cannot be told from values such as ${value}${age ? ` at age ${age.from}` : ""}.`,
      UNITS,
    );
  }
  if (!headed) notices.push(...doubts);
  if (unit !== "PROBABILITY") {
    const why = headed || !bySize ? "the file says so" : "their size shows";
    notices.push({
      code: `UNIT_${unit}`,
      message: `The values were read as ${unit.toLowerCase().replace("_", " ")}, as ${why}. Set unit to override this.`,
    });
  }
  return unit;
}

const HIGHEST_LIKELY_RATE = 0.15;

/** Rates of 0.5 could be a fraction in one currency, and percent in another. */
export function curveUnit(
  values: readonly Value[],
  { heading, context }: Pick<UnitEvidence, "heading" | "context">,
  notices: Notice[],
): Unit {
  const small = values.every(({ value }) => value.abs().lt(HIGHEST_LIKELY_RATE));
  const unit = unitIn(heading) ?? unitIn(context) ?? (small ? "PROBABILITY" : undefined);
  if (!unit)
    throw askFor("unit", `The curve's rates, such as ${at(values, -1).value}, could be fractions or percent.`, [
      "PROBABILITY",
      "PERCENT",
    ]);
  if (unit !== "PROBABILITY")
    notices.push({
      code: `UNIT_${unit}`,
      message: "The rates were read in the unit that the file names. Set unit to override this.",
    });
  return unit;
}
