import type { z } from "zod";
import type { TableAbout } from "../../../base/table-about.js";
import type { Transaction } from "../../database.js";
import type { Prisma } from "../../generated/client.js";
import type { Pin, Version } from "../version.js";

/** The values that a version's heading repeats from its content, so that a list need not load any content. */
export type Summary = Pick<Version, "kind" | "effectiveFrom">;

/** One value of a version as an approver reads it: a name such as "age 60" or "terms.interest", and its text. */
export type Field = readonly [name: string, text: string];

/** Whether the database has a column. A backup may read a database that the latest migrations have not reached. */
export type HasColumn = (table: string, column: string) => Promise<boolean>;

/** How one kind's content becomes rows of the database, and back. */
export interface ContentStorage<Content> {
  /** The rows to insert, by SQL table, in the order that their foreign keys need. */
  rows(position: number, content: Content): Record<string, object[]>;
  /** The values that are stored in the version's own row. */
  versionColumns?(content: Content): Partial<Prisma.VersionCreateManyInput>;
  /** The JSON form of each version's content, unchecked, with the version's position. */
  read(db: Transaction, versions: readonly Version[], hasColumn: HasColumn): Promise<[number, unknown][]>;
}

/** All that differs between the kinds of version: how each is stored, read, pinned, compared and shown. */
export interface VersionDescriptor<Content> {
  /** What a sentence calls one version of this kind, such as "assumption set". */
  noun: string;
  /** The description of the kind's value in the GraphQL enum `VersionType`. */
  description: string;
  /** The action of the log entry that publishes a version. Stored entries hold this text, so it never changes. */
  publishAction: string;
  /** Whether every key of this kind has the audience STAFF, which cannot be changed. */
  staffOnly: boolean;
  /** Whether a key's current version is the one in force on a day. Otherwise the current version is the newest. */
  effectiveDated: boolean;

  /** Reads the content from its JSON form. */
  schema: z.ZodType<Content>;
  storage: ContentStorage<Content>;
  /**
   * What is hashed: all that can change a result or its wording, with each pin replaced by its hash. Stored hashes
   * depend on this form, so it never changes.
   */
  canonical(content: Content): object;
  summary?(content: Content): Partial<Summary>;
  /** The number of values, for a kind whose versions differ greatly in size. Caches and query costs go by it. */
  size?(content: Content): number;
  /** The hashes of the batches of rows that are stored apart. `json` is the content as stored, and may be damaged. */
  batchHashes?(json: unknown): string[];

  /** Left out for a kind that builds on no other version. */
  pins?: {
    /** The versions that the content builds on. Log entries hold this list, so its order never changes. */
    list(content: Content): Pin[];
    replace(content: Content, change: (pin: Pin) => Pin): Content;
  };

  /** Every value, for comparing two versions. */
  fields(content: Content): Field[];
  /** Pinned versions whose values are compared together with this content, by the prefix of their fields' names. */
  comparedWith?(content: Content): Record<string, Pin>;
  /** What a search finds a version by, beside its key, title and source. */
  about?(heading: Pick<Version, "key" | "author" | "title">, origin: string | null): TableAbout;
}

/** The Prisma filter for the rows that belong to these versions. */
export const rowsOfVersions = (versions: readonly Version[]): { position: { in: number[] } } => ({
  position: { in: versions.map(({ position }) => position) },
});
