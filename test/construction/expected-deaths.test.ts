import { beforeAll, describe, expect, test } from "vitest";
import { codesOf } from "../support/client.js";
import { Exact } from "../support/matchers.js";
import { useServer } from "../support/server.js";
import { PARTS, TABLES } from "../support/view-tables.js";

const api = useServer();
const rateOf = (part) => PARTS.find(([name]) => name === part)[3];
const study = (input, fields = "actualToExpected") =>
  api.query("experienceStudy", { groupBy: "AGE", ...input }, fields);
const file = (text, more = {}) => ({ fileName: "study.csv", base64: Buffer.from(text).toString("base64"), ...more });

beforeAll(async () => {
  for (const key of ["a", "select", "by-year"]) await api.mutate("tablePublish", { key, ...TABLES[key] });
});

/** 1,000 lives who die just as that rate says, half-way through the year. */
const asExpected = (place, q) => ({
  ...place,
  deaths: q.times(1000).toFixed(20),
  exposure: new Exact(1000).minus(q.times(500)).toFixed(20),
});

test("lives who die as the table says show 1 at age 95, and PASEM keeps the paper's 1.095", async () => {
  const input = { expected: { key: "sult" }, rows: [{ age: 95, deaths: "1735.99", exposure: "9132.005" }] };
  for (const [expectedBy, ratio] of [
    [undefined, "1.0000"],
    ["INITIAL_EXPOSURE", "1.0000"],
    ["PASEM", "1.0950"],
  ])
    expect((await study({ ...input, expectedBy }))[0].actualToExpected).toPrintAs(ratio);
});

describe.each([
  [
    "duration on a select table",
    { key: "select" },
    (row) => rateOf("selectAtEntry")(row.age - row.duration + 1)(row.age),
    [],
  ],
  [
    "duration, whatever issueAge says",
    { key: "select", view: { issueAge: 55 } },
    (row) => rateOf("selectAtEntry")(row.age - row.duration + 1)(row.age),
    ["ROWS_BEFORE_VIEW"],
  ],
  ...[undefined, 1955].map((birthYear) => [
    `year under a scale, with birthYear ${birthYear}`,
    { key: "a", view: { improvement: { key: "by-year" }, baseYear: 2010, birthYear } },
    (row) => rateOf("entryYear")(2026 - row.year + row.age)(row.age),
    birthYear ? ["ROWS_BEFORE_VIEW"] : [],
  ]),
])("a row is read at its own %s", (_, expected, rate, notices) => {
  const rows = [
    { age: 70, duration: 1, year: 2005 },
    { age: 70, duration: 2, year: 2015 },
    { age: 70, duration: 60, year: 2025 },
  ].map((place) => asExpected(place, rate(place)));
  const text = ["age,duration,year,deaths,exposure", ...rows.map((row) => Object.values(row).join())].join("\n");

  test.each([
    ["rows", { rows }],
    ["a file", { file: file(text) }],
  ])("given as %s, in any grouping", async (_, given) => {
    for (const groupBy of ["AGE", "YEAR", "DURATION"])
      for (const group of await study({ ...given, groupBy, expected }, "actualToExpected notices { code }")) {
        expect(group.actualToExpected).toHaveDigits(15, 1);
        expect(codesOf(group.notices)).toEqual(notices);
      }
  });
});

test("durations that a file lumps together within the select period are refused, and beyond it are ultimate", async () => {
  const lumped = (duration) => ({
    groupBy: "AGE",
    expected: { key: "select" },
    expectedBy: "PASEM",
    file: file(`age,duration,deaths,exposure\n70,${duration}+,1,1`),
  });
  expect((await api.queryError("experienceStudy", lumped(2))).message).toContain("duration 2+");
  expect((await study(lumped(4), "expectedDeaths"))[0].expectedDeaths).toHaveDigits(
    18,
    rateOf("selectAtEntry off")()(70),
  );
});

describe("by amounts: nine lives of 10,000 live through a year at 70, and one of 1,000,000 dies in June", () => {
  const lines = [
    "birth,issue,exit,cause,sum insured",
    ...Array(9).fill("1950-01-01,2010-01-01,,,10000"),
    "1950-01-01,2010-01-01,2020-06-15,death,1000000",
  ];
  const census = (all, more = {}) =>
    study(
      { expected: { key: "sult" }, file: file(all.join("\n"), { from: "2020-01-01", to: "2020-12-31" }), ...more },
      "actualToExpected actualToExpectedByAmounts notices { code }",
    );

  test("with a full year's exposure for the death, the worked figures", async () => {
    const [group] = await census(lines, { expectedBy: "INITIAL_EXPOSURE" });
    expect(group.actualToExpected).toPrintAs("9.6031");
    expect(group.actualToExpectedByAmounts).toPrintAs("88.1016");
  });

  test("at the central rate, the death counts for its six months", async () => {
    const q = Number((await api.data('{ table(key: "sult") { rows(from: 70, to: 70) { qx } } }')).table.rows[0].qx);
    expect((await census(lines))[0].actualToExpectedByAmounts).toHaveDigits(
      13,
      1_000_000 / ((590_000 * q) / (1 - q / 2)),
    );
  });

  test("a policy with no sum is left out with a notice, and with no sums there is no figure", async () => {
    const [[whole], [gapped]] = [
      await census(lines),
      await census([...lines, "1950-01-01,2010-01-01,2020-03-01,death,"]),
    ];
    expect([gapped.actualToExpectedByAmounts, codesOf(gapped.notices)]).toEqual([
      whole.actualToExpectedByAmounts,
      ["SUMS_MISSING"],
    ]);
    expect((await census(lines.map((line) => line.replace(/,[^,]*$/, ""))))[0].actualToExpectedByAmounts).toBeNull();
  });
});
