import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ColumnCache } from "../../src/actuarial/column-cache.js";
import { lifeValue } from "../../src/actuarial/life-value.js";
import { Decimal, present } from "../../src/core.js";
import { bundled, csv, decimals, ratesContent, refusalOf, SEED, spec, tableIn } from "../support/data.js";
import { Exact } from "../support/matchers.js";

// In decimals, which keep the digits beyond the 20th. pairs.test.ts holds the fast path to them.
const cache = new ColumnCache({ fast: false });
const sult = bundled("sult");
const bowers = tableIn("test/fixtures/expected/bowers-ilt.csv");
const RULES = ["UNIFORM_DEATHS", "CONSTANT_FORCE", "BALDUCCI"];

const lives = (table, age, interest = "0", second?) => ({
  table,
  age: new Decimal(age),
  interest: new Decimal(interest),
  second: second && { table, ...second, age: new Decimal(second.age) },
});
const value = (who, name, options = {}) => lifeValue(who, { value: name, ...options }, cache);

const anyAge = fc.integer({ min: 200, max: 1290 }).map((tenths) => `${tenths}e-1`);
const anyRate = fc.integer({ min: -50, max: 200 }).map((rate) => `${rate}e-3`);
const anyFrequency = fc.constantFrom(1, 2, 4, 12);
const FEW = { ...SEED, numRuns: 20 };

/** l at any age of the Standard Ultimate Life Table under uniform deaths, straight from its file. */
const survivors = [new Exact(1)];
for (const { qx } of csv("seeds/tables/sult.csv")) survivors.push(survivors.at(-1).times(new Exact(1).minus(qx)));
function lx(age) {
  const whole = new Exact(age).floor().toNumber();
  const [start, end] = [survivors[whole - 20] ?? new Exact(0), survivors[whole - 19] ?? new Exact(0)];
  return start.plus(end.minus(start).times(new Exact(age).minus(whole)));
}

describe("identities", () => {
  test("A = 1 − d·ä at any age and frequency, for one life or two", () => {
    const second = fc.option(fc.record({ age: anyAge, status: fc.constantFrom("JOINT", "LAST_SURVIVOR") }), {
      nil: undefined,
    });
    fc.assert(
      fc.property(anyAge, anyRate, anyFrequency, second, (age, rate, frequency, other) => {
        const who = lives(sult, age, rate, other);
        const d = new Exact(1).minus(new Exact(rate).plus(1).pow(new Exact(-1).div(frequency))).times(frequency);
        expect(value(who, "insurance", { frequency })).toHaveDigits(
          22,
          new Exact(1).minus(d.times(value(who, "annuity", { frequency }))),
        );
      }),
      SEED,
    );
  });

  test("Ā = 1 − δ·ā, and the annuity's variance is the insurance's over δ²", () => {
    fc.assert(
      fc.property(
        anyAge,
        anyRate.filter((rate) => Number(rate) !== 0),
        (age, rate) => {
          const who = lives(sult, age, rate);
          const delta = new Exact(rate).plus(1).ln();
          expect(value(who, "insurance", { atDeath: true })).toHaveDigits(
            22,
            new Exact(1).minus(delta.times(value(who, "annuity", { continuous: true }))),
          );
          expect(value(who, "annuity", { continuous: true, variance: true })).toHaveDigits(
            18,
            new Exact(value(who, "insurance", { atDeath: true, variance: true })).div(delta.pow(2)),
          );
        },
      ),
      FEW,
    );
  });

  test("joint plus last survivor equals the two single lives", () => {
    fc.assert(
      fc.property(
        anyAge,
        anyAge,
        anyRate,
        fc.constantFrom(
          ["annuity", { frequency: 4 }],
          ["annuity", { method: "WOOLHOUSE_2", frequency: 12 }],
          ["insurance", { atDeath: true, term: 15 }],
        ),
        (x, y, rate, [name, options]) => {
          const pair = (status) => value(lives(sult, x, rate, { table: bowers, age: y, status }), name, options);
          expect(pair("JOINT").plus(pair("LAST_SURVIVOR"))).toHaveDigits(
            22,
            value(lives(sult, x, rate), name, options).plus(value(lives(bowers, y, rate), name, options)),
          );
        },
      ),
      FEW,
    );
  });

  test("a reversionary annuity is the second life's less the joint one", () => {
    const couple = lives(sult, 65, "0.05", { age: 60, status: "JOINT" });
    expect(value(couple, "reversionaryAnnuity", { frequency: 12 })).toHaveDigits(
      25,
      value(lives(sult, 60, "0.05"), "annuity", { frequency: 12 }).minus(value(couple, "annuity", { frequency: 12 })),
    );
  });

  test("a flat curve equals the flat rate, so the closed forms equal the sums", () => {
    const terms = fc.record({
      frequency: anyFrequency,
      deferral: fc.nat(30),
      term: fc.option(fc.nat(40), { nil: undefined }),
      timing: fc.constantFrom("ADVANCE", "ARREARS"),
      method: fc.constantFrom("UNIFORM_DEATHS", "WOOLHOUSE_2"),
    });
    fc.assert(
      fc.property(
        fc.integer({ min: 20, max: 130 }),
        anyRate,
        terms,
        fc.constantFrom("annuity", "insurance"),
        (age, rate, options, name) => {
          const curve = { table: sult, age: new Decimal(age), spotRates: decimals(Array(8).fill(rate)) };
          expect(value(curve, name, options)).toHaveDigits(22, value(lives(sult, age, rate), name, options));
        },
      ),
      SEED,
    );
  });
});

