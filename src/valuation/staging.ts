import { z } from "zod";
import { requireWhole } from "../base/checks.js";
import type { FileQuestion } from "../base/file-questions.js";
import { at, groupBy } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import { parseJson, sha256 } from "../catalog/canonical.js";
import { putBatch } from "../catalog/log/batches.js";
import type { Reader } from "../catalog/reader.js";
import { dayOf } from "../catalog/text.js";
import type { Pin } from "../catalog/versions/version.js";
import { nameOf } from "../catalog/versions/version.js";
import { Batch } from "../formats/portfolio/batch.js";
import { withProductKeys } from "../formats/portfolio/product-words.js";
import type { ReadBatch } from "../formats/portfolio/read-portfolio.js";
import type { CheckedBatch } from "../jobs/check-batch.js";
import type { JobRunner } from "../jobs/jobs.js";
import type { ControlTotal } from "../projection/book/control-totals.js";
import type { Remarks } from "../projection/book/remarks.js";
import { ROWS_PER_BATCH } from "../projection/book/rows.js";
import { loadProducts, productNames } from "./products.js";
import { type ProductRef, pinRows } from "./row-versions.js";

/** An import's batches are checked one by one, and wait under its number until the last has passed. */

export interface RowProblem {
  row: number;
  message: string;
  /** Its id is an earlier row's, which only the whole file shows. */
  repeats?: boolean;
}

/** A batch with questions waits too, so that the import can ask about the whole file at once. */
export type StagedNotes = CheckedNotes | { questions: FileQuestion[] };

export interface CheckedNotes {
  readings: CheckedBatch["readings"];
  totals: ControlTotal[];
  hash: string;
  columns: string[];
  products: Pin[];
  rows: number[];
  problems: RowProblem[];
  remarks: Remarks;
  currencies: string[];
  isNumbered?: boolean;
}

export const BATCH_COST = 16_000;

const columnsSchema = z
  .record(
    z
      .string()
      .min(1)
      .max(300)
      .refine((name) => name !== "__proto__"),
    z.array(z.string()),
  )
  .refine((columns) => Object.keys(columns).length <= 200 && Object.hasOwn(columns, "id"));

export const problemAt = (row: number, message: string): RowProblem => ({ row, message: `Row ${row}: ${message}` });

/** A problem's message without its row's number. */
export const causeOf = ({ row, message }: RowProblem): string => message.slice(problemAt(row, "").message.length);

export const stagingPosition = (upload: number): number => {
  requireWhole("upload", upload, 1, 2 ** 31 - 1);
  return -upload;
};

export async function stageBatch(
  context: JobRunner & { source: Reader },
  upload: number,
  ordinal: number,
  {
    text,
    rows,
    faults: unread,
    numbered,
    sources = { headers: {}, mapped: [] },
    questions: ofNotation = [],
  }: ReadBatch,
  named: ProductRef | undefined,
): Promise<RowProblem[]> {
  const { source } = context;
  const columns = columnsSchema.safeParse(parseJson(text)).data;
  if (
    !columns ||
    rows.length === 0 ||
    rows.length > ROWS_PER_BATCH ||
    Object.values(columns).some(({ length }) => length !== rows.length)
  )
    throw badInput(
      "columns",
      `A batch has 1 to ${ROWS_PER_BATCH} rows, as JSON with a list of texts for id and each other column.`,
    );
  for (const { index } of unread) requireWhole("faults", index, 0, rows.length - 1);
  const faults = [...unread];
  const batch = new Batch(columns, sources, rows);
  const { plans, keys } = await productNames(source, batch.cells("product"), named?.key);
  withProductKeys(batch, named?.key, plans, keys);
  const asked = [...batch.questions, ...ofNotation];
  const { pins, sales } = await pinRows(source, columns, !numbered, named, faults);
  const { products } = await loadProducts(source, pins);
  const productsId = pins
    .map((pin) => nameOf(pin) + pin.hash)
    .sort()
    .join();
  const { checked, readings, questions } = await context.run(
    "checkBatch",
    BATCH_COST,
    { text: JSON.stringify(columns), sources: batch.sources, rows, sales, hasQuestions: asked.length > 0 },
    products,
    productsId,
    dayOf(new Date()),
  );
  const hold = (body: string, notes: StagedNotes): Promise<unknown> =>
    putBatch(source.catalog.db.pool, stagingPosition(upload), ordinal, body, JSON.stringify(notes));
  if (!checked) {
    await hold("{}", { questions: [...asked, ...questions] });
    return [];
  }

  const problems = [...groupBy([...faults, ...checked.faults], ({ index }) => index)]
    .sort(([a], [b]) => a - b)
    .map(([index, own]) => problemAt(at(rows, index), own.map(({ message }) => message).join(" ")));
  // The ids of a batch that has failed are still compared with the others'.
  const body =
    problems.length === 0
      ? checked.text
      : JSON.stringify({ id: columns.id?.map((id) => id.replace(/\0|\p{Surrogate}/gu, "")) });
  const { columns: names, remarks, currencies, totals } = checked;
  await hold(body, {
    hash: sha256(body),
    columns: names,
    products: pins,
    rows,
    problems,
    remarks,
    currencies,
    readings,
    totals,
    isNumbered: numbered,
  });
  return problems;
}
