import { ColumnCache, Decimal, loadingSetSchema, parseInput, planTermsSchema, tableContent } from "../dist/core.js";
import { productGrid } from "../dist/pricing/grid.js";
import { PLAN } from "../dist/pricing/plan/method.js";
import { Trace } from "../dist/pricing/trace.js";
import { compare, range, withServer } from "./harness.mjs";
import { besideDivisions, besideTypename, divisions, milliseconds } from "./throughput.mjs";

const QUOTE =
  'query ($answers: JSON!) { quote(product: {key: "example-term"}, answers: $answers) { headline { amount } } }';
let quotes = 0;

/** No two calls give the same input. */
function nextPlanQuote() {
  const n = quotes++;
  const age = 20 + (n % 37);
  const answers = {
    sex: n % 2 ? "MALE" : "FEMALE",
    age,
    term: 5 + ((n % 41) % Math.min(36, 61 - age)),
    amount: 10_000 + n,
    frequency: 12,
  };
  return JSON.stringify({ query: QUOTE, variables: { answers } });
}

/** Shaped like the 2017 CSO: 25 select years at each of 96 issue ages, at five decimals. */
function selectTable() {
  const cell = (age, duration) => {
    const ultimate = Math.min(1, 0.0004 + 0.00002 * 1.1 ** (age + (duration ?? 1) - 1));
    return { age, duration, year: null, value: new Decimal((ultimate * (0.5 + (duration ?? 25) / 50)).toFixed(5)) };
  };
  const select = range(0, 95).flatMap((age) => range(1, 25).map((duration) => cell(age, duration)));
  return tableContent("MORTALITY", "RATE", [...select, ...range(0, 120).map((age) => cell(age, null))], "cells");
}

/** Recovery slows with each of ten years of sickness, and the sick have a mortality of their own. */
function incomeProtection(loadings) {
  const table = (id, kind, cells) => {
    const own = cells.map(({ age = null, duration = null, rate }) => ({
      age,
      duration,
      year: null,
      value: new Decimal(rate.toFixed(6)),
    }));
    return [id, { id, content: tableContent(kind, "RATE", own, "cells") }];
  };
  const byAge = (first, growth) => range(18, 75).map((age) => ({ age, rate: first * growth ** (age - 18) }));
  const terms = {
    interest: "0.025",
    minTerm: 5,
    maxTerm: 40,
    frequencies: [{ frequency: 12 }],
    states: [{ key: "sick" }],
    transitions: [
      { from: "active", to: "sick", role: "inception" },
      { from: "sick", to: "active", role: "recovery" },
      { from: "sick", to: "dead", role: "sick-mortality" },
    ],
    covers: [{ key: "income", pays: "ANNUITY", states: ["sick"], frequency: 12, timing: "ARREARS", deferredMonths: 3 }],
  };
  const tables = Object.fromEntries([
    table("mortality", "MORTALITY", byAge(0.0003, 1.08)),
    table("inception", "INCIDENCE", byAge(0.005, 1.05)),
    table("sick-mortality", "MORTALITY", byAge(0.015, 1.03)),
    table(
      "recovery",
      "TRANSITION",
      range(1, 10).map((duration) => ({ duration, rate: 0.7 / duration })),
    ),
  ]);
  const basis = { terms: parseInput(planTermsSchema, terms), loadings, tables };
  // This cache keeps tables, and no rates.
  const cache = new ColumnCache();
  const price = () => {
    const input = { age: 20 + (quotes++ % 15), term: 30, premiumTerm: 30, frequency: 12, startDate: "2026-01-01" };
    return PLAN.price({ ...input, amount: new Decimal(10_000 + quotes) }, basis, cache, Trace.NONE);
  };
  for (const _ of range(1, 15)) price();
  return compare(
    "An income-protection quote over 30 years in monthly steps, on warm tables, beside 1,656 divisions",
    "at most 3",
    "ms",
    () => milliseconds(price),
    () => milliseconds(divisions()),
  );
}

export async function plans() {
  await withServer(({ url }) => besideTypename("A monthly term plan's quotes", url, nextPlanQuote));

  const loadings = {
    acquisition: "0.001",
    commission: "0.4",
    administration: "0.0002",
    collection: "0.04",
    policyFee: 24,
  };
  const terms = {
    interest: "0.035",
    minTerm: 5,
    frequencies: [{ frequency: 12 }],
    covers: [{ key: "death", pays: "DEATH" }],
  };
  const basis = {
    today: "2026-01-01",
    terms: parseInput(planTermsSchema, terms),
    loadings: parseInput(loadingSetSchema, { single: {}, instalment: loadings }),
    tables: { mortality: { id: "select", content: selectTable() } },
  };
  const request = {
    answers: { amount: 100_000, frequency: 12 },
    rows: { question: "age", values: range(20, 65) },
    columns: { question: "term", values: range(5, 40) },
  };
  await besideDivisions("Its tariff of 1,656 cells on a select table", "at most 3", () => {
    const { amounts } = productGrid(PLAN, request, basis, new ColumnCache());
    if (amounts.flat().includes(null)) throw new Error("A cell has no price");
  });
  await incomeProtection(basis.loadings);
}
