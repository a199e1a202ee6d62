import { randomBytes, timingSafeEqual } from "node:crypto";
import { badInput, Refusal } from "../base/refusal.js";
import { sha256 } from "./canonical.js";
import { type Caller, fingerprintOf, readKeyLedger } from "./key-ledger.js";
import { type NextEntry, write } from "./log.js";
import { KEY_ACTIONS } from "./log-item.js";
import type { Reader } from "./reader.js";
import { ROLES, type Role } from "./roles.js";
import { requireKey, requireReason } from "./text.js";

export interface ApiKey extends Caller {
  createdAt: Date;
  revokedAt: Date | null;
}

export interface NewApiKey {
  name: string;
  secret: string;
}

/** Names in the log that belong to no stored key, and that no key may take. */
export const ACTORS = { server: "graunt", configuredAdmin: "ADMIN_KEY", commandLine: "command-line" } as const;

const asRoles = (names: readonly string[]): Role[] => ROLES.filter((role) => names.includes(role));

async function insertKey(
  { db, at, append }: NextEntry,
  actor: string,
  { name, roles }: Caller,
  reason: string,
): Promise<NewApiKey> {
  if ((await readKeyLedger(db)).madeAt(name) || (await db.apiKey.findUnique({ where: { name } }))) {
    throw new Refusal(
      "CONFLICT",
      `A key named "${name}" exists, or did. The log tells keys apart by name, so choose another.`,
      "name",
    );
  }
  // 256 random bits cannot be guessed, so a fast hash protects them as well as a slow one would.
  const secret = `graunt_${randomBytes(32).toString("base64url")}`;
  const key = { name, roles: asRoles(roles) };
  const secretHash = sha256(secret);
  await db.apiKey.create({ data: { ...key, secretHash, createdAt: at } });
  append({
    actor,
    action: KEY_ACTIONS.create,
    reason,
    subject: { ...key, fingerprint: fingerprintOf(secretHash) },
  });
  return { name, secret };
}

export function createKey(reader: Reader, actor: string, key: Caller, reason?: string | null): Promise<NewApiKey> {
  requireKey("name", key.name);
  if (Object.values(ACTORS).some((name) => name.toLowerCase() === key.name.toLowerCase()))
    throw badInput("name", `The name "${key.name}" is reserved.`);
  if (key.roles.length === 0) throw badInput("roles", `A key needs at least one of ${ROLES.join(", ")}.`);
  if (reason != null) requireReason(reason);
  return write(reader, (next) => insertKey(next, actor, key, reason ?? "Key created"));
}

/** Makes an admin key where the database holds no key. After a restore, the log has used the first name already. */
export async function createFirstKey(reader: Reader): Promise<NewApiKey | undefined> {
  if ((await reader.catalog.db.prisma.apiKey.count()) > 0) return undefined;
  return write(reader, async (next) => {
    if ((await next.db.apiKey.count()) > 0) return undefined;
    const ledger = await readKeyLedger(next.db);
    let name = "first-admin";
    for (let number = 2; ledger.madeAt(name); number++) name = `first-admin-${number}`;
    return insertKey(next, ACTORS.server, { name, roles: ["ADMIN"] }, "First start with no ADMIN_KEY");
  });
}

export function revokeKey(reader: Reader, actor: string, name: string, reason?: string | null): Promise<ApiKey> {
  requireKey("name", name);
  if (reason != null) requireReason(reason);
  return write(reader, async ({ db, at, append }) => {
    const key = await db.apiKey.findUnique({ where: { name }, omit: { secretHash: true } });
    if (!key) throw new Refusal("NOT_FOUND", `There is no key named "${name}".`, "name");
    if (!key.revokedAt) {
      await db.apiKey.update({ where: { name }, data: { revokedAt: at } });
      append({ actor, action: KEY_ACTIONS.revoke, reason: reason ?? "Key revoked", subject: { name } });
    }
    return { ...key, roles: asRoles(key.roles), revokedAt: key.revokedAt ?? at };
  });
}

export async function listKeys({ catalog }: Reader): Promise<ApiKey[]> {
  const keys = await catalog.db.prisma.apiKey.findMany({ omit: { secretHash: true }, orderBy: { name: "asc" } });
  return keys.map((key) => ({ ...key, roles: asRoles(key.roles) }));
}

/** Whose secret this is, or null for one that is unknown, revoked, or not as the log has it. */
export async function identify(reader: Reader, secret: string, adminKey: string | undefined): Promise<Caller | null> {
  const secretHash = sha256(secret);
  if (adminKey && timingSafeEqual(Buffer.from(secretHash), Buffer.from(sha256(adminKey))))
    return { name: ACTORS.configuredAdmin, roles: ["ADMIN"] };

  const epoch = await reader.epoch();
  const known = epoch.callers.get(secretHash);
  if (known) return known.caller;
  const { prisma } = reader.catalog.db;
  const key = await prisma.apiKey.findUnique({ where: { secretHash } });
  if (key) epoch.keys ??= await readKeyLedger(prisma);
  const valid = key && !key.revokedAt && !epoch.keys?.faultOf(key);
  const caller = valid ? { name: key.name, roles: asRoles(key.roles) } : null;
  epoch.callers.set(secretHash, { caller });
  return caller;
}
