import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { type Prisma, PrismaClient } from "./generated/client.js";

export type Transaction = Prisma.TransactionClient;

export const CONNECT_TIMEOUT_MS = 5000;
const POOL_SIZE = 10;
/**
 * PostgreSQL's own timeout fires first. The client's timeout comes this much later, for a server that no longer
 * answers.
 */
const SILENCE_GRACE_MS = 2000;

/** Prisma's adapter sends and reads times in ISO form, with no offset. PgBouncer carries both settings along. */
const SESSION = "SET TIME ZONE 'UTC'; SET DateStyle = 'ISO, MDY'";

/** A pooler makes up the process id that it gives a client, and may hand each statement to another session. */
export async function hasOwnSession(client: pg.ClientBase): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>("SELECT pg_backend_pid() AS pid");
  return rows[0]?.pid === Reflect.get(client, "processID");
}

export interface DatabaseOptions {
  /** A statement that takes longer fails; 0 waits for ever. */
  timeoutMs?: number;
  /** Given for the embedded database, which stops altogether when it cannot write its write-ahead log. */
  diskIsFull?(): boolean;
}

/** One pool, used by Prisma and by the few statements that Prisma cannot write. */
export class Database {
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;
  readonly connection: pg.ClientConfig;
  statements = 0;
  /** False behind a pooler such as PgBouncer, where nothing may be left in a session. */
  ownSessions = false;

  constructor(
    connection: pg.ClientConfig | string,
    readonly options: DatabaseOptions = {},
  ) {
    const { timeoutMs = 0 } = options;
    this.connection = {
      application_name: "graunt",
      ...(typeof connection === "string" ? { connectionString: connection } : connection),
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: timeoutMs && timeoutMs + SILENCE_GRACE_MS,
      keepAlive: true,
    };
    this.pool = new pg.Pool({
      ...this.connection,
      max: POOL_SIZE,
      onConnect: async (client) => {
        // A broken connection already fails its own statement. With no listener, its error event would end the process.
        client.on("error", () => {});
        this.ownSessions = await hasOwnSession(client);
        await client.query(this.ownSessions ? `${SESSION}; SET statement_timeout = ${timeoutMs}` : SESSION);
      },
    });
    this.pool.on("error", () => {});
    this.pool.on("connect", (client) => this.#supervise(client));
    // Prisma releases a connection even when its rollback has failed. Back in the pool, that connection would keep its
    // locks.
    this.pool.on("release", (_, client) => {
      if (client.getTransactionStatus() !== "I") void client.end();
    });
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.pool) });
  }

  #supervise(client: pg.PoolClient): void {
    // pg's timeout cancels nothing: the statement would run on, with the next ones queued behind it.
    const abandon = (error: unknown): void => {
      if (!(error instanceof pg.DatabaseError)) void client.end();
    };
    client.query = new Proxy(client.query, {
      apply: (query, self, parameters) => {
        this.statements++;
        const result: unknown = Reflect.apply(query, self, parameters);
        if (result instanceof Promise) result.catch(abandon);
        return result;
      },
    });
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await this.pool.end();
  }
}
