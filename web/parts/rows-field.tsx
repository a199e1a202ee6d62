import type { JSX } from "preact";
import { Field, type FieldProps } from "./fields";

interface RowsFieldProps<Name extends string> {
  legend: string;
  hint?: string;
  /** The words of the button that adds a row. */
  adding: string;
  fields: readonly (Omit<FieldProps, "name"> & { name: Name })[];
  rows: readonly Record<Name, string>[];
  onChange(rows: Record<Name, string>[]): void;
}

/** A list of small records, with a row of fields for each. */
export function RowsField<Name extends string>({
  legend,
  hint,
  adding,
  fields,
  rows,
  onChange,
}: RowsFieldProps<Name>): JSX.Element {
  const blank = Object.fromEntries(fields.map(({ name, options }) => [name, options?.[0]?.[0] ?? ""])) as Record<
    Name,
    string
  >;
  return (
    <fieldset class="rows">
      <legend>{legend}</legend>
      {hint && <p class="muted">{hint}</p>}
      {rows.map((row, index) => (
        <div key={index} class="row">
          {fields.map((field) => (
            <Field
              {...field}
              key={field.name}
              unlabelled={index > 0}
              value={row[field.name]}
              onInput={(value) => onChange(rows.with(index, { ...row, [field.name]: value }))}
            />
          ))}
          <button type="button" class="link" onClick={() => onChange(rows.toSpliced(index, 1))}>
            Remove
          </button>
        </div>
      ))}
      <button type="button" class="quiet" onClick={() => onChange([...rows, blank])}>
        {adding}
      </button>
    </fieldset>
  );
}
