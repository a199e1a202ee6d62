import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { codesOf } from "../support/client.js";
import { text } from "../support/data.js";
import { selling } from "../support/sales.js";
import { useServer } from "../support/server.js";
import { FLOWS, valuing } from "../support/valuation.js";

const api = useServer();
const { book, bookError, plan, table, value, startError } = valuing(api);
const VALUES = `presentValues { ${FLOWS} }`;
const small = (name) => text(`test/fixtures/small-files/${name}`);
const byPolicy = async (id) => parse(await (await api.get(`/export/valuations/${id}.csv`)).text(), { columns: true });

const ENDOWMENT = { product: { key: "endw-net" } };
const SAVINGS = [
  { key: "death", pays: "DEATH" },
  { key: "maturity", pays: "SURVIVAL" },
];
const quoted = async (key, answers, selection) =>
  (
    await api.data(`query ($answers: JSON!) { quote(product: {key: "${key}"}, answers: $answers) { ${selection} } }`, {
      answers,
    })
  ).quote;

beforeAll(async () => {
  const { tables, ...product } = JSON.parse(small("plan-endw-net.json"));
  await api.mutate("productPublish", { ...product, tables: [{ role: "mortality", table: { key: tables.mortality } }] });
  await api.mutate("assumptionSetPublish", { key: "monthly", interest: "0.025" });
  await api.mutate("assumptionSetPublish", { key: "be", interest: "0.03" });
  await api.mutate("assumptionSetPublish", { key: "yearly", interest: "0.025", step: "YEARLY", claimsAt: "END" });
  await api.mutate("assumptionSetPublish", { key: "free", interest: 0, step: "YEARLY", claimsAt: "END" });
});

describe("a policy stands at its exact day", () => {
  test("a premium that fell due on 15 December is past on the 31st", async () => {
    await book("paid", small("book-premium-already-paid.csv"), ENDOWMENT);
    const [monthly, yearly] = [await value("paid", "monthly", VALUES), await value("paid", "yearly", VALUES)];
    // The quote's reserve on that day is 65,761.56. Its premium is not rounded, and its claims fall at the year's end.
    expect(yearly.presentValues.net).toBeWithin(0.02, "-65761.56");
    expect(monthly.presentValues.net).toBeWithin(10, "-65761.56");
    expect(monthly.presentValues.premiums).toBeWithin(1, 24_944);
  });

  test.each(["monthly", "yearly"])("a maturity on the valuation date is still to come, in %s steps", async (set) => {
    await book("matures", small("book-matures-on-the-day.csv"), ENDOWMENT);
    expect((await value("matures", set, VALUES)).presentValues).toMatchObject({ benefits: "100000", premiums: "0" });
    expect((await value("matures", set, VALUES, { date: "2027-01-01" })).presentValues.benefits).toBe("0");
  });

  test("a single premium of 15 December has its reserve, and life capital", async () => {
    const answers = { age: 40, term: 12, amount: 100_000, premiumTerm: 0, startDate: "2026-12-15" };
    const { reserve } = await quoted("endw-net", answers, '... on PlanQuote { reserve(on: "2026-12-31") }');
    await book("december", [answers], ENDOWMENT);
    const run = await value("december", "yearly", `${VALUES} lifeCapital { bestEstimate mortality }`, {
      lifeCapital: true,
    });
    expect(run.presentValues.premiums).toBe("0");
    expect(run.lifeCapital.bestEstimate).toHaveDigits(11, reserve);
    expect(Number(run.lifeCapital.mortality)).toBeGreaterThan(0);
  });

  test.each([
    ["2026-12-15", 1],
    ["2026-07-31", 5],
    ["2026-01-15", 12],
  ])(
    "with a frequency factor, the reserve of a policy from %s holds its %i instalments, and not the year's",
    async (startDate, paid) => {
      const answers = { age: 40, term: 10, amount: 100_000, startDate };
      const selection = '... on PlanQuote { netPremium reserve(on: "2026-12-31") }';
      const [monthly, yearly] = await Promise.all(
        [12, 1].map((frequency) => quoted("example-endowment", { ...answers, frequency }, selection)),
      );
      // Days count within the month for one, and within the year for the other.
      expect(monthly.reserve).toBeWithin(1, yearly.reserve - ((12 - paid) / 12) * yearly.netPremium);
    },
  );

  test("the first step has its share of the month's expenses", async () => {
    await api.mutate("assumptionSetPublish", {
      key: "costs",
      interest: 0,
      mortalityFactor: 0,
      maintenanceExpense: 372,
    });
    await book("last-days", [{ age: 40, term: 10, amount: 1000, startDate: "2017-01-15" }], ENDOWMENT);
    // 15 of the 31 days from 15 December to 15 January are left.
    expect((await value("last-days", "costs", VALUES)).presentValues.expenses).toBeWithin(1e-9, 15);
  });
});

