import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hashOf } from "../../src/catalog/versions/content.js";
import { indicesIn } from "../../src/construction/forecast/rates.js";
import { tableNoticesOf, tableRatesIn } from "../../src/construction/forecast/table.js";
import { Decimal, fitForecast, forecastRates, forecastSettings, forecastTable, parseInput } from "../../src/core.js";
import { packagePath } from "../../src/package.js";
import { codesOf } from "../support/client.js";
import { AGES, CBD, exactRows, exampleRows, LEE_CARTER, PREDICTORS, span, YEARS } from "../support/forecast.js";

const EXAMPLE = exampleRows();
const forecastOf = (settings = {}, rows = EXAMPLE) =>
  fitForecast(
    parseInput(forecastSettings, { model: "LEE_CARTER", horizon: 50, ...settings }),
    rows.map((row) => ({ ...row, deaths: new Decimal(row.deaths), exposure: new Decimal(row.exposure) })),
  );
const ratesOf = (forecast, year) => forecastRates(forecast, year).map(Number);
const near = (values, places = 9) => values.map((value) => expect.closeTo(value, places));
const changed = (where, change, rows = EXAMPLE) => rows.map((row) => (where(row) ? { ...row, ...change } : row));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const changesOf = (values) => values.slice(1).map((value, index) => value - values[index]);
function deviationOf(values) {
  const mean = sum(values) / values.length;
  return Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
}
const logit = (q) => Math.log(q / (1 - q));
/** The standard normal distribution's 99.5% point, as tables print it. */
const Z = 2.5758293035489;

