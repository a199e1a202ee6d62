import { expect, test } from "vitest";
import { type DurationUnit, type Measure, type TableKind, tableContent } from "../../src/actuarial/table-content.js";
import { viewedRates } from "../../src/actuarial/viewed-rates.js";
import { yearlyRate } from "../../src/actuarial/yearly-rate.js";
import { Decimal } from "../../src/base/decimal.js";

type Row = [age: number | null, duration: number | null, value: string];

function table(rows: Row[], unit?: DurationUnit, kind: TableKind = "TRANSITION", measure: Measure = "RATE") {
  const cells = rows.map(([age, duration, value]) => ({ age, duration, year: null, value: new Decimal(value) }));
  return tableContent(kind, measure, cells, "cells", unit);
}

const BY_DURATION: Row[] = [
  [null, 1, "0.5"],
  [null, 2, "0.2"],
];
const BY_AGE: Row[] = [
  [41, null, "0.03"],
  [42, null, "0.04"],
];
const SELECT: Row[] = BY_DURATION.map(([, duration, value]) => [40, duration, value]);

test.each([
  ["the first year, in its last month", table(BY_DURATION), 40, 40, 11, "0.5"],
  ["the second year", table(BY_DURATION), 40, 41, 12, "0.2"],
  ["the last duration, carried on", table(BY_DURATION), 40, 60, 240, "0.2"],
  ["the second month", table(BY_DURATION, "MONTH"), 40, 40, 1, "0.2"],
  // 1 − 0.5^12 = 4095/4096
  ["a monthly probability", table(BY_DURATION, "MONTH", "LAPSE", "MONTHLY_RATE"), 40, 40, 0, "0.999755859375"],
  ["the attained age", table(BY_AGE), 30, 42, 144, "0.04"],
  ["no closing rate after the last age", table(BY_AGE), 30, 43, 156, undefined],
  ["no rate before the first age", table(BY_AGE, "YEAR", "LAPSE"), 40, 40, 0, undefined],
  ["the last age of lapses, carried on", table(BY_AGE, "YEAR", "LAPSE"), 30, 43, 156, "0.04"],
  ["a select rate", table([...SELECT, ...BY_AGE]), 40, 41, 23, "0.2"],
  ["the ultimate rate after the select years", table([...SELECT, ...BY_AGE]), 40, 42, 24, "0.04"],
  ["the ultimate rate after the select months", table([...SELECT, ...BY_AGE], "MONTH"), 40, 41, 2, "0.03"],
  ["a select row with no ultimate rates", table(SELECT), 40, 50, 120, "0.2"],
  ["no row for the age on entering", table([...SELECT, ...BY_AGE]), 41, 41, 0, undefined],
  ["no rate before the first duration", table(BY_DURATION.slice(1), "MONTH"), 40, 40, 0, undefined],
])("a table gives %s", (_, content, entryAge, attainedAge, months, expected) => {
  expect(yearlyRate(content, { entryAge, attainedAge, months })?.toString()).toBe(expected);
});

test("only transitions and lapses by duration count months, and months are never read as years", () => {
  expect(() => table(SELECT, "MONTH", "INCIDENCE")).toThrow(/Only a TRANSITION or LAPSE table/);
  expect(() => table(BY_AGE, "MONTH")).toThrow(/no durations/);
  expect(() => table([...BY_DURATION, ...BY_AGE])).toThrow(/an age for every cell/);
  expect(() => table([[null, 600, "0.1"]])).toThrow(/duration runs from 1 to 200/);
  expect(table([[null, 600, "0.1"]], "MONTH").durationUnit).toBe("MONTH");
  expect(table(BY_DURATION, "YEAR")).not.toHaveProperty("durationUnit");
  expect(() => viewedRates(table(SELECT, "MONTH"), { issueAge: 40 })).toThrow(/counts months/);
});
