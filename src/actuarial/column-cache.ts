import { LRUCache } from "lru-cache";
import type { Decimal } from "../base/decimal.js";
import { badInput } from "../base/refusal.js";
import { Commutation } from "./commutation.js";
import { Interest } from "./interest.js";
import type { LifeTable } from "./life-table.js";
import { lifeTable, type TableSpec } from "./view.js";

const TABLES_KEPT = 64;
const COLUMNS_KEPT = 64;
const OTHERS_KEPT = 32;

/** Builds each (table, view, rate) once. Its keys are content hashes, so it is never stale. */
export class ColumnCache {
  readonly counts = { hits: 0, builds: 0 };
  readonly #tables = new LRUCache<string, LifeTable>({ max: TABLES_KEPT });
  readonly #columns = new LRUCache<string, Commutation>({ max: COLUMNS_KEPT });

  readonly #others = new LRUCache<string, object>({ max: OTHERS_KEPT });

  /** Any other result that `key` names in full, with the ids of its tables. */
  remember<T extends object>(key: string, make: () => T): T {
    const value = (this.#others.get(key) as T | undefined) ?? make();
    this.#others.set(key, value);
    return value;
  }

  table(spec: TableSpec): LifeTable {
    let table = this.#tables.get(spec.id);
    if (!table) {
      if (!spec.id)
        throw badInput("table.id", "A table needs an id that names its content and view, as the cache goes by that.");
      table = lifeTable(spec.content, spec.view);
      this.#tables.set(spec.id, table);
    }
    return table;
  }

  columns(spec: TableSpec, rate: Decimal): Commutation {
    const key = `${rate}@${spec.id}`;
    let columns = this.#columns.get(key);
    if (columns) {
      this.counts.hits++;
      return columns;
    }
    const interest = new Interest(rate);
    columns = new Commutation(this.table(spec), interest);
    this.counts.builds++;
    this.#columns.set(key, columns);
    return columns;
  }
}
