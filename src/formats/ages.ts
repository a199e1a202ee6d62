import { MAX_AGE } from "../base/checks.js";

/** An age as a table writes it. `to` is the second number of a band, which may or may not belong to it. */
export interface AgeLabel {
  from: number;
  to?: number;
}

const YEARS = "(?:years?|yrs?|y|ans?|a[ñn]os?|jahren?|jahr|jaar|j|ann[io]|года?|лет|lata?|rok|歳|才|岁|歲|세|年)\\.?";
const ONWARDS =
  "\\+|(?:and|or|&) (?:over|above|older|more|up)|(?:et|ou) plus|[yo] m[áa]s|(?:ou|e) mais|(?:und|oder) (?:mehr|älter)|(?:en|of) ouder|i więcej|e (?:oltre|pi[ùu])|и (?:старше|более)|plus|及?以上|이상|[~～]";
const UP_TO = "(?:and|or|&) (?:under|below|younger|less)|以下|이하";

/** The words that may follow an age's number. */
export const AGE_SUFFIX = `(?: ?(?:${YEARS}|${ONWARDS}|${UP_TO}))`;

const SINGLE = new RegExp(`^(?:(?:age|[>≥]=?|≤|<=) ?)?'?(\\d{1,3})(?:[.,]0+)?${AGE_SUFFIX}{0,2}$`, "iu");
const BAND = new RegExp(
  `^(?:de |da |von |van |od |от )?(\\d{1,3})(?: ?${YEARS})? ?(?:[-–—~～〜]|to|à|a|bis(?: unter)?|tot|t/m|do|до|至) ?(\\d{1,3})${AGE_SUFFIX}?$`,
  "iu",
);
const UNDER = "<|under|less than|moins de|menos de|menor de|unter|meno di|jonger dan|poniżej|до";
const BELOW = new RegExp(
  `^(?:(?:${UNDER}) ?(\\d{1,2})${AGE_SUFFIX}?|(\\d{1,2})${AGE_SUFFIX}? ?(?:未満|未滿|미만))$`,
  "iu",
);

const single = (text: string | undefined): AgeLabel | undefined =>
  Number(text) <= MAX_AGE ? { from: Number(text) } : undefined;

/** Eurostat's codes: Y40, Y1-4, Y_LT1 and Y_GE85, each with or without its label. */
const CODE = /^Y(?:_GE|(_LT))?(\d{1,3}(?:-\d{1,3})?)(?::.*)?$/;

export function readAge(cell: string): AgeLabel | undefined {
  if (cell.length > 40) return undefined;
  const [code, under, number] = CODE.exec(cell) ?? [];
  if (code) return readAge(`${under ? "<" : ""}${number}`);
  const one = SINGLE.exec(cell);
  if (one) return single(one[1]);
  const band = BAND.exec(cell);
  if (band)
    return Number(band[1]) < Number(band[2]) && Number(band[2]) <= MAX_AGE
      ? { from: Number(band[1]), to: Number(band[2]) }
      : undefined;
  const below = BELOW.exec(cell);
  return below ? { from: 0, to: Number(below[1] ?? below[2]) } : undefined;
}

const OPEN = new RegExp(`^(?:Y_GE|(?:age ?)?[>≥]|over |above )|(?:${ONWARDS})(?: ?${YEARS})?$`, "iu");

/** Whether a cell that is an age holds all the higher ages too, as 85+ does. */
export const isOpenAge = (cell: string): boolean => OPEN.test(cell);

/** Some national tables give the first year of life in weeks and months too. */
export const isPartOfYear = (cell: string): boolean =>
  /^\d{1,3}(?:[-–]\d{1,3})? ?(?:days?|weeks?|months?|mois|jours?|semaines?|d[ií]as?|semanas?|m[eê]s(?:es|i)?|tage?|wochen?|monate?|maand(?:en)?|[日週周月일주]|[ヶか个個]月|개월)\.?$/iu.test(
    cell,
  );

/** One Latin letter beside a number is a typo, and no word. */
const WORDS = "(?:\\p{L}[\\p{L}\\p{M}]|[^\\P{L}\\p{sc=Latin}])[\\p{L}\\p{M} .'’]*";
const AMID_WORDS = new RegExp(`^(?:${WORDS})?(\\d{1,3})(?: ?[-–] ?(\\d{1,3}))?[ +]{0,2}(?:${WORDS})?\\+?$`, "u");

/** A number with any words around it. So is "Table 1", so only its neighbours can show that it is an age. */
export function readWordedAge(cell: string): AgeLabel | undefined {
  const known = readAge(cell);
  if (known || cell.length > 30 || isPartOfYear(cell)) return known;
  const [, from, to] = AMID_WORDS.exec(cell) ?? [];
  return to ? readAge(`${from}-${to}`) : single(from);
}
