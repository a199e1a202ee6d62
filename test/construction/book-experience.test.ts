import { beforeAll, describe, expect, test } from "vitest";
import { codesOf } from "../support/client.js";
import { keyed } from "../support/review.js";
import { useServer } from "../support/server.js";
import { csvOf, valuing } from "../support/valuation.js";

const api = useServer();
const STUDY = `query ($input: ExperienceInput!) { groups: experienceStudy(input: $input) {
  label exposure deaths crudeRate expectedDeaths actualToExpected actualToExpectedByAmounts notices { code message } } }`;
const PERIOD = { from: "2019-03-01", to: "2023-10-31" };
const sent = (key, more) => ({ input: { portfolio: key && { key }, ...PERIOD, groupBy: "DURATION", ...more } });
const study = async (key, more = {}) => (await api.data(STUDY, sent(key, more))).groups;
const refusal = (key, more = {}, who = api) => who.error(STUDY, sent(key, more));
const book = (key, rows, product = "example-term") => valuing(api).book(key, rows, { product: { key: product } });
const fileOf = (rows, more = {}) => ({
  fileName: "census.csv",
  base64: Buffer.from(csvOf(rows)).toString("base64"),
  ...more,
});

const DAY = 86_400_000;
const text = (time) => new Date(time).toISOString().slice(0, 10);
/** A day that the month lacks becomes the first of the next month. */
function monthsAfter(day, months) {
  const [year, month, date] = day.split("-").map(Number);
  const time = Date.UTC(year, month - 1 + months, date);
  return new Date(time).getUTCDate() === date ? time : Date.UTC(year, month + months, 1);
}

let seed = 7;
const random = (below) => {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
};
const BOOK = Array.from({ length: 250 }, (_, index) => {
  const startDate =
    ["2016-02-29", "2018-01-31", "2018-03-01", "2020-11-01"][index % 12] ?? text(Date.UTC(2014, 0, 1 + random(3650)));
  const term = 5 + random(6);
  const status = ["IN_FORCE", "DIED", "LAPSED", "SURRENDERED", "LAPSED"][random(5)];
  const months = [12 * (1 + random(term - 1)), 1 + random(12 * term - 1)][random(3)];
  const exit = months ? monthsAfter(startDate, months) : Date.parse(startDate) + DAY * random(365 * term - 1);
  const birthDate = text(Date.parse(startDate) - DAY * (365 * 25 + random(9000)));
  const exitDate = status === "IN_FORCE" ? "" : text(exit);
  return {
    id: `P${index}`,
    sex: "MALE",
    birthDate,
    startDate,
    term,
    amount: 10000 * (1 + random(30)),
    count: 1 + random(3),
    status,
    exitDate,
  };
});
const CENSUS = BOOK.map(({ id: _id, amount, ...row }) => ({ ...row, sumInsured: amount }));

const YEARLY = [0.2, 0.1, 0.05];
const MONTHLY = Array.from({ length: 30 }, (_, month) =>
  (month % 12 === 11 ? 0.6 : 0.01 * (1 + (month % 7))).toFixed(2),
);

beforeAll(async () => {
  await book("mixed", BOOK);
  await valuing(api).table("yearly", "LAPSE", YEARLY);
  const cells = MONTHLY.map((value, index) => ({ duration: index + 1, value }));
  await api.mutate("tablePublish", { key: "monthly", kind: "LAPSE", durationUnit: "MONTH", cells });
});

function tally() {
  const groups = {};
  const add = (label, figures) => {
    groups[label] ??= { exposure: 0, exits: 0, expected: 0, amountExits: 0, amountExpected: 0 };
    for (const name in figures) groups[label][name] += figures[name];
  };
  return { groups, add };
}

