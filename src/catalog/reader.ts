import DataLoader from "dataloader";
import { groupBy } from "../base/lists.js";
import { Refusal, staffOnly } from "../base/refusal.js";
import { idOfKey } from "./access/audiences.js";
import type { Catalog, Epoch } from "./catalog.js";
import type { Appender } from "./log/log-item.js";
import { dayOf, isKey } from "./text.js";
import { type Contents, decodeContent, descriptorOf, hashOf, type TypedContent } from "./versions/content.js";
import {
  type History,
  newestVersion,
  numbered,
  type Selector,
  selectVersion,
  unknownKey,
  type VersionSource,
} from "./versions/history.js";
import { readContents, versionFromRow } from "./versions/rows.js";
import { type KeyFilter, keysMatching, readListing } from "./versions/search.js";
import type { VersionName } from "./versions/version.js";
import { nameOf, type Version, type VersionType, type Withdrawal } from "./versions/version.js";
import { nameDraft } from "./versions/version-id.js";

export interface KeyOfType {
  type: VersionType;
  key: string;
}

/** Finding the nearest keys compares every key, and is charged to nobody. */
const HINTS_PER_REQUEST = 10;

const namesOthers = ({ type }: Version): boolean => descriptorOf(type).pins !== undefined;

/** Whom a reader reads for. */
export interface Viewer {
  readonly isStaff: boolean;
  /** It may publish only through a proposal. */
  readonly needsApproval: boolean;
}

const SERVER: Viewer = { isStaff: true, needsApproval: false };

/** What a proposal would add to a key's history. */
export interface Overlay extends Appender {
  over(key: KeyOfType, history: History): History;
}

/** One request's reads. They are batched, and asked of the database only where the process does not know them. */
export class Reader implements VersionSource {
  /** Every version that the request has read, by position. */
  readonly seen = new Map<number, Version>();
  #epoch?: Promise<Epoch>;
  #readChangeable = false;
  #hints = 0;
  readonly #epochsRead = new Set<Epoch>();
  #histories?: DataLoader<KeyOfType, History, string>;
  #contents?: DataLoader<Version, TypedContent, string>;
  #drafts?: Map<number, { version: Version; typed: TypedContent; origin: string | null }>;
  #origins?: DataLoader<number, string | null>;

  #lastEpoch?: Epoch;
  #whole?: VersionSource;
  /** While it is set, publishing goes there, and reads see that. */
  overlay?: Overlay;

  constructor(
    readonly catalog: Catalog,
    readonly viewer: Viewer = SERVER,
  ) {}

  /** As of the epoch that the version was found in. */
  sees(version: VersionName): boolean {
    return !this.isConfidential(version) || this.viewer.isStaff;
  }

  isConfidential(version: VersionName): boolean {
    return (this.#lastEpoch ?? this.catalog.lastEpoch).audiences.hides(version);
  }

  /** The day until which this one version is hidden, if that day is still to come. */
  hiddenUntil(version: VersionName): string | undefined {
    const until = (this.#lastEpoch ?? this.catalog.lastEpoch).audiences.embargoOn(version)?.hiddenUntil;
    return until && until > dayOf(new Date()) ? until : undefined;
  }

  get whole(): VersionSource {
    this.#whole ??= {
      find: (type, selector, field) => this.#find(type, selector, field, true),
      content: (type, version) => this.#content(type, version),
      note: (version) => this.note(version),
    };
    return this.#whole;
  }

  #use(epoch: Epoch): Epoch {
    this.#epochsRead.add(epoch);
    this.#lastEpoch = epoch;
    return epoch;
  }

