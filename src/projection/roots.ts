/** The point between two others at which a function changes its sign, to the last digit of a double. */
export function bisect(f: (x: number) => number, low: number, high: number): number {
  const risesTo = Math.sign(f(high));
  for (let [from, to] = [low, high]; ; ) {
    const middle = (from + to) / 2;
    if (middle === from || middle === to) return middle;
    if (Math.sign(f(middle)) === risesTo) to = middle;
    else from = middle;
  }
}

const NOISE_OF_A_SUM = 1e-14;

/** Every root of Σ coefficients[k] · x^k between two positive ends. Between those of its slope it has one at most. */
export function polynomialRoots(coefficients: readonly number[], low: number, high: number): number[] {
  const largest = Math.max(...coefficients.map(Math.abs));
  if (!(largest > 0) || coefficients.length < 2) return [];
  const scaled = coefficients.map((each) => each / largest);
  const valueAt = (x: number): number => scaled.reduceRight((sum, each) => sum * x + each);
  const signAt = (x: number): number => {
    const size = scaled.reduceRight((sum, each) => sum * x + Math.abs(each), 0);
    return Math.abs(valueAt(x)) <= NOISE_OF_A_SUM * size ? 0 : Math.sign(valueAt(x));
  };
  const slope = scaled.slice(1).map((each, power) => each * (power + 1));
  const points = [...new Set([low, ...polynomialRoots(slope, low, high), high])];
  return points.flatMap((x, index) => {
    const next = points[index + 1];
    if (signAt(x) === 0) return x;
    return next !== undefined && signAt(x) * signAt(next) < 0 ? bisect(valueAt, x, next) : [];
  });
}
