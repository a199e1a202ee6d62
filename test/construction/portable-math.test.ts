import fc from "fast-check";
import { expect, test } from "vitest";
import { Decimal } from "../../src/base/decimal.js";
import { exp, expm1, ln, lnFactorial } from "../../src/base/portable-math.js";

const exactly = (x) => new Decimal(x.toPrecision(34));
const errorOf = (value, truth) => exactly(value).div(truth).minus(1).abs().toNumber();
/** Evenly spread, where `fc.double` would favour the tiniest numbers. */
const between = (low, high) =>
  fc.integer({ min: 1, max: 2 ** 30 }).map((n) => low + ((high - low) * n) / (2 ** 30 + 1));

test.each([
  ["exp", exp, between(-700, 700), (x) => x.exp()],
  ["expm1", expm1, between(-2, 2).map((x) => x ** 9), (x) => (x.abs().lt("1e-17") ? x : x.exp().minus(1))],
  ["ln", ln, fc.oneof(between(0.5, 2), between(-700, 700).map(Math.exp)), (x) => x.ln()],
])("%s is within a few bits of decimal.js", (_, ours, numbers, truth) => {
  fc.assert(
    fc.property(numbers, (x) => errorOf(ours(x), truth(exactly(x))) < 1e-15),
    { numRuns: 300 },
  );
});

test("the ends of the range are those of Math", () => {
  const [infinity, nan] = [Number.POSITIVE_INFINITY, Number.NaN];
  for (const x of [0, 800, -800, infinity, -infinity, nan]) expect(exp(x)).toBe(Math.exp(x));
  for (const x of [1, 0, -1, infinity, nan]) expect(ln(x)).toBe(Math.log(x));
});

test("lnFactorial is the logarithm of the product, and ½! is √π / 2", () => {
  let product = new Decimal(1);
  for (let n = 1; n <= 200; n++) {
    product = product.times(n);
    expect(lnFactorial(n)).toBeCloseTo(product.ln().toNumber(), 11);
  }
  expect(lnFactorial(0)).toBeCloseTo(0, 13);
  expect(lnFactorial(0.5)).toBeCloseTo(Math.log(Math.sqrt(Math.PI) / 2), 13);
});
