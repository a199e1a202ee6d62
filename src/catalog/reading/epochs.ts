import type { Catalog, Epoch } from "../catalog.js";

/** The epochs that one request has read from. There is only one, unless the catalog changed during the request. */
export class RequestEpochs {
  readonly #used = new Set<Epoch>();
  #current?: Promise<Epoch>;
  #last?: Epoch;

  constructor(private readonly catalog: Catalog) {}

  /** The current epoch. The database is asked once, and again only after `refresh`. */
  current(): Promise<Epoch> {
    this.#current ??= this.catalog.epoch().then((epoch) => this.use(epoch));
    return this.#current;
  }

  /** Notes that the request has read from this epoch. */
  use(epoch: Epoch): Epoch {
    this.#used.add(epoch);
    this.#last = epoch;
    return epoch;
  }

  /** The epoch that the request used last, or the process's latest where the request has used none. */
  get last(): Epoch {
    return this.#last ?? this.catalog.lastEpoch;
  }

  /** The hash of the one epoch that the request has used. Null if the request has used none, or several. */
  get onlyHash(): string | null {
    const [only, ...others] = this.#used;
    return others.length === 0 ? (only?.hash ?? null) : null;
  }

  refresh(): void {
    this.#current = undefined;
  }
}
