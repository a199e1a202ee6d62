import { randomBytes, timingSafeEqual } from "node:crypto";
import { badInput, Refusal } from "../../base/refusal.js";
import { ACTORS } from "../actors.js";
import { sha256 } from "../canonical.js";
import type { Transaction } from "../database.js";
import { type NextEntry, write } from "../log/log.js";
import { KEY_ACTIONS } from "../log/log-item.js";
import type { Reader } from "../reader.js";
import { requireKey, requireReason } from "../text.js";
import { type Caller, hasExpired, type Rejection } from "./caller.js";
import { fingerprintOf, type KeyLedger, type KeyRow, readKeyLedger } from "./key-ledger.js";
import { ROLES, type Role } from "./roles.js";

export type KeyStatus = "ACTIVE" | "EXPIRED" | "REVOKED" | "NEEDS_ROTATION";

export interface ApiKey {
  name: string;
  roles: Role[];
  status: KeyStatus;
  createdAt: Date;
  rotatedAt: Date | null;
  expiresAt: Date | null;
  revokedAt: Date | null;
}

export interface NewApiKey {
  name: string;
  secret: string;
  expiresAt: Date | null;
}

interface KeyChange {
  name: string;
  reason?: string | null;
}

export interface SecretRequest extends KeyChange {
  /** With null the key never expires. Left out of a rotation, the key keeps its expiry. */
  expiresAt?: Date | null;
}

interface KeyRequest extends SecretRequest {
  roles: readonly Role[];
}

const UNKNOWN: Rejection = { rejected: "This key is unknown, or has been revoked or rotated." };

const asRoles = (names: readonly string[]): Role[] => ROLES.filter((role) => names.includes(role));

const noSuchKey = (name: string): Refusal => new Refusal("NOT_FOUND", `There is no key named "${name}".`, "name");

function requireChange({ name, reason }: KeyChange): void {
  requireKey("name", name);
  if (reason != null) requireReason(reason);
}

/** A new secret, the hash to store in the key's row, and the fields for the key's log entry. */
function issueSecret(now: Date, expiresAt: Date | null): { secret: string; secretHash: string; logged: object } {
  if (expiresAt && expiresAt <= now)
    throw badInput("expiresAt", `The expiry ${expiresAt.toISOString()} has passed. Give the key a later one.`);
  if (expiresAt && expiresAt.getUTCFullYear() > 9999)
    throw badInput("expiresAt", "The expiry must fall before the year 10000.");
  // 256 random bits cannot be guessed, so a fast hash protects them as well as a slow one would.
  const secret = `graunt_${randomBytes(32).toString("base64url")}`;
  const secretHash = sha256(secret);
  return { secret, secretHash, logged: { fingerprint: fingerprintOf(secretHash), expiresAt: expiresAt ?? undefined } };
}

async function insertKey({ db, at, append }: NextEntry, actor: string, request: KeyRequest): Promise<NewApiKey> {
  const { name, roles, reason, expiresAt = null } = request;
  if ((await readKeyLedger(db)).get(name) || (await db.apiKey.findUnique({ where: { name } }))) {
    throw new Refusal(
      "CONFLICT",
      `A key named "${name}" exists, or did. The log tells keys apart by name, so choose another name, or rotate that key.`,
      "name",
    );
  }
  const { secret, secretHash, logged } = issueSecret(at, expiresAt);
  const key = { name, roles: asRoles(roles) };
  await db.apiKey.create({ data: { ...key, secretHash, createdAt: at } });
  append({ actor, action: KEY_ACTIONS.create, reason: reason ?? "Key created", subject: { ...key, ...logged } });
  return { name, secret, expiresAt };
}

export function createKey(reader: Reader, actor: string, request: KeyRequest): Promise<NewApiKey> {
  requireChange(request);
  if (Object.values(ACTORS).some((name) => name.toLowerCase() === request.name.toLowerCase()))
    throw badInput("name", `The name "${request.name}" is reserved.`);
  if (request.roles.length === 0) throw badInput("roles", `A key needs at least one of ${ROLES.join(", ")}.`);
  return write(reader, (next) => insertKey(next, actor, request));
}

/**
 * Makes an admin key where the database holds no key. After a restore the usual name is taken in the log, so the key
 * gets another.
 */
export async function createFirstKey(reader: Reader): Promise<NewApiKey | undefined> {
  if ((await reader.catalog.db.prisma.apiKey.count()) > 0) return undefined;
  return write(reader, async (next) => {
    if ((await next.db.apiKey.count()) > 0) return undefined;
    const ledger = await readKeyLedger(next.db);
    let name = "first-admin";
    for (let number = 2; ledger.get(name); number++) name = `first-admin-${number}`;
    return insertKey(next, ACTORS.server, { name, roles: ["ADMIN"], reason: "First start with no ADMIN_KEY" });
  });
}

