import {
  type Cell,
  type Measure,
  type TableContent,
  type TableKind,
  tableContent,
  valueFault,
} from "../../actuarial/table-content.js";
import { ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput, type Problem, Refusal, refuseProblems } from "../../base/refusal.js";
import { type DecimalMark, isBlank, readNumber, shifted } from "../numbers.js";
import { askFor } from "../sheets.js";
import { expandBands } from "./bands.js";
import type { Candidate, RawTable } from "./candidate.js";
import {
  AGE_STEPS,
  type AgeSteps,
  type ImportOptions,
  type SelectAges,
  UNITS,
  type Unit,
  type Value,
} from "./options.js";
import { byIssueAge, inferSelectAges } from "./select-ages.js";
import { inferUnit, UNIT_PLACES, unitIn } from "./units.js";
import { decimalMarkOf, problemAt, readValues } from "./values.js";
import { type ColumnRole, saysAbridged, saysCentralAge, saysMonthly } from "./vocabulary.js";

/** How a table was understood. Each part is the value of the option of its name. */
export interface Interpretation {
  kind: TableKind;
  measure: Measure;
  unit: Unit | null;
  decimalMark: DecimalMark;
  ageSteps: AgeSteps | null;
  selectAges: SelectAges | null;
  closing: NonNullable<ImportOptions["closing"]> | null;
}

const MAX_VALUES = 50_000;

const KIND_OF: Partial<Record<ColumnRole, TableKind>> = {
  improvement: "IMPROVEMENT",
  lambda: "IMPROVEMENT",
  incidence: "INCIDENCE",
  lapse: "LAPSE",
  yield: "YIELD",
};

/** Survivors never rise, and start from a radix. A column of rates by age does neither. */
function fallsLikeSurvivors(raw: RawTable): boolean {
  const entries = raw.entries
    .filter((entry) => !isBlank(entry.text))
    .sort((a, b) => (a.age?.from ?? 0) - (b.age?.from ?? 0));
  const values = entries.flatMap(
    (entry) => readNumber(entry.text.replace(/^([1-9]\d{0,2})[.,](\d{3})$/, "$1$2"), "POINT")?.value ?? [],
  );
  const rises = values.filter((value, index) => values[index + 1]?.gt(value)).length;
  return (
    values.length > 1 &&
    rises * 10 <= values.length &&
    at(values, -1).lt(at(values, 0)) &&
    (at(values, 0).gte(100) || at(values, 0).eq(1))
  );
}

function inferMeasure(raw: RawTable, { role, label }: Candidate, kind: TableKind, notices: Notice[]): Measure {
  const infer = (measure: Measure, code: string, message: string): Measure => {
    notices.push({ code, message: `${message} Set measure to override this.` });
    return measure;
  };
  if (role === "other")
    throw askFor(
      "measure",
      `"${label}" does not look like a column of q or l. To read it all the same, say what it holds; a central death rate is a FORCE.`,
      ["RATE", "SURVIVORS", "FORCE"],
    );
  if (role === "lambda" || /(^|\| )force( \||$)/.test(raw.heading)) {
    return infer("FORCE", "READ_AS_FORCE", "The values were read as forces: a yearly factor is e^(−value).");
  }
  if (kind === "MORTALITY" && (role === "l" || role === "L" || (role !== "q" && fallsLikeSurvivors(raw)))) {
    return infer("SURVIVORS", "READ_AS_SURVIVORS", "The values were read as survivors l, not as rates q.");
  }
  if (kind !== "IMPROVEMENT" && saysMonthly(`${raw.heading} | ${raw.context}`)) {
    return infer(
      "MONTHLY_RATE",
      "MONTHLY_RATES",
      "The file calls its rates monthly. They are stored as given, and a year's rate is 1 − (1 − rate)^12.",
    );
  }
  if (kind === "MORTALITY" && role !== "q")
    return infer(
      "RATE",
      "READ_AS_RATES",
      "The values were read as annual probabilities of death, q. A central death rate would be a FORCE.",
    );
  return "RATE";
}

function inferAgeSteps(raw: RawTable, values: readonly Value[], measure: Measure, kind: TableKind): AgeSteps {
  const text = `${raw.heading} | ${raw.context}`;
  const banded = values.some(({ age }) => age?.to !== undefined);
  if (!banded && saysCentralAge(text)) return "CENTRAL";
  const infancyApart = values[0]?.age?.from === 0 && values[1]?.age?.from === 1;
  if (kind === "MORTALITY" && (banded || infancyApart || measure === "SURVIVORS" || saysAbridged(text)))
    return "ABRIDGED";
  if (banded) return "BAND_START";
  throw askFor(
    "ageSteps",
    "The ages go in steps. A value may be the probability over a whole band, the annual rate of a band that starts at its age, or that of a band around its age.",
    AGE_STEPS,
  );
}

const EXPANSIONS: Record<AgeSteps, string> = {
  ABRIDGED: "The table is abridged. It was expanded to single ages at a constant force within each band",
  BAND_START: "Each value was given to every age of the band that starts at its age",
  CENTRAL: "The ages are the centres of bands. Each value was given to every age of its band",
};

function unitOf(
  raw: RawTable,
  values: readonly Value[],
  kind: TableKind,
  yearsInBand: number,
  notices: Notice[],
): Unit {
  const plain = values.filter((value) => !value.scaled);
  if (plain.length === 0) return "PROBABILITY";
  if (raw.scalingFactor === undefined)
    return inferUnit(plain, { ...raw, mortality: kind === "MORTALITY", yearsInBand }, notices);

  // In XTbML the scaling factor is the unit, whatever the description calls the source's figures.
  const unit = UNITS.find((each) => UNIT_PLACES[each] === raw.scalingFactor);
  if (!unit || (unit === "PROBABILITY" && plain.filter(({ value }) => value.gt(1)).length > 1)) {
    throw askFor("unit", `The scaling factor ${raw.scalingFactor} does not make these values probabilities.`, UNITS);
  }
  if (unit !== "PROBABILITY")
    notices.push({
      code: `UNIT_${unit}`,
      message: `The values were divided by 10^${raw.scalingFactor}, the file's scaling factor. Set unit to override this.`,
    });
  return unit;
}

