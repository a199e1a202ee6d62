import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { useLatest, useQuery } from "../api";
import { type TableKind, TableSuggestions } from "../generated/operations";
import { Field, type FieldProps, titleOptions } from "./fields";

/** A table's key. There may be thousands, so the server suggests a few for what has been typed. */
export function TableField({ kind = "MORTALITY", onInput, ...field }: FieldProps & { kind?: TableKind }): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const value = onInput ? field.value : (typed ?? field.value);
  const found = useLatest(useQuery(TableSuggestions, { kind, search: value }).outcome?.data);
  return (
    <Field
      hint="Type a part of its name."
      {...field}
      value={value ?? ""}
      suggestions={titleOptions(found?.tables)}
      onInput={onInput ?? setTyped}
    />
  );
}
