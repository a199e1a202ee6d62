import { Decimal, ONE, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";

export interface Node {
  fraction: Decimal;
  weight: Decimal;
}

/** Enough for a quadratic times an exponential to come out right to the working precision. */
export const NODE_COUNT = 12;
let unitNodes: Node[] | undefined;

/** The Legendre polynomial of degree NODE_COUNT, and its slope. */
function legendre(x: Decimal): { value: Decimal; slope: Decimal } {
  let [previous, value] = [ONE, x];
  for (const n of range(2, NODE_COUNT)) {
    [previous, value] = [
      value,
      x
        .times(value)
        .times(2 * n - 1)
        .minus(previous.times(n - 1))
        .div(n),
    ];
  }
  return { value, slope: x.times(value).minus(previous).times(NODE_COUNT).div(x.times(x).minus(ONE)) };
}

/** Gauss-Legendre nodes on [0, 1]. Libraries give them as floats; Newton's method polishes a float guess to 34 digits. */
function gaussLegendre(): Node[] {
  return range(1, NODE_COUNT).map((k) => {
    let x = new Decimal(Math.cos((Math.PI * (k - 0.25)) / (NODE_COUNT + 0.5)).toFixed(6));
    for (let step = 0; step < 7; step++) {
      const { value, slope } = legendre(x);
      x = x.minus(value.div(slope));
    }
    return { fraction: ONE.minus(x).div(2), weight: ONE.div(ONE.minus(x.times(x)).times(legendre(x).slope.pow(2))) };
  });
}

/** Nodes that integrate over one year, piece by piece between the fractions at which a curve has a corner. */
export function yearNodes(corners: readonly Decimal[]): Node[] {
  unitNodes ??= gaussLegendre();
  const nodes = unitNodes;
  const edges = [ZERO, ...corners.toSorted((a, b) => a.cmp(b)), ONE];
  return edges.slice(1).flatMap((end, index) => {
    const start = at(edges, index);
    const width = end.minus(start);
    return nodes.map((node) => ({
      fraction: start.plus(node.fraction.times(width)),
      weight: node.weight.times(width),
    }));
  });
}
