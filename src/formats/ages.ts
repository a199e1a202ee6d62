import { MAX_AGE } from "../base/checks.js";

/** An age as a table writes it. `to` is the second number of a band, which may or may not belong to it. */
export interface AgeLabel {
  from: number;
  to?: number;
}

const YEARS = "(?:years?|yrs?|y|ans?|a[ñn]os?|jahren?|jahr|ann[io]|года?|лет)\\.?";
const ONWARDS =
  "\\+|(?:and|or|&) (?:over|above|older|more|up)|(?:et|ou) plus|[yo] m[áa]s|(?:und|oder) (?:mehr|älter)|e (?:oltre|pi[ùu])|и (?:старше|более)|plus";

/** The words that may follow an age's number. */
export const AGE_SUFFIX = `(?: ?(?:${YEARS}|${ONWARDS}))`;

const SINGLE = new RegExp(`^(?:(?:age|[>≥]=?) ?)?'?(\\d{1,3})(?:[.,]0+)?${AGE_SUFFIX}{0,2}$`, "iu");
const BAND = new RegExp(
  `^(?:de |da |von |от )?(\\d{1,3}) ?(?:[-–—]|to|à|a|bis(?: unter)?|до) ?(\\d{1,3})${AGE_SUFFIX}?$`,
  "iu",
);
const BELOW = new RegExp(`^(?:<|under|less than|moins de|menos de|unter|meno di|до) ?(\\d{1,2})${AGE_SUFFIX}?$`, "iu");

export function readAge(cell: string): AgeLabel | undefined {
  if (cell.length > 40) return undefined;
  const single = SINGLE.exec(cell);
  if (single) return Number(single[1]) <= MAX_AGE ? { from: Number(single[1]) } : undefined;
  const band = BAND.exec(cell);
  if (band)
    return Number(band[1]) < Number(band[2]) && Number(band[2]) <= MAX_AGE
      ? { from: Number(band[1]), to: Number(band[2]) }
      : undefined;
  const below = BELOW.exec(cell);
  return below ? { from: 0, to: Number(below[1]) } : undefined;
}