/** Walks each policy through its days. A step is a policy year, or a policy month for a table by month. */
function lapsesDayByDay(groupBy, step, wholeYears) {
  const { groups, add } = tally();
  const [from, to] = [Date.parse(PERIOD.from), Date.parse(PERIOD.to)];
  for (const { birthDate, startDate, term, amount, count, status, exitDate } of BOOK) {
    const starts = Array.from({ length: 12 * term + 1 }, (_, month) => monthsAfter(startDate, month));
    const exit = exitDate ? Date.parse(exitDate) : starts.at(-1);
    const lapseDay = /LAPSED|SURR/.test(status) && (starts.indexOf(exit) > 0 ? exit - DAY : exit);
    const entryAge =
      Number(startDate.slice(0, 4)) - Number(birthDate.slice(0, 4)) - (startDate.slice(5) < birthDate.slice(5) ? 1 : 0);
    for (let [day, month] = [starts[0], 0]; day < exit || day === lapseDay; day += DAY) {
      if (day === starts[month + 1]) month++;
      const year = Math.floor(month / 12);
      const [yearStart, yearEnd] = [starts[12 * year], starts[12 * year + 12]];
      if (day < from || day > to || (wholeYears && (yearStart < from || yearEnd > to + DAY))) continue;
      const lapses = day === lapseDay;
      const share = (start, end) => (count * (lapses ? end - day : DAY)) / (end - start);
      const expected =
        step === "yearly"
          ? share(yearStart, yearEnd) * YEARLY[Math.min(year, 2)]
          : share(starts[month], starts[month + 1]) * (1 - (1 - Number(MONTHLY[Math.min(month, 29)])) ** (1 / 12));
      const label = {
        DURATION: year + 1,
        AGE: entryAge + year,
        YEAR: new Date(wholeYears ? yearEnd - DAY : day).getUTCFullYear(),
      }[groupBy];
      const exits = lapses ? count : 0;
      add(label, {
        exposure: share(yearStart, yearEnd),
        exits,
        expected,
        amountExits: exits * amount,
        amountExpected: expected * amount,
      });
    }
  }
  return groups;
}

function expectGroups(found, wanted) {
  expect(found.map(({ label }) => label)).toEqual(Object.keys(wanted));
  for (const group of found) {
    const { exposure, exits, expected, amountExits, amountExpected } = wanted[group.label];
    expect(Number(group.deaths)).toBe(exits);
    expect(Number(group.exposure)).toBeCloseTo(exposure, 8);
    expect(Number(group.expectedDeaths)).toBeCloseTo(expected, 8);
    expect(Number(group.actualToExpectedByAmounts)).toBeCloseTo(amountExits / amountExpected, 7);
  }
}

const ROW = {
  sex: "MALE",
  age: 40,
  term: 5,
  amount: 50000,
  startDate: "2020-01-01",
  count: 1,
  status: "",
  exitDate: "",
};
const figuresOf = (groups) => groups.map(({ label, exposure, deaths }) => [label, Number(exposure), Number(deaths)]);
const LAPSES = { decrement: "LAPSE", from: "2020-01-01", to: "2025-12-31" };

