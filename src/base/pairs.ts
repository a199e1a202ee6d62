import { roundedText } from "./decimal.js";
import type { Numbers } from "./numbers.js";
import { Pair, pairOf, powerOfTen, SAFETY, UNSETTLED, ZERO_PAIR } from "./pair.js";

/** The fast kind of number. It gives a digit only where the reference must give the same. */

/** In units of the last digit: what the few plain doubles below can lose. */
const PLAIN_LOSS = 4e-6;
/** So that a value within its bound of a power of ten rounds to it from either side. */
const WIDEST_DOUBT = 0.01;
const [ZERO_CODE, POINT_CODE, MINUS_CODE] = [48, 46, 45];

/** Half up, for a value that is within `doubt` of the true one. */
function rounded(value: number, doubt: number): number {
  const whole = Math.floor(value);
  if (!(doubt < WIDEST_DOUBT && Math.abs(value - whole - 0.5) > doubt)) throw UNSETTLED;
  return value - whole > 0.5 ? whole + 1 : whole;
}

const digits = new Uint8Array(20);

function putFive(start: number, group: number): void {
  for (let index = start + 4, rest = group | 0; index >= start; index--) {
    const next = (rest / 10) | 0;
    digits[index] = ZERO_CODE + rest - 10 * next;
    rest = next;
  }
}

function putTen(start: number, group: number): void {
  const first = Math.floor(group / 1e5);
  putFive(start, first);
  putFive(start + 5, group - first * 1e5);
}

/** One list for each length, as joining or slicing strings would take longer than all the arithmetic. */
const codesByLength: number[][] = [];

/** `digits` in plain notation, with the first worth 10^exponent. */
function written(negative: boolean, exponent: number): string {
  let count = 20;
  while (digits[count - 1] === ZERO_CODE) count--;
  const first = Math.min(0, exponent);
  const last = Math.max(count - 1, exponent);
  const length = Number(negative) + last - first + 1 + Number(last > exponent);
  codesByLength[length] ??= Array(length).fill(0);
  const codes = codesByLength[length];
  let place = 0;
  if (negative) codes[place++] = MINUS_CODE;
  for (let index = first; index <= last; index++) {
    codes[place++] = index >= 0 && index < count ? (digits[index] ?? 0) : ZERO_CODE;
    if (index === exponent && index < last) codes[place++] = POINT_CODE;
  }
  return String.fromCharCode.apply(null, codes);
}

function twentyDigits(value: Pair): string {
  const sign = value.sign();
  if (sign === 0) return "0";
  // The logarithm is a guess, which the loop puts right.
  for (let exponent = Math.floor(Math.log10(sign * value.high)), tries = 0; tries < 3; tries++) {
    const scaled = value.times(powerOfTen(9 - exponent));
    const [high, low] = [sign * scaled.high, sign * scaled.low];
    let top = Math.floor(high);
    if (top === high && low < 0) top--;
    const rest = (high - top + low) * 1e10;
    const doubt = SAFETY * scaled.error * 1e10 + PLAIN_LOSS;
    // Just below a power of ten, it is that power at the next finer digit too.
    if (top >= 1e10 || (top < 1e9 && !(top === 1e9 - 1 && rest > 1e10 - WIDEST_DOUBT))) {
      exponent += top < 1e9 ? -1 : 1;
      continue;
    }
    let bottom = rounded(rest, doubt);
    if (bottom === 1e10) [top, bottom] = [top + 1, 0];
    if (top === 1e10) [top, exponent] = [1e9, exponent + 1];
    putTen(0, top);
    putTen(10, bottom);
    return written(sign < 0, exponent);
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

export const PAIRS: Numbers<Pair> = {
  name: "pairs",
  zero: ZERO_PAIR,
  one: new Pair(1, 0, 0),
  of: pairOf,
  max(a, b) {
    const { high, low } = a.high > b.high || (a.high === b.high && a.low >= b.low) ? a : b;
    return new Pair(high, low, Math.max(a.error, b.error));
  },
  // Well past the reference's own threshold, so that it has surely summed afresh where we do.
  cancelled: (part, whole) => Math.abs(part.high) + part.error < 1e-8 * Math.abs(whole.high),
  money: moneyOf,
  text: (value, places) => (places === undefined ? twentyDigits(value) : roundedText(twentyDigits(value), places)),
};