describe("against sums written out here", () => {
  test("a rising curve discounts each payment at its own spot rate", () => {
    const rates = ["0.01", "0.02", "0.035"];
    const expected = Exact.sum(
      ...rates.map((rate, index) =>
        lx(51 + index)
          .div(lx(50))
          .div(new Exact(rate).plus(1).pow(index + 1)),
      ),
    );
    expect(
      value({ table: sult, age: new Decimal(50), spotRates: decimals(rates) }, "annuity", {
        term: 3,
        timing: "ARREARS",
      }),
    ).toHaveDigits(25, expected);
  });

  test.each(["LEVEL", "INCREASING", "DECREASING"])(
    "a deferred, guaranteed, quarterly %s annuity has the mean and variance of its outcomes",
    (pattern) => {
      const [age, deferral, term, guarantee] = [new Exact("71.3"), 3, 12, 4];
      const amount = (year) => ({ LEVEL: 1, INCREASING: year + 1, DECREASING: term - year })[pattern];
      const times = Array.from({ length: term * 4 }, (_, k) => new Exact(k).div(4).plus(deferral));
      let [paid, mean, square] = [new Exact(0), new Exact(0), new Exact(0)];
      for (const [k, time] of times.entries()) {
        paid = paid.plus(
          new Exact("1.04")
            .pow(time.neg())
            .times(amount(Math.floor(k / 4)))
            .div(4),
        );
        const reaches = (index) =>
          index === times.length
            ? new Exact(0)
            : lx(age.plus(index < guarantee * 4 ? deferral : times[index])).div(lx(age));
        const isLast = reaches(k).minus(reaches(k + 1));
        [mean, square] = [mean.plus(paid.times(isLast)), square.plus(paid.pow(2).times(isLast))];
      }
      const options = { deferral, term, guarantee, pattern, frequency: 4 };
      expect(value(lives(sult, "71.3", "0.04"), "annuity", options)).toHaveDigits(24, mean);
      expect(value(lives(sult, "71.3", "0.04"), "annuity", { ...options, variance: true })).toHaveDigits(
        22,
        square.minus(mean.pow(2)),
      );
    },
  );

  test("the complete expectation is the curtate one plus a half", () => {
    expect(value(lives(sult, 60), "expectation", { complete: true })).toHaveDigits(
      26,
      value(lives(sult, 60), "expectation").plus("0.5"),
    );
  });

  test("Woolhouse's three terms take μ from the years on both sides", () => {
    const who = lives(sult, 60, "0.05");
    const force = lx(59).div(lx(61)).ln().div(2);
    const expected = new Exact(value(who, "annuity"))
      .minus(new Exact(11).div(24))
      .minus(new Exact(143).div(1728).times(new Exact("1.05").ln().plus(force)));
    expect(value(who, "annuity", { frequency: 12, method: "WOOLHOUSE_3" })).toHaveDigits(24, expected);
  });

  test.each([
    ["UNIFORM_DEATHS", "0.95"],
    ["CONSTANT_FORCE", new Exact("0.8").pow("0.25")],
    ["BALDUCCI", new Exact("0.8").div("0.85")],
  ])("a quarter of a year under %s", (fractional, expected) => {
    expect(
      value(lives(spec(ratesContent(50, ["0.2", "1"])), 50), "survival", { years: new Decimal("0.25"), fractional }),
    ).toHaveDigits(30, expected);
  });
});

