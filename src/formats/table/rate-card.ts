import { type Cell, tableContent, valueFault } from "../../actuarial/table-content.js";
import { requireUnused } from "../../base/checks.js";
import { shown } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput, refuseProblems } from "../../base/refusal.js";
import { isBlank, readNumber } from "../numbers.js";
import { askFor } from "../sheets.js";
import { expandSelectRows, stepOf } from "./bands.js";
import type { Candidate, Entry, RawTable } from "./candidate.js";
import { amountsIn, isAboutExtras, paymentsIn } from "./card-words.js";
import { singleDurations } from "./duration-cells.js";
import { type Interpreted, MAX_VALUES, requireFewValues } from "./interpret.js";
import { type ImportOptions, UNITS } from "./options.js";
import { UNIT_PLACES } from "./units.js";
import { decimalMarkOf, problemAt, textFault } from "./values.js";

/** Reads an insurer's rate card as yearly premiums per 1,000 of amount. Its values are no probabilities. */

const STORED_PER = 1000;
const NOT_SOLD = /^(x+|\*+|nil|n\.a|not (available|offered|sold|applicable)|0([.,]0*)?)$/i;

/** What the nearest text that speaks of it says, unless that text says two things. */
function statedBy(raw: RawTable, find: (text: string) => number[]): number | undefined {
  const [only, other] =
    [raw.heading, raw.context, raw.outerContext ?? ""]
      .map((texts) => texts.split(/ \| |; |\. (?=\p{Lu})/u).filter((text) => !isAboutExtras(text)))
      .map((texts) => [...new Set(texts.flatMap(find))])
      .find((found) => found.length > 0) ?? [];
  return other ? undefined : only;
}

/** The amount of cover that a value is the premium for, and the payments of that premium in a year. */
function basisOf(raw: RawTable, sold: readonly Entry[], { unit, measure }: ImportOptions): [number, number] {
  if (measure && measure !== "RATE" && measure !== "MONTHLY_RATE")
    throw badInput("measure", "A rate card holds yearly premiums (RATE) or monthly premiums (MONTHLY_RATE).");
  const hasSigns = sold.every(({ text }) => /[%‰]$/.test(text));
  const amount = unit ? 10 ** UNIT_PLACES[unit] : hasSigns ? 1 : statedBy(raw, amountsIn);
  const payments = measure ? { RATE: 1, MONTHLY_RATE: 12 }[measure] : statedBy(raw, paymentsIn);
  const period = "whether its premiums are yearly (measure RATE) or monthly (measure MONTHLY_RATE)";
  if (!amount)
    throw askFor(
      "unit",
      `The rate card does not say what amount of cover a premium such as ${at(sold, 0).text} is for${payments ? "" : `, or ${period}`}.`,
      ["PER_MILLE", ...UNITS.filter((each) => each !== "PER_MILLE")],
    );
  if (!payments) throw askFor("measure", `The rate card does not say ${period}.`, ["RATE", "MONTHLY_RATE"]);
  return [amount, payments];
}

function conversionNotices(amount: number, payments: number): Notice[] {
  const per = `The premiums were read as per ${amount.toLocaleString("en")} of amount, and are stored per 1,000. Set unit to override this.`;
  const yearly = `The premiums were read as paid ${payments} times a year, and are stored times ${payments}. They include any loading for paying so, and a plan's frequency factor would add that loading again. Set measure to override this.`;
  return [
    ...(amount === STORED_PER ? [] : [{ code: "PREMIUMS_RESCALED", message: per }]),
    ...(payments === 1 ? [] : [{ code: "PREMIUMS_MADE_YEARLY", message: yearly }]),
  ];
}

