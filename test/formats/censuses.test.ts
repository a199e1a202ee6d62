import { expect, test } from "vitest";
import { withAnswer, withSuggestions } from "../../src/base/file-questions.js";
import { experienceStudy, totalsOf } from "../../src/construction/experience.js";
import { cellsByAge, Decimal, lifeTable, parseInput, tableContent } from "../../src/core.js";
import { experienceFileOptions } from "../../src/formats/experience/options.js";
import { readExperience } from "../../src/formats/experience/read-experience.js";
import { csv, refusalOf, text } from "../support/data.js";

const small = (name: string): string => text(`test/fixtures/small-files/${name}.csv`);
const read = (file: string, options = {}, ageBands = true) =>
  readExperience(Buffer.from(file), { ...parseInput(experienceFileOptions, options), ageBands });
const questionsOf = async (file: string, options = {}) =>
  (await read(file, options).catch((error) => error)).details.questions;
const totals = async (file: string, options) => {
  const { deaths, exposure } = totalsOf((await read(file, options)).rows);
  return [deaths.toNumber(), Number(exposure.toFixed(10))];
};
const PERIOD = { from: "2018-01-01", to: "2020-12-31" };

const Q = new Map(csv("seeds/tables/sult.csv").map(({ age, qx }) => [Number(age), Number(qx)]));
const SULT = lifeTable(
  tableContent(
    "MORTALITY",
    "RATE",
    cellsByAge(
      20,
      [...Q.values()].map((q) => new Decimal(q)),
    ),
    "qx",
  ),
);
const study = (rows, more = {}) =>
  experienceStudy(rows, { groupBy: "AGE", confidence: new Decimal("0.95"), ...more }, SULT);

test("an issue age beside a duration gives the attained age", async () => {
  const groups = study((await read(small("experience-issue-age"))).rows);
  expect(groups.map(({ label }) => label)).toEqual(["50", "60", "70"]);
  expect(groups.reduce((total, { expectedDeaths }) => total + Number(expectedDeaths), 0)).toBeCloseTo(9.1664, 4);
});

test.each([
  ["IssueAge,Duration,Deaths,Exposure\n50,0,1,10\n50,10,1,10", "50/1 60/11"],
  ["age at entry,policy month,deaths,exposure\n50,12,1,10\n50,13,1,10", "50/1 51/2"],
  ["Issue_Age,Attained_Age,Duration,Death_Count,Exposure\n50,61,12,1,10", "61/12"],
])("the cells %j are at the ages and policy years %s", async (file, places) => {
  expect((await read(file)).rows.map(({ age, duration }) => `${age}/${duration}`).join(" ")).toBe(places);
});

test("an issue age with no duration is asked about", async () => {
  expect(await questionsOf("issue age,deaths,exposure\n50,1,10")).toMatchObject([{ subject: "duration" }]);
});

test("bands of ages are groups of a study, and no ground for a table", async () => {
  const { rows } = await read(small("experience-age-bands"));
  const groups = study(rows, { expectedBy: "PASEM" });
  expect(groups.map(({ label, deaths, exposure }) => `${label}: ${deaths}/${exposure}`)).toEqual([
    "60-64: 40/5000",
    "65-69: 55/4200",
    "70-74: 70/3100",
  ]);
  expect(Number(groups[0].expectedDeaths)).toBeCloseTo(
    [60, 61, 62, 63, 64].reduce((total, age) => total + 1000 * Q.get(age), 0),
    9,
  );
  expect(refusalOf(() => study(rows, { toAge: 66 })).message).toContain("65-69");
  await expect(read(small("experience-age-bands"), {}, false)).rejects.toThrow(/not a single age/);

  const open = (await read("Age band,deaths,exposure\n60-65,1,10\n65-70,1,10\n70+,1,10")).rows;
  expect(refusalOf(() => study(open)).message).toContain("70+ has no last age");
  expect(study(open, { toAge: 69 }).map(({ label }) => label)).toEqual(["60-64", "65-69"]);
});

// Counted by hand: 36 + 15 + 6 months, and 15 + 36.
test.each([
  ["an issue age", small("census-issue-age"), {}, [1, 4.75]],
  ["a date of death alone", small("census-death-date-only"), {}, [1, 4.25]],
  [
    "that date named as the exit",
    small("census-death-date-only"),
    { columns: [{ field: "exit", column: "death_date" }] },
    [1, 4.25],
  ],
  [
    "a death after the exit",
    "dob,issue date,exit date,date of death\n1950-01-01,2010-01-01,2018-07-01,2019-03-10",
    { deathsWithinDays: 0 },
    [0, 0.5],
  ],
  ["a far date for no exit", "dob,issue date,exit date,status\n1950-01-01,2010-01-01,9999-12-31,Paid up", {}, [0, 3]],
])("a census with %s is read", async (_, file, options, expected) => {
  expect(await totals(file, { ...PERIOD, ...options })).toEqual(expected);
});

test("a life with an issue age grows older at each anniversary", async () => {
  const { rows } = await read(small("census-issue-age"), PERIOD);
  expect(rows.filter(({ deaths }) => !deaths.isZero())).toMatchObject([{ age: 64, duration: 3, year: 2019 }]);
});

