import type { JSX } from "preact";
import { useQuery } from "../api";
import { Viewer } from "../generated/operations";
import { SignInButton } from "./button";
import { sessionId } from "./session";

/** Whose key or sign-in the tab uses, with the way out. Once a token is refused, it also offers to sign in again. */
export function Caller({ look, onForget }: { look?: string; onForget(): void }): JSX.Element {
  const { data, fault } = useQuery(Viewer, {}).outcome ?? {};
  const roles = data?.viewer.roles.join(", ").toLowerCase() || "no role";
  return (
    <>
      {data && <span class="muted">{`${data.viewer.displayName ?? data.viewer.name} (${roles})`}</span>}
      {fault?.code === "UNAUTHENTICATED" && <SignInButton look={look} />}
      <button type="button" class={look} onClick={onForget}>
        {sessionId() ? "Sign out" : "Forget key"}
      </button>
    </>
  );
}
