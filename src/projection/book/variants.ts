import { LRUCache } from "lru-cache";
import { Branch } from "../../base/branch.js";
import { at, groupBy } from "../../base/lists.js";
import type { Assumptions } from "../assumptions.js";
import { answersOf, overrideMatcher } from "../overrides.js";
import type { BookPolicy, Lot } from "./book.js";
import { type Columns, looseName } from "./rows.js";

/** Sorts a book's rows by the overrides that they match. */

/** For each of some sets, the places of its overrides that apply. */
export type Matched = readonly (readonly number[])[];

export interface Variant<Bases> {
  matched: Matched;
  bases: Bases;
}

const VARIANTS_KEPT = 300;

export class Variants<Bases> {
  readonly #matchers: ReturnType<typeof overrideMatcher>[];
  /** Those that any override looks at, as `looseName` writes them. */
  readonly #columns: string[];
  readonly #known = new LRUCache<string, Variant<Bases>>({ max: VARIANTS_KEPT });

  /** `basesOf` makes whatever the rows of one variant are valued with. */
  constructor(
    sets: readonly Assumptions[],
    private readonly basesOf: (matched: Matched) => Bases,
  ) {
    this.#matchers = sets.map(overrideMatcher);
    const conditions = sets.flatMap(({ overrides = [] }) => overrides.flatMap(({ where }) => where));
    this.#columns = [...new Set(conditions.map(({ column }) => looseName(column)))];
  }

  #variantWith(cells: readonly string[]): Variant<Bases> {
    const matched = this.#matchers.map((match) => match((column) => at(cells, this.#columns.indexOf(column))));
    const key = matched.join(" ");
    const variant = this.#known.get(key) ?? { matched, bases: this.basesOf(matched) };
    this.#known.set(key, variant);
    return variant;
  }

  /** Makes the function that divides the policies of one contract in this batch. */
  sorter(columns: Columns): (lot: Lot, policies: BookPolicy[]) => Iterable<[Variant<Bases>, BookPolicy[]]> {
    if (this.#columns.length === 0) {
      const only = this.#variantWith([]);
      return (_, policies) => [[only, policies]];
    }
    const names = Object.keys(columns);
    const sources = this.#columns.map((column) => columns[names.find((name) => looseName(name) === column) ?? ""]);
    const tree = new Branch<Variant<Bases>>();
    return ({ product, contract }, policies) => {
      let answers: Map<string, string> | undefined;
      const cellOf = ({ row, currency }: BookPolicy, column: string, place: number): string => {
        if (column === "productversion") return String(product.version);
        const cell =
          sources[place]?.[row] || (column === "currency" && currency) || (column === "status" && "IN_FORCE");
        if (cell) return cell;
        answers ??= answersOf(contract);
        return answers.get(column) ?? "";
      };
      return groupBy(policies, (policy) => {
        const cells = this.#columns.map((column, place) => cellOf(policy, column, place));
        const branch = cells.reduce((own, cell) => own.to(cell), tree);
        branch.leaf ??= this.#variantWith(cells);
        return branch.leaf;
      });
    };
  }
}
