import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type pg from "pg";
import { sha256 } from "../../catalog/canonical.js";
import { packagePath } from "../../package.js";
import { SetupError } from "../config.js";

/** Prisma's own lock and ledger, so `prisma migrate` agrees with us. Its CLI is not used, as that downloads an engine. */
const MIGRATION_LOCK = 72_707_369;
const LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY,
  checksum varchar(64) NOT NULL,
  finished_at timestamptz,
  migration_name varchar(255) NOT NULL,
  logs text,
  rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(),
  applied_steps_count integer NOT NULL DEFAULT 0
)`;

const REMEDIES: Record<string, string> = {
  42501: "Start Graunt once as a role that has CREATE on the schema.",
  25006: "Start Graunt once on the primary server.",
  "55P03": "Another session holds the lock. Behind PgBouncer, RECONNECT frees one that was left behind.",
};

interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

function bundledMigrations(): Migration[] {
  const folder = packagePath("prisma/migrations");
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => {
      // A checkout on Windows may have changed the line endings.
      const sql = readFileSync(join(folder, name, "migration.sql"), "utf8").replaceAll("\r\n", "\n");
      return { name, sql, checksum: sha256(sql) };
    });
}

async function pendingMigrations(client: pg.Client): Promise<Migration[]> {
  // Not to_regclass, which may answer from a cache that is older than the lock.
  const ledger = await client.query(
    "SELECT FROM pg_class WHERE relname = '_prisma_migrations' AND pg_table_is_visible(oid)",
  );
  if (ledger.rowCount === 0) return bundledMigrations();
  const { rows } = await client.query<{ name: string; checksum: string }>(
    "SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL",
  );
  const migrations = bundledMigrations();
  for (const { name, checksum } of rows) {
    const own = migrations.find((migration) => migration.name === name);
    if (!own)
      throw new SetupError(
        `The database has the migration ${name}, which this Graunt does not know. Use a newer Graunt, or a database of its own.`,
      );
    if (own.checksum !== checksum)
      throw new SetupError(`The migration ${name} differs from the one that was applied to this database.`);
  }
  return migrations.filter((migration) => !rows.some((row) => row.name === migration.name));
}

/**
 * Applies the pending migrations. With none pending it only reads, so a role without CREATE can serve. The lock belongs
 * to the transaction, because behind a pooler a session's lock would outlive this process. The caller closes the
 * connection, which rolls back a failure.
 */
export async function migrate(client: pg.Client): Promise<void> {
  if ((await pendingMigrations(client)).length === 0) return;
  try {
    await client.query("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '120s'");
    await client.query("SELECT pg_advisory_xact_lock($1)", [MIGRATION_LOCK]);
    await client.query(LEDGER);
    for (const { name, sql, checksum } of await pendingMigrations(client)) {
      await client.query(sql);
      await client.query(
        "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)",
        [randomUUID(), checksum, name],
      );
    }
    await client.query("COMMIT");
  } catch (error) {
    const { code, message } = Object(error);
    const remedy = REMEDIES[code];
    throw remedy ? new SetupError(`The database needs a migration, which failed: ${message}. ${remedy}`) : error;
  }
}
