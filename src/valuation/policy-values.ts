import { badInput } from "../base/refusal.js";
import { findPinned } from "../catalog/history.js";
import { checkedPart } from "../catalog/parts.js";
import type { Reader } from "../catalog/reader.js";
import { valuesIn } from "../jobs/value-part.js";
import type { Columns } from "../projection/book/rows.js";
import { columnOf, looseName, rowsIn } from "../projection/book/rows.js";
import { valuesPerRow } from "../projection/book/value-part.js";
import type { Amounts } from "../projection/flows.js";
import { addAmounts, FLOW_NAMES, noAmounts } from "../projection/flows.js";
import { requireRows } from "./portfolios.js";
import { doneResults } from "./results.js";
import type { Run } from "./runs.js";
/** A finished run's values by policy, beside the portfolio's own columns. */

export interface ValuedRows {
  columns: Columns;
  presentValues(row: number): Amounts;
  /** Of the scenarios after the base. */
  otherNets(row: number): number[];
}

export interface PolicyValues {
  columns: string[];
  parts: AsyncIterable<ValuedRows>;
}

export async function policyValues(reader: Reader, run: Run): Promise<PolicyValues> {
  const results = await doneResults(reader, run);
  await requireRows(reader, run.request.portfolio, "id");
  const portfolio = await findPinned(reader, run.request.portfolio, "id");
  const content = await reader.content("Portfolio", portfolio);
  const { pool } = reader.catalog.db;
  const width = valuesPerRow(results.scenarios.length);

  async function* parts(hashes: readonly string[]): AsyncGenerator<ValuedRows> {
    for (const [ordinal, hash] of hashes.entries()) {
      const values = valuesIn(await checkedPart(pool, run.position, ordinal, hash));
      yield {
        columns: JSON.parse(await checkedPart(pool, portfolio.position, ordinal, content.parts[ordinal])),
        presentValues(row) {
          const [premiums = 0, benefits = 0, expenses = 0, commissions = 0] = values.subarray(
            row * width,
            row * width + FLOW_NAMES.length,
          );
          return { premiums, benefits, expenses, commissions };
        },
        otherNets: (row) => [...values.subarray(row * width + FLOW_NAMES.length, (row + 1) * width)],
      };
    }
  }
  return { columns: content.columns, parts: parts(results.parts) };
}

export interface Total {
  value: string;
  policies: number;
  count: number;
  presentValues: Amounts;
}

const inOrder = new Intl.Collator("en", { numeric: true });

/** `grown` is told of the number of totals after each part, and may refuse to go on. */
export async function totalsBy(
  { columns: names, parts }: PolicyValues,
  by: string,
  grown: (totals: number) => Promise<void> | void,
): Promise<Total[]> {
  const name = names.includes(by) ? by : names.find((each) => looseName(each) === looseName(by));
  if (name === undefined)
    throw badInput("by", `The portfolio has no column "${by.slice(0, 100)}". It has: ${names.join(", ")}.`);
  const totals = new Map<string, Total>();
  for await (const { columns, presentValues } of parts) {
    const cells = columnOf(columns, name);
    for (let row = 0; row < rowsIn(columns); row++) {
      const value = cells?.[row] ?? "";
      const total = totals.get(value) ?? { value, policies: 0, count: 0, presentValues: noAmounts() };
      if (total.policies++ === 0) totals.set(value, total);
      total.count += Number(columns.count?.[row] || 1);
      addAmounts(total.presentValues, presentValues(row));
    }
    await grown(totals.size);
  }
  return [...totals.values()].sort((a, b) => inOrder.compare(a.value, b.value));
}
