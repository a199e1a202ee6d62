import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { ColumnCache, cellsByAge, Decimal, tableContent } from "../../src/core.js";
import { packagePath } from "../../src/package.js";

export const SEED = { seed: 1662, numRuns: 60 };

export const text = (path) => readFileSync(packagePath(path), "utf8");
export const csv = (path) => parse(text(path), { columns: true });
export const decimals = (values) => values.map((value) => new Decimal(value));

export const ratesContent = (minAge, rates, kind = "MORTALITY") =>
  tableContent(kind, "RATE", cellsByAge(minAge, decimals(rates)), "qx");

let made = 0;
export const spec = (content, view?) => ({ id: `table ${made++}`, content, view });

export function tableIn(path) {
  const rows = csv(path);
  const values = decimals(rows.map((row) => Object.values(row)[1]));
  return {
    id: path,
    content: tableContent(
      "MORTALITY",
      rows[0].lx ? "SURVIVORS" : "RATE",
      cellsByAge(Number(rows[0].age), values),
      "qx",
    ),
  };
}

export const bundled = (key) => tableIn(`seeds/tables/${key}.csv`);
export const cache = new ColumnCache();

/** A seeded generator of numbers in [0, 1). */
export function random(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** What a call refuses with, or undefined. */
export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}
