import { badInput } from "../../base/refusal.js";
import { columnLetter } from "../sheets.js";
import { isAgeHeader, isDurationHeader, isSexHeader, isYearHeader } from "../table/vocabulary.js";
import { plainWords, sameText } from "../text.js";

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
] as const;
export type ExperienceField = (typeof EXPERIENCE_FIELDS)[number];
export type Columns = Partial<Record<ExperienceField, number>>;

const says =
  (pattern: RegExp) =>
  (header: string): boolean =>
    pattern.test(plainWords(header.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")));

/** A header goes to the first field that it fits. */
const RECOGNISERS: [ExperienceField, (header: string) => boolean][] = [
  ["cause", says(/cause|reason|status|^exit ?(type|code)|motif|causa|motivo|grund|причина/u)],
  ["birth", says(/birth|^dob$|^born|naissance|nacimiento|geburt|nascita|рождени/u)],
  [
    "issue",
    says(
      /^(?!.*age).*(issue|entry|start|inception|effet|souscription|emision|efecto|\balta|beginn|eintritt|decorrenza|emissione|начал|заключени)/u,
    ),
  ],
  [
    "exit",
    says(/exit|termination|^end|end date|sortie|salida|\bbaja|austritt|abgang|uscita|выход|окончани|прекращени/u),
  ],
  ["band", says(/\bband|tranche|tramo|klasse|fascia|диапазон/u)],
  [
    "sumInsured",
    says(
      /sum ?(insured|assured)|face amount|capital|suma asegurada|versicherungssumme|somma assicurata|страховая сумма/u,
    ),
  ],
  ["duration", isDurationHeader],
  ["year", isYearHeader],
  ["sex", isSexHeader],
  [
    "exposure",
    says(/expos|^ex$|^etr$|person ?years|years lived|risikojahre|bestand|espost|esposizion|экспозици|человеколет/u),
  ],
  ["rate", says(/^(raw|crude)|^(observed|death) rate|^[qm] ?x$|brut[aoe]?s?\b|^roh|grezz/u)],
  [
    "deaths",
    says(
      /^(?!.*(expected|esperad|attendu|erwartet|attes))(.*(deaths|deces|muertes|fallecid|defunciones|tote|todesfalle|gestorbene|morti\b|смерт|умерши)|dx$|death$)/u,
    ),
  ],
  ["age", isAgeHeader],
];

export function columnNamed(header: readonly string[], name: string): number {
  const index = header.findIndex((cell) => sameText(cell, name));
  return index === -1 ? header.findIndex((_, column) => columnLetter(column) === name) : index;
}

export const isCensus = ({ birth, issue }: Columns): boolean => birth !== undefined && issue !== undefined;

/** The columns that a row names, or undefined where it is not the header. */
export function headerColumns(
  row: readonly string[],
  chosen: readonly { field: ExperienceField; column: string }[],
): Columns | undefined {
  const columns: Columns = {};
  for (const { field, column } of chosen) {
    columns[field] = columnNamed(row, column);
    if (columns[field] === -1) return undefined;
  }
  const taken = Object.values(columns);
  const twice: ExperienceField[] = [];
  for (const [index, header] of row.entries()) {
    const field = taken.includes(index) ? undefined : RECOGNISERS.find(([, fits]) => fits(header))?.[0];
    if (!field || chosen.some((each) => each.field === field)) continue;
    if (columns[field] === undefined) columns[field] = index;
    else twice.push(field);
  }

  const byCell =
    columns.age !== undefined && columns.exposure !== undefined && (columns.deaths ?? columns.rate) !== undefined;
  if (!byCell && !isCensus(columns)) return undefined;
  const doubtful = twice.find((field) => field !== "rate" || columns.deaths === undefined);
  if (doubtful)
    throw badInput(
      "columns",
      `More than one column could hold ${doubtful}. Name the right one in columns. The header is: ${row.join(", ")}.`,
    );
  return columns;
}