describe("a row's status", () => {
  const ROW = { age: 40, term: 10, amount: 1000, startDate: "2020-06-30" };

  test("policies that have ended count for nothing, unless they left after the valuation date", async () => {
    const cases = [
      ["", "", true],
      ["In force", "9999-12-31", true],
      ["ACTIVE", "", true],
      ["Lapsed", "", false],
      ["dead", "2026-12-31", false],
      ["Surrendered", "2027-01-01", true],
      ["Matured", "2024-01-01", false],
    ];
    await book(
      "statuses",
      cases.map(([status, exit]) => ({ ...ROW, Status: status, "Exit date": exit })),
      ENDOWMENT,
    );
    const { id, notices } = await value("statuses", "free", "notices { code message }");
    expect((await byPolicy(id)).map(({ benefits }) => benefits)).toEqual(
      cases.map(([, , counts]) => (counts ? "1000.000000" : "0.000000")),
    );
    expect(notices).toEqual([
      { code: "POLICIES_NOT_IN_FORCE", message: expect.stringContaining("3 rows") },
      { code: "EVENTS_AFTER_DATE", message: expect.stringContaining("policy 6") },
    ]);
  });

  test("a paid-up policy pays no more premiums, and keeps its reduced sum", async () => {
    await book("paid-up", [{ ...ROW, status: "Paid-up", instalment: 90 }], ENDOWMENT);
    const { presentValues } = await value("paid-up", "free", VALUES);
    expect(presentValues.premiums).toBe("0");
    expect(presentValues.benefits).toHaveDigits(13, 1000);
  });

  test("a word that is not known is asked about, and can be mapped", async () => {
    const [file, product] = [small("book-status-lapsed.csv"), { key: "example-term" }];
    expect(await bookError("claimed", file, { product })).toMatchObject({
      code: "AMBIGUOUS",
      field: "values",
      message: expect.stringContaining('"Claimed"'),
    });
    await book("claimed", file, { product, values: [{ column: "policy_status", from: "CLAIMED", to: "died" }] });
    await book("first", file.split("\n").slice(0, 2).join("\n"), { product });
    const [all, first] = [await value("claimed", "be", VALUES), await value("first", "be", VALUES)];
    expect(all.presentValues).toEqual(first.presentValues);
    expect(all.presentValues.benefits).toBeWithin(5, "5893.13");
    const values = [{ column: "state", from: "a", to: "b" }];
    expect((await bookError("claimed", file, { product, values })).message).toContain('no column "state"');
  });

  test.each([{ Bestand: "Lapsed" }, { status_code: "L" }, { "Date of death": "2025-01-01" }])(
    "a column that would be passed over is asked about: %j",
    async (more) => {
      const rows = [{ ...ROW, ...more }];
      expect(await bookError("unread", rows, ENDOWMENT)).toMatchObject({ code: "AMBIGUOUS", field: "columns" });
      const columns = [{ name: "remark", header: Object.keys(more)[0] }];
      expect((await book("unread", rows, { ...ENDOWMENT, columns })).policies).toBe(1);
    },
  );

  test("an exit that contradicts the row is refused", async () => {
    const rows = [
      { ...ROW, status: "IN_FORCE", exitDate: "2021-01-01" },
      { ...ROW, status: "DIED", exitDate: "2019-01-01" },
    ];
    expect((await bookError("odd", rows, ENDOWMENT)).problems.map(({ message }) => message)).toEqual([
      expect.stringContaining("exitDate has passed"),
      expect.stringContaining("before its startDate"),
    ]);
  });
});

