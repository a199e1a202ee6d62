import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Ages } from "../actuarial/entry.js";
import { AS_VIEWED, agesInAll, enteredAt, followsLife } from "../actuarial/entry.js";
import { requireInterest } from "../actuarial/interest.js";
import type { TableSpec } from "../actuarial/view.js";
import { viewCost } from "../actuarial/view.js";
import { MAX_AGE } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import type { LoadingSet } from "./loadings.js";
import { about, withDescription } from "./shape.js";

/** Everything that a price depends on besides its input: the product's terms, its tables by role, and its loadings. */
export interface Basis<Terms> {
  terms: Terms;
  tables: Record<string, TableSpec>;
  loadings: LoadingSet | null;
  /** Set only for a receipt or a policy that was priced by the engine graunt/1, under which every policy of a plan could lapse and was paid nothing. */
  lapsesUnpaid?: boolean;
}

export function tableIn(basis: Basis<unknown>, role: string): TableSpec {
  const spec = basis.tables[role];
  if (!spec) throw badInput("tables", `The basis has no table in the role "${role}".`);
  return spec;
}

/** The table in that role, for a life whose age at entry is given in `field`. */
export const tableFor = (
  basis: Basis<unknown>,
  role: string,
  age: number,
  cache: ColumnCache,
  field = "age",
): TableSpec => enteredAt(tableIn(basis, role), age, field, cache);

export const agesOn = (basis: Basis<unknown>, role: string, cache: ColumnCache): Ages =>
  AS_VIEWED.ages(tableIn(basis, role), cache);

export const ageSchema = z.int().min(0).max(MAX_AGE);
export const positive = decimal.refine((value) => value.gt(0), "must be above 0.");
export const frequencySchema = z.int().min(1).max(365);

/** Sorted, so that the order of a list does not change a product's hash. */
export function sortedList<T>(item: z.ZodType<T>, keyOf: (item: T) => Decimal | number | string): z.ZodType<T[]> {
  const order = (a: T, b: T): number => {
    const [first, second] = [keyOf(a), keyOf(b)];
    if (typeof first === "object") return first.cmp(second);
    return Number(first > second) - Number(first < second);
  };
  return z
    .array(item)
    .max(200)
    .refine((items) => new Set(items.map((each) => String(keyOf(each)))).size === items.length, "lists an entry twice.")
    .transform((items) => items.toSorted(order));
}

export const rangeSchema = about(
  z
    .strictObject({
      min: withDescription(decimal, "The lowest value of the range, which is included."),
      max: withDescription(decimal, "The highest value of the range, which is included."),
    })
    .refine(({ min, max }) => min.lte(max), "min is above max."),
  { typeName: "DecimalRange", typeHelp: "A range of decimal values, with both ends included." },
);
export type Range = z.output<typeof rangeSchema>;

export const isWithin = (value: Decimal, { min, max }: Range): boolean => value.gte(min) && value.lte(max);

export function requireInterestWithin(rate: Decimal, allowed: Range): void {
  requireInterest("interest", rate);
  if (!isWithin(rate, allowed)) {
    throw badInput("interest", `This product allows interest from ${allowed.min} to ${allowed.max}, not ${rate}.`);
  }
}

/** The ages that the product's own limits and all of `tables` allow. */
export function commonAges(limits: { minAge: number; maxAge: number }, tables: readonly Ages[]): Ages {
  const { min, max } = agesInAll([{ min: limits.minAge, max: limits.maxAge }, ...tables]);
  if (min > max) throw badInput("tables", "The product's tables and age limits leave no age to price.");
  return { min, max };
}

/** What the views of a basis cost to work out for that many ages at entry. */
export function viewsCost({ tables }: Basis<unknown>, ages = 1): number {
  let cost = 0;
  for (const role in tables) {
    const spec = tables[role];
    if (spec?.view) cost += viewCost(spec) * (followsLife(spec) ? Math.min(ages, MAX_AGE) : 1);
  }
  return cost;
}
