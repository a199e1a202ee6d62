import type { ComponentChildren, JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { currentParameters, edit, type Parameters } from "../address";
import type { Fault } from "../api";
import { asWords } from "../format";

export type Options = readonly (readonly [value: string, label: string])[];

export interface FieldProps {
  name: string;
  label: string;
  value?: string;
  hint?: string;
  options?: Options;
  type?: "text" | "search" | "password" | "date" | "lines";
  /** Offered as one types. */
  suggestions?: Options;
  placeholder?: string;
  /** The label is for screen readers alone, as in a table whose header names the field. */
  unlabelled?: boolean;
  numeric?: boolean;
  required?: boolean;
  /** Shown beside this field if it is about it. */
  fault?: Fault;
  onInput?(value: string): void;
}

const problemWith = (fault: Fault | undefined, name: string): string | undefined =>
  fault?.problems?.find(({ field }) => field === name)?.message ?? (fault?.field === name ? fault.message : undefined);

export const isAbout = (fault: Fault | undefined, name: string): boolean => problemWith(fault, name) !== undefined;

export function Field({
  name,
  label,
  value,
  hint,
  options,
  type = "text",
  suggestions,
  placeholder,
  unlabelled,
  numeric,
  required,
  fault,
  onInput,
}: FieldProps): JSX.Element {
  const id = useId();
  const problem = problemWith(fault, name);
  const common = {
    id,
    name,
    required,
    "aria-invalid": problem !== undefined,
    "aria-describedby": (problem ?? hint) ? `${id}-note` : undefined,
    onInput: (event: { currentTarget: { value: string } }) => onInput?.(event.currentTarget.value),
  };
  const held = onInput ? { value } : { defaultValue: value };
  // A list that holds its own choice must not go back to its first one when the page is drawn again.
  const [chosen, setChosen] = useState<string>();
  const selected = onInput ? value : (chosen ?? value);
  return (
    <div class="field">
      <label for={id} class={unlabelled ? "unseen" : undefined}>
        {label}
      </label>
      {options ? (
        <select {...common} onChange={({ currentTarget }) => setChosen(currentTarget.value)}>
          {options.map(([each, text]) => (
            <option key={each} value={each} selected={each === selected}>
              {text}
            </option>
          ))}
        </select>
      ) : type === "lines" ? (
        <textarea {...common} {...held} rows={3} spellcheck={false} autocomplete="off" />
      ) : (
        <input
          {...common}
          {...held}
          type={type as "text"}
          inputMode={numeric ? "decimal" : undefined}
          placeholder={placeholder}
          autocomplete="off"
          list={suggestions && `${id}-list`}
        />
      )}
      {suggestions && (
        <datalist id={`${id}-list`}>
          {suggestions.map(([each, text]) => (
            <option key={each} value={each} label={text} />
          ))}
        </datalist>
      )}
      {problem ? (
        <p id={`${id}-note`} class="fault" role="alert">
          {problem}
        </p>
      ) : (
        hint && (
          <p id={`${id}-note`} class="muted">
            {hint}
          </p>
        )
      )}
    </div>
  );
}

export function Form({
  onSubmit,
  inRow,
  children,
}: {
  onSubmit(values: Record<string, string>, form: FormData): void;
  inRow?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const submit = (event: SubmitEvent & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget, event.submitter);
    onSubmit(Object.fromEntries([...form].map(([name, value]) => [name, String(value).trim()])), form);
  };
  return (
    <form class={inRow ? "row" : undefined} onSubmit={submit}>
      {children}
    </form>
  );
}

/** A field that lives in the page's address. `value` is what it holds until it is edited. */
export function LiveField({ value = "", resets, ...field }: FieldProps & { resets?: Parameters }): JSX.Element {
  return (
    <Field
      {...field}
      value={currentParameters()[field.name] ?? value}
      onInput={(text) => edit(field.name, text, resets)}
    />
  );
}

export const wordOptions = (values: readonly string[]): Options => values.map((value) => [value, asWords(value)]);

/** A copy keeps its title, so a title that several keys share comes after the key, which a narrow list then still shows. */
export function titleOptions(page: { nodes: { key: string; title: string }[] } | null | undefined): Options {
  const nodes = page?.nodes ?? [];
  const isShared = (title: string): boolean => nodes.filter((each) => each.title === title).length > 1;
  return nodes.map(({ key, title }) => [key, isShared(title) ? `${key}: ${title}` : title]);
}
