import { describe, expect, test } from "vitest";
import { parseInput } from "../../src/core.js";
import { experienceFileOptions } from "../../src/formats/experience/options.js";
import { readExperience } from "../../src/formats/experience/read-experience.js";
import { workbook } from "../formats/files.js";
import { codesOf } from "../support/client.js";
import { random } from "../support/data.js";
import { useServer } from "../support/server.js";

const api = useServer();

// Sections 6 to 8 of the PASEM 2010 paper: label, exposure, deaths, crude rate, expected deaths, and A/E in per cent.
const PRINTED = {
  "men by YEAR": [
    [2003, 1972780, 3008, "0.00152", 6674, 45],
    [2004, 2331789, 3824, "0.00164", 7602, 50],
    [2005, 2627554, 4040, "0.00154", 8459, 48],
    [2006, 2736111, 4138, "0.00151", 8271, 50],
    [2007, 2944560, 4048, "0.00137", 8890, 46],
  ],
  "women by YEAR": [
    [2003, 989617, 688, "0.00069", 1609, 43],
    [2004, 1210355, 964, "0.00080", 1850, 52],
    [2005, 1408114, 951, "0.00068", 2115, 45],
    [2006, 1488323, 1021, "0.00069", 2099, 49],
    [2007, 1645489, 1069, "0.00065", 2324, 46],
  ],
  "men by BAND": [
    ["1-10,000", 4915455, 8313, "0.001690", 18948, 44],
    ["10,001-50,000", 5301236, 8214, "0.001548", 14978, 55],
    ["50,001-100,000", 1759415, 1972, "0.001120", 4122, 48],
    ["100,001-200,000", 531836, 430, "0.000808", 1134, 38],
    [">200,000", 45715, 45, "0.000984", 135, 33],
    ["Unknown", 59137, 84, "0.001419", 581, 14],
  ],
  "women by BAND": [
    ["1-10,000", 2657712, 2198, "0.000827", 4690, 47],
    ["10,001-50,000", 2721403, 1866, "0.000685", 3683, 51],
    ["50,001-100,000", 1005921, 477, "0.000474", 1041, 46],
    ["100,001-200,000", 281969, 98, "0.000347", 271, 36],
    [">200,000", 17031, 8, "0.000470", 22, 36],
    ["Unknown", 57861, 46, "0.000795", 288, 16],
  ],
  "men by DURATION": [
    [1, 3737733, 3588, "0.00096", 9849, 36],
    [2, 2688071, 3701, "0.00138", 7233, 51],
    [3, 1867519, 2735, "0.00146", 5256, 52],
    [4, 1252154, 2018, "0.00161", 3732, 54],
    [5, 872892, 1416, "0.00162", 2906, 49],
    [6, 2194423, 5600, "0.00255", 10920, 51],
  ],
  "women by DURATION": [
    [1, 2068966, 752, "0.00036", 2709, 28],
    [2, 1465827, 851, "0.00058", 1947, 44],
    [3, 997731, 673, "0.00067", 1399, 48],
    [4, 653911, 506, "0.00077", 988, 51],
    [5, 444607, 340, "0.00076", 807, 42],
    [6, 1110855, 1571, "0.00141", 2146, 73],
  ],
};

test.each(Object.entries(PRINTED))(
  "the paper's rates and A/E for %s come out, in ascending order",
  async (name, printed) => {
    const groupBy = name.split(" ").at(-1);
    // The paper's data by age are not published, so each group stands at an age whose rate gives its expected deaths.
    await api.mutate("tablePublish", { key: "stand-in", qx: printed.map((row) => (row[4] / row[1]).toFixed(12)) });
    const rows = printed
      .map(([label, exposure, deaths], age) => ({ age, exposure, deaths, [groupBy.toLowerCase()]: label }))
      .reverse();
    const groups = await api.query(
      "experienceStudy",
      { rows, groupBy, expected: { key: "stand-in" }, expectedBy: "PASEM" },
      `label crudeRate(round: ${printed[0][3].length - 2}) actualToExpected(round: 2)`,
    );
    expect(groups).toEqual(
      printed.map((row) => ({ label: String(row[0]), crudeRate: row[3], actualToExpected: (row[5] / 100).toFixed(2) })),
    );
  },
);

