// Made-up books in the shape of lifelib's CashValue models, and the least loops that value them.
import { deathRate, LAPSES } from "./bare-projection.mjs";
import { range, seeded } from "./harness.mjs";

export const END_AGE = 115;
export const INTEREST = 0.03;
export const SIMULATION = { volatility: 0.15, paths: 10_000, seed: 1 };
export const rateOfDeath = (age) => Math.min(0.6, deathRate(age - 5, 5));

/** Two plans take a single premium, and two take monthly premiums for life. */
export const PLANS = {
  A: { premiumCharge: 0.1, surrenderCharges: [0] },
  B: { premiumCharge: 0, surrenderCharges: range(0, 10).map((year) => (10 - year) / 100) },
  C: { premiumCharge: 0.1, surrenderCharges: [0] },
  D: { premiumCharge: 0.05, surrenderCharges: range(0, 5).map((year) => (5 - year) / 100) },
};

const MONTHS = 12 * END_AGE;
const wave = seeded(7);
export const RETURNS = range(0, MONTHS).map(() => Number((0.003 + 0.03 * (wave() - 0.5)).toFixed(6)));

const columnsOf = (rows) =>
  Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => String(row[name]))]));

export function accountBook() {
  const random = seeded(1662);
  const whole = (count) => Math.floor(random() * count);
  const rows = range(1, 10_000).map((id) => {
    const [product, age, amount] = ["ABCD"[whole(4)], 20 + whole(40), 1000 * (10 + whole(990))];
    const isSingle = product < "C";
    const term = isSingle ? 10 + 5 * whole(3) : END_AGE - age;
    const premium = isSingle ? amount : Math.ceil((2 * amount) / (12 * (85 - age)));
    const paid = { premium, premiumTerm: isSingle ? 0 : term, frequency: isSingle ? 1 : 12 };
    return { id, product, productVersion: 1, age, term, amount, count: 1 + whole(100), monthsInForce: 0, ...paid };
  });
  return columnsOf(rows);
}

/** Single premiums from the guaranteed amount down to 60% of it. */
export const guaranteedBook = () =>
  columnsOf(
    range(0, 8).map((id) => ({
      ...{ id, product: "guaranteed", productVersion: 1, age: 40, term: 10, premiumTerm: 0, count: 100 },
      ...{ monthsInForce: 0, amount: 500_000, premium: 500_000 - 25_000 * id },
    })),
  );

const monthly = (rate) => 1 - (1 - rate) ** (1 / 12);
const byMonth = (valueAt) => Float64Array.from(range(0, MONTHS), valueAt);
const inYear = (list, month) => list[Math.min(list.length - 1, Math.floor(month / 12))];
const numbersOf = (book, names) => names.map((name) => Float64Array.from(book[name]));

const deaths = byMonth((month) => monthly(rateOfDeath(Math.floor(month / 12))));
const lapses = byMonth((month) => monthly(inYear(LAPSES, month)));
const discount = byMonth((month) => (1 + INTEREST) ** (-month / 12));
const HALF_MONTH = (1 + INTEREST) ** (-1 / 24);

