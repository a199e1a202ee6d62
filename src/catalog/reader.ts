import DataLoader from "dataloader";
import { groupBy } from "../base/lists.js";
import { Refusal } from "../base/refusal.js";
import type { Catalog, Epoch } from "./catalog.js";
import {
  type History,
  newestVersion,
  type Selector,
  selectVersion,
  unknownKey,
  type VersionSource,
} from "./history.js";
import { readContents, versionFromRow } from "./rows.js";
import { isKey } from "./text.js";
import {
  type Contents,
  decodeContent,
  hashOf,
  nameOf,
  type Typed,
  type Version,
  type VersionType,
  type Withdrawal,
} from "./version.js";

interface KeyOfType {
  type: VersionType;
  key: string;
}

const historyId = ({ type, key }: KeyOfType): string => `${type}/${key}`;

/** One request's reads. They are batched, and asked of the database only where the process does not know them. */
export class Reader implements VersionSource {
  /** Every version that the request has read, by position. */
  readonly seen = new Map<number, Version>();
  #epoch?: Promise<Epoch>;
  #readChangeable = false;
  #histories?: DataLoader<KeyOfType, History, string>;
  #contents?: DataLoader<Version, Typed, number>;
  #drafts?: Map<number, { typed: Typed; origin: string | null }>;
  #origins?: DataLoader<number, string | null>;

  constructor(readonly catalog: Catalog) {}

  /** Read at most once, and only by a request that asks for something that can change. */
  epoch(): Promise<Epoch> {
    this.#epoch ??= this.catalog.epoch();
    return this.#epoch;
  }

  /** The epoch that the request's answer holds for, or undefined where it read only what never changes. */
  get holdsFor(): Promise<Epoch> | undefined {
    return this.#readChangeable ? this.#epoch : undefined;
  }

  /** After a write, so that the rest of the request sees it. */
  refresh(): void {
    this.#epoch = undefined;
    this.#histories = undefined;
  }

  note(version: Version): Version {
    this.seen.set(version.position, version);
    return version;
  }

  /** Lets an unstored draft be read like a version, under a position that no stored one has. */
  hold(fields: Omit<Version, "position">, typed: Typed, origin: string | null): Version {
    this.#drafts ??= new Map();
    const position = -1 - this.#drafts.size;
    this.#drafts.set(position, { typed, origin });
    return { ...fields, position };
  }

  async find(type: VersionType, selector: Selector, field: string): Promise<Version> {
    const { key } = selector;
    const pinned = selector.version != null && !selector.on && !selector.asOf;
    const known = pinned && this.catalog.versions.get(`${type}/${key}/${selector.version}`);
    if (known) return this.note(known);

    const history = await (pinned ? this.#history(type, key) : this.history(type, key));
    if (history.length === 0) throw unknownKey(type, key, await this.keys(type, {}), field);
    const version = selectVersion(type, history, selector, field);
    this.catalog.versions.set(`${type}/${key}/${version.version}`, version);
    return this.note(version);
  }

  history(type: VersionType, key: string): Promise<History> {
    this.#readChangeable = true;
    return this.#history(type, key);
  }

  async #history(type: VersionType, key: string): Promise<History> {
    if (!isKey(key)) return [];
    const epoch = await this.epoch();
    const known = epoch.histories.get(historyId({ type, key }));
    if (known) return known;
    this.#histories ??= new DataLoader((keys) => this.#loadHistories(keys, epoch), { cacheKeyFn: historyId });
    return this.#histories.load({ type, key });
  }

