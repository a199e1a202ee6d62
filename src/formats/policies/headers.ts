import { looseName } from "../../projection/book/rows.js";
import { isSexHeader } from "../table/vocabulary.js";
import { headerWords, plainWords } from "../text.js";

/** What the headers of a file of policies mean, in a book and in a census alike. The names are a book's. */

/** Headers that can mean nothing else, the most telling first. A "premium" may be a year's or an instalment, so it is not here. */
const SYNONYMS: Record<string, string> = {
  id: "policyid policyno policynumber polno polnum polid contractid contractno contractnumber pointid",
  amount: "sumassured suminsured faceamount facevalue",
  age: "ageatentry entryage issueage ageatissue issage ageatinception ageatcommencement",
  birthDate: "dateofbirth dob birthdt",
  startDate:
    "issuedate dateofissue issuedt policyissuedate policystartdate commencementdate dateofcommencement inceptiondate entrydate",
  monthsInForce: "durationmth durationmths durationmonths durationifm elapsedmonths",
  yearsInForce: "durationyears durationyrs elapsedyears",
  term: "policyterm polterm termyears policytermyears poltermy",
  termMonths: "policytermmonths terminmonths",
  maturityDate: "dateofmaturity expirydate expirationdate",
  premiumTerm: "premiumpayingterm premiumpaymentterm premterm paymentterm ppt",
  frequency: "premiumfrequency premfreq premiumfreq paymentfrequency paymentfreq",
  count: "policycount numberofpolicies noofpolicies",
  instalment: "installment",
  status: "policystatus contractstatus",
  exitDate: "dateofexit",
  currency: "ccy currencycode",
};
/** These give a date only where no column gives the day too. */
const YEAR_SYNONYMS: Record<string, string> = {
  startDate: "issueyear yearofissue startyear entryyear inceptionyear",
  birthDate: "birthyear yearofbirth yob",
};

export interface Meaning {
  name: string;
  /** Of two headers with one meaning, the one of lower rank is read. */
  rank: number;
  yearOnly: boolean;
}

const MEANINGS = new Map(
  [SYNONYMS, YEAR_SYNONYMS]
    .flatMap((all) =>
      Object.entries(all).flatMap(([name, words]) =>
        words.split(" ").map((word) => ({ word, name, yearOnly: all === YEAR_SYNONYMS })),
      ),
    )
    .map(({ word, ...meaning }, rank): [string, Meaning] => [word, { ...meaning, rank }]),
);

export const meaningOf = (header: string): Meaning | undefined =>
  MEANINGS.get(looseName(header)) ??
  (isSexHeader(header) ? { name: "sex", rank: MEANINGS.size, yearOnly: false } : undefined);

const EXITS = "exit|termination|terminated|laps\\w*|death|died|surrender\\w*|cancel\\w*|claim|withdraw\\w*|closed?";
const WHEN = "date|dt|year|yr|month|mth|on";
export const SECOND_LIFE = /\b(second|2nd|joint|spouse|partner|dependa?e?nt|survivor|life ?2)\b|\D ?2$/;

