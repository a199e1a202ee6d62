import type { LifeTable } from "../actuarial/life-table.js";
import type { Cell, TableContent } from "../actuarial/table-content.js";
import { describeCell, isGenerational, isSelect } from "../actuarial/table-content.js";
import { lifeTable } from "../actuarial/viewed-rates.js";
import type { Decimal } from "../base/decimal.js";
import { HALF, ONE } from "../base/decimal.js";
import { at, groupBy } from "../base/lists.js";

/** A table in a few figures, by which a person can judge it, and how far it lies from another. */

export interface Glance {
  /** Annual, by attained age or by duration. Of a table by year, those of one year. */
  rates: Cell[];
  lifeExpectancy: { age: number; years: Decimal } | null;
}

const SHOWN = { age: [0, 20, 40, 65, 80, 100], duration: [1, 2, 5, 10, 20, 50] };

/** The first of the years that hold the most ages. */
function fullestYear({ cells }: TableContent): number | null {
  const years = [...groupBy(cells, ({ year }) => year)].sort(
    ([a, first], [b, second]) => second.length - first.length || (a ?? 0) - (b ?? 0),
  );
  return at(years, 0)[0];
}

/** The one line that stands for a table. */
function lineOf(content: TableContent): { cells: Cell[]; table?: LifeTable } {
  const year = fullestYear(content);
  const byAge = content.cells.filter((cell) => cell.duration === null && cell.year === year);
  if (content.kind !== "MORTALITY")
    return { cells: byAge.length > 0 ? byAge : content.cells.filter(({ age }) => age === at(content.cells, 0).age) };
  // A year may lack some ages. Its line ends at the first gap.
  const run = byAge.filter(({ age }, index) => age === (at(byAge, 0).age ?? 0) + index);
  const table = lifeTable({ ...content, cells: run.map((cell) => ({ ...cell, year: null })) });
  return {
    table,
    cells: run
      .map((cell) => ({ ...cell, value: table.q(cell.age ?? 0) }))
      .filter(({ age }) => (age ?? 0) <= table.lastAge),
  };
}

export function glanceAt(content: TableContent): Glance {
  const { cells, table } = lineOf(content);
  const axis = at(cells, 0).duration === null ? "age" : "duration";
  const rates = cells.filter(
    (cell, index) => index === 0 || index === cells.length - 1 || SHOWN[axis].includes(cell[axis] ?? -1),
  );
  return { rates, lifeExpectancy: table ? { age: table.minAge, years: at(table.rows(), 0).ex.plus(HALF) } : null };
}

/** Editions of one table differ by less. Men and women, or smokers and others, differ by more. */
const FAR_APART = 1.25;
const MOST_YEARS_MOVED = 15;

function shapeOf(content: TableContent): string {
  const shape = isGenerational(content) ? "generational " : isSelect(content) ? "select " : "";
  return `${content.durationUnit ? "month-by-month " : ""}${shape}${content.kind.toLowerCase()}`;
}

/** In words, why `after` is hardly an edition of `before`. Empty where it may well be one. */
export function farDifferences(before: TableContent, after: TableContent): string[] {
  const found =
    shapeOf(before) === shapeOf(after)
      ? []
      : [`It was a ${shapeOf(before)} table, and is now a ${shapeOf(after)} one.`];
  if (before.kind !== after.kind || before.durationUnit !== after.durationUnit) return found;
  const [old, now] = [lineOf(before).cells, lineOf(after).cells];
  const place = (cell: Cell): string => describeCell({ ...cell, year: null });
  const span = (cells: Cell[]): string => `${place(at(cells, 0))} to ${place(at(cells, -1))}`;
  const earlier = new Map(old.map((cell) => [place(cell), cell.value]));
  const common = now.flatMap((cell) => {
    const was = earlier.get(place(cell));
    return was && !was.eq(ONE) && !cell.value.eq(ONE)
      ? [{ cell, was, ratio: was.eq(cell.value) ? 1 : cell.value.toNumber() / was.toNumber() }]
      : [];
  });
  const start = ([first]: Cell[]): number => first?.age ?? 0;
  if (Math.abs(start(old) - start(now)) > MOST_YEARS_MOVED || 3 * common.length < Math.max(old.length, now.length) - 1)
    found.push(`It ran from ${span(old)}, and now runs from ${span(now)}.`);
  const distance = ({ ratio }: { ratio: number }): number => (ratio > 0 ? Math.abs(Math.log(ratio)) : Number.MAX_VALUE);
  const middle = common.toSorted((a, b) => distance(a) - distance(b) || 0)[common.length >> 1];
  if (middle && distance(middle) > Math.log(FAR_APART))
    found.push(
      `Half its rates or more change as much as that at ${place(middle.cell)}: from ${middle.was.toSignificantDigits(4)} to ${middle.cell.value.toSignificantDigits(4)}.`,
    );
  return found;
}
