import { z } from "zod";
import { parseJson, sha256 } from "../canonical.js";
import type { Transaction } from "../database.js";
import { entriesOf } from "../log/entries.js";
import { type Entry, KEY_ACTIONS } from "../log/log-item.js";

/** A key's row, as the database has it. */
export interface KeyRow {
  name: string;
  secretHash: string;
  roles: readonly string[];
  createdAt: Date;
  revokedAt: Date | null;
}

const entrySchema = z.object({
  subject: z.object({
    name: z.string(),
    roles: z.array(z.string()).default([]),
    fingerprint: z.string().optional(),
    expiresAt: z.coerce.date().nullable().default(null),
  }),
});

interface LoggedKey extends Omit<KeyRow, "secretHash"> {
  /** The position of the entry that created the key. */
  position: number;
  /** The fingerprint of the key's secret. Entries that release 0256e9d wrote have none. */
  fingerprint?: string;
  rotatedAt: Date | null;
  /** Only the log holds the expiry, so no change to a row can extend it. */
  expiresAt: Date | null;
}

/** Ties a log entry to one secret, without helping anyone to find the secret. */
export const fingerprintOf = (secretHash: string): string => sha256(`fingerprint ${secretHash}`);

/**
 * The API keys as the log records them. The log decides, because a key's row can be changed by SQL and is not restored
 * from a backup.
 */
export class KeyLedger {
  /** Names that the log gives to more than one key. */
  readonly reused: { name: string; positions: [number, number] }[] = [];
  readonly #keys = new Map<string, LoggedKey>();

  add({ position, at, action, canonical }: Pick<Entry, "position" | "at" | "action" | "canonical">): void {
    const subject = entrySchema.safeParse(parseJson(canonical)).data?.subject;
    if (!subject) return;
    const earlier = this.#keys.get(subject.name);
    if (action === KEY_ACTIONS.create) {
      if (earlier) this.reused.push({ name: subject.name, positions: [earlier.position, position] });
      this.#keys.set(subject.name, { ...subject, position, createdAt: at, rotatedAt: null, revokedAt: null });
    } else if (earlier && action === KEY_ACTIONS.rotate) {
      Object.assign(earlier, { fingerprint: subject.fingerprint, expiresAt: subject.expiresAt, rotatedAt: at });
    } else if (earlier) earlier.revokedAt ??= at;
  }

  get(name: string): Readonly<LoggedKey> | undefined {
    return this.#keys.get(name);
  }

  get keys(): Readonly<LoggedKey>[] {
    return [...this.#keys.values()];
  }

  /** How a key's row differs from the log, or undefined where the two agree. */
  faultOf({ name, secretHash, roles, createdAt, revokedAt }: KeyRow): string | undefined {
    const logged = this.#keys.get(name);
    const key = `the key ${JSON.stringify(name)}`;
    if (logged?.createdAt.getTime() !== createdAt.getTime()) return `${key} is stored, but no entry made it`;
    if (logged.roles.toSorted().join() !== roles.toSorted().join())
      return `${key} has the roles ${roles.join(", ")}, but was made with ${logged.roles.join(", ")}`;
    if (logged.fingerprint && logged.fingerprint !== fingerprintOf(secretHash))
      return `${key} has another secret than the log gave it`;
    if (logged.revokedAt?.getTime() === revokedAt?.getTime()) return undefined;
    return revokedAt
      ? `${key} is marked as revoked, but no entry revoked it then`
      : `${key} was revoked, but is not marked so`;
  }
}

export async function readKeyLedger(db: Transaction): Promise<KeyLedger> {
  const ledger = new KeyLedger();
  for (const entry of await entriesOf(db, Object.values(KEY_ACTIONS))) ledger.add(entry);
  return ledger;
}
