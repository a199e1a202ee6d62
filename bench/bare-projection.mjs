// A made-up book in the shape of lifelib's BasicTerm, and the least loop that values it.
import { range, seeded } from "./harness.mjs";

export const LAPSES = [0.1, 0.08, 0.06, 0.04, 0.02];
export const SPOTS = range(1, 30).map((term) => Number((0.03 * (1 - 0.9 ** term)).toFixed(5)));
export const deathRate = (age, year) =>
  Number((0.0002 * 1.07 ** (age + year - 18) * 1.1 ** Math.min(year, 5)).toFixed(10));

const MONTHS = 241;

/** Columns of text. No two policies are the same. */
export function madeUpBook(size, inForce) {
  const random = seeded(1662);
  const column = (cell) => range(0, size - 1).map((row) => String(cell(row)));
  const whole = (count) => Math.floor(random() * count);
  const [term, amount] = [column(() => 10 + 5 * whole(3)), column((row) => 10_000 + ((row * 7919) % 1_000_003))];
  return {
    id: column((row) => `P${row}`),
    age: column(() => 20 + whole(40)),
    term,
    amount,
    count: column(() => (inForce ? 1 + whole(9) : 1)),
    monthsInForce: column((row) => (inForce ? whole(12 * term[row]) : 0)),
    frequency: column(() => 12),
    instalment: column((row) => (amount[row] * 0.0002).toFixed(2)),
  };
}

/** All is parsed and every rate is monthly before the loop runs. It gives each policy's net, and the four flows by month. */
export function bareLoop(book) {
  const [age, term, amount, count, duration, instalment] = [
    "age",
    "term",
    "amount",
    "count",
    "monthsInForce",
    "instalment",
  ].map((name) => Float64Array.from(book[name]));
  const monthly = (rate) => 1 - (1 - rate) ** (1 / 12);
  const byMonth = (valueAt) => Float64Array.from(range(0, MONTHS), valueAt);
  const deaths = range(0, 59).map((own) => byMonth((month) => monthly(deathRate(own, Math.floor(month / 12)))));
  const lapses = byMonth((month) => monthly(LAPSES[Math.min(4, Math.floor(month / 12))]));
  const discount = byMonth((month) => (1 + SPOTS[Math.floor(month / 12)]) ** (-month / 12));
  const upkeep = byMonth((month) => 5 * 1.01 ** (month / 12));

  const [premiums, claims, expenses, commissions] = range(1, 4).map(() => new Float64Array(MONTHS));
  const nets = new Float64Array(age.length);

  // A function of its own is compiled whole. One long loop is compiled in mid-run, and stays several times as slow.
  function project(policy) {
    const q = deaths[age[policy] | 0];
    const first = duration[policy] | 0;
    const end = (12 * term[policy]) | 0;
    const paid = instalment[policy];
    const sum = amount[policy];
    let l = count[policy];
    let net = first === 0 ? -300 * l : 0;
    expenses[0] -= net;
    for (let month = first, t = 0; month < end; month++, t++) {
      const premium = l * paid;
      const commission = month < 12 ? premium : 0;
      const claim = l * q[month] * sum;
      const expense = l * upkeep[t];
      premiums[t] += premium;
      commissions[t] += commission;
      claims[t] += claim;
      expenses[t] += expense;
      net += discount[t] * (premium - commission - claim - expense);
      l *= (1 - q[month]) * (1 - lapses[month]);
    }
    nets[policy] = net;
  }

  return () => {
    for (const flow of [premiums, claims, expenses, commissions]) flow.fill(0);
    for (let policy = 0; policy < age.length; policy++) project(policy);
    return { net: nets.reduce((a, b) => a + b), premiums, claims, expenses, commissions };
  };
}
