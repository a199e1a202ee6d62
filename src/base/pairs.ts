import { roundedText } from "./decimal.js";
import { plainDigits } from "./digits.js";
import type { Kept, Numbers } from "./numbers.js";
import { multiplied, Pair, pairOf, powerOfTen, SAFETY, UNSETTLED, ZERO_PAIR } from "./pair.js";

/** The fast kind of number. It gives a digit only where the reference must give the same. */

/** In units of the last digit: what the few plain doubles below can lose. */
const PLAIN_LOSS = 4e-6;
/** So that a value within its bound of a power of ten rounds to it from either side. */
const WIDEST_DOUBT = 0.01;

/** Half up, for a value that is within `doubt` of the true one. */
function rounded(value: number, doubt: number): number {
  const whole = Math.floor(value);
  if (!(doubt < WIDEST_DOUBT && Math.abs(value - whole - 0.5) > doubt)) throw UNSETTLED;
  return value - whole > 0.5 ? whole + 1 : whole;
}

/** A tariff's neighbours mostly have the same, which spares a logarithm. */
let lastExponent = 0;

function twentyDigits(value: Pair): string {
  const sign = value.sign();
  if (sign <= 0) return sign === 0 ? "0" : `-${twentyDigits(ZERO_PAIR.minus(value))}`;
  let exponent = lastExponent;
  const guess = value.high * powerOfTen(9 - exponent).high;
  if (!(guess >= 1e9 && guess < 1e10)) exponent = Math.floor(Math.log10(value.high));

  // Near a power of ten, either guess may be one off.
  for (let tries = 0; tries < 3; tries++) {
    const scale = powerOfTen(9 - exponent);
    const { high, low, error } = multiplied(value, scale.high, scale.low, scale.error);
    let top = Math.floor(high);
    if (top === high && low < 0) top--;
    const rest = (high - top + low) * 1e10;
    // Just below a power of ten, it is that power at the next finer digit too.
    if (top >= 1e10 || (top < 1e9 && !(top === 1e9 - 1 && rest > 1e10 - WIDEST_DOUBT))) {
      exponent += top < 1e9 ? -1 : 1;
      continue;
    }
    const bottom = rounded(rest, SAFETY * error * 1e10 + PLAIN_LOSS);
    lastExponent = exponent;
    if (bottom < 1e10) return plainDigits(top, bottom, exponent);
    return top + 1 < 1e10 ? plainDigits(top + 1, 0, exponent) : plainDigits(1e9, 0, exponent + 1);
  }
  throw UNSETTLED;
}

function moneyOf(amount: Pair, places = 2): Pair {
  const { high, low, error } = amount.times(10 ** places);
  if (!(high >= 0 && high < 1e15)) throw UNSETTLED;
  const whole = Math.floor(high);
  // The reference first drops all but 28 digits, which moves it by less than PLAIN_LOSS.
  return new Pair(whole + rounded(high - whole + low, SAFETY * error + PLAIN_LOSS), 0, 0).div(10 ** places);
}

class KeptPairs implements Kept<Pair> {
  #parts?: number[];

  constructor(private values: readonly Pair[]) {}

  /** Into one array of doubles. As objects, the many columns of a select table keep the garbage collector busy. */
  shelve(): void {
    if (this.#parts) return;
    const parts = new Array<number>(3 * this.values.length).fill(0.5);
    let place = 0;
    for (const { high, low, error } of this.values) {
      parts[place++] = high;
      parts[place++] = low;
      parts[place++] = error;
    }
    this.#parts = parts;
    this.values = [];
  }

  get(index: number): Pair {
    const parts = this.#parts;
    if (!parts) return this.values[index] ?? ZERO_PAIR;
    if (!(index >= 0 && 3 * index < parts.length)) return ZERO_PAIR;
    return new Pair(parts[3 * index] as number, parts[3 * index + 1] as number, parts[3 * index + 2] as number);
  }
}

function powerOf(base: Pair, exponent: number): Pair {
  if (exponent < 2) return exponent === 0 ? PAIRS.one : base;
  const half = powerOf(base, exponent >> 1);
  return exponent % 2 ? half.times(half).times(base) : half.times(half);
}

export const PAIRS: Numbers<Pair> = {
  name: "pairs",
  zero: ZERO_PAIR,
  one: new Pair(1, 0, 0),
  of: pairOf,
  power: powerOf,
  keep: (values) => new KeptPairs(values),
  max(a, b) {
    if (a === b) return a;
    const { high, low } = a.high > b.high || (a.high === b.high && a.low >= b.low) ? a : b;
    return new Pair(high, low, Math.max(a.error, b.error));
  },
  difference: (a, b) => a.minus(b),
  // Well past the reference's own threshold, so that it has surely summed afresh where we do.
  cancelled: (part, whole) => Math.abs(part.high) + part.error < 1e-8 * Math.abs(whole.high),
  money: moneyOf,
  text: (value, places) => (places === undefined ? twentyDigits(value) : roundedText(twentyDigits(value), places)),
};
