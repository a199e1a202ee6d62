import { Decimal } from "./decimal.js";
import type { Operand, Real } from "./numbers.js";
/**
 * A number as the sum of two doubles, about 31 digits, with a bound on its distance from the exact value.
 * It uses only + − × ÷, which IEEE 754 fixes on every machine. The sums and products are Knuth's and Dekker's.
 */

/** Thrown where the bound does not settle a comparison or a digit. The caller then works in decimals. */
export const UNSETTLED: Error = new Error("The pair's error bound does not settle this");

/** What one operation may lose, relatively: 64 units of 2^−106, where the worst of them, the division, loses 15. */
const LOSS = 2 ** -100;
/** What a product may lose to underflow, so that a value near it settles nothing. */
const FLOOR = 1e-280;
/** Covers the bound's own rounding, and the reference's: at 34 digits that loses a thousandth as much. */
export const SAFETY = 2;
const SPLITTER = 2 ** 27 + 1;

/** a × b − product, exactly, where product is the rounded a × b. */
export function productError(a: number, b: number, product: number): number {
  const scaledA = SPLITTER * a;
  const highA = scaledA - (scaledA - a);
  const lowA = a - highA;
  const scaledB = SPLITTER * b;
  const highB = scaledB - (scaledB - b);
  const lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

/** a + b − sum, exactly, where sum is the rounded a + b. */
function sumError(a: number, b: number, sum: number): number {
  const partOfB = sum - a;
  return a - (sum - partOfB) + (b - partOfB);
}

/** Not a private method, which would give every pair one more field. */
function added(a: Pair, high: number, low: number, error: number): Pair {
  const sum = a.high + high;
  const rest = sumError(a.high, high, sum) + (a.low + low);
  const total = sum + rest;
  return new Pair(total, sumError(sum, rest, total), a.error + error + LOSS * (Math.abs(a.high) + Math.abs(high)));
}

/** It makes its result in one place, which lets the compiler leave out a pair that is only taken apart again. */
export function multiplied(a: Pair, high: number, low: number, error: number): Pair {
  const exactZero = (high === 0 && error === 0) || (a.high === 0 && a.error === 0);
  const product = a.high * high;
  const rest = productError(a.high, high, product) + (a.high * low + a.low * high);
  const total = product + rest;
  const carried = Math.abs(a.high) * error + (Math.abs(high) + error) * a.error;
  return new Pair(total, rest - (total - product), exactZero ? 0 : carried + LOSS * Math.abs(total) + FLOOR);
}

export class Pair implements Real<Pair> {
  declare readonly high: number;
  declare readonly low: number;
  declare readonly error: number;

  // The fields are only declared, as ones that start out undefined would hold boxed numbers ever after.
  constructor(high: number, low: number, error: number) {
    this.high = high;
    this.low = low;
    this.error = error;
  }

  plus(other: Operand<Pair>): Pair {
    const { high, low, error } = operand(other);
    return added(this, high, low, error);
  }

  minus(other: Operand<Pair>): Pair {
    const { high, low, error } = operand(other);
    return added(this, -high, -low, error);
  }

  times(other: Operand<Pair>): Pair {
    if (Number.isSafeInteger(other)) return multiplied(this, Number(other), 0, 0);
    const { high, low, error } = operand(other);
    return multiplied(this, high, low, error);
  }

  div(other: Operand<Pair>): Pair {
    const { high, low, error } = operand(other);
    const least = Math.abs(high) - SAFETY * error;
    if (!(least > FLOOR)) throw UNSETTLED;
    if (this.high === 0 && this.error === 0) return ZERO_PAIR;
    const quotient = this.high / high;
    const product = quotient * high;
    const rest = (this.high - product - productError(quotient, high, product) + (this.low - quotient * low)) / high;
    const total = quotient + rest;
    const carried = (this.error + FLOOR + Math.abs(total) * error) / least;
    return new Pair(total, rest - (total - quotient), carried + LOSS * Math.abs(total) + FLOOR);
  }

  pow(exponent: number): Pair {
    return exponent <= 1 ? this : this.times(this.pow(exponent - 1));
  }

  sign(): number {
    if (Math.abs(this.high) > SAFETY * this.error) return Math.sign(this.high);
    if (this.high === 0 && this.error === 0) return 0;
    throw UNSETTLED;
  }

  isZero(): boolean {
    return this.sign() === 0;
  }

  lt(other: Operand<Pair>): boolean {
    return this.minus(other).sign() < 0;
  }

  lte(other: Operand<Pair>): boolean {
    return this.minus(other).sign() <= 0;
  }

  gt(other: Operand<Pair>): boolean {
    return !this.lte(other);
  }
}

export const ZERO_PAIR: Pair = new Pair(0, 0, 0);

const LARGEST_EXPONENT = 240;
const powers: (Pair | undefined)[] = Array(2 * LARGEST_EXPONENT + 1).fill(undefined);

export function powerOfTen(exponent: number): Pair {
  return powers[exponent + LARGEST_EXPONENT] ?? newPowerOfTen(exponent);
}

function newPowerOfTen(exponent: number): Pair {
  if (!(Math.abs(exponent) <= LARGEST_EXPONENT)) throw UNSETTLED;
  const high = Number(`1e${exponent}`);
  const power = new Pair(high, new Decimal(`1e${exponent}`).minus(high.toExponential(50)).toNumber(), LOSS * high);
  powers[exponent + LARGEST_EXPONENT] = power;
  return power;
}

/** decimal.js keeps seven digits to a word. Six words are more than a pair can hold. */
export function pairOf({ d: words, e, s: sign }: Decimal): Pair {
  if (words[0] === 0) return ZERO_PAIR;
  const two = (index: number): number => sign * ((words[index] ?? 0) * 1e7 + (words[index + 1] ?? 0));
  const count = Math.min(3, Math.ceil(words.length / 2));
  let whole = new Pair(two(0), 0, 0);
  for (let part = 1; part < count; part++) whole = whole.times(1e14).plus(two(2 * part));
  const exponent = 7 * (Math.floor(e / 7) + 1 - 2 * count);
  // So small a value can still be added to others. Alone it settles nothing.
  if (e < -180) return new Pair(0, 0, 1e-180);
  return whole.times(powerOfTen(exponent));
}

/** A formula's constants come again for every cell. */
const constants = new WeakMap<Decimal, Pair>();

/** The rare case stands apart, as the compiler inlines only so much code into a formula. */
function operand(value: Operand<Pair>): Pair {
  return value instanceof Pair ? value : converted(value);
}

function converted(value: Decimal | number): Pair {
  if (typeof value === "number")
    return Number.isSafeInteger(value) ? new Pair(value, 0, 0) : pairOf(new Decimal(value));
  let pair = constants.get(value);
  if (!pair) {
    pair = pairOf(value);
    constants.set(value, pair);
  }
  return pair;
}
