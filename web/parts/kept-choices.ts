import { useState } from "preact/hooks";
import { draftOf, keepDraft } from "../private-parameters";
import type { FieldProps } from "./fields";

interface KeptChoices {
  /** The props of a list whose choice is kept. */
  field(name: string): Pick<FieldProps, "name" | "value" | "onInput">;
  discard(): void;
}

/**
 * Choices that last as long as the draft they are about. A draft that came back without its "Staff alone" would be
 * published to everyone. A choice that fails `lasts` holds only until the form is left.
 */
export function useKeptChoices(draft: string, lasts: (choice: string) => boolean = Boolean): KeptChoices {
  const store = `choices ${draft}`;
  const [choices, setChoices] = useState<Record<string, string>>(() => JSON.parse(draftOf(store) ?? "{}"));
  const choose = (name: string, choice: string): void => {
    const next = { ...choices, [name]: choice };
    setChoices(next);
    keepDraft(store, JSON.stringify(Object.fromEntries(Object.entries(next).filter(([, each]) => lasts(each)))));
  };
  return {
    field: (name) => ({ name, value: choices[name] ?? "", onInput: (choice) => choose(name, choice) }),
    discard: () => keepDraft(store, undefined),
  };
}
