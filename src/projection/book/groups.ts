import type { Contract } from "../contract.js";
import type { Holding } from "../holding.js";
import type { BookPolicy } from "./book.js";
import type { TimeInForce } from "./time-in-force.js";

/** Rows of one contract and duration. Their flows differ only in scale, so they are projected together. */
export interface Group extends BookPolicy {
  rows: number[];
}

function numberIn<T>(numbers: Map<T, number>, item: T): number {
  const number = numbers.get(item) ?? numbers.size;
  if (number === numbers.size) numbers.set(item, number);
  return number;
}

/** A batch's policies, in typed arrays. As objects they would outlive a collection, which takes as long as projecting them. */
export class Policies {
  readonly #contracts = new Map<Contract, number>();
  readonly #times = new Map<TimeInForce, number>();
  #filled = 0;
  /** Each row's contract, duration and number, packed so that they sort in that order. */
  readonly #places: Float64Array;
  readonly #counts: Float64Array;
  readonly #instalments: Float64Array;
  /** By part of the contract. */
  readonly #amounts: Float64Array[] = [];

  constructor(readonly size: number) {
    this.#places = new Float64Array(size);
    this.#counts = new Float64Array(size);
    this.#instalments = new Float64Array(size);
  }

  put(row: number, { contract, time, count, instalments, amounts }: BookPolicy): void {
    const kind = numberIn(this.#contracts, contract) * this.size + numberIn(this.#times, time);
    this.#places[this.#filled++] = kind * this.size + row;
    this.#counts[row] = count;
    this.#instalments[row] = instalments;
    for (let part = 0; part < amounts.length; part++) {
      this.#amounts[part] ??= new Float64Array(this.size);
      (this.#amounts[part] as Float64Array)[row] = amounts[part] as number;
    }
  }

  holding(row: number, { policy }: Contract): Holding & { amounts: number[] } {
    return {
      count: this.#counts[row] as number,
      instalments: this.#instalments[row] as number,
      amounts: policy.parts.map((_, part) => this.#amounts[part]?.[row] as number),
    };
  }

  /** Contract by contract. */
  *groups(): Generator<Group> {
    const [contracts, times] = [[...this.#contracts.keys()], [...this.#times.keys()]];
    const places = this.#places.subarray(0, this.#filled).sort();
    const kindAt = (index: number): number => Math.floor((places[index] as number) / this.size);
    for (let index = 0; index < places.length; ) {
      const kind = kindAt(index);
      const contract = contracts[Math.floor(kind / this.size)] as Contract;
      const rows = [(places[index++] as number) - kind * this.size];
      let { count, instalments, amounts } = this.holding(rows[0] as number, contract);
      // Riders stand in any proportion to the amount.
      while (contract.isProportional && amounts.length === 1 && index < places.length && kindAt(index) === kind) {
        const row = (places[index++] as number) - kind * this.size;
        rows.push(row);
        count += this.#counts[row] as number;
        instalments += this.#instalments[row] as number;
        amounts[0] = (amounts[0] as number) + (this.#amounts[0]?.[row] as number);
      }
      yield { contract, time: times[kind % this.size] as TimeInForce, count, instalments, amounts, rows };
    }
  }
}
