import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { codesOf } from "../support/client.js";
import { csv, text } from "../support/data.js";
import { read, refusal } from "./files.js";

const Q = csv("seeds/tables/pasem-2010-male.csv")
  .map(({ qx }) => Number(qx))
  .slice(0, 106);
const L = [1];
for (const q of Q) L.push(L.at(-1) * (1 - q));
const file = (header, value, from = 0, to = 105) =>
  [
    header,
    ...Array.from(
      { length: to - from + 1 },
      (_, index) => `${from + index},${Number(value(from + index).toPrecision(8)).toFixed(10)}`,
    ),
  ].join("\n");

const bundled = readdirSync(packagePath("seeds/tables")).filter(
  (name) => /^age,[ql]x/.test(text(`seeds/tables/${name}`)) && !/invalid|incidence|accident|illness/.test(name),
);

test.each(bundled)("the bundled %s passes", (name) => {
  expect(codesOf(read(text(`seeds/tables/${name}`)).notices)).not.toContain("UNUSUAL_TABLE");
});

describe.each([
  ["rates 25 years early", file("age,qx", (age) => Q[Math.min(age + 25, 105)]), /rate at age 8\d is/],
  ["rates a hundred times too small", file("age,qx", (age) => Q[age] / 100), /rate at age 8\d is/],
  ["probabilities of survival", file("age,Men", (age) => 1 - Q[age], 20), /fall with age/],
  [
    "counts of deaths",
    file("age,Men", (age) => 450_000 * L[age] * Q[age]),
    /unit cannot be told|as counts of deaths do/,
  ],
  ["zeros among adults", file("age,qx", (age) => (age > 65 && age < 70 ? 0 : Q[age])), /nobody dies at age 66 to 69/],
  ["a flat line", file("age,qx", () => 0.02, 20), /do not rise with age/],
  ["the first half of a table", file("age,qx", (age) => Q[age], 0, 50), /stops at age 50/],
  ["its second half", file("age,qx", (age) => Q[age], 51), /starts at age 51/],
  ["a stray 1", file("age,qx", (age) => (age === 40 ? 1 : Q[age])), /a rate of 1 ends it/],
])("a file of %s", (name, given, words) => {
  test("is asked about, with what looked wrong", () => {
    expect(refusal(given)).toMatchObject({ code: "AMBIGUOUS", message: expect.stringMatching(words) });
  });

  test("goes in with explicit options, and a notice", () => {
    const unit = name === "counts of deaths" ? "PER_100000" : "PROBABILITY";
    expect(codesOf(read(given, { kind: "MORTALITY", measure: "RATE", unit }).notices)).toContain("UNUSUAL_TABLE");
  });
});

test("a kind alone does not vouch for a unit that rests on size", () => {
  expect(
    refusal(
      file("age,Men", (age) => 450_000 * L[age] * Q[age]),
      { kind: "MORTALITY" },
    ).field,
  ).toBe("unit");
});

test("survivors from a radix below 1 are found by trying the other readings", () => {
  const { content, notices } = read(file("age,Men", (age) => L[age], 20));
  expect([content.measure, codesOf(notices)]).toEqual(["SURVIVORS", expect.arrayContaining(["READ_BY_SHAPE"])]);
});

test("a header that the values contradict is not overruled, but the reading that fits is named", () => {
  expect(refusal(file("age,qx (%)", (age) => Q[age])).message).toContain("It would as probabilities");
});

test("a title's word about improvement does not outweigh rates of death", () => {
  expect(read(file("Base table for the improvement scale\nage,Men", (age) => Q[age])).content.kind).toBe("MORTALITY");
  expect(read(file("Base table for the improvement scale\nage,Men", (age) => 0.02 - age / 10_000)).content.kind).toBe(
    "IMPROVEMENT",
  );
});

test("every candidate imports, and one with a fault is listed apart and does not hand the choice to its neighbour", () => {
  const given = "age,Men,Women\n60,0.011,0.006\n61,oops,0.007\n62,0.013,0.008";
  const { code, details } = refusal(given);
  expect([code, details.candidates.map(({ label }) => label)]).toEqual(["AMBIGUOUS", ["Women"]]);
  expect(details.unread).toMatchObject([{ label: "Men", reason: expect.stringContaining('"oops" is not a number') }]);
});
