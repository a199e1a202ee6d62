import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { storedKey } from "./api";
import { isPrivateParameter, keepPrivate, privateValues, type Values } from "./private-parameters";

/** All that a view shows is in the page's address, so that it can be shared, apart from what may be confidential. */
export type Parameters = Record<string, string | undefined>;

const inAddress = (): Values => Object.fromEntries(new URLSearchParams(location.search));

export const currentParameters = (): Parameters => ({ ...inAddress(), ...privateValues(history.state?.privateId) });

function split(parameters: Parameters): { shared: Values; kept: Values } {
  const parts: { shared: Values; kept: Values } = { shared: {}, kept: {} };
  const [view, hasKey] = [parameters.view ?? "", storedKey() !== null];
  for (const [name, value] of Object.entries(parameters))
    if (value !== undefined) parts[isPrivateParameter(view, name, value, hasKey) ? "kept" : "shared"][name] = value;
  return parts;
}

export const addressOf = (parameters: Parameters): string =>
  `/?${new URLSearchParams(split(parameters).shared)}`.replace(/\?$/, "");

export function go(parameters: Parameters, how: "pushState" | "replaceState" = "pushState"): void {
  const { kept } = split(parameters);
  const reused = how === "replaceState" ? history.state?.privateId : undefined;
  const state = Object.keys(kept).length > 0 ? { privateId: keepPrivate(kept, reused) } : null;
  history[how](state, "", addressOf(parameters));
  dispatchEvent(new PopStateEvent("popstate"));
}

/** An address from an earlier release, or one that was pasted, may hold private entries. They move out of it. */
export function tidyAddress(): void {
  if (Object.keys(split(inAddress()).kept).length > 0) go(currentParameters(), "replaceState");
}

let lastEdited: string | undefined;
addEventListener("popstate", ({ isTrusted }) => {
  if (isTrusted) lastEdited = undefined;
});

/** Whether the next edit of this field goes on from the last one. */
export const isBeingEdited = (name: string): boolean => lastEdited === name;

/** Corrects the address in place, with no new entry in the history. */
export const amend = (changes: Parameters): void => go({ ...currentParameters(), ...changes }, "replaceState");

/** An entry as it is typed. Back undoes a whole field, and not one keystroke. */
export function edit(name: string, value: string | undefined, others: Parameters = {}): void {
  const how = lastEdited === name ? "replaceState" : "pushState";
  lastEdited = name;
  go({ ...currentParameters(), ...others, [name]: value }, how);
}

/** The parameters whose names start so, without that start. */
export const under = (prefix: string, parameters: Parameters): Parameters =>
  Object.fromEntries(
    Object.entries(parameters).flatMap(([name, value]) =>
      name.startsWith(prefix) ? [[name.slice(prefix.length), value]] : [],
    ),
  );

export function useParameters(): Parameters {
  const [parameters, setParameters] = useState(currentParameters);
  useEffect(() => {
    const update = (): void => setParameters(currentParameters());
    addEventListener("popstate", update);
    return () => removeEventListener("popstate", update);
  }, []);
  return parameters;
}

/** Text that is no whole number is sent as it is, so that the server names the field. */
export const whole = (text: string | undefined): number =>
  /^\s*-?\d+\s*$/.test(text ?? "") ? Number(text) : (text as unknown as number);
export const wholeOrNone = (text: string | undefined): number | undefined => (text?.trim() ? whole(text) : undefined);

export function Link({
  to,
  current,
  look,
  children,
}: {
  to: Parameters;
  current?: boolean;
  look?: string;
  children: ComponentChildren;
}): JSX.Element {
  const follow = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const changesView = to.view !== currentParameters().view;
    lastEdited = undefined;
    go(to);
    if (changesView) {
      document.querySelector("main")?.focus({ preventScroll: true });
      scrollTo(0, 0);
    }
  };
  return (
    <a href={addressOf(to)} class={look} aria-current={current ? "page" : undefined} onClick={follow}>
      {children}
    </a>
  );
}
