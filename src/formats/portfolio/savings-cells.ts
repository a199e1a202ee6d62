import { fileQuestion } from "../../base/file-questions.js";
import { BETWEEN_PREMIUMS, savingsColumnsOf } from "../../projection/book/savings-columns.js";
import { type DecimalMark, isAmbiguous, provenMark } from "../numbers.js";
import { MARK_ANSWERS } from "../policies/row-source.js";
import type { Batch } from "./batch.js";
import { notationReader } from "./cell-readers.js";
import type { PlanRows } from "./column-questions.js";

/**
 * Puts the amounts that only savings plans read into one notation. That waits until each row's plan is known, as in
 * any other book a column such as "Account" may hold a number that must stay as it is written.
 */
export function withSavingsAmounts(batch: Batch, plans: readonly PlanRows[], fileMark: DecimalMark | undefined): void {
  const places = plans.flatMap(({ versions, rows }) => {
    const names = new Set(
      versions.flatMap((terms) => [...savingsColumnsOf(terms), ...(terms.account ? ["premium"] : [])]),
    );
    return [...names].filter(batch.has).map((name) => ({ name, rows, cells: batch.cells(name) }));
  });
  const entries = places.flatMap(({ rows, cells }) => rows.flatMap((row) => cells[row]?.split(BETWEEN_PREMIUMS) ?? []));
  const unclear = entries.find(isAmbiguous);
  const decimalMark = fileMark ?? (unclear ? provenMark(entries) : undefined);
  if (unclear && !decimalMark) {
    const message = `"${unclear}" could have a decimal mark or a thousands separator.`;
    batch.questions.push(fileQuestion("decimalMark", message, [MARK_ANSWERS.COMMA, MARK_ANSWERS.POINT], true));
  }
  for (const { name, rows, cells } of places) {
    const read = notationReader("amount", { decimalMark }, batch.headerOf(name));
    for (const row of rows)
      cells[row] = (cells[row] ?? "")
        .split(BETWEEN_PREMIUMS)
        .map((entry) => read(entry.trim()))
        .join(BETWEEN_PREMIUMS);
  }
}
