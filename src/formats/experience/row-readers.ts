import { required, requireUnused } from "../../base/checks.js";
import { type Decimal, shown, ZERO } from "../../base/decimal.js";
import type { Notice } from "../../base/notice.js";
import { badInput, limitExceeded } from "../../base/refusal.js";
import { Census, type Day } from "../../construction/census.js";
import { DIMENSIONS, type Dimension, type ExperienceRow, rowFault } from "../../construction/experience.js";
import { isUnexposed, lastExposedAge, unexposedNotices } from "../../construction/unexposed.js";
import { readWordedAge } from "../ages.js";
import { isBlank, readNumber } from "../numbers.js";
import type { Conventions } from "../row-source.js";
import { plainWords, sameText } from "../text.js";
import type { Columns, ExperienceField } from "./columns.js";
import { readDay } from "./dates.js";
import type { ReadOptions } from "./options.js";

/** How the file writes numbers and dates, as far as that has had to be settled. */
export type CellOf = (field: ExperienceField) => string;

/** Takes a file's rows one at a time. `add` returns what is wrong with a row, if anything. */
export interface RowReader {
  numbers: ExperienceField[];
  dates: ExperienceField[];
  add(cell: CellOf, conventions: Conventions): string | undefined;
  /** Whether a fault that `add` gave is none, now that all the rows are in. */
  excuses?(fault: string): boolean;
  finish(): { rows: ExperienceRow[]; notices: Notice[] };
}

const numberIn = (text: string, { decimalMark }: Conventions): Decimal | undefined =>
  readNumber(text, decimalMark ?? "POINT")?.value;
const isNo = (what: string, field: string, text: string): string =>
  text ? `${field} "${text.slice(0, 40)}" is not ${what}` : `${field} is blank`;

const MAX_CELLS = 200_000;

/** Rows summed as they come, so that memory grows with the cells that are asked about, and not with the file. */
class CellTotals {
  readonly #cells = new Map<string, ExperienceRow>();

  constructor(private readonly by: readonly Dimension[] = DIMENSIONS) {}

