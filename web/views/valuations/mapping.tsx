import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FileQuestion } from "../../api";
import type { DateOrder, DecimalMark, PortfolioImportInput } from "../../generated/operations";
import { Field, type Options, wordOptions } from "../../parts/fields";
import { save } from "../../parts/save";

/** How a book's file is read, as the form's fields hold it. A saved mapping is the same JSON that `graunt value` saves. */

const LISTS = ["columns", "values", "constants", "filter"] as const;
const SINGLES = ["product", "sheet", "decimalMark", "dateOrder", "dayOfYear", "encoding"] as const;
export type MappingTexts = Partial<Record<(typeof LISTS | typeof SINGLES)[number] | "productVersion", string>>;
type Mapping = Pick<PortfolioImportInput, (typeof LISTS | typeof SINGLES)[number]>;

/** Each line that is not blank, as what stands before its first "=" and what stands after. */
const pairsIn = (text = ""): [string, string][] =>
  text
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => {
      const [name = "", ...value] = line.split("=");
      return [name.trim(), value.join("=").trim()];
    });

export const mappingOf = (texts: MappingTexts): Mapping => ({
  product: texts.product ? { key: texts.product, version: Number(texts.productVersion) || undefined } : undefined,
  sheet: texts.sheet || undefined,
  decimalMark: (texts.decimalMark as DecimalMark) || undefined,
  dateOrder: (texts.dateOrder as DateOrder) || undefined,
  dayOfYear: texts.dayOfYear || undefined,
  encoding: texts.encoding || undefined,
  columns: pairsIn(texts.columns).map(([name, header]) => ({ name, header })),
  values: pairsIn(texts.values).map(([word, to]) => {
    const [column = "", ...from] = word.split(":");
    return { column, from: from.join(":"), to };
  }),
  constants: Object.fromEntries(pairsIn(texts.constants)),
  filter: pairsIn(texts.filter).map(([column, value]) => ({ column, value })),
});

/** Lists grow, and any other option is replaced. */
export function withMapping(
  texts: MappingTexts,
  { columns, values, constants, filter, product, ...more }: Mapping,
): MappingTexts {
  const lines = {
    columns: columns?.map(({ name, header }) => `${name}=${header}`),
    values: values?.map(({ column, from, to }) => `${column}:${from}=${to}`),
    constants: Object.entries(constants ?? {}).map((pair) => pair.join("=")),
    filter: filter?.map(({ column, value }) => `${column}=${value}`),
  };
  return {
    ...texts,
    ...Object.fromEntries(Object.entries(more).map(([name, value]) => [name, String(value ?? "")])),
    ...(product && { product: product.key, productVersion: String(product.version ?? "") }),
    ...Object.fromEntries(
      LISTS.map((name) => [name, [texts[name], ...(lines[name] ?? [])].filter(Boolean).join("\n")]),
    ),
  };
}

/** A question with no likely answer starts blank, so that nobody accepts an example by mistake. */
export function Questions({ questions }: { questions: readonly FileQuestion[] }): JSX.Element {
  return (
    <fieldset>
      <legend>Questions about the file</legend>
      {questions.map(({ subject, message, suggested, others, isExample }) => (
        <Field
          key={subject}
          name="answer"
          label={message}
          options={[
            ...(isExample ? [["", "Choose an answer"] as const] : []),
            ...[suggested, ...others].map(({ label, options }) => [JSON.stringify(options), label] as const),
          ]}
        />
      ))}
    </fieldset>
  );
}

export function MappingFields({
  texts,
  plans,
  onChange,
}: {
  texts: MappingTexts;
  plans: Options;
  onChange(texts: MappingTexts): void;
}): JSX.Element {
  const [fault, setFault] = useState<string>();
  const field = (name: keyof MappingTexts) => ({
    name,
    value: texts[name] ?? "",
    onInput: (value: string) => onChange({ ...texts, [name]: value }),
  });
  const load = async (file: File | undefined): Promise<void> => {
    try {
      if (file) onChange(withMapping({}, JSON.parse(await file.text())));
      setFault(undefined);
    } catch {
      setFault(`${file?.name} is not a saved mapping.`);
    }
  };
  const saveMapping = (): void =>
    save("mapping.json", new Blob([`${JSON.stringify(mappingOf(texts), null, 2)}\n`], { type: "application/json" }));
  const asTheFileShows = ["", "As the file shows"] as const;
  return (
    <>
      <Field
        {...field("product")}
        label="Product"
        hint={texts.productVersion ? `The mapping names version ${texts.productVersion}.` : undefined}
        options={[["", "As the file says"], ...plans]}
        onInput={(product) => onChange({ ...texts, product, productVersion: "" })}
      />
      <details>
        <summary>How the file is read</summary>
        <div class="field">
          <label for="mapping">Use a saved mapping</label>
          <input id="mapping" type="file" onChange={(event) => load(event.currentTarget.files?.[0])} />
          {fault && (
            <p class="fault" role="alert">
              {fault}
            </p>
          )}
        </div>
        <Field {...field("columns")} label="Columns" type="lines" hint="One to a line, as amount=Cover." />
        <Field
          {...field("values")}
          label="Values"
          type="lines"
          hint="Words to read as others, one to a line, as status:Claimed=DIED."
        />
        <Field
          {...field("constants")}
          label="Constants"
          type="lines"
          hint="What the file leaves out, one to a line, as frequency=12."
        />
        <Field
          {...field("filter")}
          label="Rows to keep"
          type="lines"
          hint="One to a line, as channel=broker. Left empty, all are kept."
        />
        <Field {...field("sheet")} label="Sheet" />
        <Field
          {...field("decimalMark")}
          label="Decimal mark"
          options={[asTheFileShows, ...wordOptions(["POINT", "COMMA"])]}
        />
        <Field
          {...field("dateOrder")}
          label="Date order"
          options={[asTheFileShows, ...wordOptions(["DAY_FIRST", "MONTH_FIRST"])]}
        />
        <Field {...field("dayOfYear")} label="Day of the year" hint="For dates that give only a year, as 07-01." />
        <Field {...field("encoding")} label="Encoding" hint="Such as windows-1251. Left empty, it is detected." />
        <button type="button" onClick={saveMapping}>
          Save this mapping
        </button>
      </details>
    </>
  );
}
