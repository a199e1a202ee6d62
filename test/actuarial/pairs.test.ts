import { describe, expect, test } from "vitest";
import { randomTariffs } from "../../bench/random-tariffs.mjs";
import { lifeValue } from "../../src/actuarial/life-value.js";
import { Decimal, money, present } from "../../src/base/decimal.js";
import { UNSETTLED } from "../../src/base/pair.js";
import { PAIRS } from "../../src/base/pairs.js";
import * as graunt from "../../src/core.js";
import { productGrid } from "../../src/pricing/grid.js";
import { METHODS } from "../../src/pricing/methods.js";
import { bundled, decimals, random, refusalOf, text } from "../support/data.js";
import { Exact } from "../support/matchers.js";

const { ColumnCache, parseInput } = graunt;
const bothWays = (work) => {
  const cache = new ColumnCache();
  expect(work(cache)).toEqual(work(new ColumnCache({ fast: false })));
  return cache.counts.fallbacks;
};
const pair = (value) => PAIRS.of(new Decimal(value));

test("the bound holds the exact value through random chains of operations, cancelling ones included", () => {
  const next = random(3);
  const number = () =>
    `${next() < 0.5 ? "-" : ""}${next().toFixed(15)}${String(next()).slice(2, 19)}e${Math.floor(next() * 12) - 6}`;
  let tight = 0;
  for (let chain = 0; chain < 1500; chain++) {
    const first = number();
    let [fast, exact] = [pair(first), new Exact(first)];
    for (let step = 0; step < 8; step++) {
      const operation = ["plus", "minus", "times", "div"][Math.floor(next() * 4)];
      const other = operation === "minus" && next() < 0.3 ? exact.toSignificantDigits(9).toString() : number();
      [fast, exact] = [fast[operation](pair(other)), exact[operation](other)];
      const distance = exact.minus(fast.high.toExponential(70)).minus(fast.low.toExponential(70)).abs();
      expect(distance.lte(fast.error), `${operation} in chain ${chain}`).toBe(true);
      if (fast.error < 1e-27 * Math.abs(fast.high)) tight++;
    }
  }
  expect(tight).toBeGreaterThan(8000);
});

describe("a pair's text", () => {
  test("is the decimal's, at any size", () => {
    const next = random(5);
    const edges = [
      "0",
      "1",
      "1000",
      "-0.001",
      "0.99999999999999999999999",
      "99999999999999999999.9",
      "1e25",
      "123456789012345678901234",
      "1.10",
      "9.99999999999999999994",
    ];
    const values = Array.from(
      { length: 4000 },
      () => `${(next() - 0.5).toFixed(15)}${String(next()).slice(2, 14)}e${Math.floor(next() * 80) - 40}`,
    );
    for (const value of [...edges, ...values]) expect(PAIRS.text(pair(value)), value).toBe(present(new Decimal(value)));
  });

  test.each([
    ["a tie at the 20th digit", () => PAIRS.text(pair("1.00000000000000000005"))],
    ["half a cent", () => PAIRS.money(pair("2.675"))],
    ["what is left of a cancellation", () => PAIRS.text(pair("0.1").plus(pair("1e-15")).minus(pair("0.1")))],
    ["a value near underflow", () => PAIRS.text(pair("1e-170").times(pair("1e-170")))],
    ["an overflow", () => PAIRS.text(pair("1e100").pow(4))],
    ["a comparison within the bound", () => pair("0.1").times(3).lte(pair("0.3"))],
  ])("is not given for %s", (_, work) => {
    expect(refusalOf(work)).toBe(UNSETTLED);
  });

  test("of money is the decimal's on both sides of half a cent", () => {
    for (const value of ["2.6749999", "2.6750001", "0.004", "999999.999"])
      expect(PAIRS.text(PAIRS.money(pair(value)), 2)).toBe(money(new Decimal(value)).toFixed(2));
  });
});

test("random tariffs are the same text in pairs and in decimals; ties fall back, and human tables at likely rates hardly ever", () => {
  const next = randomTariffs(graunt, random(1662));
  const fallbacks = {};
  for (let round = 0; round < 120; round++) {
    const { style, input, basis } = next();
    // Far below no interest, the late ages outweigh a term's own in every column, and their difference loses digits.
    const sort = input.interest.lt("-0.05") ? "steep" : style;
    fallbacks[sort] = (fallbacks[sort] ?? 0) + bothWays((cache) => graunt.contractTariff(input, basis, cache));
  }
  expect(fallbacks.ties).toBeGreaterThan(50);
  expect(fallbacks.human).toBeLessThan(10);
});

