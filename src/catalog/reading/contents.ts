import DataLoader from "dataloader";
import { Refusal } from "../../base/refusal.js";
import type { Catalog } from "../catalog.js";
import { decodeContent, descriptorOf, hashOf, type TypedContent } from "../versions/content.js";
import { readContents } from "../versions/rows.js";
import { nameOf, type Version } from "../versions/version.js";

const VERSIONS_PER_READ = 200;

const pinsOthers = ({ type }: Version): boolean => descriptorOf(type).pins !== undefined;

/** Loads what stored versions hold, for one request. Content is checked against its hash before it is cached. */
export class ContentLoader {
  #contents?: DataLoader<Version, TypedContent, string>;
  #origins?: DataLoader<number, string | null>;

  constructor(private readonly catalog: Catalog) {}

  /** The version's content, if the process has it in memory. */
  cached(version: Version): TypedContent | undefined {
    const { contentsByVersion, contentsByHash } = this.catalog;
    return pinsOthers(version) ? contentsByVersion.get(version) : contentsByHash.get(version.hash);
  }

  load(version: Version): Promise<TypedContent> {
    this.#contents ??= new DataLoader((versions) => this.#loadContents(versions), {
      cacheKeyFn: ({ position, hash }) => `${position} ${hash}`,
      maxBatchSize: VERSIONS_PER_READ,
    });
    return this.#contents.load(version);
  }

  origin({ position }: Version): Promise<string | null> {
    this.#origins ??= new DataLoader((positions) => this.#loadOrigins(positions));
    return this.#origins.load(position);
  }

  async #loadContents(versions: readonly Version[]): Promise<(TypedContent | Error)[]> {
    const { db, counts, contentsByVersion, contentsByHash } = this.catalog;
    const contents = await readContents(db.prisma, versions);
    counts.loads += versions.length;
    return versions.map((version) => {
      const typed = decodeContent(version.type, contents.get(version.position));
      if (!typed || hashOf(typed) !== version.hash) {
        return new Refusal(
          "CONFLICT",
          `The stored values of ${nameOf(version)} no longer match its hash, so it is not used. Run \`graunt verify\`.`,
        );
      }
      if (pinsOthers(version)) contentsByVersion.set(version, typed);
      else contentsByHash.set(version.hash, typed);
      return typed;
    });
  }

  async #loadOrigins(positions: readonly number[]): Promise<(string | null)[]> {
    const rows = await this.catalog.db.prisma.version.findMany({
      where: { position: { in: [...positions] } },
      select: { position: true, origin: true },
    });
    return positions.map((position) => rows.find((row) => row.position === position)?.origin ?? null);
  }
}
