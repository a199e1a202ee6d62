import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { withSuggestions } from "../../src/base/file-questions.js";
import { ADMIN_KEY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { text } from "../support/data.js";
import { useServer } from "../support/server.js";
import { csvOf, valuing } from "../support/valuation.js";

const api = useServer();
const { book, bookError, value } = valuing(api);
const small = (name: string): string => text(`test/fixtures/small-files/book-${name}.csv`);
const on = (key: string) => ({ product: { key } });
const TERM = on("example-term");
const ROW = { id: 1, sex: "MALE", age: 40, term: 20, amount: 100_000, startDate: "2020-06-30" };
const without = (...names: string[]) =>
  Object.fromEntries(Object.entries(ROW).filter(([name]) => !names.includes(name)));

const READING =
  "version reading { columns { header name read sample } totals { product rows endedRows pricedRows policies amount instalments yearlyPremiums } }";
const IMPORT = `mutation ($input: PortfolioImportInput!) { portfolioImport(input: $input) { ${READING} } }`;
async function dryRun(file, options) {
  const base64 = Buffer.from(Array.isArray(file) ? csvOf(file) : file).toString("base64");
  const input = { key: "dry", reason: "A test", fileName: "book", base64, dryRun: true, ...options };
  return (await api.data(IMPORT, { input })).portfolioImport;
}
const cellsOf = async (file, options) =>
  Object.fromEntries((await dryRun(file, options)).reading.columns.map(({ name, sample }) => [name, sample.join()]));

beforeAll(async () => {
  await api.mutate("assumptionSetPublish", { key: "best", interest: "0.03" });
  const plan = (key: string, name: string, choices: string[], terms: object) =>
    api.data("mutation ($input: ProductPublishInput!) { productPublish(input: $input) { key } }", {
      input: {
        key,
        reason: "A test",
        effectiveFrom: "1990-01-01",
        tables: choices.map((role) => ({ role, table: { key: "sult" } })),
        planTerms: {
          interest: "0.02",
          factors: [{ name, choices }],
          covers: [{ key: "death", pays: "DEATH" }],
          ...terms,
        },
      },
    });
  await plan("for-life", "sex", ["MALE", "FEMALE"], {});
  await plan("ten-years", "gender", ["M", "F"], { minTerm: 10, maxTerm: 10 });
  await plan("by-habit", "smoker", ["SMOKER", "NON_SMOKER"], {
    minTerm: 1,
    frequencies: [1, 2, 4, 12].map((frequency) => ({ frequency })),
  });
});

test.each([
  ["gender", small("gender"), TERM, { sex: "MALE" }],
  ["years in force", small("years-in-force"), TERM, { monthsInForce: "60" }],
  ["a term of 99", small("whole-life-term-99"), on("for-life"), { term: "," }],
  ["terms of 9999", [{ ...ROW, term: 9999, ppt: 9999 }], on("for-life"), { term: "", premiumTerm: "" }],
  ["premiums up to age 100", [{ ...ROW, term: 9999, ppt: 60 }], on("for-life"), { term: "", premiumTerm: "60" }],
  ["no term", small("fixed-term"), on("ten-years"), { term: "10", gender: "M" }],
  ["a date of maturity", [{ ...without("term"), "Maturity date": "2040-06-29" }], TERM, { term: "20" }],
  ["a term in months", [{ ...without("term"), term_months: 180 }], TERM, { term: "15" }],
  ["a product in another case", [{ ...ROW, Product: "Example Term" }], {}, { product: "example-term" }],
  ["a single premium", [{ ...ROW, frequency: "Single" }], TERM, { frequency: "", premiumTerm: "0" }],
  ["East Asian dates", [{ ...ROW, startDate: "2020年6月30日" }], TERM, { startDate: "2020-06-30" }],
  [
    "the usual words",
    [
      ["Non-Smoker", "Semiannual"],
      ["s", "M"],
      ["N", "quarterly"],
    ].map(([smoking, mode], id) => ({ ...ROW, id, smoker_status: smoking, PremFreq: mode })),
    on("by-habit"),
    { smoker: "NON_SMOKER,SMOKER,NON_SMOKER", frequency: "2,12,4" },
  ],
  [
    "rows that are not wanted",
    [ROW, { ...ROW, id: 2, amount: 0 }],
    { ...TERM, filter: [{ column: "id", value: "1" }] },
    { id: "1" },
  ],
])("a book with %s is read as it stands", async (_, file, options, cells) => {
  expect(await cellsOf(file, options)).toMatchObject(cells);
});

test.each([
  ["only the year of issue", small("issue-year"), TERM, { startDate: "2018-07-01,2021-07-01" }],
  [
    "a reference and a column of dates",
    [{ ...without("id", "startDate"), "Contract Ref": "K7", "Start Dt": "2020-06-30" }],
    TERM,
    { id: "K7" },
  ],
  [
    "a duration before its dates",
    [{ ...without("startDate"), "Dur Yrs": 5, "Start Dt": "2020-06-30" }],
    TERM,
    { startDate: "2020-06-30", "Dur Yrs": "5" },
  ],
  ["names for products", small("product-names"), {}, { product: "example-term,example-endowment" }],
  ["a year's premium", [{ ...ROW, frequency: 12, "Annual premium": 600 }], TERM, { instalment: "50" }],
  ["a month's premium, paid yearly", [{ ...ROW, frequency: 1, monthly_prem: 50 }], TERM, { instalment: "600" }],
  [
    "flags for a status",
    [
      { ...ROW, is_active: "Y" },
      { ...ROW, id: 2, is_active: "N" },
    ],
    TERM,
    { status: "IN_FORCE,LAPSED" },
  ],
  ["an age today beside the issue age", [{ ...ROW, age: 46, "Issue age": 40 }], TERM, { age: "40" }],
  [
    "an age today beside the date of birth",
    [{ ...ROW, age: 46, DOB: "1980-01-15" }],
    TERM,
    { birthDate: "1980-01-15", "file.age": "46" },
  ],
  [
    "a date beside a duration",
    [{ ...ROW, monthsInForce: 3 }],
    TERM,
    { startDate: "2020-06-30", "file.monthsInForce": "3" },
  ],
  [
    "H and M for the sexes",
    [
      { ...ROW, sex: "H" },
      { ...ROW, id: 2, sex: "M" },
    ],
    TERM,
    { sex: "MALE,FEMALE" },
  ],
  [
    "German headers",
    "Tarif;Geschlecht;Eintrittsalter;Laufzeit;Versicherungssumme;Beginn;Zahlweise;Beitrag;Anzahl\nexample-term;W;40;20;100.000,00;25.03.2020;monatlich;12,50;2",
    {},
    {
      sex: "FEMALE",
      age: "40",
      term: "20",
      amount: "100000",
      startDate: "2020-03-25",
      frequency: "12",
      instalment: "12.5",
      count: "2",
    },
  ],
])("a book with %s takes one round of questions", async (_, file, options, cells) => {
  const { code, questions } = await bookError("asked", file, options);
  expect([code, questions.filter(({ isExample }) => isExample)]).toEqual(["AMBIGUOUS", []]);
  expect(await cellsOf(file, withSuggestions(options, questions))).toMatchObject(cells);
});

test.each(["premium_mth", "AnnPrem", "pols_if_init", "no_of_lives", "pol_status", "lapse_date", "DateOfDeath"])(
  "an unread column %s is asked about, and can be kept",
  async (header) => {
    const rows = [{ ...ROW, frequency: 12, [header]: /date/i.test(header) ? "2025-01-31" : 2 }];
    expect((await bookError("asked", rows, TERM)).message).toContain(`"${header}" may be meant as`);
    const { reading } = await dryRun(rows, { ...TERM, columns: [{ name: header, header }] });
    expect(reading.columns).toContainEqual(expect.objectContaining({ name: header, read: false }));
  },
);

test("an answer that the file gives no reason for is only an example", async () => {
  const { questions } = await bookError("asked", [{ ...without("sex", "startDate"), duration: 5 }], TERM);
  expect(questions.map(({ subject, isExample }) => [subject, isExample])).toEqual([
    ["startDate", true],
    ["sex", true],
    ["age at entry or today", true],
  ]);
});

const asked = async (file) =>
  Object.fromEntries(
    (await bookError("asked", file, TERM)).questions.map(({ subject, isExample, suggested, others }) => [
      subject,
      { isExample, first: suggested.label, labels: [suggested, ...others].map(({ label }) => label) },
    ]),
  );

test.each([
  ["Dur Yrs", "term", "yearsInForce"],
  ["Duration", "term", "yearsInForce"],
  ["Duration years", "term", "yearsInForce"],
  ["duration_mth", "termMonths", "monthsInForce"],
])("%s in a file with no term is offered as the term and as the time in force", async (header, term, time) => {
  const row = { ...without("term", "startDate"), [header]: 24 };
  const both = {
    startDate: { isExample: true, labels: expect.arrayContaining([`Read "${header}" as ${time}`]) },
    term: { isExample: true, first: `Read "${header}" as ${term}` },
  };
  expect(await asked([row])).toMatchObject(both);
  expect(await asked([{ ...row, "Risk Comm Dt": "25/08/2022" }])).toMatchObject({
    ...both,
    startDate: { ...both.startDate, first: 'Read "Risk Comm Dt" as startDate' },
  });
});

test.each([
  ["no date", small("no-date")],
  ["two likely dates", [{ ...without("startDate"), "Effective on": "2020-06-30", "Issued on": "2020-05-14" }]],
])("the start of a book with %s is left to the user", async (_, file) => {
  expect((await asked(file)).startDate.isExample).toBe(true);
});

test("a reference alone raises no question, so a script's import goes on", async () => {
  await book("referenced", [{ ...without("id"), "Contract Ref": "K7" }], TERM);
  expect(await (await api.get("/export/portfolios/referenced.csv")).text()).toContain("K7");
});

test("a short term on a plan for life is still refused", async () => {
  expect((await bookError("asked", [ROW], on("for-life"))).problems).toMatchObject([{ row: 2 }]);
});

test("a mapped premium and count are those that are valued", async () => {
  const { questions } = await bookError("mapped", small("premium-mth"), TERM);
  const answered = await book("mapped", small("premium-mth"), withSuggestions(TERM, questions));
  expect(answered.hash).toBe((await book("plain", [{ ...ROW, frequency: 12, instalment: 15, count: 3 }], TERM)).hash);
  // Three times the 5,893.13 of one such policy.
  expect((await value("mapped", "best", "presentValues { benefits }")).presentValues.benefits).toBeWithin(
    15,
    "17679.39",
  );
});

test("a dry run totals each product, and stores nothing", async () => {
  const row = {
    ...ROW,
    product: "example-term",
    status: "",
    count: 2,
    frequency: 12,
    premiumTerm: "",
    instalment: 10.1,
  };
  const rows = [
    row,
    { ...row, id: 2, count: 1, frequency: 1, premiumTerm: 0, instalment: 900 },
    { ...row, id: 3, status: "Lapsed" },
    { ...row, id: 4, product: "example-endowment" },
  ];
  const before = await api.sql(
    "SELECT (SELECT count(*) FROM part) AS parts, (SELECT count(*) FROM audit_entry) AS entries",
  );
  expect(await dryRun(rows, {})).toMatchObject({
    version: 0,
    reading: {
      totals: [
        {
          product: "example-term",
          rows: 3,
          endedRows: 1,
          pricedRows: 0,
          policies: "3",
          amount: "300000",
          instalments: "920.2",
          yearlyPremiums: "242.4",
        },
        { product: "example-endowment", rows: 1, policies: "2" },
      ],
    },
  });
  expect(
    await api.sql("SELECT (SELECT count(*) FROM part) AS parts, (SELECT count(*) FROM audit_entry) AS entries"),
  ).toEqual(before);
});

test("the command asks about a word in any batch together with the rest, and its saved mapping answers them", async () => {
  const [file, mapping] = ["q4.csv", "ours.json"].map((name) => join(scratch(), name));
  const rows = Array.from({ length: 10_001 }, (_, id) => ({
    ...ROW,
    id,
    status: id < 10_000 ? "Active" : "Claimed",
    premium_mth: 15,
  }));
  writeFileSync(file, csvOf(rows));
  const run = (...flags: string[]) => graunt(["value", file, "--dry-run", "--url", api.url, ...flags], { ADMIN_KEY });
  const { stderr } = await run("--product", "example-term", "--save-mapping", mapping);
  expect(stderr).toContain("--column instalment=premium_mth --constant frequency=12 --value status:Claimed=DIED");
  expect(JSON.parse(readFileSync(mapping, "utf8"))).toMatchObject({ ...TERM, constants: { frequency: 12 } });
  expect((await run("--mapping", mapping)).stdout).toMatch(
    /example-term +10,001 +1 +0 +10,000 +1,000,000,000.00 +150,000.00 +1,800,000.00/,
  );
});

const questionsAbout = async (file, options = TERM) => (await bookError("asked", file, options)).questions;
const IN_FORCE = { ...without("age", "amount", "startDate"), "Sum assured": 100_000, "Years in force": 5.5 };

test.each([
  [
    {
      ...without("amount"),
      frequency: 1,
      "Policy Count": 10,
      "Total Sum Assured": 1_000_000,
      "Total Annual Premium": 3600,
    },
    { amount: "100000", instalment: "360", count: "10" },
  ],
  [{ ...ROW, "Extra Mortality %": 50 }, { mortalityFactor: "1.5" }],
  [{ ...ROW, "Extra Mortality %": 0 }, { mortalityFactor: "1" }],
  [{ ...ROW, "Mortality rating": "150%" }, { mortalityFactor: "1.5" }],
  [
    { ...without("amount"), "Sum Assured (000s)": 100.5, startDate: 43_905 },
    { amount: "100500", startDate: "2020-03-15" },
  ],
  [{ ...without("amount"), "Sum Assured (000s)": 100, startDate: "15-Mar-20" }, { startDate: "2020-03-15" }],
  [{ ...ROW, "Accident Benefit": 50_000 }, { "riders.accident": "50000" }],
  [
    { ...IN_FORCE, "Current Age": 45, term: undefined, "Outstanding Term": 14.5 },
    { age: "40", term: "20" },
  ],
])("with the suggested answers, %j is read as %j", async (given, cells) => {
  const file = [JSON.parse(JSON.stringify(given))];
  expect(await cellsOf(file, withSuggestions(TERM, await questionsAbout(file)))).toMatchObject(cells);
});

test("a bare age beside the years in force may be the age at entry or today", async () => {
  const file = [{ ...IN_FORCE, Age: 45 }];
  const [{ suggested, others, isExample }] = await questionsAbout(file);
  expect(isExample).toBe(true);
  expect((await cellsOf(file, { ...TERM, ...suggested.options })).age).toBe("45");
  expect((await cellsOf(file, { ...TERM, ...others[0].options })).age).toBe("40");
});

test("beside a start date, the age today is not suggested as the age at entry", async () => {
  expect(await questionsAbout([{ ...without("age"), "Current Age": 45 }])).toMatchObject([
    { isExample: true, message: expect.stringContaining("seems to be the age today") },
  ]);
});

test("a status that is a state goes into the column state", async () => {
  const plan = on("example-income-protection");
  const row = { ...ROW, amount: 12_000, stateSince: "2024-01-01" };
  const file = ["Disabled", "In claim", "Sick"].map((status, id) => ({ ...row, id, status }));
  const questions = await questionsAbout(file, plan);
  expect(questions[0].message).toContain("belongs in the column state");
  expect(await cellsOf(file, withSuggestions(plan, questions))).toMatchObject({ state: "sick,sick,sick" });
  expect(await questionsAbout([{ ...ROW, status: "Waiver" }])).toMatchObject([
    { isExample: true, message: expect.stringContaining("column state") },
  ]);
});