  add(place: ExperienceRow): void {
    const { age, exposure, deaths } = place;
    const year = this.by.includes("YEAR") ? place.year : undefined;
    const duration = this.by.includes("DURATION") ? place.duration : undefined;
    const band = this.by.includes("BAND") ? place.band : undefined;
    const open = duration !== undefined && place.andLater && { andLater: true };
    const key = `${age}/${year}/${duration}${open ? "+" : ""}/${band ?? ""}`;
    const cell = this.#cells.get(key);
    if (cell) {
      cell.exposure = cell.exposure.plus(exposure);
      cell.deaths = cell.deaths.plus(deaths);
    } else if (this.#cells.size < MAX_CELLS)
      this.#cells.set(key, { age, exposure, deaths, year, duration, band, ...open });
    else
      throw limitExceeded(
        "EXPERIENCE_CELLS",
        `The file has more than ${MAX_CELLS} different ages in different groups`,
        "file",
      );
  }

  rows(): ExperienceRow[] {
    return [...this.#cells.values()];
  }
}

/** Deaths and exposures by cell. */
export function cellReader(columns: Columns, options: ReadOptions): RowReader {
  for (const name of ["from", "to", "deathCauses", "bandLimits"] as const)
    requireUnused(name, options[name], "A file of deaths and exposures");
  const cells = new CellTotals(options.by);
  const counted = columns.deaths === undefined ? "rate" : "deaths";
  let empty = 0;
  let lastAge: number | undefined;
  const unexposed = new Map<string, ExperienceRow>();
  return {
    numbers: ["exposure", counted],
    dates: [],
    add(cell, conventions) {
      const age = readWordedAge(cell("age"));
      if (!age || (age.to ?? age.from) > age.from + 1) return isNo("a single age", "age", cell("age"));
      const [exposure, count] = [numberIn(cell("exposure"), conventions), numberIn(cell(counted), conventions)];
      const nothing = (field: ExperienceField, value?: Decimal): boolean => value?.isZero() ?? isBlank(cell(field));
      if (nothing("exposure", exposure) && nothing(counted, count) && !(exposure && count)) {
        empty++;
        return undefined;
      }
      if (!exposure) return `at age ${age.from}, ${isNo("a number", "exposure", cell("exposure"))}`;
      if (!count) return `at age ${age.from}, ${isNo("a number", counted, cell(counted))}`;

      const row: ExperienceRow = {
        age: age.from,
        exposure,
        deaths: counted === "rate" ? shown(count.times(exposure)) : count,
        band: cell("band") || undefined,
      };
      for (const field of ["year", "duration"] as const) {
        if (columns[field] === undefined) continue;
        if (!/^\d{1,4}(\+|[.,]0+)?$/.test(cell(field))) return isNo("a whole number", field, cell(field));
        row[field] = Number.parseInt(cell(field), 10);
      }
      if (cell("duration").endsWith("+")) row.andLater = true;
      if (options.skipUnexposed && isUnexposed(row)) return undefined;
      const fault = rowFault(row);
      if (!fault) cells.add(row);
      else if (isUnexposed(row)) unexposed.set(fault, row);
      return fault;
    },
    excuses(fault) {
      const row = unexposed.get(fault);
      lastAge ??= lastExposedAge(cells.rows());
      return row !== undefined && row.age > lastAge;
    },
    finish() {
      const notices: Notice[] = [];
      if (counted === "rate")
        notices.push({
          code: "DEATHS_FROM_RATES",
          message: "The file has no deaths, so they were taken as its observed rate times the exposure.",
        });
      notices.push(...unexposedNotices([...unexposed.values()]));
      if (empty > 0)
        notices.push({ code: "EMPTY_ROWS", message: `${empty} rows with neither exposure nor deaths were left out.` });
      return { rows: cells.rows(), notices };
    },
  };
}

const DEATH =
  /^(death|dead|died|deceased|deces|decede|muerte|fallec|defuncion|tod|verstorben|gestorben|morte|decess|obito|overl|zgon|smierc|смерть|умер|死亡|身故|사망)/u;
const IN_FORCE =
  /^(active|in ?force|en vigueur|en cours|en vigor|vigente|aktiv|in vigore|ativ|em vigor|actief|aktywn|действует|有効|継続|有效|유지|정상)/u;
const OTHER_EXIT =
  /^(laps|surrender|matur|expir|cancel|withdraw|other|terminat|rachat|echeance|resili|autre|vencim|rescate|anula|otro|storno|ablauf|kundig|ruckkauf|sonstig|riscatto|scadenza|altro|outro|resgate|afkoop|royement|overig|ander|wykup|rezygn|inn[aey]|解約|失効|満期|その他|退保|满期|其他|해지|해약|만기|기타|расторж|дожити|окончани|проче)/u;

/** One policy to a row. Only the totals by cell are kept. */
export function censusReader(columns: Columns, options: ReadOptions): RowReader {
  for (const field of ["exit", "cause"] as const) {
    if (columns[field] === undefined)
      throw badInput("columns", `A census needs a column for ${field}. Name it in columns.`);
  }
  const period = (field: "from" | "to"): Day =>
    required(field, readDay(options[field] ?? "", undefined), "A census, for its period of observation,");
  const hasSums = columns.sumInsured !== undefined;
  const census = new Census(
    period("from"),
    period("to"),
    hasSums ? options.bandLimits : null,
    hasSums && options.amounts,
  );

  const causes = new Map<string, "death" | "other" | "none" | undefined>();
  const classify = (cause: string): "death" | "other" | "none" | undefined => {
    const words = plainWords(cause);
    if (options.deathCauses ? options.deathCauses.some((each) => sameText(each, cause)) : DEATH.test(words))
      return "death";
    if (isBlank(cause) || IN_FORCE.test(words)) return "none";
    return options.deathCauses || OTHER_EXIT.test(words) ? "other" : undefined;
  };
  return {
    numbers: ["sumInsured"],
    dates: ["birth", "issue", "exit"],
    add(cell, conventions) {
      const [birth, issue, exit] = this.dates.map((field) => readDay(cell(field), conventions.dateOrder));
      const noDate = (field: ExperienceField): string => isNo("a date with a four-digit year", field, cell(field));
      if (!birth) return noDate("birth");
      if (!issue) return noDate("issue");
      if (!exit && !isBlank(cell("exit"))) return noDate("exit");

      if (causes.size > 1000) causes.clear();
      const cause = causes.get(cell("cause")) ?? classify(cell("cause"));
      causes.set(cell("cause"), cause);
      if (!cause)
        return `the cause "${cell("cause").slice(0, 40)}" is not known. List the causes that are deaths in deathCauses`;
      if (exit && cause === "none") return "the policy has an exit date, but no cause of exit";
      if (!exit && cause !== "none" && (cause === "death" || !options.deathCauses))
        return "the policy has a cause of exit, but no exit date";

      const sumInsured = isBlank(cell("sumInsured")) ? null : numberIn(cell("sumInsured"), conventions);
      if (sumInsured === undefined || sumInsured?.lt(ZERO)) return isNo("an amount", "sumInsured", cell("sumInsured"));
      return census.add({ birth, issue, exit, died: cause === "death", sumInsured });
    },
    finish() {
      const message = `${census.unweighted} policies have no sum insured. They count by lives, and not by amounts.`;
      return { rows: census.rows(), notices: census.unweighted > 0 ? [{ code: "SUMS_MISSING", message }] : [] };
    },
  };
}
