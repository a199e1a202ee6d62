import pg from "pg";
import type { Catalog } from "../catalog.js";
import { hasOwnSession, type Transaction } from "../database.js";

/** Word of each change to the catalog. With it, a request that pins its versions need not ask the database. */

const CHANNEL = "graunt_changes";
const RETRY_MS = 1000;

/** It goes out with the commit. */
export async function announceChange(db: Transaction, hash: string): Promise<void> {
  await db.$executeRaw`SELECT pg_notify(${CHANNEL}, ${hash})`;
}

/** Listens until the returned function is called. A pooler passes no word on, so behind one every request asks. */
export async function listenForChanges(catalog: Catalog): Promise<() => Promise<void>> {
  let client: pg.Client;
  let retry: NodeJS.Timeout | undefined;
  let wanted = true;

  const listen = async (): Promise<void> => {
    const own = new pg.Client(catalog.db.connection);
    client = own;
    own.on("error", () => void own.end());
    own.on("notification", ({ payload }) => catalog.heardOfChange(payload));
    own.once("end", () => {
      catalog.hearsOfChanges(false);
      if (wanted) retry = setTimeout(listen, RETRY_MS).unref();
    });
    try {
      await own.connect();
      if (await hasOwnSession(own)) {
        await own.query(`LISTEN ${CHANNEL}`);
        return catalog.hearsOfChanges(true);
      }
      wanted = false;
    } catch {
      // The end of the connection brings the next try.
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
