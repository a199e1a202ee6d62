import { LRUCache } from "lru-cache";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { TableSpec } from "../../actuarial/view.js";
import { isDated } from "../../actuarial/view.js";
import { Branch } from "../../base/branch.js";
import { at } from "../../base/lists.js";
import { isUnpriced } from "../../base/refusal.js";
import type { Basis } from "../../pricing/basis.js";
import type { Method } from "../../pricing/method.js";
import { ageOn, yearOf } from "../../pricing/plan/dates.js";
import { chosenCovers, completedInput } from "../../pricing/plan/input.js";
import { PLAN } from "../../pricing/plan/method.js";
import { needsSecond, type PlanTerms } from "../../pricing/plan/terms.js";
import type { Shape } from "../../pricing/shape.js";
import type { DatedBasis } from "../../pricing/storefront.js";
import { problemsOf, shapeFor, withProblems } from "../../pricing/storefront.js";
import { Contract } from "../contract.js";
import { InputReader } from "./inputs.js";
import type { BookProduct, Columns } from "./rows.js";
import { columnOf, isDayColumn, productName } from "./rows.js";
import { premiumAnswer } from "./savings-columns.js";

/** Finds the contract of a book's row. Rows with the same answers share one. */

/** A varied book has a contract for every few rows. Keeping those would cost the garbage collector more than making them again. */
const CONTRACTS_KEPT = 500;
const ROWS_TO_KEEP = 4;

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

/** The rows of a batch that have one contract. A paid-up policy has lost its riders, and any life that only those insured. */
export interface SameContract {
  rows: number[];
  paidUp: boolean;
  /** That of the first row. */
  startDate: string;
}

/** Sorts the rows of one batch that are on one product. */
export interface ContractSorter {
  /** Adds a row to those of its contract, and returns them. */
  add(row: number, startDate: string, paidUp: boolean): SameContract;
  /** Refuses answers that make no policy of the product. */
  contractOf(same: SameContract): Contract;
}

const toBranch = (branch: Branch<SameContract>, cell: unknown): Branch<SameContract> => branch.to(cell);
const toKey = (key: string, cell: unknown): string => `${key}|${JSON.stringify(cell)}`;

export class Contracts {
  readonly #known = new LRUCache<string, Contract>({ max: CONTRACTS_KEPT });
  readonly #bases = new Map<BookProduct, Basis<PlanTerms>>();
  readonly #inputs = new Map<PlanTerms, InputReader>();

  /** `assumed` are the tables that may take the place of the products'. */
  constructor(
    private readonly assumed: readonly TableSpec[],
    private readonly cache: ColumnCache,
  ) {}

  sorter(columns: Columns, product: BookProduct): ContractSorter {
    const basis = this.#bases.get(product) ?? withoutSalesLimits(product);
    this.#bases.set(product, basis);
    const premiums = basis.terms.account && (columns.premium ?? []);
    const answers = answerNames(basis.terms).flatMap((path): [string, string[]][] => {
      const cells = columnOf(columns, path);
      return cells && cells !== premiums ? [[path, cells]] : [];
    });
    const cellsOf = (picks: (path: string) => boolean): string[][] =>
      answers.flatMap(([path, cells]) => (picks(path) ? [cells] : []));
    const plain = cellsOf((path) => !isAmount(path) && !isDayColumn(path));
    const riders = cellsOf(isRider);
    const births = cellsOf((path) => isDayColumn(path) && path !== "startDate");
    // Whether a life's rates depend on its year of birth.
    const dated = [...Object.values(basis.tables), ...this.assumed].some(isDated);
    const isForRiders = !needsSecond(
      basis.terms,
      chosenCovers(basis.terms, () => false),
    );
    const endsWithPremiums = (path: string): boolean => isRider(path) || (isForRiders && path.startsWith("second."));
    const lapsesUnpaid = (startDate: string): boolean => startDate < (product.repricedOn ?? "");

    /** Passes all that tells a row's contract from the others to `next`, one after another. */
    const along = <T>(
      row: number,
      startDate: string,
      paidUp: boolean,
      start: T,
      next: (at: T, cell: unknown) => T,
    ): T => {
      let place = next(start, paidUp);
      if (product.repricedOn) place = next(place, lapsesUnpaid(startDate));
      if (premiums) place = next(place, String(premiumAnswer(premiums[row])));
      for (const cells of plain) place = next(place, cells[row]);
      for (const cells of riders) place = next(place, paidUp || cells[row] === "");
      for (const cells of births) {
        const birth = cells[row];
        place = next(place, birth && (birth > startDate ? "unborn" : ageOn(startDate, birth, basis.terms.ageRule)));
        if (dated) place = next(place, birth && yearOf(birth));
      }
      return dated ? next(place, yearOf(startDate)) : place;
    };
    const tree = new Branch<SameContract>();
    const name = `${productName(product.key, product.version)} ${answers.map(([path]) => path)}`;

    return {
      add(row, startDate, paidUp) {
        const branch = along(row, startDate, paidUp, tree, toBranch);
        branch.leaf ??= { rows: [], paidUp, startDate };
        branch.leaf.rows.push(row);
        return branch.leaf;
      },
      contractOf: ({ rows, startDate, paidUp }) => {
        const row = at(rows, 0);
        const key = rows.length >= ROWS_TO_KEEP ? along(row, startDate, paidUp, name, toKey) : "";
        const known = key && this.#known.get(key);
        if (known) return known;
        const given: Record<string, unknown> = premiums ? { premium: premiumAnswer(premiums[row]) } : {};
        // No rate depends on an amount, and each row has its own.
        for (const [path, cells] of answers)
          if (path === "amount" || (cells[row] && !(paidUp && endsWithPremiums(path))))
            given[path] = isAmount(path) ? "1" : at(cells, row);
        given.startDate = startDate;
        const { terms, tables, loadings } = basis;
        const own = { terms, tables, loadings, lapsesUnpaid: lapsesUnpaid(startDate), today: startDate };
        const contract = this.#newContract(key, given, own, paidUp);
        if (key) this.#known.set(key, contract);
        return contract;
      },
    };
  }

  #newContract(
    key: string,
    given: Record<string, unknown>,
    basis: DatedBasis & Basis<PlanTerms>,
    paidUp: boolean,
  ): Contract {
    const inputs = this.#inputs.get(basis.terms) ?? new InputReader(basis.terms);
    this.#inputs.set(basis.terms, inputs);
    try {
      const input = completedInput(inputs.read(given), basis, basis.today);
      return new Contract(input, basis, this.cache, key, paidUp);
    } catch (error) {
      throw isUnpriced(error) ? withProblems(error, problemsOf(PLAN as Method, basis, this.cache, given)) : error;
    }
  }
}
