import { type JSX, render } from "preact";
import { useState } from "preact/hooks";
import { keyHeader, onForgottenElsewhere, refresh, storedKey, storeKey, useKey } from "./api";
import { KeyForm } from "./parts/status";
import { SignInButton } from "./sign-in/button";
import { Caller } from "./sign-in/caller";
import { isDueForRenewal, leaveRenewalToOpener } from "./sign-in/session";

/** The bar above GraphiQL, with the way back to the explorer and the key or sign-in that this tab uses. */

if (window.opener) leaveRenewalToOpener();

// The secret goes with each request and not into GraphiQL's headers, where it would show and could not be renewed.
const plainFetch = fetch;
window.fetch = async (target, options) => {
  const address = new URL(target instanceof Request ? target.url : target, location.href);
  const headers = new Headers(options?.headers ?? (target instanceof Request ? target.headers : {}));
  const isOwnApi = address.origin === location.origin && /^\/graphql\/?$/.test(address.pathname);
  const { authorization } = isOwnApi && !headers.has("authorization") ? await keyHeader() : {};
  if (!authorization) return plainFetch(target, options);
  // The bar then asks the server again, and offers a new sign-in once the token is refused.
  if (isDueForRenewal()) refresh();
  headers.set("authorization", authorization);
  return plainFetch(target, { ...options, headers });
};

function forget(): void {
  storeKey(null);
  // The last answer may be confidential.
  location.reload();
}
onForgottenElsewhere(forget);

function Account(): JSX.Element {
  useKey();
  const [asksKey, setAsksKey] = useState(false);
  return (
    <>
      <a href="/">Graunt's explorer</a>
      {storedKey() ? (
        <Caller onForget={forget} />
      ) : (
        <>
          <SignInButton />
          {asksKey ? (
            <KeyForm />
          ) : (
            <button type="button" onClick={() => setAsksKey(true)}>
              Enter a key
            </button>
          )}
        </>
      )}
    </>
  );
}

addEventListener("DOMContentLoaded", () => {
  const bar = Object.assign(document.createElement("header"), { className: "account" });
  document.body.prepend(bar);
  render(<Account />, bar);
});
