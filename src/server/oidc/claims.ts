import type { JWTPayload } from "jose";
import { type Caller, personActor, type Rejection } from "../../catalog/access/caller.js";
import { ROLES, type Role } from "../../catalog/access/roles.js";
import type { OidcConfig } from "./config.js";

/** OpenID Connect limits a subject to 255 ASCII characters. */
const SUBJECT = /^[ -~]{1,255}$/;
const LONGEST_NAME = 255;

/** A dot leads into a nested claim, unless it is part of a claim's own name, as in "https://example.com/roles". */
function claimAt(claims: unknown, path: string): unknown {
  if (typeof claims !== "object" || claims === null) return undefined;
  return Object.entries(claims)
    .map(([name, value]) => {
      if (name === path) return value;
      return path.startsWith(`${name}.`) ? claimAt(value, path.slice(name.length + 1)) : undefined;
    })
    .find((value) => value !== undefined);
}

/** A single text is one name and is never split, or a group called "NOT ADMIN" would make admins. */
function rolesIn(claims: JWTPayload, { rolesClaim, roleNames }: OidcConfig): Role[] {
  const held = [claimAt(claims, rolesClaim)].flat();
  return ROLES.filter((role) => roleNames.some(([name, given]) => given === role && held.includes(name)));
}

/** People often choose their own names, so a name is cut to one line that PostgreSQL can store. */
function nameIn(claim: unknown): string | null {
  if (typeof claim !== "string") return null;
  const line = claim.slice(0, LONGEST_NAME).replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\p{Zl}\p{Zp}]+/gu, " ");
  return line.trim() || null;
}

/** The person whom the claims of a verified token describe. */
export function callerIn(claims: JWTPayload, config: OidcConfig): Caller | Rejection {
  const subject = claimAt(claims, config.subjectClaim);
  if (typeof subject !== "string" || !SUBJECT.test(subject))
    return {
      rejected: `This token identifies nobody: its claim "${config.subjectClaim}" must be a text of 1 to 255 ASCII characters.`,
    };
  return {
    name: personActor(config.issuer, subject),
    roles: rolesIn(claims, config),
    expiresAt: new Date(1000 * (claims.exp ?? 0)),
    person: { displayName: nameIn(claims.name) ?? nameIn(claims.preferred_username), email: nameIn(claims.email) },
  };
}
