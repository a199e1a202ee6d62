import { beforeAll, describe, expect, test } from "vitest";
import { argumentsOf, codesOf, POLICY } from "../support/client.js";
import { csv } from "../support/data.js";
import { useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";

/** Expected values are sums and integrals over time in plain floats, payment by payment. */

const api = useServer();
const shop = storefront(api);
const SPOT = [-0.004, 0.001, 0.012, 0.012, 0.02, 0.031, 0.035];
const FRAIL = [0.1, 0.35, 0.8, 0.99, 0.999999, 0.5, 1];
const RATES = { sult: csv("seeds/tables/sult.csv").map((row) => Number(row.qx)), frail: FRAIL };
const FIRST_AGE = { sult: 20, frail: 60 };

beforeAll(async () => {
  await api.mutate("tablePublish", {
    key: "curve",
    kind: "YIELD",
    cells: SPOT.map((rate, index) => ({ duration: index + 1, value: String(rate) })),
  });
  await api.mutate("tablePublish", { key: "frail", minAge: 60, qx: FRAIL.map(String) });
  await api.mutate("tablePublish", { key: "claims", kind: "INCIDENCE", minAge: 0, qx: Array(131).fill("0.01") });
});

const spot = (term) => SPOT[Math.min(term, SPOT.length) - 1];
const wholeYears = (term) => (term === 0 ? 1 : (1 + spot(term)) ** -term);
const DISCOUNTS = {
  flat: (t) => 1.04 ** -t,
  LOG_LINEAR: (t) => wholeYears(Math.floor(t)) ** (1 - (t % 1)) * wholeYears(Math.floor(t) + 1) ** (t % 1),
  STEPPED: (t) => (1 + spot(Math.floor(t + 1e-9) + 1)) ** -t,
};
const WITHIN = {
  UNIFORM_DEATHS: (q, s) => 1 - s * q,
  CONSTANT_FORCE: (q, s) => (1 - q) ** s,
  BALDUCCI: (q, s) => (s === 0 ? 1 : (1 - q) / (1 - (1 - s) * q)),
};

function survival(key, age, rule = "UNIFORM_DEATHS") {
  const rates = RATES[key];
  const whole = [1];
  for (const q of rates) whole.push(whole.at(-1) * (1 - q));
  const l = (x) => {
    const index = Math.floor(x) - FIRST_AGE[key];
    return index >= rates.length ? 0 : whole[index] * WITHIN[rule](rates[index], x % 1);
  };
  return (t) => l(age + t) / l(age);
}

const sumOf = (count, term) => Array.from({ length: count }, (_, index) => term(index)).reduce((a, b) => a + b, 0);
/** Tanh-sinh, which copes with a steep end, over each quarter of a year. */
const integral = (f, from, to) =>
  sumOf((to - from) * 4, (quarter) =>
    sumOf(241, (index) => {
      const u = (Math.PI / 2) * Math.sinh((index - 120) / 40);
      const place = Math.min(Math.max((Math.tanh(u) + 1) / 2, 1e-13), 1 - 1e-8);
      return (
        (f(from + (quarter + place) / 4) * (Math.PI / 2) * Math.cosh((index - 120) / 40)) / Math.cosh(u) ** 2 / 320
      );
    }),
  );

const basisOf = (rule) => (rule === "flat" ? { interest: "0.04" } : { curve: { key: "curve" }, curveRule: rule });
const query = (key, life, field, terms = {}) =>
  `{ table(key: "${key}") { life(${argumentsOf(life)}) { value: ${field}${Object.keys(terms).length ? `(${argumentsOf(terms)})` : ""} } } }`;
const value = async (...given) => (await api.data(query(...given))).table.life.value;

describe.each(Object.keys(DISCOUNTS))("discounted %s", (rule) => {
  const v = DISCOUNTS[rule];
  const life = { age: "52.25", ...basisOf(rule) };
  const p = survival("sult", 52.25);

  test.each([
    [{ frequency: 12 }],
    [{ frequency: 4, timing: "ARREARS" }],
    [{ frequency: 12, deferral: 2, growth: "0.02" }],
    [{ frequency: 12, startAge: "54", growth: "-0.01" }],
    [{ frequency: 4, startAge: "53", timing: "ARREARS", guarantee: 5 }],
    [{ frequency: 1, startAge: "55.25" }],
  ])("an annuity with %j, and its variance", async (terms) => {
    const { frequency: m, deferral = 0, startAge, growth = 0, timing, guarantee = 0 } = terms;
    const start = startAge ? startAge - 52.25 : deferral;
    let [paid, mean, square] = [0, 0, 0];
    for (let k = 0; k < 30 * m; k++) {
      const t = start + (timing ? k + 1 : k) / m;
      const [payment, chance] = [
        (v(t) * (1 + Number(growth)) ** Math.floor(k / m)) / m,
        p(k < guarantee * m ? start : t),
      ];
      mean += payment * chance;
      square += ((paid + payment) ** 2 - paid ** 2) * chance;
      paid += payment;
    }
    expect(await value("sult", life, "annuity", { ...terms, term: 30 })).toHaveDigits(12, mean);
    expect(await value("sult", life, "annuityVariance", { ...terms, term: 30 })).toHaveDigits(9, square - mean ** 2);
  });

  test("an annuity on two lives from a startAge, and a continuous one", async () => {
    const other = survival("sult", 47.5);
    const either = (t) => p(t) + other(t) - p(t) * other(t);
    const two = { ...life, second: { age: "47.5", status: "LAST_SURVIVOR" } };
    expect(await value("sult", two, "annuity", { startAge: 54, term: 9 })).toHaveDigits(
      12,
      sumOf(9, (k) => v(1.75 + k) * either(1.75 + k)),
    );
    expect(await value("sult", life, "annuity", { startAge: 54, term: 9, continuous: true })).toHaveDigits(
      11,
      integral((t) => v(t) * p(t), 1.75, 10.75),
    );
  });

  test.each([1, 4])("an endowment paid at the end of 1/%i of a year, and its second moment", async (frequency) => {
    for (const moment of [1, 2]) {
      const deaths = sumOf(
        6 * frequency,
        (k) => (p(k / frequency) - p((k + 1) / frequency)) * v((k + 1) / frequency) ** moment,
      );
      expect(await value("sult", life, "endowment", { term: 6, frequency, moment })).toHaveDigits(
        12,
        deaths + p(6) * v(6) ** moment,
      );
    }
  });

  test("Woolhouse's annuity in arrears, which for yearly payments is exact", async () => {
    const terms = { term: 9, timing: "ARREARS", method: "WOOLHOUSE_2" };
    expect(await value("sult", life, "annuity", terms)).toHaveDigits(
      12,
      sumOf(9, (k) => v(k + 1) * p(k + 1)),
    );
  });

  test("a plan's premium, reserves and split", async () => {
    const covers = [
      { key: "death", pays: "DEATH" },
      { key: "maturity", pays: "SURVIVAL" },
      { key: "claims", pays: "INCIDENCE" },
    ];
    const tables = [
      { role: "mortality", table: { key: "sult" } },
      { role: "claims", table: { key: "claims" } },
    ];
    const flat = rule === "flat";
    const planTerms = { minTerm: 1, covers, ...(flat ? { interest: "0.04" } : { curveRule: rule }) };
    const key = rule.toLowerCase().replace("_", "-");
    await api.mutate("productPublish", {
      key,
      effectiveFrom: "2020-01-01",
      planTerms,
      tables: flat ? tables : [...tables, { role: "curve", table: { key: "curve" } }],
    });

    const alive = survival("sult", 50);
    const benefits = (from, d) =>
      sumOf(10 - from, (k) => (alive(from + k) * 1.01 - alive(from + k + 1)) * d(from + k + 1)) + alive(10) * d(10);
    const premiums = (from, d) => sumOf(10 - from, (k) => alive(from + k) * d(from + k));
    // The claims of year 4 fall due at that very moment, and so are still to come.
    const reserve = (d) =>
      0.01 + (benefits(4, d) - (benefits(0, d) / premiums(0, d)) * premiums(4, d)) / alive(4) / d(4);
    const fields = `netPremium schedule { netReserve savingsPremium } reserve(years: 4) flat: reserve(years: 4, basis: {interest: "0.04"})
      onCurve: reserve(years: 4, basis: {tables: [{role: "curve", table: {key: "curve"}}]})`;
    const quote = await shop.quote(
      key,
      { age: 50, term: 10, amount: 1 },
      undefined,
      `provenance { tables { key } } ... on PlanQuote { ${fields} }`,
    );
    expect(quote.netPremium).toHaveDigits(12, benefits(0, v) / premiums(0, v));
    expect(quote.reserve).toHaveDigits(12, reserve(v));
    expect(quote.flat).toHaveDigits(12, reserve(DISCOUNTS.flat));
    expect(quote.onCurve).toHaveDigits(12, reserve(flat ? DISCOUNTS.LOG_LINEAR : v));
    expect(quote.schedule[3].savingsPremium).toHaveDigits(
      11,
      (reserve(v) * v(4)) / v(3) - quote.schedule[3].netReserve,
    );
    expect(quote.provenance.tables.some((table) => table.key === "curve")).toBe(!flat);
    const grid = await shop.tariff(key, { term: 10, amount: 1_000_000 }, { question: "age", values: [49, 50] });
    expect(grid.amounts[1][0]).toBeWithin("0.005", quote.netPremium * 1e6);
  });
});

describe.each(Object.keys(WITHIN))("continuous values under %s", (fractional) => {
  test.each([
    ["sult", 70, 20],
    ["frail", 60.25, 8],
    ["frail", 63, 5],
  ])("on %s at %s", async (key, age, term) => {
    const [p, delta] = [survival(key, age, fractional), Math.log(1.04)];
    const life = { age: String(age), interest: "0.04" };
    const annuity = (force) => integral((t) => Math.exp(-force * t) * p(t), 0, term);
    expect(await value(key, life, "annuity", { continuous: true, term, fractional })).toHaveDigits(10, annuity(delta));
    expect(await value(key, life, "expectation", { complete: true, term, fractional })).toHaveDigits(10, annuity(0));
    for (const moment of [1, 2])
      expect(await value(key, life, "endowment", { atDeath: true, term, fractional, moment })).toHaveDigits(
        10,
        1 - moment * delta * annuity(moment * delta),
      );
  });
});

test("a constant force of 0.02 at a force of interest of 0.03 gives the closed forms, to 19 digits", async () => {
  const cells = Array.from({ length: 101 }, (_, age) => ({ age, value: "0.02" }));
  await api.mutate("tablePublish", { key: "constant", measure: "FORCE", cells });
  const life = { age: 0, interest: "0.030454533953516855612439953831198" };
  const terms = { atDeath: true, fractional: "CONSTANT_FORCE", term: 100 };
  // 0.4 (1 − e^−5) and 0.25 (1 − e^−8)
  expect(await value("constant", life, "insurance", terms)).toHaveDigits(19, "0.39730482120036581316134558");
  expect(await value("constant", life, "insurance", { ...terms, moment: 2 })).toHaveDigits(
    19,
    "0.24991613434302437204029465",
  );
});

test.each([
  [{ age: 65, interest: "0.03" }, { frequency: 12, growth: "0.02" }, "19.946440389610"],
  [{ age: "52.25", interest: "0.04" }, { frequency: 12, startAge: 65 }, "8.410570493957"],
])("the worked annuity for %j with %j", async (life, terms, expected) => {
  expect(await value("sult", life, "annuity", terms)).toPrintAs(expected);
});

test("a stored curve is its spot rates, stands in the provenance, and says how it is read", async () => {
  const ask = async (basis) =>
    (
      await api.data(
        `{ table(key: "sult") { life(age: 60, ${argumentsOf(basis)}) { annuity(frequency: 2) notices { code message } provenance { tables { key } } } } }`,
      )
    ).table.life;
  const [stored, given] = [await ask({ curve: { key: "curve" } }), await ask({ spotRates: SPOT.map(String) })];
  expect(stored).toEqual({ ...given, provenance: { tables: [{ key: "sult" }, { key: "curve" }] } });
  expect([codesOf(stored.notices), stored.notices[0].message]).toEqual([
    ["LAST_SPOT_RATE"],
    expect.stringContaining("interpolated"),
  ]);
});

test.each([
  [{ curve: { key: "sult" } }, {}, "curve"],
  [{ curve: { key: "curve" }, interest: "0.03" }, {}, "curve"],
  [{ interest: "0.03", curveRule: "STEPPED" }, {}, "curveRule"],
  [{ interest: "0.03" }, { growth: 2 }, "growth"],
  [{ interest: "0.03" }, { growth: "0.02", pattern: "INCREASING" }, "growth"],
  [{ interest: "0.03" }, { startAge: 59 }, "startAge"],
  [{ interest: "0.03" }, { startAge: 65, deferral: 5 }, "startAge"],
  [{ curve: { key: "curve" } }, { startAge: "65.5", method: "WOOLHOUSE_2" }, "startAge"],
])("%j with %j is refused", async (life, terms, field) => {
  expect((await api.error(query("sult", { age: 60, ...life }, "annuity", terms))).field).toBe(field);
});

test.each([
  [[{ duration: 2, value: "0.01" }], "starts with"],
  [
    [
      { duration: 1, value: "0.01" },
      { duration: 3, value: "0.01" },
    ],
    "duration 2",
  ],
  [[{ duration: 1, value: "2.5" }], "is a fraction"],
])("the curve %j is refused", async (cells, words) => {
  expect((await api.mutateError("tablePublish", { key: "bad", kind: "YIELD", cells })).message).toContain(words);
});

test("a plan has interest or a curve, and never both or neither", async () => {
  const plan = { key: "bad", effectiveFrom: "2020-01-01", tables: [{ role: "mortality", table: { key: "sult" } }] };
  const planTerms = { covers: [{ key: "death", pays: "DEATH" }] };
  const both = {
    ...plan,
    planTerms: { ...planTerms, interest: "0.03" },
    tables: [...plan.tables, { role: "curve", table: { key: "curve" } }],
  };
  for (const input of [{ ...plan, planTerms }, both])
    expect((await api.mutateError("productPublish", input)).field).toBe("planTerms.interest");
});

test("commissionShare weighs the instalments as they are paid, under either method", async () => {
  const shareOf = async (more) =>
    (await api.query("wholeLifeQuote", { ...POLICY, ...more }, 'commissionShare(rates: ["0.5", "0.1"])'))
      .commissionShare;
  const part = (deferral, term) =>
    value("vitality-male", { age: 40, interest: "0.03" }, "annuity", { deferral, term, frequency: 12 });
  const expected = (0.5 * (await part(0, 1)) + 0.1 * (await part(1, 1))) / (await part(0, 20));
  for (const instalmentMethod of ["FILED_FACTOR", "EXACT"])
    expect(await shareOf({ instalmentMethod })).toHaveDigits(13, expected);
});