test("select years are left out, and the interval is close to the exact Poisson one", async () => {
  const rows = [
    { age: 40, duration: 1, exposure: 999, deaths: 99 },
    { age: 40, duration: 6, exposure: 5000, deaths: 10 },
    { age: 100, duration: 7, exposure: 0, deaths: 0 },
  ];
  const [group, empty] = await api.query(
    "experienceStudy",
    { rows, groupBy: "AGE", minDuration: 6, expected: { key: "gkm-95" }, expectedBy: "PASEM" },
    "deaths crudeRate expectedDeaths actualToExpectedInterval { lower upper }",
  );
  expect([group.deaths, group.expectedDeaths, empty.crudeRate]).toEqual(["10", "9.345", null]);
  // Garwood's exact 95% limits for a count of 10.
  expect(group.actualToExpectedInterval.lower * 9.345).toBeWithin(0.01, 4.7954);
  expect(group.actualToExpectedInterval.upper * 9.345).toBeWithin(0.01, 18.3904);
});

test.each([
  [
    {
      rows: [
        { age: 40, exposure: 1, deaths: 0 },
        { age: 41, exposure: -1, deaths: 0 },
      ],
    },
    /Row 2.*age 41.*negative/,
  ],
  [{ rows: [{ age: 40, exposure: 0, deaths: 2 }] }, /Row 1.*no exposure/],
  [{ rows: [{ age: 40, exposure: 1, deaths: 0 }], groupBy: "YEAR" }, /Row 1 has none/],
  [{ rows: [{ age: 5, exposure: 1, deaths: 0 }], expected: { key: "sult" } }, /exposure at age 5/],
])("%j is refused with its row or age", async (input, message) => {
  expect(await api.queryError("experienceStudy", { groupBy: "AGE", ...input })).toMatchObject({
    code: "BAD_USER_INPUT",
    message: expect.stringMatching(message),
  });
});

test("a file goes through the API", async () => {
  const base64 = Buffer.from(
    "Estudio\n\nEdad;Año;Muertes;Exposición\n40;2020;3;1.000,5\n41;2020;1;999,5\nTotal;;4;2000\n",
  ).toString("base64");
  expect(
    await api.query(
      "experienceStudy",
      { file: { fileName: "e.csv", base64 }, groupBy: "YEAR" },
      "label deaths exposure",
    ),
  ).toEqual([{ label: "2020", deaths: "4", exposure: "2000" }]);
});

const read = (file, options = {}) => readExperience(Buffer.from(file), parseInput(experienceFileOptions, options));

test("stacked populations are never pooled unasked, and deaths can come from observed rates", async () => {
  const file = "age,sex,raw,exposure\n40,m,0.002,1000\n41,m,0,NA\n40,f,0.001,3000\n";
  const { code, details } = await read(file).catch((error) => error);
  expect(code).toBe("AMBIGUOUS");
  const men = await read(file, details.candidates[0]);
  expect([men.rows.map(({ deaths }) => `${deaths}`), codesOf(men.notices)]).toEqual([
    ["2"],
    ["DEATHS_FROM_RATES", "EMPTY_ROWS"],
  ]);
  const pooled = await read(file, { filter: details.candidates.flatMap(({ filter }) => filter) });
  expect(pooled.rows.map(({ age, exposure }) => `${exposure} at ${age}`)).toEqual(["4000 at 40"]);
});

test("a row of totals is not counted again, even where it sums the ages too", async () => {
  const { rows, notices } = await read("band,age,deaths,exposure\nA,40,1,100\nA,41,2,100\nTotal,81,3,200\n");
  expect([rows.map(({ age }) => age), codesOf(notices)]).toEqual([[40, 41], ["TOTALS_SKIPPED"]]);
});