describe.each(JSON.parse(text("seeds/products.json")))("$key", (seed) => {
  const [field, terms] = Object.entries(seed).find(([name]) => name.endsWith("Terms"));
  const method = METHODS.find(({ name }) => `${name.replace("-l", "L")}Terms` === field);
  const { single, instalment } = JSON.parse(text("seeds/loading-sets.json")).find(
    ({ key }) => key === seed.loadings.key,
  );
  const tableOf = ({ key }) =>
    key.includes("invalidity") ? { id: key, content: { ...bundled(key).content, kind: "INCIDENCE" } } : bundled(key);
  const basis = {
    terms: parseInput(method.product.terms, terms),
    loadings: parseInput(graunt.loadingSetSchema, { single, instalment }),
    tables: Object.fromEntries(seed.tables.map(({ role, table }) => [role, tableOf(table)])),
  };
  const ages = { question: "age", values: Array.from({ length: 40 }, (_, index) => 20 + index) };
  const { answers, columns, typed } = {
    vitality: {
      answers: {
        sex: "MALE",
        interest: "0.04",
        sumInsured: "123456.78",
        frequency: 12,
        accident: [{ risk: "DEATH", sumInsured: 50_000 }],
      },
      columns: { question: "premiumTerm", values: [1, 3, 10, 25] },
      typed: { premiumTerms: [0, 1, 5, 30], exactFrequency: 12, commissionRates: ["0.4", "0.05"] },
    },
    // With a fixed share as the only loading, every age has the same loading share.
    pension: {
      answers: {
        programme: "TWO_LIVES",
        sex: "FEMALE",
        interest: "0.05",
        startAge: 60,
        pension: 1000,
        waitingMonths: 7,
        second: { sex: "MALE", age: 63, share: "0.6" },
      },
      columns: { question: "premiumTerm", values: [0, 1, 15] },
      typed: { premiumTerms: [0, 1, 15] },
    },
    henrotte: {
      answers: { benefit: "GRADED_INVALIDITY", startAge: 60 },
      columns: { question: "interest", values: ["-0.49", "0", "0.03", "0.99"] },
    },
  }[seed.key];

  test("has the same grid and the same tariff both ways", () => {
    const { tariff } = method.extras;
    const input = parseInput(tariff.input, { ...answers, ...typed, fromAge: 20, toAge: 59 });
    expect(bothWays((cache) => productGrid(method, { answers, rows: ages, columns }, basis, cache))).toBeLessThan(5);
    expect(bothWays((cache) => tariff.run(input, basis, cache))).toBeLessThan(5);
  });
});

test("long sums are the same both ways: m-thly, on two lives and on curves", () => {
  const next = random(9);
  const pick = (...choices) => choices[Math.floor(next() * choices.length)];
  let fallbacks = 0;
  for (let round = 0; round < 60; round++) {
    const rate = () => (next() * 1.48 - 0.49).toFixed(3);
    const lives = {
      table: bundled("sult"),
      age: new Decimal(pick(40, "52.25")),
      ...pick({ interest: new Decimal(rate()) }, { spotRates: decimals(["0.01", "0.02", rate()]) }),
      second: { table: bundled("gkf-95"), age: new Decimal(pick(38, "61.5")), status: pick("JOINT", "LAST_SURVIVOR") },
    };
    const question = pick(
      { value: "annuity", frequency: 12, pattern: pick("LEVEL", "INCREASING"), guarantee: pick(0, 5), term: 25 },
      { value: "reversionaryAnnuity", frequency: 4 },
      { value: "insurance", atDeath: true, term: 10, moment: pick(1, 2) },
      { value: "endowment", frequency: 12, term: 20 },
    );
    fallbacks += bothWays((cache) => present(lifeValue(lives, question, cache)));
  }
  expect(fallbacks).toBeLessThan(10);
});

test("a tariff works out only the figures that are asked for", () => {
  const input = parseInput(graunt.contractTariffInput, {
    kind: "TERM",
    interest: 0,
    fromAge: 40,
    toAge: 40,
    terms: [1],
    customLoadings: { collection: "0.5" },
  });
  const basis = { terms: null, loadings: null, tables: { table: bundled("sult") } };
  expect(graunt.contractTariff(input, basis, new ColumnCache(), ["maxLoadingShares"])).toMatchObject({
    netRates: [[null]],
    grossRates: [[null]],
    maxLoadingShares: ["0.5"],
  });
});
