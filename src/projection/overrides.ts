import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import type { TableSpec } from "../actuarial/view.js";
import { decimal } from "../base/input.js";
import { at, groupBy } from "../base/lists.js";
import { badInput, isUnpriced } from "../base/refusal.js";
import { withDescription } from "../pricing/shape.js";
import { type Assumptions, checkAssumptions } from "./assumptions.js";
import { isDayColumn, looseName } from "./book/rows.js";
import type { Contract } from "./contract.js";

/** Assumptions for some of a book's rows, such as those of one product, within one set. */

const number = (help: string): z.ZodOptional<typeof decimal> => withDescription(decimal.optional(), help);

export const overrideValuesSchema = z.object({
  mortalityFactor: number("The factor on each yearly rate of death of the matching policies, in place of the set's."),
  acquisitionExpense: number("The expense of issuing one matching policy, in money, in place of the set's."),
  maintenanceExpense: number("The yearly expense of one matching policy, in money, in place of the set's."),
  initialCommission: number(
    "The commission at issue of a matching policy, as a fraction of the first year's premiums, in place of the set's.",
  ),
  commission: withDescription(
    z.array(decimal).optional(),
    "The commission on each premium of a matching policy in policy years 1, 2, …, as fractions, in place of the set's.",
  ),
});

export const conditionsSchema = z.array(z.object({ column: z.string(), value: z.string() }));
export type Condition = z.output<typeof conditionsSchema>[number];

export interface OverrideValues extends z.output<typeof overrideValuesSchema> {
  where: Condition[];
}

/** A later override wins, field by field and role by role. `matched` holds places in the set's list. */
export function withOverrides(set: Assumptions, matched: readonly number[]): Assumptions {
  const { overrides = [], ...own } = set;
  const merged: Assumptions = { ...own, tables: { ...own.tables } };
  for (const place of matched) {
    const { where: _, tables, ...values } = at(overrides, place);
    Object.assign(merged, Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)));
    Object.assign(merged.tables, tables);
  }
  return merged;
}

/** Every table of a set, those of its overrides included. */
export const tablesOfSet = ({ tables, overrides = [] }: Assumptions): TableSpec[] =>
  [tables, ...overrides.map((override) => override.tables)].flatMap((own) => Object.values(own));

const plainValue = (text: string): string => {
  const own = text.trim();
  return /^-?\d+(\.\d+)?$/.test(own) ? String(Number(own)) : own.toLowerCase();
};

/** A policy's value in a column, whose name is as `looseName` writes it. */
export type CellOf = (column: string) => string;

/**
 * Makes the function that gives the places of the overrides which a policy matches. Several values for one column are
 * alternatives, as in a file's filter.
 */
export function overrideMatcher({ overrides = [] }: Assumptions): (cellOf: CellOf) => number[] {
  const tests = overrides.map(({ where }) =>
    [...groupBy(where, ({ column }) => looseName(column))].map(([column, own]) => ({
      column,
      values: new Set(own.map(({ value }) => plainValue(value))),
    })),
  );
  return (cellOf) =>
    tests.flatMap((all, place) =>
      all.every(({ column, values }) => values.has(plainValue(cellOf(column)))) ? place : [],
    );
}

/** What a contract says where a row's cell is blank, such as its default frequency, or its age from a date of birth. */
export function answersOf({ input, policy }: Contract): Map<string, string> {
  const leaves = (value: unknown, path: string): [string, string][] =>
    typeof value === "object" && value && !("toFixed" in value)
      ? Object.entries(value).flatMap(([name, own]) => leaves(own, path ? `${path}.${name}` : name))
      : value === undefined || isDayColumn(path)
        ? []
        : [[looseName(path), String(value)]];
  const ages = policy.lives.map(({ age }, life): [string, string] => [life === 0 ? "age" : "secondage", String(age)]);
  return new Map([...leaves(input, ""), ...ages]);
}

const MOST_CONDITIONS = 200;

function checkOverride(set: Assumptions, place: number, cache: ColumnCache): void {
  const { where, tables, ...values } = at(set.overrides ?? [], place);
  if (where.length === 0 || where.length > MOST_CONDITIONS)
    throw badInput(
      "where",
      `where needs from 1 to ${MOST_CONDITIONS} conditions. What holds for every policy belongs in the set itself.`,
    );
  if (where.some(({ column }) => !looseName(column)))
    throw badInput("where", "Each condition in where must name a column.");
  if (Object.keys(tables).length === 0 && Object.values(values).every((value) => value === undefined))
    throw badInput("where", "It gives no assumption, so it would change nothing.");
  if (tables.curve) throw badInput("tables", "A valuation has one curve for all of its policies.");
  checkAssumptions(withOverrides(set, [place]), cache);
}

/** Checks a set, and each of its overrides as it would apply. */
export function checkSet(set: Assumptions, cache: ColumnCache): void {
  checkAssumptions(set, cache);
  for (const place of (set.overrides ?? []).keys())
    try {
      checkOverride(set, place, cache);
    } catch (error) {
      throw isUnpriced(error)
        ? badInput(`overrides.${place}.${error.field}`, `In override ${place + 1}: ${error.message}`)
        : error;
    }
}
