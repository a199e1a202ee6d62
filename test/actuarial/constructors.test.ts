import { Decimal as Foreign } from "decimal.js";
import { expect, test } from "vitest";
import { roundedText } from "../../src/base/decimal.js";
import {
  annuity,
  ColumnCache,
  Commutation,
  cellsByAge,
  Decimal,
  flatDiscount,
  Interest,
  LifeTable,
  lawRates,
  lifeAt,
  singleLife,
  spotDiscount,
  tableContent,
  twoLives,
} from "../../src/core.js";
import { decimals, random, ratesContent, refusalOf } from "../support/data.js";
import { Exact } from "../support/matchers.js";

const table = LifeTable.fromRates(0, decimals(["0.5", 1]));
const interest = new Interest(new Decimal("0.03"));
const life = singleLife(table, new Decimal(0));

test.each([
  ["qx", () => LifeTable.fromRates(0, decimals(["0.1", "1.5"]))],
  ["qx", () => LifeTable.fromRates(0, decimals(["-0.1"]))],
  ["qx", () => LifeTable.fromRates(0, decimals([Number.NaN]))],
  ["qx", () => LifeTable.fromRates(0, [0.1])],
  ["qx", () => LifeTable.fromRates(0, [])],
  ["minAge", () => LifeTable.fromRates(0.5, decimals([1]))],
  ["radix", () => LifeTable.fromRates(0, decimals([1]), new Decimal(0))],
  ["lx", () => LifeTable.fromSurvivors(0, decimals([100, 101]))],
  ["lx", () => LifeTable.fromSurvivors(0, decimals([100, 0, 50]))],
  ["lx", () => LifeTable.fromSurvivors(0, decimals([100, -1]))],
  ["lx", () => LifeTable.fromSurvivors(0, decimals([0]))],
  ["interest", () => new Interest(new Decimal(3))],
  ["interest", () => new Interest(new Decimal(-1))],
  ["interest", () => new Interest(0.03)],
  ["interest", () => new Commutation(table, new Decimal("0.03"))],
  ["table", () => new Commutation(ratesContent(0, [1]), interest)],
  ["interest", () => flatDiscount(new Decimal("0.03"))],
  ["spotRates.0", () => spotDiscount([0.03])],
  ["columns", () => lifeAt(table, 0)],
  ["age", () => singleLife(table, new Decimal(Number.NaN))],
  ["fractional", () => singleLife(table, new Decimal(0), "LINEAR")],
  ["status", () => twoLives(life, life, "BOTH")],
  ["timing", () => annuity({ status: life, discount: flatDiscount(interest) }, { timing: "arrears" })],
  ["qx", () => tableContent("MORTALITY", "RATE", cellsByAge(0, decimals([Number.NaN])), "qx")],
  ["kind", () => tableContent("DEATH", "RATE", cellsByAge(0, decimals([1])), "qx")],
  ["law.c", () => lawRates({ a: new Decimal(0), b: new Decimal(0), c: new Decimal(Number.NaN) }, 0, 5)],
  ["table.id", () => new ColumnCache().table({ content: ratesContent(0, [1]) })],
])("the library refuses a bad %s (case %#)", (field, make) => {
  expect(refusalOf(make)).toMatchObject({ code: "BAD_USER_INPUT", field });
});

test("a Decimal of the caller's own does not bring its precision along", () => {
  const Coarse = Foreign.clone({ precision: 5 });
  expect(new Interest(new Coarse("0.03")).d).toHaveDigits(32, new Exact("0.03").div("1.03"));
});

test("spot rates may imply a forward rate above 100%", () => {
  expect(spotDiscount(decimals([0, "0.9"])).during(1).i).toHaveDigits(30, "2.61");
});

test("rounding a text gives what decimal.js gives", () => {
  const next = random(7);
  const samples = Array.from({ length: 3000 }, () =>
    new Exact((next() - 0.5).toFixed(Math.floor(next() * 9))).times(10 ** Math.floor(next() * 4)).toFixed(),
  );
  for (const text of [...samples, "9.995", "-0.004", "-0.005", "0.5", "999.9999"])
    for (const places of [0, 2, 3, 12])
      expect(roundedText(text, places)).toBe(new Exact(text).toDecimalPlaces(places).toFixed(places));
});
