import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ADMIN_KEY, codesOf } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { newDatabase } from "../support/database.js";
import { AGES, CBD, exactRows, exampleRows, LEE_CARTER, span, YEARS } from "../support/forecast.js";
import { builtOn, keyed } from "../support/review.js";
import { serve, useServer } from "../support/server.js";
import { csvOf, valuing } from "../support/valuation.js";

const api = useServer();
const ROWS = exactRows("LEE_CARTER", "LOG");
const FORECAST = { model: "LEE_CARTER", rows: ROWS, horizon: 60 };
const TAIL = { fit: { fromAge: 80, toAge: 89 } };
const near = (values) => values.map((value) => expect.closeTo(value, 8));
const upload = (fileName, text) => ({ fileName, base64: Buffer.from(text).toString("base64") });
const command = (...args) => graunt(args, { GRAUNT_URL: api.url, GRAUNT_KEY: ADMIN_KEY });
const lineageOf = async (key, selection, client = api) =>
  (await client.data(`{ table(key: "${key}") { lineage { ${selection} } } }`)).table.lineage;

/** In the layout of the Human Mortality Database, with an open last age that has deaths and no exposure. */
const databaseFile = (title, field) =>
  [
    `Utopia, ${title} (period 1x1)\n\n  Year    Age    Female    Male    Total`,
    ...YEARS.flatMap((year) => [
      ...ROWS.filter((row) => row.year === year).map((row) => `  ${year}  ${row.age}  1000.00  ${row[field]}  2000.00`),
      `  ${year}  90+  0.00  ${field === "deaths" ? "1.00" : "0.00"}  0.00`,
    ]),
  ].join("\n");
const [DEATHS, EXPOSURES] = [databaseFile("Deaths", "deaths"), databaseFile("Exposure to risk", "exposure")];

describe("forecast", () => {
  const KNOWN = { ax: near(LEE_CARTER.ax), bx: near(LEE_CARTER.bx), kt: [near(LEE_CARTER.kt)] };

  test.each([
    ["rows", { rows: ROWS }],
    ["a file of cells", { file: upload("cells.csv", csvOf(ROWS)) }],
    [
      "a pair of files",
      {
        file: {
          ...upload("Deaths_1x1.txt", DEATHS),
          exposures: upload("Exposures_1x1.txt", EXPOSURES),
          column: "Male",
        },
      },
    ],
  ])("reads %s", async (_, experience) => {
    const input = { model: "LEE_CARTER", horizon: 10, ...experience };
    expect(await api.query("forecast", input, "link ages years ax bx kt notices { code }")).toEqual({
      link: "LOG",
      ages: AGES,
      years: YEARS,
      ...KNOWN,
      notices: [],
    });
  });

  test("leaves out a file's cell that has deaths and no exposure", async () => {
    const file = upload("cells.csv", csvOf(ROWS.with(45, { ...ROWS[45], exposure: 0 })));
    expect(
      await api.query("forecast", { model: "LEE_CARTER", horizon: 1, file }, "ax bx kt notices { message }"),
    ).toEqual({
      ...KNOWN,
      notices: [{ message: expect.stringContaining("age 62 in 2006") }],
    });
  });

  test("reads a census, by age and calendar year", async () => {
    // Six lives of each birth year from 1940 to 1949, of whom one dies at the start of each July from 2020 to 2022.
    const policies = span(1940, 1949).flatMap((born) =>
      span(2020, 2025).map((year) => ({
        birth: `${born}-01-01`,
        issue: "2000-01-01",
        exit: year <= 2022 ? `${year}-07-01` : "",
        cause: year <= 2022 ? "death" : "",
      })),
    );
    const file = { ...upload("census.csv", csvOf(policies)), from: "2020-01-01", to: "2022-12-31" };
    const input = { model: "CBD", link: "LOG", fromAge: 73, toAge: 80, horizon: 1, file };
    const { rates } = await api.query("forecast", input, "rates(year: 2021)");
    expect(rates.map(Number)).toEqual(near(Array(8).fill(1 / (4 + 7 / 12))));
  });

  test("gives CBD's two indices on the logit link, residuals, and no year beyond the horizon", async () => {
    const input = { model: "CBD", rows: exactRows("CBD", "LOGIT"), horizon: 5 };
    const forecast = await api.query(
      "forecast",
      input,
      "link ax bx kt indices(year: 2020) residuals { age year residual }",
    );
    expect(forecast).toMatchObject({ link: "LOGIT", ax: null, bx: null, kt: CBD.map(near) });
    expect(forecast.indices).toEqual(near(CBD.map((index) => index.at(-1))));
    expect(forecast.residuals).toEqual(ROWS.map(({ age, year }) => ({ age, year, residual: expect.closeTo(0, 4) })));
    expect(await api.queryError("forecast", input, "rates(year: 2026)")).toMatchObject({
      field: "year",
      message: expect.stringContaining("2001 to 2025"),
    });
  });

  test("is charged by its cells, however small the file that holds them", async () => {
    const rows = span(1800, 2000).flatMap((year) =>
      span(50, 99).map((age) => ({ year, age, deaths: age, exposure: 999 })),
    );
    const forecasts = (count, more = "") =>
      api.error(
        `query ($file: ExperienceFile) { ${span(1, count).map((n) => `a${n}: forecast(input: {model: CBD, horizon: 1, file: $file ${more}}) { aic }`)} }`,
        { file: upload("cells.csv", csvOf(rows)) },
      );
    expect(await forecasts(8)).toMatchObject({ code: "LIMIT_EXCEEDED", limit: "MAX_COST" });
    expect(await forecasts(8, "fromYear: 1990")).toBeUndefined();
  });
});

