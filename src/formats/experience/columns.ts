import { at } from "../../base/lists.js";
import { saysDate } from "../policies/dates.js";
import { looksLike, meaningOf } from "../policies/headers.js";
import { columnLetter } from "../sheets.js";
import { isAgeHeader, isDurationHeader, isSexHeader, isYearHeader } from "../table/vocabulary.js";
import { headerWords, plainWords, sameText } from "../text.js";

export const EXPERIENCE_FIELDS = [
  "age",
  "deaths",
  "exposure",
  "rate",
  "year",
  "duration",
  "band",
  "sex",
  "birth",
  "issue",
  "exit",
  "cause",
  "sumInsured",
  "issueAge",
  "deathDate",
  "maturity",
  "term",
  "count",
  "unread",
] as const;
export type ExperienceField = (typeof EXPERIENCE_FIELDS)[number];
export type Columns = Partial<Record<ExperienceField, number>>;

const says =
  (pattern: RegExp) =>
  (header: string): boolean =>
    pattern.test(plainWords(header.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")));

export const isPopulation = says(/^(pop(ulation|ulacao)?|poblacion|bevolking|ludnosc|人口|인구)$/u);

const like =
  (...names: string[]) =>
  (header: string): boolean =>
    names.some((name) => looksLike(header, name));
const isBand = says(/\bband|tranche|tramo|klasse|fascia|диапазон/u);
const saysEntry = says(
  /\biss(ue)?\b|entry|inception|entree|souscription|adhesion|entrada|eintritt|契約|加入|投保|가입/u,
);

const isPlainTerm = says(/^(policy |cover |benefit )?term( ?\(?(in )?(years|yrs|months|mths)\)?)?$/);
const isPlainCount = says(/^(count|nop|((number|no\.?|num) (of )?)?(lives|policies))$/);

/** Whether a column of deaths or exposures weighs each life by its sum insured. */
export const isByAmounts = says(/amount|\bamt\b|sums? (as|in)sured|\bface\b|\p{Sc}/u);

/** A header goes to the first field that it fits. */
const RECOGNISERS: [ExperienceField, (header: string) => boolean][] = [
  [
    "issueAge",
    (header) => meaningOf(header)?.name === "age" || (isAgeHeader(headerWords(header)) && saysEntry(header)),
  ],
  ["cause", (header) => like("cause", "status")(header) && !saysDate(header)],
  ["birth", like("birthDate")],
  ["issue", like("startDate")],
  ["deathDate", like("deathDate")],
  ["exit", like("exitDate")],
  [
    "maturity",
    (header) => looksLike(header, "maturityDate") && (saysDate(header) || /^(maturity|expiry)$/i.test(header)),
  ],
  ["term", (header) => ["term", "termMonths"].includes(meaningOf(header)?.name ?? "") || isPlainTerm(header)],
  ["age", (header) => isAgeHeader(headerWords(header)) && isBand(header)],
  ["band", isBand],
  ["sumInsured", like("amount")],
  ["duration", isDurationHeader],
  ["year", isYearHeader],
  ["sex", isSexHeader],
  [
    "exposure",
    says(
      /expos|^ex$|^etr$|person ?years|years lived|risikojahre|bestand|espost|esposizion|blootstelling|risicojaren|ekspozycj|экспозици|человеколет|経過契約|経過人年|暴露|曝露|위험 ?노출|노출|경과 ?계약/u,
    ),
  ],
  ["exposure", isPopulation],
  ["rate", says(/^(raw|crude)|^(observed|death) rate|^[qm] ?x$|brut[aoe]?s?\b|^roh|grezz/u)],
  [
    "deaths",
    says(
      /^(?!.*(expected|esperad|attendu|erwartet|attes|verwacht|oczekiw|予定|预期|예상))(.*(deaths|dths|obitos|mortes|overledenen|sterfgevallen|zgon(y|ow)|死亡[人者件]?[数數]|사망(자| ?건?수)|deces|muertes|fallecid|defunciones|tote|todesfalle|gestorbene|morti\b|смерт|умерши)|dx$|death$|^(dead|died)$|death count)/u,
    ),
  ],
  ["age", (header) => isAgeHeader(headerWords(header))],
  ["count", (header) => meaningOf(header)?.name === "count" || isPlainCount(header)],
];

export const fieldOf = (header: string): ExperienceField | undefined =>
  RECOGNISERS.find(([, fits]) => fits(header))?.[0];

export function columnNamed(header: readonly string[], name: string): number {
  const index = header.findIndex((cell) => sameText(cell, name));
  return index === -1 ? header.findIndex((_, column) => columnLetter(column) === name) : index;
}

export interface Header {
  /** Its row in the file. */
  number: number;
  cells: string[];
  columns: Columns;
  /** Every column whose header fits a field that the user has not named. */
  candidates: Partial<Record<ExperienceField, number[]>>;
  /** All the columns that the user has named as the exit. The earliest date counts. */
  exits: number[];
  /** The columns that the user has named. */
  named: { field: ExperienceField; place: number }[];
  isCensus: boolean;
  /** How many of the columns that its form needs are missing. */
  lacks: number;
}

type Chosen = readonly { field: ExperienceField; column: string }[];

/** Any one field of each list will do. */
const CELLS_NEED: ExperienceField[][] = [["age", "issueAge"], ["deaths", "rate"], ["exposure"]];
const CENSUS_NEEDS: ExperienceField[][] = [
  ["birth", "issueAge", "age"],
  ["issue"],
  ["exit", "deathDate"],
  ["cause", "deathDate"],
];

/** Undefined where the row is not nearly a header. */
export function headerIn(cells: string[], number: number, chosen: Chosen): Header | undefined {
  const named = chosen
    .map(({ field, column }) => ({ field, place: columnNamed(cells, column) }))
    .filter(({ place }) => place !== -1);
  const columns: Columns = Object.fromEntries(named.map(({ field, place }) => [field, place]));
  const candidates: Header["candidates"] = {};
  for (const [place, header] of cells.entries()) {
    const field = named.some((each) => each.place === place) ? undefined : fieldOf(header);
    if (field && !named.some((each) => each.field === field)) candidates[field] = [...(candidates[field] ?? []), place];
  }
  // A population stands in for the exposure only where the file has none.
  const exposures = candidates.exposure?.filter((place) => !isPopulation(at(cells, place)));
  if (exposures?.length) candidates.exposure = exposures;
  for (const field of EXPERIENCE_FIELDS) columns[field] ??= candidates[field]?.[0];
  if (
    columns.cause === undefined &&
    columns.deathDate === undefined &&
    looksLike(cells[columns.exit ?? -1] ?? "", "deathDate")
  )
    columns.deathDate = columns.exit;

  const lackedOf = (needs: ExperienceField[][]): number =>
    needs.filter((any) => any.every((field) => columns[field] === undefined)).length;
  const [byCell, byPolicy] = [lackedOf(CELLS_NEED), lackedOf(CENSUS_NEEDS)];
  const hasDates = columns.birth !== undefined && columns.issue !== undefined;
  const isCensus = hasDates || (byCell > 0 && CENSUS_NEEDS.length - byPolicy > CELLS_NEED.length - byCell);
  const lacks = isCensus ? byPolicy : byCell;
  if ((isCensus ? CENSUS_NEEDS : CELLS_NEED).length - lacks < 2) return undefined;
  const exits = named.flatMap(({ field, place }) => (field === "exit" ? place : []));
  return { number, cells, columns, candidates, exits, named, isCensus, lacks: lacks + chosen.length - named.length };
}
