import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import type { Fault } from "../api";

export type Options = readonly (readonly [value: string, label: string])[];

export interface FieldProps {
  name: string;
  label: string;
  value?: string;
  hint?: string;
  options?: Options;
  type?: "text" | "search" | "password" | "date" | "lines";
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
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options ? (
        <select {...common} value={value}>
          {options.map(([each, text]) => (
            <option key={each} value={each}>
              {text}
            </option>
          ))}
        </select>
      ) : type === "lines" ? (
        <textarea {...common} {...held} rows={3} spellcheck={false} />
      ) : (
        <input
          {...common}
          {...held}
          type={type as "text"}
          inputMode={numeric ? "decimal" : undefined}
          autocomplete="off"
        />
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
  onSubmit(values: Record<string, string>): void;
  inRow?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const submit = (event: SubmitEvent & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    onSubmit(
      Object.fromEntries([...new FormData(event.currentTarget)].map(([name, value]) => [name, String(value).trim()])),
    );
  };
  return (
    <form class={inRow ? "row" : undefined} onSubmit={submit}>
      {children}
    </form>
  );
}
