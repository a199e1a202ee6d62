import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startEmbedded } from "../../src/server/storage/embedded.js";

/** One real PostgreSQL for the run: TEST_DATABASE_URL's, or an embedded one. Each test file makes its own databases. */
export default async function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), "graunt-test-"));
  const embedded = process.env.TEST_DATABASE_URL ? undefined : await startEmbedded(folder);
  project.provide("postgres", embedded?.url ?? process.env.TEST_DATABASE_URL);
  project.provide("dataDir", join(folder, "servers"));
  return async () => {
    await embedded?.stop();
    rmSync(folder, { recursive: true, force: true });
  };
}
