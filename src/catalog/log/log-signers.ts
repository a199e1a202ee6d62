import { z } from "zod";
import type { Catalog } from "../catalog.js";
import type { Transaction } from "../database.js";
import { entriesOf } from "./entries.js";
import { type Entry, SIGNERS_ACTION, subjectOf } from "./log-item.js";

/** The log records its own origin line and the public keys that sign it, so every replica and every backup has them. */

const subjectSchema = z.object({ origin: z.string(), verifierKeys: z.tuple([z.string()], z.string()) });

/** The origin line of checkpoints, and the public keys that sign each one, with the newest key first. */
export type Signers = z.output<typeof subjectSchema>;

export interface LogSigners extends Signers {
  /** Public keys that have signed, and no longer do. */
  retiredKeys: string[];
}

export interface SignerChange extends Signers {
  /** The moment from which these keys sign. */
  at: Date;
}

/** What an entry says of the log's keys. The list is empty for an entry that is about something else. */
export function signerChangesIn(entry: Pick<Entry, "action" | "at" | "canonical">): SignerChange[] {
  const signers = entry.action === SIGNERS_ACTION ? subjectSchema.safeParse(subjectOf(entry)).data : undefined;
  return signers ? [{ ...signers, at: entry.at }] : [];
}

const readSignerChanges = async (db: Transaction): Promise<SignerChange[]> =>
  (await entriesOf(db, [SIGNERS_ACTION])).flatMap(signerChangesIn);

/** Every change of the log's keys, oldest first, whichever replica made it. */
export async function signerChangesOf(catalog: Catalog): Promise<SignerChange[]> {
  return (await catalog.epoch()).once("signer changes", () => readSignerChanges(catalog.db.prisma));
}

/** Undefined until a server with a key has started on this log. */
export async function readSigners(db: Transaction): Promise<LogSigners | undefined> {
  const history = await readSignerChanges(db);
  const present = history.at(-1);
  if (!present) return undefined;
  const everyKey = new Set(history.flatMap(({ verifierKeys }) => verifierKeys));
  return {
    origin: present.origin,
    verifierKeys: present.verifierKeys,
    retiredKeys: [...everyKey].filter((key) => !present.verifierKeys.includes(key)),
  };
}

/** The log's current signers, whichever replica last changed them. */
export async function signersOf(catalog: Catalog): Promise<LogSigners | undefined> {
  return (await catalog.epoch()).once("signers", () => readSigners(catalog.db.prisma));
}
