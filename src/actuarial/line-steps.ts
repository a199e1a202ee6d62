import { LRUCache } from "lru-cache";
import { MAX_AGE, requireBetween, requireWhole } from "../base/checks.js";
import { Decimal, ONE, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import type { Refusal } from "../base/refusal.js";
import { badInput } from "../base/refusal.js";
import { ImprovementScale } from "./improvement.js";
import { LifeTable, RADIX } from "./life-table.js";
import type { RateLine } from "./rate-line.js";
import type { TableContent, TableKind } from "./table-content.js";
import type { View } from "./view.js";
import type { Time } from "./view-reading.js";
import { yearAt } from "./view-reading.js";

/** What a view can do to a line of rates. */

export const closedTable = ({ minAge, rates, radix, notices, reach }: RateLine): LifeTable =>
  LifeTable.fromRates(minAge, rates, radix, notices, reach);

const isOne = (q: Decimal): boolean => q.e === 0 && q.eq(ONE);

const endOf = ({ minAge, rates }: RateLine): number => minAge + rates.length - 1;

/** The age at which the line would close if no rate had been capped. */
function reachOf(line: RateLine): number {
  const closing = line.rates.findIndex(isOne);
  return line.reach ?? (closing === -1 ? endOf(line) + 1 : line.minAge + closing);
}

/** Mortality runs on until both tables have closed. Other rates end with the shorter table. */
export function blended(first: RateLine, second: RateLine, weight: Decimal, kind: TableKind): RateLine {
  requireBetween("view.blend.weight", weight, 0, 1);
  const mixed = (a: Decimal, b: Decimal): Decimal => a.plus(weight.times(b.minus(a)));
  const minAge = Math.max(first.minAge, second.minAge);
  const tables = kind === "MORTALITY" ? ([closedTable(first), closedTable(second)] as const) : undefined;
  const ends = tables?.map(({ lastAge }) => lastAge) ?? [endOf(first), endOf(second)];
  if (minAge > Math.min(...ends)) throw badInput("view.blend.table", "The two tables have no age in common.");
  const rates = tables
    ? range(minAge, Math.max(...ends)).map((age) => mixed(tables[0].q(age), tables[1].q(age)))
    : range(minAge, Math.min(...ends)).map((age) =>
        mixed(at(first.rates, age - first.minAge), at(second.rates, age - second.minAge)),
      );
  const notices = (tables ?? [first, second]).flatMap((side) => side.notices);
  const wasCapped = first.reach !== undefined || second.reach !== undefined;
  return {
    minAge,
    rates,
    radix: RADIX,
    notices,
    reach: wasCapped ? Math.max(reachOf(first), reachOf(second)) : undefined,
  };
}

export function spliced(first: RateLine, second: RateLine, fromAge: number): RateLine {
  requireWhole("view.splice.fromAge", fromAge, 0, MAX_AGE);
  const refuse = (words: string): Refusal =>
    badInput("view.splice.fromAge", `The tables do not meet at age ${fromAge}: ${words}.`);
  if (fromAge > endOf(second)) throw refuse(`the second ends at ${endOf(second)}`);
  const later = second.rates.slice(Math.max(0, fromAge - second.minAge));
  if (fromAge <= first.minAge) return { ...second, minAge: Math.max(fromAge, second.minAge), rates: later };
  const last = Math.min(endOf(first), reachOf(first));
  if (fromAge > Math.min(endOf(first) + 1, reachOf(first))) throw refuse(`the first ends at ${last}`);
  if (fromAge < second.minAge) throw refuse(`the second starts at ${second.minAge}`);
  return {
    minAge: first.minAge,
    rates: [...first.rates.slice(0, fromAge - first.minAge), ...later],
    radix: first.radix,
    notices: [...first.notices, ...second.notices],
    reach: first.reach === undefined ? second.reach : reachOf(second),
  };
}

/**
 * The rates of lives who are half a year older than those of `younger`, under uniform deaths. `older` is the line of
 * those who entered a year later, which is the same line unless the rates are select.
 */
export function halfAYearOn(younger: RateLine, older: RateLine): RateLine {
  const minAge = Math.max(younger.minAge, older.minAge - 1);
  const rates = range(minAge, endOf(younger)).flatMap((age) => {
    const [q, next] = [at(younger.rates, age - younger.minAge), older.rates[age + 1 - older.minAge]];
    if (q.eq(ONE)) return [ONE];
    return next ? [q.plus(ONE.minus(q).times(next)).div(ONE.minus(q).plus(ONE))] : [];
  });
  if (rates.length === 0) throw badInput("view.convertAges", "convertAges needs the rates of two ages in a row.");
  return { ...younger, minAge, rates };
}

export function shifted(line: RateLine, ageShift: number): RateLine {
  const minAge = line.minAge - ageShift;
  const rates = line.rates.slice(Math.max(0, -minAge));
  if (rates.length === 0) throw badInput("view.ageShift", `An ageShift of ${ageShift} leaves no age of the table.`);
  return { ...line, minAge: Math.max(0, minAge), rates };
}

/** A closing rate stays 1, and no other may pass 1. */
const capped = (q: Decimal, change: (q: Decimal) => Decimal): Decimal => (isOne(q) ? q : Decimal.min(ONE, change(q)));

const withRates = (line: RateLine, rateAt: (q: Decimal, age: number) => Decimal): RateLine => ({
  ...line,
  rates: line.rates.map((q, index) => rateAt(q, line.minAge + index)),
  reach: reachOf(line),
});

/** Changes each rate, capped at 1. */
export const changed = (line: RateLine, change: (q: Decimal, age: number) => Decimal): RateLine =>
  withRates(line, (q, age) => capped(q, (own) => change(own, age)));

export function improved(line: RateLine, content: TableContent, baseYear: number, time: Time): RateLine {
  requireWhole("view.baseYear", baseYear, 1500, 2500);
  const scale = ImprovementScale.of(content);
  // A cohort's years before the base year are past, and no price looks back.
  const yearOf = (age: number): number =>
    "birthYear" in time ? Math.max(baseYear, yearAt(time, age)) : time.calendarYear;
  const result = changed(line, (q, age) => q.times(scale.factor(age, baseYear, yearOf(age))));
  if (line.minAge >= scale.minAge && endOf(line) - 1 <= scale.maxAge) return result;
  const message = `The improvement scale covers ages ${scale.minAge} to ${scale.maxAge}. Other ages take the rates of the nearest one.`;
  return { ...result, notices: [...result.notices, { code: "IMPROVEMENT_EXTENDED", message }] };
}

type Rating = NonNullable<View["rating"]>;

/** A book has the same few ratings at every age, so each of a table's rates is rated once. */
const ratings = new LRUCache<string, WeakMap<Decimal, Decimal>>({ max: 64 });

function ratedBy(factor: Decimal, extra: Decimal): (q: Decimal) => Decimal {
  const known = ratings.get(`${factor} ${extra}`) ?? new WeakMap<Decimal, Decimal>();
  ratings.set(`${factor} ${extra}`, known);
  return (q) => {
    let rate = known.get(q);
    if (!rate) {
      rate = capped(q, (own) => own.times(factor).plus(extra));
      known.set(q, rate);
    }
    return rate;
  };
}

/** Makes the function that gives a rated life's rate of death. The same rate always gives the same object. */
export function ratedRates({ factor, extra, extraUntil }: Rating): (q: Decimal, age: number) => Decimal {
  const [early, later] = [ratedBy(factor, extra), ratedBy(factor, ZERO)];
  return (q, age) => (age < extraUntil ? early : later)(q);
}

/** It starts at the life's own age, as a rate of 1 at a younger one must not end it. */
export function rated(line: RateLine, rating: Rating): RateLine {
  const { fromAge } = rating;
  const own = { ...line, minAge: fromAge, rates: [...line.rates, ONE].slice(fromAge - line.minAge) };
  return withRates(own, ratedRates(rating));
}
