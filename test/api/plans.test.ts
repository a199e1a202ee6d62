import { beforeAll, describe, expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { graunt } from "../support/command.js";
import { csv, text } from "../support/data.js";
import { newDatabase } from "../support/database.js";
import { Exact } from "../support/matchers.js";
import { payloadOf } from "../support/receipts.js";
import { serve, useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";

const api = useServer();
const shop = storefront(api);

const PUBLISH = "mutation ($input: ProductPublishInput!) { productPublish(input: $input) { key version hash } }";
const DEATH = { key: "death", pays: "DEATH" };
let count = 0;

const inputOf = (tables, planTerms, more = {}) => ({
  input: {
    key: `plan-${++count}`,
    reason: "A test",
    effectiveFrom: "2020-01-01",
    tables: Object.entries(typeof tables === "string" ? { mortality: tables } : tables).map(([role, table]) => ({
      role,
      table: table.key ? table : { key: table },
    })),
    planTerms,
    ...more,
  },
});
const plan = async (...given) => (await api.data(PUBLISH, inputOf(...given))).productPublish.key;
const valuesOf = (key, answers, fields) => shop.quote(key, answers, undefined, `... on PlanQuote { ${fields} }`);
const problemsOf = ({ problems }) => problems.map(({ field }) => field);

beforeAll(async () => {
  const rows = csv("test/fixtures/expected/plan-rates.csv");
  const publish = (key, wanted) =>
    api.mutate("tablePublish", {
      key,
      cells: rows
        .filter(wanted)
        .map(({ age, duration, q }) => ({ age: Number(age), duration: Number(duration) || null, value: q })),
    });
  await publish("cso", ({ table, age, duration }) => table === "cso" && !(duration && age === "60"));
  await publish("cso-60", ({ table, age, duration }) => table === "cso" && (!duration || age === "60"));
  for (const key of ["iam-male", "iam-female"]) await publish(key, ({ table }) => table === key);
  await api.mutate("tablePublish", { key: "lapses", kind: "LAPSE", cells: [{ duration: 1, value: "0.05" }] });
  await api.mutate("tablePublish", { key: "better", kind: "IMPROVEMENT", minAge: 0, qx: Array(131).fill("0.02") });
});

describe("worked cases, computed apart from this code", () => {
  const TERM = { interest: "0.035", minTerm: 1, covers: [DEATH] };
  const AT_45 = { age: 45, term: 20, amount: 100_000 };
  const AT_40 = { ...AT_45, age: 40 };
  const indexed = { key: "pension", pays: "ANNUITY", frequency: 12, pattern: "GROWTH", rate: "0.02" };
  const loan = { ...DEATH, pattern: "LOAN", rate: "0.05", frequency: 12 };
  const mortgage = { ...TERM, interest: "0.03", covers: [loan], frequencies: [{ frequency: 12 }] };
  const maturity = { key: "maturity", pays: "SURVIVAL" };
  const born = { birthDate: "1980-05-01", startDate: "2026-01-01", term: 20, amount: 100_000 };
  const sexes = [{ name: "sex", choices: ["MALE", "FEMALE"] }];

  test.each([
    ["select term", "cso", TERM, AT_45, "323.196161"],
    ["by the last birthday", "cso", TERM, born, "323.196161"],
    ["by the nearest", "cso", { ...TERM, ageRule: "NEAREST_BIRTHDAY" }, born, "356.035894"],
    ["a flat extra", "cso", TERM, { ...AT_45, flatExtra: "0.005", flatExtraYears: 5 }, "479.693345"],
    ["lapses", { mortality: "cso", lapse: "lapses" }, TERM, AT_45, "260.997477"],
    [
      "a rated endowment",
      "cso-60",
      { ...TERM, covers: [DEATH, maturity] },
      { age: 60, term: 40, amount: 1000, mortalityFactor: 4 },
      "53.729011947",
    ],
    ["a mortgage, single", "sult", mortgage, { age: 40, term: 25, amount: 200_000, premiumTerm: 0 }, "2732.596483"],
    ["a mortgage, monthly", "sult", mortgage, { age: 40, term: 25, amount: 200_000, frequency: 12 }, "13.030331"],
    [
      "joint lives",
      "sult",
      { ...TERM, interest: "0.03", premiumsWhile: "JOINT", covers: [{ ...DEATH, lives: "JOINT" }] },
      { ...AT_40, second: { age: 38 } },
      "221.857510",
    ],
    [
      "premiums returned",
      "sult",
      { ...TERM, interest: "0.04", covers: [DEATH, { ...maturity, pattern: "PREMIUMS_PAID" }] },
      AT_40,
      "319.005736",
    ],
    [
      "a deferred annuity with a refund",
      "sult",
      {
        ...TERM,
        interest: "0.05",
        covers: [
          { key: "pension", pays: "ANNUITY", period: "AFTER_TERM" },
          { ...DEATH, pattern: "PREMIUMS_PAID" },
        ],
      },
      { ...AT_40, amount: 30_000, premiumTerm: 0 },
      "166362.838715",
    ],
    ["an indexed annuity", "sult", { interest: "0.03", covers: [indexed] }, { age: 65, amount: 1 }, "19.946440389610"],
    [
      "with five years certain and a widow's share",
      { MALE: "iam-male", FEMALE: "iam-female" },
      {
        interest: "0.04",
        factors: sexes,
        covers: [
          { ...indexed, guarantee: 5 },
          { ...indexed, key: "widow", lives: "SURVIVOR", share: "0.6", waitingYears: 5 },
        ],
      },
      { age: 65, sex: "MALE", second: { age: 62, sex: "FEMALE" }, amount: 1 },
      "20.447262336321",
    ],
  ])("%s", async (_, tables, terms, answers, expected) => {
    const { netPremium, headline } = await valuesOf(await plan(tables, terms), answers, "netPremium");
    expect(new Exact(netPremium).div(answers.frequency ?? 1)).toPrintAs(expected);
    expect(headline.amount).toBe(new Exact(expected).toFixed(2));
  });

  test("reserves between anniversaries, on a day, on another basis and by full preliminary term", async () => {
    const reserves = await valuesOf(
      await plan("cso", TERM),
      { ...AT_45, startDate: "2025-01-01" },
      `half: reserve(years: 10.5, round: 6)  leap: reserve(on: "2036-07-02")  same: reserve(years: 11.5)
       other: reserve(years: 10, basis: {method: GROSS, interest: 0.02}, round: 6)
       fpt: reserve(years: 10, basis: {method: FULL_PRELIMINARY_TERM}, round: 6)`,
    );
    expect(reserves).toMatchObject({
      half: "2248.388095",
      other: "2320.502713",
      fpt: "1876.469312",
      leap: reserves.same,
    });
  });

  test("100 a month buys an endowment of 32,292.62 before rounding", async () => {
    const key = await plan("sult", { ...mortgage, covers: [DEATH, maturity] });
    const { amount } = await shop.quote(key, { age: 40, term: 20 }, "100");
    // The largest amount whose instalment still rounds to 100.00.
    expect(amount).toBe(new Exact("32292.616523").times("1.00005").toFixed(2, Exact.ROUND_DOWN));
  });
});

test("each life is read for its own cohort, as a view of that year of birth gives it", async () => {
  const view = { improvement: { key: "better" }, baseYear: 2000 };
  const key = await plan(
    { mortality: { key: "sult", view } },
    { interest: "0.03", covers: [{ key: "pension", pays: "ANNUITY" }] },
  );
  for (const [life, birthYear] of [
    [{ age: 60 }, 1970],
    [{ birthDate: "1969-12-01" }, 1969],
  ]) {
    const { table } = await api.data(
      'query ($view: MortalityView) { table(key: "sult") { life(age: 60, interest: 0.03, view: $view) { annuity } } }',
      { view: { ...view, birthYear } },
    );
    const quote = await valuesOf(key, { ...life, startDate: "2030-06-01", amount: 1 }, "netPremium");
    expect([quote.netPremium, quote.input.startDate]).toEqual([table.life.annuity, "2030-06-01"]);
  }
});

test.each([
  ["JPY", 0],
  ["KWD", 3],
  [undefined, 2],
])("money in %s has %i places, in a quote, a budget and a tariff", async (currency, places) => {
  const key = await plan("sult", { currency, interest: "0.25", minTerm: 1, covers: [DEATH] });
  const expected = new Exact(csv("seeds/tables/sult.csv")[40].qx).times(800_000).toFixed(places);
  const answers = { age: 60, term: 1, amount: 1_000_000 };
  expect((await shop.quote(key, answers)).headline).toMatchObject({ amount: expected, currency: currency ?? null });
  expect((await shop.tariff(key, answers, { question: "age", values: [60] })).amounts).toEqual([[expected]]);
  expect((await shop.quote(key, { age: 60, term: 1 }, 2000)).amount.split(".")[1]?.length ?? 0).toBeLessThanOrEqual(
    places,
  );
});

describe.each([
  "example-term",
  "example-mortgage",
  "example-endowment",
  "example-pension",
  "example-income-protection",
  "example-critical-illness",
])("%s", (key) => {
  test("prices its own examples, explains each cover, and replays", async () => {
    const { product } = await api.data(
      `{ product(key: "${key}") { method source planTerms { covers { key optional } } } }`,
    );
    expect(product).toMatchObject({ method: "PLAN", source: expect.stringContaining("made up") });
    const quote = await shop.quote(key, await shop.examples(key), undefined, "explanation { symbol value }");
    const covers = product.planTerms.covers.filter(({ optional }) => !optional).map((cover) => `B_${cover.key}`);
    expect(quote.explanation.map(({ symbol }) => symbol)).toEqual(expect.arrayContaining(covers));
    expect(payloadOf(quote.receipt).input.startDate).toMatch(/^\d{4}-/);
    const { replay } = await api.data(
      `{ replay(receipt: "${quote.receipt}") { matches quote { headline { amount } } } }`,
    );
    expect(replay).toEqual({ matches: true, quote: { headline: { amount: quote.headline.amount } } });
  });

  test("has a tariff of its quotes, and a budget whose amount is the largest within it", async () => {
    const { amount, ...answers } = await shop.examples(key);
    const price = async (more) => (await shop.quote(key, { ...answers, amount, ...more })).headline.amount;
    const { amounts } = await shop.tariff(key, { ...answers, amount }, { question: "age", values: [36, 41, 99] });
    expect(amounts.flat()).toEqual([await price({ age: 36 }), await price({ age: 41 }), null]);

    const budget = await price({ amount: new Exact(amount).times("2.7").toFixed() });
    const found = (await shop.quote(key, answers, budget)).amount;
    expect(await price({ amount: found })).toBe(budget);
    expect(Number(await price({ amount: new Exact(found).plus("0.01").toFixed() }))).toBeGreaterThan(Number(budget));
  });
});

test("a budget that misses the top of one band may reach the foot of the next", async () => {
  const answers = { sex: "MALE", age: 40, term: 20 };
  const price = async (amount) => Number((await shop.quote("example-term", { ...answers, amount })).headline.amount);
  const budget = await price(250_000);
  expect(await price(249_999)).toBeGreaterThan(budget);
  expect(Number((await shop.quote("example-term", answers, String(budget))).amount)).toBeGreaterThanOrEqual(250_000);
});

test("a tariff of long sums is charged for them", async () => {
  const values = Array.from({ length: 100 }, (_, index) => index);
  const axes = ["age", "second.age"].map((question) => ({ question, values }));
  await expect(
    shop.tariff("example-pension", { sex: "MALE", second: { sex: "MALE" }, amount: 12_000 }, ...axes),
  ).rejects.toMatchObject({ limit: "MAX_COST" });
});

test("a rider is priced alone, and only the tables that a policy reads are in its provenance", async () => {
  const answers = { sex: "FEMALE", age: 40, term: 20, amount: 100_000, frequency: 12 };
  const fields = "provenance { tables { key } } instalment policyFee parts { rider instalment }";
  const plain = await valuesOf("example-term", answers, fields);
  const ridden = await valuesOf("example-term", { ...answers, riders: { accident: 50_000 } }, fields);
  expect(ridden.parts).toEqual([plain.parts[0], { rider: "accident", instalment: expect.any(String) }]);
  expect([ridden.policyFee, ridden.instalment]).toEqual([
    "2.00",
    Exact.sum(2, ...ridden.parts.map((part) => part.instalment)).toFixed(2),
  ]);
  expect([plain, ridden].map(({ provenance }) => provenance.tables.map(({ key }) => key).sort())).toEqual([
    ["pasem-2010-female"],
    ["henrotte-invalidity", "pasem-2010-female"],
  ]);
});

test("a surrender charge is that of the year that has just ended", async () => {
  const { schedule } = await valuesOf(
    "example-endowment",
    { age: 40, term: 10, amount: 100_000 },
    "schedule { grossReserve surrenderValue }",
  );
  for (const [year, kept] of [
    [1, "0.95"],
    [2, "0.96"],
    [5, "0.99"],
    [9, "1"],
    [10, "1"],
  ])
    expect(schedule[year].surrenderValue).toHaveDigits(18, new Exact(schedule[year].grossReserve).times(kept));
});

test("every fault of the answers comes at once, with its question", async () => {
  const answers = { sex: "OTHER", age: 61, term: 3, amount: 5, frequency: 4, riders: { illness: 1 } };
  expect(problemsOf(await shop.refusal("example-term", answers)).sort()).toEqual([
    "age",
    "amount",
    "frequency",
    "riders.illness",
    "sex",
    "term",
  ]);
  expect(
    problemsOf(await shop.refusal("example-endowment", { birthDate: "1990-02-30", amount: 9000, term: 10 })),
  ).toEqual(["birthDate"]);
  expect(problemsOf(await shop.refusal("example-pension", { sex: "MALE", age: 65, amount: 12_000, term: 5 }))).toEqual(
    expect.arrayContaining(["second.age", "second.sex", "term"]),
  );
});

test.each([
  ["years: 21", "years"],
  ['on: "2025-12-31"', "on"],
  ['years: 1, on: "2027-01-01"', "years"],
  ['years: 1, basis: {tables: [{role: "mortality", table: {key: "sult"}}]}', "basis.tables"],
  ['years: 1, basis: {tables: [{role: "MALE", table: {key: "lapses"}}]}', "basis.tables"],
  ["years: 1, basis: {interest: 3}", "basis.interest"],
])("reserve(%s) is refused", async (given, field) => {
  const answers = '{sex: "MALE", age: 40, term: 20, amount: 100000, startDate: "2026-01-01"}';
  expect(
    await api.error(
      `{ quote(product: {key: "example-term"}, answers: ${answers}) { ... on PlanQuote { reserve(${given}) } } }`,
    ),
  ).toMatchObject({ code: "BAD_USER_INPUT", field });
});

describe("publishing", () => {
  test("refuses a bad plan with every fault and its field, and stores nothing", async () => {
    const factors = [{ name: "term", choices: ["A", "B"] }];
    const given = inputOf(
      { A: "sult", C: "sult" },
      { interest: "3", currency: "EURO", minAge: 10, minTerm: 5, factors, covers: [{ ...DEATH, rate: "0.02" }] },
      { ownLoadings: { single: {}, instalment: { collection: "0.1" } } },
    );
    expect(problemsOf(await api.error(PUBLISH, given)).sort()).toEqual([
      ...["covers.0.rate", "currency", "factors.0.name", "interest", "minAge"].map((field) => `planTerms.${field}`),
      "tables",
      "tables",
    ]);
    expect((await api.error(`{ loadingSet(key: "${given.input.key}-loadings") { key } }`)).code).toBe("NOT_FOUND");
  });

  test.each([
    [
      "premiums that cannot pay for their return",
      "sult",
      [DEATH, { key: "back", pays: "SURVIVAL", pattern: "PREMIUMS_PAID", share: 3 }],
      "planTerms.covers.1.pattern",
    ],
    [
      "incidence rates that stop too soon",
      { mortality: "sult", ill: "henrotte-invalidity" },
      [{ key: "ill", pays: "INCIDENCE" }],
      "tables",
    ],
    [
      "more payment dates than can be priced on demand",
      "sult",
      ["a", "b", "c", "d"].map((key) => ({ key, pays: "ANNUITY", period: "LIFE", frequency: 365 })),
      "planTerms.covers",
    ],
    ["a table of the wrong kind", "lapses", [DEATH], "tables"],
    ["a view that fixes the issue age", { mortality: { key: "cso", view: { issueAge: 45 } } }, [DEATH], "tables"],
  ])("refuses %s", async (_, tables, covers, field) => {
    const terms = { interest: "0.01", minTerm: 5, maxTerm: 20, minAge: 45, maxAge: 46, maxEndAge: 70, covers };
    expect(problemsOf(await api.error(PUBLISH, inputOf(tables, terms)))).toEqual([field]);
  });

  test("a later version carries its terms over, waits for its day, and shows its impact on records", async () => {
    await api.mutate("tablePublish", { key: "flat", minAge: 40, qx: ["0.01", "0.01", "1"] });
    const key = await plan("flat", { interest: "0", minTerm: 1, covers: [DEATH] });
    const answers = { age: 40, term: 1, amount: 1000 };
    await api.mutate("quoteRecord", {
      receipt: (await shop.quote(key, answers)).receipt,
      reference: "P-1",
      idempotencyKey: key,
    });
    await api.mutate("productPublish", { key, effectiveFrom: "2099-01-01", planTerms: { interest: "0.25" } });
    const { now, later } = await api.data(
      `query ($answers: JSON!) { now: quote(product: {key: "${key}"}, answers: $answers) { headline { amount } }
        later: quote(product: {key: "${key}", on: "2099-01-01"}, answers: $answers) { headline { amount } } }`,
      { answers },
    );
    expect([now.headline.amount, later.headline.amount]).toEqual(["10.00", "8.00"]);

    const { product } = await api.data(
      `{ product(key: "${key}") { impact(of: {key: "${key}", version: 2}) { nodes { before after } } } }`,
    );
    expect(product.impact.nodes.map(({ before, after }) => [Number(before), Number(after)])).toEqual([[10, 8]]);
  });
});

test("stored plans and their records restore, verify and replay", async () => {
  const url = await newDatabase();
  expect(
    (await graunt(["restore", packagePath("test/fixtures/plans/archive.jsonl.gz")], { DATABASE_URL: url })).code,
  ).toBe(0);
  const restored = await serve({ DATABASE_URL: url });
  const replays = JSON.parse(text("test/fixtures/plans/receipts.json")).map(
    async (receipt) => (await restored.data(`{ replay(receipt: "${receipt}") { matches } }`)).replay.matches,
  );
  expect(await Promise.all(replays).finally(restored.close)).toEqual([true, true, true, true]);
  expect((await graunt(["verify"], { DATABASE_URL: url })).code).toBe(0);
});