describe("lapses", () => {
  test.each([
    ["DURATION", "yearly", false],
    ["YEAR", "yearly", false],
    ["AGE", "monthly", false],
    ["YEAR", "monthly", false],
    ["YEAR", "yearly", true],
  ])(
    "by %s against a %s table agree with a count day by day (whole years: %s)",
    async (groupBy, key, wholePolicyYears) => {
      const asked = { decrement: "LAPSE", groupBy, expected: { key }, wholePolicyYears };
      const wanted = lapsesDayByDay(groupBy, key, wholePolicyYears);
      const groups = await study("mixed", asked);
      expectGroups(groups, wanted);
      expect(codesOf(groups[0].notices)).toEqual(wholePolicyYears ? [] : ["PART_POLICY_YEARS"]);
      expectGroups(await study(undefined, { ...asked, file: fileOf(CENSUS) }), wanted);
    },
  );

  test("a cohort that lapses on its anniversaries as the table says shows the table's rates", async () => {
    // 1000 × 0.2, 800 × 0.1 and 720 × 0.05. A lapse on the day that the term ends is a maturity.
    const leavers = [
      [200, 2021],
      [80, 2022],
      [36, 2023],
      [684, 2025],
    ];
    await book(
      "cohort",
      leavers.map(([count, year]) => ({ ...ROW, count, status: "LAPSED", exitDate: `${year}-01-01` })),
    );
    const groups = await study("cohort", { ...LAPSES, expected: { key: "yearly" } });
    expect(groups.map(({ crudeRate }) => Number(crudeRate))).toEqual([...YEARLY, 0, 0]);
    expect(groups.map(({ actualToExpected }) => actualToExpected)).toEqual(["1", "1", "1", "0", "0"]);
    expect(codesOf(groups[0].notices)).toEqual(["EXITS_AFTER_TERM"]);
    expect(figuresOf(await study("cohort", { ...LAPSES, from: "2021-01-01", to: "2021-12-31" }))).toEqual([
      ["2", 800, 80],
    ]);
  });

  test("a policy is not exposed once it has nothing to give up", async () => {
    await book("short-pay", [{ ...ROW, premiumTerm: 2 }]);
    const groups = await study("short-pay", LAPSES);
    expect(figuresOf(groups)).toEqual([
      ["1", 1, 0],
      ["2", 1, 0],
    ]);
    expect(codesOf(groups[0].notices)).toEqual(["YEARS_WITHOUT_LAPSES"]);
    await book("saving", [{ ...ROW, term: 10, premiumTerm: 2 }], "example-endowment");
    expect(await study("saving", LAPSES)).toHaveLength(6);
  });

  test("a table by entry age is read at the plan's own age, here the nearest birthday", async () => {
    const cells = [39, 40].flatMap((age) =>
      [1, 2].map((duration) => ({ age, duration, value: `0.${age}${duration}` })),
    );
    await api.mutate("tablePublish", { key: "by-age", kind: "LAPSE", cells });
    const { age: _age, ...dated } = ROW;
    const joint = { ...dated, birthDate: "1980-03-01", "second.age": 30, "second.sex": "FEMALE" };
    await book("nearest", [joint], "example-mortgage");
    const groups = await study("nearest", { ...LAPSES, to: "2021-12-31", groupBy: "AGE", expected: { key: "by-age" } });
    expect(groups.map(({ label, expectedDeaths }) => [label, expectedDeaths])).toEqual([
      ["40", "0.401"],
      ["41", "0.402"],
    ]);
  });

  test("rows give their own exposure, and a file is asked about an exit that may be no lapse", async () => {
    const rows = [{ age: 41, duration: 2, deaths: 30, exposure: 200 }];
    const [group] = await study(undefined, {
      decrement: "LAPSE",
      rows,
      from: null,
      to: null,
      expected: { key: "yearly" },
    });
    expect(group).toMatchObject({ crudeRate: "0.15", expectedDeaths: "20", actualToExpected: "1.5" });
    const census = [{ birthDate: "1980-01-01", startDate: "2020-01-01", exitDate: "2021-01-01", status: "Other" }];
    expect((await refusal(undefined, { ...LAPSES, file: fileOf(census) })).message).toContain('holds "Other"');
    const values = [{ column: "status", from: "Other", to: "LAPSED" }];
    expect(figuresOf(await study(undefined, { ...LAPSES, file: fileOf(census, { values }) }))).toEqual([["1", 1, 1]]);
    const cells = fileOf([{ age: 40, deaths: 1, exposure: 100 }]);
    expect((await refusal(undefined, { ...LAPSES, file: cells })).field).toBe("decrement");
  });
});

describe("deaths", () => {
  test("agree with a count of the first days of months, and with the same census in a file", async () => {
    await api.mutate("tablePublish", {
      key: "steep",
      minAge: 0,
      qx: Array.from({ length: 100 }, (_, age) => String((age + 1) / 100)),
    });
    const { groups, add } = tally();
    for (const { birthDate, startDate, term, amount, count, status, exitDate } of BOOK)
      for (let month = 0; month < 56; month++) {
        const first = text(monthsAfter(PERIOD.from, month));
        const dies = status === "DIED" && exitDate.slice(0, 7) === first.slice(0, 7);
        if (!dies && (first < startDate || first >= (exitDate || text(monthsAfter(startDate, 12 * term))))) continue;
        const age =
          Number(first.slice(0, 4)) - Number(birthDate.slice(0, 4)) - (first.slice(5) < birthDate.slice(5) ? 1 : 0);
        const [q, exits] = [(age + 1) / 100, dies ? count : 0];
        const expected = ((count / 12) * q) / (1 - q / 2);
        add(age, {
          exposure: count / 12,
          exits,
          expected,
          amountExits: exits * amount,
          amountExpected: expected * amount,
        });
      }
    const asked = { groupBy: "AGE", expected: { key: "steep" } };
    expectGroups(await study("mixed", asked), groups);
    for (const groupBy of ["DURATION", "YEAR", "BAND"])
      expect(figuresOf(await study("mixed", { groupBy }))).toEqual(
        figuresOf(await study(undefined, { groupBy, file: fileOf(CENSUS) })),
      );
  });

  test("two lives are left out by name, the sexes are pooled with a notice, and a filter keeps one", async () => {
    const single = { ...ROW, product: "example-term", "second.age": "", "second.sex": "" };
    const joint = { ...single, product: "example-mortgage", "second.age": 38, "second.sex": "FEMALE", count: 5 };
    await valuing(api).book("lives", [
      single,
      { ...single, sex: "FEMALE", status: "DIED", exitDate: "2020-06-20" },
      joint,
    ]);
    const year = { from: "2020-01-01", to: "2020-12-31" };
    const groups = await study("lives", year);
    expect(figuresOf(groups)).toEqual([["1", 1.5, 1]]);
    expect(codesOf(groups[0].notices)).toEqual(["TWO_LIVES_LEFT_OUT", "AGES_FROM_ISSUE_AGE", "ROWS_POOLED"]);
    const filter = [{ column: "Sex", value: "male" }];
    expect(figuresOf(await study("lives", { ...year, filter }))).toEqual([["1", 1, 0]]);
    expect(figuresOf(await study("lives", { ...year, filter, decrement: "LAPSE" }))).toEqual([["1", 6, 0]]);
  });

  test("a death under a guarantee counts, although the policy is still in force", async () => {
    const covers = [{ key: "pension", pays: "ANNUITY", guarantee: 5 }];
    await valuing(api).plan("guaranteed", 60, [...new Array(30).fill(0.1), 1], { covers, minTerm: undefined });
    const annuitant = { age: 60, amount: 1000, startDate: "2020-01-01", status: "IN_FORCE" };
    await book("annuities", [{ ...annuitant, state: "dead", stateSince: "2020-03-10" }], "guaranteed");
    expect(figuresOf(await study("annuities"))).toEqual([["1", 0.25, 1]]);
  });

  test("an exit with no amount gives no figure by amounts", async () => {
    await book("zeroed", [ROW, { ...ROW, amount: 0, status: "DIED", exitDate: "2020-06-20" }]);
    const [group] = await study("zeroed", { expected: { key: "pasem-2010-male" } });
    expect([group.deaths, group.actualToExpectedByAmounts]).toEqual(["1", null]);
    expect((await refusal("zeroed", { groupBy: "BAND" })).field).toBe("groupBy");
  });
});

