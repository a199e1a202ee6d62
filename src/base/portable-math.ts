/**
 * Exponentials and logarithms of doubles, from + − × ÷ alone, which IEEE 754 fixes on every machine. The last digit of
 * Math.exp and Math.log may differ between engines, and a library's may differ between its releases. Stored hashes rest
 * on these functions, so their results must never change.
 */

// ln 2 in two parts. The first ends in enough zero bits that its product with an exponent is exact.
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
const MAX_EXPONENT = 1023;
const MIN_EXPONENT = -1022;

const bits = new DataView(new ArrayBuffer(8));

function powerOfTwo(exponent: number): number {
  bits.setUint32(0, (exponent + MAX_EXPONENT) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** 1/n! for n from 13 down to 1, which is enough terms for |x| ≤ ln 2 / 2. */
const TAYLOR_COEFFICIENTS = [6227020800, 479001600, 39916800, 3628800, 362880, 40320, 5040, 720, 120, 24, 6, 2, 1].map(
  (factorial) => 1 / factorial,
);

function smallExpm1(x: number): number {
  let series = 0;
  for (const coefficient of TAYLOR_COEFFICIENTS) series = (series + coefficient) * x;
  return series;
}

export function exp(x: number): number {
  const exponent = Math.round(x / Math.LN2);
  if (exponent > MAX_EXPONENT) return Number.POSITIVE_INFINITY;
  if (exponent < MIN_EXPONENT) return 0;
  return (1 + smallExpm1(x - exponent * LN2_HIGH - exponent * LN2_LOW)) * powerOfTwo(exponent);
}

/** e^x − 1, with no loss of digits near 0. */
export const expm1 = (x: number): number => (Math.abs(x) < Math.LN2 / 2 ? smallExpm1(x) : exp(x) - 1);

/** The natural logarithm. A number too small for a double's full precision counts as 0. */
export function ln(x: number): number {
  if (!(x >= 0)) return Number.NaN;
  if (x < powerOfTwo(MIN_EXPONENT)) return Number.NEGATIVE_INFINITY;
  if (x === Number.POSITIVE_INFINITY) return x;
  bits.setFloat64(0, x);
  let exponent = (bits.getUint32(0) >>> 20) - MAX_EXPONENT;
  let mantissa = x / powerOfTwo(exponent);
  if (mantissa > Math.SQRT2) {
    mantissa /= 2;
    exponent++;
  }
  // ln m = 2·artanh((m − 1) / (m + 1))
  const ratio = (mantissa - 1) / (mantissa + 1);
  let series = 0;
  for (let odd = 23; odd > 1; odd -= 2) series = (series + 1 / odd) * ratio * ratio;
  return exponent * LN2_HIGH + (2 * ratio + (2 * ratio * series + exponent * LN2_LOW));
}

export const logit = (p: number): number => ln(p / (1 - p));
export const inverseLogit = (x: number): number => 1 / (1 + exp(-x));

/** From here on, five terms of Stirling's series give a double's full precision. */
const STIRLING_FROM = 16;
const LN_ROOT_TWO_PI = ln(2 * Math.PI) / 2;

/** ln Γ(x + 1) for x ≥ 0, which is ln x! for a whole x. */
export function lnFactorial(x: number): number {
  if (x < STIRLING_FROM) return lnFactorial(x + 1) - ln(x + 1);
  const square = x * x;
  const correction = (1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - 1 / 1188 / square) / square) / square) / square) / x;
  return (x + 0.5) * ln(x) - x + LN_ROOT_TWO_PI + correction;
}
