import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { currentParameters } from "../address";
import type { Audience } from "../generated/operations";
import { Field } from "./fields";
import { useKeptChoices } from "./kept-choices";
import { audienceIn, audienceOptions, type Heading, Release, type ReleaseProps } from "./release";
import { Section } from "./status";

export type TableHeading = Heading & { title?: string; source?: string; audience?: Audience };

interface TableReleaseProps<Subject, Input> extends Pick<ReleaseProps<Input>, "publish" | "changeOf"> {
  /** What the table is made from. While that gives no table, it is undefined, and the form keeps its entries. */
  subject: Subject | undefined;
  /** What the table's file says of itself. */
  suggested?: { title?: string; source?: string };
  inputOf(heading: TableHeading, subject: Subject): Input;
  cautionFor?(key: string): ComponentChildren;
}

/** Stores a table, whether it was imported, built or forecast. */
export function TableRelease<Subject, Input>({
  subject,
  suggested,
  inputOf,
  cautionFor,
  ...release
}: TableReleaseProps<Subject, Input>): JSX.Element {
  const [typed, setTyped] = useState<{ key?: string; title?: string; source?: string }>({});
  const field = (name: keyof typeof typed) => ({
    name,
    value: { ...suggested, ...typed }[name] ?? "",
    onInput: (value: string) => setTyped({ ...typed, [name]: value }),
  });
  const { view, page } = currentParameters();
  // The page's next table may be another one, which must not inherit "Everyone".
  const choices = useKeptChoices(`${view} ${page}`, (choice) => choice === "STAFF");
  const key = typed.key?.trim() ?? "";
  return (
    <Section title="Store the table">
      <Release
        {...release}
        type="Table"
        versionKey={subject ? key : ""}
        onStored={choices.discard}
        caution={cautionFor?.(key)}
        inputOf={(heading, values) => {
          const about = { title: values.title || undefined, source: values.source || undefined };
          return inputOf({ ...heading, ...about, audience: audienceIn(values.audience) }, subject as Subject);
        }}
      >
        <div class="grid roomy">
          <Field {...field("key")} label="Table key" hint="The name that requests use, as our-table." required />
          <Field {...field("title")} label="Title" />
          <Field {...field("source")} label="Source" />
          <Field
            {...choices.field("audience")}
            label="Who may see it"
            hint="A new key is public, unless it copies a staff table."
            options={audienceOptions("As the key has it")}
          />
        </div>
      </Release>
    </Section>
  );
}
