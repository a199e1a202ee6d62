import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

/** All that a view shows is in the page's address, so that it can be shared. */
export type Parameters = Record<string, string | undefined>;

export const currentParameters = (): Parameters => Object.fromEntries(new URLSearchParams(location.search));

export function addressOf(parameters: Parameters): string {
  return `/?${new URLSearchParams(Object.entries(parameters).filter((entry): entry is [string, string] => entry[1] !== undefined))}`;
}

export function go(parameters: Parameters, how: "pushState" | "replaceState" = "pushState"): void {
  history[how](null, "", addressOf(parameters));
  dispatchEvent(new PopStateEvent("popstate"));
}

let lastEdited: string | undefined;
addEventListener("popstate", ({ isTrusted }) => {
  if (isTrusted) lastEdited = undefined;
});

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
  children,
}: {
  to: Parameters;
  current?: boolean;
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
    <a href={addressOf(to)} aria-current={current ? "page" : undefined} onClick={follow}>
      {children}
    </a>
  );
}
