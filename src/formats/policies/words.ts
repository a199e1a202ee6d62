import { z } from "zod";
import { type FileAnswer, type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import { badInput } from "../../base/refusal.js";
import { looseName } from "../../projection/book/rows.js";
import { type PolicyStatus, statusNamed } from "../../projection/book/status.js";
import type { ColumnFilter } from "../sheets.js";
import { plainWords, sameText } from "../text.js";

/** What the words in the cells of a file of policies mean, in a book and in a census alike. */

export const valueMappings = z.array(z.object({ column: z.string(), from: z.string(), to: z.string() }));
export type ValueMapping = z.output<typeof valueMappings>[number];

/** The words to read as others, by the place of their column and in lower case. `placeOf` is -1 for no column. */
export function mappedWords(
  values: readonly ValueMapping[],
  headers: readonly string[],
  placeOf: (column: string) => number,
): Map<number, Map<string, string>> {
  const words = new Map<number, Map<string, string>>();
  for (const { column, from, to } of values) {
    const place = placeOf(column);
    if (place < 0)
      throw badInput("values", `The file has no column "${column}". Its header is: ${headers.join(", ")}.`);
    words.set(place, (words.get(place) ?? new Map()).set(from.trim().toLowerCase(), to));
  }
  return words;
}

export const quoted = (text: string): string => `"${text.slice(0, 60)}"`;

const CHOICES_OFFERED = 30;

/** Asks which of `choices` a word means. `row` is the first that holds the word. */
export function wordQuestion(
  { column, word, row }: { column: string; word: string; row: number },
  what: string,
  choices: readonly string[],
  likely: string | undefined,
  more: readonly FileAnswer[] = [],
): FileQuestion {
  const answer = (to: string): FileAnswer => ({
    label: `Read ${quoted(word)} as ${to}`,
    options: { values: [{ column, from: word, to }] },
  });
  const first = likely ?? choices[0] ?? "";
  return fileQuestion(
    `${column}=${word.toLowerCase()}`,
    `The column ${quoted(column)} holds ${quoted(word)}, first in row ${row}, which Graunt cannot read as ${what}.`,
    [
      answer(first),
      ...choices
        .filter((choice) => choice !== first)
        .slice(0, CHOICES_OFFERED)
        .map(answer),
      ...more,
    ],
    likely === undefined,
  );
}

/** Several values for one column are alternatives. */
export function rowFilter(
  filter: readonly ColumnFilter[],
  headers: readonly string[],
  placeOf: (column: string) => number,
): (row: readonly string[]) => boolean {
  const tests = filter.map(({ column, value }) => ({ place: placeOf(column), column, value }));
  const unknown = tests.find(({ place }) => place === -1);
  if (unknown)
    throw badInput("filter", `The file has no column "${unknown.column}". Its header is: ${headers.join(", ")}.`);
  return (row) =>
    tests.every(({ place }) => tests.some((test) => test.place === place && sameText(row[place] ?? "", test.value)));
}

/** The starts of words for each status. They are sure enough to tell a death from another exit, and else only suggest. */
const STATUS_STEMS: [PolicyStatus, RegExp][] = [
  [
    "DIED",
    /^(death|dead|died|deceased|deces|decede|muerte|fallec|defuncion|tod|verstorben|gestorben|morte|decess|obito|overl|zgon|smierc|смерть|умер|死亡|身故|사망)/u,
  ],
  [
    "IN_FORCE",
    /^(active|alive|in ?force|en vigueur|en cours|en vigor|vigente|aktiv|in vigore|ativ|em vigor|actief|aktywn|действует|有効|継続|有效|유지|정상)/u,
  ],
  ["PAID_UP", /^(paid ?up|pup$|beitragsfrei|reduit|saldad|払済)/u],
  ["SURRENDERED", /^(surrender|withdraw|rachat|rescate|ruckkauf|riscatto|resgate|afkoop|wykup|解約|退保|해약)/u],
  ["MATURED", /^(matur|expir|echeance|vencim|ablauf|scadenza|満期|满期|만기|дожити|окончани)/u],
  [
    "LAPSED",
    /^(laps|cancel|other|terminat|resili|autre|anula|otro|storno|kundig|sonstig|altro|outro|royement|overig|ander|rezygn|inn[aey]|失効|その他|其他|해지|기타|расторж|проче)/u,
  ],
];

export const statusMeant = (word: string): PolicyStatus | undefined =>
  statusNamed(word) ?? STATUS_STEMS.find(([, stem]) => stem.test(plainWords(word)))?.[0];

/** Whether a word names a lapse, and not merely some exit other than a death. */
export const saysLapse = (word: string): boolean =>
  /^(laps|resili|storno|kundig|royement|rezygn|失効|해지|расторж)/u.test(plainWords(word));

const STATUS_CODES: Record<string, PolicyStatus> = {
  a: "IN_FORCE",
  if: "IN_FORCE",
  inf: "IN_FORCE",
  l: "LAPSED",
  s: "SURRENDERED",
  d: "DIED",
  m: "MATURED",
  pu: "PAID_UP",
  claim: "DIED",
  claimed: "DIED",
};
const CAUSE_OF_DEATH =
  /death|\bdths?\b|\bdec(d|eased)\b|suicid|homicid|murder|accident|natural causes?|cancer|cardi|heart|stroke|covid|drown/;

/** Whether a status names a state in which the policy goes on, such as a claim for disability. */
export const isStateWord = (word: string): boolean =>
  !CAUSE_OF_DEATH.test(plainWords(word)) &&
  /waive|\bwop\b|disab|incapac|invalid|sick|\bill\b|\b(in|on|open) ?claim|claim(ant|ing)|\bcare\b/.test(
    plainWords(word),
  );

const [YES, NO] = [/^(y|yes|true|t|1)$/i, /^(n|no|false|f|0)$/i];

/** What a word probably means in a column of statuses, which may hold flags under a header such as is_active. */
export function likelyStatus(word: string, header: string): PolicyStatus | undefined {
  const flagged = statusMeant(plainWords(header).replace(/^is ?/, ""));
  if (flagged && YES.test(word)) return flagged;
  if (flagged && NO.test(word)) return flagged === "IN_FORCE" ? "LAPSED" : "IN_FORCE";
  if (!statusMeant(word) && CAUSE_OF_DEATH.test(plainWords(word))) return "DIED";
  return (
    statusMeant(word) ?? (Object.hasOwn(STATUS_CODES, looseName(word)) ? STATUS_CODES[looseName(word)] : undefined)
  );
}

const byWord = (words: Record<string, string>): Map<string, string> =>
  new Map(
    Object.entries(words).flatMap(([meaning, own]) => own.split(" ").map((word): [string, string] => [word, meaning])),
  );

/** How systems write a term that lasts for life. */
export const FOR_LIFE = /^(0|9{3,}|wl|wol|(for |whole[ -]?(of )?)?life(time)?)$/i;

export const SINGLE_PREMIUM = "single";
/** "S" is left out, as it stands for semiannual in some systems and for single in others. */
const FREQUENCIES = byWord({
  1: "yearly annual annually annualy year a y ann yly jahrlich annuel anual 年払 年缴 연납",
  2: "halfyearly halfyear semiannual semiannually semi h hy hly halbjahrlich semestriel semestral 半年払 半年缴",
  4: "quarterly quarter q qtr qly vierteljahrlich trimestriel trimestral 季缴",
  12: "monthly month m mth mly monatlich mensuel mensual mensal 月払 月缴 월납",
  [SINGLE_PREMIUM]: "single singlepremium sp lumpsum once einmalig unique unica 一時払 趸缴 일시납",
});

/** The payments a year, or SINGLE_PREMIUM. */
export const frequencyMeant = (word: string): string | undefined => FREQUENCIES.get(looseName(plainWords(word)));

/** Words of one group name the same choice of a rating factor. */
const CHOICE_GROUPS = byWord({
  male: "male m man men masculine masculin masculino mannlich homme hombre varon 男 男性 남 남자",
  female: "female f woman women feminine feminin femenino feminino weiblich femme mujer 女 女性 여 여자",
  smoker: "smoker smoking s sm smk tobacco tobaccouser y yes true 1 fumeur fumador raucher",
  nonSmoker:
    "nonsmoker nonsmoking ns nsm nonsmk nontobacco notobacco nt neversmoked n no false 0 nonfumeur nofumador nichtraucher",
});
const groupOf = (word: string): string | undefined => CHOICE_GROUPS.get(looseName(plainWords(word)));

/** The one choice that a word names, in any case and with spaces for "_", or by another word for it. */
export function choiceMeant(word: string, choices: readonly string[]): string | undefined {
  if (choices.includes(word)) return word;
  const spelled = choices.filter((choice) => looseName(choice) === looseName(word));
  // Among classes such as 1, 2 and 3, or PREFERRED and SMOKER, a letter or a digit could mean anything.
  const isKnownFactor = choices.every(groupOf) || word.length > 1;
  const [only, other] =
    spelled.length > 0
      ? spelled
      : choices.filter((choice) => isKnownFactor && groupOf(word) && groupOf(choice) === groupOf(word));
  return other ? undefined : only;
}

/** What a word probably means, where the column also holds `beside`. Beside H for hombre, M is mujer. */
export function likelyChoice(
  word: string,
  beside: ReadonlySet<string>,
  choices: readonly string[],
): string | undefined {
  const hasF = beside.has("f");
  const guesses: Record<string, string> = {
    h: "male",
    w: "female",
    k: "female",
    1: "male",
    2: "female",
    m: beside.has("h") && !hasF ? "female" : "male",
  };
  const guess = Object.hasOwn(guesses, word.toLowerCase()) ? guesses[word.toLowerCase()] : undefined;
  return guess && choices.find((choice) => groupOf(choice) === guess);
}
