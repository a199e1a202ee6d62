import * as oauth from "oauth4webapi";
import { findProvider, type Provider, tokenFor } from "./provider";

/** A person's tokens. Like a key, they last for the tab and are never put in an address. */
interface Session {
  /** The same for all renewals of one sign-in. */
  id: string;
  token: string;
  refreshToken?: string;
  renewAt: number;
}

const SESSION = "graunt-session";
const SIGNED_OUT = "graunt-signed-out";
/** The share of a token's life after which the next request renews it. */
const RENEW_AFTER = 0.8;

const storedSession = (): Session | null => JSON.parse(sessionStorage.getItem(SESSION) ?? "null");
const store = (session: Session): void => sessionStorage.setItem(SESSION, JSON.stringify(session));

export const sessionId = (): string | null => storedSession()?.id ?? null;

export const hasSignedOut = (): boolean => sessionStorage.getItem(SIGNED_OUT) !== null;

export function keepSession(
  provider: Provider,
  reply: oauth.TokenEndpointResponse,
  { id, refreshToken }: Pick<Session, "id" | "refreshToken">,
): void {
  const { token, seconds } = tokenFor(provider, reply);
  const renewAt = Date.now() + RENEW_AFTER * seconds * 1000;
  store({ id, token, refreshToken: reply.refresh_token ?? refreshToken, renewAt });
  sessionStorage.removeItem(SIGNED_OUT);
}

export function endSession(): void {
  if (storedSession()) sessionStorage.setItem(SIGNED_OUT, "yes");
  sessionStorage.removeItem(SESSION);
}

/** A tab that another has opened starts with a copy of its session, and a provider may accept a refresh token once only. */
export function leaveRenewalToOpener(): void {
  const session = storedSession();
  if (session) store({ ...session, refreshToken: undefined });
  window.opener = null;
}

/** If it fails, the old token is sent until the server says that it has expired, and the page then offers to sign in. */
async function renew(session: Session, refreshToken: string): Promise<void> {
  // The person may sign out while the provider answers.
  const isCurrent = (): boolean => sessionId() === session.id;
  try {
    const found = await findProvider();
    const { provider, client, requestOptions } = found;
    const response = await oauth.refreshTokenGrantRequest(provider, client, oauth.None(), refreshToken, requestOptions);
    const reply = await oauth.processRefreshTokenResponse(provider, client, response);
    if (isCurrent()) keepSession(found, reply, session);
  } catch (error) {
    if (error instanceof oauth.ResponseBodyError && isCurrent()) store({ ...session, refreshToken: undefined });
  }
}

/** After `currentToken`, this means that the token could not be renewed, and has expired or soon will. */
export const isDueForRenewal = (): boolean => Date.now() >= (storedSession()?.renewAt ?? Infinity);

let renewing: Promise<void> | undefined;

export async function currentToken(): Promise<string | undefined> {
  const session = storedSession();
  // A provider may accept each refresh token once only, so all requests share one renewal.
  if (session?.refreshToken && isDueForRenewal())
    renewing ??= renew(session, session.refreshToken).finally(() => {
      renewing = undefined;
    });
  await renewing;
  return storedSession()?.token;
}
