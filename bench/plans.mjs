import { ColumnCache, Decimal, loadingSetSchema, parseInput, planTermsSchema, tableContent } from "../dist/core.js";
import { productGrid } from "../dist/pricing/grid.js";
import { PLAN } from "../dist/pricing/plan/method.js";
import { range, withServer } from "./harness.mjs";
import { besideDivisions, besideTypename } from "./throughput.mjs";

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
}
