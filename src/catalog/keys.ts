import { randomBytes, timingSafeEqual } from "node:crypto";
import { badInput, Refusal } from "../base/refusal.js";
import { sha256 } from "./canonical.js";
import { type NextEntry, write } from "./log.js";
import { KEY_ACTIONS } from "./log-item.js";
import type { Reader } from "./reader.js";
import { ROLES, type Role } from "./roles.js";
import { requireKey, requireReason } from "./text.js";

export interface Caller {
  name: string;
  roles: readonly Role[];
}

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
  if (await db.apiKey.findUnique({ where: { name } })) {
    throw new Refusal(
      "CONFLICT",
      `A key named "${name}" exists, or did. The log tells keys apart by name, so choose another.`,
      "name",
    );
  }
  // 256 random bits cannot be guessed, so a fast hash protects them as well as a slow one would.
  const secret = `graunt_${randomBytes(32).toString("base64url")}`;
  await db.apiKey.create({ data: { name, roles: asRoles(roles), secretHash: sha256(secret), createdAt: at } });
  await append({ actor, action: KEY_ACTIONS.create, reason, subject: { name, roles: asRoles(roles) } });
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

/** Makes an admin key where the database has never had a key. */
export function createFirstKey(reader: Reader): Promise<NewApiKey | undefined> {
  return write(reader, async (next) =>
    (await next.db.apiKey.count()) > 0
      ? undefined
      : insertKey(next, ACTORS.server, { name: "first-admin", roles: ["ADMIN"] }, "First start with no ADMIN_KEY"),
  );
}

export function revokeKey(reader: Reader, actor: string, name: string, reason?: string | null): Promise<ApiKey> {
  requireKey("name", name);
  if (reason != null) requireReason(reason);
  return write(reader, async ({ db, at, append }) => {
    const key = await db.apiKey.findUnique({ where: { name }, omit: { secretHash: true } });
    if (!key) throw new Refusal("NOT_FOUND", `There is no key named "${name}".`, "name");
    if (!key.revokedAt) {
      await db.apiKey.update({ where: { name }, data: { revokedAt: at } });
      await append({ actor, action: KEY_ACTIONS.revoke, reason: reason ?? "Key revoked", subject: { name } });
    }
    return { ...key, roles: asRoles(key.roles), revokedAt: key.revokedAt ?? at };
  });
}

export async function listKeys({ catalog }: Reader): Promise<ApiKey[]> {
  const keys = await catalog.db.prisma.apiKey.findMany({ omit: { secretHash: true }, orderBy: { name: "asc" } });
  return keys.map((key) => ({ ...key, roles: asRoles(key.roles) }));
}

/** Whose secret this is, or null for one that is unknown or revoked. */
export async function identify(reader: Reader, secret: string, adminKey: string | undefined): Promise<Caller | null> {
  const secretHash = sha256(secret);
  if (adminKey && timingSafeEqual(Buffer.from(secretHash), Buffer.from(sha256(adminKey))))
    return { name: ACTORS.configuredAdmin, roles: ["ADMIN"] };

  const { callers } = await reader.epoch();
  const known = callers.get(secretHash);
  if (known) return known.caller;
  const key = await reader.catalog.db.prisma.apiKey.findUnique({ where: { secretHash } });
  const caller = key && !key.revokedAt ? { name: key.name, roles: asRoles(key.roles) } : null;
  callers.set(secretHash, { caller });
  return caller;
}