describe("currencies", () => {
  const ROW = { age: 60, term: 1, amount: 1000, startDate: "2026-06-30" };
  beforeAll(async () => {
    for (const currency of ["EUR", "JPY", undefined])
      await plan(currency?.toLowerCase() ?? "none", 60, [0.5, 1], { currency });
  });

  test("are never added, whether the products or the rows name them", async () => {
    await book(
      "mixed",
      ["eur", "jpy"].map((product) => ({ ...ROW, product })),
    );
    await book(
      "named",
      ["EUR", "jpy"].map((currency) => ({ ...ROW, product: "none", currency })),
    );
    for (const key of ["mixed", "named"])
      expect((await startError(key, "free")).message).toMatch(/EUR .* and JPY .*cannot be added/);
    expect((await bookError("wrong", [{ ...ROW, product: "eur", currency: "USD" }])).message).toContain(
      "its product is in EUR",
    );
  });

  test("every result names its own", async () => {
    await book("yen", [{ ...ROW, product: "jpy" }]);
    const { id, currency } = await value("yen", "free", "currency");
    const answers = "{age: 60, term: 1, amount: 1000}";
    const { profitTest } = await api.data(
      `{ profitTest(input: {product: {key: "jpy"}, answers: ${answers}, assumptions: {key: "free"}, riskDiscountRate: 0}) { currency } }`,
    );
    expect([currency, (await byPolicy(id))[0].currency, profitTest.currency]).toEqual(["JPY", "JPY", "JPY"]);
  });
});

