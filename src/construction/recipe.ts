import { z } from "zod";
import type { LifeTable } from "../actuarial/life-table.js";
import { cellsByAge, type TableContent, tableContent } from "../actuarial/table-content.js";
import { MAX_AGE, requireWhole } from "../base/checks.js";
import { type Decimal, ONE, shown, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { groupBy, range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import { blend, lookUp, type RateAt, segmentSchema } from "./blend.js";
import { crudeRate, type ExperienceRow, totalsOf, ultimateRows } from "./experience.js";
import { type Graduation, graduate, OUT_OF_RANGE, smoothingOptions } from "./graduation.js";
import { type Logistic, logisticRate, type Tail, tailOf, tailSchema } from "./logistic-tail.js";
import {
  deviationLoading,
  loadedRate,
  PAPER_CONFIDENCE,
  PAPER_SIZE,
  type SafetyLoading,
  safetyLoading,
} from "./safety.js";

export const WEIGHTINGS = ["EXPOSURE", "DEATHS"] as const;

const graduationStep = smoothingOptions.extend({ fromAge: z.int(), toAge: z.int() }).strict();

/** The steps of a recipe. `table` is how it names a stored table. */
export function recipeSchema<Table>(table: z.ZodType<Table>) {
  return z.object({
    minDuration: z.int().optional(),
    graduation: graduationStep,
    weighting: z.enum(WEIGHTINGS).default("EXPOSURE"),
    population: table.optional(),
    populationGraduation: graduationStep.optional(),
    tail: tailSchema.optional(),
    segments: z.array(segmentSchema).optional(),
    safety: z
      .strictObject({
        deviation: decimal.optional(),
        portfolio: z
          .array(z.strictObject({ table: table.optional(), minAge: z.int(), lives: z.array(decimal) }))
          .optional(),
        size: z.int().default(PAPER_SIZE),
        confidence: decimal.default(PAPER_CONFIDENCE),
        margins: z.array(decimal).default([]),
      })
      .optional(),
  });
}

/**
 * The settings by which `build` makes a mortality table from experience: the graduation, the blend, the tail and the
 * safety loadings. `Table` is the type of the other tables that the recipe reads.
 */
export type Recipe<Table> = z.output<ReturnType<typeof recipeSchema<Table>>>;

/** The same recipe, with its tables named in another way. */
export async function mapTables<From, To>(
  recipe: Recipe<From>,
  change: (table: From) => Promise<To> | To,
): Promise<Recipe<To>> {
  const changed = async (table: From | undefined): Promise<To | undefined> =>
    table === undefined ? undefined : change(table);
  const { safety } = recipe;
  const population = await changed(recipe.population);
  const portfolio =
    safety?.portfolio &&
    (await Promise.all(safety.portfolio.map(async (part) => ({ ...part, table: await changed(part.table) }))));
  return { ...recipe, population, safety: safety && { ...safety, portfolio } };
}

export interface Stage {
  age: number;
  exposure: Decimal | null;
  deaths: Decimal | null;
  crude: Decimal | null;
  graduated: Decimal | null;
  population: Decimal | null;
  secondOrder: Decimal | null;
  firstOrder: Decimal | null;
}

export interface Build {
  stages: Stage[];
  graduation: Graduation;
  populationGraduation: Graduation | null;
  tail: Tail | null;
  safety: SafetyLoading | null;
  notices: Notice[];
}

export const ratesOf =
  (table: LifeTable): RateAt =>
  (age) =>
    age >= table.minAge && age <= table.lastAge ? table.q(age) : undefined;

function agesIn(field: string, { fromAge, toAge }: z.output<typeof graduationStep>): number[] {
  requireWhole(`${field}.fromAge`, fromAge, 0, MAX_AGE);
  requireWhole(`${field}.toAge`, toAge, fromAge, MAX_AGE - 1);
  return range(fromAge, toAge);
}

function populationRates({ population, populationGraduation: step }: Recipe<LifeTable>): {
  rateAt?: RateAt;
  graduation: Graduation | null;
} {
  const given = population && ratesOf(population);
  if (!step) return { rateAt: given, graduation: null };
  const rates = agesIn("populationGraduation", step).map((age) => {
    const q = given?.(age);
    if (!q) throw badInput("populationGraduation", `There is no population rate to graduate at age ${age}.`);
    return q;
  });
  const graduation = graduate({ ...step, minAge: step.fromAge, rates });
  return { rateAt: (age) => lookUp(graduation)(age) ?? given?.(age), graduation };
}

function safetyOf({ safety }: Recipe<LifeTable>, secondOrder: RateAt): SafetyLoading | null {
  if (!safety) return null;
  const { deviation, portfolio, size, confidence, margins } = safety;
  if (deviation && portfolio) throw badInput("safety", "Give deviation or portfolio, not both.");
  const parts = portfolio?.map((part) => ({ ...part, rateAt: part.table ? ratesOf(part.table) : secondOrder }));
  return safetyLoading(parts ? deviationLoading(parts, size, confidence) : (deviation ?? ZERO), margins);
}

/**
 * Runs a recipe on deaths and exposures, and gives every stage up to the table with safety loadings (PASEM 2010,
 * sections 5 to 10). Pass the result to `builtTable`. `fitted` gives the tail's parameters in place of a new fit, whose
 * floating-point arithmetic may not repeat exactly.
 */
export function build(recipe: Recipe<LifeTable>, experience: readonly ExperienceRow[], fitted?: Logistic): Build {
  const observed = new Map(
    [...groupBy(ultimateRows(experience, recipe.minDuration), (row) => row.age)].map(([age, rows]) => [
      age,
      totalsOf(rows),
    ]),
  );
  const crude: RateAt = (age) => {
    const totals = observed.get(age);
    return totals && !totals.exposure.isZero() ? crudeRate(totals.deaths, totals.exposure) : undefined;
  };
  const { fromAge, toAge } = recipe.graduation;
  const ages = agesIn("graduation", recipe.graduation);
  const graduation = graduate({
    ...recipe.graduation,
    minAge: fromAge,
    rates: ages.map((age) => crude(age) ?? ZERO),
    weights: ages.map((age) => observed.get(age)?.[recipe.weighting === "DEATHS" ? "deaths" : "exposure"] ?? ZERO),
    exposures: ages.map((age) => observed.get(age)?.exposure ?? ZERO),
  });
  const insured = lookUp(graduation);

  const population = populationRates(recipe);
  const tail = recipe.tail ? tailOf(fitted ? { parameters: fitted } : recipe.tail, population.rateAt ?? insured) : null;
  const segments = recipe.segments ?? [{ fromAge, untilAge: toAge + 1, source: "INSURED" }];
  for (const [field, source] of [
    ["tail", "TAIL"],
    ["population", "POPULATION"],
  ] as const) {
    const used =
      segments.some((segment) => segment.source === source || segment.rampTo === source) ||
      (field === "population" && recipe.tail?.fit);
    if (recipe[field] && !used)
      throw badInput("segments", `No segment uses ${source}. Add one, or leave ${field} out.`);
  }
  const blended = blend(segments, {
    INSURED: insured,
    POPULATION: population.rateAt,
    TAIL: tail ? (age) => logisticRate(tail.parameters, age) : undefined,
  });
  const secondOrder = lookUp({ minAge: blended.minAge, rates: [...blended.rates.map(shown), ONE] });
  const safety = safetyOf(recipe, secondOrder);

  const stages = range(0, MAX_AGE)
    .filter((age) => observed.has(age) || insured(age) || secondOrder(age))
    .map((age) => {
      const q = secondOrder(age) ?? null;
      return {
        age,
        exposure: observed.get(age)?.exposure ?? null,
        deaths: observed.get(age)?.deaths ?? null,
        crude: crude(age) ?? null,
        graduated: insured(age) ?? null,
        population: population.rateAt?.(age) ?? null,
        secondOrder: q,
        firstOrder: q && safety && shown(loadedRate(q, safety)),
      };
    });
  const notices = [...graduation.notices, ...(population.graduation?.notices ?? [])];
  const lastAge = blended.minAge + blended.rates.length;
  if (blended.rates.at(-1)?.lt("0.3"))
    notices.push({
      code: "TABLE_ENDS_EARLY",
      message: `The table closes with q = 1 at age ${lastAge}, where mortality is still low. Whole-life values on it will be wrong: add a population table or a tail.`,
    });
  return { stages, graduation, populationGraduation: population.graduation, tail, safety, notices };
}

export const TABLE_ORDERS = ["SECOND", "FIRST"] as const;
export type TableOrder = (typeof TABLE_ORDERS)[number];

/**
 * The mortality table that `build` made: the best estimate for the order SECOND, or the table with safety loadings for
 * FIRST. A graduated rate outside 0 to 1 is refused.
 */
export function builtTable({ stages, safety, notices }: Build, order: TableOrder): TableContent {
  const outOfRange = notices.find(({ code }) => code === OUT_OF_RANGE);
  if (outOfRange) throw badInput("graduation", outOfRange.message);
  if (order === "FIRST" && !safety) throw badInput("safety", "A first-order table needs safety loadings.");
  const own = stages.filter((stage) => stage.secondOrder);
  return tableContent(
    "MORTALITY",
    "RATE",
    cellsByAge(
      own[0]?.age ?? 0,
      own.flatMap((stage) => (order === "FIRST" ? stage.firstOrder : stage.secondOrder) ?? []),
    ),
    "recipe",
  );
}