describe("a census", () => {
  const PERIOD = { from: "2020-01-01", to: "2021-12-31" };
  const census = (...rows) => ["birth date,issue date,exit date,cause of exit,sum insured", ...rows].join("\n");
  const monthsOf = ({ rows }) =>
    rows.map(
      ({ year, age, duration, band, exposure, deaths }) =>
        `${year} ${age} ${duration} ${band}: ${exposure.times(12).round()} months, ${deaths} deaths`,
    );

  test("counts months by age, year and policy year", async () => {
    expect(monthsOf(await read(census("1980-04-01,2019-07-01,2021-02-15,death,60000"), PERIOD))).toEqual(
      ["2020 39 1: 3 months, 0", "2020 40 1: 3 months, 0", "2020 40 2: 6 months, 0", "2021 40 2: 2 months, 1"].map(
        (cell) => `${cell.replace(":", " over 50000 up to 100000:")} deaths`,
      ),
    );
  });

  test("agrees with a count of every month of every policy", async () => {
    const next = random(11);
    const day = (from, years) => new Date(from + Math.floor(next() * years * 365) * 86_400_000);
    const policies = Array.from({ length: 400 }, () => {
      const issue = day(Date.UTC(2016, 0), 6);
      return { birth: day(Date.UTC(1960, 0), 20), issue, exit: next() < 0.5 ? day(issue.getTime(), 4) : null };
    });
    const iso = (date) => date?.toISOString().slice(0, 10) ?? "";
    const yearsAt = (date, since) =>
      date.getUTCFullYear() - since.getUTCFullYear() - Number(iso(date).slice(5) < iso(since).slice(5));
    const expected = {};
    for (const { birth, issue, exit } of policies) {
      for (let month = 0; month < 24; month++) {
        const first = new Date(Date.UTC(2020, month));
        const key = `${first.getUTCFullYear()} ${yearsAt(first, birth)} ${yearsAt(first, issue) + 1}`;
        if (issue <= first && !(exit && exit <= first)) expected[key] = (expected[key] ?? 0) + 1;
      }
    }
    const { rows } = await read(
      census(
        ...policies.map(
          ({ birth, issue, exit }) => `${iso(birth)},${iso(issue)},${iso(exit)},${exit ? "lapse" : ""},1`,
        ),
      ),
      PERIOD,
    );
    expect(
      Object.fromEntries(
        rows.map(({ year, age, duration, exposure }) => [
          `${year} ${age} ${duration}`,
          exposure.times(12).round().toNumber(),
        ]),
      ),
    ).toEqual(expected);
  });

  test("a date that could be either way round is asked about, unless another date proves the order", async () => {
    const doubtful = "03/04/1980,01/02/2021,,,1";
    await expect(read(census(doubtful), PERIOD)).rejects.toMatchObject({
      code: "AMBIGUOUS",
      field: "dateOrder",
      message: expect.stringContaining("Row 2"),
    });
    const asIso = monthsOf(await read(census("1980-04-03,2021-02-01,,,1"), PERIOD));
    expect(monthsOf(await read(census(doubtful), { ...PERIOD, dateOrder: "DAY_FIRST" }))).toEqual(asIso);
    expect(monthsOf(await read(census(doubtful, "25/12/1980,01/01/2030,,,1"), PERIOD))).toEqual(asIso);
    await expect(read(census("25/12/1980,12/25/2020,,,1"), PERIOD)).rejects.toThrow(/Row 2.*12\/25\/2020/);
  });

  test("a workbook's date cells are dates", async () => {
    const date = (serial) => ({ t: "n", v: serial, z: "m/d/yy" });
    const file = workbook({ Policies: [census().split(","), [date(29_314), date(44_228), "", "", 1]] });
    expect(monthsOf(await read(file, PERIOD))).toEqual(
      monthsOf(await read(census("1980-04-03,2021-02-01,,,1"), PERIOD)),
    );
  });

  test("each faulty policy is named by its row", async () => {
    const rows = [
      "1980-02-30,2020-01-01,,,1",
      "1980-01-01,2020-01-01,2019-01-01,lapse,1",
      "1980-01-01,2020-01-01,2021-01-01,X7,1",
      "1980-01-01,2020-01-01,,death,1",
      "1/1/180,2020-01-01,,,1",
    ];
    const { details } = await read(census(...rows.toSpliced(2, 1)), PERIOD).catch((error) => error);
    await expect(read(census(...rows), PERIOD)).rejects.toMatchObject({ code: "AMBIGUOUS", field: "values" });
    expect(details.problems.map(({ row }) => row)).toEqual([2, 3, 4, 5]);
    expect(monthsOf(await read(census(rows[2]), { ...PERIOD, deathCauses: ["x7"] })).at(-1)).toContain("1 deaths");
  });
});
