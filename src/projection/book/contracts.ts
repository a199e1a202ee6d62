import { LRUCache } from "lru-cache";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { TableSpec } from "../../actuarial/view.js";
import { isDated } from "../../actuarial/view.js";
import { isUnpriced, refusalOf } from "../../base/refusal.js";
import { readAnswers } from "../../pricing/answers.js";
import type { Basis } from "../../pricing/basis.js";
import type { Method } from "../../pricing/method.js";
import { ageOn, yearOf } from "../../pricing/plan/dates.js";
import type { PlanInput } from "../../pricing/plan/input.js";
import { PLAN } from "../../pricing/plan/method.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import type { Shape } from "../../pricing/shape.js";
import type { DatedBasis } from "../../pricing/storefront.js";
import { inputOf, problemsOf, shapeFor, withProblems } from "../../pricing/storefront.js";
import { Contract } from "../contract.js";
import type { BookProduct, Columns } from "./rows.js";
import { columnOf, isDayColumn, productName } from "./rows.js";

/** Finds the contract of a book's row. Rows with the same answers share one. */

const CONTRACTS_KEPT = 15_000;

/** The paths of a plan's answers. */
export function answerNames(terms: PlanTerms): string[] {
  const pathsOf = (shape: Shape, path: string[]): string[] =>
    shape.kind === "GROUP"
      ? [...shape.fields].flatMap(([name, field]) => pathsOf(field, [...path, name]))
      : [path.join(".")];
  return pathsOf(shapeFor(PLAN as Method, terms), []);
}

export const isRider = (name: string): boolean => name.startsWith("riders.");
export const isAmount = (name: string): boolean => name === "amount" || isRider(name);

/** Limits on amounts and ages are rules of sale. A policy that exists is valued as far as its tables reach. */
function withoutSalesLimits({ terms, tables, loadings }: Basis<PlanTerms>): Basis<PlanTerms> {
  const open = {
    minAge: undefined,
    maxAge: undefined,
    maxEndAge: undefined,
    minAmount: undefined,
    maxAmount: undefined,
  };
  const covers = terms.covers.map(({ minAmount: _min, maxAmount: _max, maxShare: _share, ...cover }) => cover);
  return { terms: { ...terms, ...open, covers }, tables, loadings };
}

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

/** A paid-up policy has lost its riders. */
export type ContractFinder = (row: number, startDate: string, paidUp: boolean) => Contract;

export class Contracts {
  readonly #known = new LRUCache<string, Contract>({ max: CONTRACTS_KEPT });
  readonly #bases = new Map<BookProduct, Basis<PlanTerms>>();

  /** `assumed` are the tables that may take the place of the products'. */
  constructor(
    private readonly assumed: readonly TableSpec[],
    private readonly cache: ColumnCache,
  ) {}

  /** For the rows of one batch that are on one product. */
  finder(columns: Columns, product: BookProduct): ContractFinder {
    const basis = this.#bases.get(product) ?? withoutSalesLimits(product);
    this.#bases.set(product, basis);
    const answers = answerNames(basis.terms).flatMap((path): [string, string[]][] => {
      const cells = columnOf(columns, path);
      return cells ? [[path, cells]] : [];
    });
    const cellsOf = (picks: (path: string) => boolean): string[][] =>
      answers.flatMap(([path, cells]) => (picks(path) ? [cells] : []));
    const plain = cellsOf((path) => !isAmount(path) && !isDayColumn(path));
    const riders = cellsOf(isRider);
    const births = cellsOf((path) => isDayColumn(path) && path !== "startDate");
    // Whether a life's rates depend on its year of birth.
    const dated = [...Object.values(basis.tables), ...this.assumed].some(isDated);
    const tree = new Branch(`${productName(product.key, product.version)} ${answers.map(([path]) => path)}`);
    const [paying, stopped] = [tree.to("paying"), tree.to("paid-up")];

    return (row, startDate, paidUp) => {
      let branch = paidUp ? stopped : paying;
      const lapsesUnpaid = startDate < (product.repricedOn ?? "");
      if (product.repricedOn) branch = branch.to(lapsesUnpaid);
      for (const cells of plain) branch = branch.to(cells[row]);
      for (const cells of riders) branch = branch.to(paidUp || cells[row] === "");
      for (const cells of births) {
        const birth = cells[row];
        branch = branch.to(birth && (birth > startDate ? "unborn" : ageOn(startDate, birth, basis.terms.ageRule)));
        if (dated) branch = branch.to(birth && yearOf(birth));
      }
      if (dated) branch = branch.to(yearOf(startDate));
      branch.contract ??= this.#known.get(branch.key);
      if (!branch.contract) {
        const given = answers.flatMap(([path, cells]) => {
          if (!isAmount(path)) return [[path, cells[row]]];
          // No rate depends on an amount, and each row has its own.
          return path === "amount" || (cells[row] && !paidUp) ? [[path, "1"]] : [];
        });
        const own = { ...Object.fromEntries(given), startDate };
        branch.contract = this.#newContract(branch.key, own, { ...basis, lapsesUnpaid, today: startDate }, paidUp);
        this.#known.set(branch.key, branch.contract);
      }
      return branch.contract;
    };
  }

  #newContract(key: string, given: object, basis: DatedBasis & Basis<PlanTerms>, paidUp: boolean): Contract {
    const method = PLAN as Method;
    try {
      const { answers, problems } = readAnswers(shapeFor(method, basis.terms), given);
      if (problems.length > 0) throw refusalOf(problems);
      return new Contract(inputOf(method, basis, answers) as PlanInput, basis, this.cache, key, paidUp);
    } catch (error) {
      throw isUnpriced(error) ? withProblems(error, problemsOf(method, basis, this.cache, given)) : error;
    }
  }
}
