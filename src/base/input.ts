import { z } from "zod";
import { Decimal, parseDecimal } from "./decimal.js";
import { badInput, Refusal } from "./refusal.js";

/** Takes a Decimal, a string or a number. */
export const decimal: z.ZodType<Decimal, Decimal | string | number> = z.transform(
  (value: Decimal | string | number, context) => {
    if (value instanceof Decimal) return value;
    try {
      return parseDecimal(value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      context.issues.push({
        code: "custom",
        message: value === undefined ? "is required." : error.message,
        input: value,
      });
      return z.NEVER;
    }
  },
);

/** Applies `change` to each leaf of plain data, and drops the properties that it makes undefined. */
export function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change));
  if (!isPlainObject(value)) return change(value);
  const mapped: Record<string, unknown> = {};
  for (const name of Object.keys(value)) {
    const child = mapLeaves(value[name], change);
    if (child !== undefined && name !== "__proto__") mapped[name] = child;
  }
  return mapped;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}

export const nullAsAbsent = (leaf: unknown): unknown => leaf ?? undefined;

export const withoutNulls = (value: unknown): unknown => mapLeaves(value, nullAsAbsent);

/**
 * Checks plain data against a schema such as `contractInput`, and returns the data with its defaults filled in. A null
 * counts as left out. Data that does not fit throws a `Refusal`.
 */
export const parseInput = <T>(schema: z.ZodType<T>, value: unknown): T => parseNullFree(schema, withoutNulls(value));

/** For a value that is read by several schemas. */
export function parseNullFree<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue?.path.join(".") || "input";
  throw badInput(field, `${field}: ${issue?.message}`);
}

export const isFile = (value: unknown): value is File => typeof Object(value).arrayBuffer === "function";
