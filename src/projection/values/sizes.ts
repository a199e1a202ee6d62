import { LRUCache } from "lru-cache";
import { asNumber } from "../../base/as-number.js";
import { PAIRS } from "../../base/pairs.js";
import { changesWithinYear, type Pattern, sizesOf } from "../../policy/pattern.js";
import type { Stream } from "../../policy/stream.js";

/** A stream's sizes as doubles, by policy year and interval. */
export type DoubleSizes = (year: number, interval: number) => number;

const LEVEL_SIZES: DoubleSizes = () => 1;

/** Tells a pattern from all others. Undefined for a schedule, which is as quick to read as to name. */
export function patternKey(pattern: Pattern): string | undefined {
  switch (pattern.shape) {
    case "LEVEL":
    case "INCREASING":
      return pattern.shape;
    case "DECREASING":
      return `D${pattern.term}`;
    case "GROWTH":
      return `G${asNumber(pattern.rate)}`;
    case "LOAN":
      return `L${asNumber(pattern.rate)} ${pattern.term}`;
    case "PREMIUMS_PAID":
      return `P${pattern.premiumTerm} ${pattern.premiumFrequency} ${asNumber(pattern.growth)}`;
    case "SCHEDULE":
      return undefined;
  }
}

/** Thousands of a book's contracts have the same few patterns. */
const patterns = new LRUCache<string, DoubleSizes>({ max: 300 });

function patternSizes({ pattern, start, frequency }: Stream): DoubleSizes {
  if (pattern.shape === "LEVEL") return LEVEL_SIZES;
  const name = patternKey(pattern);
  const key = name && `${name} ${start} ${frequency}`;
  let own = key && patterns.get(key);
  if (!own) {
    const exact = sizesOf({ pattern, start, frequency, incidence: undefined }, PAIRS);
    const [years, perYear]: [number[][], number] = [[], changesWithinYear(pattern) ? frequency : 1];
    own = (year, interval) => {
      years[year] ??= Array.from({ length: perYear }, (_, each) => asNumber(exact(year, each)));
      return years[year][perYear === 1 ? 0 : interval] as number;
    };
    if (key) patterns.set(key, own);
  }
  return own;
}

export function sizesInDoubles(stream: Stream): DoubleSizes {
  const [sizes, { incidence }] = [patternSizes(stream), stream];
  return incidence ? (year, interval) => asNumber(incidence(year)) * sizes(year, interval) : sizes;
}
