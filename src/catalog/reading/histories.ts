import DataLoader from "dataloader";
import { groupBy } from "../../base/lists.js";
import { idOfKey } from "../access/audiences.js";
import type { Catalog, Epoch } from "../catalog.js";
import { isKey } from "../text.js";
import { type History, numbered } from "../versions/history.js";
import { versionFromRow } from "../versions/rows.js";
import type { KeyOfType, VersionName } from "../versions/version.js";
import type { RequestEpochs } from "./epochs.js";

/** Loads the histories of keys for one request, hidden versions included, and caches them with their epoch. */
export class HistoryLoader {
  #loader?: DataLoader<KeyOfType, History, string>;

  constructor(
    private readonly catalog: Catalog,
    private readonly epochs: RequestEpochs,
  ) {}

  /** A key's history in the current epoch. */
  async of(wanted: KeyOfType): Promise<History> {
    if (!isKey(wanted.key)) return [];
    const epoch = await this.epochs.current();
    const cached = epoch.histories.get(idOfKey(wanted));
    if (cached) return cached;
    this.#loader ??= new DataLoader((keys) => this.#load(keys, epoch), { cacheKeyFn: idOfKey });
    return this.#loader.load(wanted);
  }

  /**
   * A history in which to look up one version by its number. A version never changes, so a cached history that holds
   * the version needs no SQL, and still serves while the database is unreachable.
   */
  async holding(name: VersionName): Promise<History> {
    return (
      this.#cached(this.catalog.trustedEpoch, name) ??
      this.of(name).catch((error: unknown) => this.#cached(this.catalog.lastEpoch, name) ?? Promise.reject(error))
    );
  }

  refresh(): void {
    this.#loader = undefined;
  }

  #cached(epoch: Epoch | undefined, name: VersionName): History | undefined {
    const history = epoch?.histories.get(idOfKey(name));
    if (!epoch || !history || !numbered(history, name.version)) return undefined;
    this.epochs.use(epoch);
    return history;
  }

  async #load(keys: readonly KeyOfType[], epoch: Epoch): Promise<History[]> {
    const OR = [...groupBy(keys, ({ type }) => type)].map(([type, own]) => ({
      type,
      key: { in: own.map(({ key }) => key) },
    }));
    const rows = await this.catalog.db.prisma.version.findMany({
      // Later writes are left out, because this epoch becomes current again if the database is restored to it.
      where: { OR, position: { lte: epoch.position } },
      omit: { origin: true },
      include: { withdrawal: true },
      orderBy: { version: "asc" },
    });
    const histories = groupBy(
      rows.map(({ withdrawal, ...row }) => ({
        version: versionFromRow(row),
        withdrawal: withdrawal && withdrawal.position <= epoch.position ? withdrawal : null,
      })),
      ({ version }) => idOfKey(version),
    );
    return keys.map((key) => {
      // A history that another request has loaded meanwhile is kept, because other caches are keyed by its objects.
      const history = epoch.histories.get(idOfKey(key)) ?? histories.get(idOfKey(key)) ?? [];
      epoch.histories.set(idOfKey(key), history);
      return history;
    });
  }
}
