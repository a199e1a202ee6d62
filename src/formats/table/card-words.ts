import { plainWords } from "../text.js";

/** What the headers and titles of an insurer's rate card say. */

const PREMIUM =
  /(?<!waiver of )premium|rate ?card|(?<!\p{L})(primes?|primas?|pramien?|premies?)(?!\p{L})|beitrag|保険料|保费|보험료/u;
const CARD_TITLE =
  /(?<!waiver of )premiums?,? \(?(rates?|tables?|per)\b|rate ?card|^((annual|yearly|monthly|gross|office) )*premiums?\b|(taux|tasas?) de prim|beitragssatz|jahresbeitrag|保険料率|费率|보험료율/u;
const OTHER_RATES = /lapse|persisten|surrender|mortalit|life table|(?<!\p{L})q ?x(?!\p{L})/u;
const OF_AMOUNT = /tariff?\b|\bper .{0,20}(sum (as|in)sured|face|cover|insurance|benefit)/;

const saysOtherRates = (texts: readonly string[]): boolean => texts.some((text) => OTHER_RATES.test(plainWords(text)));

/** Whether a column's own headers, or the titles around it, call its values premiums. */
export const namesPremiums = (headers: readonly string[], titles: readonly string[], isNamed: boolean): boolean =>
  !saysOtherRates(headers) &&
  (headers.some((text) => CARD_TITLE.test(plainWords(text)) && /rate|per/i.test(text)) ||
    (!saysOtherRates(titles) &&
      (titles.some((text) => CARD_TITLE.test(plainWords(text))) ||
        (!isNamed && headers.some((text) => PREMIUM.test(plainWords(text)))))));

/** Whether the words raise the question of a rate card, without settling it. */
export const hintsAtPremiums = (texts: readonly string[]): boolean =>
  !saysOtherRates(texts) && texts.some((text) => PREMIUM.test(plainWords(text)) || OF_AMOUNT.test(plainWords(text)));

const TERM_WORD = "(?:policy )?terms?|laufzeit|duree|plazo|prazo";
const YEARS = "years?|yrs?|y|ans|anos|jahre|年";
const TERM = new RegExp(
  `(?<![\\p{L}\\d.,])(?:(?:${TERM_WORD}|t|n)[ :=-]{0,3})?(\\d{1,2})(?:\\.0+)?(?: ?(?:[-–]|to) ?(\\d{1,2}))?(?:[ -]?(?:${YEARS}))?(?: term)?(?![\\p{L}\\d.,%+])`,
  "u",
);
/** A number beside these words is an age, a class or the years of premiums, and not the term. */
const NO_TERM = /\bage\b|\bto \d+$(?<!\d to \d+)|pay|ppt|class|band|table|plan|option|month|\bper\b/;

export interface TermLabel {
  from: number;
  to: number;
  /** What else the header says, such as the sex. */
  rest: string;
}

/** As in 10, 10 years, Term 10, T10, 10-14 and Male 10. */
export function termIn(header: string): TermLabel | undefined {
  const words = plainWords(header);
  const [label, from, to = from] = (NO_TERM.test(words) ? null : TERM.exec(words)) ?? [];
  if (label === undefined || Number(from) < 1 || Number(to) < Number(from)) return undefined;
  return { from: Number(from), to: Number(to), rest: words.replace(label, "").replace(/^\P{L}+|\P{L}+$/gu, "") };
}

export const saysTerm = (text: string): boolean => new RegExp(`\\b(${TERM_WORD})\\b`).test(plainWords(text));

const AMOUNT_WORDS: Record<string, number> = {
  hundred: 100,
  cent: 100,
  thousand: 1000,
  mille: 1000,
  mil: 1000,
  k: 1000,
  lakh: 100_000,
  lac: 100_000,
  million: 1_000_000,
};
const PER_AMOUNT = new RegExp(
  `(?:\\b(?:per|pour|por|je|pro|for(?: each| every)?)|/) ?(?:\\p{Sc}|rs\\.?|usd|eur|gbp|inr|chf|cad|aud)? ?(\\d{1,3}(?:[ ,.']?\\d\\d)*(?:[ ,.']?\\d{3})*(?!\\d))? ?(${Object.keys(AMOUNT_WORDS).join("|")})?(?![\\p{L}\\d])`,
  "gu",
);
const SMALLEST_AMOUNT = 10;

/** The amounts of cover that a text says a premium is for. */
export function amountsIn(text: string): number[] {
  const words = plainWords(text);
  const stated = [...words.matchAll(PER_AMOUNT)]
    .map(([, digits, word = ""]) => Number(digits?.replace(/\D/g, "") ?? 1) * (AMOUNT_WORDS[word] ?? 1))
    .filter((amount) => amount >= SMALLEST_AMOUNT && amount % SMALLEST_AMOUNT === 0)
    .filter((amount) => amount > SMALLEST_AMOUNT || !/years?|yrs?/.test(words));
  return [...stated, ...(/‰|promille/.test(words) ? [1000] : []), ...(/(?<!\d ?)%/.test(words) ? [100] : [])];
}

const PERIODS: [number, RegExp][] = [
  [12, /monthly|(per|a) month|\bp\.?m\b|mensu|monat/],
  [4, /quarterly|(per|a) quarter|trimestr/],
  [2, /(half|semi) ?(yearly|annual)|semestr/],
  [1, /(?<!(half|semi) ?)(annual|yearly)|(per|a) (year|annum)|\bp\.?a\b|single premium|annuel|anual|jahrlich|jahres/],
];
const NOT_OF_PREMIUMS = /(annual|year|month)(ly)? (renew\w*|benefits?|income|annuity|pension)/g;

/** The numbers of payments a year that a text names. */
export function paymentsIn(text: string): number[] {
  const words = plainWords(text).replace(NOT_OF_PREMIUMS, "");
  if (/annuali[sz]ed/.test(words)) return [1];
  return PERIODS.flatMap(([payments, pattern]) => (pattern.test(words) ? payments : []));
}

/** A note on fees, discounts or the factors for other ways of paying says nothing of the card's own unit. */
export const isAboutExtras = (text: string): boolean =>
  /\bfees?\b|factor|loading|multipl|discount|rebate|minimum|maximum|\badd\b|\bextra\b/.test(plainWords(text));
