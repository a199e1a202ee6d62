import pg from "pg";
import type { Catalog } from "../catalog.js";
import { hasOwnSession, type Transaction } from "../database.js";

/**
 * Announces each change to the catalog by NOTIFY, so that a request which pins its versions need not ask the database.
 */

const CHANNEL = "graunt_changes";
const RETRY_MS = 1000;

/** PostgreSQL sends the announcement when the transaction commits. */
export async function announceChange(db: Transaction, hash: string): Promise<void> {
  await db.$executeRaw`SELECT pg_notify(${CHANNEL}, ${hash})`;
}

/**
 * Listens until the returned function is called. A pooler relays no NOTIFY, so behind a pooler every request asks the
 * database.
 */
export async function listenForChanges(catalog: Catalog): Promise<() => Promise<void>> {
  let client: pg.Client;
  let retry: NodeJS.Timeout | undefined;
  let wanted = true;

  const listen = async (): Promise<void> => {
    const own = new pg.Client(catalog.db.connection);
    client = own;
    own.on("error", () => void own.end());
    own.on("notification", ({ payload }) => catalog.noteChange(payload));
    own.once("end", () => {
      catalog.setListening(false);
      if (wanted) retry = setTimeout(listen, RETRY_MS).unref();
    });
    try {
      await own.connect();
      if (await hasOwnSession(own)) {
        await own.query(`LISTEN ${CHANNEL}`);
        return catalog.setListening(true);
      }
      wanted = false;
    } catch {
      // The connection's "end" event starts the next attempt.
    }
    await own.end();
  };

  await listen();
  return () => {
    wanted = false;
    clearTimeout(retry);
    return client.end();
  };
}
