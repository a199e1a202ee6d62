import { decodeJwt, errors, jwtVerify } from "jose";
import { LRUCache } from "lru-cache";
import { Refusal } from "../../base/refusal.js";
import { type Caller, hasExpired, type Rejection } from "../../catalog/access/caller.js";
import { sha256 } from "../../catalog/canonical.js";
import type { Logger } from "../log.js";
import { callerIn } from "./claims.js";
import type { OidcConfig } from "./config.js";
import { Provider, type Published } from "./provider.js";

/** A new token is accepted from a provider whose clock runs this far ahead. Expiry gets no such grace. */
const CLOCK_SKEW_SECONDS = 60;

const EXPIRED: Rejection = { rejected: "This token has expired. Sign in again." };
const UNKNOWN_SIGNER: Rejection = {
  rejected: "This token is not signed by a key that the identity provider publishes.",
};
const BAD_SIGNATURE: Rejection = { rejected: "This token's signature does not match its content." };

/** The issuer that a JSON Web Token claims, unchecked. Undefined for any other secret, such as a key. */
export function claimedIssuer(secret: string): string | undefined {
  if (!secret.includes(".")) return undefined;
  try {
    return String(decodeJwt(secret).iss);
  } catch {
    return undefined;
  }
}

function rejectionOf(error: unknown, { audience }: OidcConfig): Rejection {
  if (error instanceof errors.JWTExpired) return EXPIRED;
  if (error instanceof errors.JWKSNoMatchingKey) return UNKNOWN_SIGNER;
  if (error instanceof errors.JWSSignatureVerificationFailed) return BAD_SIGNATURE;
  if (error instanceof errors.JWTClaimValidationFailed && error.claim === "aud")
    return { rejected: `This token is for another application: its audience does not include "${audience}".` };
  return { rejected: `This token is not valid: ${Object(error).message}.` };
}

const providerAway = (): Refusal =>
  new Refusal(
    "UNAVAILABLE",
    "This token cannot be checked, because the identity provider cannot be reached. Keys still work. The server's log has the cause.",
  );

/** Checks the tokens of one OpenID Connect provider. */
export class Tokens {
  readonly provider: Provider;
  /**
   * Verified tokens are cached, because an open subscription checks its token every second. An entry is valid only for
   * the signing keys that it was checked with.
   */
  readonly #verified = new LRUCache<string, { caller: Caller; published: Published }>({ max: 2000 });

  constructor(
    readonly config: OidcConfig,
    log: Logger,
  ) {
    this.provider = new Provider(config.issuer, log);
  }

  async identify(token: string): Promise<Caller | Rejection> {
    const { issuer } = this.config;
    if (claimedIssuer(token) !== issuer) return { rejected: `This token was not issued by ${issuer}.` };
    const published = await this.provider.current();
    if (!published) throw providerAway();
    const caller = await this.#verify(token, published);
    if (caller !== UNKNOWN_SIGNER && caller !== BAD_SIGNATURE) return caller;

    // The provider may have rotated its signing keys, even under the same key id.
    const newer = await this.provider.refresh();
    if (!newer || (this.provider.isUnreachable && caller === UNKNOWN_SIGNER)) throw providerAway();
    return this.#verify(token, newer);
  }

  async #verify(token: string, published: Published): Promise<Caller | Rejection> {
    const hash = sha256(token);
    const known = this.#verified.get(hash);
    const caller = known?.published === published ? known.caller : await this.#read(token, published);
    if ("rejected" in caller) return caller;
    this.#verified.set(hash, { caller, published });
    return hasExpired(caller) ? EXPIRED : caller;
  }

  #read(token: string, { signingKeys }: Published): Promise<Caller | Rejection> {
    const { issuer, audience } = this.config;
    // A key set verifies public-key signatures only, so "none" and the HMAC algorithms are refused.
    return jwtVerify(token, signingKeys, {
      issuer,
      audience,
      requiredClaims: ["exp"],
      clockTolerance: CLOCK_SKEW_SECONDS,
    }).then(
      ({ payload }) => callerIn(payload, this.config),
      (error: unknown) => rejectionOf(error, this.config),
    );
  }
}