describe("instalments", () => {
  const TERM = { product: { key: "example-term" } };
  const ANSWERS = { sex: "MALE", age: 40, term: 20, amount: 200_000, startDate: "2026-03-01" };

  test("one with no frequency is asked about where the plan offers a choice", async () => {
    const rows = [{ ...ANSWERS, instalment: 70 }];
    expect(await bookError("how-often", rows, TERM)).toMatchObject({ code: "AMBIGUOUS", field: "constants" });
    const monthly = await book("given", [{ ...rows[0], frequency: 12 }], TERM);
    for (const file of [rows, [{ ...rows[0], frequency: "" }]])
      expect((await book("how-often", file, { ...TERM, constants: { Frequency: "monthly" } })).hash).toBe(monthly.hash);
    const { sex: _sex, ...yearlyOnly } = rows[0];
    expect((await book("no-choice", [yearlyOnly], ENDOWMENT)).policies).toBe(1);
  });

  test("a recorded sale pays what it was sold at, unless the row is another policy", async () => {
    const rated = await quoted(
      "example-term",
      { ...ANSWERS, frequency: 12, flatExtra: "0.0001" },
      "receipt headline { amount }",
    );
    const changes = { same: {}, larger: { amount: 300_000 }, yearly: { frequency: 1 } };
    for (const reference of Object.keys(changes))
      await selling(api).record(rated.receipt, { reference, onTariffOnly: false });
    await book(
      "as-sold",
      Object.entries(changes).map(([id, change]) => ({ id, ...ANSWERS, frequency: "", ...change })),
      TERM,
    );
    const priced = async (change) =>
      (await quoted("example-term", { ...ANSWERS, ...change }, "headline { amount }")).headline.amount;
    expect(
      (await byPolicy((await value("as-sold", "be", "hash")).id)).map(({ instalment }) => Number(instalment)),
    ).toEqual([rated.headline.amount, await priced(changes.larger), await priced(changes.yearly)].map(Number));
  });

  test("a rated sale has its rating with its surcharge, and a row that differs from its sale gets a notice", async () => {
    const rated = { ...ANSWERS, frequency: 12, mortalityFactor: "1.5" };
    const { receipt, headline } = await quoted("example-term", rated, "receipt headline { amount }");
    await selling(api).record(receipt, { reference: "rated", onTariffOnly: false });
    const valued = async (row) => {
      const { notices } = await book("rated", [row], TERM);
      return { notices: codesOf(notices), values: (await value("rated", "be", VALUES)).presentValues };
    };
    const inFull = await valued({ id: "unrecorded", ...rated, instalment: headline.amount });
    expect(await valued({ id: "rated", ...ANSWERS })).toEqual(inFull);
    for (const change of [{ amount: 200_001 }, { mortalityFactor: "" }])
      expect((await valued({ id: "rated", ...ANSWERS, ...change })).notices).toEqual(["DIFFERS_FROM_RECORDED_SALE"]);
  });

  test("those far from the plan's price get a notice, and the download shows what each row pays", async () => {
    const price = (await quoted("example-term", { ...ANSWERS, frequency: 12 }, "headline { amount }")).headline.amount;
    const rows = ["", price, (12 * price).toFixed(2)].map((instalment) => ({
      ...ANSWERS,
      frequency: 12,
      instalment,
      note: "-12.5",
    }));
    expect(codesOf((await book("far", rows, TERM)).notices)).toContain("INSTALMENT_FAR_FROM_PRICE");
    const { id, notices } = await value("far", "be", "notices { code message }");
    expect(notices).toEqual([
      { code: "INSTALMENT_FAR_FROM_PRICE", message: expect.stringContaining("one row, policy 3") },
    ]);
    expect((await byPolicy(id)).map(({ instalment, note }) => [Number(instalment), note])).toEqual(
      [price, price, rows[2].instalment].map((each) => [Number(each), "-12.5"]),
    );
  });
});

