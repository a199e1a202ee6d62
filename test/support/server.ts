import { pino } from "pino";
import { afterAll, beforeAll, inject } from "vitest";
import { serverConfig } from "../../src/server/config.js";
import { startServer } from "../../src/server/server.js";
import { ADMIN_KEY, client } from "./client.js";
import { newDatabase, sql } from "./database.js";

/** A server in this process. `logged` collects its log. */
export async function serve(settings = {}) {
  const databaseUrl = settings.DATABASE_URL ?? (await newDatabase());
  const logged = [];
  const log = pino({}, { write: (line) => logged.push(line) });
  const server = await startServer(
    serverConfig({
      PORT: "0",
      ADMIN_KEY,
      DATA_DIR: inject("dataDir"),
      MAX_REQUESTS_PER_SECOND: "100000",
      ...settings,
      DATABASE_URL: databaseUrl,
    }),
    log,
  );
  return Object.assign(
    client(() => server.url),
    { server, logged, databaseUrl, close: server.close, sql: (text, values?) => sql(databaseUrl, text, values) },
  );
}

/** A server on a new database, for the tests of one file or block. */
export function useServer(settings = {}) {
  const api = {};
  beforeAll(async () => {
    Object.assign(api, await serve(settings));
  });
  afterAll(() => api.close());
  return api as Awaited<ReturnType<typeof serve>>;
}
