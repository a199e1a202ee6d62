import { Decimal as DecimalJs } from "decimal.js";
import { Refusal } from "./refusal.js";

/**
 * The decimal numbers in which Graunt computes, with 34 significant digits and rounding half up. They never print an
 * exponent. This is a private clone of decimal.js, so no other user of that library can change the precision.
 *
 * @example
 * new Decimal("0.1").plus("0.2").toString(); // 0.3
 */
export const Decimal: DecimalJs.Constructor = DecimalJs.clone({
  defaults: true,
  precision: 34,
  rounding: DecimalJs.ROUND_HALF_UP,
  toExpNeg: -9e15,
  toExpPos: 9e15,
});

/** A decimal number of 34 significant digits, as `new Decimal` and `parseDecimal` make one. */
export type Decimal = DecimalJs;

export const ZERO: Decimal = new Decimal(0);
export const HALF: Decimal = new Decimal("0.5");
export const ONE: Decimal = new Decimal(1);
export const THOUSAND: Decimal = new Decimal(1000);

/** The places of money whose currency is not named. */
export const CENT_PLACES = 2;

const SHOWN_DIGITS = 20;
const TRUSTED_DIGITS = 28;
const MAX_LENGTH = 1200;
const MAX_DIGITS = 100;
const MIN_EXPONENT = -1000;
const MAX_EXPONENT = 100;
const NOTATION = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,6})?$/i;

/**
 * Reads a decimal from a number, or from a text such as "0.03" or "1e-6". Any other value throws a `Refusal`, and so
 * does a number with too many digits or an extreme exponent.
 */
export function parseDecimal(value: unknown): Decimal {
  const text = typeof value === "string" ? value.trim() : String(value);
  const refuse = (why: string): Refusal =>
    new Refusal("BAD_USER_INPUT", `"${text.slice(0, 40)}${text.length > 40 ? "…" : ""}" ${why}`);

  if (text.length > MAX_LENGTH) throw refuse(`is longer than ${MAX_LENGTH} characters.`);
  if (Array.isArray(value) || !NOTATION.test(text)) throw refuse('is not a decimal number such as "0.03" or "1e-6".');
  const decimal = new Decimal(text);
  if (decimal.isZero()) return ZERO;
  if (text.length > MAX_DIGITS && decimal.sd() > MAX_DIGITS)
    throw refuse(`has more than ${MAX_DIGITS} significant digits.`);
  if (decimal.e < MIN_EXPONENT || decimal.e > MAX_EXPONENT) {
    throw refuse(`has an exponent outside ${MIN_EXPONENT} to ${MAX_EXPONENT}.`);
  }
  return decimal;
}

export function sum(values: readonly Decimal[]): Decimal {
  return values.reduce((total, value) => total.plus(value), ZERO);
}

/** A computed value cut to the digits that we publish. */
export const shown = (value: Decimal): Decimal => value.toSignificantDigits(SHOWN_DIGITS);

/** A number in plain notation, rounded half up, with trailing zeros kept. On text this takes a tenth of the time. */
export function roundedText(text: string, places: number): string {
  const pointAt = text.indexOf(".");
  if (pointAt > 0 && text[0] !== "-" && text.length - pointAt - 1 <= places)
    return text.padEnd(pointAt + 1 + places, "0");
  const negative = text.startsWith("-");
  const [whole = "", fraction = ""] = (negative ? text.slice(1) : text).split(".");
  let digits = whole + fraction.slice(0, places).padEnd(places, "0");
  if ((fraction[places] ?? "0") >= "5") digits = String(BigInt(digits) + 1n).padStart(digits.length, "0");
  const point = digits.length - places;
  const sign = negative && /[1-9]/.test(digits) ? "-" : "";
  return places === 0 ? sign + digits : [sign + digits.slice(0, point), digits.slice(point)].join(".");
}

/**
 * Writes a computed value as the API does, in plain notation with at most 20 significant digits. With `places`, the
 * value is rounded half up and keeps its trailing zeros.
 *
 * @example
 * present(new Decimal(2).div(3)); // 0.66666666666666666667
 * present(new Decimal("1.5"), 2); // 1.50
 */
export function present(value: Decimal, places?: number | null): string {
  if (!value.isFinite()) throw new RangeError(`A calculation gave ${value}`);
  return places == null ? shown(value).toFixed() : roundedText(shown(value).toFixed(), places);
}

/**
 * Rounds an amount half up to the cent, or to `places`. The last working digits are dropped first, because their noise
 * could tip an exact half cent down.
 */
export const money = (amount: Decimal, places = CENT_PLACES): Decimal =>
  amount.toSignificantDigits(TRUSTED_DIGITS).toDecimalPlaces(places);

/** The smallest amount of money that has so many decimal places. */
export const smallestUnit = (places: number): Decimal => new Decimal(`1e-${places}`);

export const cents = (amount: Decimal): string => amount.toFixed(2);

/** a − b, or exactly 0 where the two differ by working noise alone. */
export function difference(a: Decimal, b: Decimal): Decimal {
  const result = a.minus(b);
  return result.e < a.e - TRUSTED_DIGITS ? ZERO : result;
}

export const percent = (share: Decimal): string => `${share.times(100).toSignificantDigits(4)}%`;

/** Less than any true distance between two moments, and more than the rounding of j/m. */
export const NOISE: Decimal = new Decimal("1e-25");
