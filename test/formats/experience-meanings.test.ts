import { describe, expect, test } from "vitest";
import { ColumnCache, Decimal, parseInput } from "../../src/core.js";
import { experienceFileOptions } from "../../src/formats/experience/options.js";
import { DEFAULT_FILE_LIMITS } from "../../src/formats/sheets.js";
import { JOBS } from "../../src/jobs/jobs.js";
import { codesOf } from "../support/client.js";

const upload = (text) => ({ name: "experience.csv", content: Buffer.from(text), limits: DEFAULT_FILE_LIMITS });
const file = (text, options = {}) => ({ upload: upload(text), options: parseInput(experienceFileOptions, options) });
const cache = new ColumnCache();
const forecastCells = (experience, limits = {}) => JOBS.forecastCells(cache, experience, limits);
const study = (experience) =>
  JOBS.experienceStudy(cache, experience, { groupBy: "AGE", confidence: new Decimal("0.95") }, null);
const figures = (cells) => cells.map(({ deaths, exposure }) => [Number(deaths), Number(exposure)]);
const HEADER = "year,age,deaths,exposure\n";

describe("an open last age", () => {
  const cells = (last) => `${HEADER}2020,83,80,1000\n2020,84,90,1000\n2020,${last},900,5000\n`;

  test.each(["85+", "85 and over", ">=85", "85歳以上", "Y_GE85"])(
    "written %s is left out of a forecast",
    async (last) => {
      const read = await forecastCells(file(cells(last)));
      expect([read.cells.map(({ age }) => age), codesOf(read.notices)]).toEqual([[83, 84], ["OPEN_AGE_LEFT_OUT"]]);
    },
  );

  test("is left out of a pair of files, and cannot be asked for", async () => {
    const counts = (name, value) =>
      `Year,Age,${name}\n${[2020, 2021].flatMap((year) => [81, 82, 83, 84, "85+"].map((age) => `${year},${age},${value}`)).join("\n")}`;
    const pair = { ...file(counts("Deaths", 80)), exposures: { upload: upload(counts("Exposure", 1000)) } };
    expect((await forecastCells(pair)).cells.map(({ age }) => age)).toEqual([81, 81, 82, 82, 83, 83, 84, 84]);
    expect((await forecastCells(pair, { toAge: 84 })).notices).toEqual([]);
    await expect(forecastCells(pair, { toAge: 85 })).rejects.toThrow("Set toAge to 84");
  });

  test("is left out of a recipe, and is a band in a study", async () => {
    const experience = file(`${cells("85+")}2020,81,60,1000\n2020,82,70,1000\n`);
    const graduation = { fromAge: 81, toAge: 84, order: 2, smoothing: new Decimal(1) };
    const { rows, build } = await JOBS.build(cache, { graduation }, experience, null);
    expect(rows.map(({ age }) => age)).toEqual([81, 82, 83, 84]);
    expect(codesOf(build.notices)).toContain("OPEN_AGE_LEFT_OUT");
    expect((await study(experience)).groups.at(-1).label).toBe("85+");
  });
});

describe("rows that repeat an age and a year", () => {
  const two = (column, first, second) => `${column},${HEADER}${first},2020,70,20,1000\n${second},2020,70,10,1000\n`;

  test.each([
    ["Sex_code", "1", "2"],
    ["Gender Code", "Male", "Female"],
    ["M/F", "M", "F"],
    ["Country", "1", "2"],
    ["Product", "A", "B"],
  ])("are asked about by the column %s, and can be picked or pooled", async (column, first, second) => {
    const text = two(column, first, second);
    await expect(forecastCells(file(text))).rejects.toMatchObject({
      code: "AMBIGUOUS",
      message: expect.stringContaining(`"${column}"`),
    });
    const filter = [first, second].map((value) => ({ column, value }));
    expect(figures((await forecastCells(file(text, { filter: filter.slice(1) }))).cells)).toEqual([[10, 1000]]);
    for (const options of [{ filter }, { pool: true }])
      expect(figures((await forecastCells(file(text, options))).cells)).toEqual([[30, 2000]]);
  });

  test("are asked about where they were pasted twice, and summed where they differ by policy year", async () => {
    await expect(forecastCells(file(`${HEADER}2020,70,20,1000\n`.repeat(2)))).rejects.toThrow(
      "Row 4 repeats the cell of row 2. No column tells",
    );
    const row = { age: 70, year: 2020, deaths: new Decimal(20), exposure: new Decimal(1000) };
    await expect(forecastCells({ rows: [row, row] })).rejects.toThrow("Row 2 repeats age 70 in 2020");
    expect(figures((await forecastCells(file(two("duration", 1, 2)))).cells)).toEqual([[30, 2000]]);
  });

  test("are summed by a study with a notice, unless they are of men and women", async () => {
    expect((await study(file(two("Product", "A", "B")))).notices).toEqual([
      { code: "ROWS_POOLED", message: expect.stringContaining('"Product"') },
    ]);
    await expect(study(file(two("Group", "Male", "Female")))).rejects.toMatchObject({ code: "AMBIGUOUS" });
  });
});

// Of 1,000 lives 400 die, so 800 years are lived: q is 0.4 and m is 0.5.
test.each([
  ["qx,exposure", "0.4,800", {}],
  ["mx,exposure", "0.5,800", {}],
  ["crude rate,exposure", "0.5,800", {}],
  ["crude rate,exposure", "0.4,800", { rateType: "PROBABILITY" }],
  ["deaths,initial exposure", "400,1000", {}],
  ["deaths,exposure", "400,1000", { exposureType: "INITIAL" }],
  ["qx,Initial_Exposure", "0.4,1000", {}],
  ["mx,initial exposure", "0.5,1000", {}],
  ["crude rate,initial exposure", "0.4,1000", {}],
])("the columns %s with %s give the deaths and the years lived", async (header, row, options) => {
  const { groups } = await study(file(`age,${header}\n99,${row}\n`, options));
  expect(figures(groups)).toEqual([[400, 800]]);
});

test("a study tells of exposures in thousands", async () => {
  expect(codesOf((await study(file(`${HEADER}2020,55,360,55.1\n`))).notices)).toEqual(["EXPOSURE_TOO_SMALL"]);
});
