import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { importOptions, parseInput, readTable, yearlyRate } from "../../src/core.js";
import { tableReport, writeXtbml } from "../../src/formats/table/write-table.js";
import { packagePath } from "../../src/package.js";
import { codesOf } from "../support/client.js";
import { refusalOf } from "../support/data.js";
import { read, refusal, valuesOf, xtbml, xtbmlTable } from "./files.js";

const small = (name: string) => readFileSync(packagePath(`test/fixtures/small-files/${name}`));
const only = (column: string, value: string) => [{ column, value }];
const shapeOf = ({ content: { kind, measure, durationUnit } }) =>
  [kind, measure, durationUnit].filter(Boolean).join(" ");
const ultimateOf = ({ content }) => ({ content: { cells: content.cells.filter(({ duration }) => duration === null) } });

const NORTHLAND = { column: "2015-2020", filter: only("area", "Northland") };

test.each([
  [
    "mxM-bands-unlabelled.txt",
    { ...NORTHLAND, measure: "FORCE" },
    "MORTALITY FORCE",
    "40=0.001688 65=0.015324 80=0.065308",
  ],
  ["lapse-by-duration-month.csv", { measure: "MONTHLY_RATE" }, "LAPSE MONTHLY_RATE MONTH", "1=0.0195 6=0.017"],
  ["lapse-by-policy-month.csv", { measure: "RATE" }, "LAPSE RATE MONTH", "1=0.0195 6=0.017"],
  ["lapse-r-row-names.csv", {}, "LAPSE RATE", "1=0.048 2=0.046 12=0.026"],
  ["lapse-duration-bands.csv", { filter: only("line", "A") }, "LAPSE RATE", "1=0.09 2=0.09 3=0.06 5=0.06 6=0.025"],
  ["incidence-read-as-mortality.csv", {}, "INCIDENCE RATE", "40=0.00393 65=0.02135"],
  ["header-over-two-columns.xlsx", { column: "Women" }, "MORTALITY RATE", "40=0.000845"],
  ["eurostat-layout.tsv", { column: "2022", filter: only("sex", "M") }, "MORTALITY RATE", "0=0.00042 40=0.00146 85=1"],
  ["eurostat-layout-sdmx.csv", { filter: only("sex", "M") }, "MORTALITY RATE", "40=0.00146 65=0.01259 80=0.05234"],
  [
    "note-about-improvement.csv",
    { column: "1950", filter: only("Variante", "Centrale") },
    "MORTALITY RATE",
    "40=0.00141 65=0.01208",
  ],
  ["open-bands-left-blank.csv", { column: "lx 2020" }, "MORTALITY SURVIVORS", "85=42484 90=24759"],
  ["open-bands-left-blank.csv", { column: "lx 1980" }, "MORTALITY SURVIVORS", "80=36645 85=25491"],
])("%s with %j is %s", (name, options, shape, values) => {
  const result = read(small(name), options);
  expect(shapeOf(result)).toBe(shape);
  expect(valuesOf(result).split(" ")).toEqual(expect.arrayContaining(values.split(" ")));
});

const byAge = (header: string) =>
  [header, ...Array.from({ length: 30 }, (_, index) => `${30 + index},${(0.002 * 1.07 ** index).toFixed(5)}`)].join(
    "\n",
  );

test.each([
  ["central rates by age band", small("mxM-bands-unlabelled.txt"), NORTHLAND, "measure"],
  [
    "central rates that end with 1",
    String(small("mxM-bands-unlabelled.txt")).replace("0.461206", "1"),
    NORTHLAND,
    "measure",
  ],
  ["lapses by month", small("lapse-by-duration-month.csv"), {}, "measure"],
  ["lapses by policy month", small("lapse-by-policy-month.csv"), {}, "measure"],
  ["monthly lapses by a duration with no unit", "duration,monthly lapse rate\n1,0.02\n2,0.01", {}, "durationUnit"],
  ["a select list with no ultimate rates", small("select-long-last-is-ultimate.csv"), {}, "lastDuration"],
  ["rates with no name that end with working life", byAge("age,rate"), {}, "kind"],
  ["a column qx under a title of critical illness", `Critical illness rates\n${byAge("age,qx")}`, {}, "kind"],
  ["rates by duration with no name", "policy year,rate\n1,0.1\n2,0.05", {}, "kind"],
])("%s are asked about", (_, file, options, field) => {
  expect(refusal(file, options)).toMatchObject({ code: "AMBIGUOUS", field });
});

