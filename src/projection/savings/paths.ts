import { exp, ln } from "../../base/portable-math.js";

/** Random paths of lognormal monthly returns. Stored hashes rest on these numbers, so they must never change. */

export interface Simulation {
  /** Yearly. */
  volatility: number;
  paths: number;
  seed: number;
}

/** MurmurHash3's finaliser, which spreads each bit of a word over all the others. */
function mixed(word: number): number {
  let bits = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

const WARM_UP_DRAWS = 12;

/** Doty-Humphrey's generator sfc32. Each seed and path has a stream of its own. */
class Stream {
  #a: number;
  #b: number;
  #c = 0x9e3779b9 | 0;
  #counter = 1;

  constructor(seed: number, path: number) {
    this.#a = mixed(seed);
    this.#b = mixed(path);
    for (let draw = 0; draw < WARM_UP_DRAWS; draw++) this.next();
  }

  /** Evenly between −1 and 1, and never 0. */
  next(): number {
    const word = (this.#a + this.#b + this.#counter) | 0;
    this.#counter = (this.#counter + 1) | 0;
    this.#a = this.#b ^ (this.#b >>> 9);
    this.#b = (this.#c + (this.#c << 3)) | 0;
    this.#c = (((this.#c << 21) | (this.#c >>> 11)) + word) | 0;
    return (word + 0.5) / 2 ** 31;
  }
}

const monthlyDeviation = ({ volatility }: Simulation): number => volatility / Math.sqrt(12);

/** The shock over that share of a month which comes from the same normal number as a whole month's `shock`. */
export function partOfShock(simulation: Simulation, shock: number, share: number): number {
  const deviation = monthlyDeviation(simulation);
  const drift = (-deviation * deviation) / 2;
  return exp(share * drift + Math.sqrt(share) * (ln(shock) - drift));
}

/**
 * Fills `shocks` with one path: for each month a factor on its forward growth, whose mean is 1. A longer path starts
 * with the months of a shorter one. The normal numbers come in pairs, by Marsaglia's polar method.
 */
export function drawPath(simulation: Simulation, path: number, shocks: Float64Array): void {
  const stream = new Stream(simulation.seed, path);
  const deviation = monthlyDeviation(simulation);
  const drift = (-deviation * deviation) / 2;
  for (let month = 0; month < shocks.length; ) {
    const x = stream.next();
    const y = stream.next();
    const square = x * x + y * y;
    if (square >= 1) continue;
    const spread = deviation * Math.sqrt((-2 * ln(square)) / square);
    shocks[month] = exp(drift + x * spread);
    if (++month === shocks.length) return;
    shocks[month] = exp(drift + y * spread);
    month++;
  }
}
