import pg from "pg";
import { Catalog } from "../../catalog/catalog.js";
import { CONNECT_TIMEOUT_MS } from "../../catalog/database.js";
import { SetupError, type StorageConfig } from "../config.js";
import { type DatabaseAddress, openDatabase } from "./address.js";
import { connectionsTo } from "./connection.js";
import { type Embedded, startEmbedded } from "./embedded.js";
import { migrate } from "./migrate.js";

const OLDEST_POSTGRES = 150_000;

export interface Storage {
  catalog: Catalog;
  address: DatabaseAddress;
  close(): Promise<void>;
}

export interface StorageOptions {
  /**
   * Whether to refuse a data folder that is in use. A server sets this, and a command may join a running server's
   * database.
   */
  exclusive?: boolean;
  /** Leaves the schema as it is, for a command that only reads. */
  readOnly?: boolean;
  statementTimeoutMs?: number;
  onRestart?(error?: unknown): void;
}

async function requireUsable(client: pg.Client, readOnly: boolean): Promise<void> {
  const {
    rows: [server],
  } = await client.query<{ version: string; encoding: string; migrated: boolean }>(
    "SELECT current_setting('server_version_num') AS version, current_setting('server_encoding') AS encoding, to_regclass('audit_entry') IS NOT NULL AS migrated",
  );
  if (Number(server?.version) < OLDEST_POSTGRES)
    throw new SetupError(
      `Graunt needs PostgreSQL 15 or later. This server is ${Math.floor(Number(server?.version) / 10_000)}.`,
    );
  if (server?.encoding !== "UTF8" && server?.encoding !== "SQL_ASCII")
    throw new SetupError(`The database's encoding is ${server?.encoding}. Graunt needs UTF8.`);
  if (!readOnly) await migrate(client);
  else if (!server.migrated) throw new SetupError("This database holds no Graunt data.");
}

/** Returns the index of the first of the URL's ways to connect that works. */
async function prepareDatabase(url: string, readOnly: boolean): Promise<number> {
  const reasons = new Set<string>();
  let where = "";
  const note = (error: unknown): void => {
    if (error instanceof SetupError) throw error;
    reasons.add(Object(error).message || Object(error).code);
  };
  try {
    for (const [attempt, connection] of connectionsTo(url, process.env).entries()) {
      const client = new pg.Client({ ...connection, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
      client.on("error", () => {});
      where = ` at ${client.host}:${client.port}/${client.database}`;
      try {
        if (!(await client.connect().then(() => true, note))) continue;
        reasons.clear();
        await requireUsable(client, readOnly);
        return attempt;
      } finally {
        await client.end();
      }
    }
  } catch (error) {
    note(error);
  }
  throw new SetupError(`The database${where} cannot be used: ${[...reasons].join("; ")}. Check DATABASE_URL.`);
}

/** Opens the configured database, embedded or not, and brings its schema up to date. */
export async function openStorage(
  { databaseUrl, dataDir }: StorageConfig,
  options: StorageOptions = {},
): Promise<Storage> {
  const embedded: Embedded | undefined = databaseUrl ? undefined : await startEmbedded(dataDir, options.onRestart);
  const url = databaseUrl ?? embedded?.url ?? "";
  let attempt: number;
  try {
    if (options.exclusive && embedded && !embedded.owned) {
      throw new SetupError(
        `Another Graunt is already running on the data folder ${dataDir}. Stop it, or choose another with DATA_DIR.`,
      );
    }
    attempt = await prepareDatabase(url, options.readOnly ?? false);
  } catch (error) {
    await embedded?.stop();
    throw error;
  }
  const address = { url, attempt, timeoutMs: options.statementTimeoutMs, dataDir: embedded && dataDir };
  const db = openDatabase(address);
  return {
    catalog: new Catalog(db),
    address,
    async close() {
      await db.close();
      await embedded?.stop();
    },
  };
}
