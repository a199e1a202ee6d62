import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

export const BUILD_STAMP = "dist/.built";

/** A digest of everything that the build reads, from the project's root. */
export function sourceDigest() {
  const hash = createHash("sha256");
  const files = ["src", "web", "examples", "scripts", "prisma"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  for (const file of [...files.sort(), "package-lock.json", "tsconfig.json"]) {
    if (!file.includes("generated") && statSync(file).isFile()) hash.update(file).update(readFileSync(file));
  }
  return hash.digest("hex");
}
