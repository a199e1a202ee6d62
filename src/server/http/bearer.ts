import { identify, isAdminKey } from "../../catalog/access/keys.js";
import type { Reader } from "../../catalog/reader.js";
import type { Call } from "../../graphql/call.js";
import { claimedIssuer, type Tokens } from "../oidc/tokens.js";

/** Who sent an Authorization header, which holds a key or an OpenID Connect token. */
export async function bearerOf(
  authorization: string | undefined,
  reader: Reader,
  adminKey: string | undefined,
  tokens: Tokens | undefined,
): Promise<Call["caller"]> {
  // Another scheme, such as a proxy's Basic, is not meant for us.
  const secret = /^bearer +(.+)$/i.exec(authorization ?? "")?.[1];
  if (!secret) return null;
  // An operator may have chosen an ADMIN_KEY that looks like a token.
  if (claimedIssuer(secret) === undefined || isAdminKey(secret, adminKey)) return identify(reader, secret, adminKey);
  return tokens?.identify(secret) ?? { rejected: "This server takes keys only, because OIDC_ISSUER is not set." };
}
