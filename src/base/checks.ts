import { Decimal } from "./decimal.js";
import { badInput } from "./refusal.js";

export const MAX_AGE = 200;
export const MAX_AMOUNT: Decimal = new Decimal("1e15");

export function requireWhole(field: string, value: number, min: number, max: number, why = ""): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  const allowed = min === max ? `${min}` : `a whole number from ${min} to ${max}`;
  throw badInput(field, `${field} must be ${allowed}${why && ` (${why})`}, not ${value}.`);
}

export function requireBetween(field: string, value: Decimal, min: Decimal | number, max: Decimal | number): void {
  if (value.gte(min) && value.lte(max)) return;
  const allowed = new Decimal(min).eq(max) ? `${min}` : `from ${min} to ${max}`;
  throw badInput(field, `${field} must be ${allowed}, not ${value}.`);
}

export function requireOneOf(field: string, value: number | string, allowed: readonly (number | string)[]): void {
  if (!allowed.includes(value)) throw badInput(field, `${field} must be one of ${allowed.join(", ")}, not ${value}.`);
}

export function requireAmount(field: string, amount: Decimal): void {
  if (amount.isZero() || amount.isNegative() || (amount.e >= MAX_AMOUNT.e && amount.gt(MAX_AMOUNT))) {
    throw badInput(field, `${field} must be above 0 and at most ${MAX_AMOUNT}, not ${amount}.`);
  }
}

export function required<T>(field: string, value: T | null | undefined, by: string): T {
  if (value == null) throw badInput(field, `${by} needs ${field}.`);
  return value;
}

/** An input that would be ignored is refused: its sender believes that it counts. */
export function requireUnused(field: string, value: unknown, by: string): void {
  if (value != null) throw badInput(field, `${by} does not use ${field}. Leave it out.`);
}

export function requireDistinct(field: string, values: readonly (number | string)[]): void {
  const seen = new Set<number | string>();
  for (const value of values) {
    if (seen.has(value)) throw badInput(field, `${field} lists ${value} twice.`);
    seen.add(value);
  }
}

/** A library's caller may pass anything. A Decimal of their own would also bring its own precision along. */
export function finiteDecimal(field: string, value: Decimal): Decimal {
  if (value?.constructor === Decimal && value.d) return value;
  if (!Decimal.isDecimal(value) || !value.isFinite())
    throw badInput(field, `${field} must be a finite Decimal, not ${value}.`);
  return new Decimal(value.toString());
}

export function requireInstance(field: string, value: unknown, type: { name: string; prototype: object }): void {
  if (!Object.prototype.isPrototypeOf.call(type.prototype, Object(value)))
    throw badInput(field, `${field} must be made by ${type.name}.`);
}
