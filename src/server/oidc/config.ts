import { ROLES, type Role } from "../../catalog/access/roles.js";
import { given, isLoopback, type Settings, SetupError } from "../settings.js";

export const OIDC_SETTINGS: Record<string, string> = {
  OIDC_ISSUER: "the OpenID Connect provider whose tokens are accepted beside keys (default: none)",
  OIDC_AUDIENCE: "the value that a token's aud claim must hold; needed with OIDC_ISSUER",
  OIDC_ROLES_CLAIM: "the claim that lists a person's roles, with dots for a nested claim (default: roles)",
  OIDC_ROLE_MAP: "the provider's names for roles, as pricing-team=ACTUARY with commas between (default: Graunt's own)",
  OIDC_SUBJECT_CLAIM: "the claim that identifies a person and never changes (default: sub)",
  OIDC_CLIENT_ID: "the public client through which the explorer and GraphiQL sign in (default: they take keys only)",
  OIDC_SCOPE: "the scopes that a browser asks for (default: openid profile email)",
  OIDC_SIGN_IN_PARAMETERS: "more parameters for a browser's sign-in, as audience=graunt&prompt=login (default: none)",
};

/** What a browser needs to ask the provider for a token. None of it is secret. */
export interface BrowserClient {
  clientId: string;
  scope: string;
  parameters: string;
}

export interface OidcConfig {
  issuer: string;
  audience: string;
  rolesClaim: string;
  subjectClaim: string;
  /** The values of the roles claim that give a role. */
  roleNames: [name: string, role: Role][];
  browser?: BrowserClient;
}

/** Whoever can alter the traffic to a provider can forge its tokens, so plain HTTP must stay on this machine. */
export function isProtected(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname } = new URL(address);
  return protocol === "https:" || (protocol === "http:" && isLoopback(hostname.replace(/^\[|\]$/g, "")));
}

function roleNamesOf(map: string | undefined): OidcConfig["roleNames"] {
  if (!map) return ROLES.map((role) => [role, role]);
  // A directory's name for a group may itself hold commas and equals signs, so only a role ends a pair.
  const anyRole = ROLES.join("|");
  return map.split(new RegExp(`(?<==\\s*(?:${anyRole}))\\s*,\\s*`)).map((pair) => {
    const [, name, roleName] = /^(.*\S)\s*=\s*(\w+)$/.exec(pair) ?? [];
    const role = ROLES.find((each) => each === roleName);
    if (name && role && (!name.includes(",") || /^\w{1,3}=/.test(name))) return [name, role];
    throw new SetupError(
      `OIDC_ROLE_MAP takes pairs such as pricing-team=ACTUARY, not "${pair}". The roles are ${ROLES.join(", ")}.`,
    );
  });
}

function browserClient(settings: Settings): BrowserClient | undefined {
  const clientId = given(settings, "OIDC_CLIENT_ID");
  const scope = given(settings, "OIDC_SCOPE") ?? "openid profile email";
  if (!scope.split(" ").includes("openid"))
    throw new SetupError(`OIDC_SCOPE must include openid, with spaces between the scopes. It is "${scope}".`);
  return clientId ? { clientId, scope, parameters: given(settings, "OIDC_SIGN_IN_PARAMETERS") ?? "" } : undefined;
}

export function oidcConfig(settings: Settings): OidcConfig | undefined {
  const issuer = given(settings, "OIDC_ISSUER");
  if (!issuer) {
    const stray = Object.keys(OIDC_SETTINGS).find((name) => given(settings, name));
    if (stray) throw new SetupError(`${stray} has no effect without OIDC_ISSUER. Set both, or neither.`);
    return undefined;
  }
  if (!isProtected(issuer) || /[?#@\s]|\/\.well-known\//.test(issuer))
    throw new SetupError(
      "OIDC_ISSUER must be the iss claim of the provider's tokens, such as https://login.example.com/realms/staff. Plain HTTP is allowed on loopback only.",
    );
  const audience = given(settings, "OIDC_AUDIENCE");
  if (!audience)
    throw new SetupError("OIDC_ISSUER needs OIDC_AUDIENCE, so that tokens made for other applications are refused.");
  return {
    issuer,
    audience,
    rolesClaim: given(settings, "OIDC_ROLES_CLAIM") ?? "roles",
    subjectClaim: given(settings, "OIDC_SUBJECT_CLAIM") ?? "sub",
    roleNames: roleNamesOf(given(settings, "OIDC_ROLE_MAP")),
    browser: browserClient(settings),
  };
}
