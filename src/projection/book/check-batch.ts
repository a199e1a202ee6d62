import type { ColumnCache } from "../../actuarial/column-cache.js";
import { requireAmount } from "../../base/checks.js";
import { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { badInput, isUnpriced } from "../../base/refusal.js";
import { amountField } from "../../pricing/plan/parts.js";
import { frequenciesOf, hasAmount } from "../../pricing/plan/terms.js";
import type { Contract } from "../contract.js";
import { amountsIn, BatchReader, Book, type BookRow } from "./book.js";
import { cellChecker } from "./cell-faults.js";
import { isRider } from "./contracts.js";
import { type ControlTotal, totalOf } from "./control-totals.js";
import { currencyFaults, statusFaults } from "./own-columns.js";
import { type Remarks, remark } from "./remarks.js";
import type { BookProduct, Columns, Products } from "./rows.js";
import { batchText, rowsIn } from "./rows.js";
import { type Sale, withSoldInstalments } from "./sales.js";
import { hasAccounts, requireDividendUse, requireNoStrayPremium } from "./savings-columns.js";
import { withState } from "./state-columns.js";
import { isExit } from "./status.js";

/** Checks a batch's rows against their products, and puts them in the form that is stored. */

/** Its row counts from 0 within the batch. */
export interface RowFault {
  index: number;
  message: string;
}

/** An anniversary may have passed between the day of an extract and the day of its import. */
const EXTRACT_YEARS_BACK = 1;

/** A rider or a rating of 0 is how a spreadsheet says that there is none. */
const isNoneAtZero = (name: string): boolean => /^riders\.|flatExtra/.test(name);

/** An instalment is one payment, so its row must say how many there are in a year, unless the plan leaves no doubt. */
function requireFrequency(columns: Columns, row: number, { policy, paidUp }: Contract): void {
  const offered = frequenciesOf(policy.basis.terms).map(({ frequency }) => frequency);
  const isOpen = offered.length > 1 && policy.premiumTerm > 0 && !paidUp;
  if (!isOpen || !(policy.account || Number(columns.instalment?.[row])) || columns.frequency?.[row]) return;
  const choice = `can be paid ${offered.join(" or ")} times a year`;
  throw badInput("frequency", `It has an instalment and no frequency, and its plan ${choice}.`);
}

/** Refuses a row whose riders or frequency its product does not offer. */
function requireOffered(columns: Columns, row: number, { terms }: BookProduct, riders: readonly string[]): void {
  const foreign = riders.find(
    (name) => columns[name]?.[row] && !terms.covers.some((rider) => rider.optional && amountField({ rider }) === name),
  );
  if (foreign) throw badInput(foreign, `Its product has no rider "${foreign.slice("riders.".length)}".`);
  const [frequency, offered] = [columns.frequency?.[row], frequenciesOf(terms)];
  if (frequency && frequency !== "1" && !offered.some((each) => String(each.frequency) === frequency))
    throw badInput(
      "frequency",
      `Its frequency is ${frequency}, and its plan can be paid ${offered.map((each) => each.frequency).join(" or ")} times a year.`,
    );
}

/** Refuses a row that is not a policy of its product, and adds any other to its product's total. */
function requirePolicy(
  reader: BatchReader,
  columns: Columns,
  row: number,
  { product, time, hasLeft }: BookRow,
  contract: Contract,
  total: ControlTotal,
): void {
  requireFrequency(columns, row, contract);
  withState(columns, row, contract, reader.book.isRegion);
  // Many systems set the amount of a policy that has ended to 0.
  if (hasLeft) return;
  requireDividendUse(columns, row, contract);
  const needsAmount = hasAmount(product.terms);
  if (needsAmount && !columns.amount?.[row]) throw badInput("amount", "Its amount is blank.");
  if (columns.premium && hasAccounts(reader.book.terms.products)) requireNoStrayPremium(columns, row, contract);
  for (const part of needsAmount
    ? contract.partsWith(amountsIn(columns, row, contract).map((amount) => new Decimal(amount)))
    : [])
    requireAmount(amountField(part), part.amount);
  const { count, instalments } = reader.policyAt(row, { product, contract }, time, EXTRACT_YEARS_BACK);
  total.policies += count;
  total.amount += count * Number(columns.amount?.[row] ?? 0);
  total.instalments += instalments;
  if (contract.policy.premiumTerm > 0) total.yearlyPremiums += instalments * contract.policy.frequency;
  if (!columns.instalment?.[row] && !contract.paidUp && !contract.policy.account) total.pricedRows++;
}

export interface CheckedRows {
  text: string;
  columns: string[];
  faults: RowFault[];
  remarks: Remarks;
  /** Those that the column currency names. */
  currencies: string[];
  totals: ControlTotal[];
}

/** `productsId` names their content, so that one batch finds the contracts of the batch before. */
export function checkRows(
  columns: Columns,
  products: Products,
  productsId: string,
  today: string,
  sales: readonly Sale[],
  cache: ColumnCache,
): CheckedRows {
  for (const [name, cells] of Object.entries(columns))
    if (isNoneAtZero(name)) columns[name] = cells.map((cell) => (cell === "0" ? "" : cell));
  const changed = withSoldInstalments(columns, sales);
  const book = cache.remember(
    `book ${today} ${productsId}`,
    () => new Book({ products, date: today, readsStatus: true, readsState: true }, [], cache),
  );
  const reader = new BatchReader(book, columns);
  const riders = Object.keys(columns).filter(isRider);
  const currencies = new Set<string>();
  const totals = new Map<string, ControlTotal>();

  const faults: RowFault[] = [];
  const noting = (rows: readonly number[], check: () => void): void => {
    try {
      check();
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      for (const index of rows) faults.push({ index, message: error.message.replaceAll("\n", " ") });
    }
  };

  const [read, faultsInCells]: [BookRow[], (row: number) => string[]] = [[], cellChecker(columns)];
  for (let row = 0; row < rowsIn(columns); row++) {
    const versions = reader.productsAt(row).map(({ terms }) => terms);
    const own = faultsInCells(row);
    if (own.length === 0 && versions.length > 0)
      own.push(...statusFaults(columns, row, versions, today), ...currencyFaults(columns, row, versions, currencies));
    if (own.length > 0) faults.push({ index: row, message: own.join(" ") });
    else if (versions.length > 0)
      noting([row], () => {
        read[row] = reader.rowAt(row);
        const { product, hasLeft } = at(read, row);
        const total = totalOf(totals, product.key);
        total.rows++;
        if (hasLeft) total.endedRows++;
        // With no date of exit, a policy that has ended is valued on no date.
        if (hasLeft && !columns.exitDate?.[row]) return;
        requireOffered(columns, row, product, riders);
        reader.sort(row, at(read, row));
      });
  }
  for (const { product, rows, contract: make } of reader.sorted)
    noting(rows, () => {
      const [contract, total] = [make(), totalOf(totals, product.key)];
      for (const row of rows) noting([row], () => requirePolicy(reader, columns, row, at(read, row), contract, total));
    });
  faults.sort((a, b) => a.index - b.index);
  const { remarks } = reader;
  // A policy that is paid up or has ended pays no premium, whatever has changed.
  for (const row of changed)
    if (!isExit(columns.status?.[row] ?? "") && columns.status?.[row] !== "PAID_UP")
      remark(remarks, "DIFFERS_FROM_RECORDED_SALE", row);
  return {
    text: batchText(columns),
    columns: Object.keys(columns),
    faults,
    remarks,
    currencies: [...currencies],
    totals: [...totals.values()],
  };
}