test("monthsInForce needs the day that it counts to", async () => {
  const { startDate: _start, ...undated } = ROW;
  await book("months", [{ ...undated, monthsInForce: 30, status: "LAPSED", exitDate: "2022-01-01" }]);
  expect((await refusal("months", LAPSES)).field).toBe("monthsInForceOn");
  expect(figuresOf(await study("months", { ...LAPSES, monthsInForceOn: "2022-07-01" }))).toEqual([
    ["1", 1, 0],
    ["2", 1, 1],
  ]);
});

test("what cannot be studied is refused by name, and a visitor learns nothing", async () => {
  const { status: _status, exitDate: _exit, ...inForce } = ROW;
  await book("no-status", [inForce]);
  await book("undated", [{ id: "U-1", ...ROW, status: "LAPSED" }]);
  expect((await refusal("no-status")).message).toContain("without status and exitDate");
  expect((await refusal("undated")).message).toContain(
    '"U-1" cannot be studied: it has ended as LAPSED with no exitDate',
  );
  for (const [field, more] of [
    ["from", { from: null }],
    ["expected", { expected: { key: "yearly" } }],
    ["expected", { decrement: "LAPSE", expected: { key: "sult" } }],
    ["expectedBy", { decrement: "LAPSE", expectedBy: "PASEM" }],
    ["wholePolicyYears", { wholePolicyYears: true }],
    ["filter", { filter: [{ column: "region", value: "x" }] }],
    ["rows", { file: fileOf(CENSUS) }],
  ])
    expect((await refusal("mixed", more)).field).toBe(field);
  for (const who of [api.as(null), await keyed(api, "seller", "QUOTER")]) {
    const { code, message } = await refusal("mixed", {}, who);
    expect(code).toMatch(/UNAUTHENTICATED|FORBIDDEN/);
    expect((await refusal("none", {}, who)).message).toBe(message);
  }
  await api.mutate("portfolioPurge", { key: "undated", version: 1 });
  expect((await refusal("undated")).message).toContain("purged");
});

test("a book of several batches is studied whole, and its answer is not served to a visitor", async () => {
  const rows = Array.from({ length: 10_010 }, (_, row) => ({
    ...ROW,
    ...(row % 10 === 9 && { status: "LAPSED", exitDate: "2021-01-01" }),
  }));
  await book("long", rows);
  const asked = { ...LAPSES, to: "2021-12-31" };
  expect(figuresOf(await study("long", asked))).toEqual([
    ["1", 10_010, 1001],
    ["2", 9009, 0],
  ]);
  expect((await refusal("long", asked, api.as(null))).code).toBe("UNAUTHENTICATED");
});
