import { setTimeout as sleep } from "node:timers/promises";
import { createLocalJWKSet, type JWTVerifyGetKey } from "jose";
import { z } from "zod";
import type { Logger } from "../log.js";
import { isProtected } from "./config.js";

const FETCH_TIMEOUT_MS = 4000;
/**
 * The least time between fetches. Anyone can send a token that names an unknown signing key, and must not flood the
 * provider that way.
 */
const BETWEEN_FETCHES_MS = 1000;
/** A signing key that the provider withdraws is accepted for at most this long. */
const FRESH_MS = 5 * 60_000;
/** While the provider is unreachable, its last signing keys are used for this long. */
const USABLE_MS = 24 * 3_600_000;

const endpoint = z.string().refine(isProtected, "must use HTTPS, unless it is on loopback");
const metadataSchema = z.object({
  issuer: z.string(),
  jwks_uri: endpoint,
  authorization_endpoint: endpoint.optional(),
  token_endpoint: endpoint.optional(),
  authorization_response_iss_parameter_supported: z.boolean().optional(),
  id_token_signing_alg_values_supported: z.array(z.string()).optional(),
});

/** What the provider published at one moment. */
export interface Published {
  metadata: z.output<typeof metadataSchema>;
  signingKeys: JWTVerifyGetKey;
  fetchedAt: number;
}

async function fetchJson(address: string, signal: AbortSignal): Promise<unknown> {
  // A redirect could lead to plain HTTP.
  const response = await fetch(address, { signal, redirect: "error", headers: { accept: "application/json" } });
  if (response.ok) return response.json();
  await response.body?.cancel();
  throw new Error(`${address} answered ${response.status}`);
}

async function fetchPublished(issuer: string): Promise<Published> {
  const signal = AbortSignal.timeout(FETCH_TIMEOUT_MS);
  const address = `${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
  const { data: metadata, error } = metadataSchema.safeParse(await fetchJson(address, signal));
  if (error) throw new Error(`${address} cannot be used: ${z.prettifyError(error)}`);
  if (metadata.issuer !== issuer)
    throw new Error(`The provider calls itself "${metadata.issuer}", and OIDC_ISSUER must be exactly that`);
  const signingKeys = createLocalJWKSet(Object(await fetchJson(metadata.jwks_uri, signal)));
  return { metadata, signingKeys, fetchedAt: Date.now() };
}

/**
 * An OpenID Connect provider's addresses and signing keys. jose's remote key set is not used, because it refuses every
 * token while the provider is unreachable, and fetches again for each token.
 */
export class Provider {
  #published?: Published;
  #fetching?: Promise<void>;
  #nextFetchAt = 0;
  /** Why the last fetch failed, if it did. */
  #lastFailure?: string;

  constructor(
    readonly issuer: string,
    private readonly log: Logger,
  ) {}

  get isUnreachable(): boolean {
    return this.#lastFailure !== undefined;
  }

  /** What was fetched last, unless that is too old to trust. */
  get known(): Published | undefined {
    return this.#isYoungerThan(USABLE_MS) ? this.#published : undefined;
  }

  #isYoungerThan(ms: number): boolean {
    return this.#published !== undefined && Date.now() - this.#published.fetchedAt < ms;
  }

  async current(): Promise<Published | undefined> {
    if (this.#isYoungerThan(FRESH_MS)) return this.#published;
    const refreshed = this.refresh();
    // Once the provider is known to be unreachable, callers use its last keys and do not wait.
    return (this.isUnreachable && this.known) || refreshed;
  }

  /** Asks the provider again. All who call meanwhile share one fetch, and it never rejects. */
  async refresh(): Promise<Published | undefined> {
    this.#fetching ??= this.#fetch().finally(() => {
      this.#nextFetchAt = performance.now() + BETWEEN_FETCHES_MS;
      this.#fetching = undefined;
    });
    await this.#fetching;
    return this.known;
  }

  async #fetch(): Promise<void> {
    const { issuer, log } = this;
    await sleep(Math.max(0, this.#nextFetchAt - performance.now()), undefined, { ref: false });
    try {
      this.#published = await fetchPublished(issuer);
      if (this.isUnreachable) log.info({ issuer }, "The identity provider answers again");
      this.#lastFailure = undefined;
    } catch (error) {
      const { message, cause } = Object(error);
      const reason = String(cause?.message || cause?.code || message);
      if (reason !== this.#lastFailure) log.warn({ issuer, reason }, "The identity provider cannot be used");
      this.#lastFailure = reason;
    }
  }
}
