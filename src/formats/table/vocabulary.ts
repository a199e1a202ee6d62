import { readAge } from "../ages.js";
import { headerWords, plainWords } from "../text.js";

/**
 * What headers say, in English, French, Spanish, Portuguese, German, Dutch, Italian, Polish, Russian, Japanese, Korean
 * and Chinese.
 */

/** In the order in which a file's columns are preferred. "m" is a central death rate. */
export const TABLE_ROLES = [
  "q",
  "mortality",
  "l",
  "L",
  "m",
  "unknown",
  "improvement",
  "lambda",
  "incidence",
  "lapse",
  "transition",
  "yield",
  "premium",
] as const;

/** What no table of ours can hold, by its name. */
export const NOT_HELD = {
  counts:
    "counts of deaths or lives, and not rates. With a file of deaths and one of exposures, run an experience study",
  factors: "factors that multiply rates, such as selection factors, and not rates",
  costs: "claim costs, which are amounts and not rates",
} as const;

/** "other" is a known column that is no table. */
export type ColumnRole = (typeof TABLE_ROLES)[number] | keyof typeof NOT_HELD | "other";

export const isNotHeld = (role: ColumnRole): role is keyof typeof NOT_HELD => Object.hasOwn(NOT_HELD, role);

const symbol = (letters: string): RegExp => new RegExp(`(?<![\\p{L}])${letters}[ _({[]*[xyхXYХ](?![\\p{L}])`, "u");

const SYMBOLS: [ColumnRole, RegExp][] = [
  ["q", symbol("n?[qQ]")],
  ["q", /^[qQ]$/],
  ["lambda", /^λ|^lambda/i],
  ["incidence", /^i[ _(]?(x|ci)\)?$/i],
  ["l", symbol("l")],
  ["l", /^l$/],
  ["L", symbol("L")],
  ["m", symbol("(?:n?m|nM)")],
  ["other", symbol("(?:12|n)?[mMpPdDLTeEaANSCRμµ]")],
  ["other", /^[LTdemp]$/],
];