  async #loadHistories(keys: readonly KeyOfType[], epoch: Epoch): Promise<History[]> {
    const OR = [...groupBy(keys, ({ type }) => type)].map(([type, own]) => ({
      type,
      key: { in: own.map(({ key }) => key) },
    }));
    const rows = await this.catalog.db.prisma.version.findMany({
      where: { OR },
      omit: { origin: true },
      include: { withdrawal: true },
      orderBy: { version: "asc" },
    });
    const histories = groupBy(
      rows.map((row) => ({ version: versionFromRow(row), withdrawal: row.withdrawal })),
      ({ version }) => historyId(version),
    );
    return keys.map((key) => {
      const history = histories.get(historyId(key)) ?? [];
      epoch.histories.set(historyId(key), history);
      return history;
    });
  }

  async withdrawal({ type, key, version }: Version): Promise<Withdrawal | null> {
    return (await this.history(type, key))[version - 1]?.withdrawal ?? null;
  }

  async content<T extends VersionType>(type: T, version: Version): Promise<Contents[T]> {
    let typed = this.catalog.contents.get(version.position) ?? this.#drafts?.get(version.position)?.typed;
    if (typed) this.catalog.counts.hits++;
    else {
      this.#contents ??= new DataLoader((versions) => this.#loadContents(versions), {
        cacheKeyFn: ({ position }) => position,
        maxBatchSize: 200,
      });
      typed = await this.#contents.load(version);
    }
    if (typed.type !== type) throw new TypeError(`${nameOf(version)} is not a ${type}`);
    return typed.content as Contents[T];
  }

  async #loadContents(versions: readonly Version[]): Promise<(Typed | Error)[]> {
    const contents = await readContents(this.catalog.db.prisma, versions);
    this.catalog.counts.loads += versions.length;
    return versions.map((version) => {
      const typed = decodeContent(version.type, contents.get(version.position));
      if (!typed || hashOf(typed) !== version.hash) {
        return new Refusal(
          "CONFLICT",
          `The stored values of ${nameOf(version)} no longer match its hash, so it is not used. Run \`graunt verify\`.`,
        );
      }
      this.catalog.contents.set(version.position, typed);
      return typed;
    });
  }

  /** Canonical JSON of the file or recipe that a table came from. */
  async origin(version: Version): Promise<string | null> {
    const draft = this.#drafts?.get(version.position);
    if (draft) return draft.origin;
    this.#origins ??= new DataLoader(async (positions) => {
      const rows = await this.catalog.db.prisma.version.findMany({
        where: { position: { in: [...positions] } },
        select: { position: true, origin: true },
      });
      return positions.map((position) => rows.find((row) => row.position === position)?.origin ?? null);
    });
    return this.#origins.load(version.position);
  }

  /** The keys that have a version in use, in order. */
  async keys(type: VersionType, { search = "", kind = "", after = "", limit = 100_000 }: KeyFilter): Promise<string[]> {
    this.#readChangeable = true;
    const { listings } = await this.epoch();
    const id = JSON.stringify([type, search, kind, after, limit]);
    const listing =
      listings.get(id) ??
      this.catalog.db.prisma.$queryRaw<{ key: string }[]>`
      SELECT key FROM (
        SELECT DISTINCT ON (key) key, title, kind FROM version v
        WHERE type = ${type} AND key > ${after} AND NOT EXISTS (SELECT FROM withdrawal w WHERE w.version_position = v.position)
        ORDER BY key, version DESC
      ) newest
      WHERE (${kind} = '' OR kind = ${kind}) AND (strpos(lower(key), lower(${search})) > 0 OR strpos(lower(title), lower(${search})) > 0)
      ORDER BY key LIMIT ${limit}`.then((rows) => rows.map((row) => row.key));
    listings.set(id, listing);
    listing.catch(() => listings.delete(id));
    return listing;
  }

  /** The newest version of each key. */
  async list(type: VersionType, filter: KeyFilter): Promise<Version[]> {
    const histories = await Promise.all((await this.keys(type, filter)).map((key) => this.history(type, key)));
    return histories.flatMap((history) => newestVersion(history) ?? []);
  }
}

export interface KeyFilter {
  search?: string;
  kind?: string;
  after?: string;
  limit?: number;
}
