import fc from "fast-check";
import { Decimal, tableContent } from "../../src/core.js";
import { spec } from "./data.js";
import { basisOf } from "./plans.js";

/** Random plans with states, on made-up tables of every layout. */

const AGES = Array.from({ length: 111 }, (_, index) => 20 + index);
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const rounded = (rate) => rate.toFixed(6);

/** Each table as plain cells, which the direct summation reads too. */
export const TABLES = {
  rising: { kind: "INCIDENCE", cells: AGES.map((age) => ({ age, value: rounded(0.0004 * (age - 15)) })) },
  flat: { kind: "TRANSITION", cells: AGES.map((age) => ({ age, value: rounded(age < 70 ? 0.03 : 0) })) },
  byYear: { kind: "TRANSITION", cells: ["0.2", "0.1", "0.04"].map((value, index) => ({ duration: index + 1, value })) },
  byMonth: {
    kind: "TRANSITION",
    durationUnit: "MONTH",
    cells: upTo(7).map((duration) => ({ duration, value: rounded(0.21 / duration) })),
  },
  select: {
    kind: "TRANSITION",
    cells: AGES.flatMap((age) => [
      ...upTo(2).map((duration) => ({ age, duration, value: rounded((0.2 - age / 1000) / duration) })),
      { age, value: rounded(0.05 - age / 4000) },
    ]),
  },
  impaired: {
    kind: "MORTALITY",
    cells: AGES.slice(0, 90).map((age) => ({ age, value: rounded(0.01 + (age * age) / 90_000) })),
  },
};

export function tableOf({ kind, cells, durationUnit, measure = "RATE" }) {
  const own = cells.map(({ age = null, duration = null, value }) => ({
    age,
    duration,
    year: null,
    value: new Decimal(value),
  }));
  return spec(tableContent(kind, measure, own, "cells", durationUnit));
}

const SPECS = Object.fromEntries(Object.entries(TABLES).map(([role, table]) => [role, tableOf(table)]));

export function stateBasisOf(terms, loadings = {}, lapses = false) {
  const basis = basisOf(terms, loadings, lapses);
  return { ...basis, tables: { ...basis.tables, ...SPECS } };
}

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const between = (min, max) => fc.integer({ min, max });

const anyCover = fc.record({
  pays: fc.constantFrom("ANNUITY", "ANNUITY", "ANNUITY", "DEATH", "ENTRY", "SURVIVAL", "INCIDENCE"),
  states: maybe(["sick"], ["sick"], ["sick", "care"], ["active", "sick"]),
  entered: fc.constantFrom(["sick"], ["gone"], ["care", "sick"], ["active"]),
  period: fc.constantFrom("TERM", "TERM", "TERM", "TERM", "AFTER_TERM", "LIFE"),
  pattern: fc.constantFrom("LEVEL", "LEVEL", "INCREASING", "DECREASING", "GROWTH", "SCHEDULE", "LOAN", "PREMIUMS_PAID"),
  share: fc.constantFrom("1", "0.6"),
  frequency: fc.constantFrom(1, 2, 4, 12, 12),
  timing: maybe("ARREARS"),
  deferredSteps: maybe(1, 3),
  benefitSteps: maybe(2, 7),
  guarantee: fc.constantFrom(0, 3),
  waitingYears: fc.constantFrom(0, 0, 0, 2),
  optional: fc.boolean(),
});

function coverOf(drawn, index, { steps, keys, transitions, forLife }) {
  const { entered, deferredSteps, benefitSteps, ...cover } = drawn;
  const pays = forLife && cover.pays === "SURVIVAL" ? "DEATH" : cover.pays;
  const period = pays === "SURVIVAL" || forLife ? "TERM" : cover.period;
  const isOdd =
    (/DECREASING|LOAN/.test(cover.pattern) && (forLife || period !== "TERM")) ||
    (index === 0 && cover.pattern === "PREMIUMS_PAID");
  const pattern = isOdd ? "LEVEL" : cover.pattern;
  const canEnter = entered.filter((key) => transitions.some(({ to }) => to === key));
  const states =
    pays === "ENTRY" ? (canEnter.length > 0 ? canEnter : ["sick"]) : cover.states?.filter((key) => keys.includes(key));
  const annuity = pays === "ANNUITY";
  const guarantee = annuity && !states && !keys.includes("gone") ? cover.guarantee : 0;
  const months = (count) => (annuity && count && states?.length === 1 ? (12 * count) / steps : undefined);
  return {
    ...cover,
    key: `cover${index}`,
    pays,
    states,
    period,
    pattern,
    guarantee,
    rate: /GROWTH|LOAN/.test(pattern) ? "0.03" : undefined,
    schedule: pattern === "SCHEDULE" ? ["0.5", "0", "2", "1.25"] : undefined,
    frequency: /SURVIVAL|INCIDENCE/.test(pays) ? 1 : Math.min(cover.frequency, steps),
    timing: annuity ? cover.timing : undefined,
    deferredMonths: months(deferredSteps),
    maxBenefitMonths: months(benefitSteps),
    optional: index > 0 && cover.optional && pattern !== "PREMIUMS_PAID",
  };
}