const WORDS: [ColumnRole, RegExp][] = [
  ["factors", /select(ion)? factor|adjustment factor|multiplier|facteurs? de selection|selektionsfaktor/],
  ["costs", /claims? costs?/],
  [
    "counts",
    /^(count|number|num|no|n) (of )?(lapse|surrender|claim|polic|recover|terminat)\w*$|^(lapse|surrender|claim|policy) (count|amount)$|^exposed( to risk)?$|^numberdying/,
  ],
  // Eurostat's indicators.
  ["q", /^probdeath/],
  ["m", /^deathrate|^age specific death rate/],
  ["other", /^(lifexp|probsurv|(tot)?pylived)/],
  [
    "improvement",
    /improvement|projection scale|\bscale (g2?|aa|bb|mp)\b|^g2[xy]?$|amelioration|mejora|melhoria|\btrend|miglioramento|verbetering|poprawa|улучшени|改善|개선/,
  ],
  [
    "yield",
    /\bspot\b|\byields?\b|term structure|riskfree|risk free|\brfr\b|zero ?(coupon|rate)|courbe des taux|zinsstruktur|curva de (tipos|juros)|rentetermijn/,
  ],
  [
    "transition",
    /^transitions?$|transition (rate|probabilit)|recover(y|ies)|(claim|disab\w+|ltd)s? terminat|terminat\w+ (\w+ )?(of|from) (claim|disab)|retirement rate|rates? of retirement|^retirement$|reaktivier/,
  ],
  [
    "lapse",
    /lapse|termination|surrender|withdrawal|rachat|caida|resgate|storno|riscatt|royement|rezygnacj|расторжени|解約|失効|해지|退保/,
  ],
  [
    "incidence",
    /incidence|incidencia|invalid|inzidenz|inception|morbidity|critical illness|dread disease|^ci\b(?! ?(low|up|high|\d))|\bci (rate|table|inc)|disablement|(disability|sickness|claim|diagnosis) rate|^disability$|重疾|重大疾病|罹患|remarriage|инвалидн|発生率|发生率|발생률/,
  ],
  [
    "q",
    /probabilit\w+ of (dying|death)|death probabilit|quotient|probabilit\w+ de (deces|mourir)|(probabilidad\w*|riesgo) de (muerte|morir|fallec|morte|morrer)|sterbewahrscheinlichkeit|sterftekans|probabilita di morte|prawdopodobienstw\w+ (zgonu|smierci)|вероятност\S* (умереть|смерти)|死亡(確率|概率|機率)|사망 ?확률/,
  ],
  [
    "m",
    /central (death|mortality|rate)|death rates? \((period|cohort)|(tasas?|taxas?) (\w+ )?de mortalidad|taux centra|sterbeziffer|wspolczynnik\w* (zgonow|umieralnosci)|коэффициент\S* смертности|中[央心]死亡率|중앙 ?사망률/,
  ],
  [
    "other",
    /expect|esperan|erwartung|verwachting|speranza|trwanie zycia|продолжительност|余命|餘命|寿命|여명|personyears|years lived|vecues|vividos|vissuti|durchlebt|stationar|stacjonarn|живущих|человеколет|定常人口|정지 ?인구|central(?!e?$)|surviv\w+ (probabilit|rate)|probabili\S+ (\S+ )?(of|de|di) s[uo]p?[erb]|uberlebenswahr|overlevingskans|przezycia|вероятность дожить|生存(率|概率|機率)|생존 ?(율|확률)/,
  ],
  [
    "counts",
    /exposure|^pop(ulation)?$|^(number (of |dying)|)d(ea)?ths?$|number dying|^deces$|^defunciones|^obitos|gestorbene|overledenen|zmarłych|^decessi|умирающих|死亡[人者]?[数數]|사망자/,
  ],
  [
    "l",
    /survivors|surviving|left alive|number (of lives|living|alive)|survivants|s(uper|obre)vivientes|sobreviventes|uberlebende|levenden|sopravviventi|dozywajac|доживающих|(生存|尚存)[人者]?[数數]|생존자/,
  ],
  [
    "mortality",
    /mortalit|death rate|mortalidad|\bsterblichkeit|sterberate|sterfte|umieralnosc|смертност|死亡率|사망률/,
  ],
];

export function roleOf(header: string): ColumnRole {
  const words = plainWords(header.replace(/(?<=\p{L}{2})\.(?=\p{L}{2})/gu, " "));
  // The age at an event is no rate of that event.
  if (/^age (at|of|on) \w+( \w+)?$|^(disablement|inception|incidence) age$/.test(words)) return "unknown";
  return (
    (SYMBOLS.find(([, pattern]) => pattern.test(header)) ?? WORDS.find(([, pattern]) => pattern.test(words)))?.[0] ??
    "unknown"
  );
}

const COUNTS =
  /(?:^|[,:.] )(?:(?:number|counts?) of )?(?:deaths|death counts|exposures?(?: to risk)?|population size|births|deces|defunciones|obitos|sterbefalle|死亡[数數]|사망자 ?수)(?: ?[(,]| by | par | por | nach |$)/;
const NOTE = /^(notes?|notas?|sources?|fuente|fonte|quelle|bron|anmerkung|remarque|n\.?b|\*|注|주)(?!\p{L})/u;
const ASIDE =
  / (?:with(?:out)?|avec|sans|con|sin|com|mit|ohne|met|including|excluding|projected|using|before|after) .*/;

export const isNote = (text: string): boolean => NOTE.test(plainWords(text));

export const speaksOfDeath = (text: string): boolean =>
  /mort|death|dying|life ?table|surviv|deces|sterb|sterfte|vida|umieraln|смерт|死亡|生命表|사망|생명표|(?<!\p{L})[qlm] ?x/u.test(
    plainWords(text),
  );

/** What the first telling title announces. A footnote, or what a table was made with, says nothing of its kind. */
export function announcedRole(titles: readonly string[]): ColumnRole {
  for (const title of titles.filter((each) => !isNote(each))) {
    const words = plainWords(title).replace(ASIDE, "");
    if (COUNTS.test(words)) return "counts";
    const role = /(?<!\p{L})n?Mx(?!\p{L})/u.test(title) ? "m" : WORDS.find(([, pattern]) => pattern.test(words))?.[0];
    if (role === "q" || role === "l") return "unknown";
    if (role && !["other", "counts", "mortality"].includes(role)) return role;
  }
  return "unknown";
}

const AGE =
  /^#? ?\(?(x|y|х|x ?\+ ?t|\[x\]|anb|alb)\)?$|(?<!\p{L})(ages?|agegroup|edad(es)?|idades?|alter|altersjahr|lebensalter|leeftijd|eta|wiek|возраст)(?!\p{L})|年[齢龄齡]|연령|나이|각세별/u;
const DURATION =
  /^(dur|((lapse|claim|policy|pol|curtate|disability|sickness) )?durations?|(policy|pol|claim|contract) ?(years?|yr|months?|mth)|(years?|months?|weeks?) (since|in force|of (claim|disab\w+|sickness))|duree|duracion|duracao|ano de poliza|dauer|versicherungsjahr|duur|polisjaar|durata|rok polisy|год полиса|длительность|経過年数|保单年度|경과 ?(기간|년수))(?!\p{L}| ?\d)/u;
const TERM =
  /^((?:policy )?term|maturity|maturities|tenor|echeance|maturite|plazo|prazo|laufzeit|looptijd|scadenza|срок|期間|期限|만기)(?!\p{L})/u;
const YEAR =
  /^(year|calendar year|(time )?period|annee|periode|ano|ano calendario|periodo|jahr|kalenderjahr|jaar|anno|rok|год|年|年次|年度|年份|暦年|연도|년도|시점)$/u;
const BIRTH =
  /cohort|year of birth|birth ?year|\byob\b|generation\b|generacion\b|naissance|nacimiento|nascimento|geburtsjahr|jahrgang|geboortejaar|rok urodzenia|рождения|生年|出生年|출생/u;
const SEX = /^(sex|gender|sexe|sexo|geschlecht|geslacht|sesso|płec|пол|性[別别]?|성별)$/u;

export const isAgeHeader = (header: string): boolean => AGE.test(plainWords(header)) && roleOf(header) === "unknown";
export const isDurationHeader = (header: string): boolean => DURATION.test(headerWords(header));
/** Only a table with no ages can run by such a column. Beside ages, a year is a calendar year. */
export const isElapsedTimeHeader = (header: string): boolean =>
  /^(months?|mth|weeks?|mois|monat)$/.test(plainWords(header));
export const isIndicatorHeader = (header: string): boolean => /^(indic|measure$|variable$)/.test(plainWords(header));
export const isTermHeader = (header: string): boolean => TERM.test(plainWords(header));
export const saysBirthYear = (text: string): boolean => BIRTH.test(plainWords(text));
export const isCohortHeader = (header: string): boolean =>
  header.length < 20 && !/\d/.test(header) && saysBirthYear(header) && roleOf(header) === "unknown";
export const isYearHeader = (header: string): boolean => YEAR.test(plainWords(header));
export const isSexHeader = (header: string): boolean => SEX.test(plainWords(header));
export const isUnitHeader = (header: string): boolean =>
  /^(unit|unite|unidad|einheit|unita|единица)/u.test(plainWords(header));
export const isSummary = (label: string): boolean =>
  /^((sub|grand )?totaa?le?s?|razem|ogołem|[合总總]計|[合总]计|합계|sum(me|a)?|mean|average|moyenne|media|gesamt|insgesamt|итого|всего)(?![\p{L}\d])/u.test(
    plainWords(label),
  );

export const isKnownHeader = (header: string): boolean =>
  roleOf(header) !== "unknown" ||
  [isAgeHeader, isDurationHeader, isYearHeader, isSexHeader].some((fits) => fits(header)) ||
  readAge(header) !== undefined;

/** Of the rates, and not of how premiums or benefits are paid. */
export const saysMonthly = (text: string): boolean =>
  plainWords(text)
    .split(/[|.,;–]| - /)
    .some(
      (part) =>
        /monthly|mensuel|mensual|mensal|monatlich|maandelijks|mensil|miesieczn|месячн/u.test(part) &&
        !/premium|\bmod(e|al)|pay|billing|billed|frequency|income|\bprim[ae]|beitrag|zahl/.test(part),
    );
export const saysYearly = (text: string): boolean =>
  /(annual(i[sz]ed)?|yearly) (\w+ ){0,2}(rate|lapse|probabilit)|per (annum|year)|\b(annual(i[sz]ed)?|yearly|p\.a\.)\)?( \||$)/.test(
    headerWords(text),
  );
export const saysCentralAge = (text: string): boolean =>
  /central age|age central|edad central|mittleres alter|eta centrale/u.test(plainWords(text));
export const saysAbridged = (text: string): boolean =>
  /\b[n5] ?q ?x|x ?\+ ?[n5]\b|abridged|abrege|abreviad|abgekurzt|abbreviat|кратк/u.test(plainWords(text));
