import { badInput } from "../base/refusal.js";
import { checkedBatch } from "../catalog/log/batches.js";
import type { Reader } from "../catalog/reader.js";
import { findPinned } from "../catalog/versions/history.js";
import { valuesIn } from "../jobs/value-batch.js";
import type { Columns } from "../projection/book/rows.js";
import { columnOf, looseName, rowsIn } from "../projection/book/rows.js";
import { versionPlace } from "../projection/book/value-batch.js";
import type { Amounts } from "../projection/flows.js";
import { addAmounts, FLOW_NAMES, noAmounts } from "../projection/flows.js";
import { FIRST_ENGINE } from "../quotes/engine.js";
import { requireRows } from "./portfolios.js";
import { doneResults } from "./results.js";
import type { Run } from "./runs.js";

/** A finished run's values by policy, beside the portfolio's own columns. */

export interface ValuedRows {
  /** productVersion and instalment are those that the row was valued with. */
  columns: Columns;
  presentValues(row: number): Amounts;
  /** Of the scenarios after the base. */
  otherNets(row: number): number[];
}

export interface PolicyValues {
  /** The portfolio's own. */
  columns: string[];
  /** Whether the batches have each row's instalment, even where the portfolio has none. */
  hasInstalments: boolean;
  batches: AsyncIterable<ValuedRows>;
}

export async function policyValues(reader: Reader, run: Run): Promise<PolicyValues> {
  const results = await doneResults(reader, run);
  await requireRows(reader, run.request.portfolio, "id");
  const portfolio = await findPinned(reader, run.request.portfolio, "id");
  const content = await reader.content("Portfolio", portfolio);
  const { pool } = reader.catalog.db;
  const place = versionPlace(results.scenarios.length);
  const hasInstalments = results.engine !== FIRST_ENGINE;
  const width = hasInstalments ? place + 2 : place;

  async function* batches(hashes: readonly string[]): AsyncGenerator<ValuedRows> {
    for (const [ordinal, hash] of hashes.entries()) {
      const values = valuesIn(await checkedBatch(pool, run.position, ordinal, hash));
      const columns: Columns = JSON.parse(
        await checkedBatch(pool, portfolio.position, ordinal, content.parts[ordinal]),
      );
      const texts = (offset: number): string[] =>
        Array.from({ length: rowsIn(columns) }, (_, row) => String(values[row * width + offset]));
      yield {
        columns: hasInstalments ? { ...columns, productVersion: texts(place), instalment: texts(place + 1) } : columns,
        presentValues(row) {
          const [premiums = 0, benefits = 0, expenses = 0, commissions = 0] = values.subarray(
            row * width,
            row * width + FLOW_NAMES.length,
          );
          return { premiums, benefits, expenses, commissions };
        },
        otherNets: (row) => [...values.subarray(row * width + FLOW_NAMES.length, row * width + place)],
      };
    }
  }
  return { columns: content.columns, hasInstalments, batches: batches(results.parts) };
}

export interface Total {
  value: string;
  policies: number;
  count: number;
  presentValues: Amounts;
}

const inOrder = new Intl.Collator("en", { numeric: true });

/** `grown` is told of the number of totals after each batch, and may refuse to go on. */
export async function totalsBy(
  { columns: names, batches }: PolicyValues,
  by: string,
  grown: (totals: number) => Promise<void> | void,
): Promise<Total[]> {
  const name = names.includes(by) ? by : names.find((each) => looseName(each) === looseName(by));
  if (name === undefined)
    throw badInput("by", `The portfolio has no column "${by.slice(0, 100)}". It has: ${names.join(", ")}.`);
  const totals = new Map<string, Total>();
  for await (const { columns, presentValues } of batches) {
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
