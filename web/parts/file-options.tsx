import type { JSX } from "preact";
import type { FileQuestion } from "../api";
import type { ColumnFilter, DateOrder, DecimalMark, ValueMapping } from "../generated/operations";
import { Field, Form, type Options, wordOptions } from "./fields";
import { RowsField } from "./rows-field";

/** How a file of policies or of experience is read: the server's questions, and the options that both kinds share. */

export interface FileOptions {
  values?: ValueMapping[] | null;
  filter?: ColumnFilter[] | null;
  sheet?: string | null;
  decimalMark?: DecimalMark | null;
  dateOrder?: DateOrder | null;
  dayOfYear?: string | null;
  encoding?: string | null;
}

/** Lists grow, constants are joined, and any other option is replaced. */
export function withOptions<Own extends object>(own: Own, more: object): Own {
  const joined = Object.entries(more).map(([name, value]) => {
    const earlier = Reflect.get(own, name);
    if (Array.isArray(value)) return [name, [...(Array.isArray(earlier) ? earlier : []), ...value]];
    return [name, name === "constants" ? { ...Object(earlier), ...value } : value];
  });
  return { ...own, ...Object.fromEntries(joined) };
}

/** A row that is still being typed is not sent. */
export const completeRows = <Own extends FileOptions>(own: Own): Own => ({
  ...own,
  values: own.values?.filter(({ column, from, to }) => column && from && to),
  filter: own.filter?.filter(({ column, value }) => column && value),
});

/** A question with no likely answer starts blank, so that nobody accepts an example by mistake. */
export function FileQuestions({
  questions,
  onAnswer,
}: {
  questions: readonly FileQuestion[];
  onAnswer(options: object[]): void;
}): JSX.Element {
  return (
    <div class="callout caution questions">
      <Form onSubmit={(_, form) => onAnswer(form.getAll("answer").map((answer) => JSON.parse(String(answer) || "{}")))}>
        <fieldset>
          <legend>Questions about the file</legend>
          {questions.map(({ subject, message, suggested, others, isExample }) => (
            <Field
              key={subject + message}
              name="answer"
              label={message}
              options={[
                ...(isExample ? [["", "Choose an answer"] as const] : []),
                ...[suggested, ...others].map(({ label, options }) => [JSON.stringify(options), label] as const),
              ]}
            />
          ))}
        </fieldset>
        <button type="submit">Use these answers</button>
      </Form>
    </div>
  );
}

export const AS_THE_FILE_SHOWS = ["", "As the file shows"] as const;

interface OptionsProps<Own> {
  options: Own;
  /** The names of the columns, to offer as one types. */
  columns?: Options;
  onChange(options: Own): void;
}

/** The props of a field that holds one option as text. */
export const optionField = <Own extends object>(
  { options, onChange }: OptionsProps<Own>,
  name: keyof Own & string,
) => ({
  name,
  value: String(options[name] ?? ""),
  onInput: (value: string) => onChange({ ...options, [name]: value || undefined }),
});

export function WordMapping<Own extends FileOptions>({ options, columns, onChange }: OptionsProps<Own>): JSX.Element {
  return (
    <RowsField
      legend="Words to read as others"
      hint="For example, in the column sex, read H as MALE."
      adding="Map a word"
      fields={[
        { name: "column", label: "In the column", suggestions: columns },
        { name: "from", label: "Read the word" },
        { name: "to", label: "As" },
      ]}
      rows={options.values ?? []}
      onChange={(values) => onChange({ ...options, values })}
    />
  );
}

export function CommonOptions<Own extends FileOptions>(props: OptionsProps<Own>): JSX.Element {
  const { options, columns, onChange } = props;
  return (
    <>
      <RowsField
        legend="Rows to keep"
        hint="With no filter, all rows are kept."
        adding="Add a filter"
        fields={[
          { name: "column", label: "Where the column", suggestions: columns },
          { name: "value", label: "Holds" },
        ]}
        rows={options.filter ?? []}
        onChange={(filter) => onChange({ ...options, filter })}
      />
      <div class="grid">
        <Field {...optionField(props, "sheet")} label="Sheet" />
        <Field
          {...optionField(props, "decimalMark")}
          label="Decimal mark"
          options={[AS_THE_FILE_SHOWS, ...wordOptions(["POINT", "COMMA"])]}
        />
        <Field
          {...optionField(props, "dateOrder")}
          label="Date order"
          options={[AS_THE_FILE_SHOWS, ...wordOptions(["DAY_FIRST", "MONTH_FIRST"])]}
        />
        <Field
          {...optionField(props, "dayOfYear")}
          label="Day of the year"
          hint="For dates that give only a year, as 07-01."
        />
        <Field {...optionField(props, "encoding")} label="Encoding" hint="Empty to detect it." />
      </div>
    </>
  );
}