  #shown(history: History): History {
    return history.every(({ version }) => this.sees(version))
      ? history
      : history.filter(({ version }) => this.sees(version));
  }

  /** Read at most once, and only by a request that asks for something that can change. */
  epoch(): Promise<Epoch> {
    this.#epoch ??= this.catalog.epoch().then((epoch) => this.#use(epoch));
    return this.#epoch;
  }

  /** False where the request has read only versions that it named by number. */
  get readChangeable(): boolean {
    return this.#readChangeable;
  }

  /** The hash of the epoch that all that the request has read belongs to. Null where that is in doubt. */
  get epochHash(): string | null {
    const [only, ...others] = this.#epochsRead;
    return others.length === 0 ? (only?.hash ?? null) : null;
  }

  /** A key's history as an epoch has it in memory, if that holds the wanted version. */
  #held(epoch: Epoch | undefined, type: VersionType, { key, version }: Selector): History | undefined {
    const history = epoch?.histories.get(idOfKey({ type, key }));
    if (!epoch || !history || !numbered(history, version ?? 0)) return undefined;
    this.#use(epoch);
    return history;
  }

  /** After a write, so that the rest of the request sees it. */
  refresh(): void {
    this.#epoch = undefined;
    this.#histories = undefined;
  }

  mayChange(): void {
    this.#readChangeable = true;
  }

  note(version: Version): Version {
    if (version.position > 0 && this.sees(version)) this.seen.set(version.position, version);
    return version;
  }

  /** Lets an unstored draft be read like a version, under a position that no stored one has. */
  hold(fields: Omit<Version, "position">, typed: TypedContent, origin: string | null, proposal?: string): Version {
    this.#drafts ??= new Map();
    const position = -1 - this.#drafts.size;
    const version = { ...fields, position };
    nameDraft(version, typed, origin, proposal);
    this.#drafts.set(position, { version, typed, origin });
    return version;
  }

  /** A version that the viewer may not see is answered as one that does not exist. */
  find(type: VersionType, selector: Selector, field: string): Promise<Version> {
    return this.#find(type, selector, field, false);
  }

  #draft(type: VersionType, { key, hash }: Selector): Version | undefined {
    const drafts = [...(this.#drafts?.values() ?? [])]
      .map(({ version }) => version)
      .filter((each) => each.type === type && each.key === key && each.version === 0);
    return drafts.find((each) => each.hash === hash) ?? drafts.at(-1);
  }

  async #find(type: VersionType, selector: Selector, field: string, hidden: boolean): Promise<Version> {
    const { key, version } = selector;
    const draft = version === 0 && this.#draft(type, selector);
    if (draft) return draft;
    const pinned = version != null && !selector.on && !selector.asOf && !this.overlay;
    const all = pinned
      ? (this.#held(this.catalog.undoubtedEpoch, type, selector) ?? (await this.#pinnedHistory(type, selector)))
      : await this.wholeHistory(type, key);
    const history = hidden ? all : this.#shown(all);
    if (history.length === 0)
      throw unknownKey(type, key, this.#hints++ < HINTS_PER_REQUEST ? await this.keys(type, {}) : [], field);
    return this.note(selectVersion(type, history, selector, field));
  }

  /** While the database is away, a version that is known by its number can still be served. */
  #pinnedHistory(type: VersionType, selector: Selector): Promise<History> {
    return this.#history(type, selector.key).catch(
      (error: unknown) => this.#held(this.catalog.lastEpoch, type, selector) ?? Promise.reject(error),
    );
  }

  async history(type: VersionType, key: string): Promise<History> {
    return this.#shown(await this.wholeHistory(type, key));
  }

  /** With the versions that the viewer may not see. */
  wholeHistory(type: VersionType, key: string): Promise<History> {
    this.#readChangeable = true;
    const { overlay } = this;
    return overlay
      ? this.#history(type, key).then((history) => overlay.over({ type, key }, history))
      : this.#history(type, key);
  }

  async #history(type: VersionType, key: string): Promise<History> {
    if (!isKey(key)) return [];
    const epoch = await this.epoch();
    const known = epoch.histories.get(idOfKey({ type, key }));
    if (known) return known;
    this.#histories ??= new DataLoader((keys) => this.#loadHistories(keys, epoch), { cacheKeyFn: idOfKey });
    return this.#histories.load({ type, key });
  }

  async #loadHistories(keys: readonly KeyOfType[], epoch: Epoch): Promise<History[]> {
    const OR = [...groupBy(keys, ({ type }) => type)].map(([type, own]) => ({
      type,
      key: { in: own.map(({ key }) => key) },
    }));
    const rows = await this.catalog.db.prisma.version.findMany({
      // A later write belongs to a later epoch. This one comes back if the database is put back to it.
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
      // Another request may have loaded it meanwhile, and cached more on those very Versions.
      const history = epoch.histories.get(idOfKey(key)) ?? histories.get(idOfKey(key)) ?? [];
      epoch.histories.set(idOfKey(key), history);
      return history;
    });
  }

  async withdrawal({ type, key, version }: Version): Promise<Withdrawal | null> {
    return numbered(await this.wholeHistory(type, key), version)?.withdrawal ?? null;
  }

  content<T extends VersionType>(type: T, version: Version): Promise<Contents[T]> {
    return this.sees(version) ? this.#content(type, version) : Promise.reject(staffOnly());
  }

  async #content<T extends VersionType>(type: T, version: Version): Promise<Contents[T]> {
    const { contents, products } = this.catalog;
    let typed =
      this.#drafts?.get(version.position)?.typed ??
      (namesOthers(version) ? products.get(version) : contents.get(version.hash));
    if (typed) this.catalog.counts.hits++;
    else {
      this.#contents ??= new DataLoader((versions) => this.#loadContents(versions), {
        cacheKeyFn: ({ position, hash }) => `${position} ${hash}`,
        maxBatchSize: 200,
      });
      typed = await this.#contents.load(version);
    }
    if (typed.type !== type) throw new TypeError(`${nameOf(version)} is not a ${type}`);
    return typed.content as Contents[T];
  }

  async #loadContents(versions: readonly Version[]): Promise<(TypedContent | Error)[]> {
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
      if (namesOthers(version)) this.catalog.products.set(version, typed);
      else this.catalog.contents.set(version.hash, typed);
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
  async keys(type: VersionType, filter: KeyFilter): Promise<string[]> {
    this.#readChangeable = true;
    const epoch = await this.epoch();
    const { isStaff } = this.viewer;
    const hidden = isStaff
      ? []
      : epoch.audiences
          .embargoesAfter(dayOf(new Date()))
          .flatMap((each) => (each.type === type ? `${each.key} ${each.version}` : []));
    const listing = await epoch.once(`listing ${type} ${hidden}`, () =>
      readListing(this.catalog.db, type, epoch.position, hidden),
    );
    return keysMatching(
      isStaff ? listing : listing.filter(({ key }) => epoch.audiences.of({ type, key }) === "PUBLIC"),
      filter,
    );
  }

  /** The newest version of each key. */
  async list(type: VersionType, filter: KeyFilter): Promise<Version[]> {
    const histories = await Promise.all((await this.keys(type, filter)).map((key) => this.history(type, key)));
    return histories.flatMap((history) => newestVersion(history) ?? []);
  }
}
