import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isSigningKey, newSigningKey } from "../audit/signed-note.js";
import { SetupError } from "./config.js";

/**
 * The signing key in the data folder. The key is kept outside the database, so that whoever can rewrite the database
 * cannot sign the result.
 */

export const keyFileIn = (dataDir: string): string => join(dataDir, "log-signing-key");

export function requireSigningKeys(keys: readonly string[], where: string): void {
  if (!keys.every(isSigningKey))
    throw new SetupError(`${where} must hold a key as \`graunt keys signing\` prints one.`);
}

export function readKeyFile(dataDir: string): string | undefined {
  const file = keyFileIn(dataDir);
  return existsSync(file) ? readFileSync(file, "utf8").trim() : undefined;
}

/** Makes a key, unless the folder has one, and returns the folder's key. */
export function makeKeyFile(dataDir: string, name = `graunt/${randomBytes(8).toString("hex")}`): string {
  const file = keyFileIn(dataDir);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const draft = `${file}.${randomBytes(4).toString("hex")}`;
  writeFileSync(draft, `${newSigningKey(name)}\n`, { mode: 0o600, flush: true });
  try {
    // A link, unlike a rename, fails if a server that started at the same moment has already made the file.
    linkSync(draft, file);
  } catch (error) {
    if (Object(error).code !== "EEXIST") throw error;
  } finally {
    rmSync(draft);
  }
  return readFileSync(file, "utf8").trim();
}
