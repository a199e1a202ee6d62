import { plainWords } from "../text.js";

/** What headers say, in English, French, Spanish, German, Italian and Russian. */

/** In the order in which a file's columns are preferred. "other" is a known column that is no table. */
export const ROLES = [
  "q",
  "mortality",
  "l",
  "L",
  "unknown",
  "improvement",
  "lambda",
  "incidence",
  "lapse",
  "yield",
  "other",
] as const;
export type ColumnRole = (typeof ROLES)[number];

const symbol = (letters: string): RegExp => new RegExp(`(?<![\\p{L}])${letters}[ _({[]*[xyхXYХ](?![\\p{L}])`, "u");

const SYMBOLS: [ColumnRole, RegExp][] = [
  ["q", symbol("n?[qQ]")],
  ["q", /^[qQ]$/],
  ["lambda", /^λ|^lambda/i],
  ["l", symbol("l")],
  ["l", /^l$/],
  ["L", symbol("L")],
  ["other", symbol("(?:12|n)?[mMpPdDLTeEaANSCRμµ]")],
  ["other", /^[LTdemp]$/],
];

const WORDS: [ColumnRole, RegExp][] = [
  ["improvement", /improvement|projection scale|amelioration|mejora|\btrend|miglioramento|улучшени/],
  ["yield", /spot rate|yield/],
  ["lapse", /lapse|termination|rachat|caida|storno|riscatt|расторжени/],
  ["incidence", /incidence|invalid|inzidenz|инвалидн/],
  [
    "q",
    /probabilit\w+ of (dying|death)|death probabilit|quotient|probabilit\w+ de (deces|mourir)|(probabilidad\w*|riesgo) de (muerte|morir|fallec)|sterbewahrscheinlichkeit|probabilita di morte|вероятност\S* (умереть|смерти)/,
  ],
  [
    "other",
    /expect|esperan|erwartung|speranza|продолжительност|personyears|years lived|vecues|vividos|vissuti|durchlebt|stationar|живущих|человеколет|central|surviv\w+ (probabilit|rate)|probabili\S+ (\S+ )?(of|de|di) s[uo]p?[er]|uberlebenswahr|вероятность дожить|exposure|^(number (of |dying)|)deaths?$|number dying|^deces$|^defunciones|gestorbene|^decessi|умирающих/,
  ],
  [
    "l",
    /survivors|surviving|left alive|number (of lives|living|alive)|survivants|s(uper|obre)vivientes|uberlebende|sopravviventi|доживающих/,
  ],
  ["mortality", /mortalit|death rate|mortalidad|\bsterblichkeit|sterberate|смертност/],
];

export function roleOf(header: string): ColumnRole {
  const words = plainWords(header);
  return (
    (SYMBOLS.find(([, pattern]) => pattern.test(header)) ?? WORDS.find(([, pattern]) => pattern.test(words)))?.[0] ??
    "unknown"
  );
}

const AGE =
  /^#? ?(x|y|х|x ?\+ ?t|\[x\])$|(?<!\p{L})(ages?|agegroup|edad(es)?|alter|altersjahr|lebensalter|eta|возраст)(?!\p{L})/u;
const DURATION =
  /^(dur|duration|policy year|duree|duracion|ano de poliza|dauer|versicherungsjahr|durata|год полиса|длительность)(?!\p{L})/u;
const YEAR = /^(year|calendar year|period|annee|periode|ano|ano calendario|periodo|jahr|kalenderjahr|anno|год)$/u;
const SEX = /^(sex|gender|sexe|sexo|geschlecht|sesso|пол)$/u;

export const isAgeHeader = (header: string): boolean => AGE.test(plainWords(header)) && roleOf(header) === "unknown";
export const isDurationHeader = (header: string): boolean => DURATION.test(plainWords(header));
export const isYearHeader = (header: string): boolean => YEAR.test(plainWords(header));
export const isSexHeader = (header: string): boolean => SEX.test(plainWords(header));
export const isUnitHeader = (header: string): boolean =>
  /^(unit|unite|unidad|einheit|unita|единица)/u.test(plainWords(header));
export const isSummary = (label: string): boolean =>
  /^((sub|grand )?totale?s?|sum(me|a)?|mean|average|moyenne|media|gesamt|insgesamt|итого|всего)(?![\p{L}\d])/u.test(
    plainWords(label),
  );

export const saysMonthly = (text: string): boolean =>
  /monthly|mensuel|mensual|monatlich|mensil|месячн/u.test(plainWords(text));
export const saysCentralAge = (text: string): boolean =>
  /central age|age central|edad central|mittleres alter|eta centrale/u.test(plainWords(text));
export const saysAbridged = (text: string): boolean =>
  /\b[n5] ?q ?x|x ?\+ ?[n5]\b|abridged|abrege|abreviad|abgekurzt|abbreviat|кратк/u.test(plainWords(text));
