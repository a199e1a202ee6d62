import peer from "canonicalize";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Decimal } from "../../src/base/decimal.js";
import { canonicalJson } from "../../src/catalog/canonical.js";

const PIECES = ["\\", '"', "u", "ud800", "\ud83d", "\ude00", "😀", "\ufb33", "\n", "\0", "\u2028", "€", "1", "10", "a"];
const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 4 }));
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      text,
      fc.double(),
      fc.constantFrom(true, false, null, undefined),
      fc.date(),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => new Decimal(number)),
    ),
    fc.array(tie("value"), { maxLength: 4 }),
    fc.dictionary(text, tie("value"), { maxKeys: 4 }),
  ),
}));

const orRefused = (write, given) => {
  try {
    return write(given);
  } catch {
    return "refused";
  }
};

test("the canonical text is that of RFC 8785's reference library, and so is what is refused", () => {
  const counts = { written: 0, refused: 0 };
  fc.assert(
    fc.property(value, (each) => {
      const expected = orRefused(peer, [each]);
      counts[expected === "refused" ? "refused" : "written"]++;
      expect(orRefused(canonicalJson, [each])).toBe(expected);
    }),
    { seed: 8785, numRuns: 10_000 },
  );
  expect(Math.min(counts.written, counts.refused)).toBeGreaterThan(500);
});

test("an object of many keys has them in the order of their code units, numbers too", () => {
  const wide = Object.fromEntries(
    Array.from({ length: 600 }, (_, index) => [`${["", "😀", "\ufb33"][index % 3]}${index}`, index]),
  );
  expect(canonicalJson(wide)).toBe(peer(wide));
});

test.each([
  ["\\ud800", '["\\\\ud800"]'],
  ["\\\ud800", "refused"],
  ["\\\\\udc00", "refused"],
])("the escape of half a pair is told from a text that spells one: %j", (given, expected) => {
  expect(orRefused(canonicalJson, [given])).toBe(expected);
});
