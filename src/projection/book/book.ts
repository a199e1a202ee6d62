import { LRUCache } from "lru-cache";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { TableSpec } from "../../actuarial/view.js";
import { isDated } from "../../actuarial/view.js";
import { Decimal } from "../../base/decimal.js";
import { badInput, isUnpriced, refusalOf } from "../../base/refusal.js";
import { readAnswers } from "../../pricing/answers.js";
import type { Basis } from "../../pricing/basis.js";
import type { Method } from "../../pricing/method.js";
import { ageOn, dayAfter, stepsBetween, yearOf } from "../../pricing/plan/dates.js";
import type { PlanInput } from "../../pricing/plan/input.js";
import { PLAN } from "../../pricing/plan/method.js";
import { amountField } from "../../pricing/plan/policy.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import type { Shape } from "../../pricing/shape.js";
import type { DatedBasis } from "../../pricing/storefront.js";
import { inputOf, problemsOf, shapeFor, withProblems } from "../../pricing/storefront.js";
import type { Holding } from "../contract.js";
import { Contract } from "../contract.js";
import { MOST_MONTHS_AHEAD } from "../flows.js";
import type { Columns, Products } from "./rows.js";
import { columnOf, isDayColumn, productName } from "./rows.js";
/** Turns a part's rows into policies on a given day. Rows with the same answers share a contract. */

export interface BookPolicy extends Holding {
  contract: Contract;
  months: number;
}

const CONTRACTS_KEPT = 15_000;

/** The paths of a plan's answers. */
export function answerNames(terms: PlanTerms): string[] {
  const pathsOf = (shape: Shape, path: string[]): string[] =>
    shape.kind === "GROUP"
      ? [...shape.fields].flatMap(([name, field]) => pathsOf(field, [...path, name]))
      : [path.join(".")];
  return pathsOf(shapeFor(PLAN as Method, terms), []);
}

const isAmount = (name: string): boolean => name === "amount" || name.startsWith("riders.");

/** Finds a row's contract cell by cell, which is several times as quick as joining them into a key. */
class Branch {
  contract?: Contract;
  readonly #next = new Map<unknown, Branch>();

  constructor(readonly key: string) {}

  to(cell: unknown): Branch {
    let next = this.#next.get(cell);
    if (!next) {
      next = new Branch(`${this.key}|${JSON.stringify(cell)}`);
      this.#next.set(cell, next);
    }
    return next;
  }
}

/** The columns of one part, as one product reads them. */
interface Reading {
  tree: Branch;
  basis: Basis<PlanTerms>;
  answers: [string, string[]][];
  /** Those that tell contracts apart as they stand. */
  plain: string[][];
  riders: string[][];
  births: string[][];
  /** Whether a life's rates depend on its year of birth. */
  dated: boolean;
}

export class Book {
  readonly #contracts = new LRUCache<string, Contract>({ max: CONTRACTS_KEPT });

  /** `assumed` are the tables that may take the place of the products'. */
  constructor(
    private readonly products: Products,
    private readonly date: string,
    private readonly assumed: readonly TableSpec[],
    private readonly cache: ColumnCache,
  ) {}

  #reading(columns: Columns, name: string): Reading {
    const basis = this.products[name];
    if (!basis) throw new RangeError(`The product ${name} was not loaded`);
    const answers = answerNames(basis.terms).flatMap((path): Reading["answers"] => {
      const cells = columnOf(columns, path);
      return cells ? [[path, cells]] : [];
    });
    const cellsOf = (picks: (path: string) => boolean): string[][] =>
      answers.flatMap(([path, cells]) => (picks(path) ? [cells] : []));
    return {
      tree: new Branch(`${name} ${answers.map(([path]) => path)}`),
      basis,
      answers,
      plain: cellsOf((path) => !isAmount(path) && !isDayColumn(path)),
      riders: cellsOf((path) => path.startsWith("riders.")),
      births: cellsOf((path) => isDayColumn(path) && path !== "startDate"),
      dated: [...Object.values(basis.tables), ...this.assumed].some(isDated),
    };
  }

  #contract(reading: Reading, row: number, given: string, months: number): Contract {
    const { plain, riders, births, dated, basis } = reading;
    const start = given || (dated || births.length > 0 ? dayAfter(this.date, -months) : "");
    let branch = reading.tree;
    for (const cells of plain) branch = branch.to(cells[row]);
    for (const cells of riders) branch = branch.to(cells[row] === "");
    for (const cells of births) {
      const birth = cells[row];
      branch = branch.to(birth && (birth > start ? "unborn" : ageOn(start, birth, basis.terms.ageRule)));
      if (dated) branch = branch.to(birth && yearOf(birth));
    }
    if (dated) branch = branch.to(yearOf(start));
    branch.contract ??= this.#contracts.get(branch.key);
    if (!branch.contract) {
      const startDate = start || dayAfter(this.date, -months);
      const own = { ...Object.fromEntries(reading.answers.map(([path, cells]) => [path, cells[row]])), startDate };
      branch.contract = this.#newContract(branch.key, own, { ...basis, today: startDate });
      this.#contracts.set(branch.key, branch.contract);
    }
    return branch.contract;
  }

  #newContract(key: string, given: object, basis: DatedBasis & Basis<PlanTerms>): Contract {
    const method = PLAN as Method;
    try {
      const { answers, problems } = readAnswers(shapeFor(method, basis.terms), given);
      if (problems.length > 0) throw refusalOf(problems);
      return new Contract(inputOf(method, basis, answers) as PlanInput, basis, this.cache, key);
    } catch (error) {
      throw isUnpriced(error) ? withProblems(error, problemsOf(method, basis, this.cache, given)) : error;
    }
  }

  /** Makes the function that reads a part's rows. It refuses one that is not a policy of its product. */
  reader(columns: Columns): (row: number) => BookPolicy {
    const {
      product = [],
      productVersion = [],
      count = [],
      startDate = [],
      monthsInForce = [],
      instalment = [],
    } = columns;
    const readings = new Map<string, Reading>();
    let [lastKey, lastVersion, reading]: [string?, string?, Reading?] = [];
    return (row) => {
      if (!reading || product[row] !== lastKey || productVersion[row] !== lastVersion) {
        [lastKey = "", lastVersion = ""] = [product[row], productVersion[row]];
        const name = productName(lastKey, lastVersion);
        reading = readings.get(name) ?? this.#reading(columns, name);
        readings.set(name, reading);
      }
      const start = startDate[row] ?? "";
      const months = start ? stepsBetween(start, this.date, 1) : Number(monthsInForce[row]);
      if (months < -MOST_MONTHS_AHEAD)
        throw badInput("startDate", `It starts more than ${MOST_MONTHS_AHEAD / 12} years ahead.`);
      const contract = this.#contract(reading, row, start, months);
      const policies = Number(count[row] || 1);
      const amounts = amountsIn(columns, row, contract);
      const paid = instalment[row] || contract.instalment(amounts.map((amount) => new Decimal(amount)));
      return {
        contract,
        months,
        count: policies,
        instalments: policies * Number(paid),
        amounts: amounts.map((amount) => policies * Number(amount)),
      };
    };
  }
}

export const amountsIn = (columns: Columns, row: number, { policy }: Contract): string[] =>
  policy.parts.map((part) => columns[amountField(part)]?.[row] || "0");
