import * as XLSX from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { readProductFile } from "../../src/publishing/product-file/read.js";
import { text } from "../support/data.js";
import { payloadOf } from "../support/receipts.js";
import { DEATH, MATURITY } from "../support/savings-plans.js";
import { useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";

const api = useServer();
const shop = storefront(api);

const PUBLISH = "mutation ($input: ProductPublishInput!) { productPublish(input: $input) { key hash } }";
const SULT = [{ role: "mortality", table: { key: "sult" } }];
const inputOf = (key, planTerms, more = {}) => ({
  input: { key, reason: "A test", effectiveFrom: "2020-01-01", tables: SULT, planTerms, ...more },
});
const faultsOf = async (...given) => (await api.error(PUBLISH, inputOf("bad", ...given))).problems;
const fieldsOf = (problems) => problems.map(({ field }) => field.replace("planTerms.", "")).sort();

const TABLE =
  "{ years { year premiumsPaid account bonus dividend deathBenefit surrenderValue } maturityBenefit lapsesInYear }";
const onPlan = (fields) => `... on PlanQuote { ${fields} }`;
const LINKED = { age: 40, term: 20, amount: 50_000, premium: 200, frequency: 12 };
const PAR = { interest: "0.02", minTerm: 1, dividend: { interest: "0.04" }, covers: [DEATH, MATURITY] };

const workbookOf = async (client, receipt, more = "") =>
  XLSX.read(await (await client.get(`/export/quote.xlsx?receipt=${receipt}${more}`)).arrayBuffer());

test("a frontend gets a low, a middle and a high illustration at once, and a receipt replays each", async () => {
  const fields = onPlan(
    `low: illustration(returns: ["0"]) ${TABLE} middle: illustration ${TABLE} high: illustration(returns: ["0.08"]) ${TABLE}`,
  );
  const { headline, receipt, low, middle, high } = await shop.quote("example-unit-linked", LINKED, undefined, fields);
  expect(headline).toMatchObject({ label: "Monthly instalment", amount: "200.00", currency: "EUR" });
  expect(low.years.at(-1)).toMatchObject({ year: 20, premiumsPaid: "48000", deathBenefit: "50000", bonus: null });
  const [least, usual, most] = [low, middle, high].map(({ maturityBenefit }) => Number(maturityBenefit));
  expect([least >= 0.8 * 48_000, least < 48_000, usual > 48_000, most > usual]).toEqual([true, true, true, true]);

  const { replay } = await api.data(`{ replay(receipt: "${receipt}") { matches quote { ${fields} } } }`);
  expect(replay).toEqual({ matches: true, quote: { low, middle, high } });
  expect(payloadOf(receipt).figures.illustratedValue).toBe(middle.years[19].surrenderValue);

  const { Sheets } = await workbookOf(api, receipt, "&returns=0.08");
  expect(Sheets.Illustration.C21.f).toContain("Account!");
  expect(Sheets.Illustration.C21.v).toHaveDigits(11, high.years[19].account);
  expect((await api.get(`/export/quote.xlsx?receipt=${receipt}&returns=8`)).status).toBe(400);
});

test("the premium is a question, and its answer may be a list by policy year", async () => {
  const asked = await shop.questions("example-unit-linked");
  expect(asked.find(({ name }) => name === "premium")).toMatchObject({ type: "MONEY", required: true, min: "0.01" });
  const exampleAt = async (frequency) => Number((await shop.examples("example-unit-linked", { frequency })).premium);
  expect([await exampleAt(1), await exampleAt(12)]).toEqual([2400, 200]);
  const answers = { ...LINKED, premium: [500, "0", 100] };
  const { input, receipt, illustration } = await shop.quote(
    "example-unit-linked",
    answers,
    undefined,
    onPlan(`illustration ${TABLE}`),
  );
  expect(input.premium).toEqual(["500", "0", "100"]);
  expect(illustration.years.slice(0, 4).map(({ premiumsPaid }) => premiumsPaid)).toEqual([
    "6000",
    "6000",
    "7200",
    "8400",
  ]);
  expect((await api.data(`{ replay(receipt: "${receipt}") { matches } }`)).replay.matches).toBe(true);

  const codesOf = async (more, budget?) =>
    (await shop.refusal("example-unit-linked", { ...LINKED, ...more }, budget)).problems.map(
      ({ field, code }) => `${field} ${code}`,
    );
  expect(await codesOf({ premium: undefined })).toEqual(["premium REQUIRED"]);
  expect(await codesOf({ premium: [0, -1] })).toEqual(["premium.0 BELOW_MINIMUM", "premium.1 BELOW_MINIMUM"]);
  expect(await codesOf({ premium: [100, null, 100] })).toEqual(["premium.1 REQUIRED"]);
  expect(await codesOf({ premium: undefined, "premium.0": 100, "premium.2": 100 })).toEqual(["premium.1 REQUIRED"]);
  expect(await codesOf({ "premium.0": 100 })).toEqual(["premium.0 ANSWERED_TWICE"]);
  expect(await codesOf({ premium: "100.0001" })).toEqual(["premium VALUE_NOT_ALLOWED"]);
  expect(await codesOf({ amount: undefined }, "100")).toContain("budget NOT_APPLICABLE");
  const { amounts } = await shop.tariff("example-unit-linked", LINKED, { question: "premium", values: [50, 75] });
  expect(amounts).toEqual([["50.00"], ["75.00"]]);
});

test("a with-profits plan has a tariff and a budget, and its illustration takes no returns", async () => {
  const answers = { age: 40, term: 20, amount: 100_000 };
  const { headline, illustration } = await shop.quote(
    "example-with-profits",
    answers,
    undefined,
    onPlan(`illustration ${TABLE}`),
  );
  // 1% of the amount a year, growing at 2%, and a quarter more at the end.
  expect(illustration.maturityBenefit).toHaveDigits(13, 100_000 + (1.25 * 1000 * (1.02 ** 20 - 1)) / 0.02);
  const { amounts } = await shop.tariff("example-with-profits", answers, { question: "age", values: [39, 40] });
  expect(amounts[1]).toEqual([headline.amount]);
  expect((await shop.quote("example-with-profits", { age: 40, term: 20 }, headline.amount)).amount).toBeWithin(
    1,
    100_000,
  );
  const query = `{ quote(product: {key: "example-with-profits"}, answers: {age: 40, term: 20, amount: 9000}) { ${onPlan('illustration(returns: ["0.1"]) { lapsesInYear }')} } }`;
  expect(await api.error(query)).toMatchObject({ field: "returns" });
});

test("the use of dividends is a question, which offers additions only where cover is left to buy", async () => {
  await api.data(PUBLISH, inputOf("par", PAR));
  await api.data(PUBLISH, inputOf("par-term", { ...PAR, covers: [DEATH] }));
  const uses = async (key) => (await storefront(api, "de").questions(key)).find(({ name }) => name === "dividendUse");
  expect(await uses("par")).toMatchObject({ label: "Überschussanteile", default: "CASH", choices: { length: 3 } });
  expect((await uses("par-term")).choices.map(({ value }) => value)).toEqual(["CASH", "ACCUMULATE"]);
  const refusal = await shop.refusal("par-term", { age: 40, term: 5, amount: 1000, dividendUse: "ADDITIONS" });
  expect(refusal.problems).toMatchObject([{ field: "dividendUse", code: "NOT_A_CHOICE" }]);
});

test("on a confidential basis a visitor gets a savings plan's illustration, and no reserve or formula", async () => {
  await api.mutate("tablePublish", { key: "secret", minAge: 40, qx: ["0.01", "0.02", "1"], audience: "STAFF" });
  const tables = [{ role: "mortality", table: { key: "secret" } }];
  await api.data(PUBLISH, inputOf("sealed", PAR, { tables }));
  await api.data(PUBLISH, inputOf("sealed-plain", { ...PAR, dividend: undefined }, { tables }));
  const [visitor, answers, fields] = [
    api.as(null),
    { age: 40, term: 2, amount: 1000 },
    onPlan(`illustration ${TABLE}`),
  ];
  const seen = await storefront(visitor).quote("sealed", answers, undefined, fields);
  expect(seen).toEqual(await shop.quote("sealed", answers, undefined, fields));
  const refusalOf = (key, wanted) =>
    visitor.error(`{ quote(product: {key: "${key}"}, answers: {age: 40, term: 2, amount: 1000}) { ${wanted} } }`);
  expect(await refusalOf("sealed", onPlan("schedule { year }"))).toMatchObject({ code: "FORBIDDEN" });
  expect(await refusalOf("sealed-plain", fields)).toMatchObject({ code: "FORBIDDEN" });

  const { SheetNames, Sheets } = await workbookOf(visitor, seen.receipt);
  expect([SheetNames.length, SheetNames.at(-1), Sheets.Illustration.C3.f]).toEqual([3, "Illustration", undefined]);
  expect(Sheets.Illustration.C3.v).toHaveDigits(12, seen.illustration.years[1].dividend);
});

test("in a product file one number stands for a list, and the exported file has the same terms", async () => {
  const read = (file) => ({ ...readProductFile(Buffer.from(file)).input, key: "copy", reason: "A test" });
  expect(read(text("seeds/plans/example-unit-linked.yaml")).planTerms.account.fee).toEqual(["36"]);
  const exported = await (await api.get("/export/products/example-with-profits.yaml")).text();
  expect(read(exported).planTerms).toMatchObject(read(text("seeds/plans/example-with-profits.yaml")).planTerms);
});

describe("a bad plan is refused with every fault", () => {
  test("of an account", async () => {
    const account = {
      frequency: 3,
      premiumCharge: ["0.1", "5"],
      fee: [],
      corridor: ["0.5"],
      linked: true,
      minimumCredit: "0",
      insurance: { interest: "4" },
    };
    const covers = [DEATH, { ...DEATH, key: "more", onTop: true }, { key: "income", pays: "ANNUITY", optional: true }];
    const terms = { minTerm: 1, account, covers, bonus: { onAmount: ["0.01"] }, premiumTax: "0.02", surrender: {} };
    const loadings = { acquisition: "0.01" };
    expect(fieldsOf(await faultsOf(terms, { ownLoadings: { single: loadings, instalment: loadings } }))).toEqual([
      ...["corridor.0", "fee", "frequency", "insurance.interest", "minimumCredit", "premiumCharge.1"].map(
        (name) => `account.${name}`,
      ),
      ...["bonus", "covers.1.onTop", "covers.2.optional", "covers.2.pays", "loadings", "premiumTax", "surrender"],
    ]);
  });

  test("an account with states, by name", async () => {
    const states = { states: [{ key: "sick" }], transitions: [{ from: "active", to: "sick", role: "inception" }] };
    const tables = [...SULT, { role: "inception", table: { key: "example-sickness" } }];
    const problems = await faultsOf({ minTerm: 1, maxTerm: 10, account: {}, covers: [DEATH], ...states }, { tables });
    expect(problems).toMatchObject([
      { field: "planTerms.states", message: expect.stringContaining("cannot go with account") },
    ]);
  });

  test("monthly premiums into a yearly account, and a table of insurance that ends too soon", async () => {
    expect(fieldsOf(await faultsOf({ account: {}, frequencies: [{ frequency: 12 }] }))).toEqual([
      "frequencies.0.frequency",
    ]);
    await api.mutate("tablePublish", { key: "short", minAge: 20, qx: ["0.001", "0.002"] });
    const tables = [...SULT, { role: "insurance", table: { key: "short" } }];
    const [{ message }] = await faultsOf({ minTerm: 5, account: { insurance: {} }, covers: [DEATH] }, { tables });
    expect(message).toContain('"insurance" has no rate at age 22');
  });

  test("of bonuses and dividends", async () => {
    const covers = [
      { ...DEATH, pattern: "DECREASING", onTop: true },
      { ...DEATH, key: "back", pattern: "PREMIUMS_PAID", rate: "0.02" },
    ];
    const terms = {
      ...PAR,
      dividend: { interest: "4", riskDiscounted: true },
      terminalBonus: { onBonus: ["0.3"] },
      covers,
    };
    expect(fieldsOf(await faultsOf(terms))).toEqual([
      ...["covers.0.onTop", "covers.0.pattern", "covers.1.pattern", "covers.1.rate"],
      ...["dividend.interest", "dividend.riskDiscounted", "terminalBonus", "terminalBonus.onBonus"],
    ]);
    expect(fieldsOf(await faultsOf({ ...PAR, bonus: { onBonus: ["2"] } }))).toEqual([
      "bonus",
      "bonus.onBonus.0",
      "dividend",
    ]);
  });
});