test("a file's name raises a question, and R's row names are no ages", () => {
  const named = () =>
    readTable(Buffer.from(byAge("age,qx")), parseInput(importOptions, {}), undefined, "ci_rate_table.csv");
  expect(refusalOf(named).details.options).toEqual(["INCIDENCE", "MORTALITY"]);
  const file = '"","qx"\n"1",0.005\n"2",0.0004\n"3",0.0003';
  expect(refusal(file).field).toBe("firstAge");
  expect(valuesOf(read(file, { firstAge: 0 }))).toBe("0=0.005 1=0.0004 2=0.0003");
});

test("a blank first rate of lapse is a fault, and is not left out", () => {
  expect(refusal("duration,lapse\n1,\n2,0.05").message).toMatch(/duration 1: the value is blank/);
});

test("the last duration of a select list becomes the ultimate rates", () => {
  const result = read(small("select-long-last-is-ultimate.csv"), { lastDuration: "ULTIMATE", selectAges: "ATTAINED" });
  expect(valuesOf(ultimateOf(result)).split(" ")).toContain("40=0.001408");
});

test("select rates that fall with duration, as those of impaired lives do, have their ultimate rates at the attained ages", () => {
  const rate = (age, duration) => ((age + duration - 1) * [3, 2, 1][duration - 1]) / 10_000;
  const ages = [40, 41, 42, 43];
  const list = ages.flatMap((age) => [1, 2, 3].map((duration) => `${age},${duration},${rate(age, duration)}`));
  const grid = ages.map((age) => [age, ...[1, 2, 3].map((duration) => rate(age, duration))].join());
  for (const result of [
    read(["issue age,duration,qx", ...list].join("\n"), { lastDuration: "ULTIMATE" }),
    read(["Mortality of impaired lives", "issue age,1,2,ultimate", ...grid].join("\n")),
  ])
    expect(valuesOf(ultimateOf(result))).toBe("42=0.0042 43=0.0043 44=0.0044 45=0.0045");
});

test("the age at disablement is an age, and no rate of disablement", () => {
  const rows = [40, 41].flatMap((age) => [`${age},1,0.2`, `${age},2,0.1`]);
  const { content } = read(["age at disablement,month of claim,monthly recovery rate", ...rows].join("\n"));
  expect([content.kind, content.durationUnit, content.cells.length]).toEqual(["TRANSITION", "MONTH", 4]);
});

test("both sexes under a merged header are offered, and single years stand apart from whole tables", () => {
  expect(refusal(small("header-over-two-columns.xlsx")).details.candidates.map(({ column }) => column)).toEqual([
    "Men",
    "Women",
  ]);
  const { details } = refusal("age,2020,2021,2022\n60,0.011,0.010,0.009\n61,0.012,0.011,0.010");
  expect([details.candidates.map(({ column }) => column), details.singleYears.map(({ column }) => column)]).toEqual([
    ["B:D"],
    ["2020", "2021", "2022"],
  ]);
});