/** The row is written from the log, so a key that came from a backup, and has no row, gets one. */
export function rotateKey(reader: Reader, actor: string, request: SecretRequest): Promise<NewApiKey> {
  requireChange(request);
  const { name, reason } = request;
  return write(reader, async ({ db, at, append }) => {
    const key = (await readKeyLedger(db)).get(name);
    if (!key) throw noSuchKey(name);
    if (key.revokedAt)
      throw new Refusal("CONFLICT", `The key "${name}" was revoked, which is final. Create a new key.`, "name");
    const { expiresAt = key.expiresAt } = request;
    const { secret, secretHash, logged } = issueSecret(at, expiresAt);
    const row = { secretHash, roles: [...key.roles], createdAt: key.createdAt, revokedAt: null };
    await db.apiKey.upsert({ where: { name }, create: { name, ...row }, update: row });
    append({ actor, action: KEY_ACTIONS.rotate, reason: reason ?? "Key rotated", subject: { name, ...logged } });
    return { name, secret, expiresAt };
  });
}

function statusOf(ledger: KeyLedger, key: Omit<ApiKey, "status">, row: KeyRow | undefined): KeyStatus {
  if (key.revokedAt) return "REVOKED";
  if (hasExpired(key)) return "EXPIRED";
  return row && !ledger.faultOf(row) ? "ACTIVE" : "NEEDS_ROTATION";
}

/** The keys that have a row. `includeRestored` adds the keys that only the log knows, as after a restore. */
async function readKeys(db: Transaction, includeRestored: boolean): Promise<ApiKey[]> {
  const rows = new Map((await db.apiKey.findMany({ orderBy: { name: "asc" } })).map((row) => [row.name, row]));
  const ledger = await readKeyLedger(db);
  const restored = includeRestored ? ledger.keys.filter(({ name }) => !rows.has(name)) : [];
  return [...rows.values(), ...restored].map(({ name, roles, createdAt, revokedAt }) => {
    const { rotatedAt = null, expiresAt = null } = ledger.get(name) ?? {};
    const key = { name, roles: asRoles(roles), createdAt, rotatedAt, expiresAt, revokedAt };
    return { ...key, status: statusOf(ledger, key, rows.get(name)) };
  });
}

export const listKeys = ({ catalog }: Reader, includeRestored: boolean): Promise<ApiKey[]> =>
  readKeys(catalog.db.prisma, includeRestored);

export function revokeKey(reader: Reader, actor: string, request: KeyChange): Promise<ApiKey> {
  requireChange(request);
  const { name, reason } = request;
  return write(reader, async ({ db, at, append }) => {
    const key = (await readKeys(db, true)).find((each) => each.name === name);
    if (!key) throw noSuchKey(name);
    if (key.revokedAt) return key;
    await db.apiKey.updateMany({ where: { name }, data: { revokedAt: at } });
    append({ actor, action: KEY_ACTIONS.revoke, reason: reason ?? "Key revoked", subject: { name } });
    return { ...key, status: "REVOKED", revokedAt: at };
  });
}

export const isAdminKey = (secret: string, adminKey: string | undefined): boolean =>
  adminKey !== undefined && timingSafeEqual(Buffer.from(sha256(secret)), Buffer.from(sha256(adminKey)));

/**
 * The holder of a stored key, expired or not. Null for a secret that is unknown, is revoked, or disagrees with the log.
 */
async function holderOf(reader: Reader, secretHash: string): Promise<Caller | null> {
  const epoch = await reader.epoch();
  const known = epoch.callers.get(secretHash);
  if (known) return known.caller;
  const { prisma } = reader.catalog.db;
  const key = await prisma.apiKey.findUnique({ where: { secretHash } });
  if (key) epoch.keys ??= await readKeyLedger(prisma);
  const valid = key && !key.revokedAt && !epoch.keys?.faultOf(key);
  const caller = valid
    ? { name: key.name, roles: asRoles(key.roles), expiresAt: epoch.keys?.get(key.name)?.expiresAt }
    : null;
  epoch.callers.set(secretHash, { caller });
  return caller;
}

/**
 * The caller that a secret belongs to. Expiry writes nothing to the log, so it is checked on every use and never
 * cached.
 */
export async function identify(
  reader: Reader,
  secret: string,
  adminKey: string | undefined,
): Promise<Caller | Rejection> {
  if (isAdminKey(secret, adminKey)) return { name: ACTORS.configuredAdmin, roles: ["ADMIN"] };
  const caller = await holderOf(reader, sha256(secret));
  if (!caller || !hasExpired(caller)) return caller ?? UNKNOWN;
  return {
    rejected: `The key "${caller.name}" expired at ${caller.expiresAt?.toISOString()}. An admin can rotate it.`,
  };
}
