import { createHash, randomInt } from "node:crypto";
import { parseDecimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { badInput, limitExceeded } from "../base/refusal.js";
import { dropBatch, dropBatches } from "../catalog/log/batches.js";
import { Reader } from "../catalog/reader.js";
import type { JobRunner } from "../jobs/jobs.js";
import { planRules } from "../pricing/plan/rules.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import { answerNames } from "../projection/book/contracts.js";
import { productName, ROWS_PER_BATCH } from "../projection/book/rows.js";
import { cellOfAnswer } from "../projection/book/savings-columns.js";
import { readReceipt } from "../quotes/receipt.js";
import type { Staged } from "./portfolios.js";
import { type LeftOut, leaveOut, leftOutNotices } from "./record-notices.js";
import { type NewestRecord, type RecordedPeriod, salesInPeriod } from "./sales-in-period.js";
import { BATCH_COST, causeOf, stageBatch, stagingPosition } from "./staging.js";

/** Turns recorded sales into the batches of a portfolio, which are then checked and stored as those of a file are. */

/** The cost of fetching a sale and reading its receipt. */
const SALE_COST = 8;

interface Work extends JobRunner {
  source: Reader;
  spend(cost: number): Promise<void> | undefined;
  limits: { MAX_COST: number };
}

interface SoldRow {
  reference: string;
  position: number;
  cells: Record<string, string>;
}

/** Makes the function that gives the names of a product version's answers, or null for a product that is no plan. */
function answerFinder(reader: Reader): (key: string, version: number) => Promise<string[] | null> {
  const known = new Map<string, string[] | null>();
  return async (key, number) => {
    const name = productName(key, number);
    if (!known.has(name)) {
      const version = await reader.find("Product", { key, version: number }, "product");
      const plan = version.kind === planRules.method ? await reader.content("Product", version) : undefined;
      known.set(name, plan ? answerNames(plan.terms as PlanTerms) : null);
    }
    return known.get(name) ?? null;
  };
}

/** A rating factor may have the name of a column that says something else of a policy. */
const TAKEN_NAMES = ["id", "productVersion", "count", "monthsInForce", "exitDate"];

function rowOf({ reference, position, receipt, product, version }: NewestRecord, names: readonly string[]): SoldRow {
  const { input, figures } = readReceipt(receipt);
  const cells: SoldRow["cells"] = {
    id: reference,
    product: product ?? "",
    productVersion: String(version),
    // A file's numbers are stored with no zeros at their end, and the same rows are to have the same hash.
    instalment: parseDecimal(figures.instalment ?? "").toString(),
  };
  for (const name of names) {
    const answer = name.split(".").reduce<unknown>((group, key) => Object(group)[key], input);
    if (answer != null) cells[name] = cellOfAnswer(answer);
  }
  return { reference, position, cells };
}

/** Stages batches of the full size, which a policy's place in a portfolio is counted by. */
class Batches {
  staged = 0;
  #waiting: SoldRow[] = [];

  constructor(
    private readonly work: JobRunner & { source: Reader },
    private readonly upload: number,
    private readonly leftOut: LeftOut,
  ) {}

  async add(rows: readonly SoldRow[]): Promise<void> {
    this.#waiting.push(...rows);
    while (this.#waiting.length >= ROWS_PER_BATCH) await this.#stageNext();
  }

  async finish(): Promise<void> {
    while (this.#waiting.length > 0) await this.#stageNext();
  }

  /** A record cannot be edited as a file can. So a bad row is left out, and the other rows wait to be staged again. */
  async #stageNext(): Promise<void> {
    const own = this.#waiting.slice(0, ROWS_PER_BATCH);
    const names = new Set<string>();
    for (const { cells } of own) for (const name in cells) names.add(name);
    const batch = {
      text: JSON.stringify(
        Object.fromEntries([...names].map((name) => [name, own.map((row) => row.cells[name] ?? "")])),
      ),
      rows: own.map(({ position }) => position),
      faults: [],
      // The columns have Graunt's own names, so there is nothing to ask about them.
      sources: { headers: {}, mapped: [...names], decimalMark: "POINT" as const },
    };
    const problems = await stageBatch(this.work, this.upload, this.staged, batch, undefined);
    if (problems.length === 0) {
      this.#waiting = this.#waiting.slice(own.length);
      this.staged++;
      return;
    }
    await dropBatch(this.work.source.catalog.db.prisma, stagingPosition(this.upload), this.staged);
    const first = at(problems, 0);
    const { reference } = at(own, batch.rows.indexOf(first.row));
    leaveOut(this.leftOut, "RECORDS_NOT_POLICIES", problems.length, reference, causeOf(first));
    const bad = new Set(problems.map(({ row }) => row));
    this.#waiting = this.#waiting.filter(({ position }) => !bad.has(position));
  }
}

const periodInWords = ({ from, to }: RecordedPeriod): string =>
  `${from ? ` from ${from}` : ""}${to ? ` up to ${to}` : ""}`;

function requireAffordable(sales: number, { MAX_COST }: Work["limits"]): void {
  const most = Math.floor(MAX_COST / (SALE_COST + BATCH_COST / ROWS_PER_BATCH));
  if (sales <= most) return;
  const message = `The period has ${sales} sales, and one request can make a portfolio of ${most}. Shorten the period with from and to`;
  throw limitExceeded("MAX_COST", message, "from");
}

/** The portfolio's source is named as a file is. Its hash is that of the sales' receipts, each followed by a line feed. */
export async function stageRecords(work: Work, period: RecordedPeriod): Promise<Staged> {
  if (period.from && period.to && period.to < period.from) throw badInput("to", "The period ends before it starts.");
  const { catalog, viewer } = work.source;
  const sales = await salesInPeriod(work.source, period);
  requireAffordable(sales.count, work.limits);
  // A reader that is made after the last record knows every version that was sold.
  const source = new Reader(catalog, viewer);
  const answersOf = answerFinder(source);
  const [upload, receipts, leftOut] = [randomInt(1, 2 ** 31), createHash("sha256"), {} as LeftOut];
  const batches = new Batches({ source, run: work.run.bind(work) }, upload, leftOut);

  const rowsOf = async (sale: NewestRecord): Promise<SoldRow[]> => {
    const { reference, product, version, corrected, onOtherProducts } = sale;
    receipts.update(`${sale.receipt}\n`);
    leaveOut(leftOut, "RECORDS_CORRECTED", corrected - onOtherProducts, reference);
    leaveOut(leftOut, "RECORDS_OF_OTHER_PRODUCT", onOtherProducts, reference);
    const names = product && version ? await answersOf(product, version) : null;
    const taken = names?.find((name) => TAKEN_NAMES.includes(name));
    if (names && !taken) return [rowOf(sale, names)];
    const cause =
      taken && `Its plan has a rating factor named ${taken}, which is the name of a portfolio's own column.`;
    leaveOut(leftOut, taken ? "RECORDS_NOT_POLICIES" : "RECORDS_NOT_PLANS", 1, reference, cause);
    return [];
  };
  try {
    for await (const page of sales.pages()) {
      await work.spend(SALE_COST * page.length);
      for (const sale of page) await batches.add(await rowsOf(sale));
    }
    await batches.finish();
  } catch (error) {
    await dropBatches(catalog.db.prisma, [stagingPosition(upload)]);
    throw error;
  }
  if (batches.staged === 0) {
    const none = `No sale that can be a row of a portfolio was recorded${periodInWords(period)}, so nothing was stored.`;
    throw badInput("from", [none, ...leftOutNotices(leftOut).map(({ message }) => message)].join("\n"));
  }
  const file = { name: `Sales recorded${periodInWords(period)}`, sha256: receipts.digest("hex") };
  return { upload, batches: batches.staged, file, leftOut };
}
