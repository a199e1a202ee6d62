import { Exact } from "./matchers.js";

/** Small tables with a formula for every rate, and each part of a view worked out by hand on them. */

const span = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const LAST = 100;
const law = (level) => (age) =>
  age >= LAST ? new Exact(1) : new Exact("1.09").pow(age).times(level).toDecimalPlaces(8);
const [a, b] = [law("0.00008"), law("0.00005")];
const FACTORS = ["0.5", "0.7", "0.9"];
const select = (entry) => (age) => a(age).times(FACTORS[age - entry] ?? 1);
const byAge = (age) => new Exact("0.02").minus(age / 10_000).toDecimalPlaces(6);
const byYear = (year) => new Exact(Math.min(year, 2030) - 1995).div(1000);
const generation = (age, year) => (age >= LAST ? new Exact(1) : a(age).times(new Exact(2200 - year).div(200)));

const open = (line, change) => (age) => (line(age).eq(1) ? line(age) : Exact.min(1, line(age).times(change(age))));
const onAge = (line, yearAt) => open(line, (age) => new Exact(1).minus(byAge(age)).pow(yearAt(age) - 2010));
const fall = (from, to) =>
  span(from + 1, to).reduce((kept, year) => kept.times(new Exact(1).minus(byYear(year))), new Exact(1));
const onYear = (line, yearAt) =>
  open(line, (age) => (yearAt(age) >= 2010 ? fall(2010, yearAt(age)) : new Exact(1).div(fall(yearAt(age), 2010))));
const mix = (first, second) => (age) => first(age).times("0.7").plus(second(age).times("0.3"));
const join = (first, second) => (age) => (age < 62 ? first : second)(age);
/** By survivors: the deaths between x + ½ and x + 1½, over those alive at x + ½. */
const halfOn =
  (line, older = line) =>
  (age) => {
    if (line(age).eq(1)) return line(age);
    const next = new Exact(1).minus(line(age));
    const [start, end] = [next.plus(1), next.plus(next.times(new Exact(1).minus(older(age + 1))))];
    return start.minus(end).div(start);
  };

const line = (rate) => span(20, LAST).map((age) => ({ age, value: String(rate(age)) }));
export const TABLES = {
  a: { cells: line(a) },
  b: { cells: line(b) },
  select: {
    cells: [
      ...line(a),
      ...span(20, 80).flatMap((age) =>
        [1, 2, 3].map((duration) => ({ age, duration, value: String(select(age)(age + duration - 1)) })),
      ),
    ],
  },
  "by-age": { kind: "IMPROVEMENT", cells: line(byAge) },
  "by-year": {
    kind: "IMPROVEMENT",
    cells: span(20, LAST).flatMap((age) =>
      span(2000, 2030).map((year) => ({ age, year, value: String(byYear(year)) })),
    ),
  },
  generations: {
    cells: span(20, LAST).flatMap((age) =>
      span(2000, 2090).map((year) => ({ age, year, value: String(generation(age, year)) })),
    ),
  },
};

const AGE = { improvement: { key: "by-age" }, baseYear: 2010 };
const YEAR = { improvement: { key: "by-year" }, baseYear: 2010 };
const B = { table: { key: "b" } };
const cohort = (entry) => (age) => 2026 - entry + age;
const born = (age) => 1966 + age;

/** A name, a table, a view, and the rate by age of a life that enters at a given age in 2026. */
export const PARTS = [
  ["issueAge", "select", { issueAge: 60 }, () => select(60)],
  ["selectAtEntry", "select", { selectAtEntry: true }, select],
  ["selectAtEntry off", "select", { selectAtEntry: false }, () => a],
  ["scale", "a", { scale: "1.5" }, () => open(a, () => "1.5")],
  ["ageShift", "a", { ageShift: -3 }, () => (age) => a(age - 3)],
  [
    "ageShift on select rates",
    "select",
    { ageShift: 2, selectAtEntry: true },
    (entry) => (age) => select(entry + 2)(age + 2),
  ],
  ["birthYear", "a", { ...AGE, birthYear: 1966 }, () => onAge(a, born)],
  ["entryYear", "a", { ...YEAR, entryYear: 2026 }, (entry) => onYear(a, cohort(entry))],
  ["calendarYear", "a", { ...YEAR, calendarYear: 2035 }, () => onYear(a, () => 2035)],
  ["calendarYear before the base", "a", { ...YEAR, calendarYear: 2004 }, () => onYear(a, () => 2004)],
  [
    "a generational table by entryYear",
    "generations",
    { entryYear: 2026 },
    (entry) => (age) => generation(age, cohort(entry)(age)),
  ],
  ["a generational table by calendarYear", "generations", { calendarYear: 2040 }, () => (age) => generation(age, 2040)],
  ["convertAges", "a", { convertAges: "NEAREST_TO_LAST" }, () => halfOn(a)],
  ["convertAges back", "a", { convertAges: "LAST_TO_NEAREST" }, () => (age) => halfOn(a)(age - 1)],
  [
    "convertAges on select rates",
    "select",
    { convertAges: "NEAREST_TO_LAST", selectAtEntry: true },
    (entry) => halfOn(select(entry), select(entry + 1)),
  ],
  [
    "a blend before a scale",
    "a",
    { blend: { ...B, weight: "0.3" }, ...AGE, entryYear: 2026 },
    (entry) => onAge(mix(a, b), cohort(entry)),
  ],
  [
    "a blend of two scales",
    "a",
    { blend: { ...B, weight: "0.3", view: YEAR }, ...AGE, entryYear: 2026 },
    (entry) => mix(onAge(a, cohort(entry)), onYear(b, cohort(entry))),
  ],
  [
    "a blend with an empty view",
    "a",
    { blend: { ...B, weight: "0.3", view: {} }, scale: "1.2" },
    () =>
      mix(
        open(a, () => "1.2"),
        b,
      ),
  ],
  [
    "select rates blended in",
    "b",
    { blend: { table: { key: "select" }, weight: "0.3" }, selectAtEntry: true },
    (entry) => mix(b, select(entry)),
  ],
  [
    "a splice under one view",
    "a",
    { splice: { ...B, fromAge: 62 }, ageShift: -1 },
    () =>
      join(
        (age) => a(age - 1),
        (age) => b(age - 1),
      ),
  ],
  [
    "a splice with its own view",
    "a",
    { splice: { ...B, fromAge: 62, view: { scale: "0.8" } }, scale: "1.1" },
    () =>
      join(
        open(a, () => "1.1"),
        open(b, () => "0.8"),
      ),
  ],
  [
    "a blend of two splices",
    "a",
    {
      splice: { ...B, fromAge: 62 },
      blend: { ...B, weight: "0.3", view: { scale: "0.9", splice: { table: { key: "a" }, fromAge: 62, view: {} } } },
    },
    () =>
      mix(
        join(a, b),
        join(
          open(b, () => "0.9"),
          a,
        ),
      ),
  ],
];

/** From that age until the rate is 1. */
export function flattened(rate, entry) {
  const qx = [];
  for (let age = entry; qx.at(-1) !== "1"; age++) qx.push(rate(age).toDecimalPlaces(30).toFixed());
  return { minAge: entry, qx };
}
