import { annualRate, indexOf } from "../../actuarial/rate-line.js";
import type { TableContent } from "../../actuarial/table-content.js";
import { at, describeSpans, median } from "../../base/lists.js";

/** What human mortality looks like. Floats will do, as the limits are wide: they pass every table that people have lived by. */

export interface Rate {
  age: number;
  q: number;
}

const typical = (age: number): number => Math.min(0.6, 0.0005 + 0.00003 * Math.exp(0.095 * age));

/** The median of q over a typical q at that age. */
export const medianRatio = (rates: readonly Rate[]): number | undefined =>
  median(rates.filter(({ q }) => q > 0).map(({ age, q }) => q / typical(age)));

/** With fewer, a table is a sample or an excerpt, and has no shape. */
const FEWEST_AGES = 10;
const LONG_TABLE = 25;

const within = (rates: readonly Rate[], from: number, to: number): Rate[] =>
  rates.filter(({ age }) => age >= from && age <= to);
const level = (rates: readonly Rate[], from: number, to: number): number | undefined =>
  median(within(rates, from, to).map(({ q }) => q));
const figure = (q: number): string => String(Number(q.toPrecision(3)));

function levelFault(rates: readonly Rate[]): string | undefined {
  const old = within(rates, 78, 92);
  const [judged, lowest, highest] = old.length > 2 ? [old, 0.03, 4.5] : [within(rates, 15, 100), 0.02, 60];
  const ratio = medianRatio(judged);
  if (ratio === undefined || (ratio >= lowest && ratio <= highest)) return undefined;
  const { age, q } = at(judged, judged.length >> 1);
  return `the rate at age ${age} is ${figure(q)}, where about ${typical(age).toPrecision(1)} is usual`;
}

function slopeFault(rates: readonly Rate[]): string | undefined {
  const adult = within(rates, 30, 90);
  const falls = adult.filter(({ q }, index) => q < (adult[index - 1]?.q ?? 0)).length;
  if (adult.length >= FEWEST_AGES && falls > 0.8 * adult.length) return "the rates fall with age, as survivors do";
  const [middle, old, oldest] = [
    level(rates, 45, 65),
    level(rates, 80, 90),
    level(
      rates.filter(({ q }) => q > 0),
      96,
      104,
    ),
  ];
  if (middle && old !== undefined && old < 1.3 * middle)
    return `the rates do not rise with age: about ${figure(middle)} at 55, and ${figure(old)} at 85`;
  if (old && oldest !== undefined && oldest < 0.6 * old)
    return `the rates fall at old ages, as counts of deaths do: from about ${figure(old)} at 85 to ${figure(oldest)} at 100`;
  return undefined;
}

function expectancyFault(rates: readonly Rate[]): string | undefined {
  const [first] = within(rates, 40, 60);
  if (!first || at(rates, -1).age < 80) return undefined;
  let [alive, age] = [1, first.age + 0.5];
  for (const { q } of within(rates, first.age, Number.POSITIVE_INFINITY)) {
    alive *= 1 - q;
    age += alive;
  }
  return age < first.age + 5 || age > 112
    ? `a life of ${first.age} could expect ${figure(age - first.age)} more years`
    : undefined;
}

/** At the oldest ages so few are left that a year may pass with no death. */
function zerosFault(rates: readonly Rate[]): string | undefined {
  const zeros = within(rates, 20, 90).filter(({ q }) => q === 0);
  return zeros.length > 0 ? `nobody dies at age ${describeSpans(zeros.map(({ age }) => age))}` : undefined;
}

/** Tables of the young, of workers and of pensioners have their usual ends. Other ends look like a lost panel or page. */
function cutFault(rates: readonly Rate[], closed: boolean): string | undefined {
  const [first, last] = [at(rates, 0).age, at(rates, -1).age];
  if (rates.length < LONG_TABLE) return undefined;
  if (!closed && first < 15 && last < 64) return `it stops at age ${last}, as if half of it were missing`;
  return first > 40 && first < 60 && first % 5 === 1
    ? `it starts at age ${first}, as if half of it were missing`
    : undefined;
}

/** At the end of the select period, the ultimate rates must take over at about the level that the select ones reached. */
function joinFault(content: TableContent): string | undefined {
  const { rows, ultimate, period } = indexOf(content);
  const jump = median(
    [...rows].flatMap(([age, row]) => {
      const [last, next] = [at(row, -1), ultimate.rates[(age ?? 0) + period - ultimate.minAge]];
      return last.duration === period && next?.gt(0) && last.value.gt(0)
        ? next.div(annualRate(content.measure, last.value)).toNumber()
        : [];
    }),
  );
  return jump !== undefined && (jump < 0.5 || jump > 5)
    ? `the ultimate rates are ${figure(jump)} times the last select ones`
    : undefined;
}

/** Up to the age before the first rate of 1. */
function ratesOf(content: TableContent): { rates: Rate[]; closed: boolean; unused: number } {
  const { minAge, rates } = indexOf(content).ultimate;
  const all = rates.map((q, index) => ({ age: minAge + index, q: q.toNumber() }));
  const end = all.findIndex(({ q }) => q === 1);
  const unused = end === -1 ? 0 : all.slice(end).filter(({ q }) => q > 0 && q < 1).length;
  return { rates: end === -1 ? all : all.slice(0, end), closed: end !== -1 && content.measure !== "SURVIVORS", unused };
}

/** What does not look like human mortality. */
export function oddities(content: TableContent, declaresAges = false): string[] {
  const { rates, closed, unused } = ratesOf(content);
  const endsEarly = unused >= FEWEST_AGES ? [`a rate of 1 ends it with ${unused} more rates to come`] : [];
  if (rates.length < FEWEST_AGES)
    return [...endsEarly, rates.length > 3 ? zerosFault(rates) : undefined].filter((fault) => fault !== undefined);
  const shape = [levelFault, slopeFault, expectancyFault, zerosFault].map((fault) => fault(rates));
  return [...endsEarly, ...shape, declaresAges ? undefined : cutFault(rates, closed), joinFault(content)].filter(
    (fault) => fault !== undefined,
  );
}

/**
 * Of a table that was spread from five-year probabilities: how many times closer it would lie to usual mortality if
 * those had been central rates a year. Undefined for a table with no old ages.
 */
export function gainAsCentralRates(content: TableContent): number | undefined {
  const old = within(ratesOf(content).rates, 60, 92);
  const asCentral = old.map(({ age, q }) => ({ age, q: 1 - Math.exp((1 - q) ** 5 - 1) }));
  const [own, other] = [old, asCentral].map(medianRatio).map((ratio) => ratio && Math.max(ratio, 1 / ratio));
  return own && other ? own / other : undefined;
}

/** Enough to go by alone: old ages at the usual level, and the usual rise toward them. */
export function isClearlyHuman(content: TableContent): boolean {
  const { rates } = ratesOf(content);
  const [ratio, earlier, old] = [medianRatio(within(rates, 78, 92)), level(rates, 55, 70), level(rates, 80, 90)];
  return (
    ratio !== undefined &&
    ratio > 1 / 3 &&
    ratio < 3 &&
    (old ?? 0) > 2.5 * (earlier ?? 1) &&
    oddities(content, true).length === 0
  );
}