test.each([
  ["lapse,year_to,year_from\n0.1,2.0,1.0\n0.05,999.0,3.0", "LAPSE RATE", "1=0.1 2=0.1 3=0.05"],
  ["year,lapse\n1,0.1\n2,0.05", "LAPSE RATE", "1=0.1 2=0.05"],
  ["t,surrender_rate\n0,0.1\n1,0.05", "LAPSE RATE", "1=0.1 2=0.05"],
  ["Policy year,Lapse rate\n1,10%\n2-3,5%\n4+,2%", "LAPSE RATE", "1=0.1 2=0.05 3=0.05 4=0.02"],
  ["duration,lapse\n0-1,0.1\n1-3,0.05\n3-4,0.02", "LAPSE RATE", "1=0.1 2=0.05 3=0.05 4=0.02"],
  ["month,annual recovery rate\n1-2,0.9\n3+,0.4", "TRANSITION RATE MONTH", "1=0.9 2=0.9 3=0.4"],
  ["PolicyMonth,Monthly lapse rate\n300,0.02\n301,0.01", "LAPSE MONTHLY_RATE MONTH", "300=0.02 301=0.01"],
  [
    "Lapse rates\nIssue age,1,2+\n40-41,0.1,0.05\n42-43,0.08,0.04",
    "LAPSE RATE",
    "40/1=0.1 40/2=0.05 41/1=0.1 41/2=0.05 42/1=0.08 42/2=0.04 43/1=0.08 43/2=0.04",
  ],
  ["Recovery rates\nDuration,40,41\n1,0.5,0.4\n2,0.2,0.1", "TRANSITION RATE", "40/1=0.5 40/2=0.2 41/1=0.4 41/2=0.1"],
  ["age,retirement rate\n63,0.2\n64,0.3", "TRANSITION RATE", "63=0.2 64=0.3"],
  [
    "age_from,age_to,i_ci\n40,42,0.001\n43,45,0.002",
    "INCIDENCE RATE",
    "40=0.001 41=0.001 42=0.001 43=0.002 44=0.002 45=0.002",
  ],
])("%j is %s", (file, shape, values) => {
  const result = read(file);
  expect([shapeOf(result), valuesOf(result)]).toEqual([shape, values]);
});

describe("a claim-termination table in weeks, months and years", () => {
  const part = (unit: string, from: number, to: number, rate: string) =>
    xtbmlTable(
      [unit, "Age"],
      Object.fromEntries(Array.from({ length: to - from + 1 }, (_, index) => [from + index, { 40: rate, 41: rate }])),
      {
        description: `Made-up termination rates. Elimination Period: 30 days. ${unit}s ${from}-${to}`,
      },
    );
  const file = xtbml(
    "Claim Termination",
    part("Week", 5, 13, "0.1"),
    part("Month", 4, 24, "0.05"),
    part("Year", 3, 4, "0.2"),
  );

  test("keeps as many claims open as the file's own probabilities do", () => {
    const { content, notices } = read(file);
    const open = (months: number) =>
      Array.from({ length: months }, (_, month) =>
        yearlyRate(content, { entryAge: 40, attainedAge: 40, months: month }),
      ).reduce((share, rate) => share * (1 - Number(rate)) ** (1 / 12), 1);
    expect(shapeOf({ content })).toBe("TRANSITION RATE MONTH");
    expect(codesOf(notices)).toContain("STORED_BY_MONTH");
    expect(open(3)).toBeCloseTo(0.9 ** 9, 12);
    expect(open(24)).toBeCloseTo(0.9 ** 9 * 0.95 ** 21, 12);
    expect(open(60)).toBeCloseTo(0.9 ** 9 * 0.95 ** 21 * 0.8 ** 3, 12);
  });

  test("has rates of 0 only within an elimination period that it states", () => {
    const late = (description: string) =>
      read(xtbml("Claim Termination", xtbmlTable(["Month"], { 3: "0.1" }, { description })));
    expect(valuesOf(late("60 day elimination period"))).toBe("1=0 2=0 3=0.1");
    expect([valuesOf(late("")), codesOf(late("").notices).at(-1)]).toEqual(["3=0.1", "FIRST_DURATIONS_MISSING"]);
  });

  test.each([
    ["select by month", file, {}],
    ["monthly lapses", small("lapse-by-policy-month.csv"), { measure: "MONTHLY_RATE" }],
    ["yearly lapses by month", small("lapse-by-policy-month.csv"), { measure: "RATE" }],
    ["months and then ultimate rates", "age,month,annual recovery rate\n40,1,0.5\n40,2,0.4\n40,,0.1\n41,,0.1", {}],
  ])("%s comes back the same from its downloads", (_, given, options) => {
    const { content } = read(given, options);
    const { columns, rows, constants } = tableReport(content);
    const csv = [[...columns, "unit"], ...rows.map((row) => [...row, constants?.unit])].join("\n");
    expect(read(csv).content).toEqual(content);
    expect(read(writeXtbml(content, { title: "Ours", source: null, versions: "" })).content).toEqual(content);
  });
});
