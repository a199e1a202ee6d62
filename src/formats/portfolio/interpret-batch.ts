import type { FileQuestion } from "../../base/file-questions.js";
import { at, groupBy, range } from "../../base/lists.js";
import type { RowFault } from "../../projection/book/check-batch.js";
import { knownColumns } from "../../projection/book/name-columns.js";
import { type Columns, looseName, type Products, productsOfRow, rowsIn } from "../../projection/book/rows.js";
import { looksLike, meaningOf } from "../policies/headers.js";
import { Batch, type ColumnSources } from "./batch.js";
import { askAboutColumns, askAboutFrequency, type PlanRows } from "./column-questions.js";
import { withDerivedColumns } from "./derived-columns.js";
import { withSavingsAmounts } from "./savings-cells.js";
import { withKnownWords } from "./word-questions.js";

/** Reads a batch of a book's rows as its plans need them, or says all that has to be answered first. */

/** How one column of a portfolio came about. */
export interface ColumnReading {
  /** Null for a column that the file lacks. */
  header: string | null;
  name: string;
  /** Whether a plan reads the column. The others are kept for totals. */
  read: boolean;
}

export interface InterpretedBatch {
  columns: Columns;
  readings: ColumnReading[];
  questions: FileQuestion[];
  faults: RowFault[];
}

function planRows(columns: Columns, products: Products): PlanRows[] {
  const byVersions = groupBy(
    range(0, rowsIn(columns) - 1),
    (row) => `${columns.product?.[row]} ${columns.productVersion?.[row]}`,
  );
  return [...byVersions.values()].flatMap((rows) => {
    const own = productsOfRow(products, columns, at(rows, 0));
    return own.length > 0 ? { key: at(own, 0).key, versions: own.map(({ terms }) => terms), rows } : [];
  });
}

/** A plan's own names, in any case. A plan may call the sex "gender", or a file the smoker "smoker status". */
function withPlansNames(batch: Batch, known: readonly string[]): void {
  const isSame = (column: string, name: string): boolean =>
    (meaningOf(column)?.name === "sex" && meaningOf(name)?.name === "sex") ||
    [column, name].every(
      (each) =>
        looksLike(each, "smoker") && /^(is)?(smoker|smoking|tobacco)(status|stat|flag|ind)?$/.test(looseName(each)),
    );
  for (const column of batch.names.filter((name) => !known.includes(name))) {
    const free = known.filter((name) => !batch.has(name));
    const meant =
      free.find((name) => looseName(name) === looseName(column)) ??
      free.find((name) => !batch.isMapped(column) && isSame(column, name));
    if (meant) batch.rename(column, meant);
  }
}

export function interpretBatch(
  columns: Columns,
  sources: ColumnSources,
  rows: readonly number[],
  products: Products,
): InterpretedBatch {
  const batch = new Batch(columns, sources, rows);
  const known = knownColumns(products);
  const plans = planRows(columns, products);
  withPlansNames(batch, known);
  askAboutColumns(batch, known, plans);
  withKnownWords(batch, plans);
  askAboutFrequency(batch, plans);
  withSavingsAmounts(batch, plans, sources.decimalMark);
  const faults = batch.questions.length > 0 ? [] : withDerivedColumns(batch, plans);
  // A column that no plan has read is kept under the file's own header.
  for (const name of batch.names.filter((each) => !known.includes(each) && !batch.isMapped(each))) {
    const header = batch.headerOf(name);
    if (
      !batch.has(header) &&
      !known.some((each) => looseName(each) === looseName(header)) &&
      !name.startsWith("riders.")
    )
      batch.rename(name, header);
  }
  const { headers } = batch.sources;
  const readings = batch.names.map((name) => ({
    header: Object.hasOwn(headers, name) ? (headers[name] ?? null) : null,
    name,
    read: known.includes(name),
  }));
  return { columns, readings, questions: batch.questions, faults };
}
