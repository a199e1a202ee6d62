import { useState } from "preact/hooks";
import { unsentEntries } from "../../private-parameters";

/** State that is found again when the user comes back to the form. Setting undefined returns it to `initial`. */
export function useKept<Value>(name: string, initial: Value): [Value, (value: Value | undefined) => void] {
  const [, redraw] = useState({});
  const keep = (value: Value | undefined): void => {
    unsentEntries.set(name, value);
    redraw({});
  };
  return [(unsentEntries.get(name) as Value | undefined) ?? initial, keep];
}

export interface KeptFields {
  entries: Record<string, string>;
  /** The props of a field whose entry is kept. */
  field(name: string, initial?: string): { name: string; value: string; onInput(value: string): void };
  discard(): void;
}

export function useKeptFields(form: string): KeptFields {
  const [entries, keep] = useKept<Record<string, string>>(form, {});
  return {
    entries,
    field: (name, initial = "") => ({
      name,
      value: entries[name] ?? initial,
      onInput: (value) => keep({ ...entries, [name]: value }),
    }),
    discard: () => keep(undefined),
  };
}
