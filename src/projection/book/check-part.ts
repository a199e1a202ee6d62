import { z } from "zod";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { MAX_AGE } from "../../base/checks.js";
import { Decimal } from "../../base/decimal.js";
import { range } from "../../base/lists.js";
import { isUnpriced } from "../../base/refusal.js";
import { requireAmounts } from "../../pricing/plan/policy.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import { amountsIn, answerNames, Book } from "./book.js";
import { namedColumns } from "./name-columns.js";
import type { Columns, Products } from "./rows.js";
import { columnOf, isDayColumn, looseName, partText, productName, rowsIn } from "./rows.js";
/** Checks a part's rows against their products, and puts them in the form that is stored. */

/** Its row counts from 0 within the part. */
export interface RowFault {
  index: number;
  message: string;
}

const NUMBER = /^-?\d{1,16}(\.\d{1,100})?$/;
const WHOLE = /^-?\d{1,4}$/;
const MOST_COUNT = 1e9;
const MOST_CHARACTERS = 300;
const DAY = z.iso.date();

/** A choice in any case and with spaces for "_". M and F will do for the sexes. */
function choiceIn(cell: string, choices: readonly string[]): string {
  if (choices.includes(cell)) return cell;
  const wanted = looseName(cell).replace(/^m$/, "male").replace(/^f$/, "female");
  const [only, other] = choices.filter((each) => [looseName(cell), wanted].includes(looseName(each)));
  return only && !other ? only : cell;
}

function withChoices(columns: Columns, terms: PlanTerms, row: number): void {
  for (const { name, choices } of terms.factors)
    for (const cells of [columnOf(columns, name), columnOf(columns, `second.${name}`)])
      if (cells?.[row]) cells[row] = choiceIn(cells[row], choices);
}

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
    else if (name === "instalment" || name === "amount" || name.startsWith("riders."))
      note(name, !NUMBER.test(text) || text[0] === "-", "an amount of 0 or more");
  }
  return faults;
}

/** `productsId` names their content, so that one part finds the contracts of the part before. */
export function checkPart(
  text: string,
  products: Products,
  productsId: string,
  today: string,
  cache: ColumnCache,
): { text: string; columns: string[]; faults: RowFault[] } {
  const columns = namedColumns(JSON.parse(text), products);
  for (const [name, cells] of Object.entries(columns))
    if (isNoneAtZero(name)) columns[name] = cells.map((cell) => (cell === "0" ? "" : cell));
  const policyAt = cache
    .remember(`book ${today} ${productsId}`, () => new Book(products, today, [], cache))
    .reader(columns);
  const answers = new Map(Object.values(products).map(({ terms }) => [terms, answerNames(terms)]));
  const riders = Object.keys(columns).filter((name) => name.startsWith("riders."));

  const policyFault = (row: number, terms: PlanTerms): string[] => {
    const foreign = riders.find((name) => columns[name]?.[row] && !answers.get(terms)?.includes(name));
    if (foreign) return [`Its product has no rider "${foreign.slice("riders.".length)}".`];
    try {
      withChoices(columns, terms, row);
      const { contract } = policyAt(row);
      requireAmounts(contract.partsWith(amountsIn(columns, row, contract).map((amount) => new Decimal(amount))), terms);
      return [];
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      return [error.message.replaceAll("\n", " ")];
    }
  };
  const faults = range(0, rowsIn(columns) - 1).flatMap((index) => {
    const terms = products[productName(columns.product?.[index] ?? "", columns.productVersion?.[index] ?? "")]?.terms;
    const own = cellFaults(columns, index);
    const all = own.length > 0 || !terms ? own : policyFault(index, terms);
    return all.length > 0 ? { index, message: all.join(" ") } : [];
  });
  return { text: partText(columns), columns: Object.keys(columns), faults };
}