/** A band's premium holds at each of its ages. Ages in steps are bands only on request, as a card may list samples. */
function atEveryAge(cells: Cell[], raw: RawTable, { ageSteps }: ImportOptions, notices: Notice[]): Cell[] {
  const ages = [...new Map(raw.entries.flatMap(({ age }) => (age ? [[age.from, age]] : []))).values()].sort(
    (a, b) => a.from - b.from,
  );
  if (ageSteps === "ABRIDGED") throw badInput("ageSteps", "A rate card's ages take BAND_START or CENTRAL.");
  if (ageSteps)
    return cells.flatMap((cell) =>
      expandSelectRows([{ ...cell, duration: 1 }], ages, ageSteps).map(({ age }) => ({ ...cell, age })),
    );
  const lastAges = new Map(
    ages.map(({ from, to = from }, index) => [from, to === ages[index + 1]?.from ? to - 1 : to]),
  );
  if (ages.some(({ to }) => to !== undefined))
    notices.push({
      code: "AGES_EXPANDED",
      message: "The premium of each band of ages was given to every age of the band.",
    });
  else if (stepOf(ages) > 1 && !raw.declaresAges)
    notices.push({
      code: "AGES_IN_STEPS",
      message:
        "The ages go in steps, and the card has no premium for the ages between. If each row starts a band, set ageSteps to BAND_START.",
    });
  return cells.flatMap((cell) =>
    range(cell.age ?? 0, lastAges.get(cell.age ?? 0) ?? 0).map((age) => ({ ...cell, age })),
  );
}

export function interpretCard(
  raw: RawTable,
  candidate: Candidate,
  options: ImportOptions,
  delimiter: string | null,
): Interpreted {
  for (const name of ["selectAges", "lastDuration", "durationUnit", "years", "closing"] as const)
    requireUnused(name, options[name], "A rate card");
  requireFewValues(raw.entries.length, candidate);
  const sold = singleDurations(raw.entries, MAX_VALUES).filter(({ text }) => !isBlank(text) && !NOT_SOLD.test(text));
  if (sold.length === 0) throw badInput("file", "The rate card has no premiums.");
  if (sold.some(({ age, timeUnit = "YEAR" }) => !age || timeUnit !== "YEAR"))
    throw badInput("file", "A rate card needs its entry ages in a column, and its terms in years.");
  const [amount, payments] = basisOf(raw, sold, options);
  const notices = [...raw.notices, ...conversionNotices(amount, payments)];
  if (!options.kind)
    notices.unshift({
      code: "KIND_INFERRED",
      message: "The values were read as a table of kind PREMIUM. Set kind to override this.",
    });
  const mayHaveThousands = amount > STORED_PER || delimiter === ",";
  const decimalMark =
    options.decimalMark ?? decimalMarkOf({ ...raw, entries: sold }, mayHaveThousands, delimiter, notices);

  const problems = [...raw.problems];
  const given = sold.flatMap((entry): Cell[] => {
    const number = readNumber(entry.text, decimalMark);
    const isAsStored = number && !number.scaled && amount === STORED_PER && payments === 1;
    const value = isAsStored
      ? number.value
      : number && shown(number.value.times(STORED_PER * payments).div(number.scaled ? 1 : amount));
    const fault = value ? valueFault("PREMIUM", "RATE", value) : textFault(entry.text);
    if (fault) problems.push(problemAt(candidate.sheet, entry, fault));
    return value ? [{ age: entry.age?.from ?? null, duration: entry.duration, year: entry.year, value }] : [];
  });
  refuseProblems("file", problems);
  const cells = atEveryAge(given, raw, options, notices);
  requireFewValues(cells.length, candidate);
  const content = tableContent("PREMIUM", "RATE", cells, "file");
  return {
    content,
    line: content,
    notices,
    how: {
      kind: "PREMIUM",
      measure: payments === 12 ? "MONTHLY_RATE" : "RATE",
      unit: UNITS.find((unit) => 10 ** UNIT_PLACES[unit] === amount) ?? null,
      decimalMark,
      ageSteps: options.ageSteps ?? null,
      selectAges: null,
      firstAge: options.firstAge,
      closing: null,
    },
  };
}
