import { staffOnly } from "../base/refusal.js";
import type { Catalog, Epoch } from "./catalog.js";
import type { Appender } from "./log/log-item.js";
import { ContentLoader } from "./reading/contents.js";
import { Drafts } from "./reading/drafts.js";
import { RequestEpochs } from "./reading/epochs.js";
import { HistoryLoader } from "./reading/histories.js";
import { visibleListing } from "./reading/listing.js";
import { dayOf } from "./text.js";
import type { Contents } from "./versions/content.js";
import {
  type History,
  newestVersion,
  numbered,
  type Selector,
  selectVersion,
  unknownKey,
  type VersionSource,
} from "./versions/history.js";
import { type KeyFilter, keysMatching } from "./versions/search.js";
import {
  type KeyOfType,
  nameOf,
  type Version,
  type VersionName,
  type VersionType,
  type Withdrawal,
} from "./versions/version.js";

/** Suggesting the keys nearest to an unknown one compares every key, and is not charged to the request's cost. */
const HINTS_PER_REQUEST = 10;

/** The caller that a reader reads for. */
export interface Viewer {
  readonly isStaff: boolean;
  /** Whether the caller may publish only through a proposal. */
  readonly needsApproval: boolean;
}

const SERVER: Viewer = { isStaff: true, needsApproval: false };

/** What a proposal would add to a key's history. */
export interface Overlay extends Appender {
  over(key: KeyOfType, history: History): History;
}

/** The catalog as one request's viewer may see it. The loading and caching behind it are in `reading/`. */
export class Reader implements VersionSource {
  /** Every stored version that the request has read and may see, by position. This is the answer's provenance. */
  readonly seen = new Map<number, Version>();
  /** The request's unstored versions, which are found and read like stored ones. */
  readonly drafts = new Drafts();
  /** Set while a proposal is being made. Publishing then goes into the overlay, and reads see what is there. */
  overlay?: Overlay;

  readonly #epochs: RequestEpochs;
  readonly #histories: HistoryLoader;
  readonly #contents: ContentLoader;
  #readChangeable = false;
  #hints = 0;
  #unrestricted?: VersionSource;

  constructor(
    readonly catalog: Catalog,
    readonly viewer: Viewer = SERVER,
  ) {
    this.#epochs = new RequestEpochs(catalog);
    this.#histories = new HistoryLoader(catalog, this.#epochs);
    this.#contents = new ContentLoader(catalog);
  }

  /** The current epoch. A request that names every version by its number need not read it. */
  epoch(): Promise<Epoch> {
    return this.#epochs.current();
  }

  /** The hash of the epoch that all the request's reads belong to. Null where they do not belong to just one. */
  get epochHash(): string | null {
    return this.#epochs.onlyHash;
  }

  /** Makes the rest of the request see the writes that have been committed so far. */
  refresh(): void {
    this.#epochs.refresh();
    this.#histories.refresh();
  }

  /** False where the request has read only versions that it named by number, so that its answer can never change. */
  get readChangeable(): boolean {
    return this.#readChangeable;
  }

  mayChange(): void {
    this.#readChangeable = true;
  }

  /** Adds a version to the answer's provenance. */
  note(version: Version): Version {
    if (version.position > 0 && this.sees(version)) this.seen.set(version.position, version);
    return version;
  }

  /** Whether the viewer may see a version, as of the epoch that the version was found in. */
  sees(version: VersionName): boolean {
    return !this.isConfidential(version) || this.viewer.isStaff;
  }

  isConfidential(version: VersionName): boolean {
    return this.#epochs.last.audiences.hides(version);
  }

  /** The day on which a version's embargo ends, if that day is still to come. */
  hiddenUntil(version: VersionName): string | undefined {
    const until = this.#epochs.last.audiences.embargoOn(version)?.hiddenUntil;
    return until && until > dayOf(new Date()) ? until : undefined;
  }

  get unrestricted(): VersionSource {
    this.#unrestricted ??= {
      find: (type, selector, field) => this.#find(type, selector, field, true),
      content: (type, version) => this.#content(type, version),
      note: (version) => this.note(version),
    };
    return this.#unrestricted;
  }

  /** A version that the viewer may not see is refused as if it did not exist. */
  find(type: VersionType, selector: Selector, field: string): Promise<Version> {
    return this.#find(type, selector, field, false);
  }

  async #find(type: VersionType, selector: Selector, field: string, includeHidden: boolean): Promise<Version> {
    const { key, version } = selector;
    const draft = version === 0 && this.drafts.find(type, selector);
    if (draft) return draft;
    const pinned = version != null && !selector.on && !selector.asOf && !this.overlay;
    const all = await (pinned ? this.#histories.holding({ type, key, version }) : this.unrestrictedHistory(type, key));
    const history = includeHidden ? all : this.#visible(all);
    if (history.length === 0)
      throw unknownKey(type, key, this.#hints++ < HINTS_PER_REQUEST ? await this.keys(type, {}) : [], field);
    return this.note(selectVersion(type, history, selector, field));
  }

  #visible(history: History): History {
    return history.every(({ version }) => this.sees(version))
      ? history
      : history.filter(({ version }) => this.sees(version));
  }

  async history(type: VersionType, key: string): Promise<History> {
    return this.#visible(await this.unrestrictedHistory(type, key));
  }

  /** A key's history, including the versions that the viewer may not see. */
  unrestrictedHistory(type: VersionType, key: string): Promise<History> {
    this.mayChange();
    const { overlay } = this;
    const stored = this.#histories.of({ type, key });
    return overlay ? stored.then((history) => overlay.over({ type, key }, history)) : stored;
  }

  async withdrawal({ type, key, version }: Version): Promise<Withdrawal | null> {
    return numbered(await this.unrestrictedHistory(type, key), version)?.withdrawal ?? null;
  }

  content<T extends VersionType>(type: T, version: Version): Promise<Contents[T]> {
    return this.sees(version) ? this.#content(type, version) : Promise.reject(staffOnly());
  }

  async #content<T extends VersionType>(type: T, version: Version): Promise<Contents[T]> {
    const known = this.drafts.of(version)?.typed ?? this.#contents.cached(version);
    if (known) this.catalog.counts.hits++;
    const typed = known ?? (await this.#contents.load(version));
    if (typed.type !== type) throw new TypeError(`${nameOf(version)} is not a ${type}`);
    return typed.content as Contents[T];
  }

  /** Canonical JSON that says where a version came from, such as a table's file or recipe. */
  async origin(version: Version): Promise<string | null> {
    const draft = this.drafts.of(version);
    return draft ? draft.origin : this.#contents.origin(version);
  }

  /** The keys that have a version in use: sorted, or with a search the best match first. */
  async keys(type: VersionType, filter: KeyFilter): Promise<string[]> {
    this.mayChange();
    return keysMatching(await visibleListing(this.catalog.db, await this.epoch(), type, this.viewer.isStaff), filter);
  }

  /** The newest version of each key. */
  async list(type: VersionType, filter: KeyFilter): Promise<Version[]> {
    const histories = await Promise.all((await this.keys(type, filter)).map((key) => this.history(type, key)));
    return histories.flatMap((history) => newestVersion(history) ?? []);
  }
}
