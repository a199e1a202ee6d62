import { z } from "zod";
import type { LifeTable } from "../actuarial/life-table.js";
import { MAX_AGE } from "../base/checks.js";
import { Decimal, HALF, ONE, sum, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { at, describeSpans, groupBy } from "../base/lists.js";
import { normalQuantile, requireConfidence } from "../base/normal.js";
import { badInput, refuseProblems } from "../base/refusal.js";

export const experienceRowSchema = z.object({
  age: z.int(),
  deaths: decimal,
  exposure: decimal,
  year: z.int().optional(),
  duration: z.int().optional(),
  band: z.string().optional(),
});
export type ExperienceRow = z.output<typeof experienceRowSchema>;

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
export function ultimateRows(rows: readonly ExperienceRow[], minDuration: number | undefined): ExperienceRow[] {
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

export function totalsOf(rows: readonly ExperienceRow[]): { deaths: Decimal; exposure: Decimal } {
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
}

function requireAgesIn(table: LifeTable, rows: readonly ExperienceRow[]): void {
  const outside = new Set(
    rows
      .filter(({ age, exposure }) => !exposure.isZero() && (age < table.minAge || age > table.lastAge))
      .map((row) => row.age),
  );
  if (outside.size === 0) return;
  throw badInput(
    "expected",
    `The table runs from age ${table.minAge} to ${table.lastAge}, but there is exposure at age ${describeSpans([...outside].sort((a, b) => a - b))}. Set fromAge and toAge to leave it out.`,
  );
}

/** Sections 4 to 8. */
export function experienceStudy(
  all: readonly ExperienceRow[],
  study: Study & { fromAge?: number; toAge?: number },
  expected?: LifeTable,
): ExperienceGroup[] {
  const { groupBy: dimension, fromAge = 0, toAge = MAX_AGE } = study;
  const rows = ultimateRows(all, study.minDuration).filter(({ age }) => age >= fromAge && age <= toAge);
  requireInEveryRow(all, FIELD_OF[dimension], "groupBy");
  requireConfidence(study.confidence);
  if (expected) requireAgesIn(expected, rows);
  const z = normalQuantile(ONE.plus(study.confidence).times(HALF));
  const rank = dimension === "BAND" ? bandOrder : Number;

  return [...groupBy(rows, (row) => String(row[FIELD_OF[dimension]]))]
    .sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1))
    .map(([label, own]) => {
      const { deaths, exposure } = totalsOf(own);
      const { lower, upper } = deathsInterval(deaths, z);
      const expectedDeaths = expected ? sum(own.map((row) => row.exposure.times(expected.q(row.age)))) : null;
      const exposed = !exposure.isZero();
      const comparable = expectedDeaths !== null && !expectedDeaths.isZero();
      return {
        label,
        exposure,
        deaths,
        expectedDeaths,
        crudeRate: exposed ? crudeRate(deaths, exposure) : null,
        crudeRateInterval: exposed
          ? { lower: Decimal.min(ONE, crudeRate(lower, exposure)), upper: Decimal.min(ONE, crudeRate(upper, exposure)) }
          : null,
        actualToExpected: comparable ? deaths.div(expectedDeaths) : null,
        actualToExpectedInterval: comparable
          ? { lower: lower.div(expectedDeaths), upper: upper.div(expectedDeaths) }
          : null,
      };
    });
}
