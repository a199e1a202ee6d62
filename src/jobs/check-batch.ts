import type { ColumnCache } from "../actuarial/column-cache.js";
import type { FileQuestion } from "../base/file-questions.js";
import { range } from "../base/lists.js";
import type { ColumnSources } from "../formats/portfolio/batch.js";
import { type ColumnReading, interpretBatch } from "../formats/portfolio/interpret-batch.js";
import { type CheckedRows, checkRows } from "../projection/book/check-batch.js";
import type { Products } from "../projection/book/rows.js";
import type { Sale } from "../projection/book/sales.js";

const SAMPLE_ROWS = 5;

export interface BatchToCheck {
  /** As `Columns`. */
  text: string;
  sources: ColumnSources;
  rows: number[];
  sales: Sale[];
  /** Questions about the batch are open already, so its rows are not checked. */
  hasQuestions: boolean;
}

export interface CheckedBatch {
  questions: FileQuestion[];
  /** Each column with its cells in the first rows. */
  readings: (ColumnReading & { sample: string[] })[];
  /** Undefined while there are questions. */
  checked?: CheckedRows;
}

export function checkBatch(
  cache: ColumnCache,
  batch: BatchToCheck,
  products: Products,
  productsId: string,
  today: string,
): CheckedBatch {
  const { columns, readings, questions, faults } = interpretBatch(
    JSON.parse(batch.text),
    batch.sources,
    batch.rows,
    products,
  );
  if (batch.hasQuestions || questions.length > 0) return { questions, readings: [] };
  const checked = checkRows(columns, products, productsId, today, batch.sales, cache);
  // A cell that could not be converted is left blank, and what follows from that is no further fault.
  const faulty = new Set(faults.map(({ index }) => index));
  const sampled = range(0, Math.min(SAMPLE_ROWS, batch.rows.length) - 1);
  return {
    questions,
    readings: readings.map((each) => ({ ...each, sample: sampled.map((row) => columns[each.name]?.[row] ?? "") })),
    checked: { ...checked, faults: [...faults, ...checked.faults.filter(({ index }) => !faulty.has(index))] },
  };
}