function rangeProblems(values: readonly Value[], sheet: string | null, kind: TableKind, measure: Measure): Problem[] {
  return values.flatMap((each, index) => {
    const previous = values[index - 1]?.value;
    const rise =
      measure === "SURVIVORS" && previous?.lt(each.value)
        ? `survivors rise from ${previous} to ${each.value}`
        : undefined;
    const fault = valueFault(kind, measure, each.value) ?? rise;
    return fault ? [problemAt(sheet, each, fault)] : [];
  });
}

export function interpret(
  candidate: Candidate,
  options: ImportOptions,
  delimiter: string | null,
): { content: TableContent; title: string | null; how: Interpretation; notices: Notice[] } {
  const raw = candidate.read();
  const { sheet } = candidate;
  if (raw.entries.length > MAX_VALUES)
    throw badInput(
      "file",
      `"${candidate.label}" has ${raw.entries.length} values, which is more than any table has. If the file holds many tables, it needs a column that tells them apart.`,
    );
  const notices = [...raw.notices];
  const problems = [...raw.problems];
  const kind = options.kind ?? KIND_OF[candidate.role] ?? "MORTALITY";
  if (!options.kind && kind !== "MORTALITY")
    notices.push({
      code: "KIND_INFERRED",
      message: `The values were read as a table of kind ${kind}. Set kind to override this.`,
    });
  const measure = options.measure ?? inferMeasure(raw, candidate, kind, notices);
  const large = measure === "SURVIVORS" || (options.unit ?? unitIn(`${raw.heading} | ${raw.context}`)) === "PER_100000";
  const decimalMark = options.decimalMark ?? decimalMarkOf(raw, large, delimiter, notices);
  const { values: given, step } = readValues(raw, sheet, decimalMark, problems, notices);
  if (given.length === 0)
    refuseProblems("file", problems.length > 0 ? problems : [{ message: "The table has no values." }]);

  let ageSteps: AgeSteps | null = null;
  let unit: Unit | null = null;
  try {
    if (step > 1) ageSteps = options.ageSteps ?? inferAgeSteps(raw, given, measure, kind);
    if (measure !== "SURVIVORS")
      unit = options.unit ?? unitOf(raw, given, kind, ageSteps === "ABRIDGED" ? step : 1, notices);
  } catch (error) {
    // A faulty cell may be why a question arose, so it is reported first.
    if (error instanceof Refusal) refuseProblems("file", problems);
    throw error;
  }
  if (options.unit && !unit) throw badInput("unit", "Survivors have no unit. Leave it out.");
  const values = given.map((each) =>
    unit && !each.scaled ? { ...each, value: shifted(each.value, -UNIT_PLACES[unit]) } : each,
  );
  refuseProblems(
    "file",
    [...problems, ...rangeProblems(values, sheet, kind, measure)].sort((a, b) => (a.row ?? 0) - (b.row ?? 0)),
  );

  const byAge = (each: Value): boolean => each.duration === null && each.year === null;
  let cells: Cell[] = values
    .filter((each) => !ageSteps || !byAge(each))
    .map(({ age, duration, year, value }) => ({ age: age?.from ?? null, duration, year, value }));
  if (ageSteps) {
    const expanded = expandBands(
      values.filter(byAge).flatMap(({ age, value }) => (age ? [{ age, value }] : [])),
      step,
      ageSteps,
      measure,
    );
    notices.push({
      code: "AGES_EXPANDED",
      message: `${EXPANSIONS[ageSteps]}, up to age ${at(expanded, -1).age}, where it ends. Set ageSteps to override this.`,
    });
    cells = [...cells, ...expanded];
  }

  let selectAges: SelectAges | null = null;
  if (cells.some((cell) => cell.age !== null && cell.duration !== null)) {
    selectAges =
      options.selectAges ??
      (raw.keyedByIssueAge || kind !== "MORTALITY" ? "ISSUE" : inferSelectAges(cells, raw.heading));
    if (!options.selectAges && !raw.keyedByIssueAge) {
      const how =
        selectAges === "ISSUE"
          ? "issue age"
          : "attained age, as only that reading has mortality rise with duration at every age. They are stored by issue age";
      notices.push({
        code: `SELECT_BY_${selectAges}_AGE`,
        message: `The select rows were read as keyed by ${how}. Set selectAges to override this.`,
      });
    }
    cells = byIssueAge(cells, selectAges);
  }
  if (cells.some((cell) => cell.duration === 0)) {
    notices.push({
      code: "DURATIONS_FROM_ZERO",
      message: "The file counts durations from 0. They are stored as policy years, from 1.",
    });
    cells = cells.map((cell) => (cell.duration === null ? cell : { ...cell, duration: cell.duration + 1 }));
  }

  const content = tableContent(kind, measure, cells, "file");
  const last = content.cells.findLast((cell) => cell.duration === null);
  const open = kind === "MORTALITY" && measure !== "SURVIVORS" && measure !== "FORCE" && last?.value.lt(ONE);
  if (open && last && options.closing === "LAST_AGE") last.value = ONE;
  return {
    content,
    title: raw.title,
    how: {
      kind,
      measure,
      unit,
      decimalMark,
      ageSteps,
      selectAges,
      closing: open ? (options.closing ?? "NEXT_AGE") : null,
    },
    notices,
  };
}
