import { type ComponentChildren, createContext, type JSX } from "preact";
import { useContext } from "preact/hooks";

interface Basis {
  /** The start of a saved file's name, such as sult-v1. */
  stem?: string;
  /** The versions and the entries that the figures were worked out on. */
  lines: readonly string[];
}

const Context = createContext<Basis>({ lines: [] });

export const useBasis = (): Basis => useContext(Context);

export const versionInWords = ({ key, version, hash }: { key: string; version: number; hash?: string }): string =>
  `${key} version ${version}${hash ? ` (sha256:${hash})` : ""}`;

export const stemOf = ({ key, version }: { key: string; version: number }): string => `${key}-v${version}`;

/** Every table within is saved with these lines, after those of any basis further out. */
export function OnBasis({ stem, lines, children }: Basis & { children: ComponentChildren }): JSX.Element {
  const outer = useBasis();
  return (
    <Context.Provider value={{ stem: stem ?? outer.stem, lines: [...outer.lines, ...lines] }}>
      {children}
    </Context.Provider>
  );
}
