import { z } from "zod";
import type { LifeTable } from "../actuarial/life-table.js";
import { MAX_AGE, requireOneOf } from "../base/checks.js";
import { Decimal, HALF, ONE, sum, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { at, describeSpans, groupBy, range } from "../base/lists.js";
import { normalQuantile, requireConfidence } from "../base/normal.js";
import type { Notice } from "../base/notice.js";
import { badInput, refuseProblems } from "../base/refusal.js";

export const experienceRowSchema = z.object({
  age: z.int(),
  deaths: decimal,
  exposure: decimal,
  year: z.int().optional(),
  duration: z.int().optional(),
  band: z.string().optional(),
});

/**
 * The deaths and the exposure, in years lived, that were observed at one age, and optionally in one calendar year,
 * policy year or band.
 */
export type ExperienceRow = z.output<typeof experienceRowSchema> & {
  /** From a file's "6+": the row holds all later policy years too. */
  andLater?: boolean;
  /** From a file's "60-64": the row holds the ages from `age` to this one. An open band ends at MAX_AGE. */
  lastAge?: number;
  /** From a census: the same two figures, with each policy weighted by its sum insured. */
  amounts?: { deaths: Decimal; exposure: Decimal };
};

export const DIMENSIONS = ["AGE", "YEAR", "DURATION", "BAND"] as const;
export type Dimension = (typeof DIMENSIONS)[number];
const FIELD_OF = { AGE: "age", YEAR: "year", DURATION: "duration", BAND: "band" } as const;

export function rowFault({ age, deaths, exposure, duration }: ExperienceRow): string | undefined {
  if (age < 0 || age > MAX_AGE) return `age ${age} is outside 0 to ${MAX_AGE}`;
  if (exposure.lt(ZERO)) return `at age ${age}, the exposure ${exposure} is negative`;
  if (deaths.lt(ZERO)) return `at age ${age}, the deaths ${deaths} are negative`;
  if (exposure.isZero() && !deaths.isZero()) return `at age ${age}, there are ${deaths} deaths but no exposure`;
  return duration !== undefined && duration < 1
    ? `at age ${age}, duration is ${duration}, but policy years count from 1`
    : undefined;
}

function requireInEveryRow(
  rows: readonly ExperienceRow[],
  name: "age" | "year" | "duration" | "band",
  field: string,
): void {
  const lacking = rows.findIndex((row) => row[name] === undefined);
  if (lacking !== -1) throw badInput(field, `${field} needs a ${name} in every row. Row ${lacking + 1} has none.`);
}

/** The rows from policy year `minDuration` on: section 8 leaves out the select years. */
export function ultimateRows<Row extends ExperienceRow>(rows: readonly Row[], minDuration: number | undefined): Row[] {
  if (rows.length === 0) throw badInput("rows", "The experience has no rows.");
  refuseProblems(
    "rows",
    rows.flatMap((row, index) => {
      const fault = rowFault(row);
      return fault ? [{ message: `Row ${index + 1}: ${fault}.`, row: index + 1, age: row.age }] : [];
    }),
  );
  if (minDuration === undefined) return [...rows];
  requireInEveryRow(rows, "duration", "minDuration");
  return rows.filter((row) => (row.duration ?? 0) >= minDuration);
}

/** One row for each age and policy year, which is all that a recipe reads. */
export function byAgeAndDuration(rows: readonly ExperienceRow[]): ExperienceRow[] {
  return [...groupBy(rows, ({ age, duration }) => `${age}/${duration}`).values()]
    .map((own) => ({ age: at(own, 0).age, duration: at(own, 0).duration, ...totalsOf(own) }))
    .sort((a, b) => a.age - b.age || (a.duration ?? 0) - (b.duration ?? 0));
}

const amountsOf = (rows: readonly ExperienceRow[]): NonNullable<ExperienceRow["amounts"]>[] =>
  rows.flatMap(({ amounts }) => amounts ?? []);

/** One row for each age and each value of these dimensions. */
export function summedBy(rows: readonly ExperienceRow[], dimensions: readonly Dimension[]): ExperienceRow[] {
  const fields = ["age" as const, ...dimensions.map((dimension) => FIELD_OF[dimension])];
  return [...groupBy(rows, (row) => fields.map((field) => row[field]).join("/")).values()].map((own) => ({
    age: at(own, 0).age,
    ...Object.fromEntries(fields.map((field) => [field, at(own, 0)[field]])),
    ...totalsOf(own),
    ...(amountsOf(own).length > 0 && { amounts: totalsOf(amountsOf(own)) }),
  }));
}

export function totalsOf(rows: readonly Pick<ExperienceRow, "deaths" | "exposure">[]): {
  deaths: Decimal;
  exposure: Decimal;
} {
  return { deaths: sum(rows.map((row) => row.deaths)), exposure: sum(rows.map((row) => row.exposure)) };
}

/** Section 5. The exposure of those who die stops at their death, so half a year of each is added back. */
export const crudeRate = (deaths: Decimal, exposure: Decimal): Decimal => deaths.div(exposure.plus(deaths.times(HALF)));

export interface Interval {
  lower: Decimal;
  upper: Decimal;
}

/** Byar's approximation to the exact Poisson interval. Unlike the normal one, it holds for a few deaths or none. */
function deathsInterval(deaths: Decimal, z: Decimal): Interval {
  const bound = (count: Decimal, quantile: Decimal): Decimal =>
    Decimal.max(
      ZERO,
      count.times(
        ONE.minus(ONE.div(count.times(9)))
          .plus(quantile.div(count.sqrt().times(3)))
          .pow(3),
      ),
    );
  return { lower: deaths.isZero() ? ZERO : bound(deaths, z.neg()), upper: bound(deaths.plus(ONE), z) };
}

export interface ExperienceGroup {
  label: string;
  exposure: Decimal;
  deaths: Decimal;
  crudeRate: Decimal | null;
  crudeRateInterval: Interval | null;
  expectedDeaths: Decimal | null;
  actualToExpected: Decimal | null;
  actualToExpectedInterval: Interval | null;
  actualToExpectedByAmounts: Decimal | null;
}

/** By a band's first amount. "up to 100" comes before "over 100", and a band with no amount comes last. */
function bandOrder(label: string): number {
  const [, digits, suffix] = /(\d[\d,. ']*)([km]\b)?/i.exec(label) ?? [];
  if (digits === undefined) return Number.MAX_VALUE;
  const amount =
    Number.parseFloat(digits.replace(/[,. '](?=\d{3}(?!\d))/g, "").replace(",", ".")) *
    ({ k: 1e3, m: 1e6 }[suffix?.toLowerCase() ?? ""] ?? 1);
  return /^(up to|under|below|[<≤])/i.test(label) ? amount - 0.5 : amount;
}

export interface Study {
  groupBy: Dimension;
  minDuration?: number;
  confidence: Decimal;
  expectedBy?: ExpectedRule;
  fromAge?: number;
  toAge?: number;
}

export const EXPECTED_RULES = ["CENTRAL_RATE", "PASEM", "INITIAL_EXPOSURE"] as const;
export type ExpectedRule = (typeof EXPECTED_RULES)[number];

function expectedIn(
  { deaths, exposure }: Pick<ExperienceRow, "deaths" | "exposure">,
  q: Decimal,
  rule: ExpectedRule,
): Decimal {
  if (rule === "PASEM") return exposure.times(q);
  return rule === "CENTRAL_RATE"
    ? exposure.times(q).div(ONE.minus(q.times(HALF)))
    : exposure.plus(deaths.times(HALF)).times(q);
}

/** The table that a row's lives are expected to follow. */
export type ExpectedTables = (row: ExperienceRow) => LifeTable;

function requireAgesIn(tableOf: ExpectedTables, rows: readonly ExperienceRow[]): void {
  const outside = rows.filter((row) => row.age < tableOf(row).minAge || row.age > tableOf(row).reach);
  const [first] = outside;
  if (!first) return;
  const ages = describeSpans([...new Set(outside.map(({ age }) => age))].sort((a, b) => a - b));
  throw badInput(
    "expected",
    `The table runs from age ${tableOf(first).minAge} to ${tableOf(first).lastAge}, but there is exposure at age ${ages}. Set fromAge and toAge to leave it out.`,
  );
}

const agesOf = ({ age, lastAge }: ExperienceRow): string =>
  lastAge === undefined ? String(age) : `${age}${lastAge === MAX_AGE ? "+" : `-${lastAge}`}`;

export const AGE_BANDS_SPREAD: Notice = {
  code: "AGE_BANDS_SPREAD",
  message:
    "The expected deaths of a band of ages take its exposure as spread evenly over those ages. Where the lives thin out with age, that expects a little too many.",
};

/** For its expected deaths, a band's lives are spread evenly over its ages. */
function bySingleAge(row: ExperienceRow): ExperienceRow[] {
  if (row.lastAge === undefined) return [row];
  if (row.lastAge === MAX_AGE)
    throw badInput(
      "expected",
      `The band ${agesOf(row)} has no last age, so its expected deaths are not known. Set toAge to ${row.age - 1} to leave it out.`,
    );
  const ages = range(row.age, row.lastAge);
  return ages.map((age) => ({
    ...row,
    age,
    lastAge: undefined,
    exposure: row.exposure.div(ages.length),
    deaths: row.deaths.div(ages.length),
  }));
}

function requireWholeBands(rows: readonly ExperienceRow[], fromAge: number, toAge: number): void {
  for (const [field, start] of [
    ["fromAge", fromAge],
    ["toAge", toAge + 1],
  ] as const) {
    const cut = rows.find(({ age, lastAge = age }) => age < start && start <= lastAge);
    if (cut) throw badInput(field, `${field} would cut the band of ages ${agesOf(cut)} in two.`);
  }
}

/** From about this age mortality hardly rises, so a study can take an open band for its first age. */
const PLATEAU_AGE = 105;

const closedOnPlateau = (row: ExperienceRow): ExperienceRow =>
  row.lastAge === MAX_AGE && row.age >= PLATEAU_AGE ? { ...row, lastAge: undefined } : row;

const isExposed = ({ exposure }: ExperienceRow): boolean => !exposure.isZero();

/** The exits that a table expects of some rows. `amounts` weighs each policy by its sum insured. */
export interface ExpectedExits {
  lives: Decimal;
  amounts: Decimal;
}

/** What differs between the study of one decrement and of another. */
export interface Rules<Row> {
  crudeRate(exits: Decimal, exposure: Decimal): Decimal;
  /** Of rows that have exposure. Undefined with no table to compare with. */
  expectedOf?(rows: readonly Row[]): ExpectedExits;
  /** Sees all the exposed rows of the study, before any group is worked out. */
  check?(rows: readonly Row[]): void;
}

function expectedDeathsOf(rows: readonly ExperienceRow[], tableOf: ExpectedTables, rule: ExpectedRule): ExpectedExits {
  const rated = rows.flatMap(bySingleAge).map((row) => ({ row, q: tableOf(row).q(row.age) }));
  return {
    lives: sum(rated.map(({ row, q }) => expectedIn(row, q, rule))),
    amounts: sum(rated.map(({ row, q }) => (row.amounts ? expectedIn(row.amounts, q, rule) : ZERO))),
  };
}

/**
 * Groups experience by age, year, duration or band, and gives each group's crude rate of death. With an `expected`
 * table, each group also has its expected deaths. The method is that of PASEM 2010, sections 4 to 8.
 *
 * @example
 * const rows = [{ age: 60, deaths: new Decimal(10), exposure: new Decimal(95) }];
 * const [group] = experienceStudy(rows, { groupBy: "AGE", confidence: new Decimal("0.95") });
 * present(group.crudeRate); // 0.1
 */
export function experienceStudy(
  experience: readonly ExperienceRow[],
  study: Study,
  expected?: LifeTable | ExpectedTables,
): ExperienceGroup[] {
  const { expectedBy = "CENTRAL_RATE" } = study;
  requireOneOf("expectedBy", expectedBy, EXPECTED_RULES);
  const tableOf = typeof expected === "object" ? (): LifeTable => expected : expected;
  return studyGroups(experience.map(closedOnPlateau), study, {
    crudeRate,
    expectedOf: tableOf && ((rows) => expectedDeathsOf(rows, tableOf, expectedBy)),
    check: tableOf && ((rows) => requireAgesIn(tableOf, rows.flatMap(bySingleAge))),
  });
}

export function studyGroups<Row extends ExperienceRow>(
  all: readonly Row[],
  study: Study,
  rules: Rules<Row>,
): ExperienceGroup[] {
  const { groupBy: dimension, fromAge = 0, toAge = MAX_AGE } = study;
  const rows = ultimateRows(all, study.minDuration).filter(({ age }) => age >= fromAge && age <= toAge);
  requireInEveryRow(all, FIELD_OF[dimension], "groupBy");
  requireWholeBands(all, fromAge, toAge);
  requireConfidence(study.confidence);
  rules.check?.(rows.filter(isExposed));
  const z = normalQuantile(ONE.plus(study.confidence).times(HALF));
  const rank = dimension === "BAND" ? bandOrder : Number.parseFloat;

  return [...groupBy(rows, (row) => (dimension === "AGE" ? agesOf(row) : String(row[FIELD_OF[dimension]])))]
    .sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1))
    .map(([label, own]) => {
      const { deaths, exposure } = totalsOf(own);
      const { lower, upper } = deathsInterval(deaths, z);
      const { lives: expectedDeaths = null, amounts = ZERO } = rules.expectedOf?.(own.filter(isExposed)) ?? {};
      const rateOf = (exits: Decimal): Decimal => rules.crudeRate(exits, exposure);
      const exposed = !exposure.isZero();
      const comparable = expectedDeaths !== null && !expectedDeaths.isZero();
      return {
        label,
        exposure,
        deaths,
        expectedDeaths,
        crudeRate: exposed ? rateOf(deaths) : null,
        crudeRateInterval: exposed
          ? { lower: Decimal.min(ONE, rateOf(lower)), upper: Decimal.min(ONE, rateOf(upper)) }
          : null,
        actualToExpectedByAmounts: amounts.isZero() ? null : totalsOf(amountsOf(own)).deaths.div(amounts),
        actualToExpected: comparable ? deaths.div(expectedDeaths) : null,
        actualToExpectedInterval: comparable
          ? { lower: lower.div(expectedDeaths), upper: upper.div(expectedDeaths) }
          : null,
      };
    });
}
