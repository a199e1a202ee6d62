import { at } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import { checkedBatch } from "../catalog/log/batches.js";
import type { Reader } from "../catalog/reader.js";
import { valuesIn } from "../jobs/value-batch.js";
import { currencyOfRow } from "../projection/book/exchange.js";
import type { Columns } from "../projection/book/rows.js";
import { columnOf, isFactor, looseName, productsOfRow, rowsIn } from "../projection/book/rows.js";
import { rowLayout } from "../projection/book/sums.js";
import type { Amounts } from "../projection/flows.js";
import { addAmounts, FLOW_NAMES, noAmounts } from "../projection/flows.js";
import { FIRST_ENGINE } from "../quotes/engine.js";
import { requireRows } from "./portfolios.js";
import { loadRequest } from "./request.js";
import { doneResults, type NamedReserve, namedReserves } from "./results.js";
import type { Run } from "./runs.js";

/** A finished run's values by policy, beside the portfolio's own columns. */

export interface ValuedRows {
  /** productVersion and instalment are those that the row was valued with. */
  columns: Columns;
  presentValues(row: number): Amounts;
  /** Of the scenarios after the base. */
  otherNets(row: number): number[];
  /** 0 where the results have none. */
  surrenderValue(row: number): number;
  reserves(row: number): number[];
}

export interface PolicyValues {
  /** The portfolio's own, and currency too where amounts were converted. */
  columns: string[];
  /** Whether the batches have each row's instalment, even where the portfolio has none. */
  hasInstalments: boolean;
  hasSurrenderValues: boolean;
  batches: AsyncIterable<ValuedRows>;
}

export async function policyValues(reader: Reader, run: Run): Promise<PolicyValues> {
  const results = await doneResults(reader, run);
  await requireRows(reader, run.request.portfolio, "id");
  const { portfolio, content, setup } = await loadRequest(reader, run.request);
  const { pool } = reader.catalog.db;
  const layout = rowLayout(results.scenarios.length, results.reserves?.length ?? 0);
  const [hasInstalments, hasSurrenderValues] = [results.engine !== FIRST_ENGINE, results.surrenderValue !== undefined];
  const hasExcessReturns = at(results.scenarios, 0).presentValues.excessReturns !== undefined;
  const earlierWidth = hasSurrenderValues
    ? layout.excessReturns
    : hasInstalments
      ? layout.surrenderValue
      : layout.version;
  const width = hasExcessReturns ? layout.width : earlierWidth;
  const addsCurrency =
    !!setup.exchange && !Object.values(setup.products).some(({ terms }) => isFactor(terms, "currency"));

  function asValued(stored: Columns, values: Float64Array): Columns {
    const texts = (place: number): string[] => (stored.id ?? []).map((_, row) => String(values[row * width + place]));
    const columns: Columns = { ...stored, productVersion: texts(layout.version), instalment: texts(layout.instalment) };
    const currencyAt = (row: number): string | undefined =>
      currencyOfRow(
        at(productsOfRow(setup.products, columns, row), 0),
        setup.readsCurrency ? stored.currency?.[row] : undefined,
        setup.products,
      );
    return addsCurrency ? { ...columns, currency: (stored.id ?? []).map((_, row) => currencyAt(row) ?? "") } : columns;
  }

  async function* batches(): AsyncGenerator<ValuedRows> {
    for (const [ordinal, hash] of content.parts.entries()) {
      const values = valuesIn(await checkedBatch(pool, run.position, ordinal, results.parts[ordinal]));
      const columns: Columns = JSON.parse(await checkedBatch(pool, portfolio.position, ordinal, hash));
      const between = (row: number, from: number, until: number): number[] => [
        ...values.subarray(row * width + from, row * width + Math.min(width, until)),
      ];
      yield {
        columns: hasInstalments ? asValued(columns, values) : columns,
        presentValues(row) {
          const [premiums = 0, benefits = 0, expenses = 0, commissions = 0] = between(row, 0, FLOW_NAMES.length);
          const [excessReturns = 0] = between(row, layout.excessReturns, width);
          return { premiums, benefits, expenses, commissions, excessReturns };
        },
        otherNets: (row) => between(row, FLOW_NAMES.length, layout.version),
        surrenderValue: (row) => (hasSurrenderValues ? (values[row * width + layout.surrenderValue] as number) : 0),
        reserves: (row) => between(row, layout.firstReserve, layout.excessReturns),
      };
    }
  }
  const columns = [...new Set([...content.columns, ...(addsCurrency ? ["currency"] : [])])];
  return { columns, hasInstalments, hasSurrenderValues, batches: batches() };
}

export interface Total {
  value: string;
  policies: number;
  count: number;
  presentValues: Amounts;
  surrenderValue: number | undefined;
  reserves: NamedReserve[];
}

const inOrder = new Intl.Collator("en", { numeric: true });

/** `grown` is told of the number of totals after each batch, and may refuse to go on. */
export async function totalsBy(
  reader: Reader,
  run: Run,
  by: string,
  grown: (totals: number) => Promise<void> | void,
): Promise<Total[]> {
  const { columns: names, hasSurrenderValues, batches } = await policyValues(reader, run);
  const name = names.includes(by) ? by : names.find((each) => looseName(each) === looseName(by));
  if (name === undefined)
    throw badInput("by", `The portfolio has no column "${by.slice(0, 100)}". It has: ${names.join(", ")}.`);
  const totals = new Map<string, Total>();
  for await (const { columns, presentValues, surrenderValue, reserves } of batches) {
    const cells = columnOf(columns, name);
    for (let row = 0; row < rowsIn(columns); row++) {
      const value = cells?.[row] ?? "";
      const total = totals.get(value) ?? {
        value,
        policies: 0,
        count: 0,
        presentValues: noAmounts(),
        surrenderValue: hasSurrenderValues ? 0 : undefined,
        reserves: namedReserves(
          run,
          run.request.reserves?.map(() => 0),
        ),
      };
      if (total.policies++ === 0) totals.set(value, total);
      total.count += Number(columns.count?.[row] || 1);
      addAmounts(total.presentValues, presentValues(row));
      if (total.surrenderValue !== undefined) total.surrenderValue += surrenderValue(row);
      for (const [index, reserve] of reserves(row).entries()) at(total.reserves, index).total += reserve;
    }
    await grown(totals.size);
  }
  return [...totals.values()].sort((a, b) => inOrder.compare(a.value, b.value));
}
