import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { codesOf, literal } from "../support/client.js";
import { graunt } from "../support/command.js";
import { newDatabase } from "../support/database.js";
import { Exact } from "../support/matchers.js";
import { serve, useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";
import { flattened, PARTS, TABLES } from "../support/view-tables.js";

const api = useServer();
const shop = storefront(api);
let count = 0;

beforeAll(async () => {
  for (const [key, table] of Object.entries(TABLES))
    await api.data("mutation ($input: TablePublishInput!) { tablePublish(input: $input) { created } }", {
      input: { key, reason: "A test", ...table },
    });
});

const lifeQuery = ({ key, view }, more, fields) =>
  `{ table(key: "${key}") { life(interest: "0.03", ${view ? `view: ${literal(view)}` : ""} ${more}) { ${fields} } } }`;
const life = async (...given) => (await api.data(lifeQuery(...given))).table.life;

async function product(copyOf, roles, table, more = {}) {
  const input = {
    key: `p${++count}`,
    effectiveFrom: "2020-01-01",
    copyOf,
    tables: roles.map((role) => ({ role, table })),
    ...more,
  };
  return { key: (await api.mutate("productPublish", input, "key")).key };
}

const CONTRACT = { kind: "ENDOWMENT", interest: "0.03" };
const FILED = { sex: "MALE", interest: "0.03" };
const TWO = { ...FILED, programme: "TWO_LIVES", startAge: 63 };
const MEMBER = { benefit: "INVALIDITY", interest: "0.03", monthlyContribution: 100 };
const PLAN = { planTerms: { interest: "0.03", minTerm: 1, covers: [{ key: "death", pays: "DEATH" }] } };
const SALE = { startDate: "2026-01-01", term: 10, amount: 100_000_000_000 };

/** Each gives figures for a life aged 61. `other` is the table of a second life, which enters at 60. */
const PLACES = {
  life: async (table) => [(await life(table, "age: 61", "annuity")).annuity],
  async secondLife(table) {
    const second = `age: 70, second: ${literal({ table, age: 61 })}`;
    return [(await life({ key: "b" }, second, "reversionaryAnnuity")).reversionaryAnnuity];
  },
  async contract(table) {
    const quote = await api.query(
      "contractQuote",
      { ...CONTRACT, table, age: 61, term: 10, sumInsured: 1000 },
      "netPremium schedule { netReserve }",
    );
    return [quote.netPremium, quote.schedule[2].netReserve];
  },
  contractTariff: async (table, fromAge) =>
    (
      await api.query("contractTariff", { ...CONTRACT, table, fromAge, toAge: 61, terms: [10] }, "netRates")
    ).netRates.at(-1),
  async wholeLife(table, fromAge) {
    const own = { ...FILED, product: await product({ key: "vitality" }, ["male", "female"], table) };
    const quote = await api.query(
      "wholeLifeQuote",
      { ...own, age: 61, sumInsured: 1000, premiumTerm: 10 },
      "main { grossRate }",
    );
    const tariff = await api.query("wholeLifeTariff", { ...own, fromAge, toAge: 61, premiumTerms: [10] }, "grossRates");
    const answers = { ...FILED, sumInsured: 100_000_000_000, premiumTerm: 10 };
    const grid = await shop.tariff(own.product.key, answers, {
      question: "age",
      values: [fromAge, 61].slice(fromAge - 60),
    });
    return [quote.main.grossRate, ...tariff.grossRates.at(-1), ...grid.amounts.at(-1)];
  },
  async pension(table, fromAge, other) {
    const tables = [
      { role: "annuitant-male", table },
      { role: "annuitant-female", table: other },
    ];
    const own = {
      ...TWO,
      second: { sex: "FEMALE", age: 62, share: "0.6" },
      product: await product({ key: "pension" }, [], table, { tables }),
    };
    const quote = await api.query("pensionQuote", { ...own, age: 61, pension: 1000, premiumTerm: 0 }, "netRate");
    const single = { ...own, programme: "LIFE", second: undefined, fromAge, toAge: 61 };
    return [quote.netRate, ...(await api.query("pensionTariff", single, "netRates")).netRates.at(-1)];
  },
  async fund(table, fromAge) {
    const own = { ...MEMBER, product: await product({ key: "henrotte" }, ["mortality"], table) };
    const quote = await api.query("fundQuote", { ...own, age: 61 }, "annualPension");
    const { rows } = await api.query("fundTariff", { ...own, fromAge, toAge: 61 }, "rows { annualPension }");
    return [quote.annualPension, rows.at(-1).annualPension];
  },
};

const parameters = (value, path) =>
  typeof value === "object"
    ? Object.entries(value).flatMap(([name, each]) => parameters(each, `${path}.${name}`))
    : [`${path}=${value}`];

describe.each(PARTS)("%s", (name, key, view, rateFor) => {
  const table = { key, view };
  const follows = view.selectAtEntry || view.entryYear;
  const byHand = {};
  beforeAll(async () => {
    for (const age of [60, 61]) {
      byHand[age] = { key: `flat-${++count}` };
      await api.mutate("tablePublish", { ...byHand[age], ...flattened(rateFor(age), age) });
    }
  });

  test.each(Object.keys(PLACES))("in %s prices as the same rates worked out by hand do", async (place) => {
    const [actual, expected] = [await PLACES[place](table, 60, table), await PLACES[place](byHand[61], 61, byHand[60])];
    expect(actual.length).toBeGreaterThan(0);
    for (const [index, figure] of actual.entries()) expect(figure).toHaveDigits(18, expected[index]);
  });

  test("in a plan, which reads each life at its own age and cohort", async () => {
    const { entryYear, birthYear, issueAge, selectAtEntry, ...rest } = view;
    const age = birthYear || issueAge ? 60 : 61;
    const price = async (own) =>
      (await shop.quote((await product(undefined, ["mortality"], own, PLAN)).key, { ...SALE, age })).headline.amount;
    expect(await price({ key, view: selectAtEntry === false ? view : rest })).toBe(await price(byHand[age]));
    if (entryYear || birthYear || issueAge) {
      const input = { key: "refused", effectiveFrom: "2020-01-01", tables: [{ role: "mortality", table }], ...PLAN };
      expect((await api.mutateError("productPublish", input)).message).toContain("each life is read at its own");
    }
  });

  test("in experience", async () => {
    const rows = [{ age: 62, duration: 3, year: 2028, deaths: 1, exposure: 1 }];
    const [group] = await api.query(
      "experienceStudy",
      { groupBy: "AGE", expected: table, expectedBy: "PASEM", rows },
      "expectedDeaths",
    );
    expect(group.expectedDeaths).toHaveDigits(18, rateFor(60)(62));
  });

  test(`in a comparison, rows and an export${follows ? " is refused, as there is no life" : ""}`, async () => {
    const comparison = { first: table, second: { key: "b" }, fromAge: 61, toAge: 63 };
    const rows = `{ table(key: "${key}") { rows(from: 61, to: 63, view: ${literal(view)}) { qx } } }`;
    const download = await api.get(
      `/export/commutation/${key}.csv?interest=0&from=61&to=63&${parameters(view, "view").join("&")}`,
    );
    if (follows) {
      for (const error of [await api.queryError("tableComparison", comparison), await api.error(rows)])
        expect(error.message).toContain("There is no life here");
      return expect([download.status, await download.text()]).toEqual([
        400,
        expect.stringContaining("There is no life here"),
      ]);
    }
    const found = [
      (await api.query("tableComparison", comparison, "rows { first }")).rows.map(({ first }) => first),
      (await api.data(rows)).table.rows.map(({ qx }) => qx),
      // An address cannot say an empty view.
      ...(/empty|two splices/.test(name)
        ? []
        : [parse(await download.text(), { columns: true }).map(({ Cx, Dx }) => new Exact(Cx).div(Dx))]),
    ];
    for (const rates of found)
      for (const index of [0, 1, 2]) expect(rates[index]).toHaveDigits(18, rateFor(60)(61 + index));
  });

  test("on a receipt, which replays", async () => {
    const { receipt } = await api.query(
      "contractQuote",
      { ...CONTRACT, table, age: 61, term: 10, sumInsured: 1000 },
      "receipt",
    );
    await api.mutate("quoteRecord", { receipt, reference: name, idempotencyKey: name });
    expect((await api.data(`{ replay(receipt: "${receipt}") { matches } }`)).replay.matches).toBe(true);
  });
});

test("all those products and records verify", async () => {
  expect((await graunt(["verify"], { DATABASE_URL: api.databaseUrl })).stdout).toContain(
    `${PARTS.length} of ${PARTS.length} records replay`,
  );
});

const AGE = { improvement: { key: "by-age" }, baseYear: 2010 };

describe("a second life with no table of its own", () => {
  const value = async (table, second) =>
    life(table, `age: 70, second: ${literal({ age: 55, ...second })}`, "reversionaryAnnuity notices { code }");

  test.each([
    ["a", { ...AGE, birthYear: 1956 }, { ...AGE, birthYear: 1971 }],
    ["a", { ...AGE, entryYear: 2026 }, { ...AGE, birthYear: 1971 }],
    ["generations", { birthYear: 1956 }, { birthYear: 1971 }],
    ["select", { selectAtEntry: true }, { issueAge: 55 }],
  ])("on %s with %j is a life of its own", async (key, view, own) => {
    const shared = await value({ key, view });
    expect(shared).toEqual(await value({ key, view }, { table: { key, view: own } }));
    expect(shared.notices).toEqual([]);
  });

  test("is also of its own cohort on another table that names none", async () => {
    const first = { key: "a", view: { ...AGE, birthYear: 1956 } };
    expect(await value(first, { table: { key: "b", view: AGE } })).toEqual(
      await value(first, { table: { key: "b", view: { ...AGE, birthYear: 1971 } } }),
    );
  });

  test.each([{ scale: 2 }, { ageShift: 3 }])("shares %j, and is told so", async (view) => {
    const [shared, own] = [
      await value({ key: "a", view }),
      await value({ key: "a", view }, { table: { key: "a", view } }),
    ];
    expect([shared.reversionaryAnnuity, codesOf(shared.notices), own.notices]).toEqual([
      own.reversionaryAnnuity,
      ["SECOND_LIFE_SHARES_VIEW"],
      [],
    ]);
  });

  test("needs a status for every value but the reversionary annuity", async () => {
    expect((await api.error(lifeQuery({ key: "a" }, "age: 70, second: {age: 55}", "annuity"))).field).toBe(
      "second.status",
    );
  });
});

test.each([
  [{ key: "a", view: { ...AGE, birthYear: 1966 } }, "ONE_COHORT"],
  [{ key: "select", view: { issueAge: 60 } }, "ONE_ISSUE_AGE"],
])("every tariff of several ages on %j says %s", async (table, code) => {
  const ages = { fromAge: 60, toAge: 61 };
  const wholeLife = await product({ key: "vitality" }, ["male", "female"], table);
  const tariffs = {
    contractTariff: { ...CONTRACT, table, terms: [5] },
    wholeLifeTariff: { ...FILED, product: wholeLife, premiumTerms: [5] },
    pensionTariff: {
      ...FILED,
      programme: "LIFE",
      product: await product({ key: "pension" }, ["annuitant-male"], table),
    },
    fundTariff: { ...MEMBER, product: await product({ key: "henrotte" }, ["mortality"], table) },
  };
  for (const [field, input] of Object.entries(tariffs)) {
    const codes = async (range) =>
      codesOf((await api.query(field, { ...input, ...range }, "notices { code }")).notices);
    expect(await codes(ages), field).toContain(code);
    expect(await codes({ ...ages, toAge: 60 }), field).not.toContain(code);
  }
  const grid = await shop.tariff(
    wholeLife.key,
    { ...FILED, sumInsured: 1000, premiumTerm: 5 },
    { question: "age", values: [60, 61] },
  );
  expect(codesOf(grid.notices)).toContain(code);
});

test.each([
  ["vitality", ["male", "female"]],
  ["pension", ["annuitant-male", "annuitant-female"]],
  ["henrotte", ["mortality"]],
])("a copy of %s on select rates asks for ages that it can price", async (copyOf, roles) => {
  const { key } = await product({ key: copyOf }, roles, { key: "select", view: { selectAtEntry: true } });
  const answers = await shop.examples(key);
  const { min } = (await shop.questions(key, answers)).find(({ name }) => name === "age");
  expect(Number(min)).toBeGreaterThanOrEqual(20);
  expect(Number((await shop.quote(key, { ...answers, age: Number(min) })).headline.amount)).toBeGreaterThan(0);
  expect((await shop.refusal(key, { ...answers, age: 19 })).field).toBe("age");
});

const nested = (levels) =>
  levels === 0 ? {} : { blend: { table: { key: "b" }, weight: "0.5", view: nested(levels - 1) } };

test.each([
  ["a", { ...AGE, birthYear: 1960, entryYear: 2026 }, "Give one of birthYear"],
  ["a", { calendarYear: 2020 }, "no improvement"],
  ["a", AGE, "needs view.birthYear, entryYear or calendarYear"],
  ["a", { selectAtEntry: true }, "no select rates"],
  ["select", { selectAtEntry: true, issueAge: 60 }, "not both"],
  ["select", { ...AGE, issueAge: 50, entryYear: 2026 }, "at 50 or at 61"],
  ["a", { improvement: { key: "by-year" }, baseYear: 2010, calendarYear: 1990 }, "cannot go back to 1990"],
  ["a", { splice: { table: { key: "b" }, fromAge: 120 } }, "the second ends at 100"],
  ["a", { splice: { table: { key: "select" }, fromAge: 62, view: { issueAge: 70 } } }, "the second starts at 70"],
  ["a", { splice: { table: { key: "by-age" }, fromAge: 62 } }, "needs a MORTALITY table"],
  ["generations", {}, "A generational table needs"],
  ["generations", { ...AGE, birthYear: 1960 }, "its own improvement"],
  ["generations", { calendarYear: 1990 }, "no rates for calendarYear 1990"],
  ["a", nested(3), "nest 3 deep"],
])("%s with %j is refused", async (key, view, words) => {
  expect((await api.error(lifeQuery({ key, view }, "age: 61", "annuity"))).message).toContain(words);
});

test("entryYear beside the life's own issueAge is its cohort", async () => {
  const annuity = (time) => life({ key: "select", view: { ...AGE, issueAge: 61, ...time } }, "age: 61", "annuity");
  expect(await annuity({ entryYear: 2026 })).toEqual(await annuity({ birthYear: 1965 }));
});

test("a generational table's last year carries on, with a notice", async () => {
  const late = await life({ key: "generations", view: { birthYear: 2040 } }, "age: 61", "annuity notices { code }");
  const last = await life({ key: "generations", view: { calendarYear: 2090 } }, "age: 61", "annuity");
  expect([late.annuity, codesOf(late.notices)]).toEqual([last.annuity, ["LAST_YEAR_CARRIED_ON"]]);
});

describe("a rating that ends the table early shortens no term", () => {
  const table = { key: "a", view: { scale: 10 } };
  // 10 q reaches 1 at age 83.
  const policy = { ...CONTRACT, table, age: 60, sumInsured: 1000, premiumTerm: 20 };

  test("of a contract, which then is a whole-life one", async () => {
    const long = await api.query(
      "contractQuote",
      { ...policy, term: 40 },
      "netPremium schedule { age } notices { code }",
    );
    const { netPremium } = await api.query("contractQuote", { ...policy, kind: "WHOLE_LIFE" }, "netPremium");
    expect([long.netPremium, long.schedule.at(-1).age, codesOf(long.notices)]).toEqual([
      netPremium,
      83,
      ["RATES_CAPPED"],
    ]);
    expect((await api.queryError("contractQuote", { ...policy, term: 42 })).field).toBe("term");
  });

  test("of a plan, or of a filed product's premiums", async () => {
    const { key } = await product(undefined, ["mortality"], table, PLAN);
    const price = async (term) =>
      (await shop.quote(key, { ...SALE, age: 60, term }, undefined, "... on PlanQuote { schedule { age } }")).headline
        .amount;
    expect(await price(40)).toBe(await price(24));
    const own = { ...FILED, product: await product({ key: "vitality" }, ["male"], table), age: 60, sumInsured: 1000 };
    const rate = async (premiumTerm) =>
      (await api.query("wholeLifeQuote", { ...own, premiumTerm }, "main { netRate }")).main.netRate;
    expect(await rate(40)).toBe(await rate(24));
  });
});

test("an immediate annuity is a deferred one with no term, and cannot be surrendered", async () => {
  const annuity = { kind: "DEFERRED_ANNUITY", table: { key: "a" }, interest: "0.03", age: 61, sumInsured: 1 };
  const now = await api.query("contractQuote", { ...annuity, term: 0 }, "netPremium");
  expect(now.netPremium).toBe((await life({ key: "a" }, "age: 61", "annuity")).annuity);
  const { schedule } = await api.query("contractQuote", { ...annuity, term: 3 }, "schedule { surrenderable }");
  expect(schedule.slice(1, 5).map(({ surrenderable }) => surrenderable)).toEqual([true, true, false, false]);
});

test("stored views, curves and generational tables restore, verify and replay", async () => {
  const url = await newDatabase();
  expect(
    (await graunt(["restore", packagePath("test/fixtures/views/archive.jsonl.gz")], { DATABASE_URL: url })).code,
  ).toBe(0);
  expect((await graunt(["verify"], { DATABASE_URL: url })).stdout).toContain("3 of 3 records replay");
  const restored = await serve({ DATABASE_URL: url });
  const found = await restored
    .data('{ tables(country: "Nowhere") { nodes { key generational provider } } }')
    .finally(restored.close);
  expect(found.tables.nodes).toEqual([{ key: "generations", generational: true, provider: "Graunt" }]);
});