describe("corners", () => {
  const open = spec(ratesContent(20, Array(60).fill("0.02")));
  const tables = [
    sult,
    open,
    spec(sult.content, { scale: new Decimal("0.6") }),
    spec(sult.content, { scale: new Decimal("3") }),
  ];

  test("at no interest, whole-life insurance is exactly 1 and has no variance", () => {
    fc.assert(
      fc.property(
        fc.constantFrom(...tables),
        fc.constantFrom("20", "45.5", "79.99"),
        fc.constantFrom({ frequency: 1 }, { frequency: 7 }, { frequency: 12 }, { atDeath: true }),
        (table, age, options) => {
          expect(present(value(lives(table, age), "insurance", options))).toBe("1");
          expect(present(value(lives(table, age), "insurance", { ...options, variance: true }))).toBe("0");
        },
      ),
      SEED,
    );
  });

  test.each([
    [0, 0],
    [0, 2],
    [1, 2],
    [2, 2],
  ])("a last-survivor annuity counts its final payment, %i and %i years into a three-year table", (x, y) => {
    const dead = (age, years) => (age + years > 2 ? 1 : 1 - 0.5 ** years);
    const expected = [0, 1, 2].reduce((total, years) => total + 1 - dead(x, years) * dead(y, years), 0);
    expect(
      value(
        lives(spec(ratesContent(0, ["0.5", "0.5", "1"])), x, "0", { age: y, status: "LAST_SURVIVOR" }),
        "annuity",
      ).toNumber(),
    ).toBe(expected);
  });

  test.each(["UNIFORM_DEATHS", "WOOLHOUSE_2", "WOOLHOUSE_3"])(
    "by %s a monthly annuity deferred 50 years is small and positive, and one past the end is 0",
    (method) => {
      const deferred = (deferral) =>
        value(lives(sult, 50, "0.05"), "annuity", { frequency: 12, deferral, method }).toNumber();
      expect(deferred(50)).toBeGreaterThan(0);
      expect(deferred(50)).toBeLessThan(0.02);
      expect(deferred(81)).toBe(0);
    },
  );

  test.each(RULES)("survival from 97.3 never rises under %s, and reaches 0", (fractional) => {
    for (const table of [sult, bundled("vitality-male")]) {
      const curve = Array.from({ length: 350 }, (_, tenths) =>
        value(lives(table, "97.3"), "survival", { years: new Decimal(tenths).div(10), fractional }),
      );
      expect(curve.filter((p, index) => curve[index + 1]?.gt(p))).toEqual([]);
      expect([`${curve[0]}`, `${curve.at(-1)}`]).toEqual(["1", "0"]);
    }
  });

  test("a table that starts at 15 is indexed by age, and a lower age names the range", () => {
    const table = bundled("gkm-95");
    expect(`${value(lives(table, 15), "survival", { years: new Decimal(1) })}`).toBe("0.998421");
    for (const name of ["annuity", "expectation"]) {
      expect(refusalOf(() => value(lives(table, 14, "0.03"), name))).toMatchObject({
        field: "age",
        message: expect.stringContaining("15 to 119"),
      });
    }
  });

  test("tables of one and two rows work", () => {
    expect(value(lives(spec(ratesContent(30, ["1"])), 30, "0.25"), "insurance")).toHaveDigits(30, "0.8");
    expect(value(lives(spec(ratesContent(30, ["0.5", "1"])), 30, "0.25"), "annuity")).toHaveDigits(30, "1.4");
    expect(value(lives(spec(ratesContent(30, ["1"])), "30.5"), "expectation", { complete: true })).toHaveDigits(
      30,
      "0.25",
    );
  });

  test("a variance is never negative, and is 0 for a certain payment", () => {
    fc.assert(
      fc.property(
        anyAge,
        anyRate,
        fc.constantFrom("annuity", "insurance", "endowment", "pureEndowment"),
        fc.nat(3),
        (age, rate, name, term) => {
          expect(value(lives(sult, age, rate), name, { term, variance: true }).isNegative()).toBe(false);
          expect(`${value(lives(sult, age, rate), "endowment", { term: 1, variance: true })}`).toBe("0");
        },
      ),
      SEED,
    );
  });

  test.each([
    ["annuity", { pattern: "DECREASING" }, "term"],
    ["annuity", { term: 5, guarantee: 6 }, "guarantee"],
    ["annuity", { continuous: true, frequency: 12 }, "continuous"],
    ["annuity", { frequency: 0 }, "frequency"],
    ["insurance", { atDeath: true, frequency: 12 }, "frequency"],
    ["insurance", { deferral: -1 }, "deferral"],
    ["reversionaryAnnuity", {}, "second"],
  ])("%s with %j is refused at %s", (name, options, field) => {
    expect(refusalOf(() => value(lives(sult, 40, "0.03"), name, options))).toMatchObject({
      code: "BAD_USER_INPUT",
      field,
    });
  });
});
