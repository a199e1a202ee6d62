import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { TableSpec } from "../../actuarial/view.js";
import { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Part } from "../../policy/policy.js";
import { DEAD_KEY } from "../../policy/states.js";
import { hasCashValue } from "../../policy/surrender.js";
import { amountField } from "../../pricing/plan/parts.js";
import { saleRule } from "../../pricing/plan/riders.js";
import type { RiderRule } from "../../pricing/rider-limits.js";
import type { Contract } from "../contract.js";
import { cannotProject } from "../faults.js";
import { MOST_MONTHS_AHEAD } from "../flows.js";
import type { Holding } from "../holding.js";
import { type ContractFinder, Contracts } from "./contracts.js";
import { FAR_RATIO, type Remarks, remark } from "./remarks.js";
import type { BookProduct, Columns, Products } from "./rows.js";
import { columnOf, isFactor, productsOfRow, versionOn } from "./rows.js";
import { isAfterDeath, outlastsDeath, regionTest } from "./state-columns.js";
import { hasLeftBy } from "./status.js";
import { type StateCells, TimeInForce } from "./time-in-force.js";

/** Turns a batch's rows into policies on a given day. */

export interface BookPolicy extends Holding {
  contract: Contract;
  time: TimeInForce;
}

/** The columns of one batch, as one product version reads them. */
interface Reading {
  product: BookProduct;
  contractOf: ContractFinder;
  /** Empty where the book has no statuses. */
  statuses: readonly string[];
  /** Of the main amount, and of each rider by its key. */
  limits: AmountLimits;
  riderLimits: ReadonlyMap<string, AmountLimits>;
}

interface AmountLimits {
  min: number;
  max: number;
  /** Of the main amount. */
  maxShare: number;
}

/** In doubles, 57% of 100 is a little less than 57. */
const ROUNDING_ROOM = 1 + 1e-12;

const limitsOf = ({ minAmount, maxAmount, maxShare }: RiderRule): AmountLimits => ({
  min: minAmount?.toNumber() ?? 0,
  max: maxAmount?.toNumber() ?? Number.POSITIVE_INFINITY,
  maxShare: (maxShare?.toNumber() ?? Number.POSITIVE_INFINITY) * ROUNDING_ROOM,
});

export interface BookRow {
  product: BookProduct;
  /** Its status says that it had ended by the valuation date. */
  hasLeft: boolean;
  time: TimeInForce;
}

/** A portfolio that was stored before these columns were read may have columns of their names, which it keeps for totals. */
export interface ColumnsRead {
  /** Whether the columns status and exitDate say which policies have ended. */
  readsStatus: boolean;
  /** Whether the columns state and stateSince say how each policy stands. */
  readsState?: boolean;
}

export class Book {
  readonly contracts: Contracts;
  readonly isRegion: (cell: string) => boolean;

  constructor(
    readonly products: Products,
    readonly date: string,
    readonly reads: ColumnsRead,
    assumed: readonly TableSpec[],
    cache: ColumnCache,
  ) {
    this.contracts = new Contracts(assumed, cache);
    this.isRegion = regionTest(products);
  }
}

export class BatchReader {
  /** About the rows whose policies have been read. */
  readonly remarks: Remarks = {};
  readonly #readings = new Map<BookProduct, Reading>();
  readonly #times = new Map<string, TimeInForce>();
  #last?: { key?: string; versions?: string; products: BookProduct[] };

  constructor(
    readonly book: Book,
    private readonly columns: Columns,
  ) {}

