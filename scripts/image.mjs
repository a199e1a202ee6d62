// Gathers, in the folder given, what the container runs: the build and its run-time dependencies alone.
import { execSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const target = resolve(process.argv[2]);
process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const copy = (path) => cpSync(path, join(target, path), { recursive: true });

for (const path of ["package.json", "package-lock.json", ".npmrc", "dist", "prisma/migrations", "seeds"]) copy(path);
// Prisma's command line and TypeScript are optional peers of its client, so --omit=dev alone keeps them.
// The embedded PostgreSQL goes too: the image uses DATABASE_URL.
execSync("npm ci --omit=dev --omit=optional --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error", {
  cwd: target,
  stdio: "inherit",
});
// This optional one lets worker threads yield the processor to requests.
if (existsSync("node_modules/@napi-rs")) copy("node_modules/@napi-rs");
