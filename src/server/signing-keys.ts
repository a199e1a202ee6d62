import type { Logger } from "pino";
import { isSigningKey, requireKeyName, verifierKeyOf } from "../audit/signed-note.js";
import { rotatedSigners, signersFor, signingWith } from "../audit/signers.js";
import { required } from "../base/checks.js";
import { Refusal } from "../base/refusal.js";
import { ACTORS } from "../catalog/actors.js";
import { write } from "../catalog/log/log.js";
import { SIGNERS_ACTION } from "../catalog/log/log-item.js";
import { type LogSigners, readSigners, type Signers } from "../catalog/log/log-signers.js";
import { outageOf } from "../catalog/outage.js";
import type { Reader } from "../catalog/reader.js";
import { requireReason } from "../catalog/text.js";
import type { Config } from "./config.js";
import { keyFileIn, makeKeyFile, readKeyFile, requireSigningKeys } from "./signing-key-file.js";

/** Reconciles the signing keys that a server is given with the keys that the log has on record. */

type KeySettings = Pick<Config, "signingKeys" | "dataDir">;

/** The private keys that the operator wants to sign with: those of the setting, or else the data folder's. */
function wantedKeys({ signingKeys, dataDir }: KeySettings, keptKey: string | undefined): string[] {
  const keys = signingKeys.length === 0 && keptKey !== undefined ? [keptKey] : signingKeys;
  requireSigningKeys(keys, keys === signingKeys ? "LOG_SIGNING_KEY" : keyFileIn(dataDir));
  return keys;
}

/** A data folder that cannot be used does not keep a server from serving. */
function inDataFolder(dataDir: string, log: Logger, work: typeof readKeyFile): string | undefined {
  try {
    return work(dataDir);
  } catch (error) {
    log.warn(`No signing key can be kept in ${dataDir} (${Object(error).code}). Set LOG_SIGNING_KEY`);
    return undefined;
  }
}

/** Records the first key, or a rotation. A key is made only for a log that has none on record. */
async function recordKeys(reader: Reader, settings: KeySettings, isNewLog: boolean, log: Logger): Promise<void> {
  const { dataDir } = settings;
  const changeTo = (known: LogSigners | undefined): Signers | undefined => {
    const kept = inDataFolder(dataDir, log, readKeyFile);
    const wanted = wantedKeys(settings, kept);
    if (known) return rotatedSigners(known, wanted, kept && isSigningKey(kept) ? [...wanted, kept] : wanted);
    const made = wanted.length === 0 ? inDataFolder(dataDir, log, makeKeyFile) : undefined;
    if (made && !isNewLog)
      log.warn(
        `A new signing key was made in ${keyFileIn(dataDir)}, for a log that has entries but no key on record. If an earlier release signed this log, put its key in LOG_SIGNING_KEY and run \`graunt keys replace-signing --origin\` with the first line of an earlier checkpoint`,
      );
    return signersFor(made ? [made] : wanted);
  };

  const before = await readSigners(reader.catalog.db.prisma);
  if (before && !changeTo(before)) return;
  const recorded = await write(reader, async ({ db, append }) => {
    const known = await readSigners(db);
    const subject = changeTo(known);
    const reason = known ? "Signing key rotated" : "First signing key";
    if (subject) append({ actor: ACTORS.server, action: SIGNERS_ACTION, reason, subject });
    return subject;
  });
  if (recorded) log.info(recorded, "The log's signing keys are on record");
}

/** Returns the private keys that this server holds, and logs why it cannot sign with them, if it cannot. */
export async function settleSigningKeys(
  reader: Reader,
  settings: KeySettings,
  isNewLog: boolean,
  log: Logger,
): Promise<string[]> {
  await recordKeys(reader, settings, isNewLog, log).catch((error: unknown) => {
    const outage = outageOf(error);
    if (!outage) throw error;
    log.warn(`This server's signing keys could not be put on record. ${outage}`);
  });
  const held = wantedKeys(settings, inDataFolder(settings.dataDir, log, readKeyFile));
  try {
    const { verifierKeys } = await signingWith(reader.catalog, held);
    const unused = held.map(verifierKeyOf).filter((key) => !verifierKeys.includes(key));
    if (unused.length > 0) log.warn(`The log is not signed with ${unused.join(" or ")}, which this server holds`);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    log.error(error.message);
  }
  return held;
}

/** Puts these settings' keys on record without the newest key's consent, as when that key is lost. */
export function replaceSigningKeys(
  reader: Reader,
  settings: KeySettings,
  { reason, origin }: { reason: string; origin?: string },
): Promise<Signers> {
  requireReason(reason);
  if (origin !== undefined) requireKeyName("origin", origin);
  const { signingKeys, dataDir } = settings;
  return write(reader, async ({ db, append }) => {
    const known = await readSigners(db);
    const name = origin ?? known?.origin;
    const kept = signingKeys.length > 0 ? undefined : (readKeyFile(dataDir) ?? makeKeyFile(dataDir, name));
    const subject = required("a signing key", signersFor(wantedKeys(settings, kept), name), "A replacement");
    if (subject.origin === known?.origin && subject.verifierKeys.join() === known.verifierKeys.join())
      throw new Refusal("CONFLICT", "The log is signed with this key already. Put the new key in LOG_SIGNING_KEY.");
    append({ actor: ACTORS.commandLine, action: SIGNERS_ACTION, reason, subject });
    return subject;
  });
}
