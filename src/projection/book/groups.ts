import type { Contract, Holding } from "../contract.js";
import { MOST_MONTHS_AHEAD, MOST_STEPS } from "../flows.js";
import type { BookPolicy } from "./book.js";

/** Rows of one contract and duration. Their flows differ only in scale, so they are projected together. */
export interface Group extends BookPolicy {
  rows: number[];
}

const DURATIONS = MOST_MONTHS_AHEAD + MOST_STEPS;

/** A part's policies, in typed arrays. As objects they would outlive a collection, which takes as long as projecting them. */
export class Policies {
  readonly #contracts = new Map<Contract, number>();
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

  put(row: number, { contract, months, count, instalments, amounts }: BookPolicy): void {
    const number = this.#contracts.get(contract) ?? this.#contracts.size;
    if (number === this.#contracts.size) this.#contracts.set(contract, number);
    this.#places[row] = (number * DURATIONS + MOST_MONTHS_AHEAD + months) * this.size + row;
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
    const contracts = [...this.#contracts.keys()];
    const places = this.#places.sort();
    const kindAt = (index: number): number => Math.floor((places[index] as number) / this.size);
    for (let index = 0; index < places.length; ) {
      const kind = kindAt(index);
      const contract = contracts[Math.floor(kind / DURATIONS)] as Contract;
      const rows = [(places[index++] as number) - kind * this.size];
      let { count, instalments, amounts } = this.holding(rows[0] as number, contract);
      // Riders stand in any proportion to the amount.
      while (amounts.length === 1 && index < places.length && kindAt(index) === kind) {
        const row = (places[index++] as number) - kind * this.size;
        rows.push(row);
        count += this.#counts[row] as number;
        instalments += this.#instalments[row] as number;
        amounts[0] = (amounts[0] as number) + (this.#amounts[0]?.[row] as number);
      }
      yield { contract, months: ((kind % DURATIONS) - MOST_MONTHS_AHEAD) | 0, count, instalments, amounts, rows };
    }
  }
}
