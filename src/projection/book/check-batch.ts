import { z } from "zod";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { MAX_AGE, requireAmount } from "../../base/checks.js";
import { Decimal } from "../../base/decimal.js";
import { range } from "../../base/lists.js";
import { badInput, isUnpriced } from "../../base/refusal.js";
import { amountField } from "../../pricing/plan/parts.js";
import { frequenciesOf } from "../../pricing/plan/terms.js";
import type { Contract } from "../contract.js";
import { amountsIn, BatchReader, Book } from "./book.js";
import { isAmount, isRider } from "./contracts.js";
import { type ControlTotal, totalOf } from "./control-totals.js";
import { currencyFaults, statusFaults } from "./own-columns.js";
import { type Remarks, remark } from "./remarks.js";
import type { Columns, Products } from "./rows.js";
import { batchText, columnOf, isDayColumn, productsOfRow, rowsIn } from "./rows.js";
import { type Sale, withSoldInstalments } from "./sales.js";
import { withState } from "./state-columns.js";
import { isExit } from "./status.js";

/** Checks a batch's rows against their products, and puts them in the form that is stored. */

/** Its row counts from 0 within the batch. */
export interface RowFault {
  index: number;
  message: string;
}

const NUMBER = /^-?\d{1,16}(\.\d{1,100})?$/;
const WHOLE = /^-?\d{1,4}$/;
const MOST_COUNT = 1e9;
const MOST_CHARACTERS = 300;
/** An anniversary may have passed between the day of an extract and the day of its import. */
const EXTRACT_YEARS_BACK = 1;
const DAY = z.iso.date();

/** A rider or a rating of 0 is how a spreadsheet says that there is none. */
const isNoneAtZero = (name: string): boolean => /^riders\.|flatExtra/.test(name);

function cellFaults(columns: Columns, row: number): string[] {
  const cell = (name: string): string => columnOf(columns, name)?.[row] ?? "";
  const faults: string[] = [];
  const note = (name: string, faulty: boolean, wanted: string): void => {
    if (faulty && cell(name)) faults.push(`${name} must be ${wanted}, not "${cell(name).slice(0, 40)}".`);
  };
  if (!cell("id")) faults.push("It has no id.");
  if (!cell("startDate") === !cell("monthsInForce")) faults.push("Give exactly one of startDate and monthsInForce.");
  note(
    "monthsInForce",
    !WHOLE.test(cell("monthsInForce")) || Number(cell("monthsInForce")) > 12 * MAX_AGE,
    `a whole number up to ${12 * MAX_AGE}`,
  );
  for (const name in columns) {
    const text = cell(name);
    if (text.length > MOST_CHARACTERS || /\0|\p{Surrogate}/u.test(text))
      note(name, true, `a text of ${MOST_CHARACTERS} characters at most`);
    else if (!text) continue;
    else if (isDayColumn(name))
      note(
        name,
        !DAY.safeParse(text).success || text < "1800" || text >= "2300",
        "a real date, with a year of four digits",
      );
    else if (name === "count")
      note(
        name,
        !NUMBER.test(text) || text[0] === "-" || Number(text) > MOST_COUNT,
        `a number from 0 to ${MOST_COUNT}`,
      );
    else if (name === "instalment" || isAmount(name))
      note(name, !NUMBER.test(text) || text[0] === "-", "an amount of 0 or more");
  }
  return faults;
}

/** An instalment is one payment, so its row must say how many there are in a year, unless the plan leaves no doubt. */
function requireFrequency(columns: Columns, row: number, { policy, paidUp }: Contract): void {
  const offered = frequenciesOf(policy.basis.terms).map(({ frequency }) => frequency);
  const isOpen = offered.length > 1 && policy.premiumTerm > 0 && !paidUp;
  if (!isOpen || !Number(columns.instalment?.[row]) || columns.frequency?.[row]) return;
  const choice = `can be paid ${offered.join(" or ")} times a year`;
  throw badInput("frequency", `It has an instalment and no frequency, and its plan ${choice}.`);
}

/** Refuses a row that is not a policy of its product, and adds any other to its product's total. */
function requirePolicy(
  reader: BatchReader,
  columns: Columns,
  row: number,
  riders: readonly string[],
  total: ControlTotal,
): void {
  const own = reader.rowAt(row);
  total.rows++;
  if (own.hasLeft) total.endedRows++;
  // With no date of exit, a policy that has ended is valued on no date.
  if (own.hasLeft && !columns.exitDate?.[row]) return;
  const { covers } = own.product.terms;
  const foreign = riders.find(
    (name) => columns[name]?.[row] && !covers.some((rider) => rider.optional && amountField({ rider }) === name),
  );
  if (foreign) throw badInput(foreign, `Its product has no rider "${foreign.slice("riders.".length)}".`);
  const frequency = columns.frequency?.[row];
  const offered = frequenciesOf(own.product.terms).map((each) => String(each.frequency));
  if (frequency && frequency !== "1" && !offered.includes(frequency))
    throw badInput(
      "frequency",
      `Its frequency is ${frequency}, and its plan can be paid ${offered.join(" or ")} times a year.`,
    );
  const contract = reader.contractAt(row, own);
  requireFrequency(columns, row, contract);
  withState(columns, row, contract, reader.book.isRegion);
  // Many systems set the amount of a policy that has ended to 0.
  if (own.hasLeft) return;
  if (!columns.amount?.[row]) throw badInput("amount", "Its amount is blank.");
  for (const part of contract.partsWith(amountsIn(columns, row, contract).map((amount) => new Decimal(amount))))
    requireAmount(amountField(part), part.amount);
  const { count, instalments } = reader.policyAt(row, own, EXTRACT_YEARS_BACK);
  total.policies += count;
  total.amount += count * Number(columns.amount[row]);
  total.instalments += instalments;
  if (contract.policy.premiumTerm > 0) total.yearlyPremiums += instalments * contract.policy.frequency;
  if (!columns.instalment?.[row] && !contract.paidUp) total.pricedRows++;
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
    () => new Book(products, today, { readsStatus: true, readsState: true }, [], cache),
  );
  const reader = new BatchReader(book, columns);
  const riders = Object.keys(columns).filter(isRider);
  const currencies = new Set<string>();
  const totals = new Map<string, ControlTotal>();

  const faultsOf = (row: number): string[] => {
    const versions = productsOfRow(products, columns, row).map(({ terms }) => terms);
    const own = cellFaults(columns, row);
    if (own.length > 0 || versions.length === 0) return own;
    const more = [
      ...statusFaults(columns, row, versions, today),
      ...currencyFaults(columns, row, versions, currencies),
    ];
    if (more.length > 0) return more;
    try {
      requirePolicy(reader, columns, row, riders, totalOf(totals, columns.product?.[row] ?? ""));
      return [];
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      return [error.message.replaceAll("\n", " ")];
    }
  };
  const faults = range(0, rowsIn(columns) - 1).flatMap((index) => {
    const all = faultsOf(index);
    return all.length > 0 ? { index, message: all.join(" ") } : [];
  });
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