export const anyStatePlan = fc
  .record({
    covers: fc.array(anyCover, { minLength: 1, maxLength: 3, size: "max" }),
    steps: fc.constantFrom(1, 1, 2, 4, 12, 12, 12),
    transitionRates: maybe("INDEPENDENT", "DEPENDENT"),
    inception: fc.constantFrom("rising", "rising", "select", "byYear", "byMonth"),
    recovery: maybe("flat", "byYear", "byMonth", "byMonth", "select"),
    sickDeaths: maybe("impaired", "byYear"),
    care: fc.boolean(),
    exit: fc.boolean(),
    payingWhenSick: fc.constantFrom(false, false, true),
    forLife: fc.constantFrom(false, false, false, false, false, true),
    interest: fc.constantFrom("0.035", "0", "-0.005"),
    age: between(25, 68),
    group: fc.constantFrom("A", "B"),
    mortalityFactor: maybe(undefined, "2.5"),
    flatExtra: maybe(undefined, "0.005"),
    term: between(4, 9),
    premiumTerm: maybe(undefined, 0, 1, 4),
    frequency: fc.constantFrom(1, 2, 4, 12),
    lapses: fc.boolean(),
  })
  .map(({ covers: drawn, care, exit, forLife, age, group, mortalityFactor, flatExtra, lapses, ...rest }) => {
    const isLifelong = forLife || drawn.some(({ period }) => period !== "TERM");
    // A policy for life in monthly steps takes the direct summation seconds.
    const steps = isLifelong ? Math.min(rest.steps, 2) : rest.steps;
    const role = (name) => (name === "byMonth" && steps < 12 ? "byYear" : name);
    const transitions = [
      { from: "active", to: "sick", role: role(rest.inception) },
      rest.recovery && { from: "sick", to: "active", role: role(rest.recovery) },
      rest.sickDeaths && { from: "sick", to: "dead", role: rest.sickDeaths },
      care && { from: "sick", to: "care", role: "flat" },
      exit && { from: "active", to: "gone", role: "flat" },
    ].filter(Boolean);
    const states = [{ key: "sick" }, care && { key: "care" }, exit && { key: "gone", endsPolicy: true }].filter(
      Boolean,
    );
    const keys = ["active", ...states.map(({ key }) => key)];
    const covers = drawn.map((cover, index) => coverOf(cover, index, { steps, keys, transitions, forLife }));
    const waits = covers.some(
      (each) => !each.optional && (each.pays === "DEATH" || (each.states && !each.states.includes("active"))),
    );
    const premiumTerm = forLife && !waits ? 0 : rest.premiumTerm;
    const frequencies = [1, 2, 4, 12].filter((frequency) => steps % frequency === 0);
    return {
      lapses,
      terms: {
        interest: rest.interest,
        minTerm: forLife ? undefined : 4,
        maxTerm: forLife ? undefined : 30,
        factors: [{ name: "group", choices: ["A", "B"] }],
        frequencies: frequencies.map((frequency) => ({ frequency })),
        surrenderCharges: ["0.1", "0.05"],
        stepsPerYear: steps,
        // Towards the end of a table of mortality, dependent rates would add up to more than 1.
        transitionRates: isLifelong ? undefined : rest.transitionRates,
        premiumStates: rest.payingWhenSick ? ["active", "sick"] : undefined,
        states,
        transitions,
        covers,
      },
      input: {
        age,
        group,
        mortalityFactor,
        flatExtra,
        flatExtraYears: flatExtra && 3,
        amount: "12345.67",
        premiumTerm,
        term: forLife ? undefined : rest.term,
        frequency: premiumTerm === 0 ? 1 : Math.min(rest.frequency, steps),
        riders: Object.fromEntries(covers.filter(({ optional }) => optional).map(({ key }) => [key, "4000"])),
      },
    };
  });
