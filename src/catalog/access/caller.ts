import type { Role } from "./roles.js";

/** What an identity provider calls a person. Either value can change, so neither identifies anyone. */
export interface PersonName {
  displayName: string | null;
  email: string | null;
}

/** The holder of a valid key or token. */
export interface Caller {
  /** The actor in the log: a key's name, or the result of `personActor`. */
  name: string;
  roles: readonly Role[];
  expiresAt?: Date | null;
  /** Set for a token, and never for a key. */
  person?: PersonName;
}

/** A key or token that was sent and is not accepted. */
export interface Rejection {
  /** The reason, as a sentence for whoever sent it. */
  rejected: string;
}

export const hasExpired = ({ expiresAt }: Pick<Caller, "expiresAt">): boolean =>
  expiresAt != null && expiresAt.getTime() <= Date.now();

/** Neither a key's name nor an issuer's address can hold a "#", so no two callers get the same actor. */
export const personActor = (issuer: string, subject: string): string => `${issuer}#${subject}`;

const withoutIssuer = (actor: string): string => actor.replace(/^[^#]*#/, "#");

/** The issuer is left out, so that a provider's move to a new address lets nobody approve their own proposal. */
export const mayBeSameActor = (a: string, b: string): boolean => withoutIssuer(a) === withoutIssuer(b);