describe("a published forecast", () => {
  beforeAll(() => api.mutate("forecastPublish", { key: "national", forecast: { ...FORECAST, tail: TAIL } }));

  /** From the parameters that made the data. */
  function q(age, year) {
    const { ax, bx, kt } = LEE_CARTER;
    const k = kt[year - 2001] ?? kt[19] + ((year - 2020) * (kt[19] - kt[0])) / 19;
    return 1 - Math.exp(-Math.exp(ax[age - 60] + bx[age - 60] * k));
  }

  /** The values at 4% of a death benefit of 1 and of a premium of 1 a year, along one cohort's diagonal. */
  function directSums(age, year, term) {
    let [alive, insurance, annuity] = [1, 0, 0];
    for (let t = 0; t < term; t++) {
      annuity += alive / 1.04 ** t;
      insurance += (alive * q(age + t, year + t)) / 1.04 ** (t + 1);
      alive *= 1 - q(age + t, year + t);
    }
    return { insurance, annuity };
  }

  test("is read by cohort in a plan's price and in a valuation", async () => {
    const product = { key: "cohort-term" };
    await api.mutate("productPublish", {
      ...product,
      effectiveFrom: "2010-01-01",
      tables: [{ role: "mortality", table: { key: "national" } }],
      planTerms: {
        interest: "0.04",
        minAge: 60,
        maxAge: 70,
        minTerm: 1,
        maxTerm: 20,
        covers: [{ key: "death", pays: "DEATH" }],
      },
    });
    const premiumOf = (age, year) => {
      const { insurance, annuity } = directSums(age, year, 20);
      return Number(((1e6 * insurance) / annuity).toFixed(2));
    };
    for (const year of [2027, 2040]) {
      const { quote } = await api.data(
        `{ quote(product: {key: "cohort-term"}, answers: {age: 65, term: 20, amount: 1000000, startDate: "${year}-01-01"}) { headline { amount } } }`,
      );
      expect(Number(quote.headline.amount)).toBe(premiumOf(65, year));
    }

    // The first policy was sold in a fitted year, and the second in a forecast year.
    const { book, value } = valuing(api);
    await api.mutate("assumptionSetPublish", { key: "best", interest: "0.04", step: "YEARLY", claimsAt: "END" });
    const policies = [
      { age: 60, term: 20, amount: 1e6, startDate: "2017-01-01" },
      { age: 62, term: 20, amount: 1e6, startDate: "2025-01-01" },
    ];
    await book("in-force", policies, { product });
    const { presentValues } = await value("in-force", "best", "presentValues { premiums benefits }", {
      date: "2027-01-01",
    });
    const [older, younger] = [directSums(70, 2027, 10), directSums(64, 2027, 18)];
    expect(Number(presentValues.benefits)).toBeCloseTo(1e6 * (older.insurance + younger.insurance), 2);
    expect(Number(presentValues.premiums)).toBeCloseTo(
      premiumOf(60, 2017) * older.annuity + premiumOf(62, 2025) * younger.annuity,
      2,
    );
  });

  test("that ends too soon is told of in a valuation and a profit test, whoever names it", async () => {
    await api.mutate("forecastPublish", { key: "no-tail", forecast: FORECAST });
    await api.mutate("forecastPublish", { key: "few-years", forecast: { ...FORECAST, horizon: 10, tail: TAIL } });
    const on = (key) => [{ role: "mortality", table: { key } }];
    const product = { key: "no-tail-term" };
    const planTerms = { interest: "0.04", minTerm: 1, covers: [{ key: "death", pays: "DEATH" }] };
    await api.mutate("productPublish", { ...product, effectiveFrom: "2010-01-01", tables: on("no-tail"), planTerms });
    await api.mutate("assumptionSetPublish", { key: "as-priced", interest: "0.04" });
    await api.mutate("assumptionSetPublish", { key: "whole", interest: "0.04", tables: on("national") });

    // The table's last rate is at age 89, so only the second policy runs into the closing age of 90.
    const policies = [10, 11].map((term) => ({ age: 80, term, amount: 1000, startDate: "2026-01-01" }));
    const { book, value } = valuing(api);
    await book("old-lives", policies, { product });
    const noticesOn = async (...asked) =>
      (await value("old-lives", asked[0], "notices { code message }", asked[1])).notices;
    expect(await noticesOn("as-priced")).toEqual([
      { code: "TABLE_CLOSED", message: expect.stringMatching(/^\D*1\D*one row, policy 2 in/) },
    ]);
    expect(await noticesOn("whole")).toEqual([]);
    const scenarios = ["One", "Two"].map((name) => ({ name, tables: on("few-years") }));
    expect(await noticesOn("whole", { scenarios })).toEqual([
      { code: "LAST_YEAR_CARRIED_ON", message: expect.stringContaining("2 rows") },
    ]);

    const asked = {
      product,
      answers: policies[1],
      assumptions: { key: "as-priced" },
      riskDiscountRate: "0.1",
      zeroise: true,
    };
    expect(codesOf((await api.query("profitTest", asked, "notices { code }")).notices)).toEqual(["TABLE_CLOSED"]);
  });

  test("keeps its data and its settings, from which anyone on the staff can make it again", async () => {
    const lineage = await lineageOf(
      "national",
      "method order tables { key } recipe experience { age year deaths exposure } rebuild { matches forecast { kt } }",
    );
    const settings = { model: "LEE_CARTER", link: "LOG", horizon: 60, clip: 0, jumpOff: "FITTED", tail: TAIL };
    expect(lineage).toEqual({
      method: "FORECAST",
      order: "SECOND",
      tables: [],
      recipe: { ...settings, fromAge: 60, toAge: 89, fromYear: 2001, toYear: 2020 },
      experience: ROWS.map((row) => ({ ...row, deaths: String(row.deaths), exposure: String(row.exposure) })),
      rebuild: { matches: true, forecast: { kt: [near(LEE_CARTER.kt)] } },
    });
    const forecast = { ...lineage.recipe, rows: lineage.experience };
    expect(await api.mutate("forecastPublish", { key: "national", forecast }, "created")).toEqual({ created: false });
    const steps = await api.error('{ table(key: "national") { lineage { rebuild { build { stages { age } } } } } }');
    expect(steps.message).toContain("Ask for rebuild.forecast");
  });

  test("shows its experience to staff alone, and can be hidden whole", async () => {
    const visitor = api.as(null);
    expect(await lineageOf("national", "method", visitor)).toEqual({ method: "FORECAST" });
    for (const field of [
      "recipe",
      "reading",
      "notices { code }",
      "experience { deaths }",
      "rebuild { forecast { residuals { deaths } } }",
    ])
      expect((await visitor.error(`{ table(key: "national") { lineage { ${field} } } }`)).code).toBe("UNAUTHENTICATED");
    const forecast = { ...FORECAST, quantile: "0.005" };
    expect((await visitor.mutateError("forecastPublish", { key: "own", forecast })).code).toBe("UNAUTHENTICATED");
    const { notices } = await api.mutate(
      "forecastPublish",
      { key: "own", forecast, audience: "STAFF" },
      "notices { code }",
    );
    expect(codesOf(notices)).toEqual(expect.arrayContaining(["QUANTILE_FORECAST", "TABLE_ENDS_EARLY"]));
    expect(await lineageOf("own", "order")).toEqual({ order: "FIRST" });
    expect((await visitor.send('{ table(key: "own") { key } }')).data.table).toBeNull();
  });

  test("is proposed with a table that is built on it, and both rebuild once approved", async () => {
    const child = builtOn("built-on-forecast", "reviewed", { reason: "A test" });
    child.recipe.population.view = { calendarYear: 2030, ageShift: 40 };
    child.recipe.segments[1].untilAge = 70;
    const forecast = { model: "CBD", rows: exampleRows(), horizon: 10, tail: TAIL };
    const changes = [
      { tableBuildPublish: child },
      { forecastPublish: { key: "reviewed", reason: "A test", forecast } },
    ];
    const proposal = await api.mutate(
      "proposalCreate",
      { changes },
      "id changes { key proposed { ... on Table { lineage { method } } } }",
    );
    expect(proposal.changes[0]).toEqual({ key: "reviewed", proposed: { lineage: { method: "FORECAST" } } });
    const { proposal: read } = await api.data(`{ proposal(id: "${proposal.id}") { changes { settings { field after }
      proposed { ... on Table { lineage { tables { key } rebuild { matches } } } } } } }`);
    expect(read.changes[1]).toMatchObject({
      settings: expect.arrayContaining([{ field: "population.key", after: "reviewed" }]),
      proposed: { lineage: { tables: expect.arrayContaining([{ key: "reviewed" }]), rebuild: { matches: true } } },
    });
    expect((await api.send('{ table(key: "reviewed") { key } }')).data.table).toBeNull();
    await (await keyed(api, "reviewer", "ACTUARY")).mutate("proposalApprove", { id: proposal.id });
    for (const key of ["reviewed", child.key])
      expect(await lineageOf(key, "rebuild { matches }")).toEqual({ rebuild: { matches: true } });
    const { table } = await api.data('{ table(key: "reviewed") { descendants { key } } }');
    expect(table.descendants).toEqual([{ key: child.key }]);
  });

  test("shows its reviewer the settings, the notices and a summary of the cells", async () => {
    const forecast = { ...FORECAST, horizon: 61, quantile: "0.005", tail: TAIL };
    const changes = [{ forecastPublish: { key: "national", reason: "A test", forecast } }];
    const { id } = await api.mutate("proposalCreate", { changes }, "id");
    const { stdout } = await command("proposals", "show", id);
    // Ages 60 to 119 fall in each of the 60 forecast years, and the new year has age 120 too.
    for (const line of [
      "  model: LEE_CARTER\n",
      "  horizon: 60 → 61\n",
      "  quantile: none → 0.005\n",
      "Notice QUANTILE_FORECAST",
      "Cells that fall: 3600,",
      "Cells that are new: 61, from age 60, year 2081 to age 120, year 2081",
    ])
      expect(stdout).toContain(line);
    expect(stdout.split("\n").length).toBeLessThan(30);
    expect((await command("proposals", "show", id, "--all-cells")).stdout.match(/^ {2}age /gm)).toHaveLength(3661);
  });

  test("keeps which population was read, and what the reading gave notice of", async () => {
    const rates = ["Male", "Female"].flatMap((sex) =>
      ROWS.map(({ deaths, ...row }) => ({ sex, ...row, mx: deaths / row.exposure })),
    );
    const publish = async (value, heading = {}) => {
      const file = { ...upload("rates.csv", csvOf(rates)), filter: [{ column: "sex", value }] };
      const forecast = { model: "LEE_CARTER", horizon: 1, file };
      return api.mutate("forecastPublish", { key: value.toLowerCase(), forecast, ...heading }, "table { sex country }");
    };
    expect(await publish("Female")).toEqual({ table: { sex: "FEMALE", country: null } });
    expect(await publish("Male", { sex: "FEMALE", country: "Utopia" })).toEqual({
      table: { sex: "FEMALE", country: "Utopia" },
    });
    expect(await lineageOf("female", "reading notices { code } rebuild { forecast { notices { code } } }")).toEqual({
      reading: { filter: [{ column: "sex", value: "Female" }] },
      notices: [{ code: "DEATHS_FROM_RATES" }, { code: "TABLE_ENDS_EARLY" }],
      rebuild: { forecast: { notices: [{ code: "DEATHS_FROM_RATES" }] } },
    });
  });

  test("is not stored where the fit is refused", async () => {
    const forecast = { ...FORECAST, rows: ROWS.map((row) => ({ ...row, deaths: row.exposure / 100 })) };
    expect((await api.mutateError("forecastPublish", { key: "unfit", forecast })).message).toContain(
      "does not converge",
    );
    expect((await api.send('{ table(key: "unfit") { key } }')).data.table).toBeNull();
  });

  test("comes from `graunt build` on a pair of files, and survives a backup", async () => {
    const folder = scratch();
    const [recipe, archive] = [join(folder, "forecast.json"), join(folder, "backup.jsonl")];
    const file = { path: "deaths.txt", exposures: { path: "exposures.txt" }, column: "Male" };
    const forecast = { model: "LEE_CARTER", horizon: 60, tail: TAIL, file };
    writeFileSync(join(folder, file.path), DEATHS);
    writeFileSync(join(folder, file.exposures.path), EXPOSURES);
    writeFileSync(recipe, JSON.stringify({ key: "from-files", reason: "A test", forecast }));

    expect((await command("build", recipe, "--dry-run")).stdout).toMatch(
      / 60 +-4\.800000 +0\.052288\n.*ages 60 to 89 in 2001 to 2020, and forecast to 2080.*nothing was stored/s,
    );
    expect((await command("build", recipe, "--order", "first")).stderr).toContain("A forecast has no order");
    expect((await command("build", recipe, "--propose", "--key", "waiting")).stdout).toMatch(/propos/i);
    const { hash } = (await api.data('{ table(key: "national") { hash } }')).table;
    expect((await command("build", recipe)).stdout).toContain(`Published from-files version 1.\nHash: ${hash}`);

    expect((await graunt(["backup", archive], { DATABASE_URL: api.databaseUrl })).code).toBe(0);
    const DATABASE_URL = await newDatabase();
    expect((await graunt(["restore", archive], { DATABASE_URL })).code).toBe(0);
    const restored = await serve({ DATABASE_URL });
    const lineage = await lineageOf("from-files", "file { name sha256 } reading rebuild { hash }", restored).finally(
      restored.close,
    );
    const sha256 = (text) => createHash("sha256").update(text).digest("hex");
    expect(lineage).toEqual({
      file: { name: "deaths.txt and exposures.txt", sha256: sha256(sha256(DEATHS) + sha256(EXPOSURES)) },
      reading: { column: "Male" },
      rebuild: { hash },
    });
  });
});

test("one age's rates over the years are those of each year, at the forecast's quantile or at another", async () => {
  const input = { ...FORECAST, horizon: 5 };
  const inYears = "first: rates(year: 2001) last: rates(year: 2025)";
  const central = await api.query(
    "forecast",
    input,
    `${inYears} own: ratesAtAge(age: 62) low: ratesAtAge(age: 62, quantile: "0.05")`,
  );
  const stressed = await api.query("forecast", { ...input, quantile: "0.05" }, inYears);
  expect([central.own.length, central.own[0], central.own.at(-1)]).toEqual([25, central.first[2], central.last[2]]);
  expect([central.low[0], central.low.at(-1)]).toEqual([central.first[2], stressed.last[2]]);
  for (const [args, field] of [
    ["age: 59", "age"],
    ['age: 62, quantile: "1"', "quantile"],
  ])
    expect(
      await api.error(`query ($input: ForecastInput!) { forecast(input: $input) { ratesAtAge(${args}) } }`, { input }),
    ).toMatchObject({ code: "BAD_USER_INPUT", field });
});
