import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import { isSigningKey, newSigningKey } from "../audit/signed-note.js";
import type { Config } from "./config.js";
import { SetupError } from "./config.js";

/** The key that signs checkpoints. It lies outside the database, so whoever can rewrite that cannot sign the result. */

const FILE = "log-signing-key";

function keptIn(dataDir: string): string {
  const file = join(dataDir, FILE);
  if (!existsSync(file)) {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const draft = `${file}.${randomBytes(4).toString("hex")}`;
    writeFileSync(draft, `${newSigningKey(`graunt/${randomBytes(8).toString("hex")}`)}\n`, {
      mode: 0o600,
      flush: true,
    });
    try {
      // Unlike a rename, it fails where a server that started at the same moment was first.
      linkSync(draft, file);
    } catch (error) {
      if (Object(error).code !== "EEXIST") throw error;
    } finally {
      rmSync(draft);
    }
  }
  return readFileSync(file, "utf8").trim();
}

export function signingKeysOf({ signingKeys, dataDir }: Config, log: Logger): string[] {
  let keys = signingKeys;
  try {
    if (keys.length === 0) keys = [keptIn(dataDir)];
  } catch (error) {
    log.warn(
      `No key can be kept in ${dataDir} (${Object(error).code}), so there are no checkpoints. Set LOG_SIGNING_KEY`,
    );
  }
  const where = keys === signingKeys ? "LOG_SIGNING_KEY" : join(dataDir, FILE);
  if (!keys.every(isSigningKey))
    throw new SetupError(`${where} must hold a key as \`graunt keys signing\` prints one.`);
  return keys;
}