test("a census is asked all its questions at once, as a book is", async () => {
  const file =
    "status,issue_date,age,gender,lapse_date,surrender_date\nClaimed,2016-07-01,62,F,2019-03-10,\nL,2017-01-01,48,M,2019-01-15,2018-06-20";
  const questions = await questionsOf(file);
  expect(questions.map(({ subject }) => subject)).toEqual([
    "exit",
    "issueAge",
    "population",
    "status=claimed",
    "status=l",
    "period",
  ]);
  const pooled = withAnswer(withSuggestions(PERIOD, questions), questions[2].suggested.options);
  expect(await totals(file, pooled)).toEqual([1, 1.75]);
});

test("exits with no cause are not taken for deaths, and flags of death are suggested", async () => {
  const head = "dob,issue date,exit date";
  expect(await questionsOf(`${head}\n1950-01-01,2010-01-01,2018-06-15`, PERIOD)).toMatchObject([
    { subject: "cause", isExample: true },
  ]);
  const flagged = `${head},died\n1950-01-01,2010-01-01,2018-06-15,1\n1950-01-01,2010-01-01,2018-06-15,0\n1950-01-01,2010-01-01,,0`;
  expect(await totals(flagged, withSuggestions(PERIOD, await questionsOf(flagged, PERIOD)))).toEqual([1, 4]);
});

const STUDY = { from: "2020-01-01", to: "2023-12-31" };
const census = (columns: string, ...rows: string[]): string =>
  [`Issue Age,Issue Date,Date of Death,${columns}`, ...rows.map((row) => `50,2012-01-01,${row}`)].join("\n");
const noticesOf = async (file: string, options = {}) =>
  (await read(file, { ...STUDY, ...options })).notices.map(({ code }) => code);

test.each(["Off Date", "Date Left", "Cease Date", "Paid To Date", "Status Date"])(
  "the unread column %s is asked about, and suggested as the exit",
  async (column) => {
    const file = census(column, ",2021-01-01", ",");
    expect(await totals(file, withSuggestions(STUDY, await questionsOf(file, STUDY)))).toEqual([0, 1 + 4]);
  },
);

test("a date that ends nothing is left unread, and other columns get a notice", async () => {
  const file = census("Extract date,Branch", ",2021-01-01,North");
  const answered = withSuggestions(STUDY, await questionsOf(file, STUDY));
  expect(await totals(file, answered)).toEqual([0, 4]);
  expect((await read(file, answered)).notices[0].message).toMatch(/not read: "Branch"\./);
});

test.each([
  ["Maturity Date", [",2022-01-01"], [0, 2]],
  ["Maturity Date", [",1-Jan-22", ",44562", ",1-Jan-45"], [0, 2 + 2 + 4]],
  ["Term", [",10", ",WL"], [0, 2 + 4]],
  ["Term (months)", [",114"], [0, 1.5]],
  ["Term", ["2020-06-15,10", "2022-01-15,10"], [1, 0.5 + 2]],
  ["Policy Count", [",3", "2020-06-15,2"], [2, 3 * 4 + 2 * 0.5]],
  ["Termination Date", ["2022-06-20,2022-06-19", "2020-06-27,2020-05-31"], [2, 2.5 + 0.5]],
  ["Termination Date", ["2023-06-20,2021-01-01"], [0, 1]],
  ["Termination Date,Status", ["2021-01-10,2021-01-01,Lapsed"], [0, 1]],
])("a census with %s and the rows %j has the deaths and exposure %j", async (columns, rows, expected) => {
  expect(await totals(census(columns, ...rows), STUDY)).toEqual(expected);
});

test("a death after the exit is counted in a notice, or asked about", async () => {
  expect(await noticesOf(census("Exit Date", "2023-06-20,2021-01-01"))).toContain("DEATHS_AFTER_EXIT_LEFT_OUT");
  const file = census("Exit Date", "2020-06-20,2020-01-01", "2020-12-20,2020-01-01");
  expect(await totals(file, withSuggestions(STUDY, await questionsOf(file, STUDY)))).toEqual([2, 0.5 + 1]);
  expect(await questionsOf(census("Term,Exit Date", ",10,2023-01-01"), STUDY)).toMatchObject([{ subject: "maturity" }]);
});

test("causes of death are suggested as deaths", async () => {
  const rows = ["Accidental Death", "Suicide", "DTH"].map((cause) => `50,2012-01-01,2020-12-15,${cause}`);
  const file = ["Issue Age,Issue Date,Exit Date,Exit Reason", ...rows].join("\n");
  expect(await totals(file, withSuggestions(STUDY, await questionsOf(file, STUDY)))).toEqual([3, 3]);
});

test("exposure is read in its header's unit, and paired with deaths of its kind", async () => {
  expect(await totals("Age,Exposure (months),Deaths\n40,12000,2", {})).toEqual([2, 1000]);
  expect(await totals("Age,Exposure (000s),Deaths\n40,1.5,2", {})).toEqual([2, 1500]);
  const file = "Age,Amount Exposed,Policies Exposed,Death Claim Amount,Number of Deaths\n40,9000000,1000,18000,2";
  expect(await totals(file, withSuggestions({}, await questionsOf(file)))).toEqual([2, 1000]);
  expect(await questionsOf("Age,Amount Exposed,Deaths\n40,9000000,2")).toMatchObject([{ subject: "exposure" }]);
});

test("bands of durations are refused by name", async () => {
  await expect(read("Issue Age,Duration,Exposure,Deaths\n40-44,2-5,4000,12")).rejects.toThrow(/"2-5" is a band/);
});