/** Headers that may mean a column, in twelve languages. They are matched against `headerWords`. */
const LIKENESSES: Record<string, RegExp> = {
  product:
    /^(product|prod|plan|tariff?|spec|produit|producto|produkt)( ?(name|code|cd|id|type|key))?$|^(policy|cover|contract) ?type$/,
  birthDate:
    /birth|^dob\b|\bdob$|^born|naissance|nacimiento|geburt|nascita|nascimento|geboorte|urodzenia|рождени|生年月日|出生|생년월일/u,
  startDate:
    /^(?!.*age).*(issue|entry|entree|entrada|inicio|emissao|ingang|aanvang|poczatk|zawarcia|契約日|加入日|投保日|生效日|起保|계약일|가입일|start|inception|commence|effective|effet|souscription|emision|efecto|\balta|beginn|eintritt|decorrenza|emissione|начал|заключени|^(policy|purchase) ?date$)/u,
  monthsInForce: /^(?!.*(year|yr)).*(duration|\bdur\b|elapsed|in ?force (months|mths?)|(months|mths?) (in|if))/,
  yearsInForce: /^(?!.*(month|mth)).*(duration|\bdur\b|elapsed|(years|yrs) (in|if))/,
  age: /^(?!.*(attained|current|\batt\b|expiry|matur|retire|\bend|ceas|\bmax|\bmin)).*(\bage\b|\bedad|\bidade|alter\b|leeftijd|\beta\b|\bwiek|возраст|年[齢龄齡]|연령|나이)/u,
  amount:
    /sum ?(insured|assured)|\bface\b|capital|^(sa|si)$|cover(age)?( amount| amt)?$|benefit( amount| amt)?$|(annual|yearly) (income|pension|annuity)|^(pension|annuity)( amount)?$|suma asegurada|versicherungssumme|somma assicurata|importancia segurada|verzekerd (bedrag|kapitaal)|suma ubezpieczenia|страховая сумма|保険金額|保险金额|保額|保额|가입 ?금액/u,
  premiumTerm:
    /^ppt$|(pay(ing|ment)?|prem(ium)?s?) ?(term|period|years|duration|ceas\w*)|cessation|beitragsdauer|払込期間|缴费期|납입 ?기간/u,
  term: /^(?!.*(date|\bdt\b|month|mth|remain|outstanding|\bmax|\bmin)).*(\bterm\b|cover(age)? period|laufzeit|\bduree\b|plazo|prazo|保険期間|保险期间|보험 ?기간)/u,
  termMonths: /^(?!.*(remain|outstanding)).*term.*(month|mth)/,
  maturityDate: /matur|expir|^end ?date$|ablauf|echeance|vencim|満期|만기/u,
  frequency:
    /freq|^((prem(ium)?|pay(ment)?|billing) ?)?mode$|zahlweise|fraccionamiento|periodicit|払込方法|납입 ?주기/u,
  instalment:
    /^(?!.*(term|period|mode|freq|status|date|type|basis|\brate|years|waiver|accum|\bpaid|\bcum)).*(prem(ium)?s?(\b|pp|amount|amt|\d)|contribution|\bprm\b|^ape$|purchase price|^prim[ae]s?\b|beitrag|\bpra?e?mie|składka|премия|взнос|保険料|保费|보험료)/u,
  count:
    /(?<!ac|dis)count$|\bcnt\b|^(n|nb|nop|num|number|quantity|qty|weight|lives|units|anzahl|nombre|件数|건수)$|\b(pols|policies|contracts)\b|\b(num|no|n|nb|number) (of )?(pol|lives)|^in ?force$|^init pol/u,
  status:
    /^(?!.*(smok|tobacco|marital|marriage|employ|\btax|health|underwrit|\buw\b|resid|sex)).*(status|\bstat\b|statut|estado|situacion|状態|状态|상태)|^(is ?)?(in ?force|active|alive|lapsed|dead|deceased|terminated|cancell?ed)( ?(flag|ind\w*|yn))?$|^(policy|contract) state$/u,
  cause:
    /cause|reason|^exit ?(type|code)|motif|causa|motivo|grund|oorzaak|reden|przyczyna|причина|事由|原因|사유|원인/u,
  deathDate: new RegExp(
    `(death|died|deces|defuncion|fallecimiento) ?(${WHEN})\\b|\\b(date|dt|fecha) ?(of|de)? ?(death|deces|defuncion|fallecimiento)|^dod$|todes(datum|tag)|sterbedatum|死亡日|사망일`,
    "u",
  ),
  exitDate: new RegExp(
    `(${EXITS}) ?(${WHEN})\\b|\\b(date|dt|year) ?(of)? ?(${EXITS})|^term ?(date|dt)$|exit|termination|^end\\b|end ?date|sortie|salida|\\bbaja|austritt|abgang|uscita|saida|einddatum|uittred|zakonczenia|выход|окончани|прекращени|消滅日|脱退日|终止日|退出日|소멸일|종료일`,
    "u",
  ),
  state:
    /^(?!.*(date|since|\bdt\b))((health|claim|life|lives|benefit|disability|current) ?(state|status)|(is |in |on )?(claim|disabled|sick|widow(ed|er)?)( ?(flag|ind\w*|yn))?)$/,
  stateSince:
    /(disab\w*|sick\w*|claim|incapacity|state|widow\w*) ?(start|onset|since|from|date)|date of (disab|sick|claim|incapacity|onset)/,
  account:
    /(account|fund|unit|policy) ?(value|balance)|^av( ?pp)?( ?init)?$|accum\w* div|div\w* (accum|balance|on deposit)/,
  bonus: /bonus|paid ?up additions|^puas?$/,
  dividendUse: /div(idend)?s? ?(use|option|opt)/,
  currency: /^(policy ?)?(currency|ccy|curr)( ?(code|cd|key))?$|^(wahrung|devise|moneda)$/,
  mortalityFactor:
    /^(rating|extra ?mortality|emr?( ?%| pct)?$|mortality|(medical |health )?loading)|\brating\b|mort\w* (factor|mult|load)/,
  sex: /\b(sex|gender|sexe|sexo|geschlecht)\b/,
  smoker: /smok|tobacco|nicotine|fumeur|fumador|raucher/,
};

export function looksLike(header: string, name: string): boolean {
  const pattern = Object.hasOwn(LIKENESSES, name) ? LIKENESSES[name] : undefined;
  return (
    meaningOf(header)?.name === name || [headerWords(header), plainWords(header)].some((words) => pattern?.test(words))
  );
}

/** How many of a row's cells could head a column of policies. */
export const headersIn = (cells: readonly string[]): number =>
  cells.filter((cell) => cell.length < 40 && Object.keys(LIKENESSES).some((name) => looksLike(cell, name))).length;
