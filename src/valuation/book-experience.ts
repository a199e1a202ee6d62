import type { ColumnCache } from "../actuarial/column-cache.js";
import { withdrawalNotices } from "../audit/withdrawals.js";
import type { Decimal } from "../base/decimal.js";
import { range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import type { Reader } from "../catalog/reader.js";
import { dayOf } from "../catalog/text.js";
import type { Selector } from "../catalog/versions/history.js";
import { nameOf } from "../catalog/versions/version.js";
import { BookCensus, type BookStudy, dayFrom } from "../construction/book-census.js";
import { type Counting, censusFor } from "../construction/censuses.js";
import { type ExperienceRow, summedBy } from "../construction/experience.js";
import type { LapseRow } from "../construction/lapse-census.js";
import { rowFilter } from "../formats/policies/words.js";
import type { ColumnFilter } from "../formats/sheets.js";
import { type Columns, columnOf, looseName, rowsIn } from "../projection/book/rows.js";
import { loadProducts } from "./products.js";
import { storedBatches } from "./stored-rows.js";

/** The experience of a stored portfolio. Memory grows with the cells of the study, and not with the policies. */

export interface BookExperienceRequest extends BookStudy {
  portfolio: Selector;
  from: string;
  filter?: ColumnFilter[];
  bandLimits?: Decimal[];
}

interface Work {
  source: Reader;
  cache: ColumnCache;
  spend(cost: number): Promise<void> | undefined;
  chargeBlockingWork(cost: number): void;
}

const POLICY_COST = 3;
/** A batch is counted without yielding, so a book of more than some thousand rows goes to a worker thread. */
const POLICY_BLOCKING_COST = 50;

/** Makes the function that gives the rows of a batch which pass a filter. */
function rowsPassing(filter: readonly ColumnFilter[], stored: readonly string[]): (columns: Columns) => number[] {
  const names = [...new Set(filter.map(({ column }) => column))];
  const storedName = (column: string): string => {
    const name = stored.find((each) => each === column) ?? stored.find((each) => looseName(each) === looseName(column));
    if (name) return name;
    throw badInput("filter", `The portfolio has no column "${column}". Its columns are: ${stored.join(", ")}.`);
  };
  const [read, keeps] = [names.map(storedName), rowFilter(filter, names, (column) => names.indexOf(column))];
  return (columns) =>
    range(0, rowsIn(columns) - 1).filter((row) => keeps(read.map((name) => columnOf(columns, name)?.[row] ?? "")));
}

const byLivesAlone = ({ amounts: _amounts, months, ...row }: LapseRow): LapseRow => ({
  ...row,
  months: months && { lives: months.lives, amounts: [] },
});

export async function bookExperience(
  work: Work,
  request: BookExperienceRequest,
  counting: Counting & Required<Pick<Counting, "by">>,
): Promise<{ rows: ExperienceRow[]; notices: Notice[] }> {
  const { source } = work;
  const { from, to, filter = [], bandLimits } = request;
  const portfolio = await source.find("Portfolio", request.portfolio, "portfolio");
  const batches = await storedBatches(source, portfolio, "portfolio");
  const content = await source.content("Portfolio", portfolio);
  if (!content.readsStatus)
    throw badInput(
      "portfolio",
      `${nameOf(portfolio)} was stored without status and exitDate, so it tells of no deaths or lapses. Import the book with those columns, and with the policies that have ended.`,
    );
  work.chargeBlockingWork(POLICY_BLOCKING_COST * content.policies);
  await work.spend(POLICY_COST * content.policies);
  const passing = rowsPassing(filter, content.columns);
  const { products } = await loadProducts(source, content.products);
  const byBand = counting.by.includes("BAND");
  const amounts = counting.amounts || byBand;
  const census = censusFor(dayFrom(from), dayFrom(to), byBand ? bandLimits : null, { ...counting, amounts });
  const book = new BookCensus(
    census,
    request,
    products,
    { readsStatus: true, readsState: content.readsState },
    work.cache,
  );
  for await (const columns of batches) {
    book.add(columns, passing(columns));
    // A request that has run out of time stops here.
    await work.spend(0);
  }

  const amountsFault = amounts ? book.amountsFault() : undefined;
  if (amountsFault && byBand) throw badInput("groupBy", `The portfolio cannot be studied by BAND. ${amountsFault}`);
  const rows = amountsFault ? census.rows().map(byLivesAlone) : census.rows();
  const notices = [...book.notices(), ...(census.notices?.() ?? [])];
  if (amountsFault)
    notices.push({ code: "NO_STUDY_BY_AMOUNTS", message: `There is no ratio by amounts. ${amountsFault}` });
  if (rows.length === 0) {
    const none = "No policy of the portfolio has any exposure within the filter and the period.";
    throw badInput("portfolio", [none, ...notices.map(({ message }) => message)].join("\n"));
  }
  const stored = dayOf(portfolio.createdAt);
  const message = `The portfolio was stored on ${stored}, and the period runs on to ${to}. The days after the portfolio's extract have exposure and no exits, which lowers the rates.`;
  return {
    rows: request.decrement === "DEATH" ? summedBy(rows, counting.by) : rows,
    notices: [
      ...notices,
      ...(to > stored ? [{ code: "PERIOD_AFTER_PORTFOLIO", message }] : []),
      ...(await withdrawalNotices(source, [portfolio])),
    ],
  };
}
