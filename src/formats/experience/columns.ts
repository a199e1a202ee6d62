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

export const isPopulation = says(/^(pop(ulation|ulacao)?|poblacion|bevolking|ludnosc|人口|인구)$/u);

/** A header goes to the first field that it fits. */
const RECOGNISERS: [ExperienceField, (header: string) => boolean][] = [
  [
    "cause",
    says(
      /cause|reason|status|^exit ?(type|code)|motif|causa|motivo|grund|oorzaak|reden|przyczyna|причина|事由|原因|사유|원인/u,
    ),
  ],
  [
    "birth",
    says(
      /birth|^dob$|^born|naissance|nacimiento|geburt|nascita|nascimento|geboorte|urodzenia|рождени|生年月日|出生|생년월일/u,
    ),
  ],
  [
    "issue",
    says(
      /^(?!.*age).*(issue|entry|entree|entrada|inicio|emissao|ingang|aanvang|poczatk|zawarcia|契約日|加入日|投保日|生效日|起保|계약일|가입일|start|inception|effet|souscription|emision|efecto|\balta|beginn|eintritt|decorrenza|emissione|начал|заключени)/u,
    ),
  ],
  [
    "exit",
    says(
      /exit|termination|^end|end date|sortie|salida|\bbaja|austritt|abgang|uscita|saida|einddatum|uittred|zakonczenia|выход|окончани|прекращени|消滅日|脱退日|终止日|退出日|소멸일|종료일/u,
    ),
  ],
  ["band", says(/\bband|tranche|tramo|klasse|fascia|диапазон/u)],
  [
    "sumInsured",
    says(
      /sum ?(insured|assured)|face amount|capital|suma asegurada|versicherungssumme|somma assicurata|importancia segurada|verzekerd (bedrag|kapitaal)|suma ubezpieczenia|страховая сумма|保険金額|保险金额|保額|保额|가입 ?금액/u,
    ),
  ],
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
      /^(?!.*(expected|esperad|attendu|erwartet|attes|verwacht|oczekiw|予定|预期|예상))(.*(deaths|dths|obitos|mortes|overledenen|sterfgevallen|zgon(y|ow)|死亡[人者件]?[数數]|사망(자| ?건?수)|deces|muertes|fallecid|defunciones|tote|todesfalle|gestorbene|morti\b|смерт|умерши)|dx$|death$)/u,
    ),
  ],
  ["age", isAgeHeader],
];

export function columnNamed(header: readonly string[], name: string): number {
  const index = header.findIndex((cell) => sameText(cell, name));
  return index === -1 ? header.findIndex((_, column) => columnLetter(column) === name) : index;
}

export const isCensus = ({ birth, issue }: Columns): boolean => birth !== undefined && issue !== undefined;

type Chosen = readonly { field: ExperienceField; column: string }[];

function recognised(
  row: readonly string[],
  chosen: Chosen,
): { columns: Columns; twice: ExperienceField[] } | undefined {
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
    const earlier = row[columns[field] ?? -1];
    // A population stands in for the exposure only where the file has none.
    if (earlier === undefined || (isPopulation(earlier) && !isPopulation(header))) columns[field] = index;
    else if (isPopulation(earlier) === isPopulation(header)) twice.push(field);
  }
  return { columns, twice };
}

const NEEDED: ExperienceField[][] = [
  ["age", "deaths", "exposure"],
  ["birth", "issue", "exit", "cause"],
];

/** Of a row that is nearly a header: what it lacks. */
export function missingColumns(row: readonly string[], chosen: Chosen): string | undefined {
  const columns = recognised(row, [])?.columns ?? {};
  const unknown = chosen.find(({ column }) => columnNamed(row, column) === -1);
  const has = (field: ExperienceField): boolean =>
    (columns[field] ?? (field === "deaths" ? columns.rate : undefined)) !== undefined ||
    chosen.some((each) => each.field === field);
  const nearest = NEEDED.find((fields) => fields.filter(has).length > 1);
  if (!nearest) return undefined;
  const lack = unknown ? `"${unknown.column}"` : `for ${nearest.filter((field) => !has(field)).join(" or ")}`;
  return `The file has no column ${lack}. Name the right one in columns. The header is: ${row.join(", ")}.`;
}

/** The columns that a row names, or undefined where it is not the header. */
export function headerColumns(row: readonly string[], chosen: Chosen): Columns | undefined {
  const { columns = {}, twice = [] } = recognised(row, chosen) ?? {};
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