describe("the fit", () => {
  test.each(["LOG", "LOGIT"])("gives back the parameters that made the data, on the link %s", (link) => {
    const { parameters, fit: measures } = forecastOf({ link }, exactRows("LEE_CARTER", link));
    expect(parameters).toMatchObject({
      ax: near(LEE_CARTER.ax),
      loadings: [near(LEE_CARTER.bx)],
      kt: [near(LEE_CARTER.kt)],
    });
    expect(measures.deviance).toBeCloseTo(0, 6);
    expect(forecastOf({ model: "CBD", link }, exactRows("CBD", link)).parameters.kt).toEqual(
      CBD.map((index) => near(index)),
    );
  });

  // From SciPy's least_squares on the deviance residuals, with all the parameters at once, and SciPy's distributions.
  test.each([
    ["LEE_CARTER", "LOG", 0, 875, 93, 825.00846, -4671.64796, [-0.5163067], [0.5382181]],
    ["LEE_CARTER", "LOGIT", 3, 863, 93, 801.16997, -4570.65138, [-0.5294897], [0.5553458]],
    ["CBD", "LOGIT", 0, 875, 50, 4397.9886, -6423.52263, [-0.01529568, 0.0004384377], [0.01591909, 0.0007574878]],
    ["CBD", "LOG", 3, 863, 50, 1800.64849, -5104.48244, [-0.014881, 0.0005097012], [0.01565642, 0.0007388448]],
  ])(
    "of %s on %s with clip %i is SciPy's",
    (model, link, clip, cells, count, deviance, likelihood, drift, volatility) => {
      const forecast = forecastOf({ model, link, clip });
      expect(forecast.fit).toMatchObject({
        cellCount: cells,
        parameterCount: count,
        deviance: expect.closeTo(deviance, 4),
        logLikelihood: expect.closeTo(likelihood, 4),
        aic: expect.closeTo(2 * count - 2 * likelihood, 3),
        bic: expect.closeTo(count * Math.log(cells) - 2 * likelihood, 3),
        dispersion: expect.closeTo(deviance / (cells - count), 6),
      });
      expect(forecast.walk).toMatchObject({ drift: near(drift, 6), volatility: near(volatility, 6) });
      expect(sum(forecast.fit.residuals.map(({ residual }) => residual ** 2))).toBeCloseTo(deviance, 4);
    },
  );

  test("shows an outlier in the residual of its own age and year", () => {
    const { residuals } = forecastOf(
      {},
      changed(({ age, year }) => age === 70 && year === 2010, { deaths: 0 }),
    ).fit;
    const [lowest] = residuals.toSorted((a, b) => a.residual - b.residual);
    expect(lowest).toMatchObject({ age: 70, year: 2010, deaths: 0 });
    expect(lowest.residual).toBeCloseTo(-Math.sqrt(2 * lowest.fittedDeaths), 9);
  });

  test("sums policy years, in whatever order the rows come", () => {
    const halves = [1, 2].flatMap((duration) =>
      EXAMPLE.map((row) => ({ ...row, duration, deaths: row.deaths / 2, exposure: row.exposure / 2 })),
    );
    expect(forecastOf({}, halves.toReversed())).toEqual(forecastOf());
  });

  test("leaves out cells with no exposure, and names those that it would have fitted", () => {
    const rows = changed(
      ({ age, year }) => [70, 89].includes(age) && year === 2005,
      { exposure: 0 },
      exactRows("CBD", "LOGIT"),
    );
    const forecast = forecastOf({ model: "CBD" }, rows);
    expect(forecast.parameters.kt).toEqual(CBD.map((index) => near(index)));
    expect(forecast.fit.cellCount).toBe(598);
    expect(forecast.notices).toEqual([
      { code: "CELLS_WITHOUT_EXPOSURE", message: expect.stringMatching(/^2 cells.*age 70 in 2005; age 89 in 2005/) },
    ]);
    expect(forecastOf({ model: "CBD", fromYear: 2006 }, rows).notices).toEqual([]);
  });

  test("calls no function whose last digit an engine may choose", () => {
    const folder = packagePath("src/construction/forecast");
    const files = [packagePath("src/base/portable-math.ts"), ...readdirSync(folder).map((name) => join(folder, name))];
    for (const file of files)
      expect(readFileSync(file, "utf8"), file).not.toMatch(
        /Math\.(?!abs|max|min|floor|ceil|round|sign|sqrt)\w+\(| \*\* /,
      );
  });
});

describe("the forecast", () => {
  const exact = (settings) =>
    forecastOf(settings, exactRows(settings.model, settings.model === "CBD" ? "LOGIT" : "LOG"));
  /** One age's predictor in each year, which is a random walk of its own. */
  const pathOf = (model, x) => YEARS.map((_, t) => PREDICTORS[model](x, t));

  describe.each([
    ["LEE_CARTER", Math.log],
    ["CBD", logit],
  ])("of %s", (model, predictorOf) => {
    test.each([
      [undefined, 0],
      ["0.005", -Z],
      ["0.995", Z],
    ])("at the quantile %s is that quantile of each age's own rate", (quantile, z) => {
      const forecast = exact({ model, quantile });
      const expected = AGES.map((_, x) => {
        const changes = changesOf(pathOf(model, x));
        return pathOf(model, x).at(-1) + (16 * sum(changes)) / 19 + z * 4 * deviationOf(changes);
      });
      expect(ratesOf(forecast, 2036).map(predictorOf)).toEqual(near(expected));
      expect(ratesOf(forecast, 2005).map(predictorOf)).toEqual(near(AGES.map((_, x) => pathOf(model, x)[4])));
    });
  });

  test("gives each index at its own quantile", () => {
    const expected = CBD.map((k) => k.at(-1) + (16 * (k.at(-1) - k[0])) / 19 - Z * 4 * deviationOf(changesOf(k)));
    expect(indicesIn(exact({ model: "CBD", quantile: "0.005" }), 2036)).toEqual(near(expected));
  });

  test.each([
    ["LOG", ({ deaths, exposure }) => deaths / exposure],
    ["LOGIT", ({ deaths, exposure }) => deaths / (exposure + deaths / 2)],
  ])("starts from the observed rates on the link %s, in clipped cells too", (link, crude) => {
    const [fitted, observed] = ["FITTED", "OBSERVED"].map((jumpOff) => forecastOf({ link, jumpOff, clip: 2 }));
    const last = EXAMPLE.filter(({ year }) => year === 2025).map(crude);
    const [start, later] = [ratesOf(fitted, 2025), ratesOf(fitted, 2045)];
    expect(ratesOf(observed, 2025)).toEqual(near(last));
    expect(ratesOf(observed, 2045)).toEqual(near(last.map((rate, x) => (rate * later[x]) / start[x])));
    expect(ratesOf(observed, 2024)).toEqual(ratesOf(fitted, 2024));
  });

  test("warns of a short history, few deaths, rising mortality, a quantile's direction, and CBD at young ages", () => {
    expect(forecastOf().notices).toEqual([]);
    expect(codesOf(forecastOf({ fromYear: 2017 }).notices)).toContain("SHORT_HISTORY");
    const backwards = EXAMPLE.map((row) => ({ ...row, year: 4026 - row.year }));
    expect(forecastOf({}, backwards).notices[0].message).toContain("At age 60 to 94 the fitted trend is upward");
    const sparse = changed(({ age }) => age === 94, { deaths: 2, exposure: 8 });
    expect(forecastOf({}, sparse).notices).toContainEqual({
      code: "FEW_DEATHS",
      message: expect.stringContaining("At age 94 "),
    });
    expect(forecastOf({ quantile: "0.995" }).notices[0].message).toContain("mortality is higher");
    const young = EXAMPLE.map((row) => ({ ...row, age: row.age - 50 }));
    expect(codesOf(forecastOf({ model: "CBD", fromAge: 10 }, young).notices)).toEqual(["CBD_AT_YOUNG_AGES"]);
  });
});

describe("the table", () => {
  const TAIL = { fit: { fromAge: 80, toAge: 89 } };

  test("holds probabilities for the fitted and the forecast years, and warns that it ends early", () => {
    const forecast = forecastOf({ toAge: 80 });
    const { measure, cells } = forecastTable(forecast);
    expect([measure, cells.length]).toEqual(["RATE", 21 * 75]);
    expect(cells.filter(({ year }) => year === 2075).map(({ value }) => Number(value))).toEqual(
      near(
        ratesOf(forecast, 2075).map((m) => 1 - Math.exp(-m)),
        12,
      ),
    );
    expect(codesOf(tableNoticesOf(forecast))).toEqual(["TABLE_ENDS_EARLY"]);
    expect(tableNoticesOf(forecastOf({ tail: TAIL }))).toEqual([]);
  });

  test("continues Kannisto's curve, where the last year follows one", () => {
    const force = (age) => 1 / (1 + Math.exp(11 - 0.11 * age));
    const rows = AGES.flatMap((age) =>
      YEARS.map((year) => ({ age, year, exposure: 1e5, deaths: 1e5 * force(age) * 0.98 ** (year - 2020) })),
    );
    const forecast = forecastOf({ tail: TAIL }, rows);
    const expected = (shift) => span(90, 119).map((age) => 1 - Math.exp(-1 / (1 + Math.exp(11 - 0.11 * age - shift))));
    const tailIn = (year) => tableRatesIn(forecast, year).slice(30).map(Number);
    expect(tailIn(2020)).toEqual([...near(expected(0)), 1]);
    // From five years past the last fitted age, the line has moved as far as ages 80 to 89 have on average.
    const shifts = span(80, 89).map((age) => logit(force(age) * 0.98 ** 30) - logit(force(age)));
    expect(tailIn(2050).slice(4)).toEqual([...near(expected(sum(shifts) / 10).slice(4)), 1]);
  });

  test("keeps a trend and a stress in its tail, and no step, where the last fitted age has neither", () => {
    const rows = exactRows("LEE_CARTER", "LOG").map((row) =>
      row.age === 89 ? { ...row, deaths: row.exposure * Math.exp(LEE_CARTER.ax[29]) } : row,
    );
    const [central, stressed] = [undefined, "0.005"].map((quantile) => forecastOf({ tail: TAIL, quantile }, rows));
    const lineOf = (forecast, year) => tableRatesIn(forecast, year).map((q) => logit(-Math.log(1 - Number(q))));
    const [now, later, lighter] = [lineOf(central, 2020), lineOf(central, 2040), lineOf(stressed, 2040)];
    for (const [from, to] of [
      [now, later],
      [later, lighter],
    ]) {
      const moves = to.map((value, x) => value - from[x]);
      expect(moves[29]).toBeCloseTo(0, 6);
      expect(moves[40]).toBeCloseTo(sum(moves.slice(20, 30)) / 10, 6);
      expect(moves[40]).toBeLessThan(-0.1);
      expect(moves.slice(30, 35)).toEqual(
        near(
          [1, 2, 3, 4, 5].map((step) => (moves[40] * step) / 5),
          6,
        ),
      );
    }
    expect(Math.min(...changesOf(lineOf(stressed, 2070).slice(29, 60)))).toBeGreaterThanOrEqual(0);
  });

  test.each(["LEE_CARTER", "CBD"])(
    "of %s is lighter at every age and in every year under a longevity stress",
    (model) => {
      const [central, stressed] = [undefined, "0.005"].map((quantile) =>
        forecastTable(forecastOf({ model, quantile, tail: TAIL })),
      );
      const heavier = stressed.cells.filter(
        ({ age, year, value }, index) => year > 2025 && age < 120 && value.gte(central.cells[index].value),
      );
      expect(heavier).toEqual([]);
    },
  );

  // Recorded when forecasts were first stored. If a digit moves, users' stored tables no longer rebuild.
  test.each([
    ["LEE_CARTER", "4708a316cfe1cfcaea30b167f9866f8a5e87d42addf493a186bb0fbe3204bfce"],
    ["CBD", "40137a2e97fd4704cdc3e6ffba376bdb41d3a012787438f2dc4ee1815d8c9d7b"],
  ])("of %s keeps the digits that stored tables have", (model, hash) => {
    const content = forecastTable(forecastOf({ model, quantile: "0.005", jumpOff: "OBSERVED", tail: TAIL }));
    expect(hashOf({ type: "Table", content })).toBe(hash);
  });

  test("takes a tail's given parameters in every year, and says so", () => {
    const forecast = forecastOf({ tail: { parameters: { alpha: "0.00002", beta: "0.00002", b: "0.105", c: "0" } } });
    const growth = 0.00002 * Math.exp(10.5);
    for (const year of [2001, 2075])
      expect(Number(tableRatesIn(forecast, year)[40])).toBeCloseTo(1 - Math.exp(-growth / (1 + growth)), 11);
    expect(codesOf(forecast.notices)).toEqual(["TAIL_NOT_PROJECTED"]);
  });

  test.each([
    ["0.00001", ["TAIL_FALLS_AT_JOIN"]],
    ["0.00005", []],
  ])("with a given tail of beta %s has the notices %j", (beta, codes) => {
    const forecast = forecastOf({ tail: { parameters: { alpha: "0.00001", beta, b: "0.1", c: "0" } } });
    expect(codesOf(tableNoticesOf(forecast))).toEqual(codes);
  });
});

const scaled = (where, field, factor) =>
  EXAMPLE.map((row) => (where(row) ? { ...row, [field]: row[field] * factor } : row));
const lastAt75 = ({ age, year }) => age === 75 && year === 2025;

describe.each(["LEE_CARTER", "CBD"])("a fault in the experience of %s", (model) => {
  test.each([
    ["the last year", [2021], 1.15, /2021, the last fitted year, is about (9|1\d)% above/],
    ["the last two years", [2020, 2021], 1.15, /2021, the last fitted year, is about (9|1\d)% above/],
    ["the first year", [2001], 0.85, /2001, the first fitted year, is about (9|1\d)% below/],
  ])("is told of in %s, on which the drift depends", (_, years, factor, message) => {
    const rows = scaled(({ year }) => years.includes(year), "deaths", factor);
    expect(forecastOf({ model, toYear: 2021 }, rows).notices).toContainEqual({
      code: "EXTREME_END_YEAR",
      message: expect.stringMatching(message),
    });
  });

  test.each([2012, 2020])("is not told of in %i, which a normal year follows", (shocked) => {
    expect(
      forecastOf(
        { model, toYear: 2021 },
        scaled(({ year }) => year === shocked, "deaths", 1.15),
      ).notices,
    ).toEqual([]);
  });

  test("is told of in one cell", () => {
    expect(forecastOf({ model, jumpOff: "OBSERVED" }, scaled(lastAt75, "deaths", 2)).notices).toEqual([
      { code: "JUMP_OFF_FAR_FROM_FIT", message: expect.stringContaining("At age 75 ") },
    ]);
    expect(forecastOf({ model }, scaled(lastAt75, "exposure", 0.1)).notices).toContainEqual({
      code: "OUTLYING_CELLS",
      message: expect.stringContaining("age 75 in 2025"),
    });
  });
});

const flat = EXAMPLE.map((row) => ({ ...row, deaths: row.exposure / 100 }));
const oneDeath = [
  ...exactRows("LEE_CARTER", "LOG"),
  ...YEARS.map((year) => ({
    age: 90,
    year,
    exposure: 3,
    deaths: year === YEARS[LEE_CARTER.kt.indexOf(Math.max(...LEE_CARTER.kt))] ? 1 : 0,
  })),
];
const rising = EXAMPLE.map((row) => ({ ...row, deaths: row.deaths * 1.1 ** (row.year - 2025) }));

test.each([
  ["two years", { fromYear: 2024 }, EXAMPLE, /at least 3 years of experience, but has only 2024 to 2025/],
  ["one age", { fromAge: 94 }, EXAMPLE, /at least 2 ages/],
  ["a missing year", {}, EXAMPLE.filter(({ year }) => year !== 2010), /no exposure in 2010\./],
  ["years beyond the data", { toYear: 2027 }, EXAMPLE, /no exposure in 2026 to 2027/],
  ["ages beyond the data", { model: "CBD", toAge: 100 }, EXAMPLE, /ends at age 94/],
  ["a missing age", {}, EXAMPLE.filter(({ age }) => age !== 70), /At age 70 there are too few cells/],
  ["an age with no deaths", {}, changed(({ age }) => age === 60, { deaths: 0 }), /At age 60 there are no deaths/],
  [
    "a year with no deaths",
    { model: "CBD" },
    changed(({ year }) => year === 2003, { deaths: 0 }),
    /In 2003 there are no deaths/,
  ],
  ["rows with no year", {}, changed(({ age }) => age === 61, { year: undefined }), /Row 2 has none/],
  ["no years at all", {}, changed(() => true, { year: undefined }), /needs experience by calendar year/],
  ["negative deaths", {}, changed(({ age }) => age === 61, { deaths: -1 }), /Row 2: .*negative/],
  ["no rows", {}, [], /no exposure at the ages and years/],
  ["a clip of too many cohorts", { clip: 30 }, EXAMPLE, /lower any clip/],
  ["a likelihood with no maximum", {}, oneDeath, /does not converge. The parameters of age 90/],
  [
    "deaths at the last age alone",
    { model: "CBD" },
    changed(({ age, year }) => year === 2003 && age < 94, { deaths: 0 }),
    /does not converge. The deaths of 2003/,
  ],
  ["mortality that never changes", {}, flat, /does not converge. Mortality is the same/],
  [
    "more deaths than lives",
    { link: "LOGIT" },
    changed(({ age }) => age === 94, { exposure: 10 }),
    /At age 94 in 2001.*above 1/,
  ],
  [
    "CBD from childhood, unasked",
    { model: "CBD" },
    EXAMPLE.map((row) => ({ ...row, age: row.age - 60 })),
    /Give fromAge/,
  ],
  [
    "an observed rate of 0",
    { jumpOff: "OBSERVED" },
    changed(({ age, year }) => age === 60 && year === 2025, { deaths: 0 }),
    /At age 60 there are no deaths or no exposure in 2025/,
  ],
  [
    "a last year that is half reported",
    {},
    scaled(({ year }) => year === 2025, "deaths", 0.5),
    /2025.*% below.*toYear/,
  ],
  [
    "a mistyped exposure to start from",
    { jumpOff: "OBSERVED" },
    scaled(lastAt75, "exposure", 0.01),
    /At age 75 in 2025.*Correct the cell/,
  ],
  ["exposures in thousands", { toAge: 65 }, scaled(() => true, "exposure", 0.001), /Are the exposures in thousands/],
  ["a trend that runs away", { horizon: 100 }, rising, /is certain death/],
  ["a quantile in percent", { quantile: "99.5" }, EXAMPLE, /quantile must be from/],
  ["no horizon", { horizon: 0 }, EXAMPLE, /horizon must be/],
  ["a tail fitted beyond the ages", { tail: { fit: { fromAge: 90, toAge: 100 } } }, EXAMPLE, /which are 60 to 94/],
  ["an empty tail", { tail: {} }, EXAMPLE, /exactly one of parameters and fit/],
])("%s gets a refusal, and no table", (_, settings, rows, message) => {
  expect(() => forecastTable(forecastOf(settings, rows))).toThrow(
    expect.objectContaining({ name: "Refusal", message: expect.stringMatching(message) }),
  );
});