describe("a row's product version", () => {
  const ROW = { age: 60, term: 30, amount: 1000 };
  const TARIFF = { product: { key: "tariff" } };
  const versionsOf = async (rows, more?) => {
    await book("versions", rows, TARIFF);
    const { id, notices, versions } = await value(
      "versions",
      "free",
      "notices { code } versions { __typename version }",
      more,
    );
    const used = versions.filter(({ __typename }) => __typename === "Product").map(({ version }) => version);
    return { rows: await byPolicy(id), notices: codesOf(notices), used };
  };
  const numbers = ({ rows }) => rows.map(({ productVersion }) => Number(productVersion));

  beforeAll(async () => {
    await api.mutate("tablePublish", { key: "tariff", minAge: 50, qx: [...Array(60).fill("0.01"), "1"] });
    const tables = [{ role: "mortality", table: { key: "tariff" } }];
    const terms = { minTerm: 1, maxAge: 65, minAmount: 500, covers: SAVINGS };
    for (const [effectiveFrom, interest] of [
      ["2015-01-01", "0.04"],
      ["2020-01-01", "0.02"],
      ["2026-01-01", "0.01"],
    ])
      await api.mutate("productPublish", { key: "tariff", effectiveFrom, tables, planTerms: { ...terms, interest } });
  });

  test("is that of its first day, and the first version for a policy older than all", async () => {
    const starts = ["2012-05-01", "2019-12-31", "2020-01-01", "2026-07-01"];
    const run = await versionsOf(starts.map((startDate) => ({ ...ROW, startDate })));
    expect([numbers(run), run.notices]).toEqual([[1, 1, 2, 3], ["BEFORE_PRODUCT_VERSION"]]);
    const { quote } = await api.data(
      `{ quote(product: {key: "tariff", version: 1}, answers: {age: 60, term: 30, amount: 1000}) { headline { amount } } }`,
    );
    expect(Number(run.rows[0].instalment)).toBe(Number(quote.headline.amount));
  });

  test("follows from monthsInForce and the valuation date", async () => {
    const rows = [6, 24].map((monthsInForce) => ({ ...ROW, monthsInForce }));
    const [now, earlier] = [await versionsOf(rows), await versionsOf(rows, { date: "2020-12-31" })];
    expect([numbers(now), now.used]).toEqual([
      [3, 2],
      [2, 3],
    ]);
    expect([numbers(earlier), earlier.used]).toEqual([
      [2, 1],
      [1, 2],
    ]);
  });

  test("is the row's own, or else that of the sale that was recorded under its id", async () => {
    const { quote } = await api.data(
      `{ quote(product: {key: "tariff", version: 2}, answers: {age: 60, term: 30, amount: 1000}) { receipt } }`,
    );
    for (const reference of ["1", "sold", "own"])
      await selling(api).record(quote.receipt, { reference, onTariffOnly: false });
    const row = { ...ROW, startDate: "2026-07-01" };
    const named = [
      ["sold", ""],
      ["own", 1],
      ["other", ""],
    ].map(([id, productVersion]) => ({ id, productVersion, ...row }));
    expect(numbers(await versionsOf(named))).toEqual([2, 1, 3]);
    // A row's number is no reference.
    expect(numbers(await versionsOf([row]))).toEqual([3]);
  });

  test("limits of sale give a notice, and the row is valued", async () => {
    const run = await versionsOf(
      [{ age: 70 }, { amount: 100 }].map((more) => ({ ...ROW, ...more, startDate: "2026-07-01" })),
    );
    expect([run.rows.map(({ benefits }) => Number(benefits)), run.notices]).toEqual([
      [1000, 100],
      ["OUTSIDE_SALES_LIMITS"],
    ]);
  });
});

test("once premiums have stopped, a policy with a surrender value lapses at paidUpLapse, or else at lapse", async () => {
  const terms = { interest: "0.25", surrenderCharges: ["0.1"] };
  await plan("single", 60, [0, 0, 0, 1], { ...terms, covers: SAVINGS });
  await plan("risk", 60, [0.5, 0.5, 0.5, 1], terms);
  const row = { age: 60, term: 2, amount: 1000, premiumTerm: 0, monthsInForce: 0 };
  await book(
    "singles",
    ["single", "risk"].map((product) => ({ ...row, product })),
  );
  const [lapse, paidUpLapse] = [await table("paying", "LAPSE", [0.5]), await table("stopped", "LAPSE", [0.2])];
  for (const [tables, w] of [
    [{ lapse }, 0.5],
    [{ lapse, paidUpLapse }, 0.2],
    [{ paidUpLapse }, 0.2],
  ]) {
    await api.mutate("assumptionSetPublish", {
      key: "leaving",
      interest: 0,
      step: "YEARLY",
      claimsAt: "END",
      ...tables,
    });
    const [saving, risk] = await byPolicy((await value("singles", "leaving", "hash")).id);
    // After a year the reserve is 1000 / 1.25, of which a tenth is kept.
    expect([Number(saving.benefits), Number(risk.benefits)]).toEqual([w * 720 + (1 - w) * 1000, 750]);
  }
});

test("a profit test says when it holds no reserves", async () => {
  const asked = {
    product: { key: "endw-net" },
    answers: { age: 40, term: 20, amount: 100_000 },
    assumptions: { key: "yearly" },
    riskDiscountRate: "0.1",
  };
  const [bare, reserved] = [
    await api.query("profitTest", asked, "notices { code }"),
    await api.query("profitTest", { ...asked, reserves: {} }, "margin notices { code }"),
  ];
  expect([codesOf(bare.notices), reserved.notices]).toEqual([["NO_RESERVES"], []]);
  expect(reserved.margin).toBeWithin(1e-5, 0);
});
