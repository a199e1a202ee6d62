// A made-up book as varied as an insurer's, on four of the bundled plans. It has no instalments, so each row is priced.
import { seeded } from "./harness.mjs";

const DAY = 86_400_000;
const YEAR = 365.25 * DAY;
const dayOf = (time) => new Date(time).toISOString().slice(0, 10);

/** `upTo` is the share of the book on this plan and those above it. The last two plans are on two lives. */
const PLANS = [
  { product: "example-term", upTo: 0.45, ages: [21, 58], terms: [5, 40], endAge: 64, frequencies: [1, 12] },
  { product: "example-endowment", upTo: 0.75, ages: [21, 65], terms: [10, 40], endAge: 84, frequencies: [1, 4, 12] },
  { product: "example-mortgage", upTo: 0.92, ages: [24, 58], terms: [5, 35], endAge: 73, frequencies: [12] },
  { product: "example-pension", upTo: 1, ages: [55, 78] },
];

const NAMES = [
  ...["id", "product", "sex", "birthDate", "startDate", "term", "premiumTerm", "frequency", "amount"],
  ...["riders.accident", "mortalityFactor", "flatExtra", "flatExtraYears", "second.sex", "second.birthDate", "channel"],
];

/** Columns of text, for policies that are in force on `date`. */
export function variedBook(size, date) {
  const random = seeded(1693);
  const between = (low, high) => low + Math.floor(random() * (high - low + 1));
  const oneOf = (choices) => choices[between(0, choices.length - 1)];
  const planAt = (draw) => PLANS.find(({ upTo }) => draw < upTo);

  function policy(row) {
    const { product, ages, terms, endAge, frequencies } = planAt(random());
    const age = between(...ages);
    const term = terms && between(terms[0], Math.min(terms[1], endAge - age));
    const start = Date.parse(date) - between(1, Math.floor(Math.min(term ?? 20, 20) * 365)) * DAY;
    const bornAt = (years) => dayOf(start - (years + 0.01 + 0.98 * random()) * YEAR);
    const amount = terms ? 1000 * between(20, 600) : 120 * between(10, 400);
    const cells = { id: `V${row}`, product, birthDate: bornAt(age), startDate: dayOf(start), term, amount };
    cells.channel = oneOf(["broker", "direct", "bank"]);
    cells.frequency = frequencies && oneOf(frequencies);
    if (product !== "example-endowment") cells.sex = oneOf(["MALE", "FEMALE"]);
    else if (random() < 0.15) cells.premiumTerm = between(5, term);
    if (product === "example-term" && random() < 0.2) cells["riders.accident"] = amount / oneOf([1, 2, 4]);
    if (product === "example-mortgage" || product === "example-pension") {
      cells["second.sex"] = (cells.sex === "MALE") === random() < 0.95 ? "FEMALE" : "MALE";
      cells["second.birthDate"] = bornAt(age + between(-5, 5));
    }
    const rating = random();
    if (rating < 0.06) cells.mortalityFactor = oneOf([1.25, 1.5, 1.75, 2, 2.5, 3]);
    else if (rating < 0.08) Object.assign(cells, { flatExtra: between(2, 8) / 1000, flatExtraYears: between(2, 5) });
    return cells;
  }

  const columns = Object.fromEntries(NAMES.map((name) => [name, []]));
  for (let row = 0; row < size; row++) {
    const cells = policy(row);
    for (const name of NAMES) columns[name].push(String(cells[name] ?? ""));
  }
  return columns;
}
