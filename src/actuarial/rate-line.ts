import { type Decimal, ONE } from "../base/decimal.js";
import { at, describeSpans, range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import { LifeTable, RADIX } from "./life-table.js";
import { isSelect, type Measure, type TableContent } from "./table-content.js";

/** Annual rates by attained age, not yet closed. */
export interface RateLine {
  minAge: number;
  rates: Decimal[];
  radix: Decimal;
  notices: Notice[];
}

function annualRate(measure: Measure, value: Decimal): Decimal {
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

/** The rates of a life selected at `issueAge`, or the ultimate ones. */
export function rateLine(content: TableContent, issueAge?: number): RateLine {
  const ultimate = ultimateLine(content);
  if (issueAge === undefined) {
    if (ultimate.rates.length === 0) throw badInput("view.issueAge", "This table has no rates by attained age alone.");
    if (isSelect(content)) {
      ultimate.notices.push({
        code: "ULTIMATE_RATES",
        message: "This is a select table. With no view.issueAge, its ultimate rates are used.",
      });
    }
    return ultimate;
  }

  const select = content.cells.filter((cell) => cell.duration !== null);
  const row = select.filter((cell) => cell.age === issueAge);
  if (row.length === 0) {
    const ages = describeSpans([...new Set(select.flatMap((cell) => cell.age ?? []))]);
    throw badInput(
      "view.issueAge",
      ages
        ? `The table has select rates for issue ages ${ages}, not ${issueAge}.`
        : "The table has no select rates. Leave issueAge out.",
    );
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
  const period = select.reduce((longest, cell) => Math.max(longest, cell.duration ?? 0), 0);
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