/** All is parsed and every rate is monthly before the loop runs. It gives each policy's net, and the flows by month. */
export function bareAccounts(book) {
  const names = ["age", "term", "amount", "count", "premium", "premiumTerm"];
  const [age, term, amount, count, instalment, premiumTerm] = numbersOf(book, names);
  const plans = Object.fromEntries(
    Object.entries(PLANS).map(([key, { premiumCharge, surrenderCharges }]) => [
      key,
      { allocation: 1 - premiumCharge, paidOut: byMonth((month) => 1 - inYear(surrenderCharges, month)) },
    ]),
  );
  const planOf = book.product.map((key) => plans[key]);
  const [returns, upkeep] = [Float64Array.from(RETURNS), byMonth((month) => (500 / 12) * 1.01 ** (month / 12))];
  const flows = range(1, 7).map(() => new Float64Array(MONTHS));
  const [premiums, claims, surrenders, maturities, expenses, commissions, excessReturns] = flows;
  const excess = byMonth((month) => RETURNS[month] - ((1 + INTEREST) ** (1 / 12) - 1));
  const nets = new Float64Array(age.length);

  function project(policy) {
    const { allocation, paidOut } = planOf[policy];
    const born = (12 * age[policy]) | 0;
    const end = (12 * term[policy]) | 0;
    const paying = Math.max(1, 12 * premiumTerm[policy]) | 0;
    const sum = amount[policy];
    let l = count[policy];
    let account = 0;
    let net = -5000 * l;
    expenses[0] -= net;
    for (let t = 0; t < end; t++) {
      const q = deaths[born + t];
      const paid = t < paying ? instalment[policy] : 0;
      const funded = account + paid * allocation;
      const invested = funded * (1 - 0.01 / 12) - 1.1 * q * Math.max(0, sum - funded);
      if (invested < 0) {
        surrenders[t - 1] += l * account * paidOut[t - 1];
        nets[policy] = net - discount[t] * l * account * paidOut[t - 1];
        return;
      }
      const middle = invested * (1 + returns[t] / 2);
      const premium = l * paid;
      const claim = l * q * Math.max(sum, middle);
      const surrender = l * (1 - q) * lapses[t] * middle * paidOut[t];
      const expense = l * upkeep[t];
      premiums[t] += premium;
      commissions[t] += 0.05 * premium;
      claims[t] += claim;
      surrenders[t] += surrender;
      expenses[t] += expense;
      net += discount[t] * (0.95 * premium - expense - HALF_MONTH * (claim + surrender));
      account = invested * (1 + returns[t]);
      const staying = l * (1 - q) * (1 - lapses[t]);
      const earned = invested * excess[t];
      excessReturns[t] += (earned * (l + staying)) / 2;
      net += earned * ((discount[t] * HALF_MONTH * (l - staying)) / 2 + discount[t + 1] * staying);
      l = staying;
    }
    maturities[end - 1] += l * account;
    nets[policy] = net - discount[end] * l * account;
  }

  return () => {
    for (const flow of flows) flow.fill(0);
    for (let policy = 0; policy < age.length; policy++) project(policy);
    return nets.reduce((a, b) => a + b);
  };
}

/** The mean over the paths of what the floors pay on death and at maturity. The paths are its own. */
export function bareGuarantees(book) {
  const [amount, count, premium] = numbersOf(book, ["amount", "count", "premium"]);
  const [born, end] = [12 * book.age[0], 12 * book.term[0]];
  const deviation = SIMULATION.volatility / Math.sqrt(12);
  const drift = Math.log(1 + INTEREST) / 12 - deviation ** 2 / 2;
  const growth = new Float64Array(end);

  function value(policy) {
    const sum = amount[policy];
    let account = premium[policy];
    let l = count[policy];
    let total = 0;
    for (let t = 0; t < end; t++) {
      const q = deaths[born + t];
      const invested = account * (1 - 0.01 / 12) - 1.1 * q * Math.max(0, sum - account);
      total += l * q * discount[t] * HALF_MONTH * Math.max(0, sum - (invested * (1 + growth[t])) / 2);
      account = invested * growth[t];
      l *= (1 - q) * (1 - lapses[t]);
    }
    return total + l * discount[end] * Math.max(0, sum - account);
  }

  function draw() {
    for (let t = 0; t < end; ) {
      const x = 2 * Math.random() - 1;
      const y = 2 * Math.random() - 1;
      const square = x * x + y * y;
      if (square >= 1) continue;
      const spread = deviation * Math.sqrt((-2 * Math.log(square)) / square);
      growth[t++] = Math.exp(drift + x * spread);
      growth[t++] = Math.exp(drift + y * spread);
    }
  }

  return () => {
    let total = 0;
    for (let path = 0; path < SIMULATION.paths; path++) {
      draw();
      for (let policy = 0; policy < amount.length; policy++) total += value(policy);
    }
    return total / SIMULATION.paths;
  };
}
