import { readWordedAge } from "./ages.js";
import { headerWords } from "./text.js";

/** How files write the time since a policy's issue, or since the start of a claim. */

export type TimeUnit = "WEEK" | "MONTH" | "YEAR";

/** `to` is the second number of a band, and Infinity for an open one. `unit` is set where the label names one. */
export interface DurationLabel {
  from: number;
  to?: number;
  unit?: TimeUnit;
}

const UNIT_WORDS: [TimeUnit, RegExp][] = [
  ["WEEK", /(?<!\p{L})(weeks?|wks?|semaines?|semanas?|wochen?)(?!\p{L})/u],
  [
    "MONTH",
    /(?<!\p{L})((policy|pol|dur)?(months?|mths?)|mos?|mois|mes|meses|mes[ei]|monate?|maand(en)?)(?!\p{L})|月[数數]|[ヶか个個]月|개월|месяц/u,
  ],
  [
    "YEAR",
    /(?<!\p{L})((policy|pol|dur)?(years?|yrs?)|ans?|annees?|anos?|jahre?|jaar|jaren|ann[oi])(?!\p{L})|年|년|год/u,
  ],
];

/** Undefined where the text names no unit, or several. */
export function timeUnitIn(text: string): TimeUnit | undefined {
  const words = headerWords(text);
  const [only, other] = UNIT_WORDS.filter(([, pattern]) => pattern.test(words));
  return other ? undefined : only?.[0];
}

const LABEL = /^(?:[a-z]{2,} ?)?(\d{1,4})(?:[.,]0+)?(?: ?(?:[-–]|to) ?(\d{1,4}))?(?: ?[a-z]{2,})?(?: ?\+)?$/i;
const OPEN = /\+|^[>≥]|(and|or|&) (over|above|more|later|after|up)|onwards?|et plus|以上|이상/i;

/** As in 3, 3-5, 11+, Month 6 and 13-24 months. */
export function readDuration(cell: string): DurationLabel | undefined {
  const [, from, to] = LABEL.exec(cell) ?? [];
  const label = from ? { from: Number(from), to: to ? Number(to) : undefined } : readWordedAge(cell);
  if (!label || (label.to ?? label.from) < label.from) return undefined;
  const isBelow = label.from === 0 && /^(<(?!=)|under|less than)/i.test(cell);
  const last = isBelow && label.to ? label.to - 1 : label.to;
  return {
    from: /^> ?\d/.test(cell) ? label.from + 1 : label.from,
    to: OPEN.test(cell) ? Number.POSITIVE_INFINITY : last,
    unit: /\p{L}/u.test(cell) ? timeUnitIn(cell) : undefined,
  };
}
