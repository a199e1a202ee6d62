import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Fault, needsKey, type Query, refresh, request, storedKey, storeKey } from "../api";
import { Viewer } from "../generated/operations";
import { SignInButton, useOffersSignIn } from "../sign-in/button";
import { Field, Form } from "./fields";

/** A key is tried before it is kept, so that a mistyped one costs the page nothing. */
export function KeyForm(): JSX.Element {
  const [refusal, setRefusal] = useState<string>();
  const use = async ({ secret = "" }: Record<string, string>): Promise<void> => {
    const { fault } = await request(Viewer, {}, secret);
    setRefusal(fault?.message);
    if (!fault) storeKey(secret);
  };
  return (
    <Form inRow onSubmit={use}>
      <Field name="secret" label="Access key" type="password" required />
      <button type="submit">Use key</button>
      {refusal && (
        <p class="fault" role="alert">
          {refusal}
        </p>
      )}
    </Form>
  );
}

/** `retries` is for a query, which runs again with a key or once the server is back. */
export function Failure({ fault, retries }: { fault: Fault; retries?: boolean }): JSX.Element {
  const invitation = useOffersSignIn()
    ? "Sign in, or enter a key. Either lasts for this tab only."
    : "This needs a key. It is kept for this tab only.";
  if (!needsKey(fault))
    return (
      <p class="callout fault" role="alert">
        {fault.message}
        {retries && fault.code === "NOT_FOUND" && !storedKey() && " If it is for staff alone, enter a key."}
        {retries &&
          fault.code === "UNAVAILABLE" && [
            " ",
            <button key="again" type="button" class="link" onClick={refresh}>
              Try again
            </button>,
          ]}
      </p>
    );
  return (
    <div class="callout">
      <p role="status">{storedKey() ? fault.message : invitation}</p>
      <SignInButton />
      <KeyForm />
    </div>
  );
}

/** Work of unknown length shows how long it has taken. */
export function Loading(): JSX.Element {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setSeconds((earlier) => earlier + 1), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <p class="muted loading" aria-busy="true">
      <span role="status">Loading…</span>
      <progress aria-label="Working" />
      {seconds > 0 && `${seconds} s`}
    </p>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }): JSX.Element => <p class="muted">{children}</p>;

export function Loaded<Data>({
  query: { outcome },
  children,
}: {
  query: Pick<Query<Data>, "outcome">;
  children(data: Data): ComponentChildren;
}): JSX.Element {
  // A key that is refused or a server that is away hides what was shown, and its forms keep their entries meanwhile.
  const shown = useRef<Data | undefined>(undefined);
  const fault = outcome?.fault;
  if (!needsKey(fault) && fault?.code !== "UNAVAILABLE") shown.current = outcome?.data;
  if (!outcome) return <Loading />;
  return (
    <div>
      {fault && <Failure fault={fault} retries />}
      {shown.current !== undefined && <div hidden={fault !== undefined}>{children(shown.current)}</div>}
    </div>
  );
}

/** A tab that keeps its opener starts with a copy of the key, which therefore needs no place in the address. */
export const GraphiqlLink = ({ address }: { address: string }): JSX.Element => (
  // biome-ignore lint/security/noBlankTarget: the page that opens is this server's own
  <a class="aside" href={address} target="_blank" rel="opener">
    Open in GraphiQL
  </a>
);

export function Section({
  title,
  graphiql,
  downloads,
  children,
}: {
  title: string;
  graphiql?: string;
  downloads?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="section">
      <header>
        <h2>{title}</h2>
        <div class="aside">
          {downloads}
          {graphiql && <GraphiqlLink address={graphiql} />}
        </div>
      </header>
      {children}
    </section>
  );
}

export function Notices({ notices }: { notices: readonly { message: string }[] }): JSX.Element | null {
  if (notices.length === 0) return null;
  return (
    <ul class="callout notices" aria-label="Notices">
      {notices.map(({ message }) => (
        <li key={message}>{message}</li>
      ))}
    </ul>
  );
}