  #reading(product: BookProduct): Reading {
    const { book, columns } = this;
    let reading = this.#readings.get(product);
    if (!reading) {
      const { terms } = product;
      reading = {
        product,
        contractOf: book.contracts.finder(columns, product),
        statuses: (book.reads.readsStatus && !isFactor(terms, "status") && columnOf(columns, "status")) || [],
        limits: limitsOf(terms),
        riderLimits: new Map(terms.covers.map((cover) => [cover.key, limitsOf(saleRule(cover, terms))])),
      };
      this.#readings.set(product, reading);
    }
    return reading;
  }

  /** A death's date may stand in exitDate. */
  #stateCells(row: number): StateCells | undefined {
    const { book, columns } = this;
    const state = book.reads.readsState ? columns.state?.[row] : undefined;
    if (!state || book.isRegion(state)) return undefined;
    return { state, since: columns.stateSince?.[row] || (state === DEAD_KEY && columns.exitDate?.[row]) || "" };
  }

  #time(row: number): TimeInForce {
    const start = this.columns.startDate?.[row] ?? "";
    const months = this.columns.monthsInForce?.[row] ?? "";
    const cells = this.#stateCells(row);
    const key = cells ? `${start || months} ${cells.since} ${cells.state}` : start || months;
    let time = this.#times.get(key);
    if (!time) {
      time = new TimeInForce(this.book.date, start, months, cells);
      if (time.months < -MOST_MONTHS_AHEAD)
        throw cannotProject("startDate", `The policy starts more than ${MOST_MONTHS_AHEAD / 12} years ahead.`);
      this.#times.set(key, time);
    }
    return time;
  }

  rowAt(row: number): BookRow {
    const { book, columns } = this;
    const key = columns.product?.[row];
    const versions = columns.productVersion?.[row];
    if (!this.#last || this.#last.key !== key || this.#last.versions !== versions)
      this.#last = { key, versions, products: productsOfRow(book.products, columns, row) };
    const time = this.#time(row);
    const product = versionOn(this.#last.products, time.firstDay);
    const status = this.#reading(product).statuses[row] ?? "";
    const hasEnded = book.reads.readsStatus && hasLeftBy(book.date, status, columns.exitDate?.[row] ?? "");
    // A guarantee, or the other of two lives, may go on after a death.
    const mayGoOn = hasEnded && status === "DIED" && outlastsDeath(product.terms);
    const hasLeft = hasEnded && !(mayGoOn && isAfterDeath(time.stateCells?.state));
    if (hasLeft) remark(this.remarks, mayGoOn ? "DIED_WITHOUT_STATE" : "POLICIES_NOT_IN_FORCE", row);
    return { product, time, hasLeft };
  }

  /** Refuses a row that is not a policy of its product. */
  contractAt(row: number, { product, time }: BookRow): Contract {
    const { contractOf, statuses } = this.#reading(product);
    return contractOf(row, time.firstDay, statuses[row] === "PAID_UP");
  }

  /**
   * `instalment` is what one policy pays each time in its first year, with any tax. The row may have been written up to
   * `yearsBack` years before the book's date.
   */
  policyAt(row: number, own: BookRow, yearsBack = 0): BookPolicy & { instalment: number } {
    const { columns } = this;
    const contract = this.contractAt(row, own);
    requirePayingIfRenewable(contract);
    const count = Number(columns.count?.[row] || 1);
    const texts = amountsIn(columns, row, contract);
    const amounts = texts.map(Number);
    const given = columns.instalment?.[row];
    const instalment = contract.paidUp
      ? 0
      : Number(given || contract.prices.instalment(texts.map((amount) => new Decimal(amount))));
    const untaxed = contract.prices.beforeTax(instalment);
    if (given && !contract.paidUp && !contract.prices.isLevel) {
      const pricedYears = contract.prices.laterYearsPricedAt(untaxed, amounts);
      requireFirstInstalment(pricedYears, contract, own.time, yearsBack);
      if (pricedYears.length > 0) remark(this.remarks, "INSTALMENT_OF_LATER_YEAR", row);
    }

    if (lacksPaidUpValue(contract)) remark(this.remarks, "PAID_UP_WITHOUT_VALUE", row);
    if (own.time.firstDay < own.product.effectiveFrom) remark(this.remarks, "BEFORE_PRODUCT_VERSION", row);
    if (isOutsideLimits(contract, amounts, this.#reading(own.product)))
      remark(this.remarks, "OUTSIDE_SALES_LIMITS", row);
    if (given && isFarFromPrice(untaxed, amounts, contract, own.time))
      remark(this.remarks, "INSTALMENT_FAR_FROM_PRICE", row);
    return {
      contract,
      time: own.time,
      count,
      instalment,
      instalments: count * untaxed,
      amounts: amounts.map((amount) => count * amount),
    };
  }
}

/** The part that bears the expenses for each policy has an amount of 1, until the policy is made paid-up. */
export const amountsIn = (columns: Columns, row: number, { policy, paidUp }: Contract): string[] =>
  policy.parts.map((part) => (part.perPolicy ? (paidUp ? "0" : "1") : columns[amountField(part)]?.[row] || "0"));

/** A paid-up policy's amount has been reduced, so only its ages tell how it was sold. */
function isOutsideLimits({ policy, paidUp }: Contract, amounts: readonly number[], reading: Reading): boolean {
  const { minAge = 0, maxAge = Number.POSITIVE_INFINITY, maxEndAge = Number.POSITIVE_INFINITY } = reading.product.terms;
  const years = policy.term === Number.POSITIVE_INFINITY ? 0 : policy.term;
  const isOutside = ({ rider, perPolicy }: Part, index: number): boolean => {
    if (perPolicy) return false;
    const { min, max, maxShare } = (rider && reading.riderLimits.get(rider.key)) ?? reading.limits;
    const amount = at(amounts, index);
    return amount < min || amount > max || amount > maxShare * at(amounts, 0);
  };
  return (
    (!paidUp && policy.parts.some(isOutside)) ||
    policy.lives.some(({ age }) => age < minAge || age > maxAge || age + years > maxEndAge)
  );
}

/**
 * An extract often has the instalment that is paid now. Taken for the first year's, it would be raised a second time.
 * `pricedYears` are the later policy years whose price the instalment is.
 */
function requireFirstInstalment(
  pricedYears: readonly number[],
  { policy }: Contract,
  { months }: TimeInForce,
  yearsBack: number,
): void {
  const [present, last] = [Math.floor(months / 12), policy.premiumTerm - 1];
  if (!pricedYears.some((year) => year <= present && year >= Math.min(present - yearsBack, last))) return;
  throw cannotProject(
    "instalment",
    "The plan's premium changes over time, and this instalment is the price of a later year than the first. Give the first year's instalment, or leave the cell empty.",
  );
}

/** A renewable premium builds up nothing that could pay for the cover once premiums stop. */
function requirePayingIfRenewable({ paidUp, basis }: Contract): void {
  if (!paidUp || !basis.terms.renewalYears) return;
  throw cannotProject(
    "status",
    "The status is PAID_UP, but a plan with renewalYears has no paid-up value: its cover ends when the premiums stop. Give the status LAPSED, or IN_FORCE if premiums are still paid.",
  );
}

const lacksPaidUpValue = ({ paidUp, policy }: Contract): boolean =>
  paidUp && policy.premiumTerm > 0 && !policy.surrender && !hasCashValue(policy, 0);

/** An instalment that is no longer due moves no value. */
function isFarFromPrice(instalment: number, amounts: number[], contract: Contract, { months }: TimeInForce): boolean {
  if (contract.paidUp || (months > 0 && months >= 12 * contract.policy.premiumTerm)) return false;
  const price = contract.prices.rough(amounts);
  return price !== undefined && (instalment > FAR_RATIO * price || price > FAR_RATIO * instalment);
}
