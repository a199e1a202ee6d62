import { ONE } from "../base/decimal.js";
import { at, groupBy } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import { RADIX } from "./life-table.js";
import type { RateLine } from "./rate-line.js";
import { annualRate } from "./rate-line.js";
import type { Cell, TableContent } from "./table-content.js";
import type { Time } from "./view-reading.js";
import { yearAt } from "./view-reading.js";

/** The lines of a table by age and calendar year. */

const rowsByContent = new WeakMap<TableContent, Cell[][]>();

function rowsOf(content: TableContent): Cell[][] {
  const rows = rowsByContent.get(content) ?? [...groupBy(content.cells, (cell) => cell.age).values()];
  rowsByContent.set(content, rows);
  return rows;
}

const placeOf = ({ age, year }: Cell): { age: number; year: number } => ({ age: age ?? 0, year: year ?? 0 });

/** The last one that the table holds at its first age. */
export function latestCohort(content: TableContent): number {
  const { age, year } = placeOf(at(at(rowsOf(content), 0), -1));
  return year - age;
}

/** An age's last year carries on. A cohort's line starts at the first age that it reaches within the table's years. */
export function generationLine(content: TableContent, time: Time): RateLine {
  const picked = rowsOf(content).map((row) => {
    const { age, year } = placeOf(at(row, 0));
    const index = yearAt(time, age) - year;
    return { age, cell: row[Math.min(index, row.length - 1)], carried: index >= row.length };
  });
  const start = picked.findIndex(({ cell }) => cell);
  const gap = picked.findIndex(({ cell }, index) => index > start && !cell);
  const line = picked.slice(start, gap === -1 ? undefined : gap);
  const [name, year] = at(Object.entries(time), 0);
  if (start === -1 || (gap !== -1 && !at(line, -1).cell?.value.eq(ONE))) {
    const where = start === -1 ? "" : ` from age ${at(picked, gap).age} on`;
    throw badInput(`view.${name}`, `The table has no rates for ${name} ${year}${where}.`);
  }
  const rates = line.map(({ cell }) => annualRate(content.measure, cell?.value ?? ONE));
  const carried = line.filter((each, index) => each.carried && at(rates, index).lt(ONE));
  const message =
    "The table does not reach far enough ahead for every age. Where it ends, the rates of its last year carry on.";
  return {
    minAge: at(line, 0).age,
    rates,
    radix: RADIX,
    notices: carried.length > 0 ? [{ code: "LAST_YEAR_CARRIED_ON", message }] : [],
  };
}
