import { z } from "zod";

/** The kinds of version. Each has its descriptor in `kinds/`. */
export const VERSION_TYPES = ["Table", "LoadingSet", "Product", "AssumptionSet", "Portfolio"] as const;
export type VersionType = (typeof VERSION_TYPES)[number];

/** The rows of a damaged database may name any type. */
export const isVersionType = (type: string): boolean => VERSION_TYPES.some((known) => known === type);

export const pinSchema = z.object({
  type: z.enum(VERSION_TYPES),
  key: z.string(),
  version: z.int32(),
  hash: z.string(),
});
/** A reference to exactly one version, with the hash of the content that the version must hold. */
export type Pin = z.output<typeof pinSchema>;
export type VersionName = Omit<Pin, "hash">;
export type KeyOfType = Pick<Pin, "type" | "key">;

export const pinOf = ({ type, key, version, hash }: Pin): Pin => ({ type, key, version, hash });
export const nameOf = ({ type, key, version }: VersionName): string => `${type} "${key}" version ${version}`;

/** A version's heading. Its content is loaded separately. */
export interface Version extends Pin {
  /** The position of the log entry that published the version. */
  position: number;
  /** A table's kind, or a product's method. */
  kind: string | null;
  effectiveFrom: string | null;
  title: string;
  source: string | null;
  author: string;
  reason: string;
  createdAt: Date;
}

export interface Withdrawal {
  position: number;
  at: Date;
  by: string;
  reason: string;
}
