import fc from "fast-check";
import { planStateProbabilities } from "../../src/core.js";
import { cache } from "./data.js";
import { anyPlan } from "./plans.js";
import { anyStatePlan } from "./state-plans.js";
import { anyTariff } from "./tariff-plans.js";

/** Books of random plans, for the projection in process. */

export const DAY_MS = 86_400_000;
export const dayAt = (time) => new Date(time).toISOString().slice(0, 10);
export const flat = (answers, prefix = "") =>
  Object.entries(answers).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return typeof value === "object" ? flat(value, `${prefix}${name}.`) : [[prefix + name, [String(value)]]];
  });

/** Any day, with the ends of months and the policy's own due days well among them. */
export const anyDays = fc
  .record({
    year: fc.integer({ min: 2015, max: 2028 }),
    month: fc.integer({ min: 0, max: 11 }),
    day: fc.oneof(fc.integer({ min: 1, max: 31 }), fc.constantFrom(0, 29, 30, 31)),
    months: fc.oneof(fc.integer({ min: 0, max: 300 }), fc.constantFrom(0, 12, 48)),
    days: fc.oneof(fc.integer({ min: 0, max: 30 }), fc.constantFrom(0, 1)),
  })
  .map(({ year, month, day, months, days }) => ({
    startDate: dayAt(Date.UTC(year, month, day)),
    dateWithin(years = 25) {
      const later = Date.UTC(year, month + (months % (12 * years)), day) + days * DAY_MS;
      return dayAt(Math.min(later, Date.UTC(year + years, month, day) - DAY_MS));
    },
  }));

/** Picks a state, and a time in it. */
export const anySpell = fc.record({ state: fc.nat(11), months: fc.nat(40) });

export const anyPlanAtAll = fc.oneof(anyPlan, anyStatePlan, anyTariff);

/** One of the policy's states, which was entered a whole number of months before that date. */
export function spellOn(date, input, basis, spell) {
  const { startDate } = input;
  const states = planStateProbabilities(input, basis, cache).filter(
    ({ year, state }) => year === 0 && state !== "lapsed",
  );
  const { state } = states[spell.state % states.length];
  const [[startYear, startMonth], [year, month]] = [startDate, date].map((day) => day.split("-").map(Number));
  // The state was entered on one of the policy's monthly due days, unless that day is missing in some months.
  const whole = 12 * (year - startYear) + month - startMonth - Number(date.slice(8) < startDate.slice(8));
  const monthsInState = startDate.slice(8) > "28" || date.slice(8) > "28" ? 0 : spell.months % (whole + 1);
  const stateSince = dayAt(Date.UTC(year, month - 1 - monthsInState, Number(date.slice(8))));
  return { state, monthsInState, stateSince };
}

export function bookOf(rows, basis) {
  const products = { "plan 1": { ...basis, key: "plan", version: 1, effectiveFrom: "2000-01-01" } };
  const columns = {};
  for (const [id, row] of rows.entries())
    for (const [name, [cell]] of flat({ id, product: "plan", productVersion: 1, startDate: "2026-01-01", ...row })) {
      columns[name] ??= rows.map(() => "");
      columns[name][id] = cell;
    }
  return { products, columns };
}
