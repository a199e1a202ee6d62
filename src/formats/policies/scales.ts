import { plainWords } from "../text.js";

/** Headers that say their figures are in thousands or the like, each with its power of 10. */
const SCALES: [number, RegExp][] = [
  [6, /millions?\b|\b(mn|mio)\b|\p{Sc} ?m\b|百万/u],
  [7, /\bcrores?\b/],
  [5, /\b(lakhs?|lacs?)\b/],
  [4, /[万萬]|만 ?원/u],
  [
    3,
    /(?<![\d,.])000'?s?\b|thousands?\b|\b1,?000'?s\b|(\bx|×|\bin) ?1,?000\b|(\(|\p{Sc}) ?k\b| k$|\b(keur|teur|tsd)\b|千|천 ?원/u,
  ],
];

/** The power of 10 by which a column's figures are to be multiplied. A rate "per thousand" has none. */
export function scaleIn(header: string): number {
  const words = plainWords(header);
  return /\bper (?!annum|year|month|policy)/.test(words)
    ? 0
    : (SCALES.find(([, pattern]) => pattern.test(words))?.[0] ?? 0);
}

/** Whether a header may be of all the policies of a row together. */
export const saysTotal = (header: string): boolean =>
  /total|aggregate|\btot\b|\bsum of\b|gesamt|合計|合计|합계/u.test(plainWords(header));
