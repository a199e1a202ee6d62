// Prints one side's result, its milliseconds of processor time and its peak memory. Each side has a process to itself.

import {
  accountBook,
  bareAccounts,
  bareGuarantees,
  END_AGE,
  guaranteedBook,
  INTEREST,
  PLANS,
  RETURNS,
  rateOfDeath,
  SIMULATION,
} from "./bare-accounts.mjs";
import { LAPSES } from "./bare-projection.mjs";
import { median, peakMegabytes, range } from "./harness.mjs";

/** Each run reads the rows' text. As in a worker, the contracts are kept from one batch to the next unless `isCold`. */
async function projecting(book, { simulation, isCold } = {}) {
  const { ColumnCache, Decimal, loadingSetSchema, parseInput, planTermsSchema, tableContent } = await import(
    "../dist/core.js"
  );
  const { assumptionValuesSchema } = await import("../dist/projection/assumptions.js");
  const { BookValuer } = await import("../dist/projection/book/value-batch.js");
  const { netOf } = await import("../dist/projection/flows.js");
  const { guaranteeValueOf } = await import("../dist/projection/savings/guarantees.js");
  const table = (kind, cells) => ({
    id: kind,
    content: tableContent(
      kind,
      "RATE",
      cells.map(([age, duration, value]) => ({ age, duration, year: null, value: new Decimal(value) })),
      "cells",
    ),
  });
  const mortality = table(
    "MORTALITY",
    range(20, END_AGE).map((age) => [age, null, rateOfDeath(age)]),
  );
  const lapse = table(
    "LAPSE",
    LAPSES.map((rate, year) => [null, year + 1, rate]),
  );
  const death = { key: "death", pays: "DEATH" };
  const product = (key, { premiumCharge, surrenderCharges, covers = [death] }) => {
    const charges = { premiumCharge: [premiumCharge], fundCharge: [0.01], insurance: { factor: 1.1, atRisk: "START" } };
    const account = { frequency: 12, linked: true, ...charges };
    const terms = parseInput(planTermsSchema, {
      minTerm: 1,
      frequencies: [{ frequency: 12 }],
      account,
      surrenderCharges,
      covers,
    });
    const loadings = parseInput(loadingSetSchema, { single: {}, instalment: {} });
    return [`${key} 1`, { key, version: 1, effectiveFrom: "2000-01-01", terms, tables: { mortality }, loadings }];
  };
  const guaranteed = { premiumCharge: 0, covers: [death, { key: "maturity", pays: "SURVIVAL" }] };
  const products = Object.fromEntries(
    Object.entries({ ...PLANS, guaranteed }).map(([key, plan]) => product(key, plan)),
  );
  const expenses = { acquisitionExpense: 5000, maintenanceExpense: 500, expenseInflation: 0.01, commission: [0.05] };
  const values = parseInput(assumptionValuesSchema, { interest: INTEREST, monthlyReturns: RETURNS, ...expenses });
  const setup = { date: "2026-12-31", products, readsStatus: true, lifeCapital: false, simulation };
  const newValuer = () =>
    new BookValuer({ ...setup, scenarios: [{ ...values, tables: { lapse } }] }, new ColumnCache());
  const kept = newValuer();
  return () => {
    const { sums } = (isCold ? newValuer() : kept).value(book);
    return simulation ? guaranteeValueOf(sums.paths) : netOf(sums.scenarios[0].presentValues);
  };
}

const SIDES = {
  accounts: () => projecting(accountBook()),
  coldAccounts: () => projecting(accountBook(), { isCold: true }),
  bareAccounts: () => bareAccounts(accountBook()),
  guarantees: () => projecting(guaranteedBook(), { simulation: SIMULATION }),
  bareGuarantees: () => bareGuarantees(guaranteedBook()),
};

const work = await SIDES[process.argv[2]]();
const result = work();
const times = range(1, 7).map(() => {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
});
console.log(JSON.stringify({ result, time: median(times), megabytes: peakMegabytes(process.pid) }));
