import { type Decimal, ONE } from "../base/decimal.js";
import { at, describeSpans, groupBy, range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import { LifeTable, RADIX } from "./life-table.js";
import type { Cell, Measure, TableContent } from "./table-content.js";
import type { Reading } from "./view-reading.js";

/** Annual rates by attained age, not yet closed. */
export interface RateLine {
  minAge: number;
  rates: Decimal[];
  radix: Decimal;
  notices: Notice[];
  /** The age at which it closed before any rate was capped at 1. */
  reach?: number;
}

export function annualRate(measure: Measure, value: Decimal): Decimal {
  if (measure === "MONTHLY_RATE") return ONE.minus(ONE.minus(value).pow(12));
  return measure === "FORCE" ? ONE.minus(value.neg().exp()) : value;
}

export function survivorTable({ cells }: TableContent): LifeTable {
  return LifeTable.fromSurvivors(
    at(cells, 0).age ?? 0,
    cells.map((cell) => cell.value),
  );
}

function ultimateLine(content: TableContent): RateLine {
  if (content.measure === "SURVIVORS") {
    const table = survivorTable(content);
    const rates = range(table.minAge, table.lastAge).map((age) => table.q(age));
    return { minAge: table.minAge, rates, radix: table.l(table.minAge), notices: [] };
  }
  const cells = content.cells.filter((cell) => cell.duration === null);
  const rates = cells.map((cell) => annualRate(content.measure, cell.value));
  return { minAge: cells[0]?.age ?? 0, rates, radix: RADIX, notices: [] };
}

interface Index {
  ultimate: RateLine;
  /** The select cells of each issue age. */
  rows: Map<number | null, Cell[]>;
  period: number;
}

/** A tariff reads a select table once for each age. */
const indexes = new WeakMap<TableContent, Index>();

export function indexOf(content: TableContent): Index {
  const known = indexes.get(content);
  if (known) return known;
  const select = content.cells.filter((cell) => cell.duration !== null);
  const period = select.reduce((longest, cell) => Math.max(longest, cell.duration ?? 0), 0);
  const index = { ultimate: ultimateLine(content), rows: groupBy(select, (cell) => cell.age), period };
  if (period > 0) indexes.set(content, index);
  return index;
}

/** The rates of a life selected at `issueAge`, or the ultimate ones. */
export function selectLine(content: TableContent, { issueAge, ultimate: asked }: Reading): RateLine {
  if (content.durationUnit)
    throw badInput("view", "This table counts months, so it has no single rate for each year of age.");
  const { ultimate, rows, period } = indexOf(content);
  if (issueAge === undefined || period === 0) {
    if (ultimate.rates.length === 0) throw badInput("view.issueAge", "This table has no rates by attained age alone.");
    const message = "This is a select table. With no view.issueAge, its ultimate rates are used.";
    return period > 0 && !asked ? { ...ultimate, notices: [{ code: "ULTIMATE_RATES", message }] } : ultimate;
  }

  const row = rows.get(issueAge);
  if (!row) {
    const ages = describeSpans([...rows.keys()].flatMap((age) => age ?? []));
    throw badInput("view.issueAge", `The table has select rates for issue ages ${ages}, not ${issueAge}.`);
  }
  const minAge = issueAge + (at(row, 0).duration ?? 1) - 1;
  const nextAge = minAge + row.length;
  if (nextAge < ultimate.minAge) {
    throw badInput(
      "view.issueAge",
      `The select rates of issue age ${issueAge} end at age ${nextAge - 1}, and the ultimate ones only start at ${ultimate.minAge}.`,
    );
  }
  const later = ultimate.rates.slice(nextAge - ultimate.minAge);
  const notices =
    later.length > 0 && nextAge - issueAge < period
      ? [
          {
            code: "SELECT_PERIOD_SHORT",
            message: `Issue age ${issueAge} has select rates for ${nextAge - issueAge} of ${period} years. Ultimate rates follow from age ${nextAge}.`,
          },
        ]
      : [];
  return {
    minAge,
    rates: [...row.map((cell) => annualRate(content.measure, cell.value)), ...later],
    radix: RADIX,
    notices,
  };
}
