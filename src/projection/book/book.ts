import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { TableSpec } from "../../actuarial/view.js";
import { Branch } from "../../base/branch.js";
import { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { isUnpriced } from "../../base/refusal.js";
import { isBought } from "../../policy/policy.js";
import { DEAD_KEY } from "../../policy/states.js";
import { amountField } from "../../pricing/plan/parts.js";
import type { Contract } from "../contract.js";
import { cannotProject, forTheLog } from "../faults.js";
import { MOST_MONTHS_AHEAD } from "../flows.js";
import type { Holding } from "../holding.js";
import { type ContractSorter, Contracts, type SameContract } from "./contracts.js";
import { currencyOfRow, type ExchangeRates, rateOfCurrency } from "./exchange.js";
import { type Remarks, remark } from "./remarks.js";
import {
  isFarFromPrice,
  isOutsideLimits,
  lacksPaidUpValue,
  requireFirstInstalment,
  requirePayingIfRenewable,
  type SalesLimits,
  salesLimitsOf,
} from "./row-checks.js";
import type { BookProduct, Columns, Products } from "./rows.js";
import { columnOf, isFactor, productsOfRow, rowsIn, versionOn } from "./rows.js";
import { chosenInstalment, holdsTooMuch, lacksProfits, withSavings } from "./savings-columns.js";
import { isAfterDeath, isSecondDeath, outlastsDeath, regionTest } from "./state-columns.js";
import { hasLeftBy, isExit } from "./status.js";
import { type StateCells, TimeInForce } from "./time-in-force.js";

/** Turns a batch's rows into policies on a given day. */

export interface BookPolicy extends Holding {
  row: number;
  contract: Contract;
  time: TimeInForce;
  currency: string | undefined;
  /** What one policy pays each time in its first year, with any tax and in its own currency. */
  instalment: number;
}

/** The columns of one batch, as one product version reads them. */
interface Reading {
  sorter: ContractSorter;
  /** Empty where the book has no statuses. */
  statuses: readonly string[];
  limits: SalesLimits;
}

export interface BookRow {
  product: BookProduct;
  /** Its status says that it had ended by the valuation date. */
  hasLeft: boolean;
  time: TimeInForce;
}

/** The rows of a batch that have one contract, before that contract is made. */
export interface SortedRows {
  product: BookProduct;
  rows: readonly number[];
  /** Refuses rows that are not policies of their product. */
  contract(): Contract;
}

export interface Lot {
  product: BookProduct;
  contract: Contract;
}

/** A portfolio that was stored before some columns were read may have columns of their names, which it keeps for totals. */
export interface BookTerms {
  date: string;
  products: Products;
  /** Whether the columns status and exitDate say which policies have ended. */
  readsStatus: boolean;
  /** Whether the columns state and stateSince say how each policy stands. */
  readsState?: boolean;
  readsCurrency?: boolean;
  /** Left out, no amount is converted. */
  exchange?: ExchangeRates;
}

/** More than the days on which an insurer's policies have started. */
const TIMES_KEPT = 30_000;

export class Book {
  readonly contracts: Contracts;
  readonly isRegion: (cell: string) => boolean;
  readonly #times = new Map<string, TimeInForce>();

  /** `assumed` are the tables that may take the place of the products'. */
  constructor(
    readonly terms: BookTerms,
    assumed: readonly TableSpec[],
    cache: ColumnCache,
  ) {
    this.contracts = new Contracts(assumed, cache);
    this.isRegion = regionTest(terms.products);
  }

  /** Within a batch, rows with the same dates must share one object, so this is called between batches. */
  forgetTimes(): void {
    if (this.#times.size > TIMES_KEPT) this.#times.clear();
  }

  timeOf(start: string, months: string, cells: StateCells | undefined): TimeInForce {
    const key = cells ? `${start || months} ${cells.since} ${cells.state}` : start || months;
    let time = this.#times.get(key);
    if (!time) {
      time = new TimeInForce(this.terms.date, start, months, cells);
      if (time.months < -MOST_MONTHS_AHEAD)
        throw cannotProject("startDate", `The policy starts more than ${MOST_MONTHS_AHEAD / 12} years ahead.`);
      this.#times.set(key, time);
    }
    return time;
  }
}

export class BatchReader {
  /** About the rows whose policies have been read. */
  readonly remarks: Remarks = {};
  /** The row that a refusal is laid to. */
  current = 0;
  readonly #readings = new Map<BookProduct, Reading>();
  readonly #versions = new Branch<BookProduct[]>();
  readonly #sorted: SortedRows[] = [];
  readonly #contracts = new Map<SameContract, Contract>();

  constructor(
    readonly book: Book,
    private readonly columns: Columns,
  ) {
    book.forgetTimes();
  }

  #reading(product: BookProduct): Reading {
    const { book, columns } = this;
    let reading = this.#readings.get(product);
    if (!reading) {
      const { terms } = product;
      reading = {
        sorter: book.contracts.sorter(columns, product),
        statuses: (book.terms.readsStatus && !isFactor(terms, "status") && columnOf(columns, "status")) || [],
        limits: salesLimitsOf(terms),
      };
      this.#readings.set(product, reading);
    }
    return reading;
  }

  /** A death's date may stand in exitDate. */
  #stateCells(row: number): StateCells | undefined {
    const { book, columns } = this;
    const state = book.terms.readsState ? columns.state?.[row] : undefined;
    if (!state || book.isRegion(state)) return undefined;
    const [since = "", exitDate = ""] = [columns.stateSince?.[row], columns.exitDate?.[row]];
    if (exitDate <= book.terms.date && isSecondDeath(columns.status?.[row] ?? "", state, since, exitDate))
      return { state: DEAD_KEY, since: exitDate };
    return { state, since: since || (state === DEAD_KEY ? exitDate : "") };
  }

  /** The versions that a row can be on. */
  productsAt(row: number): BookProduct[] {
    const { book, columns } = this;
    const branch = this.#versions.to(columns.product?.[row]).to(columns.productVersion?.[row]);
    branch.leaf ??= productsOfRow(book.terms.products, columns, row);
    return branch.leaf;
  }

  rowAt(row: number): BookRow {
    const { book, columns } = this;
    const { date, readsStatus } = book.terms;
    const time = book.timeOf(columns.startDate?.[row] ?? "", columns.monthsInForce?.[row] ?? "", this.#stateCells(row));
    const product = versionOn(this.productsAt(row), time.firstDay);
    const status = this.#reading(product).statuses[row] ?? "";
    const hasEnded = readsStatus && hasLeftBy(date, status, columns.exitDate?.[row] ?? "");
    // A guarantee, or the other of two lives, may go on after a death.
    const mayGoOn = hasEnded && status === "DIED" && outlastsDeath(product.terms);
    const hasLeft = hasEnded && !(mayGoOn && isAfterDeath(time.stateCells?.state));
    if (hasLeft) remark(this.remarks, mayGoOn ? "DIED_WITHOUT_STATE" : "POLICIES_NOT_IN_FORCE", row);
    else if ((!hasEnded && isExit(status)) || (time.stateCells?.since ?? "") > date)
      remark(this.remarks, "EVENTS_AFTER_DATE", row);
    return { product, time, hasLeft };
  }

  /** Puts a row with the others of its contract. */
  sort(row: number, { product, time }: BookRow): void {
    const { sorter, statuses } = this.#reading(product);
    const same: SameContract = sorter.add(row, time.firstDay, statuses[row] === "PAID_UP");
    if (same.rows.length === 1)
      this.#sorted.push({ product, rows: same.rows, contract: () => sorter.contractOf(same) });
  }

  /** For a reader that goes row by row, and so keeps every contract of the batch. */
  contractAt(row: number, { product, time }: BookRow): Contract {
    const { sorter, statuses } = this.#reading(product);
    const same = sorter.add(row, time.firstDay, statuses[row] === "PAID_UP");
    const contract = this.#contracts.get(same) ?? sorter.contractOf(same);
    this.#contracts.set(same, contract);
    return contract;
  }

  /** The rows that have been sorted, in the order of each contract's first row. */
  get sorted(): readonly SortedRows[] {
    return this.#sorted;
  }

  /**
   * Hands the policies that have not ended to `work`, a contract at a time, so that no contract outlives its rows. Tells
   * `done` how many rows are finished, and returns each row's product. A refusal says nothing personal.
   */
  eachLot(work: (lot: Lot, policies: BookPolicy[]) => void, done?: (rows: number) => void): BookProduct[] {
    try {
      const [products, times]: [BookProduct[], TimeInForce[]] = [[], []];
      for (this.current = 0; this.current < rowsIn(this.columns); this.current++) {
        const own = this.rowAt(this.current);
        products.push(own.product);
        times.push(own.time);
        if (!own.hasLeft) this.sort(this.current, own);
      }
      let left = this.#sorted.reduce((total, { rows }) => total + rows.length, 0);
      for (const { product, rows, contract: make } of this.#sorted) {
        this.current = at(rows, 0);
        const lot = { product, contract: make() };
        work(
          lot,
          rows.map((row) => this.policyAt(row, lot, at(times, row))),
        );
        left -= rows.length;
        done?.(products.length - left);
      }
      return products;
    } catch (error) {
      throw isUnpriced(error) ? forTheLog(error, this.current) : error;
    }
  }

  /** The row may have been written up to `yearsBack` years before the book's date. */
  policyAt(row: number, { product, contract }: Lot, time: TimeInForce, yearsBack = 0): BookPolicy {
    const [{ columns, remarks }, { products, readsCurrency, exchange }] = [this, this.book.terms];
    this.current = row;
    requirePayingIfRenewable(contract);
    const texts = amountsIn(columns, row, contract);
    const amounts = texts.map(Number);
    const given = columns.instalment?.[row];
    const instalment = contract.policy.account
      ? chosenInstalment(columns, row, contract)
      : contract.paidUp
        ? 0
        : Number(given || contract.prices.instalment(texts.map((amount) => new Decimal(amount))));
    const untaxed = contract.prices.beforeTax(instalment);
    if (given && !contract.paidUp && !contract.prices.isLevel) {
      const pricedYears = contract.prices.laterYearsPricedAt(untaxed, amounts);
      requireFirstInstalment(pricedYears, contract, time, yearsBack);
      if (pricedYears.length > 0) remark(remarks, "INSTALMENT_OF_LATER_YEAR", row);
    }

    if (time.months < 0) remark(remarks, "FUTURE_SALES", row);
    if (time.months > 12 * contract.years) remark(remarks, "TERM_HAS_ENDED", row);
    if (lacksPaidUpValue(contract)) remark(remarks, "PAID_UP_WITHOUT_VALUE", row);
    if (time.firstDay < product.effectiveFrom) remark(remarks, "BEFORE_PRODUCT_VERSION", row);
    if (isOutsideLimits(contract, amounts, this.#reading(product).limits)) remark(remarks, "OUTSIDE_SALES_LIMITS", row);
    if (given && isFarFromPrice(untaxed, amounts, contract, time)) remark(remarks, "INSTALMENT_FAR_FROM_PRICE", row);

    const cell = readsCurrency ? columns.currency?.[row] : undefined;
    const currency = exchange ? currencyOfRow(product, cell, products) : (product.terms.currency ?? cell);
    const count = Number(columns.count?.[row] || 1);
    const scale = count * rateOfCurrency(exchange, currency);
    for (let part = 0; part < amounts.length; part++) amounts[part] = scale * (amounts[part] as number);
    if (lacksProfits(columns, row, contract, time.months)) remark(remarks, "PROFITS_FROM_SCALE", row);
    const policy = {
      row,
      contract,
      time,
      currency,
      instalment,
      count,
      scale,
      instalments: scale * untaxed,
      amounts,
      savings: undefined,
    };
    withSavings(policy, columns, row, contract, time.months);
    if (policy.savings && holdsTooMuch(policy, contract, time.months)) remark(remarks, "SAVINGS_IMPLAUSIBLE", row);
    if (contract.policy.account && time.months > 0 && !columns.account?.[row]) remark(remarks, "ACCOUNT_MISSING", row);
    return policy;
  }
}

/** The part that bears the expenses for each policy has an amount of 1, until the policy is made paid-up. */
export const amountsIn = (columns: Columns, row: number, { policy, paidUp }: Contract): string[] =>
  policy.parts.map((part) =>
    isBought(part) ? columns[amountField(part)]?.[row] || "0" : part.perPolicy && !paidUp ? "1" : "0",
  );
